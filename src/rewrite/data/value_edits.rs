//! Changes one key, one value or one tag.

use std::ops::Range;

use treesift_adapters::format::{Options, Readers, Request, read_whole};
use treesift_adapters::values::{Like, Parts, Type};
use treesift_adapters::{VertexId, Window};

use super::intent::{Body, Change, Node};
use super::value_nodes::tag_of;
use super::value_text::{Room, properties};
use super::{Drafted, Editor, FROM_ALIAS, Place};
use crate::pattern::snippet::Sketch;
use crate::rewrite::removal;
use crate::rewrite::splice::Splice;

impl Place<'_> {
    /// The type and the text of a scalar that is written so, if it is one and no string.
    fn as_bare(&self, text: &str) -> Option<(Type, String)> {
        let (kind, notation) = (self.tree.vocabulary.kind, self.notation().ok()?);
        text.chars().all(|c| c.is_ascii_alphanumeric() || "+-._:~".contains(c)).then_some(())?;
        let document = format!("{{\"k\"{}{text} }}", notation.sign);
        let document = if notation.has_headers { format!("k{}{document}", notation.sign) } else { document };
        let (mut readers, options) = (Readers::default(), Options { strict: true, ..Options::default() });
        read_whole(readers.of(kind), Window::whole(&document), &Request::everything(kind, &options)).ok()?;
        let tree = readers.of(kind).batch(Window::whole(&document)).tree;
        let last = tree.vertices().last()?;
        let own = Type::of(&tree, last).filter(|&own| own != Type::String && !text.is_empty())?;
        Some((own, (notation.scalar)(own, tree.text(last))))
    }

    fn anchor(&self, parts: &Parts) -> Option<&str> {
        let written = self.layout.text(parts.lead - parts.properties..parts.lead);
        written.split_whitespace().find(|word| word.starts_with('&'))
    }

    /// Whether the vertex has just the value that the node has.
    pub(super) fn has_value(&self, vertex: VertexId, node: &Node) -> bool {
        let tree = self.tree;
        match &node.body {
            Body::Copy(own) => *own == vertex,
            Body::Scalar { own, text, .. } => {
                Type::of(tree, vertex) == Some(*own) && tree.text(vertex) == text
            }
            Body::Container { own, children, .. } => {
                let is_same = |(old, new): (VertexId, &Node)| {
                    *tree.label(old).name == *new.name && self.has_value(old, new)
                };
                Type::of(tree, vertex) == Some(*own)
                    && tree.major_children(vertex).count() == children.len()
                    && tree.major_children(vertex).zip(children).all(is_same)
            }
            _ => false,
        }
    }
}

/// Whether a value of this node may have the tag. `!!int` allows no word, and `!Ref` allows anything.
fn fits_tag(node: &Node, tag: &str) -> bool {
    let (Body::Scalar { own, .. } | Body::Container { own, .. }) = node.body else { return false };
    match (tag.strip_prefix("!!"), &node.body) {
        (Some("int"), Body::Scalar { text, .. }) => own == Type::Number && !text.contains('.'),
        (Some("int" | "float"), _) => own == Type::Number,
        (Some("bool"), _) => own == Type::Boolean,
        (Some("null"), _) => own == Type::Null,
        (Some("str"), _) => own == Type::String,
        (Some("seq" | "omap" | "pairs"), _) => own == Type::Array,
        (Some("map" | "set"), _) => own == Type::Object,
        (Some("timestamp"), Body::Scalar { text, .. }) => text.get(4..5) == Some("-"),
        _ => true,
    }
}

