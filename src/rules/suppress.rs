//! Comments that silence findings.

use std::ops::RangeInclusive;

pub const MARKER: &str = "treesift-ignore";

pub fn is_id_char(c: char) -> bool {
    c.is_alphanumeric() || "-_./".contains(c)
}

pub struct Suppression {
    /// `None` for every rule.
    pub id: Option<String>,
    /// `None` for the whole file.
    pub lines: Option<RangeInclusive<usize>>,
}

/// The suppressions in a comment that spans `lines`.
pub fn parse(comment: &str, lines: RangeInclusive<usize>) -> Vec<Suppression> {
    let comment = comment.trim_end().trim_end_matches("-->").trim_end_matches("*/");
    let mut found = Vec::new();
    for (at, _) in comment.match_indices(MARKER) {
        // In backticks or inside a longer word, it is only being talked about.
        if comment[..at].ends_with(|c: char| c == '`' || c == '_' || c.is_alphanumeric()) {
            continue;
        }
        let rest = comment[at + MARKER.len()..].lines().next().unwrap_or_default();
        let (rest, lines) = match rest.strip_prefix("-file") {
            Some(rest) => (rest, None),
            None => (rest, Some(*lines.start()..=lines.end() + 1)),
        };
        let Some(list) = rest.trim_start().strip_prefix(':') else {
            let is_bare = rest.trim().is_empty() || rest.starts_with(" --");
            found.extend(is_bare.then_some(Suppression { id: None, lines }));
            continue;
        };
        for entry in list.split(',').map(str::trim) {
            let id = entry.split(|c| !is_id_char(c)).next().unwrap_or_default();
            found.extend(
                (!id.is_empty()).then(|| Suppression { id: Some(id.to_owned()), lines: lines.clone() }),
            );
            // Anything else after an id is the reason.
            if id != entry {
                break;
            }
        }
    }
    found
}

impl Suppression {
    pub fn covers(&self, id: &str, lines: &RangeInclusive<usize>) -> bool {
        self.id.as_deref().is_none_or(|own| own == id)
            && self.lines.as_ref().is_none_or(|own| own.start() <= lines.end() && lines.start() <= own.end())
    }
}
