//! What is wrong with an input, and where.

use std::fmt;

use crate::{Locator, Position, Window};

/// A problem at a byte offset, before anyone has paid for counting lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flaw {
    pub offset: usize,
    pub cause: String,
}

impl Flaw {
    #[cold]
    pub fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }

    pub fn locate(self, window: Window<'_>) -> Fault {
        Fault { position: Some(Locator::new(window).locate(self.offset)), cause: self.cause }
    }
}

/// A problem as users see it. The caller adds the file's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub position: Option<Position>,
    pub cause: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { position: None, cause: cause.into() }
    }

    /// `name:line:column: cause`, or `name: cause` for a fault of the whole file.
    pub fn in_file(&self, name: impl fmt::Display) -> String {
        let gap = if self.position.is_some() { "" } else { " " };
        // A line end in the name must not start a line of its own.
        format!("{name}:{gap}{self}").replace('\n', "\\n")
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some(Position { line, column }) => write!(out, "{line}:{column}: {}", self.cause),
            None => out.write_str(&self.cause),
        }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(error.to_string())
    }
}
