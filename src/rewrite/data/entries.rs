//! Puts new entries and items into a mapping or a list, laid out as those beside them are.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::values::{Parts, Type};

use super::actions::NEAR_ACTION;
use super::intent::{Change, Node};
use super::value_text::Room;
use super::{Drafted, Editor, FROM_ALIAS};
use crate::rewrite::splice::{Old, Splice};

/// What the template has around the entries that it adds.
#[derive(Clone, Copy)]
pub struct Neighbours {
    /// The hit's entries. A run has none.
    pub before: Option<VertexId>,
    pub after: Option<VertexId>,
    pub is_first: bool,
    pub is_last: bool,
}

impl Neighbours {
    pub const NONE: Self = Self { before: None, after: None, is_first: true, is_last: true };
}

/// The old entry that new ones are put beside.
#[derive(Clone, Copy)]
enum Anchor {
    Before(VertexId),
    After(VertexId),
}

impl Anchor {
    fn vertex(self) -> VertexId {
        let (Self::Before(vertex) | Self::After(vertex)) = self;
        vertex
    }
}

impl<'a> Editor<'a> {
    pub(super) fn replace_entry(&mut self, vertex: VertexId, nodes: Vec<Node>) -> Drafted {
        let parts = self.place.parts(vertex)?;
        let (Some(statement), Some(value)) = (parts.statements.first(), &parts.value) else {
            return self.replace_table_by_entries(vertex, nodes);
        };
        let mut splice = Splice::new(parts.keys.first().unwrap_or(statement).start..value.end);
        let (room, separator) = self.room_beside(vertex, &parts);
        self.place.write_entries(&mut splice, &nodes, &room, &separator, !parts.keys.is_empty())?;
        self.replace(vertex, splice, nodes)
    }

    /// The room for a sibling of the vertex, and what goes between the two.
    fn room_beside(&self, vertex: VertexId, parts: &Parts) -> (Room<'a>, String) {
        let (place, layout) = (self.place, &self.place.layout);
        let start = parts.statements.first().map_or(parts.lead, |it| it.start);
        let room = Room { old: "", indentation: place.column(start), ..place.room(vertex, parts) };
        // TOML's `a.b = 1` has `a.c` beside it.
        let prefix =
            parts.keys.first().filter(|_| !room.has_blocks).map_or("", |key| layout.text(start..key.start));
        let separator = match (room.in_brackets, layout.starts_line(start)) {
            (true, false) if room.is_tight => ",".to_owned(),
            (true, false) => ", ".to_owned(),
            (true, true) => format!(",\n{}", room.indentation),
            (false, _) => format!("\n{}", room.indentation),
        };
        (room, separator + prefix)
    }

    pub(super) fn insert(&mut self, list: VertexId, nodes: Vec<Node>, neighbours: Neighbours) -> Drafted {
        if nodes.is_empty() {
            return Ok(());
        }
        let is_keyed = Type::of(self.place.tree, list) == Some(Type::Object);
        let anchor = self.anchor(list, neighbours, is_keyed)?;
        let last = || self.place.tree.major_children(list).last().filter(|_| !is_keyed && neighbours.is_last);
        if let Some(doomed) = anchor.map(Anchor::vertex).or_else(last).filter(|&it| self.spare(it)) {
            return self.replace_entry(doomed, nodes);
        }
        if self.place.takes_headers(list) && (anchor.is_none() || nodes.iter().any(Node::has_header)) {
            return self.insert_in_table(list, nodes, neighbours);
        }
        match anchor {
            Some(anchor) => {
                let splice = self.insertion(anchor, &nodes, is_keyed)?;
                match anchor {
                    Anchor::Before(vertex) => self.add(splice, vertex, Change::Before(nodes)),
                    Anchor::After(vertex) => self.add(splice, vertex, Change::After(nodes)),
                }
            }
            None => self.add(self.first_entries(list, &nodes, is_keyed)?, list, Change::Append(nodes)),
        }
        Ok(())
    }

    /// `None` if no entry is written within the list.
    fn anchor(
        &self,
        list: VertexId,
        neighbours: Neighbours,
        is_keyed: bool,
    ) -> Result<Option<Anchor>, String> {
        let place = self.place;
        let is_written = |&child: &VertexId| place.own_statement(child).is_some();
        let written = || place.tree.major_children(list).filter(is_written);
        // Among keys order has no meaning, so new ones go beside those that the snippet states.
        let wanted = match (neighbours.before.filter(is_written), neighbours.after.filter(is_written)) {
            (Some(before), _) if is_keyed || !neighbours.is_last => Some(Anchor::After(before)),
            (None, Some(after)) => Some(Anchor::Before(after)),
            _ if neighbours.is_first && !neighbours.is_last => written().next().map(Anchor::Before),
            _ => written().last().map(Anchor::After),
        };
        if wanted.is_none_or(|anchor| self.is_clear(anchor, is_keyed)) {
            return Ok(wanted);
        }
        let others: Vec<VertexId> = written().filter(|_| is_keyed).collect();
        let mut anchors = others.into_iter().rev().flat_map(|it| [Anchor::After(it), Anchor::Before(it)]);
        match anchors.find(|&anchor| self.is_clear(anchor, is_keyed)) {
            None if place.actions.is_empty() => Ok(wanted),
            None => Err(NEAR_ACTION.to_owned()),
            other => Ok(other),
        }
    }

