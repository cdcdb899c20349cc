//! The part of a language's record that says how its source reads: what is layout, and what is text.

use super::lexer::quotes::{Quote, QuoteStyle};
use super::parts::Parts;

pub struct Surface {
    /// What starts a comment that runs to the end of the line. The usual one is first.
    pub line_comments: &'static [&'static str],
    pub block_comments: BlockComments,
    /// What opens and what closes one of those.
    pub block_marks: (&'static str, &'static str),
    /// The kinds of comments, and of whatever else is only layout.
    pub comments: &'static str,
    /// Named kinds that are only a bracket or a comma, and so no vertices: R's `comma`.
    pub punctuation: &'static str,
    /// Kinds whose children say nothing and are left out: the signs in a Markdown paragraph.
    pub opaque: &'static str,
    /// Kinds in which letter case does not count: SQL's `keyword_*`.
    pub caseless: &'static str,
    /// Whether it counts in no keyword that is a token: Dockerfile's `FROM`.
    pub caseless_tokens: bool,
    pub line_ends: LineEnds,
    /// Kinds that may stand anywhere, as comments may: C#'s `#region`. They are minor vertices.
    pub extras: &'static str,
    /// Kinds that hold text and no code: `string_content`.
    pub texts: &'static str,
    /// Those of them in which the amount of white space is layout: `jsx_text`.
    pub prose: &'static str,
    /// Other kinds that are one token whatever they hold: Bash's word `{}`.
    pub atoms: &'static str,
    /// Kinds in which white space is text: `string_literal`.
    pub strings: &'static str,
    /// How strings are quoted, the longest mark first.
    pub(super) literals: &'static [Quote],
    /// Named kinds that open or close a string: Python's `string_start`.
    pub quotes: &'static str,
    /// Children before which it counts whether there is a space: Bash's `a$b` is not `a $b`.
    pub spaced: Parts,
    /// Kinds whose children are statements or members, besides the `bodies`.
    pub blocks: &'static str,
    /// Blocks with no brackets of their own: a file, or Go's `statement_list`.
    pub bodies: &'static str,
    /// Kinds that are statements even in no block, as the body of `if (a) b();`.
    pub statements: &'static str,
    /// Kinds that are one word of code, and never part of a string or a comment.
    pub identifiers: &'static str,
    /// Kinds that stand before a definition and say something of it.
    pub decorators: &'static str,
    /// Kinds in which `;` means something: `[0; n]`, `for (;;)`.
    pub semicolons: &'static str,
    /// Kinds in which the comma after an only entry means something: `(a,)`.
    pub singletons: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BlockComments {
    None,
    Flat,
    Nested,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineEnds {
    Layout,
    /// A line end can stand for a `;`.
    EndStatements,
    /// It can, and indentation makes the blocks.
    Indent,
}

impl Surface {
    /// A language that looks like C.
    pub(super) const BRACES: Self = Self {
        line_comments: &["//"],
        block_comments: BlockComments::Flat,
        block_marks: ("/*", "*/"),
        comments: "*comment* line_continuation",
        punctuation: "",
        opaque: "",
        caseless: "",
        caseless_tokens: false,
        line_ends: LineEnds::Layout,
        extras: "",
        texts: "*_content escape_sequence",
        prose: "",
        atoms: "",
        strings: "",
        literals: &[Quote::line("\"", QuoteStyle::Escaped), Quote::line("'", QuoteStyle::Escaped)],
        quotes: "",
        spaced: Parts::NONE,
        blocks: "",
        bodies: "",
        statements: "*_statement",
        identifiers: "*identifier",
        decorators: "",
        semicolons: "",
        singletons: "",
    };

    /// A language that looks like a shell script.
    pub const SCRIPT: Self = Self {
        line_comments: &["#"],
        block_comments: BlockComments::None,
        line_ends: LineEnds::EndStatements,
        ..Self::BRACES
    };

    pub fn has_caseless_words(&self) -> bool {
        self.caseless_tokens || !self.caseless.is_empty()
    }

    pub(crate) fn block_opener(&self) -> Option<&'static str> {
        (self.block_comments != BlockComments::None).then_some(self.block_marks.0)
    }

    /// What would open the comment that `text` starts with. Lua's `--[[` must win over its `--`.
    pub fn comment_opener(&self, text: &str) -> Option<&'static str> {
        let mut openers = self.block_opener().into_iter().chain(self.line_comments.iter().copied());
        openers.find(|opener| text.starts_with(opener))
    }

    /// The length of the comment that `text` starts with. `None` if it is never closed.
    pub fn comment_length(&self, text: &[u8]) -> Option<usize> {
        let (opener, closer) = (self.block_marks.0.as_bytes(), self.block_marks.1.as_bytes());
        if !text.starts_with(opener) {
            return Some(memchr::memchr(b'\n', text).unwrap_or(text.len()));
        }
        let (mut at, mut depth) = (opener.len(), 1);
        while depth > 0 {
            at += memchr::memchr2(closer[0], opener[0], &text[at..])?;
            (at, depth) = match &text[at..] {
                rest if rest.starts_with(closer) => (at + closer.len(), depth - 1),
                rest if self.block_comments == BlockComments::Nested && rest.starts_with(opener) => {
                    (at + opener.len(), depth + 1)
                }
                _ => (at + 1, depth),
            };
        }
        Some(at)
    }

    /// The length of the white space and comments that `text` starts with. What opens `code` opens
    /// no comment, which is how the `#` of PHP's `#[Route]` is told from that of `# note`.
    #[inline]
    pub fn layout_length(&self, text: &str, code: &str) -> usize {
        let opens_comment = |first: u8| {
            let mut openers = self.line_comments.iter().chain([&self.block_marks.0]);
            openers.any(|opener| opener.as_bytes()[0] == first)
        };
        match *text.as_bytes() {
            [] => 0,
            [first, ..] if first.is_ascii_graphic() && first != b'\\' && !opens_comment(first) => 0,
            _ => self.longer_layout_length(text, code),
        }
    }

    fn longer_layout_length(&self, text: &str, code: &str) -> usize {
        let mut at = 0;
        loop {
            at += blank_length(&text[at..]);
            let opener =
                self.comment_opener(&text[at..]).filter(|opener| !code.trim_start().starts_with(opener));
            match opener.and_then(|_| self.comment_length(&text.as_bytes()[at..])) {
                Some(length) => at += length,
                None => return at,
            }
        }
    }
}

/// The length of the white space that `text` starts with. A `\` that continues a line is part of it.
#[inline]
pub fn blank_length(text: &str) -> usize {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{2060}');
    let mut rest = text.trim_start_matches(is_blank);
    while let Some(next_line) = rest.strip_prefix("\\\n") {
        rest = next_line.trim_start_matches(is_blank);
    }
    text.len() - rest.len()
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | 0x80..)
}

/// Whether this text is only brackets, commas and layout, none of which are vertices.
pub fn is_empty_list(mut text: &str) -> bool {
    loop {
        text = &text[blank_length(text)..];
        match text.strip_prefix(['(', ')', '[', ']', '{', '}', ',']) {
            Some(rest) => text = rest,
            None => return text.is_empty(),
        }
    }
}
