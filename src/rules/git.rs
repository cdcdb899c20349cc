//! Asks git which files differ from a revision.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::search::path_from;

/// Canonical paths. A changed submodule is its directory.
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
            let top = path_from(git(&folder, &["rev-parse", "--show-toplevel"])?.trim_ascii_end());
            let top = top.canonicalize().unwrap_or(top);
            if tops.insert(top.clone()) {
                let differing = git(
                    &top,
                    &[
                        "diff",
                        "--name-only",
                        "-z",
                        "--no-renames",
                        "--no-relative",
                        "--end-of-options",
                        revision,
                        "--",
                    ],
                )?;
                let untracked = git(&top, &["ls-files", "-z", "--others", "--exclude-standard"])?;
                let names = differing.split(|&byte| byte == 0).chain(untracked.split(|&byte| byte == 0));
                changes.0.extend(names.filter(|name| !name.is_empty()).map(|name| top.join(path_from(name))));
            }
        }
        Ok(changes)
    }

    /// A file that cannot be resolved counts as changed, so that reading it reports why.
    pub fn include(&self, path: &Path) -> bool {
        path.canonicalize().ok().is_none_or(|path| path.ancestors().any(|changed| self.0.contains(changed)))
    }
}

fn git(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    // In a partial clone, git would otherwise fetch what it lacks.
    let run = Command::new("git")
        .arg("-C")
        .arg(folder)
        .args(arguments)
        .env("GIT_NO_LAZY_FETCH", "1")
        .stdin(Stdio::null())
        .output();
    let output = run.map_err(|error| format!("--changed-since needs git: {error}"))?;
    match output.status.success() {
        true => Ok(output.stdout),
        false => {
            Err(format!("--changed-since: git says: {}", String::from_utf8_lossy(&output.stderr).trim()))
        }
    }
}
