//! Decides how each job is read: whole, as a stream, or as a container of further inputs.

use std::fs::File;
use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;

use treesift_adapters::{Fault, Kind};

use super::archive::Failing;
use super::compression::{Decompressor, Meter, Packing, has_packed_name, unpacked_name};
use super::examine::Content;
use super::input::{HEAD, open_special};
use super::parallel_streams::ParallelStreams;
use super::peek::PeekedFile;
use super::read_ahead::{Patient, ReadAhead};
use super::{Chunk, Complaint, Input, Job, Origin, Outbox, Searcher, Skip, WalkedFile};

/// Data that could be streamed is read whole up to this size, which lets the prefilter see it.
pub const WHOLE_DATA: usize = 8 << 20;
/// What must be in memory whole may unpack to this size: source code, YAML, TOML, HTML, and a zip in a stream.
const MAX_UNPACKED: usize = 256 << 20;
/// Archives and compressions around one another.
const MAX_LAYERS: usize = 8;
/// A stream that ends within this size is searched as a file would be.
const SMALL_STREAM: usize = 256 << 10;
const READ_BUFFER: usize = 128 << 10;
/// A smaller compressed file is not looked at for streams that could be decompressed side by side.
const WORTH_SHARING: u64 = 512 << 10;
const MISNAMED: &str = "this is not the archive or compressed file that its name says";

/// Where a stream lies within the file on disk.
#[derive(Clone)]
pub struct Nesting {
    pub meter: Arc<Meter>,
    pub layers: usize,
    /// That file, if the stream is all that it holds, and so can be read again.
    pub file: Option<PathBuf>,
}

impl Nesting {
    pub fn deeper(&self) -> Result<Self, Fault> {
        if self.layers == MAX_LAYERS {
            return Err(Fault::new(format!(
                "archives and compressions are nested past the limit of {MAX_LAYERS}"
            )));
        }
        Ok(Self { layers: self.layers + 1, ..self.clone() })
    }

    /// What a compressed stream holds, counted towards the limit on expansion.
    fn decompressed<R: Read>(&self, packing: Packing, reader: R) -> io::Result<impl Read + use<R>> {
        let reader = BufReader::with_capacity(READ_BUFFER, reader);
        Ok(self.meter.unpacked(Decompressor::new(packing, reader, self.meter.clone())?))
    }
}

