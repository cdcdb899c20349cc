//! What goes with a deleted entry or statement: a separator, its spaces, or its whole line.

use std::ops::Range;

use treesift_adapters::VertexId;

use super::layout::{Layout, SPACES};
use super::splice::{Old, Splice};

#[derive(Clone)]
pub struct Removal {
    pub span: Range<usize>,
    pub vertex: VertexId,
    /// The list or the block that it is in.
    pub parent: Option<VertexId>,
    pub job: usize,
    pub has_commas: bool,
}

/// The removals that lie in no other, in runs of those with only layout and a comma between them.
pub fn chains(mut removals: Vec<Removal>, layout: &Layout<'_>) -> Vec<Vec<Removal>> {
    removals.sort_by_key(|it| (it.span.start, std::cmp::Reverse(it.span.end)));
    let mut chains: Vec<Vec<Removal>> = Vec::new();
    for removal in removals {
        let follows = |last: &Removal| {
            let end = comma_after(last, layout).map_or(last.span.end, |comma| comma + 1);
            last.parent == removal.parent && layout.code_after(end) == layout.code_after(removal.span.start)
        };
        match chains.last_mut() {
            Some(chain) if removal.span.end <= chain[chain.len() - 1].span.end => {}
            Some(chain) if follows(&chain[chain.len() - 1]) => chain.push(removal),
            _ => chains.push(vec![removal]),
        }
    }
    chains
}

pub fn comma_after(removal: &Removal, layout: &Layout<'_>) -> Option<usize> {
    let next = layout.code_after(removal.span.end);
    (removal.has_commas && layout.from(next).starts_with(',')).then_some(next)
}

pub fn comma_before(removal: &Removal, layout: &Layout<'_>) -> Option<usize> {
    let end = layout.code_before(removal.span.start);
    (removal.has_commas && layout.before(end).ends_with(',')).then(|| end - 1)
}

/// What to cut for a chain, in order. It takes the comma after it, unless it has none, or commas start
/// the lines. A comma before `deleted_until` has gone already.
pub fn cuts(chain: &[Removal], layout: &Layout<'_>, deleted_until: usize) -> Vec<Range<usize>> {
    let (Some(first), Some(last)) = (chain.first(), chain.last()) else { return Vec::new() };
    let (before, after) = (comma_before(first, layout), comma_after(last, layout));
    // A Rust match arm has its own comma, and so has the arm before it.
    let has_own = layout.text(last.span.clone()).ends_with(',');
    let takes_before = |&comma: &usize| {
        !has_own && (after.is_none() || (layout.starts_line(comma) && comma >= deleted_until))
    };
    let outer = before.filter(takes_before).or(after);
    let commas = chain[..chain.len() - 1].iter().filter_map(|it| comma_after(it, layout)).chain(outer);
    let mut doomed: Vec<_> =
        chain.iter().map(|it| it.span.clone()).chain(commas.map(|at| at..at + 1)).collect();
    doomed.sort_by_key(|span| span.start);
    // In `f(a,⏎ b)` the bracket moves up to `a`. Otherwise each line is cut by itself.
    let joins_lines =
        doomed.last().is_some_and(|it| it.end == last.span.end) && is_before_bracket(layout, last.span.end);
    let is_layout = |gap: Range<usize>| {
        let text = layout.text(gap);
        text.trim_matches(SPACES).is_empty() || (joins_lines && first.has_commas && text.trim().is_empty())
    };
    let cuts = merged(doomed, is_layout).into_iter().map(|span| with_layout(span, layout, first.has_commas));
    merged(cuts.collect(), |gap| gap.is_empty())
}

fn is_before_bracket(layout: &Layout<'_>, at: usize) -> bool {
    layout.from(at).trim_start_matches(SPACES).starts_with([')', ']', '}'])
}

fn merged(spans: Vec<Range<usize>>, is_joined: impl Fn(Range<usize>) -> bool) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for span in spans {
        match all.last_mut() {
            Some(last) if is_joined(last.end..span.start.max(last.end)) => last.end = last.end.max(span.end),
            _ => all.push(span),
        }
    }
    all
}

/// `span` with its line if it has that to itself, and else with the spaces that it would leave over.
fn with_layout(span: Range<usize>, layout: &Layout<'_>, has_commas: bool) -> Range<usize> {
    let (before, after) = (layout.before(span.start), layout.from(span.end));
    let start = layout.source.base + before.trim_end_matches(SPACES).len();
    let next = after.trim_start_matches(SPACES);
    let end = layout.source.end() - next.len();
    let is_last =
        next.starts_with('>') || next.starts_with("/>") || (has_commas && next.starts_with([')', ']', '}']));
    let is_first = has_commas && layout.before(start).ends_with(['(', '[', '{']);
    match (layout.starts_line(span.start), layout.ends_line(span.end)) {
        (true, true) if next.is_empty() => start.saturating_sub(1).max(layout.source.base)..end,
        (true, true) => start..end + 1,
        (false, true) => start..end,
        (true, false) if is_last => {
            layout.source.base + before.trim_end().len().max(line_floor(layout, span.start))..span.end
        }
        (false, false) if is_last && is_first => start..end,
        (false, false) if is_last => start..span.end,
        (starts_line, false) if starts_line || is_first || start < span.start => span.start..end,
        _ if layout.before(span.start).ends_with(',') => span.start..end,
        _ => span,
    }
}

/// How much of the text must stay before what starts a line: a bracket cannot move up behind a comment.
fn line_floor(layout: &Layout<'_>, at: usize) -> usize {
    let follows_comment = layout.code_before(at) < layout.source.base + layout.before(at).trim_end().len();
    if follows_comment { at - layout.source.base } else { 0 }
}

/// One splice that puts each text in the place of its span, and keeps what lies between them.
pub fn splice(changes: &[(Range<usize>, &str)]) -> Splice {
    let start = changes.first().map_or(0, |(span, _)| span.start);
    let mut splice = Splice::new(start..start);
    for (span, text) in changes {
        splice.copy(Old::in_place(splice.span.end..span.start.max(splice.span.end)));
        splice.write(text);
        splice.span.end = splice.span.end.max(span.end);
    }
    splice
}

pub fn jobs(chain: &[Removal]) -> Vec<usize> {
    chain.iter().map(|removal| removal.job).collect()
}
