//! The part of a language's record that says how its files are cut into slices.

/// What a lexical pass must know to cut a file into statements and items.
#[derive(Clone, Copy)]
pub struct Slicing {
    pub boundaries: Boundaries,
    /// The kinds whose children may be left out.
    pub containers: &'static str,
    /// Words that go on with a statement where another could start: `else`.
    pub continuations: &'static str,
    /// For statements that no sign ends.
    pub starters: Option<Starters>,
    /// First words of a braced list that must stay whole: `case`.
    pub whole_if_starting: &'static str,
    /// A word before a braced list that must stay whole: Java's `enum`.
    pub whole_after: Option<&'static str>,
    /// Whether `=>` marks a list that must stay whole, and `!` or `#` one of bare tokens.
    pub rust_brackets: bool,
    /// Whether a container's first and last children must stay: in Python they give it its span, and
    /// in JavaScript an emptied block could be an object. Where no hit can see the span, any one will do.
    pub keep_ends: bool,
    /// Whether a line comment can be dropped without moving the end of any vertex.
    pub drop_comments: bool,
    /// Words after which `/` starts a regex. Empty in a language with no regex literals.
    pub regex_after: &'static str,
    /// Whether `<a` may start JSX.
    pub jsx: bool,
    /// If a `}` ends a unit only at the end of its line, the words before its `{` after which it does
    /// not even then: `struct`. A `=` among them stands for that sign.
    pub unended_after: Option<&'static str>,
    /// Whether a line that starts with `#` is a directive, and `#if` a bracket.
    pub directives: bool,
    /// What a file must start with, which then stays: `<?php`.
    pub opening: &'static str,
    /// Texts that the pass cannot read past, wherever they stand: PHP's `?>`.
    pub obstacles: &'static [&'static str],
    /// Whether slices need the mends of a whole file, some of which go by the text or by errors.
    pub is_mended: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Boundaries {
    /// After `;` or `}`.
    Punctuation,
    /// At a line end after a name, a literal or a closing bracket, but not after these words.
    LineEnd(&'static str),
    Indentation,
    /// These two have passes of their own.
    Ruby,
    Shell,
}

/// Words that begin a new statement where they begin a line.
#[derive(Clone, Copy)]
pub struct Starters {
    pub words: &'static str,
    /// Words with which the line before cannot end a statement.
    pub not_after: &'static str,
    /// Indentation can make blocks too, so units start only here, and at the margin of their block's first.
    pub are_aligned: bool,
}

impl Slicing {
    /// A language that looks like C.
    pub(crate) const BRACES: Self = Self {
        boundaries: Boundaries::Punctuation,
        containers: "",
        continuations: "",
        starters: None,
        whole_if_starting: "case default",
        whole_after: None,
        rust_brackets: false,
        keep_ends: false,
        drop_comments: false,
        regex_after: "",
        jsx: false,
        unended_after: None,
        directives: false,
        opening: "",
        obstacles: &[],
        is_mended: false,
    };

    pub(crate) fn is_aligned(&self) -> bool {
        self.starters.as_ref().is_some_and(|starters| starters.are_aligned)
    }
}
