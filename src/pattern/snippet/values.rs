//! Reads a mapping in YAML or JSON as an open, unordered pattern for every format of values.

use treesift_adapters::format::{Options, Readers, Request, read_whole};
use treesift_adapters::values::{KEYLESS, Type, decimal};
use treesift_adapters::{Kind, Tree, VertexId, Window};

use super::holes::{Filled, Hole, Template};
use super::marks::{self, as_written, hole};
use super::trace::part_name;
use crate::pattern::error::{too_deep, too_large};
use crate::pattern::syntax::{
    Axis, Check, Compare, Distance, Head, Item, Name, Number, Sequence, Slot, Step, Test, Vertex,
};
use crate::pattern::{MAX_DEPTH, MAX_VERTICES, PatternError};

/// Unless the search `is_aimed` at this kind, only a mapping is a snippet: any code is a YAML string.
pub fn read(text: &str, kind: Kind, is_aimed: bool, tag: Option<&str>) -> Result<Vertex, PatternError> {
    let mut template = Template::new(text, false);
    template.dedent("");
    let mut readers = Readers::default();
    let (filled, read_as) = parse_any(&template, kind, is_aimed, &mut readers)?;
    let tree = readers.of(read_as).batch(Window::whole(&filled.text)).tree;
    let refusal = |vertex: VertexId, cause: &str| {
        let at = filled.origin(tree.span(vertex).start);
        PatternError::new(at..at, format!("the snippet is not one for data: {cause}"))
    };
    match tree.siblings(tree.vertices()).collect::<Vec<_>>()[..] {
        [] => return Err(PatternError::new(0..0, "the snippet is empty")),
        [_] if tree.vertices().len() > MAX_VERTICES => return Err(too_large(0)),
        [_] => {}
        [_, second, ..] => return Err(refusal(second, "it must be one document")),
    }
    if let Some((vertex, cause)) = sign_of_code(&tree).filter(|_| !is_aimed) {
        return Err(refusal(vertex, cause)
            .help("if it is meant for data, add `--lang json`, `--lang yaml` or `--lang toml`"));
    }
    root(&tree, tag).map(|slot| slot.into())
}

/// Reads TOML if that is the kind and the text `may_be_own`, and else YAML, which has JSON within it.
pub fn parse_any(
    template: &Template<'_>,
    kind: Kind,
    may_be_own: bool,
    readers: &mut Readers,
) -> Result<(Filled, Kind), PatternError> {
    let own = (may_be_own && kind.name() == "toml").then(|| parse(template, kind, readers).ok()).flatten();
    own.map_or_else(|| parse(template, Kind::named("yaml").unwrap_or(kind), readers), Ok)
}

/// Leaves the tree in the reader of `kind`.
fn parse(template: &Template<'_>, kind: Kind, readers: &mut Readers) -> Result<(Filled, Kind), PatternError> {
    let filled = template.fill("", |number| filler(template, number, kind.name() == "toml"));
    match read_whole(
        readers.of(kind),
        Window::whole(&filled.text),
        &Request::everything(kind, &Options::default()),
    ) {
        Ok(()) => Ok((filled, kind)),
        Err(flaw) => {
            let at = filled.origin(flaw.offset);
            Err(PatternError::new(
                at..at,
                format!("the snippet does not parse as YAML or JSON: {}", as_written(&flaw.cause)),
            ))
        }
    }
}

fn filler(template: &Template<'_>, number: usize, needs_quotes: bool) -> String {
    let (text, hole) = (template.text, &template.holes[number]);
    let (before, after) =
        (text[..hole.span.start].rsplit('\n').next().unwrap_or_default(), &text[hole.span.end..]);
    let (written, word) = (&text[hole.span.clone()], marks::word(&text[hole.span.clone()]));
    let is_key = after.trim_start_matches(['"', '\'', ' ']).starts_with([':', '=']);
    let is_quoted = ['"', '\''].iter().any(|&quote| before.matches(quote).count() % 2 == 1);
    let is_own_line =
        before.trim().is_empty() && after.split('\n').next().is_some_and(|rest| rest.trim().is_empty());
    let is_in_brackets = |text: &str| text.matches(['[', '{']).count() > text.matches([']', '}']).count();
    match () {
        // JSON Schema's keys `$ref` and `$defs` are no holes.
        () if is_key
            && written.contains(char::is_lowercase)
            && !hole.is_run
            && !template.is_for_rewriting =>
        {
            written.to_owned()
        }
        () if needs_quotes && !is_quoted => format!("\"{word}\""),
        () if hole.is_run && is_own_line && !is_in_brackets(&text[..hole.span.start]) => format!("{word}:"),
        () => word,
    }
}

/// Where a snippet looks like code that happens to be YAML too, and why.
fn sign_of_code(tree: &Tree<'_>) -> Option<(VertexId, &'static str)> {
    if Type::of(tree, 0) != Some(Type::Object)
        || tree.major_children(0).all(|entry| run(tree, entry).is_some())
    {
        return Some((0, "without --lang it must be a mapping, as `key: value` is"));
    }
    let objects = tree.vertices().filter(|&vertex| Type::of(tree, vertex) == Some(Type::Object));
    objects.flat_map(|object| tree.major_children(object)).find_map(|entry| {
        let (key, source) = (&*tree.label(entry).name, tree.source.slice(tree.span(entry)));
        let is_odd =
            key.contains(['(', ')', ';', '=', '[', '{']) || (marks::has_hole(key) && hole(key).is_none());
        let lacks_value = !tree
            .source
            .slice(tree.span(entry).start..tree.source.end())
            .split([',', '}'])
            .next()?
            .contains(':');
        match () {
            () if source.starts_with(['"', '\'']) || run(tree, entry).is_some() => None,
            () if is_odd => Some((entry, "this key looks like code, unless it is quoted")),
            () => lacks_value.then_some((entry, "this key has no value")),
        }
    })
}

