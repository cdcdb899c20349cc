use super::*;

pub static LANGUAGE: Language = Language {
    name: "java",
    extensions: "java",
    grammar: || tree_sitter_java::LANGUAGE.into(),
    surface: Surface {
        texts: "*_fragment escape_sequence",
        atoms: "dimensions",
        strings: "string_literal",
        blocks: "block *_body switch_block_statement_group",
        bodies: "program",
        semicolons: "for_statement",
        ..Surface::BRACES
    },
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
        reserved: "if else for while do try catch finally return",
        expressions: "*_expression *_access *_literal method_invocation method_reference identifier this",
        statements: "*_statement *_declaration block",
        lookalikes: Lookalikes {
            kinds: "constructor_declaration scoped_identifier *_parameters *argument_list",
            paths: None,
            named: "variable_declarator element_value_pair resource",
            members: "enum_constant",
        },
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
            ("method_invocation method_reference explicit_constructor_invocation", "type_arguments"),
            ("object_creation_expression", "type_arguments class_body"),
            ("type_parameter", "type_bound"),
            ("if_statement", "else alternative:"),
            ("try_statement try_with_resources_statement", "resources: catch_clause finally_clause"),
            ("enhanced_for_statement formal_parameter", "type:"),
        ]),
        optional_within: &[("for_statement", Parts(&[("local_variable_declaration", "type:")]))],
        heads: Parts(&[
            ("*_statement *_declaration *_clause switch_expression", "body: consequence:"),
            ("finally_clause", "block"),
        ]),
        wrapped: &[(
            "generic_type",
            Parts(&[("object_creation_expression superclass type_list", "type_identifier scoped_type_identifier")]),
        )],
        carriers: &[Carrier::new("*_parameters", "formal_parameter", "name")],
        bare: &[("lambda_expression", "inferred_parameters", "identifier")],
        flat: "method_invocation",
        twins: &[("try_statement", "try_with_resources_statement"), ("inferred_parameters", "formal_parameters")],
        ..Snippets::PLAIN
    },
    slicing: Some(Slicing {
        containers: "program block class_body interface_body constructor_body annotation_type_body \
            module_body",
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
