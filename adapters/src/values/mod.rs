//! The one tree that JSON, YAML and TOML share: a vertex for each value.

mod compact;
mod equality;
pub(crate) mod notation;
mod number;

pub use compact::{compact, write_string};
pub use equality::fingerprints;
pub use notation::{Action, ActionRole, Like, Notation, PartEdit, Parts};
pub use number::{canonical, decimal};

use crate::{Tree, VertexId};

/// The label of a value with no key: a document, or an item of a list.
pub const KEYLESS: &str = "-";
/// The label of the minor vertex for a YAML tag.
pub const TAG: &str = "@tag";
/// A tree that keeps its aliases has minor vertices on these: an alias, a value whose anchor repeats
/// the name of an earlier one, and an entry that overrides a merged one.
pub const ALIAS: &str = "@alias";
pub const REPEATED_ANCHOR: &str = "@repeated-anchor";
pub const OVERRIDE: &str = "@override";

/// A value's type, which is its field. The two that have no text come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Object = 1,
    Array,
    String,
    Number,
    Boolean,
    Null,
    Datetime,
}

impl Type {
    pub const NAMES: [&'static str; 7] =
        ["object", "array", "string", "number", "boolean", "null", "datetime"];
    const ALL: [Self; 7] =
        [Self::Object, Self::Array, Self::String, Self::Number, Self::Boolean, Self::Null, Self::Datetime];

    /// `None` for a YAML tag.
    #[inline]
    pub fn of(tree: &Tree<'_>, vertex: VertexId) -> Option<Self> {
        Self::ALL.get((tree.field_id(vertex) as usize).wrapping_sub(1)).copied()
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize - 1]
    }

    #[inline]
    pub fn is_container(self) -> bool {
        matches!(self, Self::Object | Self::Array)
    }
}
