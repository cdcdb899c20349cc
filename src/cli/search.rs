//! `treesift PATTERN PATH...`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar};
use treesift_adapters::Kind;

use super::Status;
use super::arguments::{SearchArguments, Sort};
use super::options::{read_argument, with_snippet_advice};
use crate::advice::{Misfit, fit, on_empty_result, refuse_xpath};
use crate::output::{Format, LineStyle, Output, TallyStyle, Template};
use crate::pattern::program::Capture;
use crate::pattern::{PatternError, Query, Spec, capture_names, captures};
use crate::rewrite::Recipe;
use crate::rewrite::files::Rewriter;
use crate::search::{self, Printer, Progress, Schedule, Searcher, Settings, Stats, Walk, kinds_of};
use crate::terminal::{complain, print, remark, try_print, warn};

pub fn run(mut arguments: SearchArguments) -> Result<Status, String> {
    arguments.read.grammars.load()?;
    if let Some(what) = arguments.generate {
        return super::generate::run(what);
    } else if arguments.list_langs {
        return Ok(list_kinds());
    } else if arguments.lsp {
        return crate::lsp::serve(arguments.read.settings()?);
    }
    let started = Instant::now();
    let mut words = std::mem::take(&mut arguments.words).into_iter();
    let positional = match arguments.patterns.are_given() {
        true => None,
        false => Some(words.next().ok_or("no pattern; give one, or a snippet with -p (see --help)")?),
    };
    let positional =
        positional.map(|word| word.into_string().map_err(|_| "the pattern is not UTF-8")).transpose()?;
    let mut spec = arguments.patterns.spec(positional.as_deref(), &arguments.read)?;
    if arguments.list_captures {
        let all = captures(&spec.sources, &arguments.read.settings()?.kinds);
        let line = |capture: &Capture| format!("{}\t{}\n", capture.name, capture.list_depth);
        print(all.iter().map(line).collect::<String>().as_bytes());
        return Ok(0);
    }
    let Some(paths) = paths(&arguments, words.map(PathBuf::from).collect())? else { return Ok(1) };
    let mut settings = Settings {
        search_zip: arguments.search_zip,
        max_expansion: arguments.max_expansion,
        stdin_name: arguments.stdin_name.clone(),
        ..arguments.read.settings()?
    };
    let kinds = if arguments.batch { settings.kinds.clone() } else { kinds_of(&paths, &settings) };
    let recipe = arguments.rewriting.wish().map(|wish| Recipe::new(wish, &mut spec, &kinds));
    let recipe = recipe.transpose().map_err(|error| error.to_string())?;
    if recipe.is_some() {
        settings.stdin = arguments.rewriting.keep_stdin(&paths, arguments.json)?;
    }
    let is_single_file =
        matches!(&paths[..], [only] if !only.is_dir() && !search::has_packed_name(&only.to_string_lossy()));
    let mut walk = arguments.walk.settle(paths, &mut settings)?;
    walk.filters_named = arguments.batch;
    let (query, stats, is_positional) = (Query::new(vec![spec]), Stats::default(), positional.is_some());
    let search = Search { arguments, query, settings, walk, kinds, stats, is_positional, started };
    recipe.map_or_else(|| search.print_hits(is_single_file), |recipe| search.rewrite_hits(&recipe))
}

fn list_kinds() -> Status {
    let line = |kind: Kind| {
        format!("{:<11} .{}\n", kind.name(), kind.extensions().join(" ").trim().replace(' ', " ."))
    };
    print(Kind::all().map(line).collect::<String>().as_bytes());
    0
}

struct Search {
    arguments: SearchArguments,
    query: Query,
    settings: Settings,
    walk: Walk,
    /// All that the search can meet, if that is known before it starts.
    kinds: Vec<Kind>,
    stats: Stats,
    /// The pattern was the first word, and so may have been meant as something else.
    is_positional: bool,
    started: Instant,
}

