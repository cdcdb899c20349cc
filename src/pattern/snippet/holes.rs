//! Finds the holes in a snippet, and writes the snippet with something parsable in their place.

use std::ops::Range;

use treesift_adapters::Kind;
use treesift_adapters::code::{Dollars, Language, listed};

#[derive(Debug, Clone)]
pub struct Hole {
    pub span: Range<usize>,
    /// `None` if it is not reported.
    pub name: Option<String>,
    pub is_run: bool,
}

/// A snippet and its holes.
pub struct Template<'a> {
    pub text: &'a str,
    pub holes: Vec<Hole>,
    /// It is the new text of a rewrite, and no snippet.
    pub is_for_rewriting: bool,
    /// Spans that the parser must not see.
    cuts: Vec<(Range<usize>, Edit)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    Hole(usize),
    Indentation,
    /// No part of the code: an escaping backslash, the CR of a CRLF, or leading white space.
    Noise,
}

/// A template with its holes filled, after some other text.
pub struct Filled {
    pub text: String,
    /// Where the snippet stands in `text`.
    pub code: Range<usize>,
    /// Where each hole's filler does.
    pub fillers: Vec<Range<usize>>,
    /// Each edit's span in `text` and in the snippet.
    edits: Vec<(Range<usize>, Range<usize>, Edit)>,
}

/// Whether `$name` is a variable in each of `kinds`, so that only `$NAME` is a hole.
pub fn have_own_variables(kinds: &[Kind]) -> bool {
    let has_variables =
        |kind: &Kind| kind.language().is_some_and(|it| it.snippets.dollars == Dollars::Variables);
    !kinds.is_empty() && kinds.iter().all(has_variables)
}

fn in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether the language has `$name` of its own after this text.
fn may_be_variable(before: &str, dollars: Dollars) -> bool {
    match dollars {
        Dollars::InStrings(quotes) => quotes.iter().any(|quote| before.matches(quote).count() % 2 == 1),
        _ => dollars == Dollars::Variables,
    }
}

/// Whether a `$` after this text belongs to it, and starts no hole. In R's `df$$COLUMN` the second does.
fn is_joined(before: &str, dollars: Dollars) -> bool {
    let Dollars::Operator(signs) = dollars else { return before.ends_with(|c| in_name(c) || c == '$') };
    let is_operand = |text: &str| text.ends_with(|c| in_name(c) || signs.contains(c));
    is_operand(before) || before.strip_suffix('$').is_some_and(|earlier| !is_operand(earlier))
}

impl<'a> Template<'a> {
    /// With `own_variables`, only a name without lower-case letters makes a hole.
    pub fn new(text: &'a str, own_variables: bool) -> Self {
        Self::find_holes(
            text,
            if own_variables { Dollars::Variables } else { Dollars::Unused },
            own_variables,
        )
    }

    /// With `has_namespaces`, a backslash after a name separates and does not escape: `App\$CLASS`.
    fn find_holes(text: &'a str, dollars: Dollars, has_namespaces: bool) -> Self {
        let leading = text.len() - text.trim_start().len();
        let returns = text.match_indices("\r\n").filter(|(at, _)| *at > leading).map(|(at, _)| at..at + 1);
        let cuts = returns.chain(Some(0..leading)).map(|cut| (cut, Edit::Noise)).collect();
        let mut template = Self { text, holes: Vec::new(), is_for_rewriting: false, cuts };
        let mut at = 0;
        while let Some(start) = text[at..].find('$').map(|found| at + found) {
            let is_run = text[start..].starts_with("$$$");
            let rest = &text[start + if is_run { 3 } else { 1 }..];
            let name = &rest[..rest.find(|c| !in_name(c)).unwrap_or(rest.len())];
            at = text.len() - rest.len() + name.len();
            let is_own = may_be_variable(&text[..start], dollars)
                && (name.contains(char::is_lowercase) || (name.starts_with('_') && name != "_"));
            let is_name = name.starts_with(|c: char| !c.is_ascii_digit()) && !is_own;
            if !(is_run || is_name) || is_joined(&text[..start], dollars) {
                continue;
            }
            let separates = |before: &str| {
                has_namespaces && before.ends_with(in_name) && before.matches('"').count().is_multiple_of(2)
            };
            if text[..start].strip_suffix('\\').is_some_and(|before| !separates(before)) {
                template.cuts.push((start - 1..start, Edit::Noise));
            } else {
                let name = (!name.is_empty() && !name.starts_with('_')).then(|| name.to_owned());
                template.holes.push(Hole { span: start..at, name, is_run });
            }
        }
        template
    }

