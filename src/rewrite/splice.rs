//! A stretch of the text, and the pieces that take its place.

use std::ops::Range;

use treesift_adapters::VertexId;

use super::layout::Layout;

/// How much of a text a reason quotes.
const QUOTED: usize = 40;

#[derive(Debug, Clone, PartialEq)]
pub struct Splice {
    pub span: Range<usize>,
    pub pieces: Vec<Piece>,
    /// What goes around all of the pieces.
    pub wrap: Option<(&'static str, &'static str)>,
}

pub const PARENTHESES: (&str, &str) = ("(", ")");
pub const BRACES: (&str, &str) = ("{", "}");

#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    Text(String),
    /// Text within a string, whose lines never move.
    Fixed(String),
    /// Old text, with the splices that lie in it.
    Old(Old),
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Old {
    pub span: Range<usize>,
    pub shift: Shift,
    /// Otherwise it stays where it is, and so keeps its very bytes.
    pub is_moved: bool,
    /// The capture that it is, if the result must have that whole.
    pub held: Option<Held>,
    pub is_wrapped: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Held {
    Vertex(VertexId),
    /// Several entries of a list, with their commas.
    Entries,
    /// Any other siblings.
    Run,
    /// Text of JSX, which must not become code.
    Prose,
    /// What a string held, and is now to be code.
    Unquoted,
}

/// What becomes of the indentation of lines.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Shift {
    removed: usize,
    added: String,
}

impl Shift {
    pub fn new(from: &str, to: &str) -> Self {
        let shared = from.bytes().zip(to.bytes()).take_while(|(one, other)| one == other).count();
        Self { removed: from.len() - shared, added: to[shared..].to_owned() }
    }

    pub fn is_none(&self) -> bool {
        self.removed == 0 && self.added.is_empty()
    }

    pub fn apply(&self, indentation: &mut String) {
        indentation.truncate(indentation.len().saturating_sub(self.removed));
        indentation.push_str(&self.added);
    }
}

impl Old {
    pub fn in_place(span: Range<usize>) -> Self {
        Self { span, ..Self::default() }
    }

    pub fn moved(span: Range<usize>, shift: Shift) -> Self {
        Self { span, shift, is_moved: true, ..Self::default() }
    }
}

impl Splice {
    pub fn new(span: Range<usize>) -> Self {
        Self { span, pieces: Vec::new(), wrap: None }
    }

    pub fn write(&mut self, text: &str) {
        match self.pieces.last_mut() {
            Some(Piece::Text(last)) => last.push_str(text),
            _ => self.pieces.extend((!text.is_empty()).then(|| Piece::Text(text.to_owned()))),
        }
    }

    /// Neighbours become one piece, so that a hit which spans them lies in it.
    pub fn copy(&mut self, old: Old) {
        let is_plain = |it: &Old| it.held.is_none() && !it.is_moved;
        match self.pieces.last_mut() {
            _ if old.span.is_empty() => {}
            Some(Piece::Old(last))
                if last.span.end == old.span.start
                    && last.shift == old.shift
                    && is_plain(last)
                    && is_plain(&old) =>
            {
                last.span.end = old.span.end
            }
            _ => self.pieces.push(Piece::Old(old)),
        }
    }

    /// The new text that it starts with.
    pub fn first_text(&self) -> &str {
        match self.pieces.first() {
            Some(Piece::Text(text) | Piece::Fixed(text)) => text,
            _ => "",
        }
    }

    pub fn has_new_text(&self) -> bool {
        self.olds().count() < self.pieces.len()
    }

    /// Takes out the white space that it starts with.
    pub fn trim_start(&mut self) {
        if let Some(Piece::Text(text)) = self.pieces.first_mut() {
            *text = text.trim_start().to_owned();
        }
    }

    pub fn olds(&self) -> impl Iterator<Item = &Old> {
        self.pieces.iter().filter_map(|piece| if let Piece::Old(old) = piece { Some(old) } else { None })
    }

    pub fn changes_nothing(&self, layout: &Layout<'_>) -> bool {
        let mut at = self.span.start;
        let is_same = |piece: &Piece| {
            let text = match piece {
                Piece::Old(old) if !old.shift.is_none() && layout.text(old.span.clone()).contains('\n') => {
                    return false;
                }
                Piece::Old(old) if old.span.start == at => {
                    at = old.span.end;
                    return true;
                }
                Piece::Old(old) => layout.text(old.span.clone()),
                Piece::Text(text) | Piece::Fixed(text) => text,
            };
            at += text.len();
            layout.from(at - text.len()).starts_with(text)
        };
        self.pieces.iter().all(is_same) && at == self.span.end
    }

    /// The parts of the span that no piece has.
    pub fn dropped(&self) -> Vec<Range<usize>> {
        let mut kept: Vec<Range<usize>> = self.olds().map(|old| old.span.clone()).collect();
        kept.sort_by_key(|span| span.start);
        let (mut gaps, mut from) = (Vec::new(), self.span.start);
        for span in kept.into_iter().chain(Some(self.span.end..self.span.end)) {
            gaps.extend(Some(from..span.start.min(self.span.end)).filter(|gap| !gap.is_empty()));
            from = from.max(span.end);
        }
        gaps
    }

    pub fn keeps_comments(&self, layout: &Layout<'_>) -> Result<(), String> {
        let lost = self.dropped().into_iter().find_map(|gap| layout.comments_in(gap).first().cloned());
        lost.map_or(Ok(()), |comment| Err(would_lose("the comment ", layout.text(comment))))
    }

    /// Fails on a character that could not be written as it is meant.
    pub fn can_be_stored(&self, layout: &Layout<'_>, lacks: &dyn Fn(char) -> bool) -> Result<(), String> {
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) | Piece::Fixed(text) => text
                .chars()
                .find(|&c| lacks(c))
                .map_or(Ok(()), |c| Err(format!("the file's encoding lacks `{c}` (U+{:04X})", c as u32))),
            Piece::Old(old) if old.is_moved && layout.text(old.span.clone()).contains('\u{FFFD}') => {
                Err("it would move bytes that are not valid in the file's encoding".to_owned())
            }
            Piece::Old(_) => Ok(()),
        })
    }
}

/// `text` on one line, and cut short if it is long.
pub fn shortened(text: &str) -> String {
    let words =
        text[..text.floor_char_boundary(20 * QUOTED)].split_whitespace().collect::<Vec<_>>().join(" ");
    let rest = (words.chars().count() > QUOTED).then_some('…');
    words.chars().take(QUOTED).chain(rest).collect()
}

/// The reason to leave a hit that `--lossy` would change.
pub fn would_lose(what: &str, text: &str) -> String {
    format!("it would lose {what}`{}` (--lossy allows that)", shortened(text))
}
