//! The literal reading of a snippet, made ready for the matcher: its text, and where its holes are.
//!
//! Nothing here parses. What must be guessed from the text alone, such as which words a hit needs,
//! is guessed on the safe side.

use std::fmt;
use std::ops::Range;

use treesift_adapters::code::{
    Grammar, Language, LineEnds, RegionSort, is_word_byte, listed, regions_of_text,
};

use super::program::{CaptureId, NodeId};
use super::snippet::Template;

const SIGNS: &[u8] = b"=!<>&|+-*/%^:?.~";

pub struct Literal {
    pub language: &'static Language,
    pub grammar: &'static Grammar,
    /// With its holes as they were written, and without the backslashes that escape a `$`.
    pub text: String,
    pub holes: Vec<Hole>,
    /// The first line's indentation, unless it has none, which may have been lost in copying.
    pub indentation: Option<u32>,
    /// The offsets that lie inside an operator, as between the two signs of `&&`.
    pub joints: Vec<usize>,
    /// Its first and its last byte, each if a vertex that reads as it must have that byte there.
    pub ends: [Option<u8>; 2],
    /// At least as many as the tokens and holes in the text.
    pub pieces: u32,
    /// If it may be several statements, the earliest that the first can end.
    pub first_end: Option<usize>,
    /// What is no hit even if it reads so.
    pub except: Option<NodeId>,
    pub ignores_case: bool,
    /// It does, or its language does in some words.
    pub may_ignore_case: bool,
}

#[derive(Debug, Clone)]
pub struct Hole {
    pub span: Range<usize>,
    pub capture: Option<CaptureId>,
    pub is_run: bool,
}

/// A text that every hit has.
pub struct Needed<'a> {
    pub text: &'a str,
    /// It is surely code, and no part of a string.
    pub is_token: bool,
    /// It surely lies in no block of the hit.
    pub is_own: bool,
    /// It surely lies in the hit, and not in a statement after it.
    pub is_within: bool,
}

impl Literal {
    pub fn new(
        written: &str,
        language: &'static Language,
        ignores_case: bool,
        mut capture: impl FnMut(&str) -> Option<CaptureId>,
    ) -> Self {
        let (text, holes) = Template::for_language(written, language).plain();
        let holes = holes.into_iter().map(|hole| Hole {
            capture: hole.name.as_deref().and_then(&mut capture),
            span: hole.span,
            is_run: hole.is_run,
        });
        let before = &written[..written.len() - written.trim_start().len()];
        let indentation = before.len() - before.rfind('\n').map_or(0, |at| at + 1);
        let mut literal = Self {
            language,
            grammar: language.tables(),
            holes: holes.collect(),
            indentation: (indentation > 0).then_some(indentation as u32),
            joints: joints(&text, language),
            pieces: pieces(&text),
            first_end: earliest_end(&text, indentation, language),
            except: None,
            ignores_case,
            may_ignore_case: ignores_case || language.surface.has_caseless_words(),
            ends: [None; 2],
            text,
        };
        literal.ends = literal.certain_ends();
        literal
    }

    fn certain_ends(&self) -> [Option<u8>; 2] {
        let (text, surface) = (&*self.text, &self.language.surface);
        let has_comment = text.char_indices().any(|(at, _)| surface.comment_opener(&text[at..]).is_some());
        let starts_with_hole = self.holes_before(1) > 0;
        let ends_with_hole = self.holes.last().is_some_and(|hole| hole.span.end == text.len());
        let is_certain = |byte: &u8| {
            let may_differ = b",;\\".contains(byte) || (self.may_ignore_case && byte.is_ascii_alphabetic());
            byte.is_ascii_graphic() && !may_differ && !has_comment
        };
        [
            text.bytes().next().filter(|byte| is_certain(byte) && !starts_with_hole),
            text.bytes().next_back().filter(|byte| is_certain(byte) && !ends_with_hole && !self.may_go_on()),
        ]
    }

    /// The number of the first hole that starts at or after `offset`.
    #[inline]
    pub fn holes_before(&self, offset: usize) -> usize {
        self.holes.partition_point(|hole| hole.span.start < offset)
    }

    pub fn captures(&self) -> impl Iterator<Item = CaptureId> {
        self.holes.iter().filter_map(|hole| hole.capture)
    }

    pub fn ends_with_run(&self) -> bool {
        self.holes.last().is_some_and(|hole| hole.is_run && hole.span.end == self.text.len())
    }

    pub fn is_several(&self) -> bool {
        self.first_end.is_some()
    }

    /// Whether it can go on past the end of its first vertex: `sleep 1 &`, `public:`, `a(); b();`.
    pub fn may_go_on(&self) -> bool {
        self.is_several() || self.text.ends_with([';', '&', ':'])
    }

    /// Whether it may say something of what is in a block or a macro.
    pub fn reads_blocks(&self) -> bool {
        let text = &self.text;
        let is_macro_call = |(at, _)| text[at + 1..].trim_start().starts_with(['(', '[']);
        text.contains(['{', '#'])
            || (self.language.surface.line_ends == LineEnds::Indent && text.contains(':'))
            || (self.language.macros.is_some() && text.match_indices('!').any(is_macro_call))
    }

