//! Cuts C, C++ and C# into tokens, for the mends that go by the text.

use std::ops::Range;

use super::{Disguise, Real};
use crate::code::lexer::{Lexer, quotes};
use crate::code::slice::rules::Slicing;
use crate::code::surface::{Surface, is_word_byte};

pub type Token<'s> = (Range<usize>, &'s str);

pub const C: Surface = Surface { literals: quotes::IN_C, ..Surface::BRACES };
pub const CSHARP: Surface = Surface { literals: quotes::IN_CSHARP, ..Surface::BRACES };

/// A cursor that can be set back, over what the lexer takes for comments and strings.
pub struct Tokens<'s> {
    lexer: Lexer<'s>,
    pub source: &'s str,
    pub at: usize,
    pub disguises: Vec<Disguise>,
}

impl<'s> Tokens<'s> {
    pub fn new(source: &'s str, surface: &'s Surface) -> Self {
        Self { lexer: Lexer::new(&Slicing::BRACES, surface, source), source, at: 0, disguises: Vec::new() }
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
            [b'"' | b'\'', ..] => self.string_length(),
            // A quote within a number separates its digits.
            [b'0'..=b'9', ..] => rest.iter().take_while(|&&byte| is_word_byte(byte) || byte == b'\'').count(),
            _ => rest.iter().take_while(|&&byte| is_word_byte(byte)).count().max(1),
        };
        Some((start..self.at, &self.source[start..self.at]))
    }

    /// A string that is never closed ends with its line. One that may span lines takes all the rest, or else
    /// each further one would be read to the end again.
    fn string_length(&self) -> usize {
        let (before, rest) = self.source.split_at(self.at);
        let unclosed = || rest.find('\n').filter(|_| !before.ends_with(['R', '@'])).unwrap_or(rest.len());
        self.lexer.string_end_at(self.at).map_or_else(unclosed, |end| end - self.at)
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
                        [b'"' | b'\'', ..] => self.string_length(),
                        _ => 1,
                    }
                }
            };
            self.at += length;
        }
    }
}
