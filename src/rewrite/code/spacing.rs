//! Lays out a run of tokens: with the hit's own layout where it has one, and else with the template's.

use treesift_adapters::code::is_word_byte;

use super::compare::Comparison;
use super::filling::Filling;
use super::gaps::{Gap, breaks, last_line};
use super::outline::Outline;
use super::parentheses::Surroundings;
use super::reading::Reading;
use super::tokens::{Sort, Token};
use super::weave::Item;
use crate::rewrite::layout::SPACES;
use crate::rewrite::splice::{Held, Old, Piece, Shift, Splice};

/// A template's lines that are indented by more than this are aligned with something, and not nested.
const WIDEST_UNIT: usize = 8;

pub(super) struct Writer<'a> {
    pub old: &'a Outline<'a>,
    pub comparison: &'a Comparison<'a>,
    pub filling: &'a dyn Fn(&str) -> Filling,
    pub splice: Splice,
    /// The indentation of the line that is being written.
    pub current: String,
    /// The old and the new indentation of each line that has been kept.
    lines: Vec<(&'a str, String)>,
    /// The end of the last piece that has stayed in place, and the last byte written.
    reached: usize,
    pub last: u8,
    pub is_in_comment: bool,
    /// Where the old line starts on which the last token or capture ended, and how far it has moved.
    last_line: Option<(usize, Shift)>,
    /// How many brackets have been written and not closed.
    pub depth: usize,
    /// The hit stands among the children of a JSX element, or as an attribute's value.
    pub is_in_markup: bool,
    pub holes: Holes,
}

/// The number of each piece that is a capture in code, with the surroundings of its hole.
type Holes = Vec<(usize, Surroundings)>;

pub fn lay_out<'a>(
    old: &'a Outline<'a>,
    reading: &'a Reading<'a>,
    items: &[Item],
    filling: &'a dyn Fn(&str) -> Filling,
) -> Result<(Splice, Holes), String> {
    let (span, is_in_token) = (reading.span.clone(), reading.ends.is_none());
    let base = old.layout.indentation(span.start);
    let holder = reading.ends.and_then(|(first, _)| old.site(first).parent());
    let markup = old.language.rewriting.markup.as_ref().zip(holder);
    let is_in_markup =
        markup.is_some_and(|(markup, holder)| holder.is(markup.parts) && !holder.is(markup.container));
    // A space that keeps two words of code apart would be a part of the text of a token, or of JSX.
    let may_join = is_in_token || is_in_markup;
    let mut writer = Writer {
        old,
        comparison: &reading.comparison,
        filling,
        splice: Splice::new(span.clone()),
        current: base.to_owned(),
        lines: vec![(base, base.to_owned())],
        reached: span.start,
        last: old.layout.before(span.start).bytes().next_back().filter(|_| !may_join).unwrap_or(b' '),
        is_in_comment: false,
        last_line: None,
        depth: 0,
        is_in_markup,
        holes: Vec::new(),
    };
    let mut previous: Option<&Item> = None;
    for (number, item) in items.iter().enumerate() {
        if writer.repeats_separator(item, number + 1 == items.len()) || writer.would_be_text(&items[number..])
        {
            continue;
        }
        let gap = previous.map(|previous| writer.gap(previous, item, &items[..number]));
        writer.write_gap(gap.unwrap_or(Gap::Template("")), item, number == 0);
        writer.write_item(item, previous)?;
        previous = Some(item);
    }
    let joins =
        is_word_byte(writer.last) && old.layout.from(span.end).bytes().next().is_some_and(is_word_byte);
    if writer.is_in_comment && !old.layout.ends_line(span.end) {
        writer.splice.write(&format!("\n{}", old.layout.indentation(span.end)));
    } else if joins && !may_join && writer.reached < span.end {
        writer.splice.write(" ");
    }
    Ok((writer.splice, writer.holes))
}

impl<'a> Writer<'a> {
    pub fn token(&self, item: &Item) -> &'a Token<'a> {
        item.token(self.comparison)
    }

