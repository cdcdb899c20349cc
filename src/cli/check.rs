//! `treesift check` and `treesift test`

use std::io::{self, Write};
use std::path::PathBuf;

use super::Status;
use super::options::{Color, ReadOptions, WalkOptions};
use crate::rules::baseline::{self, Baseline};
use crate::rules::report::{Report, ReportFormat};
use crate::rules::{self, Changes, Checker, Finding, RuleSet, Severity};
use crate::search::{self, Counter, Job, Printer, Searcher, Stats};
use crate::terminal::{complain, printable, try_print};

#[derive(clap::Args)]
pub struct RuleOptions {
    /// The config, instead of the nearest treesift.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Use these rules, and no config unless --config names one. Packs: android, go, javascript, maven, python, rust, svg
    #[arg(long, value_name = "FILE|DIR|PACK")]
    rules: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum FailOn {
    Error,
    Warning,
    Note,
    Never,
}

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 if clean, 1 on findings at or above --fail-on, 2 if a rule is broken or a file could not be checked."
)]
pub struct Arguments {
    /// Files and directories; by default the current directory
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    rules: RuleOptions,
    /// The form of the report
    #[arg(long, default_value = "text")]
    format: ReportFormat,
    /// The least severity that makes the status 1
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    fail_on: FailOn,
    /// Report only the findings that FILE does not know
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record all findings in FILE, and report none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "changed_since"])]
    write_baseline: Option<PathBuf>,
    /// Check only the files that differ from this git revision
    #[arg(long, value_name = "REV")]
    changed_since: Option<String>,
    /// Succeed even if no rule applies to any file, as a commit hook must
    #[arg(long, hide_short_help = true)]
    allow_no_files: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", hide_short_help = true)]
    color: Color,
    #[command(flatten)]
    read: ReadOptions,
    #[command(flatten)]
    walk: WalkOptions,
}

impl RuleOptions {
    fn load(&self) -> Result<RuleSet, String> {
        rules::load(self.config.as_deref(), &self.rules)
    }
}

fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let rules = arguments.rules.load()?;
    let baseline = arguments.baseline.as_deref().map(Baseline::read).transpose()?;
    let changes = arguments
        .changed_since
        .as_ref()
        .map(|revision| Changes::since(revision, &arguments.paths))
        .transpose()?;
    let mut settings = arguments.read.settings()?;
    let mut walk = arguments.walk.settle(arguments.paths.clone(), &mut settings)?;
    walk.filters_named = true;
    let (checker, stats, unchanged) = (Checker::new(&rules), Stats::default(), Counter::default());
    let searcher = Searcher::new(&rules.query, &settings, &checker, &stats, &walk);
    search::run(
        &walk,
        arguments.walk.filter.schedule(true, true),
        &mut Printer::new("", None),
        &|job, out| match (&job, &changes) {
            (Job::File(file), Some(changes)) if !changes.include(&file.path) => unchanged.add(1),
            _ => searcher.search(job, out),
        },
    )?;

    let mut findings = checker.take_findings();
    let mut errors = std::mem::take(&mut *crate::lock(&checker.errors));
    errors.sort();
    let failed = errors.len();
    // A change that touches only a README leaves nothing to check, and that is no mistake.
    if checker.checked.get() == 0 && errors.is_empty() && unchanged.get() == 0 && !arguments.allow_no_files {
        errors.push(
            "no files were checked: none is in a language and a place that the rules are for".to_owned(),
        );
        complain(&errors[0]);
    }
    let all = findings.len();
    if let Some(path) = &arguments.write_baseline {
        // A baseline from a run that failed would replace a good one with less.
        if !errors.is_empty() {
            return Err(format!("{}: not written, since not every file could be checked", path.display()));
        }
        baseline::write(path, &findings, &rules.infos)
            .map_err(|error| format!("{}: {error}", path.display()))?;
        complain(&format!("wrote {} to {}", counted(all, "finding"), path.display()));
        findings.clear();
    }
    findings.retain(|finding| baseline.as_ref().is_none_or(|baseline| !baseline.knows(finding)));
    // The status must tell of the findings even if nobody reads them all.
    try_print(
        Report { rules: &rules.infos, findings: &findings, errors: &errors }
            .render(arguments.format, arguments.color.is_on())
            .as_bytes(),
    );

    let severity = |finding: &Finding| rules.infos[finding.rule].severity;
    let of = |wanted: Severity| {
        counted(findings.iter().filter(|finding| severity(finding) == wanted).count(), wanted.word())
    };
    _ = writeln!(
        io::stderr(),
        "{}, {}, {} ({} suppressed, {} in the baseline) from {}\n{} checked, {} skipped, {} partly parsed, {failed} failed",
        of(Severity::Error),
        of(Severity::Warning),
        of(Severity::Note),
        checker.suppressed.get(),
        all - findings.len(),
        counted(rules.len(), "rule"),
        counted(checker.checked.get(), "file"),
        stats.skipped.get() + unchanged.get(),
        stats.with_syntax_errors.get(),
    );
    let least = [Some(Severity::Error), Some(Severity::Warning), Some(Severity::Note), None]
        [arguments.fail_on as usize];
    let fails = least.is_some_and(|least| findings.iter().any(|finding| severity(finding) >= least));
    Ok(if errors.is_empty() { fails.into() } else { 2 })
}

pub fn test(options: &RuleOptions) -> Result<Status, String> {
    let results = rules::run_examples(&options.load()?);
    let mut out: String = results.failures.iter().map(|failure| format!("{failure}\n")).collect();
    if !results.untested.is_empty() {
        out += &format!("rules with no examples: {}\n", results.untested.join(", "));
    }
    out += &format!("examples: {} passed, {} failed\n", results.passed, results.failures.len());
    try_print(printable(&out, true).as_bytes());
    Ok((!results.failures.is_empty()).into())
}
