//! Which files make up the workspace and in what role, as one look at the disk found them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_analysis::Role;
use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::Url;

use super::settings::Settings;
use crate::disk::{self, Found};
use crate::project::{CONFIG_NAME, Corrigendum, Listed, Project, Survey};

/// What the client has said about where to look.
#[derive(Clone, PartialEq)]
pub(super) struct Plan {
    pub(super) folders: Vec<Found>,
    /// Open files outside those folders, one for each folder that they are in.
    pub(super) strays: Vec<PathBuf>,
    pub(super) settings: Arc<Settings>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub(super) project: Project,
    pub(super) survey: Survey,
    pub(super) folders: Vec<Found>,
    /// Real paths.
    pub(super) libraries: Vec<PathBuf>,
    /// The real paths that the client or the settings name, and that do not exist.
    pub(super) absent: Vec<PathBuf>,
    /// Each file's place in the survey, by its real path.
    places: FxHashMap<PathBuf, usize>,
    /// Every folder above a listed file, by its real path and by the one that led to it.
    ancestors: FxHashSet<PathBuf>,
}

impl Layout {
    pub(super) fn new(plan: &Plan) -> Layout {
        let folders = plan.folders.iter().filter(|it| it.real.is_dir()).map(|it| it.path.clone());
        let folders: Vec<PathBuf> = folders.collect();
        let paths = [&folders[..], &plan.strays].concat();
        let mut project = Project::open(&paths, plan.settings.options(&plan.folders));
        let mut survey = project.survey(&folders);
        let corrigenda = project.configs().iter().flat_map(|config| &config.corrigenda);
        let bases: Vec<PathBuf> = corrigenda.map(|it| it.base.clone()).collect();
        project.neighbours(&[&paths[..], &bases].concat(), true, &mut survey);
        // A base is needed even if it is excluded, or is not called `.exp`.
        for base in bases {
            if survey.files.iter().all(|listed| listed.file.real != base) {
                let file = Found::new(&base);
                survey.files.push(Listed { file, role: Role::Library, is_named: true });
            }
        }

        let (mut places, mut ancestors) = (FxHashMap::default(), FxHashSet::default());
        for (place, Listed { file, .. }) in survey.files.iter().enumerate() {
            places.insert(file.real.clone(), place);
            for path in [&file.real, &file.path] {
                path.ancestors().skip(1).all(|folder| ancestors.insert(folder.to_owned()));
            }
        }
        let libraries: Vec<PathBuf> =
            project.libraries().iter().map(|it| disk::real_path(it)).collect();
        let named = libraries.iter().chain(plan.folders.iter().map(|it| &it.real)).cloned();
        let rejected = project.settings.iter().flat_map(|it| it.missing.clone());
        let absent = named.filter(|it| !it.exists()).chain(rejected).collect();
        Layout {
            project,
            survey,
            folders: plan.folders.clone(),
            libraries,
            absent,
            places,
            ancestors,
        }
    }

    pub(super) fn listed(&self, path: &Path) -> Option<&Listed> {
        self.places.get(path).map(|&place| &self.survey.files[place])
    }

    /// An open file is reported on, unless the settings make it a library's or exclude it.
    pub(super) fn role_when_open(&self, path: &Path) -> Role {
        let is_checked = self.listed(path).is_some_and(|it| it.role == Role::Checked);
        let is_excluded = || path.ancestors().any(|it| self.project.is_excluded(it));
        if !is_checked && (self.is_in_library(path) || is_excluded()) {
            Role::Library
        } else {
            Role::Checked
        }
    }

    /// Whether a library is nearer above the path than any workspace folder.
    pub(super) fn is_in_library(&self, path: &Path) -> bool {
        let is_folder = |path: &Path| self.folders.iter().any(|it| it.real == path);
        let mut below_folder = path.ancestors().take_while(|it| !is_folder(it));
        below_folder.any(|path| self.libraries.iter().any(|it| it == path))
    }

    pub(super) fn corrigenda(&self) -> impl Iterator<Item = &Corrigendum> {
        self.project.configs().iter().flat_map(|config| &config.corrigenda)
    }

    /// Whether the path is, or holds, a file that the workspace is read from or would be.
    pub(super) fn depends_on(&self, path: &Path) -> bool {
        disk::is_schema_name(path)
            || disk::is_manifest_name(path)
            || path.ends_with(CONFIG_NAME)
            || self.places.contains_key(path)
            || self.ancestors.contains(path)
            || self.absent.iter().any(|it| it.starts_with(path))
            || self.project.settings.iter().any(|it| it.file.real.starts_with(path))
    }

    /// Whether it can matter that this path was created, changed or deleted. A new folder may hold
    /// schemas, and a mistake in the settings may be that this very file was missing.
    pub(super) fn is_affected_by(&self, path: &Path) -> bool {
        let is_hidden = path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        self.depends_on(path) || (!is_hidden && (self.project.is_faulty() || path.is_dir()))
    }

    /// The path with the links above its workspace folder resolved, which takes no look at the disk.
    pub(super) fn below_real_folder(&self, spelled: PathBuf) -> PathBuf {
        let in_folder = |it: &Found| Some(it.real.join(spelled.strip_prefix(&it.path).ok()?));
        self.folders.iter().find_map(in_folder).unwrap_or(spelled)
    }

    /// The URI of a file that is not open: by way of a workspace folder, where one leads to it.
    pub(super) fn uri(&self, real: &Path) -> Option<Url> {
        let walked = self.listed(real).filter(|it| it.role == Role::Checked);
        let in_folder = |it: &Found| Some(it.path.join(real.strip_prefix(&it.real).ok()?));
        let spelled = walked.map(|it| it.file.path.clone());
        let spelled = spelled.or_else(|| self.folders.iter().find_map(in_folder));
        Url::from_file_path(spelled.as_deref().unwrap_or(real)).ok()
    }
}
