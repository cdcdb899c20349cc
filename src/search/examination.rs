//! Searches one input as one kind: prefilter, decode, build or look up the tree, and match.

use std::fs::File;
use std::io::Read;

use treesift_adapters::code::{Focus, Language, Parser};
use treesift_adapters::decode::{self, Decoder, Source};
use treesift_adapters::xml::{self, Batch, Detail, Flow, Scanner};
use treesift_adapters::{Fault, Flaw, Kind, Tree, Window, memory, term};

use super::examine::Reader;
use super::read_ahead::decode_ahead;
use super::{Found, Input, Outbox, Searcher, Sink, Skip, Stats, WalkedFile, describe_failure, prefilter};
use crate::document::refuse_binary;
use crate::index::Record;
use crate::matcher::{Hit, Matcher, OverBudget, Request, Scratch};
use crate::pattern::Compiled;

/// A smaller source is parsed whole: slicing would save little, and its syntax errors would go unseen.
const WORTH_SLICING: usize = 1024;

/// The search of one input.
pub struct Examination<'a, 'o> {
    pub searcher: &'a Searcher<'a>,
    pub input: &'a Input,
    pub compiled: &'a Compiled,
    /// Which of the program's roots are still wanted.
    pub roots: Vec<bool>,
    pub scratch: &'a mut Scratch,
    pub hits: &'a mut Vec<Hit>,
    pub sink: &'a mut dyn Sink,
    pub out: &'a mut Outbox<'o>,
}

impl Examination<'_, '_> {
    fn kind(&self) -> Kind {
        self.compiled.program.kind
    }

    /// Whether a file that cannot hold a hit may go unparsed.
    fn may_rule_out(&self) -> bool {
        let settings = self.searcher.settings;
        let is_xml = self.kind() == Kind::Xml;
        settings.shortcuts
            && !settings.xml.strict
            && !(is_xml && (settings.xml.dtd.is_some() || self.searcher.consumer.wants().certainty))
    }

    /// Whether no input of this kind can hold a hit.
    fn is_hopeless(&self) -> bool {
        self.may_rule_out() && (0..self.roots.len()).all(|root| !self.compiled.needs(root).is_possible())
    }

    fn count_ruled_out(&self) -> Result<(), Fault> {
        self.searcher.stats.searched.add(1);
        self.searcher.stats.ruled_out.add(1);
        Ok(())
    }

    fn detail(&self) -> Detail {
        let wanted = self.searcher.consumer.wants().detail;
        Detail { element_text: wanted.element_text || self.compiled.reach.reads_element_text, ..wanted }
    }

    pub fn file(
        &mut self,
        file: &WalkedFile,
        buffer: &mut Vec<u8>,
        parser: &mut Parser,
        scanner: &mut Scanner,
    ) -> Result<(), Fault> {
        if self.is_hopeless() {
            return self.count_ruled_out();
        }
        let record = file.key.as_ref().and_then(|key| key.fresh_record(&file.metadata, self.kind()));
        // A comment that silences a rule must be seen even where the rule cannot match.
        if let Some(record) =
            record.as_ref().filter(|record| !record.is_racy() && self.detail().remarks.is_none())
            && !record.may_hold_hit(self.compiled, &self.roots)
        {
            self.searcher.stats.from_index.add(1);
            self.searcher.stats.bytes_searched.add(file.metadata.len() as usize);
            self.searcher.stats.with_syntax_errors.add(usize::from(record.has_syntax_error()));
            return self.count_ruled_out();
        }
        let length = read_into(file, buffer)?;
        let bytes = &buffer[..length];
        self.bytes(bytes, record.filter(|record| record.is_of(bytes)), parser, scanner)
    }

