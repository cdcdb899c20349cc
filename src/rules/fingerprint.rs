//! The two hashes by which a finding is known again. Baselines store both, so neither may ever change.

use treesift_adapters::Kind;
use treesift_adapters::code::{Surface, is_word_byte};
use xxhash_rust::xxh3::xxh3_128;

/// Only this much of a finding's source goes into a hash.
pub const FINGERPRINTED: usize = 16 << 10;

fn hash(rule: &str, path: &str, source: impl Iterator<Item = u8>) -> String {
    let mut identity = format!("{rule}\0{path}\0").into_bytes();
    identity.extend(source.filter(|byte| !byte.is_ascii_whitespace()).take(FINGERPRINTED));
    format!("{:032x}", xxh3_128(&identity))
}

/// Of the source without white space.
pub fn fingerprint(rule: &str, path: &str, source: &str) -> String {
    hash(rule, path, source.bytes())
}

/// Of the source without what else a formatter changes. It is read as text, since a shortcut may have
/// left parts of the finding out of the tree.
pub fn shape(rule: &str, path: &str, source: &str, kind: Kind) -> String {
    let mut shape = Shape { rest: source, out: Vec::new() };
    while !shape.rest.is_empty() && shape.out.len() <= FINGERPRINTED {
        match kind.language() {
            Some(language) => shape.code(&language.surface),
            None => shape.markup(),
        }
    }
    hash(rule, path, shape.out.into_iter())
}

struct Shape<'a> {
    rest: &'a str,
    out: Vec<u8>,
}

impl Shape<'_> {
    fn drop(&mut self, length: usize) {
        self.rest = &self.rest[self.rest.ceil_char_boundary(length)..];
    }

    /// Both kinds of quote are one, and need no `\`.
    fn keep(&mut self, length: usize) {
        for byte in self.rest[..self.rest.ceil_char_boundary(length)].bytes() {
            if matches!(byte, b'\'' | b'"') {
                self.out.pop_if(|last| *last == b'\\');
                self.out.push(b'"');
            } else if !byte.is_ascii_whitespace() {
                self.out.push(byte);
            }
        }
        self.drop(length);
    }

    fn markup(&mut self) {
        match self.rest.starts_with("<!--").then(|| self.rest.find("-->")).flatten() {
            Some(end) => self.drop(end + 3),
            None => {
                let length = self.rest.ceil_char_boundary(1);
                self.out.extend(self.rest[..length].bytes().filter(|byte| !byte.is_ascii_whitespace()));
                self.drop(length);
            }
        }
    }

    fn code(&mut self, surface: &Surface) {
        let bytes = self.rest.as_bytes();
        match *bytes {
            // These start no comment: Bash's `$#` and `${#a}`, and PHP's `#[Route]`.
            [b'$', b'#', ..] | [b'#', b'[', ..] => self.keep(2),
            [b'$', b'{', b'#', ..] => self.keep(3),
            _ if surface.comment_opener(self.rest).is_some() => {
                self.drop(surface.comment_length(bytes).unwrap_or(bytes.len()))
            }
            [b'\\', b'\n', ..] | [b';', ..] => self.drop(1),
            [b'\\', ..] => self.keep(2),
            [b'"' | b'\'' | b'`', ..] => self.keep(string_length(bytes).unwrap_or(1)),
            [b')' | b']' | b'}' | b'>', ..] => {
                self.out.pop_if(|last| *last == b',');
                self.keep(1);
            }
            _ => self.keep(1),
        }
    }
}

/// `None` if the quote opens nothing, as in Rust's `&'a str, // it's short`.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let quote = if bytes.starts_with(&[bytes[0]; 3]) { &bytes[..3] } else { &bytes[..1] };
    let mut at = quote.len();
    while !bytes.get(at..)?.starts_with(quote) {
        at += match bytes.get(at)? {
            b'\\' => 2,
            b'\n' if quote == b"'" || quote == b"\"" => return None,
            _ => 1,
        };
    }
    let end = at + quote.len();
    (quote != b"'" || !bytes.get(end).copied().is_some_and(is_word_byte)).then_some(end)
}
