//! Rewrites data.
//!
//! The snippet and the template are compared as trees: in `values` for JSON, YAML and TOML, and in
//! `markup` for XML and HTML. Each difference becomes one small splice, with an `intent` that says what
//! it is to do to the tree. `check` reads the result again, and compares it with that.

mod actions;
mod check;
mod deletion;
mod digest;
mod entries;
mod excerpt;
mod intent;
mod markup;
mod markup_edits;
mod markup_nodes;
mod markup_text;
mod outcome;
mod pairing;
mod part;
mod place;
mod prepared;
mod tables;
mod value_edits;
mod value_nodes;
mod value_text;
mod values;

use std::ops::Range;

use treesift_adapters::format::Streaming;
use treesift_adapters::values::Type;
use treesift_adapters::{Tree, VertexId};

use super::layout::Layout;
use super::removal::Removal;
use super::settle::{Medium, Unit};
use super::splice::{Splice, would_lose};
use super::{Job, Plan, Terms};
use crate::matcher::Binding;
use crate::pattern::snippet::Sketch;
use crate::pattern::snippet::trace::part_name;
use check::Checker;
use intent::{Body, Change, Effect, Node};
use place::{FROM_ALIAS, Place};
pub use prepared::Prepared;

pub struct Data<'a> {
    place: Place<'a>,
    checker: Checker,
}

/// Drafts what one hit asks for.
struct Editor<'a> {
    place: &'a Place<'a>,
    job: Job<'a>,
    prepared: &'a Prepared,
    /// The snippet that has matched the target, with its tag.
    stated: Option<(&'a Sketch, &'a str)>,
    number: usize,
    units: Vec<Unit<Vec<Effect>>>,
    removals: Vec<Removal>,
    /// The entries that are to go, unless a new one takes their place.
    doomed: Vec<VertexId>,
}

type Drafted = Result<(), String>;

impl<'a> Data<'a> {
    pub fn new(tree: &'a Tree<'a>, terms: Terms<'a>) -> Self {
        let mut checker = Checker::default();
        let comments = match terms.streamed {
            Some(comments) => comments.to_vec(),
            None => checker.read_old(tree.source.text, tree.vocabulary.kind).unwrap_or_default(),
        };
        Self { place: Place::new(tree, comments, terms), checker }
    }

    fn check(&mut self, units: &[Unit<Vec<Effect>>], group: &[usize]) -> Drafted {
        let place = &self.place;
        group.iter().try_for_each(|&unit| place.keeps_actions(&units[unit]))?;
        let format = place.tree.vocabulary.kind.format();
        let has_excerpts =
            format.streaming != Streaming::Whole && (format.notation.is_some() || format.model.is_markup());
        match place.terms.streamed {
            None => self.checker.check_whole(place, units),
            Some(_) if has_excerpts => self.checker.check_batch(place, units),
            // The rest are read again only as a whole, just before the file is replaced.
            Some(_) => Ok(()),
        }
    }
}

