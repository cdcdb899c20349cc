//! `treesift check` and `treesift test`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use treesift_adapters::Position;

use super::Status;
use super::grammars::GrammarOptions;
use super::options::{Color, ReadOptions, WalkOptions};
use crate::rewrite::files::{DiffBase, Manner, Rewriter};
use crate::rules::baseline::Baseline;
use crate::rules::report::{Report, ReportFormat};
use crate::rules::{self, Changes, Checker, Finding, Outcome, RuleSet, Severity};
use crate::search::{self, Input, Job, Outbox, Printer, Searcher, Settings, Skip, Stats, Walk};
use crate::terminal::{complain, counted, printable, remark, try_print};

#[derive(clap::Args)]
pub struct RuleOptions {
    /// The config, instead of the nearest treesift.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Use these rules, and no config unless --config names one. An unknown name lists the packs
    #[arg(long, value_name = "FILE|DIR|PACK")]
    rules: Vec<String>,
}

#[derive(clap::Args)]
pub struct TestArguments {
    #[command(flatten)]
    rules: RuleOptions,
    #[command(flatten)]
    grammars: GrammarOptions,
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
    /// Record the findings in FILE, and report none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["baseline", "changed_since"])]
    write_baseline: Option<PathBuf>,
    /// Check only the files that have changed since the work left this git revision
    #[arg(long, value_name = "REV")]
    changed_since: Option<String>,
    /// Print the findings' fixes as a diff, in the place of the report
    #[arg(long, conflicts_with_all = ["fix", "format", "write_baseline"])]
    diff: bool,
    /// Apply the findings' fixes, and report what remains
    #[arg(long, conflicts_with = "write_baseline")]
    fix: bool,
    /// Succeed even if no rule applies to any file, as a commit hook must
    #[arg(long, hide_short_help = true)]
    allow_no_files: bool,
    /// Name each file that is not checked, and say why
    #[arg(long, hide_short_help = true)]
    list_skipped: bool,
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
        rules::load(self.config.as_deref(), &self.rules).map_err(|error| error.message)
    }
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    arguments.read.grammars.load()?;
    let rules = arguments.rules.load()?;
    if (arguments.fix || arguments.diff) && arguments.paths.iter().any(|path| path == Path::new("-")) {
        return Err("--fix and --diff need files, and not standard input".to_owned());
    }
    let baseline = arguments.baseline.as_deref().map(Baseline::read).transpose()?;
    let mut outcome = check_files(arguments, &rules, arguments.fix)?;
    let mut has_failed_fix = false;
    if arguments.fix || arguments.diff {
        let mut new = outcome.findings.clone();
        baseline.as_ref().inspect(|baseline| baseline.drop_known(&mut new));
        has_failed_fix = !fix_findings(arguments, &rules, &new)?;
    }
    if arguments.fix {
        outcome = check_files(arguments, &rules, false)?;
    }
    let (failed, all) = (outcome.errors.len(), outcome.findings.len());
    outcome.name_gaps(arguments.list_skipped);
    // A change that touches only a README leaves nothing to check, and that is no mistake.
    let has_unchanged = outcome.skipped.iter().any(|(_, why)| *why == Skip::Unchanged);
    if outcome.checked.is_empty() && failed == 0 && !has_unchanged && !arguments.allow_no_files {
        let error = "no files were checked: none is in a language and a place that the rules are for";
        complain(error);
        outcome.errors.push(error.to_owned());
    }
    if let Some(path) = &arguments.write_baseline {
        write_baseline(path, arguments, &rules, &outcome)
            .map_err(|error| printable(&error, false).into_owned())?;
        outcome.findings.clear();
    }
    baseline.inspect(|baseline| baseline.drop_known(&mut outcome.findings));
    let Outcome { findings, errors, partly_parsed, .. } = &outcome;
    let report = Report { rules: &rules.infos, findings, errors, partly_parsed };
    // The status must tell of the findings even if nobody reads them all.
    if !arguments.diff {
        try_print(report.render(arguments.format, arguments.color.is_on()).as_bytes());
    }
    _ = writeln!(io::stderr(), "{}", summary(&outcome, &rules, all - findings.len(), failed));

    let least = [Some(Severity::Error), Some(Severity::Warning), Some(Severity::Note), None]
        [arguments.fail_on as usize];
    let fails =
        least.is_some_and(|least| findings.iter().any(|finding| rules.infos[finding.rule].severity >= least));
    Ok(if errors.is_empty() && !has_failed_fix { fails.into() } else { 2 })
}

/// Applies or prints the fixes of `findings`. Says whether every file that was to change could.
fn fix_findings(arguments: &Arguments, rules: &RuleSet, findings: &[Finding]) -> Result<bool, String> {
    let recipes = rules.recipes();
    let fixable = || findings.iter().filter(|finding| recipes.get(finding.rule).is_some_and(Option::is_some));
    let places: HashSet<_> =
        fixable().map(|it| (it.project_path.clone(), it.rule, it.start.line, it.start.column)).collect();
    let files: HashSet<&str> = fixable().map(|finding| finding.project_path.as_str()).collect();
    let (settings, walk) = walk(arguments, rules)?;
    let manner = Manner {
        writes: arguments.fix,
        diff_base: arguments.diff.then(|| DiffBase::new(&walk.paths)),
        color: arguments.color.is_on(),
        ..Manner::default()
    };
    let mut rewriter = Rewriter::new(recipes.clone(), &settings, manner);
    let choice = |input: &Input, rule, at: Position| {
        places.contains(&(rules.project_path(&input.path), rule, at.line, at.column))
    };
    rewriter.choice = Some(&choice);
    let stats = Stats::default();
    let searcher = Searcher::new(&rules.query, &settings, &rewriter, &stats, &walk);
    search::run(
        &walk,
        arguments.walk.filter.schedule(true, true),
        &mut Printer::new("", None),
        &|job, out| {
            if matches!(&job, Job::File(file) if files.contains(rules.project_path(&file.path).as_str())) {
                searcher.search(job, out);
            }
        },
    )?;
    remark(&rewriter.summary());
    Ok(rewriter.totals.failed_files.get() == 0)
}

