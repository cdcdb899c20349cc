use super::*;

const CALLS: &str = "*_call_expression";

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::right("throw", "throw_expression arrow_function include_* require_*", ""),
            Level::left("or", BINARY, "or"),
            Level::left("xor", BINARY, "xor"),
            Level::left("and", BINARY, "and"),
            Level::right("print", "print_intrinsic yield_expression", ""),
            Level::right("=", "*assignment_expression", ""),
            Level::alone("?", "conditional_expression", ""),
            Level::right("??", BINARY, "??"),
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::left("|", BINARY, "|"),
            Level::left("^", BINARY, "^"),
            Level::left("&", BINARY, "&"),
            Level::alone("==", BINARY, "== != <> === !== <=>"),
            Level::alone("<", BINARY, "< > <= >="),
            Level::left("|>", BINARY, "|>"),
            Level::left(".", BINARY, "."),
            Level::left("<<", BINARY, "<< >>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::right("!", "unary_op_expression", "!"),
            Level::alone("instanceof", BINARY, "instanceof"),
            Level::right("unary", "unary_op_expression cast_expression error_suppression_expression", ""),
            Level::right("**", BINARY, "**"),
            Level::right("clone", "clone_expression", ""),
            // These cannot be called, indexed or asked for a member.
            Level::alone(
                "new",
                "object_creation_expression update_expression anonymous_function match_expression integer float",
                "",
            ),
            Level::left("postfix", "*_call_expression *_access_expression subscript_expression", ""),
        ],
        usual: "",
        places: &[
            Place::new("*assignment_expression", "right:", "print throw"),
            Place::new("binary_expression+?? conditional_expression", "last", "?? throw"),
            Place::new("binary_expression+**", "right:", "unary"),
            Place::new("binary_expression+instanceof", "right:", "postfix"),
            Place::new("array_element_initializer", "_", "print")
                .if_so(|it| it.is_within("yield_expression")),
            Place::new("object_creation_expression", "_", "postfix"),
        ],
    },
    bans: &[
        Ban::new("object_creation_expression", "_", Edge::Start, is_no_class),
        Ban::new("binary_expression+instanceof", "right:", Edge::Start, is_no_class),
        Ban::new("array_element_initializer+=>", "first", Edge::End, |it| it.is("yield_expression")),
    ],
    recasts: &[
        Recast { forms: "*_access_expression", before: &["("], after: "", values_in: None },
        Recast {
            forms: "name qualified_name",
            before: &["(", "::"],
            after: "new instanceof",
            values_in: Some(
                "argument array_element_initializer return_statement *assignment_expression conditional_expression",
            ),
        },
    ],
    fused_signs: "++ -- .0 .1 .2 .3 .4 .5 .6 .7 .8 .9",
    last_entries: "variadic_parameter",
    has_short_interpolation: true,
    fault,
    modifiers: "final|abstract public|protected|private static readonly",
    ..Rewriting::BRACES
};

fn is_no_class(site: Site<'_>) -> bool {
    site.is(CALLS) || site.is("class_constant_access_expression array_creation_expression *string")
}

fn fault(site: Site<'_>) -> Option<&'static str> {
    let is_late = |it: Site<'_>| it.is("argument+name: argument+variadic_unpacking");
    match site.kind() {
        "arguments" if !comes_last(site, is_late) => {
            Some("a positional argument would follow a named or an unpacked one")
        }
        _ if site.is_within("*assignment_expression update_expression")
            && site.is_at("left: argument:")
            && site.is(CALLS) =>
        {
            Some("a call cannot be assigned to")
        }
        // The grammar takes a lone `.` for a number.
        "float" if site.text() == "." => Some("`...` is no expression"),
        _ => None,
    }
}
