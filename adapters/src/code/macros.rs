//! Parses macro arguments again as code.
//!
//! The arguments are tried as a list of expressions and as a block, and failing both, one by one.
//! Nested macros are emptied for that parse and filled afterwards, so each byte is parsed a bounded
//! number of times however deep they go.

use std::ops::Range;

use foldhash::HashMap;

use super::flatten::{Raw, below, flatten, siblings};
use super::focus::Occurrences;
use super::grammar::Grammar;
use super::language::{Macros, listed};
use super::parser::Engine;

pub(super) struct Expander<'a> {
    rules: &'a Macros,
    grammar: &'a Grammar,
    source: &'a str,
    sight: Option<Occurrences<'a>>,
    /// The original of each emptied token tree, by its start.
    emptied: HashMap<usize, usize>,
}

/// The text around the arguments that makes them one node, whose children they are.
type Wrapper = (&'static str, &'static str);
const LIST: Wrapper = ("[", "];");
const BLOCK: Wrapper = ("{", "};");

impl<'a> Expander<'a> {
    pub fn new(
        rules: &'a Macros,
        grammar: &'a Grammar,
        source: &'a str,
        sight: Option<Occurrences<'a>>,
    ) -> Self {
        Self { rules, grammar, source, sight, emptied: HashMap::default() }
    }

    /// The children of the token tree at `index`, as runs of siblings.
    pub fn children(
        &mut self,
        engine: &mut Engine,
        index: usize,
        parent: Option<usize>,
    ) -> Vec<Range<usize>> {
        let span = engine.raws[index].span();
        let tokens = below(&engine.raws, self.emptied.remove(&span.start).unwrap_or(index));
        if span.len() < 2
            || !parent.is_some_and(|parent| self.takes_code(&engine.raws, parent))
            || !self.sight.as_mut().is_none_or(|sight| sight.needs_code_in(&span))
            || self.is_plain(&engine.raws, tokens.clone())
        {
            return vec![tokens];
        }
        let wrappers = if self.source[span.clone()].starts_with('{') { [BLOCK, LIST] } else { [LIST, BLOCK] };
        let inside = span.start + 1..self.source.floor_char_boundary(span.end - 1);
        if let Some(code) =
            wrappers.iter().find_map(|&wrapper| self.parse(engine, tokens.clone(), inside.clone(), wrapper))
        {
            return vec![code];
        }
        let mut arguments = self.split(&engine.raws, tokens);
        if arguments.len() > 1 {
            for (tokens, span) in &mut arguments {
                if !self.is_plain(&engine.raws, tokens.clone())
                    && let Some(code) = self.parse(engine, tokens.clone(), span.clone(), LIST)
                {
                    *tokens = code;
                }
            }
        }
        arguments.into_iter().map(|(run, _)| run).collect()
    }

    fn takes_code(&self, raws: &[Raw], parent: usize) -> bool {
        let kind = self.grammar.name(raws[parent].label);
        let (attribute, name) = self.rules.list_attribute;
        kind == self.rules.invocation || (kind == attribute && &self.source[raws[parent + 1].span()] == name)
    }

    fn is_plain(&self, raws: &[Raw], tokens: Range<usize>) -> bool {
        siblings(raws, tokens)
            .all(|token| self.grammar.traits[usize::from(raws[token].label)].is_plain_argument)
    }

    /// The tokens and the span of each argument. Commas are no vertices, so they lie in the gaps.
    fn split(&self, raws: &[Raw], tokens: Range<usize>) -> Vec<(Range<usize>, Range<usize>)> {
        let mut arguments: Vec<(Range<usize>, Range<usize>)> = Vec::new();
        for token in siblings(raws, tokens) {
            let (end, span) = (below(raws, token).end, raws[token].span());
            match arguments.last_mut() {
                Some(last) if !has_comma(&self.source[last.1.end..span.start]) => {
                    (last.0.end, last.1.end) = (end, span.end)
                }
                _ => arguments.push((token..end, span)),
            }
        }
        arguments
    }

    /// Parses `span`, which holds `tokens`, and returns the new siblings.
    fn parse(
        &mut self,
        engine: &mut Engine,
        tokens: Range<usize>,
        span: Range<usize>,
        (open, close): Wrapper,
    ) -> Option<Range<usize>> {
        let raws = &engine.raws;
        if siblings(raws, tokens.clone()).any(|token| self.grammar.name(raws[token].label) == "=>") {
            return None;
        }
        let nested = self.nested_macros(raws, tokens);
        let text = &mut engine.patchwork;
        text.clear();
        text.substitute(open, span.start..span.start);
        let mut from = span.start;
        for inner in nested.iter().map(|&inner| raws[inner].span()) {
            text.copy(self.source, from..inner.start + 1);
            from = inner.end - 1;
        }
        text.copy(self.source, from..span.end);
        text.substitute(close, span.end..span.end);

        let tree = engine.parse_patchwork()?;
        let wrapper = tree.root_node().child(0)?.child(0)?;
        if wrapper.end_byte() != engine.patchwork.text.len() - 1 {
            return None;
        }
        let first = engine.raws.len();
        flatten(wrapper, self.grammar, Some(&engine.patchwork), &mut engine.raws);
        let raws = &engine.raws;
        let was_emptied = |raw: &&Raw| {
            self.grammar.traits[usize::from(raw.label)].is_macro_arguments
                && nested.binary_search_by_key(&raw.span().start, |&inner| raws[inner].span().start).is_ok()
        };
        // Otherwise something that we emptied was no macro, and its content would be lost.
        if raws[first..].iter().filter(was_emptied).count() != nested.len() {
            return None;
        }
        self.emptied.extend(nested.iter().map(|&inner| (raws[inner].span().start, inner)));
        Some(below(raws, first))
    }

    /// The outermost token trees among `tokens` that follow a name and `!`.
    fn nested_macros(&self, raws: &[Raw], tokens: Range<usize>) -> Vec<usize> {
        let mut nested = Vec::new();
        let mut index = tokens.start + 2;
        while index < tokens.end {
            let [name, bang, tree] = [raws[index - 2], raws[index - 1], raws[index]];
            let is_call = self.grammar.traits[usize::from(tree.label)].is_macro_arguments
                && tree.size > 1
                && self.grammar.name(bang.label) == "!"
                && self.grammar.name(name.label) == "identifier"
                && self.source[name.span().end..tree.span().start].trim() == "!"
                && self.source[tree.span()].ends_with([')', ']', '}'])
                && !listed(self.rules.keywords, &self.source[name.span()]);
            nested.extend(is_call.then_some(index));
            index += if is_call { tree.size as usize } else { 1 };
        }
        nested
    }
}

/// A gap between tokens may also hold line comments that slicing has dropped.
fn has_comma(gap: &str) -> bool {
    gap.lines().any(|line| line.trim_start().starts_with(','))
}
