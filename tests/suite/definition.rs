//! The matcher against the paper's definition, read literally: substitute, and compare trees.

use std::collections::BTreeSet;

use fastrand::Rng;
use treesift::Pattern;

use crate::model::{Bounds, Node, pick};

const LABELS: [&str; 2] = ["a", "b"];
const MAX_SIZE: usize = 6;

struct Term {
    label: &'static str,
    children: Vec<(Option<Bounds>, Term)>,
}

impl Term {
    fn random(rng: &mut Rng, size: usize) -> Self {
        let mut children = Vec::new();
        let mut left = size - 1;
        while left > 0 {
            let (own, trunk) = (rng.usize(1..=left), rng.usize(1..=2));
            // Bounds above sixteen take another path through the matcher.
            let height = trunk + pick(rng, &[0, 0, 1, 1, 2, 20]);
            children.push((rng.bool().then(|| (trunk, height, rng.u8(..4) == 0)), Self::random(rng, own)));
            left -= own;
        }
        Self { label: pick(rng, &LABELS), children }
    }

    fn text(&self) -> String {
        let child = |(variable, term): &(Option<Bounds>, Term)| match variable {
            Some((i, j, leaf)) => format!("<{i},{j}{}> {}", if *leaf { ",leaf" } else { "" }, term.text()),
            None => term.text(),
        };
        format!("{} {{ {} }}", self.label, self.children.iter().map(child).collect::<Vec<_>>().join(", "))
    }

    /// Every instance of at most [`MAX_SIZE`] vertices.
    fn instances(&self, all: &[Node]) -> BTreeSet<Node> {
        let mut wholes = BTreeSet::from([Node { label: self.label, ..Node::default() }]);
        for (variable, term) in &self.children {
            // What this edge or variable adds to the vertex's children.
            let mut additions = BTreeSet::new();
            for instance in term.instances(all) {
                let Some((i, j, leaf)) = *variable else {
                    additions.insert(vec![instance]);
                    continue;
                };
                let fits = |binding: &&Node| {
                    binding.label == "a"
                        && binding.height() <= j
                        && binding.size() + instance.size() <= MAX_SIZE + 1
                };
                for binding in all.iter().filter(fits) {
                    additions
                        .extend(merged(binding, i, leaf, &instance).into_iter().map(|tree| tree.children));
                }
            }
            let joined = wholes.iter().flat_map(|whole| {
                let fits = |added: &&Vec<Node>| {
                    whole.size() + added.iter().map(Node::size).sum::<usize>() <= MAX_SIZE
                };
                additions.iter().filter(fits).map(|added| {
                    sorted(Node { children: [&whole.children[..], added].concat(), ..whole.clone() })
                })
            });
            wholes = joined.collect();
        }
        wholes
    }
}

/// `binding` with `port` merged into each vertex that is at least `depth` down.
fn merged(binding: &Node, depth: usize, leaf: bool, port: &Node) -> Vec<Node> {
    let mut results = Vec::new();
    if depth == 0 && (!leaf || binding.children.is_empty()) {
        results.push(Node { children: [&binding.children[..], &port.children].concat(), ..port.clone() });
    }
    for (index, child) in binding.children.iter().enumerate() {
        for replacement in merged(child, depth.saturating_sub(1), leaf, port) {
            results.push(binding.clone());
            results.last_mut().unwrap().children[index] = replacement;
        }
    }
    results
}

fn sorted(mut node: Node) -> Node {
    node.children = node.children.into_iter().map(sorted).collect();
    node.children.sort();
    node
}

/// Every unordered tree of at most [`MAX_SIZE`] vertices.
fn all_trees() -> Vec<Node> {
    let leaves = LABELS.map(|label| Node { label, ..Node::default() });
    let mut all = BTreeSet::from(leaves);
    for size in 2..=MAX_SIZE {
        let pairs = all.iter().flat_map(|tree| all.iter().map(move |child| (tree, child)));
        let grown = pairs.filter(|(tree, child)| tree.size() + child.size() == size).map(|(tree, child)| {
            sorted(Node {
                children: [&tree.children[..], std::slice::from_ref(child)].concat(),
                ..tree.clone()
            })
        });
        all.extend(grown.collect::<Vec<_>>());
    }
    all.into_iter().collect()
}

#[test]
fn exact_patterns_match_precisely_their_instances() {
    let all = all_trees();
    assert_eq!(all.len(), 1202);
    let mut rng = Rng::with_seed(2026);
    let shuffled = all.iter().cloned().map(|mut node| {
        node.shuffle(&mut rng);
        node.tree()
    });
    let trees: Vec<_> = shuffled.collect();
    let mut matches = 0;
    for _ in 0..300 {
        let size = rng.usize(1..=4);
        let term = Term::random(&mut rng, size);
        let (pattern, instances) =
            (Pattern::new(&format!("exact({})", term.text())).unwrap(), term.instances(&all));
        for (node, tree) in all.iter().zip(&trees) {
            let found = pattern.match_at(tree.roots().next().unwrap()).unwrap().is_some();
            assert_eq!(found, instances.contains(node), "{pattern:?} on {}", node.xml());
            matches += usize::from(found);
        }
    }
    assert!(matches > 5000, "only {matches} pairs matched");
}
