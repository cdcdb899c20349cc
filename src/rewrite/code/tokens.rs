//! The tokens of a snippet, a template or a hit, with its holes among them.

use std::ops::Range;

use treesift_adapters::code::{self, Region, RegionSort, Tokenizer, is_word_byte};

use super::fragment::Setting;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sort {
    Word,
    /// A string, or its part between two holes.
    Text,
    Hole,
    Open,
    Close,
    /// `,` or `;`
    Separator,
    Sign,
    Comment,
}

#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub sort: Sort,
    /// For a hole, its name.
    pub text: &'a str,
    pub span: Range<usize>,
    /// The layout before it.
    pub gap: &'a str,
    /// That of a hole.
    pub setting: Setting,
    /// It goes on with a string, so that anything before it would be text.
    pub is_in_literal: bool,
    pub spans_lines: bool,
    /// It is a hole that holds several entries.
    pub is_several: bool,
}

impl Token<'_> {
    /// One token for all of a hit that no snippet has matched.
    pub fn opaque(span: Range<usize>) -> Self {
        Self {
            sort: Sort::Text,
            text: "",
            span,
            gap: "",
            setting: Setting::ANY_CODE,
            is_in_literal: false,
            spans_lines: false,
            is_several: false,
        }
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text && self.sort != Sort::Hole
    }

    pub fn is_operand(&self) -> bool {
        matches!(self.sort, Sort::Word | Sort::Text | Sort::Hole)
    }

    /// Whether an entry or a statement starts after it.
    pub fn leads(&self) -> bool {
        matches!(self.sort, Sort::Open | Sort::Separator)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.sort == other.sort && self.text == other.text
    }
}

/// A hole, or the stretch of a hit that has filled one.
#[derive(Clone)]
pub struct Known<'a> {
    pub span: Range<usize>,
    pub name: &'a str,
    pub setting: Setting,
    pub is_several: bool,
}

/// A text that is to be cut, with its strings and comments.
pub struct Source<'a, 'r> {
    pub text: &'a str,
    pub regions: &'r [Region],
}

impl<'a> Source<'a, '_> {
    /// The tokens of `span`. `holes` are in order, and one that starts within another is passed over.
    pub fn cut(&self, tokenizer: &Tokenizer, span: Range<usize>, holes: &[Known<'a>]) -> Vec<Token<'a>> {
        let (mut tokens, mut at) = (Vec::new(), span.start);
        let plain = |tokens: &mut Vec<Token<'a>>, between: Range<usize>| {
            for (sort, own) in tokenizer.cut(self.text, between, self.regions) {
                tokens.push(self.token(sort.into(), own, tokens.last().map_or(span.start, |it| it.span.end)));
            }
        };
        for hole in holes {
            if hole.span.start < at {
                continue;
            }
            plain(&mut tokens, at..hole.span.start);
            let token =
                self.token(Sort::Hole, hole.span.clone(), tokens.last().map_or(span.start, |it| it.span.end));
            let is_word = |at: usize| self.text.as_bytes().get(at).copied().is_some_and(is_word_byte);
            let is_in_word = is_word(hole.span.start.wrapping_sub(1)) || is_word(hole.span.end);
            let setting = if is_in_word && matches!(hole.setting, Setting::Code(_)) {
                Setting::Text
            } else {
                hole.setting
            };
            tokens.push(Token { text: hole.name, setting, is_several: hole.is_several, ..token });
            at = hole.span.end;
        }
        plain(&mut tokens, at..span.end);
        tokens
    }

    fn token(&self, sort: Sort, span: Range<usize>, last_end: usize) -> Token<'a> {
        let next = self.regions.get(self.regions.partition_point(|it| it.span.end <= span.start));
        let text = &self.text[span.clone()];
        Token {
            sort,
            text,
            gap: &self.text[last_end..span.start],
            setting: Setting::ANY_CODE,
            is_in_literal: next
                .is_some_and(|it| it.sort == RegionSort::Literal && it.span.start < span.start),
            spans_lines: text.contains('\n'),
            is_several: false,
            span,
        }
    }
}

