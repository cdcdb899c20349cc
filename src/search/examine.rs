//! Decides what is to be run on an input of a known kind, and lends that a worker.

use std::fs::File;
use std::io::Read;

use treesift_adapters::code::Parser;
use treesift_adapters::xml::Scanner;
use treesift_adapters::{Fault, Kind};

use super::examination::Examination;
use super::{Input, Outbox, Searcher, Skip, WalkedFile, last_words};
use crate::matcher::{Hit, Scratch};
use crate::pattern::Compiled;

pub enum Content<'a> {
    File(&'a WalkedFile),
    Bytes(&'a [u8]),
    /// The first bytes of some XML, and all of it.
    Stream(&'a [u8], Reader<'a>),
}

pub enum Reader<'a> {
    /// A regular file, which another thread can read and decode.
    File(File),
    Other(&'a mut dyn Read),
}

/// What a thread reuses from one input to the next.
#[derive(Default)]
pub struct Worker {
    buffer: Vec<u8>,
    parser: Parser,
    scanner: Scanner,
    /// One for each kind.
    scratches: Vec<Scratch>,
    hits: Vec<Hit>,
}

impl Searcher<'_> {
    pub fn examine(
        &self,
        input: &Input,
        kind: Kind,
        mut content: Content<'_>,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        let readings = self.readings(input, kind);
        if readings.iter().all(|(_, roots)| !roots.contains(&true)) {
            let has_specs = readings.iter().any(|(_, roots)| !roots.is_empty());
            // The caller of the whole search reports a pattern that does not compile, once.
            if !readings.is_empty() {
                self.skip(&input.path, if has_specs { Skip::NoSpecForPath } else { Skip::NoSpecForKind });
            }
            return Ok(());
        }
        out.begin_input();
        last_words::reading(&input.path);
        let mut sink = self.consumer.open(input);
        let mut wanted = readings.into_iter().filter(|(_, roots)| roots.contains(&true));
        let result = self.with_worker(|Worker { buffer, parser, scanner, scratches, hits }| {
            wanted.try_for_each(|(compiled, roots)| {
                let index = compiled.program.kind.index();
                scratches.resize_with(scratches.len().max(index + 1), Scratch::default);
                let (scratch, sink) = (&mut scratches[index], &mut *sink);
                let mut examination =
                    Examination { searcher: self, input, compiled, roots, scratch, hits, sink, out };
                match &mut content {
                    Content::File(file) => examination.file(file, buffer, parser, scanner),
                    Content::Bytes(bytes) => examination.bytes(bytes, None, parser, scanner),
                    Content::Stream(head, reader) => examination.stream(head, reader, scanner),
                }
            })
        });
        sink.finish(result.is_ok(), out);
        result
    }

    /// The programs to run on an input, each with the roots that are for it. No spec is in two.
    fn readings(&self, input: &Input, kind: Kind) -> Vec<(&Compiled, Vec<bool>)> {
        let claimants =
            if self.consumer.wants().every_reading { Kind::claiming(&input.file_name) } else { Vec::new() };
        let rivals = claimants
            .iter()
            .copied()
            .filter(|rival| *rival != kind && claimants.contains(&kind) && self.settings.wants(rival));
        let reading = |read_as: Kind| {
            let compiled = self.query.compiled(read_as).ok()?;
            let is_for_it = |&spec: &usize| {
                (read_as == kind || !self.query.specs[spec].kinds.contains(&kind))
                    && self.consumer.applies(spec, &input.path)
            };
            Some((compiled, compiled.specs.iter().map(is_for_it).collect()))
        };
        [kind].into_iter().chain(rivals).filter_map(reading).collect()
    }
}
