//! The one thread that writes to standard output, and the progress line.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError};
use indicatif::{ProgressBar, ProgressStyle};

use super::outbox::{Chunk, Drain};
use crate::terminal::{complain, print, try_print};

const TICK: Duration = Duration::from_millis(100);

/// How to show that work goes on. It is drawn only on a terminal.
pub struct Progress<'a> {
    pub after: Duration,
    pub template: &'static str,
    pub update: &'a dyn Fn(&ProgressBar),
}

pub struct Printer<'a> {
    /// Written between the outputs of two inputs.
    separator: &'static str,
    /// The run goes on if nobody reads its output any more, since it has files to change.
    pub outlives_reader: bool,
    has_printed: bool,
    progress: Option<Progress<'a>>,
    bar: Option<ProgressBar>,
    started: Instant,
    last_tick: Instant,
}

impl Drain for Printer<'_> {
    fn drain(&mut self, outputs: &Receiver<Receiver<Chunk>>) {
        while let Some(chunks) = self.receive(outputs) {
            while let Some(chunk) = self.receive(&chunks) {
                match self.bar.clone() {
                    Some(bar) if matches!(chunk, Chunk::Complaint(_)) || io::stdout().is_terminal() => {
                        bar.suspend(|| self.print(chunk))
                    }
                    _ => self.print(chunk),
                }
            }
        }
        self.bar.take().inspect(ProgressBar::finish_and_clear);
    }
}

impl<'a> Printer<'a> {
    pub fn new(separator: &'static str, progress: Option<Progress<'a>>) -> Self {
        let progress = progress.filter(|_| io::stderr().is_terminal());
        let now = Instant::now();
        Self {
            separator,
            outlives_reader: false,
            has_printed: false,
            progress,
            bar: None,
            started: now,
            last_tick: now,
        }
    }

    fn print(&mut self, chunk: Chunk) {
        match chunk {
            Chunk::Values(_) => {}
            Chunk::Complaint(complaint) => complain(&complaint.to_string()),
            Chunk::Output(bytes, _) if self.outlives_reader => _ = try_print(&bytes),
            Chunk::Output(bytes, starts_input) => {
                if starts_input && self.has_printed && !self.separator.is_empty() {
                    print(self.separator.as_bytes());
                }
                self.has_printed = true;
                print(&bytes);
            }
        }
    }

    fn receive<T>(&mut self, channel: &Receiver<T>) -> Option<T> {
        loop {
            if self.last_tick.elapsed() >= TICK {
                self.tick();
            }
            match channel.recv_timeout(TICK) {
                Ok(item) => return Some(item),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    fn tick(&mut self) {
        self.last_tick = Instant::now();
        // `| head -1` must not wait for a second hit.
        if self.has_printed && reader_is_gone() {
            self.bar.take().inspect(ProgressBar::finish_and_clear);
            std::process::exit(0);
        }
        if let Some(progress) =
            self.progress.as_ref().filter(|progress| self.started.elapsed() >= progress.after)
        {
            let style = || {
                ProgressStyle::with_template(progress.template)
                    .unwrap_or_else(|_| ProgressStyle::default_spinner())
            };
            let bar = self.bar.get_or_insert_with(|| ProgressBar::no_length().with_style(style()));
            (progress.update)(bar);
            bar.tick();
        }
    }
}

#[cfg(unix)]
fn reader_is_gone() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let stdout = io::stdout();
    let mut watched = [PollFd::new(&stdout, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok() && watched[0].revents().contains(PollFlags::ERR)
}

#[cfg(not(unix))]
fn reader_is_gone() -> bool {
    false
}
