//! The parser's events as a graph, in which an alias points at its anchor's node.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use granit_parser::{Event, Parser, ScalarStyle, Span, StructureStyle, Tag};

use super::schema;
use super::templates::{self, Masked};
use crate::Flaw;
use crate::format::Request;
use crate::values::Type;

pub type NodeId = usize;

pub struct Node<'a> {
    pub own: Type,
    /// A scalar's value as a key has it, and its text if that is another.
    pub written: Cow<'a, str>,
    pub text: Option<&'static str>,
    /// From its tag, if it has one.
    pub span: Range<usize>,
    pub tag: Option<Range<usize>>,
    /// Keys and values in turn, or items.
    pub children: Vec<NodeId>,
    /// An alias has a span of its own, and all else from this node.
    pub target: Option<NodeId>,
    /// How many anchors before its own have the same name.
    pub namesakes: usize,
    pub is_merge_key: bool,
    /// A block of text that the source ends in, with no line end. YAML 1.2 adds one, and 1.1 does not.
    pub lacks_line_end: bool,
    pub is_closed: bool,
}

pub struct Graph<'a> {
    pub source: &'a str,
    pub nodes: Vec<Node<'a>>,
    pub documents: Vec<NodeId>,
    pub remarks: Vec<Range<usize>>,
    pub flaw: Option<Flaw>,
    /// The first template action that YAML's own grammar has taken for something else.
    pub action: Option<usize>,
    pub masked: Option<&'a Masked<'a>>,
    anchors: HashMap<usize, NodeId>,
    anchor_names: HashMap<Cow<'a, str>, usize>,
    /// Each open collection, and whether it is in brackets.
    open: Vec<(NodeId, bool)>,
}

impl<'a> Graph<'a> {
    /// Unless `is_whole`, the source is cut off, and the collections that reach its end stay open.
    pub fn read(
        source: &'a str,
        masked: Option<&'a Masked<'a>>,
        is_whole: bool,
        request: &Request<'_>,
    ) -> Self {
        let (nodes, documents, remarks, flaw, action, anchors, anchor_names, open) = Default::default();
        let mut graph =
            Self { source, nodes, documents, remarks, flaw, action, masked, anchors, anchor_names, open };
        let text = masked.map_or(source, Masked::text);
        let options = granit_parser::options! {
            strict_indentation: request.options.strict,
            emit_comments: request.detail.wants_remark(source),
            emit_anchor_events: request.options.keeps_aliases,
            max_buffered_comment_events: usize::MAX,
            flow_nesting_limit: usize::MAX,
            block_nesting_limit: usize::MAX,
        };
        for event in Parser::new_from_str_with_options(text, options) {
            let taken = match event {
                Ok((Event::MappingEnd { .. } | Event::SequenceEnd { .. }, span))
                    if !is_whole && span.start.byte_offset() == Some(text.len()) =>
                {
                    break;
                }
                Ok((event, span)) => graph.take(event, span, request),
                Err(error) => {
                    let at = text.floor_char_boundary(error.marker().byte_offset().unwrap_or(0));
                    Err(Flaw::new(graph.origin(at..text.ceil_char_boundary(at + 1)).start, error.info()))
                }
            };
            if let Err(flaw) = taken {
                graph.flaw = Some(flaw);
                break;
            }
        }
        graph
    }

    /// How far the source could be read.
    pub fn reach(&self) -> usize {
        self.flaw.as_ref().map_or(usize::MAX, |flaw| flaw.offset)
    }

    pub fn refuse_action(&mut self) {
        if let Some(at) = self.action.filter(|&at| at < self.reach()) {
            self.flaw = Some(Flaw::new(at, "strict YAML does not allow template actions"));
        }
    }

    fn origin(&self, span: Range<usize>) -> Range<usize> {
        self.masked.map_or(span.clone(), |masked| masked.origin(span))
    }

    fn range(&self, span: Span) -> Range<usize> {
        let range = self.origin(span.byte_range().unwrap_or_default());
        range.start..range.end.max(range.start)
    }

