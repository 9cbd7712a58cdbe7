//! `express-lsp explain`.

use std::io::{self, Write};

use express_analysis::Code;

use super::Exit;
use crate::report::terminal;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A code as a report shows it, such as unknown-name
    code: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> io::Result<Exit> {
    let Some(name) = arguments.code else {
        return terminal::print(list).map(|()| Exit::Passed);
    };
    let Some(code) = Code::from_name(&name.to_lowercase().replace('_', "-")) else {
        terminal::error(Code::unknown(&name));
        return Ok(Exit::Unusable);
    };
    let (page, severity) = (code.page().trim_end(), code.severity().name());
    terminal::print(|out| writeln!(out, "{page}\n\nDefault severity: {severity}."))?;
    Ok(Exit::Passed)
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or_default();
    Code::ALL.iter().try_for_each(|code| {
        writeln!(out, "{:width$}  {:11}  {}", code.name(), code.severity().name(), code.summary())
    })
}
