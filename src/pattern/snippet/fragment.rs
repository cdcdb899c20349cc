//! Parses a snippet or a template only to see where its strings, comments and holes stand.

use treesift_adapters::Tree;
use treesift_adapters::code::{Language, Parser};

use super::fill::combinations;
use super::holes::{Filled, Hole, Template};

/// More than this, and a long text that does not parse would take a noticeable time.
const MOST_FILLINGS: usize = 12;

/// Gives `read` the first parse with no error, if there is one. `text` and `holes` are as
/// [`Template::plain`] gives them.
pub fn parse_fragment<T>(
    text: &str,
    holes: &[Hole],
    language: &'static Language,
    read: impl FnOnce(&Tree<'_>, &Filled) -> T,
) -> Option<T> {
    let (template, mut parser) = (Template::of_plain(text, holes), Parser::default());
    for fillers in combinations(&template, language).into_iter().take(MOST_FILLINGS) {
        for context in language.snippets.contexts {
            let mut filled = template.fill(context.before, |hole| fillers[hole].clone());
            filled.close(context.after, language);
            let parsed = parser.parse(language, &filled.text, None).ok()?;
            if parsed.error.is_none() {
                return Some(read(&parsed.tree, &filled));
            }
        }
    }
    None
}