impl Editor<'_> {
    pub(super) fn set_value(&mut self, vertex: VertexId, text: &str) -> Drafted {
        let (place, tree, notation) = (self.place, self.place.tree, self.place.notation()?);
        let own = Type::of(tree, vertex).filter(|own| !own.is_container());
        let own = own.ok_or("--set is for scalars, and this is not one; use --at and -r")?;
        let parts = place.parts(vertex)?;
        if tree.text(vertex) == text && !parts.is_alias {
            return Ok(());
        }
        // To many readers `yes` is a boolean, and `"false"` would be true.
        let was_switch = place.tag(vertex).is_none() && (notation.is_switch)(place.room(vertex, &parts).old);
        let may_become = |new: Type| own != Type::String || (was_switch && new == Type::Boolean);
        let bare = (own != Type::String || was_switch).then(|| place.as_bare(text)).flatten();
        let typed = if was_switch && (notation.is_switch)(text) { text } else { "" }.to_owned();
        let (own, text) = bare.filter(|(new, _)| may_become(*new)).unwrap_or((Type::String, text.to_owned()));
        self.replace_value(vertex, Node::unnamed(Body::Scalar { own, text, typed }))
    }

    pub(super) fn replace_value(&mut self, vertex: VertexId, node: Node) -> Drafted {
        let known = self.units.len();
        self.write_over(vertex, node)?;
        // A new block of text has the comment of the old one's header.
        let is_block_text = |splice: &Splice| splice.first_text().starts_with('|');
        let splices = self.units[known..].iter().map(|unit| &unit.splice);
        splices.filter(|it| !is_block_text(it)).try_for_each(|splice| self.refuse_losses(splice))
    }

    /// The same, for an entry that the template names, and that so is not lost.
    pub(super) fn write_over(&mut self, vertex: VertexId, mut node: Node) -> Drafted {
        let (place, parts) = (self.place, self.place.parts(vertex)?);
        let Some(value) = parts.value.clone() else { return self.replace_table(vertex, node) };
        if parts.is_alias && node.copy_of(vertex).is_none() {
            return Err(FROM_ALIAS.to_owned());
        }
        self.hand_down_properties(vertex, &parts, &mut node);
        let (mut splice, room) = self.value_splice(vertex, &parts, value, &node);
        place.write_value(&mut splice, &node, &room)?;
        if !place.terms.is_lossy && !splice.first_text().starts_with('|') {
            splice.keeps_comments(&place.layout)?;
        }
        self.add(splice, vertex, Change::Value(node));
        Ok(())
    }

    /// An anchor goes where its value goes, so that its aliases stay as they are. A tag that is left free
    /// stays in its place, unless it has gone with its value.
    fn hand_down_properties(&self, vertex: VertexId, parts: &Parts, node: &mut Node) {
        let anchor = self.place.anchor(parts).map(str::to_owned);
        if let Some(copy) = node.copy_of(vertex) {
            copy.anchor = anchor;
            return;
        }
        let old = self.place.tag(vertex).filter(|tag| !self.states_tag(vertex) && fits_tag(node, tag));
        node.tag = node.tag.take().or(old.map(str::to_owned));
        node.anchor = anchor;
    }

    /// A splice for the vertex's value, with the anchor, the tag and the space or the line before the new one.
    fn value_splice(
        &self,
        vertex: VertexId,
        parts: &Parts,
        value: Range<usize>,
        node: &Node,
    ) -> (Splice, Room<'_>) {
        let (place, mut room) = (self.place, self.place.room(vertex, parts));
        let is_block = !room.in_brackets && place.wants_block(node);
        let (was_block, is_keyed) = (place.is_block(vertex), !parts.keys.is_empty());
        let has_same_properties = node.anchor.as_deref() == place.anchor(parts)
            && node.tag.as_deref() == place.tag(vertex).filter(|_| !parts.is_alias);
        let new_properties = properties(node.anchor.as_deref(), node.tag.as_deref());
        let starts_line = is_block && (is_keyed || !new_properties.is_empty());
        let is_list = matches!(node.body, Body::Container { own: Type::Array, .. });
        // A list may stand at the column of its key, and a mapping may not.
        if is_block
            && was_block
            && (is_list || place.column(value.start).len() > room.outer.len())
            && is_keyed
        {
            room.indentation = place.column(value.start);
        }
        let gap = if starts_line { format!("\n{}", room.indentation) } else { " ".to_owned() };
        let (start, lead) = match (starts_line, was_block && (is_keyed || parts.properties > 0)) {
            _ if !has_same_properties => {
                let start = parts.lead - parts.properties;
                let lead = format!(" {new_properties}").trim_end().to_owned() + &gap;
                let is_after_sign = place.layout.before(start).ends_with([':', '-']);
                (start, if is_after_sign { lead } else { lead.trim_start().to_owned() })
            }
            (true, _) if place.layout.starts_line(value.start) => {
                (place.layout.line(value.start).start, room.indentation.clone())
            }
            (true, _) | (false, true) => (parts.lead, gap),
            (false, false) if value.is_empty() && parts.lead > 0 => (parts.lead, gap),
            (false, false) => (value.start, String::new()),
        };
        let mut splice = Splice::new(start..value.end);
        splice.write(&lead);
        (splice, room)
    }

    /// Gives a mapping or a list the template's tag, if that is not the snippet's.
    pub(super) fn compare_tags(&mut self, stated: &Sketch, vertex: VertexId, new: &Sketch) -> Drafted {
        if tag_of(stated) == tag_of(new) || !self.place.notation()?.has_blocks {
            return Ok(());
        }
        let (place, parts) = (self.place, self.place.parts(vertex)?);
        let start = parts.lead - parts.properties;
        let mut splice = Splice::new(start..parts.lead);
        let new_properties = properties(place.anchor(&parts), tag_of(new));
        let value = parts.value.clone().unwrap_or_default();
        splice.write(format!(" {new_properties}").trim_end());
        // The first key of `- a: 1` would get the tag.
        if place.is_block(vertex) && !place.layout.text(parts.lead..value.start).contains('\n') {
            splice.span.end = value.start;
            splice.write(&format!("\n{}", place.column(value.start)));
        } else if value.start == parts.lead {
            splice.write(" ");
        }
        let node = Node { tag: tag_of(new).map(str::to_owned), ..Node::unnamed(Body::Copy(vertex)) };
        self.add(splice, vertex, Change::Value(node));
        Ok(())
    }

    /// `typed` is how the template spells the name.
    pub(super) fn rename_key(&mut self, vertex: VertexId, name: &str, typed: &str) -> Drafted {
        let (place, parts) = (self.place, self.place.parts(vertex)?);
        if parts.keys.is_empty() {
            return Err("it has no key".to_owned());
        }
        let (spell, room) = (place.notation()?.key, place.room(vertex, &parts));
        let spelt = |key: &Range<usize>| {
            spell(name, Like { old: place.layout.text(key.clone()), typed, ..room.like() })
        };
        let texts: Vec<String> = parts.keys.iter().map(spelt).collect();
        let changes: Vec<_> = parts.keys.iter().cloned().zip(texts.iter().map(String::as_str)).collect();
        if *place.tree.label(vertex).name != *name {
            self.add(removal::splice(&changes), vertex, Change::Rename(name.to_owned()));
        }
        Ok(())
    }
}
