//! Finds the files to search, honouring ignore files as ripgrep does.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use ignore::overrides::{Override, OverrideBuilder};
use ignore::{DirEntry, WalkBuilder, WalkState};

use super::Counter;
use super::compression::PACKED_EXTENSIONS;
use crate::index::{IndexKey, Indexes};

pub enum Job {
    File(WalkedFile),
    Stdin,
    Error(PathBuf, String),
}

pub struct WalkedFile {
    pub path: PathBuf,
    pub metadata: Metadata,
    /// It was named outright, and not found in a directory.
    pub is_named: bool,
    pub key: Option<IndexKey>,
}

pub struct Walk {
    /// With none, the current directory.
    pub paths: Vec<PathBuf>,
    /// Files that are named are skipped or searched by their kind, as those in a directory are.
    pub filters_named: bool,
    pub hidden: bool,
    pub no_ignore: bool,
    pub follow: bool,
    pub max_depth: Option<usize>,
    pub indexes: Option<Indexes>,
    /// The size of the files found in directories so far.
    pub bytes_found: Counter,
    globs: Override,
    /// The same, but letting archives through, so that the globs can be tried on their members.
    file_globs: Override,
}

impl Walk {
    pub fn new(paths: Vec<PathBuf>, globs: &[String], search_zip: bool) -> Result<Self, String> {
        let build = |extra: &[String]| {
            let mut builder = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
            for glob in extra.iter().chain(globs) {
                builder.add(glob)?;
            }
            builder.build()
        };
        let globs = build(&[]).map_err(|error| error.to_string())?;
        let packed = PACKED_EXTENSIONS.split(' ').map(|extension| format!("*.{extension}"));
        let extra: Vec<String> = packed.filter(|_| search_zip && globs.num_whitelists() > 0).collect();
        let file_globs = build(&extra).map_err(|error| error.to_string())?;
        Ok(Self {
            paths,
            filters_named: false,
            hidden: false,
            no_ignore: false,
            follow: false,
            max_depth: None,
            indexes: None,
            bytes_found: Counter::default(),
            globs,
            file_globs,
        })
    }

    /// Whether the globs let a member through. A glob that names its archive takes all members.
    pub(super) fn admits_member(&self, archive: &Path, member: &Path) -> bool {
        let mut folders = member.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
        let is_excluded = match self.globs.matched(member, false) {
            // The matcher says "ignore" both for a `!glob` and for matching no glob at all.
            ignore::Match::Ignore(_) if self.globs.matched(archive, false).is_whitelist() => {
                self.is_negated(member)
            }
            found => found.is_ignore(),
        };
        !is_excluded && !folders.any(|folder| self.globs.matched(folder, true).is_ignore())
    }

    fn is_negated(&self, path: &Path) -> bool {
        // Only a `!glob` excludes a directory.
        self.globs.matched(path, true).is_ignore()
    }

    /// Hands each job to `offer`: in path order if `sorted`, else from up to `threads` threads.
    pub fn run(&self, sorted: bool, threads: usize, offer: &(dyn Fn(Job) + Sync)) {
        let mut paths = self.paths.clone();
        if paths.is_empty() {
            return self.directory(Path::new(""), sorted, threads, offer);
        }
        if sorted {
            paths.sort();
        }
        for path in paths {
            match std::fs::metadata(&path) {
                _ if path == Path::new("-") => offer(Job::Stdin),
                Err(error) => offer(Job::Error(path, error.to_string())),
                Ok(metadata) if metadata.is_dir() => self.directory(&path, sorted, threads, offer),
                Ok(metadata) => {
                    let key = self.indexes.as_ref().and_then(|indexes| indexes.locate_file(&path));
                    offer(Job::File(WalkedFile { path, metadata, is_named: !self.filters_named, key }));
                }
            }
        }
    }

    /// An empty `shown` is the current directory, with no `./` before its files.
    fn directory(&self, shown: &Path, sorted: bool, threads: usize, offer: &(dyn Fn(Job) + Sync)) {
        let root = if shown.as_os_str().is_empty() { Path::new(".") } else { shown };
        let located = self.indexes.as_ref().and_then(|indexes| indexes.locate(root));
        let mut builder = WalkBuilder::new(root);
        builder.standard_filters(!self.no_ignore).hidden(!self.hidden).follow_links(self.follow);
        builder.max_depth(self.max_depth).overrides(self.file_globs.clone());
        if !self.no_ignore {
            builder.add_custom_ignore_filename(".treesiftignore");
        }
        let visit = |entry: Result<DirEntry, ignore::Error>| {
            let entry = entry?;
            // A line of an ignore file that is no glob. It hides nothing, so no hit is lost.
            if let Some(error) = entry.error() {
                crate::terminal::complain(&format!("warning: {error}"));
            }
            // Pipes, sockets and devices in a directory could block for ever.
            if entry.file_type().is_some_and(|kind| kind.is_file()) {
                let relative = entry.path().strip_prefix(root).unwrap_or(entry.path());
                let key = located.as_ref().map(|folder| folder.key(relative));
                let file = WalkedFile {
                    path: shown.join(relative),
                    metadata: entry.metadata()?,
                    is_named: false,
                    key,
                };
                self.bytes_found.add(file.metadata.len() as usize);
                offer(Job::File(file));
            }
            Ok(())
        };
        let visit = |entry| visit(entry).unwrap_or_else(|error: ignore::Error| offer(failure(error, root)));
        if sorted {
            builder.sort_by_file_name(Ord::cmp);
        }
        // One walker keeps up with a few searchers.
        if sorted || threads < 4 {
            return builder.build().for_each(visit);
        }
        builder.threads((threads / 2).min(8)).build_parallel().run(|| {
            Box::new(|entry| {
                visit(entry);
                WalkState::Continue
            })
        });
    }
}

fn failure(error: ignore::Error, path: &Path) -> Job {
    match error {
        ignore::Error::WithDepth { err, .. } => failure(*err, path),
        ignore::Error::WithPath { path, err } => failure(*err, &path),
        ignore::Error::Loop { ancestor, child } => {
            Job::Error(child, format!("this link is a loop back to {}", ancestor.display()))
        }
        // Its text names the path again.
        ignore::Error::Io(error) => {
            Job::Error(path.into(), error.to_string().rsplit(": ").next().unwrap_or_default().to_owned())
        }
        other => Job::Error(path.into(), other.to_string()),
    }
}
