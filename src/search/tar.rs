//! Tar archives, with all that follow one another in a stream, and their hard links.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use treesift_adapters::Fault;
use xxhash_rust::xxh3::xxh3_128;

use super::archive::Members;
use super::compression::{Decompressor, Packing, skip_zeros};
use super::open::{Nesting, read_limited};
use super::{Input, Outbox, Searcher};

const BLOCK: u64 = 512;

type Entry<'a, 'r> = tar::Entry<'a, &'r mut dyn Read>;

/// A hard link has no content, only the name of an earlier member, which has gone by.
#[derive(Default)]
struct Links {
    /// The number of the last member of each name.
    numbers: foldhash::HashMap<u128, usize>,
    /// A member's number, its name, and the links to it.
    wanted: BTreeMap<usize, (PathBuf, Vec<PathBuf>)>,
}

fn key(name: &Path) -> u128 {
    xxh3_128(name.strip_prefix("./").unwrap_or(name).as_os_str().as_encoded_bytes())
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
            let mut links = Links::default();
            let ended = each_entry(reader, &mut |number, entry| offer(members, &mut links, number, entry));
            let followed = links.follow(members, nesting.file.as_deref());
            if ended? == End::Garbage {
                nesting.meter.note_garbage();
            }
            followed
        })
    }
}

fn offer(
    members: &mut Members<'_, '_, '_>,
    links: &mut Links,
    number: usize,
    mut entry: Entry<'_, '_>,
) -> Result<(), Fault> {
    let (kind, name, size) = (entry.header().entry_type(), entry.path()?.into_owned(), entry.size());
    if kind.is_hard_link() {
        let target = entry.link_name()?.unwrap_or_default().into_owned();
        match links.numbers.get(&key(&target)).copied() {
            Some(first) => {
                links.numbers.insert(key(&name), first);
                if members.may_want(&name) {
                    links.wanted.entry(first).or_insert((target, Vec::new())).1.push(name);
                }
            }
            None => members.lose(
                &name,
                format!("a hard link to {}, which is no file in this archive", target.display()),
                true,
            ),
        }
    } else if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
        links.numbers.insert(key(&name), number);
        // A sparse file's holes are an expansion too.
        match kind.is_gnu_sparse() {
            true => members.offer_unpacking(&name, size, entry)?,
            false => members.offer(&name, size, &mut entry)?,
        }
    }
    Ok(())
}

impl Links {
    /// Reads `file` again for the content of the links. A pipe or an inner archive has no `file`.
    fn follow(mut self, members: &mut Members<'_, '_, '_>, file: Option<&Path>) -> Result<(), Fault> {
        let Some(file) = file.filter(|_| !self.wanted.is_empty()) else {
            for (target, names) in self.wanted.values() {
                for name in names {
                    let cause =
                        format!("a hard link to {}, which a stream cannot go back to", target.display());
                    let is_covered = members.may_want(target) && name.extension() == target.extension();
                    members.lose(name, cause, is_covered);
                }
            }
            return Ok(());
        };
        let mut visit = |number, mut entry: Entry<'_, '_>| match self.wanted.remove(&number) {
            None => Ok(()),
            Some((_, names)) if names.len() == 1 => members.offer_unpacking(&names[0], entry.size(), entry),
            Some((_, names)) => {
                let bytes = read_limited(&mut entry, Vec::new())?;
                names
                    .iter()
                    .try_for_each(|name| members.offer_unpacking(name, bytes.len() as u64, &bytes[..]))
            }
        };
        each_entry(&mut reopened(file)?, &mut visit).map(drop)
    }
}

/// The archive in `file` again, out of whatever compressions are around it.
fn reopened(file: &Path) -> io::Result<Box<dyn BufRead>> {
    let mut reader: Box<dyn BufRead> = Box::new(BufReader::new(File::open(file)?));
    while let Some(packing) = Packing::of(reader.fill_buf()?, "").filter(|packing| !packing.is_archive()) {
        reader = Box::new(BufReader::new(Decompressor::new(packing, reader, Default::default())?));
    }
    Ok(reader)
}

#[derive(PartialEq)]
enum End {
    Clean,
    Garbage,
}

/// Goes on past the zeros that end an archive, since `cat a.tgz b.tgz` leaves another behind them.
fn each_entry(
    reader: &mut dyn Read,
    visit: &mut dyn FnMut(usize, Entry<'_, '_>) -> Result<(), Fault>,
) -> Result<End, Fault> {
    let (mut reader, mut head, mut number) = (BufReader::new(reader), Vec::new(), 0);
    loop {
        let mut rest = Cursor::new(std::mem::take(&mut head)).chain(&mut reader);
        for entry in tar::Archive::new(&mut rest as &mut dyn Read).entries()? {
            let entry = entry.map_err(|error| match error.kind() {
                io::ErrorKind::QuotaExceeded => error.into(),
                _ => Fault::new(format!("the rest of the archive cannot be read: {error}")),
            })?;
            number += 1;
            visit(number, entry)?;
        }
        skip_zeros(&mut reader)?;
        reader.by_ref().take(BLOCK).read_to_end(&mut head)?;
        if !is_header(&head) {
            // A compression's checksum comes after the archive's end.
            io::copy(&mut reader, &mut io::sink())?;
            return Ok(if head.is_empty() { End::Clean } else { End::Garbage });
        }
    }
}

fn is_header(block: &[u8]) -> bool {
    block.len() == BLOCK as usize && {
        let stated = tar::Header::from_byte_slice(block);
        let mut summed = stated.clone();
        summed.set_cksum();
        Packing::of(block, "") == Some(Packing::Tar) || stated.cksum().ok() == summed.cksum().ok()
    }
}
