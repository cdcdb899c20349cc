//! Decides which children of a template are which children of its snippet.

use crate::pattern::snippet::Sketch;

type Likeness<'a> = dyn Fn(&Sketch, &Sketch) -> bool + 'a;

/// For each of `new`, its place among `old`. The surest likenesses are taken first, and what is then left
/// on both sides is paired in order if `pairs_rest`.
pub fn pair(old: &[&Sketch], new: &[&Sketch], pairs_rest: bool) -> Vec<Option<usize>> {
    let is_keyed = |one: &Sketch, other: &Sketch| one.has_same_name(other) && one.name != "-";
    let is_renamed = |one: &Sketch, other: &Sketch| one.has_same_value(other);
    let likenesses: [&Likeness<'_>; 4] = [&Sketch::is_same, &is_keyed, &is_renamed, &|_, _| pairs_rest];
    let mut pairs = vec![None; new.len()];
    for is_like in likenesses {
        for (at, part) in new.iter().enumerate() {
            let is_free = |it: &usize| !pairs.contains(&Some(*it));
            let fits =
                |it: &usize| old[*it].run().is_some() == part.run().is_some() && is_like(old[*it], part);
            pairs[at] = pairs[at].or_else(|| (0..old.len()).filter(is_free).find(fits));
        }
    }
    pairs
}

/// The runs of `new` that are paired with nothing, each with the places of the pairs before and after it.
pub fn insertions(pairs: &[Option<usize>]) -> Vec<(std::ops::Range<usize>, Option<usize>, Option<usize>)> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for run in pairs.chunk_by(|one, next| one.is_none() == next.is_none()) {
        let span = start..start + run.len();
        start = span.end;
        if run[0].is_none() {
            let before = span.start.checked_sub(1).and_then(|at| pairs[at]);
            runs.push((span.clone(), before, pairs.get(span.end).copied().flatten()));
        }
    }
    runs
}

pub fn is_in_order(pairs: &[Option<usize>]) -> bool {
    pairs.iter().flatten().is_sorted()
}
