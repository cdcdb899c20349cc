//! What a capture of code brings to its hole.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::Site;

use super::Code;
use super::strings::Content;
use crate::matcher::Binding;
use crate::rewrite::Job;
use crate::rewrite::splice::Held;

/// What a hole stands for.
#[derive(Default)]
pub struct Filling {
    /// One for each stretch of a run. With none, it is empty or a `label`.
    pub spans: Vec<Range<usize>>,
    pub label: String,
    pub held: Option<Held>,
    pub are_statements: bool,
    /// No `;` is needed after it.
    pub is_terminated: bool,
    /// It is Python's statements, and cannot follow a colon on its line.
    pub needs_own_line: bool,
    /// It is what a string holds.
    pub content: Option<Content>,
    /// It is JSX's `{a}`, and this is the `a`.
    pub contained: Option<VertexId>,
}

impl Code<'_> {
    /// The stretches of the source that a capture has.
    pub(super) fn spans(&self, binding: &Binding) -> Vec<Range<usize>> {
        let old = &self.old;
        let span = |run: &[VertexId]| self.past_silent_keyword(run[0])..old.extent(run[run.len() - 1]).end;
        let mut spans = match binding {
            Binding::Label(_) => Vec::new(),
            Binding::Vertex(vertex) if old.role(*vertex).is_text => vec![old.tree.span(*vertex)],
            Binding::Vertex(vertex) => vec![span(&[*vertex])],
            Binding::Group(..) | Binding::Piece { .. } => vec![binding.span(old.tree)],
            Binding::List(_) => {
                binding.entries().into_iter().flatten().flat_map(|it| self.spans(it)).collect()
            }
            Binding::Run { members, .. } => {
                let are_neighbours = |one: &VertexId, next: &VertexId| {
                    old.tree.siblings(old.tree.end(*one)..*next).all(|between| old.tree.is_minor(between))
                };
                members.chunk_by(are_neighbours).map(span).collect()
            }
        };
        spans.retain(|span| !span.is_empty());
        spans
    }

    /// Where a vertex starts. The `then` of Ruby's `if a then b end` is no part of the statements after it.
    fn past_silent_keyword(&self, vertex: VertexId) -> usize {
        let (old, site) = (&self.old, self.old.site(vertex));
        let (holder, first) =
            if site.is_token() { (site.parent(), Some(site)) } else { (Some(site), site.children().next()) };
        let is_silent = |keyword: &Site<'_>| {
            keyword.is_token()
                && holder.is_some_and(|it| {
                    it.role().is_block && it.kind() == keyword.kind() && !it.role().silent.is_empty()
                })
        };
        first.filter(is_silent).map_or(old.extent(vertex).start, |it| old.layout.code_after(it.span().end))
    }

    fn held(&self, binding: &Binding) -> Option<Held> {
        let (old, members) = (&self.old, binding.vertices());
        let are_listed = |pair: &[VertexId]| {
            old.layout.from(old.layout.code_after(old.extent(pair[0]).end)).starts_with(',')
        };
        match (binding, members) {
            (Binding::Label(_) | Binding::List(_), _) => None,
            _ if members.iter().any(|&it| {
                old.role(it).is_prose && old.role(it).is_text && old.language.rewriting.markup.is_some()
            }) =>
            {
                Some(Held::Prose)
            }
            (Binding::Vertex(_) | Binding::Run { .. }, &[only]) if old.role(only).is_body => Some(Held::Run),
            (Binding::Vertex(_) | Binding::Run { .. }, &[only]) if old.role(only).is_code => {
                Some(Held::Vertex(only))
            }
            (Binding::Run { parent, .. }, [_, _, ..])
                if members.windows(2).all(are_listed)
                    && !old.site(*parent).is(old.language.rewriting.comma_operators) =>
            {
                Some(Held::Entries)
            }
            (Binding::Run { .. }, [_, _, ..]) => Some(Held::Run),
            _ => None,
        }
    }

    pub(super) fn filling(&self, name: &str, job: &Job<'_>) -> Filling {
        let (old, Some(binding)) = (&self.old, job.binding(name)) else { return Filling::default() };
        let (mut spans, members) = (self.spans(binding), binding.vertices());
        let held = self.held(binding);
        let is_run = matches!(binding, Binding::Run { .. });
        let are_statements = held.is_some()
            && members.iter().all(|&it| {
                old.role(it).is_body || (old.is_in_block(it) && (is_run || old.role(it).is_statement))
            });
        let text = spans.last().map_or("", |span| old.layout.text(span.clone()));
        let is_compound = |&it: &VertexId| old.tree.children(it).any(|child| old.role(child).is_block);
        let is_terminated = are_statements
            && (text.ends_with(';')
                || (text.ends_with('}') && members.last().is_some_and(|&it| old.role(it).is_statement)));
        let needs_own_line = are_statements && (text.contains('\n') || members.iter().any(is_compound));
        if let ([span], true) = (&mut spans[..], are_statements && is_run) {
            self.add_edge_comments(span);
        }
        let label =
            if let Binding::Label(_) = binding { binding.text(old.tree).into_owned() } else { String::new() };
        let is_container =
            |site: &Site<'_>| old.language.rewriting.markup.as_ref().is_some_and(|it| site.is(it.container));
        let container = if let [only] = members { Some(old.site(*only)).filter(is_container) } else { None };
        let contained = container.and_then(|it| it.operands().next()).map(|it| it.vertex);
        Filling {
            spans,
            label,
            held,
            are_statements,
            is_terminated,
            needs_own_line,
            content: Content::of(old, binding),
            contained,
        }
    }

    /// The comments on the lines before a run of statements belong to it, and those after it in its braces.
    fn add_edge_comments(&self, span: &mut Range<usize>) {
        let layout = &self.old.layout;
        let before = layout.comments_in(layout.code_before(span.start)..span.start);
        span.start = before.iter().find(|it| layout.starts_line(it.start)).map_or(span.start, |it| it.start);
        let next = layout.code_after(span.end);
        if layout.from(next).starts_with('}') {
            span.end = layout.comments_in(span.end..next).last().map_or(span.end, |it| it.end);
        }
    }
}
