//! The attributes of the start tag being read. Values stay in the input until they are needed.

use std::ops::Range;

use super::dtd::collapse_spaces;
use super::entities::{Entities, push_spaced};
use super::names::Names;
use super::{MAX_ATTRIBUTES, namespaces};
use crate::Flaw;

/// Even an empty default takes a vertex, and eight million of those would take 256 MB.
const LEAST_FOR_A_DEFAULT: usize = 8;

pub fn too_many_attributes(at: usize) -> Flaw {
    Flaw::new(at, format!("this element is over the limit of {MAX_ATTRIBUTES} attributes"))
}

#[derive(Clone)]
pub enum Value {
    /// A span of the tag's text, with no reference in it.
    Raw(Range<usize>),
    /// A span of [`Tag::decoded`].
    Decoded(Range<usize>),
}

pub struct Attribute {
    name: u32,
    /// Set by [`Tag::resolve`].
    pub label: u32,
    pub span: Range<usize>,
    value: Value,
}

#[derive(Default)]
pub struct Tag {
    /// Tells this tag from all earlier ones.
    pub serial: u64,
    pub attributes: Vec<Attribute>,
    pub decoded: String,
    /// Whether [`settle`](Self::settle) has anything to do.
    pub is_unusual: bool,
    /// The bytes of expansion that had been charged before this tag.
    pub spent_before: usize,
}

impl Tag {
    #[inline(always)]
    pub fn begin(&mut self) {
        self.serial += 1;
        self.attributes.clear();
        self.decoded.clear();
    }

    #[inline(always)]
    pub fn add(
        &mut self,
        name: u32,
        span: Range<usize>,
        value: Value,
        names: &mut Names,
    ) -> Result<(), Flaw> {
        let entry = &mut names.entries[name as usize];
        if entry.last_tag == self.serial || self.attributes.len() == MAX_ATTRIBUTES {
            return Err(self.refusal(&entry.text, span.start));
        }
        entry.last_tag = self.serial;
        self.is_unusual |= entry.declares.is_some();
        self.attributes.push(Attribute { name, label: 0, span, value });
        Ok(())
    }

    #[cold]
    fn refusal(&self, name: &str, at: usize) -> Flaw {
        match self.attributes.len() {
            MAX_ATTRIBUTES => too_many_attributes(at),
            _ => Flaw::new(at, format!("the attribute `{name}` appears twice")),
        }
    }

    /// Keeps a value that needs no further decoding.
    pub fn store(&mut self, value: &str) -> Value {
        self.decoded.push_str(value);
        Value::Decoded(self.decoded.len() - value.len()..self.decoded.len())
    }

    #[inline]
    fn value<'a>(&'a self, value: &Value, text: &'a str) -> &'a str {
        match value {
            Value::Raw(span) => &text[span.clone()],
            Value::Decoded(span) => &self.decoded[span.clone()],
        }
    }

    #[inline]
    pub fn iter<'a>(&'a self, text: &'a str) -> impl Iterator<Item = (&'a Attribute, &'a str)> {
        self.attributes.iter().map(move |attribute| (attribute, self.value(&attribute.value, text)))
    }

    /// Gives each attribute its label and its final value.
    #[inline]
    pub fn resolve(&mut self, text: &str, names: &mut Names) {
        for attribute in &mut self.attributes {
            attribute.label = names.label(attribute.name, true);
        }
        self.normalise(text);
    }

    #[inline]
    fn normalise(&mut self, text: &str) {
        for attribute in &mut self.attributes {
            if let Value::Raw(span) = &attribute.value
                && text.as_bytes()[span.clone()].iter().any(|&byte| byte < b' ')
            {
                let start = self.decoded.len();
                push_spaced(&text[span.clone()], &mut self.decoded);
                attribute.value = Value::Decoded(start..self.decoded.len());
            }
        }
    }

    /// Applies the DTD and the namespace declarations, and checks names under `--strict`.
    #[inline(never)]
    pub fn settle(
        &mut self,
        element: u32,
        start: usize,
        text: &str,
        names: &mut Names,
        entities: &mut Entities,
    ) -> Result<(), Flaw> {
        self.normalise(text);
        self.apply_dtd(element, start, text, names, entities)?;
        let strict = entities.options.strict;
        for (attribute, value) in self.iter(text) {
            let name = &names.entries[attribute.name as usize];
            if let Some(prefix) = name.declares {
                if strict {
                    namespaces::check_binding(&name.text, value)
                        .map_err(|cause| Flaw::new(attribute.span.start, cause))?;
                }
                names.bind(prefix, value);
            }
        }
        self.attributes.retain(|attribute| names.entries[attribute.name as usize].declares.is_none());
        let attributes = self.attributes.iter().map(|attribute| (attribute.name, attribute.span.start));
        if strict { namespaces::check_tag(names, (element, start), attributes) } else { Ok(()) }
    }

    fn apply_dtd(
        &mut self,
        element: u32,
        start: usize,
        text: &str,
        names: &mut Names,
        entities: &mut Entities,
    ) -> Result<(), Flaw> {
        let Some(list) = entities
            .attribute_rules()
            .and_then(|dtd| dtd.attributes.get(&*names.entries[element as usize].text))
        else {
            return Ok(());
        };
        for index in 0..self.attributes.len() {
            let attribute = &self.attributes[index];
            let value = self.value(&attribute.value, text);
            if value.contains(' ')
                && list
                    .rules
                    .get(&*names.entries[attribute.name as usize].text)
                    .is_some_and(|rule| rule.tokenized)
            {
                self.attributes[index].value = self.store(&collapse_spaces(value));
            }
        }
        let mut added = 0;
        for name in &list.defaulted {
            let default = list.rules[name].default.as_deref().unwrap_or_default();
            let name = names.intern(name, 0..name.len())?;
            if names.entries[name as usize].last_tag != self.serial {
                added += (default.len() + 1).max(LEAST_FOR_A_DEFAULT);
                let value = self.store(default);
                // A default is written nowhere in the element, so it stands at the element's start.
                self.add(name, start..start, value, names)?;
            }
        }
        entities
            .charge("the expansion of attribute defaults", added, start)
            .map_err(|cause| Flaw::new(start, cause))
    }
}
