//! Writes out a text with its splices, those within the pieces of others too. Nothing here recurses.

use std::ops::Range;

use super::layout::Layout;
use super::settle::Unit;
use super::splice::{Old, PARENTHESES, Piece, Shift};

/// A template that has a capture twice doubles the text with each hit that is nested in that capture.
const GROWTH: usize = 1000;
const ALLOWANCE: usize = 16 << 20;

#[derive(Default)]
pub struct Rendered {
    pub text: String,
    /// The old text that has stayed in place, in order, each with its offset in `text`.
    pub copies: Vec<(Range<usize>, usize)>,
    pub placed: Vec<Placed>,
}

/// Where the result of a splice, or a capture in it, has come to stand. That is within any wrap.
pub struct Placed {
    pub unit: usize,
    /// The number of the piece that is the capture.
    pub piece: Option<usize>,
    pub span: Range<usize>,
    pub is_outermost: bool,
}

impl Rendered {
    /// Where a byte of the old text now stands.
    pub fn place_of(&self, byte: usize) -> Option<usize> {
        let (span, at) = self.copies.get(self.copies.partition_point(|(span, _)| span.end <= byte))?;
        (span.start <= byte).then(|| at + (byte - span.start))
    }
}

enum Step<'a> {
    /// The rest of some old text, of which the units before `next` have no part.
    Copy {
        rest: Range<usize>,
        next: usize,
        within: Option<(usize, &'a Old)>,
        is_start: bool,
    },
    Piece(usize, usize),
    Leave {
        old: &'a Old,
        placed: Placed,
    },
    End {
        placed: Option<Placed>,
        closer: &'static str,
    },
}

struct Renderer<'a, D> {
    layout: &'a Layout<'a>,
    units: &'a [Unit<D>],
    steps: Vec<Step<'a>>,
    /// Those of the open pieces, outermost first.
    shifts: Vec<&'a Shift>,
    open_moves: usize,
    out: Rendered,
}

/// The `ranges` of the old text, one after another. `None` if that grows past all reason.
pub fn render<D>(layout: &Layout<'_>, units: &[Unit<D>], ranges: &[Range<usize>]) -> Option<Rendered> {
    let copy =
        |range: &Range<usize>| Step::Copy { rest: range.clone(), next: 0, within: None, is_start: false };
    let steps = ranges.iter().rev().map(copy).collect();
    let mut renderer =
        Renderer { layout, units, steps, shifts: Vec::new(), open_moves: 0, out: Rendered::default() };
    let limit = ALLOWANCE + GROWTH * ranges.iter().map(Range::len).sum::<usize>().min(1 << 20);
    let limit = limit + 4 * layout.source.text.len();
    while let Some(step) = renderer.steps.pop() {
        renderer.take(step);
        if renderer.out.text.len() + 16 * renderer.out.placed.len() > limit {
            return None;
        }
    }
    Some(renderer.out)
}

impl<'a, D> Renderer<'a, D> {
    fn take(&mut self, step: Step<'a>) {
        match step {
            Step::Copy { rest, next, within, is_start } => self.copy(rest, next, within, is_start),
            Step::Piece(unit, number) => self.piece(unit, number),
            Step::Leave { old, placed } => {
                self.shifts.truncate(self.shifts.len() - usize::from(!old.shift.is_none()));
                self.open_moves -= usize::from(old.is_moved);
                self.end(old.held.map(|_| placed), if old.is_wrapped { PARENTHESES.1 } else { "" });
            }
            Step::End { placed, closer } => self.end(placed, closer),
        }
    }

    fn end(&mut self, placed: Option<Placed>, closer: &str) {
        let end = self.out.text.len();
        self.out.placed.extend(placed.map(|placed| Placed { span: placed.span.start..end, ..placed }));
        self.out.text.push_str(closer);
    }

