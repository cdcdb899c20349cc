//! What JavaScript, TypeScript and TSX share. Names that one of them lacks are passed over.

use super::*;

pub const SLICING: Slicing = Slicing {
    containers: "program statement_block class_body object_type interface_body",
    continuations: "else catch finally while from as in of instanceof satisfies extends implements is with \
        assert",
    regex_after: "return typeof instanceof in new delete void throw case do else default extends",
    starters: Some(Starters {
        words: "const let var import export return throw if for switch",
        not_after: "export declare default else do as extends implements in of instanceof typeof void delete new \
            await yield async let var const static get set readonly public private protected abstract override \
            accessor case satisfies keyof is import type function class",
        are_aligned: false,
    }),
    jsx: true,
    is_mended: true,
    keep_ends: true,
    ..Slicing::BRACES
};

pub const SHARED: Language = Language {
    surface: Surface {
        line_ends: LineEnds::EndStatements,
        texts: "string_fragment escape_sequence regex_pattern jsx_text html_character_reference",
        prose: "jsx_text",
        strings: "string template_string template_literal_type regex",
        quotes: "regex_flags",
        spaced: Parts(&[("jsx_attribute", "=")]),
        blocks: "statement_block switch_case switch_default class_body interface_body object_type",
        bodies: "program",
        decorators: "decorator",
        semicolons: "for_statement",
        literals: &[
            Quote::line("\"", QuoteStyle::Escaped),
            Quote::line("'", QuoteStyle::Escaped),
            Quote::block("`", QuoteStyle::Template),
        ],
        ..Surface::BRACES
    },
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
            Context::fallback("class C {", "\n}"),
            Context::entry("x = {", "};", "pair"),
            Context::fallback("interface I {", "\n}"),
            Context::fallback("", " class C {}"),
            Context::always("try {} ", "\n"),
            Context::fallback("if (x) {} ", "\n"),
            Context::fallback("switch (x) {", "\n}"),
            Context::fallback("function f(", ") {}"),
            Context::entry("x = <a ", " />", "jsx_attribute"),
        ],
        fillers: &[
            Filler::anywhere("?"),
            Filler::entry("?;"),
            Filler::entry("case ?:"),
            Filler::anywhere("\"?\""),
            Filler::parameter("?;;"),
        ],
        expressions: "*_expression *_function *jsx_element jsx_self_closing_element identifier this string \
            template_string number object array class",
        statements: "*_statement *_declaration statement_block",
        lookalikes: Lookalikes {
            kinds: "method_definition *method_signature call_signature construct_signature \
                formal_parameters arguments nested_identifier",
            paths: None,
            named: "variable_declarator *assignment_pattern *_parameter jsx_attribute",
            members: "*field_definition enum_assignment *port_specifier",
        },
        unordered: Parts(&[
            ("object object_pattern named_imports export_clause object_type interface_body", "_"),
            ("implements_clause extends_type_clause", "_"),
            ("class_body", "method_definition"),
            ("jsx_opening_element jsx_self_closing_element", "attribute:"),
        ]),
        modifiers: Parts(&[
            ("generator_function generator_function_declaration method_definition", "*"),
            ("*_function *function_declaration function_expression method_definition", "async"),
            (
                "method_definition *field_definition *_signature *_parameter",
                "static readonly declare abstract accessibility_modifier override_modifier decorator",
            ),
            ("property_signature method_signature optional_parameter public_field_definition", "?"),
            ("public_field_definition variable_declarator", "!"),
            ("class *class_declaration export_statement", "decorator"),
            ("abstract_class_declaration", "abstract"),
            ("import_statement export_statement *port_specifier", "type"),
            ("for_in_statement", "await"),
            ("enum_declaration", "const"),
        ]),
        outer_modifier: Some("decorator"),
        optional: Parts(&[
            ("import_specifier", "as alias:"),
            (
                "*_function *function_declaration function_expression method_definition *_signature",
                "return_type: type_parameters",
            ),
            ("variable_declarator *_parameter public_field_definition catch_clause", "type_annotation"),
            ("class *class_declaration", "type_parameters class_heritage"),
            ("class_heritage", "extends_clause implements_clause"),
            ("interface_declaration type_alias_declaration", "type_parameters extends_type_clause"),
            ("type_parameter", "constraint:"),
            ("call_expression new_expression extends_clause", "type_arguments"),
            ("jsx_opening_element jsx_self_closing_element", "type_arguments"),
            ("import_clause", "identifier named_imports"),
            ("import_statement", "import_attribute"),
            ("if_statement", "alternative:"),
            ("try_statement", "handler: finalizer:"),
            ("for_in_statement", "kind:"),
            ("statement_block", "empty_statement"),
            ("class_body", "decorator"),
        ]),
        optional_within: &[(
            "for_statement",
            Parts(&[("lexical_declaration", "let const"), ("variable_declaration", "var")]),
        )],
        silent: Parts(&[("new_expression", "arguments()")]),
        vanishing: Parts(&[("new_expression", "arguments:")]),
        heads: Parts(&[
            ("*_statement *_declaration *_clause *module class", "body: consequence:"),
            ("method_definition function_expression generator_function", "body:"),
            ("switch_case switch_default", ": body:"),
            ("*function_declaration function_expression generator_function", "parameters:"),
        ]),
        wrapped: &[(
            "generic_type",
            Parts(&[("implements_clause extends_type_clause", "type_identifier nested_type_identifier")]),
        )],
        carriers: &[
            Carrier::new("formal_parameters", "required_parameter", "pattern"),
            Carrier::new("formal_parameters", "optional_parameter", "pattern"),
        ],
        bare: &[("arrow_function", "formal_parameters", "identifier")],
        twins: &[
            ("function_declaration", "generator_function_declaration"),
            ("function_expression", "generator_function"),
            ("class_declaration", "abstract_class_declaration"),
            ("required_parameter", "optional_parameter"),
        ],
        completions: &[" { $$$ }", "($$$) { $$$ }"],
        ..Snippets::PLAIN
    },
    rewriting: edits::ecmascript::REWRITING,
    slicing: Some(SLICING),
    ..Language::PLAIN
};
