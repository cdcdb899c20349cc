//! Rules a vertex out by its first and last bytes, which spares most attempts the automaton.
//!
//! A vertex that starts otherwise than the text does can match only if it starts with something that
//! is free, and likewise at its end.

use treesift_adapters::code::blank_length;
use treesift_adapters::{Tree, VertexId};

use crate::pattern::program::Literal;

/// Bounds the look down an edge. Past it, the vertex is not ruled out.
const MOST_LEVELS: usize = 8;
const MOST_CHILDREN: usize = 12;

pub fn may_read_as(tree: &Tree<'_>, literal: &Literal, vertex: VertexId) -> bool {
    let source = tree.text(vertex).as_bytes();
    let [first, last] = literal.ends;
    first.is_none_or(|byte| may_start_with(tree, literal, vertex, byte, MOST_LEVELS))
        && (last.is_none() || source.last() == last.as_ref() || may_end_freely(tree, literal, vertex))
        && !is_only_a_statement(tree, literal, vertex)
}

/// Whether `byte` can come first in `open`, once what is free has been passed.
fn may_start_with(tree: &Tree<'_>, literal: &Literal, open: VertexId, byte: u8, levels: usize) -> bool {
    let is_next = |from: usize| {
        let rest = tree.source.slice(from..tree.span(open).end);
        rest.as_bytes().get(blank_length(rest)) == Some(&byte)
    };
    if levels == 0 || is_next(tree.extent(open).start) {
        return true;
    }
    let role = literal.grammar.role(tree.label_id(open));
    // A block starts with its brace, and not with its first child.
    let mut children = tree.children(open).filter(|&child| !tree.text(child).is_empty()).peekable();
    if children.peek().is_some_and(|&first| tree.span(first).start > tree.span(open).start)
        && !tree.text(open).starts_with(char::is_whitespace)
    {
        return false;
    }
    for child in children {
        if may_start_with(tree, literal, child, byte, levels - 1) {
            return true;
        }
        let mut free =
            role.free.iter().chain(&role.free_first).chain(role.free_within.iter().map(|(_, part)| part));
        if !(is_passable(tree, child) || free.any(|part| part.fits(tree, child))) {
            break;
        } else if is_next(tree.span(child).end) {
            return true;
        }
    }
    false
}

fn may_end_freely(tree: &Tree<'_>, literal: &Literal, mut open: VertexId) -> bool {
    for _ in 0..MOST_LEVELS {
        let (role, text) = (literal.grammar.role(tree.label_id(open)), tree.text(open));
        if !role.body_starts.is_empty()
            || text.is_empty()
            || text.ends_with(|c: char| c == ',' || c.is_whitespace())
        {
            return true;
        }
        let last = tree.children(open).take(MOST_CHILDREN).last();
        let Some(child) =
            last.filter(|&it| tree.end(it) < tree.end(open) || tree.span(it).end == tree.span(open).end)
        else {
            return false;
        };
        if tree.end(child) < tree.end(open)
            || is_passable(tree, child)
            || role.free.iter().any(|it| it.fits(tree, child))
        {
            return true;
        }
        open = child;
    }
    true
}

/// A comment, an attribute, a `;` and the like.
fn is_passable(tree: &Tree<'_>, child: VertexId) -> bool {
    tree.is_minor(child) && (!tree.label(child).is_token() || tree.label(child).is_terminator())
}

/// `f();` has nothing of its own for a text with no `;` to read, so the hit is the call in it.
fn is_only_a_statement(tree: &Tree<'_>, literal: &Literal, vertex: VertexId) -> bool {
    let mut children = tree.children(vertex);
    let (Some(first), Some(second), None) = (children.next(), children.next(), children.next()) else {
        return false;
    };
    literal.ends[1].is_some()
        && !tree.is_minor(first)
        && tree.label(second).is_terminator()
        && tree.span(first).start == tree.span(vertex).start
        && tree.span(first).end == tree.span(second).start
        && tree.span(second).end == tree.span(vertex).end
}