impl Searcher<'_> {
    pub fn search(&self, job: Job, out: &mut Outbox<'_>) {
        match job {
            Job::Error(path, cause) => self.report(&Input::new(path, false), Err(Fault::new(cause)), out),
            Job::Skipped(path, why) => self.skip(&path, why),
            Job::Stdin => {
                let input = self.stdin_input();
                let reader = Box::new(self.sample.stdin(self.settings.stdin.clone()));
                self.report(&input, self.owned_stream(&input, reader, None, out), out);
            }
            Job::File(file) => {
                let origin = Origin::File(Arc::new(file.metadata.clone()));
                let input = Input { origin, ..Input::new(file.path.clone(), file.is_named) };
                self.report(&input, self.file(&input, &file, out), out);
            }
        }
    }

    /// Searches a text on this thread, as standard input is with [`Settings::for_text`](super::Settings::for_text),
    /// and returns what went wrong.
    pub fn search_text(&self, path: PathBuf, is_named: bool, text: &str) -> Vec<Complaint> {
        let (input, mut out) =
            (Input { origin: Origin::Stdin, ..Input::new(path, is_named) }, Outbox::collecting());
        let outcome = self.text(&input, text.as_bytes(), &mut out);
        self.report(&input, outcome, &mut out);
        let complaint = |chunk| if let Chunk::Complaint(complaint) = chunk { Some(complaint) } else { None };
        out.into_chunks().into_iter().filter_map(complaint).collect()
    }

    fn text(&self, input: &Input, bytes: &[u8], out: &mut Outbox<'_>) -> Result<(), Fault> {
        if let Some(host) = self.settings.host(&input.file_name) {
            return self.examine_host(input, host, bytes, None, out);
        }
        let kind = input.kind_of_bytes(self.settings, bytes)?;
        kind.map_or(Ok(()), |kind| self.examine(input, kind, Content::Bytes(bytes), out))
    }

    pub(super) fn stdin_input(&self) -> Input {
        let name = self.settings.stdin_name.clone();
        name.map_or(Input::stdin(), |name| Input {
            origin: Origin::Stdin,
            ..Input::new(name, !self.walk.filters_named)
        })
    }

    pub(super) fn report(&self, input: &Input, result: Result<(), Fault>, out: &mut Outbox<'_>) {
        if let Err(fault) = result {
            self.stats.errors.add(1);
            self.consumer.failed(&input.path, &fault, out);
        }
    }

    pub(super) fn kind_of(
        &self,
        input: &Input,
        head: impl Fn() -> io::Result<Vec<u8>>,
    ) -> io::Result<Option<Kind>> {
        let kind = input.kind(self.settings, head)?;
        if kind.is_none() {
            self.skip(&input.path, Skip::OtherKind);
        }
        Ok(kind)
    }

    pub(super) fn file(&self, input: &Input, file: &WalkedFile, out: &mut Outbox<'_>) -> Result<(), Fault> {
        let (path, size) = (&file.path, file.metadata.len());
        if !file.metadata.is_file() {
            return self.owned_stream(input, open_special(path)?, None, out);
        }
        let mut peeked = PeekedFile::new(path);
        if input.is_named || (self.settings.search_zip && has_packed_name(&input.file_name)) {
            match Packing::of(&peeked.head()?, &input.file_name).inspect(|_| self.sample.offer(file)) {
                Some(Packing::Zip) => {
                    let nesting = self.outermost(Some(size));
                    self.zip(input, BufReader::new(nesting.meter.packed(File::open(path)?)), &nesting, out)?;
                    return self.mention_garbage(input, &nesting, out);
                }
                Some(_) => return self.owned_stream(input, Box::new(peeked.reader()?), Some(size), out),
                None if has_packed_name(&input.file_name)
                    && !(input.is_named && self.settings.kinds.len() == 1) =>
                {
                    return Err(Fault::new(MISNAMED));
                }
                None => {}
            }
        }
        if let Some(host) = self.settings.host(&input.file_name) {
            host.own_kind().filter(|kind| kind.language().is_none()).inspect(|_| self.sample.offer(file));
            return self.examine_host(
                input,
                host,
                peeked.read_into(size as usize, &mut Vec::new())?,
                Some(file),
                out,
            );
        }
        let Some(kind) = self.kind_of(input, || peeked.head())? else { return Ok(()) };
        if kind.language().is_none() {
            self.sample.offer(file);
        }
        let is_streamed = kind.streams()
            && self.settings.is_large(size)
            && self.settings.shortcuts
            && !self.consumer.needs_whole(kind, size);
        let content = if is_streamed { Content::LargeFile(peeked) } else { Content::File(file, peeked) };
        self.excuse(input, kind, self.examine(input, kind, content, out), out)
    }

    fn outermost(&self, size: Option<u64>) -> Nesting {
        Nesting { meter: Meter::new(size, self.settings.max_expansion), layers: 0, file: None }
    }

    /// What follows the end of a stream or an archive may be a damaged one, so it is not passed over in silence.
    fn mention_garbage(&self, input: &Input, nesting: &Nesting, out: &mut Outbox<'_>) -> Result<(), Fault> {
        let fault =
            Fault::new("what follows the end of the packed data is no such data, and was not searched");
        match nesting.meter.has_garbage() {
            true if self.settings.options.strict => return Err(fault),
            true => out.warn(&input.path, &fault, ""),
            false => {}
        }
        Ok(())
    }

    /// Reading failed after `bytes`. Data has its hits up to there.
    pub(super) fn salvage(
        &self,
        input: &Input,
        kind: Kind,
        bytes: &[u8],
        error: io::Error,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        if kind.language().is_none() && !bytes.is_empty() && error.kind() != ErrorKind::QuotaExceeded {
            let mut reader = bytes.chain(Failing::with(&error));
            // The fault to tell of is the one in reading, though the data has one too where it breaks off.
            _ = self.examine(input, kind, Content::Stream(bytes, &mut reader), out);
        }
        self.excuse(input, kind, Err(error.into()), out)
    }

    /// A stream that another thread may read. `size` is known for a regular file.
    pub(super) fn owned_stream(
        &self,
        input: &Input,
        mut reader: Box<dyn Read + Send>,
        size: Option<u64>,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        let head = Packing::read_mark(&mut reader)?;
        let packing = Packing::of(&head, "").filter(|packing| !packing.is_archive());
        let (mut input, mut nesting) = (input.clone(), self.outermost(size));
        nesting.file = size.map(|_| input.path.clone());
        reader = Box::new(nesting.meter.packed(Cursor::new(head).chain(reader)));
        if let Some(packing) = packing {
            if !self.enter_compression(&mut input) {
                return Ok(());
            }
            nesting = nesting.deeper()?;
            // A pipe may have no more for now, so only a file is read far ahead.
            let (threads, meter) = (rayon::current_num_threads(), &nesting.meter);
            let is_worth_sharing = size.is_some_and(|size| size >= WORTH_SHARING) && packing != Packing::Xz;
            reader = match is_worth_sharing && threads > 1 && self.settings.shortcuts {
                true => {
                    Box::new(meter.unpacked(ParallelStreams::new(packing, reader, meter.clone(), threads)))
                }
                false => Box::new(nesting.decompressed(packing, reader)?),
            };
        }
        // An archive's members go to other threads anyway, and a small file is not worth one.
        if !input.file_name.ends_with(".tar") && size.is_none_or(|size| size >= READ_BUFFER as u64) {
            reader = Box::new(ReadAhead::new(reader, size.is_none(), !self.consumer.wants().context)?);
        }
        self.stream(&input, &mut reader, &nesting, out)?;
        self.mention_garbage(&input, &nesting, out)
    }

    /// Renames the input for what it holds, and says whether the globs want that.
    fn enter_compression(&self, input: &mut Input) -> bool {
        (input.file_name, input.origin) = (unpacked_name(&input.file_name), Origin::Packed);
        let inner = input.path.with_file_name(&input.file_name);
        input.is_named || has_packed_name(&input.file_name) || self.walk.admits_member(&input.path, &inner)
    }

    /// Any stream, whose first bytes decide what it is.
    pub(super) fn stream(
        &self,
        input: &Input,
        reader: &mut dyn Read,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        let mut bytes = Vec::new();
        let filled = fill(reader, &mut bytes, HEAD);
        let Some(packing) = Packing::of(&bytes, &input.file_name) else {
            return self.plain_stream(input, bytes, filled, reader, nesting, out);
        };
        let mut reader = Cursor::new(bytes).chain(match filled {
            Ok(_) => Box::new(Patient(reader)) as Box<dyn Read>,
            Err(error) => Box::new(Failing::with(error)),
        });
        match packing {
            Packing::Tar => self.tar(input, &mut reader, nesting, out),
            Packing::Zip => {
                self.zip(input, Cursor::new(read_limited(&mut reader, Vec::new())?), nesting, out)
            }
            _ => {
                let (mut input, nesting) = (input.clone(), nesting.deeper()?);
                let mut reader = nesting.decompressed(packing, reader)?;
                match self.enter_compression(&mut input) {
                    true => self.stream(&input, &mut reader, &nesting, out),
                    false => Ok(()),
                }
            }
        }
    }

    /// A stream that is not packed, and whose first `bytes` have been read.
    fn plain_stream(
        &self,
        input: &Input,
        mut bytes: Vec<u8>,
        mut filled: io::Result<Filled>,
        reader: &mut dyn Read,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        if let Some(host) = self.settings.host(&input.file_name) {
            filled?;
            return self.examine_host(input, host, &read_limited(&mut Patient(reader), bytes)?, None, out);
        }
        let kind = match self.kind_of(input, || Ok(bytes.clone())) {
            Ok(Some(kind)) => kind,
            Ok(None) if filled.is_ok() && has_packed_name(&input.file_name) && !bytes.is_empty() => {
                return Err(Fault::new(MISNAMED));
            }
            unknown => return Ok(filled.and(unknown).map(drop)?),
        };
        let can_stream = kind.streams() && self.settings.shortcuts;
        if can_stream && matches!(filled, Ok(Filled::Enough)) {
            filled = fill(reader, &mut bytes, SMALL_STREAM);
        }
        let read = match filled {
            Ok(filled) if can_stream && filled != Filled::All => {
                let mut reader = Cursor::new(&bytes).chain(Pause(filled == Filled::UpToPause)).chain(reader);
                return self.excuse(
                    input,
                    kind,
                    self.examine(input, kind, Content::Stream(&bytes, &mut reader), out),
                    out,
                );
            }
            Ok(_) if nesting.layers > 0 && !kind.streams() => {
                match read_limited(&mut Patient(reader), std::mem::take(&mut bytes)) {
                    Ok(all) => bytes = all,
                    Err(fault) => return self.excuse(input, kind, Err(fault), out),
                }
                Ok(())
            }
            filled => filled.and_then(|_| Patient(reader).read_to_end(&mut bytes)).map(drop),
        };
        match read {
            Ok(()) => self.excuse(input, kind, self.examine(input, kind, Content::Bytes(&bytes), out), out),
            Err(error) => self.salvage(input, kind, &bytes, error, out),
        }
    }
}