    /// For a text that has no escapes left, and whose holes are known.
    pub fn of_plain(text: &'a str, holes: &[Hole]) -> Self {
        Self { text, holes: holes.to_vec(), is_for_rewriting: false, cuts: Vec::new() }
    }

    pub fn for_language(text: &'a str, language: &Language) -> Self {
        let mut template =
            Self::find_holes(text, language.snippets.dollars, language.snippets.names.is_some());
        language.snippets.tags.into_iter().for_each(|tags| template.drop_tags(tags));
        template
    }

    /// The new text of a rewrite. A name that `is_capture` makes a hole even in a word, as in `get_$X` or
    /// `${X}_id`, and any other name is only text.
    pub fn for_rewriting(
        text: &'a str,
        language: Option<&Language>,
        is_capture: &dyn Fn(&str) -> bool,
    ) -> Self {
        let mut template = language.map_or_else(|| Self::new(text, false), |it| Self::for_language(text, it));
        template.is_for_rewriting = true;
        template.holes.retain(|hole| hole.name.as_deref().is_none_or(is_capture));
        for (start, _) in text.match_indices('$').filter(|&(at, _)| !text[..at].ends_with(['$', '\\'])) {
            let braced = text[start + 1..].strip_prefix('{').and_then(|rest| Some(rest.split_once('}')?.0));
            let name = braced.or(text[start + 1..].split(|c: char| !c.is_alphanumeric() && c != '_').next());
            let is_new = !template.holes.iter().any(|hole| hole.span.start == start);
            if let Some(name) = name.filter(|name| is_new && is_capture(name)) {
                let end = start + 1 + name.len() + braced.map_or(0, |_| 2);
                template.holes.push(Hole { span: start..end, name: Some(name.to_owned()), is_run: false });
            }
        }
        template.holes.sort_by_key(|hole| hole.span.start);
        template
    }

    /// The text as it is meant, without escapes, and where its holes then stand.
    pub fn plain(&self) -> (String, Vec<Hole>) {
        let filled = self.fill("", |number| self.text[self.holes[number].span.clone()].to_owned());
        let holes = self.holes.iter().zip(filled.fillers).map(|(hole, span)| Hole { span, ..hole.clone() });
        (filled.text, holes.collect())
    }

