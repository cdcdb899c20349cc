//! The options of a search that rewrite its hits.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::Status;
use crate::rewrite::files::{Asker, DiffBase, Manner, Rewriter};
use crate::rewrite::{Wish, assignment};
use crate::search::{Settings, Spool};
use crate::terminal::{remark, try_print};

/// What a rewrite cannot go with: it prints a diff, or JSON.
const OTHER_OUTPUT: [&str; 8] =
    ["count", "files_with_matches", "csv", "print", "count_by", "batch", "only_matching", "list_captures"];

#[derive(Args)]
#[command(group = clap::ArgGroup::new("change").args(["rewrite", "set"]).multiple(true).conflicts_with_all(OTHER_OUTPUT))]
pub struct RewriteOptions {
    /// Show a diff that replaces each hit; '' deletes
    #[arg(short, long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    rewrite: Option<String>,
    /// Replace this capture ('$name') instead of the hit
    #[arg(long, value_name = "CAPTURE", requires = "rewrite", hide_short_help = true)]
    at: Option<String>,
    /// Set the text of a captured element, attribute or scalar; may repeat
    #[arg(long, value_name = "$NAME=TEXT", value_parser = assignment, hide_short_help = true)]
    set: Vec<(String, String)>,
    /// Change the files
    #[arg(short = 'U', long, requires = "change")]
    write: bool,
    /// Ask for each change, and make it
    #[arg(long, requires = "change", conflicts_with = "json", hide_short_help = true)]
    interactive: bool,
    /// Rewrite even where a comment or a free part would be lost
    #[arg(long, requires = "change", hide_short_help = true)]
    lossy: bool,
}

impl RewriteOptions {
    pub fn wish(&self) -> Option<Wish> {
        let at = self.at.as_deref().map(|name| name.trim_start_matches('$').to_owned());
        (self.rewrite.is_some() || !self.set.is_empty()).then(|| Wish {
            template: self.rewrite.clone(),
            at,
            sets: self.set.clone(),
        })
    }

    pub fn writes(&self) -> bool {
        self.write || self.interactive
    }

    /// Whether standard input has the answers to questions.
    pub fn asks(&self) -> bool {
        self.interactive
    }

    pub fn manner(&self, arguments: &super::arguments::SearchArguments, paths: &[PathBuf]) -> Manner {
        let (writes, color) = (self.writes(), arguments.color.is_on());
        Manner {
            writes,
            diff_base: (!(writes || arguments.json || arguments.quiet)).then(|| DiffBase::new(paths)),
            prints_json: arguments.json && !arguments.quiet,
            color,
            is_lossy: self.lossy,
            max_count: arguments.max_count,
            asker: self.interactive.then(|| Asker::new(color)),
        }
    }

    /// Stores standard input if it is among `paths`, since a rewrite reads it twice.
    pub fn keep_stdin(&self, paths: &[PathBuf], json: bool) -> Result<Option<Spool>, String> {
        if !paths.iter().any(|path| path == Path::new("-")) {
            return Ok(None);
        } else if self.interactive {
            return Err(
                "--interactive reads its answers from standard input, and so cannot rewrite that".to_owned()
            );
        } else if self.write && json {
            return Err(
                "--write prints the new text of standard input, and so cannot go with --json".to_owned()
            );
        }
        let mut spool = Spool::default();
        io::copy(&mut io::stdin().lock(), &mut spool).map_err(|error| format!("<stdin>: {error}"))?;
        Ok(Some(spool))
    }

    /// Prints what comes after the last hit, and returns the status.
    pub fn finish(
        &self,
        rewriter: &Rewriter<'_>,
        settings: &Settings,
        is_quiet: bool,
    ) -> Result<Status, String> {
        let text = crate::lock(&rewriter.new_stdin).take().or(settings.stdin.clone());
        if let Some(mut text) = text.filter(|_| self.write) {
            let mut piece = vec![0; 256 << 10];
            while let length @ 1.. = text.read(&mut piece).map_err(|error| format!("<stdin>: {error}"))? {
                if !try_print(&piece[..length]) {
                    break;
                }
            }
        }
        let totals = &rewriter.totals;
        if totals.hits.get() > 0 && !is_quiet {
            remark(&rewriter.summary());
        }
        Ok(if totals.undone.get() > 0 { 2 } else { Status::from(totals.changes.get() == 0) })
    }
}
