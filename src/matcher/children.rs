//! Gives each slot and variable a child of its own: the paper's bottleneck matching, in time linear
//! in the number of children.
//!
//! The children that can be matched at once form a matroid, so offering the surplus heaviest first
//! leaves the least weight behind. An augmenting path never unmatches a child, so the edges still
//! empty can then be filled without harm. Only matched children get a column in the table of
//! answers, and each pair of an edge and a child is tried at most once.

use std::cmp::Reverse;

use treesift_adapters::VertexId;

use super::evaluate::FAIL;
use super::{Matcher, NONE};
use crate::pattern::program::{Edge, Node};

const FREE: usize = usize::MAX;

#[derive(Default)]
pub struct Assignment {
    /// [`NONE`] where a child has become a column.
    children: Vec<VertexId>,
    /// The weights and places of the children that would be surplus.
    heavy: Vec<(Reverse<u32>, usize)>,
    /// Each column's child, and the edge that has it.
    columns: Vec<(VertexId, usize)>,
    column_of_edge: Vec<usize>,
    /// How many of `children` each edge has tried.
    tried: Vec<usize>,
    /// For each column, whether it fits each edge, once that is known.
    answers: Vec<Option<bool>>,
    queue: Vec<usize>,
    came_from: Vec<usize>,
}

impl Assignment {
    /// The child of each edge, after a matching was found.
    pub fn taken(&self) -> Vec<VertexId> {
        self.column_of_edge.iter().map(|&column| self.columns[column].0).collect()
    }

    #[inline(always)]
    fn add_column(&mut self, place: usize) -> usize {
        self.columns.push((std::mem::replace(&mut self.children[place], NONE), FREE));
        for &tried in &self.tried {
            self.answers.push((place < tried).then_some(false));
        }
        self.columns.len() - 1
    }
}