impl From<code::Sort> for Sort {
    fn from(sort: code::Sort) -> Self {
        match sort {
            code::Sort::Word => Self::Word,
            code::Sort::Text => Self::Text,
            code::Sort::Open => Self::Open,
            code::Sort::Close => Self::Close,
            code::Sort::Separator => Self::Separator,
            code::Sort::Sign => Self::Sign,
            code::Sort::Comment => Self::Comment,
        }
    }
}

/// For each bracket, the one that it goes with.
pub fn partners(tokens: &[Token<'_>]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; tokens.len()], Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        if token.sort == Sort::Open {
            open.push(at);
        } else if let Some(opener) = open.pop_if(|_| token.sort == Sort::Close) {
            (partners[at], partners[opener]) = (Some(opener), Some(at));
        }
    }
    partners
}

/// The innermost bracket that is open before the token at `at`.
pub fn opener_around(tokens: &[Token<'_>], at: usize) -> Option<usize> {
    let mut depth = 0;
    tokens[..at].iter().rposition(|token| {
        depth += i32::from(token.sort == Sort::Close) - i32::from(token.sort == Sort::Open);
        depth < 0
    })
}

/// Whether the bracket at `at` belongs to what stands before it, as those of a call or an index do.
pub fn is_postfix(tokens: &[Token<'_>], at: usize) -> bool {
    let is_callee = |before: &Token<'_>| {
        before.is_operand() || before.sort == Sort::Close || before.is(">") || before.is("!")
    };
    at > 0 && tokens[at].gap.is_empty() && is_callee(&tokens[at - 1])
}

/// Takes out the holes that hold nothing, each with the separator that would be left over.
pub fn drop_empty_holes(tokens: &mut Vec<Token<'_>>, is_empty: impl Fn(&str) -> bool, has_singletons: bool) {
    let is_doomed =
        |token: &Token<'_>| token.sort == Sort::Hole && !token.is_in_literal && is_empty(token.text);
    while let Some(at) = tokens.iter().position(is_doomed) {
        let is_separator = |at: usize| tokens.get(at).is_some_and(|token| token.sort == Sort::Separator);
        let starts_entry = at == 0 || tokens[at - 1].leads() || tokens[at].gap.contains('\n');
        let is_last = tokens.get(at + 1).is_none_or(|next| next.sort == Sort::Close || next.is(">"));
        let doomed = match () {
            () if starts_entry && is_separator(at + 1) => at..at + 2,
            () if is_last && at > 0 && tokens[at - 1].is(",") => at - 1..at + 1,
            () => at..at + 1,
        };
        let (gap, comma) =
            (tokens[doomed.start].gap, tokens[doomed.clone()].iter().find(|it| it.is(",")).cloned());
        tokens.drain(doomed.clone());
        if let Some(next) = tokens.get_mut(doomed.start).filter(|next| next.sort != Sort::Close) {
            let keeps_own = next.gap.contains('\n') && !gap.contains('\n') && doomed.len() == 1;
            next.gap = if keeps_own || (gap.is_empty() && !starts_entry) { next.gap } else { gap };
        }
        comma
            .into_iter()
            .filter(|_| has_singletons)
            .for_each(|comma| keep_tuple(tokens, doomed.start, comma));
    }
}

/// `($$$A, 1)` with nothing for the run is `(1,)`, and not the number in parentheses.
fn keep_tuple<'a>(tokens: &mut Vec<Token<'a>>, at: usize, comma: Token<'a>) {
    let Some(open) = opener_around(tokens, at).filter(|&it| tokens[it].is("(") && !is_postfix(tokens, it))
    else {
        return;
    };
    let Some(close) = partners(tokens)[open].filter(|&close| close > open + 1) else { return };
    if !(open..close).any(|it| tokens[it].is(",") && opener_around(tokens, it) == Some(open)) {
        tokens.insert(close, Token { gap: "", ..comma });
    }
}
