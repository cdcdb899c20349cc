//! All that a check has learnt.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use treesift_adapters::Fault;

use super::Finding;
use super::report::describe_partly_parsed;
use crate::search::Skip;
use crate::terminal::{remark, warn};

#[derive(Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    pub suppressed: usize,
    /// Why files could not be checked.
    pub errors: Vec<String>,
    /// The project paths of the files that were read to their end.
    pub checked: BTreeSet<String>,
    /// Each with its first syntax error.
    pub partly_parsed: BTreeMap<PathBuf, Fault>,
    pub skipped: BTreeSet<(PathBuf, Skip)>,
}

impl Outcome {
    /// In a fixed order, and each finding once even if its file was named twice.
    pub(super) fn ordered(mut self) -> Self {
        let key = |it: &'_ Finding| (it.start, it.rule, it.end, it.occurrence);
        self.findings
            .sort_by(|a, b| (&a.project_path, key(a), &a.path).cmp(&(&b.project_path, key(b), &b.path)));
        self.findings.dedup_by(|a, b| {
            a.project_path == b.project_path && key(a) == key(b) && a.fingerprint == b.fingerprint
        });
        self.errors.sort();
        self
    }

    /// Names on standard error the files in which a finding could have gone unseen.
    pub fn name_gaps(&self, with_skipped: bool) {
        self.partly_parsed.iter().for_each(|(path, fault)| warn(&describe_partly_parsed(path, fault)));
        for (path, why) in self.skipped.iter().filter(|_| with_skipped) {
            let reason = match why {
                Skip::OtherKind => "it is of no kind that is read",
                Skip::Binary => "it is a binary file",
                Skip::NoSpecForKind => "no rule is for its language",
                Skip::NoSpecForPath => "the config's `files` or `ignores` leave it out",
                Skip::Ignored => "an ignore file leaves it out",
                Skip::Link => "it is a symbolic link",
                Skip::Absent => "git tracks it, but it is not checked out",
                Skip::Unchanged => "it has not changed",
            };
            remark(&format!("skipped {}: {reason}", path.display()));
        }
    }
}
