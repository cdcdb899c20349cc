//! Adds and replaces what TOML writes under a header: tables, and the entries of an array of tables.

use treesift_adapters::VertexId;
use treesift_adapters::values::{KEYLESS, Like, Type};

use super::entries::Neighbours;
use super::intent::{Body, Change, Node, Style};
use super::{Drafted, Editor, Place};
use crate::rewrite::removal;
use crate::rewrite::splice::Splice;

impl Node {
    fn is_table(&self) -> bool {
        matches!(self.body, Body::Container { own: Type::Object, .. })
    }

    /// A table, or a list of nothing else.
    fn can_have_header(&self) -> bool {
        self.is_table() || (!self.children().is_empty() && self.children().iter().all(Self::is_table))
    }

    pub(super) fn has_header(&self) -> bool {
        matches!(self.body, Body::Container { style: Style::Header, .. })
    }

    /// The keys that lead to a copy of `vertex`, if the node has nothing beside those.
    fn path_to_copy(&self, vertex: VertexId) -> Option<Vec<&str>> {
        match (&self.body, self.children()) {
            (Body::Copy(own), _) => (*own == vertex).then(Vec::new),
            (_, [only]) if self.is_table() => {
                Some([vec![only.name.as_str()], only.path_to_copy(vertex)?].concat())
            }
            _ => None,
        }
    }
}

impl Place<'_> {
    fn is_header(&self, statement: usize) -> bool {
        self.layout.from(statement).starts_with('[')
    }

    /// Whether the vertex is the document, or is named by headers alone, so that a further one may name it.
    pub(super) fn takes_headers(&self, vertex: VertexId) -> bool {
        let is_named_so = || {
            self.parts(vertex).is_ok_and(|it| {
                it.value.is_none() && it.statements.first().is_some_and(|it| self.is_header(it.start))
            })
        };
        self.notation().is_ok_and(|it| it.has_headers) && (self.parent(vertex).is_none() || is_named_so())
    }

    fn spelt_key(&self, name: &str) -> Result<String, String> {
        Ok((self.notation()?.key)(name, Like::default()))
    }

    /// The keys of the header that names a table.
    fn header_keys(&self, table: VertexId) -> Result<Vec<String>, String> {
        let upwards = std::iter::successors(Some(table), |&it| self.parent(it));
        let is_keyed =
            |&it: &VertexId| self.parent(it).is_some_and(|it| Type::of(self.tree, it) == Some(Type::Object));
        let names: Vec<&str> = upwards.filter(is_keyed).map(|it| &*self.tree.label(it).name).collect();
        names.into_iter().rev().map(|name| self.spelt_key(name)).collect()
    }

    /// Writes a table or a list of tables under the header that `keys` make, with a blank line before each.
    fn write_table(&self, out: &mut Splice, keys: &[String], node: &Node, list: VertexId) -> Drafted {
        if !node.is_table() {
            return node.children().iter().try_for_each(|item| self.write_section(out, keys, item, list));
        }
        self.write_section(out, keys, node, list)
    }

    fn write_section(&self, out: &mut Splice, keys: &[String], table: &Node, list: VertexId) -> Drafted {
        let is_item = table.name == KEYLESS;
        // `[tool.ruff]` needs no `[tool]`.
        let has_only_tables =
            !is_item && !table.children().is_empty() && table.children().iter().all(Node::is_table);
        let (tables, entries): (Vec<Node>, Vec<Node>) =
            table.children().iter().cloned().partition(|it| has_only_tables || it.has_header());
        if !entries.is_empty() || tables.is_empty() || is_item {
            let (opener, closer) = if is_item { ("[[", "]]") } else { ("[", "]") };
            out.write(&format!("\n\n{opener}{}{closer}", keys.join(".")));
            self.write_lines(out, &entries, list)?;
        }
        for inner in tables {
            self.write_table(out, &[keys, &[self.spelt_key(&inner.name)?]].concat(), &inner, list)?;
        }
        Ok(())
    }

    /// Each entry after a line end.
    fn write_lines(&self, out: &mut Splice, entries: &[Node], list: VertexId) -> Drafted {
        let room = super::value_text::Room { is_tight: false, ..self.room(list, &*self.parts(list)?) };
        out.write(if entries.is_empty() { "" } else { "\n" });
        self.write_entries(out, entries, &room, "\n", true)
    }

    /// The end of the line of a table's last statement.
    fn end_of_table(&self, table: VertexId) -> usize {
        self.layout.line(self.tree.span(table).end).end
    }

    /// Where a new statement can stand before the first header of a table, and the comments just above that.
    fn start_of_table(&self, table: VertexId) -> Result<usize, String> {
        let layout = &self.layout;
        let mut start = layout.line(self.parts(table)?.statements.first().map_or(0, |it| it.start)).start;
        while let Some(comment) = start
            .checked_sub(2)
            .and_then(|at| layout.comment_at(at))
            .filter(|it| layout.starts_line(it.start))
        {
            start = layout.line(comment.start).start;
        }
        Ok(start)
    }
}

/// Moves the line ends that a splice starts with to its end, for one that goes before a header.
fn turned_round(mut splice: Splice) -> Splice {
    splice.trim_start();
    splice.write("\n\n");
    splice
}

