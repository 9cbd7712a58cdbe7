//! Reads and parses a project's files on all cores, for one run of a command.

use std::path::{Path, PathBuf};

use express_analysis::{Analysis, Code, Diagnostic, File, Name, Role, Source, Workspace};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Listed, Project, Reported, Survey};
use crate::disk::{self, Failure, Form, ReadError};

/// Reads and parses files in parallel. The results are in their order.
pub(crate) fn read_all(files: &[Listed]) -> Vec<Result<(Source, Form), ReadError>> {
    let read = |listed: &Listed| disk::read_schema(&listed.file.real);
    files.par_iter().map(|it| read(it).map(|file| (Source::new(file.text), file.form))).collect()
}

/// A workspace filled from disk. It knows each file by its real path.
pub(crate) struct Loaded {
    pub(crate) project: Project,
    pub(crate) workspace: Workspace,
    /// The files to report on, in the order of the report.
    pub(crate) checked: Vec<File>,
    /// Files that were to be checked, and could not be read.
    pub(crate) failures: Vec<Failure>,
    /// The same for libraries.
    pub(crate) library_failures: Vec<Failure>,
    /// Expect scripts and binary files among the checked folders' files.
    pub(crate) passed_over: usize,
    paths: Vec<PathBuf>,
    survey: Survey,
    /// How many of the survey's files have been read.
    read: usize,
    /// For each file, its index in the survey and its form.
    origins: FxHashMap<File, (usize, Form)>,
    has_neighbours: bool,
}

impl Loaded {
    /// Loads the files in `paths` to be checked, the libraries, and such neighbours as imports need.
    pub(crate) fn new(mut project: Project, paths: &[PathBuf]) -> Loaded {
        let survey = project.survey(paths);
        let of_role = |role| {
            survey.failures.iter().filter(|it| it.0 == role).map(|it| it.1.clone()).collect()
        };
        let mut loaded = Loaded {
            project,
            workspace: Workspace::default(),
            checked: Vec::new(),
            failures: of_role(Role::Checked),
            library_failures: of_role(Role::Library),
            passed_over: 0,
            paths: paths.to_vec(),
            survey,
            read: 0,
            origins: FxHashMap::default(),
            has_neighbours: false,
        };
        loaded.read_new_files(true);
        if loaded.imports_from_elsewhere() {
            loaded.add_neighbours();
        }
        loaded
    }

    /// The path of a file as the user gave it.
    pub(crate) fn path(&self, file: File) -> Option<&Path> {
        self.origins.get(&file).map(|&(index, _)| &*self.survey.files[index].file.path)
    }

    pub(crate) fn form(&self, file: File) -> Form {
        self.origins.get(&file).map(|&(_, form)| form).unwrap_or_default()
    }

    /// What is to be reported on each of the checked files.
    pub(crate) fn findings(&mut self) -> Vec<Reported> {
        let mut raw = self.workspace.analysis().diagnostics_of_all(&self.checked);
        // A neighbour may declare an unknown name, and then its import can be offered.
        let is_unknown = |it: &Diagnostic| it.code == Code::UnknownName;
        if raw.iter().flatten().any(is_unknown) && self.add_neighbours() {
            raw = self.workspace.analysis().diagnostics_of_all(&self.checked);
        }
        let analysis = self.workspace.analysis();
        let files = self.checked.iter().zip(raw);
        files.map(|(&file, raw)| self.project.reported(&analysis, file, raw)).collect()
    }

    /// Loads the files around the checked ones, unless that was done before. True if there were any.
    pub(crate) fn add_neighbours(&mut self) -> bool {
        if std::mem::replace(&mut self.has_neighbours, true) {
            return false;
        }
        let count = self.origins.len();
        // In a project the editor sees every file, and the command line must agree with it.
        let is_project = !self.project.configs().is_empty();
        self.project.neighbours(&self.paths, false, &mut self.survey);
        self.read_new_files(false);
        if is_project || has_absent_import(&self.workspace.analysis()) {
            self.project.neighbours(&self.paths, true, &mut self.survey);
            self.read_new_files(false);
        }
        self.origins.len() > count
    }

    /// Whether a checked file imports a schema that no checked file declares.
    fn imports_from_elsewhere(&self) -> bool {
        let analysis = self.workspace.analysis();
        let schemas = || self.checked.iter().flat_map(|&file| analysis.schemas(file)).copied();
        let declared: FxHashSet<Name> =
            schemas().filter_map(|it| analysis.schema_name(it)).collect();
        schemas().flat_map(|it| analysis.imported_names(it)).any(|it| !declared.contains(it))
    }

    fn read_new_files(&mut self, are_asked_for: bool) {
        let first = std::mem::replace(&mut self.read, self.survey.files.len());
        let new = &self.survey.files[first..];
        let (mut sources, mut origins) = (Vec::with_capacity(new.len()), Vec::new());
        for (index, (listed, result)) in new.iter().zip(read_all(new)).enumerate() {
            let is_checked = listed.role == Role::Checked;
            match result {
                Ok((source, form)) => {
                    sources.push((listed.file.real.clone(), listed.role, source));
                    origins.push((first + index, form));
                }
                Err(error) if error.is_foreign() && !listed.is_named => {
                    self.passed_over += usize::from(is_checked);
                }
                Err(error) if is_checked => {
                    self.failures.push(Failure::new(&listed.file.path, error))
                }
                Err(error) if are_asked_for => {
                    self.library_failures.push(Failure::new(&listed.file.path, error));
                }
                Err(_) => {}
            }
        }
        for (file, origin) in self.workspace.insert(sources).into_iter().zip(origins) {
            self.checked
                .extend((self.survey.files[origin.0].role == Role::Checked).then_some(file));
            self.origins.insert(file, origin);
        }
        self.survey.pin(&mut self.workspace);
    }
}

fn has_absent_import(analysis: &Analysis) -> bool {
    analysis.files().iter().any(|&file| analysis.has_absent_import(file))
}
