//! Changes one name, one attribute's value or one text of XML or HTML.

use std::ops::Range;

use treesift_adapters::code::listed;
use treesift_adapters::html::VOID_ELEMENTS;
use treesift_adapters::xml::notation::{Attribute, escaped};
use treesift_adapters::{VertexId, is_xml_char};

use super::intent::{Body, Change, Node};
use super::{Drafted, Editor};
use crate::rewrite::removal;
use crate::rewrite::splice::{Piece, Splice, would_lose};

pub fn refuse_non_characters(text: &str) -> Drafted {
    let bad = text.chars().find(|&c| !is_xml_char(c));
    bad.map_or(Ok(()), |bad| Err(format!("XML has no character U+{:04X}", bad as u32)))
}

impl Editor<'_> {
    pub(super) fn set_markup(&mut self, vertex: VertexId, text: &str) -> Drafted {
        let (place, tree, lacks) = (self.place, self.place.tree, self.place.terms.lacks);
        refuse_non_characters(text)?;
        if tree.is_minor(vertex) && tree.text(vertex) == text {
            return place.attribute(vertex).map(drop);
        } else if tree.is_minor(vertex) {
            return self.change_value(
                vertex,
                Node::unnamed(Body::Attribute(text.to_owned())),
                &|out, quote| {
                    out.write(&escaped(text, Some(quote), lacks));
                    Ok(())
                },
            );
        }
        let old = place.element(vertex)?.content.map_or("", |it| place.layout.text(it)).trim();
        let section = old
            .strip_prefix("<![CDATA[")
            .and_then(|it| it.strip_suffix("]]>"))
            .filter(|it| !it.contains("]]>"));
        let is_raw = place.is_html() && listed(super::part::RAW_ELEMENTS, &tree.label(vertex).name);
        let has_markup = !is_raw
            && section.is_none()
            && (tree.major_children(vertex).next().is_some() || old.contains('<'));
        let spelt = match () {
            () if !has_markup && tree.text(vertex) == text => return Ok(()),
            () if has_markup && !place.terms.is_lossy && !old.contains("<![CDATA[") => {
                return Err(would_lose("the markup in ", old));
            }
            () if is_raw && text.contains("</") => {
                return Err("a script or a style cannot hold `</`".to_owned());
            }
            () if is_raw => text.to_owned(),
            () if section.is_some() && !text.contains("]]>") && !text.contains(lacks) => {
                format!("<![CDATA[{text}]]>")
            }
            () => escaped(text, None, lacks),
        };
        self.change_content(
            vertex,
            Change::Content(vec![Node::unnamed(Body::Text(text.to_owned()))]),
            &|out| {
                out.pieces.push(Piece::Fixed(spelt.clone()));
                Ok(())
            },
        )
    }

    /// `write` gets the quote that will be around the value.
    pub(super) fn change_value(
        &mut self,
        vertex: VertexId,
        value_node: Node,
        write: &dyn Fn(&mut Splice, char) -> Drafted,
    ) -> Drafted {
        let Attribute { name, value } = self.place.attribute(vertex)?;
        let old = value.clone().map_or("", |it| self.place.layout.text(it));
        let quote = old.chars().next().filter(|first| "\"'".contains(*first));
        let span = value.clone().unwrap_or(name.end..name.end);
        let mut splice = Splice::new(if quote.is_some() { span.start + 1..span.end - 1 } else { span });
        write(&mut splice, quote.unwrap_or('"'))?;
        let is_word = |piece: &Piece| matches!(piece, Piece::Text(it) if it.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c)));
        let stays_bare = value.is_some() && !splice.pieces.is_empty() && splice.pieces.iter().all(is_word);
        splice.wrap =
            (quote.is_none() && !stays_bare).then_some((if value.is_some() { "\"" } else { "=\"" }, "\""));
        self.add(splice, vertex, Change::Value(value_node));
        Ok(())
    }

    /// The white space around a text stays.
    pub(super) fn change_content(
        &mut self,
        vertex: VertexId,
        change: Change,
        write: &dyn Fn(&mut Splice) -> Drafted,
    ) -> Drafted {
        let (place, tree, element) = (self.place, self.place.tree, self.place.element(vertex)?);
        if place.is_html() && listed(VOID_ELEMENTS, &tree.label(vertex).name) {
            return Err(format!("`{}` can have no content", tree.label(vertex).name));
        }
        let padded = |content: Range<usize>| {
            Some(place.layout.trimmed(content.clone())).filter(|it| !it.is_empty()).unwrap_or(content)
        };
        let mut splice = Splice::new(
            element.content.clone().map_or(element.attributes_end..tree.span(vertex).end, padded),
        );
        splice.write(if element.content.is_none() { ">" } else { "" });
        write(&mut splice)?;
        if element.content.is_none() {
            let renamed = self.new_name(vertex);
            splice.write(&format!("</{}>", renamed.unwrap_or(place.layout.text(element.names[0].clone()))));
        }
        self.refuse_losses(&splice)?;
        self.add(splice, vertex, change);
        Ok(())
    }

    /// The name that this hit has given to the element, if it has renamed it.
    pub(super) fn new_name(&self, element: VertexId) -> Option<&str> {
        self.units.iter().flat_map(|it| &it.detail).find_map(|effect| match &effect.change {
            Change::Rename(name) if effect.vertex == element => Some(name.as_str()),
            _ => None,
        })
    }

    /// A name with no prefix takes that of the name which it replaces.
    pub(super) fn rename_markup(&mut self, vertex: VertexId, name: &str) -> Drafted {
        let (place, label, name) = (self.place, self.place.tree.label(vertex), name.trim_start_matches('@'));
        if name.is_empty() || !name.chars().all(treesift_adapters::xml::is_name_char) {
            return Err(format!("`{name}` is no name"));
        }
        let name = label
            .prefix()
            .filter(|_| !name.contains(':'))
            .map_or(name.to_owned(), |prefix| format!("{prefix}:{name}"));
        let is_attribute = label.is_attribute();
        let spans =
            if is_attribute { vec![place.attribute(vertex)?.name] } else { place.element(vertex)?.names };
        let changes: Vec<_> = spans.into_iter().map(|span| (span, name.as_str())).collect();
        let label = format!("{}{name}", if is_attribute { "@" } else { "" });
        let label = if place.is_html() { label.to_ascii_lowercase() } else { label };
        self.add(removal::splice(&changes), vertex, Change::Rename(label));
        Ok(())
    }
}
