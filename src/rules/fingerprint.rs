//! The two hashes by which a finding is known again. Baselines store both, so neither may ever change.

use std::ops::Range;

use treesift_adapters::code::{Region, Surface, formatted};
use treesift_adapters::values::compact;
use treesift_adapters::xml::notation::CDATA;
use treesift_adapters::{Tree, VertexId};
use xxhash_rust::xxh3::xxh3_128;

/// Only this much of a finding's source goes into a hash.
pub const FINGERPRINTED: usize = 16 << 10;

fn hash(rule: &str, path: &str, source: impl Iterator<Item = u8>) -> String {
    let mut identity = format!("{rule}\0{path}\0").into_bytes();
    identity.extend(source.filter(|byte| !byte.is_ascii_whitespace()).take(FINGERPRINTED));
    format!("{:032x}", xxh3_128(&identity))
}

/// Of the source without white space.
pub fn fingerprint(rule: &str, path: &str, source: &str) -> String {
    hash(rule, path, source.bytes())
}

/// Of code without what else a formatter changes. `regions` are the comments and strings of `span`.
pub fn shape_of_code(
    rule: &str,
    path: &str,
    tree: &Tree<'_>,
    span: Range<usize>,
    regions: &[Region],
) -> String {
    let surface = tree.vocabulary.kind.language().map_or(&Surface::SCRIPT, |language| &language.surface);
    hash(rule, path, formatted(tree.source.text, span, regions, surface, FINGERPRINTED).into_iter())
}

/// Of markup without its comments. A `<!--` in CDATA starts none.
pub fn shape_of_markup(rule: &str, path: &str, mut source: &str) -> String {
    let next_part = || {
        let past = |closer: &str| source.find(closer).map(|at| at + closer.len());
        if let Some(end) = source.starts_with("<!--").then(|| past("-->")).flatten() {
            source = &source[end..];
            return Some("");
        }
        let section = source.starts_with(CDATA.0).then(|| past(CDATA.1)).flatten();
        let (part, rest) = source.split_at(section.or(source.chars().next().map(char::len_utf8))?);
        source = rest;
        Some(part)
    };
    hash(rule, path, std::iter::from_fn(next_part).flat_map(str::bytes))
}

/// Of a value's key and its compact JSON, which no comment, quote or layout changes.
pub fn shape_of_value(rule: &str, path: &str, tree: &Tree<'_>, vertex: VertexId) -> String {
    hash(rule, path, tree.label(vertex).name.bytes().chain([0]).chain(compact(tree, vertex).bytes()))
}
