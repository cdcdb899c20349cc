//! Parses a fragment of code by trying it in each of its language's contexts.

use treesift_adapters::code::{Context, Language, Parser, Part, Reading, covers, listed};
use treesift_adapters::{Class, Tree, VertexId};

use super::fill::combinations;
use super::holes::{Filled, Template};
use super::lookalikes::Lookalikes;
use super::lower::{Lowered, Lowering, extent};
use crate::pattern::syntax::Vertex;
use crate::pattern::{PatternError, print};

/// Bounds the time that a long snippet which does not parse can take.
const MAX_BYTES_TRIED: usize = 128 << 10;
/// How many fillings are tried for further readings of a snippet that has one already.
const FEW_FILLINGS: usize = 4;

/// The parsed readings of a snippet.
pub struct Parses {
    pub vertices: Vec<Vertex>,
    pub lookalikes: Lookalikes,
    /// The latest first error of any attempt, which is the likeliest to be the real one.
    pub furthest: usize,
}

pub fn read(text: &str, language: &'static Language) -> Lowered<Parses> {
    let mut reader = Reader::new(text, language, None);
    let mut found = reader.read_all(usize::MAX)?;
    let is_expression =
        found.iter().any(|one| covers(language.snippets.expressions, one.kind)) && !has_generic_type(text);
    let lookalikes = Lookalikes::new(&reader.template, language, is_expression);
    let most = if found.is_empty() { usize::MAX } else { FEW_FILLINGS };
    if !is_expression
        && !text.trim_end().ends_with([';', '}'])
        && (found.is_empty() || !text.trim_end().ends_with("$$$"))
    {
        found.extend(read_as_head(text.trim_end(), language, most)?);
    }
    // An entry is `key: 1`, `key=1`, `[Key]` or `Key { a }`. Trying every snippet as one would cost time.
    if text.contains([':', '=', '{']) || text.trim_start().starts_with('[') {
        found.extend(reader.read_as_entries()?);
    }
    let mut printed = foldhash::HashSet::<String>::default();
    let vertices = found.into_iter().filter_map(|one| lookalikes.narrow(one.vertex, one.kind));
    let vertices = vertices.filter(|vertex| printed.insert(print(vertex))).collect();
    Ok(Parses { vertices, lookalikes, furthest: reader.furthest })
}

/// Whether the text parses only as what any text does, as `f($X)` is a paragraph in Markdown.
pub fn is_only_prose(text: &str, language: &'static Language) -> bool {
    let kinds = language.snippets.catch_alls;
    !kinds.is_empty()
        && Reader::new(text, language, None)
            .read_all(FEW_FILLINGS)
            .is_ok_and(|found| found.iter().all(|one| one.kind.is_empty() || listed(kinds, one.kind)))
}

/// `List<$T> $X` also parses as two comparisons, which nobody means by it.
fn has_generic_type(text: &str) -> bool {
    let in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
    text.split_once('<').is_some_and(|(name, rest)| {
        let after = rest.rsplit_once('>').filter(|(inner, _)| !inner.ends_with([' ', '-', '=']));
        name.ends_with(in_name)
            && !name.contains(['(', '='])
            && after
                .is_some_and(|(_, after)| after.trim_start_matches([' ', '*', '&', '?']).starts_with(in_name))
    })
}

