//! The paper's experiment: does a random tree match a random pattern, under both binding models?
//!
//! A pattern is made from its tree by turning paths into variables, so it matches. In three of five
//! instances a vertex of the tree is then moved and relabelled, which leaves about half matching.

use std::hint::black_box;
use std::time::Instant;

use fastrand::Rng;
use treesift::{Pattern, Tree, TreeBuilder};

const INSTANCES: usize = 2000;

/// Vertex 0 is the root, and a parent comes before its children.
struct Shape {
    parents: Vec<usize>,
    labels: Vec<&'static str>,
}

impl Shape {
    fn children(&self, vertex: usize) -> Vec<usize> {
        (1..self.parents.len()).filter(|&child| self.parents[child] == vertex).collect()
    }

    /// Without what lies below `cut`.
    fn height(&self, vertex: usize, cut: usize) -> usize {
        let below = self.children(vertex).into_iter().filter(|_| vertex != cut);
        below.map(|child| self.height(child, cut) + 1).max().unwrap_or(0)
    }

    /// `MODEL` stands where a variable's model goes.
    fn pattern(&self, vertex: usize, rng: &mut Rng) -> String {
        let mut items = Vec::new();
        for child in self.children(vertex) {
            if rng.u8(..4) > 0 {
                items.push(self.pattern(child, rng));
                continue;
            }
            let (mut port, mut trunk) = (child, 1);
            while let Some(next) = rng.choice(self.children(port)).filter(|_| rng.u8(..3) == 0) {
                (port, trunk) = (next, trunk + 1);
            }
            let (least, most) = (rng.usize(1..=trunk), self.height(child, port) + 1 + rng.usize(..2));
            items.push(format!("<{least},{most}MODEL> {}", self.pattern(port, rng)));
        }
        format!("{} {{ {} }}", self.labels[vertex], items.join(", "))
    }

    fn build(&self, vertex: usize, rng: &mut Rng, builder: &mut TreeBuilder) {
        builder.open(self.labels[vertex], "");
        let mut children = self.children(vertex);
        rng.shuffle(&mut children);
        children.into_iter().for_each(|child| self.build(child, rng, builder));
        builder.close();
    }
}

/// A tree, and its pattern under the generalized and the leaf-restricted model.
fn instance(size: usize, alphabet: &[&'static str], rng: &mut Rng) -> (Tree, [Pattern; 2]) {
    let parents = (0..size).map(|vertex| rng.usize(..vertex.max(1))).collect();
    let mut shape =
        Shape { parents, labels: (0..size).map(|_| alphabet[rng.usize(..alphabet.len())]).collect() };
    let pattern = format!("exact({})", shape.pattern(0, rng));
    if rng.u8(..5) < 3 {
        let moved = rng.usize(2..size);
        (shape.parents[moved], shape.labels[moved]) =
            (rng.usize(..moved), alphabet[rng.usize(..alphabet.len())]);
    }
    let mut builder = TreeBuilder::new();
    shape.build(0, rng, &mut builder);
    let compile = |model| Pattern::new(&pattern.replace("MODEL", model)).expect("the pattern is well formed");
    (builder.finish(), ["", ",leaf"].map(compile))
}

/// Microseconds an instance, and the share that matches.
fn measure(instances: &[(Tree, [Pattern; 2])], model: usize) -> (f64, f64) {
    let (mut seconds, mut matches) = (0.0, 0);
    for (tree, patterns) in instances {
        let root = tree.roots().next().expect("the tree has a root");
        let decide = || black_box(patterns[model].match_at(black_box(root))).is_ok_and(|hit| hit.is_some());
        // The first call compiles the pattern. No answer is kept from one call to the next.
        matches += usize::from(decide());
        let started = Instant::now();
        decide();
        seconds += started.elapsed().as_secs_f64();
    }
    (seconds * 1e6 / instances.len() as f64, matches as f64 / instances.len() as f64)
}

fn main() {
    println!(
        "| labels | vertices | matching | generalized | leaf-restricted | ratio |\n|---|---|---|---|---|---|"
    );
    for alphabet in [&["a"][..], &["a", "b", "c", "d"]] {
        for size in [20, 50, 100, 200] {
            let mut rng = Rng::with_seed(size as u64);
            let instances: Vec<_> = (0..INSTANCES).map(|_| instance(size, alphabet, &mut rng)).collect();
            let [(general, share), (leaf, _)] = [0, 1].map(|model| measure(&instances, model));
            let (labels, share, ratio) = (alphabet.len(), share * 100.0, general / leaf);
            println!("| {labels} | {size} | {share:.0}% | {general:.2} µs | {leaf:.2} µs | {ratio:.2} |");
        }
    }
}
