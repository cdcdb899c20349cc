//! Paths → bytes → trees → hits, in parallel.
//!
//! A walker fills a bounded queue, rayon workers search, and one printer drains bounded channels.
//! What to do with hits is up to a [`Consumer`].

mod archive;
mod compression;
mod delivery;
mod examination;
mod examine;
mod hosts;
mod input;
mod last_words;
mod open;
mod outbox;
mod parallel_streams;
mod peek;
mod pipeline;
mod prefilter;
mod printer;
mod read_ahead;
mod sample;
mod shared_document;
mod shared_lines;
mod spool;
mod stats;
mod tar;
mod task;
mod thinner;
mod tracked;
mod turns;
mod walk;
mod zip;

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

use treesift_adapters::code::own_languages;
use treesift_adapters::decode::{Encoding, PIECE, encoding_named};
use treesift_adapters::format::{Detail, Flow, Options};
use treesift_adapters::{Fault, Kind, Position, Tree, Window};

pub use compression::{DEFAULT_MAX_EXPANSION, has_packed_name, unpacked_name};
pub use open::WHOLE_DATA;

use examine::Worker;
pub use hosts::{Embedding, Inside};
pub use input::{Input, Origin, kinds_of, path_from, read_head, stdin_is_readable};
pub use last_words::end_for_lack_of_memory;
pub use outbox::{Chunk, Complaint, Drain, Outbox};
pub use pipeline::{STACK, Schedule, run};
pub use printer::{Printer, Progress};
pub use spool::Spool;
pub use stats::{Counter, Stats};
pub use walk::{Job, OWN_IGNORE_FILE, Skip, Walk, WalkedFile};

use crate::matcher::{Hit, Reads};
use crate::pattern::{Compiled, Query};

const PARTS_OF_A_LARGE_FILE: u64 = 8;

/// How inputs are read. The command line settles it once.
#[derive(Clone)]
pub struct Settings {
    /// The kinds to search; all, if empty.
    pub kinds: Vec<Kind>,
    /// What to call standard input, whose kind the name then tells.
    pub stdin_name: Option<PathBuf>,
    /// Standard input, if it has been read already.
    pub stdin: Option<Spool>,
    pub encoding: Option<&'static Encoding>,
    /// Standard input is a caller's text, which will be saved in whatever encoding it declares.
    pub is_text: bool,
    pub options: Options,
    pub shortcuts: bool,
    pub embedding: Embedding,
    pub search_zip: bool,
    pub max_expansion: u64,
    pub step_budget: u64,
    /// How much of a large document one thread takes at a time.
    pub part_size: u64,
}

impl Settings {
    fn wants(&self, kind: &Kind) -> bool {
        kind.is_among(&self.kinds)
    }

    /// Whether a file of data is streamed, where it can be.
    pub fn is_large(&self, size: u64) -> bool {
        size > PARTS_OF_A_LARGE_FILE * self.part_size
    }

    /// Whether an index has the trees that these settings give.
    pub fn reads_as_usual(&self) -> bool {
        self.encoding.is_none()
            && !self.options.strict
            && self.options.dtd.is_none()
            && own_languages().is_empty()
    }

    /// For a text in memory, which is UTF-8 whatever it declares. A rewrite reads it again as standard input.
    pub fn for_text(self, text: &str) -> Self {
        Self {
            stdin: Some(Spool::of(text.as_bytes())),
            encoding: encoding_named("utf-8"),
            is_text: true,
            ..self
        }
    }

    /// How much of a stream is read at a time. An open vertex that is longer may be thinned.
    pub fn piece_size(&self) -> usize {
        PIECE.min(self.part_size as usize)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            kinds: Vec::new(),
            stdin_name: None,
            is_text: false,
            stdin: None,
            encoding: None,
            options: Options::default(),
            shortcuts: true,
            embedding: Embedding::Usual,
            search_zip: false,
            max_expansion: DEFAULT_MAX_EXPANSION,
            part_size: WHOLE_DATA as u64 / PARTS_OF_A_LARGE_FILE,
            step_budget: crate::matcher::DEFAULT_STEP_BUDGET,
        }
    }
}

/// What a consumer reads of each hit.
#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub captures: bool,
    pub detail: Detail,
    /// If it is set, a large candidate is thinned as far as this allows.
    pub reads: Option<Reads>,
    /// Whether it reads the lines around a hit. If not, hits come at once when input pauses.
    pub context: bool,
    /// Whether a file that cannot be read as its kind is an error even if it cannot hold a hit.
    pub certainty: bool,
    /// Whether it tells where a file has its first syntax error, which an index does not know.
    pub syntax_errors: bool,
    /// Whether a `.h` file is also read as the other of C and C++, for the specs that are only for that.
    pub every_reading: bool,
}

/// The hits of one tree. A streamed input gives many of these, some with no hits.
pub struct Found<'a> {
    pub compiled: &'a Compiled,
    pub tree: &'a Tree<'a>,
    /// In document order.
    pub hits: &'a [Hit],
    pub remarks: &'a [Range<usize>],
    /// No later hit starts before this offset.
    pub settled: usize,
    pub is_last: bool,
    /// Set if the tree is of embedded code. Its offsets are then not the file's.
    pub inside: Option<Inside<'a>>,
    pub thinned: Thinned<'a>,
}

