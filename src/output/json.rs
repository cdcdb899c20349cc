//! One JSON object a hit. Written by hand, since a search can print millions of them.

use treesift_adapters::{Fault, Position};

use super::Describer;
use crate::matcher::Hit;

/// Escapes every control character, also those that JSON would let pass.
pub fn string(text: &str, out: &mut Vec<u8>) {
    out.push(b'"');
    let mut rest = text;
    let is_suspect = |byte: &u8| matches!(byte, ..0x20 | b'"' | b'\\' | 0x7F | 0xC2);
    while let Some(at) = rest.as_bytes().iter().position(is_suspect) {
        out.extend_from_slice(&rest.as_bytes()[..at]);
        let mut after = rest[at..].chars();
        match after.next().unwrap_or_default() {
            '\n' => out.extend_from_slice(b"\\n"),
            '\t' => out.extend_from_slice(b"\\t"),
            sign @ ('"' | '\\') => out.extend_from_slice(&[b'\\', sign as u8]),
            c if c.is_control() => out.extend(format!("\\u{:04x}", c as u32).bytes()),
            c => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        rest = after.as_str();
    }
    out.extend_from_slice(rest.as_bytes());
    out.push(b'"');
}

fn extent(start: Position, end: Position, out: &mut Vec<u8>) {
    let fields = [
        (",\"line\":", start.line),
        (",\"column\":", start.column),
        (",\"end_line\":", end.line),
        (",\"end_column\":", end.column),
    ];
    for (key, value) in fields {
        out.extend_from_slice(key.as_bytes());
        out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
}

fn field(key: &str, value: &str, out: &mut Vec<u8>) {
    out.extend_from_slice(key.as_bytes());
    string(value, out);
}

pub fn hit(hit: &Hit, describer: &mut Describer<'_>, out: &mut Vec<u8>) {
    field("{\"path\":", describer.path, out);
    extent(describer.start(hit), describer.end(hit), out);
    field(",\"label\":", &describer.tree.label(hit.vertex).name, out);
    field(",\"text\":", describer.tree.text(hit.vertex), out);
    out.extend_from_slice(b",\"captures\":{");
    for (index, (name, binding)) in describer.captures(hit).enumerate() {
        field(if index > 0 { "," } else { "" }, name, out);
        field(":{\"text\":", &describer.text(binding), out);
        let span = describer.span(binding);
        extent(describer.locate(span.start), describer.locate(span.end), out);
        out.push(b'}');
    }
    out.push(b'}');
    if let Some(xpath) = describer.xpath(hit.vertex) {
        field(",\"xpath\":", &xpath, out);
    }
    out.extend_from_slice(b"}\n");
}

pub fn error(path: &str, fault: &Fault, out: &mut Vec<u8>) {
    field("{\"path\":", path, out);
    if let Some(Position { line, column }) = fault.position {
        out.extend(format!(",\"line\":{line},\"column\":{column}").bytes());
    }
    field(",\"error\":", &fault.cause, out);
    out.extend_from_slice(b"}\n");
}
