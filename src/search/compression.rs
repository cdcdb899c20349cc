//! Compressed streams, and the limit on how far they may expand.

use std::io::{self, BufRead, Chain, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;

use flate2::bufread::GzDecoder;

use super::stats::Counter;

/// An input may expand to [`ALLOWANCE`] plus this many times what has been read of it.
pub const DEFAULT_MAX_EXPANSION: u64 = 500;
const ALLOWANCE: u64 = 128 << 20;

/// Files that `-z` opens. From `zip` on, they are zip archives.
pub const PACKED_EXTENSIONS: &str = "gz tgz svgz bz2 tbz tbz2 xz txz zst zstd tzst crate tar gem zip jar war ear aar apk \
    whl nupkg vsix kmz epub docx docm dotx xlsx xlsm pptx vsdx odt ods odp odg";

#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Zip,
    Tar,
}

const MAGICS: [(&[u8], Packing); 6] = [
    (b"\x1F\x8B", Packing::Gzip),
    (b"BZh", Packing::Bzip2),
    (b"\xFD7zXZ\0", Packing::Xz),
    (b"\x28\xB5\x2F\xFD", Packing::Zstd),
    (b"PK\x03\x04", Packing::Zip),
    (b"PK\x05\x06", Packing::Zip),
];

/// What follows the first byte of a zstd frame that has no content. pzstd writes one first.
const SKIPPABLE: &[u8] = b"\x2A\x4D\x18";

fn after_skippable_start(head: &[u8]) -> Option<&[u8]> {
    head.split_first().filter(|(first, _)| **first >> 4 == 5).map(|(_, rest)| rest)
}

impl Packing {
    /// By the first bytes. The name must tell for the oldest tar format, which has no mark, and for a
    /// zip behind a launcher: a script, or a program for Windows, Linux or macOS.
    pub fn of(head: &[u8], name: &str) -> Option<Self> {
        if after_skippable_start(head).is_some_and(|rest| rest.starts_with(SKIPPABLE)) {
            return Some(Self::Zstd);
        }
        let is_bzip2 = || head.get(3).is_some_and(u8::is_ascii_digit);
        let marked = MAGICS
            .iter()
            .find(|(magic, packing)| head.starts_with(magic) && (*packing != Self::Bzip2 || is_bzip2()));
        let is_tar = head
            .get(257..263)
            .is_some_and(|mark| mark == b"ustar\0" || (mark == b"ustar " && head.get(264) == Some(&0)));
        let launchers: [&[u8]; 6] = [b"#!", b"@", b":", b"MZ", b"\x7FELF", b"\xCF\xFA\xED\xFE"];
        let has_launcher = has_zip_name(name) && launchers.iter().any(|start| head.starts_with(start));
        let by_name = || {
            (is_tar || extension(name) == "tar").then_some(Self::Tar).or(has_launcher.then_some(Self::Zip))
        };
        marked.map(|(_, packing)| *packing).or_else(by_name)
    }

    /// Reads no more than it takes to tell a compressed stream, since a pipe may have no more for now.
    pub fn read_mark(reader: &mut impl Read) -> io::Result<Vec<u8>> {
        let is_undecided = |head: &[u8]| {
            MAGICS.iter().any(|(magic, _)| magic.starts_with(head))
                || after_skippable_start(head).is_some_and(|rest| SKIPPABLE.starts_with(rest))
        };
        let mut head = Vec::new();
        while is_undecided(&head) && reader.by_ref().take(1).read_to_end(&mut head)? > 0 {}
        Ok(head)
    }

    pub fn is_archive(self) -> bool {
        matches!(self, Self::Zip | Self::Tar)
    }
}

