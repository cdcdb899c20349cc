//! Zip archives, with all that follow one another, and every member of each name.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use treesift_adapters::Fault;

use super::archive::{Failing, Members};
use super::compression::Packing;
use super::open::Nesting;
use super::{Input, Outbox, Searcher, path_from};

/// The crate looks this far for the record that ends an archive. The record and its comment may end in zeros.
const KEPT_ZEROS: u64 = 60_000;

impl Searcher<'_> {
    pub(super) fn zip(
        &self,
        input: &Input,
        mut reader: impl Read + Seek,
        nesting: &Nesting,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        let mut end = reader.seek(SeekFrom::End(0))?;
        self.with_members(input, nesting, out, |members| {
            // A zip is read from its end, so after `cat a.zip b.zip` the first looks like the second's launcher.
            loop {
                end = offer_all(members, &mut reader, end)?;
                reader.rewind()?;
                let mut head = Vec::new();
                reader.by_ref().take(end.min(4)).read_to_end(&mut head)?;
                if Packing::of(&head, "") != Some(Packing::Zip) {
                    return Ok(());
                }
            }
        })
    }
}

/// Offers the members of the last archive before `end`, and returns where that archive starts.
fn offer_all(
    members: &mut Members<'_, '_, '_>,
    reader: &mut (impl Read + Seek),
    end: u64,
) -> Result<u64, Fault> {
    let end = end.min(end_of_data(reader, end)? + KEPT_ZEROS);
    reader.rewind()?;
    let mut archive = zip::ZipArchive::new(reader.take(end)).map_err(|error| {
        Fault::new(format!("the list of members at the zip's end is damaged or cut off: {error}"))
    })?;
    for index in 0..archive.len() {
        let name = archive
            .name_for_index(index)
            .and_then(Result::ok)
            .map_or(format!("member {index}"), String::from);
        match archive.by_index(index) {
            Ok(member) if !member.is_file() => {}
            Ok(member) => members.offer_unpacking(name.as_ref(), member.size(), member)?,
            Err(error) => members.offer(name.as_ref(), 0, &mut Failing::with(error))?,
        }
    }
    let (directory, prefix) = (archive.central_directory_start(), archive.offset());
    // The crate knows only the last member of each name.
    let (records, mut names) = (records(reader, directory)?, HashSet::new());
    let hidden: Vec<&Record> = records.iter().rev().filter(|record| !names.insert(&record.name)).collect();
    hidden.iter().rev().try_for_each(|record| record.offer(members, reader, prefix))?;
    Ok(prefix.min(end - 1))
}

/// Where the zeros start that pad the bytes before `end`.
fn end_of_data(reader: &mut (impl Read + Seek), mut end: u64) -> io::Result<u64> {
    let mut block = [0; 4096];
    while end > 0 {
        let start = end.saturating_sub(block.len() as u64);
        let block = &mut block[..(end - start) as usize];
        reader.seek(SeekFrom::Start(start))?;
        reader.read_exact(block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte != 0) {
            return Ok(start + last as u64 + 1);
        }
        end = start;
    }
    Ok(0)
}

/// A member's entry in the central directory.
struct Record {
    fixed: [u8; 46],
    name: Vec<u8>,
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |high, &low| high << 8 | u64::from(low))
}

fn records(reader: &mut (impl Read + Seek), directory: u64) -> io::Result<Vec<Record>> {
    reader.seek(SeekFrom::Start(directory))?;
    let (mut records, mut fixed) = (Vec::new(), [0; 46]);
    while reader.read_exact(&mut fixed).is_ok() && fixed.starts_with(b"PK\x01\x02") {
        let mut name = vec![0; number(&fixed[28..30]) as usize];
        reader.read_exact(&mut name)?;
        let extra_and_comment = number(&fixed[30..32]) + number(&fixed[32..34]);
        io::copy(&mut reader.take(extra_and_comment), &mut io::sink())?;
        records.push(Record { fixed, name });
    }
    Ok(records)
}

impl Record {
    fn offer(
        &self,
        members: &mut Members<'_, '_, '_>,
        reader: &mut (impl Read + Seek),
        prefix: u64,
    ) -> Result<(), Fault> {
        let name = path_from(&self.name);
        if let Err(error) = self.seek_content(reader, prefix) {
            return members.offer(&name, 0, &mut Failing::with(error));
        }
        match zip::read::read_zipfile_from_stream(&mut Cursor::new(self.local_header()).chain(reader)) {
            Ok(Some(member)) if member.is_file() => members.offer_unpacking(&name, member.size(), member),
            Ok(_) => Ok(()),
            Err(error) => members.offer(&name, 0, &mut Failing::with(error)),
        }
    }

    fn seek_content(&self, reader: &mut (impl Read + Seek), prefix: u64) -> io::Result<()> {
        if [20, 24, 42].iter().any(|&at| self.fixed[at..at + 4] == [0xFF; 4]) {
            return Err(io::Error::other("a later member has the same name, and this one needs Zip64"));
        }
        let mut header = [0; 30];
        reader.seek(SeekFrom::Start(prefix + number(&self.fixed[42..46])))?;
        reader.read_exact(&mut header)?;
        reader.seek_relative((number(&header[26..28]) + number(&header[28..30])) as i64)
    }

    /// The member's own header may leave its sizes for after the content, so one is made from this record.
    fn local_header(&self) -> Vec<u8> {
        const SIZES_FOLLOW: u8 = 1 << 3;
        let mut header = [b"PK\x03\x04", &self.fixed[6..30], &[0, 0], &self.name].concat();
        header[6] &= !SIZES_FOLLOW;
        header
    }
}
