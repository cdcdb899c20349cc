//! Makes the changes on the tree, reads the new text, and sees that the two trees are equal.

use std::ops::Range;

use foldhash::HashMap;
use treesift_adapters::format::{Detail, Options, Readers, Request, read_whole};
use treesift_adapters::values::{OVERRIDE, REPEATED_ANCHOR};
use treesift_adapters::{Flaw, Kind, Tree, VertexId, Window};

use super::Place;
use super::digest::words_of;
use super::excerpt::{Excerpt, TOO_FAR, Written};
use super::intent::{Body, Change, Effect, Node, Part};
use super::outcome::{Changes, digest};
use crate::rewrite::settle::Unit;

const UNCOVERS: &str =
    "a merge key has a value for this key too, which would take its place (--lossy allows that)";

#[derive(Default)]
pub struct Checker {
    /// The reader that has the old text's tree, and the one for results.
    readers: [Readers; 2],
    /// The old text has no leniency, so the new may have none: a `.json` must not become JSON5.
    is_strict: bool,
    pub spent: usize,
}

fn read<'a>(
    readers: &'a mut Readers,
    text: &'a str,
    kind: Kind,
    strict: bool,
) -> Result<(Tree<'a>, &'a [Range<usize>]), Flaw> {
    let (reader, source) = (readers.of(kind), Window::whole(text));
    let mut options = Options { strict, keeps_aliases: true, ..Options::default() };
    options.markup.keeps_space = true;
    let detail = Detail { remarks: Some(""), ordinals: false, namespaces: false, ..Detail::FULL };
    read_whole(reader, source, &Request { detail, ..Request::everything(kind, &options) })?;
    let batch = reader.batch(source);
    batch.flaws.first().map_or(Ok((batch.tree, batch.remarks)), |flaw| Err(flaw.clone()))
}

impl Checker {
    /// Reads the text that changes are checked against, and returns its comments.
    pub fn read_old(&mut self, text: &str, kind: Kind) -> Option<Vec<Range<usize>>> {
        [true, false].into_iter().find_map(|strict| {
            self.is_strict = strict;
            read(&mut self.readers[0], text, kind, strict).ok().map(|(_, remarks)| remarks.to_vec())
        })
    }

    /// The whole old text must have been read.
    pub fn check_whole(&mut self, place: &Place<'_>, units: &[Unit<Vec<Effect>>]) -> Result<(), String> {
        let text = place.tree.source.text;
        self.compare(place, units, &Excerpt::whole(place), (text, &Written::of_whole(text)))
    }

    pub fn check_batch(&mut self, place: &Place<'_>, units: &[Unit<Vec<Effect>>]) -> Result<(), String> {
        let excerpt = Excerpt::around(place, units)?;
        let old = excerpt.write(place, &[])?;
        self.read_old(&old.text, place.tree.vocabulary.kind).ok_or(TOO_FAR)?;
        // An excerpt lacks the declarations of its prefixes. The whole result is read strictly at the end.
        self.is_strict &= !place.tree.model().is_markup();
        self.compare(place, units, &excerpt, (&old.text, &old))
    }

    fn compare(
        &mut self,
        place: &Place<'_>,
        units: &[Unit<Vec<Effect>>],
        excerpt: &Excerpt,
        (old_text, old_places): (&str, &Written),
    ) -> Result<(), String> {
        self.spent += old_text.len() + 16 * units.len();
        let (kind, written) = (place.tree.vocabulary.kind, excerpt.write(place, units)?);
        let [old, new] = &mut self.readers;
        let (new, _) = read(new, &written.text, kind, self.is_strict)
            .map_err(|flaw| format!("the result would not parse as {}: {}", kind.name(), flaw.cause))?;
        let old = old.of(kind).batch(Window::whole(old_text)).tree;
        let mut intent = Intent { place, old: &old, old_places, changes: Changes::default() };
        let unknown = intent.gather(units)?;
        let wanted = digest(&old, place.tree, &intent.changes);
        let found =
            digest(&new, place.tree, &Changes { unknown: results(&written, &unknown), ..Changes::default() });
        let old_repeats = || digest(&old, place.tree, &Changes::default()).repeated_keys;
        if found.repeated_keys > 0 && found.repeated_keys > old_repeats() {
            Err("the result would have one key twice".to_owned())
        } else if repeated_anchors(&new) > repeated_anchors(&old) {
            Err("the result would have one anchor twice".to_owned())
        } else if found.hash != wanted.hash {
            Err(format!(
                "in this place the result would read otherwise as {} than was asked for",
                kind.name()
            ))
        } else {
            Ok(())
        }
    }
}

fn repeated_anchors(tree: &Tree<'_>) -> usize {
    tree.vertices().filter(|&it| tree.is_minor(it) && &*tree.label(it).name == REPEATED_ANCHOR).count()
}

/// The outermost results of these units, in order.
fn results(written: &Written, units: &[usize]) -> Vec<Range<usize>> {
    let own = written.results.iter().filter(|(unit, _)| units.binary_search(unit).is_ok());
    let mut spans: Vec<Range<usize>> = own.map(|(_, span)| span.clone()).collect();
    spans.sort_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|inner, outer| inner.end <= outer.end);
    spans
}

