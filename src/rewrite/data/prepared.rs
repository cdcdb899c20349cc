//! A recipe's snippets and template, read once for each kind of data.

use treesift_adapters::Kind;
use treesift_adapters::values::{KEYLESS, Type};

use super::value_nodes::{entries, is_entries};
use crate::pattern::snippet::{Sketch, Template, fill_markup};
use crate::rewrite::Recipe;

pub struct Prepared {
    pub snippets: Vec<Option<Sketch>>,
    /// A value, or an element that holds the template as its content. Otherwise why it does not parse.
    pub template: Result<Sketch, String>,
    /// For markup: an element that holds the template as its attributes, if it reads so.
    pub attributes: Option<Sketch>,
    /// For markup: the template with its holes marked.
    pub marked: String,
}

impl Prepared {
    pub fn of(recipe: &Recipe, kind: Kind) -> &Self {
        recipe.for_data[kind.index()].get_or_init(|| Self::new(recipe, kind))
    }

    /// Whether the template adds keys beside an entry that is the hit, and so must know the entry's siblings.
    pub fn adds_beside_hit(&self) -> bool {
        let has_entry = |snippet: &Option<Sketch>| {
            snippet.as_ref().is_some_and(|it| is_entries(it) && entries(it).len() == 1)
        };
        self.snippets.iter().any(has_entry)
            && self.template.as_ref().is_ok_and(|it| it.own == Some(Type::Object) && entries(it).len() > 1)
    }

    fn new(recipe: &Recipe, kind: Kind) -> Self {
        let text = recipe.wish.template.as_deref().unwrap_or_default();
        let mut template = Template::for_rewriting(text, None, &|name| recipe.is_capture(name));
        template.dedent("");
        let is_markup = kind.model().is_markup();
        let snippet = |code: &str| {
            let mut snippet = Template::new(code, false);
            if is_markup {
                return Sketch::of_markup(&snippet, kind, ("", "")).ok();
            }
            snippet.dedent("");
            Sketch::of_value(&snippet, kind, recipe.is_aimed).ok()
        };
        Self {
            snippets: recipe.snippets.iter().map(|it| snippet(&it.code)).collect(),
            template: match is_markup {
                true => Sketch::of_markup(&template, kind, ("<r>", "</r>")),
                // `[1]` is a list, although TOML would take it for a header.
                false => inline_value(recipe, text, kind)
                    .map_or_else(|| Sketch::of_value(&template, kind, text.contains('=')), Ok),
            },
            attributes: (is_markup && text.contains('='))
                .then(|| Sketch::of_markup(&template, kind, ("<r ", "/>")).ok())
                .flatten(),
            marked: fill_markup(&template).text,
        }
    }
}

/// TOML's `{ a = 1 }` is no document, and is read as the value of a key.
fn inline_value(recipe: &Recipe, text: &str, kind: Kind) -> Option<Sketch> {
    let has_headers = kind.format().notation.is_some_and(|it| it.has_headers);
    let entry = (has_headers && text.trim_start().starts_with(['{', '[']) && text.contains(" = "))
        .then(|| format!("k = {}", text.trim()))?;
    let document =
        Sketch::of_value(&Template::for_rewriting(&entry, None, &|name| recipe.is_capture(name)), kind, true)
            .ok()?;
    let value = document.children.into_iter().next().filter(|it| it.name == "k")?;
    Some(Sketch { name: KEYLESS.to_owned(), typed_name: String::new(), ..value })
}
