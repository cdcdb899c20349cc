//! How tightly each expression binds, and what each place takes.
//!
//! Grammars are laxer than their languages: Python's takes `{**a or b}`, and JavaScript's `x || () => {}`.
//! So a record lists its language's levels, from the loosest to the tightest. An operand takes its
//! operator's level or a tighter one, and any other place takes the `usual`, unless a [`Place`] says otherwise.

use super::site::Site;

pub struct Precedence {
    pub levels: &'static [Level],
    /// What an argument or a list's entry takes, written as [`Place::takes`] is.
    pub usual: &'static str,
    /// The first that fits holds.
    pub places: &'static [Place],
}

pub struct Level {
    name: &'static str,
    grouping: Grouping,
    forms: &'static str,
    /// A vertex of one of the forms has one of these tokens, if there are any.
    operators: &'static str,
    /// What the forms cannot say, such as that a call has no parentheses.
    test: fn(Site<'_>) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    /// `a - b - c` is `(a - b) - c`. Postfix operators are so too.
    Left,
    /// `a = b = c` is `a = (b = c)`. Prefix operators are so too.
    Right,
    /// `a < b < c` is an error, or neither.
    None,
}

/// Some children of some forms, in the terms of [`Site::is`] and [`Site::is_at`].
pub struct Place {
    parents: &'static str,
    children: &'static str,
    /// The name of the loosest level from which on it takes all, and then those of looser ones that it takes too.
    takes: &'static str,
    /// What else must hold of the parent.
    test: fn(Site<'_>) -> bool,
}

/// The number of a level. What is in no level, as a name is not, binds tightest.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Tightness(u32);

/// The levels that can stand in a place without parentheses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Takes(u64);

impl Tightness {
    pub const PRIMARY: Self = Self(u64::BITS - 1);
}

impl Takes {
    pub const ALL: Self = Self(u64::MAX);

    fn from(level: usize) -> Self {
        Self(u64::MAX << level)
    }

    pub fn allows(self, tightness: Tightness) -> bool {
        self.0 >> tightness.0 & 1 == 1
    }

    /// The same for a place in which something of this tightness is known to have stood.
    pub fn and_from(self, tightness: Tightness) -> Self {
        if self.allows(tightness) { self } else { Self(self.0 | u64::MAX << tightness.0) }
    }
}

impl Default for Takes {
    fn default() -> Self {
        Self::ALL
    }
}

impl Precedence {
    /// For a language whose grammar alone decides.
    pub const NONE: Self = Self { levels: &[], usual: "", places: &[] };

    fn level_of(&self, site: Site<'_>) -> Option<usize> {
        self.levels.iter().position(|level| {
            site.is(level.forms)
                && (level.operators.is_empty() || site.has_token(level.operators))
                && (level.test)(site)
        })
    }

    pub fn tightness(&self, expression: Site<'_>) -> Tightness {
        self.level_of(expression).map_or(Tightness::PRIMARY, |level| Tightness(level as u32))
    }

    /// What can stand where `site` does.
    pub fn takes(&self, site: Site<'_>) -> Takes {
        let Some(parent) = site.parent().filter(|_| !self.levels.is_empty()) else { return Takes::ALL };
        if let Some(place) = self
            .places
            .iter()
            .find(|it| parent.is(it.parents) && site.is_at(it.children) && (it.test)(parent))
        {
            return self.named(place.takes);
        }
        let operand = |level: usize, side: Grouping| {
            Takes::from(level + usize::from(self.levels[level].grouping != side))
        };
        match self.level_of(parent) {
            Some(level) if site.is_at("first") => operand(level, Grouping::Left),
            Some(level) if site.is_at("last") => operand(level, Grouping::Right),
            _ if parent.role().is_block || parent.role().is_parentheses => Takes::ALL,
            _ => self.named(self.usual),
        }
    }

    fn named(&self, names: &str) -> Takes {
        let mut levels =
            names.split(' ').filter_map(|name| self.levels.iter().position(|it| it.name == name));
        let least = Takes::from(levels.next().unwrap_or(0));
        levels.fold(least, |takes, level| Takes(takes.0 | 1 << level))
    }
}

impl Level {
    pub(super) const fn left(name: &'static str, forms: &'static str, operators: &'static str) -> Self {
        Self { name, grouping: Grouping::Left, forms, operators, test: |_| true }
    }

    pub(super) const fn right(name: &'static str, forms: &'static str, operators: &'static str) -> Self {
        Self { grouping: Grouping::Right, ..Self::left(name, forms, operators) }
    }

    pub(super) const fn alone(name: &'static str, forms: &'static str, operators: &'static str) -> Self {
        Self { grouping: Grouping::None, ..Self::left(name, forms, operators) }
    }

    pub(super) const fn if_so(self, test: fn(Site<'_>) -> bool) -> Self {
        Self { test, ..self }
    }
}

impl Place {
    /// In `takes`, an empty text is everything.
    pub(super) const fn new(parents: &'static str, children: &'static str, takes: &'static str) -> Self {
        Self { parents, children, takes, test: |_| true }
    }

    pub(super) const fn if_so(self, test: fn(Site<'_>) -> bool) -> Self {
        Self { test, ..self }
    }
}

#[cfg(test)]
mod tests {
    use crate::code::LANGUAGES;

    #[test]
    fn places_name_only_levels_that_there_are() {
        for precedence in LANGUAGES.iter().map(|language| &language.rewriting.precedence) {
            let takes = precedence.places.iter().map(|place| place.takes).chain([precedence.usual]);
            for name in takes.flat_map(str::split_whitespace) {
                assert!(precedence.levels.iter().any(|level| level.name == name), "{name}");
            }
        }
    }
}
