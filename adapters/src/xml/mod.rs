//! XML, read in two ways that give the same tree.
//!
//! [`Scanner`] streams and builds only what a [`Selector`] asks for. [`plain`] builds everything on
//! roxmltree, and is the reference. Both hand their elements to one assembler, and share the
//! reading of declarations, so a leniency is written once.

mod assemble;
mod chars;
mod cursor;
mod doctype;
mod dtd;
mod entities;
mod find;
mod names;
mod namespaces;
pub mod plain;
mod prolog;
mod scan;
mod select;
mod stream;
mod tag;

use std::sync::Arc;

pub use assemble::{Batch, Remark};
pub use chars::{is_name_char, is_name_start, is_xml_char, split_prefix};
pub use dtd::Dtd;
pub use scan::Scanner;
pub use select::{Attributes, Detail, Everything, Interest, Selector};
pub use stream::{Consumer, Flow};

/// Entities may expand to this many bytes, plus [`EXPANSION_RATIO`] times the input so far.
pub const EXPANSION_ALLOWANCE: usize = 8 << 20;
pub const EXPANSION_RATIO: usize = 10;
pub const MAX_ENTITY_DEPTH: usize = 64;
pub const MAX_ATTRIBUTES: usize = 10_000;
pub const MAX_NAME_BYTES: usize = 10_000;

#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Makes every leniency an error.
    pub strict: bool,
    /// Declarations that apply after the document's own.
    pub dtd: Option<Arc<Dtd>>,
}
