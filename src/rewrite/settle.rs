//! Finds the hits that can be changed, and the edits that change them.
//!
//! All are tried at once, since they mostly pass. If they do not, each half is tried, inner hits first,
//! until one stands alone and can be mended or given its reason.

use std::cmp::Reverse;
use std::ops::Range;

use super::layout::Layout;
use super::render::{Rendered, render};
use super::splice::Splice;
use super::{Edit, Fate, Job, Plan, Terms};

pub const TOO_LARGE: &str =
    "the result would be too large; the template repeats a capture that holds further hits";
const OVERLAP: &str = "it overlaps another change; a second run can make it";
const EXHAUSTED: &str = "too many hits of this file needed a check of their own";
/// Checks of one plan may read this many times the file, and this much more.
const BUDGET_RATIO: usize = 100;
const BUDGET_ALLOWANCE: usize = 32 << 20;

/// A splice that is made or not as a whole.
pub struct Unit<D> {
    /// The jobs that it is for. Deletions side by side are one unit, since they share separators.
    pub jobs: Vec<usize>,
    pub splice: Splice,
    pub is_on: bool,
    /// Of insertions at one place, those with a lower rank come first.
    pub rank: i64,
    pub detail: D,
}

impl<D> Unit<D> {
    pub fn new(jobs: Vec<usize>, splice: Splice, detail: D) -> Self {
        Self { jobs, splice, is_on: false, rank: 0, detail }
    }
}

/// Code or data.
pub trait Medium {
    type Detail;

    fn layout(&self) -> &Layout<'_>;

    fn terms(&self) -> Terms<'_>;

