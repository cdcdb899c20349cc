//! Runs git, to ask about a repository and never to change it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::search::path_from;

/// The top of the working tree that holds `folder`, as far as a `.git` shows it.
pub fn top_of(folder: &Path) -> Option<PathBuf> {
    folder.canonicalize().ok()?.ancestors().find(|top| top.join(".git").exists()).map(PathBuf::from)
}

/// What git prints, or on one line why it failed.
pub fn ask(folder: &Path, arguments: &[&str]) -> Result<Vec<u8>, String> {
    let mut command = Command::new("git");
    // A repository's own config can name a program as its monitor.
    command.arg("-C").arg(folder).args(["-c", "core.fsmonitor=", "--no-optional-locks"]).args(arguments);
    // In a partial clone, git would otherwise fetch what it lacks.
    command.env("GIT_NO_LAZY_FETCH", "1").stdin(Stdio::null());
    // A hook is given these, and with them git takes any folder for the top of the hook's repository.
    if top_of(folder).is_some() {
        for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_PREFIX"] {
            command.env_remove(name);
        }
    }
    let output = command.output().map_err(|error| format!("cannot run git: {error}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    match output.status.success() {
        true => Ok(output.stdout),
        false => Err(format!("git says: {}", complaint.split_whitespace().collect::<Vec<_>>().join(" "))),
    }
}

/// The paths that a command with `-z` prints.
pub fn paths(folder: &Path, arguments: &[&str]) -> Result<Vec<PathBuf>, String> {
    Ok(ask(folder, arguments)?
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
        .map(path_from)
        .collect())
}
