//! Lowers a vertex's children: which keep their order, which are a set, and which may be missing.

use treesift_adapters::VertexId;
use treesift_adapters::code::{Part, listed};

use super::lower::{Entry, Lowered, Lowering};
use crate::pattern::syntax::{Body, Check, Compare, Head, Item, Name, Sequence, Slot, Step, Test, Vertex};

impl<'a> Lowering<'a> {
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
        if let Some(bare) = self.without_list(entry, parent)? {
            return Ok(Vertex::choice(vec![vertex, bare]).into());
        }
        let field = self.tree.field(entry.vertex).filter(|_| entry.hole.is_none() || keeps_field);
        Ok(Slot { field: field.map(Name::new), vertex })
    }

    /// What a list that fits one entry matches where that entry is written with no list around it.
    fn without_list(&mut self, list: Entry<'_>, parent: &str) -> Lowered<Option<Vertex>> {
        let (tree, mut rules) = (self.tree, self.language.snippets.bare.iter());
        let applies = |rule: &&(&str, &str, &str)| {
            list.hole.is_none() && (rule.0, rule.1) == (parent, &*tree.label(list.vertex).name)
        };
        let Some(&(_, _, kind)) = rules.find(applies) else { return Ok(None) };
        let (runs, others): (Vec<_>, Vec<_>) =
            self.entries(tree.major_children(list.vertex)).into_iter().partition(Entry::is_run);
        let ((&[only], _) | (&[], &[only])) = (&others[..], &runs[..]) else { return Ok(None) };
        let mut bare = Vertex::named(kind, false);
        match only.hole {
            Some(hole) => bare.captures.extend(hole.name.clone()),
            None if tree.text(only.vertex).chars().all(|c| c.is_alphanumeric() || c == '_')
                && !kind.ends_with("expression") =>
            {
                bare.tests.push(Test::equals(tree.text(only.vertex)));
            }
            None => return Ok(None),
        }
        Ok(Some(bare))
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

    pub fn children(
        &mut self,
        id: VertexId,
        mut entries: Vec<Entry<'a>>,
        vertex: &mut Vertex,
    ) -> Lowered<()> {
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
        for (index, &entry) in entries.iter().enumerate() {
            let label = tree.label(entry.vertex);
            let is_attribute = tree.is_minor(entry.vertex) && !label.is_token() && entry.hole.is_none();
            let is_keyed = self.is_among(entry, &unordered);
            has_keyed |= is_keyed;
            if let Some(run) = entry.hole.filter(|hole| hole.is_run) {
                sequence.steps.push(Step::Run(run.name.clone()));
            } else if self.is_outer_modifier(entry) && self.is_among(entry, &modifiers) {
                let modifier = self.entry(entry)?;
                vertex.require(Check::Any(vec![
                    *Check::child(modifier.clone()),
                    self.standing_before(modifier)?.into(),
                ]));
            } else if is_keyed || is_attribute || self.is_among(entry, &modifiers) {
                vertex.add(Item::Slot(self.slot(entry, kind, !is_set)?));
            } else if !is_set {
                // Brackets are no vertices, so only its field keeps `$X` in `switch $X { $$$ }` off a case.
                let opens_run = entries.get(index + 1).is_some_and(|next| {
                    next.is_run()
                        && tree
                            .source
                            .slice(tree.span(entry.vertex).end..tree.span(next.vertex).start)
                            .contains(['{', '(', '['])
                });
                let keeps_field = opens_run || self.is_among(entry, &optional);
                sequence.steps.push(Step::One(Box::new(self.slot(entry, kind, keeps_field)?)));
            }
        }
        if is_set && !has_run {
            vertex.body.get_or_insert_with(Body::default).closed = true;
            return Ok(());
        }
        // Optional children would spoil a count, so then only what the snippet states may be passed over.
        let skips_stated = has_keyed && !has_run && !optional.is_empty();
        if skips_stated {
            let stated = vertex.body.iter().flat_map(|body| &body.items);
            sequence.skips = stated
                .filter_map(|item| if let Item::Slot(slot) = item { Some(slot.clone()) } else { None })
                .collect();
            sequence.skips.iter_mut().for_each(|skip| drop_captures(&mut skip.vertex));
        } else if has_keyed && !is_set {
            let stated =
                entries.iter().filter(|entry| !entry.is_run() && !tree.is_minor(entry.vertex)).count();
            let compare = if has_run { Compare::AtLeast } else { Compare::Equal };
            vertex.require(Check::Count(Check::child(Vertex::new(Head::Any)), compare, stated as u64));
        }
        if !sequence.steps.is_empty() && sequence.steps.iter().all(|step| matches!(step, Step::Run(None))) {
            return Ok(());
        }
        let passable =
            modifiers.iter().chain(&optional).chain(unordered.iter().filter(|_| has_keyed && !skips_stated));
        sequence.skips.extend(passable.filter_map(|&part| self.part_pattern(part)));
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

fn drop_captures(vertex: &mut Vertex) {
    vertex.captures.clear();
    for step in vertex.sequence.iter_mut().flat_map(|sequence| &mut sequence.steps) {
        if let Step::Run(name) = step {
            *name = None;
        }
    }
    vertex.parts_mut().into_iter().for_each(drop_captures);
}
