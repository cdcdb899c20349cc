//! Says how each leaf of a tree counts when code is compared.

use std::borrow::Cow;
use std::ops::Range;

use super::Strictness;
use crate::code::{Language, LineEnds, is_empty_list};
use crate::{Class, Tree, VertexId};

pub enum Mark {
    Token,
    /// A token that counts as this text.
    As(Cow<'static, str>),
    /// Words, with any amount of white space between them.
    Words,
    Silent,
    /// Lies between tokens, as the end of a Python block does.
    Boundary,
}

#[derive(Default)]
pub struct Marks {
    /// In order. Of two that overlap, the first holds.
    pub all: Vec<(Range<usize>, Mark)>,
    /// The spans that a parent has marked.
    pub dependent: Vec<Range<usize>>,
}

impl Marks {
    pub fn of(tree: &Tree<'_>, language: &'static Language, strictness: Strictness) -> Self {
        let (mut marks, mut vertex) = (Self::default(), 0);
        while tree.vertices().contains(&vertex) {
            let (span, role) = (tree.span(vertex), language.tables().role(tree.label_id(vertex)));
            if strictness == Strictness::Spelt && role.has_spellings {
                marks.add_spellings(tree, vertex, language);
            }
            if let Some(mark) = leaf_mark(tree, vertex, language) {
                marks.all.extend((!span.is_empty()).then_some((span, mark)));
                vertex = tree.end(vertex);
                continue;
            }
            if role.is_body && language.surface.line_ends == LineEnds::Indent && !span.is_empty() {
                marks.all.push((span.end..span.end, Mark::Boundary));
            } else if role.keeps_lone_comma {
                // The comma of `(a,)` is not optional.
                marks
                    .all
                    .extend(lone_comma(tree, vertex, language).map(|at| (at..at + 1, Mark::As(",,".into()))));
            }
            vertex += 1;
        }
        marks.all.sort_by_key(|(span, _)| (span.start, !span.is_empty()));
        marks.dependent.sort_by_key(|span| (span.start, span.end));
        marks
    }
}

/// `None` if the vertex counts by its children.
fn leaf_mark(tree: &Tree<'_>, vertex: VertexId, language: &'static Language) -> Option<Mark> {
    let (label, text) = (tree.label(vertex), tree.text(vertex));
    let (role, is_leaf) = (language.tables().role(tree.label_id(vertex)), tree.end(vertex) == vertex + 1);
    if label.class == Class::Comment {
        Some(Mark::Silent)
    } else if is_leaf && role.ignores_case_in(text) {
        Some(Mark::As(text.to_ascii_lowercase().into()))
    } else if is_leaf && (role.is_prose || label.is_token()) {
        Some(Mark::Words)
    } else {
        ((role.is_atom && !role.is_prose) || (is_leaf && !is_empty_list(text))).then_some(Mark::Token)
    }
}

/// Where the comma after the only entry of `list` stands.
fn lone_comma(tree: &Tree<'_>, list: VertexId, language: &Language) -> Option<usize> {
    let mut entries = tree.major_children(list);
    let only = entries.next().filter(|_| entries.next().is_none())?;
    let rest = tree.source.slice(tree.span(only).end..tree.span(list).end);
    let skipped = language.surface.layout_length(rest, "");
    rest[skipped..].starts_with(',').then_some(tree.span(only).end + skipped)
}
