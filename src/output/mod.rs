//! Hits as source lines, JSON, CSV or templates.

mod backlog;
mod csv;
mod hit;
pub mod json;
mod lines;
mod template;

use std::path::Path;
use std::sync::Mutex;

use foldhash::HashMap;
use treesift_adapters::Fault;
use treesift_adapters::format::{Detail, Flow};

pub use hit::{Aspect, DEFAULT_JOINER, Describer};
pub use lines::{LineStyle, excerpt};
pub use template::Template;

use crate::matcher::{Hit, Reads};
use crate::search::{Consumer, Found, Input, Outbox, Sink, Stats, Wants};
use crate::terminal::printable;
use backlog::Backlog;
use lines::Lines;

pub enum Format {
    Lines(LineStyle),
    /// `with_errors` makes each error an object too.
    Json {
        with_errors: bool,
    },
    Template(Template),
    Csv {
        captures: Vec<String>,
        with_line: bool,
    },
    Count {
        with_path: bool,
    },
    Paths,
    /// A frequency table of the template's values.
    Tally(Template, TallyStyle),
    /// Only the exit status. With `at_once`, the first hit ends the process.
    Quiet {
        at_once: bool,
    },
}

#[derive(Clone, Copy)]
pub enum TallyStyle {
    Text,
    Json,
    Csv,
}

/// Prints the hits of a search.
pub struct Output<'a> {
    pub format: Format,
    pub color: bool,
    /// Paths end in NUL, and are written as they are.
    pub null: bool,
    pub joiner: String,
    pub max_count: usize,
    pub stats: &'a Stats,
    pub tally: Mutex<HashMap<String, u64>>,
}

impl Output<'_> {
    /// What comes before the first hit.
    pub fn header(&self) -> Vec<u8> {
        let mut out = Vec::new();
        if let Format::Csv { captures: names, with_line } = &self.format {
            let last = names.is_empty().then_some("text");
            csv::row(
                ["path"]
                    .into_iter()
                    .chain(with_line.then_some("line"))
                    .chain(names.iter().map(String::as_str))
                    .chain(last),
                &mut out,
            );
        }
        out
    }

    /// What comes between the hits of two files.
    pub fn separator(&self) -> &'static str {
        match &self.format {
            Format::Lines(style) if style.heading => "\n",
            Format::Lines(style) if style.has_context() => "--\n",
            _ => "",
        }
    }

    /// What comes after the last hit.
    pub fn footer(&self) -> Vec<u8> {
        let mut out = Vec::new();
        let Format::Tally(_, style) = &self.format else { return out };
        let mut rows: Vec<(String, u64)> = crate::lock(&self.tally).drain().collect();
        rows.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        if let TallyStyle::Csv = style {
            csv::row(["count", "value"], &mut out);
        }
        for (value, count) in rows {
            match style {
                TallyStyle::Text => out.extend(format!("{count}\t{}\n", printable(&value, false)).bytes()),
                TallyStyle::Csv => csv::row([count.to_string().as_str(), &value], &mut out),
                TallyStyle::Json => {
                    out.extend(format!("{{\"count\":{count},\"value\":").bytes());
                    json::string(&value, &mut out);
                    out.extend(b"}\n");
                }
            }
        }
        out
    }

    fn reads(&self) -> Reads {
        match &self.format {
            Format::Count { .. } | Format::Paths | Format::Quiet { .. } => Reads::Nothing,
            // The first hits must be known to be the first.
            _ if self.max_count != usize::MAX => Reads::Itself,
            Format::Template(template) | Format::Tally(template, _) => template.reads(),
            Format::Csv { captures, .. } if !captures.is_empty() => Reads::Captures,
            _ => Reads::Itself,
        }
    }

    /// A hit in one of the formats that give each a record of its own.
    fn record(&self, hit: &Hit, describer: &mut Describer<'_>, out: &mut Vec<u8>) {
        match &self.format {
            Format::Template(template) => {
                out.extend(printable(&template.render(hit, describer), true).bytes());
                out.push(if self.null { 0 } else { b'\n' });
            }
            Format::Csv { captures, with_line } => csv::hit(hit, captures, *with_line, describer, out),
            _ => json::hit(hit, describer, out),
        }
    }

    /// The path as it is shown, and then `separator` or NUL.
    fn path(&self, input: &Input, separator: u8) -> Vec<u8> {
        let mut out = Vec::new();
        let bytes = input.path.as_os_str().as_encoded_bytes();
        lines::styled(self.color.then_some(lines::PATH), &mut out, |out| {
            if self.null {
                return out.extend(bytes);
            }
            // Bytes that are no UTF-8 pass, so that a script can open the file.
            for chunk in bytes.utf8_chunks() {
                out.extend(printable(chunk.valid(), false).bytes().chain(chunk.invalid().iter().copied()));
            }
        });
        out.push(if self.null { 0 } else { separator });
        out
    }
}

