//! The text that is read again to check some changes: all of a file, or for a stream a small document
//! that has each changed stretch within brackets or tags of its own.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::format::Streaming;
use treesift_adapters::values::Type;

use super::Place;
use super::intent::Effect;
use crate::rewrite::render::render;
use crate::rewrite::settle::{TOO_LARGE, Unit};

pub const TOO_FAR: &str = "what it changes is too far off to be seen in a stream; use --no-shortcuts";

pub struct Excerpt {
    stretches: Vec<Stretch>,
    /// What stands before, between and after them.
    frame: [&'static str; 3],
}

struct Stretch {
    span: Range<usize>,
    opener: String,
    closer: String,
}

/// An excerpt as text.
#[derive(Default)]
pub struct Written {
    pub text: String,
    /// Each stretch of the source, with where it starts in `text`.
    starts: Vec<(Range<usize>, usize)>,
    /// Where the result of each unit stands, with the unit's number.
    pub results: Vec<(usize, Range<usize>)>,
}

impl Written {
    /// Where a span of the source stands in a text that has no changes.
    pub fn place_of(&self, span: Range<usize>) -> Option<Range<usize>> {
        let earlier = &self.starts[..self.starts.partition_point(|(own, _)| own.start <= span.start)];
        let (own, start) = earlier.last().filter(|(own, _)| span.end <= own.end)?;
        Some(start + (span.start - own.start)..start + (span.end - own.start))
    }

    pub fn of_whole(text: &str) -> Self {
        Self { starts: vec![(0..text.len(), 0)], ..Self::default() }
    }
}

impl Excerpt {
    pub fn whole(place: &Place<'_>) -> Self {
        let all = Stretch { span: 0..place.tree.source.end(), opener: String::new(), closer: String::new() };
        Self { stretches: vec![all], frame: [""; 3] }
    }

    /// The vertices that the units change, which must be XML's or JSON's.
    pub fn around(place: &Place<'_>, units: &[Unit<Vec<Effect>>]) -> Result<Self, String> {
        let (tree, source) = (place.tree, place.tree.source);
        let mut spans: Vec<(Range<usize>, VertexId)> = Vec::new();
        for unit in units.iter().filter(|unit| unit.is_on) {
            spans.extend(unit.detail.iter().map(|effect| {
                let (own, splice) = (tree.span(effect.vertex), &unit.splice.span);
                (own.start.min(splice.start)..own.end.max(splice.end), effect.vertex)
            }));
        }
        if spans.iter().any(|(span, _)| span.start < source.base || source.end() < span.end) {
            return Err(TOO_FAR.to_owned());
        }
        spans.sort_by_key(|(span, _)| span.start);
        spans.dedup_by(|(span, vertex), (earlier, outermost)| {
            let overlaps = span.start < earlier.end;
            if overlaps {
                earlier.end = earlier.end.max(span.end);
                *outermost = (*vertex).min(*outermost);
            }
            overlaps
        });
        let frame = match tree.vocabulary.kind.format().streaming {
            _ if tree.model().is_markup() => ["<r>", "", "</r>"],
            Streaming::ByLines => ["", "\n", "\n"],
            _ => ["[", ",", "]"],
        };
        Ok(Self {
            stretches: spans.into_iter().map(|(span, vertex)| stretch(place, span, vertex)).collect(),
            frame,
        })
    }

    pub fn write(&self, place: &Place<'_>, units: &[Unit<Vec<Effect>>]) -> Result<Written, String> {
        let mut out = Written { text: self.frame[0].to_owned(), ..Written::default() };
        for (number, Stretch { span, opener, closer }) in self.stretches.iter().enumerate() {
            out.text.extend([if number > 0 { self.frame[1] } else { "" }, opener]);
            let rendered = render(&place.layout, units, std::slice::from_ref(span)).ok_or(TOO_LARGE)?;
            let start = out.text.len();
            out.starts.push((span.clone(), start));
            out.results.extend(
                rendered.placed.iter().map(|it| (it.unit, start + it.span.start..start + it.span.end)),
            );
            out.text.extend([&rendered.text, closer.as_str()]);
        }
        out.text.push_str(self.frame[2]);
        Ok(out)
    }
}

/// A comma at either end of a stretch of JSON gets a made-up neighbour.
fn stretch(place: &Place<'_>, span: Range<usize>, vertex: VertexId) -> Stretch {
    let (tree, layout) = (place.tree, &place.layout);
    let is_by_lines = tree.vocabulary.kind.format().streaming == Streaming::ByLines;
    let ([opener, closer], [first, last]) = match place.parent(vertex) {
        _ if tree.model().is_markup() && tree.is_minor(vertex) => (["<r ", "/>"], ["", ""]),
        _ if tree.model().is_markup() => (["<r>", "</r>"], ["", ""]),
        None if is_by_lines => (["", ""], ["", ""]),
        Some(parent) if Type::of(tree, parent) == Some(Type::Object) => (["{", "}"], ["\"<\":0", "\">\":0"]),
        _ => (["[", "]"], ["0", "0"]),
    };
    let first = if layout.from(layout.code_after(span.start)).starts_with(',') { first } else { "" };
    let last = if layout.before(layout.code_before(span.end)).ends_with(',') { last } else { "" };
    let ends_comment = if layout.code_before(span.end) < span.end && !is_by_lines && !tree.model().is_markup()
    {
        "\n"
    } else {
        ""
    };
    Stretch { span, opener: [opener, first].concat(), closer: [ends_comment, last, closer].concat() }
}
