//! Height-constrained variables: is there a trunk from a child down to a matching port?
//!
//! If the child's subtree is low enough, any port at the right distance will do. If it is not, the
//! trunk must follow the tallest children, or something too tall would hang off it.

use treesift_adapters::VertexId;

use super::evaluate::FAIL;
use super::scratch::Table;
use super::{Matcher, NONE};
use crate::pattern::program::{Bounds, Variable};

/// Up to this height bound, looking down from each child costs less than a table for the tree.
const SHORT: u32 = 16;

/// A member of the paper's inheritance set, on a path of tallest children. In these terms it need
/// not be rewritten as it moves up.
#[derive(Clone, Copy)]
struct Inherited {
    port: VertexId,
    port_height: u32,
    /// How much lower the binding is than the whole subtree.
    saving: u32,
}

impl Matcher<'_> {
    /// A child port for `variable` with a trunk that starts at `child`.
    pub(super) fn port_below(&mut self, variable: &Variable, child: VertexId) -> Option<VertexId> {
        if variable.bounds.height > SHORT {
            let port = self.table(variable.table, |this, table| this.inherit(variable, table)).vertices
                [child as usize];
            return (port != NONE).then_some(port);
        }
        self.find_place(variable.bounds, child, |this, port, allowance| {
            this.weight(variable.port, port) <= allowance
        })
    }

    /// The first vertex that could be the port of a trunk from `child` and that `accepts`, which is
    /// also told how tall a surplus the binding could absorb there.
    #[inline]
    pub(super) fn find_place(
        &mut self,
        bounds: Bounds,
        child: VertexId,
        mut accepts: impl FnMut(&mut Self, VertexId, u32) -> bool,
    ) -> Option<VertexId> {
        let tree = self.tree;
        if tree.is_minor(child) {
            return None;
        }
        let allowance = |depth: u32| if bounds.leaf { 0 } else { (bounds.height - depth).min(FAIL - 1) };
        let (mut top, mut depth) = (child, 1);
        while self.shape(top).height > bounds.height - depth {
            if depth >= bounds.trunk && accepts(self, top, allowance(depth)) {
                return Some(top);
            }
            let shape = self.shape(top);
            if depth == bounds.height || shape.runner_up > bounds.height - depth {
                return None;
            }
            (top, depth) = (shape.tallest_child, depth + 1);
        }
        // The ends of the open subtrees. Nested searches use the stack above ours.
        let floor = self.scratch.descents.len();
        let (mut vertex, end) = (top, tree.end(top));
        let found = loop {
            if vertex == end {
                break None;
            }
            while self.scratch.descents.len() > floor
                && self.scratch.descents.pop_if(|end| *end <= vertex).is_some()
            {}
            let depth = depth + (self.scratch.descents.len() - floor) as u32;
            if tree.is_minor(vertex) || self.shape(vertex).height < bounds.trunk.saturating_sub(depth) {
                vertex = tree.end(vertex);
                continue;
            }
            if depth >= bounds.trunk && accepts(self, vertex, allowance(depth)) {
                break Some(vertex);
            }
            self.scratch.descents.push(tree.end(vertex));
            vertex += 1;
        };
        self.scratch.descents.truncate(floor);
        found
    }

    /// Finds a port for every vertex at once, bottom-up, whatever the bounds.
    fn inherit(&mut self, variable: &Variable, table: &mut Table) {
        let tree = self.tree;
        let (trunk, height) = (variable.bounds.trunk - 1, variable.bounds.height - 1);
        let weights: Vec<u32> = tree.vertices().map(|vertex| self.weight(variable.port, vertex)).collect();
        let is_port = |vertex: VertexId| weights[vertex as usize] != FAIL && !tree.is_minor(vertex);

        // First each vertex's farthest port, and its distance.
        let (distances, ports) = (&mut table.numbers, &mut table.vertices);
        distances.resize(weights.len(), 0);
        ports.resize(weights.len(), NONE);
        let mut starts_path = vec![true; weights.len()];
        for vertex in tree.vertices().rev() {
            let mut farthest = (0, if is_port(vertex) { vertex } else { NONE });
            for child in tree.major_children(vertex).map(|child| child as usize) {
                if ports[child] != NONE && distances[child] + 1 > farthest.0 {
                    farthest = (distances[child] + 1, ports[child]);
                }
            }
            (distances[vertex as usize], ports[vertex as usize]) = farthest;
            starts_path
                .get_mut(self.shape(vertex).tallest_child as usize)
                .into_iter()
                .for_each(|starts| *starts = false);
        }

        let (mut path, mut inherited) = (Vec::new(), Vec::<Inherited>::new());
        for top in tree.vertices().filter(|&vertex| starts_path[vertex as usize]) {
            let shapes = &self.scratch.shapes;
            path.extend(std::iter::successors(Some(top), |&vertex| {
                Some(shapes[vertex as usize].tallest_child).filter(|&next| next != NONE)
            }));
            // Deepest first, with rising savings: any other member would be of no use.
            inherited.clear();
            while let Some(vertex) = path.pop() {
                let shape = shapes[vertex as usize];
                let most = shape.height - shape.runner_up;
                let kept = inherited.partition_point(|member| member.saving < most);
                inherited.truncate(kept + 1);
                inherited.get_mut(kept).into_iter().for_each(|member| member.saving = most);
                if is_port(vertex) {
                    let saving = shape.height - weights[vertex as usize];
                    if inherited.last().is_none_or(|deeper| deeper.saving < saving) {
                        inherited.push(Inherited { port: vertex, port_height: shape.height, saving });
                    }
                }
                let index = vertex as usize;
                if tree.is_minor(vertex) || distances[index] < trunk {
                    ports[index] = NONE;
                } else if shape.height > height {
                    let far_enough =
                        inherited.partition_point(|member| shape.height - member.port_height >= trunk);
                    let best = inherited[..far_enough]
                        .last()
                        .filter(|member| shape.height - member.saving <= height);
                    ports[index] = best.map_or(NONE, |member| member.port);
                }
            }
        }
    }
}
