//! Spells the text of one kind of string for another, so that it is still the same text.
//!
//! `{id}` in Python's `"…"` is `{{id}}` in `f"…"`, and `${a}` in JavaScript's `"…"` is `\${a}` in backticks.

use super::lexer::quotes::QuoteStyle;
use super::{Language, Site, is_word_byte};

/// The rules that hold within one kind of string.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quoting {
    /// What would end it. Empty where a single quote does not, as within `"""` or `r#"`.
    quote: &'static str,
    escapes: Escapes,
    code: Interpolation,
    is_multiline: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Escapes {
    /// `\n`, `\x41` and their like.
    All,
    /// A backslash escapes only itself and what is special in the string, and is otherwise text.
    Special,
    /// `""` is a quote, and a backslash is text.
    DoubledQuote,
    None,
    /// There are none, but `&amp;` is a reference, as in the attributes of JSX.
    References,
    /// The rules are not known, as those of a regex or a heredoc are not.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Interpolation {
    None,
    /// `{a}`, and `{{` for the brace itself.
    Braces,
    /// A sign before one of these. `a` stands for any letter.
    Sigil(char, &'static str),
    /// Scala's `$a`, and `$$` for the sign itself.
    DoubledDollar,
}

/// What a stretch of a string's source stands for.
enum Unit<'a> {
    Char(char),
    /// An escape that is kept as it is written.
    Escape(&'a str),
}

impl Quoting {
    /// For source code, which is to become text as it is written.
    pub const SOURCE: Self =
        Self { quote: "", escapes: Escapes::None, code: Interpolation::None, is_multiline: true };
    const UNKNOWN: Self = Self { escapes: Escapes::Unknown, ..Self::SOURCE };

    /// The rules of a string that starts as `literal` does, from its prefix on.
    pub fn of(literal: &str, language: &Language) -> Self {
        let quoted = literal.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "#$@".contains(c));
        let prefix = &literal[..literal.len() - quoted.len()];
        let Some(quote) = language.surface.literals.iter().find(|it| quoted.starts_with(it.mark)) else {
            return Self::UNKNOWN;
        };
        let has = |letters: &str| prefix.contains(|c| letters.contains(c));
        let raw_if = |is_raw: bool| if is_raw { Escapes::None } else { Escapes::All };
        let braces_if = |has_code: bool| if has_code { Interpolation::Braces } else { Interpolation::None };
        let (escapes, code) = match quote.style {
            QuoteStyle::Python => (raw_if(has("rR")), braces_if(has("fFtT"))),
            QuoteStyle::RustString => (raw_if(has("r")), Interpolation::None),
            QuoteStyle::Csharp if quoted.starts_with("\"\"\"") => return Self::UNKNOWN,
            QuoteStyle::Csharp if has("@") => (Escapes::DoubledQuote, braces_if(has("$"))),
            QuoteStyle::Csharp => (Escapes::All, braces_if(has("$"))),
            QuoteStyle::Scala if prefix.is_empty() => (raw_if(quote.multiline), Interpolation::None),
            QuoteStyle::Scala => (raw_if(prefix == "raw"), Interpolation::DoubledDollar),
            QuoteStyle::Template => (Escapes::All, Interpolation::Sigil('$', "{")),
            QuoteStyle::Holding("${") if prefix == "r" => (Escapes::None, Interpolation::None),
            QuoteStyle::Holding("${" | "{$") => (Escapes::All, Interpolation::Sigil('$', "{a")),
            QuoteStyle::Holding("#{") => (Escapes::All, Interpolation::Sigil('#', "{$@")),
            QuoteStyle::Holding("$(") => (Escapes::Special, Interpolation::Sigil('$', "{(a@*#?$!-")),
            QuoteStyle::RawHolding(_) => (Escapes::None, Interpolation::Sigil('$', "{a")),
            QuoteStyle::Literal => (Escapes::Special, Interpolation::None),
            QuoteStyle::Raw => (Escapes::None, Interpolation::None),
            QuoteStyle::Heredoc | QuoteStyle::Name => return Self::UNKNOWN,
            QuoteStyle::Cpp | QuoteStyle::Holding(_) if has("R#") => return Self::UNKNOWN,
            QuoteStyle::Escaped | QuoteStyle::RustChar | QuoteStyle::Cpp | QuoteStyle::Holding(_) => {
                (Escapes::All, Interpolation::None)
            }
        };
        let is_multiline = quote.multiline || escapes == Escapes::DoubledQuote;
        Self {
            quote: if quote.mark.len() > 1 || has("#") { "" } else { quote.mark },
            escapes,
            code,
            is_multiline,
        }
    }

    /// The same for a string of a tree, or for the string that `site` is text of.
    pub fn around(site: Site<'_>) -> Self {
        let string =
            std::iter::once(site).chain(site.ancestors()).find(|it| !it.role().is_text).unwrap_or(site);
        let string =
            if string.role().is_string || !site.role().is_text { string } else { return Self::UNKNOWN };
        // Scala's grammar has the prefix of `s"…"` beside the string.
        let has_prefix = |parent: &Site<'_>| {
            parent.kind().contains("string")
                && parent.text().strip_suffix(string.text()).is_some_and(|it| it.bytes().all(is_word_byte))
        };
        let own = Self::of(string.parent().filter(has_prefix).unwrap_or(string).text(), site.language);
        let is_verbatim = string.is_within(site.language.rewriting.verbatim_strings);
        if is_verbatim { own.in_attribute() } else { own }
    }

    /// The same quotes around the value of a JSX attribute.
    pub fn in_attribute(self) -> Self {
        Self { escapes: Escapes::References, is_multiline: true, ..self }
    }

    pub fn is_in_attribute(self) -> bool {
        self.escapes == Escapes::References
    }

    /// Whether the end of `before` and the start of `after` would be one token, as `$a` and `b` or `\1` and `2` are.
    pub fn joins(self, before: &str, after: &str) -> bool {
        let Some(next) = after.chars().next() else { return false };
        let is_active = |rest: &str| (rest.len() - rest.trim_end_matches('\\').len()).is_multiple_of(2);
        let (stem, word) =
            before.split_at(before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len());
        let is_short_number = match word.strip_prefix('x') {
            Some(digits) => digits.len() < 2 && next.is_ascii_hexdigit(),
            None => {
                (1..3).contains(&word.len())
                    && word.bytes().all(|it| it.is_ascii_digit())
                    && next.is_ascii_digit()
            }
        };
        let goes_on_in_code = match self.code {
            Interpolation::Sigil(sigil, openers) if stem.strip_suffix(sigil).is_some_and(is_active) => {
                match word {
                    "" => opens(openers, next),
                    _ => openers.contains('a') && (opens("a[", next) || after.starts_with("->")),
                }
            }
            _ => false,
        };
        goes_on_in_code
            || (self.escapes == Escapes::All
                && is_short_number
                && stem.strip_suffix('\\').is_some_and(is_active))
    }

    pub fn expands_variables(self) -> bool {
        matches!(self.code, Interpolation::Sigil('$', _)) || self == Self::UNKNOWN
    }

    /// Whether code that is written for this kind of string is code in the other too.
    pub fn shares_code_with(self, other: Self) -> bool {
        self.code == other.code
    }

    /// `source`, which has no code in it, as it must be written in `target`. `None` if it cannot be.
    pub fn respell(self, source: &str, target: Self) -> Option<String> {
        if self.escapes == Escapes::Unknown || target.escapes == Escapes::Unknown {
            // The parse of the result tells if the text has ended its string, but not what an escape means.
            return (!source.contains('\\') || self == Self::SOURCE || self == target)
                .then(|| source.to_owned());
        }
        let has_reference = |rest: &str| {
            rest.split_once(';').is_some_and(|(name, _)| !name.is_empty() && !name.contains([' ', '&']))
        };
        if self.is_in_attribute() != target.is_in_attribute() && source.split('&').skip(1).any(has_reference)
        {
            return None;
        }
        let (units, mut out) = (self.units(source), String::new());
        for (at, unit) in units.iter().enumerate() {
            let next = match units.get(at + 1) {
                Some(Unit::Char(next)) => Some(*next),
                Some(Unit::Escape(_)) => Some('\\'),
                None => None,
            };
            match *unit {
                // JavaScript's backticks take no octal escape.
                Unit::Escape(written)
                    if target.quote == "`" && written.ends_with(|c| ('1'..='9').contains(&c)) =>
                {
                    return None;
                }
                Unit::Escape(written) if target.escapes == Escapes::All => out.push_str(written),
                Unit::Escape(_) => return None,
                Unit::Char(c) => target.write(c, next, &mut out)?,
            }
        }
        Some(out)
    }

    /// Whether a backslash before `c` stands for `c` alone.
    fn is_escaped_as_itself(self, c: char) -> bool {
        let is_sigil = matches!(self.code, Interpolation::Sigil(sigil, _) if sigil == c);
        c == '\\' || self.quote.starts_with(c) || is_sigil || (c == '`' && self.has_backticks())
    }

    /// Bash runs what stands between them.
    fn has_backticks(self) -> bool {
        self.escapes == Escapes::Special && self.code != Interpolation::None
    }

    fn is_doubled(self, c: char) -> bool {
        match c {
            '{' | '}' => self.code == Interpolation::Braces,
            '$' => self.code == Interpolation::DoubledDollar,
            _ => c == '"' && self.escapes == Escapes::DoubledQuote,
        }
    }

    fn units(self, mut source: &str) -> Vec<Unit<'_>> {
        let mut units = Vec::new();
        while let Some(first) = source.chars().next() {
            let second = source[first.len_utf8()..].chars().next();
            let (unit, length) = match (first, second, self.escapes) {
                ('\\', Some(c), Escapes::All | Escapes::Special) if self.is_escaped_as_itself(c) => {
                    (Unit::Char(c), 2)
                }
                ('\\', Some(c), Escapes::All) => {
                    // The braces of `\N{DASH}` and `\u{41}` are part of the escape.
                    let has_name = "Nux".contains(c) && source[2..].starts_with('{');
                    let length = source.find('}').filter(|_| has_name).unwrap_or(c.len_utf8()) + 1;
                    (Unit::Escape(&source[..length]), length)
                }
                _ if second == Some(first) && self.is_doubled(first) => (Unit::Char(first), 2),
                _ => (Unit::Char(first), first.len_utf8()),
            };
            units.push(unit);
            source = &source[length..];
        }
        units
    }

    /// `next` is `None` at the end of the text, where the template may go on with anything.
    fn write(self, c: char, next: Option<char>, out: &mut String) -> Option<()> {
        let opens_code = match self.code {
            Interpolation::Sigil(sigil, openers) if sigil == c => {
                next.is_none_or(|next| opens(openers, next))
            }
            _ => c == '`' && self.has_backticks(),
        };
        let is_special = opens_code
            || self.quote.starts_with(c)
            || (c == '\\' && self.escapes == Escapes::All)
            || (c == '\\'
                && self.escapes == Escapes::Special
                && next.is_none_or(|it| self.is_escaped_as_itself(it)));
        match self.escapes {
            _ if self.is_doubled(c) => out.extend([c, c]),
            Escapes::All if c == '\n' && !self.is_multiline => out.push_str("\\n"),
            _ if c == '\n' && !self.is_multiline => return None,
            Escapes::All | Escapes::Special if is_special => out.extend(['\\', c]),
            // A sign that ends the text mostly stands before the closing quote.
            _ if is_special && !(opens_code && next.is_none()) => return None,
            _ => out.push(c),
        }
        Some(())
    }
}

