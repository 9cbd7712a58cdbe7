//! The `express-lsp` binary: the language server, and the commands that check schemas in a terminal.

mod cli;
mod disk;
mod lsp;
mod project;
mod report;

use std::process::ExitCode;

/// Trees are many small allocations, which this makes a quarter faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cli::run(lsp::serve)
}
