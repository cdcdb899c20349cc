//! The tokens of a C or C++ file with syntax errors, and one walk over them that knows the scopes.

use std::ops::Range;
use std::sync::LazyLock;

use foldhash::HashSet;

use super::c_heads::{OTHER_KEYWORDS, PRIMITIVES, SPECIFIERS, TAGS, is_word};
use super::c_tokens::{C, Token, Tokens};
use super::{Disguise, Real, c_conditionals};
use crate::code::parts::listed;

const CONTROLS: &str = "if while for switch catch try decltype alignas noexcept static_assert";
pub const EXPRESSION: Real = Real::Parsed("int x = (", ");");
pub const ASIDE: Real = Real::Aside(&[EXPRESSION, Real::Leaf("identifier")]);
/// Bounds each look along a statement.
pub const FARTHEST: usize = 200;

/// What a brace or a bracket has opened.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    File,
    Class,
    Function,
    /// Values, parameters or enumerators, where no statement starts.
    List,
}

pub struct Code<'s> {
    pub source: &'s str,
    /// Without directives.
    pub tokens: Vec<Token<'s>>,
    /// For each parenthesis, the place of its partner.
    pub partners: Vec<Option<usize>>,
    pub disguises: Vec<Disguise>,
}

pub fn disguises(source: &str) -> Vec<Disguise> {
    let mut cursor = Tokens::new(source, &C);
    let mut tokens: Vec<Token<'_>> = std::iter::from_fn(|| cursor.next()).collect();
    let disguises = c_conditionals::disguises(source, &tokens);
    tokens.retain(|(_, text)| *text != "#");
    let mut code = Code { source, partners: partners(&tokens), tokens, disguises };
    // Each open scope, with where its current statement starts.
    let (mut scopes, mut at) = (vec![(Scope::File, 0)], 0);
    while let Some(&(scope, start)) = scopes.last().filter(|_| at < code.tokens.len()) {
        if let Some(end) = code.disguise_macro(at, scope, start) {
            scopes.last_mut().into_iter().filter(|_| start == at).for_each(|(_, start)| *start = end);
            at = end;
            continue;
        }
        code.fill_gap(at, scope);
        match code.text(at) {
            "{" => scopes.push((code.opened_by_brace(at, scope, start), at + 1)),
            "(" | "[" => scopes.push((Scope::List, at + 1)),
            ")" | "]" | "}" if scopes.len() > 1 => _ = scopes.pop(),
            _ => {}
        }
        let is_label =
            code.text(at) == ":" && listed("public private protected case default", code.text(start));
        if is_label || matches!(code.text(at), ";" | "}") {
            scopes.last_mut().into_iter().for_each(|(_, start)| *start = at + 1);
        }
        at += 1;
    }
    code.disguises
}

fn partners(tokens: &[Token<'_>]) -> Vec<Option<usize>> {
    let (mut partners, mut open) = (vec![None; tokens.len()], Vec::new());
    for (at, (_, text)) in tokens.iter().enumerate() {
        match *text {
            "(" => open.push(at),
            ")" => open
                .pop()
                .into_iter()
                .for_each(|other| (partners[at], partners[other]) = (Some(other), Some(at))),
            _ => {}
        }
    }
    partners
}

pub fn is_keyword(word: &str) -> bool {
    static KEYWORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        [SPECIFIERS, PRIMITIVES, TAGS, OTHER_KEYWORDS, CONTROLS]
            .into_iter()
            .flat_map(|it| it.split(' '))
            .collect()
    });
    KEYWORDS.contains(word)
}

pub fn is_name(word: &str) -> bool {
    is_word(word) && !is_keyword(word)
}

impl<'s> Code<'s> {
    /// Empty beyond either end.
    pub fn text(&self, at: usize) -> &'s str {
        self.tokens.get(at).map_or("", |(_, text)| text)
    }

    pub fn before(&self, at: usize, distance: usize) -> &'s str {
        self.text(at.wrapping_sub(distance))
    }

    pub fn span(&self, places: Range<usize>) -> Range<usize> {
        self.tokens[places.start].0.start..self.tokens[places.end - 1].0.end
    }

    /// How many line ends there are just before a token.
    pub fn lines_before(&self, at: usize) -> usize {
        let start = self.tokens.get(at).map_or(self.source.len(), |(span, _)| span.start);
        self.source[self.tokens[at - 1].0.end..start].matches('\n').count()
    }

    fn opened_by_brace(&self, at: usize, scope: Scope, start: usize) -> Scope {
        let head = || (start.max(at.saturating_sub(FARTHEST))..at).map(|at| self.text(at));
        let past_template = head().rev().take_while(|&text| text != ")");
        match self.before(at, 1) {
            "=" | "," | "(" | "return" => Scope::List,
            _ if head().any(|text| text == "namespace") || self.before(at, 2) == "extern" => Scope::File,
            _ if past_template.clone().any(|text| text == "enum") => Scope::List,
            _ if past_template.clone().any(|text| listed(TAGS, text)) => Scope::Class,
            "{" | "}" | ";" if scope == Scope::List => Scope::List,
            _ => Scope::Function,
        }
    }

    /// The `)` for a `(` at this place.
    pub fn closer(&self, open: usize) -> Option<usize> {
        self.partners.get(open).copied().flatten().filter(|&close| close > open)
    }

    /// The place after the `<…>` that starts at `at`, or else `at`.
    pub fn past_angles(&self, at: usize) -> usize {
        let mut depth = 0;
        let within =
            (at..at + FARTHEST).take_while(|&it| self.text(at) == "<" && !listed("; { }", self.text(it)));
        let mut closers = within.filter(|&it| {
            depth += i32::from(self.text(it) == "<") - i32::from(self.text(it) == ">");
            depth == 0
        });
        closers.next().map_or(at, |close| close + 1)
    }
}
