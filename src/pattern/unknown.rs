//! Errors for the names in a pattern that a kind of input cannot have.

use treesift_adapters::Kind;
use treesift_adapters::code::is_punctuation;
use treesift_adapters::xml::is_name_char;

use super::PatternError;
use super::program::LabelTest;
use super::syntax::Name;

pub fn unknown_label(name: &Name, test: &LabelTest, kind: Kind) -> Option<PatternError> {
    let error = |message: String| PatternError::new(name.span.clone(), message);
    match kind {
        Kind::Term => None,
        Kind::Xml => (name.quoted && !test.local.chars().all(is_name_char))
            .then(|| error(format!("`{}` is no XML name", name.text))),
        Kind::Code(_) if is_punctuation(&name.text) => {
            Some(error("brackets and commas are not vertices".to_owned()))
        }
        Kind::Code(language) => {
            let labels = language.vocabulary().labels();
            (!labels.iter().any(|label| test.accepts(label))).then(|| {
                let kinds = labels.iter().filter(|label| !label.is_token()).map(|label| &*label.name);
                error(format!("{} has no node kind `{}`", language.name, name.text))
                    .suggest(&name.text, kinds)
            })
        }
    }
}

pub fn unknown_field(name: &Name, kind: Kind) -> Option<PatternError> {
    let error =
        || PatternError::new(name.span.clone(), format!("{} has no field `{}`", kind.name(), name.text));
    match kind {
        Kind::Term => None,
        Kind::Xml => Some(error().help("XML has no fields; a prefixed name has no space after its colon")),
        Kind::Code(language) => {
            let vocabulary = language.vocabulary();
            vocabulary
                .field_id(&name.text)
                .is_none()
                .then(|| error().suggest(&name.text, vocabulary.fields()))
        }
    }
}
