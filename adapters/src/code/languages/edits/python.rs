use foldhash::HashSet;

use super::*;

pub const REWRITING: Rewriting = Rewriting {
    empty_body: Some("pass"),
    precedence: Precedence {
        levels: &[
            Level::right("yield", "yield", ""),
            Level::alone("tuple", "expression_list", ""),
            Level::alone(":=", "named_expression", ""),
            Level::right("lambda", "lambda", ""),
            Level::right("if", "conditional_expression", ""),
            Level::left("or", "boolean_operator", "or"),
            Level::left("and", "boolean_operator", "and"),
            Level::right("not", "not_operator", ""),
            Level::alone("==", "comparison_operator", ""),
            Level::left("|", "binary_operator", "|"),
            Level::left("^", "binary_operator", "^"),
            Level::left("&", "binary_operator", "&"),
            Level::left("<<", "binary_operator", "<< >>"),
            Level::left("+", "binary_operator", "+ -"),
            Level::left("*", "binary_operator", "* / // % @"),
            Level::right("unary", "unary_operator", ""),
            Level::right("**", "binary_operator", "**"),
            Level::alone("await", "await", ""),
            Level::left("postfix", "call attribute subscript", ""),
        ],
        usual: "lambda",
        places: &[
            Place::new("expression_statement assignment augmented_assignment", "_", "lambda tuple yield"),
            Place::new("return_statement delete_statement for_statement", "_", "lambda tuple"),
            Place::new("yield+from", "_", "lambda"),
            Place::new("yield", "_", "lambda tuple"),
            Place::new("subscript", "subscript:", ":="),
            Place::new(
                "argument_list list set tuple if_statement elif_clause while_statement match_statement decorator \
                 list_comprehension set_comprehension generator_expression",
                "_",
                ":=",
            ),
            Place::new("expression_list named_expression", "_", "lambda"),
            Place::new("list_splat dictionary_splat", "_", "lambda")
                .if_so(|it| it.is_within("argument_list subscript")),
            Place::new("if_clause", "_", ":=").if_so(|it| it.is_within("case_clause")),
            Place::new("conditional_expression", "last", "lambda"),
            Place::new("conditional_expression for_in_clause if_clause", "_", "or"),
            Place::new("comparison_operator list_splat dictionary_splat", "_", "|"),
            Place::new("binary_operator+**", "right:", "unary"),
            Place::new("interpolation format_expression", "_", "if tuple yield"),
        ],
    },
    bans: &[
        // Within an f-string's braces, a colon starts the format and a further brace is text.
        Ban::new("interpolation format_expression", "expression:", Edge::Anywhere, |it| it.is("lambda")),
        Ban::new("format_expression", "expression:", Edge::Start, |it| it.text().starts_with('{')),
        Ban::new("attribute", "object:", Edge::End, |it| it.is("integer") && it.after().starts_with('.')),
    ],
    shells: "decorated_definition",
    name_lists: "import_statement import_from_statement future_import_statement global_statement nonlocal_statement",
    arguments: "keyword_argument",
    fault,
    ..Rewriting::PLAIN
};

const TAKE_STARS: &str = "argument_list list set tuple dictionary expression_list subscript \
    expression_statement *parameters typed_parameter *pattern* type print_statement parenthesized_list_splat";

