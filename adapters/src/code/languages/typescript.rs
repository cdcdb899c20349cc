use super::*;

pub static LANGUAGE: Language = Language {
    name: "typescript",
    extensions: "ts mts cts",
    shebangs: "ts-node",
    grammar: || tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into(),
    slicing: Some(Slicing { jsx: false, ..ecmascript::SLICING }),
    mends: mend::typescript::MENDS,
    ..ecmascript::SHARED
};
