//! A file's tokens without comments and layout, for comparing vertices.

use std::ops::Range;

use super::Language;
use crate::{Class, Tree, VertexId};

/// Ends each token. It is never part of UTF-8.
const END: u8 = 0xFF;

#[derive(Default)]
pub struct Tokens {
    spelling: Vec<u8>,
    /// For each token, its offset in the source and in `spelling`.
    starts: Vec<(usize, usize)>,
}

enum Mark {
    Token,
    Comment,
    /// The end of a block, which Python shows by layout alone.
    BlockEnd,
    /// The end of `(a,)`, whose comma is not optional.
    SingletonEnd,
}

impl Tokens {
    pub fn new(tree: &Tree<'_>, language: &Language) -> Self {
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
                Mark::Token => tokens.push(span.start, &source[span]),
                Mark::BlockEnd => tokens.push(span.start - 1, ""),
                Mark::SingletonEnd => tokens.push(span.start, &format!(",{}", &source[span])),
                Mark::Comment => {}
            }
        }
        tokens.push_gap(source, from..source.len());
        tokens
    }

    /// Equal for two spans if their tokens are.
    pub fn of(&self, span: Range<usize>) -> &[u8] {
        let offset = |at: usize| {
            let next = self.starts.partition_point(|&(start, _)| start < at);
            self.starts.get(next).map_or(self.spelling.len(), |&(_, offset)| offset)
        };
        &self.spelling[offset(span.start)..offset(span.end)]
    }

    /// Between vertices lie brackets, commas and white space.
    fn push_gap(&mut self, source: &str, gap: Range<usize>) {
        for (at, c) in source[gap.clone()].char_indices().filter(|(_, c)| !c.is_whitespace()) {
            self.push(gap.start + at, c.encode_utf8(&mut [0; 4]));
        }
    }

    fn push(&mut self, start: usize, token: &str) {
        if matches!(token, ")" | "]" | "}" | ",)") && self.spelling.ends_with(&[END, b',', END]) {
            self.spelling.truncate(self.spelling.len() - 2);
            self.starts.pop();
        }
        self.starts.push((start, self.spelling.len()));
        self.spelling.extend(token.bytes().chain([END]));
    }
}

fn marks(tree: &Tree<'_>, language: &Language) -> Vec<(Range<usize>, Mark)> {
    let is_atom: Vec<bool> =
        tree.vocabulary.labels().iter().map(|label| language.is_atom(&label.name)).collect();
    let mut marks = Vec::new();
    let mut vertex: VertexId = 0;
    while tree.vertices().contains(&vertex) {
        let (label, span, text) = (tree.label(vertex), tree.span(vertex), tree.text(vertex));
        let is_leaf = tree.end(vertex) == vertex + 1 && !is_empty_list(text);
        if label.class == Class::Comment || is_leaf || is_atom[tree.label_id(vertex) as usize] {
            let is_layout = label.class == Class::Comment || (label.is_token() && text.trim().is_empty());
            marks.extend(
                (!span.is_empty()).then_some((span, if is_layout { Mark::Comment } else { Mark::Token })),
            );
            vertex = tree.end(vertex);
            continue;
        }
        if &*label.name == "block" && !text.is_empty() && !text.starts_with('{') {
            marks.push((span.end..span.end, Mark::BlockEnd));
        } else if label.name.starts_with("tuple")
            && text.ends_with(')')
            && tree.major_children(vertex).count() == 1
            && text[..text.len() - 1].trim_end().ends_with(',')
        {
            marks.push((span.end - 1..span.end, Mark::SingletonEnd));
        }
        vertex += 1;
    }
    marks.sort_by_key(|(span, _)| (span.start, span.end));
    marks
}

/// Whether a vertex with no children and this text is a list with nothing in it.
pub fn is_empty_list(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || "()[]{},".contains(c))
}
