//! Turns the hits of a rule set into findings.

use std::ops::{Range, RangeInclusive};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use ignore::gitignore::Gitignore;
use treesift_adapters::xml::{Detail, Flow};
use treesift_adapters::{Class, Fault};
use xxhash_rust::xxh3::xxh3_128;

use super::suppress::{self, MARKER, Suppression};
use super::{Finding, RuleSet};
use crate::lock;
use crate::output::{Describer, excerpt};
use crate::search::{Consumer, Counter, Found, Input, Outbox, Sink, Wants, describe_failure};

/// A finding's lines that are shown, and a capture's characters that a message quotes.
const SHOWN_LINES: usize = 6;
const QUOTED: usize = 120;
/// Only this much of a finding's source goes into its fingerprint.
const FINGERPRINTED: usize = 16 << 10;

pub struct Checker<'a> {
    rules: &'a RuleSet,
    findings: Mutex<Vec<Finding>>,
    pub errors: Mutex<Vec<String>>,
    pub suppressed: Counter,
    /// Files that were read to their end.
    pub checked: Counter,
}

impl<'a> Checker<'a> {
    pub fn new(rules: &'a RuleSet) -> Self {
        Self {
            rules,
            findings: Mutex::default(),
            errors: Mutex::default(),
            suppressed: Counter::default(),
            checked: Counter::default(),
        }
    }

    /// In a fixed order, and each once even if its file was named twice.
    pub fn take_findings(&self) -> Vec<Finding> {
        let mut findings = std::mem::take(&mut *lock(&self.findings));
        let key = |it: &'_ Finding| (it.start, it.rule, it.end, it.occurrence);
        findings.sort_by(|a, b| (&a.project_path, key(a), &a.path).cmp(&(&b.project_path, key(b), &b.path)));
        findings.dedup_by(|a, b| {
            a.project_path == b.project_path && key(a) == key(b) && a.fingerprint == b.fingerprint
        });
        findings
    }
}

impl Consumer for Checker<'_> {
    fn wants(&self) -> Wants {
        let detail = Detail { element_text: true, ordinals: false, remarks: Some(MARKER) };
        Wants { captures: true, detail, promptness: false, certainty: true }
    }

    fn applies(&self, spec: usize, path: &Path) -> bool {
        let rule = &self.rules.rules[spec];
        if rule.files.is_none() && rule.ignores.is_none() && self.rules.ignores.is_none() {
            return true;
        }
        let path: PathBuf = self
            .rules
            .relative(path)
            .components()
            .filter(|part| matches!(part, Component::Normal(_)))
            .collect();
        let has = |globs: &Gitignore| globs.matched_path_or_any_parents(&path, false).is_ignore();
        rule.files.as_ref().is_none_or(has) && !rule.ignores.iter().chain(&self.rules.ignores).any(has)
    }

    fn failed(&self, path: &Path, fault: &Fault, out: &mut Outbox<'_>) {
        let message = describe_failure(path, fault);
        lock(&self.errors).push(message.clone());
        out.complain(message);
    }

    fn open<'s>(&'s self, input: &'s Input) -> Box<dyn Sink + 's> {
        let project_path =
            self.rules.relative(&input.path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Box::new(FileCheck {
            checker: self,
            input,
            project_path,
            findings: Vec::new(),
            suppressions: Vec::new(),
        })
    }
}

struct FileCheck<'a> {
    checker: &'a Checker<'a>,
    input: &'a Input,
    project_path: String,
    /// Each with the lines that it starts on, its attributes included.
    findings: Vec<(Finding, RangeInclusive<usize>)>,
    /// Each with what to report if it is never used.
    suppressions: Vec<(Suppression, Option<Finding>)>,
}

