//! Groups of options that several commands share.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use treesift_adapters::Fault;
use treesift_adapters::decode::{self, Encoding};
use treesift_adapters::format::{Markup, Options, read_dtd};

use super::grammars::GrammarOptions;
use crate::index::Indexes;
use crate::pattern::{Namespaces, PatternError, Source, Spec, kind_named, markup, xpath};
use crate::search::{Embedding, Schedule, Settings, Walk};
use crate::terminal::shown;

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    Auto,
    #[value(alias = "ansi")]
    Always,
    Never,
}

impl Color {
    pub fn is_on(self) -> bool {
        match self {
            Self::Auto => anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never,
            Self::Always => true,
            Self::Never => false,
        }
    }
}

#[derive(Args)]
pub struct PatternOptions {
    /// Search by example; $X and $$$ are holes
    #[arg(short = 'p', long = "snippet", value_name = "SNIPPET", allow_hyphen_values = true)]
    snippets: Vec<String>,
    /// Search for this pattern; may repeat
    #[arg(
        short = 'e',
        long = "pattern",
        value_name = "PATTERN",
        allow_hyphen_values = true,
        hide_short_help = true
    )]
    patterns: Vec<String>,
    /// Read patterns from FILE (- for standard input), each starting on a new line
    #[arg(short = 'f', long = "file", value_name = "FILE", hide_short_help = true)]
    files: Vec<PathBuf>,
    /// Make the prefix in a pattern stand for this namespace
    #[arg(long = "ns", value_name = "PREFIX=URI", value_parser = binding, hide_short_help = true)]
    namespaces: Vec<(String, String)>,
    /// Ignore letter case in names, texts and snippets
    #[arg(short = 'i', long)]
    ignore_case: bool,
    #[command(flatten)]
    markup: MarkupOptions,
}

#[derive(Args)]
pub struct MarkupOptions {
    /// Keep the white space of text in XML and HTML
    #[arg(long, hide_short_help = true)]
    keep_space: bool,
    /// Read XML and HTML as if elements of this name were not there; may repeat
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    drop: Vec<String>,
    /// Read each element of this name as a space; may repeat
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    gap: Vec<String>,
}

impl MarkupOptions {
    pub fn markup(&self, namespaces: &Namespaces) -> Result<Markup, String> {
        markup(self.keep_space, &self.drop, &self.gap, namespaces)
    }
}

fn binding(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').filter(|(prefix, _)| !prefix.is_empty());
    parts.map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())).ok_or("expected PREFIX=URI")
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_argument(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| format!("{}: {error}", shown(path)))
}

/// Adds advice to the error of a pattern that seems to be XPath or code.
pub fn with_snippet_advice(error: PatternError) -> String {
    let text = &*error.text.clone();
    // As a pattern, `//a` is an empty regex with a flag, which is no help to anyone.
    let error = match text.trim_start().starts_with("//") {
        true => PatternError { message: "a pattern cannot start with `//`".to_owned(), ..error },
        false => error,
    };
    let has_position = text.match_indices('[').any(|(at, _)| text[at + 1..].starts_with(char::is_numeric));
    let seems_xpath = text.contains(['/', '@', '\'', '(']) || text.contains("][") || has_position;
    if let Some(found) = xpath::equivalent(text).filter(|_| seems_xpath) {
        return format!("{error}\nhelp: if this is XPath, write `{}`", found.pattern);
    } else if text.trim_start().starts_with("//") {
        return format!(
            "{error}\nhelp: this is no XPath processor; the cookbook has patterns beside their XPaths"
        );
    }
    let second_word = text.split_whitespace().nth(1).unwrap_or_default();
    let seems_code = match text.contains('{') {
        // Patterns have braces too, but none of these.
        true => {
            [";", "$$$", "()", ") {"].iter().any(|sign| text.contains(sign))
                || second_word.starts_with('$')
                || text.starts_with(char::is_uppercase)
        }
        false => {
            !text.contains('`')
                && (text.contains([';', '<', '(', '.', '=', '!', '+', '&', ':', '['])
                    || !second_word.is_empty())
        }
    };
    match seems_code {
        true => format!(
            "{error}\nhelp: to search for code or data as it is written, use -p: treesift -p '{}'",
            text.chars().take(200).collect::<String>()
        ),
        false => error.to_string(),
    }
}

impl PatternOptions {
    pub fn are_given(&self) -> bool {
        !(self.snippets.is_empty() && self.patterns.is_empty() && self.files.is_empty())
    }

    pub fn reads_stdin(&self) -> bool {
        self.files.iter().any(|path| path == Path::new("-"))
    }

    pub fn spec(&self, positional: Option<&str>, read: &ReadOptions) -> Result<Spec, String> {
        let patterns = positional.into_iter().chain(self.patterns.iter().map(String::as_str));
        let mut sources =
            patterns.map(Source::pattern).collect::<Result<Vec<_>, _>>().map_err(with_snippet_advice)?;
        sources.extend(self.snippets.iter().map(|snippet| Source::snippet(snippet)));
        for path in &self.files {
            let text =
                decode::text_of(&read_argument(path)?).map_err(|fault| fault.in_file(path.display()))?;
            sources.push(Source::list(&text).map_err(|error| error.in_file(&path.display().to_string()))?);
        }
        let namespaces = self.namespaces.iter().cloned().collect();
        let (markup, ignores_case) = (self.markup.markup(&namespaces)?, self.ignore_case);
        Ok(Spec { sources, namespaces, is_aimed: read.narrows(), ignores_case, ..Spec::default() }
            .with_markup(markup))
    }
}

