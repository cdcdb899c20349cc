//! A unified diff, written as the bytes go by. The edits say which lines differ, so nothing is searched.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::{Component, Path};

use anstyle::{AnsiColor, Style};

use crate::terminal::printable;

const CONTEXT: usize = 3;
/// A hunk is ended at its next unchanged lines once it is this large, so that memory stays small.
const LARGE_HUNK: usize = 1 << 20;

#[derive(Default)]
pub struct Diff {
    /// The two lines that name the file, until they have been written.
    header: Vec<u8>,
    color: bool,
    /// On a terminal, control characters are spelt out. Elsewhere `git apply` needs the very bytes.
    is_shown: bool,
    /// The lines that are being read and written, and whether an edit has touched them.
    old: Vec<u8>,
    new: Vec<u8>,
    is_touched: bool,
    /// The lines that have been passed in each text.
    passed: [usize; 2],
    /// The last unchanged lines, which no hunk has yet.
    unchanged: VecDeque<Vec<u8>>,
    hunk: Option<Hunk>,
}

#[derive(Default)]
struct Hunk {
    before: [usize; 2],
    counts: [usize; 2],
    text: Vec<u8>,
    /// The new lines wait until the old ones before them are all written.
    added: Vec<u8>,
}

impl Diff {
    pub fn new(path: &Path, color: bool) -> Self {
        let parts =
            path.components().filter(|part| matches!(part, Component::Normal(_) | Component::ParentDir));
        let path = parts.map(|part| part.as_os_str().as_encoded_bytes()).collect::<Vec<_>>().join(&b'/');
        let mut diff = Self { color, is_shown: io::stdout().is_terminal(), ..Self::default() };
        for (sign, side) in [("--- ", "a/"), ("+++ ", "b/")] {
            let line = [sign.as_bytes(), &quoted(&[side.as_bytes(), &path].concat()), b"\n"].concat();
            diff.header.extend(diff.styled(Style::new().bold(), &line));
        }
        diff
    }

    /// For a question about one change, in a text that starts at this line.
    pub fn preview(line: usize, color: bool) -> Self {
        Self { color, is_shown: true, passed: [line - 1; 2], ..Self::default() }
    }

    pub fn replace(&mut self, old: &[u8], new: &[u8]) {
        if !std::mem::replace(&mut self.is_touched, true) {
            self.new.clone_from(&self.old);
        }
        self.old.extend(old);
        self.new.extend(new);
    }

    pub fn keep(&mut self, mut bytes: &[u8], out: &mut Vec<u8>) {
        while let Some(end) = memchr::memchr(b'\n', bytes) {
            self.add(&bytes[..=end]);
            self.end_line(out);
            bytes = self.skip_far_lines(&bytes[end + 1..]);
        }
        self.add(bytes);
    }

    fn add(&mut self, bytes: &[u8]) {
        self.old.extend(bytes);
        self.new.extend(if self.is_touched { bytes } else { &[] });
    }

