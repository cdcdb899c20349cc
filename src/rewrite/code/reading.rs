//! Cuts a hit, its snippet and the template into tokens, and finds the snippet's among the hit's.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::{Region, RegionSort, Site, Tokenizer, listed, regions_of_tree};

use super::Code;
use super::compare::{self, Comparison};
use super::filling::Filling;
use super::fragment::Fragment;
use super::parentheses::Form;
use super::prepared::{Prepared, Variant};
use super::tokens::{Known, Sort, Source, Token, drop_empty_holes, opener_around};
use crate::matcher::Binding;
use crate::pattern::snippet::Hole;
use crate::rewrite::Job;
use crate::rewrite::splice::Held;

/// A hit, cut into tokens and compared with its snippet.
pub struct Reading<'a> {
    pub comparison: Comparison<'a>,
    pub span: Range<usize>,
    pub ends: Option<(VertexId, VertexId)>,
    /// The vertex that the snippet has matched.
    pub root: Option<VertexId>,
    /// That of the template.
    pub form: Form,
    /// The template has holes, even if they hold nothing here.
    has_holes: bool,
}

impl<'a> Code<'a> {
    pub(super) fn read<'r>(&self, target: &Binding, job: &Job<'r>) -> Result<Reading<'r>, String>
    where
        'a: 'r,
    {
        let recipe = job.recipe;
        let prepared = Prepared::of(recipe, self.old.language, self.old.tree.text(job.hit.vertex));
        let root = if let Binding::Vertex(vertex) = *target { Some(vertex) } else { None };
        let number = root.and_then(|root| job.snippet_at(root));
        let variant = &prepared.variants[number.unwrap_or(recipe.snippets.len())];
        let Fragment { text, holes, form, .. } = &variant.template;
        let is_unset = |hole: &&Hole| {
            !hole.is_run
                && hole
                    .name
                    .as_ref()
                    .is_some_and(|name| job.binding(name).is_none() && !variant.snippet.text.contains(name))
        };
        if let Some(hole) = holes.iter().find(is_unset) {
            return Err(format!("this hit has no `{}`", &text[hole.span.clone()]));
        }
        let template = self.tokens(&prepared.tokenizer, &variant.template, job);
        if let Some(root) = root.filter(|_| number.is_some()) {
            let snippet = self.tokens(&prepared.tokenizer, &variant.snippet, job);
            return Ok(self.read_snippet(
                root,
                Comparison::of(snippet, template),
                variant,
                &prepared.tokenizer,
                job,
            ));
        }
        let span = match &self.spans(target)[..] {
            [only] => only.clone(),
            [] => return Err("the capture is empty, and so has no place".to_owned()),
            _ => return Err("the capture is in several pieces".to_owned()),
        };
        let all = Token::opaque(span.clone());
        let comparison = Comparison {
            hit: vec![all.clone()],
            images: vec![vec![0]],
            ..Comparison::of(vec![all], template)
        };
        let ends = match (target, target.vertices()) {
            (Binding::Vertex(_) | Binding::Run { .. }, [first, .., last] | [first @ last]) => {
                Some((self.old.outermost(*first), self.old.outermost(*last)))
            }
            _ => None,
        };
        Ok(Reading { comparison, span, ends, root: None, form: *form, has_holes: !holes.is_empty() })
    }

    /// The hit of several statements is the first, so further ones are taken until the snippet is all there.
    fn read_snippet<'r>(
        &self,
        root: VertexId,
        stated: Comparison<'r>,
        variant: &'r Variant,
        tokenizer: &Tokenizer,
        job: &Job<'r>,
    ) -> Reading<'r>
    where
        'a: 'r,
    {
        let (old, first) = (&self.old, self.old.outermost(root));
        let (mut comparison, mut span, mut last) = (stated, old.extent(root), first);
        let holes = self.holes_in_hit(&comparison.snippet, root, job);
        // A snippet may state a stretch of a longer pipeline.
        let is_stretch =
            old.parent(first).is_some_and(|it| listed(old.language.snippets.stretches, old.kind(it)));
        let may_go_on = variant.may_go_on || (is_stretch && comparison.snippet.iter().any(|it| it.is("|")));
        let holes_end = holes.iter().map(|hole| hole.span.end).max().unwrap_or(0);
        // The shortest stretch that has most of the snippet. Statements after it are no part of the hit.
        let mut best = (usize::MAX, span.clone(), last, Vec::new(), Vec::new());
        for _ in 0..=comparison.snippet.len() {
            while let Some(next) = old.neighbours(last)[1].filter(|_| may_go_on && span.end < holes_end) {
                (last, span.end) = (
                    next,
                    old.extent(next).end.max(holes_end.min(old.layout.code_after(old.extent(next).end))),
                );
            }
            span.end = self.past_stated_ending(span.end, &comparison.snippet);
            let hit = self.cut_hit(tokenizer, (first, last), span.clone(), &comparison.snippet, &holes, job);
            let images = compare::images(&comparison.snippet, &hit, &|| self.depths(root, &hit));
            let rows = comparison.snippet.iter().zip(&images);
            let missing = rows.filter(|(token, image)| image.is_empty() && token.is_operand()).count();
            if missing < best.0 {
                best = (missing, span.clone(), last, hit, images);
            }
            let Some(next) = old.neighbours(last)[1].filter(|_| may_go_on && missing > 0) else {
                break;
            };
            (last, span.end) = (next, old.extent(next).end);
        }
        (_, span, last, comparison.hit, comparison.images) = best;
        comparison.modifiers = old.language.rewriting.modifiers;
        comparison.is_name_list = listed(old.language.rewriting.name_lists, old.kind(root));
        if comparison.is_name_list {
            drop_lines_without_names(&mut comparison.template, old.site(root));
        }
        if !old.language.snippets.groups.is_empty() {
            comparison.drop_group_keywords();
        }
        Reading {
            comparison,
            span,
            ends: Some((first, last)),
            root: Some(root),
            form: variant.template.form,
            has_holes: !variant.template.holes.is_empty(),
        }
    }

    /// Takes in the `;`, `&`, `,` or `:` after a hit, if the snippet ends with it.
    fn past_stated_ending(&self, end: usize, snippet: &[Token<'_>]) -> usize {
        let (layout, sign) = (&self.old.layout, self.old.layout.code_after(end));
        let ending = snippet.last().filter(|it| it.is(";") || it.is("&") || it.is(",") || it.is(":"));
        let follows = ending.is_some_and(|it| {
            layout.from(sign).starts_with(it.text) && !layout.before(end).ends_with(it.text)
        });
        if follows { sign + 1 } else { end }
    }

    fn tokens<'t>(&self, tokenizer: &Tokenizer, fragment: &'t Fragment, job: &Job<'_>) -> Vec<Token<'t>> {
        let Fragment { text, holes, regions, settings, .. } = fragment;
        let known = holes.iter().zip(settings).filter_map(|(hole, &setting)| {
            let name = hole.name.as_deref()?;
            let is_text = job.binding(name).is_none()
                && !hole.is_run
                && job.is_text(&text[hole.span.clone()].replace(['{', '}'], ""));
            (!is_text).then(|| Known { span: hole.span.clone(), name, setting, is_several: false })
        });
        let mut tokens = Source { text, regions }.cut(tokenizer, 0..text.len(), &known.collect::<Vec<_>>());
        let is_empty = |name: &str| {
            let filling = self.filling(name, job);
            filling.spans.is_empty() && filling.label.is_empty()
        };
        drop_empty_holes(&mut tokens, is_empty, !self.old.language.surface.singletons.is_empty());
        tokens
    }

    fn holes_in_hit<'t>(&self, snippet: &[Token<'t>], root: VertexId, job: &Job<'_>) -> Vec<Known<'t>> {
        let mut holes = Vec::new();
        for token in snippet.iter().filter(|token| token.sort == Sort::Hole) {
            let Filling { mut spans, held, .. } = self.filling(token.text, job);
            if let Some(Binding::Piece { span, .. }) = job.binding(token.text).filter(|_| spans.is_empty()) {
                spans.extend(token.is_in_literal.then(|| span.clone()));
            }
            for mut span in spans {
                // In `#[test] $ITEM` the hole has the item without its attributes.
                if span == self.old.extent(root) {
                    span.start = self.old.tree.span(root).start;
                }
                holes.push(Known {
                    span,
                    name: token.text,
                    setting: token.setting,
                    is_several: held == Some(Held::Entries),
                });
            }
        }
        holes
    }

    fn cut_hit<'t>(
        &self,
        tokenizer: &Tokenizer,
        (first, last): (VertexId, VertexId),
        span: Range<usize>,
        snippet: &[Token<'t>],
        holes: &[Known<'t>],
        job: &Job<'_>,
    ) -> Vec<Token<'t>>
    where
        'a: 't,
    {
        let (old, vertices) = (&self.old, first..self.old.tree.end(last));
        let is_repeated = |hole: &&Known<'_>| {
            snippet.iter().filter(|it| it.sort == Sort::Hole && it.text == hole.name).count() > 1
        };
        let mut known = holes.to_vec();
        for hole in holes.iter().filter(is_repeated) {
            let places = job.binding(hole.name).map(|it| self.places_equal_to(it, hole, vertices.clone()));
            known.extend(places.into_iter().flatten().map(|span| Known { span, ..hole.clone() }));
        }
        known.retain(|it| span.start <= it.span.start && it.span.end <= span.end);
        known.sort_by_key(|it| (it.span.start, std::cmp::Reverse(it.span.end)));
        known.dedup_by(|inner, outer| inner.span.start < outer.span.end || inner.span == outer.span);
        let filled: Vec<Range<usize>> = known.iter().map(|it| it.span.clone()).collect();
        let mut regions = regions_of_tree(old.tree, old.language, vertices, &filled);
        // A comment may stand among the attributes of the first vertex, or before the `;` after the last.
        let edges = [span.start..old.tree.span(first).start, old.tree.span(last).end..span.end];
        let comments =
            edges.into_iter().filter(|it| !it.is_empty()).flat_map(|it| old.layout.comments_in(it));
        regions.extend(comments.map(|span| Region { span: span.clone(), sort: RegionSort::Comment }));
        regions.sort_by_key(|it| it.span.start);
        Source { text: old.tree.source.text, regions: &regions }.cut(tokenizer, span, &known)
    }

    /// A repeated name has captured only one of its places, so the others are looked for.
    fn places_equal_to(
        &self,
        binding: &Binding,
        hole: &Known<'_>,
        vertices: Range<VertexId>,
    ) -> Vec<Range<usize>> {
        let old = &self.old;
        let members: Vec<VertexId> =
            binding.vertices().iter().copied().filter(|&it| !old.tree.is_minor(it)).collect();
        let is_whole = matches!(binding, Binding::Vertex(_) | Binding::Run { .. }) && !members.is_empty();
        let words = |span: Range<usize>| old.layout.text(span).chars().filter(|c| !c.is_whitespace());
        let place = |first: VertexId| {
            if !is_whole {
                return Some(old.extent(first)).filter(|it| words(it.clone()).eq(words(hole.span.clone())));
            }
            let siblings = old
                .tree
                .siblings(first..old.tree.end(old.parent(first)?))
                .filter(|&it| !old.tree.is_minor(it));
            let equal = siblings.zip(&members).take_while(|&(own, &member)| old.are_equal(own, member));
            let (last, _) = equal.into_iter().nth(members.len() - 1)?;
            Some(old.extent(first).start..old.extent(last).end)
        };
        let (mut places, mut vertex) = (Vec::new(), vertices.start);
        while vertex < vertices.end {
            let own = old.extent(vertex);
            let is_captured = hole.span.start <= own.start && own.end <= hole.span.end;
            let found = (!is_captured && !old.tree.is_minor(vertex)).then(|| place(vertex)).flatten();
            vertex = if is_captured || found.is_some() { old.tree.end(vertex) } else { vertex + 1 };
            places.extend(found);
        }
        places
    }

    fn depths(&self, root: VertexId, hit: &[Token<'_>]) -> Vec<i32> {
        hit.iter().map(|token| self.old.path_to(root, &token.span).len() as i32).collect()
    }
}

