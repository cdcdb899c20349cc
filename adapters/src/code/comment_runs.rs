//! Shows the parser a long run of `#` comment lines as one line.
//!
//! After each comment, Python's scanner reads all the comments that follow to find the next indent,
//! so 3,000 commented-out lines would be read 1,500 times. If such lines are really within a string,
//! a space in the place of a line end changes no vertex.

use std::ops::Range;

const LONG_RUN: usize = 32;
/// In a string, `\` before a line end is an escape. Only in a run of this length is it joined all the same.
const VERY_LONG_RUN: usize = 500;

/// `text` at the same length, with line ends within long runs as spaces. `None` if it has no such run.
pub(super) fn joined(text: &str) -> Option<String> {
    let bytes = text.as_bytes();
    if bytecount::count(bytes, b'#') <= LONG_RUN {
        return None;
    }
    let (mut gaps, mut run): (Vec<Range<usize>>, Vec<Range<usize>>) = (Vec::new(), Vec::new());
    // The indent of the first line in the run, and the end of the last.
    let mut open: Option<(usize, usize)> = None;
    let mut start = 0;
    for line in text.split('\n').chain(["end"]) {
        let content = line.trim_start_matches([' ', '\t']);
        let margin = &line[..line.len() - content.len()];
        if !content.is_empty() {
            let indent = margin.bytes().map(|byte| if byte == b'\t' { 8 } else { 1 }).sum();
            let is_comment = content.starts_with('#');
            // A comment that is indented less may end a block, so it starts a run of its own.
            let goes_on = open.filter(|&(first, _)| is_comment && indent >= first);
            match goes_on {
                Some((_, end)) => run.push(end..start),
                None => end_run(text, &mut run, &mut gaps),
            }
            open = is_comment.then(|| (goes_on.map_or(indent, |(first, _)| first), start + line.len()));
        }
        start += line.len() + 1;
    }
    let mut joined = (!gaps.is_empty()).then(|| text.to_owned())?;
    for gap in gaps {
        joined.replace_range(gap.clone(), &" ".repeat(gap.len()));
    }
    Some(joined)
}

fn end_run(text: &str, run: &mut Vec<Range<usize>>, gaps: &mut Vec<Range<usize>>) {
    let length = run.len();
    let is_joined = |gap: &Range<usize>| {
        length >= if text[..gap.start].ends_with('\\') { VERY_LONG_RUN } else { LONG_RUN }
    };
    gaps.extend(run.drain(..).filter(is_joined));
}

/// The comments that the parser took for one at `span`. `text` is as it was before joining.
pub(super) fn lines(text: &str, span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut start = span.start;
    text[span].split('\n').filter_map(move |line| {
        let end = start + line.len();
        start = end + 1;
        let content = line.trim_start_matches([' ', '\t']);
        (!content.is_empty()).then(|| end - content.len()..end)
    })
}
