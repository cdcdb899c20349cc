//! Makes the new run of tokens: the hit's, without those that go and with the template's that come.

use std::ops::Range;

use super::compare::{Comparison, Hunk, are_entries};
use super::tokens::{Sort, Token, opener_around, partners};

/// One token of the result.
#[derive(Debug, Clone, Copy)]
pub struct Item {
    /// The token of the hit that it is, or whose place it takes.
    pub old: Option<usize>,
    /// The tokens of the snippet and of the template that it stands for.
    pub row: Option<usize>,
    pub column: Option<usize>,
    /// It is written as the template has it.
    pub is_new: bool,
    /// It is a new entry of a list that has one entry a line.
    pub starts_line: bool,
}

pub struct Woven {
    pub items: Vec<Item>,
    /// The tokens of the hit that go although the snippet does not state them.
    pub dropped_extras: Vec<usize>,
    /// New text stands beside free parts, and could stand on their other side.
    pub has_choice: bool,
}

pub(super) struct Loom<'a> {
    pub comparison: &'a Comparison<'a>,
    /// For each token of the hit, that of the snippet.
    rows: Vec<Option<usize>>,
    pub is_dropped: Vec<bool>,
    /// Tokens of the template, each run with the token of the hit that it comes before.
    pub insertions: Vec<(usize, Range<usize>)>,
    /// The tokens of the template that start a line.
    line_starts: Vec<usize>,
    is_far: bool,
    has_choice: bool,
}

/// `doomed` are tokens of the hit that must go in any case.
pub fn weave(comparison: &Comparison<'_>, doomed: &[usize], is_far: bool) -> Woven {
    let length = comparison.hit.len();
    let (rows, is_dropped) = (vec![None; length], vec![false; length]);
    let mut loom = Loom {
        comparison,
        rows,
        is_dropped,
        insertions: Vec::new(),
        line_starts: Vec::new(),
        is_far,
        has_choice: false,
    };
    for (row, images) in comparison.images.iter().enumerate() {
        images.iter().for_each(|&image| loom.rows[image] = Some(row));
    }
    doomed.iter().for_each(|&at| loom.is_dropped[at] = true);
    let disorder =
        comparison.disorder().filter(|rows| rows.clone().any(|row| comparison.pairs[row].is_some()));
    for hunk in comparison.hunks() {
        let is_astray =
            disorder.as_ref().is_some_and(|it| hunk.deleted.start <= it.end && it.start <= hunk.deleted.end);
        let first = if is_astray { loom.drop_astray(&hunk) } else { loom.drop_stretch(&hunk) };
        loom.insert(&hunk, first, is_astray);
    }
    loom.drop_further_stretches();
    loom.drop_trailing_commas();
    loom.drop_free_parentheses();
    loom.drop_trailing_commas();
    let dropped_extras = (0..length).filter(|&at| loom.is_dropped[at] && loom.rows[at].is_none()).collect();
    Woven { items: loom.items(), dropped_extras, has_choice: loom.has_choice }
}

