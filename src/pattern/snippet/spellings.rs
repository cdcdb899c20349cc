//! Lowers what a language lets one spell in several ways, so that each spelling finds them all.

use treesift_adapters::VertexId;
use treesift_adapters::code::{Part, listed};

use super::lower::{Entry, Lowered, Lowering};
use crate::pattern::PatternError;
use crate::pattern::syntax::{Axis, Body, Check, Distance, Head, Item, Name, Slot, Step, Test, Vertex};

impl<'a> Lowering<'a> {
    /// A child that has other spellings where it stands.
    pub fn respelled(&mut self, entry: Entry<'a>, parent: VertexId) -> Lowered<Option<Vertex>> {
        if entry.hole.is_some() || self.has_holes(entry.vertex) {
            return Ok(None);
        }
        Ok(self.as_any_name(entry, parent)?.or_else(|| self.as_call_too(entry, parent)))
    }

    fn has_holes(&self, id: VertexId) -> bool {
        let span = self.tree.span(id);
        self.filled.fillers.iter().any(|filler| span.start <= filler.start && filler.end <= span.end)
    }

    /// PHP's `null` is `NULL`, and SQL's `select` is `SELECT`.
    pub fn in_any_case(&self, id: VertexId) -> Lowered<Option<Vertex>> {
        let names = self.language.snippets.names.as_ref();
        let is_caseless = names.is_some_and(|names| listed(names.caseless_kinds, self.kind(id)))
            || (self.role(id).ignores_case_in(self.tree.text(id)) && !self.has_holes(id));
        if !is_caseless {
            return Ok(None);
        }
        let tests = vec![spelled_as("", self.tree.text(id), true)?];
        Ok(Some(Vertex { tests, ..Vertex::named(self.kind(id), false) }))
    }

    /// PHP's `strlen` is `\strlen` and `StrLen`.
    fn as_any_name(&self, entry: Entry<'_>, parent: VertexId) -> Lowered<Option<Vertex>> {
        let (tree, id) = (self.tree, entry.vertex);
        let Some(names) =
            self.language.snippets.names.as_ref().filter(|it| it.kinds.contains(&self.kind(id)))
        else {
            return Ok(None);
        };
        let is_caseless = self.is_among(entry, &names.caseless.of(self.kind(parent)))
            || names.is_beside_caseless_token(tree, id);
        let name = tree.text(id).strip_prefix(names.root).unwrap_or(tree.text(id));
        let kinds = || Vertex::choice(names.kinds.iter().map(|kind| Vertex::named(kind, false)).collect());
        Ok(if is_caseless {
            Some(Vertex { tests: vec![spelled_as(names.root, name, true)?], ..kinds() })
        } else if self.is_among(entry, &names.rooted.of(self.kind(parent))) {
            Some(Vertex { tests: vec![spelled_as(names.root, name, false)?], ..kinds() })
        } else {
            None
        })
    }

    /// Ruby's `f` is `f()`.
    fn as_call_too(&self, entry: Entry<'_>, parent: VertexId) -> Option<Vertex> {
        let rules =
            self.language.snippets.bare_calls.as_ref().filter(|it| it.name == self.kind(entry.vertex))?;
        if self.is_among(entry, &rules.others.of(self.kind(parent))) {
            return None;
        }
        let name = self.word(rules.name, self.tree.text(entry.vertex));
        let no_arguments =
            Vertex { body: Some(Body { closed: true, items: Vec::new() }), ..Vertex::new(Head::Any) };
        let callee = Slot { field: Some(Name::new(rules.field)), vertex: name.clone() };
        let arguments = Slot { field: Some(Name::new(rules.arguments)), vertex: no_arguments };
        let body = Some(Body { closed: true, items: vec![Item::Slot(callee), Item::Slot(arguments)] });
        Some(Vertex::choice(vec![name, Vertex { body, ..Vertex::named(rules.call, false) }]))
    }

    /// The reverse: a call of which only the name is left is also that name alone.
    pub fn as_bare_name(&self, id: VertexId, entries: &[Entry<'_>]) -> Option<Vertex> {
        let rules = self.language.snippets.bare_calls.as_ref().filter(|it| it.call == self.kind(id))?;
        let [Entry { vertex: name, hole: None }] = *entries else { return None };
        if self.kind(name) != rules.name {
            return None;
        }
        let mut bare = self.word(rules.name, self.tree.text(name));
        let others = [
            (Axis::After, rules.not_after),
            (Axis::Before, rules.not_before),
            (Axis::Inside, rules.not_inside),
        ];
        for (axis, kinds) in others {
            bare.require(Check::related(axis, self.kinds_pattern(kinds), Distance::NEXT).negated());
        }
        Some(bare)
    }

    fn word(&self, kind: &str, text: &str) -> Vertex {
        Vertex { tests: vec![Test::equals(text)], ..Vertex::named(kind, false) }
    }

    /// Ruby's `a: 1` is `:a => 1`. If `id` is such a pair, its key and sign leave the `entries`, and
    /// the key becomes the first of the `steps`.
    pub fn respell_key(
        &mut self,
        id: VertexId,
        entries: &mut Vec<Entry<'a>>,
        pair: &mut Vertex,
        optional: &mut Vec<Part>,
        steps: &mut Vec<Step>,
    ) -> Lowered<()> {
        let Some(rules) = self.language.snippets.symbol_keys.as_ref().filter(|it| it.pair == self.kind(id))
        else {
            return Ok(());
        };
        let [key, sign, ..] = entries[..] else { return Ok(()) };
        let ((short, short_sign), (long, long_sign)) = (rules.short, rules.long);
        let text = self.tree.text(key.vertex);
        let name = text.strip_prefix(rules.sigil).unwrap_or(text);
        let spellings = if key.hole.is_some() {
            // `"a" => 1` has no short spelling.
            if self.kind(sign.vertex) == short_sign {
                let is_long = Slot {
                    field: self.tree.field(key.vertex).map(Name::new),
                    vertex: Vertex::named(long, false),
                };
                let is_short = Check::child(Vertex::named(short_sign, true));
                pair.require(Check::Any(vec![*is_short, Check::Child(Box::new(is_long)).into()]));
            }
            self.entry(key)?
        } else if ![short, long].contains(&self.kind(key.vertex)) {
            return Ok(());
        } else if self.has_holes(key.vertex) {
            let span = self.tree.span(key.vertex);
            let number = self.filled.fillers.partition_point(|filler| filler.start < span.start);
            let captures = self.template.holes[number].name.iter().cloned().collect();
            Vertex::choice(vec![self.entry(key)?, Vertex { captures, ..Vertex::named(short, false) }])
        } else {
            Vertex::choice(vec![self.word(short, name), self.word(long, &format!("{}{name}", rules.sigil))])
        };
        steps.push(Step::One(Box::new(spellings.into())));
        optional.extend([Part::Kind(short_sign), Part::Kind(long_sign)]);
        entries.drain(..2);
        Ok(())
    }
}

/// A test for `name`, with or without `prefix` before it.
fn spelled_as(prefix: &str, name: &str, ignore_case: bool) -> Lowered<Test> {
    let prefix = if prefix.is_empty() { String::new() } else { format!("{}?", regex::escape(prefix)) };
    Test::regex(&format!("^{prefix}{}$", regex::escape(name)), ignore_case, false)
        .map_err(|error| PatternError::new(0..0, error.to_string()))
}
