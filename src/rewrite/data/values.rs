//! Compares a snippet of values with its template, and changes keys and values where the two differ.

use treesift_adapters::VertexId;
use treesift_adapters::values::{KEYLESS, Type};

use super::entries::Neighbours;
use super::intent::{Body, Node, Style};
use super::pairing::{insertions, is_in_order, pair};
use super::value_nodes::{entries, is_entries};
use super::{Drafted, Editor};
use crate::matcher::Binding;
use crate::pattern::snippet::Sketch;
use crate::rewrite::splice::would_lose;

impl Editor<'_> {
    /// The template is entries if it reads so and the vertex is one. Otherwise it is the value.
    pub(super) fn rewrite_value(&mut self, vertex: VertexId, is_run: bool) -> Drafted {
        let template = self
            .prepared
            .template
            .as_ref()
            .map_err(|cause| format!("the template is none for data: {cause}"))?;
        let is_entry =
            !self.place.parts(vertex)?.keys.is_empty() && (is_run || self.job.recipe.wish.at.is_none());
        let stated = self.stated.map(|(sketch, _)| sketch);
        let new_entries = |this: &Self| this.entry_nodes(&entries(template), true);
        match stated.map(|it| (it, entries(it))) {
            Some((stated, only)) if is_entries(stated) && only.len() == 1 && only[0].run().is_none() => {
                match template.own {
                    Some(Type::Object) if !wraps(template, only[0]) => {
                        self.compare_lists(&only, &entries(template), None)
                    }
                    Some(Type::Object) => self.replace_entry(vertex, new_entries(self)?),
                    _ => self.compare(only[0], vertex, template),
                }
            }
            Some((stated, _)) => self.compare(stated, vertex, template),
            None if is_entry && is_entries(template) => self.replace_entry(vertex, new_entries(self)?),
            None => self.replace_value(vertex, self.value_node(template)?),
        }
    }

    fn compare(&mut self, stated: &Sketch, vertex: VertexId, new: &Sketch) -> Drafted {
        let holds_it = || new.all().into_iter().skip(1).any(|inner| inner.has_same_value(stated));
        // `yes` to `"yes"` makes a string of what many readers take for a boolean.
        let gains_quotes =
            new.is_quoted && !stated.is_quoted && (self.place.notation()?.is_switch)(stated.written());
        match stated.own {
            _ if stated.has_same_value(new)
                && !gains_quotes
                && (stated.is_quoted == new.is_quoted || stated.hole().is_none()) =>
            {
                Ok(())
            }
            Some(Type::Array)
                if new.own == stated.own && !is_in_order(&pair(&entries(stated), &entries(new), true)) =>
            {
                self.replace_list(vertex, new)
            }
            Some(own) if own.is_container() && new.own == stated.own && self.becomes_block(vertex, new) => {
                self.replace_value(vertex, self.value_node(new)?)
            }
            Some(own)
                if own.is_container()
                    && new.own == stated.own
                    && (stated.children.is_empty() || !holds_it()) =>
            {
                self.compare_tags(stated, vertex, new)?;
                self.compare_lists(&entries(stated), &entries(new), Some(vertex))
            }
            _ => self.replace_value(vertex, self.value_node(new)?),
        }
    }

    /// Whether the vertex is a `{}` or `[]` that the template fills with lines of its own.
    fn becomes_block(&self, vertex: VertexId, new: &Sketch) -> bool {
        let place = self.place;
        place.layout.has_text_blocks
            && place.tree.major_children(vertex).next().is_none()
            && place.parent(vertex).is_some()
            && !place.is_block(vertex)
            && !new.written().starts_with(['[', '{'])
    }

    /// Writes a list anew, since the template has its items in another order.
    fn replace_list(&mut self, list: VertexId, new: &Sketch) -> Drafted {
        let mut node = self.value_node(new)?;
        if let (Body::Container { style, .. }, true) = (&mut node.body, self.place.is_block(list)) {
            *style = Style::Block;
        }
        self.replace_value(list, node)
    }

    fn compare_lists(&mut self, old: &[&Sketch], new: &[&Sketch], list: Option<VertexId>) -> Drafted {
        let list = list.or_else(|| self.place.parent(self.matched(old[0])?)).ok_or("it is in no mapping")?;
        let mut pairs = pair(old, new, true);
        for (pair, new) in pairs.iter_mut().zip(new) {
            pair.take_if(|at| !old[*at].has_same_name(new) && self.merges_into_free_entry(list, new));
        }
        let outer = std::mem::take(&mut self.doomed);
        for (at, stated) in old.iter().enumerate() {
            let new = pairs.iter().position(|&pair| pair == Some(at)).map(|it| new[it]);
            match (stated.run(), self.matched(stated), new) {
                (Some(run), _, None) => {
                    let members = run.name.and_then(|name| self.job.binding(&name)).map(Binding::vertices);
                    self.doomed.extend(members.unwrap_or_default())
                }
                (None, Some(vertex), None) => self.doomed.push(vertex),
                (None, Some(vertex), Some(new)) => {
                    if !stated.has_same_name(new) {
                        self.rename_entry(vertex, new)?;
                    }
                    self.compare(stated, vertex, new)?
                }
                _ => {}
            }
        }
        let is_keyed = Type::of(self.place.tree, list) == Some(Type::Object);
        for (run, before, after) in insertions(&pairs) {
            let neighbours = Neighbours {
                before: before.and_then(|at| self.matched(old[at])),
                after: after.and_then(|at| self.matched(old[at])),
                is_first: before.is_none(),
                is_last: after.is_none(),
            };
            self.add_entries(list, self.entry_nodes(&new[run], is_keyed)?, neighbours)?;
        }
        std::mem::replace(&mut self.doomed, outer).into_iter().try_for_each(|vertex| self.remove(vertex))
    }

    /// Whether the template's entry is a mapping, and so is one with its key that the hit has already.
    fn merges_into_free_entry(&self, list: VertexId, new: &Sketch) -> bool {
        let tree = self.place.tree;
        let is_own = |child: VertexId| {
            *tree.label(child).name == *new.name && Type::of(tree, child) == Some(Type::Object)
        };
        new.own == Some(Type::Object) && new.name != KEYLESS && tree.major_children(list).any(is_own)
    }

    /// A template may have one key in each branch of an `if`, and all are renamed.
    fn rename_entry(&mut self, vertex: VertexId, new: &Sketch) -> Drafted {
        let (place, tree) = (self.place, self.place.tree);
        let has_branches = !place.actions.is_empty() && vertex != self.job.hit.vertex;
        let siblings =
            place.parent(vertex).filter(|_| has_branches).into_iter().flat_map(|it| tree.major_children(it));
        let namesakes = siblings.filter(|&it| it != vertex && tree.label(it).name == tree.label(vertex).name);
        namesakes
            .chain([vertex])
            .try_for_each(|it| self.rename_key(it, &self.filled(&new.name), &new.typed_name))
    }

    /// Takes a vertex off the list of those that go, and says whether it was on it.
    pub(super) fn spare(&mut self, vertex: VertexId) -> bool {
        self.doomed.iter().rposition(|&it| it == vertex).map(|at| self.doomed.remove(at)).is_some()
    }

    /// A key that the mapping has already gets the new value, and the other entries are inserted.
    fn add_entries(&mut self, list: VertexId, nodes: Vec<Node>, neighbours: Neighbours) -> Drafted {
        let (place, tree, mut added) = (self.place, self.place.tree, Vec::new());
        for node in nodes {
            let is_own = |&child: &VertexId| node.name != KEYLESS && *tree.label(child).name == *node.name;
            match tree.major_children(list).find(is_own) {
                Some(child) if self.spare(child) => self.write_over(child, node)?,
                Some(child) if place.parts(child).is_ok() => self.overwrite(child, node)?,
                // A merge key has brought it, and an entry of the mapping's own overrides that.
                Some(child) => added.push(self.merged(place.spelt_out(child, 0)?, node)),
                None => added.push(node),
            }
        }
        self.insert(list, added, neighbours)
    }

    /// Gives an entry that the snippet does not state the value that the template has for its key.
    fn overwrite(&mut self, vertex: VertexId, node: Node) -> Drafted {
        let (place, tree) = (self.place, self.place.tree);
        self.refuse_other_branch(vertex)?;
        let is_filled = tree.major_children(vertex).next().is_some() && !place.terms.is_lossy;
        match node.body {
            Body::Container { own: Type::Object, children, .. }
                if is_filled && Type::of(tree, vertex) == Some(Type::Object) =>
            {
                self.add_entries(vertex, children, Neighbours::NONE)
            }
            _ if is_filled && place.has_value(vertex, &node) => Ok(()),
            _ if is_filled && node.clone().copy_of(vertex).is_none() => {
                Err(would_lose("", place.layout.text(tree.span(vertex))))
            }
            _ => self.write_over(vertex, node),
        }
    }

    /// `new`, with the entries of `old` that it lacks if both are mappings.
    fn merged(&self, old: Node, mut new: Node) -> Node {
        if let (
            Body::Container { own: Type::Object, children: mut all, .. },
            Body::Container { own: Type::Object, children, .. },
        ) = (old.body, &mut new.body)
            && !self.place.terms.is_lossy
        {
            for child in children.drain(..) {
                match all.iter().position(|it| it.name == child.name) {
                    Some(at) => all[at] = self.merged(all[at].clone(), child),
                    None => all.push(child),
                }
            }
            *children = all;
        }
        new
    }
}

/// Whether the template has what the snippet states one level further in.
fn wraps(template: &Sketch, entry: &Sketch) -> bool {
    let mut inner = entries(template).into_iter().flat_map(|it| it.all().into_iter().skip(1));
    !entries(template).iter().any(|it| it.has_same_name(entry)) && inner.any(|it| it.is_same(entry))
}
