//! Writes a template of XML or HTML, with each capture in the form that its place asks for.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::xml::notation::{CDATA, escaped};

use super::{Drafted, Editor, moved};
use crate::matcher::Binding;
use crate::pattern::snippet::{Hole, Sketch, marks};
use crate::rewrite::layout::leading_space;
use crate::rewrite::splice::Splice;

#[derive(Clone, Copy, PartialEq)]
pub enum Spot {
    Content,
    /// Where a name comes next.
    Name,
    Tag,
    /// Within these quotes.
    Value(char),
    Comment,
    /// In CDATA.
    Section,
}

/// What stands for a piece of the template.
pub enum Filling {
    Nothing,
    AsWritten,
    Name(String),
    /// It is yet to be escaped.
    Text(String),
    /// What an element holds.
    Inner(VertexId),
    /// Elements or attributes.
    Parts(Vec<VertexId>),
}

impl Spot {
    fn after(mut self, text: &str) -> Self {
        for (at, c) in text.char_indices() {
            self = match (self, c) {
                (Self::Content, '<') if text[at..].starts_with("<!--") => Self::Comment,
                (Self::Content, '<') if text[at..].starts_with(CDATA.0) => Self::Section,
                (Self::Comment, '>') if text[..at].ends_with("--") => Self::Content,
                (Self::Section, '>') if text[..at].ends_with("]]") => Self::Content,
                (Self::Content, '<') | (Self::Name, '/') => Self::Name,
                (Self::Name | Self::Tag, '>') => Self::Content,
                (Self::Tag, '"' | '\'') => Self::Value(c),
                (Self::Value(quote), _) if quote == c => Self::Tag,
                (Self::Name, _) => Self::Tag,
                (same, _) => same,
            };
        }
        self
    }
}

