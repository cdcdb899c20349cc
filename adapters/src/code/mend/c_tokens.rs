//! Cuts C and C++ into tokens, for the mends that go by the text.

use std::ops::Range;

use super::{Disguise, Real};
use crate::code::surface::{Surface, is_word_byte};

pub type Token<'s> = (Range<usize>, &'s str);

pub struct Lexer<'s> {
    pub source: &'s str,
    pub at: usize,
    pub disguises: Vec<Disguise>,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s str) -> Self {
        Self { source, at: 0, disguises: Vec::new() }
    }

    /// A word, a string or a sign. A whole directive is the one token `#`.
    pub fn next(&mut self) -> Option<Token<'s>> {
        self.at += Surface::BRACES.layout_length(&self.source[self.at..], "");
        let (start, rest) = (self.at, &self.source.as_bytes()[self.at..]);
        self.at += match *rest {
            // A comment that is never closed would be read to the end again from each `/*` in it.
            [] | [b'/', b'*', ..] => return None,
            [b'#', ..] => {
                self.pass_directive();
                return Some((start..self.at, "#"));
            }
            [b':', b':', ..] => 2,
            [b'"', ..] if self.source[..start].ends_with('R') => raw_string_length(&self.source[start..]),
            [b'"' | b'\'', ..] => string_length(rest),
            // A quote within a number separates its digits.
            [b'0'..=b'9', ..] => rest.iter().take_while(|&&byte| is_word_byte(byte) || byte == b'\'').count(),
            _ => rest.iter().take_while(|&&byte| is_word_byte(byte)).count().max(1),
        };
        Some((start..self.at, &self.source[start..self.at]))
    }

    /// The grammar ends a `#define` at its first `/*`, so a comment with more of the body after it is hidden.
    fn pass_directive(&mut self) {
        let is_define = self.source[self.at + 1..].trim_start_matches([' ', '\t']).starts_with("define");
        let mut comments = Vec::new();
        loop {
            let rest = &self.source.as_bytes()[self.at..];
            let length = match *rest {
                [] | [b'\n', ..] => return,
                [b'/', b'/', ..] => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                [b'/', b'*', ..] => {
                    let length = Surface::BRACES.comment_length(rest).unwrap_or(rest.len());
                    comments.extend(is_define.then_some(self.at..self.at + length));
                    length
                }
                [b' ' | b'\t', ..] => 1,
                _ => {
                    let hide = |span| Disguise::new(span, " ", Real::Minor("comment"));
                    self.disguises.extend(comments.drain(..).map(hide));
                    match rest {
                        [b'\\', b'\n', ..] => 2,
                        [b'"' | b'\'', ..] => string_length(rest),
                        _ => 1,
                    }
                }
            };
            self.at += length;
        }
    }
}

/// A string that is never closed ends with its line.
fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == text[0] {
            break;
        }
    }
    at.min(text.len())
}

/// `text` starts at the quote of `R"tag(…)tag"`.
fn raw_string_length(text: &str) -> usize {
    let tag = text.bytes().take(18).position(|byte| byte == b'(').map(|end| &text[1..end]);
    match tag {
        Some(tag) => text.find(&format!("){tag}\"")).map_or(text.len(), |at| at + tag.len() + 2),
        None => string_length(text.as_bytes()),
    }
}
