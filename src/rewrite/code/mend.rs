//! Finds, by trial, what else makes a change mean what its template says: parentheses that were not
//! foreseen, braces, a semicolon, or another place for the new text.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::{LineEnds, is_word_byte};

use super::check::Verdict;
use super::{Alternative, Change, Code};
use crate::rewrite::settle::{TOO_LARGE, Unit};
use crate::rewrite::splice::{BRACES, Held, Old, PARENTHESES, Piece, Splice, would_lose};

/// One unit on trial.
struct Trial<'t, 'a> {
    code: &'t mut Code<'a>,
    units: &'t mut [Unit<Change>],
    unit: usize,
    ranges: Vec<Range<usize>>,
    /// The errors that the text has without the change, and whether one of them is in the hit.
    old_errors: (usize, bool),
}

impl Code<'_> {
    pub(super) fn settle_alone(&mut self, units: &mut [Unit<Change>], unit: usize) -> Result<(), String> {
        let ranges = self.context(units, &[unit]);
        let first = self.check(units, &[unit], &ranges);
        if first.is_sound() {
            return Ok(());
        } else if first.is_too_large {
            return Err(TOO_LARGE.to_owned());
        }
        let mut trial = Trial { code: self, units, unit, ranges, old_errors: (0, false) };
        if first.errors > 0 {
            trial.count_old_errors();
        }
        let (drafted, change) = (trial.splice().clone(), trial.units[unit].detail.clone());
        trial.run().or_else(|reason| {
            // Recovery from an old error can go another way among the parts that were cut out.
            if trial.old_errors.0 == 0 || trial.ranges.len() == 1 {
                return Err(reason);
            }
            (trial.units[unit].splice, trial.units[unit].detail) = (drafted, change);
            trial.ranges = trial.code.everything();
            trial.count_old_errors();
            trial.run()
        })
    }
}

impl Trial<'_, '_> {
    fn splice(&mut self) -> &mut Splice {
        &mut self.units[self.unit].splice
    }

    fn check(&mut self) -> Verdict {
        self.code.check(self.units, &[self.unit], &self.ranges)
    }

    /// If the hit as it was does not parse among the parts that were cut out, the whole file is taken.
    fn count_old_errors(&mut self) {
        let mut unchanged = Splice::new(self.splice().span.clone());
        unchanged.copy(Old::in_place(unchanged.span.clone()));
        let drafted = std::mem::replace(self.splice(), unchanged);
        let mut verdict = self.check();
        if (verdict.has_own_error || !verdict.is_whole()) && self.ranges.len() > 1 {
            self.ranges = self.code.everything();
            verdict = self.check();
        }
        self.old_errors = (verdict.errors, verdict.has_own_error);
        *self.splice() = drafted;
    }

    fn parses(&self, verdict: &Verdict) -> bool {
        verdict.errors <= self.old_errors.0 && (!verdict.has_own_error || self.old_errors.1)
    }

    fn passes(&mut self) -> bool {
        let verdict = self.check();
        self.parses(&verdict) && verdict.is_whole()
    }

    fn run(&mut self) -> Result<(), String> {
        let change = &mut self.units[self.unit].detail;
        let (others, is_deletion) = (std::mem::take(&mut change.others), change.is_deletion);
        let drafted = self.splice().clone();
        if self.tries(drafted.clone(), is_deletion) {
            return Ok(());
        }
        for Alternative { splice, loss, .. } in others {
            if self.tries(splice, false) {
                let lost = loss.filter(|_| !self.code.terms.is_lossy);
                return lost.map_or(Ok(()), |lost| Err(would_lose("", self.code.old.layout.text(lost))));
            }
        }
        *self.splice() = drafted;
        let verdict = self.check();
        match (self.parses(&verdict), &verdict.reason) {
            (true, None) if self.only_lengthens_names(&verdict) => Ok(()),
            (_, Some(reason)) => Err(reason.clone()),
            (true, None) if is_deletion => Err("what is left around it would not parse as before".to_owned()),
            (true, None) if verdict.split.is_empty() => {
                Err("the code beside it would not parse as before".to_owned())
            }
            (true, None) => {
                Err("the result would not parse as the template does, even with parentheses".to_owned())
            }
            (false, None) => Err(format!("the result would not parse as {}", self.code.old.language.name)),
        }
    }

    /// `b` to `c::d` in `a::b` is as it was asked for, although `c::d` is then no vertex.
    fn only_lengthens_names(&self, verdict: &Verdict) -> bool {
        let (old, unit) = (&self.code.old, &self.units[self.unit]);
        let is_word = unit.detail.ends.is_some_and(|(first, _)| {
            old.tree.text(first).bytes().all(is_word_byte) && !old.is_in_string(first)
        });
        is_word
            && !unit.detail.is_deletion
            && !old.is_in_block(unit.detail.ends.map_or(0, |it| it.0))
            && verdict.split.iter().all(Option::is_none)
    }

    /// Tries the splice as it is, and then with each wrap that its place allows.
    fn tries(&mut self, splice: Splice, is_deletion: bool) -> bool {
        let first = self.units[self.unit].detail.ends.map(|(first, _)| first).filter(|_| !is_deletion);
        let is_whole = first.is_some_and(|it| self.code.old.extent(it) == splice.span);
        let others = first.map(|first| self.wraps(first, &splice, is_whole)).unwrap_or_default();
        let others = others.into_iter().map(Some).filter(|&wrap| wrap != splice.wrap);
        [splice.wrap].into_iter().chain(others).any(|wrap| {
            *self.splice() = Splice { wrap, ..splice.clone() };
            let has_braces = wrap.is_some() && wrap == self.code.old.language.rewriting.braces;
            if has_braces && !is_whole {
                self.take_terminator();
            }
            let passes = self.wrap_captures();
            if let Some(body) = first.filter(|_| passes && has_braces) {
                self.lay_out_braces(body);
            }
            passes
        })
    }

