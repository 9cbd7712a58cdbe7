//! Lists the files to check and the files that only resolve names. Reads no schema.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use express_analysis::{Analysis, File, Name, Role, Workspace};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Project, SettingsFile, manifest, schema_names};
use crate::disk::{self, Failure, Found, Walk};

/// How far below a lone file's folder its imports are looked for. The folder may be a whole home.
const NEIGHBOUR_DEPTH: usize = 2;

#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) file: Found,
    pub(crate) role: Role,
    /// The user named this very file, and so is told if it is no schema.
    pub(crate) is_named: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Survey {
    /// Each once.
    pub(crate) files: Vec<Listed>,
    /// Folders and links that could not be followed, with the role that their files would have.
    pub(crate) failures: Vec<(Role, Failure)>,
    /// Where in `files` the neighbours begin, which no setting names.
    first_neighbour: Option<usize>,
    /// From `express.toml` and the manifests that it names.
    configured: Vec<(String, PathBuf)>,
    /// From manifests that were come across, by the role of their folder. None where two disagree.
    discovered: BTreeMap<(Role, String), Option<PathBuf>>,
}

impl Project {
    /// All the files for a check of these paths, but for their [`Project::neighbours`].
    pub(crate) fn survey(&mut self, paths: &[PathBuf]) -> Survey {
        let mut survey = self.checked_files(paths);
        let mut walk = Walk::default();
        for library in self.libraries() {
            self.walk_library(&mut walk, &Found::new(&library), usize::MAX);
        }
        survey.configured = self.configs.iter().flat_map(|it| it.schemas.clone()).collect();
        survey.add_libraries(walk);
        survey
    }

    /// The files in and below `paths`, less exclusions and libraries. Reads each `express.toml` there.
    pub(crate) fn checked_files(&mut self, paths: &[PathBuf]) -> Survey {
        let given: Vec<(Found, bool)> =
            paths.iter().map(|it| Found::new(it)).map(with_kind).collect();
        let mut walk = self.walk_checked(&given);
        if self.options.config.is_none() {
            let new = walk.configs.iter().filter(|file| self.add_config(file)).count();
            if new > 0 {
                walk = self.walk_checked(&given);
            }
        }
        let named: FxHashSet<&Path> = given.iter().map(|(it, _)| &*it.real).collect();
        let mut survey = Survey::default();
        survey.note(&mut walk, Role::Checked);
        let listed = |file: Found| Listed {
            is_named: named.contains(&*file.real),
            role: Role::Checked,
            file,
        };
        survey.files = walk.schemas.into_iter().map(listed).collect();
        survey
    }

    fn walk_checked(&self, given: &[(Found, bool)]) -> Walk {
        let libraries: Vec<PathBuf> =
            self.libraries().iter().map(|it| disk::real_path(it)).collect();
        let skip = |real: &Path| self.is_excluded(real) || libraries.iter().any(|it| it == real);
        let mut walk = Walk::default();
        for (found, is_folder) in given {
            if *is_folder {
                walk.folder(found, usize::MAX, &skip);
            } else {
                walk.file(found.clone());
            }
        }
        walk
    }

    fn walk_library(&self, walk: &mut Walk, library: &Found, depth: usize) {
        if library.real.is_dir() {
            walk.folder(library, depth, &|real| self.is_excluded(real));
        } else if library.real.exists() {
            walk.file(library.clone());
        }
    }

    /// The library folders from the options, the configuration and `EXPRESS_PATH`.
    pub(crate) fn libraries(&self) -> Vec<PathBuf> {
        let variable = std::env::var_os("EXPRESS_PATH").unwrap_or_default();
        let inherited = std::env::split_paths(&variable).filter(|it| !it.as_os_str().is_empty());
        let configured = self.configs.iter().flat_map(|it| &it.libraries);
        let configured = configured.map(|real| disk::shown_path(real));
        self.options.libraries.iter().cloned().chain(configured).chain(inherited).collect()
    }

    /// Whether an `exclude` pattern names this very path. Ask for the folders above it too.
    pub(crate) fn is_excluded(&self, real: &Path) -> bool {
        let configured = self.configs.iter().map(|it| &it.exclude);
        configured.chain(&self.options.exclude).any(|it| it.matches(real))
    }

    /// Adds to the survey, as libraries, the files around `paths` that no setting names: those beside
    /// a named file. If `widely`, also those of its project, or failing that of a manifest above it
    /// or the folders below it.
    pub(crate) fn neighbours(&self, paths: &[PathBuf], widely: bool, survey: &mut Survey) {
        let mut walk = Walk::default();
        let mut tried = FxHashSet::default();
        for (found, is_folder) in paths.iter().map(|it| Found::new(it)).map(with_kind) {
            let folder =
                if is_folder { &found.path } else { found.path.parent().unwrap_or(&found.path) };
            let folder = Found::new(folder);
            if !tried.insert(folder.real.clone()) {
                continue;
            }
            let config = self.config_for(&found.real).filter(|it| found.real.starts_with(&it.root));
            match config.filter(|_| widely) {
                Some(config) => {
                    let root =
                        Found { path: disk::shown_path(&config.root), real: config.root.clone() };
                    self.walk_library(&mut walk, &root, usize::MAX);
                }
                None if widely => {
                    walk.manifests.extend(manifests_above(&folder.real));
                    self.walk_library(&mut walk, &folder, NEIGHBOUR_DEPTH);
                }
                None if !is_folder => self.walk_library(&mut walk, &folder, 0),
                None => {}
            }
        }
        // Nobody asked for these folders, so nobody is told of their faults.
        walk.failures.clear();
        survey.first_neighbour.get_or_insert(survey.files.len());
        survey.add_libraries(walk);
    }
}

