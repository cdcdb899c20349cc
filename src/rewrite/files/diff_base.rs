//! The folder from which a diff names its files.
//!
//! `git apply` takes no path with `..` or from the root, and passes over what lies outside the folder that it
//! runs in. So the diff of `../lib` names its files from a folder that holds them.

use std::path::{Path, PathBuf};

use crate::git::top_of;

pub struct DiffBase {
    /// Without links.
    folder: PathBuf,
    is_current: bool,
}

impl DiffBase {
    /// The current folder if it holds all of `paths`, or else the top of their git work tree, or else the
    /// nearest folder that holds both.
    pub fn new(paths: &[PathBuf]) -> Self {
        let current = std::env::current_dir().and_then(|it| it.canonicalize()).unwrap_or_default();
        let real = paths.iter().filter_map(|path| path.canonicalize().ok());
        let Some(around) =
            real.reduce(|one, other| common_ancestor(&one, &other)).filter(|it| !it.starts_with(&current))
        else {
            return Self { folder: current, is_current: true };
        };
        let folder = top_of(&around).unwrap_or_else(|| common_ancestor(&around, &current));
        Self { is_current: folder == current, folder }
    }

    /// `real` has no links in it, since `git apply` follows none.
    pub fn path_of<'a>(&self, real: &'a Path) -> Option<&'a Path> {
        real.strip_prefix(&self.folder).ok()
    }

    /// The folder, unless it is the current one.
    pub fn elsewhere(&self) -> Option<&Path> {
        (!self.is_current).then_some(&self.folder)
    }
}

fn common_ancestor(one: &Path, other: &Path) -> PathBuf {
    one.components()
        .zip(other.components())
        .take_while(|(one, other)| one == other)
        .map(|(shared, _)| shared)
        .collect()
}
