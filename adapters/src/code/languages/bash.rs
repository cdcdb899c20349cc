use super::*;

const OPERATIONS: &str = "binary_expression unary_expression postfix_expression ternary_expression parenthesized_expression";

pub static LANGUAGE: Language = Language {
    name: "bash",
    aliases: "shell",
    extensions: "sh bash bats",
    file_names: &[".bashrc", ".bash_profile", ".profile", "PKGBUILD"],
    shebangs: "sh bash dash ksh",
    grammar: || tree_sitter_bash::LANGUAGE.into(),
    atoms: "word regex",
    implied: &[
        ("if_statement", "if"),
        ("for_statement", "for select"),
        ("while_statement", "while until"),
        ("case_statement", "case"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::only("[[ ", " ]]", OPERATIONS),
Context::only("[ ", " ]", OPERATIONS),
Context::only("x=$(( ", " ))", OPERATIONS),
 Context::fallback("case x in\n", "\nesac\n"),
            Context::fallback("if x; then y\n", "\nfi\n"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::anywhere("?;"),
            Filler::anywhere("$?"),
            Filler::anywhere("?) ;;"),
        ],
        own_variables: true,
        unordered: Parts(&[("command", "variable_assignment")]),
        optional: Parts(&[("function_definition", "function"), ("if_statement", "elif_clause else_clause")]),
        semicolons: "c_style_for_statement",
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