#[derive(Args)]
pub struct ReadOptions {
    /// Keep to one kind of input, such as rust
    #[arg(short = 't', long = "lang", alias = "type", value_name = "NAME")]
    kinds: Vec<String>,
    /// Take in the fenced blocks of Markdown, and in `check` all embedded code
    #[arg(long, hide_short_help = true)]
    embedded: bool,
    #[command(flatten)]
    pub grammars: GrammarOptions,
    /// Read files without a byte-order mark in this encoding
    #[arg(short = 'E', long, value_name = "NAME", value_parser = encoding, hide_short_help = true)]
    encoding: Option<Chosen>,
    /// Parse every file, and make each syntax error and leniency an error
    #[arg(long, hide_short_help = true)]
    strict: bool,
    /// Take entities and attribute defaults from this DTD as well
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    dtd: Option<PathBuf>,
}

/// `None` for `auto`.
#[derive(Clone, Copy)]
struct Chosen(Option<&'static Encoding>);

fn encoding(name: &str) -> Result<Chosen, String> {
    match decode::encoding_named(name) {
        None if name != "auto" => {
            Err("unknown encoding; try utf-8, utf-16le, latin1, shift_jis or another WHATWG label".to_owned())
        }
        found => Ok(Chosen(found)),
    }
}

impl ReadOptions {
    pub fn narrows(&self) -> bool {
        !self.kinds.is_empty()
    }

    pub fn settings(&self) -> Result<Settings, String> {
        let read_dtd = |path: &PathBuf| {
            let dtd = std::fs::read(path).map_err(Fault::from).and_then(|bytes| read_dtd(&bytes));
            dtd.map(Arc::new).map_err(|fault| fault.in_file(path.display()))
        };
        let options = Options {
            keeps_aliases: false,
            strict: self.strict,
            dtd: self.dtd.as_ref().map(read_dtd).transpose()?,
            markup: Markup::default(),
        };
        Ok(Settings {
            kinds: self.kinds.iter().map(|name| kind_named(name)).collect::<Result<_, _>>()?,
            embedding: if self.embedded { Embedding::All } else { Embedding::Usual },
            encoding: self.encoding.and_then(|chosen| chosen.0),
            options,
            ..Settings::default()
        })
    }
}

/// Which files a directory has.
#[derive(Args)]
pub struct FilterOptions {
    /// Include files, or with ! exclude them
    #[arg(short = 'g', long = "glob", value_name = "GLOB")]
    globs: Vec<String>,
    /// Include hidden files and directories
    #[arg(short = '.', long, hide_short_help = true)]
    hidden: bool,
    /// Do not honour .gitignore, .ignore and .treesiftignore
    #[arg(long, hide_short_help = true)]
    no_ignore: bool,
    /// Follow symbolic links
    #[arg(short = 'L', long, hide_short_help = true)]
    follow: bool,
    /// Go at most NUM directories deep
    #[arg(short = 'd', long, value_name = "NUM", hide_short_help = true)]
    max_depth: Option<usize>,
    /// The number of threads; 0 for one a core
    #[arg(short = 'j', long, value_name = "NUM", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024), hide_short_help = true)]
    pub threads: u16,
}

impl FilterOptions {
    pub fn walk(&self, paths: Vec<PathBuf>, search_zip: bool) -> Result<Walk, String> {
        let mut walk = Walk::new(paths, &self.globs, search_zip)?;
        (walk.hidden, walk.no_ignore, walk.follow, walk.max_depth) =
            (self.hidden, self.no_ignore, self.follow, self.max_depth);
        Ok(walk)
    }

    /// Whether the options leave out files that a directory would otherwise have.
    pub fn narrows(&self) -> bool {
        !self.globs.is_empty() || self.max_depth.is_some()
    }

    pub fn schedule(&self, sorted: bool, grouped: bool) -> Schedule {
        Schedule::new(self.threads.into(), sorted, grouped)
    }
}

#[derive(Args)]
pub struct WalkOptions {
    #[command(flatten)]
    pub filter: FilterOptions,
    /// Apply ignore files to the paths that are named too
    #[arg(long, hide_short_help = true)]
    force_exclude: bool,
    /// Do not use an index
    #[arg(long, hide_short_help = true)]
    no_index: bool,
    /// Turn off every speed-up: prefilter, slices, index and the streaming scanners
    #[arg(long, hide_short_help = true)]
    no_shortcuts: bool,
    /// The steps that repeated capture names may take on one tree
    #[arg(long, value_name = "NUM", default_value_t = crate::matcher::DEFAULT_STEP_BUDGET, hide_short_help = true)]
    step_budget: u64,
    /// For tests, which cut small documents everywhere
    #[arg(long, hide = true, value_parser = clap::value_parser!(u32).range(1..))]
    part_size: Option<u32>,
}

impl WalkOptions {
    /// The walk, with the settings that go with it.
    pub fn settle(&self, paths: Vec<PathBuf>, settings: &mut Settings) -> Result<Walk, String> {
        (settings.shortcuts, settings.step_budget) = (!self.no_shortcuts, self.step_budget);
        settings.part_size = self.part_size.map_or(settings.part_size, u64::from);
        let mut walk = self.filter.walk(paths, settings.search_zip)?;
        walk.force_exclude = self.force_exclude;
        walk.indexes =
            (settings.shortcuts && settings.reads_as_usual() && !self.no_index).then(Indexes::new).flatten();
        Ok(walk)
    }
}
