//! Compares a snippet of XML or HTML with its template, and changes names, attributes and content where
//! the two differ.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::format::Model;
use treesift_adapters::xml::notation::{Attribute, Element};

use super::intent::{Body, Change, Node};
use super::markup_text::Spot;
use super::pairing::{insertions, is_in_order, pair};
use super::{Drafted, Editor, Place};
use crate::pattern::snippet::{Sketch, marks};
use crate::rewrite::splice::{Old, Splice, would_lose};

const NOT_WRITTEN: &str = "it is not written here, but comes from an entity or a default, or HTML implies it";

impl Place<'_> {
    pub(super) fn is_html(&self) -> bool {
        self.tree.model() == Model::Markup { in_lower_case: true }
    }

    pub(super) fn element(&self, vertex: VertexId) -> Result<Element, String> {
        Element::of(self.tree, vertex).ok_or_else(|| NOT_WRITTEN.to_owned())
    }

    pub(super) fn attribute(&self, vertex: VertexId) -> Result<Attribute, String> {
        Attribute::of(self.tree, vertex).ok_or_else(|| NOT_WRITTEN.to_owned())
    }

    pub(super) fn written_span(&self, vertex: VertexId) -> Result<Range<usize>, String> {
        if self.tree.is_minor(vertex) {
            self.attribute(vertex).map(drop)
        } else {
            self.element(vertex).map(drop)
        }?;
        Ok(self.layout.trimmed(self.tree.span(vertex)))
    }

    pub(super) fn space_before(&self, vertex: VertexId) -> &str {
        let before = self.layout.before(self.tree.span(vertex).start);
        &before[before.trim_end().len()..]
    }

    /// Whether the element stands among text, so that a space beside it or at its edge parts two words.
    pub(super) fn is_among_text(&self, element: VertexId) -> bool {
        let span = self.tree.span(element);
        let (before, after) =
            (self.layout.before(span.start).trim_end(), self.layout.from(span.end).trim_start());
        let is_text = |next: Option<char>, bracket: char| next.is_some_and(|c| c != bracket);
        is_text(before.chars().next_back(), '>') || is_text(after.chars().next(), '<')
    }

    /// Whether the space at an edge of the element's content is all that parts it from its neighbour.
    pub(super) fn has_meaningful_edges(&self, element: VertexId) -> bool {
        let (span, layout) = (self.tree.span(element), &self.layout);
        let content = self.element(element).ok().and_then(|it| it.content).map_or("", |it| layout.text(it));
        let (before, after) = (layout.before(span.start), layout.from(span.end));
        let is_space = |c: char| c.is_ascii_whitespace();
        let parts_words = (content.starts_with(is_space) && !before.ends_with(is_space))
            || (content.ends_with(is_space) && !after.starts_with(is_space));
        let has_sibling = after.starts_with('<') && !after.starts_with("</");
        parts_words && (self.is_among_text(element) || (has_sibling && !content.contains('\n')))
    }
}

fn children(sketch: &Sketch, are_minor: bool) -> Vec<&Sketch> {
    sketch.children.iter().filter(|child| child.is_minor == are_minor).collect()
}

