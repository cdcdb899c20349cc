//! Foresees from the language's record which captures and results need parentheses.
//!
//! In `double(a + b)` to `$X * 2`, the capture has the [`Form`] of a sum, and its hole the [`Surroundings`]
//! of a factor. The parse of the result is still the last check, and finds what the record does not say.

use std::ops::Range;

use foldhash::HashMap;
use treesift_adapters::VertexId;
use treesift_adapters::code::{Recast, Site, Takes, Tightness, listed};

use super::{Change, Code};
use crate::rewrite::settle::Unit;
use crate::rewrite::splice::{BRACES, Held, Old, PARENTHESES, Piece, Splice};

/// What of an expression bears on where it can stand.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Form {
    tightness: Tightness,
    /// A bit for each of the language's recasts.
    recasts: u8,
    is_optional_chain: bool,
    /// It is code that would be text among the children of a JSX element.
    needs_container: bool,
}

/// What of a place bears on what can stand in it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surroundings {
    takes: Takes,
    recasts: u8,
    continues_chain: bool,
    is_among_prose: bool,
}

/// What is known of a drafted splice.
#[derive(Clone, Default)]
pub struct Forecast {
    /// The number of each piece that is a capture in code, with the surroundings of its hole.
    pub holes: Vec<(usize, Surroundings)>,
    /// `None` where the hit's free parts may have changed it.
    pub template: Option<Form>,
}

fn recast_bits(site: Site<'_>, fits: impl Fn(&Recast) -> bool) -> u8 {
    site.language
        .rewriting
        .recasts
        .iter()
        .enumerate()
        .fold(0, |bits, (at, it)| bits | u8::from(fits(it)) << at)
}

impl Form {
    pub fn of(site: Site<'_>) -> Self {
        Self::with_chain(site, site.language.rewriting.chains.as_ref().is_some_and(|it| it.is_optional(site)))
    }

    fn with_chain(site: Site<'_>, is_optional_chain: bool) -> Self {
        let rules = &site.language.rewriting;
        // A template `$A, $B` is two entries where it replaces one.
        if site.is(rules.comma_operators) {
            return Self::default();
        }
        Self {
            tightness: rules.precedence.tightness(site),
            recasts: recast_bits(site, |it| site.is(it.forms)),
            is_optional_chain,
            needs_container: site.role().is_expression
                && rules.markup.as_ref().is_some_and(|it| !site.is(it.parts)),
        }
    }
}

impl Default for Form {
    fn default() -> Self {
        Self { tightness: Tightness::PRIMARY, recasts: 0, is_optional_chain: false, needs_container: false }
    }
}

impl Surroundings {
    pub const ANY: Self =
        Self { takes: Takes::ALL, recasts: 0, continues_chain: false, is_among_prose: false };

    pub fn of(site: Site<'_>) -> Self {
        let (rules, parent) = (&site.language.rewriting, site.parent().unwrap_or(site));
        let follows = |words: &str| site.vertex > 0 && listed(words, site.at(site.vertex - 1).kind());
        let is_link =
            rules.chains.as_ref().is_some_and(|it| parent.is(it.links) && !parent.is(it.optional_links));
        Self {
            takes: rules.precedence.takes(site),
            recasts: recast_bits(site, |it| {
                it.before.iter().any(|sign| site.after().starts_with(sign)) || follows(it.after)
            }),
            continues_chain: is_link && site.is_at("first"),
            is_among_prose: rules.markup.as_ref().is_some_and(|it| parent.is(it.element)),
        }
    }
}

