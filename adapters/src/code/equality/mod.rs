//! A file's tokens without comments and layout, for comparing vertices.
//!
//! What a span is compared by must not depend on what lies outside it. So whatever stands for layout,
//! as the end of a Python block does, lies between two tokens and belongs to neither.

use std::ops::Range;

use super::Language;
use super::surface::{LineEnds, blank_length, is_empty_list};
use crate::{Class, Tree, VertexId};

/// Ends each token. It is never part of UTF-8.
const END: u8 = 0xFF;

#[derive(Default)]
pub struct Tokens {
    spelling: Vec<u8>,
    tokens: Vec<Token>,
}

struct Token {
    source: Range<usize>,
    /// Without its [`END`].
    spelling: Range<usize>,
}

enum Mark {
    Token,
    Caseless,
    /// Words, with any amount of white space between them.
    Words,
    Comment,
    /// The end of a block, which Python shows by layout alone.
    BlockEnd,
    /// The comma of `(a,)`, which is not optional.
    LoneComma,
}

impl Tokens {
    pub fn new(tree: &Tree<'_>, language: &'static Language) -> Self {
        let source = tree.source.text;
        let mut tokens = Self::default();
        let mut from = 0;
        for (span, mark) in marks(tree, language) {
            if span.start < from {
                continue;
            }
            tokens.push_gap(source, from..span.start);
            from = span.end;
            match mark {
                Mark::Caseless => tokens.push(span.clone(), &source[span].to_ascii_lowercase()),
                Mark::Token => tokens.push(span.clone(), &source[span]),
                Mark::Words => tokens.push_words(source, span),
                Mark::BlockEnd => tokens.spelling.push(END),
                Mark::LoneComma => tokens.push(span, ",,"),
                Mark::Comment => {}
            }
        }
        tokens.push_gap(source, from..source.len());
        tokens
    }

    /// Equal for two spans if their tokens are. `None` if the span is only part of a token.
    pub fn of(&self, span: Range<usize>) -> Option<&[u8]> {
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

    /// Between vertices lie brackets, commas and white space.
    fn push_gap(&mut self, source: &str, Range { mut start, end }: Range<usize>) {
        loop {
            start += blank_length(&source[start..end]);
            let Some(c) = source[start..end].chars().next() else { return };
            if ")]}".contains(c)
                && let Some(comma) = self.tokens.last().filter(|last| self.is_comma(last))
            {
                self.spelling.truncate(comma.spelling.start);
                self.tokens.pop();
            }
            self.push(start..start + c.len_utf8(), c.encode_utf8(&mut [0; 4]));
            start += c.len_utf8();
        }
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

fn marks(tree: &Tree<'_>, language: &'static Language) -> Vec<(Range<usize>, Mark)> {
    let grammar = language.tables();
    let mut marks = Vec::new();
    let mut vertex: VertexId = 0;
    while tree.vertices().contains(&vertex) {
        let (label, span, text) = (tree.label(vertex), tree.span(vertex), tree.text(vertex));
        let role = grammar.role(tree.label_id(vertex));
        let is_leaf = tree.end(vertex) == vertex + 1;
        let mark = if label.class == Class::Comment {
            Some(Mark::Comment)
        } else if is_leaf && role.ignores_case_in(text) {
            Some(Mark::Caseless)
        } else if is_leaf && (role.is_prose || label.is_token()) {
            Some(Mark::Words)
        } else {
            ((role.is_atom && !role.is_prose) || (is_leaf && !is_empty_list(text))).then_some(Mark::Token)
        };
        if let Some(mark) = mark {
            marks.extend((!span.is_empty()).then_some((span, mark)));
            vertex = tree.end(vertex);
            continue;
        }
        if role.is_body && language.surface.line_ends == LineEnds::Indent && !text.is_empty() {
            marks.push((span.end..span.end, Mark::BlockEnd));
        } else if role.keeps_lone_comma {
            marks.extend(lone_comma(tree, vertex, language).map(|at| (at..at + 1, Mark::LoneComma)));
        }
        vertex += 1;
    }
    marks.sort_by_key(|(span, _)| (span.start, span.end));
    marks
}

/// Where the comma after the only entry of `list` stands.
fn lone_comma(tree: &Tree<'_>, list: VertexId, language: &Language) -> Option<usize> {
    let mut entries = tree.major_children(list);
    let only = entries.next().filter(|_| entries.next().is_none())?;
    let rest = tree.source.slice(tree.span(only).end..tree.span(list).end);
    let skipped = language.surface.layout_length(rest, "");
    rest[skipped..].starts_with(',').then_some(tree.span(only).end + skipped)
}
