//! Adds the literal reading to a snippet's parsed ones, with the lookalikes as its exceptions.

use treesift_adapters::code::{Language, covers};

use super::code::{self, Parses};
use super::holes::Template;
use super::{ELLIPSIS_ADVICE, Readings, has_ellipsis};
use crate::pattern::PatternError;
use crate::pattern::syntax::{Axis, Check, Distance, Head, Relation, Vertex};

pub fn with_parsed_readings(text: &str, language: &'static Language) -> Result<Readings, PatternError> {
    let template = Template::for_language(text, language);
    let only_hole = template.holes.iter().find(|hole| hole.span.len() == text.trim().len());
    if only_hole.is_some_and(|hole| hole.is_run) {
        return Err(PatternError::new(0..text.len(), "a run alone matches nothing; `$_` is any one vertex"));
    }
    let naming = Naming::of(&template);
    let Parses { mut vertices, is_expression, furthest } = code::read(text, language, naming)?;
    // A new grammar has no contexts, so there a failure to parse says nothing of the snippet.
    let error = (vertices.is_empty() && !language.snippets.contexts.is_empty())
        .then(|| does_not_parse(text, language, furthest));
    if let Some(error) = error.as_ref().filter(|_| is_hopeless(text, language)) {
        return Err(error.clone());
    }
    if only_hole.is_none() || vertices.is_empty() {
        let mut except = lookalikes(language, is_expression, naming);
        // Two gaps and a repeated name take a search of all pairs, which a parsed reading does by look-up.
        let runs = template.holes.iter().filter(|hole| hole.is_run).count();
        if runs > usize::from(!text.contains([';', '\n']))
            && template.holes.iter().any(|it| template.is_repeated(it))
        {
            except.extend(vertices.iter().cloned());
        }
        let except = (!except.is_empty()).then(|| Box::new(Vertex::choice(except)));
        vertices.push(Vertex::new(Head::Literal { code: text.to_owned(), except }));
    }
    Ok(Readings { vertices, error })
}

/// What a snippet has before its first `=`.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    /// It has no such sign outside brackets.
    None,
    Stated,
    /// One hole, or a pattern of holes: `$X = $Y`, `*$P = 0`.
    Hole,
}

impl Naming {
    fn of(template: &Template<'_>) -> Self {
        let text = template.fill("", |_| "$".to_owned()).text;
        let mut depth = 0;
        let sign = text.char_indices().find(|&(at, c)| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            let is_operator =
                || text[..at].ends_with(['=', '!', '<', '>']) || text[at + 1..].starts_with(['=', '>']);
            c == '=' && depth == 0 && !is_operator()
        });
        let Some(left) = sign.map(|(at, _)| &text[..at]) else { return Self::None };
        // `$T $X = 0` and `$X: $T = 0` can only be declarations.
        let words: Vec<&str> = left.split_whitespace().collect();
        let has_type =
            left.contains(':') || words.windows(2).any(|it| it[0].ends_with('$') && it[1].starts_with('$'));
        if has_type || left.contains(char::is_alphanumeric) { Self::Stated } else { Self::Hole }
    }
}

fn lookalikes(language: &'static Language, is_expression: bool, naming: Naming) -> Vec<Vertex> {
    let rules = &language.snippets.lookalikes;
    let mut except = kinds_where(language, |kind| match covers(rules.named, kind) {
        true if naming != Naming::None => naming == Naming::Hole,
        _ => is_expression && covers(rules.kinds, kind),
    });
    if let Some((paths, owners)) = rules.paths.filter(|_| is_expression) {
        let among = |kinds: &str| Vertex::choice(kinds_where(language, |kind| covers(kinds, kind)));
        let mut path = among(paths);
        let until = (!language.surface.blocks.is_empty()).then(|| among(language.surface.blocks));
        let relation = Relation { axis: Axis::Inside, target: among(owners), within: Distance::ANY, until };
        path.require(Check::Related(Box::new(relation)));
        except.push(path);
    }
    except
}

/// The grammar's own kinds that `is_wanted`, as patterns.
pub fn kinds_where(language: &'static Language, is_wanted: impl Fn(&str) -> bool) -> Vec<Vertex> {
    let labels =
        language.vocabulary().labels().iter().filter(|label| !label.is_token() && is_wanted(&label.name));
    labels.map(|label| Vertex::named(&label.name, false)).collect()
}

fn does_not_parse(text: &str, language: &Language, at: usize) -> PatternError {
    let error = PatternError::new(at..at, format!("the snippet does not parse as {}", language.name));
    if has_ellipsis(text) {
        error.help(ELLIPSIS_ADVICE)
    } else if is_comment(text, language) {
        error
            .help("comments never count in a snippet; to find one, use a pattern such as `*comment ~ /text/`")
    } else {
        error
    }
}

fn is_comment(text: &str, language: &Language) -> bool {
    language.surface.layout_length(text, "") == text.len()
}

/// Whether no code can read as this. Quotes and slashes may hide a bracket, and a case in Bash or
/// text in JSX may close one that was never opened.
fn is_hopeless(text: &str, language: &Language) -> bool {
    let count = |brackets: &str| text.chars().filter(|&c| brackets.contains(c)).count();
    let is_unclosed =
        count("([{") > count(")]}") && !text.contains(['"', '\'', '`', '/', '\\', '#', '%', '?', '<']);
    is_unclosed || (is_comment(text, language) && !text.contains(['[', '{']))
}
