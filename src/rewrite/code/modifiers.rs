//! Merges the modifiers that a template adds with those that the hit has and the snippet leaves free.
//!
//! `fn f` to `pub unsafe fn f` makes `pub const unsafe fn f` of `const fn f`, and adds no second `pub` to
//! `pub fn f`.

use std::ops::Range;

use super::compare::Hunk;
use super::tokens::{Sort, Token, opener_around};
use super::weave::Loom;

/// A modifier's place in its language's order. Those with one rank exclude each other.
fn rank(modifiers: &str, token: &Token<'_>) -> Option<usize> {
    modifiers
        .split(' ')
        .position(|group| token.sort == Sort::Word && group.split('|').any(|word| word == token.text))
}

impl Loom<'_> {
    /// Says whether the hunk is modifiers, after any annotations, and `gap` of the hit has some too.
    pub(super) fn merge_modifiers(&mut self, hunk: &Hunk, gap: Range<usize>) -> bool {
        let (hit, template) = (&self.comparison.hit, &self.comparison.template);
        let rank = |token: &Token<'_>| rank(self.comparison.modifiers, token);
        let is_own = |&at: &usize| opener_around(hit, at).is_none_or(|opener| opener < gap.start);
        let own: Vec<(usize, usize)> =
            gap.clone().filter_map(|at| Some((at, rank(&hit[at])?))).filter(|(at, _)| is_own(at)).collect();
        let first_added = hunk
            .inserted
            .clone()
            .rfind(|&at| rank(&template[at]).is_none())
            .map_or(hunk.inserted.start, |at| at + 1);
        let annotations = hunk.inserted.start..first_added;
        let are_annotations = template[annotations.clone()]
            .first()
            .is_none_or(|it| ["@", "#", "["].iter().any(|sign| it.is(sign)));
        let Some(&(first_own, _)) = own.first().filter(|_| are_annotations && gap.end < hit.len()) else {
            return false;
        };
        if !annotations.is_empty() && !self.has_already(gap.clone(), &template[annotations.clone()]) {
            self.insertions.push((first_own, annotations));
        }
        for (column, new) in
            (first_added..hunk.inserted.end).filter_map(|at| Some((at, rank(&template[at])?)))
        {
            if own.iter().any(|&(at, _)| hit[at].is_same(&template[column])) {
                continue;
            }
            // `private` cannot stay beside `public`, and is lost as any free part is.
            own.iter().filter(|&&(_, old)| old == new).for_each(|&(at, _)| self.is_dropped[at] = true);
            let later = own.iter().find(|&&(_, old)| old >= new);
            self.insertions.push((later.map_or(gap.end, |&(at, _)| at), column..column + 1));
        }
        true
    }
}
