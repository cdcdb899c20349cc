//! Says what a template of XML or HTML stands for at one hit, so that the result can be checked.

use treesift_adapters::VertexId;
use treesift_adapters::code::listed;
use treesift_adapters::source_map::{Meaning, Unit};
use treesift_adapters::xml::notation::text_units;

use super::Editor;
use super::intent::{Body, Node};
use super::markup_text::{Filling, Spot};
use super::part::RAW_ELEMENTS;
use crate::pattern::snippet::{Sketch, marks};

fn unknown() -> Vec<Node> {
    vec![Node::unnamed(Body::Unknown)]
}

impl Editor<'_> {
    /// Whether the template reads in the file as it has been read by itself. It does not with an entity
    /// that the file declares, or with HTML that XML reads otherwise.
    fn is_foreseen(&self, sketch: &Sketch) -> bool {
        let (written, is_html) = (sketch.written(), self.place.is_html());
        let is_odd = |part: &&Sketch| {
            let is_hole = marks::hole(part.name.trim_start_matches('@')).and_then(|hole| hole.name);
            (part.is_minor && is_hole.is_some_and(|name| !self.is_name(&name)))
                || (is_html
                    && (listed(RAW_ELEMENTS, &part.name.to_ascii_lowercase())
                        || listed("title textarea", &part.name)))
        };
        let has_entity = written.contains('&')
            && text_units(written, 0, is_html).iter().any(|it| it.meaning == Meaning::Entity);
        !(has_entity || (is_html && written.contains("<![")) || sketch.all().iter().any(is_odd))
    }

    /// The whole template, as content or as attributes.
    pub(super) fn template_nodes(&self, spot: Spot) -> Vec<Node> {
        match (spot, &self.prepared.template, &self.prepared.attributes) {
            (Spot::Content, Ok(wrapper), _) => self.content_nodes(wrapper),
            (Spot::Tag, _, Some(wrapper)) => self.part_nodes(&wrapper.children.iter().collect::<Vec<_>>()),
            _ => unknown(),
        }
    }

    /// The whole template as an attribute's value.
    pub(super) fn template_value(&self) -> Node {
        let wrapper = self.prepared.template.as_ref().ok().filter(|it| it.children.is_empty());
        let is_text = |it: &&Sketch| self.is_foreseen(it) && !self.prepared.marked.contains('<');
        Node::unnamed(wrapper.filter(is_text).map_or(Body::Unknown, |it| self.attribute_body(it)))
    }

    pub(super) fn value_node_of(&self, attribute: &Sketch) -> Node {
        Node::unnamed(if self.is_foreseen(attribute) {
            self.attribute_body(attribute)
        } else {
            Body::Unknown
        })
    }

    pub(super) fn part_nodes(&self, parts: &[&Sketch]) -> Vec<Node> {
        match parts.iter().all(|part| self.is_foreseen(part)) {
            true => parts.iter().map(|part| self.part_node(part)).collect(),
            false => unknown(),
        }
    }

    pub(super) fn content_nodes(&self, element: &Sketch) -> Vec<Node> {
        if self.is_foreseen(element) { self.content(element) } else { unknown() }
    }

    fn part_node(&self, part: &Sketch) -> Node {
        if let Some(vertex) = self.same_in_hit(|stated| stated.is_same(part)) {
            return Node::unnamed(Body::Whole(vertex));
        }
        let body = if part.is_minor {
            self.attribute_body(part)
        } else {
            let attributes = part.children.iter().filter(|it| it.is_minor);
            let attributes = attributes.map(|it| Node::new(&self.label_of(it), self.attribute_body(it)));
            Body::Element(attributes.chain(self.content(part)).collect())
        };
        Node::new(&self.label_of(part), body)
    }

    fn label_of(&self, part: &Sketch) -> String {
        let name = self.name_of(part);
        if self.place.is_html() { name.to_ascii_lowercase() } else { name }
    }

    fn attribute_body(&self, attribute: &Sketch) -> Body {
        // HTML's `hidden` has been given this value so that it reads as XML.
        let marked = if attribute.text == marks::word("$_") { "" } else { &attribute.text };
        let text = |node: Node| if let Body::Text(text) = node.body { text } else { String::new() };
        Body::Attribute(self.text_nodes(marked, Spot::Value('"')).into_iter().map(text).collect())
    }

    fn content(&self, element: &Sketch) -> Vec<Node> {
        let mut children = element.children.iter().filter(|it| !it.is_minor);
        let nodes = |piece: &String| {
            self.text_nodes(piece, Spot::Content)
                .into_iter()
                .chain(children.next().map(|it| self.part_node(it)))
        };
        element.pieces.iter().flat_map(nodes).collect()
    }

    /// Whether a copy of the element's content lacks the space at its start, and at its end. A space that
    /// is written as `&#10;`, or stands within a comment at the edge, goes with the copy.
    fn trimmed_edges(&self, element: VertexId) -> [bool; 2] {
        let place = self.place;
        let content = place.element(element).ok().and_then(|it| it.content).unwrap_or_default();
        let written = place.layout.text(content).trim();
        let may_hide_space = ["&", "<!", "<?"].iter().any(|start| written.starts_with(start))
            || [";", "-->", "]]>", "?>"].iter().any(|end| written.ends_with(end));
        let units = if may_hide_space { text_units(written, 0, place.is_html()) } else { Vec::new() };
        let is_space = |unit: &Unit| matches!(unit.meaning, Meaning::Char(c) if c.is_ascii_whitespace());
        [units.first(), units.last()]
            .map(|edge| !place.has_meaningful_edges(element) && !edge.is_some_and(is_space))
    }

    fn text_nodes(&self, marked: &str, spot: Spot) -> Vec<Node> {
        let mut bodies = Vec::new();
        for (written, hole) in marks::pieces(marked) {
            match self.filling(&written, hole.as_ref(), spot) {
                Filling::Nothing => {}
                Filling::AsWritten => bodies.push(Body::Text(written)),
                Filling::Name(text) | Filling::Text(text) => bodies.push(Body::Text(text)),
                Filling::Inner(element) => {
                    bodies.push(Body::Inner { element, is_trimmed: self.trimmed_edges(element) })
                }
                Filling::Parts(vertices) => {
                    for (number, &vertex) in vertices.iter().enumerate() {
                        let gap = if number > 0 { self.place.space_before(vertex) } else { "" };
                        bodies.extend([Body::Text(gap.to_owned()), Body::Whole(vertex)]);
                    }
                }
            }
        }
        bodies.into_iter().map(Node::unnamed).collect()
    }
}