    pub fn bytes(
        &mut self,
        bytes: &[u8],
        record: Option<Record<'_>>,
        parser: &mut Parser,
        scanner: &mut Scanner,
    ) -> Result<(), Fault> {
        let (settings, stats, kind) = (self.searcher.settings, self.searcher.stats, self.kind());
        stats.bytes_searched.add(bytes.len());
        if let Err(fault) = refuse_binary(bytes, kind, settings.encoding) {
            return self.binary(fault);
        }
        let mut detected = decode::detect(bytes, kind, settings.encoding, settings.xml.strict)?;
        if let Some(doubt) = detected.doubt.take() {
            self.out
                .complain(format!("warning: {}; read as UTF-8", describe_failure(&self.input.path, &doubt)));
        }
        // Unchecked bytes can only be trusted to lack ASCII.
        let filters_bytes = detected.is_utf8()
            && self.compiled.requirements.needles.iter().all(|needle| needle.text.is_ascii());
        if filters_bytes && self.rules_out(bytes) {
            return self.count_ruled_out();
        }
        let decoded = match decode::decode(bytes, detected, kind) {
            Ok(decoded) => decoded,
            Err(fault) => return self.up_to_fault(bytes, fault, scanner),
        };
        let text = &*decoded.text;
        if !filters_bytes && self.rules_out(text.as_bytes()) {
            return self.count_ruled_out();
        }
        stats.searched.add(1);
        // The index does not know where a syntax error is.
        let is_enough = |record: &Record<'_>| {
            !(self.has_marker(text.as_bytes())
                || (record.has_syntax_error() && self.searcher.consumer.wants().certainty))
        };
        if let Some(record) = record.filter(is_enough)
            && let Some(result) = record.with_tree(text, |tree| self.whole(tree))
        {
            stats.from_index.add(1);
            stats.with_syntax_errors.add(usize::from(record.has_syntax_error()));
            return result;
        }
        match kind {
            Kind::Term => {
                stats.bytes_parsed.add(text.len());
                let built = term::parse(text).map_err(|flaw| flaw.locate(Window::whole(text)))?;
                self.whole(&built.data.view(&built.vocabulary, Window::whole(text)))
            }
            Kind::Xml => self.xml(bytes, text, scanner),
            Kind::Code(language) => self.code(language, text, decoded.stray_byte.clone(), parser),
        }
    }

    fn has_marker(&self, text: &[u8]) -> bool {
        self.detail().remarks.is_some_and(|marker| memchr::memmem::find(text, marker.as_bytes()).is_some())
    }

    /// Whether `text` can hold no hit. If it can, the roots that cannot match are dropped.
    fn rules_out(&mut self, text: &[u8]) -> bool {
        self.may_rule_out()
            && !prefilter::narrow(self.compiled, text, &mut self.roots)
            && !self.has_marker(text)
    }

    fn xml(&mut self, bytes: &[u8], text: &str, scanner: &mut Scanner) -> Result<(), Fault> {
        let (settings, detail) = (self.searcher.settings, self.detail());
        self.searcher.stats.bytes_parsed.add(text.len());
        let batch = match settings.shortcuts {
            true => scanner.scan(text, &settings.xml, detail, &self.compiled.reach),
            false => xml::plain::parse(
                scanner,
                text,
                &settings.xml,
                Detail { remarks: detail.remarks, ..Detail::FULL },
            ),
        };
        match batch {
            Ok(batch) => self.batch(&batch).map(drop),
            Err(flaw) => self.up_to_fault(bytes, flaw.locate(Window::whole(text)), scanner),
        }
    }

    /// XML that could not be read whole is streamed, which gives the hits before the fault.
    fn up_to_fault(&mut self, mut bytes: &[u8], fault: Fault, scanner: &mut Scanner) -> Result<(), Fault> {
        if self.kind() == Kind::Xml {
            // The stream ends at the same fault, or without one if it is the plain path's alone.
            _ = self.scan_stream(bytes, &mut Reader::Other(&mut bytes), scanner, &Stats::default());
        }
        Err(fault)
    }

    fn code(
        &mut self,
        language: &'static Language,
        text: &str,
        stray_byte: Option<Flaw>,
        parser: &mut Parser,
    ) -> Result<(), Fault> {
        let stats = self.searcher.stats;
        let wanted = self.compiled.plans.iter().zip(&self.roots).filter(|(_, wanted)| **wanted);
        let plans: Vec<_> = wanted.map(|(plan, _)| plan).collect();
        let focus = Focus { needles: &self.compiled.requirements.needles, plans: &plans };
        let is_focused =
            self.may_rule_out() && text.len() >= WORTH_SLICING && !self.has_marker(text.as_bytes());
        let parsed = parser.parse(language, text, is_focused.then_some(focus))?;
        stats.bytes_parsed.add(parsed.parsed_bytes);
        if let Some(flaw) = stray_byte.or(parsed.error) {
            let is_ambiguous = || Kind::claiming(&self.input.file_name).len() > 1;
            let reading =
                if is_ambiguous() { format!(" (read as {})", language.name) } else { String::new() };
            let located =
                || Flaw::new(flaw.offset, format!("{}{reading}", flaw.cause)).locate(Window::whole(text));
            stats.with_syntax_errors.add(1);
            if self.searcher.settings.xml.strict {
                return Err(located());
            }
            self.sink.partly_parsed(&located);
        }
        self.whole(&parsed.tree)
    }

    /// A stray binary file in a directory is named, but fails only a run that must be certain.
    fn binary(&mut self, fault: Fault) -> Result<(), Fault> {
        if self.input.is_named
            || self.searcher.settings.xml.strict
            || self.searcher.consumer.wants().certainty
        {
            return Err(fault);
        }
        self.searcher.skip(&self.input.path, Skip::Binary);
        self.out.complain(format!("warning: {}; skipped", describe_failure(&self.input.path, &fault)));
        Ok(())
    }

    pub fn stream(
        &mut self,
        head: &[u8],
        reader: &mut Reader<'_>,
        scanner: &mut Scanner,
    ) -> Result<(), Fault> {
        let (settings, stats) = (self.searcher.settings, self.searcher.stats);
        if self.is_hopeless() {
            return self.count_ruled_out();
        }
        if let Err(fault) = refuse_binary(head, self.kind(), settings.encoding) {
            return self.binary(fault);
        }
        stats.searched.add(1);
        self.scan_stream(head, reader, scanner, stats)
    }

    fn scan_stream(
        &mut self,
        head: &[u8],
        reader: &mut Reader<'_>,
        scanner: &mut Scanner,
        stats: &Stats,
    ) -> Result<(), Fault> {
        let (settings, compiled) = (self.searcher.settings, self.compiled);
        let decoder =
            Decoder::new(decode::detect(head, Kind::Xml, settings.encoding, settings.xml.strict)?, Kind::Xml);
        let (mut counted, detail) = (0, self.detail());
        let mut consume = |batch: Batch<'_>| {
            let fresh = batch.tree.source.end() - std::mem::replace(&mut counted, batch.tree.source.end());
            stats.bytes_searched.add(fresh);
            stats.bytes_parsed.add(fresh);
            let flow = self.batch(&batch);
            self.out.flush();
            flow
        };
        let mut scan = |source: &mut Source<'_>| {
            scanner.stream(source, &settings.xml, detail, &compiled.reach, &mut consume)
        };
        match reader {
            Reader::File(file) => decode_ahead(decoder.into_source(file), scan),
            Reader::Other(reader) => scan(&mut decoder.into_source(reader)),
        }
    }

    fn whole(&mut self, tree: &Tree<'_>) -> Result<(), Fault> {
        let complete = [tree.vertices()];
        self.batch(&Batch {
            tree: *tree,
            complete: &complete,
            remarks: &[],
            settled: tree.source.end(),
            is_last: true,
        })
        .map(drop)
    }

    fn batch(&mut self, batch: &Batch<'_>) -> Result<Flow, Fault> {
        let tree = &batch.tree;
        let (captures, shortcuts) =
            (self.searcher.consumer.wants().captures, self.searcher.settings.shortcuts);
        let request = Request { roots: &self.roots, captures, shortcuts };
        let mut matcher =
            Matcher::new(&self.compiled.program, tree, self.scratch, self.searcher.settings.step_budget);
        self.hits.clear();
        let outcome =
            batch.complete.iter().try_for_each(|vertices| matcher.find(vertices.clone(), request, self.hits));
        // Rust's attributes stand before the item that is their parent.
        if self.kind().language().is_some() {
            self.hits.sort_by_key(|hit| tree.span(hit.vertex).start);
        }
        let (settled, is_last) = (batch.settled, batch.is_last);
        let found = Found {
            compiled: self.compiled,
            tree,
            hits: self.hits,
            remarks: batch.remarks,
            settled,
            is_last,
        };
        match (self.sink.found(&found, self.out), outcome) {
            (Flow::KeepFrom(_), Err(OverBudget(vertex))) => {
                Err(Flaw::new(tree.span(vertex).start, OverBudget::CAUSE).locate(tree.source))
            }
            (flow, _) => Ok(flow),
        }
    }
}

/// Reads the file into the start of `buffer`, which only ever grows, and returns its length.
/// A mapped file would kill the process if another one cut it short.
fn read_into(file: &WalkedFile, buffer: &mut Vec<u8>) -> std::io::Result<usize> {
    let mut reader = File::open(&file.path)?;
    let mut length = 0;
    loop {
        let wanted = (file.metadata.len() as usize).max(length) + 1;
        if buffer.len() < wanted {
            let wanted = wanted.max(length + length / 2);
            memory::attempt(|| buffer.try_reserve_exact(wanted - buffer.len()))
                .map_err(std::io::Error::other)?;
            buffer.resize(wanted, 0);
        }
        match reader.read(&mut buffer[length..]) {
            Ok(0) => return Ok(length),
            Ok(read) => length += read,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