    /// The template's `;` after a capture that has its own, or before that of the statement around the hit.
    fn repeats_separator(&self, item: &Item, is_last: bool) -> bool {
        let token = self.token(item);
        let follows = is_last && self.old.layout.from(self.splice.span.end).starts_with(token.text);
        let follows_hole = item.column.and_then(|it| it.checked_sub(1)).is_some_and(|it| {
            let hole = &self.comparison.template[it];
            hole.sort == Sort::Hole
                && (token.text.as_bytes() == [self.last] || (self.filling)(hole.text).is_terminated)
        });
        item.old.is_none() && token.sort == Sort::Separator && (follows || follows_hole)
    }

    /// Whether the first of these is a comment or a free part that would land within a string of the template.
    fn would_be_text(&self, items: &[Item]) -> bool {
        items[0].column.is_none()
            && self.token(&items[0]).sort != Sort::Text
            && !self.token(&items[0]).is_in_literal
            && items
                .iter()
                .find_map(|it| it.column)
                .is_some_and(|it| self.comparison.template[it].is_in_literal)
    }

    fn write_gap(&mut self, gap: Gap<'_>, item: &Item, is_first: bool) {
        let token = self.token(item);
        let text = match gap {
            Gap::Old(at) if !self.comparison.hit[at].gap.is_empty() => return self.keep_gap(at),
            Gap::Template(text) if breaks(text) => {
                self.current = self.old.layout.indentation(self.splice.span.start).to_owned()
                    + &self.converted(last_line(text));
                let continuation =
                    text.split('\n').next().filter(|it| it.ends_with('\\')).unwrap_or_default();
                format!("{continuation}{}{}", "\n".repeat(text.matches('\n').count()), self.current)
            }
            Gap::Template(text) if !text.is_empty() => text.to_owned(),
            Gap::Line => format!("\n{}", self.current),
            Gap::Block => {
                self.current += self.old.layout.unit(self.splice.span.start).unwrap_or("    ");
                format!("\n{}", self.current)
            }
            Gap::Old(_) | Gap::Template(_) => {
                let is_same_place = !item.is_new
                    && token.span.start == self.reached
                    && item.old.is_some()
                    && self.ends_in_place();
                let joins = is_word_byte(self.last) && self.first_byte(item).is_some_and(is_word_byte);
                let is_meant = !is_first
                    && item.column.is_some_and(|it| it > 0 && self.comparison.template[it].gap.is_empty());
                if joins && !is_meant && !is_same_place { " ".to_owned() } else { String::new() }
            }
        };
        self.last_line.take_if(|_| breaks(&text));
        self.splice.write(&text);
        self.last = text.bytes().next_back().unwrap_or(self.last);
    }

    /// Whether a capture has further lines that are no deeper than its first, as joined strings do, or that
    /// go on after a comma. If it no longer starts a line, they would come to look like statements of their own.
    fn goes_on_at_its_margin(&self, capture: &Old) -> bool {
        let (layout, span) = (&self.old.layout, &capture.span);
        let second = layout.line(span.start).end + 1;
        let is_level = || {
            layout.indentation(second).len() <= layout.indentation(span.start).len()
                && !layout.from(second).trim_start().starts_with([')', ']', '}'])
        };
        match capture.held {
            Some(Held::Entries) => true,
            Some(Held::Vertex(vertex)) => {
                second < span.end
                    && !self.old.is_in_block(vertex)
                    && (is_level() || layout.before(second).ends_with(",\n"))
            }
            _ => false,
        }
    }

    fn is_at_line_start(&self) -> bool {
        let last = match self.splice.pieces.last() {
            Some(Piece::Old(old)) => self.old.layout.text(old.span.clone()),
            Some(Piece::Text(text) | Piece::Fixed(text)) => text,
            None => return true,
        };
        last.trim_end_matches(SPACES).ends_with('\n')
    }

    fn ends_in_place(&self) -> bool {
        self.splice.pieces.last().is_none_or(|piece| matches!(piece, Piece::Old(old) if !old.is_moved))
    }

    fn first_byte(&self, item: &Item) -> Option<u8> {
        let token = self.token(item);
        match token.sort {
            Sort::Hole => {
                self.old.layout.text((self.filling)(token.text).spans.first()?.clone()).bytes().next()
            }
            _ => token.text.bytes().next(),
        }
    }

