use super::*;

pub static LANGUAGE: Language = Language {
    name: "tsx",
    dialect_of: Some("typescript"),
    extensions: "tsx",
    grammar: || tree_sitter_typescript::LANGUAGE_TSX.into(),
    mends: mend::typescript::MENDS,
    ..ecmascript::SHARED
};
