//! YAML 1.2 with the core schema, on granit-parser.
//!
//! Events become a graph first, since a later key can overrule a merged one. `expand` then writes the
//! graph out as a tree.

mod expand;
mod graph;
mod notation;
mod scalars;
mod schema;
mod templates;

use crate::builder::BuildingReader;
use crate::format::{
    Ending, Format, Hiding, Model, Options, Piece, Recognition, Request, Spelling, Streaming, TextRules,
    Trace,
};
use crate::values::Action;
use crate::{Builder, Flaw, Kind, Needle};
use graph::Graph;
use templates::Masked;

pub static FORMAT: Format = Format {
    name: "yaml",
    aliases: "yml",
    dialect_of: None,
    recognition: Recognition {
        file_names: &[".clang-format", ".clang-tidy", "CITATION.cff"],
        is_evident,
        ..Recognition::by_extensions("yaml yml")
    },
    text: TextRules::PLAIN,
    streaming: Streaming::Whole,
    reader: || BuildingReader::boxed(read),
    model: Model::Values,
    spelling: Spelling {
        labels: Trace { unwritten: "- @tag", ..SCALARS },
        attribute_values: SCALARS,
        // These may be written `True` or `~`.
        texts: Trace { unwritten: "true false null", ..SCALARS },
        hiding,
    },
    notation: Some(&notation::NOTATION),
    is_in_order: false,
    is_guest: true,
};

/// Lines are folded, a quote may be doubled, and the rest have short escapes.
const SCALARS: Trace = Trace::except(|c| c.is_whitespace() || c.is_control() || "\"'\\/".contains(c));

fn hiding(bytes: &[u8], _: &[Needle]) -> Hiding {
    let hides = |at: usize| matches!(bytes.get(at + 1), Some(b'x' | b'u' | b'U' | b'\n' | b'\r'));
    if memchr::memchr_iter(b'\\', bytes).any(hides) { Hiding::Anything } else { Hiding::Nothing }
}

fn is_evident(head: &str) -> bool {
    let Some(line) = head.lines().find(|line| !line.trim().is_empty() && !line.starts_with('#')) else {
        return false;
    };
    let is_key = |key: &str| {
        // A block of Python can start so too.
        !["", "try", "else"].contains(&key)
            && key.chars().all(|c| c.is_alphanumeric() || "_-./\"".contains(c))
    };
    let entry = line.trim_start_matches("- ").split_once(':');
    line.split(' ').next().is_some_and(|word| word == "---" || word == "%YAML")
        || entry.is_some_and(|(key, value)| is_key(key) && (value.is_empty() || value.starts_with(' ')))
}

fn read(builder: &mut Builder, piece: Piece<'_>, request: &Request<'_>) -> Result<usize, Flaw> {
    let text = match piece.ending {
        Ending::More => return Ok(piece.at),
        Ending::End => piece.text,
        Ending::Damage => &piece.text[..piece.text.rfind('\n').map_or(0, |at| at + 1)],
    };
    let is_whole = piece.ending == Ending::End;
    let mut masked = None;
    let mut graph = read_graph(text, &mut masked, is_whole, request);
    builder.remarks.append(&mut graph.remarks);
    expand::write(&graph, request.options.keeps_aliases, builder)?;
    graph.flaw.filter(|_| is_whole).map_or(Ok(piece.text.len()), Err)
}

/// Valid YAML can have `{{ … }}` in its strings, as Ansible's does, so it is tried as it stands first.
fn read_graph<'a>(
    text: &'a str,
    masked: &'a mut Option<Masked<'a>>,
    is_whole: bool,
    request: &Request<'_>,
) -> Graph<'a> {
    let mut graph = Graph::read(text, None, is_whole, request);
    if request.options.strict {
        graph.refuse_action();
    } else if (graph.flaw.is_some() || graph.action.is_some()) && text.contains("{{") {
        let second = Graph::read(text, Some(masked.insert(Masked::new(text))), is_whole, request);
        if graph.action.is_some() || second.reach() >= graph.reach() {
            graph = second;
            graph
                .flaw
                .iter_mut()
                .for_each(|flaw| flaw.cause += " (in a template, read with all its branches)");
        }
    }
    graph
}

fn actions(text: &str) -> Vec<Action> {
    let Some(kind) = Kind::named(FORMAT.name).filter(|_| text.contains("{{")) else { return Vec::new() };
    let (options, mut masked) = (Options::default(), None);
    let graph = read_graph(text, &mut masked, true, &Request::everything(kind, &options));
    graph.masked.map(Masked::actions).unwrap_or_default()
}
