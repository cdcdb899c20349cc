//! Finds, in the text of C or C++, the macros that stand in the heads of declarations, as in
//! `class CORE_API Engine` and `int __cold boot(void)`. Each becomes a minor `identifier`.
//!
//! A head has one type and one name. Only a word beyond those, and one that is spelt as macros are,
//! is taken for a macro, so code that the grammar can read keeps its tree.

use std::ops::Range;

use super::c_tokens::{C, Token, Tokens};
use super::{Disguise, Real};
use crate::code::parts::listed;
use crate::code::surface::is_word_byte;

pub const SPECIFIERS: &str = "static const inline extern volatile register typedef virtual explicit friend mutable \
    constexpr consteval constinit thread_local restrict typename noreturn _Noreturn _Atomic _Nonnull __inline \
    __inline__ __forceinline __thread __restrict __restrict__ __extension__ __cdecl __clrcall __stdcall \
    __fastcall __thiscall __vectorcall __unaligned _unaligned __sptr __uptr";
pub const PRIMITIVES: &str = "void int char long short unsigned signed float double bool auto";
pub const TAGS: &str = "class struct union enum";
pub const AFTER_PARAMETERS: &str = "const volatile override final noexcept &";
/// Words that start no declaration of a type and a name.
pub const OTHER_KEYWORDS: &str = "return else case goto new delete throw using operator namespace do sizeof template \
    co_await co_return co_yield and or not xor requires concept module import export asm __asm __asm__ \
    __attribute __attribute__ __declspec";

/// A qualifier may stand wherever a macro does before the name, and an attribute in the other places.
const QUALIFIER: &str = "const";
const ATTRIBUTE: &str = "__attribute__((x))";

pub fn disguises(source: &str) -> Vec<Disguise> {
    let mut cursor = Tokens::new(source, &C);
    let mut head: Vec<Token<'_>> = Vec::new();
    // Whether the tokens since the last statement's end may still be a head.
    let mut is_head = true;
    while let Some((span, text)) = cursor.next() {
        match text {
            "<" if is_head && cursor.pass_brackets("<", ">") => {
                head.pop_if(|(_, word)| *word == "template");
            }
            "*" | "&" | "::" if is_head => head.push((span, text)),
            _ if is_head && is_word(text) => head.push((span, text)),
            _ => {
                if is_head {
                    cursor.end_head(&head, text);
                }
                head.clear();
                is_head = matches!(text, ";" | "{" | "}" | "#" | ":");
            }
        }
    }
    cursor.disguises
}

pub fn is_word(text: &str) -> bool {
    text.bytes().next().is_some_and(|first| is_word_byte(first) && !first.is_ascii_digit())
}

pub fn is_like_a_macro(word: &str) -> bool {
    let is_loud = word.len() > 2 && !word.contains(char::is_lowercase);
    let is_reserved =
        word.starts_with("__") || (word.len() > 2 && word.starts_with('_') && word.ends_with('_'));
    is_word(word) && (is_loud || is_reserved) && !listed(SPECIFIERS, word) && !listed(OTHER_KEYWORDS, word)
}

/// The types, names and macros of a head. One of several words, such as `a::b` or `struct s`, is `None`.
fn units<'h, 's>(head: &'h [Token<'s>]) -> Vec<Option<&'h Token<'s>>> {
    let mut units = Vec::new();
    let (mut joins_next, mut has_primitive) = (false, false);
    for token @ (_, word) in head.iter().filter(|(_, word)| !listed(SPECIFIERS, word) && !listed("* &", word))
    {
        let is_primitive = listed(PRIMITIVES, word);
        if joins_next || *word == "::" {
            units.pop();
            units.push(None);
        } else if !(is_primitive && has_primitive) {
            units.push(Some(token));
        }
        has_primitive |= is_primitive;
        joins_next = *word == "::" || listed(TAGS, word);
    }
    units
}

impl Tokens<'_> {
    fn disguise(&mut self, span: Range<usize>, text: &'static str) {
        self.disguises.push(Disguise::new(span, text, Real::Minor("identifier")));
    }

    fn end_head(&mut self, head: &[Token<'_>], ending: &str) {
        if head.len() < 2 || head.iter().any(|(_, word)| listed(OTHER_KEYWORDS, word)) {
            return;
        }
        let tag = head.iter().rposition(|(_, word)| listed(TAGS, word));
        // `struct POINT p{1, 2}` and `enum MODE m : 2` declare variables.
        let opens_class = match ending {
            "{" => self.source[..self.at - 1].ends_with(char::is_whitespace),
            ":" => !self.source[self.at..].trim_start().starts_with(|c: char| c.is_ascii_digit()),
            _ => ending == ";" && head[0].1 == "class",
        };
        match tag {
            Some(tag) if opens_class => self.class_head(&head[tag + 1..]),
            _ if matches!(ending, "(" | ";" | "=" | "[" | ",") => self.declaration_head(head, ending),
            _ => {}
        }
    }

    fn class_head(&mut self, words: &[Token<'_>]) {
        let words =
            &words[..words.len() - usize::from(words.last().is_some_and(|(_, last)| *last == "final"))];
        let macros = words.windows(2).take_while(|pair| is_like_a_macro(pair[0].1) && is_word(pair[1].1));
        macros.for_each(|pair| self.disguise(pair[0].0.clone(), ATTRIBUTE));
    }

    fn declaration_head(&mut self, head: &[Token<'_>], ending: &str) {
        let units = units(head);
        let Some((_name, others)) = units.split_last().filter(|(_, others)| !others.is_empty()) else {
            return;
        };
        let mut macros: Vec<&Token<'_>> =
            others.iter().flatten().copied().filter(|it| is_like_a_macro(it.1)).collect();
        // Of `BOOL WINAPI` and `MY_API BOOL`, the shorter word is the likelier type.
        macros.sort_by_key(|(_, word)| (!word.starts_with("__"), std::cmp::Reverse(word.len())));
        if let Some(surplus) = macros.get(..others.len() - 1) {
            surplus.iter().for_each(|(span, _)| self.disguise(span.clone(), QUALIFIER));
        }
        if ending == "(" {
            self.after_parameters();
        }
    }

    /// The macros of `void stop() NOEXCEPT_API {`. The cursor is just past the opening parenthesis.
    fn after_parameters(&mut self) {
        let (start, known) = (self.at, self.disguises.len());
        let mut macros = Vec::new();
        let mut next = self.pass_brackets("(", ")").then(|| self.next()).flatten();
        while let Some((span, word)) =
            next.take_if(|(_, word)| is_like_a_macro(word) || listed(AFTER_PARAMETERS, word))
        {
            macros.extend(is_like_a_macro(word).then_some(span));
            next = self.next();
        }
        self.at = start;
        self.disguises.truncate(known);
        if next.is_some_and(|(_, ending)| matches!(ending, "{" | ";" | "=")) {
            macros.into_iter().for_each(|span| self.disguise(span, ATTRIBUTE));
        }
    }

    /// Moves past the bracket that closes the one just read. If it is not soon found, stays.
    fn pass_brackets(&mut self, opener: &str, closer: &str) -> bool {
        const MOST_TOKENS: usize = 500;
        let (start, mut depth) = (self.at, 1);
        for _ in 0..MOST_TOKENS {
            let Some((_, text)) = self.next().filter(|(_, text)| !matches!(*text, ";" | "{" | "}" | "#"))
            else {
                break;
            };
            depth += i32::from(text == opener) - i32::from(text == closer);
            if depth == 0 {
                return true;
            }
        }
        self.at = start;
        false
    }
}
