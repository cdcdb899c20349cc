//! Compressed streams, and the limit on how far they may expand.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Arc;

use flate2::bufread::GzDecoder;

use super::stats::Counter;

/// An input may expand to [`ALLOWANCE`] plus this many times what has been read of it.
pub const DEFAULT_MAX_EXPANSION: u64 = 500;
const ALLOWANCE: u64 = 128 << 20;

/// Files that `-z` opens.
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

const MAGICS: [(&[u8], Packing); 7] = [
    (b"\x1F\x8B", Packing::Gzip),
    (b"BZh", Packing::Bzip2),
    (b"\xFD7zXZ\0", Packing::Xz),
    (b"\x28\xB5\x2F\xFD", Packing::Zstd),
    // A skippable frame, which pzstd writes first.
    (b"\x50\x2A\x4D\x18", Packing::Zstd),
    (b"PK\x03\x04", Packing::Zip),
    (b"PK\x05\x06", Packing::Zip),
];

impl Packing {
    /// By the first bytes, and for the oldest tar format, which has no mark, by the name.
    pub fn of(head: &[u8], name: &str) -> Option<Self> {
        let is_bzip2 = || head.get(3).is_some_and(u8::is_ascii_digit);
        let marked = MAGICS
            .iter()
            .find(|(magic, packing)| head.starts_with(magic) && (*packing != Self::Bzip2 || is_bzip2()));
        let is_tar = head
            .get(257..263)
            .is_some_and(|mark| mark == b"ustar\0" || (mark == b"ustar " && head.get(264) == Some(&0)));
        marked.map(|(_, packing)| *packing).or((is_tar || extension(name) == "tar").then_some(Self::Tar))
    }

    /// Whether more bytes could make `head` the start of a compressed stream.
    pub fn is_undecided(head: &[u8]) -> bool {
        MAGICS.iter().any(|(magic, _)| magic.starts_with(head))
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

/// Reads all the streams that follow one another in the input.
pub enum Decompressor<R: BufRead> {
    /// `None` after the last stream.
    Gzip(Option<Box<GzDecoder<R>>>),
    Bzip2(bzip2::bufread::MultiBzDecoder<R>),
    Xz(liblzma::bufread::XzDecoder<R>),
    Zstd(zstd::stream::read::Decoder<'static, R>),
}

impl<R: BufRead> Decompressor<R> {
    pub fn new(packing: Packing, reader: R) -> io::Result<Self> {
        Ok(match packing {
            Packing::Bzip2 => Self::Bzip2(bzip2::bufread::MultiBzDecoder::new(reader)),
            Packing::Xz => Self::Xz(liblzma::bufread::XzDecoder::new_multi_decoder(reader)),
            Packing::Zstd => {
                let mut decoder = zstd::stream::read::Decoder::with_buffer(reader)?;
                // Large dumps are often made with `--long=31`.
                decoder.window_log_max(if usize::BITS > 32 { 31 } else { 30 })?;
                Self::Zstd(decoder)
            }
            _ => Self::Gzip(Some(Box::new(GzDecoder::new(reader)))),
        })
    }
}

impl<R: BufRead> Read for Decompressor<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let (format, read) = match self {
            Self::Gzip(decoder) => ("gzip", read_gzip(decoder, out)),
            Self::Bzip2(decoder) => ("bzip2", decoder.read(out)),
            Self::Xz(decoder) => ("xz", decoder.read(out)),
            Self::Zstd(decoder) => ("zstd", decoder.read(out)),
        };
        read.map_err(|error| match error.kind() {
            io::ErrorKind::QuotaExceeded | io::ErrorKind::Interrupted => error,
            kind => io::Error::new(kind, format!("damaged {format} data: {error}")),
        })
    }
}

/// Like gzip itself, this lets zeros pad the end of a stream, as tar's blocks do.
fn read_gzip<R: BufRead>(current: &mut Option<Box<GzDecoder<R>>>, out: &mut [u8]) -> io::Result<usize> {
    while let Some(decoder) = current.as_mut().filter(|_| !out.is_empty()) {
        if let length @ 1.. = decoder.read(out)? {
            return Ok(length);
        }
        let rest = decoder.get_mut();
        while rest.fill_buf()?.first() == Some(&0) {
            rest.consume(1);
        }
        let has_more = !rest.fill_buf()?.is_empty();
        *current =
            current.take().filter(|_| has_more).map(|done| Box::new(GzDecoder::new(done.into_inner())));
    }
    Ok(0)
}

/// What one input on disk has given, packed and unpacked at all levels.
#[derive(Default)]
pub struct Meter {
    packed: Counter,
    unpacked: Counter,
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
