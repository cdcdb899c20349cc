//! Code without what a formatter changes: layout, comments, trailing commas, optional semicolons, the kind of
//! quote, and parentheses that only let a value span lines.
//!
//! Baselines store a hash of this form, so it must stay as it is.

use std::ops::Range;

use crate::code::tokens::prefix_length;
use crate::code::{LineEnds, Region, RegionSort, Surface, is_word_byte};

/// The form of `span` in `source`, or at least its first `limit` bytes. `regions` are those of the span.
pub fn formatted(
    source: &str,
    span: Range<usize>,
    regions: &[Region],
    surface: &Surface,
    limit: usize,
) -> Vec<u8> {
    let mut form = Form { rest: &source[span.clone()], out: Vec::new(), open: Vec::new() };
    let mut regions = regions.iter().peekable();
    while !form.rest.is_empty() && form.out.len() <= limit {
        let at = span.end - form.rest.len();
        let Some(region) = regions.next_if(|it| it.span.start <= at) else {
            form.code(surface);
            continue;
        };
        let length = region.span.end.clamp(at, span.end) - at;
        match region.sort {
            RegionSort::Comment => form.drop(length),
            RegionSort::Literal => form.literal(length, surface),
            RegionSort::Prose => form.keep(length),
        }
    }
    form.out
}

struct Form<'a> {
    rest: &'a str,
    out: Vec<u8>,
    /// Where each open bracket stands in `out`, and how many commas it holds so far.
    open: Vec<(usize, usize)>,
}

impl Form<'_> {
    fn drop(&mut self, length: usize) {
        self.rest = &self.rest[self.rest.ceil_char_boundary(length)..];
    }

    fn write(&mut self, text: &str) {
        self.out.extend(text.bytes().filter(|byte| !byte.is_ascii_whitespace()));
    }

    fn keep(&mut self, length: usize) {
        self.write(&self.rest[..self.rest.ceil_char_boundary(length)]);
        self.drop(length);
    }

    fn code(&mut self, surface: &Surface) {
        let is_in_parentheses = self.open.last().is_some_and(|&(at, _)| self.out[at] == b'(');
        match *self.rest.as_bytes() {
            [b';', ..] if surface.line_ends != LineEnds::Layout && !is_in_parentheses => self.drop(1),
            [b'\\', b'\n', ..] => self.drop(1),
            [b'\\', ..] => self.keep(2),
            [b')' | b']' | b'}', ..] => self.close(surface),
            [sign, ..] => {
                match sign {
                    b'(' | b'[' | b'{' => self.open.push((self.out.len(), 0)),
                    b',' => self.open.last_mut().into_iter().for_each(|(_, commas)| *commas += 1),
                    b'>' => _ = self.out.pop_if(|last| *last == b','),
                    _ => {}
                }
                self.keep(1);
            }
            [] => {}
        }
    }

    /// Both kinds of quote are one, but not where `'a'` is a character or `"$a"` has a value put in.
    fn literal(&mut self, length: usize, surface: &Surface) {
        let prefix = prefix_length(&self.rest[..length]);
        self.keep(prefix);
        let text = &self.rest[..length - prefix];
        self.drop(text.len());
        let is_quoted =
            |quote: &&str| text.len() >= 2 * quote.len() && text.starts_with(quote) && text.ends_with(quote);
        let quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(is_quoted).unwrap_or_default();
        let may_interpolate = surface.line_comments.first() == Some(&"#")
            && surface.line_ends != LineEnds::Indent
            && text.contains(['$', '#', '`', '\\']);
        // Of a string with real line ends in it, the continuations of lines are layout.
        if quote.len() == 1 && text.replace("\\\n", "").contains('\n') {
            self.write(&text.replace("\\\n", ""));
        } else if quote.is_empty() || surface.line_ends == LineEnds::Layout || may_interpolate {
            self.write(text);
        } else {
            let inner = text[quote.len()..text.len() - quote.len()].replace("\\'", "'").replace("\\\"", "\"");
            let marks = "\"".repeat(quote.len());
            self.write(&format!("{marks}{inner}{marks}"));
        }
    }

    fn close(&mut self, surface: &Surface) {
        let Some((at, commas)) = self.open.pop() else { return self.keep(1) };
        let (before, opener) = (&self.out[..at], self.out[at]);
        let follows_value = before.last().is_some_and(|&last| is_word_byte(last) || b")]".contains(&last));
        // The comma makes a tuple of `(1,)` and of `a[1,]`.
        let is_singleton = commas == 1
            && !surface.singletons.is_empty()
            && opener == if follows_value { b'[' } else { b'(' };
        let is_wrapping = opener == b'(' && wraps_value(before, &self.rest[1..], surface);
        self.out.pop_if(|last| *last == b',' && !is_singleton);
        if is_wrapping && self.out.len() > at + 1 {
            self.out.remove(at);
            return self.drop(1);
        }
        self.keep(1);
    }
}

/// Whether parentheses between these two only let a whole value or condition run over several lines.
fn wraps_value(before: &[u8], after: &str, surface: &Surface) -> bool {
    let follows = |words: &[&str]| words.iter().any(|word| before.ends_with(word.as_bytes()));
    let (gap, next) = after.split_at(surface.layout_length(after, ""));
    let ends_value = next.is_empty()
        || next.starts_with([';', ',', ')', ']', '}'])
        || (gap.contains('\n') && !next.starts_with(|c| ".+-*/%?&|^<>=:".contains(c)));
    (ends_value && follows(&["=", "=>", "return", "import", "assert"]) && !follows(&["==", "!=", "<=", ">="]))
        || (next.starts_with(':') && follows(&["if", "while", "with", "in"]))
}