impl Place<'_> {
    /// The keys that a change gives to the mapping around its vertex.
    fn new_keys(&self, effect: &Effect) -> Vec<String> {
        let is_keyed = |it| Type::of(self.tree, it) == Some(Type::Object);
        match &effect.change {
            _ if self.notation().is_err() || !self.parent(effect.vertex).is_some_and(is_keyed) => Vec::new(),
            Change::Rename(name) => vec![name.clone()],
            Change::Replace(nodes) | Change::Before(nodes) | Change::After(nodes) => {
                nodes.iter().map(|node| node.name.clone()).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl Medium for Data<'_> {
    type Detail = Vec<Effect>;

    fn layout(&self) -> &Layout<'_> {
        &self.place.layout
    }

    fn terms(&self) -> Terms<'_> {
        self.place.terms
    }

    fn draft(&mut self, jobs: &[Job<'_>], reasons: &mut [Option<String>]) -> Vec<Unit<Vec<Effect>>> {
        let (place, mut units, mut removals) = (&self.place, Vec::new(), Vec::new());
        for (number, (job, reason)) in jobs.iter().zip(reasons).enumerate().filter(|(_, it)| it.1.is_none()) {
            let prepared = Prepared::of(job.recipe, place.tree.vocabulary.kind);
            let targets = job.targets(place.tree);
            let mut editor = Editor {
                place,
                job: *job,
                prepared,
                stated: None,
                number,
                units: Vec::new(),
                removals: Vec::new(),
                doomed: Vec::new(),
            };
            *reason = editor.run(&targets).err();
            if reason.is_none() {
                units.append(&mut editor.units);
                removals.append(&mut editor.removals);
            }
        }
        units.extend(place.deletions(removals));
        units
    }

    fn holds(&mut self, units: &[Unit<Vec<Effect>>], group: &[usize]) -> bool {
        self.check(units, group).is_ok()
    }

    fn mend(&mut self, units: &mut [Unit<Vec<Effect>>], unit: usize) -> Drafted {
        self.check(units, &[unit])
            .map_err(|reason| self.place.lost_anchor(&units[unit].splice).unwrap_or(reason))
    }

    fn spent(&self) -> usize {
        self.checker.spent
    }

    fn finish(&self, units: &[Unit<Vec<Effect>>], plan: &mut Plan) {
        if self.place.terms.streamed.is_some() {
            plan.open_deletion = units.last().and_then(|last| self.place.open_deletion(last));
            let effects = units.iter().flat_map(|unit| &unit.detail);
            plan.new_keys = effects.flat_map(|effect| self.place.new_keys(effect)).collect();
        }
    }
}

impl<'a> Editor<'a> {
    fn run(&mut self, targets: &'a [Binding]) -> Drafted {
        let (job, tree) = (self.job, self.place.tree);
        for (name, text) in &job.recipe.wish.sets {
            let (whole, affixes) = (job.expand(text, tree), job.affixes(name, text, tree));
            for target in job.binding(name).into_iter().flat_map(Binding::entries).flatten() {
                match (target, &affixes) {
                    (&Binding::Vertex(vertex), Some(affixes))
                        if tree.model().is_markup() && !tree.text(vertex).is_empty() =>
                    {
                        self.add_affixes(vertex, affixes)?
                    }
                    _ => self.set(target, &whole)?,
                }
            }
        }
        for target in targets {
            self.job = job.at(target);
            let number = if let Binding::Vertex(vertex) = *target { job.snippet_at(vertex) } else { None };
            self.stated = number.and_then(|it| {
                self.prepared.snippets[it].as_ref().zip(job.recipe.snippets[it].tag.as_deref())
            });
            self.rewrite(target)?;
        }
        Ok(())
    }

    fn set(&mut self, target: &Binding, text: &str) -> Drafted {
        let (tree, is_markup) = (self.place.tree, self.place.tree.model().is_markup());
        match *target {
            _ if !is_markup && tree.vocabulary.kind.format().notation.is_none() => {
                Err(format!("{} has no text that can be set; use -r", tree.vocabulary.kind.name()))
            }
            Binding::Label(vertex) if is_markup => self.rename_markup(vertex, text),
            Binding::Label(vertex) => self.rename_key(vertex, text, ""),
            Binding::Group(vertex, ref part) => self.set_part(vertex, part.clone(), text),
            Binding::Vertex(vertex) if is_markup => self.set_markup(vertex, text),
            Binding::Vertex(vertex) => self.set_value(vertex, text),
            _ => Err("a run has no text of its own to set".to_owned()),
        }
    }

    fn rewrite(&mut self, target: &Binding) -> Drafted {
        let (tree, template) =
            (self.place.tree, self.job.recipe.wish.template.as_deref().unwrap_or_default());
        let (first, rest) = match (target, target.vertices()) {
            (Binding::Label(_) | Binding::Group(..), _) => {
                return self.set(target, &self.job.expand(template, tree));
            }
            (_, [first, rest @ ..]) => (*first, rest),
            _ if self.job.recipe.deletes() => return Ok(()),
            _ => return Err("the capture is empty, and so has no place".to_owned()),
        };
        rest.iter().try_for_each(|&vertex| self.remove(vertex))?;
        match tree.vocabulary.kind.format().notation {
            _ if tree.model().is_markup() => self.rewrite_markup(first),
            _ if self.job.recipe.deletes() => self.remove(first),
            Some(_) => self.rewrite_value(first, matches!(target, Binding::Run { .. })),
            None => self.rewrite_source(first, template),
        }
    }

    /// For a format with no notation: the template as it stands, with the source of each capture.
    fn rewrite_source(&mut self, vertex: VertexId, template: &str) -> Drafted {
        let (tree, recipe) = (self.place.tree, self.job.recipe);
        let (text, holes) =
            crate::pattern::snippet::Template::for_rewriting(template, None, &|it| recipe.is_capture(it))
                .plain();
        let (mut splice, mut from) = (Splice::new(tree.span(vertex)), 0);
        for hole in holes {
            splice.write(&text[std::mem::replace(&mut from, hole.span.end)..hole.span.start]);
            match hole.name.and_then(|name| self.job.binding(&name)) {
                Some(binding @ (Binding::Vertex(_) | Binding::Run { .. })) => {
                    splice.copy(moved(binding.span(tree)))
                }
                other => splice.write(&other.map(|binding| binding.text(tree)).unwrap_or_default()),
            }
        }
        splice.write(&text[from..]);
        self.replace(vertex, splice, vec![Node::unnamed(Body::Unknown)])
    }

    /// Adds a splice that takes the place of all of `vertex`.
    fn replace(&mut self, vertex: VertexId, splice: Splice, nodes: Vec<Node>) -> Drafted {
        self.refuse_losses(&splice)?;
        self.add(splice, vertex, Change::Replace(nodes));
        Ok(())
    }

    fn add(&mut self, splice: Splice, vertex: VertexId, change: Change) {
        // Where several vertices end at one place, what is added to the innermost comes first.
        let rank = match change {
            Change::Before(_) => i64::from(vertex),
            Change::Append(_) => -2 * i64::from(vertex) - 1,
            _ => -2 * i64::from(vertex),
        };
        self.units
            .push(Unit { rank, ..Unit::new(vec![self.number], splice, vec![Effect { vertex, change }]) });
    }

    /// The vertex that a part of the snippet has matched.
    fn matched(&self, part: &Sketch) -> Option<VertexId> {
        self.job.binding(&part_name(self.stated?.1, part.id))?.vertices().first().copied()
    }

    /// The vertex of a part of the snippet that is the same as `part`, which then keeps all that it has.
    fn same_in_hit(&self, is_same: impl Fn(&Sketch) -> bool) -> Option<VertexId> {
        let parts = self.stated?.0.all();
        parts.into_iter().filter(|it| is_same(it)).find_map(|it| self.matched(it))
    }

    /// Fails if a comment would go, or an entry that the snippet has left free.
    fn refuse_losses(&self, splice: &Splice) -> Drafted {
        let (tree, dropped) = (self.place.tree, splice.dropped());
        if self.place.terms.is_lossy {
            return Ok(());
        }
        splice.keeps_comments(&self.place.layout)?;
        let is_dropped = |span: &Range<usize>| {
            !span.is_empty() && dropped.iter().any(|gap| gap.start < span.end && span.end <= gap.end)
        };
        let lost = self.free_parts().into_iter().map(|vertex| tree.span(vertex)).find(is_dropped);
        lost.map_or(Ok(()), |span| Err(would_lose("", self.place.layout.text(span))))
    }

    fn free_parts(&self) -> Vec<VertexId> {
        let (tree, parts) = (self.place.tree, self.stated.map(|it| it.0.all()).unwrap_or_default());
        let captured = self.job.hit.captures.iter().flat_map(|(_, binding)| binding.vertices());
        let captured: foldhash::HashSet<VertexId> = captured.copied().collect();
        let is_open = |part: &&Sketch| {
            !part.is_minor && (tree.model().is_markup() || part.own.is_some_and(|it| it.is_container()))
        };
        let free = |part: &Sketch| {
            // The `$T` of `<a>$T</a>` has all of the content.
            let has_content = part.hole().is_some();
            let children = self.matched(part).into_iter().flat_map(|vertex| tree.children(vertex));
            let is_tag = |child: VertexId| tree.is_minor(child) && !tree.model().is_markup();
            children
                .filter(|&it| !captured.contains(&it) && !is_tag(it) && (tree.is_minor(it) || !has_content))
                .collect::<Vec<_>>()
        };
        parts.into_iter().filter(is_open).filter(|_| !self.job.recipe.deletes()).flat_map(free).collect()
    }
}

fn moved(span: Range<usize>) -> super::splice::Old {
    super::splice::Old::moved(span, Default::default())
}