impl Editor<'_> {
    /// `list` is the document, a table that headers name, or an array of tables.
    pub(super) fn insert_in_table(
        &mut self,
        list: VertexId,
        nodes: Vec<Node>,
        neighbours: Neighbours,
    ) -> Drafted {
        let (place, tree) = (self.place, self.place.tree);
        if Type::of(tree, list) == Some(Type::Array) {
            return self.insert_items(list, nodes, neighbours);
        }
        let has_entries = tree.major_children(list).any(|it| place.own_statement(it).is_some());
        let has_tables = tree.major_children(list).next().is_some();
        let goes_under_header =
            |it: &Node| it.has_header() || (it.can_have_header() && has_tables && !has_entries);
        let (tables, entries): (Vec<Node>, Vec<Node>) = nodes.into_iter().partition(goes_under_header);
        if has_entries {
            self.insert(list, entries, neighbours)?;
        } else if !entries.is_empty() {
            self.add(self.first_lines(list, &entries)?, list, Change::Append(entries));
        }
        let end = place.end_of_table(list);
        let mut splice = Splice::new(end..end);
        for table in &tables {
            let keys = [place.header_keys(list)?, vec![place.spelt_key(&table.name)?]].concat();
            place.write_table(&mut splice, &keys, table, list)?;
        }
        self.add(splice, list, Change::Append(tables));
        Ok(())
    }

    /// Entries for a table that has none but further tables.
    fn first_lines(&self, table: VertexId, entries: &[Node]) -> Result<Splice, String> {
        let (place, parts) = (self.place, self.place.parts(table)?);
        let ends_header =
            |key: &&std::ops::Range<usize>| place.layout.from(key.end).trim_start().starts_with(']');
        let is_item = place.parent(table).is_some_and(|it| Type::of(place.tree, it) == Some(Type::Array));
        let header = if is_item { parts.statements.first() } else { parts.keys.iter().find(ends_header) };
        let at = match (header, place.tree.major_children(table).next()) {
            (Some(header), _) => place.layout.line(header.end).end,
            (None, Some(first)) => place.start_of_table(first)?,
            (None, None) => 0,
        };
        let mut splice = Splice::new(at..at);
        if header.is_none() && place.parent(table).is_some() {
            splice.write(&format!("[{}]", place.header_keys(table)?.join(".")));
        }
        place.write_lines(&mut splice, entries, table)?;
        Ok(if header.is_some() { splice } else { turned_round(splice) })
    }

    fn insert_items(&mut self, list: VertexId, nodes: Vec<Node>, neighbours: Neighbours) -> Drafted {
        let (place, tree) = (self.place, self.place.tree);
        let (keys, mut splice) = (place.header_keys(list)?, Splice::new(0..0));
        for node in &nodes {
            let item = if let Body::Copy(vertex) = node.body { &place.spelt_out(vertex, 0)? } else { node };
            if !item.is_table() {
                return Err("an array of tables can have nothing but tables".to_owned());
            }
            place.write_section(
                &mut splice,
                &keys,
                &Node { name: KEYLESS.to_owned(), ..item.clone() },
                list,
            )?;
        }
        let first =
            || tree.major_children(list).next().filter(|_| neighbours.is_first && !neighbours.is_last);
        let before = neighbours.before.filter(|_| !neighbours.is_last);
        if let Some(next) = neighbours.after.or_else(first).filter(|_| before.is_none()) {
            let at = place.start_of_table(next)?;
            self.add(turned_round(Splice { span: at..at, ..splice }), next, Change::Before(nodes));
        } else {
            let last = before.or(tree.major_children(list).last()).ok_or("the array has no table")?;
            let at = place.end_of_table(last);
            self.add(Splice { span: at..at, ..splice }, last, Change::After(nodes));
        }
        Ok(())
    }

    /// A table that only moves further in keeps its statements, and gets longer keys: `[a]` to `[a.inner]`.
    pub(super) fn replace_table(&mut self, table: VertexId, node: Node) -> Drafted {
        let (place, parts) = (self.place, self.place.parts(table)?);
        let Some(path) = node.path_to_copy(table).filter(|_| !parts.keys.is_empty()) else {
            let name = place.tree.label(table).name.to_string();
            return self.replace_table_by_entries(table, vec![Node { name, ..node }]);
        };
        let keys = path.into_iter().map(|name| Ok(format!(".{}", place.spelt_key(name)?)));
        let keys = keys.collect::<Result<String, String>>()?;
        let changes: Vec<_> = parts.keys.iter().map(|key| (key.end..key.end, keys.as_str())).collect();
        self.add(removal::splice(&changes), table, Change::Value(node));
        Ok(())
    }

    /// The new entries take the place of the table's statements, if those stand together.
    pub(super) fn replace_table_by_entries(&mut self, table: VertexId, nodes: Vec<Node>) -> Drafted {
        let (place, parts) = (self.place, self.place.parts(table)?);
        let parent =
            place.parent(table).ok_or("a whole document cannot be replaced; change the keys in it")?;
        let (Some(first), Some(last)) = (parts.statements.first(), parts.statements.last()) else {
            return Ok(());
        };
        let mut splice = Splice::new(first.start..last.end);
        let are_together =
            parts.statements.windows(2).all(|it| place.layout.code_after(it[0].end) == it[1].start);
        if !(are_together && place.is_header(first.start) && nodes.iter().all(Node::can_have_header)) {
            parts.statements.iter().try_for_each(|it| self.refuse_losses(&Splice::new(it.clone())))?;
            self.remove(table)?;
            return self.insert(parent, nodes, Neighbours::NONE);
        }
        let is_item = Type::of(place.tree, parent) == Some(Type::Array);
        for node in &nodes {
            let own = if is_item { None } else { Some(place.spelt_key(&node.name)?) };
            place.write_table(
                &mut splice,
                &[place.header_keys(parent)?, Vec::from_iter(own)].concat(),
                node,
                parent,
            )?;
        }
        splice.trim_start();
        self.replace(table, splice, nodes)
    }
}
