//! Deletes entries, items, elements and attributes.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::values::Type;

use super::intent::{Change, Effect};
use super::{Drafted, Editor, Place};
use crate::rewrite::OpenDeletion;
use crate::rewrite::removal::{self, Removal, comma_before};
use crate::rewrite::settle::Unit;
use crate::rewrite::splice::Splice;

impl Editor<'_> {
    pub(super) fn remove(&mut self, vertex: VertexId) -> Drafted {
        let (place, tree) = (self.place, self.place.tree);
        let (spans, list) = match tree.vocabulary.kind.format().notation {
            Some(_) if !tree.is_minor(vertex) => {
                (place.parts(vertex)?.statements.clone(), place.brackets_around(vertex))
            }
            _ if tree.model().is_markup() => (vec![place.written_span(vertex)?], None),
            _ => (vec![tree.span(vertex)], None),
        };
        let has_commas =
            list.is_some() || (tree.vocabulary.kind.format().notation.is_none() && place.is_listed(vertex));
        for span in spans {
            self.refuse_losses(&Splice::new(span.clone()))?;
            let removal =
                Removal { span, vertex, parent: list.or(place.parent(vertex)), job: self.number, has_commas };
            let is_at_edge = place.layout.code_after(removal.span.end) == tree.source.end();
            if has_commas && is_at_edge && comma_before(&removal, &place.layout).is_none() {
                return Err(
                    "what follows it is too far off to be seen in a stream; use --no-shortcuts".to_owned()
                );
            }
            self.removals.push(removal);
        }
        Ok(())
    }
}

impl Place<'_> {
    fn is_listed(&self, vertex: VertexId) -> bool {
        self.tree.model() == treesift_adapters::format::Model::Labelled && self.parent(vertex).is_some()
    }

    /// The statements of a TOML table may stand apart, and go all or not at all.
    pub(super) fn deletions(&self, removals: Vec<Removal>) -> Vec<Unit<Vec<Effect>>> {
        let (mut groups, mut reach) = (Vec::<Vec<Vec<Removal>>>::new(), 0);
        for chain in removal::chains(removals, &self.layout) {
            let is_within = chain[0].span.start < reach;
            reach = chain.iter().map(|it| self.tree.span(it.vertex).end).fold(reach, usize::max);
            match groups.last_mut().filter(|_| is_within) {
                Some(group) => group.push(chain),
                None => groups.push(vec![chain]),
            }
        }
        let unit = |group: Vec<Vec<Removal>>| {
            let changes: Vec<_> = group.iter().flat_map(|chain| self.changes(chain)).collect();
            let all = group.concat();
            let effects = all.iter().map(|it| Effect { vertex: it.vertex, change: Change::Remove }).collect();
            Unit::new(removal::jobs(&all), removal::splice(&changes), effects)
        };
        groups.into_iter().map(unit).collect()
    }

    fn changes(&self, chain: &[Removal]) -> Vec<(Range<usize>, &'static str)> {
        let (layout, first, last) = (&self.layout, &chain[0], &chain[chain.len() - 1]);
        let cuts = |chain: &[Removal]| {
            removal::cuts(chain, layout, self.terms.deleted_until).into_iter().map(|cut| (cut, ""))
        };
        if let Some(filler) = self.emptied(first, last) {
            return [filler].into_iter().chain(cuts(&chain[1..])).collect();
        }
        // The next entry of `- a: 1⏎  b: 2` moves up to the dash.
        let follows_dash =
            layout.has_text_blocks && !first.has_commas && !layout.starts_line(first.span.start);
        let next = layout.code_after(last.span.end);
        if follows_dash && layout.comments_in(first.span.start..next).is_empty() {
            return vec![(first.span.start..next, "")];
        }
        let mut changes: Vec<_> = cuts(chain).collect();
        // In a file with no last line end, the one before the deleted lines may belong to a block of text.
        if let Some((cut, _)) =
            changes.first_mut().filter(|(cut, _)| layout.from(cut.start).starts_with('\n'))
            && self.follows_block_text(first.vertex)
        {
            cut.start += 1;
        }
        changes
    }

    /// `None` unless the unit deletes entries, and with them the comma after the last.
    pub(super) fn open_deletion(&self, unit: &Unit<Vec<Effect>>) -> Option<OpenDeletion> {
        let (layout, start) = (&self.layout, unit.splice.span.start);
        let first = unit.detail.first().filter(|it| matches!(it.change, Change::Remove))?.vertex;
        let end = layout.code_before(self.tree.span(first).start);
        self.brackets_around(first).filter(|_| end <= start)?;
        let gap = end - usize::from(layout.before(end).ends_with(','))..start;
        let between = layout.text(end..start);
        let is_blank = between.trim().is_empty();
        let comma =
            if is_blank && !between.contains('\n') && gap.start < end { gap.clone() } else { gap.start..end };
        let has_comments = !layout.comments_in(end..layout.code_after(unit.splice.span.end)).is_empty();
        Some(OpenDeletion { has_comments, start, gap: if is_blank { gap } else { comma.clone() }, comma })
    }

    /// A block with no entries would be null, so it becomes `{}` or `[]`.
    fn emptied(&self, first: &Removal, last: &Removal) -> Option<(Range<usize>, &'static str)> {
        self.tree.vocabulary.kind.format().notation.filter(|it| it.has_blocks && !first.has_commas)?;
        let parts = self.parts(first.parent?).ok()?;
        parts.value.clone().filter(|value| first.span.start <= value.start && value.end <= last.span.end)?;
        let is_object = Type::of(self.tree, first.parent?) == Some(Type::Object);
        let is_apart =
            parts.lead < first.span.start && self.layout.comments_in(parts.lead..first.span.start).is_empty();
        Some(match is_apart {
            true => (parts.lead..first.span.end, if is_object { " {}" } else { " []" }),
            false => (first.span.clone(), if is_object { "{}" } else { "[]" }),
        })
    }
}
