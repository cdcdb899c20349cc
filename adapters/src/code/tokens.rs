//! Where the comments and strings of code are, and the tokens around them.
//!
//! Wherever there is a tree, it says where they are, so the `//` of `r#"http://a"#` and the `#` of
//! `${f#./}` start no comment. Only text that has no tree is left to the [lexer](super::lexer).

use std::ops::Range;

use super::lexer::{Event, Lexer};
use super::slice::rules::Slicing;
use super::{Language, blank_length, is_empty_list, is_word_byte};
use crate::{Class, Tree, VertexId};

/// A stretch of source that is not code.
#[derive(Debug, Clone, PartialEq)]
pub struct Region {
    pub span: Range<usize>,
    pub sort: RegionSort,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RegionSort {
    Comment,
    /// A whole string, character or regex, with its prefix, its quotes and any code in it.
    Literal,
    /// Text in which the amount of white space does not count, as in JSX.
    Prose,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sort {
    Word,
    /// A literal, or as much of it as lies in what is cut.
    Text,
    Open,
    Close,
    /// `,` or `;`
    Separator,
    Sign,
    Comment,
}

/// What the vertex is, if it is no code. Grammars give many literals a kind with no children.
pub fn region_sort(tree: &Tree<'_>, vertex: VertexId, language: &'static Language) -> Option<RegionSort> {
    let (label, role) = (tree.label(vertex), language.tables().role(tree.label_id(vertex)));
    let is_quoted_leaf = || {
        let text = tree.text(vertex);
        let quoted = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '@');
        let is_quoted =
            quoted.len() > 1 && ['"', '\''].iter().any(|&it| quoted.starts_with(it) && quoted.ends_with(it));
        tree.end(vertex) == vertex + 1 && label.class == Class::Named && is_quoted
    };
    if label.class == Class::Comment {
        // A `\` that continues a line is classed with comments, as Markdown's margins are, and is only layout.
        (!label.name.ends_with("_continuation")).then_some(RegionSort::Comment)
    } else if role.is_prose {
        // The body of a `#define` is prose only until it has been parsed.
        (!role.is_block).then_some(RegionSort::Prose)
    } else {
        (role.is_string || role.is_text || is_quoted_leaf()).then_some(RegionSort::Literal)
    }
}

/// The outermost regions among `vertices`, in order. Those within the `skipped` spans, which are in order
/// too, are not looked for.
pub fn regions_of_tree(
    tree: &Tree<'_>,
    language: &'static Language,
    vertices: Range<VertexId>,
    skipped: &[Range<usize>],
) -> Vec<Region> {
    let is_skipped = |span: &Range<usize>| {
        let around = skipped[..skipped.partition_point(|it| it.start <= span.start)].last();
        around.is_some_and(|it| span.end <= it.end)
    };
    let (mut regions, mut vertex) = (Vec::new(), vertices.start);
    while vertex < vertices.end {
        let span = tree.span(vertex);
        let sort = region_sort(tree, vertex, language).filter(|_| !span.is_empty());
        if is_skipped(&tree.extent(vertex)) {
            vertex = tree.end(vertex);
        } else if let Some(sort) = sort {
            regions.push(Region { span, sort });
            vertex = tree.end(vertex);
        } else {
            let text = tree.text(vertex);
            if language.is_macro_body(&tree.label(vertex).name)
                && tree.end(vertex) == vertex + 1
                && !is_empty_list(text)
            {
                regions.extend(regions_of_text(text, language).into_iter().map(|it| it.moved_by(span.start)));
            }
            vertex += 1;
        }
    }
    // Rust's attributes stand before the vertex that they are children of.
    regions.sort_by_key(|region| region.span.start);
    regions
}

/// The same for text with no tree, such as a template that is no whole statement or expression.
pub fn regions_of_text(text: &str, language: &Language) -> Vec<Region> {
    let rules = language.slicing.as_ref().unwrap_or(&Slicing::BRACES);
    // A template may be just a directive, and its strings count too.
    let rules = Slicing { directives: false, ..*rules };
    Lexer::new(&rules, &language.surface, text).regions()
}

/// The length of the brackets that `text` starts with. `None` if the lexer cannot tell.
pub fn bracketed_length(text: &str, language: &Language) -> Option<usize> {
    let (mut lexer, mut depth) = (Lexer::new(language.slicing.as_ref()?, &language.surface, text), 0_usize);
    loop {
        match lexer.next()? {
            Event::Open(_) => depth += 1,
            Event::Close(_) if depth <= 1 => return Some(lexer.at),
            Event::Close(_) => depth -= 1,
            Event::End => return None,
            _ => {}
        }
    }
}

impl Region {
    pub fn moved_by(self, offset: usize) -> Self {
        Self { span: self.span.start + offset..self.span.end + offset, ..self }
    }
}

/// Cuts code into words, signs and brackets, alike whether its regions come from a tree or from the lexer.
pub struct Tokenizer {
    /// The grammar's operators of more than one character, the longest first.
    operators: Vec<&'static str>,
}

impl Tokenizer {
    pub fn new(language: &'static Language) -> Self {
        let is_operator =
            |name: &&str| name.len() > 1 && name.bytes().all(|it| b"=!<>&|+-*/%^:?.~@".contains(&it));
        let names = language.vocabulary().labels().iter().map(|label| &*label.name);
        let mut operators: Vec<&str> = names.filter(is_operator).collect();
        operators.sort_by_key(|operator| std::cmp::Reverse(operator.len()));
        Self { operators }
    }

