//! The part of a language's record that says how its files are cut into slices.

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

impl Slicing {
    /// A language that looks like C.
    pub(crate) const BRACES: Self = Self {
        boundaries: Boundaries::Punctuation,
        containers: "",
        continuations: "",
        whole_if_starting: "case default",
        whole_after: None,
        rust_brackets: false,
        keep_ends: false,
        drop_comments: false,
        quotes: &[],
        regex_after: "",
        jsx: false,
    };
}

impl Quote {
    pub(crate) const fn line(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: false }
    }

    pub(crate) const fn block(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: true }
    }
}
