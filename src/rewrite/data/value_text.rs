//! Writes values in the notation of the file, whichever the template itself is in.

use treesift_adapters::VertexId;
use treesift_adapters::format::Streaming;
use treesift_adapters::values::{Like, Parts, Type};

use super::actions::{NEAR_ACTION, embeds_whole_value};
use super::intent::{Body, Node, Style};
use super::{Drafted, Place};
use crate::rewrite::splice::{Old, Shift, Splice};

/// The place for a value, or for entries.
#[derive(Clone)]
pub struct Room<'a> {
    /// The string that stands there now, and a key nearby, as they are written.
    pub old: &'a str,
    pub key: &'a str,
    pub in_brackets: bool,
    pub has_blocks: bool,
    pub has_actions: bool,
    /// There is no space after a colon or a comma.
    pub is_tight: bool,
    /// What follows would not be taken for more of a block of text.
    pub may_span_lines: bool,
    /// That of the value's key or dash, and that of its entries if they have lines of their own.
    pub outer: String,
    pub indentation: String,
    pub unit: &'a str,
}

impl Room<'_> {
    pub fn like(&self) -> Like<'_> {
        let Self { old, in_brackets, may_span_lines, has_actions, .. } = *self;
        Like { old, typed: "", in_brackets, indentation: &self.indentation, may_span_lines, has_actions }
    }

    /// The room for the value of one of the entries.
    fn deeper(&self, step: &str) -> Self {
        let indentation = format!("{}{step}", self.indentation);
        Self { old: "", outer: self.indentation.clone(), indentation, ..self.clone() }
    }
}

impl<'a> Place<'a> {
    /// The indentation of what starts at `at`, in which the dashes of `- - a` count as spaces.
    pub(super) fn column(&self, at: usize) -> String {
        let before = self.layout.text(self.layout.line(at).start..at);
        match before.len() < 1000 && before.chars().all(|c| " -?".contains(c)) {
            true => " ".repeat(before.len()),
            false => self.layout.indentation(at).to_owned(),
        }
    }

