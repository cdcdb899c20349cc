//! A snippet or a template as its language's grammar reads it: its strings and comments, and where each
//! hole stands. One that parses in none of the language's contexts is left to the lexer.

use std::ops::Range;

use treesift_adapters::code::{
    Dollars, Language, Quoting, Region, RegionSort, Site, is_word_byte, region_sort, regions_of_text,
    regions_of_tree,
};

use super::parentheses::{Form, Surroundings};
use crate::pattern::snippet::{Filled, Hole, parse_fragment};

#[derive(Default)]
pub struct Fragment {
    pub text: String,
    pub holes: Vec<Hole>,
    pub regions: Vec<Region>,
    /// One for each hole.
    pub settings: Vec<Setting>,
    /// That of all of it, if it is an expression.
    pub form: Form,
}

/// What a hole stands in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Setting {
    /// That may be within a string, as in `f"{$X}"`.
    Code(Surroundings),
    /// Among the tags and attributes of JSX.
    Markup,
    /// The text of a string.
    String(Quoting),
    /// A token that has signs beside the hole, as `:$NAME` and R's `$X.y` do. Only a name can be a part of it.
    Token,
    /// Any other text: a comment, or the rest of a word, as in `get_$X`.
    Text,
}

impl Setting {
    pub const ANY_CODE: Self = Self::Code(Surroundings::ANY);

    pub fn is_text(self) -> bool {
        matches!(self, Self::String(_) | Self::Token | Self::Text)
    }
}

impl Fragment {
    pub fn new((text, holes): (String, Vec<Hole>), language: &'static Language) -> Self {
        let parsed = parse_fragment(&text, &holes, language, |tree, filled| {
            let mut parents = Vec::new();
            tree.fill_parents(&mut parents);
            Self::read(Site { tree, language, parents: &parents, vertex: 0 }, filled)
        });
        let lexed = || {
            let regions = regions_of_text(&text, language);
            let setting = |hole: &Hole| match regions.iter().find(|it| it.span.contains(&hole.span.start)) {
                Some(Region { span, sort: RegionSort::Literal }) => {
                    let start = text[..span.start].trim_end_matches(char::is_alphabetic).len();
                    Setting::String(Quoting::of(&text[start..], language))
                }
                Some(_) => Setting::Text,
                None => Setting::ANY_CODE,
            };
            Self { settings: holes.iter().map(setting).collect(), regions, ..Self::default() }
        };
        let read = parsed.unwrap_or_else(lexed);
        Self { text, holes, ..read }
    }

    fn read(root: Site<'_>, filled: &Filled) -> Self {
        let regions = regions_of_tree(root.tree, root.language, root.tree.vertices(), &[]);
        let own = regions
            .into_iter()
            .filter(|it| it.span.start < filled.code.end && filled.code.start < it.span.end);
        // The filler `"hole"` stands for a whole string, and is none itself.
        let regions = own.filter(|it| {
            !filled.fillers.iter().any(|filler| filler.start <= it.span.start && it.span.end <= filler.end)
        });
        let in_fragment =
            |Region { span, sort }| Region { span: filled.origin(span.start)..filled.origin(span.end), sort };
        let whole = innermost(root, &filled.code);
        Self {
            regions: regions.map(in_fragment).collect(),
            settings: filled
                .fillers
                .iter()
                .map(|filler| setting(innermost(root, filler), filler, &filled.code))
                .collect(),
            form: if whole.span() == filled.code { Form::of(whole) } else { Form::default() },
            ..Self::default()
        }
    }
}

/// The innermost vertex that has all of `span` and is no token.
fn innermost<'a>(root: Site<'a>, span: &Range<usize>) -> Site<'a> {
    let has_span =
        |site: &Site<'_>| !site.is_token() && site.span().start <= span.start && span.end <= site.span().end;
    root.tree.vertices().map(|vertex| root.at(vertex)).rfind(has_span).unwrap_or(root)
}

fn setting(site: Site<'_>, filler: &Range<usize>, fragment: &Range<usize>) -> Setting {
    let sort = |site: Site<'_>| region_sort(site.tree, site.vertex, site.language);
    let is_own = filler.start <= site.span().start && site.span().end <= filler.end;
    // PHP and Bash take the filler for a variable within its string, or for the start of one's name.
    let levels = match (is_own, site.language.snippets.dollars) {
        (true, _) => 1,
        (false, Dollars::Variables) if sort(site).is_none() => 2,
        (false, _) => 0,
    };
    let holder = site.ancestors().take(levels).find(|it| it.role().is_string).unwrap_or(site);
    let is_in_markup = |site: Site<'_>| {
        site.language.rewriting.markup.as_ref().is_some_and(|it| site.is(it.parts) && !site.is(it.container))
    };
    match sort(holder) {
        _ if filler == fragment => Setting::ANY_CODE,
        Some(RegionSort::Literal) if holder.span() != *filler || holder.role().is_text => {
            Setting::String(Quoting::around(holder))
        }
        Some(RegionSort::Prose) => Setting::Markup,
        Some(RegionSort::Comment) => Setting::Text,
        _ if !is_own && site.operands().next().is_none() => {
            let text = site.tree.source.text.as_bytes();
            let mut beside =
                [filler.start.wrapping_sub(1), filler.end].into_iter().filter_map(|at| text.get(at));
            if beside.any(|&it| is_word_byte(it)) { Setting::Text } else { Setting::Token }
        }
        _ if site.parent().is_some_and(is_in_markup) => Setting::Markup,
        _ if site.span() == *filler => Setting::Code(Surroundings::of(site)),
        _ => Setting::ANY_CODE,
    }
}
