//! A misspelt name in a language's record would be passed over in silence, so it is caught here.

use std::collections::BTreeSet;

use treesift_adapters::code::{LANGUAGES, Language, Part, Parts};

fn names(language: &'static Language) -> Vec<Part> {
    let rules = &language.snippets;
    let tables = [rules.unordered, rules.modifiers, rules.optional, rules.vanishing, rules.shells];
    let tables = tables.into_iter().chain(rules.wrapped.iter().map(|(_, parts)| *parts));
    let mut lists: Vec<&str> =
        tables.flat_map(|Parts(pairs)| pairs).flat_map(|&(parents, parts)| [parents, parts]).collect();
    lists.extend(rules.wrapped.iter().map(|(wrapper, _)| wrapper));
    lists.extend(rules.twins.iter().flat_map(|&(kind, twin, parts)| [kind, twin, parts]));
    lists.extend(
        rules.bare.iter().flat_map(|&(parent, list, kind)| [parent, list, kind]).chain(rules.outer_modifier),
    );
    lists.extend(language.implied.iter().map(|(kinds, _)| kinds));
    lists.extend(language.slicing.iter().map(|slicing| slicing.containers));
    lists.extend([language.atoms, language.prose, rules.semicolons, rules.bodies]);
    lists.iter().flat_map(|list| list.split_whitespace()).map(Part::parse).collect()
}

fn has(language: &'static Language, part: Part) -> bool {
    let vocabulary = language.vocabulary();
    match part {
        Part::Any => true,
        Part::Field(field) => vocabulary.field_id(field).is_some(),
        Part::Kind(kind) => vocabulary.labels().iter().any(|label| {
            kind.strip_prefix('*').map_or(*label.name == *kind, |end| label.name.ends_with(end))
        }),
        Part::KindWith(kind, inner) => has(language, Part::Kind(kind)) && has(language, Part::parse(inner)),
    }
}

#[test]
fn every_name_in_a_record_is_one_of_its_grammars() {
    let mut unknown = BTreeSet::new();
    for &language in LANGUAGES {
        // Related languages share a record, and each has only some of its names.
        let family: Vec<_> = LANGUAGES.iter().filter(|other| names(other) == names(language)).collect();
        let lacking =
            names(language).into_iter().filter(|&part| !family.iter().any(|member| has(member, part)));
        unknown.extend(lacking.map(|part| format!("{}: {part:?}", language.name)));
    }
    assert!(unknown.is_empty(), "{unknown:#?}");
}