    /// The tokens in `span` of `text`. A region that reaches beyond the span is cut off there.
    pub fn cut(&self, text: &str, span: Range<usize>, regions: &[Region]) -> Vec<(Sort, Range<usize>)> {
        let (mut tokens, mut at) = (Vec::new(), span.start);
        let near = &regions[regions.partition_point(|it| it.span.end <= span.start)..];
        for Region { span: own, sort } in near.iter().take_while(|it| it.span.start < span.end) {
            let (mut start, end) = (own.start.max(at), own.end.min(span.end));
            let sort = match sort {
                RegionSort::Prose => continue,
                RegionSort::Comment => Sort::Comment,
                RegionSort::Literal if start == own.start => {
                    start += prefix_length(&text[start..end]);
                    Sort::Text
                }
                RegionSort::Literal => Sort::Text,
            };
            let end = if sort == Sort::Comment && end == own.end {
                start + text[start..end].trim_end().len()
            } else {
                end
            };
            self.cut_code(text, at..start, &mut tokens);
            tokens.extend((start < end).then_some((sort, start..end)));
            at = end.max(at);
        }
        self.cut_code(text, at..span.end, &mut tokens);
        tokens
    }

    fn cut_code(
        &self,
        text: &str,
        Range { mut start, end }: Range<usize>,
        tokens: &mut Vec<(Sort, Range<usize>)>,
    ) {
        loop {
            start += blank_length(&text[start..end]);
            let rest = &text[start..end];
            let (sort, length) = match rest.bytes().next() {
                None => return,
                Some(b'(' | b'[' | b'{') => (Sort::Open, 1),
                Some(b')' | b']' | b'}') => (Sort::Close, 1),
                Some(b',' | b';') => (Sort::Separator, 1),
                Some(first) if is_word_byte(first) => {
                    (Sort::Word, rest.bytes().take_while(|&it| is_word_byte(it)).count())
                }
                Some(_) => (
                    Sort::Sign,
                    self.operators.iter().find(|it| rest.starts_with(**it)).map_or(1, |it| it.len()),
                ),
            };
            tokens.push((sort, start..start + length));
            start += length;
        }
    }
}

/// The length of the `rb` in `rb"…"`, which the lexer takes for a word.
pub(super) fn prefix_length(literal: &str) -> usize {
    let length = literal.bytes().take_while(u8::is_ascii_alphanumeric).count();
    if literal[length..].starts_with(['"', '\'']) { length } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;
    use crate::code::Parser;

    fn texts(source: &str, regions: Vec<Region>) -> Vec<&str> {
        regions.into_iter().map(|region| &source[region.span]).collect()
    }

    #[test]
    fn a_tree_knows_what_only_looks_like_a_comment() {
        let cases = [
            ("bash", "rm ${f#./} x # why", vec!["# why"]),
            ("rust", r##"fn f() { g(r#""//"#, '"'); } // why"##, vec![r##"r#""//"#"##, "'\"'", "// why"]),
            ("javascript", r"f(/\/\/'/, <a>//</a>)", vec![r"/\/\/'/", "//"]),
            ("lua", "f([[--]])", vec!["[[--]]"]),
        ];
        for (name, source, wanted) in cases {
            let Some(language) = Kind::named(name).and_then(Kind::language) else { continue };
            let mut parser = Parser::default();
            let tree = parser.parse(language, source, None).unwrap().tree;
            assert_eq!(texts(source, regions_of_tree(&tree, language, tree.vertices(), &[])), wanted);
        }
    }

    #[test]
    fn the_lexer_goes_on_after_what_it_cannot_read() {
        let Some(language) = Kind::named("javascript").and_then(Kind::language) else { return };
        let source = "it's\n) = /a b/ + '//' /* c */";
        assert_eq!(texts(source, regions_of_text(source, language)), ["/a b/", "'//'", "/* c */"]);
    }
}
