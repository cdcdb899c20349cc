//! Writes a graph out as a tree: aliases and merge keys are followed, under the limit on expansion.

use std::ops::Range;

use foldhash::HashSet;

use super::graph::{Graph, Node, NodeId};
use crate::format::{EXPANSION_ALLOWANCE, EXPANSION_RATIO};
use crate::values::{ALIAS, KEYLESS, OVERRIDE, REPEATED_ANCHOR, TAG, Type};
use crate::{Builder, Flaw};

/// What a value that an alias brings counts for, beside its key and its text.
const LEAST_COST: usize = 8;

/// A value that is still to be written.
#[derive(Clone)]
struct Entry {
    key: Option<NodeId>,
    value: NodeId,
    /// The alias that brought it, at which it stands.
    alias: Option<NodeId>,
    /// A merge key beside it has a value for its key too. Known only where aliases are kept.
    overrides: bool,
}

enum Step {
    Write(Entry),
    Close { end: usize, is_finished: bool },
}

struct Expansion<'a> {
    graph: &'a Graph<'a>,
    keeps_aliases: bool,
    spent: usize,
}

pub fn write(graph: &Graph<'_>, keeps_aliases: bool, builder: &mut Builder) -> Result<(), Flaw> {
    let mut expansion = Expansion { graph, keeps_aliases, spent: 0 };
    let document = |&value: &NodeId| Step::Write(Entry { key: None, value, alias: None, overrides: false });
    let mut steps: Vec<Step> = graph.documents.iter().rev().map(document).collect();
    while let Some(step) = steps.pop() {
        match step {
            Step::Write(entry) => expansion.write(&entry, builder, &mut steps)?,
            Step::Close { end, is_finished: true } => _ = builder.close(end),
            Step::Close { end, is_finished: false } => _ = builder.break_off(end),
        }
    }
    Ok(())
}

impl<'a> Expansion<'a> {
    /// The node that `id` stands for, and the outermost alias on the way to it.
    fn follow(&self, id: NodeId, alias: Option<NodeId>) -> (&'a Node<'a>, Option<NodeId>) {
        let nodes = &self.graph.nodes;
        nodes[id].target.map_or((&nodes[id], alias), |target| (&nodes[target], alias.or(Some(id))))
    }

