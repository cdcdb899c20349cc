//! The flat tree: one row a vertex, in pre-order.
//!
//! A row holds the size of its subtree, so children and descendants are ranges and nothing
//! recurses. [`Tree`] reads rows through a table of cells, which lets the same code read the
//! fixed rows of [`TreeData`] and the narrowed rows of an index in place.

use std::ops::Range;
use std::sync::Arc;

use crate::format::Model;
use crate::values::Type;
use crate::{Kind, Label, Vocabulary, Window};

/// A vertex's number in pre-order.
pub type VertexId = u32;

pub(crate) type Declared = (VertexId, Arc<str>, Arc<str>);

/// The cells of a row, in order. Offsets take five bytes, which reaches 1 TiB.
#[derive(Clone, Copy)]
pub(crate) enum Cell {
    Start,
    End,
    /// If the start is past the end, the text is that span of the source, backwards.
    TextStart,
    TextEnd,
    /// The label's number, doubled, plus one for a minor vertex.
    Tag,
    Size,
    /// The field; in markup, which has none, the element's number among its namesakes.
    Edge,
}

pub(crate) const CELLS: usize = 7;
const ROW: usize = 32;
const FULL: Layout = Layout::new([5, 5, 5, 5, 4, 4, 4]);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Layout {
    pub stride: usize,
    offsets: [usize; CELLS],
    masks: [u64; CELLS],
}

impl Layout {
    pub const fn new(widths: [u8; CELLS]) -> Self {
        let mut layout = Self { stride: 0, offsets: [0; CELLS], masks: [0; CELLS] };
        let mut cell = 0;
        while cell < CELLS {
            layout.offsets[cell] = layout.stride;
            layout.masks[cell] = (1 << (8 * widths[cell])) - 1;
            layout.stride += widths[cell] as usize;
            cell += 1;
        }
        layout
    }
}

/// A forest under construction. Clearing it keeps its memory.
#[derive(Debug, Default)]
pub struct TreeData {
    rows: Vec<[u8; ROW]>,
    /// The texts of non-minor vertices. An XML element's text contains its children's.
    pub text: String,
    pub minor_text: String,
    /// For each vertex its index as an item, where a stream has left some of the items out.
    pub(crate) indexes: Vec<u64>,
    /// The namespaces that elements declare, in order: the element, the prefix and the URI.
    pub(crate) declarations: Vec<Declared>,
}

impl TreeData {
    const MAX_VERTICES: usize = u32::MAX as usize - 1;
    pub const EMPTY: Self = Self {
        rows: Vec::new(),
        text: String::new(),
        minor_text: String::new(),
        indexes: Vec::new(),
        declarations: Vec::new(),
    };

    pub fn clear(&mut self) {
        self.rows.clear();
        self.text.clear();
        self.minor_text.clear();
        self.indexes.clear();
        self.declarations.clear();
    }

    /// The number that the next vertex will get.
    #[inline]
    pub fn next_id(&self) -> VertexId {
        self.rows.len() as VertexId
    }