    /// Its words and operators, as far as the first that could lie in a comment.
    pub fn needed(&self) -> Vec<Needed<'_>> {
        let (text, surface) = (&*self.text, &self.language.surface);
        let (mut needed, mut is_code, mut is_own) = (Vec::new(), true, true);
        let mut at = surface.layout_length(text, "");
        is_code &= at == 0;
        while let Some(&byte) =
            text.as_bytes().get(at).filter(|_| surface.comment_opener(&text[at..]).is_none())
        {
            let hole = self.holes.get(self.holes_before(at)).filter(|hole| hole.span.start == at);
            let end = match hole {
                Some(hole) => hole.span.end,
                None if is_word_byte(byte) => {
                    at + text[at..].bytes().take_while(|&it| is_word_byte(it)).count()
                }
                None => (at + 1..).find(|end| self.joints.binary_search(end).is_err()).unwrap_or(at + 1),
            };
            is_code &= !b"\"'`".contains(&byte);
            is_own &= !(b"{;\n".contains(&byte) || (byte == b':' && surface.line_ends == LineEnds::Indent));
            let is_needed = is_word_byte(byte) || SIGNS.contains(&byte) || b"([@".contains(&byte);
            if hole.is_none() && is_needed && !text[at..end].contains(char::is_whitespace) {
                // Letters may follow a number in the same word, as in `10ms`.
                let is_token = is_code && !byte.is_ascii_digit();
                let is_within = self.first_end.is_none_or(|first_end| at < first_end)
                    && !matches!(&text[at..], "&" | ":");
                needed.push(Needed { text: &text[at..end], is_token, is_own, is_within });
            }
            at = end;
        }
        needed
    }
}

fn pieces(text: &str) -> u32 {
    let runs =
        text.as_bytes().chunk_by(|&one, &next| (is_word_byte(one) || one == b'$') && is_word_byte(next));
    runs.filter(|run| !run[0].is_ascii_whitespace()).count() as u32
}

fn joints(text: &str, language: &'static Language) -> Vec<usize> {
    let tokens = language.vocabulary().labels().iter().filter(|label| label.is_token());
    let is_operator = |pair: &str| tokens.clone().any(|token| token.name.contains(pair));
    let pairs = text
        .as_bytes()
        .windows(2)
        .enumerate()
        .filter(|(_, pair)| pair.iter().all(|sign| SIGNS.contains(sign)));
    pairs.filter(|&(at, _)| is_operator(&text[at..at + 2])).map(|(at, _)| at + 1).collect()
}

/// The bracket in `f("("); g();` must not count. Where only a parser could tell what a string is, the lexer
/// may be wrong, and so the text is also taken as it stands.
fn earliest_end(text: &str, indentation: usize, language: &'static Language) -> Option<usize> {
    let mut masked = text.to_owned();
    for region in regions_of_text(text, language) {
        let filler = if region.sort == RegionSort::Comment { " " } else { "_" };
        masked.replace_range(region.span.clone(), &filler.repeat(region.span.len()));
    }
    let end =
        |text: &str| end_of_macro_head(text, language).or_else(|| first_end(text, indentation, language));
    [text, &masked].into_iter().filter_map(end).min()
}

/// The `)` of `TEST_CASE($$$) { $$$ }`, which in C and C++ may be a call and then a block.
fn end_of_macro_head(text: &str, language: &'static Language) -> Option<usize> {
    let name = text.split_once('(').filter(|_| language.defines.is_some())?.0.trim_end();
    let is_keyword =
        language.vocabulary().labels().iter().any(|label| &*label.name == name && label.is_token());
    let mut depth = 0;
    let end = text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        byte == b')' && depth == 0
    })?;
    (name.bytes().all(is_word_byte) && !is_keyword && text[end + 1..].trim_start().starts_with('{'))
        .then_some(end)
}

/// The first place where a statement may end before the text does. A wrong guess only costs time,
/// since the siblings of a hit are then parsed too.
fn first_end(text: &str, first_indentation: usize, language: &Language) -> Option<usize> {
    let line_ends = language.surface.line_ends;
    let continuations = language.slicing.as_ref().map_or("", |slicing| slicing.continuations);
    let (mut depth, mut has_opened_block, mut line_start) = (0_usize, false, 0);
    text.bytes().enumerate().position(|(at, byte)| {
        depth =
            (depth + usize::from(b"([{".contains(&byte))).saturating_sub(usize::from(b")]}".contains(&byte)));
        if depth > 0 || !b";}\n".contains(&byte) {
            return false;
        }
        let rest = text[at + 1..].trim_start();
        let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let goes_on = rest.is_empty() || rest.starts_with(['.', ';']) || listed(continuations, word);
        if byte != b'\n' {
            return !goes_on && (byte == b';' || line_ends != LineEnds::Indent);
        }
        let line = text[std::mem::replace(&mut line_start, at + 1)..at].trim();
        has_opened_block |= line.contains(':');
        let before_rest = &text[..text.len() - rest.len()];
        let indentation = before_rest.len() - before_rest.rfind('\n').map_or(0, |it| it + 1);
        !goes_on
            && match line_ends {
                LineEnds::Indent => {
                    !line.starts_with('@') && (!has_opened_block || indentation <= first_indentation)
                }
                LineEnds::EndStatements => true,
                // C's directives end with their lines.
                LineEnds::Layout => language.slicing.as_ref().is_none_or(|slicing| slicing.directives),
            }
    })
}

impl fmt::Debug for Literal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Literal").field(&self.text).finish()
    }
}
