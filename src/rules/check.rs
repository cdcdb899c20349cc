//! Turns the hits of a rule set into findings.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use ignore::gitignore::Gitignore;
use treesift_adapters::format::{Detail, Flow, Model};
use treesift_adapters::{Class, Fault, VertexId};

use super::fingerprint::{FINGERPRINTED, fingerprint, shape_of_code, shape_of_markup, shape_of_value};
use super::reach::{Outline, end_of_code_before, is_before_code};
use super::regions::regions_of_hits;
use super::suppress::{self, MARKER, Place, Scope, Suppression};
use super::{Finding, Fix, Outcome, RuleSet, fix};
use crate::lock;
use crate::matcher::Hit;
use crate::output::{Aspect, Describer, excerpt};
use crate::rewrite::files::Stored;
use crate::rewrite::{Fate, Job, Planner, Terms};
use crate::search::{Consumer, Found, Input, Outbox, Settings, Sink, Skip, Wants, describe_failure};

/// A finding's lines that are shown, and a capture's characters that a message quotes.
const SHOWN_LINES: usize = 6;
const QUOTED: usize = 120;
const MOST_CHECKED: usize = 32 << 20;

pub struct Checker<'a> {
    rules: &'a RuleSet,
    settings: &'a Settings,
    shows_source: bool,
    /// Only a baseline needs the findings' shapes, and those of code take a parse of their own.
    pub needs_shapes: bool,
    outcome: Mutex<Outcome>,
}

impl<'a> Checker<'a> {
    pub fn new(rules: &'a RuleSet, settings: &'a Settings) -> Self {
        Self {
            rules,
            settings,
            shows_source: rules.rules.iter().any(|rule| rule.message.shows_source()),
            needs_shapes: false,
            outcome: Mutex::default(),
        }
    }

    pub fn take_outcome(&self) -> Outcome {
        std::mem::take(&mut *lock(&self.outcome)).ordered()
    }
}

impl Consumer for Checker<'_> {
    fn wants(&self) -> Wants {
        let detail = Detail {
            element_text: true,
            contents: true,
            ordinals: false,
            namespaces: self.shows_source,
            remarks: Some(MARKER),
        };
        Wants {
            captures: true,
            detail,
            reads: None,
            context: true,
            certainty: true,
            syntax_errors: true,
            every_reading: true,
        }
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
        lock(&self.outcome).errors.push(describe_failure(path, fault));
        out.fail(path, fault);
    }

    fn skipped(&self, path: &Path, why: Skip) {
        lock(&self.outcome).skipped.insert((without_dot(path), why));
    }

    fn open<'s>(&'s self, input: &'s Input) -> Box<dyn Sink + 's> {
        Box::new(FileCheck {
            checker: self,
            input,
            project_path: self.rules.project_path(&input.path),
            is_streamed: false,
            stored: None,
            comments_seen: Default::default(),
            findings: Vec::new(),
            suppressions: Vec::new(),
        })
    }
}

struct FileCheck<'a> {
    checker: &'a Checker<'a>,
    input: &'a Input,
    project_path: String,
    is_streamed: bool,
    /// Opened at the first finding that has a fix. The inner `None` is an input that cannot be changed.
    stored: Option<Option<Stored>>,
    /// Where each starts in the file. A `.h` file may be read twice.
    comments_seen: foldhash::HashSet<usize>,
    findings: Vec<(Finding, Place)>,
    /// Each with what to report if it is never used.
    suppressions: Vec<(Suppression, Scope, Finding)>,
}

fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix("./").unwrap_or(path).into()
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
        // C's `#define` has its line end, and yet does not reach the next line.
        let text = source.slice(span.clone()).trim_end_matches('\n');
        let (span, id) = (span.start..span.start + text.len(), &self.checker.rules.infos[rule].id);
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
            path: without_dot(&self.input.path),
            project_path: self.project_path.clone(),
            kind: describer.tree.vocabulary.kind,
            start: describer.locate(span.start),
            end: describer.locate(span.end),
            message,
            fingerprint: fingerprint(id, &self.project_path, text),
            shape: String::new(),
            occurrence: 0,
            excerpt: [first_line.start..span.start, span.start..end, end..last_line.end]
                .map(|part| source.slice(part).to_owned()),
            captures: Vec::new(),
            cell: describer.found.cell(),
            fix: None,
        }
    }

    /// One for each hit, or none if they are not needed.
    fn shapes(&self, found: &Found<'_>) -> Vec<String> {
        let (tree, path) = (found.tree, &self.project_path);
        if !self.checker.needs_shapes || found.hits.is_empty() {
            return Vec::new();
        }
        let vertices: Vec<VertexId> = found.hits.iter().map(|hit| hit.vertex).collect();
        let regions =
            tree.vocabulary.kind.language().map(|language| regions_of_hits(tree, language, &vertices));
        let shape = |(number, hit): (usize, &Hit)| {
            let id = &self.checker.rules.infos[found.compiled.specs[hit.root]].id;
            let (start, text) = (
                tree.span(hit.vertex).start,
                tree.source.slice(tree.span(hit.vertex)).trim_end_matches('\n'),
            );
            match &regions {
                Some(regions) => shape_of_code(id, path, tree, start..start + text.len(), &regions[number]),
                None if tree.model() == Model::Values => shape_of_value(id, path, tree, hit.vertex),
                None => shape_of_markup(id, path, text),
            }
        };
        found.hits.iter().enumerate().map(shape).collect()
    }

    /// One for each hit.
    fn fixes(&mut self, found: &Found<'_>, describer: &mut Describer<'_>) -> Vec<Option<Fix>> {
        let (rules, settings) = (&self.checker.rules.rules, self.checker.settings);
        let job = |hit: &'_ Hit| rules[found.compiled.specs[hit.root]].recipe.as_ref();
        let fixable = found.hits.iter().filter_map(job).count();
        let open = || Stored::open(self.input, found.stored_as(), settings).ok();
        let Some(Some(stored)) = (fixable > 0).then(|| &*self.stored.get_or_insert_with(open)) else {
            return vec![None; found.hits.len()];
        };
        let terms = Terms { lacks: &|c| stored.lacks(c), ..Terms::USUAL };
        let jobs: Vec<Option<Job<'_>>> =
            found.hits.iter().map(|hit| Some(Job::new(job(hit)?, hit, &found.compiled.program))).collect();
        // Each fix of data is checked by reading all of the file again. If that would take too long, they are
        // checked together.
        let is_large =
            found.tree.model() != Model::Code && fixable * found.tree.source.text.len() > MOST_CHECKED;
        let together = (is_large && !self.is_streamed).then(|| {
            Planner::new(found.tree, found.inside, terms)
                .plan(&jobs.iter().flatten().copied().collect::<Vec<_>>())
                .fates
        });
        let mut fates = together.into_iter().flatten();
        let streamed = (self.is_streamed || is_large).then_some(&[][..]);
        let mut planner = Planner::new(found.tree, found.inside, Terms { streamed, ..terms });
        let fix = |job: Option<_>| {
            let job = job.filter(|_| !matches!(fates.next(), Some(Fate::Undone(_))))?;
            Fix::plan(&mut planner, job, describer)
        };
        jobs.into_iter().map(fix).collect()
    }

    fn comment(&mut self, span: Range<usize>, outline: &Outline, describer: &mut Describer<'_>) {
        if !self.comments_seen.insert(describer.found.in_file(span.clone()).start) {
            return;
        }
        let text = describer.tree.source.slice(span.clone()).trim_end();
        let span = span.start..span.start + text.len();
        let infos = &self.checker.rules.infos;
        for suppression in suppress::parse(text) {
            let message = match &suppression.id {
                None => "unused suppression: no rule finds anything here".to_owned(),
                Some(id) if infos.iter().any(|info| info.id == *id) => {
                    format!("unused suppression: `{id}` finds nothing here")
                }
                Some(id) => format!("unused suppression: no rule has the id `{id}`"),
            };
            let mut unused = self.finding(infos.len() - 1, span.clone(), message, describer);
            // A comment of code has no shape.
            let shaped = if describer.tree.model() == Model::Code { "" } else { text };
            unused.shape = shape_of_markup(&infos[infos.len() - 1].id, &self.project_path, shaped);
            self.suppressions.push((suppression, scope(&span, outline, describer), unused));
        }
    }

    /// Marks the findings that a suppression silences, and says whether there are any.
    fn silence(&self, suppression: &Suppression, scope: &Scope, silenced: &mut [bool]) -> bool {
        let infos = &self.checker.rules.infos;
        let mut is_used = false;
        for ((finding, place), is_silenced) in self.findings.iter().zip(silenced) {
            if (suppression.is_for_file || scope.covers(place))
                && suppression.id.as_ref().is_none_or(|id| *id == infos[finding.rule].id)
            {
                (is_used, *is_silenced) = (true, true);
            }
        }
        is_used
    }
}

