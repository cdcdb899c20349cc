//! Rewrites code.
//!
//! `reading` cuts the snippet, the template and the hit into tokens. `compare` finds where the template differs
//! from the snippet and where that is in the hit, `weave` makes the new run of tokens, and `spacing` lays
//! it out. `parentheses` adds those that the language's record calls for. `check` parses the result, and
//! `mend` tries what else could make a change pass that has not.

mod align;
mod check;
mod compare;
mod deletion;
mod draft;
mod faults;
mod filling;
mod fragment;
mod gaps;
mod holes;
mod mend;
mod modifiers;
mod neighbours;
mod outline;
mod parentheses;
mod prepared;
mod reading;
mod skeleton;
mod spacing;
mod strings;
mod tokens;
mod weave;

use std::ops::Range;

use treesift_adapters::code::{Language, Parser};
use treesift_adapters::{Tree, VertexId};

use super::layout::Layout;
use super::settle::{Medium, Unit};
use super::splice::Splice;
use super::{Job, Terms};
use outline::Outline;
use parentheses::Forecast;
pub use prepared::Prepared;

pub struct Code<'a> {
    old: Outline<'a>,
    terms: Terms<'a>,
    parser: Parser,
    spent: usize,
}

/// What a splice of code is to be checked against.
#[derive(Clone, Default)]
pub struct Change {
    /// The outermost vertices that it starts and ends with, unless it is within a token.
    ends: Option<(VertexId, VertexId)>,
    is_deletion: bool,
    forecast: Forecast,
    /// What to try if it does not pass: new text on the other side of free parts, and no free parts at all.
    others: Vec<Alternative>,
}

#[derive(Clone)]
struct Alternative {
    splice: Splice,
    forecast: Forecast,
    /// The first free part that it drops.
    loss: Option<Range<usize>>,
}

impl<'a> Code<'a> {
    pub fn new(tree: &'a Tree<'a>, language: &'static Language, terms: Terms<'a>) -> Self {
        Self { old: Outline::new(tree, language), terms, parser: Parser::default(), spent: 0 }
    }

    fn refuse_losses(&self, splice: &Splice) -> Result<(), String> {
        let kept = splice.olds().flat_map(|old| self.old.tethers_in(old.span.clone()));
        if !kept.eq(self.old.tethers_in(splice.span.clone())) {
            return Err("it would drop, copy or move the start of a heredoc without its body".to_owned());
        }
        if self.terms.is_lossy { Ok(()) } else { splice.keeps_comments(&self.old.layout) }
    }
}

impl Medium for Code<'_> {
    type Detail = Change;

    fn layout(&self) -> &Layout<'_> {
        &self.old.layout
    }

    fn terms(&self) -> Terms<'_> {
        self.terms
    }

    fn draft(&mut self, jobs: &[Job<'_>], reasons: &mut [Option<String>]) -> Vec<Unit<Change>> {
        let (mut units, mut removals) = (Vec::new(), Vec::new());
        for (number, (job, reason)) in jobs.iter().zip(reasons).enumerate().filter(|(_, it)| it.1.is_none()) {
            let known = (units.len(), removals.len());
            let drafted = job.targets(self.old.tree).iter().try_for_each(|target| {
                let job = &job.at(target);
                let reading = (!job.recipe.deletes()).then(|| self.read(target, job)).transpose()?;
                let Some(reading) = reading.filter(|it| !it.comes_out_empty()) else {
                    return self.removals(target, job, number).map(|all| removals.extend(all));
                };
                let (splice, change) = self.replacement(reading, job)?;
                units.push(Unit::new(vec![number], splice, change));
                Ok(())
            });
            let has_sets = !job.recipe.wish.sets.is_empty();
            *reason =
                drafted.err().or(has_sets.then(|| "--set is for data; in code, use --at and -r".to_owned()));
            if reason.is_some() {
                units.truncate(known.0);
                removals.truncate(known.1);
            }
        }
        self.add_parentheses(&mut units);
        units.extend(self.deletions(removals));
        units
    }

    fn holds(&mut self, units: &[Unit<Change>], group: &[usize]) -> bool {
        self.passes_together(units, group)
    }

    fn mend(&mut self, units: &mut [Unit<Change>], unit: usize) -> Result<(), String> {
        self.settle_alone(units, unit)
    }

    fn spent(&self) -> usize {
        self.spent
    }
}
