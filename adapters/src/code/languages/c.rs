use super::*;

pub static LANGUAGE: Language = Language {
    name: "c",
    extensions: "c h",
    grammar: || tree_sitter_c::LANGUAGE.into(),
    mends: mend::c_family::C,
    ..c_family::SHARED
};
