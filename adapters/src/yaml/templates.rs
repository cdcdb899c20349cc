//! Template actions, as in Helm's charts: a line of nothing else is passed over, and one within a
//! value is text.

use std::borrow::Cow;
use std::ops::Range;

use crate::patchwork::Patchwork;
use crate::values::{Action, ActionRole};

/// Brackets the number of an action in the text that the parser sees. It is assigned to no character.
const MARK: char = '\u{EFFFA}';
/// An action that is not closed within this many bytes is none, which keeps the search for its end linear.
const MAX_ACTION: usize = 4096;

/// The length of the action that `text` starts with.
pub fn action_length(text: &str) -> Option<usize> {
    let inner = text[..text.floor_char_boundary(MAX_ACTION)].strip_prefix("{{")?;
    let (mut at, bytes) = (0, inner.as_bytes());
    if inner.trim_start_matches(['-', ' ']).starts_with("/*") {
        at = inner.find("*/")?;
    }
    // A string may hold the end of an action, as in `{{ "}}" }}`. A quote that is not closed is none.
    while !bytes.get(at..)?.starts_with(b"}}") {
        let quote = bytes.get(at).copied().filter(|byte| b"\"`".contains(byte));
        at += 1 + quote.and_then(|quote| string_rest(&bytes[at + 1..], quote)).unwrap_or(0);
    }
    Some(at + 4)
}

fn string_rest(bytes: &[u8], quote: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        match *bytes.get(at)? {
            byte if byte == quote => return Some(at + 1),
            b'\n' if quote == b'"' => return None,
            b'\\' if quote == b'"' => at += 2,
            _ => at += 1,
        }
    }
}

fn role(action: &str) -> ActionRole {
    let inner = action.trim_matches(['{', '}']).trim_matches(|c: char| c == '-' || c.is_whitespace());
    let words: Vec<&str> = inner.split(|c: char| c.is_whitespace() || "(|)".contains(c)).collect();
    match words[..] {
        ["if" | "range" | "with" | "define" | "block", ..] => ActionRole::Opens,
        ["else", ..] => ActionRole::Else,
        ["end", ..] => ActionRole::End,
        [_, ":=" | "=", ..] => ActionRole::Silent,
        _ if inner.starts_with("/*") => ActionRole::Silent,
        _ => {
            let indent = words.windows(2).rfind(|pair| matches!(pair[0], "indent" | "nindent"));
            ActionRole::Writes(indent.and_then(|pair| pair[1].parse().ok()))
        }
    }
}

/// Whether the flow mapping that starts `text` is an action. Real data has a colon, as `{{a: 1}: {b: 2}}`.
pub fn is_misread_action(text: &str) -> bool {
    let outside_strings = |action: &str| action.split('"').step_by(2).any(|code| code.contains(": "));
    action_length(text).is_some_and(|length| !outside_strings(&text[..length]))
}

/// Where a plain scalar has taken a line such as `{{- end }}` for its own next line.
pub fn control_line(scalar: &str) -> Option<usize> {
    const WORDS: [&str; 10] =
        ["if", "else", "end", "range", "with", "include", "template", "define", "toYaml", "tpl"];
    let mut starts = scalar.match_indices('\n').map(|(at, _)| scalar.len() - scalar[at..].trim_start().len());
    starts.find(|&at| {
        scalar[at..].strip_prefix("{{").is_some_and(|inner| {
            inner.starts_with(['-', '/'])
                || inner.split_whitespace().next().is_some_and(|word| WORDS.contains(&word))
        })
    })
}

/// A line of the source, or several if an action spans them.
struct Line {
    span: Range<usize>,
    indent: usize,
    actions: Vec<Range<usize>>,
    /// Its text outside the actions, with the mark for each.
    outline: String,
}

impl Line {
    fn read(source: &str, start: usize) -> Self {
        let (mut at, mut actions, mut outline) = (start, Vec::new(), String::new());
        while let Some(next) = source[at..].chars().next().filter(|&next| next != '\n') {
            let is_comment = || outline.trim_start().starts_with('#');
            let is_action = |&length: &usize| !(source[at..at + length].contains('\n') && is_comment());
            let length = action_length(&source[at..]).filter(is_action);
            actions.extend(length.map(|length| at..at + length));
            outline.push(if length.is_some() { MARK } else { next });
            at += length.unwrap_or(next.len_utf8());
        }
        let indent = outline.len() - outline.trim_start_matches(' ').len();
        Self { span: start..source.len().min(at + 1), indent, actions, outline }
    }

    /// Without a comment and white space.
    fn code(&self) -> &str {
        self.outline.split(" #").next().filter(|code| !code.starts_with('#')).unwrap_or_default().trim()
    }

    fn has_only_actions(&self) -> bool {
        !self.actions.is_empty()
            && self.code().starts_with(MARK)
            && self.code().trim_matches([MARK, ' ', '\t']).is_empty()
    }

    /// Whether it is the `{}` of `{{ else }}`, which could not stand after the entries of the other branch.
    fn is_empty_alternative(&self, previous: &Self, source: &str) -> bool {
        ["{}", "[]"].contains(&self.code())
            && previous.has_only_actions()
            && source[previous.span.clone()].contains("else")
    }

