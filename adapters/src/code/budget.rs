//! One run of tree-sitter, which ends when it has taken far more work or memory than real code does.
//!
//! Work is counted and not timed, so that a file passes or fails alike on every machine.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::scanner_guard::{self, Guard};
use crate::{Flaw, memory};

/// The lexer gets the text in pieces of this size, so that we see how often it reads the same again.
const PIECE: usize = 4096;
/// Enough for any character.
const SMALLEST_PIECE: usize = 4;

/// What a parse may spend: so much at first, and so much more for each byte of the text.
struct Allowance {
    fixed: usize,
    per_byte: usize,
    cause: &'static str,
}

const STEPS: Allowance = Allowance {
    fixed: 2_000_000,
    per_byte: 50,
    cause: "the parser is over its budget of steps; look for a syntax error before this place",
};
/// tree-sitter reports its progress after this many steps.
const STEPS_A_REPORT: usize = 100;
const READING: Allowance = Allowance {
    fixed: 256 << 20,
    per_byte: 200,
    cause: "the parser is over its budget of work: it reads the text near here again and again",
};
const MEMORY: Allowance = Allowance {
    fixed: 128 << 20,
    per_byte: 1500,
    cause: "the parser is over its budget of memory; look for a syntax error before this place",
};

impl Allowance {
    fn overrun(&self, spent: usize, length: usize) -> Option<&'static str> {
        (spent > self.per_byte.saturating_mul(length).saturating_add(self.fixed)).then_some(self.cause)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub text: &'a str,
    pub old: Option<&'a tree_sitter::Tree>,
    /// Otherwise the first syntax error ends the run, since recovering from one is slow.
    pub recovers: bool,
    pub guard: Option<Guard>,
}

impl Run<'_> {
    /// `Ok(None)` if a syntax error ended it. A flaw's offset is one in the text.
    pub fn on(self, parser: &mut tree_sitter::Parser) -> Result<Option<tree_sitter::Tree>, Flaw> {
        match self.in_pieces(parser, PIECE) {
            // The scanner does not say where it was, but reading a character at a time shows it.
            Err(rough) if scanner_guard::refusal().is_some() => {
                Err(self.in_pieces(parser, SMALLEST_PIECE).err().unwrap_or(rough))
            }
            outcome => outcome,
        }
    }

    fn in_pieces(
        self,
        parser: &mut tree_sitter::Parser,
        piece: usize,
    ) -> Result<Option<tree_sitter::Tree>, Flaw> {
        scanner_guard::post(self.guard);
        let (bytes, memory_before) = (self.text.as_bytes(), memory::counted_for_parser());
        let (steps, read, reached, cause) = (Cell::new(0), Cell::new(0), Cell::new(0), Cell::new(None));
        let must_stop = || {
            let memory = memory::counted_for_parser().wrapping_sub(memory_before);
            let spendings = [(STEPS, steps.get()), (READING, read.get()), (MEMORY, memory)];
            let overrun =
                || spendings.iter().find_map(|(allowance, spent)| allowance.overrun(*spent, bytes.len()));
            cause.set(cause.get().or_else(scanner_guard::refusal).or_else(overrun));
            cause.get().is_some()
        };
        let mut watch = |state: &tree_sitter::ParseState| {
            steps.set(steps.get() + STEPS_A_REPORT);
            if cause.get().or(scanner_guard::refusal()).is_none() {
                reached.set(state.current_byte_offset());
            }
            match must_stop() || (!self.recovers && state.has_error()) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let mut next_piece = |offset: usize, _| {
            if must_stop() {
                return &bytes[..0];
            }
            let rest = bytes.get(offset..).unwrap_or_default();
            let rest = &rest[..rest.len().min(piece)];
            reached.set(offset);
            read.set(read.get() + rest.len());
            rest
        };
        let options = tree_sitter::ParseOptions::new().progress_callback(&mut watch);
        let tree = parser.parse_with_options(&mut next_piece, self.old, Some(options));
        if tree.is_none() {
            parser.reset();
        }
        match cause.get().or_else(scanner_guard::refusal) {
            Some(cause) => Err(Flaw::new(self.text.floor_char_boundary(reached.get()), cause)),
            None => Ok(tree.filter(|tree| self.recovers || !tree.root_node().has_error())),
        }
    }
}
