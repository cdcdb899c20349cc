//! Parses a result, and sees whether the changes mean there what they do in the template.

use std::ops::Range;

use foldhash::HashSet;
use treesift_adapters::VertexId;
use treesift_adapters::code::{LineEnds, Tightness, covers, listed};

use super::faults::{Fault, faults};
use super::neighbours::{Edge, edges};
use super::outline::Outline;
use super::skeleton::skeleton;
use super::{Change, Code};
use crate::rewrite::render::{Placed, Rendered, render};
use crate::rewrite::settle::Unit;
use crate::rewrite::splice::{Held, Piece, shortened};

/// What starting a parse costs, in bytes parsed.
const COST_OF_A_PARSE: usize = 100;
/// Each of this many errors can be compared with every hit in a short time.
const FEW_ERRORS: usize = 32;

const LOOSE_LINE: &str =
    "a line would end within the expression, after a comment, with no brackets around it";

#[derive(Default)]
pub struct Verdict {
    pub is_too_large: bool,
    /// How many syntax errors there are, and whether one is in a result.
    pub errors: usize,
    pub has_own_error: bool,
    /// The text of each error, if there are few and none is in a result.
    other_errors: Option<Vec<String>>,
    /// The results, or the captures in them, that are no longer whole. `None` is a result.
    pub split: Vec<Option<usize>>,
    /// Those that were expressions and now read as something else, as `{ a: 1 }` does after `=>`.
    pub changed: Vec<Option<usize>>,
    /// What stands beside a result now parses otherwise.
    pub disturbs: bool,
    /// What is wrong, where that is more than a lack of parentheses.
    pub reason: Option<String>,
}

impl Verdict {
    pub fn is_sound(&self) -> bool {
        self.errors == 0 && self.is_whole() && self.changed.is_empty()
    }

    pub fn is_whole(&self) -> bool {
        !self.is_too_large && self.split.is_empty() && !self.disturbs
    }
}

impl Code<'_> {
    /// The parts of the file to parse for a check of `group`.
    pub(super) fn context(&self, units: &[Unit<Change>], group: &[usize]) -> Vec<Range<usize>> {
        if !self.terms.shortcuts {
            return self.everything();
        }
        let mut focus: Vec<Range<usize>> =
            group.iter().map(|&unit| units[unit].splice.span.clone()).collect();
        focus.sort_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
        focus.dedup_by(|inner, outer| inner.end <= outer.end);
        skeleton(&self.old, &focus)
    }

    pub(super) fn everything(&self) -> Vec<Range<usize>> {
        std::iter::once(0..self.old.tree.source.end()).collect()
    }

    /// Whether all of `group` can be made. Errors that the text has without any change are let pass, so that
    /// one construct which the grammar lacks does not cost a parse for each hit near it.
    pub(super) fn passes_together(&mut self, units: &[Unit<Change>], group: &[usize]) -> bool {
        let ranges = self.context(units, group);
        let verdict = self.check(units, group, &ranges);
        verdict.is_sound()
            || (self.terms.shortcuts
                && verdict.is_whole()
                && verdict.changed.is_empty()
                && verdict.other_errors.is_some()
                && verdict.other_errors == self.check(&[], &[], &ranges).other_errors)
    }

    pub(super) fn check(
        &mut self,
        units: &[Unit<Change>],
        group: &[usize],
        ranges: &[Range<usize>],
    ) -> Verdict {
        let Some(rendered) = render(&self.old.layout, units, ranges) else {
            self.spent += self.old.tree.source.end() + (4 << 20);
            return Verdict { is_too_large: true, ..Verdict::default() };
        };
        self.spent += COST_OF_A_PARSE + rendered.text.len();
        // The grammars of Go and of C's directives need the last line to end.
        let text = format!("{}\n", rendered.text);
        let Ok(parsed) = self.parser.parse(self.old.language, &text, None) else {
            return Verdict { errors: usize::MAX, has_own_error: true, ..Verdict::default() };
        };
        let new = Outline::new(&parsed.tree, self.old.language);
        let judge = Judge {
            old: &self.old,
            edges: edges(&self.old, units, &rendered.placed),
            new,
            rendered: &rendered,
        };
        let mut errors = faults(&judge.new);
        errors.extend(parsed.errors.iter().map(|span| Fault { span: span.clone(), reason: None }));
        let mut verdict = Verdict { errors: errors.len(), ..Verdict::default() };
        let group: HashSet<usize> = group.iter().copied().collect();
        for placed in rendered.placed.iter().filter(|placed| group.contains(&placed.unit)) {
            let span = &placed.span;
            // One hit at a time is asked for its own errors, and many errors times many hits would take long.
            for error in errors
                .iter()
                .take_while(|_| group.len() == 1)
                .filter(|it| it.span.start <= span.end && span.start <= it.span.end)
            {
                verdict.has_own_error = true;
                verdict.reason = verdict.reason.or(error.reason.as_ref().map(|cause| {
                    format!("the result would not parse as {}: {cause}", self.old.language.name)
                }));
            }
            judge.judge(&units[placed.unit], placed, &mut verdict);
        }
        let is_apart = |error: &Fault| {
            rendered.placed.iter().all(|it| error.span.end < it.span.start || it.span.end < error.span.start)
        };
        verdict.other_errors = (errors.len() <= FEW_ERRORS && errors.iter().all(is_apart)).then(|| {
            errors.iter().map(|it| text.get(it.span.clone()).unwrap_or_default().to_owned()).collect()
        });
        verdict
    }
}

