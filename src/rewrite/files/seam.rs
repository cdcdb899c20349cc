//! Joins the deletions of one batch of a stream to those of the next.
//!
//! In `[a, X, Y]`, a batch that ends with `X` takes the comma after it. If the next deletes `Y`, the list
//! ends there, and the comma after `a` must go instead. So the edits of `X` wait until that is known.

use super::Planned;
use crate::rewrite::{Edit, Fate, OpenDeletion, Plan};

#[derive(Default)]
pub struct Seam {
    open: Option<OpenDeletion>,
}

impl Seam {
    /// Fits the plan of a batch to the edits that are `held` from the earlier ones.
    pub fn join(&mut self, held: &mut [Planned], plan: &mut Plan) {
        let Some(first) = plan.edits.first() else { return };
        let (reach, earlier) = (reach(held), self.open.take());
        if let Some(open) = earlier.as_ref().filter(|_| first.span.start < reach && first.text.is_empty()) {
            close(held, open, first.span.end > reach);
            plan.edits.iter_mut().for_each(|edit| edit.span.start = edit.span.start.max(reach));
            plan.edits.retain(|edit| !edit.span.is_empty() || !edit.text.is_empty());
        }
        self.open = plan.open_deletion.take().and_then(|open| match earlier {
            Some(earlier) if open.gap.start < reach => {
                Some(OpenDeletion { has_comments: earlier.has_comments || open.has_comments, ..earlier })
            }
            _ => Some(open).filter(|open| open.gap.start >= reach),
        });
    }

    /// Takes from `waiting` the hits whose edits cannot be made yet. Unless each is to be `listed`, they
    /// are merged, so that deleting the rest of a huge list takes no memory.
    pub fn hold_back(&self, waiting: &mut Vec<Planned>, are_listed: bool) -> Vec<Planned> {
        let is_open = |it: &Planned| {
            self.open.as_ref().is_some_and(|open| it.edits.iter().any(|edit| edit.span.start >= open.start))
        };
        let mut held = waiting.split_off(waiting.iter().position(is_open).unwrap_or(waiting.len()));
        if !are_listed {
            held.dedup_by(|later, first| {
                let merges = first.fate == Fate::Changed && !matches!(later.fate, Fate::Undone(_));
                if merges {
                    first.count += if later.fate == Fate::Changed { later.count } else { 0 };
                    later.edits.drain(..).for_each(|edit| extend(&mut first.edits, edit));
                }
                merges
            });
        }
        held
    }
}

/// The end of the last edit.
pub fn reach(held: &[Planned]) -> usize {
    held.iter().rev().find_map(|it| it.edits.last()).map_or(0, |edit| edit.span.end)
}

/// Adds the comma before the entries to what goes. If the closing bracket `moves_up`, so do the line ends.
fn close(held: &mut [Planned], open: &OpenDeletion, moves_up: bool) {
    let mut span = if moves_up { open.gap.clone() } else { open.comma.clone() };
    let Some(first) = held.iter().position(|it| !it.edits.is_empty()) else { return };
    if moves_up && !open.has_comments {
        span.end = reach(held);
        held.iter_mut().for_each(|it| it.edits.clear());
    }
    if !span.is_empty() {
        held[first].edits.insert(0, Edit { span, text: String::new(), job: 0 });
    }
}

fn extend(edits: &mut Vec<Edit>, next: Edit) {
    match edits.last_mut().filter(|last| last.span.end == next.span.start) {
        Some(last) => {
            last.span.end = next.span.end;
            last.text.push_str(&next.text);
        }
        None => edits.push(next),
    }
}
