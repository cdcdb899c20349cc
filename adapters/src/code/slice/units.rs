//! Finds a file's units: statements and items, each with the comments that follow it.

use super::blocks::{Blocks, Outline};
use super::directives::{self, Unbalanced};
use super::rules::{Boundaries, Slicing, Starters};
use super::{ruby, shell};
use crate::code::lexer::{Event, Lexer, is_word_byte};
use crate::code::{Surface, listed};

pub fn outline(rules: &Slicing, surface: &Surface, source: &str) -> Option<Outline> {
    let body = source.trim_end().trim_end_matches("?>");
    if !source.starts_with(rules.opening)
        || rules.obstacles.iter().any(|it| memchr::memmem::find(body.as_bytes(), it.as_bytes()).is_some())
    {
        return None;
    }
    let lexer = || Lexer::new(rules, surface, source);
    match rules.boundaries {
        Boundaries::Ruby => ruby::outline(source),
        Boundaries::Shell => shell::outline(source),
        _ => find(rules, lexer(), &[]).or_else(|| {
            let unbalanced = rules.directives.then(|| directives::unbalanced(lexer()))??;
            (!unbalanced.is_empty()).then(|| find(rules, lexer(), &unbalanced))?
        }),
    }
}

fn find(rules: &Slicing, mut lexer: Lexer<'_>, unbalanced: &[Unbalanced]) -> Option<Outline> {
    let mut finder = Finder { rules, blocks: Blocks::default() };
    finder.blocks.starts.push(lexer.code_start_after(lexer.at));
    match rules.boundaries {
        Boundaries::Indentation => finder.by_indentation(&mut lexer)?,
        _ => finder.by_brackets(&mut lexer, unbalanced)?,
    }
    Some((finder.blocks.into_units(lexer.source.len()), lexer.inert))
}

pub(super) struct Finder<'a> {
    pub rules: &'a Slicing,
    pub blocks: Blocks,
}

pub(super) struct Group {
    pub closer: u8,
    /// Where its units begin in `starts`.
    pub first: usize,
    pub may_split: bool,
    /// It holds bare tokens, and so does all within it.
    pub is_opaque: bool,
    /// Whether the unit around it may end where it does.
    pub may_end_unit: bool,
}

const LONGEST_HEAD: usize = 1000;

