//! Which parts of an XML document a program can look at, so that the scanner builds no others.
//!
//! A match reads the subtree of its root and the start tags of its ancestors. An ancestor that is
//! tested on more than its start tag becomes a candidate itself, and a root that looks at its
//! siblings makes the whole document one.

use treesift_adapters::Label;
use treesift_adapters::xml::{Attributes, Interest, Selector};

use super::program::{Axis, Head, LabelTest, NodeId, Program, Subject, Test};

#[derive(Debug, Default)]
pub struct Reach {
    anchors: Vec<Anchor>,
    /// Ancestors whose attributes are tested. `None` is any element.
    contexts: Vec<Option<LabelTest>>,
    /// Whether the pattern itself reads the text of an element.
    pub reads_element_text: bool,
}

/// A start tag that may begin a match.
#[derive(Debug, Clone, Default)]
struct Anchor {
    label: Option<LabelTest>,
    attributes: Vec<(LabelTest, Vec<Test>)>,
}

impl Reach {
    pub fn new(program: &Program) -> Self {
        let mut reach = Self::default();
        for root in &program.roots {
            reach.anchor(program, root.node, Vec::new());
        }
        for (id, node) in program.nodes.iter().enumerate() {
            let compares = node.dependent && node.sequence.is_some();
            let reads_text = !node.tests.is_empty() || (node.dependent && !node.captures.is_empty());
            reach.reads_element_text |= compares || (reads_text && !is_attribute(program, id));
            let upward = node.relations().filter(|relation| relation.axis == Axis::Inside);
            for ancestor in upward.flat_map(|relation| Subject::Related(relation).nodes()) {
                if reads_only_tags(program, ancestor) {
                    reach.context(program, ancestor);
                } else {
                    reach.anchor(program, ancestor, Vec::new());
                }
            }
        }
        reach
    }

    /// `attributes` are those that a group around the node asks for.
    fn anchor(&mut self, program: &Program, id: NodeId, mut attributes: Vec<(LabelTest, Vec<Test>)>) {
        let node = &program.nodes[id];
        if node.relations().any(|relation| relation.axis.is_sideways()) {
            return self.anchors.push(Anchor::default());
        }
        for slot in node.needed_slots() {
            let label = program.label_of(slot.node).filter(|label| label.is_attribute);
            attributes.extend(label.map(|label| (label.clone(), program.nodes[slot.node].tests.clone())));
        }
        match &node.head {
            Head::Choice(all) => all.iter().for_each(|&one| self.anchor(program, one, attributes.clone())),
            _ => self.anchors.push(Anchor { label: program.label_of(id).cloned(), attributes }),
        }
    }

    fn context(&mut self, program: &Program, id: NodeId) {
        let node = &program.nodes[id];
        if node.looks_at_children() {
            self.contexts.push(program.label_of(id).cloned());
        }
        node.alternatives().iter().for_each(|&one| self.context(program, one));
    }
}

fn is_attribute(program: &Program, id: NodeId) -> bool {
    match &program.nodes[id].head {
        Head::Label(test) => program.labels[*test].is_attribute,
        Head::Choice(all) => all.iter().all(|&one| is_attribute(program, one)),
        Head::Major | Head::Anything | Head::Peeled(_) | Head::Literal(_) => false,
    }
}

/// Whether start tags alone decide if an element matches. A capture needs the element whole.
fn reads_only_tags(program: &Program, id: NodeId) -> bool {
    let node = &program.nodes[id];
    let is_plain_attribute = |id: NodeId| is_attribute(program, id) && !has_relations(program, id);
    !(node.binds || node.closed || node.sequence.is_some())
        && node.tests.is_empty()
        && node.variables().next().is_none()
        && node.tried_slots().all(|slot| is_plain_attribute(slot.node))
        && node.relations().all(|relation| relation.axis == Axis::Inside)
        && node.alternatives().iter().all(|&one| reads_only_tags(program, one))
}

fn has_relations(program: &Program, id: NodeId) -> bool {
    let node = &program.nodes[id];
    node.relations().next().is_some() || node.alternatives().iter().any(|&one| has_relations(program, one))
}

fn covers(test: &Option<LabelTest>, label: &Label) -> bool {
    test.as_ref().map_or(!label.is_attribute(), |test| test.accepts(label))
}

impl Selector for Reach {
    fn interest(&self, label: &Label) -> Interest {
        Interest {
            candidate: self.anchors.iter().any(|anchor| covers(&anchor.label, label)),
            context: self.contexts.iter().any(|test| covers(test, label)),
        }
    }

    fn selects_attributes(&self) -> bool {
        self.anchors.iter().any(|anchor| anchor.label.as_ref().is_some_and(|label| label.is_attribute))
    }

    fn admits(&self, element: &Label, any_attribute: &Attributes<'_>) -> bool {
        // With one anchor, the label is known to be its.
        let mut anchors =
            self.anchors.iter().filter(|anchor| self.anchors.len() == 1 || covers(&anchor.label, element));
        anchors.any(|anchor| {
            anchor.attributes.iter().all(|(name, tests)| {
                any_attribute(&mut |label, value| {
                    name.accepts(label) && tests.iter().all(|test| test.passes(value))
                })
            })
        })
    }
}
