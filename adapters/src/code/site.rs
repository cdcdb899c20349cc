//! A vertex of code with the way up from it, and the terms in which a record names it.

use std::ops::Range;

use super::parts::{Part, covers, listed};
use super::{Language, Role};
use crate::{Class, Tree, VertexId};

#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub tree: &'a Tree<'a>,
    pub language: &'static Language,
    /// As [`Tree::fill_parents`] gives them.
    pub parents: &'a [VertexId],
    pub vertex: VertexId,
}

impl<'a> Site<'a> {
    pub fn at(self, vertex: VertexId) -> Self {
        Self { vertex, ..self }
    }

    pub fn kind(self) -> &'a str {
        &self.tree.label(self.vertex).name
    }

    pub fn role(self) -> &'static Role {
        self.language.tables().role(self.tree.label_id(self.vertex))
    }

    pub fn span(self) -> Range<usize> {
        self.tree.span(self.vertex)
    }

    pub fn text(self) -> &'a str {
        self.tree.text(self.vertex)
    }

    pub fn is_token(self) -> bool {
        self.tree.label(self.vertex).is_token()
    }

    pub fn parent(self) -> Option<Self> {
        Some(self.at(self.parents[self.vertex as usize])).filter(|parent| parent.vertex != VertexId::MAX)
    }

    pub fn is_within(self, forms: &'static str) -> bool {
        self.parent().is_some_and(|parent| parent.is(forms))
    }

    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |site| site.parent())
    }

    /// With tokens, and without comments.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let is_code = move |&child: &VertexId| self.tree.label(child).class != Class::Comment;
        self.tree.children(self.vertex).filter(is_code).map(move |child| self.at(child))
    }

    pub fn operands(self) -> impl Iterator<Item = Self> {
        self.tree.major_children(self.vertex).map(move |child| self.at(child))
    }

    pub fn has_token(self, tokens: &str) -> bool {
        self.children().any(|child| child.is_token() && listed(tokens, child.kind()))
    }

    /// Whether it has one of these forms. A form is a kind, as [`covers`] takes it, or `kind+child`.
    pub fn is(self, forms: &'static str) -> bool {
        let has_part = |form: &'static str| {
            form.strip_prefix(self.kind()).is_some_and(|rest| rest.starts_with('+'))
                && Part::parse(form).fits(self.tree, self.vertex)
        };
        !self.is_token()
            && (covers(forms, self.kind()) || (forms.contains('+') && forms.split(' ').any(has_part)))
    }

    /// Whether it is one of these children of its parent: a [`Part`], a `*_kind`, the `first` that the parent starts
    /// with, the `last` that it ends with, or its `only` operand.
    pub fn is_at(self, children: &'static str) -> bool {
        let Some(parent) = self.parent() else { return false };
        children.split(' ').any(|child| match child {
            "first" => self.span().start == parent.span().start,
            "last" => self.span().end == parent.span().end,
            "only" => parent.operands().nth(1).is_none(),
            kinds if kinds.starts_with('*') => covers(kinds, self.kind()),
            part => Part::parse(part).fits(self.tree, self.vertex),
        })
    }

    /// The source after it, from the next token on.
    pub fn after(self) -> &'a str {
        let rest = self.tree.source.slice(self.span().end..self.tree.source.end());
        &rest[self.language.surface.layout_length(rest, "")..]
    }
}