    fn copy(&mut self, rest: Range<usize>, next: usize, within: Option<(usize, &'a Old)>, is_start: bool) {
        // An insertion belongs to the text before it, and one at the end of a splice follows that splice.
        let outer_end = within.map_or(usize::MAX, |(outer, _)| self.units[outer].splice.span.end);
        let applies = |&number: &usize| {
            let (unit, span) = (&self.units[number], &self.units[number].splice.span);
            unit.is_on
                && span.end <= rest.end
                && span.start < outer_end
                && !(is_start && span.end == rest.start)
        };
        let first = next.max(self.units.partition_point(|unit| unit.splice.span.start < rest.start));
        let mut near =
            (first..self.units.len()).take_while(|&it| self.units[it].splice.span.start <= rest.end);
        let Some(number) = near.find(applies) else { return self.old_text(rest) };
        let splice = &self.units[number].splice;
        self.old_text(rest.start..splice.span.start);
        self.steps.push(Step::Copy {
            rest: splice.span.end..rest.end,
            next: number + 1,
            within,
            is_start: false,
        });
        // A result that is all of a capture gets its parentheses as that capture, or none.
        let is_capture = within.is_some_and(|(_, old)| old.held.is_some() && old.span == splice.span);
        let (opener, closer) =
            splice.wrap.filter(|&it| !(is_capture && it == PARENTHESES)).unwrap_or_default();
        self.out.text.push_str(opener);
        let placed = Placed { is_outermost: within.is_none(), ..self.placed(number, None) };
        self.steps.push(Step::End { placed: (!is_capture).then_some(placed), closer });
        self.steps.push(Step::Piece(number, 0));
    }

    fn placed(&self, unit: usize, piece: Option<usize>) -> Placed {
        Placed { unit, piece, span: self.out.text.len()..self.out.text.len(), is_outermost: false }
    }

    fn piece(&mut self, unit: usize, number: usize) {
        let splice = &self.units[unit].splice;
        let Some(piece) = splice.pieces.get(number) else { return };
        self.steps.push(Step::Piece(unit, number + 1));
        let old = match piece {
            Piece::Fixed(text) => return self.out.text.push_str(text),
            Piece::Text(text) => return self.new_text(text),
            Piece::Old(old) => old,
        };
        self.out.text.push_str(if old.is_wrapped { PARENTHESES.0 } else { "" });
        self.shifts.extend(Some(&old.shift).filter(|shift| !shift.is_none()));
        self.open_moves += usize::from(old.is_moved);
        self.steps.push(Step::Leave { old, placed: self.placed(unit, Some(number)) });
        // A capture outside the hit may hold the hit itself, so it is copied as it was.
        let is_inside = splice.span.start <= old.span.start && old.span.end <= splice.span.end;
        let next = if is_inside { unit + 1 } else { self.units.len() };
        self.steps.push(Step::Copy {
            rest: old.span.clone(),
            next,
            within: Some((unit, old)),
            is_start: true,
        });
    }

    fn indent(&mut self, old: &str) {
        let mut indentation = old.to_owned();
        self.shifts.iter().rev().for_each(|shift| shift.apply(&mut indentation));
        self.out.text.push_str(&indentation);
    }

    fn new_text(&mut self, text: &str) {
        for (number, line) in text.split('\n').enumerate() {
            let indentation = if number == 0 { "" } else { self.layout.margin(line) };
            self.out.text.push_str(if number == 0 { "" } else { "\n" });
            let is_blank = line.is_empty() && number < text.matches('\n').count();
            if number > 0 && !is_blank {
                self.indent(indentation);
            }
            self.out.text.push_str(&line[indentation.len()..]);
        }
    }

    fn old_text(&mut self, Range { mut start, end }: Range<usize>) {
        let layout = self.layout;
        let text = if self.shifts.is_empty() { "" } else { layout.text(start..end) };
        let first = start;
        for line in text.match_indices('\n').map(|(at, _)| first + at + 1) {
            let is_blank =
                if layout.has_text_blocks { layout.line(line).is_empty() } else { layout.ends_line(line) };
            if !layout.is_frozen(line) && !is_blank {
                self.verbatim(start..line);
                let indentation = layout.margin(layout.text(line..end));
                self.indent(indentation);
                start = line + indentation.len();
            }
        }
        self.verbatim(start..end);
    }

    fn verbatim(&mut self, span: Range<usize>) {
        if self.open_moves == 0 && !span.is_empty() {
            self.out.copies.push((span.clone(), self.out.text.len()));
        }
        self.out.text.push_str(self.layout.text(span));
    }
}
