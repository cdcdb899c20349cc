//! A snippet or a template for data as a tree of its own, so that a rewrite can compare the two.

use std::ops::Range;
use std::sync::Arc;

use treesift_adapters::format::{Detail, Options, Readers, Request, read_whole};
use treesift_adapters::values::Type;
use treesift_adapters::{Content, Kind, Tree, VertexId, Window};

use super::holes::{Hole, Template};
use super::{marks, markup, values};
use crate::pattern::MAX_DEPTH;

/// Its holes are spelt as in [`marks`].
#[derive(Debug, Clone)]
pub struct Sketch {
    /// Its number in the snippet's pattern.
    pub id: VertexId,
    pub name: String,
    /// A key as it is written.
    pub typed_name: String,
    pub own: Option<Type>,
    pub is_minor: bool,
    /// A scalar's or an attribute's, or the pieces of an element's own, with a line end between them.
    pub text: String,
    /// An element's own text before each of its child elements, and after the last.
    pub pieces: Vec<String>,
    /// Where it stands in `source`; for a value, without its key.
    pub span: Range<usize>,
    pub source: Arc<str>,
    /// A hole in quotes asks for a string.
    pub is_quoted: bool,
    pub children: Vec<Self>,
}

impl Sketch {
    /// One value, read as a snippet of values is.
    pub fn of_value(template: &Template<'_>, kind: Kind, may_be_own: bool) -> Result<Self, String> {
        let mut readers = Readers::default();
        let (filled, read_as) =
            values::parse_any(template, kind, may_be_own, &mut readers).map_err(|it| it.message)?;
        let (reader, source) = (readers.of(read_as), Window::whole(&filled.text));
        let options = Options::default();
        let detail = Detail { remarks: Some(""), ..Detail::FULL };
        read_whole(reader, source, &Request { detail, ..Request::everything(read_as, &options) })
            .map_err(|flaw| flaw.cause)?;
        let batch = reader.batch(source);
        let mut root = match batch.tree.siblings(batch.tree.vertices()).count() {
            _ if template.is_for_rewriting && !batch.remarks.is_empty() => {
                return Err("it has a comment, and a template for data can add none".to_owned());
            }
            1 => Self::new(&batch.tree, 0, None, &filled.text.as_str().into(), 0)?,
            _ => return Err("it is not one value".to_owned()),
        };
        if read_as.name() == "toml" {
            root.unquote();
        } else if template.is_for_rewriting && root.has_anchor() {
            return Err("it has an anchor, and a template for data can add none".to_owned());
        }
        Ok(root)
    }

    /// One element. With `wrapper`, the template is put in that: as content, or as attributes.
    pub fn of_markup(template: &Template<'_>, kind: Kind, wrapper: (&str, &str)) -> Result<Self, String> {
        let text = format!("{}{}{}", wrapper.0, markup::fill(template).text, wrapper.1);
        let xml = if kind == Kind::XML { text } else { super::html::as_xml(&text) };
        let (mut readers, source) = (Readers::default(), Window::whole(&xml));
        let reader = readers.of(Kind::XML);
        read_whole(reader, source, &Request::everything(Kind::XML, &Options::default()))
            .map_err(|flaw| marks::as_written(&flaw.cause))?;
        Self::new(&reader.batch(source).tree, 0, None, &xml.as_str().into(), 0)
    }

    fn new(
        tree: &Tree<'_>,
        id: VertexId,
        parent: Option<VertexId>,
        source: &Arc<str>,
        depth: usize,
    ) -> Result<Self, String> {
        if depth > MAX_DEPTH {
            return Err(format!("it is nested over {MAX_DEPTH} levels deep"));
        }
        let parts = tree.vocabulary.kind.format().notation.and_then(|it| (it.parts)(tree, id, parent));
        let key = parts.as_ref().and_then(|parts| parts.keys.first().cloned()).unwrap_or_default();
        let span = parts.and_then(|parts| parts.value).unwrap_or(tree.span(id));
        let is_element = tree.model().is_markup() && !tree.is_minor(id);
        let children = tree.children(id).map(|child| Self::new(tree, child, Some(id), source, depth + 1));
        Ok(Self {
            id,
            name: tree.label(id).name.to_string(),
            typed_name: source[key].to_owned(),
            pieces: if is_element { own_pieces(tree, id) } else { Vec::new() },
            own: Type::of(tree, id).filter(|_| !tree.model().is_markup()),
            is_minor: tree.is_minor(id),
            text: if is_element { tree.own_texts(id).join("\n") } else { tree.text(id).to_owned() },
            is_quoted: source[span.clone()].starts_with(['"', '\'']),
            span,
            source: source.clone(),
            children: children.collect::<Result<_, _>>()?,
        })
    }

    /// TOML's holes have been put in quotes so that it parses.
    fn unquote(&mut self) {
        self.is_quoted = false;
        self.children.iter_mut().for_each(Self::unquote);
    }

    pub fn written(&self) -> &str {
        &self.source[self.span.clone()]
    }

    /// The hole that its text is.
    pub fn hole(&self) -> Option<Hole> {
        marks::hole(&self.text).filter(|_| self.children.iter().all(|child| child.is_minor))
    }

    /// The `$$$` that stands for entries or items.
    pub fn run(&self) -> Option<Hole> {
        marks::hole(&self.name).or_else(|| self.hole().filter(|_| self.name == "-")).filter(|it| it.is_run)
    }

    pub fn has_same_name(&self, other: &Self) -> bool {
        marks::as_written(&self.name) == marks::as_written(&other.name)
    }

    pub fn has_same_text(&self, other: &Self) -> bool {
        self.own == other.own && marks::as_written(&self.text) == marks::as_written(&other.text)
    }

    /// Whether the two are equal but for their own names.
    pub fn has_same_value(&self, other: &Self) -> bool {
        self.has_same_text(other)
            && self.children.len() == other.children.len()
            && self.children.iter().zip(&other.children).all(|(one, other)| one.is_same(other))
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.has_same_name(other)
            && self.has_same_value(other)
            && self.unseen_markup() == other.unseen_markup()
    }

    /// The comments, instructions, sections and namespace declarations in an element, as they start.
    pub fn unseen_markup(&self) -> Vec<&str> {
        let written = if self.own.is_none() && !self.is_minor { self.written() } else { "" };
        let signs = ["<!--", "<?", "<![CDATA["].into_iter().flat_map(|sign| written.matches(sign));
        let declarations =
            written.split(|c: char| c.is_whitespace() || c == '>').filter(|it| it.starts_with("xmlns"));
        signs.chain(declarations.map(|it| it.trim_end_matches('/'))).collect()
    }

    /// Whether a value in it has a YAML anchor.
    fn has_anchor(&self) -> bool {
        let lead = self.source[..self.span.start]
            .trim_end()
            .rsplit([':', '\n', ',', '[', '{'])
            .next()
            .unwrap_or_default();
        lead.split_whitespace().any(|word| word.starts_with('&'))
            || self.children.iter().any(Self::has_anchor)
    }

    /// Itself and all below it.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }
}

fn own_pieces(tree: &Tree<'_>, element: VertexId) -> Vec<String> {
    let piece = |content| match content {
        Content::Text(piece) => Some(tree.text(element).get(piece).unwrap_or_default().to_owned()),
        Content::Child(..) => None,
    };
    tree.content(element).into_iter().filter_map(piece).collect()
}
