//! Ends a run that memory or threads have run out for, and says where and why.

use std::cell::RefCell;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;
use std::thread::{Builder, Scope};

use treesift_adapters::memory::EXHAUSTED;

use crate::terminal::{complain, defused, shown};

thread_local! {
    /// Made ready beforehand, since nothing can be allocated when it is needed.
    static SUBJECT: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Says which input this thread reads from now on.
pub fn reading(path: &Path) {
    SUBJECT.with_borrow_mut(|subject| {
        subject.clear();
        _ = write!(subject, "{}: ", defused(&shown(path)));
    });
}

/// For the binary's allocator.
pub fn end_for_lack_of_memory() -> ! {
    let mut stderr = std::io::stderr().lock();
    _ = stderr.write_all(b"treesift: ");
    _ = SUBJECT.try_with(|subject| subject.try_borrow().map(|subject| stderr.write_all(subject.as_bytes())));
    _ = writeln!(stderr, "{EXHAUSTED}; the run ends here, unfinished");
    std::process::exit(2)
}

/// The other threads of a scope would wait for ever for one that could not start.
pub fn spawn_or_end<'scope>(scope: &'scope Scope<'scope, '_>, work: impl FnOnce() + Send + 'scope) {
    if let Err(error) = Builder::new().spawn_scoped(scope, work) {
        complain(&format!("cannot start a thread, perhaps for lack of memory: {error}"));
        std::process::exit(2);
    }
}
