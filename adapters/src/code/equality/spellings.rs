//! Marks what a language lets one spell in several ways with the one spelling that stands for them all.

use std::ops::Range;

use super::marks::{Mark, Marks};
use crate::code::snippets::Names;
use crate::code::{Language, Part, covers, listed};
use crate::{Tree, VertexId};

/// Whether a vertex of this kind, or one of its children, may have another spelling.
pub fn has_spellings(kind: &str, language: &Language) -> bool {
    let rules = &language.snippets;
    rules.names.is_some()
        || rules.brackets.iter().any(|it| it.kind == kind)
        || !rules.silent.of(kind).is_empty()
        || rules.symbol_keys.as_ref().is_some_and(|it| it.pair == kind)
        || (rules.has_one_quote && covers(language.surface.strings, kind))
}

impl Marks {
    pub(super) fn add_spellings(&mut self, tree: &Tree<'_>, vertex: VertexId, language: &'static Language) {
        let (rules, role) = (&language.snippets, language.tables().role(tree.label_id(vertex)));
        self.add_brackets(tree, vertex, language);
        for child in tree.children(vertex) {
            let (label, span, text) = (tree.label(child), tree.span(child), tree.text(child));
            let is_among = |parts: &[Part]| parts.iter().any(|part| part.fits(tree, child));
            // Without its `end`, a loop would take in the statements after it.
            if is_among(&role.silent) && !(label.is_token() && span.end == tree.span(vertex).end) {
                self.add_dependent(span, Mark::Silent);
            } else if rules.bare_calls.as_ref().is_some_and(|it| tree.field(child) == Some(it.arguments)) {
                self.add_arguments(span, text);
            } else if rules.has_one_quote
                && role.is_string
                && label.is_token()
                && !tree.text(vertex).contains('\\')
            {
                self.all.push((span, Mark::As(label.name.to_string().into())));
            } else if let Some(names) = &rules.names {
                self.add_name(
                    tree,
                    child,
                    names,
                    [is_among(&role.caseless_names), is_among(&role.rooted_names)],
                );
            }
        }
        self.add_key(tree, vertex, language);
    }

    fn add_dependent(&mut self, span: Range<usize>, mark: Mark) {
        self.dependent.push(span.clone());
        self.all.push((span, mark));
    }

    /// PHP's `array(…)` is `[…]`.
    fn add_brackets(&mut self, tree: &Tree<'_>, vertex: VertexId, language: &Language) {
        let (span, text) = (tree.span(vertex), tree.text(vertex));
        let own = language
            .snippets
            .brackets
            .iter()
            .find(|it| *it.kind == *tree.label(vertex).name && text.ends_with(it.written.1));
        if let Some((own, opener)) = own.and_then(|own| Some((own, text.find(own.written.0)?))) {
            self.all
                .push((span.start..span.start + opener + own.written.0.len(), Mark::As(own.usual.0.into())));
            self.all.push((span.end - own.written.1.len()..span.end, Mark::As(own.usual.1.into())));
        }
    }

    /// Ruby's `f a` is `f(a)`.
    fn add_arguments(&mut self, span: Range<usize>, text: &str) {
        let width = usize::from(text.starts_with('(') && text.ends_with(')'));
        self.dependent.extend((width > 0).then(|| span.clone()));
        self.all.push((span.start..span.start + width, Mark::Boundary));
        self.all.push((span.end - width..span.end, Mark::Boundary));
    }

    /// PHP's `\StrLen` is `strlen` where it is called, and `NULL` is `null` anywhere.
    fn add_name(
        &mut self,
        tree: &Tree<'_>,
        name: VertexId,
        names: &Names,
        [is_caseless, is_rooted]: [bool; 2],
    ) {
        let (kind, text) = (&*tree.label(name).name, tree.text(name));
        if listed(names.caseless_kinds, kind) {
            return self.all.push((tree.span(name), Mark::As(text.to_ascii_lowercase().into())));
        }
        let is_caseless = is_caseless || names.is_beside_caseless_token(tree, name);
        let unrooted = text.strip_prefix(names.root).unwrap_or(text);
        if names.kinds.contains(&kind) && (is_caseless || is_rooted) {
            let usual = if is_caseless { unrooted.to_ascii_lowercase() } else { unrooted.to_owned() };
            self.add_dependent(tree.span(name), Mark::As(usual.into()));
        }
    }

    /// Ruby's `:a => 1` is `a: 1`.
    fn add_key(&mut self, tree: &Tree<'_>, pair: VertexId, language: &Language) {
        let Some(keys) =
            language.snippets.symbol_keys.as_ref().filter(|it| *it.pair == *tree.label(pair).name)
        else {
            return;
        };
        let mut children = tree.children(pair);
        if let (Some(key), Some(sign)) = (children.next(), children.next())
            && (&*tree.label(key).name, &*tree.label(sign).name) == keys.long
        {
            let name = tree.text(key).trim_start_matches(keys.sigil).to_owned();
            self.add_dependent(tree.span(key), Mark::As(name.into()));
            self.add_dependent(tree.span(sign), Mark::As(keys.short.1.into()));
        }
    }
}
