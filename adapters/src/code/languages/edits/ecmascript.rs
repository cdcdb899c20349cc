use foldhash::HashSet;

use super::*;

const CHAINS: Chains = Chains {
    links: "member_expression subscript_expression call_expression non_null_expression",
    optional_links: "member_expression+optional_chain subscript_expression+optional_chain call_expression+optional_chain \
        call_expression+?.",
};

pub const REWRITING: Rewriting = Rewriting {
    precedence: Precedence {
        levels: &[
            Level::left(",", "sequence_expression", ""),
            Level::right("=", "*assignment_expression arrow_function yield_expression", ""),
            Level::right("?", "ternary_expression", ""),
            Level::left("??", BINARY, "??"),
            Level::left("||", BINARY, "||"),
            Level::left("&&", BINARY, "&&"),
            Level::left("|", BINARY, "|"),
            Level::left("^", BINARY, "^"),
            Level::left("&", BINARY, "&"),
            Level::left("==", BINARY, "== != === !=="),
            Level::left(
                "<",
                "binary_expression as_expression satisfies_expression",
                "< > <= >= in instanceof as satisfies",
            ),
            Level::left("<<", BINARY, "<< >> >>>"),
            Level::left("+", BINARY, "+ -"),
            Level::left("*", BINARY, "* / %"),
            Level::right("**", BINARY, "**"),
            Level::right("unary", "unary_expression await_expression type_assertion", ""),
            Level::alone("++", "update_expression", ""),
            Level::right("new", "new_expression instantiation_expression", "")
                .if_so(|it| !it.is("new_expression+arguments")),
            Level::left("postfix", CHAINS.links, ""),
        ],
        usual: "=",
        places: &[
            Place::new("binary_expression+??", "left:", "| ??"),
            Place::new("binary_expression+??", "right:", "|"),
            Place::new("binary_expression+**", "left:", "++"),
            Place::new("ternary_expression", "consequence: alternative:", "="),
            Place::new("*assignment_expression", "left:", "postfix"),
            Place::new("new_expression class_heritage extends_clause", "_", "new"),
            Place::new("subscript_expression", "index:", ""),
            Place::new(
                "expression_statement return_statement throw_statement template_substitution for_statement",
                "_",
                "",
            ),
        ],
    },
    bans: &[
        Ban::new("expression_statement", "_", Edge::Start, |it| {
            it.is("object object_pattern function_expression generator_function class")
        }),
        Ban::new("export_statement", "value:", Edge::Start, |it| {
            it.is("function_expression generator_function class")
                && it.parent().is_some_and(|it| !it.is("export_statement"))
        }),
        Ban::new("binary_expression", "left:", Edge::End, |it| it.is("instantiation_expression")),
        Ban::new("arrow_function", "body:", Edge::Start, |it| it.is("object object_pattern")),
        Ban::new("for_statement", "initializer:", Edge::Anywhere, |it| it.is("binary_expression+in")),
        Ban::new("new_expression", "constructor:", Edge::Start, |it| {
            it.is("call_expression+arguments") || it.is(CHAINS.optional_links)
        }),
        Ban::new("call_expression+template_string", "function:", Edge::Start, |it| {
            it.is(CHAINS.optional_links)
        }),
        Ban::new("*assignment_expression update_expression", "left: argument:", Edge::Start, |it| {
            it.is(CHAINS.optional_links)
        }),
    ],
    chains: Some(CHAINS),
    last_entries: "rest_pattern required_parameter+rest_pattern",
    markup: Some(Markup {
        parts: "jsx_* html_character_reference",
        element: "jsx_element",
        container: "jsx_expression",
    }),
    comma_operators: "sequence_expression",
    verbatim_strings: "jsx_attribute",
    shells: "export_statement ambient_declaration",
    fault,
    modifiers: "declare public|protected|private static abstract override readonly async",
    ..Rewriting::BRACES
};

fn fault(site: Site<'_>) -> Option<&'static str> {
    let parent = site.parent()?;
    let is_at_top = || parent.is("program") || parent.is_within("*module ambient_declaration");
    match site.kind() {
        "import_statement" | "export_statement" if !is_at_top() => {
            Some("an import or an export can stand only at the top level")
        }
        "lexical_declaration" | "class_declaration"
            if site.is_at("consequence: body:") && !parent.role().is_block =>
        {
            Some("a declaration cannot be the body of a condition or a loop")
        }
        "else_clause" if site.is("else_clause+lexical_declaration") => {
            Some("a declaration cannot be the body of an `else`")
        }
        "parenthesized_expression"
            if is_assigned(site) && site.operands().any(|it| CHAINS.is_optional(it)) =>
        {
            Some("an optional chain cannot be assigned to")
        }
        "parenthesized_expression" if is_assigned(site) && !site.operands().all(can_be_assigned) => {
            Some("only a name, a member or an index can be assigned to")
        }
        "call_expression" if is_assigned(site) => Some("a call cannot be assigned to"),
        "named_imports" | "jsx_opening_element" | "jsx_self_closing_element" if repeats_a_name(site) => {
            Some("one name would stand twice")
        }
        "await_expression" if is_in_plain_function(site) => {
            Some("an `await` can stand only in an async function")
        }
        _ => None,
    }
}

fn repeats_a_name(list: Site<'_>) -> bool {
    let mut names = list.operands().filter_map(|entry| match entry.kind() {
        "import_specifier" => entry.operands().last(),
        "jsx_attribute" => entry.operands().next(),
        _ => None,
    });
    let mut seen = HashSet::default();
    !names.all(|name| seen.insert(name.text()))
}

fn is_assigned(site: Site<'_>) -> bool {
    site.is_within("*assignment_expression update_expression for_in_statement")
        && site.is_at("left: argument:")
}

fn can_be_assigned(site: Site<'_>) -> bool {
    site.is("*identifier member_expression subscript_expression parenthesized_expression")
        || site.is("non_null_expression as_expression satisfies_expression type_assertion")
}

fn is_in_plain_function(site: Site<'_>) -> bool {
    let mut functions =
        site.ancestors().filter(|it| it.is("*_function function_* generator_* method_definition"));
    functions.next().is_some_and(|function| !function.has_token("async"))
}
