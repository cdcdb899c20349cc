//! What is to be done to each hit of one pattern, checked against that pattern's captures.

use std::sync::OnceLock;

use treesift_adapters::format::Model;
use treesift_adapters::{Kind, Tree, VertexId};

use super::{code, data};
use crate::matcher::{Binding, Hit};
use crate::pattern::program::{Capture, Program};
use crate::pattern::snippet::trace::{Snippet, trace};
use crate::pattern::snippet::{Hole, Template, have_own_variables};
use crate::pattern::{PatternError, Spec, capture_names};

/// As the command line or a rule states it. Names are without their `$`.
#[derive(Debug, Clone, Default)]
pub struct Wish {
    pub template: Option<String>,
    pub at: Option<String>,
    /// Each capture with its new text.
    pub sets: Vec<(String, String)>,
}

/// Reads `$name=TEXT`.
pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(name, _)| !name.trim_start_matches('$').is_empty());
    let (name, text) =
        parts.ok_or("expected '$name=TEXT', in single quotes so that the shell leaves the `$`")?;
    Ok((name.trim_start_matches('$').to_owned(), text.to_owned()))
}

pub struct Recipe {
    pub(super) wish: Wish,
    pub(super) snippets: Vec<Snippet>,
    pub(super) captures: Vec<String>,
    pub(super) is_aimed: bool,
    /// For each kind, made when that first turns up. Code has a second, which keeps the `\` of `\$name`.
    pub(super) for_code: Vec<[OnceLock<code::Prepared>; 2]>,
    pub(super) for_data: Vec<OnceLock<data::Prepared>>,
}

impl Recipe {
    /// Adds to `spec` the hidden captures that rewriting needs. `kinds` are all that can be met, if known.
    pub fn new(wish: Wish, spec: &mut Spec, kinds: &[Kind]) -> Result<Self, PatternError> {
        let recipe = Self {
            captures: capture_names(&spec.sources, kinds),
            snippets: trace(spec, wish.at.as_deref()),
            is_aimed: spec.is_aimed,
            for_code: Kind::all().map(|_| Default::default()).collect(),
            for_data: Kind::all().map(|_| OnceLock::new()).collect(),
            wish,
        };
        for name in recipe.wish.at.iter().chain(recipe.wish.sets.iter().map(|(name, _)| name)) {
            recipe
                .require(name, 0..name.len() + 1)
                .map_err(|error| error.within(&format!("${name}").into()))?;
        }
        if let Some(template) = &recipe.wish.template {
            recipe.check_holes(template, kinds).map_err(|error| error.within(&template.as_str().into()))?;
        }
        Ok(recipe)
    }

    fn require(&self, name: &str, span: std::ops::Range<usize>) -> Result<(), PatternError> {
        if self.captures.iter().any(|known| known == name) {
            return Ok(());
        }
        let help = match &self.captures[..] {
            [] => "it has none; a hole in a snippet makes one, and so does `P as $name`".to_owned(),
            all => format!("it has ${}", all.join(", $")),
        };
        Err(PatternError::new(span, format!("the pattern has no capture `${name}`")).help(help))
    }

    fn check_holes(&self, text: &str, kinds: &[Kind]) -> Result<(), PatternError> {
        let holes = Template::new(text, have_own_variables(kinds)).holes;
        let may_be_data = kinds.is_empty() || kinds.iter().any(|kind| kind.language().is_none());
        for hole in &holes {
            let written = &text[hole.span.clone()];
            let is_key =
                may_be_data && text[hole.span.end..].trim_start_matches(['"', '\'']).starts_with(':');
            match &hole.name {
                // JSON Schema's `$ref` is a key like any other.
                Some(name) if is_key && name.contains(char::is_lowercase) => {}
                Some(name) => self.require(name, hole.span.clone()).map_err(|mut error| {
                    error
                        .help
                        .iter_mut()
                        .for_each(|help| *help += &format!("; for the text itself, write `\\{written}`"));
                    error
                })?,
                None if self.can_tell(written, count_written(text, &holes, written), kinds) => {}
                None => {
                    let error =
                        format!("it is not clear which hole of the snippet this `{written}` stands for");
                    return Err(PatternError::new(hole.span.clone(), error).help("give that one a name"));
                }
            }
        }
        Ok(())
    }

    /// Whether each snippet has one such hole with no name, or as many as the template. In data what
    /// `$$$` stands for stays in any case.
    fn can_tell(&self, written: &str, in_template: usize, kinds: &[Kind]) -> bool {
        let mut traced = self.snippets.iter().filter(|snippet| snippet.tag.is_some()).peekable();
        let count = |code: &str| count_written(code, &Template::new(code, false).holes, written);
        (written == "$$$" && !kinds.is_empty() && kinds.iter().all(|kind| kind.language().is_none()))
            || (traced.peek().is_some()
                && traced.all(|snippet| [1, in_template].contains(&count(&snippet.code))))
    }

    pub(super) fn is_capture(&self, name: &str) -> bool {
        self.captures.iter().any(|known| known == name)
    }

