//! Chooses the white space between two tokens of a result: the hit's own, or the template's.

use treesift_adapters::code::LineEnds;

use super::spacing::Writer;
use super::tokens::{Sort, opener_around};
use super::weave::Item;
use crate::rewrite::layout::leading_space;

pub enum Gap<'a> {
    /// The layout before this token of the hit.
    Old(usize),
    Template(&'a str),
    /// A line end, and the indentation of the line before.
    Line,
    /// The same, one level deeper.
    Block,
}

pub fn breaks(gap: &str) -> bool {
    gap.contains('\n')
}

pub fn last_line(gap: &str) -> &str {
    leading_space(gap.rsplit('\n').next().unwrap_or_default())
}

fn is_alike(one: &str, other: &str) -> bool {
    one.is_empty() == other.is_empty() && breaks(one) == breaks(other)
}

impl<'a> Writer<'a> {
    /// Whether these are the two brackets of a `()` in the template, which had something between them in the hit.
    fn empties_brackets(&self, previous: &Item, item: &Item) -> bool {
        let is_tight = item.column.is_some_and(|it| {
            self.comparison.template[it].gap.is_empty() && previous.column.map(|it| it + 1) == Some(it)
        });
        is_tight
            && self.token(previous).sort == Sort::Open
            && self.token(item).sort == Sort::Close
            && previous.old.map(|at| at + 1) != item.old
    }

    /// Whether the line end before this token of the hit was within brackets that have gone. It would now end
    /// a statement of Python. Elsewhere, entries that had a line each would come to stand at the margin.
    fn is_loose_break(&self, at: usize) -> bool {
        let hit = &self.comparison.hit;
        let ends_statement = self.old.language.surface.line_ends == LineEnds::Indent;
        let has_own_line = |opener: usize| {
            hit[opener].is("(") && breaks(hit[opener + 1].gap) && hit[at].sort != Sort::Comment
        };
        self.depth == 0
            && !self.is_in_comment
            && opener_around(hit, at).is_some_and(|opener| ends_statement || has_own_line(opener))
    }

