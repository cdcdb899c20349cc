//! Small trees for the property tests, written out in the formats that treesift reads.

use fastrand::Rng;
use treesift::{Pattern, Tree, TreeBuilder};

/// A variable's `i`, `j`, and whether it is leaf-restricted.
pub type Bounds = (usize, usize, bool);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Default)]
pub struct Node {
    pub label: &'static str,
    pub field: Option<&'static str>,
    pub text: &'static str,
    pub children: Vec<Node>,
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Node {
    pub fn is_minor(&self) -> bool {
        self.label.starts_with('@')
    }

    pub fn height(&self) -> usize {
        self.children
            .iter()
            .filter(|child| !child.is_minor())
            .map(|child| child.height() + 1)
            .max()
            .unwrap_or(0)
    }

    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    /// `reach` is how many of the latest vertices a new one may hang from: few give tall trees.
    pub fn random(rng: &mut Rng, size: usize, reach: usize, vertex: &impl Fn(&mut Rng) -> Node) -> Self {
        let mut nodes: Vec<(usize, Node)> =
            (0..size).map(|at| (rng.usize(at.saturating_sub(reach)..at.max(1)), vertex(rng))).collect();
        loop {
            let (parent, node) = nodes.pop().unwrap();
            match nodes.get_mut(parent) {
                Some((_, parent)) => parent.children.push(node),
                None => return Self { field: None, ..node },
            }
        }
    }

    pub fn shuffle(&mut self, rng: &mut Rng) {
        rng.shuffle(&mut self.children);
        self.children.iter_mut().for_each(|child| child.shuffle(rng));
    }

    pub fn tree(&self) -> Tree {
        fn add(node: &Node, builder: &mut TreeBuilder) {
            match node.field {
                Some(field) => builder.open_field(field, node.label, node.text),
                None => builder.open(node.label, node.text),
            };
            node.children.iter().for_each(|child| add(child, builder));
            builder.close();
        }
        let mut builder = TreeBuilder::new();
        add(self, &mut builder);
        builder.finish()
    }

    /// The numbers of the vertices that match, in pre-order.
    pub fn hits(&self, pattern: &Pattern) -> Vec<usize> {
        pattern.search(&self.tree()).unwrap().iter().map(|hit| hit.vertex().index()).collect()
    }

    /// Fields are left out, and so is a second attribute of one name.
    pub fn xml(&self) -> String {
        let name = self.label.trim_start_matches('@');
        let attribute = self
            .children
            .iter()
            .find(|child| child.is_minor())
            .map(|child| format!(" {}='{}'", &child.label[1..], child.text));
        let elements: String =
            self.children.iter().filter(|child| !child.is_minor()).map(Self::xml).collect();
        format!("<{name}{}>{}{elements}</{name}>", attribute.unwrap_or_default(), self.text)
    }
}