impl Search {
    fn print_hits(&self, is_single_file: bool) -> Result<Status, String> {
        let (arguments, stats) = (&self.arguments, &self.stats);
        let output = Output {
            format: format(arguments, &self.query.specs[0], &self.kinds, is_single_file)?,
            color: arguments.color.is_on(),
            null: arguments.null,
            joiner: arguments.join.replace("\\t", "\t").replace("\\n", "\n"),
            max_count: arguments.max_count.unwrap_or(usize::MAX),
            stats,
            tally: Default::default(),
        };
        self.check_before()?;
        let searcher = Searcher::new(&self.query, &self.settings, &output, stats, &self.walk);
        let is_sorted = arguments.sort == Some(Sort::Path);
        print(&output.header());
        self.run(
            &searcher,
            arguments.walk.filter.schedule(is_sorted, !output.separator().is_empty()),
            output.separator(),
        )?;
        print(&output.footer());
        self.check_after(&searcher)?;
        self.print_stats(matches!(
            output.format,
            Format::Lines(_) | Format::Count { .. } | Format::Quiet { .. }
        ));
        Ok(match (stats.errors.get(), stats.hits.get()) {
            (_, 1..) if arguments.quiet => 0,
            (1.., _) => 2,
            (_, hits) => Status::from(hits == 0),
        })
    }

    fn rewrite_hits(&self, recipe: &Recipe) -> Result<Status, String> {
        let (arguments, options) = (&self.arguments, &self.arguments.rewriting);
        self.check_before()?;
        let manner = options.manner(arguments, &self.walk.paths);
        let mut schedule = arguments.walk.filter.schedule(!manner.writes || options.asks(), true);
        // A thread that waits for the disk to take a file should not leave its core idle.
        let a_core = if manner.writes && arguments.walk.filter.threads == 0 { 4 } else { 1 };
        schedule.threads = if options.asks() { 1 } else { a_core * schedule.threads };
        let rewriter = Rewriter::new(vec![Some(recipe)], &self.settings, manner);
        let searcher = Searcher::new(&self.query, &self.settings, &rewriter, &self.stats, &self.walk);
        self.run(&searcher, schedule, "")?;
        self.stats.hits.add(rewriter.totals.hits.get() as usize);
        let status = options.finish(&rewriter, &self.settings, arguments.quiet)?;
        self.check_after(&searcher)?;
        self.print_stats(false);
        Ok(if self.stats.errors.get() > 0 { 2 } else { status })
    }

    fn run(
        &self,
        searcher: &Searcher<'_>,
        schedule: Schedule,
        separator: &'static str,
    ) -> Result<(), String> {
        let stats = &self.stats;
        let update = |bar: &ProgressBar| {
            let (files, bytes) = (stats.searched.get(), HumanBytes(stats.bytes_searched.get()));
            bar.set_message(format!("{files} files, {bytes}, {} hits", stats.hits.get()));
        };
        let progress = Progress {
            after: Duration::from_secs(1),
            template: "{spinner} searching: {msg}",
            update: &update,
        };
        let mut printer =
            Printer::new(separator, Some(progress).filter(|_| !self.arguments.rewriting.asks()));
        printer.outlives_reader = self.arguments.rewriting.writes();
        searcher.run(schedule, &mut printer)
    }

    fn describe(&self, error: PatternError) -> String {
        if self.is_positional { with_snippet_advice(error) } else { error.to_string() }
    }

    fn check_before(&self) -> Result<(), String> {
        if !self.arguments.batch {
            refuse_xpath(&self.query, &self.kinds)?;
        }
        self.query.check(&self.kinds).map_err(|error| self.describe(error))
    }

    /// Fails on a pattern that suits none of the kinds that were met, and says why nothing was found.
    fn check_after(&self, searcher: &Searcher<'_>) -> Result<(), String> {
        let (query, stats, seen) = (&self.query, &self.stats, self.query.kinds_seen());
        seen.iter().try_for_each(|&kind| query.compiled(kind).map(drop).map_err(ToString::to_string))?;
        if self.arguments.batch {
            return Ok(());
        }
        match fit(query, &self.kinds, stats.hits.get() > 0) {
            Err(Misfit::Lacks(error)) => return Err(self.describe(error)),
            Err(Misfit::Unparsed(error)) => return Err(error.to_string()),
            Ok(doubt) => doubt.iter().for_each(|doubt| complain(&format!("warning: {doubt}"))),
        }
        if stats.hits.get() == 0 {
            refuse_xpath(query, &seen)?;
            if !self.arguments.quiet && stats.errors.get() == 0 {
                on_empty_result(searcher).map_or_else(
                    || remark_on_terminal(query, &seen, stats),
                    |advice| remark(&format!("note: {advice}")),
                );
            }
        }
        Ok(())
    }

