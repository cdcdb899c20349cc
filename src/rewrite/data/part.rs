//! Sets a part of a text, as a regex's group asks, by changing only the source of that part.

use std::ops::Range;

use treesift_adapters::code::listed;
use treesift_adapters::source_map::source_span;
use treesift_adapters::values::{PartEdit, Type};
use treesift_adapters::xml::notation::{CDATA, escaped, raw_units, text_units};
use treesift_adapters::{Content, VertexId};

use super::intent::{Change, Part};
use super::markup_edits::refuse_non_characters;
use super::{Drafted, Editor};
use crate::rewrite::splice::{Piece, Splice};

const NO_SOURCE: &str =
    "that part of the text is not written in one place here; an entity or an action may bring it";
/// HTML finds no references and no tags in these.
pub const RAW_ELEMENTS: &str = "script style xmp iframe noembed noframes";

/// Where the part stands, and what is to stand there.
type Spelt = (Range<usize>, String);

/// The text of one element between two of its children.
struct OwnText {
    element: VertexId,
    /// Both are in the element's text.
    piece: Range<usize>,
    part: Range<usize>,
    source: Range<usize>,
}

impl Editor<'_> {
    pub(super) fn set_part(&mut self, vertex: VertexId, part: Range<usize>, text: &str) -> Drafted {
        let tree = self.place.tree;
        let (old, is_markup) = (tree.text(vertex), tree.model().is_markup());
        if old[part.clone()] == *text {
            return Ok(());
        } else if is_markup && !tree.is_minor(vertex) {
            let own = self.own_text(vertex, part)?;
            let spelt = self.part_of_content(&own, text)?;
            return self.add_part(own.element, (own.piece, own.part), text, spelt);
        }
        let whole = || [&old[..part.start], text, &old[part.end..]].concat();
        let spelt = match () {
            () if part.len() == old.len() && !old.contains('\n') => None,
            () if is_markup => self.part_of_attribute(vertex, part.clone(), text)?,
            () => self.part_of_string(vertex, part.clone(), text, &whole())?,
        };
        match spelt {
            Some(spelt) => self.add_part(vertex, (0..old.len(), part), text, spelt),
            None if is_markup => self.set_markup(vertex, &whole()),
            None => self.set_value(vertex, &whole()),
        }
    }

    /// Puts text before and after that of an element or an attribute. Its own stays as it is written, with
    /// the line ends that a script needs.
    pub(super) fn add_affixes(&mut self, vertex: VertexId, [prefix, suffix]: &[String; 2]) -> Drafted {
        let (place, text) = (self.place, self.place.tree.text(vertex));
        let is_quoted = |value: Range<usize>| place.layout.from(value.start).starts_with(['"', '\'']);
        if place.tree.is_minor(vertex) && !place.attribute(vertex)?.value.is_some_and(is_quoted) {
            return self.set_markup(vertex, &[prefix, text, suffix].concat());
        }
        self.set_part(vertex, 0..0, prefix)?;
        self.set_part(vertex, text.len()..text.len(), suffix)
    }

    fn add_part(
        &mut self,
        vertex: VertexId,
        (piece, span): (Range<usize>, Range<usize>),
        text: &str,
        spelt: Spelt,
    ) -> Drafted {
        let part = Part { span, piece, text: text.to_owned(), origin: spelt.0.start };
        let splice = Splice { pieces: vec![Piece::Fixed(spelt.1)], ..Splice::new(spelt.0) };
        self.refuse_losses(&splice)?;
        self.add(splice, vertex, Change::Part(part));
        Ok(())
    }

    /// `None` if the value must be written anew, as it must where it needs other quotes.
    fn part_of_string(
        &self,
        vertex: VertexId,
        part: Range<usize>,
        new: &str,
        whole: &str,
    ) -> Result<Option<Spelt>, String> {
        let (place, notation, parts) = (self.place, self.place.notation()?, self.place.parts(vertex)?);
        let is_string = Type::of(place.tree, vertex) == Some(Type::String) && !parts.is_alias;
        let Some(value) = parts.value.clone().filter(|_| is_string) else { return Ok(None) };
        let (written, old) = (place.layout.text(value.clone()), place.tree.text(vertex));
        let Some(span) = source_span(&(notation.units)(written, value.start), old, part) else {
            // The line end after a block of text is no part of its source.
            return if place.actions.within(value).is_empty() { Ok(None) } else { Err(NO_SOURCE.to_owned()) };
        };
        let edit = PartEdit { span: span.start - value.start..span.end - value.start, new, whole };
        Ok((notation.part)(&edit, place.room(vertex, &parts).like()).map(|text| (span, text)))
    }

    /// `None` if the value has no quotes, and needs them now.
    fn part_of_attribute(
        &self,
        vertex: VertexId,
        part: Range<usize>,
        text: &str,
    ) -> Result<Option<Spelt>, String> {
        refuse_non_characters(text)?;
        let place = self.place;
        let Some(value) = place.attribute(vertex)?.value else { return Ok(None) };
        let quote = place.layout.from(value.start).chars().next().filter(|first| "\"'".contains(*first));
        if quote.is_none() && text.contains(|c: char| c.is_whitespace() || "\"'<>=`".contains(c)) {
            return Ok(None);
        }
        let inner = if quote.is_some() { value.start + 1..value.end - 1 } else { value };
        let units = text_units(place.layout.text(inner.clone()), inner.start, place.is_html());
        let span = source_span(&units, place.tree.text(vertex), part).ok_or(NO_SOURCE)?;
        Ok(Some((span, escaped(text, quote.or(Some('"')), place.terms.lacks))))
    }

    /// An element's text has that of its children, so the part may be in one of those.
    fn own_text(&self, mut element: VertexId, mut part: Range<usize>) -> Result<OwnText, String> {
        let tree = self.place.tree;
        loop {
            let content = tree.content(element);
            let has_part = |span: &Range<usize>| span.start <= part.start && part.end <= span.end;
            let at = content.iter().position(|it| match it {
                Content::Text(span) | Content::Child(_, span) => has_part(span) && !span.is_empty(),
            });
            let at =
                at.or((content.len() == 1).then_some(0)).ok_or("that part of the text has markup in it")?;
            let child_at = |at: usize| match content.get(at) {
                Some(Content::Child(child, _)) => Some(tree.span(*child)),
                _ => None,
            };
            match &content[at] {
                Content::Child(child, span) => {
                    (element, part) = (*child, part.start - span.start..part.end - span.start)
                }
                Content::Text(piece) => {
                    // HTML may imply the element, as it does a `body`.
                    let whole = self.place.element(element).map_or(Some(tree.span(element)), |it| it.content);
                    let whole = whole.ok_or(NO_SOURCE)?;
                    let start = child_at(at.wrapping_sub(1)).map_or(whole.start, |span| span.end);
                    let end = child_at(at + 1).map_or(whole.end, |span| span.start);
                    return Ok(OwnText {
                        element,
                        piece: piece.clone(),
                        part,
                        source: start..end.max(start),
                    });
                }
            }
        }
    }

    fn part_of_content(&self, own: &OwnText, text: &str) -> Result<Spelt, String> {
        refuse_non_characters(text)?;
        let (place, OwnText { element, piece, part, source }) = (self.place, own);
        let is_raw = place.is_html() && listed(RAW_ELEMENTS, &place.tree.label(*element).name);
        let written = place.layout.text(source.clone());
        let units = if is_raw {
            raw_units(written, source.start)
        } else {
            text_units(written, source.start, place.is_html())
        };
        let old = &place.tree.text(*element)[piece.clone()];
        let span =
            source_span(&units, old, part.start - piece.start..part.end - piece.start).ok_or(NO_SOURCE)?;
        let before = place.layout.text(source.start..span.start);
        let is_in_section = !place.is_html() && before.rfind(CDATA.0) > before.rfind(CDATA.1);
        let spelt = match () {
            () if is_raw && text.contains("</") => {
                return Err("a script or a style cannot hold `</`".to_owned());
            }
            () if is_raw => text.to_owned(),
            () if is_in_section && !text.contains(CDATA.1) && !text.contains(place.terms.lacks) => {
                text.to_owned()
            }
            () if is_in_section => [CDATA.1, &escaped(text, None, place.terms.lacks), CDATA.0].concat(),
            () => escaped(text, None, place.terms.lacks),
        };
        Ok((span, spelt))
    }
}
