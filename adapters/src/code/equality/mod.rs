//! When two pieces of code are equal. There are three levels, and each takes in the one before.
//!
//! | Level | What does not count | Used by |
//! |---|---|---|
//! | [`Strictness::Written`] | layout, comments and trailing commas | rewriting |
//! | [`Strictness::Spelt`] | the spellings that a language defines as the same: Ruby's `'a'` and `"a"` | repeated names |
//! | [`formatted`] | in the place of spellings, what else a formatter changes | baselines |
//!
//! A snippet is compared with code at the second level too, by a pattern that is made from the same facts of
//! the language's record.
//!
//! What a span is compared by must not depend on what lies outside it. So whatever stands for layout,
//! as the end of a Python block does, lies between two tokens and belongs to neither.

mod formatted;
mod marks;
mod spellings;

use std::cell::OnceCell;
use std::ops::Range;

use super::Language;
use super::surface::blank_length;
use crate::Tree;
pub use formatted::formatted;
use marks::{Mark, Marks};
pub(super) use spellings::has_spellings;

/// Ends each token. It is never part of UTF-8.
const END: u8 = 0xFF;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Strictness {
    Written,
    Spelt,
}

/// Gives each span of one tree a normal form, which is the same for equal code.
pub struct NormalForms {
    language: &'static Language,
    own: Table,
    /// The spans whose spelling depends on their parent, in order. PHP's `Len` is `len` only as a callee.
    dependent: Vec<Range<usize>>,
    /// For those spans by themselves.
    written: OnceCell<Table>,
}

#[derive(Default)]
struct Table {
    spelling: Vec<u8>,
    tokens: Vec<Token>,
}

struct Token {
    source: Range<usize>,
    /// Without its [`END`].
    spelling: Range<usize>,
}

impl NormalForms {
    pub fn new(tree: &Tree<'_>, language: &'static Language, strictness: Strictness) -> Self {
        let Marks { all, dependent } = Marks::of(tree, language, strictness);
        Self { language, own: Table::new(tree.source.text, all), dependent, written: OnceCell::new() }
    }

    /// `tree` is the one that this was made for.
    pub fn of<'s>(&'s self, tree: &Tree<'s>, span: Range<usize>) -> &'s [u8] {
        let is_dependent =
            self.dependent.binary_search_by_key(&(span.start, span.end), |it| (it.start, it.end)).is_ok();
        let as_written = || {
            let marks = || Marks::of(tree, self.language, Strictness::Written).all;
            self.written.get_or_init(|| Table::new(tree.source.text, marks())).of(span.clone())
        };
        let own = self.own.of(span.clone()).filter(|_| !is_dependent);
        own.or_else(|| (!self.dependent.is_empty()).then(as_written)?)
            .unwrap_or_else(|| tree.source.slice(span.clone()).as_bytes())
    }
}

impl Table {
    fn new(source: &str, marks: Vec<(Range<usize>, Mark)>) -> Self {
        let (mut table, mut from) = (Self::default(), 0);
        for (span, mark) in marks {
            if span.start < from {
                continue;
            }
            table.push_gap(source, from..span.start);
            from = span.end;
            match mark {
                Mark::Token => table.push(span.clone(), &source[span]),
                Mark::As(text) => table.push_sign(span, &text),
                Mark::Words => table.push_words(source, span),
                Mark::Boundary => {
                    table.drop_comma();
                    table.spelling.push(END);
                }
                Mark::Silent => {}
            }
        }
        table.push_gap(source, from..source.len());
        table
    }

    /// `None` if the span is only part of a token.
    fn of(&self, span: Range<usize>) -> Option<&[u8]> {
        let from = &self.tokens[self.tokens.partition_point(|token| token.source.end <= span.start)..];
        let mut within = &from[..from.partition_point(|token| token.source.start < span.end)];
        // A match arm has its comma in it, unless it is the last.
        if let [others @ .., last] = within
            && !others.is_empty()
            && self.is_comma(last)
        {
            within = others;
        }
        let ([first, .., last] | [first @ last]) = within else { return Some(&[]) };
        (span.start <= first.source.start && last.source.end <= span.end)
            .then(|| &self.spelling[first.spelling.start..last.spelling.end])
    }

    fn is_comma(&self, token: &Token) -> bool {
        self.spelling[token.spelling.clone()] == *b","
    }

    fn drop_comma(&mut self) {
        if let Some(comma) = self.tokens.last().filter(|last| self.is_comma(last)) {
            self.spelling.truncate(comma.spelling.start);
            self.tokens.pop();
        }
    }

    /// Between vertices lie brackets, commas and white space.
    fn push_gap(&mut self, source: &str, Range { mut start, end }: Range<usize>) {
        loop {
            start += blank_length(&source[start..end]);
            let Some(c) = source[start..end].chars().next() else { return };
            self.push_sign(start..start + c.len_utf8(), c.encode_utf8(&mut [0; 4]));
            start += c.len_utf8();
        }
    }

    fn push_sign(&mut self, source: Range<usize>, sign: &str) {
        if matches!(sign, ")" | "]" | "}") {
            self.drop_comma();
        }
        self.push(source, sign);
    }

    fn push_words(&mut self, source: &str, Range { mut start, end }: Range<usize>) {
        loop {
            start += blank_length(&source[start..end]);
            let Some(word) = source[start..end].split_whitespace().next() else { return };
            self.push(start..start + word.len(), word);
            start += word.len();
        }
    }

    fn push(&mut self, source: Range<usize>, token: &str) {
        let start = self.spelling.len();
        self.tokens.push(Token { source, spelling: start..start + token.len() });
        self.spelling.extend(token.bytes().chain([END]));
    }
}