#[derive(PartialEq)]
enum Filled {
    Enough,
    All,
    UpToPause,
}

/// Reads until `bytes` has `wanted`, the input ends, or it pauses after something that can be streamed.
fn fill(reader: &mut dyn Read, bytes: &mut Vec<u8>, wanted: usize) -> io::Result<Filled> {
    loop {
        match reader.take((wanted - bytes.len()) as u64).read_to_end(bytes) {
            Ok(_) => return Ok(if bytes.len() < wanted { Filled::All } else { Filled::Enough }),
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
            Err(_) if may_have_hit(bytes) => return Ok(Filled::UpToPause),
            Err(_) => {}
        }
    }
}

/// Whether something has closed in the start of a stream that can be searched as it comes.
fn may_have_hit(head: &[u8]) -> bool {
    head.iter().any(|byte| b">}])\t".contains(byte)) && Kind::guesses(head).iter().any(|kind| kind.streams())
}

pub(super) fn read_limited(reader: &mut dyn Read, mut bytes: Vec<u8>) -> Result<Vec<u8>, Fault> {
    reader.take(MAX_UNPACKED as u64).read_to_end(&mut bytes)?;
    match bytes.len() >= MAX_UNPACKED {
        true => Err(Fault::new(format!(
            "this must be unpacked in memory, and is over the limit of {} MiB",
            MAX_UNPACKED >> 20
        ))),
        false => Ok(bytes),
    }
}

/// Repeats the pause, if there was one, that ended the reading of the head.
struct Pause(bool);

impl Read for Pause {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.0) { Err(ErrorKind::WouldBlock.into()) } else { Ok(0) }
    }
}
