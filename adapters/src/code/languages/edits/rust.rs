use super::*;

/// At the start of a statement or of an arm's value, these are all of it.
const BLOCKS: &str =
    "block *_block if_expression match_expression loop_expression while_expression for_expression";

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::right(
                "return",
                "return_expression break_expression yield_expression closure_expression",
                "",
            ),
            Level::right("=", "assignment_expression compound_assignment_expr", ""),
            Level::alone("..", "range_expression", ""),
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::alone("==", BINARY, "== != < > <= >="),
            Level::left("|", BINARY, "|"),
            Level::left("^", BINARY, "^"),
            Level::left("&", BINARY, "&"),
            Level::left("<<", BINARY, "<< >>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::left("as", "type_cast_expression", ""),
            Level::right("unary", "unary_expression reference_expression", ""),
            Level::left(
                "postfix",
                "call_expression field_expression index_expression try_expression await_expression",
                "",
            ),
        ],
        usual: "",
        places: &[
            Place::new("assignment_expression compound_assignment_expr", "right:", ""),
            Place::new("assignment_expression compound_assignment_expr", "left:", "||"),
            Place::new("let_condition", "value:", "=="),
            Place::new("let_declaration+else", "value:", "== .."),
            Place::new("let_chain", "_", "&&"),
        ],
    },
    bans: &[
        Ban::new(
            "if_expression while_expression for_expression match_expression",
            "condition: value:",
            Edge::Anywhere,
            |it| it.is("struct_expression return_expression"),
        ),
        Ban::new("let_declaration+else", "value:", Edge::End, |it| it.text().ends_with('}')),
        Ban::new("binary_expression+< binary_expression+<<", "left:", Edge::End, |it| {
            it.is("type_cast_expression")
        }),
        Ban::new(
            "expression_statement match_arm block",
            "*_expression compound_assignment_expr",
            Edge::Start,
            ends_statement_early,
        ),
    ],
    fused_signs: "..",
    recasts: &[Recast { forms: "field_expression", before: &["("], after: "", values_in: None }],
    last_entries: "base_field_initializer",
    modifiers: "pub default const async unsafe extern",
    ..Rewriting::BRACES
};

/// Only a `.` or a `?` goes on after a block that starts a statement.
fn ends_statement_early(site: Site<'_>) -> bool {
    let is_block = || site.is(BLOCKS) || (site.is("macro_invocation") && site.text().ends_with('}'));
    let is_operand = || {
        site.parent().is_some_and(|it| {
            !it.is("expression_statement match_arm block field_expression try_expression await_expression")
        })
    };
    is_block() && is_operand()
}
