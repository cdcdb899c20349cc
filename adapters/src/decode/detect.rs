//! Which encoding an input is in, from its first bytes.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::encoding_named;
use crate::{Fault, Kind, Position};

#[derive(Debug, Clone, Copy)]
pub struct Detected {
    pub(super) encoding: &'static Encoding,
    pub(super) mark_length: usize,
}

impl Detected {
    pub fn is_utf8(&self) -> bool {
        self.encoding == UTF_8
    }
}

const PREVIEW: usize = 8192;

/// A byte-order mark wins, then `forced`, then the shape of UTF-16, then a declaration.
pub fn detect(
    head: &[u8],
    kind: Kind,
    forced: Option<&'static Encoding>,
    strict: bool,
) -> Result<Detected, Fault> {
    let fault = |cause: String| Fault { position: Some(Position::START), cause };
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(fault("UTF-32 is not supported; save the file as UTF-8".into()));
    }
    if let Some((encoding, mark_length)) = Encoding::for_bom(head) {
        return Ok(Detected { encoding, mark_length });
    }
    let label = || match kind {
        Kind::Xml => xml_declared(head),
        Kind::Code(language) if language.coding_comment => comment_declared(head),
        _ => None,
    };
    let encoding = match (forced.or_else(|| unmarked_utf16(head)), label()) {
        (Some(encoding), _) => encoding,
        (None, None) => UTF_8,
        (None, Some(label)) => match encoding_named(label) {
            // We could read the declaration byte by byte, so it is not true.
            Some(declared) if declared == UTF_16LE || declared == UTF_16BE => {
                if strict {
                    return Err(fault(format!("the file declares {label} but is not in it")));
                }
                UTF_8
            }
            Some(declared) => declared,
            None if kind == Kind::Xml => {
                let advice = "name the real one with --encoding";
                return Err(fault(format!("unknown encoding `{label}`; {advice}")));
            }
            None => UTF_8,
        },
    };
    Ok(Detected { encoding, mark_length: 0 })
}

/// The start of an input as text, good enough to tell its kind.
pub fn preview(bytes: &[u8]) -> String {
    let head = &bytes[..bytes.len().min(PREVIEW)];
    unmarked_utf16(head).unwrap_or(UTF_8).decode(head).0.into_owned()
}

/// Whether the input is no text at all. A few NUL bytes in a source file's strings do not count.
pub fn is_binary(bytes: &[u8]) -> bool {
    if memchr::memchr(0, &bytes[..bytes.len().min(PREVIEW)]).is_none() {
        return false;
    }
    let text = preview(bytes);
    let is_noise = |c: &char| *c == '\u{FFFD}' || c.is_control() && !c.is_whitespace();
    text.contains('\0') && text.chars().filter(is_noise).count() > 2 + text.chars().count() / 10
}

/// Text in UTF-16 has a zero in every other byte of its ASCII characters.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let head = &head[..head.len().min(512)];
    memchr::memchr(0, head)?;
    let (units, _) = head.as_chunks::<2>();
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let little = units.iter().filter(|[low, high]| is_text(*low) && *high == 0).count();
    let big = units.iter().filter(|[high, low]| is_text(*low) && *high == 0).count();
    match units.first()? {
        [b'<', 0] => Some(UTF_16LE),
        [0, b'<'] => Some(UTF_16BE),
        _ if units.contains(&[0, 0]) => None,
        _ if little > 4 * big && little * 8 > units.len() && little > 2 => Some(UTF_16LE),
        _ if big > 4 * little && big * 8 > units.len() && big > 2 => Some(UTF_16BE),
        _ => None,
    }
}

fn label_at(bytes: &[u8]) -> Option<&str> {
    let in_label = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
    let length = bytes.iter().take_while(in_label).count();
    std::str::from_utf8(&bytes[..length]).ok().filter(|label| !label.is_empty())
}

fn xml_declared(head: &[u8]) -> Option<&str> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    rest.first().filter(|byte| byte.is_ascii_whitespace())?;
    let declaration = &rest[..memchr::memchr(b'>', rest)?];
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")? + 8..];
    label_at(value.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start().get(1..)?)
}

/// `# coding: latin-1` on one of the first two lines.
fn comment_declared(head: &[u8]) -> Option<&str> {
    let lines = head[..head.len().min(PREVIEW)].split(|&byte| byte == b'\n').take(2);
    lines.filter(|line| line.trim_ascii_start().starts_with(b"#")).find_map(|line| {
        let (separator, value) = line[memchr::memmem::find(line, b"coding")? + 6..].split_first()?;
        b":=".contains(separator).then(|| label_at(value.trim_ascii_start()))?
    })
}