    /// A key that is a list or a mapping is known by its source.
    fn label(&self, key: NodeId) -> &'a str {
        let (key, _) = self.follow(key, None);
        if key.own.is_container() { &self.graph.source[key.span.clone()] } else { &key.written }
    }

    fn span(&self, entry: &Entry) -> Range<usize> {
        let span = |id: NodeId| self.graph.nodes[id].span.clone();
        match (entry.alias, entry.key.map(span), span(entry.value)) {
            (Some(alias), ..) => span(alias),
            (None, Some(key), value) if value.is_empty() => key,
            (None, Some(key), value) => key.start.min(value.start)..value.end,
            (None, None, value) => value,
        }
    }

    fn charge(&mut self, bytes: usize, alias: Option<NodeId>) -> Result<(), Flaw> {
        let Some(at) = alias.map(|alias| self.graph.nodes[alias].span.start) else { return Ok(()) };
        self.spent += LEAST_COST + bytes;
        if self.spent <= EXPANSION_ALLOWANCE + EXPANSION_RATIO * at {
            return Ok(());
        }
        let limit = format!("{} MiB plus {EXPANSION_RATIO} times the input", EXPANSION_ALLOWANCE >> 20);
        Err(Flaw::new(at, format!("the expansion of aliases is over the limit of {limit}")))
    }

    fn write(&mut self, entry: &Entry, builder: &mut Builder, steps: &mut Vec<Step>) -> Result<(), Flaw> {
        let (node, alias) = match self.keeps_aliases {
            true => (&self.graph.nodes[entry.value], None),
            false => self.follow(entry.value, entry.alias),
        };
        let span = self.span(entry);
        let (label, text) = (entry.key.map_or(KEYLESS, |key| self.label(key)), self.text(node));
        let tag = node.tag.clone().map(|tag| (&self.graph.source[tag.clone()], tag));
        self.charge(label.len() + text.len() + tag.as_ref().map_or(0, |(text, _)| text.len()), alias)?;
        let label = builder.lexicon.label(label);
        let vertex = builder.open_numbered(label, false, node.own as u32, span.start);
        builder.data.set_text(vertex, false, text);
        if let Some((text, own)) = tag {
            builder.attribute(TAG, text, alias.map_or(own, |alias| self.graph.nodes[alias].span.clone()));
        }
        if self.keeps_aliases {
            self.write_marks(entry, span.start, builder);
        }
        steps.push(Step::Close { end: span.end, is_finished: node.is_closed });
        let item = |&value: &NodeId| Step::Write(Entry { key: None, value, alias, overrides: false });
        match node.own {
            Type::Object if self.keeps_aliases => {
                steps.extend(self.written_entries(node)?.into_iter().rev().map(Step::Write))
            }
            Type::Object => steps.extend(self.entries(node, alias)?.into_iter().rev().map(Step::Write)),
            _ => steps.extend(node.children.iter().rev().map(item)),
        }
        Ok(())
    }

    fn text(&self, node: &'a Node<'a>) -> &'a str {
        match node.text.unwrap_or(&node.written) {
            text if self.keeps_aliases && node.lacks_line_end => text.strip_suffix('\n').unwrap_or(text),
            text => text,
        }
    }

    /// What a tree that keeps its aliases says of them, in minor vertices.
    fn write_marks(&self, entry: &Entry, at: usize, builder: &mut Builder) {
        let node = &self.graph.nodes[entry.value];
        if let Some(target) = node.target {
            // Several anchors may have one name, and the last before the alias counts.
            let name = &self.graph.source[node.span.clone()];
            builder.attribute(ALIAS, &format!("{name} {}", self.graph.nodes[target].namesakes), at..at);
        }
        if node.namesakes > 0 {
            builder.attribute(REPEATED_ANCHOR, "", at..at);
        }
        if entry.overrides {
            builder.attribute(OVERRIDE, "", at..at);
        }
    }

    /// The mappings that an entry merges. A `<<` before anything else is an ordinary key.
    fn merged(&self, entry: &Entry) -> Option<Vec<(&'a Node<'a>, Option<NodeId>)>> {
        entry.key.filter(|&key| self.graph.nodes[key].is_merge_key)?;
        let (value, alias) = self.follow(entry.value, entry.alias);
        let all = match value.own {
            Type::Array => value.children.iter().map(|&item| self.follow(item, alias)).collect(),
            _ => vec![(value, alias)],
        };
        all.iter().all(|(node, _)| node.own == Type::Object).then_some(all)
    }

    fn written_entries(&mut self, mapping: &'a Node<'a>) -> Result<Vec<Entry>, Flaw> {
        let mut entries = own_entries(mapping, None);
        let mut merged_keys = HashSet::<&str>::default();
        let merged: Vec<_> = entries.iter().filter_map(|entry| self.merged(entry)).flatten().collect();
        for (node, alias) in merged {
            let brought = self.entries(node, alias)?;
            merged_keys.extend(brought.iter().filter_map(|entry| entry.key).map(|key| self.label(key)));
        }
        for entry in &mut entries {
            entry.overrides = entry.key.is_some_and(|key| merged_keys.contains(self.label(key)));
        }
        Ok(entries)
    }

    /// A mapping's entries, with what a merge key brings in its place. A mapping's own keys are
    /// claimed before it merges, so an explicit key beats a merged one, and an earlier merge a later.
    fn entries(&mut self, mapping: &'a Node<'a>, alias: Option<NodeId>) -> Result<Vec<Entry>, Flaw> {
        enum Pending<'a> {
            Mapping(&'a Node<'a>, Option<NodeId>),
            Entry(Entry),
        }
        if !mapping.children.iter().any(|&child| self.graph.nodes[child].is_merge_key) {
            return Ok(own_entries(mapping, alias));
        }
        let (mut entries, mut claimed) = (Vec::new(), HashSet::<&str>::default());
        let mut pending = vec![Pending::Mapping(mapping, alias)];
        while let Some(next) = pending.pop() {
            let (mapping, alias) = match next {
                Pending::Mapping(mapping, alias) => (mapping, alias),
                Pending::Entry(entry) => {
                    entries.push(entry);
                    continue;
                }
            };
            self.charge(mapping.children.len(), alias)?;
            let mut labels = Vec::new();
            for entry in own_entries(mapping, alias).into_iter().rev() {
                let label = entry.key.map_or(KEYLESS, |key| self.label(key));
                if let Some(all) = self.merged(&entry) {
                    pending.extend(all.into_iter().rev().map(|(node, alias)| Pending::Mapping(node, alias)));
                } else if !claimed.contains(label) {
                    labels.push(label);
                    pending.push(Pending::Entry(entry));
                }
            }
            claimed.extend(labels);
        }
        Ok(entries)
    }
}

fn own_entries(mapping: &Node<'_>, alias: Option<NodeId>) -> Vec<Entry> {
    let (pairs, _) = mapping.children.as_chunks();
    pairs.iter().map(|&[key, value]| Entry { key: Some(key), value, alias, overrides: false }).collect()
}
