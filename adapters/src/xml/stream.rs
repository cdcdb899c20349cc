//! Drives the scanner over a whole text or a stream, and hands over a batch for each window.

use super::Options;
use super::assemble::Batch;
use super::scan::{Piece, Scanner};
use super::select::{Detail, Selector};
use crate::decode::{PIECE, Pulled, Source};
use crate::{Fault, Flaw, Position, TreeData, Vocabulary, Window, memory};

/// Bytes kept on both sides of a hit, so that its source line can be shown.
const MARGIN: usize = 4096;

pub enum Flow {
    /// Go on, and keep the input from this offset in the window.
    KeepFrom(usize),
    Stop,
}

pub type Consumer<'a> = dyn FnMut(Batch<'_>) -> Result<Flow, Fault> + 'a;

impl Scanner {
    /// Scans a whole text into one batch.
    pub fn scan<'a>(
        &'a mut self,
        text: &'a str,
        options: &Options,
        detail: Detail,
        selector: &dyn Selector,
    ) -> Result<Batch<'a>, Flaw> {
        self.reset(options, detail, selector);
        self.feed(Piece { text, base: 0, reference: None, is_last: true, selector }, 0)?;
        Ok(self.assembler.batch(Window::whole(text), text.len(), true))
    }

    /// Hands over the tree of the last [`scan`](Self::scan).
    pub fn into_tree(self) -> (TreeData, Vocabulary) {
        (self.assembler.data, self.assembler.names.vocabulary)
    }

    /// Scans a stream in memory bounded by its largest candidate.
    ///
    /// When the source pauses, the candidates that have closed are handed over without waiting for
    /// the rest of their line.
    pub fn stream(
        &mut self,
        source: &mut Source<'_>,
        options: &Options,
        detail: Detail,
        selector: &dyn Selector,
        consume: &mut Consumer<'_>,
    ) -> Result<(), Fault> {
        self.reset(options, detail, selector);
        let mut text = String::new();
        let (mut base, mut origin) = (0, Position::START);
        // Where the scanner goes on, and how much lay beyond that when it last gave up.
        let (mut at, mut starved_on) = (0, 0);
        loop {
            let pulled = match memory::attempt(|| text.try_reserve(PIECE)) {
                Ok(()) => source(&mut text),
                Err(cause) => Pulled::Failed(cause.to_owned()),
            };
            let (must_scan, is_last) = (pulled != Pulled::More, pulled == Pulled::End);
            let limit = if must_scan { text.len() } else { showable_end(&text).max(at) };
            // Waiting for twice as much keeps a huge tag from being read again and again.
            if !must_scan && limit - at <= if starved_on > PIECE { 2 * starved_on } else { 0 } {
                continue;
            }
            let window = Window { text: &text, base, origin };
            let piece = Piece { text: &text[..limit], base, reference: None, is_last, selector };
            let mut flaw =
                if let Pulled::Failed(cause) = pulled { Some(Flaw::new(window.end(), cause)) } else { None };
            match self.feed(piece, at) {
                Ok(reached) => at = reached,
                Err(first) => flaw = Some(first),
            }
            starved_on = limit - at;
            if let Some(flaw) = &flaw {
                self.assembler.cut_short(flaw.offset);
            } else if self.assembler.has_hits_waiting() {
                at = self.rewind().map_or(at, |start| start - base);
            }
            let settled = self.assembler.candidate.map_or(base + at, |candidate| candidate.start);
            let flow = consume(self.assembler.batch(window, settled, is_last || flaw.is_some()))?;
            self.assembler.clear_batch();
            match (flaw, flow) {
                (Some(flaw), _) => return Err(flaw.locate(window)),
                (None, Flow::KeepFrom(wanted)) if !is_last => {
                    let keep = wanted.min(settled.saturating_sub(MARGIN)).saturating_sub(base);
                    let keep = text.floor_char_boundary(keep);
                    // Moving the rest down must cost no more than reading what is dropped did.
                    if keep >= text.len() / 2 {
                        origin = origin.after(&text.as_bytes()[..keep]);
                        text.drain(..keep);
                        (base, at) = (base + keep, at - keep);
                    }
                }
                (None, _) => return Ok(()),
            }
        }
    }
}

/// How far hits can be reported with their line complete, or a margin of it.
fn showable_end(text: &str) -> usize {
    let margin = text.floor_char_boundary(text.len().saturating_sub(MARGIN));
    memchr::memrchr(b'\n', &text.as_bytes()[margin..]).map_or(margin, |at| margin + at + 1)
}
