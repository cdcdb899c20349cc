//! Source code, on tree-sitter.

mod budget;
mod comment_runs;
mod defines;
mod engine;
mod equality;
mod errors;
mod flatten;
mod focus;
mod grammar;
mod language;
mod languages;
mod lexer;
mod macros;
mod mend;
mod own;
mod parser;
mod parts;
mod pipelines;
mod precedence;
mod quoting;
mod reader;
mod rewriting;
mod role;
mod scanner_guard;
mod site;
mod slice;
mod snippets;
mod surface;
mod tokens;

pub use equality::{NormalForms, Strictness, formatted};
pub use focus::{Focus, Plan, Probe};
pub use grammar::{Grammar, is_punctuation};
pub use language::Language;
pub use languages::LANGUAGES;
pub use own::{OwnGrammar, adopt, languages, own_languages};
pub use parser::{Parsed, Parser};
pub use parts::{Part, Parts, covers, listed};
pub use precedence::{Takes, Tightness};
pub use quoting::Quoting;
pub use reader::FORMAT;
pub use rewriting::{Recast, Rewriting};
pub use role::Role;
pub use site::Site;
pub use snippets::{Context, Dollars, Filler, Group, Reading, Snippets, Spot};
pub use surface::{LineEnds, Surface, blank_length, is_empty_list, is_word_byte};
pub use tokens::{
    Region, RegionSort, Sort, Tokenizer, bracketed_length, region_sort, regions_of_text, regions_of_tree,
};
pub use tree_sitter::{Allocator, set_allocator};
