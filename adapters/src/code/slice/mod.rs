//! Cuts a source file down to the statements and items that can matter to a search.
//!
//! A lexical pass finds the units: runs of text that can be left out without changing how the
//! rest parses. It merges units whenever it is in doubt, and gives up on what it cannot read.

mod blocks;
mod comments;
mod directives;
mod ruby;
mod ruby_literals;
pub mod rules;
mod shell;
mod shell_words;
mod units;

use foldhash::HashMap;

use super::Language;
use super::focus::Occurrences;
use crate::Requirement;
use crate::patchwork::Patchwork;
use blocks::Unit;
use comments::Comments;
use rules::{Boundaries, Slicing};

const OWN: u8 = 1;
const WITHIN: u8 = 2;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Keep {
    Nothing,
    /// Its own text, only so that the rest parses as it should.
    Scaffold,
    OwnText,
    Everything,
}

/// Writes what must be parsed to `out`. Returns `false` if that is the whole source.
pub(super) fn cut(language: &Language, sight: &mut Occurrences<'_>, out: &mut Patchwork) -> bool {
    let plans = sight.focus.plans;
    let Some(rules) = language.slicing.as_ref().filter(|_| !plans.iter().any(|plan| plan.whole_file)) else {
        return false;
    };
    let Some((units, inert)) = units::outline(rules, &language.surface, sight.source) else { return false };
    sight.inert = inert;
    let keep = select(&units, sight, rules);
    let outermost = (0..units.len()).filter(|&unit| {
        keep[unit] == Keep::Everything && (unit == 0 || keep[units[unit].parent] != Keep::Everything)
    });
    sight.complete = Some(outermost.map(|unit| units[unit].span.clone()).collect());

    let source = sight.source;
    let unseen = if plans.iter().any(|plan| plan.sees_comments) { &[][..] } else { &sight.inert };
    let mut comments = Comments {
        source,
        surface: &language.surface,
        inert: unseen.iter().peekable(),
        are_dropped: rules.drop_comments,
    };
    let dropped = units
        .iter()
        .zip(&keep)
        .filter(|(unit, kept)| **kept == Keep::Nothing && keep[unit.parent] != Keep::Nothing);
    let mut from = 0;
    out.clear();
    for gap in dropped.map(|(unit, _)| unit.span.clone()).chain(Some(source.len()..source.len())) {
        comments.copy(from..gap.start, out);
        from = gap.end;
    }
    out.text.len() < source.len()
}

fn select(units: &[Unit], sight: &mut Occurrences<'_>, rules: &Slicing) -> Vec<Keep> {
    let owners = blocks::owners(units);
    let mut flags: Vec<Vec<u8>> = vec![Vec::new(); sight.focus.needles.len()];
    let mut keep = vec![Keep::Nothing; units.len()];
    keep[0] = Keep::OwnText;
    // Otherwise the file's own text is only the comments before its first unit.
    let has_opening = sight.source.starts_with("#!") || !rules.opening.is_empty();
    for plan in sight.focus.plans {
        // The units in or below one that an independent probe may match in.
        let mut in_scope = vec![false; units.len()];
        for probe in &plan.probes {
            for &needle in probe.within.0.iter().chain(&probe.own.0).flatten() {
                if flags[needle as usize].is_empty() {
                    flags[needle as usize] = flags_of(sight.places(needle), units, &owners);
                }
            }
            let has = |requirement: &Requirement, unit: usize, flag: u8| {
                requirement.holds(|needle| flags[needle as usize][unit] & flag != 0)
            };
            for unit in usize::from(!((plan.sees_comments || has_opening) && probe.siblings))..units.len() {
                in_scope[unit] |= in_scope[units[unit].parent];
                if (in_scope[unit] || !probe.dependent)
                    && has(&probe.own, unit, OWN)
                    && has(&probe.within, unit, WITHIN)
                {
                    in_scope[unit] = true;
                    let unit = if probe.siblings { units[unit].parent } else { unit };
                    let wanted = if probe.deep || probe.siblings { Keep::Everything } else { Keep::OwnText };
                    raise(&mut keep[unit], wanted);
                }
            }
        }
    }
    if sight.focus.plans.iter().any(|plan| plan.sees_neighbours) {
        keep_neighbours(units, &mut keep);
    }
    let sees_ancestors = sight.focus.plans.iter().any(|plan| plan.sees_ancestors || plan.sees_neighbours);
    // The last unit of an indented block holds the margin of the line after it.
    let above = if sees_ancestors || rules.boundaries == Boundaries::Indentation {
        Keep::OwnText
    } else {
        Keep::Scaffold
    };
    for unit in (1..units.len()).rev() {
        if keep[unit] != Keep::Nothing {
            raise(&mut keep[units[unit].parent], above);
        }
    }
    keep_children(units, rules, &mut keep);
    keep
}

/// Passes down what the units that stay need of those in them.
fn keep_children(units: &[Unit], rules: &Slicing, keep: &mut [Keep]) {
    // For each block, a unit that stays, or else its shortest.
    let mut fillers: HashMap<usize, usize> = HashMap::default();
    for (index, unit) in units.iter().enumerate().skip(1).filter(|_| rules.keep_ends) {
        let cost = |index: usize| (keep[index] == Keep::Nothing, units[index].span.len());
        let filler = fillers.entry(unit.block).or_insert(index);
        *filler = std::cmp::min_by_key(*filler, index, |&one| cost(one));
    }
    for (index, unit) in units.iter().enumerate().skip(1) {
        let wanted = match keep[unit.parent] {
            Keep::Everything => Keep::Everything,
            _ if !rules.keep_ends || unit.parent == 0 => continue,
            Keep::OwnText if unit.is_at_an_end => Keep::OwnText,
            Keep::Scaffold if fillers.get(&unit.block) == Some(&index) => Keep::Scaffold,
            _ => continue,
        };
        raise(&mut keep[index], wanted);
    }
}

fn keep_neighbours(units: &[Unit], keep: &mut [Keep]) {
    let mut latest_child = vec![0; units.len()];
    for (index, unit) in units.iter().enumerate().skip(1) {
        let before = std::mem::replace(&mut latest_child[unit.parent], index);
        for (one, other) in [(before, index), (index, before)] {
            if before != 0 && keep[one] == Keep::Everything {
                raise(&mut keep[other], Keep::OwnText);
            }
        }
    }
}

fn raise(keep: &mut Keep, to: Keep) {
    if *keep < to {
        *keep = to;
    }
}

/// For each unit, whether one of `places` is in its own text, and whether within it.
fn flags_of(places: &[u32], units: &[Unit], mut owners: &[(usize, usize)]) -> Vec<u8> {
    let mut flags = vec![0; units.len()];
    for &place in places {
        while owners.get(1).is_some_and(|&(start, _)| start <= place as usize) {
            owners = &owners[1..];
        }
        let mut unit = owners[0].1;
        flags[unit] |= OWN;
        while flags[unit] & WITHIN == 0 {
            flags[unit] |= WITHIN;
            unit = units[unit].parent;
        }
    }
    flags
}