    fn print_stats(&self, is_for_people: bool) {
        let report = self.arguments.stats.then(|| self.stats.report(self.started.elapsed().as_secs_f64()));
        match report {
            Some(report) if is_for_people => _ = try_print(report.as_bytes()),
            Some(report) => _ = io::Write::write_all(&mut io::stderr(), report.as_bytes()),
            None => {}
        }
    }
}

/// Empty for the current directory, and `None` if a list of paths has none.
fn paths(arguments: &SearchArguments, mut paths: Vec<PathBuf>) -> Result<Option<Vec<PathBuf>>, String> {
    if let Some(list) = &arguments.files_from {
        paths.extend(super::file_list::paths(&read_argument(list)?));
        return Ok(Some(paths).filter(|paths| !paths.is_empty()));
    }
    let is_stdin_taken = arguments.patterns.reads_stdin() || arguments.rewriting.asks();
    if paths.is_empty() && !is_stdin_taken && search::stdin_is_readable() {
        paths.push("-".into());
    }
    Ok(Some(paths))
}

fn format(
    arguments: &SearchArguments,
    spec: &Spec,
    kinds: &[Kind],
    is_single_file: bool,
) -> Result<Format, String> {
    let captures = || capture_names(&spec.sources, kinds);
    let template = |text: &str| {
        Template::doubt(text, &captures()).inspect(|doubt| warn(doubt));
        Template::parse(text, &captures()).map_err(|error| error.to_string())
    };
    Ok(if arguments.quiet {
        Format::Quiet { at_once: !arguments.stats }
    } else if arguments.files_with_matches {
        Format::Paths
    } else if arguments.count {
        Format::Count { with_path: arguments.with_filename || !(is_single_file || arguments.no_filename) }
    } else if let Some(key) = &arguments.count_by {
        let style = [(arguments.json, TallyStyle::Json), (arguments.csv, TallyStyle::Csv)]
            .into_iter()
            .find(|(chosen, _)| *chosen);
        let key =
            if key.contains('{') { key.clone() } else { format!("{{${}}}", key.trim_start_matches('$')) };
        Format::Tally(template(&key)?, style.map_or(TallyStyle::Text, |(_, style)| style))
    } else if let Some(text) = &arguments.print {
        Format::Template(template(text)?)
    } else if arguments.csv {
        Format::Csv { captures: captures(), with_line: !arguments.no_line_number }
    } else if arguments.json || arguments.batch {
        Format::Json { with_errors: arguments.batch }
    } else {
        Format::Lines(LineStyle {
            heading: arguments.heading || (!arguments.no_heading && io::stdout().is_terminal()),
            with_path: !arguments.no_filename,
            with_position: !arguments.no_line_number,
            only_matching: arguments.only_matching,
            before: arguments.before_context.or(arguments.context).unwrap_or(0),
            after: arguments.after_context.or(arguments.context).unwrap_or(0),
        })
    })
}

/// What may be why a search found nothing, but is too unsure for a log.
fn remark_on_terminal(query: &Query, seen: &[Kind], stats: &Stats) {
    if !io::stderr().is_terminal() {
        return;
    }
    if stats.searched.get() == 0 {
        return complain("no file was searched; see --list-langs, --hidden, --no-ignore and -z");
    }
    // Data can have any name, so data beside code hides a mistyped node kind.
    let code: Vec<Kind> = seen.iter().copied().filter(|kind| kind.language().is_some()).collect();
    if let Some(error) = query.check(&code).err().filter(|error| error.help.is_some()) {
        complain(&format!("note: {error}"));
    }
    let unparsed =
        code.iter().filter(|&&kind| query.check(&[kind]).is_ok() && query.check_parsed(&[kind]).is_err());
    let names: Vec<&str> = unparsed.map(|kind| kind.name()).collect();
    if !names.is_empty() {
        complain(&format!("note: the snippet does not parse as {}", names.join(" or ")));
    }
}
