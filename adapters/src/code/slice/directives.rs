//! The conditionals of C and C#. One whose branches are balanced is a bracket, and any other only text.

use std::ops::Range;

use super::units::{Finder, Group};
use crate::code::lexer::{Event, Lexer};
use crate::code::listed;

/// Stands for the `#endif` that closes a group.
const ENDIF: u8 = b'#';

/// A conditional with a branch that opens or closes a bracket for other code.
pub struct Unbalanced {
    pub span: Range<usize>,
    /// Only the brackets of the first branch count, which ends here.
    pub first_end: usize,
}

fn name<'a>(lexer: &Lexer<'a>, directive: usize) -> &'a str {
    lexer.word_at(lexer.source.len() - lexer.source[directive + 1..].trim_start_matches([' ', '\t']).len())
}

/// The outermost ones, in order.
pub fn unbalanced(mut lexer: Lexer<'_>) -> Option<Vec<Unbalanced>> {
    struct Open {
        start: usize,
        depth: isize,
        lowest: isize,
        /// Where the first branch ended, and the depth there.
        first: Option<(usize, isize)>,
    }
    let (mut found, mut open, mut depth) = (Vec::<Unbalanced>::new(), Vec::<Open>::new(), 0);
    loop {
        match lexer.next()? {
            Event::End => return Some(found),
            Event::Open(_) => depth += 1,
            Event::Close(_) => {
                depth -= 1;
                open.last_mut().into_iter().for_each(|last| last.lowest = last.lowest.min(depth));
            }
            Event::Directive(start) => match name(&lexer, start) {
                "if" | "ifdef" | "ifndef" => open.push(Open { start, depth, lowest: depth, first: None }),
                "else" | "elif" | "elifdef" | "elifndef" => {
                    let last = open.last_mut()?;
                    last.first.get_or_insert((start, depth));
                    depth = last.depth;
                }
                "endif" => {
                    let last = open.pop()?;
                    let (first_end, after) = last.first.unwrap_or((lexer.at, depth));
                    if last.lowest < last.depth || after != last.depth || depth != last.depth {
                        while found.pop_if(|inner| inner.span.start > last.start).is_some() {}
                        found.push(Unbalanced { span: last.start..lexer.at, first_end });
                    }
                    open.last_mut()
                        .into_iter()
                        .for_each(|outer| outer.lowest = outer.lowest.min(last.lowest));
                    depth = after;
                }
                _ => {}
            },
            _ => {}
        }
    }
}

impl Finder<'_> {
    /// Opens or closes the group of an `#if`, and says whether a unit ends with the directive.
    pub(super) fn directive(
        &mut self,
        lexer: &Lexer<'_>,
        start: usize,
        groups: &mut Vec<Group>,
    ) -> Option<bool> {
        let (starts_unit, next) =
            (self.blocks.starts.last() == Some(&start), lexer.code_start_after(lexer.at));
        if listed("else catch finally", lexer.word_at(next)) {
            let braces = groups.iter().rposition(|group| group.closer == b'}')?;
            groups[braces..].iter_mut().for_each(|group| group.may_split = false);
        } else if listed(self.rules.whole_if_starting, lexer.word_at(next)) {
            groups.iter_mut().rev().take(2).for_each(|group| group.may_split = false);
        }
        Some(match name(lexer, start) {
            "if" | "ifdef" | "ifndef" => {
                let may_split = starts_unit && groups.last()?.may_split;
                groups.push(Group {
                    closer: ENDIF,
                    first: self.blocks.starts.len(),
                    may_split,
                    is_opaque: false,
                    may_end_unit: starts_unit,
                });
                self.blocks.starts.extend(may_split.then_some(next));
                false
            }
            // The branches are vertices of their own, so they stay whole.
            "else" | "elif" | "elifdef" | "elifndef" => {
                groups.last_mut().filter(|group| group.closer == ENDIF)?.may_split = false;
                false
            }
            "endif" => {
                let group = groups.pop().filter(|group| group.closer == ENDIF)?;
                let is_after_unit =
                    starts_unit || lexer.source[..lexer.code_end_before(start)].ends_with(';');
                self.blocks.starts.pop_if(|last| *last == start && group.may_split);
                self.blocks.close(
                    group.first,
                    start,
                    if group.may_split && is_after_unit { 2 } else { usize::MAX },
                );
                group.may_end_unit && is_after_unit
            }
            _ => starts_unit,
        })
    }
}
