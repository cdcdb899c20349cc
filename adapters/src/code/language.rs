//! The record that describes a language. Lists of names are separated by spaces.

use std::fmt;

pub struct Language {
    pub name: &'static str,
    /// Further names for `--lang`: `golang`. Every extension is one too.
    pub aliases: &'static str,
    pub extensions: &'static str,
    /// Files known by their whole name: `Gemfile`.
    pub file_names: &'static [&'static str],
    /// Interpreters, without a version: `python` for `#!/usr/bin/env python3`.
    pub shebangs: &'static str,
    /// Line starts that win an extension shared with another language: `namespace ` in a `.h` file.
    pub telltales: &'static [&'static str],
    /// Whether `# coding: latin-1` declares an encoding.
    pub coding_comment: bool,
    pub grammar: fn() -> tree_sitter::Language,
    /// Kinds that are one token whatever they hold, besides `*_content`, `*_fragment` and `*text`:
    /// Java's `[][]`.
    pub atoms: &'static str,
    /// Kinds of running text, in which the amount of white space is layout: `jsx_text`.
    pub prose: &'static str,
    /// Whether an anonymous token is always spelt as its kind. Not so in PHP, where `IF` is `if`.
    pub literal_tokens: bool,
    /// Kinds, and tokens of which each such vertex has one: `unsafe_block` has `unsafe`.
    pub implied: &'static [(&'static str, &'static str)],
    pub attributes: Option<Attributes>,
    pub macros: Option<Macros>,
    pub snippets: Snippets,
    /// `None` if files are always parsed whole.
    pub slicing: Option<Slicing>,
}

/// Attributes that the grammar puts before their item, and that we put under it.
pub struct Attributes {
    pub kind: &'static str,
    /// Kinds that already have their attributes as children: `match_arm`.
    pub owners: &'static str,
}

/// Macro arguments that the grammar leaves as tokens, and that we parse again as code.
pub struct Macros {
    pub invocation: &'static str,
    pub arguments: &'static str,
    /// The kind and name of an attribute whose arguments are an unordered list: `derive`.
    pub list_attribute: (&'static str, &'static str),
    /// Kinds that are the same as tokens and as code, so `m!(a, "b")` needs no parse.
    pub plain_arguments: &'static str,
    /// Words that the grammar takes for identifiers among tokens: `else !(a)` is no macro.
    pub keywords: &'static str,
}