impl Editor<'_> {
    /// The parts of all snippets.
    fn stated_parts(&self) -> impl Iterator<Item = &Sketch> {
        self.prepared.snippets.iter().flatten().flat_map(Sketch::all)
    }

    /// Whether a name stands for what its vertex holds, as those of `<a k="$V">$T</a>` do.
    pub(super) fn is_inner(&self, name: &str) -> bool {
        self.stated_parts().any(|part| part.hole().is_some_and(|hole| hole.name.as_deref() == Some(name)))
    }

    pub(super) fn is_name(&self, name: &str) -> bool {
        let hole = |part: &Sketch| marks::hole(part.name.trim_start_matches('@'))?.name;
        self.stated_parts().any(|part| hole(part).as_deref() == Some(name))
    }

    pub(super) fn name_of(&self, part: &Sketch) -> String {
        let label = |name: String| {
            Some(
                self.place
                    .tree
                    .label(*self.job.binding(&name)?.vertices().first()?)
                    .name
                    .trim_start_matches('@')
                    .to_owned(),
            )
        };
        let text = |(written, hole): (String, Option<Hole>)| match hole.and_then(|it| it.name) {
            Some(name) if self.is_name(&name) => label(name).unwrap_or_default(),
            Some(name) => self.job.text(&name, self.place.tree).unwrap_or_default(),
            None => written,
        };
        marks::pieces(&part.name).map(text).collect()
    }

    pub(super) fn write_template(&self, out: &mut Splice, spot: Spot, indentation: &str) -> Drafted {
        match (spot, &self.prepared.template) {
            (Spot::Content, Ok(wrapper)) => self.write_content(out, wrapper, indentation),
            (Spot::Value(quote), _) => self.write_in_quotes(out, &self.prepared.marked, quote),
            _ => self.write_marked(out, &self.prepared.marked, spot, ("", indentation)).map(drop),
        }
    }

    pub(super) fn write_content(&self, out: &mut Splice, element: &Sketch, indentation: &str) -> Drafted {
        let source = element.written();
        let attributes_end = element.children.iter().filter(|it| it.is_minor).map(|it| it.span.end).max();
        let from = attributes_end.unwrap_or(element.span.start) - element.span.start;
        let start = source[from..].find('>').map_or(source.len(), |at| from + at + 1);
        let content = &source[start..source.rfind("</").unwrap_or(start).max(start)];
        let start = element.span.start + start + (content.len() - content.trim_start().len());
        self.write_span(out, element, start..start + content.trim().len(), indentation)
    }

    /// An element or an attribute.
    pub(super) fn write_part(&self, out: &mut Splice, part: &Sketch, indentation: &str) -> Drafted {
        match self.same_in_hit(|stated| stated.is_same(part)) {
            Some(vertex) => self.place.written_span(vertex).map(|span| out.copy(moved(span))),
            None if part.is_minor => self.write_marked(out, part.written(), Spot::Tag, ("", "")).map(drop),
            None => self.write_span(out, part, part.span.clone(), indentation),
        }
    }

    pub(super) fn write_value_of(&self, out: &mut Splice, attribute: &Sketch, quote: char) -> Drafted {
        let quoted = attribute.written().split_once('=').map_or("", |(_, value)| value.trim());
        self.write_in_quotes(out, quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default(), quote)
    }

    fn write_in_quotes(&self, out: &mut Splice, marked: &str, quote: char) -> Drafted {
        let marked = marked.replace(quote, if quote == '"' { "&quot;" } else { "&#39;" });
        self.write_marked(out, &marked, Spot::Value(quote), ("", "")).map(drop)
    }

    /// A stretch of the template within `element`. What the snippet has too is the hit's own.
    fn write_span(
        &self,
        out: &mut Splice,
        element: &Sketch,
        span: Range<usize>,
        indentation: &str,
    ) -> Drafted {
        let source = &*element.source;
        let own = leading_space(&source[source[..span.start].rfind('\n').map_or(0, |at| at + 1)..]);
        let (mut from, mut spot) = (span.start, Spot::Content);
        for part in element.all().into_iter().skip(1).filter(|it| !it.is_minor && it.span.end <= span.end) {
            if let Some(vertex) =
                (part.span.start >= from).then(|| self.same_in_hit(|it| it.is_same(part))).flatten()
            {
                spot = self.write_marked(out, &source[from..part.span.start], spot, (own, indentation))?;
                out.copy(moved(self.place.written_span(vertex)?));
                from = part.span.end;
            }
        }
        self.write_marked(out, &source[from..span.end], spot, (own, indentation)).map(drop)
    }

    /// Lines get the second indentation for the first. Returns the spot after the text.
    fn write_marked(
        &self,
        out: &mut Splice,
        marked: &str,
        mut spot: Spot,
        (own, new): (&str, &str),
    ) -> Result<Spot, String> {
        // To read HTML as XML, `<br>` has been closed and `hidden` given a value.
        let mut marked = marked.replace(&format!("=\"{}\"", marks::word("$_")), "");
        if self.place.is_html() && !self.prepared.marked.contains("/>") {
            marked = marked.replace("/>", ">");
        }
        for (written, hole) in marks::pieces(&marked) {
            match self.filling(&written, hole.as_ref(), spot) {
                Filling::AsWritten => {
                    out.write(&written.replace(&format!("\n{own}"), &format!("\n{new}")));
                    spot = spot.after(&written);
                }
                filling => self.write_filling(out, filling, spot)?,
            }
        }
        Ok(spot)
    }

    pub(super) fn filling(&self, written: &str, hole: Option<&Hole>, spot: Spot) -> Filling {
        let name = hole.and_then(|hole| hole.name.as_deref());
        match (name, name.and_then(|name| self.job.binding(name))) {
            (Some(name), Some(binding)) => self.capture(name, binding, spot),
            (Some(_), None) if !self.job.is_text(written) => Filling::Nothing,
            _ if hole.is_some_and(|hole| hole.is_run) => Filling::Nothing,
            _ => Filling::AsWritten,
        }
    }

    fn capture(&self, name: &str, binding: &Binding, spot: Spot) -> Filling {
        let tree = self.place.tree;
        let entries: Vec<&Binding> = binding.entries().into_iter().flatten().collect();
        let is_text = entries.iter().any(|it| matches!(it, Binding::Label(_) | Binding::Group(..)));
        let vertices: Vec<VertexId> = entries.iter().flat_map(|it| it.vertices()).copied().collect();
        let are_elements = !is_text && vertices.iter().all(|&it| !tree.is_minor(it));
        let owner =
            if let Binding::Run { parent, .. } = binding { Some(*parent) } else { vertices.first().copied() };
        match (spot, &vertices[..], owner) {
            (_, &[only], _)
                if self.is_name(name) || (spot == Spot::Name && are_elements && !self.is_inner(name)) =>
            {
                Filling::Name(tree.label(only).name.trim_start_matches('@').to_owned())
            }
            (Spot::Content | Spot::Comment, _, Some(owner)) if self.is_inner(name) && are_elements => {
                Filling::Inner(owner)
            }
            (Spot::Content | Spot::Comment, ..) if are_elements => Filling::Parts(vertices),
            (Spot::Tag, ..) if !is_text && vertices.iter().all(|&it| tree.is_minor(it)) => {
                Filling::Parts(vertices)
            }
            _ => Filling::Text(self.job.text(name, tree).unwrap_or_default()),
        }
    }

    fn write_filling(&self, out: &mut Splice, filling: Filling, spot: Spot) -> Drafted {
        let (place, layout) = (self.place, &self.place.layout);
        let copy = |out: &mut Splice, span: Range<usize>| {
            let ends_comment = spot == Spot::Comment && layout.text(span.clone()).contains("--");
            out.copy(moved(span));
            if ends_comment { Err("a comment cannot hold `--`".to_owned()) } else { Ok(()) }
        };
        match (filling, spot) {
            (Filling::Nothing | Filling::AsWritten, _) => {}
            (Filling::Name(text), _) | (Filling::Text(text), Spot::Comment | Spot::Section) => {
                out.write(&text)
            }
            (Filling::Text(text), Spot::Value(quote)) => {
                out.write(&escaped(&text, Some(quote), place.terms.lacks))
            }
            (Filling::Text(text), _) => out.write(&escaped(&text, None, place.terms.lacks)),
            (Filling::Inner(element), _) => {
                let content = place.element(element)?.content.unwrap_or_default();
                copy(
                    out,
                    if place.has_meaningful_edges(element) { content } else { layout.trimmed(content) },
                )?
            }
            (Filling::Parts(vertices), _) => {
                for (number, &vertex) in vertices.iter().enumerate() {
                    out.write(if number > 0 { place.space_before(vertex) } else { "" });
                    copy(out, place.written_span(vertex)?)?;
                }
            }
        }
        Ok(())
    }
}
