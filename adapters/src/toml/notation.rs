//! How TOML is written. A table has no one place: headers and dotted keys spell its key again and again.

use std::ops::Range;

use crate::source_map::Unit;
use crate::values::notation::{double_quoted, escaped, fits_single_quotes, quoted_length, quoted_units};
use crate::values::{KEYLESS, Like, Notation, PartEdit, Parts, Type, decimal};
use crate::{Tree, VertexId};

pub static NOTATION: Notation = Notation {
    parts,
    key,
    string,
    scalar,
    units,
    part,
    is_switch: |_| false,
    actions: |_| Vec::new(),
    sign: " = ",
    padding: " ",
    has_blocks: false,
    has_headers: true,
};

const SPACES: [char; 2] = [' ', '\t'];

fn is_bare(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_-".contains(c)
}

fn parts(tree: &Tree<'_>, vertex: VertexId, parent: Option<VertexId>) -> Option<Parts> {
    let (text, span) = (tree.source.text, tree.span(vertex));
    let Some(parent) = parent else { return Some(Parts { statements: vec![span], ..Parts::default() }) };
    let is_item = Type::of(tree, parent) == Some(Type::Array);
    if is_item && !is_in_header(text, parent_key(tree, parent)) {
        let statements = vec![span.clone()];
        return Some(Parts { lead: span.start, value: Some(span), statements, ..Parts::default() });
    }
    let mut parts = Parts::default();
    if let Some(lead) = lead(text, span.start) {
        let start = text.len() - text[lead..].trim_start().len();
        (parts.lead, parts.value) = (lead, Some(start..span.end));
    }
    gather(tree, vertex, 0, &mut parts);
    for spans in [&mut parts.keys, &mut parts.statements] {
        spans.sort_by_key(|span| span.start);
        spans.dedup();
    }
    parts.keys.retain(|_| !is_item);
    Some(parts)
}

/// Where an array's key stands, or else an offset that is in no header.
fn parent_key(tree: &Tree<'_>, array: VertexId) -> Option<usize> {
    let start = tree.span(array).start;
    (&*tree.label(array).name != KEYLESS && lead(tree.source.text, start).is_none()).then_some(start)
}

fn is_in_header(text: &str, key: Option<usize>) -> bool {
    key.is_some_and(|key| text[..path_before(text, key)[0].start].trim_end_matches(SPACES).ends_with('['))
}

/// Adds the statements of `vertex`, which is `depth` keys below the vertex asked about, and the places
/// in them that spell that one's key. The parser limits the depth.
fn gather(tree: &Tree<'_>, vertex: VertexId, depth: usize, parts: &mut Parts) {
    let (text, span) = (tree.source.text, tree.span(vertex));
    let path = path_before(text, span.start);
    parts.keys.extend(path.iter().nth_back(depth).cloned());
    if lead(text, span.start).is_some() {
        return parts.statements.push(path[0].start..span.end);
    }
    let after = text[path[path.len() - 1].end..].trim_start_matches(SPACES);
    if after.starts_with(']') {
        let start = text[..path[0].start].trim_end_matches(SPACES).trim_end_matches('[').len();
        parts.statements.push(start..text.len() - after.trim_start_matches(']').len());
    }
    let step = usize::from(Type::of(tree, vertex) == Some(Type::Object));
    tree.children(vertex).for_each(|child| gather(tree, child, depth + step, parts));
}

fn key_at(text: &str, start: usize) -> Range<usize> {
    let rest = &text[start..];
    start..start + quoted_length(rest, None).or(rest.find(|c| !is_bare(c))).unwrap_or(rest.len())
}

/// The end of the `=`, if one follows the key at `start`.
fn lead(text: &str, start: usize) -> Option<usize> {
    let rest = text[key_at(text, start).end..].trim_start_matches(SPACES).strip_prefix('=')?;
    Some(text.len() - rest.len())
}

/// The parts of a dotted key, up to the one at `start`.
fn path_before(text: &str, start: usize) -> Vec<Range<usize>> {
    let mut path = vec![key_at(text, start)];
    while let Some(before) = text[..path[0].start].trim_end_matches(SPACES).strip_suffix('.') {
        let before = before.trim_end_matches(SPACES);
        let start = match before.chars().next_back() {
            Some(quote @ ('"' | '\'')) => before[..before.len() - 1].rfind(quote).unwrap_or(0),
            _ => before.trim_end_matches(is_bare).len(),
        };
        path.insert(0, start..before.len());
    }
    path
}

fn key(name: &str, like: Like<'_>) -> String {
    let can_be_bare = !name.is_empty() && name.chars().all(is_bare) && !like.old.starts_with(['"', '\'']);
    if can_be_bare { name.to_owned() } else { string(name, like) }
}

fn string(text: &str, like: Like<'_>) -> String {
    if like.old.starts_with('\'') && fits_single_quotes(text) {
        format!("'{text}'")
    } else {
        double_quoted(text)
    }
}

fn scalar(own: Type, text: &str) -> String {
    let is_own_spelling = || toml::de::DeValue::parse(text).is_ok();
    match own {
        Type::Datetime => with_seconds(text),
        Type::Number if !is_own_spelling() => decimal(text).replace("Infinity", "inf").replace("NaN", "nan"),
        _ => text.to_owned(),
    }
}

/// TOML 1.0 has no time without them.
fn with_seconds(time: &str) -> String {
    match time.find(':').and_then(|colon| time.split_at_checked(colon + 3)) {
        Some((minutes, rest)) if !rest.starts_with(':') => format!("{minutes}:00{rest}"),
        _ => time.to_owned(),
    }
}

fn has_lines(written: &str) -> bool {
    written.starts_with("\"\"\"") || written.starts_with("'''")
}

fn units(written: &str, offset: usize) -> Vec<Unit> {
    let width = if has_lines(written) { 3 } else { 1 };
    let mut units = quoted_units(written, offset, width, written.starts_with('"'));
    // A line end straight after the opening quotes is no part of the text.
    if written.get(width..).is_some_and(|rest| rest.starts_with('\n')) {
        units.remove(0);
    }
    units
}

fn part(edit: &PartEdit<'_>, like: Like<'_>) -> Option<String> {
    let lines: Vec<&str> = if has_lines(like.old) { edit.new.split('\n').collect() } else { vec![edit.new] };
    if like.old.starts_with('"') {
        return Some(lines.iter().map(|line| escaped(line, double_quoted)).collect::<Vec<_>>().join("\n"));
    }
    let closer = if has_lines(like.old) { "'''" } else { "'" };
    let fits = !edit.whole.contains(closer) && !lines.iter().any(|line| line.contains(char::is_control));
    fits.then(|| edit.new.to_owned())
}
