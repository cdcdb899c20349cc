//! Parses macro arguments again as code.
//!
//! The arguments are tried as a list of expressions and as a block. Failing both, they are cut into
//! ever smaller pieces, which is how the code in `select!` and `json!` is found. Nested macros are
//! emptied for each parse and filled afterwards, so each byte is parsed a bounded number of times
//! however deep they go.

use std::ops::Range;

use foldhash::HashMap;

use super::engine::{Engine, Job};
use super::flatten::{Raw, below, siblings};
use super::grammar::Grammar;
use super::language::Macros;
use super::parts::listed;
use super::surface::is_word_byte;
use crate::patchwork::Patchwork;

/// Brackets that are no code are searched for code to this depth. Each level parses what is in it again.
const MAX_BRACKETS: usize = 32;

pub(super) struct Expander<'a> {
    rules: &'a Macros,
    grammar: &'a Grammar,
    job: Job<'a>,
    pieces: Patchwork,
    /// The original of each emptied token tree, by its start.
    emptied: HashMap<usize, usize>,
    /// For each token tree that holds code, by its start, how many brackets deep in its macro it is.
    depths: HashMap<usize, usize>,
}

/// The text around the arguments that makes them one node, whose children they are.
type Wrapper = (&'static str, &'static str);
const LIST: Wrapper = ("[", "];");
const BLOCK: Wrapper = ("{", "};");

/// Where tokens that are no code are cut. Each is tried on the pieces that the one before has left.
#[derive(Clone, Copy)]
enum Cut {
    Commas,
    /// At `=>` and `;`, and after the braces that follow a `=>`.
    Arms,
    /// At `:`, and at the first `=`.
    Keys,
    /// Between two operands, and at the signs with which macros mark one, as in `#name`.
    Operands,
}

const CUTS: [Cut; 4] = [Cut::Commas, Cut::Arms, Cut::Keys, Cut::Operands];

/// Neighbouring tokens, and where they stand in the source.
struct Piece {
    tokens: Range<usize>,
    span: Range<usize>,
}

impl<'a> Expander<'a> {
    pub fn new(rules: &'a Macros, job: Job<'a>) -> Self {
        let (emptied, depths) = Default::default();
        Self { rules, grammar: job.language.tables(), job, pieces: Patchwork::default(), emptied, depths }
    }

    /// The children of the token tree at `index`, as runs of siblings. With no `owner`, they stay tokens.
    pub fn children(&mut self, engine: &mut Engine, index: usize, owner: Option<usize>) -> Vec<Range<usize>> {
        let span = engine.raws[index].span();
        let tokens = below(&engine.raws, self.emptied.remove(&span.start).unwrap_or(index));
        let depth = owner.and_then(|owner| self.depth_below(&engine.raws, owner));
        let Some(depth) = depth.filter(|_| span.len() >= 2 && !self.is_plain(&engine.raws, tokens.clone()))
        else {
            return vec![tokens];
        };
        let source = self.job.source;
        let wrappers = if source[span.clone()].starts_with('{') { [BLOCK, LIST] } else { [LIST, BLOCK] };
        let all = Piece { tokens, span: span.start + 1..source.floor_char_boundary(span.end - 1) };
        if let Some(code) = wrappers.iter().find_map(|&wrapper| self.parse(engine, &all, wrapper)) {
            return vec![code];
        }
        self.depths.insert(span.start, depth);
        let mut runs = Vec::new();
        self.cut_and_parse(engine, all, &CUTS, &mut runs);
        runs
    }

    /// How deep in its macro a token tree under `owner` is, if it may hold code.
    fn depth_below(&self, raws: &[Raw], owner: usize) -> Option<usize> {
        let kind = self.grammar.name(raws[owner].label);
        let (attribute, name) = self.rules.list_attribute;
        if kind == self.rules.arguments {
            return self
                .depths
                .get(&raws[owner].span().start)
                .map(|depth| depth + 1)
                .filter(|&it| it <= MAX_BRACKETS);
        }
        (kind == self.rules.invocation || (kind == attribute && self.text(raws[owner + 1]) == name))
            .then_some(0)
    }

