//! The consumer that turns plans into diffs, JSON or changed files.

mod ask;
mod diff;
mod diff_base;
mod repeated_keys;
mod replacement;
mod seam;
mod splicer;
mod stored;

use std::path::PathBuf;
use std::sync::Mutex;

use treesift_adapters::format::{Detail, Flow};
use treesift_adapters::{Fault, Kind, Position};

use super::{Edit, Fate, Job, Planner, Recipe, Terms, data};
use crate::lock;
use crate::matcher::Hit;
use crate::output::{Describer, json};
use crate::search::{Consumer, Counter, Found, Input, Outbox, Settings, Sink, Spool, Wants};
pub use ask::Asker;
pub use diff_base::DiffBase;
use seam::Seam;
use splicer::Splicer;
pub use stored::{Stored, StoredEdit};

/// A larger file is streamed even where that cannot see the keys beside a hit. Its tree would take gigabytes.
const MOST_READ_WHOLE: u64 = 256 << 20;

/// What comes of the changes.
#[derive(Default)]
pub struct Manner {
    pub writes: bool,
    /// The folder from which a diff names its files, if one is printed.
    pub diff_base: Option<DiffBase>,
    pub prints_json: bool,
    pub color: bool,
    pub is_lossy: bool,
    pub max_count: Option<usize>,
    pub asker: Option<Asker>,
}

/// The spec and the place of a hit.
pub type Choice<'a> = dyn Fn(&Input, usize, Position) -> bool + Sync + 'a;

pub struct Rewriter<'a> {
    /// One for each spec of the query.
    recipes: Vec<Option<&'a Recipe>>,
    settings: &'a Settings,
    manner: Manner,
    /// Which hits to change, if not all.
    pub choice: Option<&'a Choice<'a>>,
    pub totals: Totals,
    /// The files that have been taken up. One that is reached by two ways must change only once.
    seen: Mutex<foldhash::HashSet<PathBuf>>,
    /// The new text of standard input, if that has changed.
    pub new_stdin: Mutex<Option<Spool>>,
}

#[derive(Default)]
pub struct Totals {
    pub hits: Counter,
    pub changes: Counter,
    pub files: Counter,
    pub undone: Counter,
    /// Those that had changes, and could not take them.
    pub failed_files: Counter,
}

impl<'a> Rewriter<'a> {
    pub fn new(recipes: Vec<Option<&'a Recipe>>, settings: &'a Settings, manner: Manner) -> Self {
        let (totals, seen, new_stdin) = Default::default();
        Self { recipes, settings, manner, choice: None, totals, seen, new_stdin }
    }

    /// The new text of what has been searched as standard input, if that has changed.
    pub fn new_text(&self) -> std::io::Result<Option<String>> {
        lock(&self.new_stdin).take().map(std::io::read_to_string).transpose()
    }

    /// The closing count.
    pub fn summary(&self) -> String {
        let counted = crate::terminal::counted;
        let Totals { changes, files, undone, .. } = &self.totals;
        let verb = if self.manner.writes { "made" } else { "would make" };
        let advice = if self.manner.writes || changes.get() == 0 { "" } else { "; no file has been changed" };
        let (changes, files) = (counted(changes.get(), "change"), counted(files.get(), "file"));
        let elsewhere =
            self.manner.diff_base.as_ref().and_then(DiffBase::elsewhere).filter(|_| !advice.is_empty());
        let elsewhere =
            elsewhere.map(|folder| format!("; the diff applies in {}", folder.display())).unwrap_or_default();
        format!(
            "{verb} {changes} in {files}, and left {} undone{advice}{elsewhere}",
            counted(undone.get(), "hit")
        )
    }
}

impl Consumer for Rewriter<'_> {
    fn wants(&self) -> Wants {
        let detail = Detail {
            ordinals: self.manner.prints_json,
            namespaces: false,
            remarks: Some(""),
            ..Detail::FULL
        };
        Wants {
            captures: true,
            detail,
            reads: None,
            context: true,
            certainty: false,
            syntax_errors: true,
            every_reading: self.choice.is_some(),
        }
    }

    fn needs_whole(&self, kind: Kind, size: u64) -> bool {
        let adds_keys = |recipe: &&Recipe| data::Prepared::of(recipe, kind).adds_beside_hit();
        size <= MOST_READ_WHOLE
            && kind.format().notation.is_some()
            && self.recipes.iter().flatten().any(adds_keys)
    }

    fn applies(&self, spec: usize, _: &std::path::Path) -> bool {
        self.recipes[spec].is_some()
    }

    fn open<'s>(&'s self, input: &'s Input) -> Box<dyn Sink + 's> {
        Box::new(FileRewrite {
            rewriter: self,
            input,
            state: State::Unopened,
            hits: 0,
            changes: 0,
            waiting: Vec::new(),
            seam: Seam::default(),
            is_streamed: false,
            syntax_error: None,
        })
    }
}

