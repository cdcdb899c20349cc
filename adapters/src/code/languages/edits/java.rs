use super::*;

const STATEMENTS: &str =
    "assignment_expression update_expression method_invocation object_creation_expression switch_expression";

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::right("->", "lambda_expression", ""),
            Level::right("=", "assignment_expression", ""),
            Level::right("?", "ternary_expression", ""),
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::left("|", BINARY, "|"),
            Level::left("^", BINARY, "^"),
            Level::left("&", BINARY, "&"),
            Level::left("==", BINARY, "== !="),
            Level::left("<", "binary_expression instanceof_expression", "< > <= >= instanceof"),
            Level::left("<<", BINARY, "<< >> >>>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::right("unary", "unary_expression cast_expression switch_expression", ""),
            Level::alone("++", "update_expression", ""),
            Level::left("new[]", "array_creation_expression", ""),
            Level::left(
                "postfix",
                "field_access array_access method_invocation method_reference object_creation_expression",
                "",
            ),
        ],
        usual: "",
        places: &[
            Place::new("assignment_expression", "right:", ""),
            Place::new("ternary_expression", "alternative:", "? ->"),
            Place::new("cast_expression", "value:", "unary ->"),
            Place::new("field_access method_invocation method_reference", "first", "new[]"),
        ],
    },
    bans: &[
        // `(T) -a` is a difference.
        Ban::new("cast_expression", "value:", Edge::Start, |it| {
            let is_primitive = |cast: Site<'_>| {
                cast.operands().next().is_some_and(|it| it.is("integral_type floating_point_type"))
            };
            it.text().starts_with(['+', '-'])
                && it.ancestors().find(|it| it.is("cast_expression")).is_some_and(|it| !is_primitive(it))
        }),
        Ban::new("binary_expression+<", "left:", Edge::End, |it| {
            it.is("instanceof_expression method_reference")
        }),
    ],
    last_entries: "spread_parameter",
    fault,
    modifiers: "public|protected|private abstract default static final sealed transient volatile synchronized native strictfp",
    ..Rewriting::BRACES
};

fn fault(site: Site<'_>) -> Option<&'static str> {
    let parent = site.parent()?;
    match site.kind() {
        "expression_statement"
            if !parent.is("switch_rule program") && site.operands().any(|it| !it.is(STATEMENTS)) =>
        {
            Some("only a call, an assignment or a `new` can be a statement")
        }
        "local_variable_declaration" if site.is_at("consequence: alternative: body:") => {
            Some("a declaration cannot be the body of a condition or a loop")
        }
        _ => None,
    }
}
