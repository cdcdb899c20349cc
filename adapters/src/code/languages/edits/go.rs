use super::*;

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::left("==", BINARY, "== != < <= > >="),
            Level::left("+", BINARY, "+ - | ^"),
            Level::left("*", BINARY, "* / % << >> & &^"),
            Level::right("unary", "unary_expression pointer_type channel_type", ""),
            Level::left(
                "postfix",
                "call_expression selector_expression index_expression slice_expression type_assertion_expression type_conversion_expression",
                "",
            ),
        ],
        usual: "",
        places: &[Place::new("type_switch_statement", "value:", "postfix")],
    },
    // The brace of `T{` would start the block.
    bans: &[Ban::new(
        "if_statement for_statement *_switch_statement",
        "initializer: value: for_clause range_clause *_expression *_literal",
        Edge::Anywhere,
        |it| {
            it.is("composite_literal+type_identifier composite_literal+qualified_type composite_literal+generic_type")
        },
    )],
    fused_signs: "++ -- && &^ <-",
    last_entries: "variadic_argument variadic_parameter_declaration",
    fault,
    ..Rewriting::BRACES
};

fn fault(site: Site<'_>) -> Option<&'static str> {
    let is_named = |parameter: Site<'_>| parameter.operands().any(|it| it.is_at("name:"));
    match site.kind() {
        "go_statement" | "defer_statement"
            if site.operands().any(|it| !it.is("call_expression type_conversion_expression")) =>
        {
            Some("`go` and `defer` take only a call")
        }
        "parameter_list" if site.operands().any(is_named) && !site.operands().all(is_named) => {
            Some("some parameters would have names and some not")
        }
        _ => None,
    }
}
