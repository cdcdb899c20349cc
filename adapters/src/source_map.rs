//! Finds where a part of a decoded text stands in the source that it was decoded from.
//!
//! In `"caf\u00e9 v1"` the text is `café v1`, and its `v1` starts at byte 11 of the source. Each format
//! cuts its source into [`Unit`]s, and they are lined up with the text here. White space is lined up
//! loosely, since formats fold it, collapse it and take indentation off it.

use std::ops::Range;

/// A stretch of source that stands for at most one character, unless it is an entity.
#[derive(Debug, Clone)]
pub struct Unit {
    pub span: Range<usize>,
    pub meaning: Meaning,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    Char(char),
    /// An escape, which stands for whichever character comes next.
    Escape,
    /// A reference that may stand for any text.
    Entity,
}

/// Each character of `source`, which starts at `offset`, as itself.
pub(crate) fn literal_units(source: &str, offset: usize) -> impl Iterator<Item = Unit> {
    source
        .char_indices()
        .map(move |(at, c)| Unit { span: offset + at..offset + at + c.len_utf8(), meaning: Meaning::Char(c) })
}

/// The units of what stands between double quotes in JSON, YAML and TOML.
pub(crate) fn escaped_units(source: &str, offset: usize) -> Vec<Unit> {
    let (mut units, mut at) = (Vec::new(), 0);
    while let Some(start) = source[at..].find('\\').map(|found| at + found) {
        units.extend(literal_units(&source[at..start], offset + at));
        let rest = &source[start + 1..];
        // A backslash at the end of a line joins it to the next.
        if rest.trim_start_matches([' ', '\t']).starts_with('\n') {
            at = source.len() - rest.trim_ascii_start().len();
            continue;
        }
        at = source.ceil_char_boundary(start + escape_length(rest));
        units.push(Unit { span: offset + start..offset + at, meaning: Meaning::Escape });
    }
    units.extend(literal_units(&source[at..], offset + at));
    units
}

/// With its backslash, which `rest` follows.
fn escape_length(rest: &str) -> usize {
    let is_high_surrogate = |digits: &str| u16::from_str_radix(digits, 16).is_ok_and(|it| it >> 10 == 0x36);
    match rest.bytes().next() {
        Some(b'u') if rest.get(1..5).is_some_and(is_high_surrogate) && rest[5..].starts_with("\\u") => 12,
        Some(b'u') => 6,
        Some(b'U') => 10,
        Some(b'x') => 4,
        _ => 2,
    }
}

/// `None` if an end of `part` has no source of its own, as what an entity brings has not.
pub fn source_span(units: &[Unit], text: &str, part: Range<usize>) -> Option<Range<usize>> {
    let places = line_up(units, text)?;
    let starting_at = |at: usize| {
        let found = places.binary_search_by_key(&at, |(own, _)| *own).ok()?;
        Some(units[places[found].1].span.clone())
    };
    let last = text[..part.end].char_indices().next_back();
    let after_last = || Some(starting_at(last?.0)?.end);
    let before_next = || Some(starting_at(part.end)?.start);
    if part.is_empty() {
        return after_last().or_else(before_next).map(|at| at..at);
    }
    // One space of the text may stand for a line end and the indentation after it.
    let ends_in_space = last.is_some_and(|(_, c)| c.is_ascii_whitespace());
    let end = if ends_in_space { before_next().or_else(after_last) } else { after_last() };
    Some(starting_at(part.start)?.start..end?)
}

/// The offset of each character that has a unit, with that unit's number.
fn line_up(units: &[Unit], text: &str) -> Option<Vec<(usize, usize)>> {
    let (mut places, mut at) = (Vec::new(), 0);
    for (number, unit) in units.iter().enumerate() {
        let next = text[at..].chars().next();
        match unit.meaning {
            Meaning::Entity => at += entity_length(&units[number + 1..], &text[at..])?,
            Meaning::Escape => {
                places.push((at, number));
                at += next?.len_utf8();
            }
            Meaning::Char(c) if c.is_ascii_whitespace() => {
                if next == Some(c) || next == Some(' ') {
                    places.push((at, number));
                    at += 1;
                }
            }
            Meaning::Char(c) => {
                at = text.len() - text[at..].trim_ascii_start().len();
                places.push((at, number));
                at += text[at..].starts_with(c).then_some(c.len_utf8())?;
            }
        }
    }
    text[at..].trim_ascii().is_empty().then_some(places)
}

/// How much of `text` an entity has brought, judged by the `later` units.
fn entity_length(later: &[Unit], text: &str) -> Option<usize> {
    let known = later.iter().take_while(|unit| unit.meaning != Meaning::Entity);
    let is_last = known.clone().count() == later.len();
    let wanted = known.filter_map(|unit| match unit.meaning {
        Meaning::Char(c) if !c.is_ascii_whitespace() => Some(c),
        _ => None,
    });
    let visible = || text.char_indices().filter(|(_, c)| !c.is_ascii_whitespace());
    let mut ends = [0].into_iter().chain(visible().map(|(at, c)| at + c.len_utf8()));
    if is_last {
        return ends.nth(visible().count().checked_sub(wanted.count())?);
    }
    ends.find(|&end| {
        let mut rest = text[end..].chars().filter(|c| !c.is_ascii_whitespace());
        wanted.clone().all(|c| rest.next() == Some(c))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::xml::notation::text_units;

    fn source_of<'a>(source: &'a str, units: &[Unit], text: &str, part: &str) -> Option<&'a str> {
        let start = text.rfind(part).unwrap();
        source_span(units, text, start..start + part.len()).map(|span| &source[span])
    }

    #[test]
    fn escapes_are_mapped_back() {
        let source = r#"caf\u00e9 \ud83d\ude00 a\nb"#;
        let (units, text) = (escaped_units(source, 0), "café 😀 a\nb");
        assert_eq!(source_of(source, &units, text, "fé"), Some(r"f\u00e9"));
        assert_eq!(source_of(source, &units, text, "😀"), Some(r"\ud83d\ude00"));
        assert_eq!(source_of(source, &units, text, "\nb"), Some(r"\nb"));
    }

    #[test]
    fn collapsed_space_takes_its_whole_run() {
        let source = "\n  one\n  two <!-- x --> three\n";
        let units = text_units(source, 0, false);
        assert_eq!(source_of(source, &units, "one two three", "one "), Some("one\n  "));
        assert_eq!(source_of(source, &units, "one two three", "three"), Some("three"));
    }

    #[test]
    fn what_an_entity_brings_has_no_source() {
        let (source, text) = ("&a; v1 &b; v2", "one v1 two v2");
        let units = text_units(source, 0, false);
        assert_eq!(source_of(source, &units, text, "v1"), Some("v1"));
        assert_eq!(source_of(source, &units, text, "v2"), Some("v2"));
        assert_eq!(source_of(source, &units, text, "two"), None);
    }
}
