//! Finds where each token of a snippet stands in the hit, and what the template makes of it.

use std::ops::Range;

use super::align::{align, is_in_order, pair_brackets};
use super::tokens::{Sort, Token, is_postfix, opener_around, partners};

/// Depth only breaks ties, so that `collect()` takes the brackets of the call in `collect::<Vec<()>>()`.
const SCALE: i32 = 64;

#[derive(Clone)]
pub struct Comparison<'a> {
    pub snippet: Vec<Token<'a>>,
    pub template: Vec<Token<'a>>,
    pub hit: Vec<Token<'a>>,
    /// For each token of the snippet, its places in the hit. A run that others interrupt has several.
    pub images: Vec<Vec<usize>>,
    /// For each token of the snippet, the token of the template that is the same or takes its place.
    pub pairs: Vec<Option<usize>>,
    /// The hit is a list of names, whose parentheses only let it span lines: `from a import (b, c)`.
    pub is_name_list: bool,
    /// The snippet ends with a call, and the hit goes on with that call's block.
    pub has_free_block: bool,
    /// The language's modifiers, as [`Rewriting::modifiers`](treesift_adapters::code::Rewriting) lists them.
    pub modifiers: &'static str,
}

/// Tokens of the snippet that go, and those of the template that come in their place.
pub struct Hunk {
    pub deleted: Range<usize>,
    pub inserted: Range<usize>,
}

/// For each token of `snippet`, where it stands in `hit`. What is unordered is found by further passes.
pub fn images(snippet: &[Token<'_>], hit: &[Token<'_>], depths: &dyn Fn() -> Vec<i32>) -> Vec<Vec<usize>> {
    if snippet.len() == hit.len() && snippet.iter().zip(hit).all(|(one, other)| one.is_same(other)) {
        return (0..hit.len()).map(|at| vec![at]).collect();
    }
    let (mut places, mut is_taken, depths) = (vec![None; snippet.len()], vec![false; hit.len()], depths());
    loop {
        let worth = |row: usize, column: usize| {
            let (one, other) = (&snippet[row], &hit[column]);
            let worth = match one.sort {
                _ if places[row].is_some() || is_taken[column] || one.sort != other.sort => return None,
                Sort::Word if one.text != other.text && one.text.eq_ignore_ascii_case(other.text) => 3,
                _ if one.text != other.text => return None,
                Sort::Hole => 16,
                Sort::Word | Sort::Text => 4,
                _ => 1,
            };
            Some(worth * SCALE - depths[column].min(SCALE / 4))
        };
        let found = align(snippet.len(), hit.len(), SCALE, worth);
        if found.iter().all(Option::is_none) {
            break;
        }
        for (place, column) in places.iter_mut().zip(found).filter_map(|(place, it)| Some((place, it?))) {
            (*place, is_taken[column]) = (Some(column), true);
        }
    }
    let is_free = |places: &[Option<usize>], _, column| !places.contains(&Some(column));
    pair_brackets(&mut places, [&partners(snippet), &partners(hit)], is_free);
    let mut images: Vec<Vec<usize>> = places.iter().map(|place| Vec::from_iter(*place)).collect();
    for (column, token) in hit.iter().enumerate().filter(|(at, it)| it.sort == Sort::Hole && !is_taken[*at]) {
        let mut rows = (0..snippet.len()).filter(|&row| snippet[row].is_same(token));
        if let (Some(only), None) = (rows.next(), rows.next()) {
            images[only].push(column);
            images[only].sort_unstable();
        }
    }
    images
}

