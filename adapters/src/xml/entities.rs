//! References: what `&name;` and `&#1;` stand for, and the limits on their expansion.

use std::sync::Arc;

use super::MAX_ENTITY_DEPTH;
use super::chars::is_xml_char;
use super::cursor::Cursor;
use super::dtd::{Dtd, Entity};
use crate::Flaw;
use crate::format::{EXPANSION_ALLOWANCE, EXPANSION_RATIO, Options};

pub enum Reference<'a> {
    Character(char),
    Named(&'a str),
}

/// Reads the `&` under the cursor in a text that is whole. Unless `strict`, it may stand for itself.
pub fn reference_or_sign<'a>(cursor: &mut Cursor<'a>, strict: bool) -> Result<Reference<'a>, Flaw> {
    let start = cursor.at;
    reference(cursor, strict).or_else(|flaw| {
        cursor.at = start + 1;
        if strict { Err(flaw) } else { Ok(Reference::Character('&')) }
    })
}

/// Reads the reference whose `&` is under the cursor.
pub fn reference<'a>(cursor: &mut Cursor<'a>, strict: bool) -> Result<Reference<'a>, Flaw> {
    let start = cursor.at;
    cursor.at += 1;
    let found =
        if cursor.eat("#") {
            let radix = if cursor.eat("x") { 16 } else { 10 };
            let code = u32::from_str_radix(cursor.take_while(|c| c.is_digit(radix)), radix);
            let character = code.ok().and_then(char::from_u32).filter(|&c| !strict || is_xml_char(c));
            Reference::Character(character.ok_or_else(|| {
                Flaw::new(start, "this reference does not name a character that XML allows")
            })?)
        } else {
            let bare = |_| Flaw::new(start, "`&` must start a reference; write `&amp;` for the sign itself");
            Reference::Named(cursor.name().map_err(bare)?)
        };
    if cursor.eat(";") { Ok(found) } else { Err(Flaw::new(start, "this reference lacks its `;`")) }
}

pub enum Meaning {
    Character(char),
    /// Text with no markup in it.
    Text(&'static str),
    /// An entity's replacement, to be read as XML.
    Replacement(Arc<str>),
    /// The reference stays in the text as it was written.
    AsWritten,
}

#[derive(Default)]
pub struct Entities {
    pub options: Options,
    /// The current document's own declarations.
    pub dtd: Arc<Dtd>,
    /// Bytes that entities and defaults have added so far.
    pub spent: usize,
    expanding: Vec<Arc<str>>,
}

impl Entities {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// The declarations that govern attributes, if any do. The document's own include the given ones.
    #[inline]
    pub fn attribute_rules(&self) -> Option<&Dtd> {
        let has_rules = |dtd: &&Dtd| !dtd.attributes.is_empty();
        Some(&*self.dtd).filter(has_rules).or(self.options.dtd.as_deref().filter(has_rules))
    }

    /// Whether every start tag needs more than the usual reading.
    #[inline]
    pub fn governs_tags(&self) -> bool {
        self.options.strict || self.attribute_rules().is_some()
    }

    pub fn resolve(&self, reference: &Reference<'_>, in_value: bool) -> Result<Meaning, String> {
        let name = match *reference {
            Reference::Character(character) => return Ok(Meaning::Character(character)),
            Reference::Named("lt") => return Ok(Meaning::Character('<')),
            Reference::Named("gt") => return Ok(Meaning::Character('>')),
            Reference::Named("amp") => return Ok(Meaning::Character('&')),
            Reference::Named("apos") => return Ok(Meaning::Character('\'')),
            Reference::Named("quot") => return Ok(Meaning::Character('"')),
            Reference::Named(name) => name,
        };
        let given = || self.options.dtd.as_ref()?.entities.get(name);
        match self.dtd.entities.get(name).or_else(given) {
            Some(Entity::Internal(text)) => Ok(Meaning::Replacement(text.clone())),
            Some(Entity::External) if !in_value => Ok(Meaning::AsWritten),
            Some(Entity::External) => {
                Err(format!("an attribute value cannot use the external entity `{name}`"))
            }
            Some(Entity::Unparsed) => Err(format!("the entity `{name}` is not XML (NDATA)")),
            None if self.options.strict && !self.dtd.may_lack_entities => {
                Err(format!("the entity `{name}` is not declared; --dtd FILE can declare it"))
            }
            None => Ok(html_entity(name).map_or(Meaning::AsWritten, Meaning::Text)),
        }
    }

    /// Counts `bytes` of expansion, when `consumed` bytes of input have been read.
    pub fn charge(&mut self, what: &str, bytes: usize, consumed: usize) -> Result<(), String> {
        self.spent += bytes;
        if self.spent > EXPANSION_ALLOWANCE + EXPANSION_RATIO * consumed {
            return Err(format!(
                "{what} is over the limit of {} MiB plus {EXPANSION_RATIO} times the input",
                EXPANSION_ALLOWANCE >> 20
            ));
        }
        Ok(())
    }

    /// Begins the expansion of `replacement`. [`leave`](Self::leave) ends it.
    pub fn enter(&mut self, replacement: &Arc<str>, consumed: usize) -> Result<(), String> {
        if self.expanding.iter().any(|outer| Arc::ptr_eq(outer, replacement)) {
            return Err("this entity refers to itself".into());
        }
        if self.expanding.len() == MAX_ENTITY_DEPTH {
            return Err(format!("entities are nested past the limit of {MAX_ENTITY_DEPTH}"));
        }
        self.expanding.push(replacement.clone());
        self.charge("entity expansion", replacement.len(), consumed)
    }

    pub fn leave(&mut self) {
        self.expanding.pop();
    }

    /// Appends the normalised value of an attribute that is written as `raw`.
    /// A flaw's offset counts from the start of `raw`.
    pub fn expand_value(&mut self, raw: &str, consumed: usize, out: &mut String) -> Result<(), Flaw> {
        let mut cursor = Cursor::new(raw, 0);
        loop {
            push_spaced(cursor.take_while(|c| c != '&' && c != '<'), out);
            let start = cursor.at;
            match cursor.rest().bytes().next() {
                None => return Ok(()),
                Some(b'<') => return Err(cursor.flaw(BRACKET_IN_VALUE)),
                Some(_) => {}
            }
            let here = |cause: String| Flaw::new(start, cause);
            match self.resolve(&reference_or_sign(&mut cursor, self.options.strict)?, true).map_err(here)? {
                Meaning::Character(character) => out.push(character),
                Meaning::Text(text) => out.push_str(text),
                Meaning::AsWritten => out.push_str(&raw[start..cursor.at]),
                Meaning::Replacement(text) => {
                    self.enter(&text, consumed).map_err(here)?;
                    self.expand_value(&text, consumed, out).map_err(|flaw| here(flaw.cause))?;
                    self.leave();
                }
            }
        }
    }
}

pub const BRACKET_IN_VALUE: &str = "`<` is not allowed in an attribute value; write `&lt;`";

/// Appends `text` with each tab and line end as a space, as in an attribute's value.
#[inline]
pub fn push_spaced(text: &str, out: &mut String) {
    if text.bytes().all(|byte| byte >= b' ') {
        out.push_str(text);
    } else {
        out.extend(text.chars().map(|c| if matches!(c, '\t' | '\n' | '\r') { ' ' } else { c }));
    }
}

pub(super) fn html_entity(name: &str) -> Option<&'static str> {
    let text = htmlize::ENTITIES.get(format!("&{name};").as_bytes())?;
    std::str::from_utf8(text).ok()
}
