//! Passes the tags and the text of JSX, up to the next code in braces.

use super::{Bracket, Lexer};

/// A place within an element.
#[derive(Clone, Copy, PartialEq)]
pub struct Markup {
    /// How many elements have had their start tag and not yet their end tag.
    depth: usize,
    is_in_tag: bool,
}

impl Markup {
    pub const FIRST_TAG: Self = Self { depth: 0, is_in_tag: true };
}

impl Lexer<'_> {
    /// Says whether it stopped at a `{`, and not at the end of the outermost element. The type
    /// parameters of `<T>(a: T) => a` are given up on, since no text may have a `>` or a `}`.
    pub(super) fn markup(&mut self, Markup { mut depth, mut is_in_tag }: Markup) -> Option<bool> {
        while is_in_tag || depth > 0 {
            let rest = &self.source[self.at..];
            let length = rest
                .bytes()
                .position(|byte| matches!(byte, b'{' | b'}' | b'<' | b'>' | b'/' | b'"' | b'\''))?;
            let rest = &rest[length..];
            let past = |end: &str| Some(rest[1..].find(end)? + 1 + end.len());
            self.at += length;
            self.at += match (rest.as_bytes(), is_in_tag) {
                ([b'{', ..], _) => {
                    self.brackets.push(Bracket::Markup(Markup { depth, is_in_tag }));
                    self.at += 1;
                    return Some(true);
                }
                ([b'"' | b'\'', ..], true) => past(&rest[..1])?,
                ([b'/', b'/', ..], true) => past("\n")?,
                ([b'/', b'*', ..], true) => past("*/")?,
                ([b'/', b'>', ..], true) => {
                    is_in_tag = false;
                    2
                }
                ([b'>', ..], true) => {
                    (depth, is_in_tag) = (depth + 1, false);
                    1
                }
                ([b'<', b'/', ..], false) => {
                    depth -= 1;
                    past(">")?
                }
                ([b'<', ..], false) => {
                    is_in_tag = true;
                    1
                }
                ([b'/' | b'"' | b'\'', ..], false) => 1,
                _ => return None,
            };
        }
        self.literal_end = self.at;
        Some(false)
    }
}
