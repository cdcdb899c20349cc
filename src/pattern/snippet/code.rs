//! Reads a fragment of code by trying it in each of its language's contexts.

use std::ops::Range;

use treesift_adapters::code::{Context, Language, Parser, Reading, listed};
use treesift_adapters::{Class, Tree, VertexId};

use super::fill::combinations;
use super::holes::{Filled, Template};
use super::lower::Lowering;
use crate::pattern::syntax::Vertex;
use crate::pattern::{PatternError, print};

/// Bounds the time that a long snippet which does not parse can take.
const MAX_BYTES_TRIED: usize = 128 << 10;

pub fn read(text: &str, language: &'static Language) -> Result<Vec<Vertex>, PatternError> {
    let mut template = Template::new(text, language.snippets.own_variables);
    if let Some(continuations) = language.indented_continuations() {
        template.dedent(continuations);
    }
    language.snippets.tags.into_iter().for_each(|tags| template.drop_tags(tags));
    let mut reader = Reader { language, template, parser: Parser::default(), furthest: 0 };
    if reader.template.holes.iter().any(|hole| hole.is_run && hole.span.len() == text.trim().len()) {
        return Err(PatternError::new(0..text.len(), "a run alone matches nothing; `$_` is any one vertex"));
    }
    let mut combinations = combinations(&reader.template, language);
    combinations.truncate(MAX_BYTES_TRIED / text.len());
    let (fallbacks, usual): (Vec<&Context>, Vec<&Context>) =
        language.snippets.contexts.iter().partition(|context| context.reading == Reading::Fallback);
    for fillers in &combinations {
        let mut readings: Vec<(String, Vertex)> = Vec::new();
        let mut is_complete = false;
        for context in &usual {
            let Some((vertex, needed_terminator)) = reader.read(context, fillers)? else { continue };
            let printed = print(&vertex);
            // C's `a * b` is a product. Only `a * b;` is a declaration too.
            if !(is_complete && needed_terminator) && readings.iter().all(|(known, _)| *known != printed) {
                readings.push((printed, vertex));
            }
            is_complete |= !needed_terminator && std::ptr::eq(*context, usual[0]);
        }
        if !readings.is_empty() {
            return Ok(readings.into_iter().map(|(_, vertex)| vertex).collect());
        }
    }
    for fillers in &combinations {
        for context in &fallbacks {
            if let Some((vertex, _)) = reader.read(context, fillers)? {
                return Ok(vec![vertex]);
            }
        }
    }
    let error = PatternError::new(
        reader.furthest..reader.furthest,
        format!("the snippet does not parse as {}", language.name),
    );
    Err(match text.trim_start().starts_with(['/', '#']) && text.trim().lines().count() == 1 {
        true => error.help(
            "comments never count in a snippet; to find one, use a pattern such as `*comment ~ /text/`",
        ),
        false => error,
    })
}

struct Reader<'a> {
    language: &'static Language,
    template: Template<'a>,
    parser: Parser,
    /// The latest first error of any attempt, which is the likeliest to be the real one.
    furthest: usize,
}

impl Reader<'_> {
    /// The fragment in one context, and whether the context's `;` became part of it.
    fn read(
        &mut self,
        context: &Context,
        fillers: &[String],
    ) -> Result<Option<(Vertex, bool)>, PatternError> {
        let mut filled = self.template.fill(context.before, |hole| fillers[hole].clone());
        // A comment at the fragment's end must not swallow the context.
        if filled.text[filled.code.clone()]
            .lines()
            .last()
            .is_some_and(|line| line.contains("//") || line.contains('#'))
        {
            filled.text.push('\n');
        }
        let limit = filled.text.len() + usize::from(context.after.starts_with(';'));
        filled.text.push_str(context.after);
        let parsed = self
            .parser
            .parse(self.language, &filled.text, None)
            .map_err(|fault| PatternError::new(0..0, fault.cause))?;
        if let Some(flaw) = parsed.error {
            self.furthest = self.furthest.max(filled.origin(flaw.offset));
            return Ok(None);
        }
        let tree = &parsed.tree;
        let Some(roots) = roots(tree, &filled, limit, self.language) else { return Ok(None) };
        let is_wanted = match (context.reading, &roots[..]) {
            (Reading::Only(kinds), &[root]) => listed(kinds, &tree.label(root).name),
            (Reading::Statements, _) => true,
            (_, roots) => roots[..roots.len() - 1]
                .iter()
                .all(|&root| self.language.snippets.outer_modifier == Some(&tree.label(root).name)),
        };
        if !is_wanted {
            return Ok(None);
        }
        let needed_terminator = roots.iter().any(|&root| extent(tree, root).end > filled.code.end);
        let vertex = Lowering::new(tree, self.language, &self.template, &filled).fragment(&roots)?;
        Ok(vertex.map(|vertex| (vertex, needed_terminator)))
    }
}

/// A vertex's span with its attributes, and without white space at either end.
pub fn extent(tree: &Tree<'_>, vertex: VertexId) -> Range<usize> {
    let span = tree.span(vertex);
    let start =
        tree.children(vertex).next().map_or(span.start, |first| span.start.min(tree.span(first).start));
    let text = tree.source.slice(start..span.end);
    let start = span.end - text.trim_start().len();
    start..start + text.trim().len()
}

/// The vertices that make up the fragment, if it is whole siblings and nothing else.
fn roots(tree: &Tree<'_>, filled: &Filled, limit: usize, language: &Language) -> Option<Vec<VertexId>> {
    let mut roots = Vec::new();
    let mut outside = filled.text.as_bytes()[..filled.code.end].to_vec();
    outside[..filled.code.start].fill(b' ');
    let mut vertex = 1;
    while tree.vertices().contains(&vertex) {
        let (span, label) = (extent(tree, vertex), tree.label(vertex));
        let is_inside =
            span.start >= filled.code.start && span.end <= limit && tree.span(vertex).start < filled.code.end;
        if !is_inside || label.is_token() || listed(language.snippets.bodies, &label.name) {
            vertex += 1;
            continue;
        }
        outside[span.start..span.end.min(filled.code.end)].fill(b' ');
        roots.extend((label.class != Class::Comment && &filled.text[span] != ";").then_some(vertex));
        vertex = tree.end(vertex);
    }
    let mut parents = Vec::new();
    tree.fill_parents(&mut parents);
    let are_siblings = roots.windows(2).all(|pair| parents[pair[0] as usize] == parents[pair[1] as usize]);
    let leftover = outside.trim_ascii();
    let is_covered =
        leftover == b"," || leftover.iter().all(|byte| byte.is_ascii_whitespace() || *byte == b';');
    if let [only] = &mut roots[..] {
        *only = innermost(tree, *only, filled.code.end);
    }
    (!roots.is_empty() && are_siblings && is_covered).then_some(roots)
}

/// Passes the vertices that only wrap another, such as a statement around an expression.
fn innermost(tree: &Tree<'_>, mut vertex: VertexId, code_end: usize) -> VertexId {
    let written = |vertex: VertexId| {
        let span = extent(tree, vertex);
        span.start..span.end.min(code_end)
    };
    while let Some(child) = tree.major_children(vertex).find(|&child| written(child) == written(vertex)) {
        vertex = child;
    }
    vertex
}