enum State {
    Unopened,
    Open(Box<Splicer>),
    /// It has been reached by another way too.
    Repeated,
    /// With why nothing in it can be changed.
    Failed(String),
}

/// A hit whose edits have not been passed on.
struct Planned {
    position: Position,
    fate: Fate,
    /// How many hits it stands for, since those that a stream holds back are merged.
    count: usize,
    edits: Vec<Edit>,
    json: Vec<u8>,
}

struct FileRewrite<'a> {
    rewriter: &'a Rewriter<'a>,
    input: &'a Input,
    state: State,
    hits: usize,
    changes: usize,
    /// A file that is read whole may give several trees, so its edits wait for the last.
    waiting: Vec<Planned>,
    seam: Seam,
    is_streamed: bool,
    syntax_error: Option<Fault>,
}

impl Sink for FileRewrite<'_> {
    fn found(&mut self, found: &Found<'_>, out: &mut Outbox<'_>) -> Flow {
        let (rewriter, path) = (self.rewriter, self.input.path.to_string_lossy());
        self.is_streamed |= !found.is_last;
        let mut describer = Describer::new(found, &path);
        let is_chosen = |hit: &&Hit| {
            rewriter
                .choice
                .is_none_or(|it| it(self.input, found.compiled.specs[hit.root], describer.start(hit)))
        };
        let most = rewriter.manner.max_count.map_or(usize::MAX, |most| most - self.hits);
        let program = &found.compiled.program;
        let jobs: Vec<Job<'_>> = found
            .hits
            .iter()
            .filter(is_chosen)
            .take(most)
            .filter_map(|hit| Some(Job::new(rewriter.recipes[found.compiled.specs[hit.root]]?, hit, program)))
            .collect();
        if !jobs.is_empty() && self.take_up(found) {
            self.hits += jobs.len();
            self.plan(found, jobs, &mut describer);
        }
        if self.is_streamed {
            let held = self.seam.hold_back(&mut self.waiting, self.rewriter.manner.prints_json);
            self.pass_on(out);
            self.waiting = held;
        }
        Flow::KeepFrom(found.settled)
    }

    fn partly_parsed(&mut self, first: &dyn Fn() -> Fault) {
        self.syntax_error.get_or_insert_with(first);
    }

    fn finish(&mut self, is_whole: bool, out: &mut Outbox<'_>) {
        // `check`, which chooses among the hits, has named the file already.
        if let Some(fault) = self.syntax_error.take().filter(|_| self.rewriter.choice.is_none()) {
            out.warn(
                &self.input.path,
                &fault,
                "; the file is only partly parsed, so hits in it may be missed",
            );
        }
        if !is_whole && matches!(self.state, State::Open(_)) {
            self.state = State::Failed("it could not be read to its end".to_owned());
        }
        self.pass_on(out);
        let totals = &self.rewriter.totals;
        totals.hits.add(self.hits);
        let outcome = match std::mem::replace(&mut self.state, State::Repeated) {
            _ if self.changes == 0 => return,
            State::Open(splicer) => splicer.finish(self.is_streamed, out),
            State::Failed(cause) => Err(cause),
            State::Unopened | State::Repeated => return,
        };
        match outcome {
            Ok(text) => {
                totals.changes.add(self.changes);
                totals.files.add(1);
                text.into_iter().for_each(|text| *lock(&self.rewriter.new_stdin) = Some(text));
            }
            Err(cause) => {
                totals.undone.add(self.changes);
                totals.failed_files.add(1);
                out.fail(&self.input.path, &Fault::new(format!("not changed: {cause}")));
            }
        }
    }
}

