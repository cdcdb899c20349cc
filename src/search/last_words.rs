//! Names the input that was being read when memory ran out beyond recovery.

use std::cell::RefCell;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use treesift_adapters::memory::EXHAUSTED;

use crate::terminal::{defused, shown};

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
