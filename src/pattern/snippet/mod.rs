//! Search by example: code or XML with holes, turned into pattern syntax.

mod code;
mod fill;
mod holes;
mod lists;
mod lower;
mod xml;

use treesift_adapters::Kind;

use super::PatternError;
use super::syntax::Vertex;

/// A snippet may be parsed hundreds of times before it is understood.
const MAX_BYTES: usize = 64 << 10;
const MAX_DOLLARS: usize = 1000;

/// Each way to read `text` as this kind of input. An error's span counts from the start of `text`.
pub fn read(text: &str, kind: Kind) -> Result<Vec<Vertex>, PatternError> {
    match kind {
        _ if text.trim().is_empty() => Err(PatternError::new(0..0, "the snippet is empty")),
        _ if text.len() > MAX_BYTES || text.matches('$').count() > MAX_DOLLARS => Err(PatternError::new(
            0..0,
            format!("the snippet is over the limit of {} KiB and {MAX_DOLLARS} `$` signs", MAX_BYTES >> 10),
        )),
        Kind::Code(language) => code::read(text, language),
        Kind::Xml => xml::read(text).map(|vertex| vec![vertex]),
        Kind::Term => Err(PatternError::new(0..0, "`.tree` files are searched with patterns, not snippets")),
    }
}

pub fn hole_names(text: &str, own_variables: bool) -> impl Iterator<Item = String> {
    holes::Template::new(text, own_variables).holes.into_iter().filter_map(|hole| hole.name)
}
