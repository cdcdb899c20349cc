use super::*;

pub static LANGUAGE: Language = Language {
    name: "csharp",
    aliases: "c# c-sharp c_sharp",
    extensions: "cs csx",
    grammar: || tree_sitter_c_sharp::LANGUAGE.into(),
    scanner_limit: Some(ScannerLimit { holds: is_saved, cause: "the grammar cannot hold more than 255 interpolated strings within one another" }),
    surface: Surface {
        extras: "preproc_region preproc_endregion preproc_line preproc_pragma preproc_nullable preproc_error \
            preproc_warning preproc_define preproc_undef",
        texts: "*_content escape_sequence interpolation_format_clause preproc_arg",
        prose: "preproc_arg",
        strings: "string_literal raw_string_literal interpolated_string_expression character_literal",
        quotes: "raw_string_start raw_string_end interpolation_start interpolation_quote \
            interpolation_brace string_literal_encoding",
        blocks: "block declaration_list switch_section preproc_if preproc_elif preproc_else",
        bodies: "compilation_unit",
        decorators: "attribute_list",
        semicolons: "for_statement",
        literals: quotes::IN_CSHARP,
        ..Surface::BRACES
    },
    mends: mend::csharp::MENDS,
    implied: &[
        ("class_declaration", "class"),
        ("interface_declaration", "interface"),
        ("struct_declaration", "struct"),
        ("enum_declaration", "enum"),
        ("if_statement", "if"),
        ("for_statement", "for"),
        ("foreach_statement", "foreach"),
        ("while_statement", "while"),
        ("switch_statement switch_expression", "switch"),
        ("try_statement", "try"),
        ("catch_clause", "catch"),
        ("throw_statement throw_expression", "throw"),
        ("lock_statement", "lock"),
        ("goto_statement", "goto"),
        ("unsafe_statement", "unsafe"),
        ("await_expression", "await"),
        ("object_creation_expression", "new"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("class C { T x = (", "); }"),
            Context::statements("class C { async void F() {", ";}}"),
            Context::always("class C {", "\n}"),
            Context::always("class C {", ";}"),
            Context::always("class C { ", " x; }"),
            Context::always("", ";"),
            Context::entry("", " class C {}", "attribute_list"),
            Context::always("class C { C() { try {} ", "}}"),
            Context::fallback("class C { C() { switch (x) {", "}}}"),
            Context::fallback("class C { C(", ") {} }"),
            Context::fallback("class C { T x = F(", "); }"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?();"),
            Filler::entry("T ?;"),
            Filler::entry("case ?: break;"),
            Filler::entry("? => 1,"),
            Filler::entry("get;"),
            Filler::parameter("T ?"),
            Filler::parameter("?;;"),
            Filler::anywhere("?()"),
        ],
        reserved: "if else for foreach while do switch try catch finally lock using return enum class struct \
            interface namespace",
        expressions: "*_expression *_literal identifier",
        statements: "*_statement block variable_declaration",
        lookalikes: Lookalikes {
            kinds: "constructor_declaration destructor_declaration variable_declaration attribute \
                parameter parameter_list argument_list attribute_argument_list bracketed_argument_list \
                interpolation",
            paths: Some(("qualified_name", "using_directive *namespace_declaration attribute")),
            named: "variable_declarator parameter attribute_argument",
            members: "enum_member_declaration with_initializer",
        },
        unordered: Parts(&[
            ("argument_list", "argument+name:"),
            ("attribute_argument_list", "attribute_argument+name:"),
            ("initializer_expression", "assignment_expression"),
            ("base_list accessor_list declaration_list property_pattern_clause", "_"),
            ("with_expression", "with_initializer"),
        ]),
        modifiers: Parts(&[
            (
                "*_declaration local_declaration_statement local_function_statement lambda_expression \
                 anonymous_method_expression parameter",
                "modifier attribute_list",
            ),
            ("attribute_list", "attribute"),
            ("foreach_statement using_statement local_declaration_statement", "await"),
            ("using_directive", "global"),
        ]),
        optional: Parts(&[("property_declaration", "= value:"),
            (
                "*_declaration local_function_statement",
                "type_parameter_list type_parameter_constraints_clause base_list",
            ),
            ("constructor_declaration", "constructor_initializer"),
            ("if_statement", "else alternative:"),
            ("try_statement", "catch_clause finally_clause"),
            ("catch_clause", "catch_filter_clause"),
            ("*object_creation_expression", "initializer_expression"),
            ("foreach_statement parameter lambda_expression", "type:"),
            ("block", "empty_statement"),
        ]),
        optional_within: &[("for_statement", Parts(&[("variable_declaration", "type:")]))],
        silent: Parts(&[("object_creation_expression", "argument_list()")]),
        vanishing: Parts(&[("attribute", "attribute_argument_list"), ("object_creation_expression", "arguments:")]),
        heads: Parts(&[
            ("*_statement *_declaration *_clause", "body: consequence: accessors: block"),
            ("switch_section", ": _"),
        ]),
        wrapped: &[(
            "generic_name",
            Parts(&[
                ("invocation_expression", "function:"),
                ("member_access_expression member_binding_expression qualified_name", "name:"),
                ("object_creation_expression base_list", "identifier"),
            ]),
        )],
        carriers: &[Carrier::new("parameter_list", "parameter", "name")],
        bare: &[("lambda_expression", "parameter_list", "implicit_parameter")],
        ..Snippets::PLAIN
    },
    rewriting: edits::csharp::REWRITING,
    slicing: Some(Slicing {
        containers: "compilation_unit block declaration_list accessor_list preproc_if",
        continuations: "else catch finally while",
        unended_after: Some("return throw new is from switch with await delegate"),
        directives: true,
        is_mended: true,
        obstacles: &["\"\"\""],
        ..Slicing::BRACES
    }),
    ..Language::PLAIN
};
