//! Where the parts of a YAML entry or item stand.

use std::ops::Range;

use super::scalars::{is_switch, key, part, scalar, string, units};
use crate::values::notation::quoted_length;
use crate::values::{Notation, Parts, Type};
use crate::{Tree, VertexId};

pub static NOTATION: Notation = Notation {
    parts,
    key,
    string,
    scalar,
    units,
    part,
    is_switch,
    actions: super::actions,
    sign: ": ",
    padding: "",
    has_blocks: true,
    has_headers: false,
};

fn parts(tree: &Tree<'_>, vertex: VertexId, parent: Option<VertexId>) -> Option<Parts> {
    let (text, span) = (tree.source.text, tree.span(vertex));
    let is_alias_at = |at: usize| text[at..].starts_with('*');
    let is_brought = parent.is_some_and(|it| {
        is_alias_at(span.start) && tree.span(it).end == span.end && {
            let before = text[tree.span(it).start..span.start].trim_end();
            !before.ends_with(['-', '[', ','])
        }
    });
    let mut parts = match parent.and_then(|parent| Type::of(tree, parent)) {
        _ if is_brought => return None,
        Some(Type::Object) if is_alias_at(span.start) => return None,
        Some(Type::Object) => entry(text, span, &tree.label(vertex).name)?,
        Some(_) => item(text, span),
        None => {
            Parts { lead: span.start, value: Some(span.clone()), statements: vec![span], ..Parts::default() }
        }
    };
    if let Some(value) = &mut parts.value {
        let sign_end = parts.lead;
        (parts.lead, value.start) = past_properties(text, parts.lead, value.end);
        parts.properties = parts.lead - sign_end;
        parts.is_alias = value.start < value.end && is_alias_at(value.start);
    }
    Some(parts)
}

fn entry(text: &str, span: Range<usize>, name: &str) -> Option<Parts> {
    let start = past_properties(text, span.start, span.end).1;
    let written = &text[start..];
    let length = quoted_length(written, Some(b'\'')).or(written.starts_with(name).then_some(name.len()))?;
    let colon = past_layout(text, start + length);
    let lead = if text[colon..].starts_with(':') { colon + 1 } else { start + length };
    let end = span.end.max(lead);
    let before = text[..span.start].trim_end_matches(' ');
    let first = before.strip_suffix('?').map_or(span.start, str::len);
    Some(Parts {
        keys: std::iter::once(start..start + length).collect(),
        lead,
        value: (lead > colon).then_some(lead..end),
        statements: std::iter::once(first..end).collect(),
        ..Parts::default()
    })
}

/// An item's span leaves out its dash, its anchor, and the header of a block of text.
fn item(text: &str, span: Range<usize>) -> Parts {
    let mut start = span.start;
    let lead = loop {
        let before = text[..start].trim_end();
        let line = before.rfind('\n').map_or(0, |at| at + 1);
        let code = match text[before.len()..start].contains('\n') {
            true => before[line..].split(" #").next().unwrap_or_default().trim_end(),
            false => &before[line..],
        };
        let word = code.rsplit([' ', '\t', '[', ',']).next().unwrap_or_default();
        if word == "-" || word.starts_with(['&', '!', '|', '>']) {
            start = line + code.len() - word.len();
        }
        if !word.starts_with(['&', '!', '|', '>']) {
            break start + usize::from(word == "-");
        }
    };
    let end = span.end.max(lead);
    Parts {
        lead,
        value: Some(lead..end),
        statements: std::iter::once(start..end).collect(),
        ..Parts::default()
    }
}

fn past_layout(text: &str, mut at: usize) -> usize {
    loop {
        at = text.len() - text[at..].trim_start().len();
        if !text[at..].starts_with('#') {
            return at;
        }
        at += text[at..].find('\n').unwrap_or(text.len() - at);
    }
}

/// The end of the anchor and the tag that follow `lead`, and the start of the value after them.
fn past_properties(text: &str, mut lead: usize, end: usize) -> (usize, usize) {
    loop {
        let start = past_layout(text, lead).min(end);
        if !text[start..end].starts_with(['&', '!']) {
            return (lead, start);
        }
        lead = start + text[start..end].find(char::is_whitespace).unwrap_or(end - start);
    }
}
