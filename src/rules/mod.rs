//! Rules for CI: rule files, bundled packs, suppressions, baselines and reports.

pub mod baseline;
mod check;
mod examples;
mod file;
mod git;
mod load;
pub mod packs;
pub mod report;
mod suppress;

use std::path::{Component, Path, PathBuf};

use ignore::gitignore::Gitignore;
use treesift_adapters::Position;

pub use check::Checker;
pub use examples::run_examples;
pub use git::Changes;
pub use load::{CONFIG_NAME, load};

use crate::output::Template;
use crate::pattern::Query;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

impl Severity {
    pub fn word(self) -> &'static str {
        ["note", "warning", "error"][self as usize]
    }
}

/// What reports say of a rule.
#[derive(Debug, Clone)]
pub struct RuleInfo {
    pub id: String,
    pub severity: Severity,
    /// As written, with its placeholders.
    pub message: String,
    pub help: Option<String>,
    pub url: Option<String>,
}

pub struct Rule {
    message: Template,
    files: Option<Gitignore>,
    ignores: Option<Gitignore>,
    /// Each example, whether it must be found, and where it is written.
    examples: Vec<(String, bool, String)>,
}

pub struct RuleSet {
    /// One for each rule, and last the one for unused suppressions.
    pub infos: Vec<RuleInfo>,
    rules: Vec<Rule>,
    /// A spec for each rule.
    pub query: Query,
    /// The config's directory, or else the current one. Globs and baselines are relative to it.
    root: PathBuf,
    current_directory: PathBuf,
    ignores: Option<Gitignore>,
}

impl RuleSet {
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// The path from the root, or the absolute one for a file outside it.
    fn relative(&self, path: &Path) -> PathBuf {
        let absolute = normalised(&self.current_directory.join(path));
        absolute.strip_prefix(&self.root).map_or(absolute.clone(), PathBuf::from)
    }
}

/// Resolves `.` and `..` without looking at the disk.
fn normalised(path: &Path) -> PathBuf {
    let mut out = PathBuf::new();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = out.pop(),
            Component::CurDir => {}
            other => out.push(other),
        }
    }
    out
}

#[derive(Debug, Clone)]
pub struct Finding {
    /// A place in [`RuleSet::infos`].
    pub rule: usize,
    /// As it is shown.
    pub path: PathBuf,
    /// From the root, with `/` between its parts.
    pub project_path: String,
    pub start: Position,
    pub end: Position,
    pub message: String,
    /// The same wherever in its file the finding moves.
    pub fingerprint: String,
    /// How many findings before it have that fingerprint.
    pub occurrence: usize,
    /// The source around it: before, the finding (or its first lines), and after.
    pub excerpt: [String; 3],
    pub captures: Vec<(String, String)>,
}
