//! Reads the rare parts of XML, where clarity matters more than speed.

use super::MAX_NAME_BYTES;
use super::chars::{is_name_char, is_name_start, is_space};
use crate::Flaw;

pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    /// Whether a decision rested on the end of `text`, so that more input could change it.
    pub touched_end: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, touched_end: false }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn flaw(&self, cause: impl Into<String>) -> Flaw {
        Flaw::new(self.at, cause)
    }

    pub fn sees(&mut self, wanted: &str) -> bool {
        let rest = self.rest();
        self.touched_end |= rest.len() < wanted.len() && wanted.starts_with(rest);
        rest.starts_with(wanted)
    }

    pub fn eat(&mut self, wanted: &str) -> bool {
        let found = self.sees(wanted);
        self.at += if found { wanted.len() } else { 0 };
        found
    }

    pub fn eat_any(&mut self, choices: &[&str]) -> bool {
        choices.iter().any(|choice| self.eat(choice))
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Flaw> {
        if self.eat(wanted) { Ok(()) } else { Err(self.flaw(format!("expected `{wanted}`"))) }
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c));
        self.touched_end |= length.is_none();
        let taken = &rest[..length.unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn skip_space(&mut self) -> bool {
        !self.take_while(|c| c.is_ascii() && is_space(c as u8)).is_empty()
    }

    pub fn expect_space(&mut self) -> Result<(), Flaw> {
        if self.skip_space() { Ok(()) } else { Err(self.flaw("expected white space")) }
    }

    pub fn name(&mut self) -> Result<&'a str, Flaw> {
        let start = self.at;
        let name = self.take_while(is_name_char);
        check_name(name).map_err(|flaw| Flaw::new(start, flaw.cause))?;
        Ok(name)
    }

    /// The name of an entity, a notation or an instruction, in which namespaces allow no colon.
    pub fn unprefixed_name(&mut self, strict: bool) -> Result<&'a str, Flaw> {
        let (start, name) = (self.at, self.name()?);
        match name.find(':').filter(|_| strict) {
            Some(at) => {
                Err(Flaw::new(start + at, "only the names of elements and attributes may have a colon"))
            }
            None => Ok(name),
        }
    }

    /// Everything up to `closer`, which is passed.
    pub fn until(&mut self, closer: &str, what: &str) -> Result<&'a str, Flaw> {
        let rest = self.rest();
        let Some(length) = memchr::memmem::find(rest.as_bytes(), closer.as_bytes()) else {
            self.touched_end = true;
            return Err(self.flaw(format!("this {what} is never closed")));
        };
        self.at += length + closer.len();
        Ok(&rest[..length])
    }

    pub fn sees_quote(&mut self) -> bool {
        self.sees("\"") || self.sees("'")
    }

    pub fn quoted(&mut self) -> Result<&'a str, Flaw> {
        match ["\"", "'"].into_iter().find(|quote| self.eat(quote)) {
            Some(quote) => self.until(quote, "quote"),
            None => Err(self.flaw("expected a quoted value")),
        }
    }

    /// The rest of a comment, after its `<!--`.
    pub fn comment(&mut self) -> Result<&'a str, Flaw> {
        let text = self.until("--", "comment")?;
        if self.eat(">") { Ok(text) } else { Err(Flaw::new(self.at - 2, DOUBLE_HYPHEN)) }
    }

    /// The target of a processing instruction, after its `<?`.
    pub fn instruction_target(&mut self, strict: bool) -> Result<(), Flaw> {
        let start = self.at;
        if self.unprefixed_name(strict)?.eq_ignore_ascii_case("xml") {
            return Err(Flaw::new(start, "an XML declaration may only start a document"));
        }
        if self.sees("?>") { Ok(()) } else { self.expect_space() }
    }

    /// The rest of a processing instruction, after its `<?`.
    pub fn instruction(&mut self, strict: bool) -> Result<(), Flaw> {
        self.instruction_target(strict)?;
        self.until("?>", "processing instruction").map(drop)
    }
}

pub const DOUBLE_HYPHEN: &str = "`--` is not allowed inside a comment";

/// The flaw's offset counts from the start of `name`.
pub fn check_name(name: &str) -> Result<(), Flaw> {
    if name.len() > MAX_NAME_BYTES {
        return Err(Flaw::new(0, format!("this name is over the limit of {MAX_NAME_BYTES} bytes")));
    }
    if !name.starts_with(is_name_start) {
        return Err(Flaw::new(0, "expected a name"));
    }
    match name.char_indices().find(|&(_, c)| !is_name_char(c)) {
        Some((at, c)) => Err(Flaw::new(at, format!("{c:?} is not allowed in a name"))),
        None => Ok(()),
    }
}
