//! Turns the syntax tree of a snippet into a pattern, by its language's record.

use std::ops::Range;

use treesift_adapters::code::{Language, is_empty_list};
use treesift_adapters::{Class, Tree, VertexId};

use super::code::extent;
use super::holes::{Filled, Hole, Template};
use crate::pattern::parse::{too_deep, too_large};
use crate::pattern::syntax::{Axis, Check, Distance, Head, Relation, Test, Vertex};
use crate::pattern::{MAX_DEPTH, MAX_VERTICES, PatternError};

pub type Lowered<T> = Result<T, PatternError>;

pub struct Lowering<'a> {
    pub tree: &'a Tree<'a>,
    pub language: &'static Language,
    pub template: &'a Template<'a>,
    filled: &'a Filled,
    /// Whether each hole has turned out to be whole vertices, or part of one token.
    placed: Vec<bool>,
    depth: usize,
}

/// A child in the snippet, or the first of those that fill one hole.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub vertex: VertexId,
    pub hole: Option<&'a Hole>,
}

impl Entry<'_> {
    pub fn is_run(&self) -> bool {
        self.hole.is_some_and(|hole| hole.is_run)
    }
}

impl<'a> Lowering<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        language: &'static Language,
        template: &'a Template<'a>,
        filled: &'a Filled,
    ) -> Self {
        Self { tree, language, template, filled, placed: vec![false; template.holes.len()], depth: 0 }
    }

    /// `None` if a filler did not parse as we meant it to. Several statements match at the first,
    /// where the others follow it.
    pub fn fragment(mut self, roots: &[VertexId]) -> Lowered<Option<Vertex>> {
        if self.tree.vertices().len() > MAX_VERTICES {
            return Err(too_large(0));
        }
        let entries = self.entries(roots.iter().copied());
        let mut rest: Option<(Vertex, Distance)> = None;
        for (index, entry) in entries.iter().enumerate().rev() {
            if entry.is_run() {
                rest.iter_mut().for_each(|(_, distance)| *distance = Distance::ANY);
                continue;
            }
            self.depth = index;
            if let Some((owner, _)) = rest.as_mut().filter(|_| self.is_outer_modifier(*entry)) {
                let modifier = self.entry(*entry)?;
                owner.require(self.standing_before(modifier)?);
                continue;
            }
            let mut vertex = self.entry(*entry)?;
            if let Some((target, within)) = rest {
                vertex.require(Check::Related(Box::new(Relation {
                    axis: Axis::Before,
                    target,
                    within,
                    until: None,
                })));
            }
            rest = Some((vertex, Distance { least: 1, most: 1 }));
        }
        let comments = self.tree.vertices().filter(|&vertex| self.tree.label(vertex).class == Class::Comment);
        comments.for_each(|comment| self.place_within(self.tree.span(comment)));
        Ok(rest.map(|(vertex, _)| vertex).filter(|_| !self.placed.contains(&false)))
    }

    pub fn is_outer_modifier(&self, entry: Entry<'_>) -> bool {
        entry.hole.is_none()
            && self.language.snippets.outer_modifier == Some(&self.tree.label(entry.vertex).name)
    }

    /// The modifier is among those that stand just before the vertex.
    pub fn standing_before(&self, target: Vertex) -> Lowered<Check> {
        let is_no_modifier =
            Test::regex("^@", false, true).map_err(|error| PatternError::new(0..0, error.to_string()))?;
        let until = Some(Vertex { tests: vec![is_no_modifier], ..Vertex::new(Head::Any) });
        Ok(Check::Related(Box::new(Relation { axis: Axis::After, target, within: Distance::ANY, until })))
    }

    pub fn place_within(&mut self, span: Range<usize>) {
        for (placed, filler) in self.placed.iter_mut().zip(&self.filled.fillers) {
            *placed |= span.start <= filler.start && filler.end <= span.end;
        }
    }

    /// The number of the hole whose filler holds all of `vertex`.
    pub fn hole_around(&self, vertex: VertexId) -> Option<usize> {
        let span = extent(self.tree, vertex);
        let number =
            self.filled.fillers.partition_point(|filler| filler.start <= span.start).checked_sub(1)?;
        let end = self.filled.fillers[number].end;
        // The `;` or `,` after a run is part of it, and so is one that the context supplied.
        let takes = |sign: char| self.filled.text[end..].starts_with(sign);
        let has_sign =
            takes(',') || (takes(';') && (self.template.holes[number].is_run || end == self.filled.code.end));
        (!span.is_empty() && span.end <= end + usize::from(has_sign)).then_some(number)
    }

    pub fn entries(&mut self, vertices: impl Iterator<Item = VertexId>) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        let mut last_hole = None;
        for vertex in vertices.filter(|&vertex| self.tree.label(vertex).class != Class::Comment) {
            let number = self.hole_around(vertex);
            if number.is_none() || number != last_hole {
                entries.push(Entry { vertex, hole: number.map(|number| &self.template.holes[number]) });
            }
            number.into_iter().for_each(|number| self.placed[number] = true);
            last_hole = number;
        }
        entries
    }

    pub fn entry(&mut self, entry: Entry<'_>) -> Lowered<Vertex> {
        if let Some(hole) = entry.hole {
            return Ok(Vertex { captures: hole.name.iter().cloned().collect(), ..Vertex::new(Head::Any) });
        }
        self.depth += 1;
        // A wrapper makes one level of the snippet two of the pattern.
        if self.depth > MAX_DEPTH / 2 {
            return Err(too_deep(self.filled.origin(self.tree.span(entry.vertex).start)));
        }
        let vertex = self.vertex(entry.vertex);
        self.depth -= 1;
        vertex
    }

    fn vertex(&mut self, id: VertexId) -> Lowered<Vertex> {
        let label = self.tree.label(id);
        let mut vertex = Vertex::named(&label.name, label.is_token());
        if label.is_token() {
            return Ok(vertex);
        }
        if self.is_one_token(id) {
            self.place_within(self.tree.span(id));
            let text = self.template.restore(self.filled, self.tree.span(id));
            vertex.tests.push(if self.language.is_prose(&label.name) {
                prose(&text)?
            } else {
                Test::equals(&text)
            });
            return Ok(vertex);
        }
        let entries = self.entries(self.tree.children(id));
        self.children(id, entries, &mut vertex)?;
        Ok(vertex)
    }

    /// Whether the vertex has text that its children do not account for.
    fn is_one_token(&self, id: VertexId) -> bool {
        let span = self.tree.span(id);
        let mut from = span.start;
        let mut gaps =
            self.tree.children(id).map(|child| self.tree.span(child)).chain(Some(span.end..span.end));
        self.language.is_atom(&self.tree.label(id).name)
            || gaps.any(|next| {
                let gap = self.tree.source.slice(from..next.start);
                from = from.max(next.end);
                !is_empty_list(gap)
            })
    }
}

/// The same words, with any white space around and between them.
fn prose(text: &str) -> Lowered<Test> {
    let words: Vec<String> = text.split_whitespace().map(regex::escape).collect();
    Test::regex(&format!(r"^\s*{}\s*$", words.join(r"\s+")), false, false)
        .map_err(|error| PatternError::new(0..0, error.to_string()))
}
