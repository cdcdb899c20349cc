//! Turns bytes into the flat tree that treesift's matcher reads.
//!
//! This crate is an internal part of `treesift` and makes no promise of stability.

pub mod code;
pub mod decode;
mod fault;
mod kind;
pub mod memory;
pub mod packed;
mod patchwork;
mod position;
pub mod quote;
pub mod term;
mod tree;
mod vocabulary;
pub mod xml;

pub use fault::{Fault, Flaw};
pub use kind::Kind;
pub use position::{Locator, Position, Window};
pub use tree::{Children, Tree, TreeData, VertexId};
pub use vocabulary::{Class, Label, Vocabulary};