/// What a consumer must know of a candidate that is being thinned.
#[derive(Clone, Copy, Default)]
pub struct Thinned<'a> {
    /// The starts of the vertices whose source may have left the window, in order.
    places: &'a [(usize, Position)],
    /// An open vertex may yet be a hit, which would then come after those in it.
    pub is_undecided: bool,
}

impl Thinned<'_> {
    #[inline]
    pub fn locate(&self, offset: usize) -> Option<Position> {
        Some(self.places[self.places.binary_search_by_key(&offset, |place| place.0).ok()?].1)
    }
}

impl<'a> Found<'a> {
    /// The text of the file.
    pub fn file(&self) -> Window<'a> {
        self.inside.map_or(self.tree.source, |inside| Window::whole(inside.file))
    }

    /// Where a span of the tree's source stands in that.
    pub fn in_file(&self, span: Range<usize>) -> Range<usize> {
        Inside::in_file(self.inside, span)
    }

    /// The kind by whose rules the file was decoded.
    pub fn stored_as(&self) -> Kind {
        self.inside.map_or(self.tree.vocabulary.kind, |inside| inside.host.stored_as())
    }

    pub fn cell(&self) -> Option<usize> {
        self.inside?.piece.cell
    }
}

pub trait Consumer: Sync {
    fn wants(&self) -> Wants;

    /// Whether a large file must be read whole, since a stream does not show what stands beside a hit.
    fn needs_whole(&self, _kind: Kind, _size: u64) -> bool {
        false
    }

    /// Whether the query's spec of this number is for the file.
    fn applies(&self, _spec: usize, _path: &Path) -> bool {
        true
    }

    /// Reports an input that could not be searched to its end.
    fn failed(&self, path: &Path, fault: &Fault, out: &mut Outbox<'_>) {
        out.fail(path, fault);
    }

    /// Hears of each input that is passed over.
    fn skipped(&self, _path: &Path, _why: Skip) {}

    fn open<'a>(&'a self, input: &'a Input) -> Box<dyn Sink + 'a>;
}

/// On one line, since a line end in a file's name must not start a line of its own.
pub fn describe_failure(path: &Path, fault: &Fault) -> String {
    crate::terminal::printable(&fault.in_file(path.display()), false).into_owned()
}

/// Takes the hits of one input.
pub trait Sink: Send {
    fn found(&mut self, found: &Found<'_>, out: &mut Outbox<'_>) -> Flow;

    /// Hears of the first syntax error in a file that is searched all the same.
    fn partly_parsed(&mut self, _first: &dyn Fn() -> Fault) {}

    /// `is_whole` says whether the input was read to its end without a fault.
    fn finish(&mut self, is_whole: bool, out: &mut Outbox<'_>);
}

pub struct Searcher<'a> {
    pub query: &'a Query,
    pub settings: &'a Settings,
    pub consumer: &'a dyn Consumer,
    pub stats: &'a Stats,
    pub walk: &'a Walk,
    /// Parsers and scratch memory, for whichever thread needs them next.
    idle_workers: Mutex<Vec<Worker>>,
    /// The threads that are helping with some large file.
    busy_helpers: AtomicUsize,
    sample: sample::Sample,
}

impl<'a> Searcher<'a> {
    pub fn new(
        query: &'a Query,
        settings: &'a Settings,
        consumer: &'a dyn Consumer,
        stats: &'a Stats,
        walk: &'a Walk,
    ) -> Self {
        Self {
            query,
            settings,
            consumer,
            stats,
            walk,
            idle_workers: Mutex::default(),
            busy_helpers: AtomicUsize::new(0),
            sample: Default::default(),
        }
    }

    /// The one search: every file of the walk, with what is found going to the consumer.
    pub fn run(&self, schedule: Schedule, drain: &mut dyn Drain) -> Result<(), String> {
        run(self.walk, schedule, drain, &|job, out| self.search(job, out))
    }

    /// Whether the run fails if this input cannot be read, whatever its kind.
    fn must_read(&self, input: &Input) -> bool {
        input.is_named || self.settings.options.strict || self.consumer.wants().certainty
    }

    /// Whether a fault in this input is only a warning: its format is a guest, and nobody asked for it.
    fn is_excused(&self, input: &Input, kind: Kind) -> bool {
        input.is_guest(kind) && self.settings.kinds.is_empty() && !self.must_read(input)
    }

    fn excuse(
        &self,
        input: &Input,
        kind: Kind,
        result: Result<(), Fault>,
        out: &mut Outbox<'_>,
    ) -> Result<(), Fault> {
        match result {
            Err(fault) if self.is_excused(input, kind) => out.warn(&input.path, &fault, ""),
            result => result?,
        }
        Ok(())
    }

    fn skip(&self, path: &Path, why: Skip) {
        self.stats.skipped.add(1);
        self.consumer.skipped(path, why);
    }

    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let mut worker = crate::lock(&self.idle_workers).pop().unwrap_or_default();
        let result = work(&mut worker);
        crate::lock(&self.idle_workers).push(worker);
        result
    }
}
