//! A tree of code with what editing needs beside it: parents, neighbours, comments and strings.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use treesift_adapters::code::{
    Grammar, Language, NormalForms, Role, Site, Strictness, covers, listed, region_sort,
};
use treesift_adapters::{Class, Tree, VertexId};

use crate::rewrite::layout::Layout;

pub struct Outline<'a> {
    pub tree: &'a Tree<'a>,
    pub language: &'static Language,
    grammar: &'static Grammar,
    pub layout: Layout<'a>,
    parents: Vec<VertexId>,
    tethers: Vec<usize>,
    prose: Vec<Range<usize>>,
    entries: RefCell<HashMap<VertexId, Rc<[VertexId]>>>,
    /// Every vertex that has code, by its [`core`](Self::core), and then outermost first.
    by_core: OnceCell<Vec<(usize, usize, VertexId)>>,
    forms: OnceCell<NormalForms>,
    optional_chains: RefCell<HashMap<VertexId, bool>>,
}

impl<'a> Outline<'a> {
    pub fn new(tree: &'a Tree<'a>, language: &'static Language) -> Self {
        let (mut comments, mut frozen, mut tethers, mut prose, mut parents) = Default::default();
        let (mut comment_end, mut string_end) = (0, 0);
        for vertex in tree.vertices() {
            let (label, span) = (tree.label(vertex), tree.span(vertex));
            let role = language.tables().role(tree.label_id(vertex));
            let is_word = tree.end(vertex) == vertex + 1 && label.class == Class::Named && !role.is_block;
            if label.class == Class::Comment
                && vertex >= comment_end
                && region_sort(tree, vertex, language).is_some()
            {
                Vec::push(&mut comments, span);
                comment_end = tree.end(vertex);
            } else if vertex >= string_end && !role.is_prose && (role.is_string || role.is_text || is_word) {
                let is_string =
                    role.is_string || role.is_text || !tree.text(vertex).starts_with(['(', '[', '{']);
                if is_string && tree.text(vertex).contains('\n') {
                    // The line after a heredoc's body has its end mark, which cannot move either.
                    let has_mark = label.name.ends_with("doc_body");
                    Vec::push(
                        &mut frozen,
                        span.start + usize::from(!has_mark)..span.end + 2 * usize::from(has_mark),
                    );
                }
                string_end = tree.end(vertex);
            }
            if role.is_prose && language.rewriting.markup.is_some() {
                Vec::push(&mut prose, tree.span(vertex));
            }
            if listed(language.rewriting.tethered, &label.name) {
                Vec::push(&mut tethers, tree.span(vertex).start);
            }
        }
        tree.fill_parents(&mut parents);
        let (layout, (entries, by_core)) = (Layout::new(tree.source, comments, frozen), Default::default());
        Self {
            tree,
            language,
            grammar: language.tables(),
            layout,
            parents,
            tethers,
            prose,
            entries,
            by_core,
            forms: OnceCell::new(),
            optional_chains: RefCell::default(),
        }
    }

