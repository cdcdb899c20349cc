//! Hits → edits → checked text → a diff or a file.
//!
//! Each hit becomes splices: new text, and pieces of the old that stay. `code` and `data` draft them and
//! check the result by reading it again, and `settle` finds the hits that pass. None of that does any
//! I/O, which is all in `files`.

mod code;
mod data;
mod embedded;
pub mod files;
mod layout;
mod recipe;
mod removal;
mod render;
mod settle;
mod splice;

use std::ops::Range;

use treesift_adapters::Tree;

use crate::search::Inside;
pub use recipe::{Job, Recipe, Wish, assignment};

#[derive(Debug, Clone, PartialEq)]
pub struct Edit {
    /// In the decoded text.
    pub span: Range<usize>,
    pub text: String,
    /// The number of the job that it is for.
    pub job: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fate {
    Changed,
    /// The template asks for no change, or the hit goes with another around it.
    Unchanged,
    /// With the reason.
    Undone(String),
}

#[derive(Default)]
pub struct Plan {
    /// In order, and apart from one another.
    pub edits: Vec<Edit>,
    /// One for each job.
    pub fates: Vec<Fate>,
    /// For a batch of a stream: its last edit, if that deletes entries and the next batch may delete more.
    pub open_deletion: Option<OpenDeletion>,
    /// For a batch of a stream: the keys that it adds to mappings of which it may have seen only a part.
    pub new_keys: foldhash::HashSet<String>,
}

/// What must go too if the deleted entries turn out to be the last of their list.
#[derive(Clone)]
pub struct OpenDeletion {
    /// Where the first of its edits starts.
    pub start: usize,
    /// The comma before the entries, which is empty if they are the first.
    pub comma: Range<usize>,
    /// That with the white space after it, for where the closing bracket moves up.
    pub gap: Range<usize>,
    /// Comments stand among the entries or beside them, and must stay.
    pub has_comments: bool,
}

/// What bears on a plan, beside the hits.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    /// Comments and free parts may be lost.
    pub is_lossy: bool,
    /// Otherwise code is checked by parsing all of the file.
    pub shortcuts: bool,
    /// Whether the file's encoding lacks a character.
    pub lacks: &'a dyn Fn(char) -> bool,
    /// The comments of a batch of a stream. `None` if the tree's source is all of the input.
    pub streamed: Option<&'a [Range<usize>]>,
    /// How far the deletions of the earlier batches reach.
    pub deleted_until: usize,
}

impl Terms<'_> {
    /// For a whole text in UTF-8.
    pub const USUAL: Self =
        Self { is_lossy: false, shortcuts: true, lacks: &|_| false, streamed: None, deleted_until: 0 };
}

/// Plans edits to one tree, any number of times.
pub struct Planner<'a> {
    medium: Medium<'a>,
    inside: Option<Inside<'a>>,
}

enum Medium<'a> {
    Code(Box<code::Code<'a>>),
    Data(Box<data::Data<'a>>),
}

impl<'a> Planner<'a> {
    /// If the tree is `inside` a host, the edits are to the host's text.
    pub fn new(tree: &'a Tree<'a>, inside: Option<Inside<'a>>, terms: Terms<'a>) -> Self {
        let medium = match tree.vocabulary.kind.language() {
            Some(language) => Medium::Code(Box::new(code::Code::new(tree, language, terms))),
            None => Medium::Data(Box::new(data::Data::new(tree, terms))),
        };
        Self { medium, inside }
    }

    pub fn plan(&mut self, jobs: &[Job<'_>]) -> Plan {
        let mut plan = |jobs: &[Job<'_>]| match &mut self.medium {
            Medium::Code(code) => settle::plan(&mut **code, jobs),
            Medium::Data(data) => settle::plan(&mut **data, jobs),
        };
        match self.inside {
            Some(inside) => embedded::plan(inside, jobs, &mut plan),
            None => plan(jobs),
        }
    }
}

/// `text` with the edits made.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut out, mut from) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        out.extend([&text[from..edit.span.start], &edit.text]);
        from = edit.span.end;
    }
    out + &text[from..]
}
