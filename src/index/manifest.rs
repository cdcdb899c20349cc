//! The manifest: which packs an index has, and where each file's record lies.
//!
//! It is little-endian 64-bit words: a header, three words a pack, thirteen an entry (sorted by the
//! hash of the path), and a checksum.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::UNIX_EPOCH;

use memmap2::Mmap;
use treesift_adapters::Kind;
use treesift_adapters::packed::ADAPTER_VERSION;
use xxhash_rust::xxh3::xxh3_64;

use crate::terminal::shown;

pub const MANIFEST: &str = "manifest";
pub const FORMAT_VERSION: u64 = 1;
const MAGIC: u64 = u64::from_le_bytes(*b"treesift");
const HEADER_WORDS: usize = 5;
const PACK_WORDS: usize = 3;
const ENTRY_WORDS: usize = 13;

/// What the file system says of a file: size, mtime, ctime and inode.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Stamp(pub [u64; 4]);

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        let modified = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let modified = modified.map_or(0, |time| time.as_nanos() as u64);
        #[cfg(unix)]
        let (changed, inode) = {
            use std::os::unix::fs::MetadataExt;
            (
                (metadata.ctime() as u64)
                    .wrapping_mul(1_000_000_000)
                    .wrapping_add(metadata.ctime_nsec() as u64),
                metadata.ino(),
            )
        };
        // With no ctime to go by, every file counts as just changed, and so is checked by content.
        #[cfg(not(unix))]
        let (changed, inode) = (u64::MAX, 0);
        Self([metadata.len(), modified, changed, inode])
    }

    /// The later of its two times, in nanoseconds.
    pub fn touched(&self) -> u64 {
        self.0[1].max(self.0[2])
    }
}

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub path_hash: u64,
    pub stamp: Stamp,
    pub content_hash: u64,
    pub kind: u8,
    /// The file was touched so shortly before it was read that another edit could share its stamp.
    pub is_racy: bool,
    pub has_syntax_error: bool,
    pub pack: u32,
    pub offset: u64,
    /// The lengths and checksums of the summary and of the tree.
    pub parts: [(u64, u64); 2],
}

impl Entry {
    pub fn length(&self) -> u64 {
        self.parts[0].0 + self.parts[1].0
    }

    fn words(&self) -> [u64; ENTRY_WORDS] {
        let flags =
            u64::from(self.kind) | u64::from(self.is_racy) << 8 | u64::from(self.has_syntax_error) << 9;
        let ([size, modified, changed, inode], [summary, tree]) = (self.stamp.0, self.parts);
        let Self { path_hash, content_hash, offset, .. } = *self;
        [
            path_hash,
            size,
            modified,
            changed,
            inode,
            content_hash,
            flags,
            self.pack.into(),
            offset,
            summary.0,
            summary.1,
            tree.0,
            tree.1,
        ]
    }

    fn from_words(words: &[[u8; 8]; ENTRY_WORDS]) -> Self {
        let [path_hash, size, modified, changed, inode, content_hash, flags, pack, offset, parts @ ..] =
            words.map(u64::from_le_bytes);
        Self {
            path_hash,
            stamp: Stamp([size, modified, changed, inode]),
            content_hash,
            kind: flags as u8,
            is_racy: flags >> 8 & 1 == 1,
            has_syntax_error: flags >> 9 & 1 == 1,
            pack: pack as u32,
            offset,
            parts: [(parts[0], parts[1]), (parts[2], parts[3])],
        }
    }
}

/// A pack's number, size and mtime. Any write to it shows in the last two.
#[derive(Clone, Copy, PartialEq)]
pub struct PackId(pub [u64; PACK_WORDS]);

impl PackId {
    pub fn new(number: u64, metadata: &Metadata) -> Self {
        let [size, modified, ..] = Stamp::of(metadata).0;
        Self([number, size, modified])
    }

    pub fn file_name(number: u64) -> String {
        format!("{number:016x}.pack")
    }
}

/// The versions of this format, of the adapters, and of the grammars.
fn versions() -> [u64; 3] {
    let grammar = |kind: Kind| {
        format!("{} {:?};", kind.name(), kind.language().map(|language| language.grammar_version()))
    };
    let grammars: String = Kind::all().map(grammar).chain([env!("CARGO_PKG_VERSION").to_owned()]).collect();
    [FORMAT_VERSION, ADAPTER_VERSION.into(), xxh3_64(grammars.as_bytes())]
}

pub fn encode(packs: &[PackId], entries: &mut [Entry]) -> Vec<u8> {
    entries.sort_unstable_by_key(|entry| entry.path_hash);
    let header = [MAGIC].into_iter().chain(versions()).chain([packs.len() as u64]);
    let words =
        header.chain(packs.iter().flat_map(|pack| pack.0)).chain(entries.iter().flat_map(Entry::words));
    let mut bytes: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
    bytes.extend(xxh3_64(&bytes).to_le_bytes());
    bytes
}