impl Matcher<'_> {
    #[inline]
    pub(super) fn body_weight(&mut self, node: &Node, vertex: VertexId) -> u32 {
        let tree = self.tree;
        if node.disjoint && !node.closed {
            let is_filled = |edge| tree.children(vertex).any(|child| self.fits(edge, child));
            return if node.edges.iter().all(is_filled) { 0 } else { FAIL };
        }
        if tree.end(vertex) == vertex + 1 {
            return if node.edges.is_empty() { 0 } else { FAIL };
        }
        // An only child leaves nothing to choose and no surplus.
        if let ([edge], true) = (&node.edges[..], tree.end(vertex + 1) == tree.end(vertex)) {
            return if self.fits(edge, vertex + 1) { 0 } else { FAIL };
        }
        if node.edges.is_empty() {
            return match tree.major_children(vertex).next() {
                None => 0,
                Some(_) if node.is_port => self.shape(vertex).height,
                Some(_) => FAIL,
            };
        }
        self.assign(node, &node.edges, vertex, &[], |_| ()).0
    }

    /// Matches `edges` of `node` to the children of `vertex` that are not `excluded`. Returns the
    /// bottleneck weight and, on success, what `read` makes of the matching.
    pub(super) fn assign<T>(
        &mut self,
        node: &Node,
        edges: &[Edge],
        vertex: VertexId,
        excluded: &[VertexId],
        read: impl FnOnce(&Assignment) -> T,
    ) -> (u32, Option<T>) {
        let mut state = self.scratch.assignments.pop().unwrap_or_default();
        state.children.clear();
        state.children.extend(self.tree.children(vertex).filter(|child| !excluded.contains(child)));
        let weight = self.solve_assignment(node, edges, &mut state);
        let result = (weight != FAIL).then(|| read(&state));
        self.scratch.assignments.push(state);
        (weight, result)
    }

    fn solve_assignment(&mut self, node: &Node, edges: &[Edge], state: &mut Assignment) -> u32 {
        if state.children.len() < edges.len() {
            return FAIL;
        }
        state.heavy.clear();
        if node.closed {
            self.weigh_children(node, edges.len() + 1, state);
            if !node.is_port && state.heavy.len() > edges.len() {
                return FAIL;
            }
        }
        state.columns.clear();
        state.answers.clear();
        state.column_of_edge.clear();
        state.column_of_edge.resize(edges.len(), FREE);
        state.tried.clear();
        state.tried.resize(edges.len(), 0);
        let mut bottleneck = 0;
        for index in 0..state.heavy.len() {
            let (Reverse(weight), place) = state.heavy[index];
            let column = state.add_column(place);
            if !self.place_column(edges, state, column) {
                if !node.is_port {
                    return FAIL;
                }
                state.columns.pop();
                state.answers.truncate(column * edges.len());
                bottleneck = weight;
                break;
            }
        }
        let all_filled = (0..edges.len())
            .all(|edge| state.column_of_edge[edge] != FREE || self.fill_edge(edges, state, edge));
        if all_filled { bottleneck } else { FAIL }
    }

    /// Lists the `wanted` heaviest children that no variable of the node could absorb.
    fn weigh_children(&mut self, node: &Node, wanted: usize, state: &mut Assignment) {
        let needs_heights = node.is_port || node.absorbs > 0;
        for (place, &child) in state.children.iter().enumerate() {
            if !self.tree.is_minor(child) {
                let weight = if needs_heights { self.shape(child).height + 1 } else { 1 };
                if weight > node.absorbs {
                    state.heavy.push((Reverse(weight), place));
                }
            }
        }
        if state.heavy.len() > wanted {
            state.heavy.select_nth_unstable(wanted);
            state.heavy.truncate(wanted);
        }
        if node.is_port && state.heavy.len() > 1 {
            state.heavy.sort_unstable();
        }
    }

    #[inline(always)]
    fn column_fits(&mut self, edges: &[Edge], state: &mut Assignment, column: usize, edge: usize) -> bool {
        let child = state.columns[column].0;
        *state.answers[column * edges.len() + edge].get_or_insert_with(|| self.fits(&edges[edge], child))
    }

    /// Looks for an augmenting path from a column.
    fn place_column(&mut self, edges: &[Edge], state: &mut Assignment, start: usize) -> bool {
        let (mut column, mut visited) = (start, 0);
        state.queue.clear();
        loop {
            let free = (0..edges.len()).find(|&edge| {
                state.column_of_edge[edge] == FREE && self.column_fits(edges, state, column, edge)
            });
            if let Some(mut edge) = free {
                loop {
                    state.column_of_edge[edge] = column;
                    edge = std::mem::replace(&mut state.columns[column].1, edge);
                    if edge == FREE {
                        return true;
                    }
                    column = state.came_from[edge];
                }
            }
            if visited == 0 {
                state.came_from.clear();
                state.came_from.resize(edges.len(), FREE);
            }
            for edge in 0..edges.len() {
                let holder = state.column_of_edge[edge];
                if holder != FREE
                    && state.came_from[edge] == FREE
                    && self.column_fits(edges, state, column, edge)
                {
                    state.came_from[edge] = column;
                    state.queue.push(holder);
                }
            }
            let Some(&next) = state.queue.get(visited) else { return false };
            (column, visited) = (next, visited + 1);
        }
    }

    /// Looks for an augmenting path from an edge.
    fn fill_edge(&mut self, edges: &[Edge], state: &mut Assignment, start: usize) -> bool {
        let (mut edge, mut visited) = (start, 0);
        state.queue.clear();
        loop {
            if let Some(mut column) = self.fresh_column(edges, state, edge) {
                loop {
                    state.columns[column].1 = edge;
                    column = std::mem::replace(&mut state.column_of_edge[edge], column);
                    if column == FREE {
                        return true;
                    }
                    edge = state.came_from[column];
                }
            }
            if visited == 0 {
                state.came_from.clear();
                state.came_from.resize(state.columns.len(), FREE);
            }
            for column in 0..state.columns.len() {
                if state.came_from[column] == FREE && self.column_fits(edges, state, column, edge) {
                    state.came_from[column] = edge;
                    state.queue.push(state.columns[column].1);
                }
            }
            let Some(&next) = state.queue.get(visited) else { return false };
            (edge, visited) = (next, visited + 1);
        }
    }

    /// Makes a column of the next unmatched child that fits the edge.
    fn fresh_column(&mut self, edges: &[Edge], state: &mut Assignment, edge: usize) -> Option<usize> {
        while let Some(&child) = state.children.get(state.tried[edge]) {
            state.tried[edge] += 1;
            if child != NONE && self.fits(&edges[edge], child) {
                let column = state.add_column(state.tried[edge] - 1);
                state.answers[column * edges.len() + edge] = Some(true);
                return Some(column);
            }
        }
        None
    }
}
