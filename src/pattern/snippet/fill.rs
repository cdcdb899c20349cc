//! Chooses what stands in each hole while a snippet is parsed.
//!
//! A name will do in most places. Where a hole is a whole statement, member or parameter, some
//! languages need more, so combinations are offered from the plainest on.

use treesift_adapters::code::{Language, Spot};

use super::holes::{Hole, Template};

const MAX_COMBINATIONS: usize = 100;

/// Each combination has one filler a hole.
pub fn combinations(template: &Template<'_>, language: &Language) -> Vec<Vec<String>> {
    let options: Vec<Vec<String>> =
        template.holes.iter().map(|hole| options(template.text, hole, language)).collect();
    let mut choices = vec![vec![0; options.len()]];
    // Each choice is reached once: by moving on at or after the last hole that has moved.
    let mut next = 0;
    while next < choices.len() && choices.len() < MAX_COMBINATIONS {
        let choice = choices[next].clone();
        let moved = choice.iter().rposition(|&option| option > 0).unwrap_or(0);
        for hole in (moved..options.len())
            .filter(|&hole| choice[hole] + 1 < options[hole].len())
            .take(MAX_COMBINATIONS)
        {
            choices.push(choice.clone());
            choices.last_mut().into_iter().for_each(|last| last[hole] += 1);
        }
        next += 1;
    }
    if next < choices.len() {
        // Too many to try all, but holes that have the same options mostly need the same one.
        let mut distinct: Vec<&Vec<String>> = options.iter().collect();
        distinct.sort();
        distinct.dedup();
        let mut uniform = vec![vec![0; options.len()]];
        for group in distinct {
            let set = |choice: &Vec<usize>, option: usize| -> Vec<usize> {
                choice
                    .iter()
                    .zip(&options)
                    .map(|(&old, own)| if own == group { option } else { old })
                    .collect()
            };
            uniform = (0..group.len())
                .flat_map(|option| uniform.iter().map(move |choice| set(choice, option)))
                .take(MAX_COMBINATIONS)
                .collect();
        }
        choices.extend(uniform);
    }
    let texts = |choice: Vec<usize>| {
        choice.into_iter().zip(&options).map(|(option, own)| own[option].clone()).collect()
    };
    choices.into_iter().map(texts).collect()
}

fn options(text: &str, hole: &Hole, language: &Language) -> Vec<String> {
    let (before, after) = (&text[..hole.span.start], &text[hole.span.end..]);
    let next = after.trim_start().chars().next();
    let spot = spot(before, after);
    let fillers =
        language.snippets.fillers.iter().filter(|filler| [Spot::Anywhere, spot].contains(&filler.spot));
    let mut options: Vec<&str> = fillers.map(|filler| filler.text).collect();
    let seems_statement = match next {
        Some('}') => !text.trim_start().starts_with('{') && before.trim_end().ends_with(['{', '}', ';']),
        next => hole.is_run && next.is_some_and(|c| c != ','),
    };
    let preferred = if before.matches('"').count() % 2 == 1 {
        // In a string, only the language's own variable is a vertex of its own.
        options.iter().position(|text| text.starts_with('$'))
    } else if spot == Spot::Entry && seems_statement {
        // In C++, `name f();` and `void f() { name };` would both parse as declarations.
        options.iter().position(|text| text.ends_with(';'))
    } else {
        None
    };
    options[..=preferred.unwrap_or(0)].rotate_right(1);
    let spelled = |text: &str| {
        let text = next.filter(|c| ",;".contains(*c)).and_then(|c| text.strip_suffix(c)).unwrap_or(text);
        text.replace('?', "hole_").replace('^', "Hole_")
    };
    let mut options: Vec<String> = options.into_iter().map(spelled).collect();
    options.dedup();
    options
}

fn spot(before: &str, after: &str) -> Spot {
    let mut depth = 0;
    let opener = before.chars().rev().find(|c| {
        depth += i32::from(")]}".contains(*c)) - i32::from("([{".contains(*c));
        depth < 0
    });
    let (previous, next) = (before.trim_end().chars().next_back(), after.trim_start().chars().next());
    let starts_line = before[before.trim_end().len()..].contains('\n');
    let ends_line = after[..after.len() - after.trim_start().len()].contains('\n');
    let starts_entry = starts_line || previous.is_none_or(|c| "{};,:".contains(c));
    let ends_entry = ends_line || next.is_none_or(|c| "};,$#@".contains(c) || c.is_alphabetic());
    match opener {
        Some('(') if previous.is_some_and(|c| "(,".contains(c)) && next.is_some_and(|c| ",)".contains(c)) => {
            Spot::Parameter
        }
        Some('{') | None if starts_entry && ends_entry => Spot::Entry,
        _ => Spot::Anywhere,
    }
}