pub(super) struct Judge<'a> {
    pub old: &'a Outline<'a>,
    pub new: Outline<'a>,
    pub rendered: &'a Rendered,
    pub edges: HashSet<(usize, Edge)>,
}

impl Judge<'_> {
    fn judge(&self, unit: &Unit<Change>, placed: &Placed, verdict: &mut Verdict) {
        let (change, core) = (&unit.detail, self.new.core(placed.span.clone()));
        let (held, is_wrapped) = match (placed.piece.map(|piece| &unit.splice.pieces[piece]), change.ends) {
            (Some(Piece::Old(old)), _) => (old.held, old.is_wrapped),
            (None, Some((first, last))) if first == last => {
                (Some(Held::Vertex(first)), unit.splice.wrap.is_some_and(|(opener, _)| opener.ends_with('(')))
            }
            (_, ends) => (ends.map(|_| Held::Run), false),
        };
        if let Some((first, last)) = change.ends.filter(|_| placed.is_outermost) {
            verdict.disturbs |= !self.keeps_neighbours([first, last], &placed.span, change.is_deletion);
        }
        // A comment at the end of a result must not take in the rest of its line.
        verdict.disturbs |=
            self.new.layout.comment_at(placed.span.end).is_some_and(|it| it.start < placed.span.end);
        let Some(held) = held.filter(|_| !core.is_empty() && (placed.piece.is_some() || !change.is_deletion))
        else {
            return;
        };
        let is_result = placed.piece.is_none();
        let is_moved = placed
            .piece
            .is_none_or(|piece| matches!(&unit.splice.pieces[piece], Piece::Old(old) if old.is_moved));
        let is_whole = match is_wrapped {
            true => self.is_in_parentheses(&placed.span),
            false => {
                self.is_whole(&core, held, is_result)
                    && !self.is_too_loose(&core, held, is_moved, is_result)
                    && !self.has_loose_line(&placed.span)
                    && !self.fuses_signs(placed.span.start)
                    && !self.fuses_signs(placed.span.end)
            }
        };
        verdict.split.extend((!is_whole).then_some(placed.piece));
        if !is_whole && verdict.reason.is_none() {
            let loose_line = || self.has_loose_line(&placed.span).then(|| LOOSE_LINE.to_owned());
            verdict.reason = misplacement(held, self.new.layout.text(core.clone())).or_else(loose_line);
        }
        if let Held::Vertex(vertex) = held {
            let start = if is_wrapped { placed.span.start - 1 } else { core.start };
            verdict.disturbs |=
                !is_result && (self.is_cut_off(vertex, start) || self.is_out_of_its_list(vertex, &core));
            let was_expression = self.is_expression(self.old, &self.old.core_of(vertex), vertex)
                && !(is_result && (self.old.is_in_block(vertex) || self.old.role(vertex).is_statement));
            let now = self.new.with_core(&core);
            let is_other = now.last().is_some_and(|&it| !self.new.is_leaf(it) || self.new.role(it).is_block)
                && now.iter().all(|&it| !self.new.role(it).is_expression);
            verdict.changed.extend((was_expression && is_other).then_some(placed.piece));
        }
    }

    /// Whether a capture that was a value now starts the line after a `return`, and so is no longer one.
    fn is_cut_off(&self, capture: VertexId, start: usize) -> bool {
        let (old, layout) = (self.old, &self.new.layout);
        let before = layout.code_before(start);
        old.language.surface.line_ends != LineEnds::Layout
            && !old.is_in_block(old.outermost(capture))
            && layout.text(before..start).contains('\n')
            && listed(
                "return throw yield",
                layout
                    .before(before)
                    .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
                    .next()
                    .unwrap_or_default(),
            )
    }

    /// Whether a capture that was a labelled argument is now something else, as `x: 1` is in `(x: 1).h()`.
    fn is_out_of_its_list(&self, capture: VertexId, core: &Range<usize>) -> bool {
        let (old, new) = (self.old, &self.new);
        listed(old.language.rewriting.arguments, old.kind(capture))
            && old.entries(capture).len() > 1
            && !new.with_core(core).iter().any(|&it| new.kind(it) == old.kind(capture))
    }

    /// Whether `outermost`, or a vertex in it with the same core, is an expression.
    fn is_expression(&self, outline: &Outline<'_>, core: &Range<usize>, outermost: VertexId) -> bool {
        let same = (outermost..outline.tree.end(outermost)).take_while(|&it| outline.core_of(it) == *core);
        same.into_iter().any(|it| outline.role(it).is_expression)
    }

    /// Whether an expression goes on in the next line outside brackets, which Python's grammar lets pass.
    fn has_loose_line(&self, span: &Range<usize>) -> bool {
        let (new, layout) = (&self.new, &self.new.layout);
        let is_loose = |at: usize| {
            let path = new.path_to(0, &(at..at + 1));
            let within = path.rsplit(|&it| new.role(it).is_block).next().unwrap_or_default();
            let has_brackets = |&it: &VertexId| {
                let last = new.entries(it).last().map_or(0, |&last| new.tree.span(last).end);
                new.role(it).is_string
                    || layout.text(last.max(at)..new.tree.span(it).end).contains([')', ']', '}'])
            };
            let is_between_lines = |&it: &VertexId| {
                new.entries(it).iter().any(|&child| new.role(child).is_block || new.role(child).is_statement)
            };
            within.last().is_some_and(|last| !is_between_lines(last)) && !within.iter().any(has_brackets)
        };
        let breaks = layout.text(span.clone()).match_indices('\n').map(|(at, _)| span.start + at);
        new.language.surface.line_ends == LineEnds::Indent
            && breaks.filter(|&at| !layout.before(at).ends_with('\\')).any(is_loose)
    }

    /// Parentheses after a name would be those of a call.
    fn is_in_parentheses(&self, span: &Range<usize>) -> bool {
        let around = self.new.with_core(&(span.start - 1..span.end + 1));
        around.last().is_some_and(|&it| {
            !["argument", "parameter", "token_tree"].iter().any(|kind| self.new.kind(it).contains(kind))
                && !self.new.role(it).is_text
        })
    }

    /// Whether the signs on either side of `at` are one token, as those of `a/` and `*p` are. The grammar lets
    /// that pass if nothing closes the comment.
    fn fuses_signs(&self, at: usize) -> bool {
        let (new, text) = (&self.new, self.new.layout.source.text);
        let is_fused = |pair: &str| {
            listed(new.language.rewriting.fused_signs, pair)
                || new.language.surface.comment_opener(pair) == Some(pair)
        };
        text.get(at.wrapping_sub(1)..at + 1).is_some_and(is_fused) && new.prose_at(at).is_none()
    }

    /// C's grammar takes the sign of `-1` for part of the number.
    fn is_signed_number(&self, core: &Range<usize>) -> bool {
        let new = &self.new;
        new.layout.before(core.start).ends_with(['-', '+'])
            && new.layout.from(core.start).starts_with(|c: char| c.is_ascii_digit())
            && new.with_core(&(core.start - 1..core.end)).last().is_some_and(|&it| new.is_leaf(it))
    }

    fn is_whole(&self, core: &Range<usize>, held: Held, is_result: bool) -> bool {
        let new = &self.new;
        let prose = [core.start, core.end - 1].map(|at| new.prose_at(at));
        if held == Held::Prose {
            let around = new.path_to(0, core);
            let is_element = |&it: &VertexId| {
                new.language.rewriting.markup.as_ref().is_some_and(|markup| new.site(it).is(markup.element))
            };
            return around.iter().rev().take(2).any(is_element);
        } else if is_result && prose.iter().any(Option::is_some) {
            return true;
        } else if let Some(&innermost) = new.with_core(core).last() {
            return held != Held::Entries || !new.site(innermost).is(new.language.rewriting.comma_operators);
        }
        if self.is_signed_number(core) {
            return true;
        }
        let Some(run) = new.run_with_core(core) else { return false };
        // In Ruby's `puts a.map do … end`, the arguments and the block are those of `puts`.
        let is_flat = new.parent(run[0]).is_some_and(|parent| new.role(parent).is_flat)
            && !new.kind(run[0]).contains("argument");
        let is_listed = || {
            let is_apart = |pair: &[VertexId]| {
                new.layout.text(new.core_of(pair[0]).end..new.extent(pair[1]).start).contains(',')
            };
            run.iter().all(|&it| !new.tree.label(it).is_token())
                && (new.is_in_block(run[0]) || run.windows(2).all(is_apart))
        };
        match held {
            Held::Entries => {
                new.parent(run[0]).is_some_and(|it| !new.site(it).is(new.language.rewriting.comma_operators))
            }
            Held::Run | Held::Prose | Held::Unquoted => true,
            Held::Vertex(vertex)
                if is_result && !self.is_expression(self.old, &self.old.core_of(vertex), vertex) =>
            {
                !self.old.role(vertex).is_statement
                    || new.is_in_block(run[0])
                    || covers(new.language.surface.decorators, new.kind(run[0]))
            }
            // A hit that is all of a captured statement may have become several.
            Held::Vertex(vertex) if !is_result && self.old.is_in_block(vertex) && new.is_in_block(run[0]) => {
                true
            }
            Held::Vertex(_) => is_flat || (is_result && is_listed()),
        }
    }

    /// Whether the grammar has let an expression stand where its language does not, as in `a ?? b || c`.
    /// What has stood so before is let pass, since the record may be stricter than the language.
    fn is_too_loose(&self, core: &Range<usize>, held: Held, is_moved: bool, is_result: bool) -> bool {
        let (new, precedence) = (&self.new, &self.new.language.rewriting.precedence);
        let Some(site) = new.with_core(core).first().map(|&it| new.innermost(it)) else { return false };
        let tightness = precedence.tightness(site);
        let was_so = || match held {
            Held::Vertex(vertex) if is_result || !is_moved => {
                let old = self.old.innermost(vertex);
                !precedence.takes(old).allows(precedence.tightness(old))
                    && precedence.tightness(old) <= tightness
                    && precedence.takes(old) == precedence.takes(site)
            }
            _ => held == Held::Entries,
        };
        tightness != Tightness::PRIMARY && !precedence.takes(site).allows(tightness) && !was_so()
    }
}

/// Why a capture that is not whole in its new place cannot be mended by parentheses, if it cannot.
fn misplacement(held: Held, text: &str) -> Option<String> {
    let cause = match held {
        Held::Entries => "are several entries, and would stand in the place of one expression",
        Held::Prose => "is text, and would become code",
        Held::Unquoted => "is the text of a string, and would be no whole name or expression there",
        Held::Vertex(_) | Held::Run => return None,
    };
    Some(format!("`{}` {cause}", shortened(text)))
}