impl Consumer for Output<'_> {
    fn wants(&self) -> Wants {
        let (captures, element_text, ordinals) = match &self.format {
            Format::Json { .. } => (true, true, true),
            Format::Csv { .. } => (true, true, false),
            Format::Template(template) | Format::Tally(template, _) => {
                (true, template.shows_text(), template.shows_address())
            }
            _ => (false, false, false),
        };
        let namespaces =
            matches!(&self.format, Format::Template(it) | Format::Tally(it, _) if it.shows_source());
        let context = matches!(&self.format, Format::Lines(style) if style.has_context());
        Wants {
            every_reading: false,
            captures,
            detail: Detail { element_text, contents: element_text, ordinals, namespaces, remarks: None },
            reads: Some(self.reads()),
            context,
            certainty: false,
            syntax_errors: false,
        }
    }

    fn failed(&self, path: &Path, fault: &Fault, out: &mut Outbox<'_>) {
        match self.format {
            Format::Json { with_errors: true } => {
                json::error(&path.to_string_lossy(), fault, &mut out.buffer)
            }
            _ => out.fail(path, fault),
        }
    }

    fn open<'a>(&'a self, input: &'a Input) -> Box<dyn Sink + 'a> {
        Box::new(FileOutput { output: self, input, count: 0, lines: None, backlog: None })
    }
}

struct FileOutput<'a> {
    output: &'a Output<'a>,
    input: &'a Input,
    count: usize,
    lines: Option<Lines>,
    backlog: Option<Backlog>,
}

impl FileOutput<'_> {
    fn release(&mut self, out: &mut Outbox<'_>) {
        if let Some(Err(error)) = self.backlog.take().map(|backlog| backlog.release(out)) {
            let fault =
                Fault::new(format!("hits were lost, since no temporary file could hold them: {error}"));
            self.output.stats.errors.add(1);
            self.output.failed(&self.input.path, &fault, out);
        }
    }
}

impl Sink for FileOutput<'_> {
    fn found(&mut self, found: &Found<'_>, out: &mut Outbox<'_>) -> Flow {
        let (output, input) = (self.output, self.input);
        let limit =
            if let Format::Paths = output.format { output.max_count.min(1) } else { output.max_count };
        let hits = &found.hits[..found.hits.len().min(limit - self.count)];
        self.count += hits.len();
        output.stats.hits.add(hits.len());
        let path = input.path.to_string_lossy();
        let mut describer = Describer::new(found, &path);
        describer.joiner = &output.joiner;
        let mut keep = None;
        match &output.format {
            Format::Count { .. } | Format::Paths => {}
            Format::Quiet { at_once } => {
                if *at_once && !hits.is_empty() {
                    std::process::exit(0);
                }
            }
            Format::Lines(style) => {
                let lines = self.lines.get_or_insert_with(|| {
                    Lines::new(*style, output.color, |separator| output.path(input, separator))
                });
                keep = lines.print(hits, &mut describer, out);
                if self.count == limit && !lines.owes_context() {
                    return Flow::Stop;
                }
            }
            Format::Tally(template, _) => {
                let values: Vec<String> =
                    hits.iter().flat_map(|hit| template.values(hit, &mut describer)).collect();
                let mut tally = crate::lock(&output.tally);
                values.into_iter().for_each(|value| *tally.entry(value).or_default() += 1);
            }
            _ if self.backlog.is_some() || (found.thinned.is_undecided && !hits.is_empty()) => {
                let backlog = self.backlog.get_or_insert_default();
                for hit in hits {
                    backlog.add(found.tree.span(hit.vertex).start, |out| {
                        output.record(hit, &mut describer, out)
                    });
                }
                if !found.thinned.is_undecided {
                    self.release(out);
                }
            }
            _ => {
                for hit in hits {
                    output.record(hit, &mut describer, &mut out.buffer);
                    out.flush_if_full();
                }
            }
        }
        if self.count == limit && self.lines.is_none() {
            Flow::Stop
        } else {
            Flow::KeepFrom(keep.unwrap_or(found.settled))
        }
    }

    fn finish(&mut self, _: bool, out: &mut Outbox<'_>) {
        self.release(out);
        if self.count == 0 {
            return;
        }
        self.output.stats.files_with_hits.add(1);
        match self.output.format {
            Format::Paths => out.buffer.extend(self.output.path(self.input, b'\n')),
            Format::Count { with_path } => {
                out.buffer
                    .extend(with_path.then(|| self.output.path(self.input, b':')).into_iter().flatten());
                out.buffer.extend(format!("{}\n", self.count).bytes());
            }
            _ => {}
        }
    }
}
