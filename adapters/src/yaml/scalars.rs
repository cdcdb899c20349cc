//! Spells keys and scalars so that YAML 1.1, which PyYAML and Go's readers keep to, takes them as 1.2 does.

use super::schema::resolve;
use super::templates::action_length;
use crate::code::listed;
use crate::source_map::{Unit, literal_units};
use crate::values::notation::{double_quoted, escaped, quoted_units};
use crate::values::{Like, PartEdit, Type, decimal};

const QUOTES: [char; 2] = ['"', '\''];
const BLOCK_SIGNS: [char; 2] = ['|', '>'];

pub fn is_switch(written: &str) -> bool {
    listed("yes Yes YES no No NO on On ON off Off OFF", written)
}

pub fn key(name: &str, like: Like<'_>) -> String {
    // Whoever has `on:` or `404:` without quotes means what their reader makes of that.
    let is_meant_bare = like.typed == name
        || (like.typed.is_empty() && can_be_plain(like.old, like) && !is_string_to_all(like.old));
    let is_bare = !like.old.starts_with(QUOTES)
        && can_be_plain(name, like)
        && (is_meant_bare || is_string_to_all(name));
    if is_bare { name.to_owned() } else { quoted(name, like) }
}

pub fn string(text: &str, like: Like<'_>) -> String {
    let was_block = like.old.starts_with('|') || (like.old.starts_with('>') && text.contains('\n'));
    let wants_block = like.typed.starts_with(BLOCK_SIGNS) && like.may_span_lines && !like.in_brackets;
    if let Some(block) = (was_block || wants_block).then(|| block(text, like)).flatten() {
        return block;
    }
    // Whoever types `yes` without quotes means that, unless it takes the place of a string.
    let is_meant_bare = like.typed == text && (like.old.is_empty() || is_switch(like.old));
    // A date that follows a date is one to the same readers.
    let is_meant_bare = is_meant_bare || is_of_same_old_type(like.old, text);
    // An action writes a string only within quotes.
    let has_quoted_action = like.typed.starts_with(QUOTES) && text.contains("{{");
    let is_plain = !like.old.starts_with(QUOTES) && !has_quoted_action && can_be_plain(text, like);
    match is_plain && (is_meant_bare || is_string_to_all(text)) {
        true if like.old.is_empty() && like.typed.starts_with(QUOTES) => quoted(text, like),
        true => text.to_owned(),
        false => quoted(text, like),
    }
}

/// To YAML 1.1, `1e3`, `-.5`, `089` and `0o17` are strings.
pub fn scalar(own: Type, text: &str) -> String {
    let digits = text.trim_start_matches(['+', '-']);
    if own != Type::Number || text.starts_with("0x") || digits.ends_with(char::is_alphabetic) {
        return text.to_owned();
    }
    if digits.starts_with('0') && digits.contains(['8', '9']) && digits.bytes().all(|it| it.is_ascii_digit())
    {
        return text.replacen(digits, digits.trim_start_matches('0'), 1);
    }
    let is_signed_fraction = digits.starts_with('.') && digits != text;
    let number = if is_signed_fraction || text.starts_with("0o") { decimal(text) } else { text.into() };
    let Some((mantissa, exponent)) = number.split_once(['e', 'E']) else { return number.into_owned() };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    format!("{mantissa}{point}e{}{exponent}", if exponent.starts_with(['+', '-']) { "" } else { "+" })
}

/// YAML 1.1 ends a line at the first two, and refuses the others.
fn needs_escape(c: char) -> bool {
    c.is_control() || "\u{2028}\u{2029}\u{FEFF}\u{FFFE}\u{FFFF}".contains(c)
}

fn in_double_quotes(text: &str) -> String {
    let spelt = |c: char| if needs_escape(c) { format!("\\u{:04X}", c as u32) } else { c.to_string() };
    double_quoted(text).chars().map(spelt).collect()
}

fn quoted(text: &str, like: Like<'_>) -> String {
    let model = if like.old.is_empty() || (text.contains("{{") && !like.old.starts_with(QUOTES)) {
        like.typed
    } else {
        like.old
    };
    match model.starts_with('\'') && !text.contains(needs_escape) {
        true => format!("'{}'", text.replace('\'', "''")),
        false => in_double_quotes(text),
    }
}

fn fits_block(text: &str) -> bool {
    !text.contains(|c: char| needs_escape(c) && c != '\n' && c != '\t')
}

/// That of the lines of the block that stands there now, or else of a new one.
fn block_indentation<'a>(like: Like<'a>) -> &'a str {
    let lines = like.old.lines().skip(1).filter(|_| like.old.starts_with(BLOCK_SIGNS));
    let first = lines.into_iter().find(|line| !line.trim().is_empty());
    first.map_or(like.indentation, |line| &line[..line.len() - line.trim_start_matches(' ').len()])
}

fn indented(text: &str, indentation: &str) -> String {
    let line = |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("\n{indentation}{line}") };
    text.split('\n').map(line).collect()
}

/// `text` as a literal block, with the indentation and the comment of the one that it replaces.
fn block(text: &str, like: Like<'_>) -> Option<String> {
    let body = text.strip_suffix('\n').unwrap_or(text);
    let is_fit = body.trim() == body && !body.is_empty() && fits_block(body);
    let header = like.old.lines().next().filter(|it| it.starts_with(BLOCK_SIGNS)).unwrap_or_default();
    let comment = header.trim_start_matches(|c: char| !c.is_whitespace());
    let lines = indented(body, block_indentation(like));
    is_fit.then(|| format!("|{}{comment}{lines}", if body == text { "-" } else { "" }))
}

