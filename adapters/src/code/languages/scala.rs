use super::*;

pub static LANGUAGE: Language = Language {
    name: "scala",
    extensions: "scala sc sbt mill",
    shebangs: "scala amm",
    grammar: || tree_sitter_scala::LANGUAGE.into(),
    scanner_limit: Some(ScannerLimit { holds: is_saved, cause: "the grammar cannot hold over 506 levels of indentation" }),
    surface: Surface {
        block_comments: BlockComments::Nested,
        line_ends: LineEnds::EndStatements,
        comments: "comment block_comment",
        texts: "escape_sequence xml_text",
        prose: "xml_text",
        strings: "string interpolated_string",
        blocks: "block *template_body enum_body case_block case_clause",
        bodies: "compilation_unit indented_block indented_cases",
        decorators: "annotation",
        literals: &[
            Quote::block("\"\"\"", QuoteStyle::Scala),
            Quote::line("\"", QuoteStyle::Scala),
            Quote::line("'", QuoteStyle::RustChar),
            Quote::line("`", QuoteStyle::Name),
        ],
        ..Surface::BRACES
    },
    implied: &[
        ("function_definition function_declaration", "def"),
        ("class_definition", "class"),
        ("object_definition", "object"),
        ("trait_definition", "trait"),
        ("match_expression", "match"),
        ("throw_expression", "throw"),
        ("try_expression", "try"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::always("val x: ", " = y\n"),
            Context::fallback("x match {\n", "\n}\n"),
            Context::fallback("", " class C\n"),
            Context::fallback("try x ", "\n"),
            Context::fallback("def f(", "): T\n"),
            Context::fallback("for (", ") x\n"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::entry("case ? =>"), Filler::parameter("?: T")],
        reserved: "else catch finally case",
        dollars: Dollars::InStrings(&["\""]),
        expressions: "*_expression *_literal generic_function identifier string",
        statements: "*_definition *_declaration *_expression",
        lookalikes: Lookalikes {
            kinds: "arguments *parameters bindings",
            ..Lookalikes::NONE
        },
        unordered: Parts(&[("arguments", "assignment_expression"), ("namespace_selectors", "_")]),
        modifiers: Parts(&[
            ("*_definition *_declaration class_parameter", "modifiers annotation"),
            ("class_definition object_definition", "case"),
            ("modifiers", "access_modifier abstract final sealed implicit lazy override inline_modifier open_modifier"),
        ]),
        optional: Parts(&[
            ("function_definition function_declaration", ": return_type: type_parameters"),
            ("val_definition var_definition", ": type:"),
            ("class_definition trait_definition object_definition enum_definition", "extend: derive: type_parameters:"),
            ("class_definition", "class_parameters: access_modifier"),
            ("if_expression", "else alternative:"),
            ("try_expression", "catch_clause finally_clause"),
            ("*_definition *_expression", "end_marker"),
        ]),
        heads: Parts(&[
            ("*_definition for_expression while_expression match_expression", "body:"),
            ("function_definition", "= parameters:"),
            ("if_expression", "consequence:"),
            ("case_clause", "=> body:"),
        ]),
        completions: &[" { $$$ }", " = $$$"],
        wrapped: &[("generic_function", Parts(&[("call_expression", "function:")]))],
        ..Snippets::PLAIN
    },
    rewriting: Rewriting { modifiers: "override private|protected implicit final|sealed lazy", has_short_interpolation: true, ..Rewriting::BRACES },
    slicing: Some(Slicing {
        containers: "compilation_unit block template_body with_template_body enum_body structural_type refinement",
        starters: Some(Starters {
            words: "def val var class object trait import private protected override implicit final sealed lazy abstract",
            not_after: "private protected override implicit final sealed lazy abstract inline transparent open opaque \
                infix case else do then yield try finally catch match with extends new given using package",
            are_aligned: true,
        }),
        whole_if_starting: "case",
        // XML is code in Scala 2, and the methods of an `extension` need not be indented.
        obstacles: &["</", "/>", "extension "],
        keep_ends: true,
        ..Slicing::BRACES
    }),
    ..Language::GUEST
};
