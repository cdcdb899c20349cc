//! Keeps edits of a template, such as Helm's, clear of its actions.
//!
//! The tree has nothing of a line such as `{{- if .on }}` or `{{- toYaml .more | nindent 4 }}`. So no
//! check of trees could see that a new key has landed within the first, or has parted the second from
//! the key that it writes the value of.

use std::ops::Range;

use treesift_adapters::VertexId;
use treesift_adapters::code::listed;
use treesift_adapters::values::{Action, ActionRole};

use super::Place;
use super::intent::{Change, Effect};
use crate::rewrite::settle::Unit;

pub const NEAR_ACTION: &str = "a template's action there could come to mean something else";

#[derive(Default)]
pub struct Actions {
    all: Vec<Action>,
    /// The branch that each action leads into.
    branches: Vec<Branch>,
}

/// The text between an `if` and its `else` or `end`, without the branches within it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Branch {
    depth: usize,
    opener: Option<usize>,
}

impl Actions {
    pub fn new(all: Vec<Action>) -> Self {
        let (mut open, mut branches) = (Vec::new(), Vec::new());
        for (number, action) in all.iter().enumerate() {
            open.pop_if(|_| matches!(action.role, ActionRole::Else | ActionRole::End));
            open.extend(matches!(action.role, ActionRole::Opens | ActionRole::Else).then_some(number));
            branches.push(Branch { depth: open.len(), opener: open.last().copied() });
        }
        Self { all, branches }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    fn before(&self, at: usize) -> usize {
        self.all.partition_point(|action| action.span.start < at)
    }

    pub fn within(&self, span: Range<usize>) -> &[Action] {
        &self.all[self.before(span.start)..self.before(span.end).max(self.before(span.start))]
    }

    pub fn branch_at(&self, at: usize) -> Branch {
        self.before(at).checked_sub(1).map_or_else(Branch::default, |last| self.branches[last])
    }

    fn is_balanced(&self, span: Range<usize>) -> bool {
        self.branch_at(span.start) == self.branch_at(span.end)
    }
}

/// Whether a scalar has other text around an action that writes a whole value, as `{{ .a | quote }}-b` has.
pub fn embeds_whole_value(written: &str) -> bool {
    let writes_value = |action: &str| {
        let mut words =
            action.split("}}").next().unwrap_or(action).split(|c: char| !c.is_alphanumeric() && c != '.');
        words.any(|word| listed("quote squote toYaml toJson nindent indent", word))
    };
    let is_alone = written.starts_with("{{") && written.ends_with("}}") && written.matches("{{").count() == 1;
    !is_alone && !written.starts_with('|') && written.split("{{").skip(1).any(writes_value)
}

impl Place<'_> {
    /// The branch in which what is added for this hit belongs. A document's first entry may be in an `if`.
    pub(super) fn branch_of(&self, vertex: VertexId) -> Branch {
        let tree = self.tree;
        let branch = |it: VertexId| self.actions.branch_at(tree.span(it).start);
        match self.parent(vertex) {
            None if !self.actions.is_empty() => {
                tree.major_children(vertex).map(branch).min().unwrap_or_default()
            }
            _ => branch(vertex),
        }
    }

    /// The columns at which the actions on the lines after `end` write.
    fn columns_written_after(&self, mut end: usize) -> Vec<usize> {
        let mut columns = Vec::new();
        for action in self.actions.within(end..usize::MAX) {
            if !action.is_passed_over || self.layout.code_after(end) < action.span.start {
                break;
            } else if let ActionRole::Writes(column) = action.role {
                columns.push(column.unwrap_or(action.span.start - self.layout.line(action.span.start).start));
            }
            end = action.span.end;
        }
        columns
    }

    fn statement(&self, vertex: VertexId) -> Range<usize> {
        let first = self.parts(vertex).ok().and_then(|parts| parts.statements.first().cloned());
        first.unwrap_or(self.tree.span(vertex))
    }

    /// Whether the actions after an entry or an item write more of it, or close a branch that it opens.
    pub(super) fn goes_on(&self, vertex: VertexId) -> bool {
        if self.actions.is_empty() {
            return false;
        }
        let span = self.statement(vertex);
        // The items of a list may stand at the column of its key.
        let may_be_list = self.parts(vertex).is_ok_and(|parts| {
            let value = self.layout.text(parts.value.clone().unwrap_or_default());
            !parts.keys.is_empty() && (value.is_empty() || value.starts_with("- "))
        });
        let least = self.column(span.start).len() + usize::from(!may_be_list);
        !self.actions.is_balanced(span.clone())
            || self.columns_written_after(span.end).iter().any(|&it| it >= least)
    }

    /// Whether the actions after an item may write further items.
    pub(super) fn has_written_siblings(&self, item: VertexId) -> bool {
        let span = self.statement(item);
        self.columns_written_after(span.end).contains(&self.column(span.start).len())
    }

    /// Fails if the unit would drop an action, move one that counts its columns, or leave one with no key.
    pub(super) fn keeps_actions(&self, unit: &Unit<Vec<Effect>>) -> Result<(), String> {
        if self.actions.is_empty() {
            return Ok(());
        }
        let is_removed = |action: &Action| {
            let holds_it = |effect: &Effect| self.statement(effect.vertex).contains(&action.span.start);
            unit.detail
                .iter()
                .any(|it| (matches!(it.change, Change::Remove) || self.terms.is_lossy) && holds_it(it))
        };
        let drops = unit.splice.dropped().into_iter().any(|gap| {
            !self.actions.is_balanced(gap.clone())
                || self.actions.within(gap).iter().any(|it| it.is_passed_over && !is_removed(it))
        });
        let is_placed = |it: &Action| it.is_passed_over || matches!(it.role, ActionRole::Writes(Some(_)));
        let moves = unit
            .splice
            .olds()
            .any(|it| it.is_moved && self.actions.within(it.span.clone()).iter().any(is_placed));
        let orphans = unit.detail.iter().any(|effect| match effect.change {
            // The `{}` that stands for the last entry can have no more entries after it.
            Change::Remove if unit.splice.has_new_text() => {
                self.goes_on(effect.vertex) || self.has_written_siblings(effect.vertex)
            }
            Change::Remove | Change::Value(_) | Change::Replace(_) => self.goes_on(effect.vertex),
            _ => false,
        });
        if drops || moves || orphans { Err(NEAR_ACTION.to_owned()) } else { Ok(()) }
    }
}
