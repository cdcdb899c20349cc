use super::*;

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::right(
                "=",
                "assignment_expression lambda_expression query_expression throw_expression",
                "",
            ),
            Level::right("?", "conditional_expression", ""),
            Level::right("??", BINARY, "??"),
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::left("|", BINARY, "|"),
            Level::left("^", BINARY, "^"),
            Level::left("&", BINARY, "&"),
            Level::left("==", BINARY, "== !="),
            Level::left("<", "binary_expression is_* as_expression", "< > <= >= is as"),
            Level::left("<<", BINARY, "<< >> >>>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::left("switch", "switch_expression with_expression", ""),
            Level::alone("..", "range_expression", ""),
            Level::right("unary", "prefix_unary_expression cast_expression await_expression", ""),
            Level::left("postfix", "*_access_expression invocation_expression postfix_unary_expression", ""),
        ],
        usual: "",
        places: &[
            Place::new("conditional_expression", "alternative:", ""),
            Place::new("binary_expression+??", "right:", "?? ="),
        ],
    },
    // Within a string's braces, a colon starts the format.
    bans: &[Ban::new("interpolation", "_", Edge::Anywhere, |it| {
        it.is("conditional_expression alias_qualified_name")
    })],
    chains: Some(Chains {
        links: "*_access_expression invocation_expression postfix_unary_expression",
        optional_links: "conditional_access_expression",
    }),
    fault,
    modifiers: "public|private|protected|internal new static abstract|virtual|override sealed readonly required extern unsafe volatile async partial",
    ..Rewriting::BRACES
};

/// The grammar has no vertex for the parameter that `params` starts.
fn fault(site: Site<'_>) -> Option<&'static str> {
    let is_followed = || site.children().skip_while(|it| it.kind() != "params").any(|it| it.is("parameter"));
    (site.kind() == "parameter_list" && is_followed())
        .then_some("nothing may follow a parameter with `params`")
}
