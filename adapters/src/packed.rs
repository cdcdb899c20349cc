//! A tree as one run of bytes that is read in place: the form that an index stores.
//!
//! Each cell is only as wide as the file's largest value needs, so a vertex of code takes about
//! nine bytes. The source is not stored.

use crate::tree::{CELLS, Cell, Layout};
use crate::{Tree, VertexId, Vocabulary, Window};

/// Changes whenever this layout does, or an adapter builds a different tree from the same input.
pub const ADAPTER_VERSION: u32 = 4;

/// Cells are loaded eight bytes at a time, also in the last row.
const PADDING: usize = 8;

pub fn pack(tree: &Tree<'_>, out: &mut Vec<u8>) {
    let cells = |vertex: VertexId| -> [u64; CELLS] {
        let (span, text) = (tree.span(vertex), tree.text_span(vertex));
        let [tag, size, edge] =
            [Cell::Tag, Cell::Size, Cell::Edge].map(|cell| tree.number(vertex, cell) as usize);
        [span.start, span.end, text.start, text.end, tag, size, edge].map(|value| value as u64)
    };
    let mut used_bits = [0; CELLS];
    for vertex in tree.vertices() {
        used_bits.iter_mut().zip(cells(vertex)).for_each(|(bits, value)| *bits |= value);
    }
    let widths = used_bits.map(|bits| (u64::BITS - bits.leading_zeros()).div_ceil(8) as u8);
    out.extend(widths);
    for length in [tree.length as usize, tree.texts[0].len(), tree.texts[1].len()] {
        out.extend((length as u64).to_le_bytes());
    }
    for vertex in tree.vertices() {
        for (value, width) in cells(vertex).into_iter().zip(widths) {
            out.extend_from_slice(&value.to_le_bytes());
            out.truncate(out.len() - 8 + usize::from(width));
        }
    }
    out.extend([0; PADDING]);
    tree.texts.iter().for_each(|text| out.extend_from_slice(text.as_bytes()));
}

/// The tree in `bytes`, which the caller has checked to be what [`pack`] wrote.
pub fn view<'a>(bytes: &'a [u8], vocabulary: &'a Vocabulary, source: &'a str) -> Option<Tree<'a>> {
    let (&widths, mut rest) = bytes.split_first_chunk::<CELLS>()?;
    let mut lengths = [0; 3];
    for length in &mut lengths {
        *length = usize::try_from(u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?)).ok()?;
    }
    let layout = widths.iter().all(|&width| width <= 5).then(|| Layout::new(widths))?;
    let rows = rest.split_off(..lengths[0].checked_mul(layout.stride)?.checked_add(PADDING)?)?;
    let mut text = |length| simdutf8::basic::from_utf8(rest.split_off(..length)?).ok();
    let texts = [text(lengths[1])?, text(lengths[2])?];
    let length = lengths[0].try_into().ok()?;
    Some(Tree {
        rows,
        layout,
        length,
        texts,
        indexes: &[],
        declarations: &[],
        vocabulary,
        source: Window::whole(source),
    })
}
