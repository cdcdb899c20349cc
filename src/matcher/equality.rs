//! When two vertices are equal for a repeated name: by text, or in code by tokens.

use treesift_adapters::VertexId;
use treesift_adapters::code::Tokens;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::{Binding, Matcher};

/// Of a longer text, only this much at each end is hashed, so that nested texts stay linear.
const HASHED: usize = 512;

#[derive(Default)]
pub struct Equality {
    tokens: Option<Tokens>,
}

impl Binding {
    pub fn vertices(&self) -> &[VertexId] {
        match self {
            Self::Vertex(vertex) => std::slice::from_ref(vertex),
            Self::Run { members, .. } => members,
        }
    }
}

impl Matcher<'_> {
    fn prepare_spellings(&mut self) {
        if let Some(language) = self.program.kind.language() {
            self.scratch.equality.tokens.get_or_insert_with(|| Tokens::new(self.tree, language));
        }
    }

    fn spelling(&self, vertex: VertexId) -> &[u8] {
        match &self.scratch.equality.tokens {
            Some(tokens) => tokens.of(self.tree.span(vertex)),
            None => self.tree.text(vertex).as_bytes(),
        }
    }

    pub(super) fn are_equal(&mut self, first: &Binding, second: &Binding) -> bool {
        self.prepare_spellings();
        let spelling = |&vertex: &VertexId| self.spelling(vertex);
        first.vertices().iter().map(spelling).eq(second.vertices().iter().map(spelling))
    }

    /// The same for equal vertices.
    pub(super) fn class(&mut self, vertex: VertexId) -> u64 {
        self.prepare_spellings();
        let spelling = self.spelling(vertex);
        if spelling.len() <= 2 * HASHED {
            return xxh3_64(spelling);
        }
        xxh3_64_with_seed(
            &spelling[..HASHED],
            xxh3_64(&spelling[spelling.len() - HASHED..]) ^ spelling.len() as u64,
        )
    }
}