    pub(super) fn room(&self, vertex: VertexId, parts: &Parts) -> Room<'_> {
        let start = parts.statements.first().map_or(parts.lead, |it| it.start);
        let in_brackets = self.brackets_around(vertex).is_some();
        let value = parts.value.clone().unwrap_or(start..start);
        let has_blocks = self.notation().is_ok_and(|it| it.has_blocks);
        let unit = self.unit.get_or_init(|| self.layout.unit(start).unwrap_or("  ").to_owned()).as_str();
        let step = match self.parent(vertex) {
            None if has_blocks => "",
            Some(_) if has_blocks && parts.keys.is_empty() && !in_brackets => "  ",
            _ => unit,
        };
        let is_string = Type::of(self.tree, vertex) == Some(Type::String);
        let after_comma =
            self.layout.before(start).ends_with(',') || self.layout.from(value.end).starts_with(",\"");
        let outer = self.column(start);
        Room {
            old: if is_string { self.layout.text(value.clone()) } else { "" },
            key: parts.keys.first().map_or("", |key| self.layout.text(key.clone())),
            in_brackets,
            has_blocks,
            has_actions: !self.actions.is_empty(),
            is_tight: !has_blocks
                && if parts.keys.is_empty() { after_comma } else { parts.lead == value.start },
            may_span_lines: has_blocks && self.ends_block_text(value.end, outer.len()),
            indentation: format!("{outer}{step}"),
            outer,
            unit,
        }
    }

    /// Whether a block of text could end at `at`, if its key stands at `column`: a line end follows, and
    /// then no deeper comment.
    pub(super) fn ends_block_text(&self, at: usize, column: usize) -> bool {
        let Some(rest) = self.layout.from(at).strip_prefix('\n') else { return false };
        let next = rest.trim_start_matches('\n');
        next.len() - next.trim_start_matches(' ').len() <= column
    }

    /// Whether the vertex is a mapping or a list with no brackets.
    pub(super) fn is_block(&self, vertex: VertexId) -> bool {
        let value = self.parts(vertex).ok().filter(|parts| !parts.is_alias).and_then(|it| it.value.clone());
        Type::of(self.tree, vertex).is_some_and(Type::is_container)
            && value.is_some_and(|value| !self.layout.text(value).starts_with(['[', '{']))
    }

    /// Whether a copy in the node could not stand in brackets as it is written.
    fn has_block_copy(&self, node: &Node) -> bool {
        let Body::Copy(vertex) = node.body else {
            return node.children().iter().any(|it| self.has_block_copy(it));
        };
        let value = self.parts(vertex).ok().and_then(|parts| parts.value.clone()).unwrap_or_default();
        self.is_block(vertex)
            || self.layout.text(value.clone()).contains('\n')
            || !self.actions.within(value).is_empty()
    }

    /// Whether the node is to be a mapping or a list with no brackets.
    pub(super) fn wants_block(&self, node: &Node) -> bool {
        self.notation().is_ok_and(|it| it.has_blocks)
            && match &node.body {
                Body::Copy(vertex) => self.is_block(*vertex),
                Body::Container { children, style, .. } => {
                    !children.is_empty()
                        && (matches!(style, Style::Block | Style::Header) || self.has_block_copy(node))
                }
                _ => false,
            }
    }

    /// Writes the node without its anchor and its tag.
    pub(super) fn write_value(&self, out: &mut Splice, node: &Node, room: &Room<'_>) -> Drafted {
        match &node.body {
            Body::Copy(vertex) => return self.copy_value(out, *vertex, room),
            Body::Container { own, style, .. } => {
                return self.write_container(out, node, (*own, *style), room);
            }
            Body::Scalar { own: Type::String, text, typed } => {
                let spelt = (self.notation()?.string)(text, Like { typed, ..room.like() });
                if room.has_actions && embeds_whole_value(&spelt) {
                    return Err(NEAR_ACTION.to_owned());
                }
                out.write(&spelt)
            }
            Body::Scalar { own: Type::Null, .. } if self.notation()?.has_headers => {
                return Err(format!("{} has no null", self.tree.vocabulary.kind.name()));
            }
            Body::Scalar { text, .. } => out.write(text),
            _ => return Err("markup is no value".to_owned()),
        }
        Ok(())
    }

    fn copy_value(&self, out: &mut Splice, vertex: VertexId, room: &Room<'_>) -> Drafted {
        let (tree, notation, parts) = (self.tree, self.notation()?, self.parts(vertex)?);
        let Some(value) = parts.value.clone().filter(|value| !value.is_empty()) else {
            return self.write_value(out, &self.spelt_out(vertex, 0)?, room);
        };
        let written = self.layout.text(value.clone());
        let is_bare = Type::of(tree, vertex) == Some(Type::String) && !written.starts_with(['"', '\'', '*']);
        if room.in_brackets && self.is_block(vertex) {
            return Err("a block cannot be moved into brackets".to_owned());
        } else if room.in_brackets && is_bare {
            let spelt = (notation.string)(tree.text(vertex), Like { old: "", typed: written, ..room.like() });
            if spelt != written && !self.actions.within(value.clone()).is_empty() {
                return Err(NEAR_ACTION.to_owned());
            } else if spelt != written {
                out.write(&spelt);
                return Ok(());
            }
        }
        let shift = match () {
            // TOML's strings have line ends in them, and nothing in it needs its lines to move.
            () if notation.has_headers => Shift::default(),
            () if self.is_block(vertex) => Shift::new(&self.column(value.start), &room.indentation),
            () => Shift::new(&self.room(vertex, &parts).outer, &room.outer),
        };
        out.copy(Old::moved(value, shift));
        Ok(())
    }

    fn write_container(
        &self,
        out: &mut Splice,
        node: &Node,
        (own, style): (Type, Style),
        room: &Room<'_>,
    ) -> Drafted {
        let (notation, entries, is_keyed) = (self.notation()?, node.children(), own == Type::Object);
        if !room.in_brackets && self.wants_block(node) {
            return self.write_entries(out, entries, room, &format!("\n{}", room.indentation), is_keyed);
        }
        let has_lines = notation.is_all_brackets()
            && self.tree.vocabulary.kind.format().streaming != Streaming::ByLines
            && (style == Style::BracketsOnLines || (style == Style::Block && entries.len() > 1))
            && !entries.is_empty();
        let padding = if is_keyed && !entries.is_empty() { notation.padding } else { "" };
        let [first, separator, last] = match has_lines {
            true => {
                let indentation = &room.indentation;
                [format!("\n{indentation}"), format!(",\n{indentation}"), format!("\n{}", room.outer)]
            }
            false => [padding, if room.is_tight { "," } else { ", " }, padding].map(String::from),
        };
        out.write(&format!("{}{first}", if is_keyed { '{' } else { '[' }));
        let indentation = if has_lines { &room.indentation } else { &room.outer };
        let inner = Room { in_brackets: true, indentation: indentation.clone(), ..room.clone() };
        self.write_entries(out, entries, &inner, &separator, is_keyed)?;
        out.write(&format!("{last}{}", if is_keyed { '}' } else { ']' }));
        Ok(())
    }

    /// `room` has the indentation of the entries themselves.
    pub(super) fn write_entries(
        &self,
        out: &mut Splice,
        entries: &[Node],
        room: &Room<'_>,
        separator: &str,
        is_keyed: bool,
    ) -> Drafted {
        for (number, entry) in entries.iter().enumerate() {
            out.write(if number > 0 { separator } else { "" });
            let mut inner = self.write_lead(out, entry, is_keyed, room)?;
            inner.may_span_lines |= number + 1 < entries.len();
            self.write_value(out, entry, &inner)?;
        }
        Ok(())
    }

    /// Writes a key with its sign or a dash, then any anchor and tag, and returns the room for the value.
    fn write_lead<'r>(
        &self,
        out: &mut Splice,
        entry: &Node,
        is_keyed: bool,
        room: &Room<'r>,
    ) -> Result<Room<'r>, String> {
        let notation = self.notation()?;
        let inner = room.deeper(if is_keyed || room.in_brackets { room.unit } else { "  " });
        let lead = if is_keyed {
            let old = if notation.is_all_brackets() { room.key } else { "" };
            let key = (notation.key)(&entry.name, Like { old, typed: &entry.typed_name, ..room.like() });
            key + if room.is_tight { notation.sign.trim() } else { notation.sign }
        } else {
            if room.in_brackets { "" } else { "- " }.to_owned()
        };
        let properties = properties(entry.anchor.as_deref(), entry.tag.as_deref());
        let lead = lead + &properties;
        match self.wants_block(entry) && !room.in_brackets && (is_keyed || !properties.is_empty()) {
            true => out.write(&format!("{}\n{}", lead.trim_end(), inner.indentation)),
            false => out.write(&lead),
        }
        Ok(inner)
    }
}

/// Each with a space after it.
pub fn properties(anchor: Option<&str>, tag: Option<&str>) -> String {
    anchor.into_iter().chain(tag).flat_map(|property| [property, " "]).collect()
}
