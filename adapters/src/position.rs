//! Byte offsets to lines and columns, in one pass however many are asked for.

use std::ops::Range;

/// A line and a column, both from 1. Columns count characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position after `bytes`, which may begin or end inside a character.
    pub fn after(self, bytes: &[u8]) -> Self {
        match memchr::memrchr(b'\n', bytes) {
            Some(last) => Self {
                line: self.line + 1 + bytecount::count(&bytes[..last], b'\n'),
                column: 1 + bytecount::num_chars(&bytes[last + 1..]),
            },
            None => Self { line: self.line, column: self.column + bytecount::num_chars(bytes) },
        }
    }
}

/// The part of a decoded input that is in memory. Offsets always count from the input's start.
#[derive(Debug, Clone, Copy)]
pub struct Window<'a> {
    pub text: &'a str,
    /// The offset of `text`.
    pub base: usize,
    /// The position of `text`.
    pub origin: Position,
}

impl<'a> Window<'a> {
    pub fn whole(text: &'a str) -> Self {
        Self { text, base: 0, origin: Position::START }
    }

    pub fn end(&self) -> usize {
        self.base + self.text.len()
    }

    /// The text of `span`; empty if it has left the window.
    #[inline]
    pub fn slice(&self, span: Range<usize>) -> &'a str {
        let within = span.start.wrapping_sub(self.base)..span.end.wrapping_sub(self.base);
        self.text.get(within).unwrap_or_default()
    }
}

const BLOCK: usize = 1024;

/// Remembers the position of every block, so that offsets may be asked for in any order.
pub struct Locator<'a> {
    window: Window<'a>,
    blocks: Vec<Position>,
    latest: (usize, Position),
}

impl<'a> Locator<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self { window, blocks: vec![window.origin], latest: (0, window.origin) }
    }

    pub fn locate(&mut self, offset: usize) -> Position {
        let bytes = self.window.text.as_bytes();
        let offset = offset.saturating_sub(self.window.base).min(bytes.len());
        if !(self.latest.0..self.latest.0 + BLOCK).contains(&offset) {
            let block = offset / BLOCK;
            for known in self.blocks.len() - 1..block {
                self.blocks.push(self.blocks[known].after(&bytes[known * BLOCK..][..BLOCK]));
            }
            self.latest = (block * BLOCK, self.blocks[block]);
        }
        let (from, position) = self.latest;
        self.latest = (offset, position.after(&bytes[from..offset]));
        self.latest.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_in_any_order_agree_with_counting() {
        let text = format!("{}\n{}", "日本 é\nx".repeat(700), "é".repeat(3000));
        let mut offsets: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut offsets);
        let mut locator = Locator::new(Window::whole(&text));
        for at in offsets.into_iter().take(500) {
            let lines: Vec<&str> = text[..at].split('\n').collect();
            let column = lines[lines.len() - 1].chars().count() + 1;
            assert_eq!(locator.locate(at), Position { line: lines.len(), column });
        }
    }
}
