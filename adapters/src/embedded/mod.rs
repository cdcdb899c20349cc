//! Code inside other files: the scripts of a page, the cells of a notebook, the fences of Markdown.
//!
//! Each piece becomes a text of its own, which is searched as a file of its language would be, and
//! which knows where each of its characters stands in the host.

mod fences;
mod magics;
mod notebook;
mod scripts;

use std::ops::Range;

use crate::code::{Language, listed};
use crate::kind::extension_of;
use crate::values::write_string;
use crate::{Flaw, Kind};

/// A sort of file that holds code.
pub struct Host {
    pub name: &'static str,
    pub extensions: &'static str,
    /// The names of the languages that it can hold. Empty if it can hold any.
    languages: &'static str,
    /// Its code is mostly examples and fragments, so it is searched only on request.
    pub is_prose: bool,
    /// The kind by whose rules its bytes are decoded.
    stored_as: &'static str,
    find: fn(&str) -> Result<Vec<Embedded>, Flaw>,
}

const PAGE: Host = Host {
    name: "html",
    extensions: "html htm shtml",
    languages: "javascript typescript tsx css",
    is_prose: false,
    stored_as: "html",
    find: scripts::find,
};
const COMPONENT: Host = Host { stored_as: "tree", ..PAGE };

pub static HOSTS: &[Host] = &[
    PAGE,
    Host { name: "vue", extensions: "vue", ..COMPONENT },
    Host { name: "svelte", extensions: "svelte", find: scripts::find_in_svelte, ..COMPONENT },
    Host {
        name: "jupyter",
        extensions: "ipynb",
        languages: "",
        is_prose: false,
        stored_as: "json",
        find: notebook::find,
    },
    #[cfg(feature = "markdown")]
    Host {
        name: "markdown",
        extensions: "md markdown",
        languages: "",
        is_prose: true,
        stored_as: "markdown",
        find: fences::find,
    },
];

impl Host {
    pub fn of(file_name: &str) -> Option<&'static Self> {
        let extension = extension_of(file_name);
        HOSTS.iter().find(|host| listed(host.extensions, &extension))
    }

    pub fn stored_as(&self) -> Kind {
        Kind::named(self.stored_as).unwrap_or(Kind::TERM)
    }

    /// The kind that the file is as a whole. Vue, Svelte and notebooks are only their code.
    pub fn own_kind(&self) -> Option<Kind> {
        Kind::named(self.name)
    }

    pub fn can_hold(&self, kind: Kind) -> bool {
        kind.language().is_some()
            && Some(kind) != self.own_kind()
            && (self.languages.is_empty() || listed(self.languages, kind.name()))
    }

    /// The code in a host's text, in order.
    pub fn pieces(&self, text: &str) -> Result<Vec<Embedded>, Flaw> {
        (self.find)(text)
    }
}

/// One script, cell or fenced block.
pub struct Embedded {
    pub language: &'static Language,
    pub text: String,
    /// Its place among a notebook's cells, from 1.
    pub cell: Option<usize>,
    /// Offsets in `text` and in the host. From each pair to the next, the two go byte by byte.
    marks: Vec<(usize, usize)>,
    /// What the host has for a line end, with the margin of the next line.
    line_end: String,
    is_in_json_string: bool,
    /// The magics, as the comments that they have been made to look like.
    magics: Vec<String>,
    pub frame: Frame,
}

/// The least of the host that holds a piece. With the two texts around it, it is a host of its own, so an
/// edit can be checked without reading the whole file again.
#[derive(Default)]
pub struct Frame {
    pub span: Range<usize>,
    pub opener: String,
    pub closer: &'static str,
}

impl Embedded {
    fn starting_at(start: usize, language: &'static Language) -> Self {
        Self {
            language,
            text: String::new(),
            cell: None,
            marks: vec![(0, start)],
            line_end: "\n".to_owned(),
            is_in_json_string: false,
            magics: Vec::new(),
            frame: Frame::default(),
        }
    }

    /// Says that what is added next stands at `offset` in the host.
    fn go_on_at(&mut self, offset: usize) {
        self.marks.push((self.text.len(), offset));
    }

    /// The host's offset for one in the text.
    pub fn origin(&self, offset: usize) -> usize {
        let (own, host) = self.marks[self.marks.partition_point(|&(own, _)| own <= offset) - 1];
        host + (offset - own)
    }

    pub fn origins(&self, span: Range<usize>) -> Range<usize> {
        self.origin(span.start)..self.origin(span.end)
    }

    /// New code as the host must spell it. `None` if it has a copy of a magic, which would be a comment.
    pub fn spelled(&self, code: &str) -> Option<String> {
        if self.magics.iter().any(|magic| code.contains(magic)) {
            return None;
        }
        let line = |line: &str| {
            if !self.is_in_json_string {
                return line.to_owned();
            }
            let mut quoted = String::new();
            write_string(line, |piece| quoted.push_str(piece));
            quoted[1..quoted.len() - 1].to_owned()
        };
        Some(code.split('\n').map(line).collect::<Vec<_>>().join(&self.line_end))
    }

    /// Whether this is what `earlier` should have become by being edited to `text`.
    pub fn is_edit_of(&self, earlier: &Self, text: &str) -> bool {
        self.text == text && self.language == earlier.language && self.magics == earlier.magics
    }
}

fn language_named(name: &str) -> Option<&'static Language> {
    Kind::named(name)?.language()
}
