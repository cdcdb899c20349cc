//! The part of a language's record that says what a snippet means.
//!
//! None of it is needed: with no facts at all, a snippet still finds the code that reads as it does.

use super::parts::Parts;
use crate::{Tree, VertexId};

pub struct Snippets {
    /// The places in which a fragment is parsed.
    pub contexts: &'static [Context],
    /// What may stand for a hole while the snippet is parsed, best first.
    pub fillers: &'static [Filler],
    /// Keywords that the grammar takes for names where no keyword fits: `if (a)` is no call.
    pub reserved: &'static str,
    pub dollars: Dollars,
    /// Kinds as which any text parses. A snippet is read as one only if the search asks for the language.
    pub catch_alls: &'static str,
    /// What may enclose a whole snippet and is no part of it: PHP's tags.
    pub tags: Option<(&'static str, &'static str)>,

    pub expressions: &'static str,
    /// The kinds that `$S;` stands for.
    pub statements: &'static str,
    pub lookalikes: Lookalikes,

    /// Children in any order, and all needed: `P { x: 1, y: 2 }`. Others keep their order.
    pub unordered: Parts,
    /// Children in any order, and free if left out: `pub`, `async`.
    pub modifiers: Parts,
    /// A modifier that the grammar may put before its owner instead of in it: TypeScript's decorator.
    pub outer_modifier: Option<&'static str>,
    /// Children that keep their place, and are free if left out: a return type, an `else`.
    pub optional: Parts,
    /// The same, only below these grandparents: the `let` of `for (let i = 0; …)`.
    pub optional_within: &'static [(&'static str, Parts)],
    /// The same, only before the snippet's start: `p = $V` finds the declarator `*p = 0`.
    pub optional_first: Parts,
    /// Children that count neither in the snippet nor in the code, once it is parsed: Ruby's `then`.
    pub silent: Parts,
    /// Lists that are absent when empty, so that `def f($$$)` finds Ruby's `def f`.
    pub vanishing: Parts,
    /// The children or brackets with which a body starts. A snippet may end before one: `class $C`.
    pub heads: Parts,
    /// Kinds whose head must show its parameters, or else C's `int $X` would find functions.
    pub callables: &'static str,
    /// Bodies with which such a head can be parsed.
    pub completions: &'static [&'static str],

    /// The kind that puts parentheses around an expression. They are free if left out.
    pub parentheses: &'static str,
    /// Children that may stand inside another kind, which adds only what is free: `collect` in
    /// `collect::<Vec<_>>`.
    pub wrapped: &'static [(&'static str, Parts)],
    pub carriers: &'static [Carrier],
    /// Children that only put punctuation around one other, and may be missing: `sizeof(x)` is
    /// `sizeof x`.
    pub shells: Parts,
    /// A parent, a list, and the kind that a list of one may be instead: `sum(x for x in y)` has no
    /// argument list, and `a => b` no parameter list.
    pub bare: &'static [(&'static str, &'static str, &'static str)],
    pub groups: &'static [Group],
    /// A kind of which a snippet may state a stretch: Bash's pipeline.
    pub stretches: &'static str,
    /// A declarator, and the kinds that may stand around it when a hole is the type before it:
    /// `$T $F()` finds `char *label()`.
    pub indirections: Option<(&'static str, &'static str)>,
    /// Kinds in which brackets with nothing in them mean something: `delete[] p`. They are read literally.
    pub bracketed: &'static str,
    /// Kinds that keep a dotted prefix or a receiver among their own children: Java's `list.add(x)`.
    pub flat: &'static str,
    /// Kinds that may start or end with an empty `$$$`, even if one word is all the rest: `$$$ make`.
    pub open_ended: &'static str,

    /// A kind, and another that the same snippet also stands for: Python's `x=1` is also `x: int = 1`.
    pub twins: &'static [(&'static str, &'static str)],
    /// The same, if it has a run: `{$$$}` is a set or a dictionary.
    pub run_twins: &'static [(&'static str, &'static str)],
    pub brackets: &'static [Brackets],
    /// Whether the grammar has one token for all the quotes of a string, so that Ruby's `'a'` is `"a"`.
    pub has_one_quote: bool,
    pub names: Option<Names>,
    pub bare_calls: Option<BareCalls>,
    pub symbol_keys: Option<SymbolKeys>,
}

/// What the language itself means by `$`.
#[derive(Clone, Copy, PartialEq)]
pub enum Dollars {
    Unused,
    /// `$name` is its own variable, so that only `$NAME` is a hole.
    Variables,
    /// The same, but only between quotes of these sorts: Kotlin's `"$name"`.
    InStrings(&'static [&'static str]),
    /// It is an operator after a name and after these signs: R's `f()$column`.
    Operator(&'static str),
}

/// What reads like an expression and is none. These are the only exceptions to the literal reading.
pub struct Lookalikes {
    /// Declarations, parameters, signatures, attributes and import paths, and lists of arguments.
    pub kinds: &'static str,
    /// Kinds that are import paths only within one of the second kinds: Python's `dotted_name`.
    pub paths: Option<(&'static str, &'static str)>,
    /// Kinds that read `name = …`, and are hits only where a snippet states the name.
    pub named: &'static str,
    /// Members and entries. They are hits, except of a snippet that states no name and no value:
    /// `$A = $B` is after assignments, and not the members of every enum.
    pub members: &'static str,
}

/// A kind that adds only what is free to the name in one of its fields: `n: u8` for a parameter `n`.
pub struct Carrier {
    /// The kinds of the lists in which it stands for its name, or a list's `field:`.
    pub lists: &'static str,
    pub kind: &'static str,
    pub field: Option<&'static str>,
}

