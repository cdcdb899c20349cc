//! Writes a capture into a string so that it is still the same text, or the same code.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::{Dollars, Quoting, RegionSort, is_word_byte, region_sort};

use super::outline::Outline;
use crate::matcher::Binding;
use crate::rewrite::splice::{Old, Piece, Shift};

/// A capture that is what a string holds.
pub struct Content {
    pub quoting: Quoting,
    /// Its interpolations, in order.
    code: Vec<Range<usize>>,
}

impl Content {
    pub fn of(old: &Outline<'_>, binding: &Binding) -> Option<Self> {
        let is_literal =
            |vertex: VertexId| region_sort(old.tree, vertex, old.language) == Some(RegionSort::Literal);
        let first = old.site(*binding.vertices().first()?);
        let is_part = !matches!(binding, Binding::Vertex(_) | Binding::Run { .. })
            && binding.span(old.tree) != first.span();
        let is_inner = first.role().is_text || matches!(binding, Binding::Piece { .. });
        let holder = match first.parent().filter(|it| it.role().is_string && is_inner) {
            Some(string) => string,
            None => Some(first).filter(|_| is_part && is_literal(first.vertex))?,
        };
        let members = binding.vertices().iter().map(|&it| old.site(it));
        let code =
            members.filter(|it| it.vertex != holder.vertex && !it.role().is_text && !it.role().is_quote);
        Some(Self { quoting: Quoting::around(holder), code: code.map(|it| it.span()).collect() })
    }

    /// What must be written for it in another string. `None` if it can stay as it is.
    pub fn respelt(
        &self,
        old: &Outline<'_>,
        span: Range<usize>,
        target: Quoting,
    ) -> Result<Option<Vec<Piece>>, String> {
        if self.quoting == target {
            return Ok(None);
        } else if let Some(code) = self.code.first().filter(|_| !self.quoting.shares_code_with(target)) {
            return Err(format!("`{}` would become text in the new string", old.layout.text(code.clone())));
        }
        let (mut pieces, mut from, mut is_same) = (Vec::new(), span.start, true);
        for code in self.code.iter().cloned().chain(Some(span.end..span.end)) {
            let text = old.layout.text(from..code.start.max(from));
            let spelt = self.quoting.respell(text, target).ok_or_else(|| cannot_hold(text))?;
            (is_same, from) = (is_same && spelt == text, code.end);
            pieces.push(Piece::Fixed(spelt));
            pieces.extend((!code.is_empty()).then(|| Piece::Old(Old::moved(code, Shift::default()))));
        }
        Ok((!is_same).then_some(pieces))
    }
}

fn cannot_hold(text: &str) -> String {
    format!(
        "the new kind of string cannot hold `{}` as the same text",
        crate::rewrite::splice::shortened(text)
    )
}

/// The same for the text of JSX, whose lines are joined by a space.
pub fn prose_in_string(old: &Outline<'_>, span: Range<usize>, target: Quoting) -> Result<Vec<Piece>, String> {
    let written = old.layout.text(span);
    let lines: Vec<&str> = written.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let text = if written.contains('\n') { lines.join(" ") } else { written.to_owned() };
    let spelt = Quoting::SOURCE.in_attribute().respell(&text, target).filter(|_| !text.contains(['{', '<']));
    Ok(vec![Piece::Fixed(spelt.ok_or_else(|| cannot_hold(written))?)])
}

/// The same for a word of a shell, which may have quotes of its own.
fn word_in_string(
    old: &Outline<'_>,
    span: Range<usize>,
    target: Quoting,
) -> Result<Option<Vec<Piece>>, String> {
    let text = old.layout.text(span.clone());
    let within =
        |quote: char| text.strip_prefix(quote)?.strip_suffix(quote).filter(|inner| !inner.contains(quote));
    let is_expansion =
        (text.starts_with("$(") && text.ends_with(')')) || (text.starts_with("${") && text.ends_with('}'));
    let piece = match (within('"'), within('\'')) {
        _ if is_expansion || !text.contains(['"', '\'', '\\']) => return Ok(None),
        (Some(_), _) => Some(Piece::Old(Old::moved(span.start + 1..span.end - 1, Shift::default()))),
        (_, Some(inner)) => Quoting::SOURCE.respell(inner, target).map(Piece::Fixed),
        _ => None,
    };
    Ok(Some(vec![piece.ok_or_else(|| cannot_hold(text))?]))
}

/// The same for a capture that is code. `around` is the template's text before and after the hole.
pub fn code_in_string(
    old: &Outline<'_>,
    span: Range<usize>,
    target: Quoting,
    around: [&str; 2],
) -> Result<Option<Vec<Piece>>, String> {
    let (language, text) = (old.language, old.layout.text(span.clone()));
    let is_name = |text: &str| text.bytes().all(is_word_byte);
    if language.snippets.dollars != Dollars::Variables || !target.expands_variables() {
        let spelt = Quoting::SOURCE.respell(text, target).ok_or_else(|| cannot_hold(text))?;
        return Ok((spelt != text).then(|| vec![Piece::Fixed(spelt)]));
    }
    // In PHP and Bash a hole in double quotes is expanded. PHP can expand only what starts with a variable.
    let has_braces = around[0].ends_with('{');
    let runs_on = around[1].starts_with(|c: char| c.is_alphanumeric() || "_[".contains(c))
        || around[1].starts_with("->");
    match text.strip_prefix('$') {
        _ if !language.rewriting.has_short_interpolation => word_in_string(old, span, target),
        None if is_name(text) && !has_braces => Ok(None),
        Some(name) if is_name(name) && !runs_on => Ok(None),
        Some(_) if old.is_variable(&span) && has_braces => Ok(None),
        Some(_) if old.is_variable(&span) => {
            let brace = |text: &str| Piece::Fixed(text.to_owned());
            Ok(Some(vec![brace("{"), Piece::Old(Old::moved(span, Shift::default())), brace("}")]))
        }
        _ => Err(format!("`{}` cannot be expanded within a string", crate::rewrite::splice::shortened(text))),
    }
}
