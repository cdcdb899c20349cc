//! The literal reading: does a vertex's source read as a snippet's text?
//!
//! An automaton walks the vertex in pre-order beside the text. At each child it may go in, give the
//! child to a hole, or pass over it if it is free, and it comes back to the choices that it has left.
//! It needs no parse of the snippet, so it cannot guess wrongly what kind of code that is.
//!
//! It stays near linear for two reasons. No state is entered twice. And each level that is entered
//! with nothing read leaves something for the rest of the text to match, so the text's length bounds
//! how far down a chain of 100,000 calls a hole can lie.

mod glance;
mod holes;
mod layout;
mod state;
mod steps;

use treesift_adapters::code::Role;
use treesift_adapters::{Tree, VertexId};

use super::capture::Captures;
use super::{Matcher, NONE};
use crate::pattern::program::Literal;
use glance::may_read_as;
pub use state::Workspace;
use state::{Frame, Mode, State};

/// Most attempts end within a few steps, and are not worth a record of the states entered.
const STEPS_UNRECORDED: usize = 200;

/// One attempt at one vertex.
pub struct Reading<'a> {
    tree: &'a Tree<'a>,
    literal: &'a Literal,
    root: VertexId,
    /// The root's parent, if the snippet may go on into the root's siblings.
    parent: VertexId,
    work: Box<Workspace>,
    /// It stops at each hole and after each match, and so must be able to enter a state again.
    enumerates: bool,
    /// The state at which it last stopped.
    stopped: Option<State>,
    pub steps: usize,
    /// How much of the text has been read at best, holes at its end aside.
    pub furthest: usize,
}

/// Why a reading has stopped.
#[derive(PartialEq)]
pub enum Stop {
    /// A named hole has been filled. [`Reading::abandon`] rejects what it took.
    Hole,
    Match,
}

impl<'a> Reading<'a> {
    fn role(&self, vertex: VertexId) -> &'a Role {
        self.literal.grammar.role(self.tree.label_id(vertex))
    }

    fn frame(&self, state: &State) -> Frame {
        self.work.frames[state.frame as usize]
    }

    /// Keeps a state for later. The last one kept is the first to be tried.
    fn offer(&mut self, state: State) {
        let marks = (self.work.frames.len(), self.work.taken.len());
        self.work.pending.push((state, marks));
    }

    /// `None` once there are no more ways to read the vertex.
    pub fn advance(&mut self) -> Option<Stop> {
        if let Some(state) = self.stopped.take().filter(|state| state.mode == Mode::Filled) {
            self.offer(State { mode: Mode::Plain, ..state });
        }
        while let Some((state, (frames, taken))) = self.work.pending.pop() {
            self.work.frames.truncate(frames);
            self.work.taken.truncate(taken);
            self.steps += 1;
            match state.mode {
                Mode::Done => return self.stop(state, Stop::Match),
                Mode::Filled if self.enumerates => return self.stop(state, Stop::Hole),
                _ if !self.is_new(&state) => {}
                Mode::Run { .. } => self.step_in_run(state),
                Mode::Prefix { .. } => self.step_in_prefix(state),
                Mode::Filled => self.step(State { mode: Mode::Plain, ..state }),
                Mode::Plain | Mode::PastAttributes => self.step(state),
            }
        }
        None
    }

    fn stop(&mut self, state: State, why: Stop) -> Option<Stop> {
        self.stopped = Some(state);
        Some(why)
    }

    pub fn abandon(&mut self) {
        self.stopped = None;
    }

    fn is_new(&mut self, state: &State) -> bool {
        if self.enumerates {
            return true;
        }
        // A gap between statements fails in the same way whichever statement came first.
        if state.frame == 0 && matches!(state.mode, Mode::Run { .. }) {
            let literal = std::ptr::from_ref(self.literal).addr();
            return self.work.dead_ends.insert((literal, self.parent, state.next, state.pos));
        }
        self.steps <= STEPS_UNRECORDED || self.work.entered.insert(state.key(self.frame(state).vertex))
    }
}

impl<'a> Matcher<'a> {
    /// Whether `vertex` reads as the literal, and is none of its exceptions.
    pub(super) fn reads_as(&mut self, literal: &'a Literal, vertex: VertexId) -> bool {
        may_read_as(self.tree, literal, vertex)
            && self.with_reading(literal, vertex, |reading| reading.advance().is_some())
            && !literal.except.is_some_and(|except| self.matches(except, vertex))
            && !self.is_read_lower(literal, vertex)
    }

    /// `ls $$$` is the command in `ls > out`, and not also the redirected statement around it.
    fn is_read_lower(&mut self, literal: &'a Literal, vertex: VertexId) -> bool {
        let tree = self.tree;
        literal.ends_with_run()
            && literal.holes_before(1) == 0
            && tree.children(vertex).next().is_some_and(|first| {
                literal.grammar.role(tree.label_id(first)).is_code
                    && self.with_reading(literal, first, |reading| reading.advance().is_some())
            })
    }

    /// The literal must match at `vertex`.
    pub(super) fn bind_literal(&mut self, literal: &'a Literal, vertex: VertexId, out: &mut Captures) {
        out.extend(self.with_reading(literal, vertex, |reading| {
            reading.advance();
            reading.captures(|_| true)
        }));
    }

    /// `attempt` may look for one match only.
    pub(super) fn with_reading<T>(
        &mut self,
        literal: &'a Literal,
        vertex: VertexId,
        attempt: impl FnOnce(&mut Reading<'a>) -> T,
    ) -> T {
        let mut reading = self.begin_reading(literal, vertex, false);
        let result = attempt(&mut reading);
        self.end_reading(reading);
        result
    }

    pub(super) fn begin_reading(
        &mut self,
        literal: &'a Literal,
        root: VertexId,
        enumerates: bool,
    ) -> Reading<'a> {
        let parent = if literal.may_go_on() { self.parent(root) } else { NONE };
        let mut work = self.scratch.workspaces.pop().unwrap_or_default();
        work.begin_attempt(parent);
        let tree = self.tree;
        let mut reading =
            Reading { tree, literal, root, parent, work, enumerates, stopped: None, steps: 0, furthest: 0 };
        reading.offer(State::new(root, tree.extent(root).start, literal.indentation));
        reading
    }

    pub(super) fn end_reading(&mut self, mut reading: Reading<'a>) {
        // The way to a match is among the states entered, and is no dead end.
        if reading.stopped.is_some() {
            reading.work.forget_dead_ends();
        }
        self.scratch.workspaces.push(reading.work);
    }
}
