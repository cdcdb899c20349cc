//! Tar and zip archives. One thread unpacks, others steal the members, and output keeps their order.

use std::collections::VecDeque;
use std::io::{self, Read, Seek};
use std::path::Path;

use crossbeam_channel::Receiver;
use treesift_adapters::{Fault, Kind};

use super::compression::has_packed_name;
use super::examine::Content;
use super::input::HEAD;
use super::open::{Nesting, WHOLE_XML};
use super::outbox::Chunk;
use super::{Input, Outbox, Searcher};

/// Bytes of members that may wait for a thread, and the least that one counts as.
const IN_FLIGHT: usize = 16 << 20;
const LEAST_WEIGHT: usize = 16 << 10;

struct Members<'m, 's, 'o> {
    searcher: &'s Searcher<'s>,
    scope: &'m rayon::Scope<'s>,
    archive: &'m Input,
    nesting: Nesting,
    out: &'m mut Outbox<'o>,
    pending: VecDeque<(usize, Receiver<Vec<Chunk>>)>,
    in_flight: usize,
}

impl Searcher<'_> {
    pub(super) fn tar(
        &self,
        input: &Input,
        reader: &mut dyn Read,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        self.with_members(input, nesting, out, |members| {
            let mut archive = tar::Archive::new(reader);
            for entry in archive.entries()? {
                let mut entry = entry.map_err(|error| match error.kind() {
                    io::ErrorKind::QuotaExceeded => error.into(),
                    _ => Fault::new(format!("the rest of the archive cannot be read: {error}")),
                })?;
                let kind = entry.header().entry_type();
                if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
                    let (name, size) = (entry.path()?.into_owned(), entry.size());
                    // A sparse file's holes are an expansion too.
                    match kind.is_gnu_sparse() {
                        true => members.offer(&name, size, &mut nesting.meter.unpacked(&mut entry))?,
                        false => members.offer(&name, size, &mut entry)?,
                    }
                }
            }
            // A compression's checksum comes after the archive's end.
            io::copy(&mut archive.into_inner(), &mut io::sink())?;
            Ok(())
        })
    }

    pub(super) fn zip(
        &self,
        input: &Input,
        reader: impl Read + Seek,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        let mut archive = zip::ZipArchive::new(reader).map_err(|error| Fault::new(error.to_string()))?;
        self.with_members(input, nesting, out, |members| {
            for index in 0..archive.len() {
                let name = archive
                    .name_for_index(index)
                    .and_then(Result::ok)
                    .map_or(format!("member {index}"), String::from);
                match archive.by_index(index) {
                    Ok(member) if !member.is_file() => {}
                    Ok(member) => {
                        members.offer(name.as_ref(), member.size(), &mut nesting.meter.unpacked(member))?
                    }
                    Err(error) => members.offer(name.as_ref(), 0, &mut Unreadable(error.to_string()))?,
                }
            }
            Ok(())
        })
    }

    fn with_members(
        &self,
        archive: &Input,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
        unpack: impl FnOnce(&mut Members<'_, '_, '_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let nesting = nesting.deeper()?;
        rayon::in_place_scope(|scope| {
            let mut members = Members {
                searcher: self,
                scope,
                archive,
                nesting,
                out,
                pending: VecDeque::new(),
                in_flight: 0,
            };
            let result = unpack(&mut members);
            members.drain_to(0);
            result
        })
    }
}

impl Members<'_, '_, '_> {
    /// A member's own fault is reported here. Only the limit on expansion ends the archive.
    fn offer(&mut self, name: &Path, size: u64, reader: &mut dyn Read) -> Result<(), Fault> {
        let name = name.strip_prefix("./").unwrap_or(name);
        let input = self.archive.member(name);
        let is_packed = has_packed_name(&input.file_name);
        if !is_packed && !self.searcher.walk.admits_member(&self.archive.path, name) {
            return Ok(());
        }
        let result = if is_packed || size > WHOLE_XML as u64 {
            self.drain_to(0);
            self.searcher.stream(&input, reader, &self.nesting, self.out)
        } else {
            self.hand_over(&input, size as usize, reader)
        };
        if result.is_err() {
            if self.nesting.meter.is_exceeded() {
                return result.map_err(|fault| Fault::new(fault.cause));
            }
            self.drain_to(0);
        }
        self.searcher.report(&input, result, self.out);
        Ok(())
    }

    fn hand_over(&mut self, input: &Input, size: usize, reader: &mut dyn Read) -> Result<(), Fault> {
        let searcher = self.searcher;
        let mut bytes = Vec::with_capacity(size + 1);
        let head_read = reader.take(HEAD as u64).read_to_end(&mut bytes);
        let kind: Option<Kind> = searcher.kind_of(input, || Ok(bytes.clone()))?;
        // A member that cannot be read matters unless its name alone rules it out.
        if kind.is_some() || Path::new(&input.file_name).extension().is_none() {
            head_read?;
        }
        let Some(kind) = kind else { return Ok(()) };
        reader.take(size as u64 + 1).read_to_end(&mut bytes)?;
        if bytes.len() != size {
            return Err(Fault::new("the member is damaged: its size is not the one that the archive states"));
        }
        let (done, chunks) = crossbeam_channel::bounded(1);
        let input = input.clone();
        self.scope.spawn(move |_| {
            let mut out = Outbox::collecting();
            searcher.report(
                &input,
                searcher.examine(&input, kind, Content::Bytes(&bytes), &mut out),
                &mut out,
            );
            _ = done.send(out.into_chunks());
        });
        self.in_flight += size.max(LEAST_WEIGHT);
        self.pending.push_back((size.max(LEAST_WEIGHT), chunks));
        self.drain_to(IN_FLIGHT);
        Ok(())
    }

    /// Passes on what is ready, and helps or waits until no more than `limit` is in flight.
    fn drain_to(&mut self, limit: usize) {
        while let Some((weight, chunks)) = self.pending.front() {
            if chunks.is_empty() && self.in_flight <= limit {
                return;
            }
            while chunks.is_empty() && rayon::yield_now() == Some(rayon::Yield::Executed) {}
            self.out.flush();
            chunks.recv().into_iter().flatten().for_each(|chunk| self.out.send(chunk));
            self.in_flight -= weight;
            self.pending.pop_front();
        }
    }
}

/// A member that could not be opened.
struct Unreadable(String);

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}
