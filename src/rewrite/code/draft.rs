//! Drafts the splice for one hit, from the template and the snippet that has matched.

use std::ops::Range;

use treesift_adapters::code::{Part, covers};
use treesift_adapters::{Class, VertexId};

use super::compare::{self, Comparison};
use super::parentheses::Forecast;
use super::reading::Reading;
use super::spacing::lay_out;
use super::tokens::Sort;
use super::weave::weave;
use super::{Alternative, Change, Code};
use crate::rewrite::Job;
use crate::rewrite::splice::{Splice, would_lose};

impl Code<'_> {
    pub(super) fn replacement(
        &self,
        mut reading: Reading<'_>,
        job: &Job<'_>,
    ) -> Result<(Splice, Change), String> {
        let comparison = &mut reading.comparison;
        if reading.root.is_some() {
            comparison.pairs = compare::pairs(&comparison.snippet, &comparison.template);
            comparison.settle_order();
        }
        let mut doomed =
            if comparison.settle_spellings() { self.other_spellings(&reading) } else { Vec::new() };
        let block = self.free_block(&reading);
        reading.comparison.has_free_block = !block.is_empty();
        doomed.extend(block.filter(|_| reading.comparison.drops_last_call()));
        let extras = reading.extras();
        let free_part = self.loss(&reading, &extras);
        let write = |doomed: &[usize], is_far: bool| {
            let woven = weave(&reading.comparison, doomed, is_far);
            let (splice, holes) =
                lay_out(&self.old, &reading, &woven.items, &|name| self.filling(name, job))?;
            let forecast = Forecast { holes, template: free_part.is_none().then_some(reading.form) };
            Ok::<_, String>((Alternative { splice, forecast, loss: None }, woven))
        };
        let (Alternative { splice, forecast, .. }, woven) = write(&doomed, false)?;
        if let Some(lost) = self.loss(&reading, &woven.dropped_extras).filter(|_| !self.terms.is_lossy) {
            return Err(would_lose("", self.old.layout.text(lost)));
        }
        self.refuse_losses(&splice)?;
        let mut others = Vec::new();
        if woven.has_choice {
            others.push(write(&doomed, true)?.0);
        }
        // The `then` of Ruby's `if` says nothing, and must go if the `if` does. Nor does the last comma
        // of imported names, which must go if their parentheses do.
        let has_keyword = extras.iter().any(|&at| reading.comparison.hit[at].sort == Sort::Word);
        if free_part.is_some() || (has_keyword && extras.len() == 1) || reading.comparison.is_name_list {
            others.push(Alternative { loss: free_part.clone(), ..write(&extras, false)?.0 });
        }
        Ok((splice, Change { ends: reading.ends, is_deletion: false, forecast, others }))
    }

    /// The first stretch of these tokens of the hit that says something, and is no mere spelling.
    fn loss(&self, reading: &Reading<'_>, tokens: &[usize]) -> Option<Range<usize>> {
        let hit = &reading.comparison.hit;
        let mut stretches = tokens.chunk_by(|one, next| one + 1 == *next);
        let lost = stretches.find(|stretch| stretch.iter().any(|&at| self.says_something(reading, at)))?;
        Some(hit[lost[0]].span.start..hit[lost[lost.len() - 1]].span.end)
    }

    fn says_something(&self, reading: &Reading<'_>, at: usize) -> bool {
        let (old, token) = (&self.old, &reading.comparison.hit[at]);
        let Some(root) = reading.root.filter(|_| token.is_operand() || token.sort == Sort::Sign) else {
            return false;
        };
        let path = old.path_to(if old.extent(root).end < token.span.end { 0 } else { root }, &token.span);
        let is_free = |pair: &[VertexId]| {
            let (role, fits) = (old.role(pair[0]), |part: &Part| part.fits(old.tree, pair[1]));
            role.free.iter().any(fits)
                && !role.silent.iter().any(fits)
                && !reading.states_part_of(old.extent(pair[1]))
        };
        let is_named = |&last: &VertexId| {
            let label = old.tree.label(last);
            label.class == Class::Named && (old.is_leaf(last) || old.role(last).is_string)
        };
        let is_decorator = |&it: &VertexId| covers(old.language.surface.decorators, old.kind(it));
        let is_statement = |&it: &VertexId| {
            it != root && old.role(it).is_statement && old.extent(it).start == token.span.start
        };
        path.last().is_some_and(is_named)
            || path.windows(2).any(is_free)
            || path.iter().any(is_decorator)
            || path.iter().any(is_statement)
    }

    /// The tokens of the free block after the call that the snippet ends with.
    fn free_block(&self, reading: &Reading<'_>) -> Range<usize> {
        let Comparison { snippet, hit, images, .. } = &reading.comparison;
        let is_call = reading.root.is_some_and(|root| self.old.role(root).is_expression)
            && snippet.last().is_some_and(|it| it.is(")"));
        let next = images.last().and_then(|it| it.last()).map_or(hit.len(), |at| at + 1);
        let has_block = hit.get(next).is_some_and(|token| token.is("{") || token.is("do"));
        if is_call && has_block { next..hit.len() } else { 0..0 }
    }

    /// The hit's own spelling of the tokens that the snippet has and it lacks, as `array(` is of `[`.
    fn other_spellings(&self, reading: &Reading<'_>) -> Vec<usize> {
        let Comparison { snippet, hit, images, .. } = &reading.comparison;
        let mut spellings = Vec::new();
        for row in
            (0..snippet.len()).filter(|&row| images[row].is_empty() && snippet[row].sort != Sort::Separator)
        {
            let start = images[..row].iter().flatten().max().map_or(0, |at| at + 1);
            let end = images[row..].iter().flatten().min().map_or(hit.len(), |&at| at);
            let is_spelling = |at: &usize| match hit[*at].sort {
                Sort::Sign => snippet[row].sort == Sort::Sign,
                sort => matches!(sort, Sort::Word | Sort::Open | Sort::Close) || sort == snippet[row].sort,
            };
            let is_plain = |at: &usize| hit[*at].sort == Sort::Text || !self.says_something(reading, *at);
            spellings.extend((start..end).take_while(is_plain).filter(is_spelling));
        }
        spellings
    }
}