    pub(super) fn gap(&self, previous: &Item, item: &Item, earlier: &[Item]) -> Gap<'a> {
        let template = &self.comparison.template;
        if item.column.is_some_and(|it| template[it].is_in_literal) || self.empties_brackets(previous, item) {
            return Gap::Template("");
        } else if item.starts_line {
            return Gap::Line;
        }
        let column = item.column.or(previous.column.map(|column| column + 1));
        let wanted = column.and_then(|column| template.get(column)).map_or(" ", |token| token.gap);
        let gap = match (previous.old, item.old) {
            (Some(before), Some(at)) if before + 1 == at => self.gap_in_place(item, at, wanted),
            (Some(before), Some(at)) => self.gap_for_deletion(previous, before + 1, at, wanted),
            (Some(before), None) => self.gap_before_new(previous, before + 1, item, earlier),
            (None, Some(at)) => self.gap_after_new(previous, item, at, wanted, earlier),
            (None, None) => Gap::Template(wanted),
        };
        let has_break = match gap {
            Gap::Old(at) => breaks(self.comparison.hit[at].gap),
            Gap::Template(text) => breaks(text),
            Gap::Line | Gap::Block => true,
        };
        let token = self.token(item);
        let needs_block = self.old.language.surface.line_ends == LineEnds::Indent
            && self.last == b':'
            && token.sort == Sort::Hole
            && (self.filling)(token.text).needs_own_line;
        // The line end of `() =>⏎ value` would end the statement if it came to follow `return`.
        let follows_new_word = self.token(previous).sort == Sort::Word
            && (token.is_operand() || token.sort == Sort::Open)
            && previous
                .old
                .is_none_or(|at| Some(at + 1) != item.old || self.comparison.hit[at].sort != Sort::Word)
            && self.old.language.surface.line_ends != LineEnds::Layout;
        match () {
            () if has_break && follows_new_word && !breaks(wanted) && item.column.is_some() => {
                Gap::Template(wanted)
            }
            () if has_break && matches!(gap, Gap::Old(at) if self.is_loose_break(at)) => {
                Gap::Template(wanted)
            }
            () if has_break => gap,
            () if self.is_in_comment => Gap::Line,
            () if needs_block => Gap::Block,
            () => gap,
        }
    }

    /// The hit's layout stays, unless it is as the snippet has it and the template asks for another.
    fn gap_in_place(&self, item: &Item, at: usize, wanted: &'a str) -> Gap<'a> {
        let (snippet, own) = (&self.comparison.snippet, self.comparison.hit[at].gap);
        let stated = item.row.filter(|&row| {
            row > 0 && item.column.is_some() && self.comparison.images[row - 1].contains(&(at - 1))
        });
        match stated.map(|row| snippet[row].gap) {
            Some(stated) if is_alike(stated, own) && !is_alike(stated, wanted) => Gap::Template(wanted),
            Some(stated) if breaks(stated) && breaks(wanted) && last_line(stated) != last_line(wanted) => {
                Gap::Template(wanted)
            }
            _ => Gap::Old(at),
        }
    }

    /// The tokens from `first` up to `at` have gone.
    fn gap_for_deletion(&self, previous: &Item, first: usize, at: usize, wanted: &'a str) -> Gap<'a> {
        let (hit, before) = (&self.comparison.hit, self.token(previous));
        let (left, right) = (hit[first].gap, hit[at].gap);
        match hit[at].sort {
            Sort::Close if before.sort == Sort::Open && !breaks(right) => Gap::Template(""),
            Sort::Close | Sort::Separator | Sort::Comment => Gap::Old(at),
            _ if breaks(wanted) && !(before.leads() && breaks(left)) => Gap::Template(wanted),
            _ if before.leads() || before.sort == Sort::Comment => Gap::Old(first),
            _ if breaks(left) && hit[first].is_same(&hit[at]) => Gap::Old(first),
            // An annotation keeps its line when the modifier after it goes.
            _ if self.follows_decorator_line(first) => Gap::Old(first),
            _ if self.follows_decorator_line(at) => Gap::Old(at),
            Sort::Sign if breaks(right) && hit[at].text.contains('.') => Gap::Old(at),
            _ => Gap::Template(wanted),
        }
    }

    /// `next` is the token of the hit that followed `previous`.
    fn gap_before_new(&self, previous: &Item, next: usize, item: &Item, earlier: &[Item]) -> Gap<'a> {
        let (before, token) = (self.token(previous), self.token(item));
        let Some(old) = self.comparison.hit.get(next) else { return Gap::Template(token.gap) };
        let is_replaced = self.is_deleted(next);
        let is_listed = previous
            .old
            .is_some_and(|at| breaks(self.comparison.hit[at].gap) || self.comparison.hit[at].spans_lines);
        let ends_statement = before.sort == Sort::Hole && matches!(self.last, b';' | b'}');
        match () {
            () if breaks(token.gap) => Gap::Template(token.gap),
            () if before.sort == Sort::Comment || self.follows_decorator_line(next) => Gap::Old(next),
            () if before.leads() && breaks(old.gap) && old.sort != Sort::Close => Gap::Old(next),
            () if ends_statement && is_listed && breaks(old.gap) && token.is_operand() => Gap::Line,
            () if is_replaced
                && breaks(old.gap)
                && (!token.gap.is_empty() || old.sort == token.sort && old.is_operand()) =>
            {
                Gap::Old(next)
            }
            // A modifier after `pub`, where the template starts.
            () if earlier.iter().all(|it| it.column.is_none()) => Gap::Old(next),
            () => Gap::Template(token.gap),
        }
    }

    fn gap_after_new(
        &self,
        previous: &Item,
        item: &Item,
        at: usize,
        wanted: &'a str,
        earlier: &[Item],
    ) -> Gap<'a> {
        let (before, old) = (self.token(previous), &self.comparison.hit[at]);
        let follows_lead = earlier
            .iter()
            .rfind(|it| it.old.is_some())
            .is_some_and(|it| self.token(it).leads() || self.token(it).sort == Sort::Comment);
        // The line end after an attribute has gone before the new modifier.
        let is_first = earlier.iter().all(|it| it.old.is_none() || it.column.is_none()) && breaks(old.gap);
        let is_same_sort =
            at > 0 && self.is_deleted(at - 1) && self.comparison.hit[at - 1].sort == before.sort;
        match () {
            () if item.column.is_none()
                && at > 0
                && !breaks(wanted)
                && !before.leads()
                && !follows_lead
                && !is_first =>
            {
                Gap::Old(at)
            }
            () if old.sort == Sort::Comment && !breaks(old.gap) && at > 0 => Gap::Old(at),
            () if old.sort == Sort::Close && breaks(old.gap) => Gap::Old(at),
            // A new modifier has taken the line end after the annotation. A new annotation needs one more.
            () if !breaks(wanted) && self.follows_decorator_line(at) => {
                let new = earlier.iter().rev().take_while(|it| it.old.is_none()).last();
                if new.is_some_and(|it| self.token(it).sort == Sort::Word) {
                    Gap::Template(wanted)
                } else {
                    Gap::Old(at)
                }
            }
            () if breaks(wanted) || !breaks(old.gap) || is_first => Gap::Template(wanted),
            () if is_same_sort || before.sort == Sort::Separator => Gap::Old(at),
            () if !follows_lead && earlier.iter().any(|it| it.old.is_some()) => Gap::Old(at),
            () => Gap::Template(wanted),
        }
    }

    /// Whether this token of the hit starts the line after an annotation.
    fn follows_decorator_line(&self, at: usize) -> bool {
        let hit = &self.comparison.hit;
        at > 0 && breaks(hit[at].gap) && self.old.ends_decorator(&hit[at - 1].span)
    }

    fn is_deleted(&self, at: usize) -> bool {
        let comparison = self.comparison;
        comparison
            .images
            .iter()
            .zip(&comparison.pairs)
            .any(|(images, pair)| pair.is_none() && images.contains(&at))
    }
}
