use super::*;

pub static LANGUAGE: Language = Language {
    name: "hcl",
    aliases: "terraform",
    extensions: "hcl tf tfvars tofu nomad",
    grammar: || tree_sitter_hcl::LANGUAGE.into(),
    scanner_limit: Some(ScannerLimit { holds: is_saved, cause: "the grammar cannot hold this many templates within one another, or a heredoc's name of over 127 characters" }),
    surface: Surface {
        line_comments: &["#", "//"],
        line_ends: LineEnds::EndStatements,
        punctuation: "block_start block_end object_start object_end tuple_start tuple_end",
        texts: "template_literal",
        strings: "string_lit quoted_template",
        quotes: "quoted_template_* template_interpolation_* template_directive_* strip_marker",
        bodies: "config_file body",
        statements: "",
        literals: &[Quote::line("\"", QuoteStyle::Holding("${"))],
        ..Surface::BRACES
    },
    literal_tokens: true,
    mends: mend::hcl::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::always("x = ", "\n"),
            Context::entry("x = {\n", "\n}\n", "object_elem"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::entry("? = x")],
        dollars: Dollars::InStrings(&["\""]),
        expressions: "*_expression *_operation function_call conditional variable_expr",
        statements: "attribute block",
        unordered: Parts(&[("body object", "_")]),
        heads: Parts(&[("block", "{")]),
        ..Snippets::PLAIN
    },
    ..Language::GUEST
};
