//! What C and C++ share. Names that C lacks are passed over.

use super::*;

pub const SHARED: Language = Language {
    atoms: "preproc_arg character",
    prose: "preproc_arg",
    implied: &[
        ("if_statement", "if"),
        ("for_statement for_range_loop", "for"),
        ("while_statement", "while"),
        ("do_statement", "do"),
        ("switch_statement", "switch"),
        ("goto_statement", "goto"),
        ("return_statement", "return"),
        ("sizeof_expression", "sizeof"),
        ("struct_specifier", "struct"),
        ("union_specifier", "union"),
        ("enum_specifier", "enum"),
        ("class_specifier", "class"),
        ("type_definition", "typedef"),
        ("template_declaration", "template"),
        ("namespace_definition", "namespace"),
        ("try_statement", "try"),
        ("catch_clause", "catch"),
        ("throw_statement", "throw"),
        ("new_expression", "new"),
        ("delete_expression", "delete"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("void f() { x = (", "); }"),
            Context::statements("void f() {\n", ";\n}"),
            Context::always("", "\n"),
            Context::always("struct S {\n", ";\n};"),
            Context::always("void f() { x = (", ")y; }"),
            Context::only("#if ", "\n#endif\n", "binary_expression unary_expression preproc_defined"),
            Context::fallback("void f(", ");"),
            Context::fallback("T x = {", "};"),
            Context::always("void f() { try {} ", "}"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("T ?;"),
            Filler::parameter("?;;"),
        ],
        unordered: Parts(&[("initializer_list", "initializer_pair"), ("lambda_capture_specifier", "_")]),
        modifiers: Parts(&[
            (
                "function_definition declaration field_declaration parameter_declaration",
                "storage_class_specifier type_qualifier attribute_specifier attribute_declaration \
                 ms_declspec_modifier ms_call_modifier virtual explicit_function_specifier",
            ),
            (
                "function_declarator",
                "type_qualifier virtual_specifier noexcept ref_qualifier attribute_specifier",
            ),
            (
                "class_specifier struct_specifier",
                "virtual_specifier attribute_specifier attribute_declaration",
            ),
            ("if_statement", "constexpr"),
        ]),
        optional: Parts(&[
            ("if_statement", "alternative:"),
            ("class_specifier struct_specifier", "base_class_clause"),
            ("function_declarator", "trailing_return_type"),
            ("function_definition", "field_initializer_list"),
            ("try_statement", "catch_clause"),
        ]),
        vanishing: Parts(&[("new_expression", "arguments:")]),
        wrapped: &[
            (
                "template_function",
                Parts(&[("call_expression", "function:"), ("qualified_identifier", "name:")]),
            ),
            ("template_method", Parts(&[("field_expression", "field:")])),
        ],
        shells: Parts(&[("sizeof_expression", "parenthesized_expression")]),
        semicolons: "for_statement",
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