    fn text(&self, raw: Raw) -> &'a str {
        &self.job.source[raw.span()]
    }

    fn is_plain(&self, raws: &[Raw], tokens: Range<usize>) -> bool {
        siblings(raws, tokens)
            .all(|token| self.grammar.traits[usize::from(raws[token].label)].is_plain_argument)
    }

    /// `whole` is known not to parse.
    fn cut_and_parse(
        &mut self,
        engine: &mut Engine,
        whole: Piece,
        cuts: &[Cut],
        runs: &mut Vec<Range<usize>>,
    ) {
        let Some((&cut, finer)) = cuts.split_first() else { return runs.push(whole.tokens) };
        let pieces = self.cut(&engine.raws, whole.tokens, cut);
        let is_uncut = pieces.len() == 1;
        for piece in pieces {
            let is_sign = piece.tokens.len() == 1 && engine.raws[piece.tokens.start].minor;
            if is_sign || self.is_plain(&engine.raws, piece.tokens.clone()) {
                runs.push(piece.tokens);
            } else if let Some(code) = (!is_uncut).then(|| self.parse(engine, &piece, LIST)).flatten() {
                runs.push(code);
            } else {
                self.cut_and_parse(engine, piece, finer, runs);
            }
        }
    }

    /// A token at which the cut is made is a piece of its own.
    fn cut(&self, raws: &[Raw], tokens: Range<usize>, cut: Cut) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        let (mut previous, mut ends_piece, mut has_equals, mut open_angles) = ("", false, false, 0_usize);
        for token in siblings(raws, tokens) {
            let (end, span, text) = (below(raws, token).end, raws[token].span(), self.text(raws[token]));
            let gap = pieces.last().map_or("", |last| &self.job.source[last.span.end..span.start]);
            let (is_separator, starts_piece) = match cut {
                Cut::Commas => (false, open_angles == 0 && has_comma(gap)),
                Cut::Arms => (matches!(text, "=>" | ";"), false),
                Cut::Keys => {
                    (text == ":" || (text == "=" && !std::mem::replace(&mut has_equals, true)), false)
                }
                Cut::Operands => {
                    let is_mark = matches!(text, "#" | "@" | "$" | "=")
                        || (matches!(text, "?" | "%") && previous.is_empty());
                    (is_mark, has_comma(gap) || (ends_operand(previous) && starts_operand(text)))
                }
            };
            match pieces.last_mut() {
                Some(last) if !(ends_piece || is_separator || starts_piece) => {
                    (last.tokens.end, last.span.end) = (end, span.end)
                }
                _ => pieces.push(Piece { tokens: token..end, span }),
            }
            ends_piece =
                is_separator || (matches!(cut, Cut::Arms) && previous == "=>" && text.starts_with('{'));
            // The comma of `f::<A, B>()` ends no argument.
            open_angles = match text {
                "<" if open_angles > 0 || previous == "::" => open_angles + 1,
                ">" | ">>" => open_angles.saturating_sub(text.len()),
                _ => open_angles,
            };
            previous = text;
        }
        pieces
    }

    /// Arms, and a signature before a body as in `(a, b) { … }`. The parser would read all of the body
    /// before it said so.
    fn cannot_be_code(&self, raws: &[Raw], tokens: Range<usize>) -> bool {
        let mut tokens = siblings(raws, tokens);
        let is_signature = |first: usize| {
            let after = &self.job.source[raws[first].span().end..];
            self.text(raws[first]).starts_with('(') && after.trim_start().starts_with('{')
        };
        tokens.clone().next().is_some_and(is_signature)
            || tokens.any(|token| self.grammar.name(raws[token].label) == "=>")
    }

    /// Parses a piece, and returns the new siblings.
    fn parse(&mut self, engine: &mut Engine, piece: &Piece, wrapper: Wrapper) -> Option<Range<usize>> {
        let raws = &engine.raws;
        if self.cannot_be_code(raws, piece.tokens.clone()) {
            return None;
        }
        let nested = self.nested_macros(raws, piece.tokens.clone());
        let starts: Vec<usize> = nested.iter().map(|&inner| raws[inner].span().start).collect();
        self.sew(piece.span.clone(), nested.iter().map(|&inner| raws[inner].span()), wrapper);
        let root = engine.read(self.job.on(&self.pieces))?.root;
        // The file has one statement, which is the wrapper and a `;`.
        let (raws, statement, wrapper) = (&engine.raws, root + 1, root + 2);
        let was_emptied = |raw: &&Raw| {
            self.grammar.traits[usize::from(raw.label)].is_macro_body
                && starts.binary_search(&raw.span().start).is_ok()
        };
        // Unless the counts agree, something that we emptied was no macro, and its content would be lost.
        if raws.get(wrapper).is_none_or(|wrapper| wrapper.span().end != piece.span.end)
            || below(raws, statement).end + 2 < raws.len()
            || raws[root..].iter().filter(was_emptied).count() != nested.len()
        {
            engine.raws.truncate(root);
            return None;
        }
        self.emptied.extend(starts.into_iter().zip(nested));
        Some(below(raws, wrapper))
    }

    /// Writes `span` within the wrapper, with nothing between the brackets of the `nested` macros.
    fn sew(
        &mut self,
        span: Range<usize>,
        nested: impl Iterator<Item = Range<usize>>,
        (open, close): Wrapper,
    ) {
        self.pieces.clear();
        self.pieces.substitute(open, span.start..span.start);
        let mut from = span.start;
        for inner in nested {
            self.pieces.copy(self.job.source, from..inner.start + 1);
            from = inner.end - 1;
        }
        self.pieces.copy(self.job.source, from..span.end);
        self.pieces.substitute(close, span.end..span.end);
    }

    /// The outermost token trees among `tokens` that follow a name and `!`.
    fn nested_macros(&self, raws: &[Raw], tokens: Range<usize>) -> Vec<usize> {
        let mut nested = Vec::new();
        let mut index = tokens.start + 2;
        while index < tokens.end {
            let [name, bang, tree] = [raws[index - 2], raws[index - 1], raws[index]];
            let is_call = self.grammar.traits[usize::from(tree.label)].is_macro_body
                && tree.size > 1
                && self.grammar.name(bang.label) == "!"
                && self.grammar.name(name.label) == "identifier"
                && self.job.source[name.span().end..tree.span().start].trim() == "!"
                && self.text(tree).ends_with([')', ']', '}'])
                && !listed(self.rules.keywords, self.text(name));
            nested.extend(is_call.then_some(index));
            index += if is_call { tree.size as usize } else { 1 };
        }
        nested
    }
}

/// A gap between tokens may also hold line comments that slicing has dropped.
fn has_comma(gap: &str) -> bool {
    gap.lines().any(|line| line.trim_start().starts_with(','))
}

fn ends_operand(token: &str) -> bool {
    token.bytes().next_back().is_some_and(|last| is_word_byte(last) || b")]}\"".contains(&last))
}

fn starts_operand(token: &str) -> bool {
    token.bytes().next().is_some_and(|first| is_word_byte(first) || b"{\"".contains(&first))
}
