use super::*;

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::left("if", "if_modifier unless_modifier while_modifier until_modifier", ""),
            Level::left("rescue", "rescue_modifier", ""),
            Level::left("and", "binary", "and or"),
            Level::right("not", "unary", "not"),
            Level::alone("in", "test_pattern match_pattern", ""),
            Level::alone("command", "call yield return break next", "").if_so(is_command),
            Level::right("defined?", "unary", "defined?").if_so(|it| !it.text().starts_with("defined?(")),
            Level::right("=", "assignment operator_assignment", ""),
            Level::right("?", "conditional", ""),
            Level::alone("..", "range", ""),
            Level::left("||", "binary", "||"),
            Level::left("&&", "binary", "&&"),
            Level::alone("==", "binary", "== != === =~ !~ <=>"),
            Level::left("<", "binary", "< > <= >="),
            Level::left("|", "binary", "| ^"),
            Level::left("&", "binary", "&"),
            Level::left("<<", "binary", "<< >>"),
            Level::left("+", "binary", "+ -"),
            Level::left("*", "binary", "* / %"),
            Level::right("minus", "unary", "-"),
            Level::right("**", "binary", "**"),
            Level::right("!", "unary", "! ~ +"),
            Level::left("postfix", "call element_reference scope_resolution", ""),
        ],
        usual: "defined?",
        places: &[
            Place::new("interpolation", "_", ""),
            Place::new("*_modifier if unless elsif while until", "condition:", "and"),
            Place::new("case case_match in", "_", "and"),
            Place::new("assignment operator_assignment", "right:", "command"),
            Place::new("conditional", "consequence: alternative:", "defined?"),
            Place::new("binary+**", "right:", "minus"),
            Place::new("call", "arguments: block:", ""),
            Place::new("argument_list", "only", "command"),
        ],
    },
    bans: &[
        // A `do` belongs to the outermost command, or to the loop.
        Ban::new("call yield", "argument_list", Edge::Anywhere, |it| {
            it.is("call+do_block") && is_in_command(it)
        }),
        // After a command's name, a brace starts a block and `if` is a modifier.
        Ban::new("argument_list unary+not unary+defined?", "first operand:", Edge::Start, |it| {
            let is_bare = || {
                it.ancestors()
                    .find(|it| it.is("argument_list unary"))
                    .is_some_and(|it| !it.is_within("return break next"))
            };
            (it.is("hash if unless while until") || (it.is("range") && it.text().starts_with('.')))
                && is_bare()
        }),
        Ban::new("*_modifier", "first", Edge::End, |it| it.is("range") && it.text().ends_with('.')),
        Ban::new("while until for", "condition: value:", Edge::Anywhere, |it| it.is("call+do_block")),
        Ban::new(
            "argument_list array pair binary conditional range *_argument *_parameter",
            "_",
            Edge::End,
            |it| is_command(it) && it.is_within("*assignment"),
        ),
    ],
    fused_signs: "!~",
    last_entries: "block_argument block_parameter forward_argument forward_parameter",
    has_short_interpolation: true,
    tethered: "heredoc_beginning",
    fault,
    ..Rewriting::PLAIN
};

/// Whether it has arguments with no parentheses around them.
fn is_command(site: Site<'_>) -> bool {
    site.operands().any(|it| it.is("argument_list") && has_no_parentheses(it))
}

fn has_no_parentheses(arguments: Site<'_>) -> bool {
    arguments.children().next().is_some_and(|first| first.is_at("first"))
}

fn is_in_command(site: Site<'_>) -> bool {
    site.ancestors()
        .find(|it| it.is("argument_list"))
        .is_some_and(|it| has_no_parentheses(it) && it.is_within("call yield"))
}

fn fault(site: Site<'_>) -> Option<&'static str> {
    let is_keyword = |it: Site<'_>| it.is("pair hash_splat_argument block_argument");
    match site.kind() {
        "argument_list" if !comes_last(site, is_keyword) => {
            Some("a positional argument would follow a keyword")
        }
        "call"
            if site.is("call+block:") && site.operands().any(|it| it.is("argument_list+block_argument")) =>
        {
            Some("a call would have two blocks")
        }
        "identifier" if site.text() == "then" && !site.parent()?.is("*method call+receiver:") => {
            Some("a `then` would have no condition")
        }
        _ => None,
    }
}
