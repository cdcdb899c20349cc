//! The formats that go to a log: annotated source, one line a finding, and GitHub's commands.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::rules::{Finding, RuleInfo, Severity};
use crate::terminal::{defused, printable};

pub fn annotated(finding: &Finding, rule: &RuleInfo, color: bool) -> String {
    let level = [Level::NOTE, Level::WARNING, Level::ERROR][rule.severity as usize].clone();
    let [before, marked, after] = finding.excerpt.each_ref().map(|part| printable(part, true));
    let span = before.len()..before.len() + marked.len();
    let source = Snippet::source([before, marked, after].concat()).line_start(finding.start.line).fold(false);
    let origin = Origin::path(printable(&finding.shown_path(), false).into_owned());
    let help = rule.help.iter().map(|help| Level::HELP.message(printable(help.trim(), false)));
    let url = rule.url.iter().map(|url| Level::NOTE.message(format!("see {}", printable(url, false))));
    let group = Group::with_title(level.primary_title(printable(&finding.message, false)).id(&rule.id))
        .element(origin.line(finding.start.line).char_column(finding.start.column))
        .element(source.annotation(AnnotationKind::Primary.span(span)))
        .elements(help.chain(url));
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    defused(&renderer.render(&[group])) + "\n\n"
}

pub fn short(finding: &Finding, rule: &RuleInfo) -> String {
    let (path, at) = (finding.shown_path(), finding.start);
    // A line that starts with `::` is a command to GitHub's runner.
    let guard = if path.trim_start().starts_with(':') { "./" } else { "" };
    let line = format!(
        "{guard}{path}:{}:{}: {}[{}]: {}",
        at.line,
        at.column,
        rule.severity.word(),
        rule.id,
        finding.message
    );
    defused(&printable(&line, false)) + "\n"
}

fn command_data(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"), false).into_owned()
}

fn command_property(text: &str) -> String {
    command_data(text).replace(':', "%3A").replace(',', "%2C")
}

pub fn github(finding: &Finding, rule: &RuleInfo) -> String {
    let command = if rule.severity == Severity::Note { "notice" } else { rule.severity.word() };
    let (start, end) = (finding.start, finding.end);
    // GitHub takes an end column only within one line.
    let end = match start.line == end.line {
        true => format!("endLine={},endColumn={}", end.line, end.column),
        false => format!("endLine={}", end.line),
    };
    let (file, title) = (command_property(&finding.shown_path()), command_property(&rule.id));
    format!(
        "::{command} file={file},line={},col={},{end},title={title}::{}\n",
        start.line,
        start.column,
        command_data(&finding.message)
    )
}

pub fn github_error(message: &str) -> String {
    format!("::error title=treesift::{}\n", command_data(message))
}
