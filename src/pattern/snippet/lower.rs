//! Turns the syntax tree of a snippet into a pattern, by its language's record.

use std::ops::Range;

use treesift_adapters::code::{Language, Part, is_empty_list, listed};
use treesift_adapters::{Class, Tree, VertexId};

use super::code::extent;
use super::holes::{Filled, Hole, Template};
use crate::pattern::parse::{too_deep, too_large};
use crate::pattern::syntax::{
    Axis, Body, Check, Compare, Distance, Head, Item, Name, Relation, Sequence, Slot, Step, Test, Vertex,
};
use crate::pattern::{MAX_DEPTH, MAX_VERTICES, PatternError};

type Lowered<T> = Result<T, PatternError>;

pub struct Lowering<'a> {
    tree: &'a Tree<'a>,
    language: &'static Language,
    template: &'a Template<'a>,
    filled: &'a Filled,
    /// Whether each hole has turned out to be whole vertices, or part of one token.
    placed: Vec<bool>,
    depth: usize,
}

/// A child in the snippet, or the first of those that fill one hole.
#[derive(Clone, Copy)]
struct Entry<'a> {
    vertex: VertexId,
    hole: Option<&'a Hole>,
}

impl Entry<'_> {
    fn is_run(&self) -> bool {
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

    fn place_within(&mut self, span: Range<usize>) {
        for (placed, filler) in self.placed.iter_mut().zip(&self.filled.fillers) {
            *placed |= span.start <= filler.start && filler.end <= span.end;
        }
    }

    /// The number of the hole whose filler holds all of `vertex`.
    fn hole_around(&self, vertex: VertexId) -> Option<usize> {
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

    fn entries(&mut self, vertices: impl Iterator<Item = VertexId>) -> Vec<Entry<'a>> {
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

    fn entry(&mut self, entry: Entry<'_>) -> Lowered<Vertex> {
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

    fn is_part(&self, vertex: VertexId, part: Part) -> bool {
        match part {
            Part::Any => !self.tree.is_minor(vertex),
            Part::Field(field) => self.tree.field(vertex) == Some(field),
            Part::Kind(kind) => &*self.tree.label(vertex).name == kind,
            Part::KindWith(kind, inner) => {
                self.is_part(vertex, Part::Kind(kind))
                    && self.tree.children(vertex).any(|child| self.is_part(child, Part::parse(inner)))
            }
        }
    }

    /// The kind of a hole is only that of its filler, so it is known by its field alone.
    fn is_among(&self, entry: Entry<'_>, parts: &[Part]) -> bool {
        let tells = |part: &&Part| entry.hole.is_none() || matches!(part, Part::Any | Part::Field(_));
        !entry.is_run() && parts.iter().filter(tells).any(|&part| self.is_part(entry.vertex, part))
    }

    /// `None` if this language's grammar has no such part.
    fn part_pattern(&self, part: Part) -> Option<Slot> {
        let vocabulary = self.tree.vocabulary;
        match part {
            Part::Any => Some(Vertex::new(Head::Any).into()),
            Part::Field(field) => vocabulary
                .field_id(field)
                .map(|_| Slot { field: Some(Name::new(field)), vertex: Vertex::new(Head::Any) }),
            Part::Kind(kind) => {
                let labels: Vec<_> =
                    vocabulary.labels().iter().filter(|label| &*label.name == kind).collect();
                (!labels.is_empty())
                    .then(|| Vertex::named(kind, labels.iter().any(|label| label.is_token())).into())
            }
            Part::KindWith(kind, inner) => {
                let mut slot = self.part_pattern(Part::Kind(kind))?;
                slot.vertex.add(Item::Slot(self.part_pattern(Part::parse(inner))?));
                Some(slot)
            }
        }
    }

    fn slot(&mut self, entry: Entry<'_>, parent: &str, keeps_field: bool) -> Lowered<Slot> {
        if let Some(inner) = self.inside_shell(entry, parent) {
            let shell = Name::new(&self.tree.label(entry.vertex).name);
            return Ok(Vertex::new(Head::Wrapped(shell, Box::new(self.entry(inner)?))).into());
        }
        let mut vertex = self.entry(entry)?;
        for (wrapper, parts) in self.language.snippets.wrapped {
            let exists = || self.part_pattern(Part::Kind(wrapper)).is_some();
            let kind = &*self.tree.label(entry.vertex).name;
            if entry.hole.is_none() && kind != *wrapper && self.is_among(entry, &parts.of(parent)) && exists()
            {
                // `Vec` is an identifier in `Vec::new`, and a type's in `Vec::<u8>::new`.
                if kind == "identifier" {
                    vertex.head = Head::Name(Name::new("*identifier"));
                }
                vertex = Vertex::new(Head::Wrapped(Name::new(wrapper), Box::new(vertex)));
            }
        }
        let field = self.tree.field(entry.vertex).filter(|_| entry.hole.is_none() || keeps_field);
        Ok(Slot { field: field.map(Name::new), vertex })
    }

    /// A hole that is a statement's expression does not stand for any statement.
    fn inside_shell(&mut self, entry: Entry<'_>, parent: &str) -> Option<Entry<'a>> {
        let tree = self.tree;
        if !self.is_among(entry, &self.language.snippets.shells.of(parent)) {
            return None;
        }
        let is_statement = tree.label(entry.vertex).name.ends_with("_statement");
        match self.entries(tree.children(entry.vertex).filter(|&child| !tree.label(child).is_token()))[..] {
            [inner] if !(inner.is_run() || inner.hole.is_some() && is_statement) => Some(inner),
            _ => None,
        }
    }

    fn children(&mut self, id: VertexId, mut entries: Vec<Entry<'a>>, vertex: &mut Vertex) -> Lowered<()> {
        let (tree, rules) = (self.tree, &self.language.snippets);
        let kind = &*tree.label(id).name;
        let has_run = entries.iter().any(Entry::is_run);
        let modifiers = rules.modifiers.of(kind);
        let mut optional = rules.optional.of(kind);
        if let Some((_, twin, parts)) =
            rules.twins.iter().find(|(own, _, parts)| *own == kind && (has_run || !parts.is_empty()))
        {
            vertex.head = Head::Choice(vec![Vertex::named(kind, false), Vertex::named(twin, false)]);
            optional.extend(parts.split_whitespace().map(Part::parse));
        }
        for part in rules.vanishing.of(kind) {
            if let Some(index) =
                entries.iter().position(|&entry| self.is_among(entry, &[part]) && self.is_any_list(entry))
            {
                self.place_within(tree.span(entries.remove(index).vertex));
                optional.push(part);
            }
        }
        let is_terminator =
            |entry: &Entry<'_>| entry.hole.is_none() && tree.label(entry.vertex).is_terminator();
        if !listed(rules.semicolons, kind) {
            entries.retain(|entry| !is_terminator(entry));
        } else if !has_run && !entries.iter().any(is_terminator) {
            vertex.require(Check::Not(Check::child(Vertex::named(";", true))));
        }

        let unordered = if self.is_derive_list(id) { vec![Part::Any] } else { rules.unordered.of(kind) };
        let is_set = unordered == [Part::Any];
        let mut sequence = Sequence { tokens: true, ..Sequence::default() };
        let mut has_keyed = false;
        for &entry in &entries {
            let label = tree.label(entry.vertex);
            let is_attribute = tree.is_minor(entry.vertex) && !label.is_token() && entry.hole.is_none();
            let is_keyed = self.is_among(entry, &unordered);
            has_keyed |= is_keyed;
            if let Some(run) = entry.hole.filter(|hole| hole.is_run) {
                sequence.steps.push(Step::Run(run.name.clone()));
            } else if is_keyed || is_attribute || self.is_among(entry, &modifiers) {
                vertex.add(Item::Slot(self.slot(entry, kind, !is_set)?));
            } else if !is_set {
                let keeps_field = self.is_among(entry, &optional);
                sequence.steps.push(Step::One(Box::new(self.slot(entry, kind, keeps_field)?)));
            }
        }
        if is_set && !has_run {
            vertex.body.get_or_insert_with(Body::default).closed = true;
            return Ok(());
        }
        if has_keyed && !is_set {
            let stated =
                entries.iter().filter(|entry| !entry.is_run() && !tree.is_minor(entry.vertex)).count();
            let compare = if has_run { Compare::AtLeast } else { Compare::Equal };
            vertex.require(Check::Count(Check::child(Vertex::new(Head::Any)), compare, stated as u64));
        }
        if !sequence.steps.is_empty() && sequence.steps.iter().all(|step| matches!(step, Step::Run(None))) {
            return Ok(());
        }
        let passable = modifiers.iter().chain(&optional).chain(unordered.iter().filter(|_| has_keyed));
        sequence.skips = passable.filter_map(|&part| self.part_pattern(part)).collect();
        vertex.sequence = Some(sequence);
        Ok(())
    }

    /// Whether the entry is a list with nothing in it but `$$$`.
    fn is_any_list(&self, entry: Entry<'_>) -> bool {
        let is_nameless_run =
            |number: usize| self.template.holes[number].is_run && self.template.holes[number].name.is_none();
        let mut children = self.tree.major_children(entry.vertex).peekable();
        children.peek().is_some()
            && children.all(|child| self.hole_around(child).is_some_and(is_nameless_run))
    }

    fn is_derive_list(&self, id: VertexId) -> bool {
        self.language.macros.as_ref().zip(id.checked_sub(2)).is_some_and(|(macros, parent)| {
            let (attribute, name) = macros.list_attribute;
            &*self.tree.label(id).name == macros.arguments
                && &*self.tree.label(parent).name == attribute
                && self.tree.text(id - 1) == name
        })
    }
}

/// The same words, with any white space around and between them.
fn prose(text: &str) -> Lowered<Test> {
    let words: Vec<String> = text.split_whitespace().map(regex::escape).collect();
    Test::regex(&format!(r"^\s*{}\s*$", words.join(r"\s+")), false, false)
        .map_err(|error| PatternError::new(0..0, error.to_string()))
}
