//! The `treesift` command.

use std::process::ExitCode;

use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_realloc};
use treesift_adapters::code::{Allocator, set_allocator};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let allocator = Allocator { malloc: mi_malloc, calloc: mi_calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: no other thread runs yet and tree-sitter has allocated nothing, and the four
    // functions belong to one allocator that behaves as libc's does.
    unsafe { set_allocator(Some(allocator)) };
    treesift::run_command_line()
}