    /// The units of the jobs that have no reason yet. It gives one to each that cannot be done.
    fn draft(&mut self, jobs: &[Job<'_>], reasons: &mut [Option<String>]) -> Vec<Unit<Self::Detail>>;

    /// Whether the text is sound with the units that are on. Those of `group` have not been checked.
    fn holds(&mut self, units: &[Unit<Self::Detail>], group: &[usize]) -> bool;

    /// Changes a unit that does not hold so that it does, or says why it cannot.
    fn mend(&mut self, units: &mut [Unit<Self::Detail>], unit: usize) -> Result<(), String>;

    /// How many bytes the checks have read so far.
    fn spent(&self) -> usize;

    /// Adds to the plan what else is to be known of the units that it makes.
    fn finish(&self, _units: &[Unit<Self::Detail>], _plan: &mut Plan) {}
}

pub fn plan<M: Medium>(medium: &mut M, jobs: &[Job<'_>]) -> Plan {
    let mut reasons: Vec<Option<String>> = vec![None; jobs.len()];
    let allowed = BUDGET_ALLOWANCE + BUDGET_RATIO * medium.layout().source.text.len();
    let budget = if medium.terms().shortcuts { medium.spent() + allowed } else { usize::MAX };
    // A hit that is left undone may have hidden others, or shared a separator with them.
    let units = loop {
        let (mut units, overlapping) = arrange(fit_units(medium, jobs, &mut reasons));
        let failures = switch_on(medium, &mut units, budget);
        if failures.is_empty() && overlapping.is_empty() {
            break units;
        }
        let overlapping = overlapping.into_iter().filter(|_| failures.is_empty());
        overlapping.for_each(|job| reasons[job] = Some(OVERLAP.to_owned()));
        for (unit, reason) in failures {
            units[unit].jobs.iter().for_each(|&job| reasons[job] = Some(reason.clone()));
        }
    };
    let mut fates: Vec<Fate> =
        reasons.into_iter().map(|it| it.map_or(Fate::Unchanged, Fate::Undone)).collect();
    let edits = edits(medium.layout(), &units);
    let fate = if edits.is_some() { Fate::Changed } else { Fate::Undone(TOO_LARGE.to_owned()) };
    units.iter().flat_map(|unit| &unit.jobs).for_each(|&job| fates[job] = fate.clone());
    let mut plan = Plan { edits: edits.unwrap_or_default(), fates, ..Plan::default() };
    medium.finish(&units, &mut plan);
    plan
}

/// The units that change something and can be stored.
fn fit_units<M: Medium>(
    medium: &mut M,
    jobs: &[Job<'_>],
    reasons: &mut [Option<String>],
) -> Vec<Unit<M::Detail>> {
    loop {
        let mut units = medium.draft(jobs, reasons);
        let (layout, terms) = (medium.layout(), medium.terms());
        units.retain(|unit| !unit.splice.changes_nothing(layout));
        let mut is_fit = true;
        for unit in &units {
            if let Err(reason) = unit.splice.can_be_stored(layout, terms.lacks) {
                unit.jobs.iter().for_each(|&job| reasons[job] = Some(reason.clone()));
                is_fit = false;
            }
        }
        if is_fit {
            return units;
        }
    }
}

/// The units in order, outer ones first, and the jobs of those that overlap others. One that lies in
/// text which another drops goes with that text.
fn arrange<D>(mut units: Vec<Unit<D>>) -> (Vec<Unit<D>>, Vec<usize>) {
    units.sort_by_key(|Unit { splice, rank, .. }| {
        (splice.span.start, !splice.span.is_empty(), Reverse(splice.span.end), *rank)
    });
    let (mut standing, mut overlapping, mut open) = (Vec::<Unit<D>>::new(), Vec::new(), Vec::<usize>::new());
    let copied = copied_from_outside(&units);
    for unit in units {
        let span = unit.splice.span.clone();
        while open.pop_if(|outer| standing[*outer].splice.span.end <= span.start).is_some() {}
        let covers = |around: &Range<usize>| around.start <= span.start && span.end <= around.end;
        let is_copied =
            copied[..copied.partition_point(|it| it.start <= span.start)].last().is_some_and(covers);
        // What a hit adds must not go with what the same hit deletes.
        let is_own = unit.splice.has_new_text()
            && open
                .last()
                .is_some_and(|&it| unit.jobs.first().is_some_and(|job| standing[it].jobs.contains(job)));
        match open.last().map(|&outer| &standing[outer].splice) {
            _ if standing.last().is_some_and(|last| last.splice == unit.splice) => continue,
            Some(outer) if outer.span != span && outer.olds().any(|old| covers(&old.span)) => {}
            Some(outer)
                if outer.span != span && outer.dropped().iter().any(covers) && !is_copied && !is_own =>
            {
                continue;
            }
            Some(_) => {
                overlapping.extend(unit.jobs);
                continue;
            }
            None => {}
        }
        open.push(standing.len());
        standing.push(unit);
    }
    (standing, overlapping)
}

/// The outermost stretches that units copy from outside their own spans, in order. Such a copy has the
/// old text, so a change within it is lost if the text goes from its own place, as in a swap of two values.
fn copied_from_outside<D>(units: &[Unit<D>]) -> Vec<Range<usize>> {
    let outside = units.iter().flat_map(|Unit { splice, .. }| {
        let is_outside = |span: &Range<usize>| span.end <= splice.span.start || splice.span.end <= span.start;
        splice.olds().map(|old| old.span.clone()).filter(is_outside)
    });
    let mut spans: Vec<Range<usize>> = outside.collect();
    spans.sort_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup_by(|inner, outer| inner.end <= outer.end);
    spans
}

/// Returns the units that must stay off, each with its reason.
fn switch_on<M: Medium>(
    medium: &mut M,
    units: &mut [Unit<M::Detail>],
    budget: usize,
) -> Vec<(usize, String)> {
    if explodes(medium.layout(), units) {
        return (0..units.len()).map(|unit| (unit, TOO_LARGE.to_owned())).collect();
    }
    let mut order: Vec<usize> = (0..units.len()).collect();
    order.sort_by_key(|&unit| (units[unit].splice.span.end, Reverse(unit)));
    let (mut groups, mut failures) =
        (Vec::from_iter(Some(&order[..]).filter(|all| !all.is_empty())), Vec::new());
    while let Some(group) = groups.pop() {
        if medium.spent() > budget {
            failures.extend(group.iter().map(|&unit| (unit, EXHAUSTED.to_owned())));
            continue;
        }
        group.iter().for_each(|&unit| units[unit].is_on = true);
        if let [only] = *group {
            if let Err(reason) = medium.mend(units, only) {
                units[only].is_on = false;
                failures.push((only, reason));
            }
        } else if !medium.holds(units, group) {
            group.iter().for_each(|&unit| units[unit].is_on = false);
            let (first, second) = group.split_at(group.len() / 2);
            groups.extend([second, first]);
        }
    }
    failures
}

/// Half of such hits would pass, and leave a text of many megabytes.
fn explodes<D>(layout: &Layout<'_>, units: &mut [Unit<D>]) -> bool {
    let is_nested = |pair: &[Unit<D>]| pair[1].splice.span.start < pair[0].splice.span.end;
    if !units.windows(2).any(is_nested) {
        return false;
    }
    units.iter_mut().for_each(|unit| unit.is_on = true);
    let explodes = edits(layout, units).is_none();
    units.iter_mut().for_each(|unit| unit.is_on = false);
    explodes
}

/// What lies between the pieces that have stayed in place.
fn edits<D>(layout: &Layout<'_>, units: &[Unit<D>]) -> Option<Vec<Edit>> {
    let Some(first) = units.first() else { return Some(Vec::new()) };
    let all = first.splice.span.start..units.iter().map(|unit| unit.splice.span.end).max()?;
    let Rendered { text, copies, .. } = render(layout, units, std::slice::from_ref(&all))?;
    let (mut edits, mut from) = (Vec::new(), (all.start, 0));
    for (copy, at) in copies.into_iter().chain([(all.end..all.end, text.len())]) {
        let (span, new) = (from.0..copy.start, &text[from.1..at]);
        if layout.text(span.clone()) != new {
            let earlier = &units[..units.partition_point(|unit| unit.splice.span.start <= span.start)];
            let owner =
                earlier.iter().rfind(|unit| span.start < unit.splice.span.end + usize::from(span.is_empty()));
            edits.push(Edit { job: owner.unwrap_or(first).jobs[0], text: new.to_owned(), span });
        }
        from = (copy.end, at + copy.len());
    }
    Some(edits)
}
