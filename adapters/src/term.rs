//! `.tree` files: any tree data, in the pattern syntax without its operators.

use std::io::{self, Write};

use foldhash::HashMap;

use crate::quote::{layout_length, name_length, quoted, spelled, unquote};
use crate::{Class, Flaw, Kind, Label, Tree, TreeData, VertexId, Vocabulary};

/// Builds a forest from labels, fields and texts that come in pre-order.
#[derive(Debug)]
pub struct Builder {
    pub data: TreeData,
    pub vocabulary: Vocabulary,
    labels: HashMap<String, u32>,
    fields: HashMap<String, u32>,
    open: Vec<VertexId>,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            data: TreeData::default(),
            vocabulary: Vocabulary::new(Kind::Term),
            labels: HashMap::default(),
            fields: HashMap::default(),
            open: Vec::new(),
        }
    }
}

fn intern(known: &mut HashMap<String, u32>, name: &str, add: impl FnOnce() -> u32) -> u32 {
    known.get(name).copied().unwrap_or_else(|| *known.entry(name.to_owned()).or_insert_with(add))
}

impl Builder {
    pub fn open(&mut self, field: Option<&str>, label: &str, text: &str, start: usize) {
        let vocabulary = &mut self.vocabulary;
        let field = field.map_or(0, |name| intern(&mut self.fields, name, || vocabulary.add_field(name)));
        let add_label = || vocabulary.add_label(Label::plain(label, Class::Named));
        let minor = label.starts_with('@');
        let label = intern(&mut self.labels, label, add_label);
        let vertex = self.data.push(label, minor, field, start..start);
        self.data.set_text(vertex, minor, text);
        self.open.push(vertex);
    }

    /// Closes the innermost open vertex, and says whether there was one.
    pub fn close(&mut self, end: usize) -> bool {
        let Some(vertex) = self.open.pop() else { return false };
        self.data.close(vertex);
        self.data.set_end(vertex, end);
        true
    }
}

pub fn parse(text: &str) -> Result<Builder, Flaw> {
    let mut reader = Reader { text, at: 0 };
    let mut builder = Builder::default();
    let mut braces = Vec::new();
    while reader.skip_layout() < text.len() {
        if !braces.is_empty() && reader.eat('}') {
            braces.pop();
        } else {
            reader.vertex(&mut builder)?;
            if reader.eat('{') {
                braces.push(reader.at - 1);
                continue;
            }
        }
        builder.close(reader.at);
        if !reader.eat(',') && !braces.is_empty() {
            let next = reader.skip_layout();
            if next < text.len() && !text[next..].starts_with('}') {
                return Err(Flaw::new(next, "expected `,` or `}`"));
            }
        }
    }
    match braces.pop() {
        Some(brace) => Err(Flaw::new(brace, "this `{` is never closed")),
        None => Ok(builder),
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl Reader<'_> {
    fn skip_layout(&mut self) -> usize {
        self.at += layout_length(&self.text[self.at..]);
        self.at
    }

    /// Moves only on success, so that a vertex ends at its last token.
    fn eat(&mut self, wanted: char) -> bool {
        let next = self.at + layout_length(&self.text[self.at..]);
        let found = self.text[next..].starts_with(wanted);
        if found {
            self.at = next + 1;
        }
        found
    }

    fn quoted(&mut self, quote: char, expected: &str) -> Result<String, Flaw> {
        let start = self.skip_layout();
        if !self.text[start..].starts_with(quote) {
            return Err(Flaw::new(self.at, format!("expected {expected}")));
        }
        let value;
        (value, self.at) = unquote(self.text, self.at)?;
        Ok(value)
    }

    fn label(&mut self) -> Result<(usize, String), Flaw> {
        let start = self.skip_layout();
        self.at += name_length(&self.text[start..], false);
        if self.at > start {
            return Ok((start, self.text[start..self.at].to_owned()));
        }
        Ok((start, self.quoted('\'', "a label: a name, or any text in single quotes")?))
    }

    fn vertex(&mut self, builder: &mut Builder) -> Result<(), Flaw> {
        let mut field = None;
        let (mut start, mut label) = self.label()?;
        if self.eat(':') {
            field = Some(label);
            (start, label) = self.label()?;
        }
        let text = if self.eat('=') { self.quoted('"', "a text in double quotes")? } else { String::new() };
        builder.open(field.as_deref(), &label, &text, start);
        Ok(())
    }
}

/// Deeper levels are not indented further, so that output stays linear in the input.
const MAX_INDENT: usize = 60;

/// Writes the tree under `root` so that any piece, pasted as a pattern, matches its original.
pub fn print(tree: &Tree<'_>, root: VertexId, out: &mut impl Write) -> io::Result<()> {
    let mut ends: Vec<VertexId> = Vec::new();
    let indent = |depth: usize| 2 * depth.min(MAX_INDENT);
    for vertex in root..tree.end(root) {
        write!(out, "{:1$}", "", indent(ends.len()))?;
        if let Some(field) = tree.field(vertex).filter(|_| vertex != root) {
            write!(out, "{}: ", spelled(field))?;
        }
        let label = tree.label(vertex);
        match label.class {
            Class::Token | Class::Namesake => write!(out, "{}", quoted(&label.name, '\''))?,
            Class::Named | Class::Comment => write!(out, "{}", spelled(&label.name))?,
        }
        if shows_text(tree, vertex) {
            write!(out, " = {}", quoted(tree.text(vertex), '"'))?;
        }
        if tree.end(vertex) > vertex + 1 {
            writeln!(out, " {{")?;
            ends.push(tree.end(vertex));
            continue;
        }
        while ends.pop_if(|end| *end == vertex + 1).is_some() {
            writeln!(out, ",")?;
            write!(out, "{:1$}}}", "", indent(ends.len()))?;
        }
        writeln!(out, "{}", if ends.is_empty() { "" } else { "," })?;
    }
    Ok(())
}

/// A text that only repeats what the children or the label show is left out.
fn shows_text(tree: &Tree<'_>, vertex: VertexId) -> bool {
    let label = tree.label(vertex);
    match tree.vocabulary.kind {
        Kind::Term => !tree.text(vertex).is_empty(),
        Kind::Xml => label.is_attribute() || !tree.own_texts(vertex).is_empty(),
        Kind::Code(_) => match label.class {
            Class::Comment => true,
            Class::Named => tree.end(vertex) == vertex + 1,
            Class::Token | Class::Namesake => tree.text(vertex) != &*label.name,
        },
    }
}
