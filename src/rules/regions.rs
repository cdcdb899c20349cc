//! Finds the comments and strings in findings of code, which their shapes depend on.

use std::ops::Range;

use foldhash::HashMap;
use treesift_adapters::code::{Language, Parser, Region, regions_of_text, regions_of_tree};
use treesift_adapters::{Tree, VertexId};

use super::fingerprint::FINGERPRINTED;

/// Only the start of a finding is hashed, so nested findings need not each be walked to their ends.
const MOST_VERTICES: VertexId = 8 * FINGERPRINTED as VertexId;

/// One list for each of `vertices`. A shortcut may have left statements or comments out of the search's tree,
/// so the source is parsed again whole.
pub fn regions_of_hits(
    tree: &Tree<'_>,
    language: &'static Language,
    vertices: &[VertexId],
) -> Vec<Vec<Region>> {
    let mut parser = Parser::default();
    let whole = parser.parse(language, tree.source.text, None).map(|parsed| parsed.tree);
    let mut counterparts: HashMap<Range<usize>, Option<VertexId>> =
        vertices.iter().map(|&it| (tree.span(it), None)).collect();
    for (whole, own) in whole.iter().flat_map(|whole| whole.vertices().map(move |own| (whole, own))) {
        counterparts.entry(whole.span(own)).and_modify(|known| *known = known.or(Some(own)));
    }
    let regions = |&vertex: &VertexId| match (&whole, counterparts[&tree.span(vertex)]) {
        (Ok(whole), Some(own)) => {
            regions_of_tree(whole, language, own..whole.end(own).min(own.saturating_add(MOST_VERTICES)), &[])
        }
        _ => regions_of_text(tree.text(vertex), language)
            .into_iter()
            .map(|it| it.moved_by(tree.span(vertex).start))
            .collect(),
    };
    vertices.iter().map(regions).collect()
}