impl Code<'_> {
    fn form(&self, site: Site<'_>) -> Form {
        Form::with_chain(site, self.old.is_optional_chain(site.vertex))
    }

    /// Whether a capture, which now has `form`, needs parentheses in its new surroundings.
    fn capture_needs_them(&self, (capture, piece): (VertexId, &Old), form: Form, new: Surroundings) -> bool {
        let site = self.old.innermost(capture);
        let old = Surroundings::of(site);
        let takes = if piece.is_moved || old.takes != new.takes || old.takes.allows(self.form(site).tightness)
        {
            new.takes
        } else {
            Takes::ALL
        };
        let was_value = recast_bits(site, |it| it.values_in.is_none_or(|forms| site.is_within(forms)));
        !takes.allows(form.tightness)
            || form.recasts & new.recasts & !old.recasts & was_value != 0
            || (form.is_optional_chain && new.continues_chain && !old.continues_chain)
    }

    /// The same for a template in the place of its hit. `a` to `self.a` in `a()` asks for a method, and
    /// `$A.b` to `$A?.b` in `x.b.c` for a chain that goes on.
    fn result_needs_them(&self, splice: &Splice, hit: Site<'_>, form: Form) -> bool {
        let (own, place) = (self.form(hit), Surroundings::of(hit));
        let is_no_name = recast_bits(hit, |it| {
            it.values_in.is_none() && own.recasts == 0 && hit.operands().next().is_some()
        });
        let edits_link = own.is_optional_chain
            || splice.olds().next().is_some_and(|it| it.span.start == splice.span.start);
        !place.takes.and_from(own.tightness).allows(form.tightness)
            || form.recasts & place.recasts & is_no_name != 0
            || (form.is_optional_chain && place.continues_chain && !edits_link)
    }

    /// Gives a splice its parentheses, and returns the form of its result. `nested` has the forms of the
    /// results within it, by their spans.
    fn foresee(
        &self,
        splice: &mut Splice,
        change: &Change,
        forecast: &Forecast,
        nested: &HashMap<Range<usize>, Form>,
    ) -> Form {
        let capture = |piece: &Piece| match piece {
            Piece::Old(old @ Old { held: Some(Held::Vertex(vertex)), .. }) => {
                let form =
                    nested.get(&old.span).copied().unwrap_or_else(|| self.form(self.old.innermost(*vertex)));
                Some((*vertex, old.clone(), form))
            }
            _ => None,
        };
        for &(number, place) in &forecast.holes {
            if let (Some((vertex, _, form)), Piece::Old(old)) =
                (capture(&splice.pieces[number]), &mut splice.pieces[number])
            {
                old.is_wrapped = self.capture_needs_them((vertex, old), form, place);
            }
        }
        let hit =
            change.ends.filter(|(first, last)| first == last).map(|(first, _)| self.old.innermost(first));
        let only = if let [only] = &splice.pieces[..] { capture(only) } else { None };
        let form = only.as_ref().map(|it| it.2).or(forecast.template).unwrap_or_default();
        let Some(hit) = hit.filter(|it| it.role().is_expression || self.form(*it) != Form::default()) else {
            return form;
        };
        let place = Surroundings::of(hit);
        splice.wrap = match only {
            // One word in a template may be meant as text.
            _ if place.is_among_prose => {
                let is_word = only.is_none()
                    && splice.pieces.len() == 1
                    && splice.first_text().chars().all(char::is_alphanumeric);
                (form.needs_container && !is_word).then_some(BRACES)
            }
            Some((vertex, old, _)) => {
                let place = Surroundings { takes: place.takes.and_from(self.form(hit).tightness), ..place };
                self.capture_needs_them((vertex, &Old { is_moved: true, ..old }), form, place)
                    .then_some(PARENTHESES)
            }
            None => self.result_needs_them(splice, hit, form).then_some(PARENTHESES),
        };
        form
    }

    /// Inner hits come first, since the result of one may be all of a capture of the next.
    pub(super) fn add_parentheses(&self, units: &mut [Unit<Change>]) {
        if !self.old.language.rewriting.has_parentheses {
            return;
        }
        let mut order: Vec<&mut Unit<Change>> = units.iter_mut().collect();
        order.sort_by_key(|unit| unit.splice.span.len());
        let mut nested = HashMap::default();
        for Unit { splice, detail, .. } in order {
            let mut others = std::mem::take(&mut detail.others);
            for other in &mut others {
                self.foresee(&mut other.splice, detail, &other.forecast, &nested);
            }
            detail.others = others;
            let form = self.foresee(splice, detail, &detail.forecast, &nested);
            nested.insert(splice.span.clone(), form);
        }
    }
}
