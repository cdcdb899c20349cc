//! Searches one input as one kind: prefilter, decode, build or look up the tree, and match.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use treesift_adapters::decode::{self, Decoded, Decoder, Detected, Source};
use treesift_adapters::format::{Batch, Reader, Streaming, read_whole, resume_stream};
use treesift_adapters::{Fault, Flaw, Kind, Position, Tree, Window};

use super::delivery::{Delivery, Finder};
use super::peek::PeekedFile;
use super::read_ahead::decode_ahead;
use super::shared_document::SharedDocument;
use super::shared_lines::SharedLines;
use super::task::Task;
use super::thinner::Thinner;
use super::turns::{Ended, Reached, share};
use super::{Inside, Skip, Stats, WalkedFile};
use crate::document::refuse_binary;
use crate::index::Record;

pub struct Examination<'a, 'd, 'o> {
    pub task: Task<'a>,
    pub reader: &'a mut dyn Reader,
    pub finder: &'a mut Finder,
    pub delivery: &'a mut Delivery<'d, 'o>,
}

impl<'a> Examination<'a, '_, '_> {
    fn stats(&self) -> &'a Stats {
        self.task.searcher.stats
    }

    fn count_ruled_out(&self) {
        self.stats().searched.add(1);
        self.stats().ruled_out.add(1);
    }

    pub fn file(
        &mut self,
        walked: &WalkedFile,
        file: &mut PeekedFile<'_>,
        buffer: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let size = walked.metadata.len() as usize;
        let record = || {
            walked
                .key
                .as_ref()
                .filter(|_| self.task.may_use_index())?
                .fresh_record(&walked.metadata, self.task.kind())
        };
        let record = (!self.task.is_hopeless()).then(record);
        match record {
            Some(record) if !record.as_ref().is_some_and(|record| self.index_rules_out(record, size)) => {
                let bytes = file.read_into(size, buffer)?;
                self.bytes(bytes, record.filter(|record| record.is_of(bytes)))
            }
            _ => {
                self.count_ruled_out();
                Ok(())
            }
        }
    }

    fn index_rules_out(&self, record: &Record<'_>, size: usize) -> bool {
        // A comment that silences a rule must be seen even where the rule cannot match.
        let is_ruled_out = !record.is_racy()
            && self.task.detail().marker().is_none()
            && !record.may_hold_hit(self.task.compiled, &self.task.roots);
        if is_ruled_out {
            self.count_from_index(record);
            self.stats().bytes_searched.add(size);
        }
        is_ruled_out
    }

    fn count_from_index(&self, record: &Record<'_>) {
        self.stats().from_index.add(1);
        self.stats().with_syntax_errors.add(usize::from(record.has_syntax_error()));
    }

    pub fn bytes(&mut self, bytes: &[u8], record: Option<Record<'_>>) -> Result<(), Fault> {
        self.stats().bytes_searched.add(bytes.len());
        let Some(detected) = self.detect(bytes)? else { return Ok(()) };
        let Some(Decoded { text, stray_byte }) = self.decode_unless_ruled_out(bytes, detected)? else {
            self.count_ruled_out();
            return Ok(());
        };
        self.stats().searched.add(1);
        let looked_up = record.and_then(|record| self.look_up(&record, &text));
        looked_up.unwrap_or_else(|| self.parse(&text, stray_byte))
    }

    /// The encoding of an input that starts with `head`. `None` for a binary file that is passed over.
    fn detect(&mut self, head: &[u8]) -> Result<Option<Detected>, Fault> {
        let (searcher, input, kind) = (self.task.searcher, self.task.input, self.task.kind());
        if let Err(fault) = refuse_binary(head, kind, searcher.settings.encoding) {
            // A stray binary file in a directory is named, but fails only a run that must be certain.
            if searcher.must_read(input) {
                return Err(fault);
            }
            searcher.skip(&input.path, Skip::Binary);
            self.delivery.out.warn(&input.path, &fault, "; skipped");
            return Ok(None);
        }
        let mut detected =
            decode::detect(head, kind, searcher.settings.encoding, searcher.settings.options.strict)?;
        detected.doubt.take().inspect(|doubt| self.delivery.out.warn(&input.path, doubt, "; read as UTF-8"));
        Ok(Some(detected))
    }

    /// The prefilter comes first if it can, since then most files need no decoding.
    fn decode_unless_ruled_out<'b>(
        &mut self,
        bytes: &'b [u8],
        detected: Detected,
    ) -> Result<Option<Decoded<'b>>, Fault> {
        // Unchecked bytes can only be trusted to lack ASCII.
        let needles = &self.task.compiled.requirements.needles;
        if detected.is_utf8() && needles.iter().all(|needle| needle.text.is_ascii()) {
            return (!self.task.rules_out(bytes)).then(|| self.decode(bytes, detected)).transpose();
        }
        let decoded = self.decode(bytes, detected)?;
        let has_lost_text = decoded.stray_byte.is_some() && self.task.kind().language().is_none();
        Ok((has_lost_text || !self.task.rules_out(decoded.text.as_bytes())).then_some(decoded))
    }

    /// Bytes that cannot be decoded whole are streamed, which gives the hits before the fault.
    fn decode<'b>(&mut self, bytes: &'b [u8], detected: Detected) -> Result<Decoded<'b>, Fault> {
        let kind = self.task.kind();
        decode::decode(bytes, detected.clone(), kind).inspect_err(|_| {
            _ = self.read_stream(&mut Decoder::new(detected, kind).into_source(bytes), &Stats::default());
        })
    }

    /// Searches the stored tree. `None` if the text must be parsed after all.
    fn look_up(&mut self, record: &Record<'_>, text: &str) -> Option<Result<(), Fault>> {
        // The index knows neither comments nor where a syntax error is.
        let needs_error = record.has_syntax_error() && self.task.searcher.consumer.wants().syntax_errors;
        if needs_error || self.task.has_marker(text.as_bytes()) {
            return None;
        }
        let result = record.with_tree(text, |tree: &Tree<'_>| {
            let complete = [tree.vertices()];
            let batch = Batch::new(*tree, &complete);
            self.finder.find(&self.task, &batch);
            self.delivery.deliver(&self.task, &batch, self.finder, None).map(drop)
        });
        result.inspect(|_| self.count_from_index(record))
    }

    pub fn parse(&mut self, text: &str, stray_byte: Option<Flaw>) -> Result<(), Fault> {
        let Self { task, reader, finder, delivery } = self;
        let source = Window::whole(text);
        let outcome = task.with_request(Some(text), |request| read_whole(*reader, source, request));
        let batch = reader.batch(source);
        task.searcher.stats.bytes_parsed.add(text.len().saturating_sub(batch.unread));
        if let Some(flaw) = stray_byte.as_ref().or(batch.syntax_error) {
            tell_of_recovery(task, flaw, source, delivery)?;
        }
        finder.find(task, &batch);
        delivery.deliver(task, &batch, finder, None)?;
        outcome.map_err(|flaw| Inside::locate(task.inside, flaw, source))
    }

    /// `None` if the stream need not be read.
    fn begin_stream(&mut self, head: &[u8]) -> Result<Option<Detected>, Fault> {
        if self.task.is_hopeless() {
            self.count_ruled_out();
            return Ok(None);
        }
        Ok(self.detect(head)?.inspect(|_| self.stats().searched.add(1)))
    }

    pub fn stream(&mut self, head: &[u8], reader: &mut dyn Read) -> Result<(), Fault> {
        let Some(detected) = self.begin_stream(head)? else { return Ok(()) };
        self.read_stream(&mut Decoder::new(detected, self.task.kind()).into_source(reader), self.stats())
    }

    pub fn large_file(&mut self, file: &mut PeekedFile<'_>) -> Result<(), Fault> {
        let Some(detected) = self.begin_stream(&file.head()?)? else { return Ok(()) };
        let kind = self.task.kind();
        let can_share = detected.is_utf8() && !self.task.searcher.consumer.wants().context;
        if can_share && kind.format().streaming == Streaming::ByLines {
            return share(&self.task, &SharedLines(&detected), self.delivery).map(drop);
        }
        // An element's number among its namesakes is known only to one who has read them all.
        if can_share
            && rayon::current_num_threads() > 1
            && !self.task.detail().ordinals
            && let Some(document) = SharedDocument::new(&self.task, &detected, self.reader)?
        {
            return match share(&self.task, &document, self.delivery)? {
                Ended::Wholly => Ok(()),
                Ended::At(reached) => self.read_rest(&document, reached),
            };
        }
        let piece_size = self.task.searcher.settings.piece_size();
        decode_ahead(Decoder::new(detected, kind).into_pieces(file.reader()?, piece_size), |source| {
            self.read_stream(source, self.stats())
        })
    }

    fn read_rest(
        &mut self,
        document: &SharedDocument,
        Reached { offset, line }: Reached,
    ) -> Result<(), Fault> {
        let mut file = File::open(&self.task.input.path)?;
        file.seek(SeekFrom::Start(offset))?;
        let decoder = Decoder::new(document.detected_at(offset), self.task.kind());
        let start = (offset as usize, Position { line, column: 1 });
        decode_ahead(decoder.into_source(file), |source| {
            self.read_on(source, self.stats(), start, (offset > 0).then_some(document))
        })
    }

    fn read_stream(&mut self, source: &mut Source<'_>, stats: &Stats) -> Result<(), Fault> {
        self.read_on(source, stats, (0, Position::START), None)
    }

    /// A source that does not start the file starts a record of `document`.
    fn read_on(
        &mut self,
        source: &mut Source<'_>,
        stats: &Stats,
        start: (usize, Position),
        document: Option<&SharedDocument>,
    ) -> Result<(), Fault> {
        let Self { task, reader, finder, delivery } = self;
        let (mut counted, mut thinner) = (start.0, Thinner::default());
        let mut step = |reader: &mut dyn Reader, source: Window<'_>, reached| {
            let length = source.end() - std::mem::replace(&mut counted, source.end());
            stats.count_read(length, reader.batch(source).unread);
            let flow = thinner.step(task, (reader, source, reached), finder, delivery);
            delivery.out.flush();
            flow
        };
        task.with_request(None, |request| {
            match document {
                Some(document) => _ = document.prime(*reader, request),
                None => reader.begin(request),
            }
            resume_stream(*reader, start, source, request, &mut step)
        })
    }
}

/// The input has a syntax error or an invalid byte, and has been read as well as could be.
fn tell_of_recovery(
    task: &Task<'_>,
    flaw: &Flaw,
    source: Window<'_>,
    delivery: &mut Delivery<'_, '_>,
) -> Result<(), Fault> {
    let kind = task.kind();
    let located = || {
        let is_ambiguous = task.inside.is_some() || Kind::claiming(&task.input.file_name).len() > 1;
        let reading = if is_ambiguous { format!(" (read as {})", kind.name()) } else { String::new() };
        Inside::locate(task.inside, Flaw::new(flaw.offset, format!("{}{reading}", flaw.cause)), source)
    };
    task.searcher.stats.with_syntax_errors.add(1);
    match kind.language() {
        _ if task.searcher.settings.options.strict => return Err(located()),
        Some(_) => delivery.partly_parsed(&located),
        // A page in the wrong encoding has the right tree, but none of its accented words.
        None => delivery.go_on_after(kind, located()),
    }
    Ok(())
}
