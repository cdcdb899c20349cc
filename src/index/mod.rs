//! Stored trees, mapped and matched in place.
//!
//! An index is a folder in the user's cache: packs of records, which never change once written,
//! and a manifest that is replaced atomically. It can only save work. A record is used when the
//! file's metadata and content hash and the record's own checksum all agree; otherwise the file is
//! searched live.

mod build;
mod locate;
mod manifest;
mod record;
mod summary;

pub use build::{Builder, remove};
pub use locate::{IndexKey, Indexes, nearest, path_hash};
pub use manifest::{FORMAT_VERSION, Index, Stamp};
pub use record::Record;
