//! Sees whether what stands beside a result parses as it did.

use std::ops::Range;

use foldhash::HashSet;
use treesift_adapters::VertexId;

use super::Change;
use super::check::Judge;
use super::outline::Outline;
use crate::rewrite::render::Placed;
use crate::rewrite::settle::Unit;

impl Judge<'_> {
    /// Whether the vertices beside a result are still vertices, and still beside it, up to the next block.
    pub(super) fn keeps_neighbours(
        &self,
        mut ends: [VertexId; 2],
        result: &Range<usize>,
        is_deletion: bool,
    ) -> bool {
        let (old, new) = (self.old, &self.new);
        let result = new.core(result.clone());
        let mut is_first_level = true;
        while let Some(parent) = old.parent(ends[0]) {
            for neighbour in [old.neighbours(ends[0])[0], old.neighbours(ends[1])[1]].into_iter().flatten() {
                // Text joins the text beside it, and the `$` of `"$a"` becomes part of `${`.
                if old.role(neighbour).is_prose
                    || (matches!(old.tree.text(neighbour), "$" | "#") && old.is_in_string(neighbour))
                {
                    continue;
                }
                let Some(core) = self.new_place(&old.core_of(neighbour)) else { continue };
                let stands_in = |above: VertexId| {
                    let span = new.tree.extent(above);
                    match is_deletion && is_first_level {
                        true if self.takes_in_more(parent, above) => false,
                        // A line end has cut the result off from its `return`.
                        false if new.role(above).is_block && !old.role(parent).is_block => false,
                        // A line that starts with a backtick has gone on with the statement before it.
                        false if old.role(parent).is_block && !new.role(above).is_block => false,
                        true => new.kind(above) == old.kind(parent) || self.has_comma_beside(neighbour),
                        false => {
                            is_deletion
                                || result.is_empty()
                                || (span.start <= result.start && result.end <= span.end)
                        }
                    }
                };
                let found = new.with_core(&core);
                // The neighbour of a name may have become part of a longer one, as in `a::b` to `a::c::d`.
                let is_token = found.is_empty() && self.is_token_now(&core);
                if !is_token && !found.iter().filter_map(|&it| new.parent(it)).any(stands_in) {
                    return false;
                }
            }
            if old.role(parent).is_block {
                break;
            }
            (ends, is_first_level) = ([old.outermost(parent); 2], false);
        }
        true
    }

    /// Whether what followed `parent` is now part of it, as the next line is after `x =` or `if (a)`.
    fn takes_in_more(&self, parent: VertexId, now: VertexId) -> bool {
        let next = self.rendered.place_of(self.old.layout.code_after(self.old.extent(parent).end));
        !self.old.role(parent).is_block
            && self.new.kind(now) == self.old.kind(parent)
            && next.is_some_and(|next| next < self.new.core_of(now).end)
    }

    fn has_comma_beside(&self, vertex: VertexId) -> bool {
        let (layout, span) = (&self.old.layout, self.old.extent(vertex));
        layout.from(layout.code_after(span.end)).starts_with(',')
            || layout.before(layout.code_before(span.start)).ends_with(',')
    }

    /// Whether this is in the arguments of a macro that stay tokens, as they do when `f` becomes `f!`.
    fn is_token_now(&self, core: &Range<usize>) -> bool {
        self.new.path_to(0, core).pop().is_some_and(|it| self.new.language.is_macro_body(self.new.kind(it)))
    }

    /// `None` if an end of it has been changed or left out.
    fn new_place(&self, core: &Range<usize>) -> Option<Range<usize>> {
        let last = Some(core.end).filter(|_| !core.is_empty())? - 1;
        if self.edges.contains(&(core.start, Edge::Start)) || self.edges.contains(&(core.end, Edge::End)) {
            return None;
        }
        Some(self.rendered.place_of(core.start)?..self.rendered.place_of(last)? + 1)
    }
}

#[derive(PartialEq, Eq, Hash)]
pub enum Edge {
    Start,
    End,
}

/// Where each hit that has been changed starts and ends in the old text.
pub fn edges(old: &Outline<'_>, units: &[Unit<Change>], placed: &[Placed]) -> HashSet<(usize, Edge)> {
    let changed = placed.iter().map(|it| &units[it.unit]).filter(|unit| !unit.detail.is_deletion);
    changed
        .map(|unit| old.core(unit.splice.span.clone()))
        .flat_map(|core| [(core.start, Edge::Start), (core.end, Edge::End)])
        .collect()
}
