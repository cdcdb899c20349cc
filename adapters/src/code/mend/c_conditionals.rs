//! Conditional directives that the grammar cannot read: those in the middle of a statement, those whose
//! branches open a brace for another to close, and those that ask whether a header exists.
//!
//! Only directives are hidden, each as a minor `preproc_directive`. The code of all branches stays.

use super::c_heads::{is_like_a_macro, is_word};
use super::c_tokens::Token;
use super::{Disguise, Real};

/// An `#if` that has not met its `#endif`.
struct Group {
    /// The places of its directives among the tokens.
    directives: Vec<usize>,
    depth: isize,
    is_readable: bool,
}

pub fn disguises(source: &str, tokens: &[Token<'_>]) -> Vec<Disguise> {
    let (mut disguises, mut open, mut depth) = (Vec::new(), Vec::<Group>::new(), 0);
    let (mut is_between_statements, mut in_enum) = (true, None);
    for (place, (span, text)) in tokens.iter().enumerate() {
        if *text != "#" {
            depth += isize::from("({[".contains(text)) - isize::from(")}]".contains(text));
            in_enum = if *text == "enum" { Some(depth) } else { in_enum.filter(|_| *text != ";") };
            let ends_line = || source[span.end..].trim_start_matches(' ').starts_with('\n');
            is_between_statements = match *text {
                ";" | "}" | ":" => true,
                "{" => !place.checked_sub(1).is_some_and(|before| "=,({".contains(tokens[before].1)),
                "," => in_enum.is_some_and(|outer| depth == outer + 1),
                _ => is_between_statements && is_like_a_macro(text) && ends_line(),
            };
            continue;
        }
        let name = source[span.start + 1..span.end].trim_start().split(|c: char| !c.is_alphabetic()).next();
        let name = name.unwrap_or_default();
        if name.starts_with("if") {
            open.push(Group { directives: Vec::new(), depth, is_readable: true });
        }
        let is_conditional = name.starts_with("if") || name.starts_with("el") || name == "endif";
        let Some(group) = open.last_mut().filter(|_| is_conditional) else {
            disguises.extend((!is_between_statements && name != "define").then(|| hidden(&tokens[place])));
            continue;
        };
        let goes_on = tokens.get(place + 1).is_some_and(|(_, next)| matches!(*next, "else" | "catch"));
        group.directives.push(place);
        group.is_readable &= is_between_statements && depth == group.depth && !goes_on;
        if let Some(Group { directives, is_readable, .. }) = open.pop_if(|_| name == "endif") {
            disguises.extend(closers(tokens, &directives));
            for directive in directives.into_iter().map(|place| &tokens[place]) {
                disguises.extend(if is_readable {
                    queries(source, directive)
                } else {
                    vec![hidden(directive)]
                });
            }
        }
    }
    disguises
}

/// If each branch opens a brace for the same `}` to close, all but the last are closed where they end.
fn closers(tokens: &[Token<'_>], directives: &[usize]) -> Vec<Disguise> {
    const LONGEST_BRANCH: usize = 200;
    let opens_one = |ends: &[usize]| {
        let branch = &tokens[ends[0]..ends[1]];
        let count = |sign: &str| branch.iter().filter(|(_, text)| *text == sign).count();
        branch.len() < LONGEST_BRANCH && count("{") == count("}") + 1
    };
    match directives {
        [_, between @ .., _] if directives.windows(2).all(opens_one) => {
            between.iter().map(|&place| Disguise::insertion(tokens[place - 1].0.end, "}")).collect()
        }
        _ => Vec::new(),
    }
}

fn hidden((span, _): &Token<'_>) -> Disguise {
    Disguise::new(span.clone(), " ", Real::Minor("preproc_directive"))
}

/// The arguments of `__has_include(<optional>)` and `__has_cpp_attribute(gnu::cold)`.
fn queries(source: &str, (span, _): &Token<'_>) -> Vec<Disguise> {
    let line = &source[span.clone()];
    let argument = |(at, _): (usize, &str)| {
        let inner = &line[at + 1..][..line[at + 1..].find(['(', ')'])?];
        let kind = match inner.trim_start().as_bytes() {
            [b'<' | b'"', ..] => "system_lib_string",
            _ if is_word(inner) && inner.contains("::") => "identifier",
            _ => return None,
        };
        let start = span.start + at + 1;
        Some(Disguise::new(start..start + inner.len(), "0", Real::Leaf(kind)))
    };
    line.match_indices('(').filter_map(argument).collect()
}
