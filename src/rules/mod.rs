//! Rules for CI: rule files, bundled packs, suppressions, baselines and reports.

pub mod baseline;
mod changes;
mod check;
mod examples;
mod file;
mod fingerprint;
mod fix;
mod load;
mod outcome;
pub mod packs;
mod reach;
mod regions;
pub mod report;
mod schema;
mod suppress;

use std::path::{Component, Path, PathBuf};

use ignore::gitignore::Gitignore;
use treesift_adapters::{Kind, Position};

pub use changes::Changes;
pub use check::Checker;
pub use examples::run_examples;
pub use file::RuleError;
pub use fix::Fix;
pub use load::{CONFIG_NAME, UNUSED_SUPPRESSION, Unsaved, load, load_for_editor, rule_files};
pub use outcome::Outcome;
pub use schema::schema;
pub use suppress::MARKER;

use crate::output::Template;
use crate::pattern::Query;
use crate::rewrite::Recipe;
use crate::search::{Embedding, Settings};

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
    /// With `…` for each capture.
    pub message: String,
    pub help: Option<String>,
    pub url: Option<String>,
}

pub struct Rule {
    message: Template,
    /// Those that it names. Its spec may have more.
    kinds: Vec<Kind>,
    files: Option<Gitignore>,
    hidden_names: Vec<String>,
    ignores: Option<Gitignore>,
    recipe: Option<Recipe>,
    examples: Vec<Example>,
}

struct Example {
    text: String,
    must_be_found: bool,
    /// What the rule's fix must make of it.
    fixed: Option<String>,
    /// Where it is written.
    place: String,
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
    /// Whether scripts, styles and the cells of notebooks are checked.
    checks_embedded: bool,
    /// The canonical paths of the rule files, and of the folders of them.
    pub sources: Vec<PathBuf>,
}

impl RuleSet {
    pub fn len(&self) -> usize {
        self.rules.len()
    }

    /// Leaves embedded code out, unless a rule file or the command line asks for it.
    pub fn settle(&self, mut settings: Settings) -> Settings {
        if !self.checks_embedded && settings.embedding == Embedding::Usual {
            settings.embedding = Embedding::None;
        }
        settings
    }

    /// Each rule's fix, if it has one.
    pub fn recipes(&self) -> Vec<Option<&Recipe>> {
        self.rules.iter().map(|rule| rule.recipe.as_ref()).collect()
    }

    /// The hidden files and folders that must be checked, since a rule is for them.
    pub fn hidden_names(&self) -> Vec<String> {
        self.rules.iter().flat_map(|rule| rule.hidden_names.clone()).collect()
    }

    /// As baselines have it: relative, with `/` between its parts.
    pub fn project_path(&self, path: &Path) -> String {
        with_slashes(&self.relative(path))
    }

    /// Whether there is a file at this [`project_path`](Self::project_path).
    pub fn has_file(&self, project_path: &str) -> bool {
        self.root.join(project_path).exists()
    }

    /// The path from the root, or the absolute one for a file outside it.
    fn relative(&self, path: &Path) -> PathBuf {
        let absolute = normalised(&self.current_directory.join(path));
        absolute.strip_prefix(&self.root).map_or(absolute.clone(), PathBuf::from)
    }
}

/// The same on every system, as baselines and reports need it.
fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Resolves `.` and `..` without looking at the disk.
pub fn normalised(path: &Path) -> PathBuf {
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
    /// That of the tree that it is in.
    pub kind: Kind,
    pub start: Position,
    pub end: Position,
    pub message: String,
    /// The same wherever in its file the finding moves.
    pub fingerprint: String,
    /// The same after a formatter has been at it, too.
    pub shape: String,
    /// How many findings before it have its fingerprint.
    pub occurrence: usize,
    /// The source around it: before, the finding (or its first lines), and after.
    pub excerpt: [String; 3],
    pub captures: Vec<(String, String)>,
    /// Its cell, in a notebook.
    pub cell: Option<usize>,
    pub fix: Option<Fix>,
}