/// Takes out each `from a import` of a template whose run of names has come out empty.
fn drop_lines_without_names(template: &mut Vec<Token<'_>>, hit: Site<'_>) {
    let starts_statement =
        |at: usize| template[at].gap.contains('\n') && opener_around(template, at).is_none();
    let places: Vec<usize> = (0..template.len()).collect();
    let lacks_names = |line: &&[usize]| {
        let last = line
            .iter()
            .map(|&at| &template[at])
            .rfind(|it| !matches!(it.sort, Sort::Separator | Sort::Open | Sort::Close));
        last.is_some_and(|it| it.sort == Sort::Word && hit.has_token(it.text))
    };
    let kept = places.chunk_by(|_, &next| !starts_statement(next)).filter(|line| !lacks_names(line));
    *template = kept.flatten().map(|&at| template[at].clone()).collect();
    template.iter_mut().take(1).for_each(|first| first.gap = "");
}

impl Reading<'_> {
    /// Whether the template's holes hold nothing at this hit, and leave nothing else of it.
    pub fn comes_out_empty(&self) -> bool {
        self.has_holes && self.comparison.template.iter().all(|it| it.sort == Sort::Separator)
    }

    /// Whether a token of the snippet stands within this span of the hit.
    pub fn states_part_of(&self, span: Range<usize>) -> bool {
        let Comparison { hit, images, .. } = &self.comparison;
        images.iter().flatten().any(|&at| span.start <= hit[at].span.start && hit[at].span.end <= span.end)
    }

    /// The tokens of the hit that the snippet does not state, but for comments and a closing `;`.
    pub fn extras(&self) -> Vec<usize> {
        let Comparison { hit, images, .. } = &self.comparison;
        let mut is_extra: Vec<bool> = hit.iter().map(|token| token.sort != Sort::Comment).collect();
        images.iter().flatten().for_each(|&at| is_extra[at] = false);
        (0..hit.len()).filter(|&at| is_extra[at] && !(at + 1 == hit.len() && hit[at].is(";"))).collect()
    }
}

impl<'a> Comparison<'a> {
    /// In Go's `import (…)`, the hit of `import "a"` has no keyword, and nor may the entries that replace it.
    fn drop_group_keywords(&mut self) {
        let Some(keyword) =
            self.snippet.first().filter(|it| it.sort == Sort::Word && self.images[0].is_empty())
        else {
            return;
        };
        while let Some(at) = (1..self.template.len().saturating_sub(1)).find(|&it| {
            self.template[it].is_same(keyword)
                && self.template[it].gap.contains('\n')
                && opener_around(&self.template, it).is_none()
        }) {
            let gap = self.template.remove(at).gap;
            self.template[at].gap = gap;
        }
    }

    fn of(snippet: Vec<Token<'a>>, template: Vec<Token<'a>>) -> Self {
        Self {
            pairs: vec![None; snippet.len()],
            snippet,
            template,
            hit: Vec::new(),
            images: Vec::new(),
            is_name_list: false,
            has_free_block: false,
            modifiers: "",
        }
    }
}
