//! What the binary's allocator and the readers tell each other. Each thread has its own state.

use std::cell::Cell;

thread_local! {
    static PARSER_BYTES: Cell<usize> = const { Cell::new(0) };
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

pub const EXHAUSTED: &str = "out of memory; allow more, or use fewer threads (-j), or for XML a pattern whose root names a \
    small element and has no `after` or `before`";

/// The allocator that tree-sitter is given calls this. Without it, a parse has no budget of memory.
#[inline]
pub fn count_for_parser(bytes: usize) {
    PARSER_BYTES.set(PARSER_BYTES.get().wrapping_add(bytes));
}

/// All that parsers have asked for on this thread, freed or not. It wraps around.
pub(crate) fn counted_for_parser() -> usize {
    PARSER_BYTES.get()
}

/// Whether the allocation under way is one whose failure its caller handles.
pub fn failure_is_handled() -> bool {
    MAY_FAIL.get()
}

/// Runs a `try_reserve`, so that running out of memory is the fault of one input and not of the run.
pub fn attempt<E>(reserve: impl FnOnce() -> Result<(), E>) -> Result<(), &'static str> {
    MAY_FAIL.set(true);
    let outcome = reserve();
    MAY_FAIL.set(false);
    outcome.map_err(|_| EXHAUSTED)
}
