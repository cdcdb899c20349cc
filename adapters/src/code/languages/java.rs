use super::*;

pub static LANGUAGE: Language = Language {
    name: "java",
    extensions: "java",
    grammar: || tree_sitter_java::LANGUAGE.into(),
    atoms: "dimensions",
    literal_tokens: true,
    implied: &[
        ("class_declaration class_literal", "class"),
        ("interface_declaration", "interface"),
        ("enum_declaration", "enum"),
        ("record_declaration", "record"),
        ("import_declaration", "import"),
        ("if_statement", "if"),
        ("for_statement enhanced_for_statement", "for"),
        ("while_statement", "while"),
        ("do_statement", "do"),
        ("switch_expression", "switch"),
        ("try_statement try_with_resources_statement", "try"),
        ("catch_clause", "catch"),
        ("finally_clause", "finally"),
        ("throw_statement", "throw"),
        ("throws", "throws"),
        ("return_statement", "return"),
        ("assert_statement", "assert"),
        ("synchronized_statement", "synchronized"),
        ("instanceof_expression", "instanceof"),
        ("object_creation_expression array_creation_expression", "new"),
        ("lambda_expression", "->"),
        ("method_reference", "::"),
        ("annotation marker_annotation", "@"),
        ("null_literal", "null"),
        ("method_invocation method_declaration", "("),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("class C { T x = (", "); }"),
            Context::statements("class C { C() {", ";}}"),
            Context::always("class C {", ";}"),
            Context::always("interface I {", ";}"),
            Context::always("class C { ", " x; }"),
            Context::fallback("", ";"),
            Context::fallback("", " class C {}"),
            Context::always("class C { C() { try {} ", "}}"),
            Context::fallback("class C { C() { switch (x) {", "}}}"),
            Context::fallback("class C { C(", ") {} }"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("T ?;"),
            Filler::entry("case ?:"),
            Filler::parameter("T ?"),
            Filler::parameter("? = 1"),
            Filler::parameter("?;;"),
        ],
        unordered: Parts(&[
            ("annotation_argument_list", "element_value_pair"),
            ("type_list throws catch_type class_body interface_body", "_"),
        ]),
        modifiers: Parts(&[
            ("*_declaration *_parameter enhanced_for_statement resource enum_constant", "modifiers"),
            (
                "modifiers",
                "annotation marker_annotation public protected private abstract static final \
                 strictfp default synchronized native transient volatile sealed non-sealed",
            ),
        ]),
        optional: Parts(&[
            ("*_declaration", "type_parameters throws superclass super_interfaces extends_interfaces permits"),
            ("method_invocation", "type_arguments"),
            ("if_statement", "else alternative:"),
            ("try_statement try_with_resources_statement", "catch_clause finally_clause"),
        ]),
        bare: &[("lambda_expression", "inferred_parameters", "identifier")],
twins: &[("inferred_parameters", "formal_parameters", "")],
semicolons: "for_statement",
        ..Snippets::PLAIN
    },
    slicing: Some(Slicing {
        containers: "program block class_body interface_body constructor_body annotation_type_body module_body",
        continuations: "else catch finally while instanceof",
        whole_after: Some("enum"),
        quotes: &[
            Quote::block("\"\"\"", QuoteStyle::Escaped),
            Quote::line("\"", QuoteStyle::Escaped),
            Quote::line("'", QuoteStyle::Escaped),
        ],
        ..Slicing::BRACES
    }),
    ..Language::PLAIN
};