/// `text` with a letter for each action, since the template's reader sees none of an action's signs.
fn without_actions(mut text: &str) -> String {
    let mut out = String::new();
    while let Some(start) = text.find("{{") {
        let length = action_length(&text[start..]);
        out.extend([&text[..start], if length.is_some() { "x" } else { "{{" }]);
        text = &text[start + length.unwrap_or(2)..];
    }
    out + text
}

fn can_be_plain(text: &str, like: Like<'_>) -> bool {
    let text = &if like.has_actions { without_actions(text) } else { text.to_owned() };
    let may_start = |first: char| match first {
        ':' if like.in_brackets => false,
        '-' | '?' | ':' => text[1..].starts_with(|c: char| !c.is_whitespace()) && !text.starts_with("---"),
        _ => !",[]{}#&*!|>'\"%@`".contains(first),
    };
    let has_braces = text.contains("{{") && !like.old.trim_start_matches(QUOTES).contains("{{");
    text.starts_with(may_start)
        && text.trim() == text
        && !(text.ends_with(':') || text.contains(": ") || text.contains(" #") || has_braces)
        && !text.contains(|c: char| needs_escape(c) || (like.in_brackets && ",[]{}?".contains(c)))
}

/// To YAML 1.1, `1_000`, `-0x1F`, `12:30` and `2024-01-31` are no strings.
fn is_old_number(text: &str) -> bool {
    let digits = text.trim_start_matches(['+', '-']).replace('_', "");
    let has_radix = digits.get(..2).is_some_and(|prefix| listed("0b 0o 0x 0B 0O 0X", prefix));
    text.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && digits.matches('.').count() < 2
        && (has_radix || digits.chars().all(|c| c.is_ascii_digit() || ":.-+eETtZ ".contains(c)))
}

/// Whether both are dates, or both numbers with `_`.
fn is_of_same_old_type(old: &str, new: &str) -> bool {
    let is_date = |text: &str| matches!(text.as_bytes(), [b'0'..=b'9', _, _, _, b'-', _, _, b'-', _, _, ..]);
    let is_grouped =
        |text: &str| text.contains('_') && text.bytes().all(|it| it.is_ascii_digit() || it == b'_');
    is_old_number(old)
        && is_old_number(new)
        && ((is_date(old) && is_date(new)) || (is_grouped(old) && is_grouped(new)))
}

fn is_string_to_all(text: &str) -> bool {
    resolve(text, true, None).0 == Type::String
        && !is_old_number(text)
        && !listed("y n yes no on off << = ...", &text.to_ascii_lowercase())
}

pub fn units(written: &str, offset: usize) -> Vec<Unit> {
    match written.chars().next() {
        Some('"') => quoted_units(written, offset, 1, true),
        Some('\'') => {
            let mut units = quoted_units(written, offset, 1, false);
            // Two quotes stand for one.
            units.dedup_by(|second, first| {
                let is_pair = &written[first.span.start - offset..second.span.end - offset] == "''";
                first.span.end = if is_pair { second.span.end } else { first.span.end };
                is_pair
            });
            units
        }
        Some('|' | '>') => {
            let body = written.find('\n').map_or(written.len(), |at| at + 1);
            literal_units(&written[body..], offset + body).collect()
        }
        _ => literal_units(written, offset).collect(),
    }
}

pub fn part(edit: &PartEdit<'_>, like: Like<'_>) -> Option<String> {
    let (before, after) = (&like.old[..edit.span.start], &like.old[edit.span.end..]);
    let starts_line = before.trim_end_matches(' ').ends_with('\n');
    // The space at either end of a line is folded away, or counts as indentation.
    let loses_space = (starts_line && [edit.new, after].concat().starts_with([' ', '\t', '\n']))
        || (after.starts_with('\n') && [before, edit.new].concat().ends_with([' ', '\t']));
    let is_one_line = !loses_space && !edit.new.contains(needs_escape);
    match like.old.chars().next()? {
        '"' => (!loses_space).then(|| escaped(edit.new, in_double_quotes)),
        '\'' => is_one_line.then(|| edit.new.replace('\'', "''")),
        '>' => is_one_line.then(|| edit.new.to_owned()),
        '|' => {
            let indentation = block_indentation(like);
            let fits = fits_block(edit.new) && !edit.whole.starts_with([' ', '\t']);
            fits.then(|| edit.new.replace('\n', &format!("\n{indentation}")))
        }
        _ => {
            let stays_plain =
                can_be_plain(&edit.whole.replace('\n', " "), like) && is_string_to_all(edit.whole);
            (is_one_line && stays_plain).then(|| edit.new.to_owned())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_either_version_takes_for_no_string_gets_quotes() {
        for text in
            ["no", "1_000", "-0x1F", "0o17", "0b1", "12:30", "2024-01-31", "1e3", "1_0e+3", "~", "=", ".inf"]
        {
            assert_eq!(string(text, Like::default()), format!("\"{text}\""));
        }
        for text in ["1.2.3", "none", "a?b", ":8080", "3des"] {
            assert_eq!(string(text, Like::default()), text);
        }
    }

    #[test]
    fn numbers_are_numbers_to_both_versions() {
        for (text, wanted) in
            [("1e3", "1.0e+3"), ("-.5", "-0.5"), ("0o17", "15"), ("0x1E", "0x1E"), ("0755", "0755")]
        {
            assert_eq!(scalar(Type::Number, text), wanted);
        }
    }
}
