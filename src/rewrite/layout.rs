//! Lines, indentation and comments of the text that is being edited.

use std::cell::OnceCell;
use std::ops::Range;

use treesift_adapters::Window;
use treesift_adapters::code::blank_length;

pub const SPACES: [char; 2] = [' ', '\t'];
/// How far on to look for the way in which a file indents.
const LINES_SAMPLED: usize = 200;

pub struct Layout<'a> {
    pub source: Window<'a>,
    /// Both are in order, and a comment is without the line end after it.
    pub comments: Vec<Range<usize>>,
    /// The strings that span lines, whose lines must never move.
    pub frozen: Vec<Range<usize>>,
    /// In YAML's blocks of text a tab is no indentation, and a line of spaces is text.
    pub has_text_blocks: bool,
    line_starts: OnceCell<Vec<usize>>,
}

pub fn leading_space(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(SPACES).len()]
}

impl<'a> Layout<'a> {
    pub fn new(source: Window<'a>, mut comments: Vec<Range<usize>>, mut frozen: Vec<Range<usize>>) -> Self {
        comments.iter_mut().for_each(|it| it.end = it.start + source.slice(it.clone()).trim_end().len());
        comments.sort_by_key(|span| span.start);
        frozen.sort_by_key(|span| span.start);
        Self { source, comments, frozen, has_text_blocks: false, line_starts: OnceCell::new() }
    }

    pub fn text(&self, span: Range<usize>) -> &'a str {
        self.source.slice(span)
    }

    pub fn from(&self, at: usize) -> &'a str {
        self.text(at..self.source.end())
    }

    pub fn before(&self, at: usize) -> &'a str {
        self.text(self.source.base..at)
    }

    /// The comments that start within `span`.
    pub fn comments_in(&self, span: Range<usize>) -> &[Range<usize>] {
        let later = &self.comments[self.comments.partition_point(|it| it.start < span.start)..];
        &later[..later.partition_point(|it| it.start < span.end)]
    }

    /// The comment that has the byte at `at`.
    pub fn comment_at(&self, at: usize) -> Option<&Range<usize>> {
        self.comments.get(self.comments.partition_point(|it| it.end <= at)).filter(|it| it.start <= at)
    }

    pub fn is_frozen(&self, at: usize) -> bool {
        self.frozen.get(self.frozen.partition_point(|it| it.end <= at)).is_some_and(|it| it.start <= at)
    }

    /// The start of the next token.
    pub fn code_after(&self, mut at: usize) -> usize {
        loop {
            at += blank_length(self.from(at));
            let Some(comment) = self.comment_at(at) else { return at };
            at = comment.end;
        }
    }

    /// The end of the last token.
    pub fn code_before(&self, mut at: usize) -> usize {
        loop {
            at = self.source.base + self.before(at).trim_end().len();
            let Some(comment) = at.checked_sub(1).and_then(|last| self.comment_at(last)) else { return at };
            at = comment.start;
        }
    }

    /// `span` without the white space at its ends.
    pub fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let text = self.text(span.clone());
        let start = span.end - text.trim_start().len();
        start..start + text.trim().len()
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let Window { text, base, .. } = self.source;
            [base]
                .into_iter()
                .chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| base + at + 1))
                .collect()
        })
    }

    /// Without its line end.
    pub fn line(&self, at: usize) -> Range<usize> {
        let starts = self.line_starts();
        let next = starts.partition_point(|&start| start <= at).max(1);
        starts[next - 1]..starts.get(next).map_or(self.source.end(), |start| start - 1)
    }

    /// The end of the line, or of the later one on which a comment that starts in it ends.
    pub fn line_end_past_comments(&self, at: usize) -> usize {
        let mut end = self.line(at).end;
        while let Some(comment) = self.comment_at(end) {
            end = self.line(comment.end).end;
        }
        end
    }

    /// The part of a line that moves when the line is indented again.
    pub fn margin<'l>(&self, line: &'l str) -> &'l str {
        if self.has_text_blocks {
            &line[..line.len() - line.trim_start_matches(' ').len()]
        } else {
            leading_space(line)
        }
    }

    pub fn indentation(&self, at: usize) -> &'a str {
        leading_space(self.text(self.line(at)))
    }

    pub fn starts_line(&self, at: usize) -> bool {
        let before = self.before(at).trim_end_matches(SPACES);
        before.ends_with('\n') || (before.is_empty() && self.source.base == 0)
    }

    pub fn ends_line(&self, at: usize) -> bool {
        self.from(at).trim_start_matches(SPACES).chars().next().is_none_or(|next| next == '\n')
    }

    /// What the file adds for each level: by the lines from `near` on, or else by its first.
    pub fn unit(&self, near: usize) -> Option<&'a str> {
        [self.line(near).start, self.source.base].into_iter().find_map(|start| {
            let lines =
                || self.from(start).lines().take(LINES_SAMPLED).filter(|line| !line.trim().is_empty());
            lines().zip(lines().skip(1)).find_map(|(outer, inner)| {
                let opens = outer.ends_with(['{', ':', '[', '>']) || outer.ends_with(char::is_alphabetic);
                let added = leading_space(inner).strip_prefix(leading_space(outer));
                added.filter(|added| opens && (*added == "\t" || (2..=8).contains(&added.len())))
            })
        })
    }
}