/// Carries effects over from the tree that was searched, which may lack parts, to the one read here.
struct Intent<'a> {
    place: &'a Place<'a>,
    old: &'a Tree<'a>,
    old_places: &'a Written,
    changes: Changes<'a>,
}

fn add_copied(node: &Node, vertices: &mut Vec<VertexId>) {
    if let Body::Copy(vertex) | Body::Whole(vertex) | Body::Inner { element: vertex, .. } = node.body {
        vertices.push(vertex);
    }
    node.children().iter().for_each(|child| add_copied(child, vertices));
}

impl<'a> Intent<'a> {
    /// Returns the units whose results cannot be foreseen.
    fn gather(&mut self, units: &'a [Unit<Vec<Effect>>]) -> Result<Vec<usize>, String> {
        let effects = || {
            let active = units.iter().enumerate().filter(|(_, unit)| unit.is_on);
            active.flat_map(|(number, unit)| unit.detail.iter().map(move |effect| (number, effect)))
        };
        let mut vertices: Vec<VertexId> = effects().map(|(_, effect)| effect.vertex).collect();
        effects().flat_map(|(_, it)| it.change.nodes()).for_each(|node| add_copied(node, &mut vertices));
        self.find_counterparts(vertices);
        let mut unknown = Vec::new();
        let mut parts: HashMap<(VertexId, usize), Vec<(usize, &Part)>> = HashMap::default();
        for (number, Effect { vertex, change }) in effects() {
            let own = *self.changes.counterparts.get(vertex).ok_or("it is not written in this place")?;
            if matches!(change, Change::Remove | Change::Rename(_)) && self.would_uncover(own) {
                return Err(UNCOVERS.to_owned());
            } else if let Change::Part(part) = change {
                parts.entry((*vertex, part.piece.start)).or_default().push((number, part));
            }
            unknown.extend(change.nodes().iter().any(Node::is_unknown).then_some(number));
            self.changes.of_vertex.entry(own).or_default().push(change);
        }
        for ((vertex, _), parts) in parts {
            if !self.set_piece(vertex, &parts) {
                unknown.extend(parts.iter().map(|(number, _)| number));
            }
        }
        unknown.sort_unstable();
        Ok(unknown)
    }

    /// A vertex is known in any tree of the text by its span and its name.
    fn find_counterparts(&mut self, vertices: Vec<VertexId>) {
        let (searched, old) = (self.place.tree, self.old);
        let key = |vertex: VertexId| {
            Some(((self.old_places.place_of(searched.span(vertex))?, &*searched.label(vertex).name), vertex))
        };
        let wanted: HashMap<_, VertexId> = vertices.into_iter().filter_map(key).collect();
        let found = |own: VertexId| Some((*wanted.get(&(old.span(own), &*old.label(own).name))?, own));
        self.changes.counterparts = old.vertices().filter_map(found).collect();
    }

    fn would_uncover(&self, own: VertexId) -> bool {
        let mut marks = self.old.children(own).take_while(|&it| self.old.is_minor(it));
        !self.place.terms.is_lossy && marks.any(|it| &*self.old.label(it).name == OVERRIDE)
    }

    /// `parts` are in order. Says whether the piece can be foreseen, as it cannot where the search has
    /// read it otherwise: with an entity from `--dtd`, for one.
    fn set_piece(&mut self, vertex: VertexId, parts: &[(usize, &Part)]) -> bool {
        let (old, own, first) = (self.old, self.changes.counterparts[&vertex], parts[0].1);
        let whole = self.place.tree.text(vertex);
        let (mut text, mut from) = (String::new(), first.piece.start);
        for (_, part) in parts {
            text.extend([&whole[from..part.span.start.max(from)], &part.text]);
            from = part.span.end.max(from);
        }
        text.push_str(&whole[from..first.piece.end]);
        let origin = self.old_places.place_of(first.origin..first.origin).unwrap_or_default().start;
        let number = old.major_children(own).take_while(|&it| old.span(it).end <= origin).count();
        let as_read = own_piece(old, own, number);
        let is_known = words_of(as_read) == words_of(&whole[first.piece.clone()]);
        let text = match old.model().is_markup() {
            true => with_spaces_of(as_read, &whole[first.piece.clone()], text),
            false if as_read.len() < whole.len() => text.strip_suffix('\n').unwrap_or(&text).to_owned(),
            false => text,
        };
        self.changes.pieces.insert((own, number), is_known.then_some(text));
        is_known
    }
}

/// The text of a vertex that follows this many of its child elements.
fn own_piece<'t>(tree: &Tree<'t>, vertex: VertexId, number: usize) -> &'t str {
    let is_element = tree.model().is_markup() && !tree.is_minor(vertex);
    match is_element.then(|| tree.content(vertex).swap_remove(2 * number)) {
        Some(treesift_adapters::Content::Text(piece)) => tree.text(vertex).get(piece).unwrap_or_default(),
        _ => tree.text(vertex),
    }
}

/// `new` with the space that the search has trimmed off the ends of its text.
fn with_spaces_of(as_read: &str, searched: &str, new: String) -> String {
    let is_space = |c: char| c.is_ascii_whitespace();
    let space = |is_trimmed: bool| if is_trimmed { " " } else { "" };
    let before = space(as_read.starts_with(is_space) && !searched.starts_with(is_space));
    let after = space(as_read.ends_with(is_space) && !searched.ends_with(is_space));
    [before, &new, after].concat()
}
