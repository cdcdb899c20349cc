//! Copies an input's bytes with its edits made, to a diff or to the file that is to replace it.

use std::io::{self, BufRead, BufWriter, Read, Write};

use treesift_adapters::format::Options;

use super::Manner;
use super::diff::Diff;
use super::repeated_keys::count_repeated_keys;
use super::replacement::{Replacement, refuse_changed};
use super::stored::{Bytes, Store, Stored, StoredEdit};
use crate::rewrite::Edit;
use crate::search::{Input, Outbox, Spool};

const BUFFER: usize = 256 << 10;

pub struct Splicer {
    pub stored: Stored,
    /// The keys that a stream has added to mappings of which it may have seen only a part.
    pub new_keys: foldhash::HashSet<String>,
    writes: bool,
    diff: Option<Diff>,
    /// Both are opened at the first edit.
    input: Option<Bytes>,
    output: Option<BufWriter<Output>>,
    /// How much of the text, and of the bytes, has been passed.
    passed: (usize, u64),
}

enum Output {
    File(Box<Replacement>),
    Stdout(Spool),
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::File(replacement) => replacement.file().write(bytes),
            Self::Stdout(spool) => spool.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Splicer {
    pub fn new(stored: Stored, input: &Input, manner: &Manner) -> Self {
        let diff = manner.diff_base.as_ref().map(|base| {
            Diff::new(
                stored.real_path().and_then(|real| base.path_of(real)).unwrap_or(&input.path),
                manner.color,
            )
        });
        Self {
            stored,
            new_keys: Default::default(),
            writes: manner.writes,
            diff,
            input: None,
            output: None,
            passed: (0, 0),
        }
    }

    /// Edits must come in order. After an error, nothing more can be made.
    pub fn make(&mut self, edit: &Edit, out: &mut Outbox<'_>) -> Result<StoredEdit, String> {
        if edit.span.start < self.passed.0 {
            return Err("two of its changes overlap".to_owned());
        }
        self.passed.0 = edit.span.end;
        let edit = self.stored.edit(edit).map_err(|error| self.explained(&error))?;
        let bytes =
            self.stored.encoder.bytes(&edit.text).ok_or("its encoding lacks a character of the new text")?;
        if self.writes || self.diff.is_some() {
            self.splice(&edit, &bytes, out).map_err(|error| self.explained(&error))?;
        }
        Ok(edit)
    }

    fn explained(&self, error: &io::Error) -> String {
        let changed = if let Store::File(path, metadata) = &self.stored.store {
            refuse_changed(path, metadata).err()
        } else {
            None
        };
        changed.as_ref().unwrap_or(error).to_string()
    }

    fn splice(&mut self, edit: &StoredEdit, bytes: &[u8], out: &mut Outbox<'_>) -> io::Result<()> {
        if self.input.is_none() {
            self.input = Some(self.stored.store.read()?);
            let output = || match &self.stored.store {
                Store::File(path, metadata) => {
                    Replacement::new(path, metadata).map(Box::new).map(Output::File)
                }
                Store::Stdin(_) => Ok(Output::Stdout(Spool::default())),
            };
            self.output =
                self.writes.then(output).transpose()?.map(|it| BufWriter::with_capacity(BUFFER, it));
        }
        self.copy(edit.span.start - self.passed.1, out)?;
        let mut old = Vec::new();
        self.input
            .iter_mut()
            .try_for_each(|it| it.take(edit.span.end - edit.span.start).read_to_end(&mut old).map(drop))?;
        self.diff.iter_mut().for_each(|diff| diff.replace(&old, bytes));
        self.passed.1 = edit.span.end;
        self.output.iter_mut().try_for_each(|output| output.write_all(bytes))
    }

    /// Passes on this many bytes as they are, or as many as there are.
    fn copy(&mut self, mut length: u64, out: &mut Outbox<'_>) -> io::Result<()> {
        let Some(input) = &mut self.input else { return Ok(()) };
        loop {
            let bytes = input.fill_buf()?;
            let bytes = &bytes[..bytes.len().min(usize::try_from(length).unwrap_or(usize::MAX))];
            if bytes.is_empty() {
                return Ok(());
            }
            self.diff.iter_mut().for_each(|diff| diff.keep(bytes, &mut out.buffer));
            self.output.iter_mut().try_for_each(|output| output.write_all(bytes))?;
            out.flush_if_full();
            let taken = bytes.len();
            input.consume(taken);
            length -= taken as u64;
        }
    }

    /// Returns the new text of standard input. A file that `is_streamed` has not been read again yet.
    pub fn finish(mut self, is_streamed: bool, out: &mut Outbox<'_>) -> Result<Option<Spool>, String> {
        let copied = self.copy(u64::MAX, out);
        self.diff.take().into_iter().for_each(|diff| diff.finish(&mut out.buffer));
        let output = copied.and_then(|()| {
            self.output.take().map(|it| it.into_inner().map_err(|it| it.into_error())).transpose()
        });
        let done = output.and_then(|output| match (output, &self.stored.store) {
            (Some(Output::Stdout(spool)), _) => {
                self.read_again(is_streamed, || Ok(spool.clone())).map(|()| Some(spool))
            }
            (Some(Output::File(replacement)), _) => {
                self.read_again(is_streamed, || replacement.reader())?;
                replacement.commit().map(|()| None)
            }
            (None, Store::File(path, metadata)) => refuse_changed(path, metadata).map(|()| None),
            (None, Store::Stdin(_)) => Ok(None),
        });
        done.map_err(|error| self.explained(&error))
    }

    /// A file that needed no leniency must need none now.
    fn read_again<R: Read>(&self, is_needed: bool, open: impl Fn() -> io::Result<R>) -> io::Result<()> {
        if !is_needed {
            return Ok(());
        }
        let (stored, keys) = (&self.stored, Vec::from_iter(self.new_keys.iter().cloned()));
        let strict = Options { strict: true, ..stored.options.clone() };
        let read = match count_repeated_keys(stored, &strict, open()?, &keys) {
            Err(_) if count_repeated_keys(stored, &strict, stored.store.read()?, &[]).is_err() => {
                count_repeated_keys(stored, &stored.options, open()?, &keys)
            }
            read => read,
        };
        let repeats = read.map_err(|fault| {
            io::Error::other(format!("the result would not parse as {}, at {fault}", stored.kind.name()))
        })?;
        let old_repeats = |old| count_repeated_keys(stored, &stored.options, old, &keys).unwrap_or(0);
        if repeats > 0 && repeats > old_repeats(self.stored.store.read()?) {
            return Err(io::Error::other(
                "the result would have one key twice; --no-shortcuts can tell where",
            ));
        }
        Ok(())
    }
}