fn with_kind(found: Found) -> (Found, bool) {
    let is_folder = found.real.is_dir();
    (found, is_folder)
}

/// The manifests above a folder that list a file in or below it.
fn manifests_above(folder: &Path) -> Vec<Found> {
    let entries = folder.ancestors().skip(1).flat_map(std::fs::read_dir).flatten().flatten();
    let paths = entries.map(|entry| entry.path()).filter(|path| disk::is_manifest_name(path));
    let manifests = paths.map(|path| Found::new(&path));
    manifests.filter(|it| listed_in(it).iter().any(|(_, path)| path.starts_with(folder))).collect()
}

/// A manifest that was only come across may be another tool's, so its mistakes are not reported.
fn listed_in(manifest: &Found) -> Vec<(String, PathBuf)> {
    SettingsFile::read(manifest).map(|mut file| manifest::read(&mut file)).unwrap_or_default()
}

impl Survey {
    fn note(&mut self, walk: &mut Walk, role: Role) {
        self.failures.extend(walk.failures.drain(..).map(|failure| (role, failure)));
        for (name, path) in walk.manifests.iter().flat_map(listed_in) {
            let entry = self.discovered.entry((role, name.to_lowercase()));
            entry.or_insert_with(|| Some(path.clone())).take_if(|other| *other != path);
        }
    }

    /// Adds the walk's files, and every file that is pinned, unless they are listed already.
    fn add_libraries(&mut self, mut walk: Walk) {
        self.note(&mut walk, Role::Library);
        let pinned = self.configured.iter().map(|(_, path)| path);
        for real in pinned.chain(self.discovered.values().flatten()) {
            walk.file(Found { path: disk::shown_path(real), real: real.clone() });
        }
        if walk.schemas.is_empty() {
            return;
        }
        let listed: FxHashSet<_> = self.files.iter().map(|it| it.file.real.as_os_str()).collect();
        walk.schemas.retain(|it| !listed.contains(it.real.as_os_str()));
        let listed = |file| Listed { file, role: Role::Library, is_named: false };
        self.files.extend(walk.schemas.into_iter().map(listed));
    }

    /// Tells the workspace which file to take for which name. Call it once the files are in.
    pub(crate) fn pin(&self, workspace: &mut Workspace) {
        let analysis = workspace.analysis();
        let checked = analysis.files().iter().filter(|&&it| analysis.role(it) == Role::Checked);
        let schemas = checked.flat_map(|&file| analysis.schemas(file));
        let edited: FxHashSet<Name> = schemas.filter_map(|&it| analysis.schema_name(it)).collect();
        let mut settled = self.contested_by_neighbours(&analysis);
        settled.retain(|(name, _)| !edited.contains(name));
        let settled = settled.into_iter().map(|(name, path)| (name.to_string(), path));
        drop(analysis);
        // A library's own manifest must not hide the copy of a schema that is being worked on.
        let discovered = self.discovered.iter().rev().filter_map(|((role, name), path)| {
            let applies = *role == Role::Checked || !edited.contains(&Name::new(name));
            Some((name.clone(), path.clone().filter(|_| applies)?))
        });
        workspace.set_pinned(settled.chain(discovered).chain(self.configured.iter().cloned()));
    }

    /// The schemas that several neighbours declare, as editions in one folder do, and just one file
    /// of a named library; each with that file.
    fn contested_by_neighbours(&self, analysis: &Analysis) -> Vec<(Name, PathBuf)> {
        let Some(first) = self.first_neighbour else { return Vec::new() };
        let declarers = |files: &[Listed]| {
            let mut declarers: FxHashMap<Name, Vec<File>> = FxHashMap::default();
            for file in files.iter().filter_map(|it| analysis.file(&it.file.real)) {
                for name in schema_names(analysis, [file]) {
                    declarers.entry(name).or_default().push(file);
                }
            }
            declarers
        };
        let rivals = declarers(&self.files[first..]);
        if rivals.is_empty() {
            return Vec::new();
        }
        let settled = declarers(&self.files[..first]).into_iter().filter_map(|(name, files)| {
            let is_contested = rivals.get(&name).is_some_and(|rivals| rivals.len() > 1);
            (is_contested && files.len() == 1).then(|| (name, analysis.path(files[0]).to_owned()))
        });
        settled.collect()
    }
}
