//! How JSON is written.

use super::lexer::Lexer;
use crate::values::notation::{double_quoted, escaped, fits_single_quotes, quoted_units};
use crate::values::{Like, Notation, PartEdit, Parts, Type, decimal};
use crate::{Tree, VertexId};

pub static NOTATION: Notation = Notation {
    parts,
    key,
    string,
    scalar: |own, text| if own == Type::Number { decimal(text).into_owned() } else { text.to_owned() },
    units: |written, offset| quoted_units(written, offset, 1, true),
    part,
    is_switch: |_| false,
    actions: |_| Vec::new(),
    sign: ": ",
    padding: "",
    has_blocks: false,
    has_headers: false,
};

fn parts(tree: &Tree<'_>, vertex: VertexId, parent: Option<VertexId>) -> Option<Parts> {
    let span = tree.span(vertex);
    let whole = Parts { lead: span.start, statements: vec![span.clone()], ..Parts::default() };
    if parent.is_none_or(|parent| Type::of(tree, parent) != Some(Type::Object)) {
        return Some(Parts { value: Some(span), ..whole });
    }
    let lexer = Lexer { text: tree.source.slice(span.clone()), is_last: true, is_strict: false, whole: "" };
    let key = span.start..span.start + lexer.key(0).ok()?.end;
    let lead = lexer.layout(key.len(), &mut drop).ok()? + 1;
    let value = span.start + lexer.layout(lead, &mut drop).ok()?..span.end;
    Some(Parts { keys: vec![key], lead: span.start + lead, value: Some(value), ..whole })
}

/// JSON5's keys without quotes stay so.
fn key(name: &str, like: Like<'_>) -> String {
    let is_name = |text: &str| {
        text.starts_with(|c: char| !c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c))
    };
    if is_name(like.old) && is_name(name) { name.to_owned() } else { string(name, like) }
}

fn string(text: &str, like: Like<'_>) -> String {
    match like.old.starts_with('\'') && fits_single_quotes(text) && !text.contains('\\') {
        true => format!("'{text}'"),
        false => double_quoted(text),
    }
}

fn part(edit: &PartEdit<'_>, like: Like<'_>) -> Option<String> {
    let spelt = escaped(edit.new, double_quoted);
    Some(if like.old.starts_with('\'') { spelt.replace('\'', "\\'") } else { spelt })
}