pub struct Snippets {
    /// The places in which a fragment is tried. The first is the expression, if there is one.
    pub contexts: &'static [Context],
    /// What may stand for a hole while the snippet is parsed, best first.
    pub fillers: &'static [Filler],
    /// Whether `$name` is the language's own variable, so that only `$NAME` is a hole.
    pub own_variables: bool,
    /// Children in any order, and all needed: `P { x: 1, y: 2 }`. Others keep their order.
    pub unordered: Parts,
    /// Children in any order, and free if left out: `pub`, `async`.
    pub modifiers: Parts,
    /// Children that keep their place, and are free if left out: a return type, an `else`.
    pub optional: Parts,
    /// Lists that are absent when empty, so that `def f($$$)` finds Ruby's `def f`.
    pub vanishing: Parts,
    /// Children that may stand inside another kind, which adds only what is free: `collect` in
    /// `collect::<Vec<_>>`.
    pub wrapped: &'static [(&'static str, Parts)],
    /// Children that only put punctuation around one other, and may be missing: `sizeof(x)` is
    /// `sizeof x`.
    pub shells: Parts,
    /// A parent, a list, and the kind that a list of one may be instead: `sum(x for x in y)` has no
    /// argument list, and `a => b` no parameter list.
    pub bare: &'static [(&'static str, &'static str, &'static str)],
    /// A modifier that the grammar may put before its owner instead of in it: TypeScript's decorator.
    pub outer_modifier: Option<&'static str>,
    /// What may enclose a whole snippet and is no part of it: PHP's tags.
    pub tags: Option<(&'static str, &'static str)>,
    /// A kind, another that the same snippet also stands for, and that one's free parts: Python's
    /// `x=1` is also `x: int = 1`. With no parts it takes a run: `{$$$}` is a set or a dictionary.
    pub twins: &'static [(&'static str, &'static str, &'static str)],
    /// Kinds in which `;` means something: `[0; n]`, `for (;;)`.
    pub semicolons: &'static str,
    /// Kinds that hold statements with no brackets of their own: Go's `statement_list`.
    pub bodies: &'static str,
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
    /// The same, if the fragment is one of these kinds there.
    Only(&'static str),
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

/// Pairs of parent kinds and their children. A parent may be `*` or `*_item`. A child is a kind, a
/// `field:`, `_` for every non-minor child, or `kind+child` for a kind that has such a child.
#[derive(Clone, Copy)]
pub struct Parts(pub &'static [(&'static str, &'static str)]);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Part {
    Any,
    Field(&'static str),
    Kind(&'static str),
    KindWith(&'static str, &'static str),
}

impl Part {
    pub fn parse(text: &'static str) -> Self {
        let is_word = |word: &str| word.starts_with(|c: char| c.is_ascii_alphabetic());
        match (text.split_once('+'), text.strip_suffix(':')) {
            _ if text == "_" => Self::Any,
            (Some((kind, child)), _) if is_word(kind) => Self::KindWith(kind, child),
            (_, Some(field)) if is_word(field) => Self::Field(field),
            _ => Self::Kind(text),
        }
    }
}

impl Parts {
    pub fn of(self, parent: &str) -> Vec<Part> {
        let applies = |name: &str| name.strip_prefix('*').map_or(name == parent, |end| parent.ends_with(end));
        let lists = self.0.iter().filter(|(parents, _)| parents.split(' ').any(applies));
        lists.flat_map(|(_, parts)| parts.split(' ').map(Part::parse)).collect()
    }
}

/// What a lexical pass must know to cut a file into statements and items.
pub struct Slicing {
    pub boundaries: Boundaries,
    /// The kinds whose children may be left out.
    pub containers: &'static str,
    /// Words that go on with a statement where another could start: `else`.
    pub continuations: &'static str,
    /// First words of a braced list that must stay whole: `case`.
    pub whole_if_starting: &'static str,
    /// A word before a braced list that must stay whole: Java's `enum`.
    pub whole_after: Option<&'static str>,
    /// Whether `=>` marks a list that must stay whole, and `!` or `#` one of bare tokens.
    pub rust_brackets: bool,
    /// Whether a container's first and last children must stay: in Python they give it its span, and
    /// in JavaScript an emptied block could be an object.
    pub keep_ends: bool,
    /// Whether a line comment can be dropped without moving the end of any vertex.
    pub drop_comments: bool,
    pub line_comment: &'static str,
    pub block_comments: BlockComments,
    /// The longest first.
    pub quotes: &'static [Quote],
    /// Words after which `/` starts a regex. Empty in a language with no regex literals.
    pub regex_after: &'static str,
    /// Whether `<a` may start JSX, whose text the pass cannot tell from code.
    pub jsx: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Boundaries {
    /// After `;` or `}`.
    Punctuation,
    /// At a line end after a name, a literal or a closing bracket, but not after these words.
    LineEnd(&'static str),
    Indentation,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BlockComments {
    None,
    Flat,
    Nested,
}

pub struct Quote {
    pub mark: &'static str,
    pub style: QuoteStyle,
    pub multiline: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum QuoteStyle {
    Escaped,
    Raw,
    /// Escaped, or raw after `r#`.
    RustString,
    /// A character, or the start of a lifetime.
    RustChar,
    /// Holds code in `{}` after an `f` or `t` prefix.
    Python,
    /// Holds code in `${}`.
    Template,
}

impl Language {
    /// What a record need not state.
    pub(super) const PLAIN: Self = Self {
        name: "",
        aliases: "",
        extensions: "",
        file_names: &[],
        shebangs: "",
        telltales: &[],
        coding_comment: false,
        grammar: || unreachable!("every record names its grammar"),
        atoms: "",
        prose: "",
        literal_tokens: false,
        implied: &[],
        attributes: None,
        macros: None,
        snippets: Snippets::PLAIN,
        slicing: None,
    };

    pub fn is_atom(&self, kind: &str) -> bool {
        ["_content", "_fragment", "text"].iter().any(|end| kind.ends_with(end)) || listed(self.atoms, kind)
    }

    pub fn is_prose(&self, kind: &str) -> bool {
        listed(self.prose, kind)
    }

    /// The tokens of which a vertex of this kind has one, if that is known.
    pub fn implied_by(&self, kind: &str) -> Option<&'static str> {
        self.implied.iter().find(|(kinds, _)| listed(kinds, kind)).map(|(_, tokens)| *tokens)
    }

    /// Whether a shortcut may leave out or leave unparsed some children of this kind.
    pub fn may_be_partial(&self, kind: &str) -> bool {
        self.slicing.as_ref().is_some_and(|slicing| listed(slicing.containers, kind))
            || self.macros.as_ref().is_some_and(|macros| macros.arguments == kind)
    }

    /// In a language where indentation has meaning, the words that go on with a statement.
    pub fn indented_continuations(&self) -> Option<&'static str> {
        self.slicing.as_ref().filter(|it| it.boundaries == Boundaries::Indentation).map(|it| it.continuations)
    }

    /// The kind of a whole file, if files are sliced. It is the first container.
    pub fn sliced_root(&self) -> Option<&'static str> {
        self.slicing.as_ref()?.containers.split(' ').next()
    }
}

impl Snippets {
    pub(super) const PLAIN: Self = Self {
        contexts: &[],
        fillers: &[Filler::anywhere("?")],
        own_variables: false,
        unordered: Parts(&[]),
        modifiers: Parts(&[]),
        optional: Parts(&[]),
        vanishing: Parts(&[]),
        wrapped: &[],
        shells: Parts(&[]),
        bare: &[],
        outer_modifier: None,
        tags: None,
        twins: &[],
        semicolons: "",
        bodies: "",
    };
}

impl Slicing {
    /// A language that looks like C.
    pub(super) const BRACES: Self = Self {
        boundaries: Boundaries::Punctuation,
        containers: "",
        continuations: "",
        whole_if_starting: "case default",
        whole_after: None,
        rust_brackets: false,
        keep_ends: false,
        drop_comments: false,
        line_comment: "//",
        block_comments: BlockComments::Flat,
        quotes: &[],
        regex_after: "",
        jsx: false,
    };
}

impl Context {
    pub(super) const fn always(before: &'static str, after: &'static str) -> Self {
        Self { before, after, reading: Reading::Always }
    }

    pub(super) const fn statements(before: &'static str, after: &'static str) -> Self {
        Self { before, after, reading: Reading::Statements }
    }

    pub(super) const fn only(before: &'static str, after: &'static str, kinds: &'static str) -> Self {
        Self { before, after, reading: Reading::Only(kinds) }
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

impl Quote {
    pub(super) const fn line(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: false }
    }

    pub(super) const fn block(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: true }
    }
}

/// Whether a list of names separated by spaces has `name`.
pub fn listed(list: &str, name: &str) -> bool {
    !name.is_empty() && list.as_bytes().split(|&byte| byte == b' ').any(|known| known == name.as_bytes())
}

impl PartialEq for Language {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}