/// In `openers`, `a` stands for any letter.
fn opens(openers: &str, c: char) -> bool {
    openers.contains(if u8::try_from(c).is_ok_and(is_word_byte) { 'a' } else { c })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn text_is_the_same_in_its_new_string() {
        let cases = [
            ("python", "\"", r#"{a} \"\N{DASH}"#, "f'", Some(r#"{{a}} "\N{DASH}"#)),
            ("python", "r'", r"\d", "'", Some(r"\\d")),
            ("python", "'", r"\n", "r'", None),
            ("javascript", "'", r"${a} $b `\'", "`", Some(r"\${a} $b \`'")),
            ("javascript", "`", "a\n\"", "\"", Some(r#"a\n\""#)),
            ("javascript", "\"", r"\\d", "/", None),
            ("php", "'", r"$a \n \'", "\"", Some(r"\$a \\n '")),
            ("php", "\"", r"\$a\\", "'", Some(r"$a\\")),
            ("ruby", "'", "#{a} #1", "\"", Some(r"\#{a} #1")),
            ("bash", "'", r"$a `b` \n", "\"", Some(r"\$a \`b\` \n")),
            ("csharp", "\"", r#"a\\\"{"#, "$@\"", Some(r#"a\""{{"#)),
            ("go", "\"", "`", "`", None),
        ];
        for (name, from, text, to, wanted) in cases {
            let Some(language) = Kind::named(name).and_then(Kind::language) else { continue };
            let spelt = Quoting::of(from, language).respell(text, Quoting::of(to, language));
            assert_eq!(spelt.as_deref(), wanted, "{name}: {text}");
        }
    }
}
