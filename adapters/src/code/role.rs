//! What a language's record says of one kind, gathered so that a search need not read lists of names.

use super::Language;
use super::equality::has_spellings;
use super::parts::{Part, covers};
use crate::{Class, Label};

pub struct Role {
    /// It holds text and no code.
    pub is_text: bool,
    pub is_prose: bool,
    /// It is one token whatever it holds.
    pub is_atom: bool,
    is_caseless: bool,
    pub is_string: bool,
    pub is_quote: bool,
    pub is_block: bool,
    /// It is a block with no brackets of its own.
    pub is_body: bool,
    pub is_statement: bool,
    pub is_expression: bool,
    pub is_flat: bool,
    pub is_callable: bool,
    pub is_open_ended: bool,
    pub is_parentheses: bool,
    pub keeps_semicolons: bool,
    pub keeps_lone_comma: bool,
    /// A snippet can be this: it is no token, no comment, no inside of a string and no body.
    pub is_code: bool,
    /// Children that a snippet may leave out.
    pub free: Vec<Part>,
    /// More of them, each with the kinds that this one must be a child of.
    pub free_within: Vec<(&'static str, Part)>,
    /// More of them, if the snippet starts after them.
    pub free_first: Vec<Part>,
    /// Where its body starts.
    pub body_starts: Vec<Part>,
    pub spaced: Vec<Part>,
    /// It or a child may have another spelling. The three lists are those of its language's `snippets`.
    pub(super) has_spellings: bool,
    pub silent: Vec<Part>,
    pub(super) caseless_names: Vec<Part>,
    pub(super) rooted_names: Vec<Part>,
    /// The numbers of the bans that hold for its children.
    pub bans: Vec<usize>,
    /// It is a form that nothing may follow in its list, or may be one by its children.
    pub may_be_last_entry: bool,
}

impl Role {
    pub(super) fn new(label: &Label, language: &Language) -> Self {
        let (surface, rules) = (&language.surface, &language.snippets);
        // Ruby's keyword `then` is not its kind `then`.
        let kind = if label.is_token() { "" } else { &*label.name };
        let is = |kinds: &str| covers(kinds, kind);
        let may_be = |forms: &str| forms.split(' ').any(|form| is(form.split('+').next().unwrap_or(form)));
        let within = rules.optional_within.iter();
        Self {
            is_text: is(surface.texts),
            is_prose: is(surface.prose),
            is_atom: is(surface.texts) || is(surface.atoms),
            is_caseless: if label.is_token() { surface.caseless_tokens } else { is(surface.caseless) },
            is_string: is(surface.strings),
            is_quote: is(surface.quotes),
            is_block: is(surface.blocks) || is(surface.bodies),
            is_body: is(surface.bodies),
            is_statement: is(rules.statements),
            is_expression: is(rules.expressions),
            is_callable: is(rules.callables),
            is_flat: is(rules.flat),
            is_open_ended: is(rules.open_ended),
            is_parentheses: is(rules.parentheses),
            keeps_semicolons: is(surface.semicolons),
            keeps_lone_comma: is(surface.singletons),
            is_code: Self::is_code(label, language),
            free: [rules.modifiers, rules.optional].iter().flat_map(|it| it.of(kind)).collect(),
            free_within: within
                .flat_map(|(parents, parts)| parts.of(kind).into_iter().map(|part| (*parents, part)))
                .collect(),
            free_first: rules.optional_first.of(kind),
            body_starts: rules.heads.of(kind),
            spaced: surface.spaced.of(kind),
            has_spellings: !kind.is_empty() && has_spellings(kind, language),
            silent: rules.silent.of(kind),
            caseless_names: rules.names.as_ref().map(|it| it.caseless.of(kind)).unwrap_or_default(),
            rooted_names: rules.names.as_ref().map(|it| it.rooted.of(kind)).unwrap_or_default(),
            bans: (0..language.rewriting.bans.len())
                .filter(|&it| may_be(language.rewriting.bans[it].parents))
                .collect(),
            may_be_last_entry: may_be(language.rewriting.last_entries),
        }
    }

    /// Whether letter case does not count in this text of such a vertex. It always does in a quoted name,
    /// a path, and a custom property of CSS.
    #[inline]
    pub fn ignores_case_in(&self, text: &str) -> bool {
        self.is_caseless && !text.starts_with("--") && !text.contains(['"', '\'', '`', '[', '/', '.'])
    }

    pub fn is_code(label: &Label, language: &Language) -> bool {
        let surface = &language.surface;
        label.class == Class::Named
            && ![surface.texts, surface.quotes, surface.bodies].iter().any(|kinds| covers(kinds, &label.name))
    }
}
