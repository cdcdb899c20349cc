//! Parses source code: whole, or only the slices and macros that a search can use.

use std::ops::{ControlFlow, Range};

use super::flatten::{Raw, below, flatten};
use super::focus::{Focus, Occurrences};
use super::grammar::Grammar;
use super::macros::Expander;
use super::{Language, slice};
use crate::patchwork::Patchwork;
use crate::{Fault, Flaw, Tree, TreeData, VertexId, Window};

/// One worker's parser. It keeps its memory from one file to the next.
#[derive(Default)]
pub struct Parser {
    engine: Engine,
    data: TreeData,
}

#[derive(Default)]
pub(super) struct Engine {
    parser: tree_sitter::Parser,
    language: Option<&'static Language>,
    pub raws: Vec<Raw>,
    pub patchwork: Patchwork,
}

pub struct Parsed<'a> {
    pub tree: Tree<'a>,
    /// The first syntax error. The tree is then as tree-sitter recovered it.
    pub error: Option<Flaw>,
    /// How much of the source went to the parser, macros aside.
    pub parsed_bytes: usize,
}

impl Parser {
    /// With a `focus`, the tree may lack what cannot change that search's hits.
    pub fn parse<'a>(
        &'a mut self,
        language: &'static Language,
        source: &'a str,
        focus: Option<Focus<'_>>,
    ) -> Result<Parsed<'a>, Fault> {
        let grammar = self.engine.begin(language, source)?;
        let mut sight = focus.map(|focus| Occurrences::new(focus, source));
        let mut error = None;
        let parsed_bytes;
        let engine = &mut self.engine;
        let sliced = sight.as_mut().is_some_and(|sight| slice::cut(language, sight, &mut engine.patchwork));
        if sliced && let Some(tree) = parse_cleanly(&mut engine.parser, &engine.patchwork.text) {
            flatten(tree.root_node(), grammar, Some(&engine.patchwork), &mut engine.raws);
            parsed_bytes = engine.patchwork.text.len();
            discard(tree, parsed_bytes);
        } else {
            let tree = engine.parser.parse(source, None).ok_or_else(|| Fault::new("the parser gave up"))?;
            flatten(tree.root_node(), grammar, None, &mut engine.raws);
            error = first_error(tree.root_node());
            parsed_bytes = source.len();
            discard(tree, parsed_bytes);
        }
        self.build(language, source, sight);
        let tree = self.data.view(&grammar.vocabulary, Window::whole(source));
        Ok(Parsed { tree, error, parsed_bytes })
    }

    /// Hands over the tree of the last parse.
    pub fn take_tree(&mut self) -> TreeData {
        std::mem::take(&mut self.data)
    }

    fn build(&mut self, language: &'static Language, source: &str, sight: Option<Occurrences<'_>>) {
        self.data.clear();
        let grammar = language.tables();
        let mut expander = language.macros.as_ref().map(|rules| Expander::new(rules, grammar, source, sight));
        // Each entry is a run of siblings still to add, their parent, and whether it closes then.
        let mut stack: Vec<(Range<usize>, Option<usize>, Option<VertexId>)> =
            vec![(0..self.engine.raws.len(), None, None)];
        while let Some((run, parent, closes)) = stack.last_mut() {
            if run.start >= run.end {
                closes.inspect(|&vertex| self.data.close(vertex));
                stack.pop();
                continue;
            }
            let (index, parent) = (run.start, *parent);
            let raw = self.engine.raws[index];
            run.start += raw.size as usize;
            let vertex = self.data.push(raw.label.into(), raw.minor, raw.field.into(), raw.span());
            if let Some(expander) =
                expander.as_mut().filter(|_| grammar.traits[usize::from(raw.label)].is_macro_arguments)
            {
                stack.push((0..0, None, Some(vertex)));
                let runs = expander.children(&mut self.engine, index, parent);
                stack.extend(runs.into_iter().rev().map(|run| (run, Some(index), None)));
            } else if raw.size > 1 {
                stack.push((below(&self.engine.raws, index), Some(index), Some(vertex)));
            }
        }
    }
}

impl Engine {
    fn begin(&mut self, language: &'static Language, source: &str) -> Result<&'static Grammar, Fault> {
        if source.len() >= i32::MAX as usize {
            return Err(Fault::new("source files are limited to 2 GiB"));
        }
        let grammar = language.tables();
        if self.language != Some(language) {
            self.parser
                .set_language(&grammar.parser_language)
                .map_err(|error| Fault::new(error.to_string()))?;
            self.language = Some(language);
        }
        self.raws.clear();
        Ok(grammar)
    }

    pub fn parse_patchwork(&mut self) -> Option<tree_sitter::Tree> {
        parse_cleanly(&mut self.parser, &self.patchwork.text)
    }
}

/// Freeing a tree takes a tenth as long as making it, so a huge one is freed on another thread.
fn discard(tree: tree_sitter::Tree, source_length: usize) {
    if source_length > 1 << 20 {
        // If no thread can be had, the closure and its tree are dropped here.
        _ = std::thread::Builder::new().spawn(move || drop(tree));
    }
}

/// Gives up at the first syntax error, since recovering from one is slow.
fn parse_cleanly(parser: &mut tree_sitter::Parser, text: &str) -> Option<tree_sitter::Tree> {
    let mut watch = |state: &tree_sitter::ParseState| match state.has_error() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let options = tree_sitter::ParseOptions::new().progress_callback(&mut watch);
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut read, None, Some(options));
    if tree.is_none() {
        parser.reset();
    }
    tree.filter(|tree| !tree.root_node().has_error())
}

fn first_error(root: tree_sitter::Node<'_>) -> Option<Flaw> {
    let mut cursor = root.walk();
    let mut innermost = root.has_error().then_some(root)?;
    while !innermost.is_error() && cursor.goto_first_child() {
        while !cursor.node().has_error() && cursor.goto_next_sibling() {}
        if !cursor.node().has_error() {
            break;
        }
        innermost = cursor.node();
    }
    let cause = match innermost.is_missing() {
        true => format!("syntax error: expected `{}`", innermost.kind()),
        false => "syntax error".to_owned(),
    };
    Some(Flaw::new(innermost.start_byte(), cause))
}
