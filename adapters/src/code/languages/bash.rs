use super::*;

pub static LANGUAGE: Language = Language {
    name: "bash",
    aliases: "shell",
    extensions: "sh bash bats",
    file_names: &[".bashrc", ".bash_profile", ".profile", "PKGBUILD"],
    shebangs: "sh bash dash ksh",
    grammar: || tree_sitter_bash::LANGUAGE.into(),
    has_pipelines: true,
    scanner_limit: Some(ScannerLimit { holds: is_saved, cause: "the grammar cannot hold this many open heredocs, or so long a name for one" }),
    surface: Surface {
        texts: "*_content heredoc_body",
        identifiers: "word variable_name",
        atoms: "word regex extglob_pattern",
        strings: "string translated_string",
        spaced: Parts(&[
            ("command", "name: argument:"),
            ("concatenation declaration_command unset_command", "_"),
            ("variable_assignment", "= += value:"),
            ("file_redirect", "< > >> >& <&"),
        ]),
        blocks: "compound_statement do_group subshell command_substitution case_item *_clause if_statement",
        bodies: "program",
        semicolons: "c_style_for_statement",
        literals: &[Quote::block("\"", QuoteStyle::Holding("$(")), Quote::block("'", QuoteStyle::Raw)],
        ..Surface::SCRIPT
    },
    mends: mend::bash::MENDS,
    implied: &[
        ("if_statement", "if"),
        ("for_statement", "for select"),
        ("while_statement", "while until"),
        ("case_statement", "case"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::fallback("case x in\n", "\nesac\n"),
            Context::fallback("if x; then y\n", "\nfi\n"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("?;"), Filler::anywhere("$?"), Filler::anywhere("?) ;;")],
        dollars: Dollars::Variables,
        statements: "*_statement *_command command pipeline list variable_assignment subshell",
        modifiers: Parts(&[("command", "variable_assignment")]),
        optional: Parts(&[("function_definition", "function"),
            ("if_statement", "elif_clause else_clause"),
            ("command redirected_statement function_definition", "redirect:"),
            ("redirected_statement", "herestring_redirect"),
            ("heredoc_redirect", "heredoc_body heredoc_end"),
        ]),
        silent: Parts(&[("function_definition", "function")]),
        heads: Parts(&[
            ("if_statement elif_clause", "then"),
            ("*for_statement while_statement function_definition", "body:"),
            ("case_statement", "in"),
        ]),
        completions: &["; then $$$; fi", "; do $$$; done", " { $$$; }", " in $$$ esac"],
        parentheses: "",
        wrapped: &[(
            "redirected_statement",
            Parts(&[("*", "command test_command subshell while_statement for_statement if_statement")]),
        )],
        stretches: "pipeline",
        open_ended: "command",
        ..Snippets::PLAIN
    },
    rewriting: Rewriting {
        has_parentheses: false,
        braces: Some(("{ ", "; }")),
        empty_body: Some(":"),
        ..Rewriting::PLAIN
    },
    slicing: Some(Slicing {
        boundaries: Boundaries::Shell,
        containers: "program compound_statement subshell do_group if_statement elif_clause else_clause",
        keep_ends: true,
        ..Slicing::BRACES
    }),
    ..Language::PLAIN
};
