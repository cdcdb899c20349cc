use super::*;

pub static LANGUAGE: Language = Language {
    name: "ruby",
    extensions: "rb rake gemspec ru",
    file_names: &["Gemfile", "Rakefile", "Vagrantfile", "Guardfile", "Podfile"],
    shebangs: "ruby jruby",
    coding_comment: true,
    grammar: || tree_sitter_ruby::LANGUAGE.into(),
    surface: Surface {
        extras: "heredoc_body",
        texts: "*_content escape_sequence uninterpreted",
        strings: "string bare_string bare_symbol delimited_symbol regex subshell heredoc_body",
        spaced: Parts(&[("call", "arguments:"), ("unary *_argument", "_")]),
        blocks: "then else do begin ensure parenthesized_statements",
        bodies: "program body_statement block_body",
        ..Surface::SCRIPT
    },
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
            Context::entry("f(", ")", "pair"),
            Context::fallback("begin\n", "\nend"),
            Context::fallback("case x\n", "\nend"),
            Context::fallback("if x\n", "\nend"),
            Context::fallback("f ", "\n"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("^"), Filler::entry("**?"), Filler::entry("when ?")],
        reserved: "rescue ensure when else elsif in",
        expressions: "call binary unary conditional range element_reference scope_resolution *assignment \
            identifier constant *_variable string integer array hash",
        statements: "call *assignment *_modifier if unless while until for case begin return break next yield",
        lookalikes: Lookalikes {
            kinds: "*_parameters argument_list setter",
            paths: None,
            named: "optional_parameter",
            members: "",
        },
        unordered: Parts(&[
            ("hash exceptions", "_"),
            ("argument_list", "pair hash_splat_argument"),
            ("method_parameters lambda_parameters block_parameters", "keyword_parameter"),
        ]),
        optional: Parts(&[
            ("if unless elsif", "alternative:"),
            ("class", "superclass:"),
            ("call", "block:"),
            ("begin body_statement", "rescue else ensure"),
            ("body_statement then", "empty_statement"),
        ]),
        silent: Parts(&[
            ("then", "then"),
            ("do do_block", "do end"),
            ("call", "argument_list()"),
            ("*method", "method_parameters()"),
        ]),
        vanishing: Parts(&[("*method block do_block lambda", "parameters:"), ("call", "arguments:")]),
        heads: Parts(&[
            ("*method *class module if unless elsif while until for when rescue", "body: consequence: end"),
            ("case case_match", "when clauses:"),
        ]),
        completions: &["\n$$$\nend"],
        parentheses: "parenthesized_statements",
        flat: "call",
        twins: &[
            ("block", "do_block"),
            ("do_block", "block"),
            ("block_body", "body_statement"),
            ("body_statement", "block_body"),
        ],
        bare_calls: Some(BareCalls {
            call: "call",
            name: "identifier",
            field: "method",
            arguments: "arguments",
            others: Parts(&[
                ("call", "method:"),
                ("*assignment", "left:"),
                ("*method *_parameter setter", "name:"),
                ("*_parameters exception_variable left_assignment_list", "_"),
            ]),
            not_after: ". &. :: def",
            not_before: "argument_list block do_block =",
            not_inside: "method_parameters block_parameters lambda_parameters left_assignment_list",
        }),
        symbol_keys: Some(SymbolKeys {
            pair: "pair",
            short: ("hash_key_symbol", ":"),
            long: ("simple_symbol", "=>"),
            sigil: ":",
        }),
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
