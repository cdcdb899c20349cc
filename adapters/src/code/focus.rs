//! How a search tells the parser where its hits can lie.

use std::ops::Range;

use aho_corasick::AhoCorasick;
use memchr::memmem::Finder;

/// A text that some vertex's source must contain.
#[derive(Debug, Clone)]
pub struct Needle {
    pub text: String,
    /// It is a token or part of one, so a comment or a string that spells it does not count.
    pub in_code: bool,
    /// It may stand in any case of its ASCII letters.
    pub ignores_case: bool,
    finder: Searcher,
}

#[derive(Debug, Clone)]
enum Searcher {
    Exact(Box<Finder<'static>>),
    AnyCase(AhoCorasick),
}

impl Needle {
    pub fn new(text: &str, in_code: bool) -> Self {
        let finder = Searcher::Exact(Box::new(Finder::new(text).into_owned()));
        Self { text: text.to_owned(), in_code, ignores_case: false, finder }
    }

    /// `None` if the text is too long to look for.
    pub fn in_any_case(text: &str) -> Option<Self> {
        let finder =
            Searcher::AnyCase(AhoCorasick::builder().ascii_case_insensitive(true).build([text]).ok()?);
        Some(Self { text: text.to_owned(), in_code: false, ignores_case: true, finder })
    }

    fn find(&self, source: &[u8]) -> Option<usize> {
        match &self.finder {
            Searcher::Exact(finder) => finder.find(source),
            Searcher::AnyCase(finder) => finder.find(source).map(|found| found.start()),
        }
    }

    /// Whether it only counts as a whole word.
    pub fn is_word(&self) -> bool {
        self.in_code && self.text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    pub fn find_all<'a>(&'a self, source: &'a [u8]) -> impl Iterator<Item = usize> + 'a {
        let is_word = self.is_word();
        // A digit may touch a keyword, as in Python's `1if x`.
        let joins =
            move |at: usize| source.get(at).is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'_');
        let mut from = 0;
        std::iter::from_fn(move || {
            let at = from + self.find(source.get(from..)?)?;
            from = at + 1;
            Some(at)
        })
        .filter(move |&at| !(is_word && (joins(at.wrapping_sub(1)) || joins(at + self.text.len()))))
    }
}

/// Clauses that must all hold. A clause holds if one of its numbered things is there.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Requirement(pub Vec<Vec<u32>>);

impl Requirement {
    pub fn holds(&self, mut is_there: impl FnMut(u32) -> bool) -> bool {
        self.0.iter().all(|clause| clause.iter().any(|&thing| is_there(thing)))
    }
}

/// A part of a pattern that is looked for at vertices of its own: the root, or a relation's target.
///
/// A unit is a statement or an item, and its own text is what lies in no unit inside it.
#[derive(Debug, Clone, Default)]
pub struct Probe {
    /// Needles in the source of a matching vertex.
    pub within: Requirement,
    /// Needles in the own text of the innermost unit around it.
    pub own: Requirement,
    /// The match looks at the children of a block or a macro, so nothing below may be missing.
    pub deep: bool,
    /// It looks at the vertex's siblings.
    pub siblings: bool,
    /// It matters only below a match of a probe that is not dependent.
    pub dependent: bool,
}

/// What one pattern needs of a source file.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// Those that are not dependent come first.
    pub probes: Vec<Probe>,
    /// It may match the file's root, whose span slicing would change.
    pub whole_file: bool,
    pub sees_comments: bool,
}

#[derive(Clone, Copy)]
pub struct Focus<'a> {
    pub needles: &'a [Needle],
    pub plans: &'a [&'a Plan],
}

/// Where a focus's needles stand in one source. Each is looked for when first asked about.
pub(super) struct Occurrences<'a> {
    pub focus: Focus<'a>,
    pub source: &'a str,
    /// Comments and strings, in order, if they are known.
    pub inert: Vec<Range<usize>>,
    /// Spans in which nothing may be left unparsed, in order. `None` if slicing found none out.
    pub complete: Option<Vec<Range<usize>>>,
    places: Vec<Option<Vec<u32>>>,
}

impl<'a> Occurrences<'a> {
    pub fn new(focus: Focus<'a>, source: &'a str) -> Self {
        Self { focus, source, inert: Vec::new(), complete: None, places: vec![None; focus.needles.len()] }
    }

    pub fn places(&mut self, needle: u32) -> &[u32] {
        self.places[needle as usize].get_or_insert_with(|| {
            let needle = &self.focus.needles[needle as usize];
            let mut inert = &self.inert[..if needle.in_code { self.inert.len() } else { 0 }];
            let is_live = |&at: &usize| {
                while inert.first().is_some_and(|span| span.end <= at) {
                    inert = &inert[1..];
                }
                inert.first().is_none_or(|span| at < span.start)
            };
            needle.find_all(self.source.as_bytes()).filter(is_live).map(|at| at as u32).collect()
        })
    }

    /// Whether parsing the macro's arguments or body at `span` could change a hit.
    pub fn needs_code_in(&mut self, span: &Range<usize>) -> bool {
        let mut probes = self.focus.plans.iter().flat_map(|plan| &plan.probes);
        let must_be_complete = match &self.complete {
            Some(spans) => spans
                .get(spans.partition_point(|it| it.end < span.end))
                .is_some_and(|it| it.start <= span.start),
            None => probes.clone().any(|probe| probe.deep || probe.siblings),
        };
        must_be_complete
            || probes.any(|probe| {
                probe.within.holds(|needle| {
                    let places = self.places(needle);
                    let next = places.partition_point(|&at| (at as usize) < span.start);
                    places.get(next).is_some_and(|&at| (at as usize) < span.end)
                })
            })
    }
}