    /// Whether an entry there leaves its neighbour as it is, and is under the same conditions as the hit.
    fn is_clear(&self, anchor: Anchor, is_keyed: bool) -> bool {
        let (place, vertex) = (self.place, anchor.vertex());
        let takes_in_more = || {
            place.goes_on(vertex)
                || (!is_keyed && place.has_written_siblings(vertex))
                || place.ends_in_open_text(vertex)
        };
        self.refuse_other_branch(vertex).is_ok() && (matches!(anchor, Anchor::Before(_)) || !takes_in_more())
    }

    pub(super) fn refuse_other_branch(&self, vertex: VertexId) -> Drafted {
        let place = self.place;
        let is_same =
            place.actions.is_empty() || place.branch_of(vertex) == place.branch_of(self.job.hit.vertex);
        if is_same { Ok(()) } else { Err(NEAR_ACTION.to_owned()) }
    }

    fn insertion(&self, anchor: Anchor, nodes: &[Node], is_keyed: bool) -> Result<Splice, String> {
        let (place, vertex) = (self.place, anchor.vertex());
        let parts = place.own_statement(vertex).ok_or(FROM_ALIAS)?;
        let span = parts.statements[0].clone();
        let (mut room, separator) = self.room_beside(vertex, &parts);
        if let Anchor::After(_) = anchor {
            let end = place.end_with_kept_lines(vertex, span.end);
            let (mut splice, closer) = self.opening_after(end, &room, &separator);
            room.may_span_lines = place.ends_block_text(splice.span.end, room.indentation.len());
            place.write_entries(&mut splice, nodes, &room, &separator, is_keyed)?;
            splice.write(closer);
            return Ok(splice);
        }
        let start = parts.keys.first().filter(|_| !room.has_blocks).map_or(span.start, |key| key.start);
        let mut splice = Splice::new(start..start);
        room.may_span_lines = true;
        place.write_entries(&mut splice, nodes, &room, &separator, is_keyed)?;
        splice.write(&separator);
        Ok(splice)
    }

    /// A splice that leads from the entry which ends at `end` to a new one, and what must close that.
    /// A comment at the end of the entry's line stays there.
    fn opening_after(&self, end: usize, room: &Room<'_>, separator: &str) -> (Splice, &'static str) {
        let layout = &self.place.layout;
        let (line_end, next) = (layout.line_end_past_comments(end), layout.code_after(end));
        let has_comma = room.in_brackets && layout.from(next).starts_with(',') && next < line_end;
        let is_own_line =
            separator.contains('\n') && layout.code_after(if has_comma { next + 1 } else { end }) >= line_end;
        let lacks_comma = room.in_brackets && !has_comma;
        let span: Range<usize> = match is_own_line {
            true if lacks_comma => end..line_end,
            true => line_end..line_end,
            false => end..end,
        };
        let mut splice = Splice::new(span.clone());
        splice.write(if is_own_line && lacks_comma { "," } else { "" });
        splice.copy(Old::in_place(span));
        splice.write(if is_own_line { separator.trim_start_matches(',') } else { separator });
        (splice, if is_own_line && has_comma { "," } else { "" })
    }

    /// Into `{}` or `[]`, or beside a merge key.
    fn first_entries(&self, list: VertexId, nodes: &[Node], is_keyed: bool) -> Result<Splice, String> {
        let (place, parts) = (self.place, self.place.parts(list)?);
        let value = parts.value.clone().filter(|_| !parts.is_alias).ok_or(FROM_ALIAS)?;
        let mut room = Room { old: "", in_brackets: !place.is_block(list), ..place.room(list, &parts) };
        if !room.in_brackets {
            room.indentation = place.column(value.start);
            let separator = format!("\n{}", room.indentation);
            let (mut splice, _) = self.opening_after(value.end, &room, &separator);
            room.may_span_lines = place.ends_block_text(splice.span.end, room.indentation.len());
            place.write_entries(&mut splice, nodes, &room, &separator, is_keyed)?;
            return Ok(splice);
        }
        let padding = if is_keyed { place.notation()?.padding } else { "" };
        let is_empty = place.layout.code_after(value.start + 1) + 1 == value.end;
        let mut splice = Splice::new(value.start + 1..value.start + 1);
        room.indentation.clone_from(&room.outer);
        splice.write(padding);
        place.write_entries(&mut splice, nodes, &room, ", ", is_keyed)?;
        splice.write(if is_empty { padding } else { ", " });
        Ok(splice)
    }
}