impl Finder<'_> {
    /// Every unit but a block's first starts with a word or an attribute, so no two that become
    /// neighbours can run together.
    fn offer_start(&mut self, lexer: &Lexer<'_>, start: usize) {
        let starts_unit = match lexer.source.as_bytes().get(start) {
            Some(b'#') => self.rules.rust_brackets || self.rules.directives || !self.rules.opening.is_empty(),
            Some(b'@') => true,
            Some(&byte) => is_word_byte(byte) && !listed(self.rules.continuations, lexer.word_at(start)),
            None => false,
        };
        if starts_unit && self.blocks.starts.last().is_some_and(|&last| last < start) {
            self.blocks.starts.push(start);
        }
    }

    fn by_brackets(&mut self, lexer: &mut Lexer<'_>, mut unbalanced: &[Unbalanced]) -> Option<()> {
        let mut groups =
            vec![Group { closer: 0, first: 0, may_split: true, is_opaque: false, may_end_unit: true }];
        // Where the last brace or semicolon was, and how far ahead we have looked for a start.
        let (mut header, mut looked) = (0, 0);
        loop {
            let event = lexer.next()?;
            let at = lexer.at.saturating_sub(1);
            unbalanced = &unbalanced[unbalanced.iter().take_while(|it| it.span.end <= at).count()..];
            let conditional = unbalanced.first().filter(|it| it.span.start <= at);
            let ends_unit = match (event, self.rules.boundaries) {
                (Event::End, _) => return (groups.len() == 1).then_some(()),
                (Event::Directive(_), _) if conditional.is_some() => false,
                _ if conditional.is_some_and(|it| it.first_end <= at) => false,
                (Event::Open(opener), _) => {
                    let mut group = self.open(lexer, opener, groups.last()?.is_opaque, &mut header);
                    group.may_split &= conditional.is_none();
                    groups.push(group);
                    false
                }
                (Event::Close(closer), boundaries) => {
                    let group = groups.pop().filter(|group| group.closer == closer)?;
                    let is_split = group.may_split && conditional.is_none();
                    self.blocks.close(group.first, at, if is_split { 2 } else { usize::MAX });
                    closer == b'}'
                        && !self.rules.is_aligned()
                        && boundaries == Boundaries::Punctuation
                        && group.may_end_unit
                        && self.may_end_at_brace(lexer)
                }
                // In Scala's `{ x => a; b }`, the rest of the block is the function's body.
                (Event::Arrow, _) => {
                    groups.last_mut()?.may_split &= self.is_in_definition(lexer);
                    false
                }
                (Event::Directive(start), _) => self.directive(lexer, start, &mut groups)?,
                // The parameters of an old C function are declared between its head and its body.
                (Event::Semicolon, _)
                    if self.rules.directives
                        && groups.iter().all(|it| it.closer != b'}')
                        && lexer.source[lexer.code_start_after(lexer.at)..].starts_with('{') =>
                {
                    return None;
                }
                (Event::Semicolon, boundaries) => {
                    boundaries == Boundaries::Punctuation && !self.rules.is_aligned()
                }
                (Event::LineEnd, Boundaries::LineEnd(not_after)) => {
                    at >= looked && ends_line(lexer, at, not_after)
                }
                (Event::LineEnd, _) if at >= looked && groups.last()?.may_split => {
                    looked = lexer.code_start_after(lexer.at);
                    self.is_before_starter(lexer, at, looked, groups.last()?.first)
                }
                (Event::LineEnd, _) => false,
            };
            if ends_unit && conditional.is_none() && groups.last()?.may_split {
                (header, looked) = (at, lexer.code_start_after(lexer.at));
                self.offer_start(lexer, looked);
                groups.last_mut()?.may_split = self.rules.unended_after.is_none()
                    || !listed(self.rules.whole_if_starting, lexer.word_at(looked));
            }
        }
    }

    /// The group of the bracket just read. `header` is where the last brace or semicolon was.
    fn open(&mut self, lexer: &Lexer<'_>, opener: u8, is_in_tokens: bool, header: &mut usize) -> Group {
        let (at, rules) = (lexer.at.saturating_sub(1), self.rules);
        let is_opaque = is_in_tokens || (rules.rust_brackets && opens_tokens(lexer, at));
        let closer = if opener == b'(' { b')' } else { opener + 2 };
        let mut group = Group {
            closer,
            first: self.blocks.starts.len(),
            may_split: false,
            is_opaque,
            may_end_unit: true,
        };
        if opener == b'{' && !is_opaque {
            group.may_end_unit = !self.is_unended(lexer, at);
            let start = lexer.code_start_after(lexer.at);
            self.blocks.starts.push(start);
            group.may_split = !listed(rules.whole_if_starting, lexer.word_at(start))
                && !rules.whole_after.is_some_and(|word| lexer.source[*header..at].contains(word));
            *header = at;
        }
        group
    }

    fn is_in_definition(&self, lexer: &Lexer<'_>) -> bool {
        let word = self.blocks.starts.last().map_or("", |&start| lexer.word_at(start));
        self.rules.starters.as_ref().is_some_and(|starters| listed(starters.words, word))
    }

    /// Whether a statement ends at the line end `at`, because the word at `next` can only start another.
    /// `first` is the place in `starts` of the block's first unit.
    fn is_before_starter(&self, lexer: &Lexer<'_>, at: usize, next: usize, first: usize) -> bool {
        let Some(Starters { words, not_after, are_aligned }) = &self.rules.starters else { return false };
        let (source, starts) = (lexer.source, &self.blocks.starts[first..]);
        let margin = |at: usize| {
            let before = source[..at].trim_end_matches([' ', '\t']);
            (before.is_empty() || before.ends_with('\n')).then(|| &source[before.len()..at])
        };
        // `@Deprecated(…)` and `export @sealed` belong to the line after them.
        let may_be_decorator = |start: usize| {
            source[start..at].bytes().take(LONGEST_HEAD).take_while(|&it| it != b'\n').any(|it| it == b'@')
        };
        listed(words, lexer.word_at(next))
            && source[next + lexer.word_at(next).len()..].starts_with(' ')
            && ends_line(lexer, at, not_after)
            && !lexer.has_closed_condition(at)
            && starts.last().is_some_and(|&last| last < at && !may_be_decorator(last))
            && !source[..lexer.code_end_before(at)].rsplit('\n').next().is_some_and(|line| line.contains('@'))
            && (!are_aligned || margin(next).is_some_and(|own| Some(own) == margin(starts[0])))
    }

    /// Whether the statement that has a `{` at `at` goes on after the `}`, as `struct { … } name;` does.
    fn is_unended(&self, lexer: &Lexer<'_>, at: usize) -> bool {
        let Some(words) = self.rules.unended_after.filter(|words| !words.is_empty()) else { return false };
        let start = self.blocks.starts.last().map_or(0, |&start| start.min(at));
        // A unit may be long, and a head is not.
        let Some(head) = lexer.source.get(start..at).filter(|head| head.len() < LONGEST_HEAD) else {
            return true;
        };
        let mut own = head.split(|c: char| c.is_ascii() && !is_word_byte(c as u8));
        let is_block = listed("if else for foreach while switch", lexer.word_at(start))
            && head.trim_end().ends_with(')');
        !is_block && (head.contains('=') || own.any(|word| listed(words, word)))
    }

    fn may_end_at_brace(&self, lexer: &Lexer<'_>) -> bool {
        let next = lexer.code_start_after(lexer.at);
        let line = || lexer.source[next..].split(['\n', '(', '{', '=']).next().unwrap_or_default();
        // A setter may have modifiers before it, and a trailing closure a label.
        let goes_on = || {
            line().rsplit(' ').next().is_some_and(|word| listed("get set", word))
                || lexer.source[next + lexer.word_at(next).len()..].starts_with(": {")
        };
        self.rules.unended_after.is_none() || (lexer.source[lexer.at..next].contains('\n') && !goes_on())
    }

    fn by_indentation(&mut self, lexer: &mut Lexer<'_>) -> Option<()> {
        let source = lexer.source;
        // Each open block's indentation, and where its units begin in `starts`.
        let mut blocks = vec![("", 0)];
        let mut line = self.blocks.starts[0];
        let mut depth = 0_usize;
        loop {
            match lexer.next()? {
                Event::End => break,
                Event::Open(_) => depth += 1,
                Event::Close(_) => depth = depth.checked_sub(1)?,
                Event::LineEnd if depth == 0 && lexer.at > line => {
                    let is_decorated = source[line..].starts_with('@');
                    let opens_block = source[..lexer.code_end_before(lexer.at)].ends_with(':');
                    line = lexer.code_start_after(lexer.at);
                    if line == source.len() {
                        continue;
                    }
                    let indent = &source[source[..line].rfind('\n')? + 1..line];
                    let outer = blocks.last()?.0;
                    if opens_block {
                        (indent.len() > outer.len() && indent.starts_with(outer)).then_some(())?;
                        blocks.push((indent, self.blocks.starts.len()));
                        self.blocks.starts.push(line);
                        continue;
                    }
                    while let Some((_, first)) = blocks.pop_if(|(open, _)| *open != indent) {
                        self.blocks.close(first, line, 2);
                    }
                    blocks.last()?;
                    if !is_decorated {
                        self.offer_start(lexer, line);
                    }
                }
                _ => {}
            }
        }
        for (_, first) in blocks.drain(1..).rev() {
            self.blocks.close(first, source.len(), 2);
        }
        (depth == 0).then_some(())
    }
}

/// Whether the bracket at `at` follows `name!`, `macro_rules! name`, `#` or `#!`.
fn opens_tokens(lexer: &Lexer<'_>, at: usize) -> bool {
    let end = lexer.code_end_before(at);
    let before_name = lexer.code_end_before(end - lexer.word_ending_at(end).len());
    lexer.source[..end].ends_with(['!', '#']) || lexer.source[..before_name].ends_with("macro_rules!")
}

/// Whether the line end at `at` ends a statement, by Go's rule.
fn ends_line(lexer: &Lexer<'_>, at: usize, not_after: &str) -> bool {
    let end = lexer.code_end_before(at);
    match lexer.source.as_bytes()[..end] {
        [.., b')' | b']' | b'}' | b'"' | b'\'' | b'`'] | [.., b'+', b'+'] | [.., b'-', b'-'] => true,
        [.., last] => is_word_byte(last) && !listed(not_after, lexer.word_ending_at(end)),
        [] => false,
    }
}
