//! Turns bytes into the flat tree that treesift's matcher reads.
//!
//! This crate is an internal part of `treesift` and makes no promise of stability.

mod builder;
pub mod case;
pub mod code;
pub mod decode;
pub mod embedded;
mod fault;
pub mod format;
pub mod html;
mod joined;
mod json;
mod kind;
pub mod memory;
mod needle;
pub mod packed;
mod patchwork;
mod position;
pub mod quote;
pub mod source_map;
pub mod term;
mod toml;
mod tree;
mod treebank;
pub mod values;
mod vocabulary;
pub mod xml;
mod yaml;

pub use builder::Builder;
pub use fault::{Fault, Flaw};
pub use joined::Joined;
pub use kind::Kind;
pub use needle::{Needle, Requirement};
pub use position::{Locator, Position, Window};
pub use tree::{Children, Content, Tree, TreeData, VertexId};
pub use vocabulary::{Class, Label, Vocabulary};
pub use xml::{is_xml_char, split_prefix};
