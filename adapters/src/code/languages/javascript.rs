use super::*;

pub static LANGUAGE: Language = Language {
    name: "javascript",
    extensions: "js mjs cjs jsx",
    shebangs: "node nodejs bun deno",
    grammar: || tree_sitter_javascript::LANGUAGE.into(),
    ..ecmascript::SHARED
};
