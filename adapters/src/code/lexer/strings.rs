//! Where each sort of string ends.

use super::Lexer;
use super::quotes::{Quote, QuoteStyle};
use crate::code::listed;

/// Strings within the code within strings, which are read by recursion.
const DEEPEST_STRINGS: usize = 16;

impl Lexer<'_> {
    /// The end of the string that starts at `start`, in a language whose strings do not need what came before.
    pub fn string_end_at(&self, start: usize) -> Option<usize> {
        let quote =
            self.surface.literals.iter().find(|quote| self.source[start..].starts_with(quote.mark))?;
        self.nesting_string_end(quote, start, 0)
    }

    pub(super) fn string(&mut self, quote: &Quote, start: usize) -> Option<()> {
        if matches!(
            quote.style,
            QuoteStyle::Cpp
                | QuoteStyle::Csharp
                | QuoteStyle::Scala
                | QuoteStyle::Holding(_)
                | QuoteStyle::RawHolding(_)
        ) {
            self.at = self.nesting_string_end(quote, start, 0)?;
            let may_hold_code =
                quote.style != QuoteStyle::Cpp && self.source[start..self.at].contains(['$', '{', '(']);
            self.inert.extend((!may_hold_code && self.at > start + 1).then_some(start..self.at));
            return Some(());
        }
        let body = start + quote.mark.len();
        if quote.style == QuoteStyle::RustChar {
            let mut rest = self.source[body..].chars();
            if rest.next() != Some('\\') && rest.next() != Some('\'') {
                return Some(());
            }
        }
        let hashes = self.bytes[..start].iter().rev().take_while(|&&byte| byte == b'#').count();
        let prefix = self.word_ending_at(start - hashes);
        self.at = if quote.style == QuoteStyle::RustString && listed("r br cr", prefix) {
            let closer = format!("\"{}", "#".repeat(hashes));
            body + memchr::memmem::find(&self.bytes[body..], closer.as_bytes())? + closer.len()
        } else {
            self.string_end(quote, body)?
        };
        let text = &self.source[start..self.at];
        if quote.style == QuoteStyle::Python && prefix.len() <= 2 && prefix.contains(['f', 'F', 't', 'T']) {
            return ends_outside_braces(&self.bytes[body..self.at - quote.mark.len()]).then_some(());
        }
        // Java's templates hold code in `\{…}`.
        if quote.style == QuoteStyle::Escaped && text.contains("\\{") && self.bytes[..start].ends_with(b".") {
            return None;
        }
        self.inert.extend((quote.style != QuoteStyle::Name).then_some(start..self.at));
        Some(())
    }

    /// The end of a string that may be raw, or hold code with further strings. No unit lies within it.
    fn nesting_string_end(&self, quote: &Quote, start: usize, depth: usize) -> Option<usize> {
        let (mark, prefix) = (quote.mark.as_bytes(), self.word_ending_at(start));
        let signs = &self.source[self.source[..start].trim_end_matches(['$', '@']).len()..start];
        let (opener, is_raw) = match quote.style {
            QuoteStyle::Cpp if prefix.starts_with(|c: char| c.is_ascii_digit()) => return Some(start + 1),
            QuoteStyle::Cpp if mark == b"\"" && listed("R u8R uR UR LR", prefix) => {
                let closer = format!("){}\"", self.source[start + 1..].split_once('(')?.0);
                return Some(start + self.source[start..].find(&closer)? + closer.len());
            }
            QuoteStyle::Csharp => (signs.contains('$').then_some("{"), signs.contains('@')),
            QuoteStyle::Scala => ((!prefix.is_empty()).then_some("${"), mark.len() == 3 || prefix == "raw"),
            QuoteStyle::Holding("${") if prefix == "r" => (None, true),
            QuoteStyle::Holding(opener) => (Some(opener), false),
            QuoteStyle::RawHolding(opener) => (Some(opener), true),
            _ => (None, false),
        };
        let (is_verbatim, mut at) = (is_raw && quote.style == QuoteStyle::Csharp, start + mark.len());
        loop {
            at = match self.bytes.get(at..)? {
                [] => return None,
                [b'"', b'"', ..] if is_verbatim => at + 2,
                [b'$', b'$' | b'"', ..] if quote.style == QuoteStyle::Scala && opener.is_some() => at + 2,
                [b'{', b'{', ..] if opener == Some("{") => at + 2,
                // Kotlin's `"""a""""` ends with a quote of its own.
                rest if rest.starts_with(mark)
                    && mark.len() == 3
                    && is_raw
                    && rest.get(3) == Some(&mark[0]) =>
                {
                    at + 1
                }
                rest if rest.starts_with(mark) => return Some(at + mark.len()),
                rest if opener.is_some_and(|it| rest.starts_with(it.as_bytes())) => {
                    self.held_code_end(at, depth)?
                }
                [b'\\', ..] if !is_raw => at + 2,
                [b'\n', ..] if !(quote.multiline || is_verbatim) => return None,
                _ => at + 1,
            };
        }
    }

    /// Where the first bracket from `at` on is closed. A comment in such code is too rare to be worth reading.
    fn held_code_end(&self, mut at: usize, depth: usize) -> Option<usize> {
        let mut open = 0_usize;
        loop {
            let rest = self.bytes.get(at..).filter(|rest| !rest.is_empty() && depth < DEEPEST_STRINGS)?;
            let quote = self.surface.literals.iter().find(|quote| rest.starts_with(quote.mark.as_bytes()));
            match (rest, quote) {
                (_, Some(quote)) => at = self.nesting_string_end(quote, at, depth + 1)? - 1,
                ([b'/', b'/' | b'*', ..], _) => return None,
                ([b'(' | b'{', ..], _) => open += 1,
                ([b')' | b'}', ..], _) if open <= 1 => return Some(at + 1),
                ([b')' | b'}', ..], _) => open -= 1,
                _ => {}
            }
            at += 1;
        }
    }

    /// Passes the heredoc that starts at `start`, if one does.
    pub(super) fn heredoc(&mut self, start: usize) -> Option<()> {
        let Some(rest) = self.source[start..].strip_prefix("<<<") else { return Some(()) };
        let name = self.word_at(self.source.len() - rest.trim_start_matches([' ', '"', '\'']).len());
        let mut lines = memchr::memchr_iter(b'\n', rest.as_bytes())
            .map(|at| rest[at + 1..].trim_start_matches([' ', '\t']));
        let last =
            lines.find(|line| !name.is_empty() && self.word_at(self.source.len() - line.len()) == name)?;
        self.at = self.source.len() - last.len() + name.len();
        Some(())
    }

    fn string_end(&self, quote: &Quote, mut at: usize) -> Option<usize> {
        let mark = quote.mark.as_bytes();
        let line_end = if quote.multiline { mark[0] } else { b'\n' };
        loop {
            at += memchr::memchr3(mark[0], b'\\', line_end, self.bytes.get(at..)?)?;
            at += match self.bytes[at] {
                b'\n' => return None,
                b'\\' if quote.style != QuoteStyle::Raw => 2,
                _ if self.bytes[at..].starts_with(mark) => return Some(at + mark.len()),
                _ => 1,
            };
        }
    }
}

/// Whether an f-string surely ends after this `content`. Within its braces, its own quote opens
/// another string instead: `f"{join("a")}"`.
fn ends_outside_braces(mut content: &[u8]) -> bool {
    let mut depth = 0_usize;
    loop {
        let length = match content {
            [] => return depth == 0,
            [b'{', b'{', ..] | [b'}', b'}', ..] if depth == 0 => 2,
            [b'}', ..] if depth == 0 => return false,
            [brace @ (b'{' | b'}'), ..] => {
                depth = if *brace == b'{' { depth + 1 } else { depth - 1 };
                1
            }
            // It starts a comment, unless it is part of a format such as `:#x`.
            [b'#', rest @ ..] if depth > 0 && rest.contains(&b'\n') => return false,
            [quote @ (b'"' | b'\''), rest @ ..] if depth > 0 => {
                // A quote may also be a format's filling, so what it encloses must not matter.
                match rest.iter().position(|byte| byte == quote || b"{}\\".contains(byte)) {
                    Some(end) if rest[end] == *quote && !rest.starts_with(&[*quote; 2]) => end + 2,
                    _ => return false,
                }
            }
            _ => 1,
        };
        content = &content[length..];
    }
}
