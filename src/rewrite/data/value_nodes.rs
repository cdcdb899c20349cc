//! Says what a template of values stands for at one hit, as nodes that can be both written and checked.

use treesift_adapters::VertexId;
use treesift_adapters::values::{KEYLESS, TAG, Type};

use super::intent::{Body, Node, Style};
use super::{Editor, Place};
use crate::matcher::Binding;
use crate::pattern::MAX_DEPTH;
use crate::pattern::snippet::{Hole, Sketch, marks};

/// `a: 1` is an entry, and `{a: 1}` a value.
pub fn is_entries(sketch: &Sketch) -> bool {
    sketch.own == Some(Type::Object) && !sketch.written().starts_with('{')
}

pub fn entries(sketch: &Sketch) -> Vec<&Sketch> {
    sketch.children.iter().filter(|child| !child.is_minor).collect()
}

pub fn tag_of(sketch: &Sketch) -> Option<&str> {
    sketch.children.first().filter(|child| child.is_minor).map(|tag| tag.text.as_str())
}

fn style(sketch: &Sketch) -> Style {
    let line = sketch.source[..sketch.span.start].rsplit('\n').next().unwrap_or_default();
    match sketch.written().starts_with(['[', '{']) {
        true if sketch.written().contains('\n') => Style::BracketsOnLines,
        true => Style::Brackets,
        false if line.trim_start().starts_with('[') => Style::Header,
        false => Style::Block,
    }
}

impl Place<'_> {
    pub(super) fn tag(&self, vertex: VertexId) -> Option<&str> {
        let first = self.tree.children(vertex).next().filter(|&it| self.tree.is_minor(it));
        first.filter(|&it| &*self.tree.label(it).name == TAG).map(|it| self.tree.text(it))
    }

    /// The node for an old value, under its own key.
    fn copy(&self, vertex: VertexId) -> Result<Node, String> {
        let Ok(parts) = self.parts(vertex) else { return self.spelt_out(vertex, 0) };
        Ok(Node {
            typed_name: parts.keys.first().map_or("", |key| self.layout.text(key.clone())).to_owned(),
            // An alias has the tag of its anchor's value, and cannot have one of its own.
            tag: self.tag(vertex).filter(|_| !parts.is_alias).map(str::to_owned),
            ..Node::new(&self.tree.label(vertex).name, Body::Copy(vertex))
        })
    }

    /// The same for one that has no text of its own to copy: an alias has brought it, or it has a header.
    pub(super) fn spelt_out(&self, vertex: VertexId, depth: usize) -> Result<Node, String> {
        let (tree, own) = (self.tree, Type::of(self.tree, vertex).ok_or("a tag is no value")?);
        let body = if depth > MAX_DEPTH {
            return Err(format!("what it would copy is nested over {MAX_DEPTH} levels deep"));
        } else if own.is_container() {
            let children = tree.major_children(vertex).map(|child| self.spelt_out(child, depth + 1));
            Body::Container { own, children: children.collect::<Result<_, _>>()?, style: Style::Brackets }
        } else {
            let text = tree.text(vertex).to_owned();
            Body::Scalar { own, text, typed: String::new() }
        };
        Ok(Node { tag: self.tag(vertex).map(str::to_owned), ..Node::new(&tree.label(vertex).name, body) })
    }
}

impl Editor<'_> {
    /// Text of the template with the texts of its captures.
    pub(super) fn filled(&self, marked: &str) -> String {
        let text = |(written, hole): (String, Option<Hole>)| match hole.and_then(|it| it.name) {
            Some(name) => {
                let own = self.job.text(&name, self.place.tree);
                own.or(self.job.is_text(&written).then_some(written)).unwrap_or_default()
            }
            None => written,
        };
        marks::pieces(marked).map(text).collect()
    }

    /// The vertex that a value of the template stands for: by a hole, or by being as the snippet has it.
    fn source_of(&self, new: &Sketch) -> Option<VertexId> {
        match new.hole().and_then(|hole| hole.name).and_then(|name| self.job.binding(&name)) {
            Some(&Binding::Vertex(vertex)) => Some(vertex)
                .filter(|&it| !new.is_quoted || Type::of(self.place.tree, it) == Some(Type::String)),
            _ if entries(new).is_empty() => None,
            _ => self.same_in_hit(|stated| stated.has_same_value(new)),
        }
    }

    /// Whether the snippet states the tag of this vertex, so that it is no part of the capture.
    pub(super) fn states_tag(&self, vertex: VertexId) -> bool {
        let parts = self.stated.map(|(stated, _)| stated.all()).unwrap_or_default();
        parts.into_iter().any(|part| tag_of(part).is_some() && self.matched(part) == Some(vertex))
    }

    pub(super) fn value_node(&self, new: &Sketch) -> Result<Node, String> {
        let has_tags = self.place.notation()?.has_blocks;
        let mut node = match self.source_of(new) {
            Some(vertex) => {
                let mut copy = self.place.copy(vertex)?;
                copy.tag.take_if(|_| self.states_tag(vertex));
                copy
            }
            None => Node::unnamed(self.new_body(new)?),
        };
        node.name = self.filled(&new.name);
        node.typed_name = if marks::has_hole(&new.name) { String::new() } else { new.typed_name.clone() };
        node.tag = tag_of(new).filter(|_| has_tags).map(str::to_owned).or(node.tag);
        Ok(node)
    }

    fn new_body(&self, new: &Sketch) -> Result<Body, String> {
        let own = new.own.unwrap_or(Type::String);
        if own.is_container() {
            let children = self.entry_nodes(&entries(new), own == Type::Object)?;
            return Ok(Body::Container { own, children, style: style(new) });
        }
        let written = new.written();
        // A word is as its writer wants it. In `22:22` they may not know of YAML's numbers in base 60.
        let is_deliberate = written.starts_with(['"', '\'', '|', '>'])
            || written.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        let text = match own {
            Type::String => self.filled(&new.text),
            _ => (self.place.notation()?.scalar)(own, &new.text),
        };
        Ok(Body::Scalar { own, text, typed: if is_deliberate { written.to_owned() } else { String::new() } })
    }

    /// A run gives a node for each of its members. An entry whose capture is unset is left out.
    pub(super) fn entry_nodes(&self, entries: &[&Sketch], is_keyed: bool) -> Result<Vec<Node>, String> {
        let mut nodes = Vec::new();
        for entry in entries {
            let name = entry.run().or_else(|| entry.hole()).and_then(|hole| hole.name);
            let binding = name.as_ref().and_then(|name| self.job.binding(name));
            if entry.run().is_some() {
                let members =
                    binding.into_iter().flat_map(Binding::entries).flatten().flat_map(Binding::vertices);
                nodes.extend(members.map(|&member| self.place.copy(member)).collect::<Result<Vec<_>, _>>()?);
            } else if name.is_none() || binding.is_some() || self.job.is_text(&marks::as_written(&entry.text))
            {
                nodes.push(self.value_node(entry)?);
            }
        }
        nodes.iter_mut().filter(|_| !is_keyed).for_each(|node| node.name = KEYLESS.to_owned());
        Ok(nodes)
    }
}