fn extension(name: &str) -> String {
    name.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

pub fn has_packed_name(name: &str) -> bool {
    treesift_adapters::code::listed(PACKED_EXTENSIONS, &extension(name))
}

fn has_zip_name(name: &str) -> bool {
    PACKED_EXTENSIONS.split(' ').skip_while(|&known| known != "zip").any(|known| known == extension(name))
}

/// The name of what a compressed file holds.
pub fn unpacked_name(name: &str) -> String {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    match extension(name).as_str() {
        "gz" | "bz2" | "xz" | "zst" | "zstd" => stem.to_owned(),
        "tgz" | "tbz" | "tbz2" | "txz" | "tzst" | "crate" => format!("{stem}.tar"),
        "svgz" => format!("{stem}.svg"),
        _ => name.to_owned(),
    }
}

/// A stream, with the first bytes put back that were read to tell its kind.
type Rest<R> = Chain<Cursor<Vec<u8>>, R>;

enum Stream<R: BufRead> {
    Gzip(Box<GzDecoder<Rest<R>>>),
    Bzip2(bzip2::bufread::BzDecoder<Rest<R>>),
    Xz(liblzma::bufread::XzDecoder<Rest<R>>),
    Zstd(zstd::stream::read::Decoder<'static, Rest<R>>),
}

impl<R: BufRead> Stream<R> {
    fn new(packing: Packing, reader: Rest<R>) -> io::Result<Self> {
        Ok(match packing {
            Packing::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(reader)),
            Packing::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(reader)),
            Packing::Zstd => {
                let mut decoder = zstd::stream::read::Decoder::with_buffer(reader)?.single_frame();
                // Large dumps are often made with `--long=31`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
                Self::Zstd(decoder)
            }
            _ => Self::Gzip(Box::new(GzDecoder::new(reader))),
        })
    }

    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (format, read) = match self {
            Self::Gzip(decoder) => ("gzip", decoder.read(out)),
            Self::Bzip2(decoder) => ("bzip2", decoder.read(out)),
            Self::Xz(decoder) => ("xz", decoder.read(out)),
            Self::Zstd(decoder) => ("zstd", decoder.read(out)),
        };
        read.map_err(|error| match error.kind() {
            io::ErrorKind::QuotaExceeded | io::ErrorKind::Interrupted => error,
            kind => io::Error::new(kind, format!("damaged {format} data: {error}")),
        })
    }

    /// What follows a stream that has ended. Every stream is longer than what was put back.
    fn into_rest(self) -> R {
        let rest = match self {
            Self::Gzip(decoder) => decoder.into_inner(),
            Self::Bzip2(decoder) => decoder.into_inner(),
            Self::Xz(decoder) => decoder.into_inner(),
            Self::Zstd(decoder) => decoder.finish(),
        };
        rest.into_inner().1
    }
}

/// Reads all the streams that follow one another in the input.
pub struct Decompressor<R: BufRead> {
    /// `None` after the last.
    stream: Option<Stream<R>>,
    meter: Arc<Meter>,
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(packing: Packing, reader: R, meter: Arc<Meter>) -> io::Result<Self> {
        Ok(Self { stream: Some(Stream::new(packing, Cursor::default().chain(reader))?), meter })
    }

    /// Like gzip itself, this lets zeros pad the end of a stream, as tar's blocks do.
    fn next_stream(&self, mut rest: R) -> io::Result<Option<Stream<R>>> {
        skip_zeros(&mut rest)?;
        let head = Packing::read_mark(&mut rest)?;
        match Packing::of(&head, "").filter(|packing| !packing.is_archive()) {
            Some(packing) => return Stream::new(packing, Cursor::new(head).chain(rest)).map(Some),
            None if head.is_empty() => {}
            None => self.meter.note_garbage(),
        }
        Ok(None)
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(stream) = self.stream.as_mut().filter(|_| !out.is_empty()) {
            if let length @ 1.. = stream.read(out)? {
                return Ok(length);
            }
            let ended = self.stream.take().map(Stream::into_rest);
            self.stream = ended.map_or(Ok(None), |rest| self.next_stream(rest))?;
        }
        Ok(0)
    }
}

pub fn skip_zeros(reader: &mut impl BufRead) -> io::Result<()> {
    while let zeros @ 1.. = reader.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
        reader.consume(zeros);
    }
    Ok(())
}

/// What one input on disk has given, packed and unpacked at all levels.
#[derive(Default)]
pub struct Meter {
    packed: Counter,
    unpacked: Counter,
    /// Streams and archives that were followed by something else than another.
    garbage: Counter,
    /// The input's size, if known. A zip can make us read the same bytes many times.
    size: Option<u64>,
    /// 0 for no limit.
    ratio: u64,
}

impl Meter {
    pub fn new(size: Option<u64>, ratio: u64) -> Arc<Self> {
        Arc::new(Self { size, ratio, ..Self::default() })
    }

    pub fn is_exceeded(&self) -> bool {
        let packed = self.packed.get().min(self.size.unwrap_or(u64::MAX));
        self.ratio > 0 && self.unpacked.get() > packed.saturating_mul(self.ratio).saturating_add(ALLOWANCE)
    }

    pub fn note_garbage(&self) {
        self.garbage.add(1);
    }

    pub fn has_garbage(&self) -> bool {
        self.garbage.get() > 0
    }

    pub fn packed<R>(self: &Arc<Self>, reader: R) -> Metered<R> {
        Metered { reader, meter: self.clone(), is_unpacked: false }
    }

    pub fn unpacked<R>(self: &Arc<Self>, reader: R) -> Metered<R> {
        Metered { reader, meter: self.clone(), is_unpacked: true }
    }
}

pub struct Metered<R> {
    reader: R,
    meter: Arc<Meter>,
    is_unpacked: bool,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (length, meter) = (self.reader.read(out)?, &self.meter);
        if self.is_unpacked { &meter.unpacked } else { &meter.packed }.add(length);
        if self.is_unpacked && meter.is_exceeded() {
            let limit = format!("{} MiB plus {} times its size", ALLOWANCE >> 20, meter.ratio);
            let cause = format!("the input expands past the limit of {limit}; --max-expansion raises it");
            return Err(io::Error::new(io::ErrorKind::QuotaExceeded, cause));
        }
        Ok(length)
    }
}

impl<R: Seek> Seek for Metered<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}