fn scope(comment: &Range<usize>, outline: &Outline, describer: &mut Describer<'_>) -> Scope {
    let source = describer.tree.source;
    let (first, last) = (describer.locate(comment.start).line, describer.locate(comment.end).line);
    let in_file = |span| describer.found.in_file(span);
    let trailing = |end: usize, parts: Vec<Range<usize>>| Scope {
        lines: first..=last,
        trailed: Some((in_file(end..end).end, parts.into_iter().map(in_file).collect())),
    };
    match end_of_code_before(source, comment) {
        Some(end) => trailing(end, outline.trailed(source, end)),
        None if is_before_code(source, comment.end) => trailing(comment.start, Vec::new()),
        None => {
            let definition =
                outline.decorated(source, comment.end).map_or(0, |start| describer.locate(start).line);
            Scope { lines: first..=definition.max(last + 1), trailed: None }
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
        self.is_streamed |= !found.is_last;
        let is_data = tree.vocabulary.kind.language().is_none();
        let mut shapes = self.shapes(found).into_iter();
        for (hit, fix) in found.hits.iter().zip(self.fixes(found, &mut describer)) {
            let rule = found.compiled.specs[hit.root];
            let message = self.checker.rules.rules[rule].message.render_with(hit, &mut describer, quote);
            let mut finding = self.finding(rule, tree.span(hit.vertex), message, &mut describer);
            finding.shape = shapes.next().unwrap_or_default();
            for (name, binding) in describer.captures(hit) {
                let text = describer.describe(binding, Aspect::Text);
                finding
                    .captures
                    .push((name.to_owned(), text[..text.floor_char_boundary(FINGERPRINTED)].to_owned()));
            }
            finding.fix = fix;
            let lines = describer.locate(tree.extent(hit.vertex).start).line..=finding.start.line;
            self.findings
                .push((finding, Place { span: found.in_file(tree.span(hit.vertex)), lines, is_data }));
        }
        found
            .remarks
            .iter()
            .for_each(|remark| self.comment(remark.clone(), &Outline::of_data(tree), &mut describer));
        if !is_data && tree.source.text.contains(MARKER) {
            let comments = tree.vertices().filter(|&vertex| tree.label(vertex).class == Class::Comment);
            let mut marked: Vec<_> = comments
                .filter(|&vertex| tree.text(vertex).contains(MARKER))
                .map(|vertex| tree.span(vertex))
                .collect();
            marked.sort_by_key(|span| span.start);
            // A doc comment has its text as a comment within it.
            marked.dedup_by(|inner, outer| inner.start < outer.end);
            let outline = Outline::of(tree);
            marked.into_iter().for_each(|span| self.comment(span, &outline, &mut describer));
        }
        Flow::KeepFrom(found.settled)
    }

    fn partly_parsed(&mut self, first: &dyn Fn() -> Fault) {
        lock(&self.checker.outcome).partly_parsed.entry(without_dot(&self.input.path)).or_insert_with(first);
    }

    fn finish(&mut self, is_whole: bool, _: &mut Outbox<'_>) {
        let (mut silenced, mut unused) = (vec![false; self.findings.len()], Vec::new());
        for (suppression, scope, report) in &self.suppressions {
            let is_used = self.silence(suppression, scope, &mut silenced)
                || scope.fallback().is_some_and(|next| self.silence(suppression, &next, &mut silenced));
            unused.extend((is_whole && !is_used).then(|| report.clone()));
        }
        let suppressed = silenced.iter().filter(|&&is_silenced| is_silenced).count();
        let kept = self.findings.drain(..).zip(silenced).filter(|(_, is_silenced)| !is_silenced);
        let mut kept: Vec<Finding> = kept.map(|((finding, _), _)| finding).chain(unused).collect();
        let fixes = kept.iter_mut().filter_map(|finding| finding.fix.as_mut());
        if self.stored.take().flatten().is_some_and(|mut stored| fix::store(fixes, &mut stored).is_err()) {
            kept.iter_mut().for_each(|finding| finding.fix = None);
        }
        let mut seen = foldhash::HashMap::<String, usize>::default();
        for finding in &mut kept {
            let earlier = seen.entry(finding.fingerprint.clone()).or_default();
            finding.occurrence = std::mem::replace(earlier, *earlier + 1);
        }
        let mut outcome = lock(&self.checker.outcome);
        outcome.suppressed += suppressed;
        outcome.checked.extend(is_whole.then(|| self.project_path.clone()));
        outcome.findings.append(&mut kept);
    }
}
