//! Deletes statements and entries, and leaves a body that the language accepts.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::{covers, listed};

use super::{Change, Code};
use crate::matcher::Binding;
use crate::rewrite::Job;
use crate::rewrite::layout::SPACES;
use crate::rewrite::removal::{self, Removal, comma_after};
use crate::rewrite::settle::Unit;
use crate::rewrite::splice::{Splice, would_lose};

const DOC_MARKS: [&str; 5] = ["///", "/**", "-- |", "---", "#'"];

impl Code<'_> {
    pub(super) fn removals(
        &self,
        target: &Binding,
        job: &Job<'_>,
        number: usize,
    ) -> Result<Vec<Removal>, String> {
        let old = &self.old;
        let removal = |span: Range<usize>, vertex, parent| Removal {
            span,
            vertex,
            parent,
            job: number,
            has_commas: parent.is_some(),
        };
        let stretches = match target {
            Binding::Vertex(vertex) => {
                let reading = self.read(target, job)?;
                self.keeps_clauses(*vertex, &reading)?;
                Vec::from_iter(reading.ends)
            }
            Binding::Run { members, .. } => {
                members.iter().map(|&it| (old.outermost(it), old.outermost(it))).collect()
            }
            _ => return Ok(self.spans(target).into_iter().map(|span| removal(span, 0, None)).collect()),
        };
        let whole = |(first, last): (VertexId, VertexId)| {
            let (first, last) = (self.with_shell(first), self.with_shell(last));
            let span = self.with_terminator(self.start_with_docs(first)..old.extent(last).end, last);
            let span = self.with_continuation(span);
            self.refuse_losses(&Splice::new(span.clone())).map(|()| removal(span, first, old.parent(first)))
        };
        stretches.into_iter().map(whole).collect()
    }

    /// A modifier goes with what it modifies, but an `else` that the snippet does not state is other code.
    /// So is the `B` of `[A, B]`, if the hit is that list of attributes.
    fn keeps_clauses(&self, root: VertexId, reading: &super::reading::Reading<'_>) -> Result<(), String> {
        let (old, extras) = (&self.old, reading.extras());
        let is_clause = |&child: &VertexId| {
            let mut below = child..old.tree.end(child);
            old.role(root).free.iter().any(|part| part.fits(old.tree, child))
                && extras.iter().any(|&at| reading.comparison.hit[at].span.start == old.extent(child).start)
                && (covers(old.language.surface.decorators, old.kind(root))
                    || below.any(|it| old.role(it).is_block || old.role(it).is_statement))
        };
        let clause = old.tree.major_children(root).find(is_clause).filter(|_| !self.terms.is_lossy);
        clause.map_or(Ok(()), |clause| Err(would_lose("", old.tree.text(clause))))
    }

    fn with_shell(&self, vertex: VertexId) -> VertexId {
        let old = &self.old;
        let is_shell = |&parent: &VertexId| {
            // A statement may add only an attribute: `#[cfg(test)] log();`.
            let adds_attribute = old.role(parent).is_statement
                && !old.role(parent).is_block
                && old.core(old.tree.span(parent)) == old.core_of(vertex);
            adds_attribute
                || listed(old.language.rewriting.shells, old.kind(parent))
                    && old.neighbours(vertex)[1].is_none()
        };
        old.parent(vertex).filter(is_shell).unwrap_or(vertex)
    }

    /// A doc comment that stayed behind would describe whatever comes next.
    fn start_with_docs(&self, vertex: VertexId) -> usize {
        let (layout, mut start) = (&self.old.layout, self.old.extent(vertex).start);
        for comment in layout.comments_in(layout.code_before(start)..start).iter().rev() {
            let is_doc = DOC_MARKS.iter().any(|mark| layout.from(comment.start).starts_with(mark));
            let lines = layout.text(layout.trimmed(comment.clone()).end..start).matches('\n').count();
            if !(is_doc && lines < 2 && layout.starts_line(comment.start)) {
                break;
            }
            start = comment.start;
        }
        start
    }

    /// A `\` that led to the deleted line would lead to the one after it.
    fn with_continuation(&self, span: Range<usize>) -> Range<usize> {
        let layout = &self.old.layout;
        let before = layout.before(span.start).trim_end_matches(SPACES).strip_suffix("\\\n");
        let is_continued = |it: &&str| layout.ends_line(span.end) && layout.comment_at(it.len()).is_none();
        before.filter(is_continued).map_or(span.start, str::len)..span.end
    }

    /// With the `;` after it where that is a sibling, or else with the one before it on its line.
    fn with_terminator(&self, span: Range<usize>, last: VertexId) -> Range<usize> {
        let (old, layout) = (&self.old, &self.old.layout);
        let Some(parent) =
            old.parent(last).filter(|&it| old.role(it).is_block && !layout.before(span.end).ends_with(';'))
        else {
            return span;
        };
        let after = old.tree.siblings(old.tree.end(last)..old.tree.end(parent)).next();
        match after.filter(|&it| matches!(old.tree.text(it), ";" | "&")) {
            Some(sign) => span.start..old.tree.span(sign).end,
            None => span,
        }
    }

    pub(super) fn deletions(&self, removals: Vec<Removal>) -> Vec<Unit<Change>> {
        let unit = |chain: Vec<Removal>| {
            let (first, last) = (chain[0].vertex, self.last_vertex(&chain[chain.len() - 1]));
            let ends = chain[0].parent.map(|_| (first, last));
            let change = Change { ends, is_deletion: true, ..Change::default() };
            Unit::new(removal::jobs(&chain), removal::splice(&self.changes(&chain, last)), change)
        };
        removal::chains(removals, &self.old.layout).into_iter().map(unit).collect()
    }

    /// A removal may be of several statements.
    fn last_vertex(&self, removal: &Removal) -> VertexId {
        let next = |&vertex: &VertexId| {
            self.old.neighbours(vertex)[1].filter(|&it| self.old.extent(it).start < removal.span.end)
        };
        std::iter::successors(Some(removal.vertex), next).last().unwrap_or(removal.vertex)
    }

    fn changes(&self, chain: &[Removal], last: VertexId) -> Vec<(Range<usize>, &'static str)> {
        let (old, layout, first) = (&self.old, &self.old.layout, &chain[0]);
        let Some(parent) = first.parent else {
            return chain.iter().map(|it| (it.span.clone(), "")).collect();
        };
        let beside = [old.neighbours(first.vertex)[0], old.neighbours(last)[1]];
        let filler = self.filler(first.vertex, parent, beside);
        let cuts = removal::cuts(&chain[usize::from(filler.is_some())..], layout, 0);
        let mut changes: Vec<_> = cuts.into_iter().map(|cut| (cut, "")).collect();
        if let Some(filler) = filler {
            let has_sign = layout.before(first.span.end).ends_with(';')
                && old.role(parent).is_block
                && chain.len() == 1
                && filler != ";";
            changes.insert(0, (first.span.start..first.span.end - usize::from(has_sign), filler));
        } else if let (Some(before), [(cut, _), ..]) = (beside[0], &mut changes[..]) {
            // In Python's `a; b` the `;` goes with `b`.
            let end = old.extent(before).end;
            let is_sign = old.role(parent).is_block && layout.text(end..cut.start).trim_matches(' ') == ";";
            cut.start =
                if is_sign && layout.ends_line(cut.end) && !layout.before(cut.end).ends_with(['\n', ';']) {
                    end
                } else {
                    cut.start
                };
        }
        changes.extend(self.lone_comma(chain, parent).map(|at| (at..at, ",")));
        changes.sort_by_key(|(span, _)| (span.start, span.end));
        changes
    }

    /// What must stand in for the last statement of a body: `pass`, or the `{}` of `if (a) {}`.
    fn filler(
        &self,
        first: VertexId,
        parent: VertexId,
        beside: [Option<VertexId>; 2],
    ) -> Option<&'static str> {
        let (old, rules) = (&self.old, &self.old.language.rewriting);
        let is_bound = |it: &VertexId| old.tree.is_minor(*it) || old.kind(*it).ends_with("_clause");
        let is_alone = beside.iter().flatten().all(is_bound) && old.parent(parent).is_some();
        match (old.role(parent).is_block, old.role(first).is_statement) {
            _ if self.leaves_label_bare(parent, beside) => Some(";"),
            (true, _) => rules.empty_body.filter(|_| is_alone),
            (false, true) if rules.empty_body.is_some() => rules.empty_body,
            (false, true) => {
                let is_body =
                    old.follows_head(first) || old.layout.text(old.extent(first)).ends_with([';', '}']);
                rules.braces.filter(|_| is_body && old.is_lone_statement(first)).map(|_| "{}")
            }
            (false, false) => None,
        }
    }

    /// Whether a label would come to stand before a `}` or a declaration.
    fn leaves_label_bare(&self, parent: VertexId, [before, after]: [Option<VertexId>; 2]) -> bool {
        let (old, label) = (&self.old, self.old.site(parent));
        label.is(old.language.rewriting.labels)
            && before.is_some_and(|it| old.tree.text(it) == ":")
            && after
                .map_or(label.after().starts_with('}'), |it| old.site(it).is("*declaration type_definition"))
    }

    /// Where the one entry that is left of a tuple ends, if it would have no comma.
    fn lone_comma(&self, chain: &[Removal], parent: VertexId) -> Option<usize> {
        let old = &self.old;
        let entries = Some(old.entries(parent))
            .filter(|it| it.len() == chain.len() + 1 && old.role(parent).keeps_lone_comma)?;
        let survivor = entries.iter().find(|&&entry| chain.iter().all(|it| it.vertex != entry))?;
        let last = Removal { span: old.extent(*entries.last()?), ..chain[0].clone() };
        comma_after(&last, &old.layout).is_none().then(|| old.extent(*survivor).end)
    }
}