    /// The column of its key, after the dashes of the lists that it opens.
    fn key_column(&self) -> usize {
        self.outline.len() - self.outline.trim_start_matches([' ', '-']).len()
    }

    /// If it ends in `|` or `>`, the column that the scalar's lines must be past.
    fn opens_block_scalar(&self) -> Option<usize> {
        let head = self.code().trim_end_matches(|c: char| c.is_ascii_digit() || "+-".contains(c));
        let before = head.strip_suffix(['|', '>']).filter(|before| before.ends_with(' '))?;
        Some(if before.contains(':') { self.key_column() } else { self.indent })
    }

    /// In `labels: {{ include "labels" . }}` with entries below it, the action stands for more of those.
    fn has_actions_for_value(&self, next: &Self) -> bool {
        let key = self.code().trim_end_matches([MARK, ' ']);
        let is_item = next.code().starts_with("- ");
        let is_below = next.indent > self.key_column() || (next.indent == self.key_column() && is_item);
        key.ends_with(':') && is_below && (is_item || next.code().contains(':'))
    }
}

/// A template as YAML: without its lines of actions, and with a word for each other action.
pub struct Masked<'a> {
    source: &'a str,
    patchwork: Patchwork,
    /// Those that a word stands for, and all.
    actions: Vec<Range<usize>>,
    all_actions: Vec<Range<usize>>,
}

impl<'a> Masked<'a> {
    pub fn new(source: &'a str) -> Self {
        let after = |line: &Line| (line.span.end < source.len()).then(|| Line::read(source, line.span.end));
        let lines: Vec<Line> = std::iter::successors(Some(Line::read(source, 0)), after).collect();
        let has_content = |line: &&Line| !line.has_only_actions() && !line.outline.trim().is_empty();
        let all_actions = lines.iter().flat_map(|line| line.actions.clone()).collect();
        let mut masked = Self { source, patchwork: Patchwork::default(), actions: Vec::new(), all_actions };
        // Within a block scalar: the column that its lines are past, the one that they start at, and whether one has come.
        let mut block: Option<(usize, usize, bool)> = None;
        for (number, line) in lines.iter().enumerate() {
            let mut later = lines[number + 1..].iter().filter(has_content);
            block.take_if(|(past, ..)| has_content(&line) && line.indent <= *past);
            match &mut block {
                Some((_, column, has_begun)) => {
                    let is_text = line.indent == *column || (*has_begun && line.indent > *column);
                    if is_text || !line.has_only_actions() {
                        *has_begun |= !line.outline.trim().is_empty();
                        masked.add(line, 0);
                    }
                }
                None if line.has_only_actions()
                    || number > 0 && line.is_empty_alternative(&lines[number - 1], source) => {}
                None => {
                    let is_dropped = line.code().ends_with(MARK)
                        && later
                            .clone()
                            .find(|next| !next.code().is_empty())
                            .is_some_and(|next| line.has_actions_for_value(next));
                    let value = line.outline.rfind(':').filter(|_| is_dropped).unwrap_or(line.outline.len());
                    masked.add(line, line.outline[value..].matches(MARK).count());
                    block = line.opens_block_scalar().map(|past| {
                        let first =
                            later.next().filter(|first| first.indent > past).or(lines.get(number + 1));
                        (past, first.map_or(0, |first| first.indent).max(past + 1), false)
                    });
                }
            }
        }
        masked
    }

    /// Adds a line, without the last `dropped` of its actions.
    fn add(&mut self, line: &Line, dropped: usize) {
        let mut from = line.span.start;
        for (number, action) in line.actions.iter().enumerate() {
            self.patchwork.copy(self.source, from..action.start);
            if number + dropped < line.actions.len() {
                self.patchwork.substitute(&format!("{MARK}{}{MARK}", self.actions.len()), action.clone());
                self.actions.push(action.clone());
            }
            from = action.end;
        }
        self.patchwork.copy(self.source, from..line.span.end);
    }

    pub fn actions(&self) -> Vec<Action> {
        let action = |span: &Range<usize>| Action {
            span: span.clone(),
            role: role(&self.source[span.clone()]),
            is_passed_over: self.actions.binary_search_by_key(&span.start, |it| it.start).is_err(),
        };
        self.all_actions.iter().map(action).collect()
    }

    pub fn text(&self) -> &str {
        &self.patchwork.text
    }

    /// An empty span stands before what follows it, as the start of a block does.
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        if !span.is_empty() || span.start >= self.text().len() {
            return self.patchwork.origin(span);
        }
        let start = self.patchwork.origin(span.start..span.start + 1).start;
        start..start
    }

    /// A scalar's value with its actions as they were written.
    pub fn restore<'v>(&self, value: Cow<'v, str>) -> Cow<'v, str> {
        if !value.contains(MARK) {
            return value;
        }
        let action = |number: &str| {
            self.actions.get(number.parse::<usize>().ok()?).map(|span| &self.source[span.clone()])
        };
        let pieces = value.split(MARK).enumerate();
        pieces
            .map(|(index, piece)| if index % 2 == 1 { action(piece).unwrap_or(piece) } else { piece })
            .collect::<String>()
            .into()
    }
}
