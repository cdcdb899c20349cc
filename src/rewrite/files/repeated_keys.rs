//! Reads a stream to its end, and counts how often a mapping has one of some keys again.

use std::io::Read;

use foldhash::HashSet;
use treesift_adapters::decode::Decoder;
use treesift_adapters::format::{Detail, Flow, Interest, Options, Readers, Request, Selector, read_stream};
use treesift_adapters::{Fault, Label, Tree, VertexId};

use super::Stored;

/// Selects the entries that have these keys. With none, a reader checks the text and builds no tree.
struct Keys<'a> {
    names: &'a [String],
    set: HashSet<&'a str>,
}

impl Selector for Keys<'_> {
    fn interest(&self, label: &Label) -> Interest {
        let is_key = self.set.contains(&*label.name);
        Interest { scalar: is_key, object: is_key, array: is_key, is_seen: is_key, ..Interest::default() }
    }

    fn names(&self) -> Option<&[String]> {
        Some(self.names)
    }
}

/// The mappings that are open, outermost first, each with its start and the keys seen in it.
#[derive(Default)]
struct Counter {
    open: Vec<(usize, HashSet<Box<str>>)>,
    repeats: usize,
}

impl Counter {
    fn add(&mut self, tree: &Tree<'_>, is_counted: impl Fn(VertexId) -> bool) {
        let mut ends: Vec<VertexId> = Vec::new();
        for vertex in tree.vertices() {
            while ends.pop_if(|end| *end <= vertex).is_some() {}
            let depth = ends.len();
            if depth > 0 && is_counted(vertex) {
                self.repeats += usize::from(!self.open[depth - 1].1.insert(tree.label(vertex).name.clone()));
            }
            // An ancestor comes again in each batch.
            if self.open.get(depth).is_none_or(|(start, _)| *start != tree.span(vertex).start) {
                self.open.truncate(depth);
                self.open.push((tree.span(vertex).start, HashSet::default()));
            }
            ends.push(tree.end(vertex));
        }
    }
}

pub fn count_repeated_keys(
    stored: &Stored,
    options: &Options,
    bytes: impl Read,
    names: &[String],
) -> Result<usize, Fault> {
    let Stored { kind, detected, .. } = stored;
    let keys = Keys { names, set: names.iter().map(String::as_str).collect() };
    let request =
        Request { detail: Detail::default(), selector: &keys, ..Request::everything(*kind, options) };
    let mut source = Decoder::new(detected.clone(), *kind).into_source(bytes);
    let mut counter = Counter::default();
    read_stream(Readers::default().of(*kind), &mut source, &request, &mut |batch, settled| {
        let is_complete = |vertex| {
            let complete = batch.complete;
            complete.get(complete.partition_point(|it| it.end <= vertex)).is_some_and(|it| it.start <= vertex)
        };
        counter.add(&batch.tree, |it| keys.set.contains(&*batch.tree.label(it).name) && is_complete(it));
        let fault = batch.flaws.first().map(|flaw| flaw.clone().locate(batch.tree.source));
        fault.map_or(Ok(Flow::KeepFrom(settled.unwrap_or(0))), Err)
    })?;
    Ok(counter.repeats)
}
