//! Rules a file out, before parsing, when it lacks a text that every hit needs.

use memchr::memmem;
use treesift_adapters::Kind;

use crate::pattern::Compiled;

/// Turns off the roots that cannot match in `text`, and says whether any is left.
pub fn narrow(compiled: &Compiled, text: &[u8], roots: &mut [bool]) -> bool {
    let needles = &compiled.requirements.needles;
    let mut found = vec![None; needles.len()];
    let (mut declares_entities, mut has_references) = (None, None);
    for (root, wanted) in roots.iter_mut().enumerate().filter(|(_, wanted)| **wanted) {
        *wanted = compiled.needs(root).file.holds(|number| {
            let needle = &needles[number as usize];
            *found[number as usize].get_or_insert_with(|| {
                // In XML a reference can hide a value, and an entity's replacement even a name.
                needle.find_all(text).next().is_some()
                    || (compiled.program.kind == Kind::Xml
                        && *has_references.get_or_insert_with(|| has_unusual_reference(text))
                        && (!needle.in_code
                            || *declares_entities
                                .get_or_insert_with(|| memmem::find(text, b"<!ENTITY").is_some())))
            })
        });
    }
    roots.contains(&true)
}

fn has_unusual_reference(text: &[u8]) -> bool {
    let is_predefined = |rest: &[u8]| {
        ["&amp;", "&lt;", "&gt;", "&quot;", "&apos;"].iter().any(|name| rest.starts_with(name.as_bytes()))
    };
    memchr::memchr_iter(b'&', text).any(|at| !is_predefined(&text[at..]))
}
