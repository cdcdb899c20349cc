//! Walks a tree as it would be with some changes made, and gives it to a digester. Nothing here recurses.

use std::ops::Range;

use foldhash::HashMap;
use treesift_adapters::format::Model;
use treesift_adapters::values::{ALIAS, TAG, Type};
use treesift_adapters::xml::notation::{Attribute, Element};
use treesift_adapters::{Content, Tree, VertexId};

use super::digest::{Digest, Digester};
use super::intent::{Body, Change, Node};

/// The changes to a tree that has been read for a check.
#[derive(Default)]
pub struct Changes<'a> {
    pub of_vertex: HashMap<VertexId, Vec<&'a Change>>,
    /// The new text of a vertex's piece, which is known by how many children come before it.
    /// `None` if it cannot be foreseen.
    pub pieces: HashMap<(VertexId, usize), Option<String>>,
    /// For the vertices that nodes refer to, which are of the tree that was searched, those of this tree.
    pub counterparts: HashMap<VertexId, VertexId>,
    /// The stretches of the source whose vertices and text are not to be compared, in order.
    pub unknown: Vec<Range<usize>>,
}

/// Which tree a vertex is of, and which changes hold for it.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Changed,
    /// It is copied into what takes its own place, so only its other changes hold.
    Kept,
    Unchanged,
    /// It lies outside the text that has been read again, and so is of the tree that was searched.
    Searched,
}

enum Step<'a> {
    /// A vertex with what comes before and after it, and then the vertex alone.
    Place(VertexId, State),
    Vertex(VertexId, State),
    /// With the vertex whose text it takes the place of, if any.
    Node(&'a Node, Option<VertexId>),
    Text(&'a str),
    Close,
}

struct Walk<'a> {
    own: &'a Tree<'a>,
    searched: &'a Tree<'a>,
    changes: &'a Changes<'a>,
    steps: Vec<Step<'a>>,
    out: Digester,
}

pub fn digest(own: &Tree<'_>, searched: &Tree<'_>, changes: &Changes<'_>) -> Digest {
    let mut steps: Vec<_> =
        own.siblings(own.vertices()).map(|root| Step::Place(root, State::Changed)).collect();
    steps.reverse();
    let mut walk = Walk { own, searched, changes, steps, out: Digester::new(own.vocabulary.kind.format()) };
    if walk.meets_unknown(0..own.source.end()) {
        walk.out.unknown();
    }
    while let Some(step) = walk.steps.pop() {
        // Each step adds those that follow from it in order, and the stack wants them the other way.
        let known = walk.steps.len();
        walk.take(step);
        walk.steps[known..].reverse();
    }
    walk.out.finish()
}

impl<'a> Walk<'a> {
    fn take(&mut self, step: Step<'a>) {
        match step {
            Step::Place(vertex, state) => self.place(vertex, state),
            Step::Vertex(vertex, state) => self.vertex(vertex, state),
            Step::Node(node, owner) => self.node(node, &node.name, owner),
            Step::Text(text) => self.out.text(text),
            Step::Close => self.out.close(),
        }
    }

    fn tree(&self, state: State) -> &'a Tree<'a> {
        if state == State::Searched { self.searched } else { self.own }
    }

