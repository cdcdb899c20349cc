//! Writes a capture into its hole: as it is, out of its JSX braces, or spelt for the string that it enters.

use std::ops::Range;

use super::filling::Filling;
use super::fragment::Setting;
use super::spacing::Writer;
use super::strings::{code_in_string, prose_in_string};
use super::tokens::{Sort, opener_around};
use super::weave::Item;
use crate::rewrite::splice::{Held, Old, Piece, Shift, shortened};

impl Writer<'_> {
    pub(super) fn write_hole(&mut self, item: &Item, previous: Option<&Item>) -> Result<(), String> {
        let (token, template) = (self.token(item), &self.comparison.template);
        let (filling, setting) =
            ((self.filling)(token.text), item.column.map_or(token.setting, |it| template[it].setting));
        let is_unwrapped = self.is_in_markup && template.len() == 1;
        let setting = if is_unwrapped { Setting::Markup } else { setting };
        if let (true, [span]) = (is_unwrapped && self.is_among_children(&filling), &filling.spans[..]) {
            self.copy(Old {
                held: filling.held,
                ..Old::moved(self.with_inline_spaces(span), Shift::default())
            });
            return Ok(());
        }
        let respelt = self.respelt((previous, item), &filling, setting)?;
        self.refuse_joined_text(item, &filling, setting, respelt.as_deref())?;
        if let Some(pieces) = respelt {
            self.splice.pieces.extend(pieces);
            return Ok(());
        }
        let held = match (setting, &filling.content) {
            (Setting::Token, None) if self.is_operation(&filling) && !self.keeps_setting(item) => {
                filling.held
            }
            _ if filling.spans.len() != 1 || setting.is_text() => None,
            (Setting::Code(_), Some(_)) if item.is_new => Some(Held::Unquoted),
            _ => filling.held,
        };
        match (setting, filling.contained) {
            (Setting::Code(_), Some(inner)) if item.column.is_some() && !self.keeps_setting(item) => self
                .copy(Old {
                    held: Some(Held::Vertex(inner)),
                    ..Old::moved(self.old.extent(inner), Shift::default())
                }),
            _ if !item.is_new => self.copy(Old { held, ..Old::in_place(token.span.clone()) }),
            _ => self.move_capture(filling, held),
        }
        if let (Setting::Code(surroundings), Some(Held::Vertex(_))) = (setting, held) {
            self.holes.push((self.splice.pieces.len() - 1, surroundings));
        }
        Ok(())
    }

    fn is_operation(&self, filling: &Filling) -> bool {
        let Some(Held::Vertex(vertex)) = filling.held else { return false };
        let site = self.old.innermost(vertex);
        site.role().is_expression && !self.old.is_leaf(site.vertex)
    }

    /// Whether a capture stands between the tags of an element, with spaces that JSX shows.
    fn is_among_children(&self, filling: &Filling) -> bool {
        let layout = &self.old.layout;
        filling.spans.first().map(|span| (self.with_inline_spaces(span), span)).is_some_and(|(wide, span)| {
            wide != *span
                && layout.before(layout.code_before(span.start)).ends_with('>')
                && layout.from(layout.code_after(span.end)).starts_with("</")
        })
    }

    /// The spaces of `<b> a </b>` are a part of its text, unless a line ends beside them.
    fn with_inline_spaces(&self, span: &Range<usize>) -> Range<usize> {
        let layout = &self.old.layout;
        let is_inline = |gap: Range<usize>| !layout.text(gap).contains('\n');
        let (start, end) = (layout.code_before(span.start), layout.code_after(span.end));
        let start = if is_inline(start..span.start) { start } else { span.start };
        start..if is_inline(span.end..end) { end } else { span.end }
    }

    /// Whether a hole stands in the template as it does in the snippet, as far as either can be parsed.
    fn keeps_setting(&self, item: &Item) -> bool {
        let (comparison, row) = (self.comparison, item.row.filter(|_| !item.is_new));
        row.zip(item.column).is_some_and(|(row, column)| {
            comparison.snippet[row].setting == comparison.template[column].setting
        })
    }

    /// The template's text at a column. A hole gives its capture's.
    fn text_at(&self, column: usize) -> &str {
        match self.comparison.template.get(column) {
            Some(hole) if hole.sort == Sort::Hole => {
                (self.filling)(hole.text).spans.first().map_or("", |it| self.old.layout.text(it.clone()))
            }
            other => other.map_or("", |it| it.text),
        }
    }

    /// The template `a="$S"` parses as an assignment too, so the hit's place tells that it is an attribute.
    fn is_attribute_value(&self, column: usize) -> bool {
        let template = &self.comparison.template;
        let start = (0..column).rfind(|&at| !template[at].is_in_literal).unwrap_or(0);
        self.is_in_markup
            && start > 0
            && template[start - 1].is("=")
            && opener_around(template, start).is_none()
    }

    /// What must be written for a capture within a string. `None` if it can be copied as it is.
    fn respelt(
        &self,
        (previous, item): (Option<&Item>, &Item),
        filling: &Filling,
        setting: Setting,
    ) -> Result<Option<Vec<Piece>>, String> {
        let (Setting::String(target), [span], Some(column)) = (setting, &filling.spans[..], item.column)
        else {
            return Ok(None);
        };
        let target = if self.is_attribute_value(column) { target.in_attribute() } else { target };
        // Ruby's snippet `"$S"` also finds `'a'`, whose own quotes stay unless the template changes the string.
        let has_own_quote = !item.is_new && previous.is_none_or(|it| !it.is_new);
        match &filling.content {
            Some(content)
                if has_own_quote
                    && self.keeps_setting(item)
                    && content.quoting.is_in_attribute() == target.is_in_attribute() =>
            {
                Ok(None)
            }
            Some(content) => content.respelt(self.old, span.clone(), target),
            None if has_own_quote && self.keeps_setting(item) => Ok(None),
            None if filling.held == Some(Held::Prose) => {
                prose_in_string(self.old, span.clone(), target).map(Some)
            }
            None => code_in_string(
                self.old,
                span.clone(),
                target,
                [self.text_at(column.wrapping_sub(1)), self.text_at(column + 1)],
            ),
        }
    }

    /// Fails if what a string held would make a new token with the text after it, as `a$` and `{b}` do.
    fn refuse_joined_text(
        &self,
        item: &Item,
        filling: &Filling,
        setting: Setting,
        respelt: Option<&[Piece]>,
    ) -> Result<(), String> {
        let (Setting::String(quoting), [span], Some(column), Some(_)) =
            (setting, &filling.spans[..], item.column, &filling.content)
        else {
            return Ok(());
        };
        let own = match respelt
            .and_then(|pieces| pieces.iter().rfind(|it| !matches!(it, Piece::Fixed(text) if text.is_empty())))
        {
            Some(Piece::Fixed(text) | Piece::Text(text)) => text,
            Some(Piece::Old(old)) => self.old.layout.text(old.span.clone()),
            None => self.old.layout.text(span.clone()),
        };
        let next =
            (column + 1..self.comparison.template.len()).map(|it| self.text_at(it)).find(|it| !it.is_empty());
        match next.filter(|next| quoting.joins(own, next)) {
            Some(next) => Err(format!(
                "`{}` and `{}` would join to mean something else in the string",
                shortened(own),
                shortened(next)
            )),
            None => Ok(()),
        }
    }

    fn move_capture(&mut self, filling: Filling, held: Option<Held>) {
        for (number, span) in filling.spans.into_iter().enumerate() {
            let joiner = if filling.are_statements { format!("\n{}", self.current) } else { ", ".to_owned() };
            self.splice.write(if number > 0 { &joiner } else { "" });
            self.copy(Old { held, ..Old::moved(span, Shift::default()) });
        }
        self.splice.write(&filling.label);
    }
}
