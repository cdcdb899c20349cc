//! Parses the body of a `#define` as code.
//!
//! It is tried as an expression, as statements and as the entries of an initializer. A body that is
//! none of these, such as `if (x) {`, stays text.

use std::ops::Range;

use super::engine::{Engine, Job};
use super::flatten::{Raw, below, siblings};
use super::parts::listed;
use super::surface::blank_length;
use crate::patchwork::Patchwork;

/// The text around a body, and the kind of the vertex whose children the body then is.
const WRAPPERS: [(&str, &str, &str); 4] = [
    ("int x = (", "\n);", "parenthesized_expression"),
    ("void f() {", "\n;}", "compound_statement"),
    ("int x = {", "\n};", "initializer_list"),
    ("struct s {", "\n;};", "field_declaration_list"),
];

/// The children of the body at `index`, as runs of siblings. With no `owner`, it is not wanted.
pub(super) fn children(
    engine: &mut Engine,
    job: Job<'_>,
    index: usize,
    owner: Option<usize>,
) -> Vec<Range<usize>> {
    let is_define = |owner: usize| {
        let kind = job.language.tables().name(engine.raws[owner].label);
        job.language.defines.as_ref().is_some_and(|defines| listed(defines.owners, kind))
    };
    if !owner.is_some_and(is_define) {
        return Vec::new();
    }
    let span = engine.raws[index].span();
    WRAPPERS.iter().find_map(|&wrapper| parse(engine, job, span.clone(), wrapper)).into_iter().collect()
}

fn parse(
    engine: &mut Engine,
    job: Job<'_>,
    span: Range<usize>,
    (before, after, kind): (&str, &str, &str),
) -> Option<Range<usize>> {
    let mut pieces = Patchwork::default();
    pieces.substitute(before, span.start..span.start);
    copy_without_operators(job.source, span.clone(), &mut pieces);
    pieces.substitute(after, span.end..span.end);
    let root = engine.read(Job { pieces: Some(&pieces), ..job })?.root;
    let raws = engine.raws.split_off(root);
    let is_wrapper = |raw: &Raw| job.language.tables().name(raw.label) == kind;
    let wrapper = raws.iter().position(is_wrapper).filter(|&wrapper| raws[wrapper].span() == span)?;
    // The `;` that we added may have become a token, or a statement of its own.
    for child in siblings(&raws, below(&raws, wrapper)) {
        copy_written(&raws[child..below(&raws, child).end], &mut engine.raws);
    }
    Some(root..engine.raws.len())
}

/// `a ## b` and `#a` become single names, which is what the grammar can read.
fn copy_without_operators(source: &str, Range { mut start, end }: Range<usize>, out: &mut Patchwork) {
    while let Some(sign) = source[start..end].find('#').map(|found| start + found) {
        let is_paste = source[sign..end].starts_with("##");
        let first =
            if is_paste { start + source[start..sign].trim_end_matches([' ', '\t']).len() } else { sign };
        let last = sign + 1 + usize::from(is_paste);
        out.copy(source, start..first);
        start = last + blank_length(&source[last..end]);
        out.substitute("_", first..start);
    }
    out.copy(source, start..end);
}

/// Copies a subtree without its vertices that have no text.
fn copy_written(subtree: &[Raw], out: &mut Vec<Raw>) {
    let mut written_before = vec![0];
    for raw in subtree {
        written_before.push(written_before[written_before.len() - 1] + u32::from(!raw.span().is_empty()));
    }
    for (index, &raw) in subtree.iter().enumerate().filter(|(_, raw)| !raw.span().is_empty()) {
        let mut copy = raw;
        copy.size = written_before[index + raw.size as usize] - written_before[index];
        out.push(copy);
    }
}
