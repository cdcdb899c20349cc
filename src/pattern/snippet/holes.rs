//! Finds the holes in a snippet, and writes the snippet with something parsable in their place.

use std::ops::Range;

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
    /// Spans that are not part of the code: escaping backslashes and common indentation.
    cuts: Vec<Range<usize>>,
}

/// A template with its holes filled, between two other texts.
pub struct Filled {
    pub text: String,
    /// Where the snippet stands in `text`.
    pub code: Range<usize>,
    /// Where each hole's filler does.
    pub fillers: Vec<Range<usize>>,
    /// Pairs of an offset in `text` and one in the snippet, from which the two run alike.
    landmarks: Vec<(usize, usize)>,
}

impl<'a> Template<'a> {
    /// With `own_variables`, only a name without lower-case letters makes a hole.
    pub fn new(text: &'a str, own_variables: bool) -> Self {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let mut template = Self { text, holes: Vec::new(), cuts: indentation(text) };
        let mut at = 0;
        while let Some(start) = text[at..].find('$').map(|found| at + found) {
            let is_run = text[start..].starts_with("$$$");
            let rest = &text[start + if is_run { 3 } else { 1 }..];
            let name = &rest[..rest.find(|c| !in_name(c)).unwrap_or(rest.len())];
            at = text.len() - rest.len() + name.len();
            let is_own = own_variables
                && (name.contains(char::is_lowercase) || (name.starts_with('_') && name != "_"));
            let is_name = name.starts_with(|c: char| !c.is_ascii_digit()) && !is_own;
            if !(is_run || is_name) {
                continue;
            }
            if text[..start].ends_with('\\') {
                template.cuts.push(start - 1..start);
            } else if !text[..start].ends_with(|c| in_name(c) || c == '$') {
                let name = (!name.is_empty() && !name.starts_with('_')).then(|| name.to_owned());
                template.holes.push(Hole { span: start..at, name, is_run });
            }
        }
        template
    }

    /// `filler` gives the text for a hole's number.
    pub fn fill(&self, before: &str, after: &str, filler: impl Fn(usize) -> String) -> Filled {
        let holes =
            self.holes.iter().enumerate().map(|(number, hole)| (hole.span.clone(), Some(filler(number))));
        let mut edits: Vec<_> = holes.chain(self.cuts.iter().map(|cut| (cut.clone(), None))).collect();
        edits.sort_by_key(|(span, _)| span.start);
        let mut text = before.to_owned();
        let (mut fillers, mut landmarks) = (Vec::new(), vec![(before.len(), 0)]);
        let mut from = 0;
        for (span, filler) in edits {
            text.push_str(&self.text[from..span.start]);
            if let Some(filler) = filler {
                fillers.push(text.len()..text.len() + filler.len());
                text.push_str(&filler);
            }
            from = span.end;
            landmarks.push((text.len(), from));
        }
        text.push_str(&self.text[from..]);
        text.truncate(text.trim_end().len().max(before.len()));
        let code = before.len()..text.len();
        text.push_str(after);
        Filled { text, code, fillers, landmarks }
    }

    /// The text at `span` of `filled`, with the holes in it as they were written.
    pub fn restore(&self, filled: &Filled, span: Range<usize>) -> String {
        let mut text = String::new();
        let mut from = span.start;
        for (hole, filler) in self.holes.iter().zip(&filled.fillers) {
            if span.start <= filler.start && filler.end <= span.end {
                text.extend([&filled.text[from..filler.start], &self.text[hole.span.clone()]]);
                from = filler.end;
            }
        }
        text + &filled.text[from..span.end]
    }
}

impl Filled {
    /// The offset in the snippet that an offset in `text` stands for.
    pub fn origin(&self, offset: usize) -> usize {
        let offset = offset.clamp(self.code.start, self.code.end);
        let offset =
            self.fillers.iter().find(|filler| filler.contains(&offset)).map_or(offset, |filler| filler.start);
        let landmark = self.landmarks.iter().rfind(|(at, _)| *at <= offset);
        landmark.map_or(0, |(at, origin)| origin + offset - at)
    }
}

/// The first line's indentation on every line that has it, and each CR of a CRLF.
fn indentation(text: &str) -> Vec<Range<usize>> {
    let leading = &text[..text.len() - text.trim_start().len()];
    let indent = leading.rsplit('\n').next().unwrap_or_default();
    let later_lines = text.match_indices('\n').map(|(at, _)| at + 1).filter(|&at| at > leading.len());
    let indents = later_lines.filter(|&at| text[at..].starts_with(indent)).map(|at| at..at + indent.len());
    let returns =
        text.match_indices("\r\n").map(|(at, _)| at..at + 1).filter(|cut| cut.start > leading.len());
    let mut cuts: Vec<_> =
        indents.filter(|_| !indent.is_empty() && !indent.contains('\r')).chain(returns).collect();
    cuts.push(0..leading.len());
    cuts.retain(|cut| !cut.is_empty());
    cuts
}
