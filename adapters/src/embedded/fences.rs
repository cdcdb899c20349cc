//! The fenced blocks of Markdown that name their language.

// A build without Markdown has no use for it.
#![allow(dead_code)]

use super::{Embedded, Frame, language_named};
use crate::code::{Parser, listed};
use crate::{Flaw, Tree, VertexId};

pub fn find(text: &str) -> Result<Vec<Embedded>, Flaw> {
    let markdown = language_named("markdown").filter(|_| text.contains("```") || text.contains("~~~"));
    let Some(markdown) = markdown else { return Ok(Vec::new()) };
    let mut parser = Parser::default();
    let tree = parser.parse(markdown, text, None)?.tree;
    let (mut pieces, mut outermost) = (Vec::new(), 0..0);
    for vertex in
        tree.vertices().filter(|&it| listed("fenced_code_block list_item block_quote", &tree.label(it).name))
    {
        let span = tree.span(vertex);
        if outermost.end <= span.start {
            outermost = text[..span.start].rfind('\n').map_or(0, |at| at + 1)..span.end;
        }
        let piece = (&*tree.label(vertex).name == "fenced_code_block").then(|| code(&tree, vertex)).flatten();
        pieces.extend(
            piece.map(|it| Embedded { frame: Frame { span: outermost.clone(), ..Frame::default() }, ..it }),
        );
    }
    Ok(pieces)
}

fn code(tree: &Tree<'_>, fence: VertexId) -> Option<Embedded> {
    let child = |kind: &str| tree.children(fence).find(|&child| &*tree.label(child).name == kind);
    // Tools add to the name, as in `rust,no_run`, `js{1,3}` and `{r setup}`.
    let mut words =
        tree.text(child("info_string")?).split(|c: char| !c.is_alphanumeric() && !"+#".contains(c));
    let language = language_named(words.find(|word| !word.is_empty())?)?;
    let (text, content) = (tree.source.text, tree.span(child("code_fence_content")?));
    let margin = margin(text, tree.span(fence).start);
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |found| found + 1);
    // The grammar may count the margin of the closing fence as content.
    let is_margin = text[line_start(content.end)..content.end].bytes().all(|byte| b"> \t".contains(&byte));
    let (mut at, end) =
        (line_start(content.start), if is_margin { line_start(content.end) } else { content.end });
    at += margin_length(&text[at..], &margin);
    let mut piece = Embedded::starting_at(at, language);
    while at < end {
        let line = text[at..end].split_inclusive('\n').next()?;
        piece.text.push_str(line);
        at += line.len() + margin_length(&text[at + line.len()..], &margin);
        piece.go_on_at(at);
    }
    piece.line_end.push_str(&margin);
    Some(piece)
}

/// What stands before each line of the block whose fence is at `start`, in a list or a quote.
fn margin(text: &str, start: usize) -> String {
    let line = &text[text[..start].rfind('\n').map_or(0, |at| at + 1)..];
    let before_fence = line.chars().take_while(|c| !"`~".contains(*c));
    before_fence.map(|c| if matches!(c, '>' | '\t') { c } else { ' ' }).collect()
}

/// How much of the margin a line has. A blank line may have less, and `>` needs no space after it.
fn margin_length(line: &str, margin: &str) -> usize {
    margin.bytes().fold(0, |length, sign| length + usize::from(line.as_bytes().get(length) == Some(&sign)))
}
