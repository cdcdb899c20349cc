//! What stands outside the root element: declarations, the DOCTYPE, and further documents.

use std::sync::Arc;

use super::cursor::Cursor;
use super::doctype::doctype;
use super::entities::Entities;
use crate::Flaw;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Start,
    /// Only white space has been read.
    Blank,
    Prolog,
    AfterDoctype,
    AfterRoot,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Prolog {
    stage: Stage,
    standalone: bool,
}

/// What the cursor has come to.
pub enum Next {
    /// Something that the prolog has dealt with.
    Nothing,
    Root,
    Comment,
    Instruction,
}

impl Prolog {
    /// Reads one thing outside the root, or names it and leaves it to the caller.
    /// On an error nothing has changed, so it may be tried again with more input.
    pub fn step(
        &mut self,
        cursor: &mut Cursor<'_>,
        entities: &mut Entities,
        base: usize,
    ) -> Result<Next, Flaw> {
        let start = cursor.at;
        let strict = entities.options.strict;
        let refusal = |cause: &str| Err(Flaw::new(start, cause));
        let after_root = self.stage == Stage::AfterRoot;
        if cursor.skip_space() || (after_root && !strict && cursor.eat("\u{FEFF}")) {
            self.stage = if self.stage == Stage::Start { Stage::Blank } else { self.stage };
            return Ok(Next::Nothing);
        }
        let declares = ["<?xml ", "<?xml\t", "<?xml\n"].iter().any(|start| cursor.sees(start));
        let has_doctype = cursor.sees("<!DOCTYPE");
        let is_comment = cursor.sees("<!--");
        if cursor.touched_end && !is_comment {
            return refusal("the input ends in the middle of markup");
        }
        if is_comment || (!declares && cursor.sees("<?")) {
            if matches!(self.stage, Stage::Start | Stage::Blank) {
                self.stage = Stage::Prolog;
            }
            return Ok(if is_comment { Next::Comment } else { Next::Instruction });
        }
        if !cursor.sees("<") || cursor.sees("</") || (cursor.sees("<!") && !has_doctype) {
            return refusal(match cursor.sees("</") {
                true => "this end tag closes no element",
                false => "only comments and processing instructions may stand outside the root element",
            });
        }
        if after_root && strict {
            return refusal("a second document starts here");
        }
        let mut dtd = after_root.then(Arc::default);
        self.stage = if declares {
            match self.stage {
                Stage::Start | Stage::AfterRoot => {}
                Stage::Blank if !strict => {}
                Stage::Blank => return refusal("white space stands before the XML declaration"),
                _ => return refusal("an XML declaration may only start a document"),
            }
            self.standalone = declaration(cursor)?;
            Stage::Prolog
        } else if cursor.eat("<!DOCTYPE") {
            if self.stage == Stage::AfterDoctype {
                return refusal("a document has only one DOCTYPE");
            }
            let mut declared = doctype(cursor, entities, base, self.standalone)?;
            if let Some(given) = entities.options.dtd.as_ref().filter(|_| !declared.attributes.is_empty()) {
                declared.inherit_attributes(given);
            }
            dtd = Some(Arc::new(declared));
            Stage::AfterDoctype
        } else if after_root {
            Stage::Prolog
        } else {
            self.stage
        };
        if let Some(dtd) = dtd {
            entities.dtd = dtd;
        }
        Ok(if declares || has_doctype { Next::Nothing } else { Next::Root })
    }

    pub fn close_root(&mut self) {
        self.stage = Stage::AfterRoot;
    }

    pub fn finish(&self, end: usize) -> Result<(), Flaw> {
        match self.stage {
            Stage::AfterRoot => Ok(()),
            _ => Err(Flaw::new(end, "the document has no root element")),
        }
    }
}

/// Returns whether it says `standalone="yes"`.
fn declaration(cursor: &mut Cursor<'_>) -> Result<bool, Flaw> {
    cursor.expect("<?xml")?;
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if pseudo_attribute(cursor, "version", |value| value.strip_prefix("1.").is_some_and(digits))?.is_none() {
        return Err(cursor.flaw("expected `version` in the XML declaration"));
    }
    pseudo_attribute(cursor, "encoding", |value| {
        value.starts_with(|c: char| c.is_ascii_alphabetic())
            && value.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c))
    })?;
    let standalone = pseudo_attribute(cursor, "standalone", |value| value == "yes" || value == "no")?;
    cursor.skip_space();
    cursor.expect("?>").map(|()| standalone == Some("yes"))
}

fn pseudo_attribute<'a>(
    cursor: &mut Cursor<'a>,
    name: &str,
    is_valid: impl Fn(&str) -> bool,
) -> Result<Option<&'a str>, Flaw> {
    let start = cursor.at;
    if !(cursor.skip_space() && cursor.eat(name)) {
        cursor.at = start;
        return Ok(None);
    }
    cursor.skip_space();
    cursor.expect("=")?;
    cursor.skip_space();
    let (start, value) = (cursor.at, cursor.quoted()?);
    match is_valid(value) {
        true => Ok(Some(value)),
        false => Err(Flaw::new(start, format!("this is not a valid `{name}`"))),
    }
}