/// One entry with no braces hits that entry. Anything else hits a value with any key.
fn root(tree: &Tree<'_>, tag: Option<&str>) -> Result<Slot, PatternError> {
    let has_braces = tree.source.slice(tree.span(0)).starts_with('{');
    match tree.major_children(0).collect::<Vec<_>>()[..] {
        [only] if Type::of(tree, 0) == Some(Type::Object) && !has_braces && run(tree, only).is_none() => {
            entry(tree, only, 0, tag)
        }
        _ => value(tree, 0, Vertex::new(Head::Any), 0, tag),
    }
}

/// The `$$$` that an entry or an item is.
fn run(tree: &Tree<'_>, id: VertexId) -> Option<Hole> {
    let label = &*tree.label(id).name;
    hole(if label == KEYLESS { tree.text(id) } else { label }).filter(|hole| hole.is_run)
}

fn entry(tree: &Tree<'_>, id: VertexId, depth: usize, tag: Option<&str>) -> Result<Slot, PatternError> {
    let key = &*tree.label(id).name;
    let Some(hole) = hole(key) else {
        return value(tree, id, Vertex::named(&as_written(key), key.contains('*')), depth, tag);
    };
    let Slot { field, vertex } = value(tree, id, Vertex::new(Head::Any), depth, tag)?;
    // An item has no key for the hole to stand for.
    let mut keyed =
        Vertex { label_captures: hole.name.into_iter().collect(), ..Vertex::new(Head::Choice(vec![vertex])) };
    if depth == 0 {
        let object = Slot { field: Some(Name::new(Type::Object.name())), vertex: Vertex::new(Head::Any) };
        keyed.require(Check::related(Axis::Inside, object.into(), Distance::NEXT));
    }
    Ok(Slot { field, vertex: keyed })
}

/// Adds to `vertex`, which has the key, what the snippet says of the value.
fn value(
    tree: &Tree<'_>,
    id: VertexId,
    mut vertex: Vertex,
    depth: usize,
    tag: Option<&str>,
) -> Result<Slot, PatternError> {
    if depth >= MAX_DEPTH {
        return Err(too_deep(0));
    }
    vertex.captures.extend(tag.map(|tag| part_name(tag, id)));
    let own = Type::of(tree, id).unwrap_or(Type::Null);
    for child in tree.children(id) {
        if tree.is_minor(child) {
            vertex.add(Item::Slot(
                Vertex { tests: vec![Test::equals(tree.text(child))], ..Vertex::named("@tag", false) }.into(),
            ));
        } else if let Some(hole) = run(tree, child) {
            // A run that is alone has nothing to pass over, and would otherwise pass over everything.
            let has_others = tree.major_children(id).any(|other| run(tree, other).is_none());
            let skips = Vec::from_iter(has_others.then(|| Vertex::new(Head::Any).into()));
            let rest =
                hole.name.map(|name| Sequence { tokens: false, steps: vec![Step::Run(Some(name))], skips });
            vertex.sequence = rest.or(vertex.sequence);
        } else {
            vertex.add(Item::Slot(entry(tree, child, depth + 1, tag)?));
        }
    }
    let is_typed = own.is_container() || describe_scalar(tree, id, own, &mut vertex)?;
    Ok(Slot { field: is_typed.then(|| Name::new(own.name())), vertex })
}

/// Says whether the value must have the scalar's type. A hole among other text is that text.
fn describe_scalar(
    tree: &Tree<'_>,
    id: VertexId,
    own: Type,
    vertex: &mut Vertex,
) -> Result<bool, PatternError> {
    let text = tree.text(id);
    if let Some(hole) = hole(text) {
        vertex.captures.extend(hole.name);
        return Ok(false);
    }
    vertex.tests.push(if own == Type::Number { number_test(text)? } else { Test::equals(&as_written(text)) });
    // YAML and JSON have no dates, so a string that looks like one stands for TOML's too.
    let is_date =
        matches!(text.as_bytes(), [b'0'..=b'9', _, _, _, b'-', _, _, b'-', ..] | [b'0'..=b'9', _, b':', ..]);
    Ok(!(is_date && matches!(own, Type::String | Type::Datetime)))
}

fn number_test(written: &str) -> Result<Test, PatternError> {
    let number = decimal(written);
    let spellings = match (Number::parse(&number), &*number) {
        (Some(number), _) => return Ok(Test::Number(Compare::Equal, number)),
        (None, "NaN") => "nan$",
        (None, "Infinity") => r"^\+?\.?inf",
        (None, "-Infinity") => r"^-\.?inf",
        (None, _) => return Ok(Test::equals(written)),
    };
    Test::regex(spellings, true, false).map_err(|error| PatternError::new(0..0, error.to_string()))
}
