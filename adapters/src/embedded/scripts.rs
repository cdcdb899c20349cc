//! The `<script>` and `<style>` elements of HTML, Vue and Svelte.
//!
//! HTML's own parser will not do for components, in which `<textarea />` is closed and a browser would
//! take all that follows it for text.

use memchr::{memchr2, memmem};

use super::{Embedded, Frame, language_named};
use crate::Flaw;
use crate::code::{Language, bracketed_length, listed};

/// What holds text that may look like tags.
const TEXT_ELEMENTS: &str = "script style textarea title xmp";
const JAVASCRIPT_TYPES: &str = "module javascript ecmascript jscript livescript babel js jsx";

struct StartTag<'a> {
    /// In lower case.
    name: String,
    lang: Option<&'a str>,
    media_type: Option<&'a str>,
    is_closed: bool,
    end: usize,
}

pub fn find(text: &str) -> Result<Vec<Embedded>, Flaw> {
    Ok(elements(text, None))
}

/// A `<script>` within `{@html `…`}` is the text of a string.
pub fn find_in_svelte(text: &str) -> Result<Vec<Embedded>, Flaw> {
    Ok(elements(text, language_named("javascript")))
}

/// `expressions` is the language of what stands in `{@html …}`, if the text has such blocks.
fn elements(text: &str, mut expressions: Option<&'static Language>) -> Vec<Embedded> {
    let (bytes, mut at, mut pieces) = (text.as_bytes(), 0, Vec::new());
    let brace = if expressions.is_some() { b'{' } else { b'<' };
    while let Some(start) = memchr2(b'<', brace, &bytes[at..]).map(|found| at + found) {
        at = match bytes[start + 1..] {
            _ if text[start..].starts_with("{@html") => {
                let length = expressions.and_then(|language| bracketed_length(&text[start..], language));
                // After one that is never closed, each further one would be read to the end again.
                expressions.take_if(|_| length.is_none());
                start + length.unwrap_or(1)
            }
            _ if bytes[start] == b'{' => start + 1,
            [b'!', b'-', b'-', ..] => {
                memmem::find(&bytes[start + 2..], b"-->").map_or(text.len(), |end| start + 2 + end)
            }
            [letter, ..] if letter.is_ascii_alphabetic() => {
                let tag = StartTag::read(text, start + 1);
                let end = tag.content_end(text);
                if let Some(language) = tag.language().filter(|_| !text[tag.end..end].trim().is_empty()) {
                    pieces.push(Embedded {
                        text: text[tag.end..end].to_owned(),
                        frame: Frame {
                            span: start..text[end..].find('>').map_or(text.len(), |it| end + it + 1),
                            ..Frame::default()
                        },
                        ..Embedded::starting_at(tag.end, language)
                    });
                }
                end
            }
            _ => start + 1,
        };
    }
    pieces
}

fn up_to(text: &str, is_end: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(is_end).unwrap_or(text.len()))
}

/// An attribute's value, and what follows it.
fn value(text: &str) -> (&str, &str) {
    match text.chars().next() {
        Some(quote @ ('"' | '\'')) => text[1..].split_once(quote).unwrap_or((&text[1..], "")),
        _ => up_to(text, |c| c.is_ascii_whitespace() || c == '>'),
    }
}

impl<'a> StartTag<'a> {
    /// A `<` ends it too, since Svelte's `{a <b}` is no tag.
    fn read(text: &'a str, start: usize) -> Self {
        let ends_name = |c: char| c.is_ascii_whitespace() || "/><=".contains(c);
        let (name, mut rest) = up_to(&text[start..], ends_name);
        let (mut lang, mut media_type, mut attribute) = (None, None, "");
        while !(rest.is_empty() || rest.starts_with(['>', '<']) || rest.starts_with("/>")) {
            if let Some(after) = rest.strip_prefix('=') {
                let (value, after) = value(after.trim_ascii_start());
                lang = lang.or(attribute.eq_ignore_ascii_case("lang").then_some(value));
                media_type = media_type.or(attribute.eq_ignore_ascii_case("type").then_some(value));
                rest = after;
            } else if rest.starts_with(ends_name) {
                rest = &rest[1..];
            } else {
                (attribute, rest) = up_to(rest, ends_name);
            }
        }
        // `<Script>` and `<Title>` are components, but `<SCRIPT>` is old HTML.
        let is_component = name.starts_with(char::is_uppercase) && name.ends_with(char::is_lowercase);
        Self {
            name: if is_component { String::new() } else { name.to_ascii_lowercase() },
            lang,
            media_type,
            is_closed: rest.starts_with("/>"),
            end: text.len() - rest.strip_prefix("/>").or(rest.strip_prefix('>')).unwrap_or(rest).len(),
        }
    }

    /// Where its text ends, which for most elements is at once.
    fn content_end(&self, text: &str) -> usize {
        if self.is_closed || !listed(TEXT_ELEMENTS, &self.name) {
            return self.end;
        }
        let names_it = |rest: &[u8]| {
            rest.split_at_checked(self.name.len()).is_some_and(|(name, after)| {
                name.eq_ignore_ascii_case(self.name.as_bytes())
                    && after.first().is_some_and(|&next| next.is_ascii_whitespace() || b"/>".contains(&next))
            })
        };
        // Between `<!--` and `-->`, a script may write out another: `document.write("<script></script>")`.
        let (bytes, mut is_in_comment, mut is_in_inner) = (text.as_bytes(), false, false);
        for at in memchr::memchr2_iter(b'<', b'>', &bytes[self.end..]).map(|found| self.end + found) {
            match &bytes[at..] {
                [b'>', ..] if bytes[..at].ends_with(b"--") => (is_in_comment, is_in_inner) = (false, false),
                [b'<', b'!', b'-', b'-', ..] => is_in_comment = self.name == "script",
                [b'<', b'/', rest @ ..] if names_it(rest) && !std::mem::take(&mut is_in_inner) => return at,
                [b'<', rest @ ..] if is_in_comment && names_it(rest) => is_in_inner = true,
                _ => {}
            }
        }
        text.len()
    }

    /// `None` for what is no code that we read: SCSS, JSON, a template.
    fn language(&self) -> Option<&'static Language> {
        let subtype = self.media_type.and_then(|it| it.split(';').next()?.rsplit('/').next());
        let stated = self.lang.or(subtype).unwrap_or_default().trim().to_ascii_lowercase();
        let stated =
            stated.trim_start_matches("x-").trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        language_named(match (self.name.as_str(), stated) {
            ("style", "" | "css" | "postcss" | "pcss") => "css",
            ("script", "ts" | "typescript") => "typescript",
            ("script", "tsx") => "tsx",
            ("script", _) if stated.is_empty() || listed(JAVASCRIPT_TYPES, stated) => "javascript",
            _ => return None,
        })
    }
}
