//! When two vertices are equal for a repeated name: by text, in code by tokens, and values by value.
//! And how they are ordered, for a comparison.

use std::borrow::Cow;
use std::ops::Range;

use treesift_adapters::code::{NormalForms, Strictness};
use treesift_adapters::format::Model;
use treesift_adapters::{VertexId, case, values};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{Binding, Matcher};
use crate::pattern::program::Compare;
use crate::pattern::syntax::Number;

/// Of a longer text, only this much at each end is hashed, so that nested texts stay linear.
const HASHED: usize = 512;

#[derive(Default)]
pub struct Equality {
    tokens: Option<NormalForms>,
    /// One for each value, once any is compared: with letter case, and without it.
    fingerprints: [Vec<[u8; 16]>; 2],
}

/// A spelling is UTF-8, but for the bytes that end its tokens.
fn folded(spelling: &[u8]) -> impl Iterator<Item = u32> {
    spelling.utf8_chunks().flat_map(|chunk| {
        chunk
            .valid()
            .chars()
            .map(|c| case::fold_char(c).into())
            .chain(chunk.invalid().iter().map(|_| u32::MAX))
    })
}

impl Matcher<'_> {
    fn prepare_spellings(&mut self) {
        let Equality { tokens, fingerprints } = &mut self.scratch.equality;
        let fingerprints = &mut fingerprints[usize::from(self.ignores_case)];
        if let Some(language) = self.program.kind.language() {
            tokens.get_or_insert_with(|| NormalForms::new(self.tree, language, Strictness::Spelt));
        } else if self.tree.model() == Model::Values && fingerprints.is_empty() {
            *fingerprints = values::fingerprints(self.tree, self.ignores_case);
        }
    }

    /// Whether spellings must still be folded. Fingerprints have been.
    fn folds(&self) -> bool {
        self.ignores_case && self.tree.model() != Model::Values
    }

    fn spelling(&self, vertex: VertexId) -> &[u8] {
        let equality = &self.scratch.equality;
        match equality.fingerprints[usize::from(self.ignores_case)].get(vertex as usize) {
            Some(fingerprint) => fingerprint,
            None if equality.tokens.is_some() => self.spelling_of_code(self.tree.span(vertex)),
            None => self.tree.text(vertex).as_bytes(),
        }
    }

    fn spelling_of_code(&self, span: Range<usize>) -> &[u8] {
        match &self.scratch.equality.tokens {
            Some(forms) => forms.of(self.tree, span),
            None => self.tree.source.slice(span).as_bytes(),
        }
    }

    fn spellings<'s>(&'s self, binding: &'s Binding) -> impl Iterator<Item = &'s [u8]> {
        let (piece, vertices) = match binding {
            Binding::Piece { span, .. } => (Some(self.spelling_of_code(span.clone())), &[][..]),
            _ => (None, binding.vertices()),
        };
        piece.into_iter().chain(vertices.iter().map(|&vertex| self.spelling(vertex)))
    }

    /// `None` for an object or an array.
    fn plain_text(&self, binding: &Binding) -> Option<Cow<'_, str>> {
        let has_text = !matches!(binding, Binding::Vertex(vertex) if !self.tree.has_text(*vertex));
        has_text.then(|| binding.text(self.tree))
    }

    pub(super) fn are_equal(&mut self, first: &Binding, second: &Binding) -> bool {
        // A key and a regex's group are only text.
        if [first, second].iter().any(|binding| matches!(binding, Binding::Label(_) | Binding::Group(..))) {
            let texts = self.plain_text(first).zip(self.plain_text(second));
            return texts.is_some_and(|(one, other)| {
                one == other || (self.ignores_case && case::equal(&one, &other))
            });
        }
        self.prepare_spellings();
        match self.folds() {
            true => self.spellings(first).flat_map(folded).eq(self.spellings(second).flat_map(folded)),
            false => self.spellings(first).eq(self.spellings(second)),
        }
    }

    /// Whether `vertex` compares so with what a name stands for.
    pub(super) fn compares(&mut self, vertex: VertexId, compare: Compare, other: &Binding) -> bool {
        let own = Binding::Vertex(vertex);
        if matches!(compare, Compare::Equal | Compare::NotEqual) {
            return self.are_equal(&own, other) == (compare == Compare::Equal);
        }
        let Some((first, second)) = self.plain_text(&own).zip(self.plain_text(other)) else { return false };
        let number = |binding: &Binding, text: &str| match binding {
            Binding::Vertex(vertex) => Number::parse(self.tree.numeric_text(*vertex).trim()),
            _ => Number::parse(text.trim()),
        };
        compare.accepts(match number(&own, &first).zip(number(other, &second)) {
            Some((first, second)) => first.order(second),
            None => case::fold_if(self.ignores_case, &first).cmp(&case::fold_if(self.ignores_case, &second)),
        })
    }

    /// The same for equal vertices.
    pub(super) fn class(&mut self, vertex: VertexId) -> u64 {
        self.prepare_spellings();
        let spelling = self.spelling(vertex);
        if self.folds() {
            // No character is longer than four bytes, so the cut lies past those that are hashed.
            let start = folded(&spelling[..spelling.len().min(4 * HASHED + 4)]).take(HASHED);
            return xxh3_64(&start.flat_map(u32::to_le_bytes).collect::<Vec<u8>>());
        }
        if spelling.len() <= 2 * HASHED {
            return xxh3_64(spelling);
        }
        xxh3_64_with_seed(
            &spelling[..HASHED],
            xxh3_64(&spelling[spelling.len() - HASHED..]) ^ spelling.len() as u64,
        )
    }
}
