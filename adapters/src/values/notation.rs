//! How a format of values is written, so that an edit can change one value and no other byte.

use std::ops::Range;

use super::Type;
use crate::source_map::{Unit, escaped_units, literal_units};
use crate::{Tree, VertexId};

#[derive(Debug)]
pub struct Notation {
    /// Takes a vertex and its parent. `None` for a vertex that an alias has brought.
    pub parts: fn(&Tree<'_>, VertexId, Option<VertexId>) -> Option<Parts>,
    /// These two spell a text, in the style of what it replaces where they can.
    pub key: fn(&str, Like<'_>) -> String,
    pub string: fn(&str, Like<'_>) -> String,
    /// Spells a number, a boolean, a null or a date so that all common readers take it alike.
    pub scalar: fn(Type, &str) -> String,
    /// Cuts a string, as it is written at an offset, into the units that make up its text.
    pub units: fn(&str, usize) -> Vec<Unit>,
    /// Spells a new part of a string. `None` if the string's style cannot hold it.
    pub part: fn(&PartEdit<'_>, Like<'_>) -> Option<String>,
    /// Whether a string that is written so is a boolean to some readers, as YAML's `yes` is.
    pub is_switch: fn(&str) -> bool,
    /// The actions of a text that is a template, in order.
    pub actions: fn(&str) -> Vec<Action>,
    /// What stands between a key and its value.
    pub sign: &'static str,
    /// What stands within the braces of a mapping on one line.
    pub padding: &'static str,
    /// Whether a mapping or a list can go without brackets, one entry a line.
    pub has_blocks: bool,
    /// Whether a mapping can stand under a header, as TOML's tables do.
    pub has_headers: bool,
}

impl Notation {
    /// Whether it has neither blocks nor headers, as JSON has not.
    pub fn is_all_brackets(&self) -> bool {
        !self.has_headers && !self.has_blocks
    }
}

/// The place for a key or a string.
#[derive(Clone, Copy, Default)]
pub struct Like<'a> {
    /// What stands there now, as it is written.
    pub old: &'a str,
    /// How a template, or the place that it is copied from, has the new text.
    pub typed: &'a str,
    pub in_brackets: bool,
    /// That of lines which would go on with the value.
    pub indentation: &'a str,
    /// Nothing that follows would be taken for a further line of it.
    pub may_span_lines: bool,
    /// The file is a template, so that `{{ … }}` is an action there.
    pub has_actions: bool,
}

/// A change to a part of a string.
pub struct PartEdit<'a> {
    /// Where the old part stands in the string as it is written.
    pub span: Range<usize>,
    pub new: &'a str,
    /// The string's whole text after the change.
    pub whole: &'a str,
}

/// The `{{ … }}` of a template.
#[derive(Debug, Clone, PartialEq)]
pub struct Action {
    pub span: Range<usize>,
    pub role: ActionRole,
    /// It is part of no key and no value, so the tree has nothing of it.
    pub is_passed_over: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ActionRole {
    /// `if`, `range`, `with` and their like.
    Opens,
    Else,
    End,
    /// It writes text, perhaps at a column that it states: `nindent 4`.
    Writes(Option<usize>),
    /// A comment or an assignment.
    Silent,
}

/// Where the parts of an entry or an item stand.
#[derive(Debug, Clone, Default)]
pub struct Parts {
    /// Each place that spells its key. A TOML table has one for each header.
    pub keys: Vec<Range<usize>>,
    /// Where what must stay before the value ends: the key's sign or the dash, an anchor, a tag.
    pub lead: usize,
    /// How much of the text before `lead` is the anchor and the tag, with the space before them.
    pub properties: usize,
    /// `None` where a value has no place of its own, as a TOML table under a header has not.
    pub value: Option<Range<usize>>,
    pub is_alias: bool,
    /// All that goes if it is deleted.
    pub statements: Vec<Range<usize>>,
}

/// The length of the quoted text that `text` starts with. In single quotes, `escape` hides a quote.
pub(crate) fn quoted_length(text: &str, escape: Option<u8>) -> Option<usize> {
    let bytes = text.as_bytes();
    let quote = bytes.first().copied().filter(|first| b"\"'".contains(first))?;
    let escape = if quote == b'"' { Some(b'\\') } else { escape };
    let mut at = 1;
    loop {
        let byte = *bytes.get(at)?;
        at += match Some(byte) == escape && (byte != quote || bytes.get(at + 1) == Some(&quote)) {
            true => 2,
            false if byte == quote => return Some(at + 1),
            false => 1,
        };
    }
}

pub(crate) fn double_quoted(text: &str) -> String {
    let mut out = String::new();
    super::write_string(text, |piece| out.push_str(piece));
    out
}

/// Without the quotes.
pub(crate) fn escaped(text: &str, quoted: fn(&str) -> String) -> String {
    let whole = quoted(text);
    whole[1..whole.len() - 1].to_owned()
}

/// The units of a string whose quotes are `width` bytes each.
pub(crate) fn quoted_units(written: &str, offset: usize, width: usize, has_escapes: bool) -> Vec<Unit> {
    let inner = written.get(width..written.len().saturating_sub(width)).unwrap_or_default();
    if has_escapes {
        escaped_units(inner, offset + width)
    } else {
        literal_units(inner, offset + width).collect()
    }
}

/// Whether `text` can stand between single quotes that know no escapes.
pub(crate) fn fits_single_quotes(text: &str) -> bool {
    !text.contains(|c: char| c == '\'' || c.is_control())
}
