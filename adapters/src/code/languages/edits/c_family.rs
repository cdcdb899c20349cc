use super::*;

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::left(",", "comma_expression", ""),
            Level::right("=", "assignment_expression", ""),
            Level::right("?", "conditional_expression", ""),
            Level::left("||", BINARY, "|| or"),
            Level::left("&&", BINARY, "&& and"),
            Level::left("|", BINARY, "| bitor"),
            Level::left("^", BINARY, "^ xor"),
            Level::left("&", BINARY, "& bitand"),
            Level::left("==", BINARY, "== != not_eq"),
            Level::left("<", BINARY, "< > <= >="),
            Level::left("<=>", BINARY, "<=>"),
            Level::left("<<", BINARY, "<< >>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::left(".*", "field_expression binary_expression", ".* ->*"),
            Level::right("cast", "cast_expression", ""),
            Level::right("unary", "unary_expression pointer_expression update_expression sizeof_expression new_expression delete_expression co_await_expression", "")
                .if_so(|it| it.at(it.vertex + 1).is_token()),
            Level::left("postfix", "call_expression field_expression subscript_expression update_expression", ""),
        ],
        usual: "=",
        places: &[
            Place::new("comma_expression expression_statement return_statement for_statement condition_clause", "_", ""),
            Place::new("conditional_expression", "consequence:", ""),
            Place::new("subscript_expression", "index:", ""),
            Place::new("unary_expression pointer_expression delete_expression", "last", "cast"),
            Place::new("case_statement", "value:", "?"),
            Place::new("template_argument_list enumerator bitfield_clause *array_declarator", "_", "?"),
        ],
    },
    bans: &[
        Ban::new("template_argument_list", "_", Edge::Anywhere, |it| it.is("binary_expression+> binary_expression+>>")),
        // `new T * a` has the type `T *`, and `delete [] {…}` deletes an array.
        Ban::new("binary_expression+* binary_expression+& binary_expression+&& binary_expression+^ binary_expression+<", "left:", Edge::End, |it| {
            it.is("new_expression") && !it.text().ends_with([')', ']', '}'])
        }),
        Ban::new("call_expression subscript_expression field_expression", "first", Edge::End, |it| it.text().starts_with("noexcept(") && it.operands().next().is_some_and(|it| it.text() == "noexcept")),
        Ban::new("delete_expression", "_", Edge::Start, |it| it.is("lambda_expression")),
    ],
    fused_signs: "++ -- && [[",
    last_entries: "variadic_parameter",
    comma_operators: "comma_expression",
    modifiers: "static|extern inline virtual explicit constexpr const",
    labels: "case_statement",
    fault: |site| {
        let is_empty = site.is("case_statement") && site.text().ends_with(':');
        (is_empty && site.after().starts_with('}')).then_some("a label would have no statement")
    },
    ..Rewriting::BRACES
};