    /// Whether a snippet's `\$name` has matched the language's own escape, as in the shell's `"\$name"`.
    pub(super) fn shares_an_escape_with(&self, hit: &str) -> bool {
        let escapes = self.snippets.iter().flat_map(|snippet| snippet.code.split("\\$").skip(1));
        let mut names =
            escapes.filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next());
        names.any(|name| !name.is_empty() && hit.contains(&format!("\\${name}")))
    }

    pub(super) fn deletes(&self) -> bool {
        self.wish.template.as_deref().is_some_and(|template| template.trim().is_empty())
    }
}

fn count_written(text: &str, holes: &[Hole], written: &str) -> usize {
    holes.iter().filter(|hole| text[hole.span.clone()] == *written).count()
}

/// One hit, and what to do with it.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub(super) recipe: &'a Recipe,
    pub hit: &'a Hit,
    names: &'a [Capture],
    /// The entry of a list that `--at` is aimed at just now.
    entry: Option<&'a Binding>,
}

impl<'a> Job<'a> {
    pub fn new(recipe: &'a Recipe, hit: &'a Hit, program: &'a Program) -> Self {
        Self { recipe, hit, names: &program.roots[hit.root].captures, entry: None }
    }

    pub(super) fn binding(&self, name: &str) -> Option<&'a Binding> {
        let own = || self.hit.captures.iter().find(|(capture, _)| self.names[*capture].name == name);
        self.entry.filter(|_| self.recipe.wish.at.as_deref() == Some(name)).or_else(|| Some(&own()?.1))
    }

    /// What the template takes the place of. A run is taken entry by entry, unless the template has it whole
    /// as `$$$name`. In data, one that the template does not name at all is replaced whole too.
    pub(super) fn targets(&self, tree: &Tree<'_>) -> Vec<Binding> {
        let Some(template) = &self.recipe.wish.template else { return Vec::new() };
        let Some(name) = &self.recipe.wish.at else { return vec![Binding::Vertex(self.hit.vertex)] };
        let holes = || {
            Template::for_rewriting(template, None, &|it| it == name)
                .holes
                .into_iter()
                .filter(|it| it.name.is_some())
        };
        let is_by_entry = || {
            !self.recipe.deletes()
                && holes().all(|hole| !hole.is_run)
                && (tree.model() == Model::Code || holes().next().is_some())
        };
        let entries = |binding: &Binding| match binding {
            Binding::Run { members, .. } if is_by_entry() => members
                .iter()
                .filter(|&&it| tree.model() != Model::Code || !tree.is_minor(it))
                .map(|&it| Binding::Vertex(it))
                .collect(),
            other => vec![other.clone()],
        };
        self.binding(name).into_iter().flat_map(Binding::entries).flatten().flat_map(entries).collect()
    }

    /// The job as it is at one of its targets.
    pub(super) fn at(self, target: &'a Binding) -> Self {
        Self { entry: Some(target), ..self }
    }

    /// The number of the traced snippet that has matched `vertex`.
    pub(super) fn snippet_at(&self, vertex: VertexId) -> Option<usize> {
        let has_matched = |tag: &String| self.binding(tag) == Some(&Binding::Vertex(vertex));
        self.recipe.snippets.iter().position(|snippet| snippet.tag.as_ref().is_some_and(has_matched))
    }

    /// Whether a name that this hit does not bind is plain text in a snippet, as PHP's `$db` is.
    pub(super) fn is_text(&self, written: &str) -> bool {
        self.recipe.snippets.iter().any(|snippet| snippet.code.contains(written))
    }

    /// A capture's text, with the entries of a list side by side.
    pub(super) fn text(&self, name: &str, tree: &Tree<'_>) -> Option<String> {
        let entries = self.binding(name)?.entries().into_iter().flatten();
        Some(entries.map(|entry| entry.text(tree)).collect::<Vec<_>>().join(", "))
    }

    /// What `text` has before and after the capture `name`, if it has that once and it is one vertex.
    pub(super) fn affixes(&self, name: &str, text: &str, tree: &Tree<'_>) -> Option<[String; 2]> {
        let mut holes = Template::for_rewriting(text, None, &|it| it == name).holes;
        holes.retain(|hole| hole.name.is_some());
        let ([only], Some(Binding::Vertex(_))) = (&holes[..], self.binding(name)) else { return None };
        Some([&text[..only.span.start], &text[only.span.end..]].map(|part| self.expand(part, tree)))
    }

    /// `text` with the text of each capture that it names. A backslash before such a name keeps it.
    pub(super) fn expand(&self, text: &str, tree: &Tree<'_>) -> String {
        let (mut out, mut from) = (String::new(), 0);
        let template = Template::for_rewriting(text, None, &|name| self.recipe.is_capture(name));
        let plain = |part: &str| {
            self.recipe
                .captures
                .iter()
                .fold(part.to_owned(), |it, name| it.replace(&format!("\\${name}"), &format!("${name}")))
        };
        for (name, span) in template.holes.iter().filter_map(|it| Some((it.name.as_ref()?, &it.span))) {
            out.extend([plain(&text[from..span.start]), self.text(name, tree).unwrap_or_default()]);
            from = span.end;
        }
        out + &plain(&text[from..])
    }
}
