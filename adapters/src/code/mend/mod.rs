//! Mends the trees of valid code that a grammar misreads.
//!
//! There are two ways. A disguise shows the parser other text in the place of what misleads it, so
//! that the grammar's own precedences shape the tree, and the real vertices are then grafted in.
//! Where only an operator hangs at the wrong height, the tree is reshaped with no further parse.

// A build with few languages leaves some of the mends unused.
#![allow(dead_code)]

pub mod bash;
mod c_code;
mod c_conditionals;
pub mod c_family;
mod c_gaps;
mod c_heads;
mod c_macros;
mod c_tokens;
pub mod csharp;
pub mod css;
pub mod dockerfile;
mod draft;
pub mod elixir;
pub mod haskell;
pub mod hcl;
pub mod kotlin;
pub mod markdown;
mod operators;
pub mod python;
pub mod solidity;
pub mod sql;
pub mod swift;
pub mod typescript;
pub mod zig;

use std::ops::Range;

use super::flatten::{Raw, below, siblings};
use super::grammar::Grammar;
use super::parts::listed;
pub(super) use draft::Draft;

pub(super) struct Mends {
    /// The disguises that the text of a whole file calls for.
    pub foresee: fn(&str) -> Vec<Disguise>,
    /// Those that a tree does.
    pub misread: fn(&View<'_, '_>) -> Vec<Disguise>,
    /// Whether a text that parses cleanly would get further disguises if it did not.
    pub hangs_on_errors: fn(&str) -> bool,
    /// Whether `reshape` may have work to do.
    pub is_misshapen: fn(&View<'_, '_>) -> bool,
    pub reshape: fn(&mut Draft<'_>),
    /// Kinds that `reshape` makes, and that the grammar lacks.
    pub kinds: &'static [&'static str],
}

impl Mends {
    pub const NONE: Self = Self {
        foresee: |_| Vec::new(),
        misread: |_| Vec::new(),
        hangs_on_errors: |_| false,
        is_misshapen: |_| false,
        reshape: |_| (),
        kinds: &[],
    };

    /// For a grammar that misshapes too much for a look beforehand to be worth it.
    const fn always(reshape: fn(&mut Draft<'_>)) -> Self {
        Self { is_misshapen: |_| true, reshape, ..Self::NONE }
    }
}

#[derive(Clone)]
pub(super) struct Disguise {
    pub span: Range<usize>,
    /// What the parser sees there.
    pub text: &'static str,
    pub real: Real,
    /// The real kind of the vertex that it is part of, if the disguise changes that too.
    pub owner: Option<&'static str>,
}

/// What a disguised span is.
#[derive(Clone, Copy)]
pub(super) enum Real {
    Token(&'static str),
    Leaf(&'static str),
    Minor(&'static str),
    /// Whatever it parses as between these two texts. If it does not parse, it is not disguised.
    Parsed(&'static str, &'static str),
    /// The first of these that it can be.
    FirstOf(&'static [Real]),
    /// The same, as a minor vertex.
    Aside(&'static [Real]),
    /// No vertex: the disguise only supplies what the grammar wants, or hides a sign within a token.
    Nothing,
}

/// A disguise, and the subtree that takes its place.
#[derive(Clone)]
pub(super) struct Graft {
    pub disguise: Disguise,
    pub raws: Vec<Raw>,
}

impl Disguise {
    fn new(span: Range<usize>, text: &'static str, real: Real) -> Self {
        Self { span, text, real, owner: None }
    }

    fn insertion(at: usize, text: &'static str) -> Self {
        Self::new(at..at, text, Real::Nothing)
    }
}

/// A tree as the grammar gave it. Its root is vertex 0.
pub(super) struct View<'a, 's> {
    pub raws: &'a [Raw],
    pub source: &'s str,
    pub grammar: &'static Grammar,
    pub has_error: bool,
}

impl<'s> View<'_, 's> {
    /// The vertices of a kind.
    fn all(&self, kind: &str) -> impl Iterator<Item = usize> {
        let label = self.grammar.find(kind, false);
        (0..label.map_or(0, |_| self.raws.len()))
            .filter(move |&vertex| Some(self.raws[vertex].label) == label)
    }

    fn is(&self, vertex: usize, kinds: &str) -> bool {
        self.raws.get(vertex).is_some_and(|raw| listed(kinds, self.grammar.name(raw.label)))
    }

    fn span(&self, vertex: usize) -> Range<usize> {
        self.raws[vertex].span()
    }

    fn text(&self, vertex: usize) -> &'s str {
        &self.source[self.span(vertex)]
    }

    /// Without comments.
    fn children(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        let is_code = |child: &usize| !self.grammar.traits[usize::from(self.raws[*child].label)].is_comment;
        siblings(self.raws, below(self.raws, vertex)).filter(is_code)
    }

    fn first_child(&self, vertex: usize) -> Option<usize> {
        self.children(vertex).next()
    }
}