    /// Where a backslash stands before a `$name` that would make no hole.
    fn needless_escapes(&self) -> Vec<usize> {
        let is_needless = |&at: &usize| {
            self.text[at + 2..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && !self.holes.iter().any(|hole| hole.span.start == at + 1)
                && !self.cuts.iter().any(|(cut, _)| cut.start == at && !cut.is_empty())
        };
        self.text.match_indices("\\$").map(|(at, _)| at).filter(is_needless).collect()
    }

    /// The text without those backslashes, if it has any.
    pub fn without_needless_escapes(&self) -> Option<String> {
        let mut text = self.text.to_owned();
        self.needless_escapes().into_iter().rev().for_each(|at| _ = text.remove(at));
        (text != self.text).then_some(text)
    }

    /// Reads `\$db` as `$db`, as `\$DB` is read.
    pub fn drop_needless_escapes(&mut self) {
        self.cuts.extend(self.needless_escapes().into_iter().map(|at| (at..at + 1, Edit::Noise)));
    }

    /// Whether another hole has the same name.
    pub fn is_repeated(&self, hole: &Hole) -> bool {
        hole.name.is_some() && self.holes.iter().filter(|other| other.name == hole.name).count() > 1
    }

    fn drop_tags(&mut self, (opening, closing): (&str, &str)) {
        let (start, end) = (self.text.len() - self.text.trim_start().len(), self.text.trim_end().len());
        if self.text[start..].starts_with(opening) && end > start + opening.len() {
            self.cuts.push((start..start + opening.len(), Edit::Noise));
            self.cuts
                .extend(self.text[..end].ends_with(closing).then(|| (end - closing.len()..end, Edit::Noise)));
        }
    }

    /// Takes the first line's indentation off every line. If that was lost in copying, a decorated
    /// definition or a line that starts with one of `continuations` shows what it was.
    pub fn dedent(&mut self, continuations: &str) {
        let text = self.text;
        let indent_at =
            |start: usize| &text[start..text.len() - text[start..].trim_start_matches([' ', '\t']).len()];
        let first = text.len() - text.trim_start().len();
        let later: Vec<usize> =
            text.match_indices('\n').map(|(at, _)| at + 1).filter(|&at| at > first).collect();
        let mut indent = indent_at(text[..first].rfind('\n').map_or(0, |at| at + 1));
        if indent.is_empty() {
            let first_word = |start: usize| {
                text[start..].trim_start_matches([' ', '\t']).split(|c: char| !c.is_alphanumeric()).next()
            };
            let is_code = |start: &&usize| {
                !text[**start..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r', '#'])
                    && **start < text.len()
            };
            let least = later
                .iter()
                .filter(is_code)
                .map(|&start| indent_at(start))
                .min_by_key(|indent| indent.len())
                .unwrap_or_default();
            let outermost = later.iter().filter(is_code).find(|&&start| indent_at(start) == least);
            let continues = outermost
                .and_then(|&start| first_word(start))
                .is_some_and(|word| listed(continuations, word));
            if text[first..].starts_with('@') || continues {
                indent = least;
            }
        }
        let indented =
            later.into_iter().filter(|&start| !indent.is_empty() && text[start..].starts_with(indent));
        self.cuts.extend(indented.map(|start| (start..start + indent.len(), Edit::Indentation)));
    }

    /// `filler` gives the text for a hole's number.
    pub fn fill(&self, before: &str, filler: impl Fn(usize) -> String) -> Filled {
        let holes =
            self.holes.iter().enumerate().map(|(number, hole)| (hole.span.clone(), Edit::Hole(number)));
        let mut planned: Vec<_> = holes.chain(self.cuts.iter().cloned()).collect();
        planned.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut text, mut fillers, mut edits) = (before.to_owned(), Vec::new(), Vec::new());
        let mut from = 0;
        for (span, edit) in planned {
            text.push_str(&self.text[from..span.start]);
            let start = text.len();
            if let Edit::Hole(number) = edit {
                text.push_str(&filler(number));
                fillers.push(start..text.len());
            }
            from = span.end;
            edits.push((start..text.len(), span, edit));
        }
        text.push_str(&self.text[from..]);
        text.truncate(text.trim_end().len().max(before.len()));
        Filled { code: before.len()..text.len(), text, fillers, edits }
    }

    /// The text at `span` of `filled`, with the holes and indentation in it as they were written.
    pub fn restore(&self, filled: &Filled, span: Range<usize>) -> String {
        let mut text = String::new();
        let mut from = span.start;
        for (place, written, edit) in &filled.edits {
            if *edit != Edit::Noise && span.start <= place.start && place.end <= span.end {
                text.extend([&filled.text[from..place.start], &self.text[written.clone()]]);
                from = place.end;
            }
        }
        text + &filled.text[from..span.end]
    }
}

impl Filled {
    /// Adds the rest of a context, which a comment at the fragment's end must not swallow.
    pub fn close(&mut self, after: &str, language: &Language) {
        let mut openers = ["//", "#"].iter().chain(language.surface.line_comments);
        let last_line = self.text[self.code.clone()].lines().last();
        if last_line.is_some_and(|line| openers.any(|opener| line.contains(opener))) {
            self.text.push('\n');
        }
        self.text.push_str(after);
    }

    /// The offset in `text` of one in the snippet that lies in no edit.
    pub fn place(&self, offset: usize) -> usize {
        let last = self.edits.iter().rfind(|(_, written, _)| written.end <= offset);
        last.map_or(self.code.start + offset, |(place, written, _)| place.end + (offset - written.end))
    }

    /// The offset in the snippet that an offset in `text` stands for.
    pub fn origin(&self, offset: usize) -> usize {
        let offset = offset.clamp(self.code.start, self.code.end);
        match self.edits.iter().rfind(|(place, ..)| place.start <= offset) {
            Some((place, written, _)) if offset >= place.end => written.end + (offset - place.end),
            Some((_, written, _)) => written.start,
            None => offset - self.code.start,
        }
    }
}