    /// A line that is kept moves as far as the last kept line that was no deeper.
    fn keep_gap(&mut self, at: usize) {
        let token = &self.comparison.hit[at];
        let span = token.span.start - token.gap.len()..token.span.start;
        let mut shift = Shift::new(self.old.layout.indentation(span.start), &self.current);
        if breaks(token.gap) {
            let own = last_line(token.gap);
            let outer = self.lines.iter().rfind(|(old, _)| old.len() <= own.len());
            shift = outer.map_or_else(Shift::default, |(old, new)| Shift::new(old, new));
            self.current = own.to_owned();
            shift.apply(&mut self.current);
            self.lines.push((own, self.current.clone()));
        }
        self.keep(Old { shift, ..Old::in_place(span) });
    }

    /// What would be kept a second time, as a line end before both a new entry and the old one, is a copy.
    fn keep(&mut self, old: Old) {
        let is_moved = old.is_moved || old.span.start < self.reached;
        self.reached = if is_moved { self.reached } else { old.span.end };
        self.last = self.old.layout.text(old.span.clone()).bytes().next_back().unwrap_or(self.last);
        self.splice.copy(Old { is_moved, ..old });
    }

    /// A line of the template, indented as the file is.
    fn converted(&self, indentation: &str) -> String {
        let lines = self.comparison.template.iter().filter(|it| breaks(it.gap)).map(|it| last_line(it.gap));
        let own = lines.filter(|it| !it.is_empty()).map(str::len).min().filter(|&it| it <= WIDEST_UNIT);
        match (own, self.old.layout.unit(self.splice.span.start)) {
            (Some(own), Some(unit)) => {
                unit.repeat(indentation.len() / own) + &" ".repeat(indentation.len() % own)
            }
            _ => indentation.to_owned(),
        }
    }

    fn write_item(&mut self, item: &Item, previous: Option<&Item>) -> Result<(), String> {
        let token = self.token(item);
        self.depth = (self.depth + usize::from(token.sort == Sort::Open))
            .saturating_sub((token.sort == Sort::Close).into());
        if token.sort == Sort::Hole {
            return self.write_hole(item, previous);
        } else if !item.is_new {
            self.copy(Old::in_place(token.span.clone()));
            return Ok(());
        }
        self.splice.pieces.push(match token.sort {
            Sort::Text => Piece::Fixed(token.text.into()),
            Sort::Comment => Piece::Text(token.text.replace('\n', &format!("\n{}", self.current))),
            _ => Piece::Text(token.text.into()),
        });
        self.last = token.text.bytes().next_back().unwrap_or(self.last);
        self.is_in_comment = false;
        Ok(())
    }

    pub fn copy(&mut self, old: Old) {
        let (layout, span) = (&self.old.layout, old.span.clone());
        let is_continued =
            layout.starts_line(span.start) && !self.is_at_line_start() && self.goes_on_at_its_margin(&old);
        let indentation = layout.indentation(span.start);
        // A capture that starts on the line where the last one ended moves as that line has.
        let on_same_line = self
            .last_line
            .take()
            .filter(|(start, _)| *start == layout.line(span.start).start && !self.is_at_line_start());
        let shift = match on_same_line {
            Some((_, shift)) => shift,
            None if is_continued => Shift::default(),
            None => Shift::new(indentation, &self.current),
        };
        if !old.is_moved && !is_continued && layout.starts_line(span.start) {
            self.lines.push((indentation, self.current.clone()));
        }
        let last_line = layout.line(span.end).start;
        self.last_line = Some((last_line, shift.clone()));
        // A block of Python may end several levels in, and what follows it belongs beside its start.
        if last_line > span.start
            && !layout.is_frozen(last_line)
            && layout.indentation(span.end).len() < indentation.len()
        {
            self.current = layout.indentation(span.end).to_owned();
            shift.apply(&mut self.current);
        }
        let comment = span.end.checked_sub(1).and_then(|last| layout.comment_at(last));
        self.is_in_comment = comment.is_some_and(|it| !layout.text(it.clone()).ends_with("*/"));
        self.keep(Old { shift, ..old });
    }
}
