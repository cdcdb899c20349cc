//! What an edit is meant to do to the tree, stated apart from the text that is to do it.
//!
//! `a: $V` to `a: {inner: $V}` is one [`Change::Value`] on the vertex `a`, with a mapping whose entry
//! `inner` is a [`Body::Copy`] of that vertex.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::values::Type;

/// A change to one vertex of the tree that was searched.
pub struct Effect {
    pub vertex: VertexId,
    pub change: Change,
}

pub enum Change {
    Remove,
    Rename(String),
    /// It keeps its name, and has all else from the node.
    Value(Node),
    /// These take its place, or stand beside it.
    Replace(Vec<Node>),
    Before(Vec<Node>),
    After(Vec<Node>),
    /// These come after its children, or take the place of all that an element holds.
    Append(Vec<Node>),
    Content(Vec<Node>),
    Part(Part),
}

/// A new part of a vertex's text.
pub struct Part {
    /// Both are in that text: what goes, and the piece between child elements that it lies in.
    pub span: Range<usize>,
    pub piece: Range<usize>,
    pub text: String,
    /// Where the part starts in the source.
    pub origin: usize,
}

/// A vertex that an edit brings.
#[derive(Clone)]
pub struct Node {
    pub name: String,
    /// How the template spells the key.
    pub typed_name: String,
    pub tag: Option<String>,
    /// The anchor that has moved here with its value.
    pub anchor: Option<String>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    /// The value of an old vertex, with the changes within it.
    Copy(VertexId),
    /// `typed` is how the template spells it.
    Scalar {
        own: Type,
        text: String,
        typed: String,
    },
    Container {
        own: Type,
        children: Vec<Node>,
        style: Style,
    },
    /// An old element or attribute, and what an old element holds. Neither has a name of its own.
    Whole(VertexId),
    Inner {
        element: VertexId,
        is_trimmed: [bool; 2],
    },
    /// Its attributes, and then what it holds.
    Element(Vec<Node>),
    Attribute(String),
    Text(String),
    /// Text that has no tree until it stands in the file, as HTML that leaves out end tags has not.
    Unknown,
}

/// How the template lays out a mapping or a list.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Block,
    Header,
    Brackets,
    BracketsOnLines,
}

impl Node {
    pub fn new(name: &str, body: Body) -> Self {
        Self { name: name.to_owned(), typed_name: String::new(), tag: None, anchor: None, body }
    }

    pub fn unnamed(body: Body) -> Self {
        Self::new("", body)
    }

    pub fn children(&self) -> &[Self] {
        match &self.body {
            Body::Container { children, .. } | Body::Element(children) => children,
            _ => &[],
        }
    }

    /// The first node, of itself and those below it, that is a copy of `vertex`.
    pub fn copy_of(&mut self, vertex: VertexId) -> Option<&mut Self> {
        if matches!(self.body, Body::Copy(own) if own == vertex) {
            return Some(self);
        }
        let Body::Container { children, .. } = &mut self.body else { return None };
        children.iter_mut().find_map(|child| child.copy_of(vertex))
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.body, Body::Unknown) || self.children().iter().any(Self::is_unknown)
    }
}

impl Change {
    pub fn nodes(&self) -> &[Node] {
        match self {
            Self::Remove | Self::Rename(_) | Self::Part(_) => &[],
            Self::Value(node) => std::slice::from_ref(node),
            Self::Replace(nodes)
            | Self::Before(nodes)
            | Self::After(nodes)
            | Self::Append(nodes)
            | Self::Content(nodes) => nodes,
        }
    }
}