/// A declaration that has one entry, or several in brackets: Go's `import ("a"; "b")`.
pub struct Group {
    pub declaration: &'static str,
    /// The kind of the brackets, if they are a vertex.
    pub list: Option<&'static str>,
}

/// Another way to open and close a kind: PHP's `array(…)` for `[…]`.
pub struct Brackets {
    pub kind: &'static str,
    pub written: (&'static str, &'static str),
    pub usual: (&'static str, &'static str),
}

/// Names that have several spellings, as PHP's do.
pub struct Names {
    /// The kind of a plain name, and that of one with a namespace.
    pub kinds: [&'static str; 2],
    /// What may stand before a name to say that it is global.
    pub root: &'static str,
    /// Where it may.
    pub rooted: Parts,
    /// Where it may, and letter case does not count either.
    pub caseless: Parts,
    /// Tokens before and after which it does not: `Foo::`, `instanceof Foo`.
    pub caseless_beside: (&'static str, &'static str),
    /// Kinds in which letter case never counts: `null`.
    pub caseless_kinds: &'static str,
}

/// Calls that need no parentheses, so that Ruby's `f` is `f()`.
pub struct BareCalls {
    pub call: &'static str,
    pub name: &'static str,
    /// The call's fields that hold the name and the arguments.
    pub field: &'static str,
    pub arguments: &'static str,
    /// Where a name is no call.
    pub others: Parts,
    /// What stands just before such a name, just after it, or around it.
    pub not_after: &'static str,
    pub not_before: &'static str,
    pub not_inside: &'static str,
}

/// Keys that have a short spelling, so that Ruby's `a: 1` is `:a => 1`.
pub struct SymbolKeys {
    pub pair: &'static str,
    /// For each spelling, the kind of the key and the token after it.
    pub short: (&'static str, &'static str),
    pub long: (&'static str, &'static str),
    /// What the long key starts with.
    pub sigil: &'static str,
}

pub struct Context {
    pub before: &'static str,
    /// A `;` at its start may become part of the fragment.
    pub after: &'static str,
    pub reading: Reading,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// Counts beside every other context in which the fragment parses.
    Always,
    /// The same, and the fragment may be several statements.
    Statements,
    /// The same if the fragment is one of these kinds there, and otherwise a fallback.
    Entry(&'static str),
    /// Counts only if no earlier context does.
    Fallback,
}

/// In `text`, `?` is a lower-case name and `^` an upper-case one.
pub struct Filler {
    pub text: &'static str,
    pub spot: Spot,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spot {
    Anywhere,
    /// A whole entry between braces, or at the top: a statement, a member, a match arm.
    Entry,
    /// A whole entry between parentheses.
    Parameter,
}

impl Snippets {
    /// What a record need not state.
    pub(super) const PLAIN: Self = Self {
        contexts: &[],
        fillers: &[Filler::anywhere("?")],
        reserved: "",
        dollars: Dollars::Unused,
        catch_alls: "",
        tags: None,
        expressions: "",
        statements: "",
        lookalikes: Lookalikes::NONE,
        unordered: Parts::NONE,
        modifiers: Parts::NONE,
        outer_modifier: None,
        optional: Parts::NONE,
        optional_within: &[],
        optional_first: Parts::NONE,
        silent: Parts::NONE,
        vanishing: Parts::NONE,
        heads: Parts::NONE,
        callables: "",
        completions: &[" { $$$ }"],
        parentheses: "parenthesized_expression",
        wrapped: &[],
        carriers: &[],
        shells: Parts::NONE,
        bare: &[],
        groups: &[],
        stretches: "",
        indirections: None,
        bracketed: "",
        flat: "",
        open_ended: "",
        twins: &[],
        run_twins: &[],
        brackets: &[],
        has_one_quote: false,
        names: None,
        bare_calls: None,
        symbol_keys: None,
    };
}

impl Names {
    pub fn is_beside_caseless_token(&self, tree: &Tree<'_>, name: VertexId) -> bool {
        let is_token = |vertex: VertexId, token: &str| {
            tree.vertices().contains(&vertex) && *tree.label(vertex).name == *token
        };
        is_token(tree.end(name), self.caseless_beside.0) || is_token(name - 1, self.caseless_beside.1)
    }
}

impl Lookalikes {
    pub(super) const NONE: Self = Self { kinds: "", paths: None, named: "", members: "" };
}

impl Carrier {
    pub(super) const fn new(lists: &'static str, kind: &'static str, field: &'static str) -> Self {
        Self { lists, kind, field: Some(field) }
    }
}

impl Context {
    pub(super) const fn always(before: &'static str, after: &'static str) -> Self {
        Self { before, after, reading: Reading::Always }
    }

    pub(super) const fn statements(before: &'static str, after: &'static str) -> Self {
        Self { before, after, reading: Reading::Statements }
    }

    pub(super) const fn entry(before: &'static str, after: &'static str, kinds: &'static str) -> Self {
        Self { before, after, reading: Reading::Entry(kinds) }
    }

    pub(super) const fn fallback(before: &'static str, after: &'static str) -> Self {
        Self { before, after, reading: Reading::Fallback }
    }
}

impl Filler {
    pub(super) const fn anywhere(text: &'static str) -> Self {
        Self { text, spot: Spot::Anywhere }
    }

    pub(super) const fn entry(text: &'static str) -> Self {
        Self { text, spot: Spot::Entry }
    }

    pub(super) const fn parameter(text: &'static str) -> Self {
        Self { text, spot: Spot::Parameter }
    }
}
