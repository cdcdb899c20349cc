use super::*;

pub static LANGUAGE: Language = Language {
    name: "dart",
    extensions: "dart",
    shebangs: "dart",
    grammar: || tree_sitter_dart::LANGUAGE.into(),
    surface: Surface {
        block_comments: BlockComments::Nested,
        punctuation: "annotation_open_paren",
        opaque: "*comment",
        texts: "template_chars_* escape_sequence",
        strings: "*string_literal_*",
        blocks: "block class_body enum_body extension_body switch_block switch_statement_*",
        bodies: "source_file",
        decorators: "annotation",
        semicolons: "for_statement for_element",
        singletons: "record_literal",
        literals: &[
            Quote::block("\"\"\"", QuoteStyle::Holding("${")),
            Quote::block("'''", QuoteStyle::Holding("${")),
            Quote::line("\"", QuoteStyle::Holding("${")),
            Quote::line("'", QuoteStyle::Holding("${")),
        ],
        ..Surface::BRACES
    },
    literal_tokens: true,
    implied: &[
        ("class_declaration", "class"),
        ("if_statement if_element", "if"),
        ("for_statement for_element", "for"),
        ("try_statement", "try"),
        ("throw_expression", "throw"),
        ("await_expression", "await"),
        ("return_statement", "return"),
    ],
    snippets: Snippets {
        contexts: &[
            Context::always("var x = (", ");"),
            Context::statements("void f() async {", ";}"),
            Context::always("class C {", "}"),
            Context::always("", ""),
            Context::always("typedef T = ", ";"),
            Context::fallback("", ";"),
            Context::fallback("class C {", ";}"),
            Context::fallback("", " class C {}"),
            Context::fallback("void f() { switch (x) {", "}}"),
            Context::fallback("void f() { try {} ", " {}}"),
            Context::entry("var x = f(", ");", "named_argument"),
            Context::entry("var x = {", "};", "map_element"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("T ?;"),
            Filler::entry("case ?:"),
            Filler::anywhere("'?'"),
        ],
        reserved: "if else for while do try catch finally return switch",
        dollars: Dollars::InStrings(&["\"", "'"]),
        expressions: "*_expression *_literal cascade identifier true false",
        statements: "*_statement *_declaration block",
        lookalikes: Lookalikes {
            kinds: "*arguments *_list *_signature declaration member_declaration method_declaration",
            paths: None,
            named: "initialized_identifier static_final_declaration field_initializer",
            members: "",
        },
        unordered: Parts(&[
            ("*arguments", "named_argument"),
            ("set_or_map_literal", "map_element"),
            ("class_body interfaces", "_"),
        ]),
        modifiers: Parts(&[
            ("*_declaration formal_parameter enum_entry library_import", "annotation"),
            ("class_declaration", "abstract sealed base final interface mixin"),
            ("method_signature declaration", "static external"),
        ]),
        optional: Parts(&[
            ("function_signature getter_signature setter_signature", "return_type: type_parameters"),
            ("function_body function_expression_body", "async async* sync*"),
            ("class_declaration", "type_parameters: superclass: interfaces:"),
            ("superclass", "mixins"),
            ("list_literal set_or_map_literal", "type_arguments"),
            ("if_statement if_element", "else alternative:"),
            ("try_statement", "finally_clause"),
            ("import_specification", "as alias: combinator"),
        ]),
        heads: Parts(&[("*_statement *_declaration switch_expression", "body: consequence:")]),
        wrapped: &[("instantiation_expression", Parts(&[("call_expression", "function:")]))],
        ..Snippets::PLAIN
    },
    rewriting: Rewriting { 
        chains: Some(Chains {
            links: "*member_expression *index_expression call_expression null_assertion_expression",
            optional_links: "null_aware_*",
        }),
        has_short_interpolation: true,
        arguments: "named_argument",
        ..Rewriting::BRACES },
    slicing: Some(Slicing {
        containers: "source_file block class_body enum_body extension_body",
        continuations: "else catch finally while on as is",
        unended_after: Some("return throw await yield"),
        keep_ends: true,
        ..Slicing::BRACES
    }),
    ..Language::GUEST
};