impl Editor<'_> {
    pub(super) fn rewrite_markup(&mut self, vertex: VertexId) -> Drafted {
        let (place, prepared, recipe) = (self.place, self.prepared, self.job.recipe);
        let is_inner = recipe.wish.at.as_deref().is_some_and(|name| self.is_inner(name));
        let this = self.twin();
        let whole = |out: &mut Splice, spot: Spot| {
            this.write_template(out, spot, place.layout.indentation(place.tree.span(vertex).start))
        };
        match (place.tree.is_minor(vertex), &prepared.template) {
            (true, _) if !is_inner && recipe.deletes() => self.remove(vertex),
            (true, _) if is_inner || prepared.attributes.is_none() => {
                self.change_value(vertex, self.template_value(), &|out, quote| whole(out, Spot::Value(quote)))
            }
            (false, Err(cause)) if !place.is_html() => {
                Err(format!("the template does not parse as XML: {cause}"))
            }
            (false, _) if is_inner => {
                self.change_content(vertex, Change::Content(self.template_nodes(Spot::Content)), &|out| {
                    whole(out, Spot::Content)
                })
            }
            (false, _) if recipe.deletes() && self.edge_spaces(vertex) == [""; 2] => self.remove(vertex),
            (is_attribute, template) => {
                let only = template
                    .as_ref()
                    .ok()
                    .filter(|it| !is_attribute && it.text.is_empty())
                    .map(|it| &it.children[..]);
                match self.stated.zip(only) {
                    Some(((stated, _), [new])) if self.is_comparable(stated, new) => {
                        self.compare_element(stated, vertex, new)
                    }
                    _ if is_attribute => {
                        let mut splice = Splice::new(place.written_span(vertex)?);
                        whole(&mut splice, Spot::Tag)?;
                        self.replace(vertex, splice, self.template_nodes(Spot::Tag))
                    }
                    _ => self.replace_element(vertex),
                }
            }
        }
    }

    fn replace_element(&mut self, vertex: VertexId) -> Drafted {
        let (span, [before, after]) = (self.place.written_span(vertex)?, self.edge_spaces(vertex));
        let mut splice = Splice::new(span.clone());
        splice.write(before);
        self.write_template(&mut splice, Spot::Content, self.place.layout.indentation(span.start))?;
        splice.write(after);
        self.refuse_lost_namespace(vertex, &splice)?;
        let text = |space: &str| vec![Node::unnamed(Body::Text(space.to_owned()))];
        self.replace(vertex, splice, [text(before), self.template_nodes(Spot::Content), text(after)].concat())
    }

    /// Fails if elements that stay would leave the start tag that declares their namespace.
    fn refuse_lost_namespace(&self, element: VertexId, splice: &Splice) -> Drafted {
        let (place, start) = (self.place, splice.span.start);
        let tag = place.layout.text(start..place.element(element)?.attributes_end);
        let keeps_tag = splice.olds().any(|old| old.span.start == start);
        let keeps_child = splice.olds().any(|old| place.layout.text(old.span.clone()).contains('<'));
        let is_stated = self.job.recipe.snippets.iter().any(|it| it.code.contains("xmlns"))
            || self.prepared.marked.contains("xmlns");
        match tag.split_whitespace().find(|word| word.starts_with("xmlns")) {
            Some(declaration) if keeps_child && !(keeps_tag || is_stated || place.terms.is_lossy) => {
                Err(would_lose("", declaration))
            }
            _ => Ok(()),
        }
    }

    /// The spaces at the ends of the template, which are meant where the element stands among text.
    fn edge_spaces(&self, element: VertexId) -> [&'static str; 2] {
        let template =
            self.job.recipe.wish.template.as_deref().filter(|it| !it.contains('\n')).unwrap_or_default();
        let has_space = [template.starts_with(' '), template.ends_with(' ') && !template.trim().is_empty()];
        has_space.map(|has_space| if has_space && self.place.is_among_text(element) { " " } else { "" })
    }

    /// For writing text while this one adds splices.
    fn twin(&self) -> Self {
        Self { units: Vec::new(), removals: Vec::new(), doomed: Vec::new(), ..*self }
    }

    /// A template that puts the hit in another element takes its place. So does one that has its children in
    /// another order, or that has markup of its own which a tree has no vertex for.
    fn is_comparable(&self, stated: &Sketch, new: &Sketch) -> bool {
        let is_within =
            |outer: &Sketch, inner: &Sketch| outer.all().into_iter().skip(1).any(|it| it.is_same(inner));
        stated.unseen_markup() == new.unseen_markup()
            && !is_within(new, stated)
            && !is_within(stated, new)
            && is_in_order(&pair(&children(stated, false), &children(new, false), true))
    }

    fn compare_element(&mut self, stated: &Sketch, vertex: VertexId, new: &Sketch) -> Drafted {
        if stated.is_same(new) {
            return Ok(());
        } else if !stated.has_same_name(new) {
            self.rename_markup(vertex, &self.name_of(new))?;
        }
        self.compare_attributes(&children(stated, true), vertex, &children(new, true))?;
        let (old, added) = (children(stated, false), children(new, false));
        let is_run = |text: &str| marks::hole(text).is_some_and(|it| it.is_run && it.name.is_none());
        let has_same_text = stated.has_same_text(new)
            || [&stated.text, &new.text].iter().all(|it| it.is_empty() || is_run(it));
        // Beside a run that has all of a text, only the template's own text can say where a child goes.
        let is_among_text =
            old.is_empty() && stated.hole().is_some() && !self.place.tree.own_texts(vertex).is_empty();
        if has_same_text && (added.is_empty() || (stated.hole().is_none_or(|it| it.is_run) && !is_among_text))
        {
            let run_at =
                new.pieces.iter().position(|piece| marks::hole(piece.trim()).is_some_and(|it| it.is_run));
            return self.compare_children(&old, vertex, &added, run_at.unwrap_or(0));
        }
        let (place, this) = (self.place, self.twin());
        let content = place.element(vertex)?.content.map_or("", |it| place.layout.text(it)).trim();
        let is_stated = if old.is_empty() {
            !stated.text.is_empty()
        } else {
            place.tree.own_texts(vertex).join("\n") == stated.text
        };
        if !(is_stated || place.terms.is_lossy || place.tree.own_texts(vertex).is_empty()) {
            return Err(would_lose("", content));
        }
        self.change_content(vertex, Change::Content(self.content_nodes(new)), &|out| {
            this.write_content(out, new, place.layout.indentation(place.tree.span(vertex).start))
        })
    }

    fn compare_attributes(&mut self, old: &[&Sketch], element: VertexId, new: &[&Sketch]) -> Drafted {
        let (place, pairs, this) = (self.place, pair(old, new, true), self.twin());
        for (at, stated) in old.iter().enumerate() {
            let Some(vertex) = self.matched(stated) else { continue };
            let Some(new) = pairs.iter().position(|&pair| pair == Some(at)).map(|it| new[it]) else {
                self.remove(vertex)?;
                continue;
            };
            if !stated.has_same_name(new) {
                self.rename_markup(vertex, &self.name_of(new))?;
            }
            if !stated.has_same_text(new) {
                self.change_value(vertex, self.value_node_of(new), &|out, quote| {
                    this.write_value_of(out, new, quote)
                })?;
            }
        }
        for (added, _) in new.iter().zip(pairs).filter(|(_, pair)| pair.is_none()) {
            let attributes = || {
                place
                    .tree
                    .children(element)
                    .filter(|&it| place.tree.is_minor(it) && place.attribute(it).is_ok())
            };
            if let Some(own) = attributes().find(|&it| *place.tree.label(it).name == *self.name_of(added)) {
                self.change_value(own, self.value_node_of(added), &|out, quote| {
                    this.write_value_of(out, added, quote)
                })?;
                continue;
            }
            let (end, last) = (
                place.element(element)?.attributes_end,
                attributes().last().map(|it| place.tree.span(it).start),
            );
            let mut splice = Splice::new(end..end);
            splice.write(
                &last.map_or(" ".to_owned(), |start| self.gap_before(start).unwrap_or(" ".to_owned())),
            );
            self.write_part(&mut splice, added, "")?;
            // Within a renamed element, an insertion just after the name would go with the old name.
            if last.is_none() && place.element(element)?.content.is_some() && self.new_name(element).is_some()
            {
                splice.span.end += usize::from(!self.units.iter().any(|it| it.splice.span == (end..end + 1)));
                splice.copy(Old::in_place(splice.span.clone()));
            }
            self.add(splice, element, Change::Append(self.part_nodes(&[added])));
        }
        Ok(())
    }

    /// The line end and the indentation, if what is at `start` starts a line.
    fn gap_before(&self, start: usize) -> Option<String> {
        self.place.layout.starts_line(start).then(|| format!("\n{}", self.place.layout.indentation(start)))
    }

    /// The first `before_run` of the `new` stand before a `$$$` in the template.
    fn compare_children(
        &mut self,
        old: &[&Sketch],
        element: VertexId,
        new: &[&Sketch],
        before_run: usize,
    ) -> Drafted {
        let (place, pairs) = (self.place, pair(old, new, true));
        for (at, stated) in old.iter().enumerate() {
            match (self.matched(stated), pairs.iter().position(|&pair| pair == Some(at)).map(|it| new[it])) {
                (Some(vertex), None) => self.remove(vertex)?,
                (Some(vertex), Some(new)) if stated.is_same(new) || self.is_comparable(stated, new) => {
                    self.compare_element(stated, vertex, new)?
                }
                (Some(vertex), Some(new)) => {
                    let mut splice = Splice::new(place.written_span(vertex)?);
                    self.write_part(
                        &mut splice,
                        new,
                        place.layout.indentation(place.tree.span(vertex).start),
                    )?;
                    self.replace(vertex, splice, self.part_nodes(&[new]))?
                }
                (None, _) => {}
            }
        }
        for (mut run, before, after) in insertions(&pairs) {
            if let Some(first) =
                place.tree.major_children(element).next().filter(|_| run.start == 0 && before_run > 0)
            {
                run.start = before_run.min(run.end);
                self.insert_beside(first, &new[..run.start], false)?;
            }
            if run.is_empty() {
                continue;
            }
            let [before, after] = [before, after].map(|it| it.and_then(|at| self.matched(old[at])));
            let last = || place.tree.major_children(element).last();
            match before
                .map(|it| (it, true))
                .or(after.map(|it| (it, false)))
                .or_else(|| Some((last()?, true)))
            {
                Some((anchor, is_after)) => self.insert_beside(anchor, &new[run], is_after)?,
                None => self.append(element, &new[run])?,
            }
        }
        Ok(())
    }

    fn insert_beside(&mut self, anchor: VertexId, new: &[&Sketch], is_after: bool) -> Drafted {
        let (layout, span) = (&self.place.layout, self.place.written_span(anchor)?);
        let gap = self.gap_before(span.start).unwrap_or_default();
        // A comment at the end of the anchor's line stays there.
        let line_end = Some(layout.line_end_past_comments(span.end))
            .filter(|&end| !gap.is_empty() && layout.code_after(span.end) >= end);
        let at = if is_after { line_end.unwrap_or(span.end) } else { span.start };
        let mut splice = Splice::new(at..at);
        for part in new {
            splice.write(if is_after { &gap } else { "" });
            self.write_part(&mut splice, part, layout.indentation(span.start))?;
            splice.write(if is_after { "" } else { &gap });
        }
        let nodes = self.part_nodes(new);
        self.add(splice, anchor, if is_after { Change::After(nodes) } else { Change::Before(nodes) });
        Ok(())
    }

    /// Into an element with no children, after any text that it has.
    fn append(&mut self, element: VertexId, new: &[&Sketch]) -> Drafted {
        let (place, this) = (self.place, self.twin());
        let text = place.element(element)?.content.map(|it| place.layout.trimmed(it));
        self.change_content(element, Change::Append(self.part_nodes(new)), &|out| {
            out.copy(Old::in_place(text.clone().unwrap_or_default()));
            new.iter().try_for_each(|part| {
                this.write_part(out, part, place.layout.indentation(place.tree.span(element).start))
            })
        })
    }
}