/// `class $C` is read with a body after it, which may hold anything.
fn read_as_head(head: &str, language: &'static Language, most: usize) -> Lowered<Vec<Found>> {
    for body in language.snippets.completions {
        let text = format!("{head}{body}");
        let found = Reader::new(&text, language, Some(head.len())).read_all(most)?;
        if !found.is_empty() {
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

/// The fragment in one context.
struct Found {
    vertex: Vertex,
    /// The kind of its root; empty for a hole or several statements.
    kind: &'static str,
    /// The context's `;` became part of it.
    needed_terminator: bool,
}

struct Reader<'a> {
    language: &'static Language,
    template: Template<'a>,
    /// Each has one filler a hole.
    fillings: Vec<Vec<String>>,
    /// Where the head ends, if a body has been put after it.
    head_end: Option<usize>,
    parser: Parser,
    furthest: usize,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, language: &'static Language, head_end: Option<usize>) -> Self {
        let mut template = Template::for_language(text, language);
        if let Some(continuations) = language.indented_continuations() {
            template.dedent(continuations);
        }
        let mut fillings = combinations(&template, language);
        fillings.truncate(MAX_BYTES_TRIED / text.len());
        Self { language, template, fillings, head_end, parser: Parser::default(), furthest: 0 }
    }

    /// The readings under the first of `most` fillings that has any, or else the first fallback.
    fn read_all(&mut self, most: usize) -> Lowered<Vec<Found>> {
        let is_usual = |context: &&Context| matches!(context.reading, Reading::Always | Reading::Statements);
        let (usual, fallbacks): (Vec<&Context>, Vec<_>) =
            self.language.snippets.contexts.iter().partition(is_usual);
        let fillings = 0..self.fillings.len().min(most);
        for filling in fillings.clone() {
            let found = self.read_in_each(&usual, filling)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        for (filling, context) in fillings.flat_map(|filling| fallbacks.iter().map(move |it| (filling, it))) {
            if let Some(found) = self.read(context, filling)? {
                return Ok(vec![found]);
            }
        }
        Ok(Vec::new())
    }

    fn read_in_each(&mut self, contexts: &[&Context], filling: usize) -> Lowered<Vec<Found>> {
        let (mut all, mut is_complete) = (Vec::new(), false);
        for (number, context) in contexts.iter().enumerate() {
            let Some(found) = self.read(context, filling)? else { continue };
            is_complete |= number == 0 && !found.needed_terminator;
            // C's `a * b` is a product. Only `a * b;` is a declaration too.
            if !(is_complete && found.needed_terminator) {
                all.push(found);
            }
        }
        Ok(all)
    }

    /// `key: 1` is a property even though it also parses as a label.
    fn read_as_entries(&mut self) -> Lowered<Vec<Found>> {
        let mut all = Vec::new();
        for context in self.language.snippets.contexts {
            let Reading::Entry(kinds) = context.reading else { continue };
            for filling in 0..self.fillings.len().min(FEW_FILLINGS) {
                if let Some(found) = self.read(context, filling)? {
                    all.extend(listed(kinds, found.kind).then_some(found));
                    break;
                }
            }
        }
        Ok(all)
    }

    fn read(&mut self, context: &Context, filling: usize) -> Lowered<Option<Found>> {
        let fillers = &self.fillings[filling];
        let mut filled = self.template.fill(context.before, |hole| fillers[hole].clone());
        filled.close(context.after, self.language);
        let limit = filled.text.len() - context.after.len() + usize::from(context.after.starts_with(';'));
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
        let rules = &self.language.snippets;
        let is_modifier = |&root: &VertexId| rules.outer_modifier == Some(&tree.label(root).name);
        let is_one = roots[..roots.len() - 1].iter().all(is_modifier);
        if !(is_one || context.reading == Reading::Statements)
            || starts_with_misread_keyword(tree, roots[0], self.language)
            || self.head_end.is_some_and(|end| !has_body_at(tree, filled.place(end), self.language))
        {
            return Ok(None);
        }
        let needed_terminator = roots.iter().any(|&root| extent(tree, root).end > filled.code.end);
        let kind = match roots[..] {
            [root] if !filled.fillers.contains(&extent(tree, root)) => {
                &*self.language.vocabulary().labels()[tree.label_id(root) as usize].name
            }
            _ => "",
        };
        let vertex = Lowering::new(tree, self.language, &self.template, &filled).fragment(&roots)?;
        Ok(vertex.map(|vertex| Found { vertex, kind, needed_terminator }))
    }
}

/// Java's grammar reads `for (a) {}` as a constructor, since no keyword could stand there.
fn starts_with_misread_keyword(tree: &Tree<'_>, root: VertexId, language: &Language) -> bool {
    let first = (root..tree.end(root)).find(|&vertex| tree.end(vertex) == vertex + 1).unwrap_or(root);
    first != root
        && tree.span(first).start == tree.span(root).start
        && !tree.label(first).is_token()
        && listed(language.snippets.reserved, tree.text(first))
}

/// Whether what was put after a head at `offset` has become its body, as the braces of Rust's
/// `let a = B { }` have not.
fn has_body_at(tree: &Tree<'_>, offset: usize, language: &'static Language) -> bool {
    let mut around = tree.vertices().filter(|&it| tree.span(it).start < offset && offset < tree.span(it).end);
    around.next_back().is_some_and(|parent| {
        let role = language.tables().role(tree.label_id(parent));
        if role.is_callable && !tree.source.slice(tree.span(parent).start..offset).contains('(') {
            return false;
        }
        let mut later = tree.children(parent).filter(|&child| tree.span(child).end > offset);
        let next = later.find(|&child| !tree.label(child).is_terminator());
        role.body_starts
            .iter()
            .any(|&part| part == Part::Kind("{") || next.is_some_and(|next| part.fits(tree, next)))
    })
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
        if !is_inside || label.is_token() || listed(language.surface.bodies, &label.name) {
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
    let leftover = String::from_utf8_lossy(&outside).replace("\\\n", "");
    let leftover = leftover.trim().as_bytes();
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