    /// Passes all but the last few whole lines, if no hunk can want them.
    fn skip_far_lines<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let Some(end) = memchr::memrchr_iter(b'\n', bytes).nth(CONTEXT).filter(|_| self.hunk.is_none())
        else {
            return bytes;
        };
        let lines = memchr::memchr_iter(b'\n', &bytes[..=end]).count();
        self.passed = self.passed.map(|passed| passed + lines);
        &bytes[end + 1..]
    }

    fn end_line(&mut self, out: &mut Vec<u8>) {
        let (old, new) = (std::mem::take(&mut self.old), std::mem::take(&mut self.new));
        if !std::mem::take(&mut self.is_touched) {
            return self.unchanged_line(old, out);
        }
        let [old, new] =
            [&old, &new].map(|text| text.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
        let same_first = old.iter().zip(&new).take_while(|(one, other)| one == other).count();
        let rest = old[same_first..].iter().rev().zip(new[same_first..].iter().rev());
        let same_last = rest.take_while(|(one, other)| one == other).count();
        old[..same_first].iter().for_each(|line| self.unchanged_line(line.to_vec(), out));
        old[same_first..old.len() - same_last].iter().for_each(|line| self.changed_line(0, line));
        new[same_first..new.len() - same_last].iter().for_each(|line| self.changed_line(1, line));
        old[old.len() - same_last..].iter().for_each(|line| self.unchanged_line(line.to_vec(), out));
    }

    fn unchanged_line(&mut self, line: Vec<u8>, out: &mut Vec<u8>) {
        self.passed = self.passed.map(|passed| passed + 1);
        self.unchanged.push_back(line);
        match &self.hunk {
            Some(_) if self.unchanged.len() > 2 * CONTEXT => self.end_hunk(CONTEXT, out),
            Some(hunk) if hunk.text.len() > LARGE_HUNK && self.unchanged.len() > 1 => self.end_hunk(1, out),
            _ => {}
        }
        while self.hunk.is_none() && self.unchanged.len() > CONTEXT {
            self.unchanged.pop_front();
        }
    }

    fn changed_line(&mut self, side: usize, line: &[u8]) {
        let before = self.passed.map(|passed| passed - self.unchanged.len());
        let mut hunk = self.hunk.take().unwrap_or_else(|| Hunk { before, ..Hunk::default() });
        self.write_context(&mut hunk, self.unchanged.len());
        let (sign, color) = [(b"-", AnsiColor::Red), (b"+", AnsiColor::Green)][side];
        let line = self.line(sign, color.on_default(), line);
        [&mut hunk.text, &mut hunk.added][side].extend(line);
        hunk.counts[side] += 1;
        self.passed[side] += 1;
        self.hunk = Some(hunk);
    }

    fn write_context(&mut self, hunk: &mut Hunk, count: usize) {
        for line in self.unchanged.drain(..count).collect::<Vec<_>>() {
            hunk.text.append(&mut hunk.added);
            hunk.text.extend(self.line(b" ", Style::new(), &line));
            hunk.counts = hunk.counts.map(|count| count + 1);
        }
    }

    fn end_hunk(&mut self, context: usize, out: &mut Vec<u8>) {
        let Some(mut hunk) = self.hunk.take() else { return };
        self.write_context(&mut hunk, context.min(self.unchanged.len()));
        let [old, new] = [0, 1].map(|side| match (hunk.before[side], hunk.counts[side]) {
            (before, 1) => format!("{}", before + 1),
            (before, count) => format!("{},{count}", before + usize::from(count > 0)),
        });
        out.append(&mut self.header);
        out.extend(self.styled(AnsiColor::Cyan.on_default(), format!("@@ -{old} +{new} @@\n").as_bytes()));
        out.extend([hunk.text, hunk.added].concat());
    }

    pub fn finish(mut self, out: &mut Vec<u8>) {
        if self.is_touched || !self.old.is_empty() {
            self.end_line(out);
        }
        self.end_hunk(CONTEXT, out);
    }

    fn line(&self, sign: &[u8], style: Style, line: &[u8]) -> Vec<u8> {
        let mut out = self.styled(style, &[sign, line.strip_suffix(b"\n").unwrap_or(line), b"\n"].concat());
        out.extend(if line.ends_with(b"\n") { &b""[..] } else { b"\\ No newline at end of file\n" });
        out
    }

    /// `line` has its line end.
    fn styled(&self, style: Style, line: &[u8]) -> Vec<u8> {
        let mut text = line[..line.len() - 1].to_vec();
        if self.is_shown {
            text.retain(|&byte| byte != 0);
            text =
                printable(String::from_utf8_lossy(&text).trim_end_matches('\r'), false).as_bytes().to_vec();
        }
        let style = if self.color { style } else { Style::new() };
        [format!("{style}").as_bytes(), &text, format!("{style:#}\n").as_bytes()].concat()
    }
}

/// A path as git writes it.
fn quoted(path: &[u8]) -> Vec<u8> {
    let is_odd = |byte: &u8| byte.is_ascii_control() || b"\"\\".contains(byte);
    if !path.iter().any(is_odd) {
        return [path, if path.contains(&b' ') { b"\t" } else { b"" }].concat();
    }
    let spelt = path
        .iter()
        .flat_map(|byte| if is_odd(byte) { format!("\\{byte:03o}").into_bytes() } else { vec![*byte] });
    b"\"".iter().copied().chain(spelt).chain(*b"\"").collect()
}
