//! Tests on a vertex's text.

use std::cmp::Ordering;
use std::fmt;

use regex::{Regex, RegexBuilder};
use treesift_adapters::quote::quoted;

#[derive(Debug, Clone)]
pub enum Test {
    Text { text: String, negated: bool },
    Regex { regex: Regex, ignore_case: bool, negated: bool },
    Number(Compare, Number),
}

impl Test {
    pub fn equals(text: &str) -> Self {
        Self::Text { text: text.to_owned(), negated: false }
    }

    pub fn regex(source: &str, ignore_case: bool, negated: bool) -> Result<Self, regex::Error> {
        let regex = RegexBuilder::new(source).case_insensitive(ignore_case).build()?;
        Ok(Self::Regex { regex, ignore_case, negated })
    }

    #[inline]
    pub fn passes(&self, subject: &str) -> bool {
        match self {
            Self::Text { text, negated } => (subject == text) != *negated,
            Self::Regex { regex, negated, .. } => regex.is_match(subject) != *negated,
            Self::Number(compare, wanted) => {
                Number::parse(subject.trim()).is_some_and(|found| compare.accepts(found.order(*wanted)))
            }
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = |negated: &bool| if *negated { "!" } else { "" };
        match self {
            Self::Text { text, negated } => write!(out, "{}= {}", not(negated), quoted(text, '"')),
            Self::Regex { regex, ignore_case, negated } => {
                let flag = if *ignore_case { "i" } else { "" };
                write!(out, "{}~ /{}/{flag}", not(negated), regex.as_str().replace('/', "\\/"))
            }
            Self::Number(compare, Number { whole: Some(whole), .. }) => {
                write!(out, "{} {whole}", compare.sign())
            }
            Self::Number(compare, number) => write!(out, "{} {:?}", compare.sign(), number.value),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Compare {
    NotEqual,
    AtMost,
    AtLeast,
    Equal,
    Less,
    Greater,
}

impl Compare {
    /// A sign comes before those that it starts with.
    pub const ALL: [Self; 6] =
        [Self::NotEqual, Self::AtMost, Self::AtLeast, Self::Equal, Self::Less, Self::Greater];

    pub fn sign(self) -> &'static str {
        ["!=", "<=", ">=", "=", "<", ">"][self as usize]
    }

    pub fn accepts(self, found: Ordering) -> bool {
        match self {
            Self::NotEqual => found.is_ne(),
            Self::AtMost => found.is_le(),
            Self::AtLeast => found.is_ge(),
            Self::Equal => found.is_eq(),
            Self::Less => found.is_lt(),
            Self::Greater => found.is_gt(),
        }
    }
}

/// A decimal number. Whole ones compare exactly, since long identifiers are common in data.
#[derive(Debug, Clone, Copy)]
pub struct Number {
    value: f64,
    whole: Option<i128>,
}

impl Number {
    pub fn parse(text: &str) -> Option<Self> {
        // Rust would also read `inf` and `NaN`.
        let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
        let value = is_decimal.then(|| text.parse().ok())??;
        Some(Self { value, whole: text.parse().ok() })
    }

    fn order(self, other: Self) -> Ordering {
        match self.whole.zip(other.whole) {
            Some((this, that)) => this.cmp(&that),
            None => self.value.partial_cmp(&other.value).unwrap_or(Ordering::Equal),
        }
    }
}