    /// Makes sure that this many vertices can be added.
    #[inline]
    pub(crate) fn make_room(&mut self, vertices: usize) -> Result<(), &'static str> {
        match self.rows.capacity() - self.rows.len() >= vertices {
            true => Ok(()),
            false if self.rows.len() + vertices > Self::MAX_VERTICES / 2 => {
                Err("this subtree has too many vertices for one tree")
            }
            false => crate::memory::attempt(|| self.rows.try_reserve(vertices)),
        }
    }

    pub(crate) fn truncate(&mut self, length: VertexId) {
        self.rows.truncate(length as usize);
        self.indexes.truncate(length as usize);
        while self.declarations.pop_if(|(element, ..)| *element >= length).is_some() {}
    }

    /// Adds a leaf. [`close`](Self::close) makes it the parent of the vertices added since.
    #[inline]
    pub fn push(&mut self, label: u32, minor: bool, edge: u32, span: Range<usize>) -> VertexId {
        let mut row = [0; ROW];
        write(&mut row, Cell::Start, span.start);
        write(&mut row, Cell::End, span.end);
        write(&mut row, Cell::Tag, (label as usize) << 1 | usize::from(minor));
        write(&mut row, Cell::Size, 1);
        write(&mut row, Cell::Edge, edge as usize);
        self.rows.push(row);
        self.next_id() - 1
    }

    #[inline]
    pub fn close(&mut self, vertex: VertexId) {
        self.set_size(vertex, self.next_id() - vertex);
    }

    #[inline]
    pub(crate) fn set_size(&mut self, vertex: VertexId, size: u32) {
        write(&mut self.rows[vertex as usize], Cell::Size, size as usize);
    }

    /// About how many bytes it holds.
    pub(crate) fn weight(&self) -> usize {
        self.rows.len() * ROW + self.text.len() + self.minor_text.len()
    }

    #[inline]
    pub fn set_end(&mut self, vertex: VertexId, end: usize) {
        write(&mut self.rows[vertex as usize], Cell::End, end);
    }

    #[inline]
    pub(crate) fn set_text_span(&mut self, vertex: VertexId, span: Range<usize>) {
        let row = &mut self.rows[vertex as usize];
        write(row, Cell::TextStart, span.start);
        write(row, Cell::TextEnd, span.end);
    }

    /// Gives an element the text that has been added since `start`, without a space at either end
    /// unless it `keeps_space`.
    #[inline(always)]
    pub(crate) fn end_text(&mut self, element: VertexId, start: usize, keeps_space: bool) {
        let added = if keeps_space { "" } else { &self.text[start..] };
        let end = self.text.len() - usize::from(added.ends_with(' '));
        let start = start + usize::from(added.starts_with(' '));
        self.set_text_span(element, start..end.max(start));
    }

    /// For a text that stands in the source as it is, and so needs no copy.
    #[inline]
    pub(crate) fn set_source_text(&mut self, vertex: VertexId, span: Range<usize>) {
        self.set_text_span(vertex, span.end..span.start);
    }

    #[inline]
    pub fn set_text(&mut self, vertex: VertexId, minor: bool, text: &str) {
        let store = if minor { &mut self.minor_text } else { &mut self.text };
        let span = store.len()..store.len() + text.len();
        store.push_str(text);
        self.set_text_span(vertex, span);
    }

    pub fn view<'a>(&'a self, vocabulary: &'a Vocabulary, source: Window<'a>) -> Tree<'a> {
        Tree {
            rows: self.rows.as_flattened(),
            layout: FULL,
            length: self.next_id(),
            texts: [&self.text, &self.minor_text],
            indexes: &self.indexes,
            declarations: &self.declarations,
            vocabulary,
            source,
        }
    }
}

#[inline(always)]
fn write(row: &mut [u8; ROW], cell: Cell, value: usize) {
    let width = FULL.masks[cell as usize].count_ones() as usize / 8;
    row[FULL.offsets[cell as usize]..][..width].copy_from_slice(&(value as u64).to_le_bytes()[..width]);
}

/// A forest to read, with the text that its spans point into.
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub(crate) rows: &'a [u8],
    pub(crate) layout: Layout,
    pub(crate) length: VertexId,
    pub(crate) texts: [&'a str; 2],
    pub(crate) indexes: &'a [u64],
    pub(crate) declarations: &'a [Declared],
    pub vocabulary: &'a Vocabulary,
    pub source: Window<'a>,
}

impl<'a> Tree<'a> {
    #[inline(always)]
    fn load<const BYTES: usize>(&self, vertex: VertexId, cell: Cell) -> [u8; BYTES] {
        let at = vertex as usize * self.layout.stride + self.layout.offsets[cell as usize];
        let mut bytes = [0; BYTES];
        bytes.copy_from_slice(&self.rows[at..at + BYTES]);
        bytes
    }

    #[inline(always)]
    pub(crate) fn number(&self, vertex: VertexId, cell: Cell) -> u32 {
        u32::from_le_bytes(self.load(vertex, cell)) & self.layout.masks[cell as usize] as u32
    }

    #[inline(always)]
    fn offset(&self, vertex: VertexId, cell: Cell) -> usize {
        (u64::from_le_bytes(self.load(vertex, cell)) & self.layout.masks[cell as usize]) as usize
    }

    #[inline]
    pub fn vertices(&self) -> Range<VertexId> {
        0..self.length
    }

    #[inline]
    pub fn label_id(&self, vertex: VertexId) -> u32 {
        self.number(vertex, Cell::Tag) >> 1
    }

