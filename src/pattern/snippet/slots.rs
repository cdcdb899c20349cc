//! Lowers one child, with whatever the code may have around it that the snippet leaves out.

use treesift_adapters::VertexId;
use treesift_adapters::code::{covers, listed};

use super::lower::{Entry, Lowered, Lowering};
use crate::pattern::syntax::{Head, Item, Name, Slot, Test, Vertex};

impl<'a> Lowering<'a> {
    /// A hole asks for its filler's field only if it `keeps_field`.
    pub fn slot(&mut self, entry: Entry<'a>, parent: VertexId, keeps_field: bool) -> Lowered<Slot> {
        if let Some(inner) = self.inside_shell(entry, parent) {
            let shell = Name::new(self.kind(entry.vertex));
            return Ok(Vertex::new(Head::Wrapped(shell, Box::new(self.entry(inner)?))).into());
        }
        let vertex = match self.respelled(entry, parent)? {
            Some(vertex) => vertex,
            None => self.entry(entry)?,
        };
        let vertex = self.with_carriers(vertex, entry, parent);
        let vertex = self.with_wrappers(vertex, entry, parent);
        let vertex = self.with_indirections(vertex, entry, parent);
        if let Some(bare) = self.without_list(entry, parent)? {
            return Ok(Vertex::choice(vec![vertex, bare]).into());
        }
        let field = self.tree.field(entry.vertex).filter(|_| entry.hole.is_none() || keeps_field);
        Ok(Slot { field: field.map(Name::new), vertex })
    }

    /// Parentheses, and the kinds that add only what is free.
    pub fn with_wrappers(&self, mut vertex: Vertex, entry: Entry<'_>, parent: VertexId) -> Vertex {
        if entry.hole.is_some() {
            return vertex;
        }
        let (rules, kind, role) = (&self.language.snippets, self.kind(entry.vertex), self.role(entry.vertex));
        let wrappers = rules.wrapped.iter().filter(|(wrapper, parts)| {
            kind != *wrapper
                && self.kind(parent) != *wrapper
                && self.is_among(entry, &parts.of(self.kind(parent)))
                && self.kind_pattern(wrapper).is_some()
        });
        // `Vec` is an identifier in `Vec::new`, and a type's in `Vec::<u8>::new`.
        if kind == "identifier" && wrappers.clone().next().is_some() && matches!(vertex.head, Head::Name(_)) {
            vertex.head = Head::Name(Name::new("*identifier"));
        }
        let is_name =
            self.tree.field(entry.vertex).is_some_and(|field| listed("name method attribute macro", field));
        if role.is_expression && !role.is_parentheses && !is_name {
            vertex = self.peeled(rules.parentheses, vertex);
        }
        wrappers.fold(vertex, |inner, (wrapper, _)| {
            Vertex::new(Head::Wrapped(Name::new(wrapper), Box::new(inner)))
        })
    }

    fn peeled(&self, kinds: &str, inner: Vertex) -> Vertex {
        Vertex::new(Head::Peeled(Box::new(self.kinds_pattern(kinds)), Box::new(inner)))
    }

    /// A hole takes a parameter with its type. Only if it is compared must it also be able to take the name.
    fn with_carriers(&self, vertex: Vertex, entry: Entry<'_>, list: VertexId) -> Vertex {
        let is_name = match entry.hole {
            Some(hole) => self.template.is_repeated(hole),
            None => self.role(entry.vertex).is_expression,
        };
        let field = self.tree.field(list).map(|field| format!("{field}:")).unwrap_or_default();
        let carriers = self.language.snippets.carriers.iter().filter(|carrier| {
            is_name && (covers(carrier.lists, self.kind(list)) || listed(carrier.lists, &field))
        });
        let carried: Vec<Vertex> = carriers
            .filter_map(|carrier| {
                let mut outer = self.kind_pattern(carrier.kind)?;
                outer.add(Item::Slot(Slot { field: carrier.field.map(Name::new), vertex: vertex.clone() }));
                Some(outer)
            })
            .collect();
        Vertex::choice([vertex].into_iter().chain(carried).collect())
    }

    /// The `*` of `char *label()` belongs to the declarator, but a reader takes it for part of the type.
    fn with_indirections(&self, vertex: Vertex, entry: Entry<'_>, parent: VertexId) -> Vertex {
        let is_typed_by_hole = || {
            let mut children = self.tree.children(parent);
            children.any(|child| self.tree.field(child) == Some("type") && self.hole_around(child).is_some())
        };
        match self.language.snippets.indirections {
            Some((kind, around))
                if entry.hole.is_none() && self.kind(entry.vertex) == kind && is_typed_by_hole() =>
            {
                self.peeled(around, vertex)
            }
            _ => vertex,
        }
    }

    /// What a list that fits one entry matches where that entry is written with no list around it.
    fn without_list(&mut self, list: Entry<'_>, parent: VertexId) -> Lowered<Option<Vertex>> {
        let (tree, mut rules) = (self.tree, self.language.snippets.bare.iter());
        let applies = |rule: &&(&str, &str, &str)| {
            list.hole.is_none() && (rule.0, rule.1) == (self.kind(parent), self.kind(list.vertex))
        };
        let Some(&(_, _, kind)) = rules.find(applies) else { return Ok(None) };
        let (runs, others): (Vec<_>, Vec<_>) =
            self.entries(tree.major_children(list.vertex)).into_iter().partition(Entry::is_run);
        let ((&[only], _) | (&[], &[only])) = (&others[..], &runs[..]) else { return Ok(None) };
        let (mut bare, text) = (Vertex::named(kind, false), tree.text(only.vertex));
        // A word may be a parameter of any kind, but no other kind of expression than its own.
        let is_own_kind = self.kind(tree.end(only.vertex) - 1) == kind;
        let may_be_word = is_own_kind || !covers(self.language.snippets.expressions, kind);
        match only.hole {
            Some(hole) => bare.captures.extend(hole.name.clone()),
            None if may_be_word && text.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                bare.tests.push(Test::equals(text));
            }
            None if self.kind(only.vertex) == kind && self.group(parent).is_some() => {
                bare = self.entry(only)?
            }
            None => return Ok(None),
        }
        Ok(Some(bare))
    }

    /// A hole that is a statement's expression does not stand for any statement.
    fn inside_shell(&mut self, entry: Entry<'_>, parent: VertexId) -> Option<Entry<'a>> {
        let tree = self.tree;
        if !self.is_among(entry, &self.language.snippets.shells.of(self.kind(parent))) {
            return None;
        }
        let is_statement = self.role(entry.vertex).is_statement;
        match self.entries(tree.children(entry.vertex).filter(|&child| !tree.label(child).is_token()))[..] {
            [inner] if !(inner.is_run() || inner.hole.is_some() && is_statement) => Some(inner),
            _ => None,
        }
    }
}