fn fault(site: Site<'_>) -> Option<&'static str> {
    match site.kind() {
        "argument_list" if !are_arguments_in_order(site) => {
            Some("a positional argument would follow a keyword")
        }
        "parameters" | "lambda_parameters" if !are_parameters_in_order(site) => {
            Some("the parameters would be out of order")
        }
        "argument_list" | "parameters" | "lambda_parameters" if repeats_a_name(site) => {
            Some("one name would stand twice")
        }
        "list_splat" | "dictionary_splat" | "list_splat_pattern" if !is_star_in_place(site) => {
            Some("a `*` would stand outside a list")
        }
        "string" if has_own_quote_inside(site) => {
            Some("before Python 3.12, an f-string cannot have its own quote within braces")
        }
        "import_statement" | "import_from_statement" if site.text().ends_with(',') => {
            Some("a comma would end the import")
        }
        "interpolation" if !fits_older_strings(site) => {
            Some("before Python 3.12, an f-string cannot have a backslash or a line end within braces")
        }
        "named_expression" if is_in_iterable(site) => {
            Some("a `:=` cannot stand in what a comprehension goes through")
        }
        "await" if is_in_plain_function(site) => Some("an `await` can stand only in an async function"),
        _ => None,
    }
}

fn is_star_in_place(star: Site<'_>) -> bool {
    star.parent().is_some_and(|parent| {
        covers(TAKE_STARS, parent.kind()) && (parent.kind() != "tuple" || parent.text().contains(','))
    })
}

fn is_in_plain_function(site: Site<'_>) -> bool {
    site.ancestors()
        .find(|it| it.is("function_definition"))
        .is_some_and(|function| !function.has_token("async"))
}

fn is_in_iterable(site: Site<'_>) -> bool {
    site.ancestors().take_while(|it| !it.role().is_statement).any(|it| it.is("for_in_clause"))
}

/// Positions come first, and no `*` after a `**`.
fn are_arguments_in_order(list: Site<'_>) -> bool {
    let (mut has_keyword, mut has_dictionary) = (false, false);
    list.operands().all(|argument| {
        let own = argument.kind();
        has_dictionary |= own == "dictionary_splat";
        has_keyword |= has_dictionary || own == "keyword_argument";
        match own {
            "keyword_argument" | "dictionary_splat" => true,
            "list_splat" => !has_dictionary,
            _ => !has_keyword,
        }
    })
}

/// Nothing follows a `**`, and before a `*` only defaults follow a default. A lone `*` has a name after
/// it, and a `/` one before it.
fn are_parameters_in_order(list: Site<'_>) -> bool {
    let (mut has_default, mut has_star, mut has_ended) = (false, false, false);
    let mut after_star = list.operands().skip_while(|it| it.text() != "*").map(Site::text);
    let is_star_idle =
        after_star.next().is_some() && after_star.next().is_none_or(|next| next.starts_with("**"));
    !is_star_idle
        && list.operands().next().is_none_or(|first| first.text() != "/")
        && list.operands().all(|parameter| {
            let (text, is_default) = (parameter.text(), parameter.kind().ends_with("default_parameter"));
            let fits = match text.as_bytes() {
                [b'*', b'*', ..] => true,
                [b'*' | b'/', ..] => !has_star,
                _ => is_default || has_star || !has_default,
            };
            (has_default, has_star) = (has_default || is_default, has_star || text.starts_with('*'));
            !std::mem::replace(&mut has_ended, text.starts_with("**")) && fits
        })
}

fn repeats_a_name(list: Site<'_>) -> bool {
    let named =
        list.operands().filter(|entry| list.kind() != "argument_list" || entry.kind() == "keyword_argument");
    let mut seen = HashSet::default();
    !named
        .into_iter()
        .all(|entry| seen.insert(entry.text().trim_start_matches('*').split([':', '=', ' ']).next()))
}

fn fits_older_strings(interpolation: Site<'_>) -> bool {
    let is_multiline = interpolation
        .parent()
        .is_some_and(|string| string.text().ends_with("\"\"\"") || string.text().ends_with("'''"));
    interpolation
        .operands()
        .take(1)
        .all(|code| !code.text().contains('\\') && (is_multiline || !code.text().contains('\n')))
}

fn has_own_quote_inside(string: Site<'_>) -> bool {
    let quote = string.at(string.vertex + 1).text().trim_start_matches(char::is_alphabetic);
    string.operands().any(|child| child.kind() == "interpolation" && child.text().contains(quote))
}