impl FileCheck<'_> {
    fn finding(
        &self,
        rule: usize,
        span: Range<usize>,
        message: String,
        describer: &mut Describer<'_>,
    ) -> Finding {
        let source = describer.tree.source;
        let mut identity =
            format!("{}\0{}\0", self.checker.rules.infos[rule].id, self.project_path).into_bytes();
        identity.extend(
            source.slice(span.clone()).bytes().filter(|byte| !byte.is_ascii_whitespace()).take(FINGERPRINTED),
        );
        let (first_line, ..) = excerpt(source, span.start);
        let (mut last_line, mut lines) = (first_line.clone(), 1);
        while lines < SHOWN_LINES
            && last_line.end + 1 < span.end
            && source.slice(last_line.end..last_line.end + 1) == "\n"
        {
            (last_line, lines) = (excerpt(source, last_line.end + 1).0, lines + 1);
        }
        // A finding too long to show is marked by its first line.
        let last_line = if last_line.end + 1 < span.end { &first_line } else { &last_line };
        let end = span.end.min(last_line.end);
        Finding {
            rule,
            path: self.input.path.strip_prefix("./").unwrap_or(&self.input.path).into(),
            project_path: self.project_path.clone(),
            start: describer.locate(span.start),
            end: describer.locate(span.end),
            message,
            fingerprint: format!("{:032x}", xxh3_128(&identity)),
            occurrence: 0,
            excerpt: [first_line.start..span.start, span.start..end, end..last_line.end]
                .map(|part| source.slice(part).to_owned()),
            captures: Vec::new(),
        }
    }

    fn comment(&mut self, span: Range<usize>, describer: &mut Describer<'_>) {
        let text = describer.tree.source.slice(span.clone()).trim_end();
        let span = span.start..span.start + text.len();
        let infos = &self.checker.rules.infos;
        for suppression in
            suppress::parse(text, describer.locate(span.start).line..=describer.locate(span.end).line)
        {
            let message = match &suppression.id {
                None => "unused suppression: no rule finds anything here".to_owned(),
                Some(id) if infos.iter().any(|info| info.id == *id) => {
                    format!("unused suppression: `{id}` finds nothing here")
                }
                Some(id) => format!("unused suppression: no rule has the id `{id}`"),
            };
            let unused = self.finding(infos.len() - 1, span.clone(), message, describer);
            self.suppressions.push((suppression, Some(unused)));
        }
    }
}

/// Writes `text` on one line, cut short if it is long.
fn quote(text: &str, out: &mut String) {
    let mut characters =
        text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    out.extend(characters.by_ref().take(QUOTED));
    out.extend(characters.next().map(|_| '…'));
}

impl Sink for FileCheck<'_> {
    fn found(&mut self, found: &Found<'_>, _: &mut Outbox<'_>) -> Flow {
        let (tree, path) = (found.tree, self.input.path.to_string_lossy());
        let mut describer = Describer::new(found, &path);
        for hit in found.hits {
            let rule = found.compiled.specs[hit.root];
            let message = self.checker.rules.rules[rule].message.render_with(hit, &mut describer, quote);
            let mut finding = self.finding(rule, tree.span(hit.vertex), message, &mut describer);
            for (name, binding) in describer.captures(hit) {
                let text = describer.text(binding);
                finding
                    .captures
                    .push((name.to_owned(), text[..text.floor_char_boundary(FINGERPRINTED)].to_owned()));
            }
            let first_child =
                tree.children(hit.vertex).next().map(|child| describer.locate(tree.span(child).start).line);
            let lines = finding.start.line.min(first_child.unwrap_or(usize::MAX))..=finding.start.line;
            self.findings.push((finding, lines));
        }
        found.remarks.iter().for_each(|remark| self.comment(remark.span.clone(), &mut describer));
        if tree.vocabulary.kind.language().is_some() && tree.source.text.contains(MARKER) {
            let mut next = 0;
            for vertex in tree.vertices().filter(|&vertex| tree.label(vertex).class == Class::Comment) {
                if vertex >= next && tree.text(vertex).contains(MARKER) {
                    self.comment(tree.span(vertex), &mut describer);
                    next = tree.end(vertex);
                }
            }
        }
        Flow::KeepFrom(found.settled)
    }

    fn finish(&mut self, is_whole: bool, _: &mut Outbox<'_>) {
        let infos = &self.checker.rules.infos;
        let mut kept = Vec::new();
        for (finding, lines) in self.findings.drain(..) {
            let covering = self
                .suppressions
                .iter_mut()
                .filter(|(suppression, _)| suppression.covers(&infos[finding.rule].id, &lines));
            match covering.map(|(_, unused)| unused.take()).count() {
                0 => kept.push(finding),
                _ => self.checker.suppressed.add(1),
            }
        }
        kept.extend(self.suppressions.drain(..).filter_map(|(_, unused)| unused).filter(|_| is_whole));
        let mut seen = foldhash::HashMap::<String, usize>::default();
        for finding in &mut kept {
            let earlier = seen.entry(finding.fingerprint.clone()).or_default();
            finding.occurrence = std::mem::replace(earlier, *earlier + 1);
        }
        self.checker.checked.add(usize::from(is_whole));
        lock(&self.checker.findings).append(&mut kept);
    }
}
