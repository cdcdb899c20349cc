//! The grammar lets a constant in a pattern run on, so that `a is T && b` tests `a` against `T && b`.
//! It also takes `(a) - b` for a cast, which the language does not, and cannot read an `#if` within a statement.

use super::c_tokens::{CSHARP, Tokens};
use super::{Disguise, Mends, Real, View, c_conditionals};

/// The operators that bind more tightly than `is`.
const TIGHT: &str = "+ - * / % << >> >>>";
const OPERATIONS: &str = "binary_expression conditional_expression is_expression is_pattern_expression \
    as_expression assignment_expression";

pub const MENDS: Mends = Mends {
    misread,
    hangs_on_errors: |source| !conditionals(source).is_empty(),
    kinds: &["preproc_directive"],
    ..Mends::NONE
};

fn conditionals(source: &str) -> Vec<Disguise> {
    if !source.contains("#if") {
        return Vec::new();
    }
    let mut cursor = Tokens::new(source, &CSHARP);
    // The grammar reads `#region` and `#pragma` anywhere.
    let is_read = |line: &str| !["if", "el", "endif"].iter().any(|it| line[1..].trim_start().starts_with(it));
    let tokens = std::iter::from_fn(|| cursor.next())
        .filter(|(span, text)| *text != "#" || !is_read(&source[span.clone()]));
    c_conditionals::disguises(source, &tokens.collect::<Vec<_>>())
}

fn misread(view: &View<'_, '_>) -> Vec<Disguise> {
    let patterns = view.all("is_pattern_expression").filter_map(|test| view.children(test).last());
    let mut disguises: Vec<Disguise> = patterns.flat_map(|pattern| overruns(view, pattern)).collect();
    disguises.extend(view.all("cast_expression").filter_map(|cast| {
        let (name, value) = (view.first_child(cast)?, view.children(cast).last()?);
        let is_operation = view.is(name, "identifier qualified_name") && view.is(value + 1, "+ - * & ^");
        (is_operation && view.is(value, "prefix_unary_expression"))
            .then(|| Disguise::new(view.span(name), "0", Real::Parsed("x = y + ", ";")))
    }));
    disguises.extend(view.has_error.then(|| conditionals(view.source)).into_iter().flatten());
    disguises
}

/// The real extent of a pattern, if the grammar has let it run on. `{}` is a pattern that cannot.
fn overruns(view: &View<'_, '_>, pattern: usize) -> Option<Disguise> {
    let mut stack = vec![pattern];
    while let Some(part) = stack.pop() {
        if view.is(part, "negated_pattern and_pattern or_pattern") {
            let first = stack.len();
            stack.extend(view.children(part));
            stack[first..].reverse();
        } else if view.is(part, "constant_pattern relational_pattern") {
            let written = view.children(part).last()?;
            let constant = first_operand(view, written);
            if constant != written {
                let span = view.span(pattern).start..view.span(constant).end;
                return Some(Disguise::new(span, "{}", Real::Parsed("x = y is ", ";")));
            }
        }
    }
    None
}

/// What stands before the first operator that binds no more tightly than `is`.
fn first_operand(view: &View<'_, '_>, mut expression: usize) -> usize {
    while view.is(expression, OPERATIONS)
        && !view.children(expression).nth(1).is_some_and(|it| view.is(it, TIGHT))
    {
        let Some(first) = view.first_child(expression) else { break };
        expression = first;
    }
    expression
}
