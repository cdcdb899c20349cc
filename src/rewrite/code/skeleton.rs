//! The least of a file that must be parsed again to check some changes: their statements, the heads of
//! what is around those, and the statements that they could run together with.

use std::ops::Range;

use treesift_adapters::VertexId;

use super::outline::Outline;

/// Less than this is not worth cutting, and a list with more entries than this is cut as a block is.
const WORTH_CUTTING: usize = 40;
const WIDE: usize = 32;

/// The ranges to parse, in order. `focus` is in order too, and stays whole.
pub fn skeleton(old: &Outline<'_>, focus: &[Range<usize>]) -> Vec<Range<usize>> {
    let (mut cuts, mut pending) = (Vec::new(), Vec::from_iter(old.tree.vertices().take(1)));
    while let Some(vertex) = pending.pop() {
        let span = if vertex == 0 { 0..old.tree.source.end() } else { old.tree.extent(vertex) };
        let near = touching(focus, &span);
        let is_in_focus = near.iter().any(|it| it.start <= span.start && span.end <= it.end);
        if span.len() < WORTH_CUTTING
            || is_in_focus
            || old.role(vertex).is_string
            || old.language.is_macro_body(old.kind(vertex))
        {
            continue;
        }
        let entries = old.entries(vertex);
        let is_container = old.role(vertex).is_block || old.language.may_be_partial(old.kind(vertex));
        let kept = if is_container || entries.len() > WIDE {
            kept(old, &entries, near)
        } else {
            (0..entries.len()).collect()
        };
        pending.extend(kept.iter().map(|&at| entries[at]));
        let skips = kept.windows(2).filter(|pair| pair[0] + 1 < pair[1]);
        cuts.extend(
            skips.map(|pair| old.extent(entries[pair[0] + 1]).start..old.extent(entries[pair[1]]).start),
        );
        if is_container {
            cuts.extend(gaps(old, &entries, &kept, span).filter_map(|gap| whole_lines(old, gap)));
        }
    }
    cuts.retain(|cut| touching(focus, cut).is_empty());
    cuts.sort_by_key(|cut| cut.start);
    let (mut ranges, mut from) = (Vec::new(), 0);
    for cut in cuts.into_iter().chain(Some(old.tree.source.end()..old.tree.source.end())) {
        ranges.extend(Some(from..cut.start).filter(|range| !range.is_empty()));
        from = from.max(cut.end);
    }
    ranges
}

fn touching<'a>(focus: &'a [Range<usize>], span: &Range<usize>) -> &'a [Range<usize>] {
    let later = &focus[focus.partition_point(|it| it.end <= span.start)..];
    &later[..later.partition_point(|it| it.start < span.end)]
}

/// The places of the entries to keep: those at the ends, the keywords, and those in or beside the focus.
fn kept(old: &Outline<'_>, entries: &[VertexId], focus: &[Range<usize>]) -> Vec<usize> {
    let Some(last) = entries.len().checked_sub(1) else { return Vec::new() };
    let mut kept = vec![0, last];
    if entries.len() <= WIDE {
        let is_fixed = |at: &usize| old.tree.is_minor(entries[*at]) || old.tree.field(entries[*at]).is_some();
        kept.extend((0..last).filter(is_fixed).flat_map(|at| [at, at + 1]));
    }
    for span in focus {
        let first = entries.partition_point(|&it| old.tree.span(it).end <= span.start).min(last);
        let end = entries.partition_point(|&it| old.tree.extent(it).start < span.end).max(first + 1);
        let is_at_start = span.start <= old.extent(entries[first]).start;
        let is_at_end = old.core_of(entries[end - 1]).end <= span.end;
        kept.extend(first.saturating_sub(is_at_start.into())..(end + usize::from(is_at_end)).min(last + 1));
    }
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// What lies before the first entry and after each that is kept. It may hold what a search left unparsed.
fn gaps<'a>(
    old: &'a Outline<'_>,
    entries: &'a [VertexId],
    kept: &'a [usize],
    span: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + 'a {
    let start_of = move |at: usize| entries.get(at).map_or(span.end, |&it| old.extent(it).start);
    let after = kept.iter().map(move |&at| old.extent(entries[at]).end..start_of(at + 1));
    Some(span.start..start_of(0)).into_iter().chain(after)
}

/// The gap without the signs and the line ends at its edges.
fn whole_lines(old: &Outline<'_>, gap: Range<usize>) -> Option<Range<usize>> {
    let text = Some(old.layout.text(gap.clone())).filter(|text| text.len() >= WORTH_CUTTING)?;
    let start = gap.end - text.trim_start_matches([' ', '{', ';', ',']).len();
    let end = gap.start + text.rfind('\n').filter(|&at| text[at..].trim().len() <= "}".len())?;
    (start < end && old.layout.comment_at(end).is_none()).then_some(start..end)
}
