//! What every reader does: it is fed text, and hands over batches of vertices.

use std::ops::Range;
use std::sync::Arc;

use super::{Detail, Everything, Format, Markup, Selector, Thinning, Unfinished};
use crate::code::Focus;
use crate::xml::Dtd;
use crate::{Flaw, Kind, Tree, TreeData, VertexId, Vocabulary, Window};

/// What the user has said of how to read.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// Makes every leniency an error.
    pub strict: bool,
    /// Declarations that apply after an XML document's own.
    pub dtd: Option<Arc<Dtd>>,
    pub markup: Markup,
    /// Reads YAML as it is written, for the check of an edit: an alias is a leaf, and `<<` a key.
    pub keeps_aliases: bool,
}

/// How one input is to be read, and which parts of it can matter.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub kind: Kind,
    pub options: &'a Options,
    pub detail: Detail,
    pub selector: &'a dyn Selector,
    /// The words that hits need, if text that lacks them may go unread.
    pub focus: Option<Focus<'a>>,
    /// Asks for the reference reader where there are two. It must be fed the whole text.
    pub is_plain: bool,
}

impl<'a> Request<'a> {
    pub fn everything(kind: Kind, options: &'a Options) -> Self {
        Self { kind, options, detail: Detail::FULL, selector: &Everything, focus: None, is_plain: false }
    }
}

/// The text that is in memory, of which a reader has seen what lies before `at`.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// The offset of `text` in the input.
    pub base: usize,
    pub at: usize,
    pub ending: Ending,
}

/// What follows a piece.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    More,
    End,
    /// The input goes on, but cannot be read.
    Damage,
}

/// The candidates that have closed since the last batch.
pub struct Batch<'a> {
    pub tree: Tree<'a>,
    /// The vertices that may be hits. The others are ancestors, and incomplete.
    pub complete: &'a [Range<VertexId>],
    /// The comments that [`Detail::remarks`] asked for, where comments are no vertices.
    pub remarks: &'a [Range<usize>],
    /// Records that were left out, such as the bad lines of JSON Lines.
    pub flaws: &'a [Flaw],
    /// In code, the first syntax error. The tree is then as the parser recovered it.
    pub syntax_error: Option<&'a Flaw>,
    /// How much of the text the focus left unread.
    pub unread: usize,
}

impl<'a> Batch<'a> {
    pub fn new(tree: Tree<'a>, complete: &'a [Range<VertexId>]) -> Self {
        Self { tree, complete, remarks: &[], flaws: &[], syntax_error: None, unread: 0 }
    }
}

/// The labels of a tree that has left its reader.
pub enum Words {
    Own(Vocabulary),
    Grammar(&'static Vocabulary),
}

/// One worker's reader of one format. It keeps its memory from one input to the next.
pub trait Reader: Send {
    fn begin(&mut self, request: &Request<'_>);

    /// Reads as much of the piece as it can, and returns where in it to go on.
    fn feed(&mut self, piece: Piece<'_>, request: &Request<'_>) -> Result<usize, Flaw>;

    /// Ends the tree at a fault. Whatever has closed may be a hit.
    fn cut_short(&mut self, at: usize);

    /// Forgets the open candidate if others wait before it, and returns where to read it again.
    fn rewind(&mut self) -> Option<usize> {
        None
    }

    /// Where the source of the candidate that is still open starts to matter. While there is one, batches
    /// have no vertices.
    fn open_since(&self) -> Option<usize> {
        None
    }

    /// That candidate, if the reader can thin it.
    fn unfinished<'a>(&'a mut self, _source: Window<'a>) -> Option<Unfinished<'a>> {
        None
    }

    /// Thins what [`unfinished`](Self::unfinished) has just given, and returns how many bytes are left of it.
    fn thin(&mut self, _thinning: &Thinning, _source: Window<'_>) -> usize {
        0
    }

    /// Which element or container the reader is in, if it is between two children of that and in no
    /// candidate. What follows is then read alike whatever came before, ordinals aside.
    fn resting_in(&self) -> Option<usize> {
        None
    }

    /// How much of a line, without its margin, shows that a child starts there as others of its sort do.
    fn opening(&self, _line: &str) -> Option<usize> {
        None
    }

    fn batch<'a>(&'a mut self, source: Window<'a>) -> Batch<'a>;

    fn clear_batch(&mut self);

    /// Hands over the tree of a whole text.
    fn take_tree(&mut self) -> (TreeData, Words);
}

/// Reads a whole text. After a flaw, the batch has what came before it.
pub fn read_whole(reader: &mut dyn Reader, source: Window<'_>, request: &Request<'_>) -> Result<(), Flaw> {
    reader.begin(request);
    let piece = Piece { text: source.text, base: source.base, at: 0, ending: Ending::End };
    reader.feed(piece, request).map(drop).inspect_err(|flaw| reader.cut_short(flaw.offset))
}

/// A worker's readers, each made when its format first turns up.
#[derive(Default)]
pub struct Readers(Vec<(&'static Format, Box<dyn Reader>)>);

impl Readers {
    pub fn of(&mut self, kind: Kind) -> &mut dyn Reader {
        let format = kind.format();
        let place = self.0.iter().position(|(own, _)| *own == format).unwrap_or_else(|| {
            self.0.push((format, (format.reader)()));
            self.0.len() - 1
        });
        &mut *self.0[place].1
    }
}
