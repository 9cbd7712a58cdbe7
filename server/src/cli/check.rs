//! `express-lsp check`.

use std::collections::BTreeMap;
use std::io;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use express_analysis::{Analysis, Severity};

use super::fix::{self, Fixed};
use super::{Exit, ProjectArguments};
use crate::disk::{self, Failure, Found};
use crate::project::{Baseline, Loaded, Options, Project, Reported, SettingsFile};
use crate::report::terminal::{self, Progress};
use crate::report::{Format, Report, counted};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files, and folders to search for *.exp [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    project: ProjectArguments,
    /// Apply the safe fixes, then report what remains
    #[arg(long)]
    fix: bool,
    /// Fail on warnings too
    #[arg(long, value_name = "LEVEL")]
    deny: Option<Deny>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show information and hints in text, not only their number
    #[arg(long)]
    all: bool,
    /// Leave out the findings that this file records
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record the present findings in the baseline
    #[arg(long)]
    write_baseline: bool,
    /// Report the findings in the baseline too
    #[arg(long, conflicts_with_all = ["baseline", "write_baseline"])]
    no_baseline: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Deny {
    Warnings,
}

pub(super) fn run(mut arguments: Arguments) -> io::Result<Exit> {
    let paths = super::or_current_folder(std::mem::take(&mut arguments.paths));
    // Freeing every tree would take a good part of the run, and the process is about to end.
    let mut loaded = ManuallyDrop::new(load(&arguments, &paths));
    if arguments.write_baseline && lacks_baseline(&loaded) {
        terminal::error("--write-baseline needs `--baseline FILE`, or `baseline` in express.toml");
        return Ok(Exit::Unusable);
    }
    let progress =
        Progress::show(format_args!("Checking {}", counted(loaded.checked.len(), "file")));
    let mut findings = loaded.findings();
    let may_write = !loaded.project.is_faulty();
    let fixed = (arguments.fix && may_write).then(|| fix::files(&mut loaded, &mut findings));
    drop(progress);

    let analysis = ManuallyDrop::new(loaded.workspace.analysis());
    let mut report = ManuallyDrop::new(Report::default());
    report.shows_all = arguments.all;
    describe(&mut report, &loaded, &analysis, &paths);
    if let Some(fixed) = fixed {
        describe_fixes(&mut report, &loaded, fixed);
    }
    if arguments.write_baseline && may_write {
        write_baselines(&mut report, &loaded, &analysis, &mut findings);
    }
    if (arguments.fix || arguments.write_baseline) && !may_write {
        report.summary.push("No file was changed, because the settings have a mistake.".to_owned());
    }
    add_findings(&mut report, &loaded, &analysis, findings);
    loaded.library_failures.iter().for_each(terminal::warning);
    report.print(arguments.format)?;

    let denied = arguments.deny.map_or(0, |Deny::Warnings| report.count(Severity::Warning));
    Ok(if !may_write || !report.failures.is_empty() {
        Exit::Unusable
    } else if report.count(Severity::Error) + denied > 0 {
        Exit::Failed
    } else {
        Exit::Passed
    })
}

fn load(arguments: &Arguments, paths: &[PathBuf]) -> Loaded {
    let _progress = Progress::show("Reading");
    let options = Options {
        baseline: arguments.baseline.clone(),
        ignore_baseline: arguments.write_baseline || arguments.no_baseline,
        ..arguments.project.options()
    };
    Loaded::new(Project::open(paths, options), paths)
}

/// Says what was read, and what could not be.
fn describe<'a>(
    report: &mut Report<'a>,
    loaded: &'a Loaded,
    analysis: &Analysis,
    paths: &[PathBuf],
) {
    report.add_settings(&loaded.project);
    report.failures.extend_from_slice(&loaded.failures);
    if loaded.checked.is_empty() && loaded.failures.is_empty() {
        terminal::warning(super::nothing_found(paths));
    }
    report.files = loaded.checked.len();
    let schemas = loaded.checked.iter().flat_map(|&file| analysis.schemas(file));
    report.schemas = schemas.filter(|&&it| analysis.schema_name(it).is_some()).count();
    if loaded.passed_over > 0 {
        let files = counted(loaded.passed_over, "file");
        report.summary.push(format!("Passed over {files} named .exp but not EXPRESS."));
    }
}

fn describe_fixes(report: &mut Report, loaded: &Loaded, fixed: Fixed) {
    let path = |file| loaded.path(file).unwrap_or(Path::new(""));
    fix::describe(report, fixed.files.into_iter().map(|(file, codes)| (path(file), codes)));
    report.failures.extend(fixed.failures);
}

fn add_findings<'a>(
    report: &mut Report<'a>,
    loaded: &'a Loaded,
    analysis: &'a Analysis,
    findings: Vec<Reported>,
) {
    let known: usize = findings.iter().map(|it| it.known).sum();
    if known > 0 {
        report.summary.push(format!("Left out {} in the baseline.", counted(known, "finding")));
        report.extra.insert("baselined".to_owned(), known.into());
    }
    let all = findings.iter().flat_map(|it| &it.diagnostics);
    let fixable = all.filter(|it| fix::safe_fix(it).is_some()).count();
    if !report.extra.contains_key("fixed") {
        fix::offer(report, fixable);
    }
    for (&file, reported) in loaded.checked.iter().zip(findings) {
        report.add_file(analysis, |file| loaded.path(file), file, reported.diagnostics);
    }
}

fn lacks_baseline(loaded: &Loaded) -> bool {
    let (analysis, project) = (loaded.workspace.analysis(), &loaded.project);
    // A mistake in the settings may be the cause, and is then the better report.
    !project.is_faulty()
        && loaded.checked.iter().all(|&file| project.baseline_for(analysis.path(file)).is_none())
}

/// Moves each file's findings into its baseline. The entries of files not checked now are kept.
fn write_baselines(
    report: &mut Report,
    loaded: &Loaded,
    analysis: &Analysis,
    all: &mut [Reported],
) {
    let mut groups: BTreeMap<PathBuf, Vec<_>> = BTreeMap::new();
    for (&file, reported) in loaded.checked.iter().zip(all) {
        if let Some(real) = loaded.project.baseline_for(analysis.path(file)) {
            groups.entry(real).or_default().push((file, reported));
        }
    }
    for (real, files) in groups {
        let target = Found { path: disk::shown_path(&real), real };
        let written = existing_baseline(&target).and_then(|mut baseline| {
            baseline.forget_deleted_files();
            files.iter().for_each(|(file, it)| baseline.record(analysis, *file, &it.diagnostics));
            disk::write(&target.path, baseline.into_json().as_bytes())
        });
        if let Err(failure) = written {
            report.failures.push(failure);
            continue;
        }
        let count = files.into_iter().map(|(_, it)| it.diagnostics.drain(..).count()).sum();
        let (findings, path) = (counted(count, "finding"), target.path.display());
        report.summary.push(format!("Recorded {findings} in {path}."));
    }
}

/// A file that is not a baseline of ours is never written over: its name may be a slip.
fn existing_baseline(target: &Found) -> Result<Baseline, Failure> {
    if target.real.metadata().map_or(true, |it| it.len() == 0) {
        return Ok(Baseline::new(&target.real));
    }
    let mut file = SettingsFile::read(target)?;
    Baseline::read(&mut file).ok_or_else(|| {
        let reason = file.mistakes.first().map_or("", |it| &it.message);
        Failure::new(&target.path, format_args!("not written: {reason}"))
    })
}