    fn take(&mut self, event: Event<'a>, span: Span, request: &Request<'_>) -> Result<(), Flaw> {
        let range = self.range(span);
        let tag_span = span.tag_span().map(|tag| self.range(tag));
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let node = self.scalar(value, style, tag.as_deref(), range);
                self.add(node, anchor_id, tag_span);
            }
            Event::MappingStart { style, anchor_id, .. } => {
                self.open(Type::Object, style, anchor_id, range, tag_span)
            }
            Event::SequenceStart { style, anchor_id, .. } => {
                self.open(Type::Array, style, anchor_id, range, tag_span)
            }
            Event::MappingEnd { .. } | Event::SequenceEnd { .. } => self.close(range),
            Event::Alias { anchor_id, .. } => {
                let target =
                    self.anchors.get(&anchor_id).copied().filter(|&target| self.nodes[target].is_closed);
                let target = target
                    .ok_or_else(|| Flaw::new(range.start, "this alias is within the value that it names"))?;
                self.add(Node { target: Some(target), ..Node::new(self.nodes[target].own, range) }, 0, None);
            }
            Event::Anchor { anchor_id, name, .. } => {
                let count = self.anchor_names.entry(name).or_default();
                self.anchors.get(&anchor_id).inspect(|&&id| self.nodes[id].namesakes = *count);
                *count += 1;
            }
            Event::DocumentStart { .. } => self.anchor_names.clear(),
            Event::Comment { value, .. } if request.detail.wants_remark(&value) => self.remarks.push(range),
            _ => {}
        }
        Ok(())
    }

    fn scalar(
        &mut self,
        value: Cow<'a, str>,
        style: ScalarStyle,
        tag: Option<&Tag>,
        mut span: Range<usize>,
    ) -> Node<'a> {
        let source = self.source.get(span.clone()).unwrap_or_default();
        let is_plain = style.is_plain();
        if is_plain && self.action.is_none() {
            self.action = templates::control_line(source).map(|at| span.start + at);
        }
        // The parser gives `~` for a value that is left out, at the place of some token nearby.
        let is_absent = is_plain && (value.is_empty() || (value == "~" && source != "~"));
        span.end = span.start + if is_absent { 0 } else { source.trim_end().len() };
        let written = match self.masked {
            _ if is_absent => Cow::Borrowed(""),
            Some(masked) => masked.restore(value),
            None => value,
        };
        // A lone `!` asks for a string.
        let core_tag =
            tag.and_then(|tag| if tag.original() == "!" { Some("str") } else { tag.core_suffix() });
        let (own, text) = schema::resolve(&written, is_plain, core_tag);
        let is_merge_key = written == "<<" && is_plain && core_tag != Some("str");
        let is_block = matches!(style, ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. });
        let lacks_line_end = is_block && !self.source[span.end..].contains('\n');
        Node { written, text, is_merge_key, lacks_line_end, ..Node::new(own, span) }
    }

    fn add(&mut self, mut node: Node<'a>, anchor: usize, tag: Option<Range<usize>>) -> NodeId {
        let id = self.nodes.len();
        if let Some(tag) = &tag {
            node.span = tag.start..if node.span.is_empty() { tag.end } else { node.span.end };
        }
        self.nodes.push(Node { tag, ..node });
        if anchor != 0 {
            self.anchors.insert(anchor, id);
        }
        match self.open.last() {
            Some(&(parent, _)) => self.nodes[parent].children.push(id),
            None => self.documents.push(id),
        }
        id
    }

    fn open(
        &mut self,
        own: Type,
        style: StructureStyle,
        anchor: usize,
        span: Range<usize>,
        tag: Option<Range<usize>>,
    ) {
        let is_flow = style == StructureStyle::Flow;
        if is_flow && self.action.is_none() && templates::is_misread_action(&self.source[span.start..]) {
            self.action = Some(span.start);
        }
        let id = self.add(Node { is_closed: false, ..Node::new(own, span) }, anchor, tag);
        self.open.push((id, is_flow));
    }

    /// The event that ends a block stands at the next token, so a block ends with its last value.
    fn close(&mut self, span: Range<usize>) {
        let Some((id, is_flow)) = self.open.pop() else { return };
        let mut written = self.nodes[id].children.iter().rev().map(|&child| &self.nodes[child].span);
        let inner_end = written.find(|span| !span.is_empty()).map_or(0, |span| span.end);
        let has_bracket = is_flow && self.source[span.clone()].starts_with([']', '}']);
        let node = &mut self.nodes[id];
        node.span.end = node.span.end.max(if has_bracket { span.start + 1 } else { inner_end });
        node.is_closed = true;
    }
}

impl Node<'_> {
    fn new(own: Type, span: Range<usize>) -> Self {
        let (written, text, tag, children, target, is_merge_key) = Default::default();
        Self {
            own,
            written,
            text,
            span,
            tag,
            children,
            target,
            namesakes: 0,
            is_merge_key,
            lacks_line_end: false,
            is_closed: true,
        }
    }
}
