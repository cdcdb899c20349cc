//! The ordered form: aligns steps with children, visiting each pair of the two at most once.

use treesift_adapters::VertexId;

use super::Matcher;
use crate::pattern::program::{Sequence, Step};

#[derive(Default)]
pub struct Alignment {
    /// The children that take a place.
    pub children: Vec<VertexId>,
    /// The way from the start: a step, a child's place, and how many moves were tried from there.
    path: Vec<(usize, usize, u8)>,
    visited: Vec<u64>,
}

impl Alignment {
    /// The children that each step took, after an alignment was found.
    pub fn taken(&self, sequence: &Sequence) -> Vec<Vec<VertexId>> {
        let mut taken = vec![Vec::new(); sequence.steps.len()];
        for pair in self.path.windows(2) {
            let ((step, place, _), (next_step, next_place, _)) = (pair[0], pair[1]);
            let is_run = matches!(sequence.steps.get(step), Some(Step::Run(_)));
            if next_place > place && (is_run || next_step > step) {
                taken[step].push(self.children[place]);
            }
        }
        taken
    }
}

impl Matcher<'_> {
    pub(super) fn follows(&mut self, sequence: &Sequence, vertex: VertexId) -> bool {
        // Most attempts end at the first step or two, with no choice to go back to.
        let mut children = self.tree.children(vertex);
        let mut first_step = 0;
        let first_child = loop {
            let Some(child) = children.find(|&child| self.takes_place(sequence, child)) else {
                return sequence.steps[first_step..].iter().all(|step| matches!(step, Step::Run(_)));
            };
            match sequence.steps.get(first_step) {
                Some(Step::Run(_)) => break child,
                _ if self.may_skip(sequence, child) => break child,
                Some(Step::One(slot)) if self.fills(*slot, child) => first_step += 1,
                _ => return false,
            }
        };
        let rest = [first_child].into_iter().chain(children);
        self.align(sequence, first_step, rest, false, |_| ()).is_some()
    }

    #[inline(always)]
    pub(super) fn takes_place(&self, sequence: &Sequence, child: VertexId) -> bool {
        !self.tree.is_minor(child) || (sequence.tokens && self.tree.label(child).is_token())
    }

    #[inline]
    pub(super) fn may_skip(&mut self, sequence: &Sequence, child: VertexId) -> bool {
        (self.tree.is_minor(child) && self.tree.label(child).is_terminator())
            || sequence.skips.iter().any(|&skip| self.fills(skip, child))
    }

    /// Aligns the steps from `first_step` on with `children`. Runs are as short as they can be, or
    /// as long if `greedy`.
    pub(super) fn align<T>(
        &mut self,
        sequence: &Sequence,
        first_step: usize,
        children: impl Iterator<Item = VertexId>,
        greedy: bool,
        read: impl FnOnce(&Alignment) -> T,
    ) -> Option<T> {
        let mut state = self.scratch.alignments.pop().unwrap_or_default();
        state.children.clear();
        state.children.extend(children.filter(|&child| self.takes_place(sequence, child)));
        let result = self.search_alignment(sequence, first_step, greedy, &mut state).then(|| read(&state));
        self.scratch.alignments.push(state);
        result
    }

    fn search_alignment(
        &mut self,
        sequence: &Sequence,
        first_step: usize,
        greedy: bool,
        state: &mut Alignment,
    ) -> bool {
        let (steps, places) = (sequence.steps.len(), state.children.len());
        state.visited.clear();
        state.visited.resize(((steps + 1) * (places + 1)).div_ceil(64), 0);
        state.path.clear();
        state.path.push((first_step, 0, 0));
        while let Some(&mut (step, place, ref mut tried)) = state.path.last_mut() {
            if (step, place) == (steps, places) {
                return true;
            }
            *tried += 1;
            let child = state.children.get(place).copied();
            let next = match (sequence.steps.get(step), *tried) {
                (Some(Step::Run(_)), 1 | 2) if (*tried == 1) == greedy => child.map(|_| (step, place + 1)),
                (Some(Step::Run(_)), 1 | 2) => Some((step + 1, place)),
                (Some(Step::One(slot)), 1) => {
                    child.filter(|&child| self.fills(*slot, child)).map(|_| (step + 1, place + 1))
                }
                (Some(Step::One(_)), 2) | (None, 1) => {
                    child.filter(|&child| self.may_skip(sequence, child)).map(|_| (step, place + 1))
                }
                _ => {
                    state.path.pop();
                    continue;
                }
            };
            if let Some((step, place)) = next {
                let bit = place * (steps + 1) + step;
                if state.visited[bit / 64] >> (bit % 64) & 1 == 0 {
                    state.visited[bit / 64] |= 1 << (bit % 64);
                    state.path.push((step, place, 0));
                }
            }
        }
        false
    }
}
