//! What C and C++ share. Names that C lacks are passed over.

use super::*;

pub const SHARED: Language = Language {
    surface: Surface {
        texts: "*_content escape_sequence character",
        prose: "preproc_arg",
        strings: "string_literal raw_string_literal char_literal",
        quotes: "raw_string_delimiter",
        spaced: Parts(&[("preproc_def", "value:"), ("preproc_function_def", "parameters:")]),
        blocks: "compound_statement declaration_list field_declaration_list case_statement \
            preproc_if preproc_ifdef preproc_elif preproc_else",
        bodies: "translation_unit preproc_arg",
        decorators: "attribute_declaration attribute_specifier",
        semicolons: "for_statement",
        literals: quotes::IN_C,
        ..Surface::BRACES
    },
    defines: Some(Defines { owners: "preproc_def preproc_function_def", body: "preproc_arg" }),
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
            Context::fallback("void f(", ");"),
            Context::fallback("T x = {", "};"),
            Context::always("void f() { try {} ", "}"),
            Context::fallback("void f() { if (x) {} ", ";}"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("T ?;"),
            Filler::parameter("?;;"),
        ],
        reserved: "if else for while do switch return typename class",
        expressions: "*_expression identifier qualified_identifier number_literal",
        statements: "*_statement declaration for_range_loop",
        lookalikes: Lookalikes {
            kinds: "*_declarator parameter_declaration optional_parameter_declaration declaration \
                field_declaration function_definition attribute attribute_specifier ms_declspec_modifier \
                parameter_list argument_list preproc_params",
            paths: None,
            named: "init_declarator optional_parameter_declaration",
            members: "enumerator initializer_pair subscript_argument_list \
                field_initializer lambda_capture_initializer type_descriptor",
        },
        unordered: Parts(&[("initializer_list", "initializer_pair"), ("lambda_capture_specifier", "_")]),
        modifiers: Parts(&[
            ("enum_specifier", "class struct"),
            (
                "function_definition declaration field_declaration *parameter_declaration for_range_loop",
                "storage_class_specifier type_qualifier attribute_specifier attribute_declaration \
                 ms_declspec_modifier ms_call_modifier virtual explicit_function_specifier",
            ),
            (
                "*function_declarator",
                "type_qualifier virtual_specifier noexcept throw_specifier ref_qualifier attribute_specifier",
            ),
            (
                "class_specifier struct_specifier union_specifier",
                "virtual_specifier attribute_specifier attribute_declaration ms_declspec_modifier",
            ),
            ("base_class_clause", "virtual"),
            ("namespace_definition", "inline"),
            ("if_statement", "constexpr"),
        ]),
        optional: Parts(&[
            ("if_statement", "alternative:"),
            ("condition_clause", "initializer:"),
            ("class_specifier struct_specifier", "base_class_clause"),
            ("enum_specifier", ": base:"),
            ("*function_declarator", "trailing_return_type requires_clause"),
            ("function_definition", "field_initializer_list"),
            ("lambda_expression", "template_parameters:"),
            ("try_statement", "catch_clause"),
            ("for_range_loop parameter_declaration", "type:"),
            ("compound_statement", "preproc_call"),
        ]),
        optional_within: &[("for_statement", Parts(&[("declaration", "type:")]))],
        vanishing: Parts(&[("new_expression", "arguments:")]),
        heads: Parts(&[
            ("*_statement *_specifier *_definition *_clause for_range_loop", "body: consequence:"),
            ("case_statement", ": _"),
            ("labeled_statement", "_"),
            ("function_definition", "default_method_clause delete_method_clause pure_virtual_clause"),
            ("field_declaration", "="),
            ("preproc_def preproc_function_def", "value:"),
            ("preproc_if preproc_ifdef", "_ #endif"),
        ]),
        callables: "function_definition field_declaration",
        completions: &[" { $$$ }", "\n$$$\n#endif"],
        wrapped: &[
            (
                "template_function",
                Parts(&[("call_expression", "function:"), ("qualified_identifier", "name:")]),
            ),
            ("template_method", Parts(&[("field_expression", "field:")])),
            (
                "template_type",
                Parts(&[
                    ("new_expression base_class_clause", "type_identifier"),
                    ("qualified_identifier", "type_identifier"),
                ]),
            ),
        ],
        carriers: &[Carrier::new("parameter_list", "parameter_declaration", "declarator")],
        shells: Parts(&[("sizeof_expression", "parenthesized_expression")]),
        indirections: Some(("function_declarator", "pointer_declarator reference_declarator")),
        bracketed: "delete_expression",
        optional_first: Parts(&[("pointer_declarator reference_declarator", "* &")]),
        ..Snippets::PLAIN
    },
    rewriting: edits::c_family::REWRITING,
    slicing: Some(Slicing {
        containers: "translation_unit compound_statement declaration_list field_declaration_list requirement_seq \
            preproc_if preproc_ifdef",
        continuations: "else catch while __except __finally",
        unended_after: Some("struct union enum class typedef return throw new requires"),
        directives: true,
        is_mended: true,
        ..Slicing::BRACES
    }),
    ..Language::PLAIN
};
