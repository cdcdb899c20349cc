use super::*;

pub static LANGUAGE: Language = Language {
    name: "php",
    extensions: "php phtml",
    shebangs: "php",
    grammar: || tree_sitter_php::LANGUAGE_PHP.into(),
    atoms: "nowdoc_string",
    snippets: Snippets {
        contexts: &[
            Context::always("<?php (", ");"),
            Context::statements("<?php ", ";"),
            Context::always("<?php class C {", "\n}"),
            Context::always("<?php class C {", ";}"),
            Context::always("<?php function f(", " $x) {}"),
            Context::always("<?php try {} ", "\n"),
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
        own_variables: true,
        unordered: Parts(&[
            ("arguments", "argument+name:"),
            ("array_creation_expression", "array_element_initializer+=>"),
            ("namespace_use_group class_interface_clause anonymous_function_use_clause type_list declaration_list", "_"),
        ]),
        modifiers: Parts(&[
            (
                "*_declaration function_definition *_function *_parameter",
                "attribute_list visibility_modifier static_modifier final_modifier abstract_modifier readonly_modifier",
            ),
            ("attribute_list", "attribute_group"),
        ]),
        optional: Parts(&[
            ("function_definition method_declaration *_function", ": return_type:"),
            ("*_parameter property_declaration const_declaration", "type:"),
            ("class_declaration", "base_clause class_interface_clause"),
            ("if_statement", "alternative:"),
            ("try_statement", "catch_clause finally_clause"),
            ("compound_statement", "empty_statement"),
        ]),
        vanishing: Parts(&[("object_creation_expression", "arguments")]),
        tags: Some(("<?php", "?>")),
semicolons: "for_statement",
        ..Snippets::PLAIN
    },
    ..Language::PLAIN
};
