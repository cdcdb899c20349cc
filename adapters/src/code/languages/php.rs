use super::*;

pub static LANGUAGE: Language = Language {
    name: "php",
    extensions: "php phtml",
    shebangs: "php",
    grammar: || tree_sitter_php::LANGUAGE_PHP.into(),
    surface: Surface {
        line_comments: &["//", "#"],
        extras: "text_interpolation",
        texts: "*_content escape_sequence nowdoc_string text",
        strings: "string encapsed_string shell_command_expression heredoc_body nowdoc_body",
        blocks: "compound_statement colon_block *declaration_list case_statement default_statement",
        bodies: "program",
        semicolons: "for_statement",
        ..Surface::BRACES
    },
    snippets: Snippets {
        contexts: &[
            Context::always("<?php (", ");"),
            Context::statements("<?php ", ";"),
            Context::always("<?php class C {", "\n}"),
            Context::always("<?php class C {", ";}"),
            Context::always("<?php function f(", " $x) {}"),
            Context::always("<?php try {} ", "\n"),
            Context::fallback("<?php if ($x) {} ", "\n"),
            Context::fallback("<?php switch ($x) {", "}"),
            Context::fallback("<?php [", "];"),
            Context::fallback("<?php ", " class C {}"),
            Context::fallback("<?php function f(", ") {}"),
        ],
        fillers: &[
            Filler::anywhere("$?"),
            Filler::entry("$?;"),
            Filler::anywhere("?"),
            Filler::entry("var $?;"),
            Filler::entry("case ?:"),
            Filler::entry("? => 1,"),
            Filler::parameter("$?;;"),
        ],
        reserved: "if else elseif for foreach while switch try catch finally",
        own_variables: true,
        tags: Some(("<?php", "?>")),
        expressions: "*_expression *_function *string variable_name integer",
        statements: "*_statement *_declaration function_definition",
        lookalikes: Lookalikes {
            kinds: "attribute formal_parameters arguments namespace_name",
            paths: None,
            named: "*_parameter static_variable_declaration",
            members: "property_element const_element declare_directive",
        },
        unordered: Parts(&[
            ("arguments", "argument+name:"),
            ("array_creation_expression", "array_element_initializer+=>"),
            ("namespace_use_group class_interface_clause anonymous_function_use_clause", "_"),
            ("type_list declaration_list", "_"),
        ]),
        modifiers: Parts(&[
            (
                "*_declaration function_definition *_function *_parameter anonymous_class enum_case",
                "attribute_list visibility_modifier static_modifier final_modifier abstract_modifier \
                 readonly_modifier",
            ),
            ("attribute_list", "attribute_group"),
        ]),
        optional: Parts(&[
            ("function_definition method_declaration *_function", ": return_type:"),
            ("anonymous_function", "anonymous_function_use_clause"),
            ("*_parameter property_declaration const_declaration", "type:"),
            ("*_declaration anonymous_class", "base_clause class_interface_clause"),
            ("enum_declaration", ": primitive_type"),
            ("if_statement", "alternative:"),
            ("try_statement", "catch_clause finally_clause"),
            ("compound_statement", "empty_statement"),
        ]),
        silent: Parts(&[("object_creation_expression", "arguments()")]),
        vanishing: Parts(&[("object_creation_expression", "arguments")]),
        heads: Parts(&[
            ("*_statement *_declaration *_definition *_clause anonymous_function match_expression", "body:"),
            ("case_statement default_statement", ":"),
        ]),
        carriers: &[Carrier::new("formal_parameters", "simple_parameter", "name")],
        flat: "*member_call_expression scoped_call_expression",
        names: Some(Names {
            kinds: ["name", "qualified_name"],
            root: "\\",
            rooted: Parts(&[("argument *_statement *_parameter array_element_initializer", "_"), ("*_expression", "_")]),
            caseless: Parts(&[
                ("function_call_expression *_call_expression", "function: name: scope:"),
                ("object_creation_expression named_type base_clause class_interface_clause", "_"),
                ("attribute use_declaration namespace_use_clause", "_"),
                ("function_definition *_declaration", "name:"),
            ]),
            caseless_beside: ("::", "instanceof"),
            caseless_kinds: "null boolean primitive_type cast_type relative_scope",
        }),
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
