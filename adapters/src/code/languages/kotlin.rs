use super::*;

pub static LANGUAGE: Language = Language {
    name: "kotlin",
    extensions: "kt kts",
    shebangs: "kotlin",
    grammar: || tree_sitter_kotlin_ng::LANGUAGE.into(),
    surface: Surface {
        block_comments: BlockComments::Nested,
        line_ends: LineEnds::EndStatements,
        strings: "*string_literal character_literal",
        blocks: "block *class_body lambda_literal when_expression",
        bodies: "source_file",
        decorators: "annotation",
        literals: &[
            Quote::block("\"\"\"", QuoteStyle::RawHolding("${")),
            Quote::line("\"", QuoteStyle::Holding("${")),
            Quote::line("'", QuoteStyle::Escaped),
            Quote::line("`", QuoteStyle::Name),
        ],
        ..Surface::BRACES
    },
    literal_tokens: true,
    implied: &[
        ("function_declaration anonymous_function", "fun"),
        ("class_declaration", "class interface"),
        ("object_declaration object_literal companion_object", "object"),
        ("if_expression", "if"),
        ("when_expression", "when"),
        ("try_expression", "try"),
        ("for_statement", "for"),
        ("throw_expression", "throw"),
    ],
    mends: mend::kotlin::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::statements("fun f() {\n", "\n}\n"),
            Context::always("class C {\n", "\n}\n"),
            Context::always("val x: ", "\n"),
            Context::fallback("", "\n"),
            Context::fallback("", " class C\n"),
            Context::fallback("val x = when (y) {\n", "\n}\n"),
            Context::fallback("val x = try {} ", "\n"),
            Context::entry("val x = f(", ")\n", "value_argument"),
            Context::fallback("fun f(", ") {}\n"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("val ?"),
            Filler::entry("? -> x"),
            Filler::parameter("?: T"),
        ],
        reserved: "else catch finally",
        dollars: Dollars::InStrings(&["\""]),
        expressions: "*_expression *_literal callable_reference identifier assignment",
        statements: "*_statement *_declaration *_expression assignment",
        lookalikes: Lookalikes {
            kinds: "qualified_identifier value_arguments *_parameters",
            paths: None,
            named: "value_argument",
            members: "",
        },
        unordered: Parts(&[
            ("value_arguments", "value_argument+="),
            ("class_body delegation_specifiers", "_"),
        ]),
        modifiers: Parts(&[
            ("*_declaration *_constructor class_parameter companion_object getter setter type_alias", "modifiers"),
            ("enum_entry", "modifiers"),
            ("getter setter", "annotation"),
            (
                "modifiers",
                "annotation class_modifier function_modifier inheritance_modifier member_modifier \
                 parameter_modifier platform_modifier property_modifier visibility_modifier",
            ),
        ]),
        optional: Parts(&[
            ("function_declaration anonymous_function", ": after(:) type_parameters type_constraints"),
            ("variable_declaration", ": after(:)"),
            (
                "class_declaration object_declaration companion_object",
                ": delegation_specifiers type_parameters type_constraints primary_constructor",
            ),
            ("call_expression", "type_arguments annotated_lambda"),
            ("function_declaration", ". user_type nullable_type"),
            ("function_value_parameters", "parameter_modifiers"),
            ("if_expression", "else after(else)"),
            ("try_expression", "catch_block finally_block"),
            ("import", "as after(as)"),
        ]),
        heads: Parts(&[
            ("function_declaration anonymous_function", "function_body function_value_parameters"),
            ("class_declaration object_declaration companion_object", "class_body enum_class_body"),
            ("if_expression *_statement *_block try_expression *_constructor anonymous_initializer", "block"),
            ("when_expression", "{"),
        ]),
        completions: &[" { $$$ }", "($$$) { $$$ }"],
        carriers: &[
            Carrier { lists: "lambda_parameters", kind: "variable_declaration", field: None },
        ],
        ..Snippets::PLAIN
    },
    rewriting: Rewriting { arguments: "value_argument", modifiers: "public|protected|private|internal final|open|abstract|sealed const external override lateinit tailrec suspend inner inline infix operator data", has_short_interpolation: true, ..Rewriting::BRACES },
    slicing: Some(Slicing {
        containers: "source_file block class_body enum_class_body lambda_literal when_expression",
        continuations: "else catch finally while as is in by where get set",
        whole_if_starting: "",
        unended_after: Some(""),
        keep_ends: true,
        is_mended: true,
        ..Slicing::BRACES
    }),
    ..Language::GUEST
};
