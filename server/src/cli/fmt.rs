//! `express-lsp fmt`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use express_syntax::{LineIndex, Parse, apply_edits, format};
use rayon::prelude::*;

use super::Exit;
use crate::disk::{self, Failure};
use crate::project::{Listed, Options, Project};
use crate::report::terminal::{self, harmless};
use crate::report::{Report, counted};

const STDIN: &str = "<stdin>";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, folders to search for *.exp, or - for standard input [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
    /// Use this file, not the nearest express.toml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

/// What formatting found in one text. Lines count from 1.
struct Outcome {
    first_change: Option<u32>,
    first_syntax_error: Option<u32>,
}

pub(super) fn run(arguments: Arguments) -> io::Result<Exit> {
    let is_filter = arguments.paths.iter().any(|path| path == Path::new("-"));
    if is_filter && arguments.paths.len() > 1 {
        terminal::error("`-` formats standard input, and cannot be given with other paths");
        return Ok(Exit::Unusable);
    }
    let paths = super::or_current_folder(if is_filter { Vec::new() } else { arguments.paths });
    let options = Options { config: arguments.config, ignore_baseline: true, ..Options::default() };
    let mut project = Project::open(&paths, options);
    let survey = if is_filter { Default::default() } else { project.checked_files(&paths) };
    if project.is_faulty() {
        let mut report = Report::default();
        report.add_settings(&project);
        report.complain();
        return Ok(Exit::Unusable);
    }
    if is_filter {
        return filter(&project, arguments.check);
    }
    let format = |listed| format_file(&project, listed, arguments.check).transpose();
    let outcomes = survey.files.par_iter().filter_map(|it| Some((&*it.file.path, format(it)?)));
    let (mut formatted, mut failures) = (Vec::new(), Vec::new());
    failures.extend(survey.failures.iter().map(|(_, failure)| failure.clone()));
    for (path, outcome) in outcomes.collect::<Vec<_>>() {
        match outcome {
            Ok(outcome) => formatted.push((path, outcome)),
            Err(failure) => failures.push(failure),
        }
    }
    if formatted.is_empty() && failures.is_empty() {
        terminal::warning(super::nothing_found(&paths));
    }
    let exit = sum_up(&formatted, arguments.check)?;
    failures.iter().for_each(terminal::error);
    Ok(if failures.is_empty() { exit } else { Exit::Unusable })
}

/// None for a file that is passed over.
fn format_file(
    project: &Project,
    listed: &Listed,
    check: bool,
) -> Result<Option<Outcome>, Failure> {
    let file = match disk::read_schema(&listed.file.real) {
        Ok(file) => file,
        Err(error) if error.is_foreign() && !listed.is_named => return Ok(None),
        Err(error) => return Err(Failure::new(&listed.file.path, error)),
    };
    let (new, outcome) = format_text(project, &listed.file.real, &file.text);
    if !check && outcome.first_change.is_some() {
        disk::rewrite(&listed.file.path, file.form, &file.text, &new)?;
    }
    Ok(Some(outcome))
}

fn filter(project: &Project, check: bool) -> io::Result<Exit> {
    let failed = |reason| io::Error::other(format!("{STDIN}: {reason}"));
    let file = disk::read_stdin().map_err(|error| failed(error.to_string()))?;
    let (new, outcome) = format_text(project, &disk::real_path(Path::new("")), &file.text);
    if check {
        return sum_up(&[(Path::new(STDIN), outcome)], true);
    }
    let bytes = file.form.encode(&new).map_err(failed)?;
    terminal::print(|out| out.write_all(&bytes))?;
    warn_of_syntax(Path::new(STDIN), &outcome);
    Ok(Exit::Passed)
}

fn format_text(project: &Project, real: &Path, text: &str) -> (String, Outcome) {
    let options = project.config_for(real).map(|config| config.format).unwrap_or_default();
    let parse = Parse::new(text);
    let edits = format::edits(text, &parse, None, &options);
    let new = apply_edits(text, &edits);
    let line = |offset| LineIndex::new(text).line_of(offset) + 1;
    let outcome = Outcome {
        first_change: edits.first().filter(|_| new != text).map(|edit| line(edit.range.start())),
        first_syntax_error: parse.errors().first().map(|error| line(error.range.start())),
    };
    (new, outcome)
}

fn sum_up(outcomes: &[(&Path, Outcome)], check: bool) -> io::Result<Exit> {
    outcomes.iter().for_each(|(path, outcome)| warn_of_syntax(path, outcome));
    let changes = outcomes.iter().filter_map(|(path, it)| Some((path, it.first_change?)));
    let (changed, files) = (changes.clone().count(), counted(outcomes.len(), "file"));
    terminal::print(|out: &mut dyn Write| {
        if !check {
            return writeln!(out, "Formatted {files}: {changed} changed.");
        }
        for (path, line) in changes {
            writeln!(out, "{}:{line}: not formatted", harmless(&path.to_string_lossy()))?;
        }
        writeln!(out, "Checked {files}: {changed} not formatted.")
    })?;
    Ok(if check && changed > 0 { Exit::Failed } else { Exit::Passed })
}

fn warn_of_syntax(path: &Path, outcome: &Outcome) {
    if let Some(line) = outcome.first_syntax_error {
        let path = path.display();
        terminal::warning(format_args!(
            "{path}: declarations with a syntax error are left alone; the first is at line {line}"
        ));
    }
}