    fn changes_of(&self, vertex: VertexId, state: State) -> &'a [&'a Change] {
        let all =
            self.changes.of_vertex.get(&vertex).filter(|_| matches!(state, State::Changed | State::Kept));
        all.map_or(&[], Vec::as_slice)
    }

    fn add_nodes(&mut self, nodes: &'a [Node], owner: Option<VertexId>) {
        self.steps.extend(nodes.iter().map(|node| Step::Node(node, owner)));
    }

    fn meets_unknown(&self, span: Range<usize>) -> bool {
        let unknown = &self.changes.unknown;
        unknown.get(unknown.partition_point(|it| it.end < span.start)).is_some_and(|it| it.start <= span.end)
    }

    /// An attribute is so if its value is.
    fn is_unknown(&self, vertex: VertexId) -> bool {
        let (unknown, span) = (&self.changes.unknown, self.own.span(vertex));
        let near = unknown.get(unknown.partition_point(|it| it.end <= span.start));
        near.is_some_and(|it| it.start <= span.start || (self.own.is_minor(vertex) && it.start < span.end))
    }

    fn place(&mut self, vertex: VertexId, state: State) {
        let changes = self.changes_of(vertex, state);
        for change in changes.iter().filter(|it| matches!(it, Change::Before(_))) {
            self.add_nodes(change.nodes(), None);
        }
        self.steps.push(Step::Vertex(vertex, state));
        for change in changes.iter().filter(|it| matches!(it, Change::After(_))) {
            self.add_nodes(change.nodes(), None);
        }
    }

    fn vertex(&mut self, vertex: VertexId, state: State) {
        let (tree, changes) = (self.tree(state), self.changes_of(vertex, state));
        let renamed =
            changes.iter().find_map(|it| if let Change::Rename(name) = it { Some(name) } else { None });
        let name = renamed.map_or(&*tree.label(vertex).name, String::as_str);
        let replaces = |it: &&&Change| matches!(it, Change::Remove | Change::Replace(_) | Change::Value(_));
        match changes.iter().find(replaces).filter(|_| state == State::Changed) {
            Some(Change::Value(node)) => self.node(node, name, Some(vertex)),
            Some(change) => self.add_nodes(change.nodes(), Some(vertex)),
            None if state != State::Searched && self.is_unknown(vertex) => self.out.unknown(),
            None if tree.model().is_markup() => self.markup(vertex, name, state),
            None => {
                let tag = tree.children(vertex).next().filter(|&it| tree.is_minor(it));
                let tag = tag.filter(|&it| &*tree.label(it).name == TAG).map(|it| tree.text(it));
                self.value(vertex, name, tag, state)
            }
        }
    }

    fn own_text(&self, vertex: VertexId, number: usize, old: &'a str, state: State) -> Option<&'a str> {
        let new = self.changes.pieces.get(&(vertex, number));
        new.filter(|_| matches!(state, State::Changed | State::Kept)).map_or(Some(old), Option::as_deref)
    }

    /// What is no markup: a value, or a vertex of a term or a treebank.
    fn value(&mut self, vertex: VertexId, name: &str, tag: Option<&str>, state: State) {
        let tree = self.tree(state);
        let is_value = tree.model() == Model::Values;
        self.out.open(name, Type::of(tree, vertex).filter(|_| is_value));
        tag.inspect(|tag| self.out.attribute(TAG, tag));
        // A phrase's text is that of its words.
        let has_text =
            tree.has_text(vertex) && (tree.model() != Model::Phrases || tree.end(vertex) == vertex + 1);
        if let Some(text) = self.own_text(vertex, 0, tree.text(vertex), state).filter(|_| has_text) {
            if is_value { self.out.scalar(text) } else { self.out.text(text) }
        }
        for child in tree.children(vertex) {
            match is_value && tree.is_minor(child) {
                true if &*tree.label(child).name == ALIAS => self.out.attribute(ALIAS, tree.text(child)),
                true => {}
                false => self.steps.push(Step::Place(child, state.of_children())),
            }
        }
        self.add_appended(vertex, state);
        self.steps.push(Step::Close);
    }

    fn add_appended(&mut self, vertex: VertexId, state: State) {
        for change in self.changes_of(vertex, state).iter().filter(|it| matches!(it, Change::Append(_))) {
            self.add_nodes(change.nodes(), None);
        }
    }

    /// What is not written, as HTML's `tbody` or an attribute's default, comes and goes with what is.
    fn markup(&mut self, vertex: VertexId, name: &str, state: State) {
        let tree = self.tree(state);
        if tree.is_minor(vertex) {
            match self.own_text(vertex, 0, tree.text(vertex), state) {
                _ if Attribute::of(tree, vertex).is_none() => {}
                Some(text) => self.out.attribute(name, text),
                None => self.out.unknown(),
            }
            return;
        }
        let is_written = Element::of(tree, vertex).is_some();
        if is_written {
            self.out.open(name, None);
            let attributes = tree.children(vertex).take_while(|&it| tree.is_minor(it));
            self.steps.extend(attributes.map(|it| Step::Place(it, state.of_children())));
        }
        let new = self.changes_of(vertex, state).iter().find(|it| matches!(it, Change::Content(_)));
        match new {
            Some(change) => self.add_nodes(change.nodes(), Some(vertex)),
            None => self.content(vertex, [false; 2], state),
        }
        self.add_appended(vertex, state);
        self.steps.extend(is_written.then_some(Step::Close));
    }

    fn content(&mut self, element: VertexId, is_trimmed: [bool; 2], state: State) {
        let tree = self.tree(state);
        let (content, span) = (tree.content(element), tree.span(element));
        let mut from = span.start + 1;
        for (at, part) in content.iter().enumerate() {
            match part {
                Content::Child(child, _) => {
                    self.mark_unknown(from..tree.span(*child).start, state);
                    from = tree.span(*child).end;
                    self.steps.push(Step::Place(*child, state.of_children()));
                }
                Content::Text(piece) => {
                    let old = tree.text(element).get(piece.clone()).unwrap_or_default();
                    let Some(mut text) = self.own_text(element, at / 2, old, state) else {
                        self.out.unknown();
                        continue;
                    };
                    text = if is_trimmed[0] && at == 0 { text.trim_start() } else { text };
                    text = if is_trimmed[1] && at + 1 == content.len() { text.trim_end() } else { text };
                    self.steps.push(Step::Text(text));
                }
            }
        }
        self.mark_unknown(from..span.end.saturating_sub(1), state);
    }

    fn mark_unknown(&mut self, gap: Range<usize>, state: State) {
        if state != State::Searched && gap.start <= gap.end && self.meets_unknown(gap) {
            self.out.unknown();
        }
    }

    /// A copy has the changes of the text that it is copied from only if it takes that text's place.
    fn copied(&self, searched: VertexId, owner: Option<VertexId>) -> (VertexId, State) {
        match (self.changes.counterparts.get(&searched), owner) {
            (None, _) => (searched, State::Searched),
            (Some(&own), Some(owner)) if own == owner => (own, State::Kept),
            (Some(&own), Some(owner)) if (owner..self.own.end(owner)).contains(&own) => (own, State::Changed),
            (Some(&own), _) => (own, State::Unchanged),
        }
    }

    fn node(&mut self, node: &'a Node, name: &str, owner: Option<VertexId>) {
        match &node.body {
            Body::Copy(vertex) => self.copy(self.copied(*vertex, owner), name, node.tag.as_deref()),
            Body::Scalar { own, text, .. } => {
                self.open_value(node, name, *own);
                self.out.scalar(text);
                self.out.close();
            }
            Body::Container { own, children, .. } => {
                self.open_value(node, name, *own);
                self.add_nodes(children, owner);
                self.steps.push(Step::Close);
            }
            Body::Whole(vertex) => {
                let (vertex, state) = self.copied(*vertex, owner);
                self.steps.push(Step::Vertex(vertex, state));
            }
            Body::Inner { element, is_trimmed } => {
                let (element, state) = self.copied(*element, owner);
                self.content(element, *is_trimmed, state);
            }
            Body::Element(children) => {
                self.out.open(name, None);
                self.add_nodes(children, owner);
                self.steps.push(Step::Close);
            }
            Body::Attribute(text) => self.out.attribute(name, text),
            Body::Text(text) => self.out.text(text),
            Body::Unknown => self.out.unknown(),
        }
    }

    fn copy(&mut self, (vertex, state): (VertexId, State), name: &str, tag: Option<&str>) {
        let changes = self.changes_of(vertex, state);
        match changes.iter().find(|it| matches!(it, Change::Value(_))).filter(|_| state == State::Changed) {
            Some(change) => self.node(&change.nodes()[0], name, Some(vertex)),
            None => self.value(vertex, name, tag, state),
        }
    }

    fn open_value(&mut self, node: &Node, name: &str, own: Type) {
        self.out.open(name, Some(own));
        node.tag.as_ref().inspect(|tag| self.out.attribute(TAG, tag));
    }
}

impl State {
    fn of_children(self) -> Self {
        if self == Self::Kept { Self::Changed } else { self }
    }
}
