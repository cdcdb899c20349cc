use super::*;

pub static LANGUAGE: Language = Language {
    name: "swift",
    extensions: "swift",
    shebangs: "swift",
    grammar: || tree_sitter_swift::LANGUAGE.into(),
    surface: Surface {
        block_comments: BlockComments::Nested,
        line_ends: LineEnds::EndStatements,
        texts: "*_str_text str_escaped_char raw_str_part",
        strings: "*_string_literal",
        blocks: "*class_body protocol_body switch_statement",
        bodies: "source_file statements",
        decorators: "attribute",
        literals: &[Quote::block("\"\"\"", QuoteStyle::Holding("\\(")), Quote::line("\"", QuoteStyle::Holding("\\("))],
        ..Surface::BRACES
    },
    literal_tokens: true,
    implied: &[
        ("function_declaration protocol_function_declaration", "func"),
        ("guard_statement", "guard"),
        ("if_statement", "if"),
        ("switch_statement", "switch"),
        ("try_expression", "try"),
        ("await_expression", "await"),
    ],
    mends: mend::swift::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::statements("func f() {\n", "\n}\n"),
            Context::always("class C {\n", "\n}\n"),
            Context::always("protocol P {\n", "\n}\n"),
            Context::always("var x: ", "\n"),
            Context::fallback("", "\n"),
            Context::fallback("", " class C {}\n"),
            Context::fallback("enum E {\n", "\n}\n"),
            Context::fallback("switch x {\n", "\n}\n"),
            Context::fallback("do {} ", "\n"),
            Context::entry("f(", ")\n", "value_argument"),
            Context::fallback("func f(", ") {}\n"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("var ?"),
            Filler::entry("case ?: x"),
            Filler::parameter("?: T"),
        ],
        reserved: "else catch case",
        dollars: Dollars::Variables,
        expressions: "*_expression *_literal bitwise_operation simple_identifier assignment",
        statements: "*_statement *_declaration *_expression assignment",
        lookalikes: Lookalikes {
            kinds: "identifier value_arguments call_suffix constructor_suffix *_parameters *_constraint",
            ..Lookalikes::NONE
        },
        unordered: Parts(&[("class_body protocol_body", "_"), ("*_declaration", "inheritance_specifier")]),
        modifiers: Parts(&[
            ("*_declaration enum_entry *set_clause", "modifiers"),
            (
                "modifiers",
                "attribute function_modifier inheritance_modifier member_modifier mutation_modifier \
                 ownership_modifier parameter_modifier property_behavior_modifier property_modifier \
                 visibility_modifier",
            ),
        ]),
        optional: Parts(&[
            (
                "*function_declaration init_declaration",
                "async throws throws_clause -> return_type: after(->) type_parameters type_constraints",
            ),
            ("class_declaration protocol_declaration", ": inheritance_specifier type_parameters type_constraints"),
            ("property_declaration for_statement", "type_annotation"),
            ("call_suffix constructor_suffix", "lambda_literal"),
            ("if_statement", "else after(else)"),
            ("do_statement", "catch_block"),
        ]),
        heads: Parts(&[
            ("*_declaration", "body:"),
            ("function_declaration", "("),
            ("*_statement catch_block", "{"),
            ("guard_statement if_statement", "else"),
            ("switch_entry", "statements"),
        ]),
        completions: &[" { $$$ }", " else { $$$ }", "($$$) { $$$ }"],
        parentheses: "",
        bracketed: "value_arguments",
        ..Snippets::PLAIN
    },
    rewriting: Rewriting { 
        chains: Some(Chains {
            links: "navigation_expression call_expression postfix_expression",
            optional_links: "navigation_expression+? call_expression+?",
        }),
        arguments: "value_argument",
        modifiers: "open|public|internal|fileprivate|private final override static mutating",
        // The `!` of `a as? T!` is part of the type.
        bans: &[Ban::new("postfix_expression navigation_expression call_expression", "first", Edge::End, |it| it.is("as_expression check_expression"))],
        ..Rewriting::PLAIN },
    slicing: Some(Slicing {
        containers: "source_file statements class_body enum_class_body protocol_body function_body lambda_literal \
            computed_property willset_didset_block protocol_property_requirements",
        continuations: "else catch while as is where in",
        whole_after: Some("switch"),
        whole_if_starting: "",
        unended_after: Some(""),
        obstacles: &["#\"", "#/"],
        keep_ends: true,
        is_mended: true,
        ..Slicing::BRACES
    }),
    ..Language::GUEST
};
