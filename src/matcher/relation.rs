//! `has`, `inside`, `after` and `before`, answered for all vertices in one pass over the tree.

use treesift_adapters::VertexId;

use super::scratch::Table;
use super::{Matcher, NONE};
use crate::pattern::program::{Axis, Distance, NodeId, Relation};

/// The matches that have been passed on the way to a vertex: their ranks, and themselves.
type Passed = Vec<(u32, VertexId)>;

impl Matcher<'_> {
    /// How many vertices stand in the relation to `vertex`, and one of them.
    pub(super) fn related(&mut self, relation: &Relation, vertex: VertexId) -> (u32, Option<VertexId>) {
        // A barrier with a repeated name is left to the backtracking search.
        let until = relation.until.filter(|&barrier| !self.program.nodes[barrier].dependent);
        if relation.axis == Axis::Has && until.is_none() && relation.within == Distance::ANY {
            let end = self.tree.end(vertex);
            let list = |this: &mut Self, table: &mut Table| {
                table.vertices.extend(this.tree.vertices().filter(|&one| this.matches(relation.target, one)));
            };
            let all = &self.table(relation.table, list).vertices;
            let later = &all[all.partition_point(|&one| one <= vertex)..];
            let below = &later[..later.partition_point(|&one| one < end)];
            return (below.len() as u32, below.first().copied());
        }
        let table = self.table(relation.table, |this, table| {
            table.numbers.resize(this.tree.vertices().len(), 0);
            table.vertices.resize(this.tree.vertices().len(), NONE);
            match relation.axis {
                Axis::Has => this.count_descendants(relation, until, table),
                Axis::Inside => this.count_ancestors(relation, until, table),
                Axis::After | Axis::Before => this.count_siblings(relation, until, table),
            }
        });
        let count = table.numbers[vertex as usize];
        (count, (count > 0).then(|| table.vertices[vertex as usize]))
    }

    fn stops(&mut self, until: Option<NodeId>, vertex: VertexId) -> bool {
        until.is_some_and(|barrier| self.matches(barrier, vertex))
    }

    /// A match counts for one stretch of its ancestors. It is added at the lowest and taken off
    /// above the highest, and the sums run up the tree.
    fn count_descendants(&mut self, relation: &Relation, until: Option<NodeId>, table: &mut Table) {
        struct Ancestor {
            vertex: VertexId,
            /// The depth of the nearest barrier at or above it, or 0.
            barrier: usize,
            /// The match below it that counts the farthest up, after the depth that it reaches.
            best: (usize, VertexId),
        }
        let Distance { least, most } = relation.within;
        let mut stack: Vec<Ancestor> = Vec::new();
        for vertex in 0..=self.tree.vertices().end {
            while let Some(done) = stack.pop_if(|open| self.tree.end(open.vertex) <= vertex) {
                table.vertices[done.vertex as usize] = done.best.1;
                if let Some(parent) = stack.last_mut() {
                    parent.best = parent.best.min(done.best);
                    let below = table.numbers[done.vertex as usize];
                    add(&mut table.numbers[parent.vertex as usize], below);
                }
            }
            if vertex == self.tree.vertices().end {
                break;
            }
            let (depth, barrier) = (stack.len(), stack.last().map_or(0, |parent| parent.barrier));
            let highest = barrier.max(depth.saturating_sub(most as usize));
            if let Some(lowest) = depth.checked_sub(least as usize).filter(|&lowest| lowest >= highest)
                && self.matches(relation.target, vertex)
            {
                stack[lowest].best = stack[lowest].best.min((highest, vertex));
                add(&mut table.numbers[stack[lowest].vertex as usize], 1);
                if let Some(above) = highest.checked_sub(1) {
                    add(&mut table.numbers[stack[above].vertex as usize], 1_u32.wrapping_neg());
                }
            }
            if self.tree.end(vertex) > vertex + 1 {
                let barrier = if self.stops(until, vertex) { depth } else { barrier };
                stack.push(Ancestor { vertex, barrier, best: (usize::MAX, NONE) });
            }
        }
    }

    fn count_ancestors(&mut self, relation: &Relation, until: Option<NodeId>, table: &mut Table) {
        let mut passed = Passed::new();
        // For each ancestor: its end, and how many of `passed` lie beyond the nearest barrier.
        let mut stack: Vec<(VertexId, usize)> = Vec::new();
        for vertex in self.tree.vertices() {
            while stack.pop_if(|(end, _)| *end <= vertex).is_some() {}
            let depth = stack.len() as u32;
            while passed.pop_if(|(rank, _)| *rank >= depth).is_some() {}
            let mut hidden = stack.last().map_or(0, |&(_, hidden)| hidden);
            record(table, vertex, &passed[hidden..], depth, relation.within);
            if self.tree.end(vertex) > vertex + 1 {
                hidden = if self.stops(until, vertex) { passed.len() } else { hidden };
                passed.extend(self.matches(relation.target, vertex).then_some((depth, vertex)));
                stack.push((self.tree.end(vertex), hidden));
            }
        }
    }

    fn count_siblings(&mut self, relation: &Relation, until: Option<NodeId>, table: &mut Table) {
        let (mut passed, mut siblings) = (Passed::new(), Vec::new());
        for parent in self.tree.vertices() {
            siblings.clear();
            siblings.extend(self.tree.children(parent));
            if relation.axis == Axis::Before {
                siblings.reverse();
            }
            passed.clear();
            let mut majors = 0;
            for &vertex in &siblings {
                record(table, vertex, &passed, majors + 1, relation.within);
                majors += u32::from(!self.tree.is_minor(vertex));
                if self.stops(until, vertex) {
                    passed.clear();
                }
                passed.extend(self.matches(relation.target, vertex).then_some((majors, vertex)));
            }
        }
    }
}

/// Sums pass through negative values on their way.
fn add(sum: &mut u32, amount: u32) {
    *sum = sum.wrapping_add(amount);
}

/// Counts the passed matches whose rank is the right distance below `rank`, and keeps the nearest.
#[inline]
fn record(table: &mut Table, vertex: VertexId, passed: &[(u32, VertexId)], rank: u32, within: Distance) {
    let near_enough = &passed[passed.partition_point(|&(other, _)| rank - other > within.most)..];
    let found = &near_enough[..near_enough.partition_point(|&(other, _)| rank - other >= within.least)];
    if let Some(&(_, nearest)) = found.last() {
        (table.numbers[vertex as usize], table.vertices[vertex as usize]) = (found.len() as u32, nearest);
    }
}
