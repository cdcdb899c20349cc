//! The one lexer for code that has no tree: a file that is about to be sliced, or a template that does not parse.
//!
//! It finds brackets, semicolons and line ends, and passes over comments and strings as the language's record
//! describes them. Where only a parser could tell, as at the `/` in `} /a/`, it gives up.

mod jsx;
pub mod quotes;
mod strings;

use std::ops::Range;

use super::slice::rules::{Boundaries, Slicing};
use super::{Region, RegionSort, Surface, listed};
use jsx::Markup;
use quotes::QuoteStyle;

pub enum Event {
    Open(u8),
    Close(u8),
    Semicolon,
    Arrow,
    /// A whole line that starts with `#`, at this offset.
    Directive(usize),
    LineEnd,
    End,
}

pub struct Lexer<'a> {
    pub(super) rules: &'a Slicing,
    surface: &'a Surface,
    pub source: &'a str,
    pub(super) bytes: &'a [u8],
    /// Just past the last event.
    pub at: usize,
    stops: [bool; 256],
    /// The comments and strings so far.
    pub inert: Vec<Range<usize>>,
    /// The other literals so far, which may hold code. They are listed only if asked for.
    other_literals: Option<Vec<Range<usize>>>,
    /// The last run of comments with only white space between them.
    comments: Range<usize>,
    /// For each open bracket of a language with regex literals, what it opened.
    pub(super) brackets: Vec<Bracket>,
    /// Where a regex literal or a template last ended.
    pub(super) literal_end: usize,
    /// Where a bracket was last closed, and what it was.
    closed: (usize, Bracket),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracket {
    Plain,
    Condition,
    /// One after `await`, which is a condition in `for await (…)` and an operand elsewhere.
    Doubtful,
    Substitution,
    /// One within JSX, with the place to go on from there.
    Markup(Markup),
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

impl<'a> Lexer<'a> {
    pub fn new(rules: &'a Slicing, surface: &'a Surface, source: &'a str) -> Self {
        let line_comment = surface.line_comments.first().copied().unwrap_or("#");
        let mut stops = [false; 256];
        let quotes = surface.literals.iter().map(|quote| quote.mark.as_bytes()[0]);
        for byte in quotes.chain(*b"()[]{};").chain(surface.line_comments.iter().map(|it| it.as_bytes()[0])) {
            stops[usize::from(byte)] = true;
        }
        stops[usize::from(b'>')] = rules.rust_brackets || rules.is_aligned();
        stops[usize::from(b'#')] |= rules.directives;
        stops[usize::from(b'<')] |= !rules.regex_after.is_empty();
        stops[usize::from(b'\n')] = rules.boundaries != Boundaries::Punctuation || rules.starters.is_some();
        stops[usize::from(b'\\')] = rules.boundaries == Boundaries::Indentation;
        let has_shebang = source.starts_with("#!") && !source[2..].trim_start().starts_with('[');
        let at =
            if has_shebang && line_comment != "#" { source.find('\n').unwrap_or(source.len()) } else { 0 };
        let at = at.max(rules.opening.len());
        Self {
            rules,
            surface,
            source,
            bytes: source.as_bytes(),
            at,
            stops,
            inert: Vec::new(),
            other_literals: None,
            comments: 0..at,
            brackets: Vec::new(),
            literal_end: usize::MAX,
            closed: (usize::MAX, Bracket::Plain),
        }
    }

    /// The comments and literals of all the source. After what it cannot read, it goes on as if that were code.
    pub fn regions(mut self) -> Vec<Region> {
        (self.at, self.other_literals) = (0, Some(Vec::new()));
        while self.at < self.bytes.len() {
            self.next();
        }
        let region = |span: Range<usize>| {
            let is_comment = self.surface.comment_opener(&self.source[span.clone()]).is_some();
            Region { span, sort: if is_comment { RegionSort::Comment } else { RegionSort::Literal } }
        };
        let mut regions: Vec<Region> =
            self.inert.iter().chain(self.other_literals.iter().flatten()).cloned().map(region).collect();
        regions.sort_by_key(|region| region.span.start);
        regions.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        regions
    }

    /// Notes that a literal ends here.
    fn note_literal(&mut self, start: usize) {
        if let Some(all) = self.other_literals.as_mut().filter(|_| self.at > start + 1) {
            all.push(start..self.at);
        }
    }

    /// `None` if the source cannot be read with certainty.
    pub fn next(&mut self) -> Option<Event> {
        let has_regexes = !self.rules.regex_after.is_empty();
        loop {
            let Some(length) = self.bytes[self.at..].iter().position(|&byte| self.stops[usize::from(byte)])
            else {
                self.at = self.bytes.len();
                return Some(Event::End);
            };
            let start = self.at + length;
            self.at = start + 1;
            match self.bytes[start] {
                byte @ (b'(' | b'[' | b'{') => {
                    if has_regexes {
                        self.brackets.push(match (byte, self.keyword_before(start)) {
                            (b'(', "if" | "while" | "for" | "with") => Bracket::Condition,
                            (b'(', "await") => Bracket::Doubtful,
                            _ => Bracket::Plain,
                        });
                    }
                    return Some(Event::Open(byte));
                }
                byte @ (b')' | b']' | b'}') => match self.brackets.pop() {
                    Some(Bracket::Substitution) if self.template()? => {}
                    Some(Bracket::Substitution) => return Some(Event::Close(b')')),
                    Some(Bracket::Markup(place)) if self.markup(place)? => {}
                    Some(Bracket::Markup(_)) => return Some(Event::Close(b')')),
                    closed => {
                        self.closed = (self.at, closed.unwrap_or(Bracket::Plain));
                        return Some(Event::Close(byte));
                    }
                },
                b';' => return Some(Event::Semicolon),
                b'\n' => return Some(Event::LineEnd),
                b'\\' => self.at = (start + 2).min(self.bytes.len()),
                b'>' if self.bytes[..start].ends_with(b"=") => return Some(Event::Arrow),
                b'>' => {}
                b'<' if !has_regexes => {
                    self.heredoc(start)?;
                    self.note_literal(start);
                }
                b'<' => {
                    let may_be_tag = self
                        .bytes
                        .get(self.at)
                        .is_some_and(|&next| is_word_byte(next) || b">/ ".contains(&next));
                    let is_shift = self.bytes[..start].ends_with(b"<");
                    if self.bytes[self.at..].starts_with(b"!--") {
                        return None;
                    }
                    let is_markup =
                        self.rules.jsx && may_be_tag && !is_shift && self.expects_operand(start)?;
                    if is_markup && self.markup(Markup::FIRST_TAG)? {
                        return Some(Event::Open(b'('));
                    }
                }
                b'#' if self.rules.directives => {
                    self.at = self.directive_end(start)?;
                    return Some(Event::Directive(start));
                }
                b'/' | b'#' | b'-' => match self.comment_end(start)? {
                    // In C, a `\` continues a comment too.
                    Some(end) if self.rules.directives && self.bytes[..end].ends_with(b"\\") => return None,
                    Some(end) => self.pass_comment(start..end),
                    None if has_regexes && self.expects_operand(start)? => {
                        self.regex()?;
                        self.note_literal(start);
                    }
                    // After `break` or `import "a"`, a line end ends the statement and a regex may follow.
                    None if has_regexes && self.source[self.code_end_before(start)..start].contains('\n') => {
                        return None;
                    }
                    None => {}
                },
                _ => {
                    let quote = self
                        .surface
                        .literals
                        .iter()
                        .find(|quote| self.source[start..].starts_with(quote.mark))?;
                    if quote.style != QuoteStyle::Template {
                        self.string(quote, start)?;
                        self.note_literal(start);
                    } else if self.template()? {
                        return Some(Event::Open(b'('));
                    }
                }
            }
        }
    }

    /// The end of the comment at `start`, if one is there. The outer `None` is one never closed.
    fn comment_end(&self, start: usize) -> Option<Option<usize>> {
        match self.surface.comment_opener(&self.source[start..]) {
            // PHP's `#[Route]` is an attribute.
            Some("#") if !self.rules.opening.is_empty() && self.bytes[start..].starts_with(b"#[") => {
                Some(None)
            }
            Some(_) => Some(Some(start + self.surface.comment_length(&self.bytes[start..])?)),
            None => Some(None),
        }
    }

    /// Where the directive at `start` ends. Its words are code, since the body of a `#define` is searched.
    pub fn directive_end(&self, start: usize) -> Option<usize> {
        let margin = self.source[..start].trim_end_matches([' ', '\t']);
        let mut at = (margin.is_empty() || margin.ends_with('\n')).then_some(start)?;
        loop {
            let Some(length) = memchr::memchr2(b'\n', b'/', &self.bytes[at..]) else {
                return Some(self.bytes.len());
            };
            at += length;
            at += match self.bytes[at..] {
                [b'\n', ..] if !self.bytes[..at].ends_with(b"\\") => return Some(at),
                // It may be within a string, which matters only if it seems to go on in the next line.
                [b'/', b'*', ..] => {
                    let length = self.surface.comment_length(&self.bytes[at..])?;
                    let is_doubtful = self.source[at..at + length].contains('\n')
                        && self.source[start..at].contains(['"', '/']);
                    (!is_doubtful).then_some(length)?
                }
                _ => 1,
            };
        }
    }

    fn pass_comment(&mut self, span: Range<usize>) {
        self.comments = self.code_end_before(span.start)..span.end;
        self.at = span.end;
        self.inert.push(span);
    }

    /// Where the last token before `at` ends. `at` must not lie before the last comment.
    pub fn code_end_before(&self, at: usize) -> usize {
        let end = self.bytes[..at].trim_ascii_end().len();
        if end > self.comments.start && end <= self.comments.end { self.comments.start } else { end }
    }

    /// Where the first token at or after `at` starts.
    pub fn code_start_after(&self, mut at: usize) -> usize {
        loop {
            at = self.bytes.len() - self.bytes[at..].trim_ascii_start().len();
            match self.comment_end(at) {
                Some(Some(end)) => at = end,
                _ => return at,
            }
        }
    }

    pub fn word_at(&self, start: usize) -> &'a str {
        let length = self.bytes[start..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        &self.source[start..start + length]
    }

    pub fn word_ending_at(&self, end: usize) -> &'a str {
        let length = self.bytes[..end].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        &self.source[end - length..end]
    }

    /// Whether the last token before `at` may close the head of an `if` or a loop.
    pub fn has_closed_condition(&self, at: usize) -> bool {
        self.closed.0 == self.code_end_before(at) && self.closed.1 != Bracket::Plain
    }

    /// The word before `at`, unless a dot makes it a property's name.
    fn keyword_before(&self, at: usize) -> &'a str {
        let end = self.code_end_before(at);
        let word = self.word_ending_at(end);
        let before = &self.bytes[..end - word.len()];
        if before.ends_with(b".") && !before.ends_with(b"...") { "" } else { word }
    }

    /// Whether an expression starts at `at`. `None` if only a parser could tell.
    fn expects_operand(&self, at: usize) -> Option<bool> {
        let end = self.code_end_before(at);
        match self.bytes[..end] {
            _ if end == self.literal_end => Some(false),
            [.., b')'] if self.closed == (end, Bracket::Doubtful) => None,
            [.., b')'] => Some(self.closed == (end, Bracket::Condition)),
            [.., b']' | b'"' | b'\''] => Some(false),
            [.., b'}'] | [.., b'+', b'+'] | [.., b'-', b'-'] | [.., b'0'..=b'9', b'.'] => None,
            [.., before, b'!'] if is_word_byte(before) || b")]".contains(&before) => None,
            [.., last] if is_word_byte(last) => match self.keyword_before(at) {
                "yield" | "await" | "of" => None,
                word => Some(listed(self.rules.regex_after, word)),
            },
            _ => Some(true),
        }
    }

    fn regex(&mut self) -> Option<()> {
        let mut in_class = false;
        loop {
            self.at += 1;
            match *self.bytes.get(self.at - 1)? {
                b'\n' => return None,
                b'\\' => self.at += 1,
                b'[' => in_class = true,
                b']' => in_class = false,
                b'/' if !in_class => break,
                _ => {}
            }
        }
        self.literal_end = self.at;
        Some(())
    }

    /// Passes template text, and says whether it ended in `${`.
    fn template(&mut self) -> Option<bool> {
        let start = self.at;
        loop {
            self.at += memchr::memchr3(b'`', b'\\', b'$', self.bytes.get(self.at..)?)? + 1;
            match self.bytes[self.at - 1..] {
                [b'\\', ..] => self.at += 1,
                [b'`', ..] => {
                    self.inert.push(self.source.floor_char_boundary(start - 1)..self.at);
                    self.literal_end = self.at;
                    return Some(false);
                }
                [b'$', b'{', ..] => {
                    self.inert.push(start - 1..self.at - 1);
                    self.brackets.push(Bracket::Substitution);
                    self.at += 1;
                    return Some(true);
                }
                _ => {}
            }
        }
    }
}
