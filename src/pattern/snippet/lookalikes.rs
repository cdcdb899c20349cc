//! What reads as a snippet does and is not what it means: `free($P)` is no prototype.

use treesift_adapters::code::{Language, Part, covers};

use super::holes::Template;
use crate::pattern::syntax::{Axis, Check, Distance, Relation, Vertex};

/// Those of one snippet.
pub struct Lookalikes {
    language: &'static Language,
    is_expression: bool,
    naming: Naming,
    /// It states no name and no value, as `$A = $B` and `$A as $T` do not.
    is_generic: bool,
    /// It has no space before its `=`.
    is_tight: bool,
}

impl Lookalikes {
    pub fn new(template: &Template<'_>, language: &'static Language, is_expression: bool) -> Self {
        let text = template.fill("", |_| "$".to_owned()).text;
        let is_operator = |word| word == "as";
        let mut words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self {
            language,
            is_expression,
            naming: Naming::of(&text),
            is_generic: words.all(is_operator),
            is_tight: text.contains("$="),
        }
    }

    /// A pattern for each.
    pub fn patterns(&self) -> Vec<Vertex> {
        let mut all = self.kinds_where(|kind| self.has(kind));
        if let Some((kinds, is_imported)) = self.import_paths() {
            let mut path = self.any_of(kinds);
            path.require(is_imported);
            all.push(path);
        }
        all
    }

    /// A parsed reading of this kind, if it can find anything else.
    pub fn narrow(&self, mut reading: Vertex, kind: &str) -> Option<Vertex> {
        if let Some((_, is_imported)) = self.import_paths().filter(|(kinds, _)| covers(kinds, kind)) {
            reading.require(is_imported.negated());
        }
        (!self.has(kind)).then_some(reading)
    }

    fn has(&self, kind: &str) -> bool {
        let rules = &self.language.snippets.lookalikes;
        if covers(rules.members, kind) {
            self.is_generic && (self.is_expression || self.naming == Naming::Hole)
        } else if covers(rules.named, kind) && self.naming != Naming::None {
            // Where the space counts, it tells JSX's `$K={$V}` from an assignment.
            let is_told = self.is_tight && self.language.surface.spaced.of(kind).contains(&Part::Kind("="));
            self.naming == Naming::Hole && !is_told
        } else {
            self.is_expression && covers(rules.kinds, kind)
        }
    }

    /// The kinds that may be import paths, and the check that one is.
    fn import_paths(&self) -> Option<(&'static str, Check)> {
        let (kinds, owners) = self.language.snippets.lookalikes.paths.filter(|_| self.is_expression)?;
        let blocks = self.language.surface.blocks;
        let until = (!blocks.is_empty()).then(|| self.any_of(blocks));
        let relation =
            Relation { axis: Axis::Inside, target: self.any_of(owners), within: Distance::ANY, until };
        Some((kinds, Check::Related(Box::new(relation))))
    }

    fn any_of(&self, kinds: &str) -> Vertex {
        Vertex::choice(self.kinds_where(|kind| covers(kinds, kind)))
    }

    fn kinds_where(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Vertex> {
        let labels =
            self.language.vocabulary().labels().iter().filter(|it| !it.is_token() && is_wanted(&it.name));
        labels.map(|label| Vertex::named(&label.name, false)).collect()
    }
}

/// What a snippet has before its first `=`.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// It has no such sign outside brackets.
    None,
    Stated,
    /// One hole, or a pattern of holes: `$X = $Y`, `*$P = 0`.
    Hole,
}

impl Naming {
    /// In `text`, each hole is a `$`.
    fn of(text: &str) -> Self {
        let mut depth = 0;
        let sign = text.char_indices().find(|&(at, c)| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            let is_operator =
                || text[..at].ends_with(['=', '!', '<', '>']) || text[at + 1..].starts_with(['=', '>']);
            c == '=' && depth == 0 && !is_operator()
        });
        let Some(left) = sign.map(|(at, _)| &text[..at]) else { return Self::None };
        // `$T $X = 0` and `$X: $T = 0` can only be declarations.
        let words: Vec<&str> = left.split_whitespace().collect();
        let has_type =
            left.contains(':') || words.windows(2).any(|it| it[0].ends_with('$') && it[1].starts_with('$'));
        // Nor is C's `.$FIELD = 0` an assignment.
        if has_type || left.starts_with('.') || left.contains(char::is_alphanumeric) {
            Self::Stated
        } else {
            Self::Hole
        }
    }
}
