//! Where a reading stands, and the memory that readings reuse.

use std::ops::Range;

use foldhash::HashSet;
use treesift_adapters::VertexId;

/// No entry of a list.
pub const NOTHING: u32 = u32::MAX;
const SMALL_SET: usize = 1024;

#[derive(Clone, Copy)]
pub struct State {
    /// The innermost open vertex, as a place in [`Workspace::frames`]. Frame 0 is the root's parent.
    pub frame: u32,
    /// Its next child, or its end.
    pub next: VertexId,
    /// How far the source has been read, and how far the snippet.
    pub at: usize,
    pub pos: usize,
    pub mode: Mode,
    pub last: Last,
    /// The last thing read was a run, perhaps an empty one.
    pub after_run: bool,
    /// It stands within a string, where white space is text.
    pub in_string: bool,
    /// Two or more once the root itself is needed, so that no one child of it is the whole snippet.
    pub uses: u8,
    /// The levels entered since the last thing read that have more to come after the next child.
    pub descents: u32,
    /// Where the snippet has the statements of the innermost open block, in a language of indentation.
    pub column: Column,
    /// Where it had those of a block that has just ended.
    pub left: Column,
    /// The last hole filled, as a place in [`Workspace::taken`].
    pub taken: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    /// Only a hole can take the next child, whose attributes have been read already.
    PastAttributes,
    /// The run at `pos` has taken the siblings from `first` to `last`.
    Run {
        first: VertexId,
        last: VertexId,
    },
    /// The hole at `pos` has taken part of a flat path, from `first` to `last`.
    Prefix {
        first: VertexId,
        last: VertexId,
    },
    /// As `Plain`, just after a named hole.
    Filled,
    Done,
}

/// What was last read in the open vertex.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Last {
    Nothing,
    Child,
    Sign,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Column {
    Unknown,
    At(u32),
    /// On the line of the block's head.
    Inline,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub vertex: VertexId,
    pub up: u32,
    /// How far the snippet had been read when the vertex was entered.
    pub pos: usize,
    /// The column of the block around it.
    pub column: Column,
}

/// What one hole has taken.
pub struct Taken {
    pub hole: usize,
    pub what: What,
    pub earlier: u32,
}

pub enum What {
    Vertex(VertexId),
    /// The parent, and the vertices whose roots are the members.
    Run(VertexId, Range<VertexId>),
    /// A stretch of source, and the vertices whose roots lie in it or hold it.
    Piece(Range<usize>, Range<VertexId>),
}

type Key = (VertexId, VertexId, usize, usize, [u8; 3], Last, [Column; 2]);

#[derive(Default)]
pub struct Workspace {
    pub(super) frames: Vec<Frame>,
    pub(super) taken: Vec<Taken>,
    /// The states still to try, each with the lengths that `frames` and `taken` had when it was made.
    pub(super) pending: Vec<(State, (usize, usize))>,
    pub(super) entered: HashSet<Key>,
    /// Runs among the root's siblings that have led nowhere: the literal, the parent, `next` and `pos`.
    pub(super) dead_ends: HashSet<(usize, VertexId, VertexId, usize)>,
}

impl State {
    pub fn new(root: VertexId, at: usize, indentation: Option<u32>) -> Self {
        Self {
            frame: 0,
            next: root,
            at,
            pos: 0,
            mode: Mode::Plain,
            last: Last::Nothing,
            after_run: false,
            in_string: false,
            uses: 0,
            descents: 0,
            column: indentation.map_or(Column::Unknown, Column::At),
            left: Column::Unknown,
            taken: NOTHING,
        }
    }

    /// All that decides what can follow.
    pub fn key(&self, open: VertexId) -> Key {
        let mode = match self.mode {
            Mode::Plain | Mode::Filled | Mode::Done => 0,
            Mode::PastAttributes => 1,
            Mode::Run { .. } => 2,
            Mode::Prefix { .. } => 3,
        };
        let flags = [mode, self.uses.min(2), self.after_run.into()];
        (open, self.next, self.at, self.pos, flags, self.last, [self.column, self.left])
    }
}

impl Workspace {
    pub(super) fn begin_attempt(&mut self, parent: VertexId) {
        self.frames.clear();
        self.frames.push(Frame { vertex: parent, up: NOTHING, pos: 0, column: Column::Unknown });
        self.taken.clear();
        self.pending.clear();
        // Clearing a set takes as long as the largest that it has ever been.
        if self.entered.capacity() > SMALL_SET {
            self.entered = HashSet::default();
        }
        self.entered.clear();
    }

    pub fn forget_dead_ends(&mut self) {
        if !self.dead_ends.is_empty() {
            self.dead_ends = HashSet::default();
        }
    }
}
