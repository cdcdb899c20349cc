//! Search by example: code or data with holes, turned into pattern syntax.
//!
//! Code has two sorts of reading. Those that come from parsing it know what is unordered and what is
//! spelt in several ways. The literal one needs no parse, and finds what their guesses miss.

mod code;
mod fill;
mod fragment;
mod groups;
mod holes;
mod html;
mod lists;
mod literal;
mod lookalikes;
mod lower;
pub mod marks;
mod markup;
mod sketch;
mod slots;
mod spellings;
pub mod trace;
mod values;

use treesift_adapters::Kind;
use treesift_adapters::code::Language;
use treesift_adapters::format::Model;

use super::syntax::Vertex;
use super::{PatternError, Spec};
pub use fragment::parse_fragment;
pub use holes::{Filled, Hole, Template, have_own_variables};
pub use markup::fill as fill_markup;
pub use sketch::Sketch;

/// A snippet may be parsed hundreds of times before it is understood.
const MAX_BYTES: usize = 64 << 10;
const MAX_DOLLARS: usize = 1000;

pub const ELLIPSIS_ADVICE: &str =
    "`...` is only code here; the hole for any run of arguments, statements or items is `$$$`";

/// Each way to read a snippet. Code that does not parse has both an error and its literal reading.
pub struct Readings {
    pub vertices: Vec<Vertex>,
    /// Its span counts from the start of the snippet.
    pub error: Option<PatternError>,
}

impl From<PatternError> for Readings {
    fn from(error: PatternError) -> Self {
        Self { vertices: Vec::new(), error: Some(error) }
    }
}

/// `tag` is that of a snippet which is traced.
pub fn read(text: &str, kind: Kind, spec: &Spec, tag: Option<&str>) -> Readings {
    let only = |vertex| Readings { vertices: vec![vertex], error: None };
    let readings = check_size(text).and_then(|()| match (kind.language(), kind.model()) {
        (Some(language), _) if !spec.is_aimed && code::is_only_prose(text, language) => {
            Err(PatternError::new(0..0, format!("the snippet is only text in {}", language.name))
                .help("--embedded searches its fenced code, and --lang finds a paragraph of this text"))
        }
        (Some(language), _) => match tag {
            Some(tag) => read_traced_code(text, tag, language),
            None => read_code(text, language),
        },
        (None, Model::Markup { .. }) => markup::read(text, kind, spec.markup.keeps_space, tag).map(only),
        (None, Model::Values) => values::read(text, kind, spec.is_aimed, tag).map(only),
        (None, _) => Err(PatternError::new(
            0..0,
            format!("{} files are searched with patterns, not snippets", kind.name()),
        )),
    });
    readings.unwrap_or_else(Readings::from)
}

/// An error must point into the text as it was written.
fn read_traced_code(text: &str, tag: &str, language: &'static Language) -> Result<Readings, PatternError> {
    match read_code(&trace::with_names(text, tag, language), language) {
        Ok(Readings { vertices, error: Some(_) }) => Ok(Readings { vertices, ..read_code(text, language)? }),
        Err(_) => read_code(text, language),
        traced => traced,
    }
}

/// In PHP and Bash, `\$db` is the variable `$db` escaped without need, or else the language's own
/// escape, as in `echo "\$db"`. Both are searched.
fn read_code(text: &str, language: &'static Language) -> Result<Readings, PatternError> {
    let mut readings = literal::with_parsed_readings(text, language)?;
    if let Some(plain) = Template::for_language(text, language).without_needless_escapes()
        && let Ok(more) = literal::with_parsed_readings(&plain, language)
    {
        readings.vertices.extend(more.vertices);
        readings.error = readings.error.filter(|_| more.error.is_some());
    }
    Ok(readings)
}

pub fn check_size(text: &str) -> Result<(), PatternError> {
    let message = if text.trim().is_empty() {
        "the snippet is empty".to_owned()
    } else if text.len() > MAX_BYTES || text.matches('$').count() > MAX_DOLLARS {
        format!("the snippet is over the limit of {} KiB and {MAX_DOLLARS} `$` signs", MAX_BYTES >> 10)
    } else {
        return Ok(());
    };
    Err(PatternError::new(0..0, message))
}

pub fn hole_names(text: &str, own_variables: bool) -> impl Iterator<Item = String> {
    Template::new(text, own_variables).holes.into_iter().filter_map(|hole| hole.name)
}

/// Whether `...` stands alone as an entry or a statement, as it does not in `f(...rest)`.
pub fn has_ellipsis(text: &str) -> bool {
    text.match_indices("...").any(|(at, _)| {
        let (before, after) = (text[..at].trim_end_matches(' '), text[at + 3..].trim_start_matches(' '));
        before.ends_with(['(', '[', '{', ',', ';', ':', '\n'])
            && (after.is_empty() || after.starts_with([')', ']', '}', ',', ';', '\n']))
    })
}
