//! Lowers what may be only part of a longer list: an entry of Go's `import (…)`, a stretch of a pipeline.

use treesift_adapters::VertexId;
use treesift_adapters::code::{Group, listed};

use super::lower::{Entry, Lowered, Lowering};
use crate::pattern::syntax::{Axis, Check, Distance, Head, Item, Name, Vertex};

impl<'a> Lowering<'a> {
    /// A whole snippet. Where it is only part of a list, the hit is its first entry there.
    pub fn root(&mut self, root: Entry<'a>) -> Lowered<Vertex> {
        let whole = self.entry(root)?;
        let (id, kind) = (root.vertex, self.kind(root.vertex));
        let entries = self.entries(self.tree.major_children(id));
        let list = match self.group(id) {
            Some(group) if self.lone_entry(id, &entries).is_some() => group.list.unwrap_or(kind),
            _ if self.is_stretch(id) => kind,
            _ => return Ok(whole),
        };
        let Some(part) = self.neighbours(&entries)? else { return Ok(whole) };
        let mut part = Vertex::new(Head::Choice(vec![part]));
        part.require(Check::related(Axis::Inside, Vertex::named(list, false), Distance::NEXT));
        part.require(Check::related(Axis::Inside, self.nameless(whole.clone()), Distance::NEXT).negated());
        Ok(Vertex::choice(vec![whole, part]))
    }

    pub fn group(&self, id: VertexId) -> Option<&'static Group> {
        self.language.snippets.groups.iter().find(|group| group.declaration == self.kind(id))
    }

    pub fn is_stretch(&self, id: VertexId) -> bool {
        listed(self.language.snippets.stretches, self.kind(id))
    }

    /// Within a larger snippet, a declaration of one entry stands for any group that has the entry.
    pub fn one_of_group(&mut self, id: VertexId, entries: &[Entry<'a>]) -> Lowered<Option<Vertex>> {
        let is_whole_snippet = self.tree.text(id).trim() == self.filled.text[self.filled.code.clone()].trim();
        let group = self.group(id).filter(|_| !is_whole_snippet);
        let Some((group, entry)) = group.and_then(|it| Some((it, self.lone_entry(id, entries)?))) else {
            return Ok(None);
        };
        let entry = self.entry(entry)?;
        let mut declaration = Vertex::named(group.declaration, false);
        declaration.add(Item::Slot(match group.list {
            Some(list) => Vertex::new(Head::Wrapped(Name::new(list), Box::new(entry))).into(),
            None => entry.into(),
        }));
        Ok(Some(declaration))
    }

    /// The entry of a declaration that is written with no brackets.
    fn lone_entry(&self, id: VertexId, entries: &[Entry<'a>]) -> Option<Entry<'a>> {
        let only = *entries.last().filter(|entry| entry.hole.is_none())?;
        let keyword = self.tree.children(id).next()?;
        let rest = self.tree.source.slice(self.tree.span(keyword).end..self.tree.span(id).end);
        (!rest.trim_start().starts_with('(')).then_some(only)
    }
}
