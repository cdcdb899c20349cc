//! One record a language, and the table of those that are built in.

// A build with few languages leaves some of the records' shared parts unused.
#![allow(dead_code, unused_imports)]

use super::language::{Attributes, Defines, Language, Macros};
use super::lexer::quotes::{self, Quote, QuoteStyle};
use super::mend;
use super::parts::Parts;
use super::rewriting::{Ban, Chains, Edge, Rewriting};
use super::scanner_guard::{
    ScannerLimit, holds_dockerfile, holds_markdown, holds_python, holds_ruby, is_saved,
};
use super::slice::rules::{Boundaries, Slicing, Starters};
use super::snippets::{
    BareCalls, Brackets, Carrier, Context, Dollars, Filler, Group, Lookalikes, Names, Snippets, SymbolKeys,
};
use super::surface::{BlockComments, LineEnds, Surface};
use crate::decode::Coding;

macro_rules! languages {
    ($($feature:literal $module:ident,)*) => {
        $(#[cfg(feature = $feature)] mod $module;)*
        pub static LANGUAGES: &[&Language] = &[$(#[cfg(feature = $feature)] &$module::LANGUAGE,)*];
    };
}

mod c_family;
mod ecmascript;
mod edits;

languages! {
    "bash" bash,
    "c" c,
    "cpp" cpp,
    "csharp" csharp,
    "css" css,
    "dart" dart,
    "dockerfile" dockerfile,
    "elixir" elixir,
    "go" go,
    "haskell" haskell,
    "hcl" hcl,
    "java" java,
    "javascript" javascript,
    "kotlin" kotlin,
    "lua" lua,
    "markdown" markdown,
    "nix" nix,
    "php" php,
    "python" python,
    "r" r,
    "ruby" ruby,
    "rust" rust,
    "scala" scala,
    "solidity" solidity,
    "sql" sql,
    "swift" swift,
    "tsx" tsx,
    "typescript" typescript,
    "zig" zig,
}
