use super::*;

pub static LANGUAGE: Language = Language {
    name: "go",
    aliases: "golang",
    extensions: "go",
    grammar: || tree_sitter_go::LANGUAGE.into(),
    surface: Surface {
        line_ends: LineEnds::EndStatements,
        strings: "*_string_literal",
        blocks: "field_declaration_list interface_type *_spec_list",
        bodies: "source_file statement_list",
        semicolons: "for_clause",
        ..Surface::BRACES
    },
    literal_tokens: true,
    implied: &[
        ("function_declaration method_declaration func_literal function_type", "func"),
        ("if_statement", "if"),
        ("for_statement", "for"),
        ("range_clause", "range"),
        ("go_statement", "go"),
        ("goto_statement", "goto"),
        ("defer_statement", "defer"),
        ("select_statement", "select"),
        ("expression_switch_statement type_switch_statement", "switch"),
        ("expression_case type_case communication_case", "case"),
        ("default_case", "default"),
        ("return_statement", "return"),
        ("break_statement", "break"),
        ("continue_statement", "continue"),
        ("fallthrough_statement", "fallthrough"),
        ("import_declaration", "import"),
        ("type_declaration", "type"),
        ("var_declaration", "var"),
        ("const_declaration", "const"),
        ("struct_type", "struct"),
        ("interface_type", "interface"),
        ("map_type", "map"),
        ("channel_type", "chan"),
        ("send_statement", "<-"),
        ("short_var_declaration", ":="),
        ("nil", "nil"),
        ("call_expression", "("),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("package p\nvar _ = (", ")\n"),
            Context::statements("package p\nfunc f() {\n", "\n}\n"),
            Context::statements("", "\n"),
            Context::always("package p\nvar _ ", "\n"),
            Context::fallback("package p\ntype T struct {\n", "\n}\n"),
            Context::fallback("package p\ntype T interface {\n", "\n}\n"),
            Context::entry("package p\nvar _ = T{", "}\n", "keyed_element"),
            Context::fallback("package p\nfunc f() { switch {\n", "\n}}\n"),
            Context::fallback("package p\nfunc f() { for ", " {} }\n"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("case ?:"),
            Filler::entry("?,"),
            Filler::anywhere("\"?\""),
        ],
        expressions: "*_expression *_literal identifier",
        statements: "*_statement *_declaration block",
        lookalikes: Lookalikes {
            kinds: "*parameter_declaration field_declaration var_spec type_spec method_elem parameter_list \
                argument_list *_spec_list",
            paths: None,
            named: "var_spec const_spec type_alias",
        },
        unordered: Parts(&[
            ("import_spec_list field_declaration_list interface_type", "_"),
            ("literal_value", "keyed_element"),
        ]),
        optional: Parts(&[
            ("function_declaration method_declaration func_literal method_elem", "result:"),
            ("function_declaration type_spec type_alias", "type_parameters:"),
            ("call_expression", "type_arguments:"),
            ("var_spec const_spec parameter_declaration", "type:"),
            ("import_spec", "name:"),
            ("field_declaration", "tag:"),
            ("if_statement", "else alternative:"),
            ("if_statement *_switch_statement", "initializer:"),
            ("statement_list", "empty_statement"),
        ]),
        heads: Parts(&[
            ("*_statement *_declaration func_literal", "body: consequence:"),
            ("*_switch_statement select_statement interface_type", "{"),
            ("struct_type", "field_declaration_list"),
            ("*_case", ":"),
        ]),
        wrapped: &[("generic_type", Parts(&[("composite_literal", "type_identifier qualified_type")]))],
        carriers: &[Carrier::new("parameter_list", "parameter_declaration", "name")],
        bare: &[
            ("import_declaration", "import_spec_list", "import_spec"),
            ("var_declaration", "var_spec_list", "var_spec"),
        ],
        groups: &[
            Group { declaration: "import_declaration", list: Some("import_spec_list") },
            Group { declaration: "var_declaration", list: Some("var_spec_list") },
            Group { declaration: "const_declaration", list: None },
            Group { declaration: "type_declaration", list: None },
        ],
        ..Snippets::PLAIN
    },
    slicing: Some(Slicing {
        boundaries: Boundaries::LineEnd(
            "case chan const defer else for func go goto if import interface map package range \
             select struct switch type var",
        ),
        containers: "source_file block statement_list field_declaration_list interface_type",
        continuations: "else",
        keep_ends: true,
        quotes: &[
            Quote::line("\"", QuoteStyle::Escaped),
            Quote::line("'", QuoteStyle::Escaped),
            Quote::block("`", QuoteStyle::Raw),
        ],
        ..Slicing::BRACES
    }),
    ..Language::PLAIN
};