impl Loom<'_> {
    fn hit(&self) -> &[Token<'_>] {
        &self.comparison.hit
    }

    fn images(&self, rows: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        self.comparison.images[rows].iter().flatten().copied()
    }

    /// Drops all from the first deleted token to the last, and returns the first.
    fn drop_stretch(&mut self, hunk: &Hunk) -> Option<usize> {
        let (first, last) =
            (self.images(hunk.deleted.clone()).min()?, self.images(hunk.deleted.clone()).max()?);
        self.is_dropped[first..=last].fill(true);
        if hunk.inserted.is_empty() && self.hit()[first].is(",") {
            self.spare_line_before(first, last);
        }
        Some(first)
    }

    /// Of `a, // why⏎ b,` only the line of `b` goes: the comment is that of `a`, and so is the first comma.
    fn spare_line_before(&mut self, comma: usize, last: usize) {
        let hit = &self.comparison.hit;
        let trails = |&at: &usize| hit[at].sort == Sort::Comment && !hit[at].gap.contains('\n');
        let end = (comma + 1..=last).take_while(trails).last().unwrap_or(comma);
        if end > comma && hit[end + 1].gap.contains('\n') {
            self.is_dropped[comma + 1..=end].fill(false);
            if hit.get(last + 1).is_some_and(|next| next.is(",")) {
                (self.is_dropped[comma], self.is_dropped[last + 1]) = (false, true);
            }
        }
    }

    /// Among entries in another order, each takes the comma that is beside it there.
    fn drop_astray(&mut self, hunk: &Hunk) -> Option<usize> {
        let Comparison { snippet, is_name_list, .. } = self.comparison;
        let is_name = *is_name_list && snippet[hunk.deleted.clone()].iter().any(|it| it.is(","));
        let is_entry = is_name || are_entries(snippet, hunk.deleted.clone());
        let mut places: Vec<usize> = self.images(hunk.deleted.clone()).collect();
        places.sort_unstable();
        let hit = &self.comparison.hit;
        let is_bound = |at: usize| {
            is_entry && hit[at].is(",") && {
                let row = self.rows[at].unwrap_or(0);
                opener_around(&self.comparison.snippet, row).is_none_or(|it| it < hunk.deleted.start)
            }
        };
        places.retain(|&at| !is_bound(at));
        for entry in places.chunk_by(|one, next| one + 1 == *next) {
            let (first, last) = (entry[0], entry[entry.len() - 1]);
            self.is_dropped[first..=last].fill(true);
            let is_live = |at: &usize| !self.is_dropped[*at] && hit[*at].sort != Sort::Comment;
            let beside = [(last..hit.len()).find(is_live), (0..first).rfind(is_live)];
            if let Some(comma) = beside.into_iter().flatten().find(|&at| is_entry && hit[at].is(",")) {
                self.is_dropped[comma] = true;
            }
        }
        places.first().copied().filter(|_| !is_entry)
    }

    fn insert(&mut self, hunk: &Hunk, replaced: Option<usize>, is_astray: bool) {
        let (snippet, template) = (&self.comparison.snippet, &self.comparison.template);
        let inserted = &template[hunk.inserted.clone()];
        let Some(first) = inserted.first() else { return };
        let after = self.comparison.images[..hunk.deleted.start]
            .iter()
            .rev()
            .find_map(|it| it.last())
            .map_or(0, |at| at + 1);
        let before = self.images(hunk.deleted.end..snippet.len()).next().unwrap_or(self.hit().len());
        let place = match replaced {
            // The `?` for `// why⏎.unwrap()` goes before the comment.
            Some(at) if first.gap.is_empty() && !first.is_operand() && self.are_comments(after..at) => after,
            Some(at) => at,
            None if is_astray => self.place_astray(hunk, after, before),
            None if self.has_already(after..before, inserted) => return,
            None if self.comparison.has_free_block
                && hunk.deleted.start == snippet.len()
                && self.comparison.keeps_last_callee() =>
            {
                self.hit().len()
            }
            None if self.merge_modifiers(hunk, after..before) => return,
            None if self.append_on_lines(hunk, after..before) => return,
            None => self.place_among_extras(hunk, after..before.max(after)),
        };
        self.insertions.push((place, hunk.inserted.clone()));
    }

    /// Adds entries to the end of a list that has one a line, if the hunk and the hit are so. `gap` is what
    /// stands between its last entry and its bracket.
    fn append_on_lines(&mut self, hunk: &Hunk, gap: Range<usize>) -> bool {
        let (hit, template) = (&self.comparison.hit, &self.comparison.template);
        let breaks = |token: &Token<'_>| token.gap.contains('\n');
        // The parentheses around imported names need not be stated.
        let is_unstated =
            self.comparison.is_name_list && hunk.inserted.end == template.len() && !gap.is_empty();
        let gap = gap.start..gap.end - usize::from(is_unstated);
        let (inserted, closer) =
            (hunk.inserted.clone(), hit.get(gap.end).filter(|it| it.sort == Sort::Close && breaks(it)));
        let Some(opener) = closer.and_then(|_| opener_around(hit, gap.end)).filter(|&it| it + 1 < gap.start)
        else {
            return false;
        };
        let has_comma = gap.start < gap.end && hit[gap.start].is(",");
        let entries = &hit[opener + 1..gap.start];
        let shares_line =
            |pair: &[Token<'_>]| pair[0].is(",") && !breaks(&pair[1]) && pair[1].sort != Sort::Comment;
        let is_one_line = entries.iter().any(|it| it.is_several && !it.spans_lines)
            || (entries.windows(2).any(shares_line) && !entries[1..].iter().any(breaks));
        let is_listed = entries.iter().find(|it| it.sort != Sort::Comment).is_some_and(breaks)
            && (has_comma || !is_one_line);
        let is_plain = hit[gap.clone()].iter().skip(has_comma.into()).all(|it| it.sort == Sort::Comment)
            && !template[inserted.clone()].iter().any(breaks)
            && !template[inserted.end - 1].is(",");
        if !(is_listed
            && is_plain
            && template[inserted.start].is(",")
            && template.get(inserted.end).map_or(is_unstated, |it| it.sort == Sort::Close))
        {
            return false;
        }
        let is_own_comma = |&at: &usize| {
            template[at].is(",") && opener_around(template, at).is_none_or(|it| it < inserted.start)
        };
        self.line_starts.extend(inserted.clone().filter(is_own_comma).map(|at| at + 1));
        let (comma, entries) = (inserted.start..inserted.start + 1, inserted.start + 1..inserted.end);
        self.insertions.extend([(gap.end, entries), (if has_comma { gap.end } else { gap.start }, comma)]);
        // With no comma and no comment, both come before the bracket, and the comma must be first.
        let last = self.insertions.len() - 1;
        if !has_comma {
            self.insertions.swap(last - 1, last);
        }
        true
    }

    fn are_comments(&self, span: Range<usize>) -> bool {
        span.start > 0
            && self.hit().get(span).is_some_and(|all| all.iter().all(|it| it.sort == Sort::Comment))
    }

    /// `fn f` to `pub fn f` has nothing to do on `pub fn f`.
    pub fn has_already(&self, gap: Range<usize>, inserted: &[Token<'_>]) -> bool {
        let is_same = |at: usize| {
            (0..inserted.len())
                .all(|it| !self.is_dropped[at + it] && self.hit()[at + it].is_same(&inserted[it]))
        };
        let is_whole = |at: usize| at + inserted.len() <= gap.end && is_same(at);
        let is_bracket = |token: &Token<'_>| matches!(token.sort, Sort::Open | Sort::Close);
        let is_body_empty = gap.end < self.hit().len() || gap.len() == inserted.len();
        !inserted.iter().all(is_bracket) && is_body_empty && gap.clone().any(is_whole)
    }

    fn place_astray(&self, hunk: &Hunk, after: usize, before: usize) -> usize {
        let (snippet, template) = (&self.comparison.snippet, &self.comparison.template);
        let is_last = snippet.get(hunk.deleted.end).is_none_or(|next| next.sort == Sort::Close);
        let follows_comma = hunk.deleted.start.checked_sub(1).is_some_and(|row| snippet[row].is(","));
        match () {
            () if is_last && template[hunk.inserted.start].is(",") => {
                let is_entry = |at: &usize| !self.hit()[*at].is(",") && self.hit()[*at].sort != Sort::Comment;
                (0..before).rfind(is_entry).map_or(before, |at| at + 1)
            }
            () if follows_comma || hunk.deleted.start == 0 => before,
            () => after,
        }
    }

    /// New text keeps to the token that it belongs with: a modifier to its keyword, an entry to the bracket.
    fn place_among_extras(&mut self, hunk: &Hunk, gap: Range<usize>) -> usize {
        let (hit, template) = (&self.comparison.hit, &self.comparison.template);
        let (first, last) = (&template[hunk.inserted.start], &template[hunk.inserted.end - 1]);
        let (previous, next) = (gap.start.checked_sub(1).map(|at| &hit[at]), template.get(hunk.inserted.end));
        let stands_apart = last.sort == Sort::Separator || next.is_some_and(|next| next.gap.contains('\n'));
        let leans_on_next = previous.is_none_or(Token::leads)
            || (next.is_some_and(|next| next.gap.is_empty() && next.is_operand()) && !first.gap.is_empty());
        let is_late = (leans_on_next && !stands_apart) || (next.is_none() && first.gap.contains('\n'));
        self.has_choice |= hit[gap.clone()].iter().any(|it| it.sort != Sort::Comment);
        if self.is_far && previous.is_none() && is_late {
            // Before the modifiers, and after the attributes on the lines above.
            return (0..=gap.end)
                .rfind(|&at| hit.get(at).is_some_and(|it| it.gap.contains('\n')))
                .unwrap_or(0);
        } else if is_late != self.is_far {
            return gap.end;
        }
        let starts_line = first.gap.contains('\n') || previous.is_some_and(Token::leads);
        let trails =
            |at: &usize| starts_line && hit[*at].sort == Sort::Comment && !hit[*at].gap.contains('\n');
        gap.start + gap.take_while(trails).count()
    }

    /// A run that others interrupt is written once if something takes its place.
    fn drop_further_stretches(&mut self) {
        let comparison = self.comparison;
        for row in (0..comparison.snippet.len()).filter(|&row| comparison.is_swapped(row)) {
            for &at in comparison.images[row].iter().skip(1) {
                self.is_dropped[at] = true;
                self.is_dropped[at - 1] |= comparison.hit[at - 1].is(",");
            }
        }
    }

    /// A trailing comma goes with its bracket, and with the last entry if there is then none.
    fn drop_trailing_commas(&mut self) {
        let hit = &self.comparison.hit;
        for at in (0..hit.len()).filter(|&at| hit[at].is(",") && self.rows[at].is_none()) {
            let Some(next) = (at + 1..hit.len()).find(|&it| hit[it].sort != Sort::Comment) else { continue };
            let previous = (0..at).rfind(|&it| !self.is_dropped[it] && hit[it].sort != Sort::Comment);
            let is_alone = previous.is_some_and(|it| {
                hit[it].leads() && !self.insertions.iter().any(|(place, _)| (it + 1..=at).contains(place))
            });
            let opener = self.rows[next].and_then(|row| partners(&self.comparison.snippet)[row]);
            let is_other = opener.is_some_and(|row| self.comparison.is_swapped(row));
            self.is_dropped[at] |=
                hit[next].sort == Sort::Close && (self.is_dropped[next] || is_alone || is_other);
        }
    }

    /// Parentheses that the snippet does not state could give the template another meaning, as those of
    /// `(a * b) + c` would give `$A | $B + $C`. They stay where only words change, or where nothing around
    /// them could bind.
    fn drop_free_parentheses(&mut self) {
        let (comparison, hit) = (self.comparison, &self.comparison.hit);
        let changes_sign = |row: usize| comparison.is_swapped(row) && !comparison.snippet[row].is_operand();
        let keeps_keyword = |at: usize| hit[at].is("(") && at > 0 && !self.is_dropped[at - 1];
        let stays_one_list = comparison.is_name_list
            && (0..hit.len()).any(keeps_keyword)
            && !comparison
                .template
                .iter()
                .any(|it| it.gap.contains('\n') || it.is("(") || it.is(";") || it.is("*"));
        if stays_one_list
            || (comparison.hunks().is_empty() && !(0..comparison.snippet.len()).any(changes_sign))
        {
            return;
        }
        for (open, close) in partners(hit).into_iter().enumerate().filter_map(|(at, it)| Some((at, it?))) {
            let is_free = hit[open].is("(") && self.rows[open].is_none() && self.rows[close].is_none();
            if is_free && (open..close).any(|at| self.rows[at].is_some()) && !self.is_harmless(open, close) {
                (self.is_dropped[open], self.is_dropped[close]) = (true, true);
            }
        }
    }

    fn is_harmless(&self, open: usize, close: usize) -> bool {
        let items = self.items();
        let place = |at: usize| items.iter().position(|item| item.old == Some(at));
        let (Some(open), Some(close)) = (place(open), place(close)) else { return false };
        let tokens: Vec<Token<'_>> = items.iter().map(|item| item.token(self.comparison).clone()).collect();
        let is_bound =
            |token: &Token<'_>| token.leads() || token.sort == Sort::Close || token.is("=") || token.is(":");
        let is_keyword = open == 1 && tokens[0].sort == Sort::Word && !tokens[1].gap.is_empty();
        partners(&tokens)[open] == Some(close)
            && (open == 0
                || is_keyword
                || (is_bound(&tokens[open - 1]) && tokens[open - 1].sort != Sort::Close))
            && tokens.get(close + 1).is_none_or(is_bound)
            && !(open..close).any(|at| tokens[at].is(",") && opener_around(&tokens, at) == Some(open))
    }

    fn items(&self) -> Vec<Item> {
        let (comparison, mut items) = (self.comparison, Vec::new());
        for at in 0..=self.hit().len() {
            let columns =
                self.insertions.iter().filter(|(place, _)| *place == at).flat_map(|it| it.1.clone());
            items.extend(columns.map(|column| Item {
                old: None,
                row: None,
                column: Some(column),
                is_new: true,
                starts_line: self.line_starts.contains(&column),
            }));
            if self.is_dropped.get(at) == Some(&false) {
                let (row, old) = (self.rows[at], Some(at));
                let is_new = row.is_some_and(|row| comparison.is_swapped(row));
                items.push(Item {
                    old,
                    row,
                    column: row.and_then(|row| comparison.pairs[row]),
                    is_new,
                    starts_line: false,
                });
            }
        }
        items
    }
}

impl Item {
    pub fn token<'c, 'a>(&self, comparison: &'c Comparison<'a>) -> &'c Token<'a> {
        match (self.old, self.is_new) {
            (Some(at), false) => &comparison.hit[at],
            _ => &comparison.template[self.column.unwrap_or(0)],
        }
    }
}