/// For each token of `snippet`, what it becomes. One that only takes another's place keeps that one's
/// layout, so `f($A, $B)` to `f($B, $A)` leaves the commas where they are.
pub fn pairs(snippet: &[Token<'_>], template: &[Token<'_>]) -> Vec<Option<usize>> {
    let has_operand = |tokens: &[Token<'_>], at: usize| tokens.get(at + 1).is_some_and(Token::is_operand);
    let worth = |row: usize, column: usize| {
        let (one, other) = (&snippet[row], &template[column]);
        match one.sort {
            Sort::Open if other.sort == Sort::Open => {
                Some(if one.is_same(other) && is_postfix(snippet, row) == is_postfix(template, column) {
                    3
                } else {
                    0
                })
            }
            Sort::Close if other.sort == Sort::Close && !one.is_same(other) => Some(0),
            Sort::Hole if one.is_same(other) && one.setting.is_text() == other.setting.is_text() => Some(6),
            Sort::Word | Sort::Text if one.is_same(other) => Some(5),
            Sort::Hole => other.is_operand().then_some(2),
            _ if one.is_same(other) => Some(3 + i32::from(one.sort == Sort::Separator)),
            Sort::Sign if other.sort == Sort::Sign => {
                (has_operand(snippet, row) && has_operand(template, column)).then_some(2)
            }
            _ => (one.is_operand() && other.is_operand()).then_some(2),
        }
    };
    let mut pairs = align(snippet.len(), template.len(), 1, worth);
    let fits = |pairs: &[Option<usize>], row, column| {
        worth(row, column).is_some() && is_in_order(pairs, row, column)
    };
    pair_brackets(&mut pairs, [&partners(snippet), &partners(template)], fits);
    pairs
}

impl Comparison<'_> {
    pub fn hunks(&self) -> Vec<Hunk> {
        let paired = self.pairs.iter().enumerate().filter_map(|(row, column)| Some((row, (*column)?)));
        let (mut hunks, mut from) = (Vec::new(), (0, 0));
        for (row, column) in paired.chain([(self.snippet.len(), self.template.len())]) {
            let hunk = Hunk { deleted: from.0..row, inserted: from.1..column };
            hunks.extend((!hunk.deleted.is_empty() || !hunk.inserted.is_empty()).then_some(hunk));
            from = (row + 1, column + 1);
        }
        hunks
    }

    pub fn is_swapped(&self, row: usize) -> bool {
        self.pairs[row].is_some_and(|column| {
            let (one, other) = (&self.snippet[row], &self.template[column]);
            // The parentheses of a call may hold a trailing comma, which would make a tuple of others.
            let has_other_role =
                one.is("(") && is_postfix(&self.snippet, row) != is_postfix(&self.template, column);
            !one.is_same(other) || one.setting.is_text() != other.setting.is_text() || has_other_role
        })
    }

    /// Whether the parentheses that the snippet ends with go, so that a block has no call: `g(a) { 1 }` must
    /// not become `a + 1 { 1 }`. Those of `if (a) b` are no call's.
    pub fn drops_last_call(&self) -> bool {
        let ends_call = |column: usize| self.template.get(column + 1).is_none_or(|next| !next.is_operand());
        let last = self.snippet.len() - 1;
        !self.pairs[last].is_some_and(ends_call) || self.is_swapped(last)
    }

    /// Whether the template has the snippet's last call under the same name.
    pub fn keeps_last_callee(&self) -> bool {
        let callee = partners(&self.snippet).pop().flatten().and_then(|opener| opener.checked_sub(1));
        callee.is_some_and(|row| self.pairs[row].is_some() && !self.is_swapped(row))
    }

    /// The snippet's tokens that the hit has in another order.
    pub fn disorder(&self) -> Option<Range<usize>> {
        let places = |rows: Range<usize>| self.images[rows].iter().flatten();
        let is_astray = |&row: &usize| {
            self.images[row].iter().any(|own| {
                places(0..row).any(|it| it > own) || places(row + 1..self.snippet.len()).any(|it| it < own)
            })
        };
        if self.images.iter().flatten().is_sorted() {
            return None;
        }
        let mut astray = (0..self.snippet.len()).filter(is_astray);
        let first = astray.next()?;
        Some(first..astray.next_back().unwrap_or(first) + 1)
    }

    /// Gives up the hit's own order where the template's matters: `P { x: $X, y: $Y }` to `P::new($X, $Y)`.
    pub fn settle_order(&mut self) {
        let Some(rows) = self.disorder() else { return };
        let opener = opener_around(&self.snippet, rows.start);
        let touches = |hunk: &&Hunk| hunk.deleted.start <= rows.end && rows.start <= hunk.deleted.end;
        let keeps_keys = |hunk: &Hunk| {
            self.is_name_list
                || (leaves_keys(&self.snippet, hunk.deleted.clone())
                    && leaves_keys(&self.template, hunk.inserted.clone()))
        };
        let is_sign_swapped = |row: usize| self.is_swapped(row) && self.snippet[row].sort == Sort::Sign;
        if opener.is_some_and(|opener| self.pairs[opener].is_none() || self.is_swapped(opener))
            || !self.hunks().iter().filter(touches).all(keeps_keys)
            || rows.clone().any(is_sign_swapped)
        {
            self.unpair(|row| rows.contains(&row));
        }
    }

    /// Where the hit spells tokens otherwise or leaves them out, as Ruby's `f a` does its brackets, and
    /// the change is next to them or within them, the template's own are written. Returns whether so.
    pub fn settle_spellings(&mut self) -> bool {
        let first_seen = self.images.iter().position(|images| !images.is_empty()).unwrap_or(0);
        let is_missing = |row: usize| self.images[row].is_empty() && self.snippet[row].sort != Sort::Comment;
        let is_spelt = |row: usize| is_missing(row) && self.snippet[row].sort != Sort::Separator;
        let is_within = |row: usize| opener_around(&self.snippet, row).is_some_and(is_missing);
        let near = |hunk: &Hunk| {
            hunk.deleted.start.saturating_sub(1)..(hunk.deleted.end + 1).min(self.snippet.len())
        };
        let hunks = self.hunks();
        // Go's `import` stands before the group, and not in the entry that is the hit.
        let disturbs = |hunk: &Hunk| {
            is_within(hunk.deleted.start)
                || near(hunk).any(|it| is_spelt(it) && (it >= first_seen || hunk.deleted.contains(&it)))
        };
        let is_disturbed = hunks.iter().any(disturbs)
            || (0..self.snippet.len()).any(|row| {
                self.is_swapped(row)
                    && (is_missing(row) || (self.snippet[row].sort == Sort::Hole && is_within(row)))
            });
        let is_wanted = |row: usize| match self.snippet[row].sort {
            Sort::Separator => {
                // A line end has stood for the `;`, and the template's is in the head of an `if`.
                let joins_lines = |hunk: &Hunk| {
                    self.snippet[row].is(";")
                        && hunk.deleted.len() == 1
                        && self
                            .template
                            .first()
                            .is_some_and(|it| it.is_same(&self.snippet[hunk.deleted.start]))
                };
                hunks.iter().any(|hunk| {
                    hunk.deleted.start == row + 1 && (!hunk.inserted.is_empty() || joins_lines(hunk))
                })
            }
            _ => is_disturbed,
        };
        let rows: Vec<usize> =
            (0..self.snippet.len()).filter(|&row| is_missing(row) && is_wanted(row)).collect();
        self.unpair(|row| rows.contains(&row));
        is_disturbed
    }

    /// A bracket takes its partner with it.
    pub fn unpair(&mut self, is_given_up: impl Fn(usize) -> bool) {
        for (row, partner) in partners(&self.snippet).into_iter().enumerate() {
            self.pairs[row].take_if(|_| is_given_up(row) || partner.is_some_and(&is_given_up));
        }
    }
}

/// Whether these tokens are whole entries of a list, with the comma before or after them.
pub fn are_entries(tokens: &[Token<'_>], span: Range<usize>) -> bool {
    let (Some(first), Some(last)) = (tokens[span.clone()].first(), tokens[span.clone()].last()) else {
        return false;
    };
    let is_bound = |token: &Token<'_>| matches!(token.sort, Sort::Separator | Sort::Close);
    (first.is(",") && tokens.get(span.end).is_none_or(is_bound))
        || (last.is(",") && (span.start == 0 || tokens[span.start - 1].leads()))
}

/// Whether putting in or taking out these tokens leaves each other entry with its key.
fn leaves_keys(tokens: &[Token<'_>], span: Range<usize>) -> bool {
    let is_structure =
        |token: &Token<'_>| token.sort == Sort::Separator || [":", "=", "=>"].iter().any(|it| token.is(it));
    are_entries(tokens, span.clone()) || !tokens[span].iter().any(is_structure)
}
