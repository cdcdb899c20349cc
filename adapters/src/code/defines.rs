//! Parses the body of a `#define` as code.
//!
//! It is tried as an expression, as statements and as the entries of an initializer. A body that is
//! none of these, such as `if (f(x)) {`, is read as tree-sitter recovers it.

use std::ops::Range;

use super::engine::{Engine, Job};
use super::flatten::{Raw, below};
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
    let clean = WRAPPERS.iter().find_map(|&wrapper| parse(engine, job, span.clone(), wrapper));
    clean.or_else(|| recover(engine, job, span)).into_iter().collect()
}

fn parse(
    engine: &mut Engine,
    job: Job<'_>,
    span: Range<usize>,
    (before, after, kind): (&str, &str, &str),
) -> Option<Range<usize>> {
    let root = engine.read(job.on(&sewn(job.source, span.clone(), before, after)))?.root;
    let raws = engine.raws.split_off(root);
    let is_wrapper = |raw: &Raw| job.language.tables().name(raw.label) == kind;
    let wrapper = raws.iter().position(is_wrapper).filter(|&wrapper| raws[wrapper].span() == span)?;
    // The `;` that we added may have become a token, or a statement of its own.
    copy_only(&raws[below(&raws, wrapper)], |raw| !raw.span().is_empty(), &mut engine.raws);
    Some(root..engine.raws.len())
}

/// Part of a statement is no fault in a macro, so what is recovered from it stands in no `ERROR`.
fn recover(engine: &mut Engine, job: Job<'_>, span: Range<usize>) -> Option<Range<usize>> {
    let root = engine.read(Job { recovers: true, ..job.on(&sewn(job.source, span, "", "\n;")) })?.root;
    let raws = engine.raws.split_off(root);
    let is_real = |raw: &Raw| !raw.span().is_empty() && job.language.tables().name(raw.label) != "ERROR";
    copy_only(&raws[1..], is_real, &mut engine.raws);
    Some(root..engine.raws.len())
}

fn sewn(source: &str, body: Range<usize>, before: &str, after: &str) -> Patchwork {
    let mut pieces = Patchwork::default();
    pieces.substitute(before, body.start..body.start);
    copy_without_operators(source, body.clone(), &mut pieces);
    pieces.substitute(after, body.end..body.end);
    pieces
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

/// Copies the vertices that `is_kept`. The children of any other take its place.
fn copy_only(raws: &[Raw], is_kept: impl Fn(&Raw) -> bool, out: &mut Vec<Raw>) {
    let mut kept_before = vec![0];
    for raw in raws {
        kept_before.push(kept_before[kept_before.len() - 1] + u32::from(is_kept(raw)));
    }
    for (index, &raw) in raws.iter().enumerate().filter(|(_, raw)| is_kept(raw)) {
        let mut copy = raw;
        copy.size = kept_before[index + raw.size as usize] - kept_before[index];
        out.push(copy);
    }
}