    #[inline]
    pub fn label(&self, vertex: VertexId) -> &'a Label {
        &self.vocabulary.labels()[self.label_id(vertex) as usize]
    }

    #[inline]
    pub fn is_minor(&self, vertex: VertexId) -> bool {
        self.number(vertex, Cell::Tag) & 1 == 1
    }

    /// Meaningless in markup, whose vocabulary has no fields to compare it with.
    #[inline]
    pub fn field_id(&self, vertex: VertexId) -> u32 {
        self.number(vertex, Cell::Edge)
    }

    pub fn field(&self, vertex: VertexId) -> Option<&'a str> {
        self.vocabulary.field_name(self.field_id(vertex))
    }

    /// An XML element's number among the siblings of its name, from 1.
    pub fn ordinal(&self, vertex: VertexId) -> u32 {
        self.number(vertex, Cell::Edge)
    }

    /// The first vertex after the subtree of `vertex`.
    #[inline]
    pub fn end(&self, vertex: VertexId) -> VertexId {
        vertex + self.number(vertex, Cell::Size)
    }

    #[inline]
    pub fn children(&self, vertex: VertexId) -> Children<'_> {
        self.siblings(vertex + 1..self.end(vertex))
    }

    pub fn major_children(&self, vertex: VertexId) -> impl Iterator<Item = VertexId> {
        self.children(vertex).filter(|&child| !self.is_minor(child))
    }

    /// The roots of the subtrees that fill `range`.
    #[inline]
    pub fn siblings(&self, range: Range<VertexId>) -> Children<'_> {
        Children { tree: self, range }
    }

    /// Where the vertex stands in the source.
    #[inline]
    pub fn span(&self, vertex: VertexId) -> Range<usize> {
        self.offset(vertex, Cell::Start)..self.offset(vertex, Cell::End)
    }

    /// Its span with its attributes, which in Rust stand before it.
    #[inline]
    pub fn extent(&self, vertex: VertexId) -> Range<usize> {
        let span = self.span(vertex);
        let first =
            if self.end(vertex) > vertex + 1 { self.offset(vertex + 1, Cell::Start) } else { span.start };
        span.start.min(first)..span.end
    }

    #[inline]
    pub(crate) fn text_span(&self, vertex: VertexId) -> Range<usize> {
        self.offset(vertex, Cell::TextStart)..self.offset(vertex, Cell::TextEnd)
    }

    #[inline]
    pub fn text(&self, vertex: VertexId) -> &'a str {
        if let Kind::Code(_) = self.vocabulary.kind {
            return self.source.slice(self.span(vertex));
        }
        let span = self.text_span(vertex);
        if span.start > span.end {
            return self.source.slice(span.end..span.start);
        }
        self.texts[usize::from(self.is_minor(vertex))].get(span).unwrap_or_default()
    }

    /// An object or an array has none, not even an empty one, so it fails every test of text.
    #[inline]
    pub fn has_text(&self, vertex: VertexId) -> bool {
        self.model() != Model::Values || !Type::of(self, vertex).is_some_and(Type::is_container)
    }

    /// The pieces of an XML element's text that lie in none of its children.
    pub fn own_texts(&self, element: VertexId) -> Vec<&'a str> {
        let piece = |content| match content {
            Content::Text(piece) => self.text(element).get(piece).map(str::trim_ascii),
            Content::Child(..) => None,
        };
        self.content(element).into_iter().filter_map(piece).filter(|piece| !piece.is_empty()).collect()
    }

    /// An element's child elements, with a piece of its own text before each and after the last.
    pub fn content(&self, element: VertexId) -> Vec<Content> {
        let whole = self.text_span(element);
        let (mut content, mut from) = (Vec::new(), 0);
        for child in self.major_children(element) {
            let span = self.text_span(child);
            // The text of HTML's `script` is kept apart, and an empty text may lie in trimmed space.
            let is_part = whole.start <= span.start && span.start <= span.end && span.end <= whole.end;
            let own = if is_part { span.start - whole.start..span.end - whole.start } else { from..from };
            content.extend([Content::Text(from..own.start.max(from)), Content::Child(child, own.clone())]);
            from = own.end.max(from);
        }
        content.push(Content::Text(from..self.text(element).len().max(from)));
        content
    }

    /// Each vertex's parent, with [`VertexId::MAX`] for a root.
    pub fn fill_parents(&self, parents: &mut Vec<VertexId>) {
        parents.clear();
        parents.resize(self.length as usize, VertexId::MAX);
        for parent in self.vertices() {
            for child in self.children(parent) {
                parents[child as usize] = parent;
            }
        }
    }
}

/// What an element holds, with where that stands in the element's text.
#[derive(Debug, Clone)]
pub enum Content {
    Text(Range<usize>),
    Child(VertexId, Range<usize>),
}

#[derive(Clone)]
pub struct Children<'t> {
    tree: &'t Tree<'t>,
    range: Range<VertexId>,
}

impl Iterator for Children<'_> {
    type Item = VertexId;

    #[inline]
    fn next(&mut self) -> Option<VertexId> {
        let child = self.range.start;
        (child < self.range.end).then(|| {
            self.range.start = self.tree.end(child);
            child
        })
    }
}