    pub fn role(&self, vertex: VertexId) -> &'static Role {
        self.grammar.role(self.tree.label_id(vertex))
    }

    pub fn kind(&self, vertex: VertexId) -> &'a str {
        &self.tree.label(vertex).name
    }

    pub fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.parents[vertex as usize]).filter(|&parent| parent != VertexId::MAX)
    }

    pub fn is_leaf(&self, vertex: VertexId) -> bool {
        self.tree.end(vertex) == vertex + 1
    }

    pub fn site(&self, vertex: VertexId) -> Site<'_> {
        Site { tree: self.tree, language: self.language, parents: &self.parents, vertex }
    }

    /// The innermost vertex that is all of this one but for a terminator, and is no token.
    pub fn innermost(&self, vertex: VertexId) -> Site<'_> {
        let core = self.core_of(vertex);
        let inner = |site: &Site<'_>| {
            self.tree
                .major_children(site.vertex)
                .next()
                .filter(|&it| self.core_of(it) == core)
                .map(|it| self.site(it))
        };
        std::iter::successors(Some(self.site(vertex)), inner).last().unwrap_or(self.site(vertex))
    }

    /// Whether a repeated name would take the two for equal.
    pub fn are_equal(&self, one: VertexId, other: VertexId) -> bool {
        let forms = self.forms.get_or_init(|| NormalForms::new(self.tree, self.language, Strictness::Spelt));
        forms.of(self.tree, self.tree.span(one)) == forms.of(self.tree, self.tree.span(other))
    }

    /// Where the heredocs start that have their `<<` within `span`.
    pub fn tethers_in(&self, span: Range<usize>) -> &[usize] {
        let later = &self.tethers[self.tethers.partition_point(|&at| at < span.start)..];
        &later[..later.partition_point(|&at| at < span.end)]
    }

    /// Whether `span` is a variable, or a member, an entry or a call of one.
    pub fn is_variable(&self, span: &Range<usize>) -> bool {
        let inner = self.with_core(span).first().map(|&it| self.innermost(it));
        inner.is_some_and(|it| {
            it.is("variable_name *_access_expression *_call_expression subscript_expression")
        })
    }

    /// With its attributes, and without white space at its ends.
    pub fn extent(&self, vertex: VertexId) -> Range<usize> {
        self.layout.trimmed(self.tree.extent(vertex))
    }

    /// `span` without the comments at its ends, and without the `;` or `,` that ends it.
    pub fn core(&self, span: Range<usize>) -> Range<usize> {
        let (start, mut end) = (self.layout.code_after(span.start), self.layout.code_before(span.end));
        while end > start && self.layout.before(end).ends_with([';', ',']) {
            end = self.layout.code_before(end - 1);
        }
        start..end.max(start)
    }

    pub fn core_of(&self, vertex: VertexId) -> Range<usize> {
        self.core(self.tree.extent(vertex))
    }

    /// The vertices whose core starts at `start`, the shortest first.
    fn starting_at(&self, start: usize) -> &[(usize, usize, VertexId)] {
        let all = self.by_core.get_or_init(|| {
            let spans = self.tree.vertices().flat_map(|vertex| {
                let (own, whole) = (self.tree.span(vertex), self.tree.extent(vertex));
                [Some(whole.clone()), Some(own).filter(|own| *own != whole)]
                    .into_iter()
                    .flatten()
                    .map(move |it| (it, vertex))
            });
            let cores =
                spans.map(|(span, vertex)| (self.core(span), vertex)).filter(|(core, _)| !core.is_empty());
            let mut all: Vec<_> = cores.map(|(core, vertex)| (core.start, core.end, vertex)).collect();
            all.sort_unstable();
            all
        });
        let later = &all[all.partition_point(|it| it.0 < start)..];
        &later[..later.partition_point(|it| it.0 == start)]
    }

    /// The vertices that have this core, the outermost first.
    pub fn with_core(&self, core: &Range<usize>) -> Vec<VertexId> {
        let all = self.starting_at(core.start);
        all[all.partition_point(|it| it.1 < core.end)..]
            .iter()
            .take_while(|it| it.1 == core.end)
            .map(|it| it.2)
            .collect()
    }

    /// Two or more siblings that make up this core.
    pub fn run_with_core(&self, core: &Range<usize>) -> Option<Vec<VertexId>> {
        let mut shorter = self.starting_at(core.start).iter().take_while(|it| it.1 < core.end);
        shorter.find_map(|&(.., first)| {
            let entries = self.entries(self.parent(first)?);
            let later = &entries[entries.partition_point(|&it| it < first)..];
            let run = &later[..later.partition_point(|&it| self.tree.extent(it).start < core.end)];
            (self.core_of(*run.last()?).end == core.end).then(|| run.to_vec())
        })
    }

    /// The children that are no comments and no terminators.
    pub fn entries(&self, parent: VertexId) -> Rc<[VertexId]> {
        let is_entry = |&child: &VertexId| {
            let label = self.tree.label(child);
            label.class != Class::Comment && !label.is_terminator() && !self.tree.span(child).is_empty()
        };
        let mut known = self.entries.borrow_mut();
        known.entry(parent).or_insert_with(|| self.tree.children(parent).filter(is_entry).collect()).clone()
    }

    /// The entries before and after `vertex`.
    pub fn neighbours(&self, vertex: VertexId) -> [Option<VertexId>; 2] {
        let Some(entries) = self.parent(vertex).map(|parent| self.entries(parent)) else { return [None; 2] };
        let (before, after) =
            (entries.partition_point(|&it| it < vertex), entries.partition_point(|&it| it <= vertex));
        [before.checked_sub(1).map(|at| entries[at]), entries.get(after).copied()]
    }

    /// The outermost vertex that adds no more to `vertex` than a terminator, and is no block.
    pub fn outermost(&self, mut vertex: VertexId) -> VertexId {
        let core = self.core_of(vertex);
        while let Some(parent) =
            self.parent(vertex).filter(|&it| !self.role(it).is_block && self.core_of(it) == core)
        {
            vertex = parent;
        }
        vertex
    }

    /// Whether it is a child or a grandchild of a string, as the code of an interpolation is.
    pub fn is_in_string(&self, vertex: VertexId) -> bool {
        self.site(vertex).ancestors().take(2).any(|it| it.role().is_string)
    }

    /// The text of JSX that has the byte at `at`.
    pub fn prose_at(&self, at: usize) -> Option<&Range<usize>> {
        self.prose.get(self.prose.partition_point(|it| it.end <= at)).filter(|it| it.start <= at)
    }

    /// Whether an annotation, an attribute or a decorator ends with the token at `span`.
    pub fn ends_decorator(&self, span: &Range<usize>) -> bool {
        let decorators = self.language.surface.decorators;
        let ends_here = |&it: &VertexId| covers(decorators, self.kind(it)) && self.extent(it).end == span.end;
        !decorators.is_empty() && self.path_to(0, span).iter().any(ends_here)
    }

    /// Each link is remembered, since each of a long chain may be a hit.
    pub fn is_optional_chain(&self, vertex: VertexId) -> bool {
        let Some(chains) = &self.language.rewriting.chains else { return false };
        let mut known = self.optional_chains.borrow_mut();
        let mut unknown: Vec<Site<'_>> = Vec::new();
        let mut is_optional = chains.links(self.site(vertex)).find_map(|link| {
            let found = known.get(&link.vertex).copied();
            unknown.extend(found.is_none().then_some(link));
            found
        }) == Some(true);
        for link in unknown.into_iter().rev() {
            is_optional |= link.is(chains.optional_links);
            known.insert(link.vertex, is_optional);
        }
        is_optional
    }

    pub fn is_in_block(&self, vertex: VertexId) -> bool {
        self.parent(vertex).is_some_and(|parent| self.role(parent).is_block)
    }

    /// Whether it stands where the body of `if (a)` or `else` does.
    pub fn follows_head(&self, vertex: VertexId) -> bool {
        let before = self.layout.before(self.layout.code_before(self.extent(vertex).start));
        let has_keyword = |parent: VertexId| self.tree.label(parent + 1).is_token();
        [")", "else", "do"].iter().any(|end| before.ends_with(end))
            && self.parent(vertex).is_some_and(has_keyword)
    }

    /// Whether it is a statement in no block, so that braces may stand for it. Where every expression
    /// is a statement too, as in Kotlin, only its place tells.
    pub fn is_lone_statement(&self, vertex: VertexId) -> bool {
        let role = self.role(vertex);
        role.is_statement && !self.is_in_block(vertex) && (!role.is_expression || self.follows_head(vertex))
    }

    /// The vertices from `top` down to the innermost one that has all of `span`.
    pub fn path_to(&self, top: VertexId, span: &Range<usize>) -> Vec<VertexId> {
        let below = |&vertex: &VertexId| {
            let entries = self.entries(vertex);
            let next = entries.get(entries.partition_point(|&it| self.tree.span(it).end < span.end)).copied();
            next.filter(|&child| self.tree.extent(child).start <= span.start)
        };
        std::iter::successors(Some(top), below).collect()
    }
}