pub struct Index {
    root: PathBuf,
    manifest: ManifestBytes,
    pub packs: Vec<(PackId, Mmap)>,
    /// Once a record has failed its checksum, no other is trusted.
    is_damaged: AtomicBool,
}

fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: these files are private to the user, and treesift never writes to or truncates one
    // that has been published; it replaces or unlinks it. What is read from them is checked by
    // checksum and bounds.
    unsafe { Mmap::map(file) }
}

/// Windows cannot replace a file that any process has mapped, so there the manifest is read.
#[cfg(windows)]
type ManifestBytes = Vec<u8>;
#[cfg(not(windows))]
type ManifestBytes = Mmap;

#[cfg(windows)]
fn load_manifest(mut file: &File) -> io::Result<ManifestBytes> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut file, &mut bytes).map(|_| bytes)
}

#[cfg(not(windows))]
fn load_manifest(file: &File) -> io::Result<ManifestBytes> {
    map(file)
}

impl Index {
    /// `Ok(None)` if there is none. An error says why it cannot be used.
    pub fn open(root: &Path, folder: &Path) -> io::Result<Option<Self>> {
        let mut attempts = 0;
        loop {
            let manifest = match File::open(folder.join(MANIFEST)) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                opened => load_manifest(&opened?)?,
            };
            attempts += 1;
            match Self::with_manifest(root, folder, manifest) {
                // A writer has replaced the manifest, and removed the packs of the one we read.
                Err(error) if error.kind() == ErrorKind::NotFound && attempts < 4 => {}
                opened => return opened.map(Some),
            }
        }
    }

    fn with_manifest(root: &Path, folder: &Path, manifest: ManifestBytes) -> io::Result<Self> {
        let damaged = || io::Error::other("it is damaged");
        let (body, checksum) = manifest.split_last_chunk::<8>().ok_or_else(damaged)?;
        let words: Vec<u64> =
            body.as_chunks::<8>().0.iter().take(HEADER_WORDS).map(|&word| u64::from_le_bytes(word)).collect();
        if xxh3_64(body) != u64::from_le_bytes(*checksum) || words.len() < HEADER_WORDS || words[0] != MAGIC {
            return Err(damaged());
        }
        if words[1..4] != versions() {
            return Err(io::Error::other("another version of treesift wrote it"));
        }
        let listed = body.as_chunks::<8>().0[HEADER_WORDS..].as_chunks::<PACK_WORDS>().0;
        let mut packs = Vec::new();
        for id in listed.get(..words[4] as usize).ok_or_else(damaged)? {
            let id = PackId(id.map(u64::from_le_bytes));
            let file = File::open(folder.join(PackId::file_name(id.0[0])))?;
            if PackId::new(id.0[0], &file.metadata()?) != id {
                return Err(damaged());
            }
            packs.push((id, map(&file)?));
        }
        Ok(Self { root: root.into(), manifest, packs, is_damaged: AtomicBool::new(false) })
    }

    fn rows(&self) -> &[[[u8; 8]; ENTRY_WORDS]] {
        self.manifest.as_chunks::<8>().0[HEADER_WORDS + PACK_WORDS * self.packs.len()..].as_chunks().0
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry> {
        self.rows().iter().map(Entry::from_words)
    }

    pub fn entry(&self, path_hash: u64) -> Option<Entry> {
        let found = self.rows().binary_search_by_key(&path_hash, |row| u64::from_le_bytes(row[0])).ok()?;
        Some(Entry::from_words(&self.rows()[found]))
    }

    /// The summary (0) or the tree (1) of an entry, if it passes its checksum.
    pub fn part(&self, entry: &Entry, part: usize) -> Option<&[u8]> {
        let (length, checksum) = entry.parts[part];
        let start = entry.offset.checked_add(if part == 0 { 0 } else { entry.parts[0].0 })?;
        let bytes = self.packs.get(entry.pack as usize)?.1.get(start as usize..)?.get(..length as usize)?;
        (xxh3_64(bytes) == checksum).then_some(bytes)
    }

    pub fn is_sound(&self, entry: &Entry) -> bool {
        (0..2).all(|part| self.part(entry, part).is_some())
    }

    pub fn size(&self) -> u64 {
        (self.manifest.len() + self.packs.iter().map(|(_, bytes)| bytes.len()).sum::<usize>()) as u64
    }

    pub fn is_damaged(&self) -> bool {
        self.is_damaged.load(Ordering::Relaxed)
    }

    /// Warns the first time.
    pub fn mark_damaged(&self) {
        if !self.is_damaged.swap(true, Ordering::Relaxed) {
            warn_unusable(&self.root, "it is damaged");
        }
    }
}

pub fn warn_unusable(root: &Path, cause: &str) {
    let root = shown(root);
    crate::terminal::complain(&format!(
        "warning: ignoring the index of {root}: {cause}; `treesift index {root}` rebuilds it"
    ));
}
