//! The tree that is edited, with where its parts stand.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use treesift_adapters::values::{Notation, Parts, Type};
use treesift_adapters::{Tree, VertexId};

use super::actions::Actions;
use crate::rewrite::Terms;
use crate::rewrite::layout::Layout;
use crate::rewrite::splice::Splice;

pub const FROM_ALIAS: &str = "it comes from an alias; change it at its anchor";

pub struct Place<'a> {
    pub tree: &'a Tree<'a>,
    pub layout: Layout<'a>,
    pub terms: Terms<'a>,
    pub actions: Actions,
    /// What the file indents by.
    pub unit: OnceCell<String>,
    parents: Vec<VertexId>,
    /// The parts of a TOML table are all its statements, and each hit within it asks for them.
    tables: RefCell<HashMap<VertexId, Rc<Parts>>>,
}

impl<'a> Place<'a> {
    pub fn new(tree: &'a Tree<'a>, comments: Vec<Range<usize>>, terms: Terms<'a>) -> Self {
        let notation = tree.vocabulary.kind.format().notation;
        let mut layout = Layout::new(tree.source, comments, Vec::new());
        layout.has_text_blocks = notation.is_some_and(|it| it.has_blocks);
        let actions = notation.map(|it| Actions::new((it.actions)(tree.source.text))).unwrap_or_default();
        let mut parents = Vec::new();
        tree.fill_parents(&mut parents);
        Self { tree, layout, terms, actions, unit: OnceCell::new(), parents, tables: RefCell::default() }
    }

    pub fn parent(&self, vertex: VertexId) -> Option<VertexId> {
        Some(self.parents[vertex as usize]).filter(|&parent| parent != VertexId::MAX)
    }

    pub fn notation(&self) -> Result<&'static Notation, String> {
        self.tree.vocabulary.kind.format().notation.ok_or_else(|| "this format has no keys".to_owned())
    }

    pub fn parts(&self, vertex: VertexId) -> Result<Rc<Parts>, String> {
        if self.tree.is_minor(vertex) {
            return Err("a tag is no value".to_owned());
        } else if let Some(known) = self.tables.borrow().get(&vertex) {
            return Ok(known.clone());
        }
        let parts =
            Rc::new((self.notation()?.parts)(self.tree, vertex, self.parent(vertex)).ok_or(FROM_ALIAS)?);
        if parts.value.is_none() {
            self.tables.borrow_mut().insert(vertex, parts.clone());
        }
        Ok(parts)
    }

    /// The parts of one statement that gives the vertex its key within its parent's own text. TOML's
    /// `a.b = 1` is one of `a`, and `[a]` is none.
    pub fn own_statement(&self, vertex: VertexId) -> Option<Rc<Parts>> {
        let parts = self.parts(vertex).ok()?;
        if parts.value.is_some() {
            return Some(parts);
        }
        let is_dotted = |statement: &&Range<usize>| !self.layout.from(statement.start).starts_with('[');
        let key_in = |statement: &Range<usize>| {
            let key = parts.keys.get(parts.keys.partition_point(|key| key.start < statement.start))?;
            (key.end <= statement.end).then(|| (key.clone(), statement.clone()))
        };
        let (key, statement) = parts.statements.iter().take_while(is_dotted).filter_map(key_in).last()?;
        Some(Rc::new(Parts {
            lead: key.end,
            keys: vec![key],
            statements: vec![statement],
            ..Parts::default()
        }))
    }

    /// The list or the mapping in whose brackets the vertex stands.
    pub fn brackets_around(&self, vertex: VertexId) -> Option<VertexId> {
        let notation = self.notation().ok()?;
        let mut above = std::iter::successors(self.parent(vertex), |&it| self.parent(it));
        // JSON has nothing but brackets, and the ancestors in a stream have no text to ask.
        if notation.is_all_brackets() {
            return above.next();
        }
        let (list, value) = above.find_map(|it| Some((it, self.parts(it).ok()?.value.clone()?)))?;
        self.layout.text(value).starts_with(['[', '{']).then_some(list)
    }

    /// Says so if a splice drops an anchor that an alias after it names.
    pub fn lost_anchor(&self, splice: &Splice) -> Option<String> {
        self.notation().ok().filter(|it| it.has_blocks)?;
        let words = splice.dropped().into_iter().flat_map(|gap| self.layout.text(gap).split_whitespace());
        let is_named =
            |name: &&str| !name.is_empty() && self.layout.from(splice.span.end).contains(&format!("*{name}"));
        let name = words
            .filter_map(|word| word.strip_prefix('&'))
            .filter(|it| !splice.first_text().contains(it))
            .find(is_named)?;
        Some(format!("it has the anchor `&{name}`, which an alias needs"))
    }

    /// The text of the block scalar that the vertex ends in, if it does.
    fn last_block_text(&self, vertex: VertexId) -> Option<&str> {
        let last = (vertex..self.tree.end(vertex)).rfind(|&it| !self.tree.is_minor(it))?;
        let is_string = self.layout.has_text_blocks && Type::of(self.tree, last) == Some(Type::String);
        let value = self.parts(last).ok().filter(|_| is_string)?.value.clone()?;
        self.layout.text(value).starts_with(['|', '>']).then(|| self.tree.text(last))
    }

    /// Whether the file ends within a block of text, which a further line would give a line end.
    pub fn ends_in_open_text(&self, vertex: VertexId) -> bool {
        self.last_block_text(vertex).is_some_and(|text| text.ends_with('\n'))
            && !self.layout.from(self.tree.span(vertex).end).contains('\n')
    }

    /// `end`, or the end of the blank lines after it that a block of text keeps, as `|+` does.
    pub fn end_with_kept_lines(&self, vertex: VertexId, end: usize) -> usize {
        let text = self.last_block_text(vertex).unwrap_or_default();
        let kept = (text.len() - text.trim_end_matches('\n').len()).saturating_sub(1);
        (0..kept).fold(end, |end, _| {
            self.layout.line((self.layout.line(end).end + 1).min(self.tree.source.end())).end
        })
    }

    /// Whether a block of text ends on the line before `at`.
    pub fn follows_block_text(&self, vertex: VertexId) -> bool {
        let previous = (0..vertex).rfind(|&it| !self.tree.is_minor(it) && self.tree.end(it) <= vertex);
        previous.is_some_and(|it| self.last_block_text(it).is_some())
    }
}
