//! What is to be checked, against what, and which findings count: all that the command line and the
//! server must agree on.

mod baseline;
mod config;
mod editions;
mod exclude;
pub(crate) mod fixes;
mod load;
mod manifest;
mod mistakes;
mod survey;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use express_analysis::{Analysis, Code, Diagnostic, File, Severity};

pub(crate) use baseline::Baseline;
pub(crate) use config::{Config, Corrigendum};
pub(crate) use editions::{outranked, schema_names};
pub(crate) use exclude::Exclusions;
pub(crate) use load::{Loaded, read_all};
pub(crate) use mistakes::SettingsFile;
pub(crate) use survey::{Listed, Survey};

pub(crate) use crate::disk::CONFIG_NAME;
use crate::disk::{self, Failure, Found};

/// The severity that the user has set for each code. `None` turns the code off.
pub(crate) type Severities = BTreeMap<Code, Option<Severity>>;

/// What flags or an editor's settings add to `express.toml`, and outrank it in.
#[derive(Clone, Default)]
pub(crate) struct Options {
    /// To be used for every file, in place of the nearest `express.toml`.
    pub(crate) config: Option<PathBuf>,
    pub(crate) libraries: Vec<PathBuf>,
    pub(crate) exclude: Vec<Exclusions>,
    pub(crate) severities: Severities,
    pub(crate) baseline: Option<PathBuf>,
    /// Apply no baseline, as when a new one is to be written.
    pub(crate) ignore_baseline: bool,
}

/// The settings that apply to some paths.
#[derive(Clone, Default)]
pub(crate) struct Project {
    options: Options,
    configs: Vec<Config>,
    /// By their real paths.
    baselines: BTreeMap<PathBuf, Baseline>,
    /// Each settings file that was read, with its mistakes if it has any.
    pub(crate) settings: Vec<SettingsFile>,
    /// Settings files and libraries that could not be read.
    pub(crate) failures: Vec<Failure>,
}

/// The findings of one file that the user is to see.
pub(crate) struct Reported {
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// How many more there are in the baseline.
    pub(crate) known: usize,
}

impl Project {
    /// Reads the settings for these files and folders. A mistake in them costs only its own entry.
    pub(crate) fn open(paths: &[PathBuf], options: Options) -> Project {
        let mut project = Project { options: options.clone(), ..Project::default() };
        if let Some(path) = &options.baseline {
            project.add_baseline(&Found::new(path));
        }
        for library in &options.libraries {
            if let Err(error) = library.metadata() {
                let reason = format!("this library {}", disk::ReadError::Io(error));
                project.failures.push(Failure::new(library, reason));
            }
        }
        match &options.config {
            Some(path) => _ = project.add_config(&Found::new(path)),
            None => paths.iter().for_each(|path| _ = project.add_config_above(path)),
        }
        project
    }

    /// Reads the nearest `express.toml` in or above a path. True if there is one and it is new.
    pub(crate) fn add_config_above(&mut self, path: &Path) -> bool {
        let real = disk::real_path(path);
        let nearest = real.ancestors().map(|it| it.join(CONFIG_NAME)).find(|it| it.is_file());
        nearest.is_some_and(|real| self.add_config(&Found { path: disk::shown_path(&real), real }))
    }

    fn add_config(&mut self, file: &Found) -> bool {
        let Some(mut settings) = self.read_settings(file) else { return false };
        let uses_baseline = self.options.baseline.is_none() && !self.options.ignore_baseline;
        let mut config = Config::read(&mut settings, uses_baseline);
        self.settings.push(settings);
        if let Some(real) = config.baseline.as_ref().filter(|it| uses_baseline && it.exists()) {
            self.add_baseline(&Found { path: disk::shown_path(real), real: real.clone() });
        }
        for manifest in config.manifests.clone() {
            let file = Found { path: disk::shown_path(&manifest), real: manifest };
            let Some(mut settings) = self.read_settings(&file) else { continue };
            // What `[schemas]` says comes last, and so outranks a manifest.
            config.schemas.splice(..0, manifest::read(&mut settings));
            self.settings.push(settings);
        }
        self.configs.push(config);
        true
    }

    fn add_baseline(&mut self, file: &Found) {
        if self.options.ignore_baseline {
            return;
        }
        let Some(mut settings) = self.read_settings(file) else { return };
        self.baselines.extend(Baseline::read(&mut settings).map(|it| (file.real.clone(), it)));
        self.settings.push(settings);
    }

    /// None if the file cannot be read, or was read before.
    fn read_settings(&mut self, file: &Found) -> Option<SettingsFile> {
        let is_known = self.settings.iter().any(|it| it.file.real == file.real)
            || self.failures.iter().any(|it| it.path == file.path);
        if is_known {
            return None;
        }
        SettingsFile::read(file).map_err(|failure| self.failures.push(failure)).ok()
    }

    /// Whether the settings could not all be followed, so that no file should be changed.
    pub(crate) fn is_faulty(&self) -> bool {
        !self.failures.is_empty() || self.settings.iter().any(|it| !it.mistakes.is_empty())
    }

    pub(crate) fn configs(&self) -> &[Config] {
        &self.configs
    }

    /// The configuration that governs a real path: the nearest above it.
    pub(crate) fn config_for(&self, real: &Path) -> Option<&Config> {
        let is_named = self.options.config.is_some();
        let above = self.configs.iter().filter(|it| is_named || real.starts_with(&it.root));
        above.max_by_key(|it| it.root.as_os_str().len())
    }

    /// The real path of the baseline for a file, whether or not the baseline exists.
    pub(crate) fn baseline_for(&self, real: &Path) -> Option<PathBuf> {
        let named = self.options.baseline.as_deref().map(disk::real_path);
        named.or_else(|| self.config_for(real)?.baseline.clone())
    }

    /// Turns what the analysis found in a file into what is reported: suppression remarks, then
    /// severity settings, then the baseline.
    pub(crate) fn reported(
        &self,
        analysis: &Analysis,
        file: File,
        mut diagnostics: Vec<Diagnostic>,
    ) -> Reported {
        let real = analysis.path(file);
        analysis.suppress(file, &mut diagnostics);
        self.set_severities(real, &mut diagnostics);
        let count = diagnostics.len();
        if count > 0
            && !self.baselines.is_empty()
            && let Some(baseline) = self.baseline_for(real).and_then(|it| self.baselines.get(&it))
        {
            baseline.remove_known(analysis, file, &mut diagnostics);
        }
        Reported { known: count - diagnostics.len(), diagnostics }
    }

    /// The severity settings alone, for a document that is no file of the workspace.
    pub(crate) fn set_severities(&self, real: &Path, diagnostics: &mut Vec<Diagnostic>) {
        let configured = self.config_for(real).map(|it| &it.severities);
        diagnostics.retain_mut(|diagnostic| {
            let code = &diagnostic.code;
            let set = self.options.severities.get(code).or_else(|| configured?.get(code));
            let severity = set.copied().unwrap_or(Some(diagnostic.severity));
            severity.inspect(|&severity| diagnostic.severity = severity).is_some()
        });
    }
}

/// The meaning of `error`, `warning`, `information`, `hint` or `off`; None for any other word.
pub(crate) fn severity_setting(word: &str) -> Option<Option<Severity>> {
    let severity = Severity::ALL.into_iter().find(|it| it.name() == word);
    (severity.is_some() || word == "off").then_some(severity)
}
