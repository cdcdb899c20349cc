//! What JavaScript, TypeScript and TSX share. Names that one of them lacks are passed over.

use super::*;

pub const SLICING: Slicing = Slicing {
    containers: "program statement_block class_body object_type interface_body",
    continuations: "else catch finally while from as in of instanceof satisfies extends implements is with assert",
    quotes: &[
        Quote::line("\"", QuoteStyle::Escaped),
        Quote::line("'", QuoteStyle::Escaped),
        Quote::block("`", QuoteStyle::Template),
    ],
    regex_after: "return typeof instanceof in new delete void throw case do else default extends",
    jsx: true,
    keep_ends: true,
    ..Slicing::BRACES
};

pub const SHARED: Language = Language {
    atoms: "regex_pattern",
    prose: "jsx_text",
    literal_tokens: true,
    implied: &[
        (
            "function_declaration function_expression generator_function generator_function_declaration",
            "function",
        ),
        ("arrow_function", "=>"),
        ("class class_declaration abstract_class_declaration", "class"),
        ("interface_declaration", "interface"),
        ("enum_declaration", "enum"),
        ("import_statement", "import"),
        ("export_statement", "export"),
        ("variable_declaration", "var"),
        ("lexical_declaration", "let const"),
        ("if_statement", "if"),
        ("else_clause", "else"),
        ("for_statement for_in_statement", "for"),
        ("while_statement", "while"),
        ("do_statement", "do"),
        ("switch_statement", "switch"),
        ("switch_case", "case"),
        ("try_statement", "try"),
        ("catch_clause", "catch"),
        ("finally_clause", "finally"),
        ("throw_statement", "throw"),
        ("return_statement", "return"),
        ("with_statement", "with"),
        ("debugger_statement", "debugger"),
        ("await_expression", "await"),
        ("yield_expression", "yield"),
        ("new_expression", "new"),
        ("as_expression", "as"),
        ("ternary_expression", "?"),
        ("decorator", "@"),
        ("this", "this"),
        ("null", "null"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("x = (", ");"),
            Context::statements("", "\n"),
            Context::always("type T = ", ";"),
            Context::only("x = <a ", " />", "jsx_expression"),
            Context::fallback("class C {", "\n}"),
            Context::fallback("x = {", "};"),
            Context::fallback("interface I {", "\n}"),
            Context::fallback("", " class C {}"),
            Context::always("try {} ", "\n"),
            Context::fallback("switch (x) {", "\n}"),
            Context::fallback("function f(", ") {}"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("case ?:"),
            Filler::anywhere("\"?\""),
            Filler::parameter("?;;"),
        ],
        unordered: Parts(&[
            ("object object_pattern named_imports export_clause object_type interface_body", "_"),
            ("class_body", "method_definition"),
            ("jsx_opening_element jsx_self_closing_element", "attribute:"),
        ]),
        modifiers: Parts(&[
            ("*_function *function_declaration function_expression method_definition", "async"),
            (
                "method_definition *field_definition *_signature *_parameter",
                "static readonly declare abstract accessibility_modifier override_modifier decorator",
            ),
            ("class *class_declaration export_statement", "decorator"),
            ("for_in_statement", "await"),
            ("enum_declaration", "const"),
        ]),
        optional: Parts(&[
            (
                "*_function *function_declaration function_expression method_definition *_signature",
                "return_type: type_parameters",
            ),
            ("variable_declarator *_parameter public_field_definition catch_clause", "type_annotation"),
            ("class *class_declaration", "type_parameters class_heritage"),
            ("interface_declaration type_alias_declaration", "type_parameters extends_type_clause"),
            ("call_expression new_expression", "type_arguments"),
            ("if_statement", "alternative:"),
            ("try_statement", "finalizer:"),
            ("statement_block", "empty_statement"),
            ("class_body", "decorator"),
        ]),
        vanishing: Parts(&[("new_expression", "arguments:")]),
        bare: &[("arrow_function", "formal_parameters", "identifier")],
        outer_modifier: Some("decorator"),
        semicolons: "for_statement",
        ..Snippets::PLAIN
    },
    slicing: Some(SLICING),
    ..Language::PLAIN
};
