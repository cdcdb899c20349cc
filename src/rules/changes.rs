//! The files that a piece of work has changed since it left a revision.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::git;
use crate::search::{OWN_IGNORE_FILE, path_from};
use crate::terminal::warn;

/// Canonical paths. A directory stands for all that it holds.
#[derive(Default)]
pub struct Changes(HashSet<PathBuf>);

impl Changes {
    /// In the repositories of `paths`: committed, staged and unstaged changes, and untracked files.
    pub fn since(revision: &str, paths: &[PathBuf]) -> Result<Self, String> {
        let folder_of = |path: &PathBuf| {
            if path.is_dir() { path.clone() } else { Path::new(".").join(path).with_file_name("") }
        };
        let mut folders: Vec<PathBuf> =
            paths.iter().map(folder_of).chain(paths.is_empty().then(|| ".".into())).collect();
        folders.sort();
        folders.dedup();
        let (mut tops, mut changes) = (HashSet::new(), Self::default());
        for folder in folders {
            let top = path_from(git::ask(&folder, &["rev-parse", "--show-toplevel"])?.trim_ascii_end());
            let top = top.canonicalize().unwrap_or(top);
            if tops.insert(top.clone()) {
                changes.add_repository(&top, revision)?;
            }
        }
        Ok(changes)
    }

    fn add_repository(&mut self, top: &Path, revision: &str) -> Result<(), String> {
        // A range such as `main...HEAD` says itself what to compare, and has no uncommitted work.
        if revision.contains("..") {
            self.add_differences(top, revision)?;
            return self.add_differences(top, "HEAD");
        }
        match commit(top, &["merge-base", "--end-of-options", revision, "HEAD"]) {
            Ok(base) => self.add_differences(top, &base),
            Err(_) => self.add_differences(top, revision).inspect(|()| {
                warn(&format!("HEAD has no merge base with {revision}, as in a shallow clone, so all that differs from it is checked"));
            }),
        }
    }

    fn add_differences(&mut self, top: &Path, base: &str) -> Result<(), String> {
        let diff = ["diff", "--name-only", "-z", "--no-renames", "--no-relative", "--ignore-submodules=none"];
        for name in git::paths(top, &[&diff[..], &["--end-of-options", base, "--"]].concat())? {
            let path = top.join(&name);
            // A submodule counts as a whole if it is new, or lacks the commit that it had then.
            let within = || {
                let then = commit(top, &["rev-parse", "--verify", &format!("{base}:{}", name.display())])?;
                self.add_differences(&path, &then)
            };
            if path.join(".git").exists().then(within).is_none_or(|added| added.is_err()) {
                self.0.insert(path);
            }
        }
        let untracked = git::paths(top, &["ls-files", "-z", "--others", "--exclude-standard"])?;
        self.0.extend(untracked.iter().map(|name| top.join(name)));
        Ok(())
    }

    /// A file that cannot be resolved counts as changed, so that reading it reports why.
    pub fn include(&self, path: &Path) -> bool {
        path.canonicalize().ok().is_none_or(|path| path.ancestors().any(|changed| self.0.contains(changed)))
    }

    /// A changed file that can give unchanged ones new findings. `sources` are rule files and their folders.
    pub fn of_rules(&self, sources: &[PathBuf]) -> Option<&Path> {
        let is_rule_file = |path: &Path| {
            let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
            sources.iter().any(|source| source.starts_with(path) || (is_toml && path.starts_with(source)))
        };
        self.0
            .iter()
            .map(PathBuf::as_path)
            .filter(|path| is_rule_file(path) || path.ends_with(OWN_IGNORE_FILE))
            .min()
    }
}

fn commit(top: &Path, arguments: &[&str]) -> Result<String, String> {
    Ok(String::from_utf8_lossy(&git::ask(top, arguments)?).trim().to_owned())
}
