//! A hit's positions, texts and XPath, worked out only when asked for.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use treesift_adapters::{Kind, Locator, Position, Tree, VertexId};

use crate::matcher::{Binding, Hit};
use crate::search::Found;

pub struct Describer<'a> {
    pub found: &'a Found<'a>,
    pub tree: &'a Tree<'a>,
    pub path: &'a str,
    locator: Locator<'a>,
    parents: Vec<VertexId>,
    /// The XPath of the last parent asked about, which siblings share.
    parent_path: (VertexId, String),
}

impl<'a> Describer<'a> {
    pub fn new(found: &'a Found<'a>, path: &'a str) -> Self {
        let locator = Locator::new(found.tree.source);
        Self {
            found,
            tree: found.tree,
            path,
            locator,
            parents: Vec::new(),
            parent_path: (VertexId::MAX, String::new()),
        }
    }

    #[inline]
    pub fn locate(&mut self, offset: usize) -> Position {
        self.locator.locate(offset)
    }

    pub fn start(&mut self, hit: &Hit) -> Position {
        self.locate(self.tree.span(hit.vertex).start)
    }

    pub fn end(&mut self, hit: &Hit) -> Position {
        self.locate(self.tree.span(hit.vertex).end)
    }

    pub fn captures<'h>(&self, hit: &'h Hit) -> impl Iterator<Item = (&'a str, &'h Binding)> + use<'a, 'h> {
        let names = &self.found.compiled.program.roots[hit.root].captures;
        hit.captures.iter().map(|(capture, binding)| (names[*capture].name.as_str(), binding))
    }

    pub fn capture<'h>(&self, hit: &'h Hit, name: &str) -> Option<&'h Binding> {
        self.captures(hit).find(|(own, _)| *own == name).map(|(_, binding)| binding)
    }

    /// Empty for a name that this match did not use.
    pub fn capture_text(&self, hit: &Hit, name: &str) -> Cow<'a, str> {
        self.capture(hit, name).map_or(Cow::Borrowed(""), |binding| self.text(binding))
    }

    /// An empty run stands at its parent's start.
    pub fn span(&self, binding: &Binding) -> Range<usize> {
        match (binding, binding.vertices()) {
            (Binding::Piece { span, .. }, _) => span.clone(),
            (_, [first, .., last] | [first @ last]) => {
                self.tree.span(*first).start..self.tree.span(*last).end
            }
            (Binding::Run { parent: vertex, .. } | Binding::Vertex(vertex), _) => {
                self.tree.span(*vertex).start..self.tree.span(*vertex).start
            }
        }
    }

    /// A run of code is its source, unless other children lie between its members.
    pub fn text(&self, binding: &Binding) -> Cow<'a, str> {
        let (tree, members) = (self.tree, binding.vertices());
        let is_code = tree.vocabulary.kind.language().is_some();
        let are_neighbours = |pair: &[VertexId]| {
            tree.siblings(tree.end(pair[0])..pair[1]).all(|between| tree.is_minor(between))
        };
        match members {
            _ if matches!(binding, Binding::Piece { .. }) => tree.source.slice(self.span(binding)).into(),
            [only] => tree.text(*only).into(),
            _ if is_code && members.windows(2).all(are_neighbours) => {
                tree.source.slice(self.span(binding)).into()
            }
            _ => members
                .iter()
                .map(|&member| tree.text(member))
                .collect::<Vec<_>>()
                .join(if is_code { ", " } else { " " })
                .into(),
        }
    }

    /// `None` outside XML.
    pub fn xpath(&mut self, vertex: VertexId) -> Option<String> {
        if self.tree.vocabulary.kind != Kind::Xml {
            return None;
        }
        if self.parents.is_empty() {
            self.tree.fill_parents(&mut self.parents);
        }
        let tree = self.tree;
        let append = |path: &mut String, step: VertexId| {
            path.extend(["/", &tree.label(step).name]);
            if !tree.is_minor(step) {
                _ = write!(path, "[{}]", tree.ordinal(step));
            }
        };
        let parent = self.parents[vertex as usize];
        if parent != self.parent_path.0 {
            let above = std::iter::successors(Some(parent), |&step| self.parents.get(step as usize).copied());
            let steps: Vec<VertexId> = above.take_while(|&step| step != VertexId::MAX).collect();
            self.parent_path = (parent, String::new());
            steps.into_iter().rev().for_each(|step| append(&mut self.parent_path.1, step));
        }
        let mut path = self.parent_path.1.clone();
        append(&mut path, vertex);
        Some(path)
    }
}