impl FileRewrite<'_> {
    /// Opens the input at its first hit, and says whether its hits are to be planned.
    fn take_up(&mut self, found: &Found<'_>) -> bool {
        if let State::Unopened = self.state {
            let Rewriter { settings, manner, seen, .. } = self.rewriter;
            self.state = match Stored::open(self.input, found.stored_as(), settings) {
                Ok(stored) if stored.real_path().is_some_and(|path| !lock(seen).insert(path.into())) => {
                    State::Repeated
                }
                Ok(stored) => State::Open(Box::new(Splicer::new(stored, self.input, manner))),
                Err(cause) => State::Failed(cause),
            };
        }
        !matches!(self.state, State::Repeated)
    }

    fn plan(&mut self, found: &Found<'_>, mut jobs: Vec<Job<'_>>, describer: &mut Describer<'_>) {
        let Rewriter { settings, manner, .. } = self.rewriter;
        let lacks = |c: char| matches!(&self.state, State::Open(splicer) if splicer.stored.lacks(c));
        let streamed = self.is_streamed.then_some(found.remarks);
        let terms = Terms {
            is_lossy: manner.is_lossy,
            shortcuts: settings.shortcuts,
            lacks: &lacks,
            streamed,
            deleted_until: seam::reach(&self.waiting),
        };
        let mut planner = Planner::new(found.tree, found.inside, terms);
        if let (Some(asker), State::Open(_)) = (&manner.asker, &self.state) {
            jobs.retain(|job| asker.agrees(&mut planner, job, describer));
        }
        let mut plan = planner.plan(&jobs);
        drop(planner);
        self.seam.join(&mut self.waiting, &mut plan);
        if let State::Open(splicer) = &mut self.state {
            splicer.new_keys.extend(plan.new_keys);
        }
        let first = self.waiting.len();
        for (job, fate) in jobs.iter().zip(plan.fates) {
            let mut json = Vec::new();
            if manner.prints_json {
                json::hit(job.hit, describer, &mut json);
            }
            self.waiting.push(Planned {
                position: describer.start(job.hit),
                fate,
                count: 1,
                edits: Vec::new(),
                json,
            });
        }
        plan.edits.into_iter().for_each(|edit| self.waiting[first + edit.job].edits.push(edit));
    }

    /// Makes the edits that wait, and tells of their hits.
    fn pass_on(&mut self, out: &mut Outbox<'_>) {
        let mut waiting = std::mem::take(&mut self.waiting);
        let mut edits: Vec<(usize, Edit)> = Vec::new();
        for (number, planned) in waiting.iter_mut().enumerate() {
            edits.extend(planned.edits.drain(..).map(|edit| (number, edit)));
        }
        edits.sort_by_key(|(_, edit)| (edit.span.start, edit.span.end));
        let mut stored: Vec<Vec<StoredEdit>> = vec![Vec::new(); waiting.len()];
        for (number, edit) in edits {
            let State::Open(splicer) = &mut self.state else { break };
            match splicer.make(&edit, out) {
                Ok(edit) => stored[number].extend(self.rewriter.manner.prints_json.then_some(edit)),
                Err(cause) => self.state = State::Failed(cause),
            }
        }
        waiting.into_iter().zip(stored).for_each(|(planned, edits)| self.tell(planned, &edits, out));
    }

    fn tell(
        &mut self,
        Planned { position, fate, count, mut json, .. }: Planned,
        edits: &[StoredEdit],
        out: &mut Outbox<'_>,
    ) {
        self.changes += if fate == Fate::Changed { count } else { 0 };
        let reason = match (&fate, &self.state) {
            (Fate::Undone(reason), _) | (Fate::Changed, State::Failed(reason)) => Some(reason),
            _ => None,
        };
        if let Fate::Undone(reason) = &fate {
            self.rewriter.totals.undone.add(1);
            let fault = Fault { position: Some(position), cause: format!("not changed: {reason}") };
            out.fail(&self.input.path, &fault);
        }
        if json.ends_with(b"}\n") {
            json.truncate(json.len() - 2);
            let edits: Vec<_> = edits.iter().filter(|_| reason.is_none()).map(StoredEdit::as_json).collect();
            json.extend(b",\"edits\":[");
            json.extend(edits.join(&b","[..]));
            json.push(b']');
            if let Some(reason) = reason {
                json.extend(b",\"undone\":");
                json::string(reason, &mut json);
            }
            out.buffer.extend(json.into_iter().chain(*b"}\n"));
            out.flush_if_full();
        }
    }
}
