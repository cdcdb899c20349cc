use super::*;

pub static LANGUAGE: Language = Language {
    name: "ruby",
    extensions: "rb rake gemspec ru",
    file_names: &["Gemfile", "Rakefile", "Vagrantfile", "Guardfile", "Podfile"],
    shebangs: "ruby jruby",
    coding_comment: true,
    grammar: || tree_sitter_ruby::LANGUAGE.into(),
    implied: &[
        ("method singleton_method", "def"),
        ("singleton_class", "class"),
        ("if_modifier", "if"),
        ("unless_modifier", "unless"),
        ("rescue rescue_modifier", "rescue"),
        ("ensure", "ensure"),
        ("yield", "yield"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::fallback("f(", ")"),
            Context::fallback("begin\n", "\nend"),
            Context::fallback("case x\n", "\nend"),
            Context::fallback("f ", "\n"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::anywhere("^"),
            Filler::entry("**?"),
            Filler::entry("when ?"),
        ],
        unordered: Parts(&[
            ("hash exceptions", "_"),
            ("argument_list", "pair hash_splat_argument"),
            ("method_parameters lambda_parameters block_parameters", "keyword_parameter"),
        ]),
        optional: Parts(&[
            ("if unless elsif", "alternative:"),
            ("then", "then"),
            ("do", "do"),
            ("class", "superclass:"),
            ("call", "block:"),
            ("*", "heredoc_body"),
            ("body_statement then", "empty_statement"),
        ]),
        vanishing: Parts(&[("method singleton_method block do_block lambda", "parameters:"), ("call", "arguments:")]),
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