fn walk(arguments: &Arguments, rules: &RuleSet) -> Result<(Settings, Walk), String> {
    let mut settings = rules.settle(arguments.read.settings()?);
    let mut walk = arguments.walk.settle(arguments.paths.clone(), &mut settings)?;
    (walk.filters_named, walk.adds_tracked) = (true, true);
    walk.hidden_names = rules.hidden_names();
    Ok((settings, walk))
}

/// `None` if every file is to be checked.
fn changes(arguments: &Arguments, rules: &RuleSet) -> Result<Option<Changes>, String> {
    let Some(revision) = &arguments.changed_since else { return Ok(None) };
    let changes =
        Changes::since(revision, &arguments.paths).map_err(|cause| format!("--changed-since: {cause}"))?;
    let Some(changed) = changes.of_rules(&rules.sources) else { return Ok(Some(changes)) };
    remark(&format!("note: {} has changed, so every file is checked", rules.project_path(changed)));
    Ok(None)
}

/// A check that `is_first_of_two` leaves it to the second to tell of faults.
fn check_files(arguments: &Arguments, rules: &RuleSet, is_first_of_two: bool) -> Result<Outcome, String> {
    let (changes, (settings, walk)) = (changes(arguments, rules)?, walk(arguments, rules)?);
    let (mut checker, stats) = (Checker::new(rules, &settings), Stats::default());
    checker.needs_shapes = arguments.baseline.is_some() || arguments.write_baseline.is_some();
    let searcher = Searcher::new(&rules.query, &settings, &checker, &stats, &walk);
    let schedule = arguments.walk.filter.schedule(true, true);
    search::run(&walk, schedule, &mut Printer::new("", None), &|job, out| match (job, &changes) {
        (Job::File(file), Some(changes)) if !changes.include(&file.path) => {
            searcher.search(Job::Skipped(file.path, Skip::Unchanged), out);
        }
        (job, _) if is_first_of_two => searcher.search(job, &mut Outbox::collecting()),
        (job, _) => searcher.search(job, out),
    })?;
    Ok(checker.take_outcome())
}

/// The entries of files that this run was not about are kept.
fn write_baseline(
    path: &Path,
    arguments: &Arguments,
    rules: &RuleSet,
    outcome: &Outcome,
) -> Result<(), String> {
    // A baseline from a run that failed would replace a good one with less.
    if !outcome.errors.is_empty() {
        return Err(format!("{}: not written, since not every file could be checked", path.display()));
    }
    let named = arguments
        .paths
        .iter()
        .map(PathBuf::as_path)
        .chain(arguments.paths.is_empty().then_some(Path::new(".")));
    let scope: Vec<String> = named.map(|named| rules.project_path(named)).collect();
    let is_filtered = arguments.walk.filter.narrows() || arguments.read.narrows();
    let is_whole = !is_filtered && scope.iter().any(String::is_empty);
    let has_entries = !is_whole && path.metadata().is_ok_and(|old| old.is_file() && old.len() > 0);
    let mut baseline = if has_entries { Baseline::read(path)? } else { Baseline::default() };
    let kept = baseline.retain(|file| {
        let is_in_scope = scope.iter().any(|named| Path::new(file).starts_with(named));
        !outcome.checked.contains(file) && (!is_in_scope || (is_filtered && rules.has_file(file)))
    });
    baseline.add(&outcome.findings, &rules.infos);
    baseline.write(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let others = if kept > 0 { format!(", and kept {kept} of other files") } else { String::new() };
    remark(&format!("wrote {} to {}{others}", counted(outcome.findings.len(), "finding"), path.display()));
    Ok(())
}

fn summary(outcome: &Outcome, rules: &RuleSet, known: usize, failed: usize) -> String {
    let of = |wanted: Severity| {
        let severities = outcome.findings.iter().map(|finding| rules.infos[finding.rule].severity);
        counted(severities.filter(|&severity| severity == wanted).count(), wanted.word())
    };
    let fixes = match outcome.findings.iter().filter(|finding| finding.fix.is_some()).count() {
        0 => String::new(),
        count => format!("\n{} can be fixed with --fix", counted(count, "finding")),
    };
    format!(
        "{}, {}, {} ({} suppressed, {known} in the baseline) from {}\n{} checked, {} skipped, {} partly parsed, {failed} failed{fixes}",
        of(Severity::Error),
        of(Severity::Warning),
        of(Severity::Note),
        outcome.suppressed,
        counted(rules.len(), "rule"),
        counted(outcome.checked.len(), "file"),
        outcome.skipped.len(),
        outcome.partly_parsed.len(),
    )
}

pub fn test(arguments: &TestArguments) -> Result<Status, String> {
    arguments.grammars.load()?;
    let results = rules::run_examples(&arguments.rules.load()?);
    let mut out: String = results.failures.iter().map(|failure| format!("{failure}\n")).collect();
    if !results.untested.is_empty() {
        out += &format!("rules with no examples: {}\n", results.untested.join(", "));
    }
    out += &format!("examples: {} passed, {} failed\n", results.passed, results.failures.len());
    try_print(printable(&out, true).as_bytes());
    Ok((!results.failures.is_empty()).into())
}
