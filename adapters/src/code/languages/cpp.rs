use super::*;

pub static LANGUAGE: Language = Language {
    name: "cpp",
    extensions: "cpp cc cxx c++ hpp hh hxx h++ ipp tpp inl tcc h",
    telltales: &["namespace ", "class ", "template <", "template<", "using ", "public:", "private:"],
    grammar: || tree_sitter_cpp::LANGUAGE.into(),
    mends: mend::c_family::CPP,
    ..c_family::SHARED
};
