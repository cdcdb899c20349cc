//! The `treesift` command.

mod allocator;

use std::process::ExitCode;

use treesift_adapters::code::set_allocator;

#[global_allocator]
static ALLOCATOR: allocator::Checked = allocator::Checked;

fn main() -> ExitCode {
    // SAFETY: no other thread runs yet and tree-sitter has allocated nothing, and the four
    // functions belong to one allocator that behaves as libc's does.
    unsafe { set_allocator(Some(allocator::FOR_PARSER)) };
    treesift::run_command_line()
}