    fn wraps(&self, hit: VertexId, splice: &Splice, is_whole: bool) -> Vec<(&'static str, &'static str)> {
        let (old, rules) = (&self.code.old, &self.code.old.language.rewriting);
        let is_list = matches!(&splice.pieces[..], [Piece::Old(only)] if only.held == Some(Held::Entries));
        let mut wraps = Vec::from_iter((rules.has_parentheses && !is_list).then_some(PARENTHESES));
        let has_end = is_whole || old.layout.from(splice.span.end).starts_with(';');
        wraps.extend(rules.braces.filter(|_| old.is_lone_statement(hit) && has_end));
        if rules.has_short_interpolation
            && old.is_in_string(hit)
            && !old.layout.before(splice.span.start).ends_with('{')
        {
            wraps.insert(0, BRACES);
        }
        // A line that starts with a bracket would go on with the line before it, if that has no `;`.
        let mut starting_here = std::iter::once(old.site(hit))
            .chain(old.site(hit).ancestors())
            .take_while(|it| it.span().start == splice.span.start);
        if old.language.surface.line_ends == LineEnds::EndStatements
            && rules.has_parentheses
            && old.layout.starts_line(splice.span.start)
            && starting_here.any(|it| old.is_in_block(it.vertex))
        {
            wraps.extend(splice.wrap.is_none().then_some((";", "")));
            wraps.push((";(", ")"));
        }
        wraps
    }

    /// A body that has its line to itself gets its `{` on the line before, and its `}` on a line of its own.
    fn lay_out_braces(&mut self, body: VertexId) {
        let (old, inline) = (&self.code.old, self.units[self.unit].splice.clone());
        let (layout, span) = (&old.layout, &inline.span);
        let head_end = layout.code_before(span.start);
        let has_lines = inline.pieces.iter().any(|it| matches!(it, Piece::Text(text) if text.contains('\n')));
        if !(has_lines && layout.starts_line(span.start) && layout.ends_line(span.end)) {
            return;
        }
        let head = old.parent(body).map_or(head_end, |it| old.extent(it).start);
        let mut block = Splice::new(head_end..span.end);
        block.write(" {");
        block.pieces.push(Piece::Old(Old::in_place(head_end..span.start)));
        block.pieces.extend(inline.pieces.iter().cloned());
        block.write(&format!("\n{}}}", layout.indentation(head)));
        *self.splice() = block;
        if !self.passes() {
            *self.splice() = inline;
        }
    }

    /// The `;` of `if (a) f(); else g();` must go into the braces too.
    fn take_terminator(&mut self) {
        let splice = self.splice();
        splice.write(";");
        splice.span.end += 1;
    }

    fn set_wrapped(&mut self, piece: Option<usize>, is_wrapped: bool) {
        match piece {
            Some(piece) => {
                if let Piece::Old(old) = &mut self.splice().pieces[piece] {
                    old.is_wrapped = is_wrapped;
                }
            }
            None => self.splice().wrap = is_wrapped.then_some(PARENTHESES),
        }
    }

    /// Puts the captures that need it in parentheses, and says whether the result then passes.
    fn wrap_captures(&mut self) -> bool {
        let (verdict, can_wrap) = (self.check(), self.code.old.language.rewriting.has_parentheses);
        if !(self.parses(&verdict) && verdict.is_whole()) {
            let suspects = if self.parses(&verdict) {
                verdict.split.iter().flatten().copied().filter(|&piece| self.can_be_wrapped(piece)).collect()
            } else {
                self.operands()
            };
            suspects.iter().for_each(|&piece| self.set_wrapped(Some(piece), true));
            if suspects.is_empty() || !can_wrap || !self.passes() {
                return false;
            }
            for &piece in suspects.iter().filter(|_| suspects.len() > 1) {
                self.set_wrapped(Some(piece), false);
                let is_needed = !self.passes();
                self.set_wrapped(Some(piece), is_needed);
            }
        }
        for piece in self.check().changed.into_iter().filter(|_| can_wrap) {
            let before = self.splice().clone();
            self.set_wrapped(piece, true);
            let verdict = self.check();
            if !self.parses(&verdict) || !verdict.is_whole() || verdict.changed.contains(&piece) {
                *self.splice() = before;
            }
        }
        true
    }

    /// In parentheses the entries of a list would be a tuple or the operator `,`.
    fn can_be_wrapped(&self, piece: usize) -> bool {
        matches!(&self.units[self.unit].splice.pieces[piece], Piece::Old(old) if matches!(old.held, Some(Held::Vertex(_) | Held::Run)))
    }

    /// The captures that could be the cause of a syntax error, as `1` is in `1.toString()`.
    fn operands(&self) -> Vec<usize> {
        let (old, pieces) = (&self.code.old, &self.units[self.unit].splice.pieces);
        let is_operand = |at: &usize| match &pieces[*at] {
            Piece::Old(piece) if !piece.is_wrapped => match piece.held {
                Some(Held::Vertex(it)) if old.is_leaf(it) => {
                    old.tree.text(it).starts_with(|c: char| c.is_ascii_digit())
                }
                Some(Held::Vertex(it)) => {
                    !old.role(it).is_block && (old.role(it).is_expression || !old.is_in_block(it))
                }
                _ => false,
            },
            _ => false,
        };
        (0..pieces.len()).filter(is_operand).collect()
    }
}
