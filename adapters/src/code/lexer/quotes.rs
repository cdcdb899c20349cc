//! The part of a language's record that says how its strings are quoted.

// A build with few languages leaves some of the styles unused.
#![allow(dead_code)]

pub struct Quote {
    pub mark: &'static str,
    pub style: QuoteStyle,
    pub multiline: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum QuoteStyle {
    Escaped,
    Raw,
    /// Only the quote and the backslash can be escaped: `'a'` in PHP and Ruby.
    Literal,
    /// Escaped, or raw after `r#`.
    RustString,
    /// A character, or the start of a lifetime.
    RustChar,
    /// Holds code in `{}` after an `f` or `t` prefix.
    Python,
    /// Holds code in `${}`.
    Template,
    /// Escaped, or raw after `R`. A `'` within a number is no quote.
    Cpp,
    /// Verbatim after `@`, and holds code in `{}` after `$`.
    Csharp,
    /// Holds code after this text, up to the bracket that closes the text's own. Raw after Dart's `r`.
    Holding(&'static str),
    /// The same with no escapes.
    RawHolding(&'static str),
    /// Holds code in `${}` after a prefix. With three quotes it has no escapes.
    Scala,
    /// Kotlin's name between backticks, which is code.
    Name,
    /// PHP's `<<<NAME`.
    Heredoc,
}

pub const IN_C: &[Quote] = &[Quote::line("\"", QuoteStyle::Cpp), Quote::line("'", QuoteStyle::Cpp)];
pub const IN_CSHARP: &[Quote] =
    &[Quote::line("\"", QuoteStyle::Csharp), Quote::line("'", QuoteStyle::Escaped)];

impl Quote {
    pub(crate) const fn line(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: false }
    }

    pub(crate) const fn block(mark: &'static str, style: QuoteStyle) -> Self {
        Self { mark, style, multiline: true }
    }
}
