//! How XML and HTML are written, so that an edit can change one part of an element and no other byte.

use std::fmt::Write;
use std::ops::Range;

use super::entities::html_entity;
use crate::source_map::{Meaning, Unit, literal_units};
use crate::{Tree, VertexId};

/// Where the parts of an element stand.
pub struct Element {
    /// In the start tag, and in the end tag if there is one.
    pub names: Vec<Range<usize>>,
    /// After the last attribute, or else the name.
    pub attributes_end: usize,
    /// `None` for `<a/>`.
    pub content: Option<Range<usize>>,
}

pub struct Attribute {
    pub name: Range<usize>,
    /// With its quotes. `None` if HTML has left it out.
    pub value: Option<Range<usize>>,
}

fn name_length(text: &str) -> usize {
    text.find(|c: char| c.is_ascii_whitespace() || "/>=".contains(c)).unwrap_or(text.len())
}

/// The name that `text` starts with, if it is the vertex's own.
fn own_name<'a>(tree: &Tree<'_>, vertex: VertexId, text: &'a str) -> Option<&'a str> {
    let name = &text[..name_length(text)];
    name.eq_ignore_ascii_case(tree.label(vertex).name.trim_start_matches('@')).then_some(name)
}

/// The offset of the `>` that ends the start tag. A quote counts only where a value starts.
fn tag_end(tag: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += tag[at..].find(['=', '>'])?;
        let Some(value) = tag[at..].strip_prefix('=').map(str::trim_start) else { return Some(at) };
        at = tag.len() - value.len();
        if let Some(quote) = value.chars().next().filter(|first| "\"'".contains(*first)) {
            at += value[1..].find(quote)? + 2;
        }
    }
}

impl Element {
    /// `None` if it is not written where it stands: an entity has brought it, or HTML implies it.
    pub fn of(tree: &Tree<'_>, vertex: VertexId) -> Option<Self> {
        let span = tree.span(vertex);
        let text = tree.source.slice(span.clone());
        let name = own_name(tree, vertex, text.strip_prefix('<')?)?;
        let end = tag_end(text)?;
        let is_empty = text[..end].ends_with('/') && end + 1 == text.len();
        let attributes_end = span.start + text[..end - usize::from(is_empty)].trim_end().len();
        let end_tag = text.rfind("</").filter(|&at| {
            let rest = &text[at + 2..];
            at > end && own_name(tree, vertex, rest).is_some() && rest.find('>') == Some(rest.len() - 1)
        });
        // The last end tag of `<li><li></li>` is the inner one's.
        let inner_end = tree.major_children(vertex).last().map_or(0, |child| tree.span(child).end);
        let end_tag = end_tag.map(|at| span.start + at).filter(|&at| at >= inner_end);
        let starts = [span.start + 1].into_iter().chain(end_tag.map(|at| at + 2));
        Some(Self {
            names: starts.map(|start| start..start + name.len()).collect(),
            attributes_end,
            content: (!is_empty).then(|| span.start + end + 1..end_tag.unwrap_or(span.end)),
        })
    }
}

impl Attribute {
    /// `None` if it is not written where it stands: an entity has brought it, or it is a default.
    pub fn of(tree: &Tree<'_>, vertex: VertexId) -> Option<Self> {
        let span = tree.span(vertex);
        let text = tree.source.slice(span.clone());
        let name = own_name(tree, vertex, text)?;
        let value = text[name.len()..].trim_start().strip_prefix('=').map(str::trim_start);
        Some(Self {
            name: span.start..span.start + name.len(),
            value: value.map(|value| span.end - value.len()..span.end),
        })
    }
}

/// `text` for an element's content, or for an attribute's value within `quote`. What the file's encoding
/// `lacks` becomes a reference.
pub fn escaped(text: &str, quote: Option<char>, lacks: &dyn Fn(char) -> bool) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' if quote.is_none() => out.push_str("&gt;"),
            '"' if quote == Some(c) => out.push_str("&quot;"),
            _ if quote == Some(c) || c == '\r' || (quote.is_some() && "\n\t".contains(c)) || lacks(c) => {
                _ = write!(out, "&#{};", c as u32);
            }
            _ => out.push(c),
        }
    }
    out
}

/// The units of an attribute's value, or of content that has no child element, at `offset`. In XML an
/// entity that has one of HTML's names may have been declared as any text.
pub fn text_units(source: &str, offset: usize, is_html: bool) -> Vec<Unit> {
    let (mut units, mut at) = (Vec::new(), 0);
    while let Some(start) = source[at..].find(['<', '&']).map(|found| at + found) {
        units.extend(literal_units(&source[at..start], offset + at));
        let rest = &source[start..];
        let length = if let Some(inner) = rest.strip_prefix(CDATA.0).filter(|_| !is_html) {
            let section = inner.split(CDATA.1).next().unwrap_or_default();
            units.extend(literal_units(section, offset + start + CDATA.0.len()));
            CDATA.0.len() + section.len() + CDATA.1.len()
        } else if let Some(length) = unseen_length(rest) {
            length
        } else {
            let (length, meanings) = reference(rest, is_html);
            let span = offset + start..offset + start + length;
            units.extend(meanings.into_iter().map(|meaning| Unit { span: span.clone(), meaning }));
            length
        };
        at = source.len().min(start + length);
    }
    units.extend(literal_units(&source[at..], offset + at));
    units
}

/// The units of text in which nothing is markup, as in HTML's `script`.
pub fn raw_units(source: &str, offset: usize) -> Vec<Unit> {
    literal_units(source, offset).collect()
}

pub const CDATA: (&str, &str) = ("<![CDATA[", "]]>");

/// The length of the comment or the instruction that `text` starts with.
fn unseen_length(text: &str) -> Option<usize> {
    let (_, closer) =
        [("<!--", "-->"), ("<?", "?>")].into_iter().find(|(opener, _)| text.starts_with(opener))?;
    Some(text.find(closer)? + closer.len())
}

/// The length and the meaning of the reference that `text` starts with, or else of its first character.
fn reference(text: &str, is_html: bool) -> (usize, Vec<Meaning>) {
    let name = text[1..].split(|c: char| c != '#' && !super::is_name_char(c)).next().unwrap_or_default();
    let is_closed = text[1 + name.len()..].starts_with(';');
    let number = match name.strip_prefix("#x").or(name.strip_prefix("#X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => name.strip_prefix('#').and_then(|digits| digits.parse().ok()),
    };
    let is_known = is_html || ["amp", "lt", "gt", "quot", "apos"].contains(&name);
    // HTML takes `&copy` without its `;`, but not the `&copy=1` of an address.
    let is_reference =
        is_closed || (is_html && htmlize::ENTITIES.contains_key(&text.as_bytes()[..=name.len()]));
    let meanings = match (number.and_then(char::from_u32), html_entity(name).filter(|_| is_known)) {
        _ if text.starts_with('<') || !is_reference || text[1 + name.len()..].starts_with('=') => {
            return (1, Vec::from_iter(text.chars().next().map(Meaning::Char)));
        }
        // HTML reads the numbers of control characters as Windows-1252.
        (Some(c), _) if c.is_control() && !c.is_ascii() => vec![Meaning::Escape],
        (Some(c), _) => vec![Meaning::Char(c)],
        (None, Some(known)) => known.chars().map(Meaning::Char).collect(),
        (None, None) => vec![Meaning::Entity],
    };
    (1 + name.len() + usize::from(is_closed), meanings)
}
