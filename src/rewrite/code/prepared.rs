//! A recipe's snippets and template, read once for each language.

use treesift_adapters::Kind;
use treesift_adapters::code::{Language, Tokenizer};

use super::fragment::Fragment;
use crate::pattern::program::Literal;
use crate::pattern::snippet::trace::{part_name, with_names};
use crate::pattern::snippet::{Hole, Template};
use crate::rewrite::Recipe;

/// A recipe for one language.
pub struct Prepared {
    pub(super) tokenizer: Tokenizer,
    /// One for each snippet, and last one for a hit that no snippet has matched.
    pub(super) variants: Vec<Variant>,
}

#[derive(Default)]
pub(super) struct Variant {
    pub snippet: Fragment,
    /// Its holes with no name have those of the snippet's.
    pub template: Fragment,
    /// The snippet may go on into the statements after the hit.
    pub may_go_on: bool,
}

impl Prepared {
    pub(super) fn of<'r>(recipe: &'r Recipe, language: &'static Language, hit: &str) -> &'r Self {
        let keeps_escapes = recipe.shares_an_escape_with(hit);
        recipe.for_code[Kind::Code(language).index()][usize::from(keeps_escapes)]
            .get_or_init(|| Self::new(recipe, language, keeps_escapes))
    }

    fn new(recipe: &Recipe, language: &'static Language, keeps_escapes: bool) -> Self {
        let plain = |mut template: Template<'_>| {
            if !keeps_escapes {
                template.drop_needless_escapes();
            }
            template.dedent(language.indented_continuations().unwrap_or_default());
            template.plain()
        };
        let text = recipe.wish.template.as_deref().unwrap_or_default();
        let template = plain(Template::for_rewriting(text, Some(language), &|name| recipe.is_capture(name)));
        let traced = |code: &str, tag: &str| Variant {
            snippet: Fragment::new(
                plain(Template::for_language(&with_names(code, tag, language), language)),
                language,
            ),
            template: Fragment::new(
                (template.0.clone(), named_holes(&template, code, tag, language)),
                language,
            ),
            may_go_on: Literal::new(code, language, false, |_| None).may_go_on(),
        };
        let variants = recipe
            .snippets
            .iter()
            .map(|it| it.tag.as_ref().map(|tag| traced(&it.code, tag)).unwrap_or_default());
        let variants = variants
            .chain([Variant { template: Fragment::new(template.clone(), language), ..Variant::default() }])
            .collect();
        Self { tokenizer: Tokenizer::new(language), variants }
    }
}

/// The template's second `$$$` is the snippet's second, or else its only one.
fn named_holes((text, holes): &(String, Vec<Hole>), code: &str, tag: &str, language: &Language) -> Vec<Hole> {
    let stated = Template::for_language(code, language).holes;
    let name = |(number, hole): (usize, &Hole)| {
        let written = &text[hole.span.clone()];
        let earlier = holes[..number].iter().filter(|it| text[it.span.clone()] == *written).count();
        let alike = (0..stated.len()).filter(|&it| code[stated[it].span.clone()] == *written);
        let own = || Some(part_name(tag, alike.take(earlier + 1).last()?));
        Hole { name: hole.name.clone().or_else(own), ..hole.clone() }
    };
    holes.iter().enumerate().map(name).collect()
}
