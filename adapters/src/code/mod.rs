//! Source code, on tree-sitter.

mod flatten;
mod focus;
mod grammar;
mod language;
mod languages;
mod macros;
mod parser;
mod slice;
mod tokens;

pub use focus::{Focus, Needle, Plan, Probe, Requirement};
pub use grammar::is_punctuation;
pub use language::{Context, Filler, Language, Part, Parts, Reading, Spot, listed};
pub use languages::LANGUAGES;
pub use parser::{Parsed, Parser};
pub use tokens::{Tokens, is_empty_list};
pub use tree_sitter::{Allocator, set_allocator};
