//! The editor's `express` settings. Other keys are ignored, and a mistake costs only its own entry.

use std::path::{Path, PathBuf};

use express_analysis::Code;
use serde_json::Value;

use crate::disk::{self, Found};
use crate::project::{self, Exclusions, Options, Severities};

const KEYS: [&str; 4] = ["libraries", "exclude", "severity", "inlayHints"];

#[derive(Clone, PartialEq)]
pub(super) struct Settings {
    libraries: Vec<String>,
    exclude: Vec<String>,
    severities: Severities,
    pub(super) inlay_hints: bool,
    pub(super) mistakes: Vec<String>,
}

/// The `express` section, from a value that holds it or is it.
pub(super) fn section(value: &Value) -> Option<&Value> {
    let is_section = KEYS.iter().any(|key| value.get(key).is_some());
    value.get("express").or(is_section.then_some(value))
}

impl Settings {
    pub(super) fn new(section: &Value) -> Settings {
        let mut mistakes = Vec::new();
        let libraries = strings(section, "libraries", &mut mistakes);
        let mut exclude = strings(section, "exclude", &mut mistakes);
        exclude.retain(|pattern| {
            let mistake = |reason| mistakes.push(format!("express.exclude: `{pattern}`: {reason}"));
            Exclusions::default().add(pattern).map_err(mistake).is_ok()
        });
        let severities = severities(&section["severity"], &mut mistakes);
        let inlay_hints = section["inlayHints"] != false;
        Settings { libraries, exclude, severities, inlay_hints, mistakes }
    }

    /// The settings as they apply to these workspace folders.
    pub(super) fn options(&self, folders: &[Found]) -> Options {
        let exclusions = |folder: &Found| {
            let mut exclusions = Exclusions::new(&folder.real);
            self.exclude.iter().for_each(|pattern| _ = exclusions.add(pattern));
            exclusions
        };
        Options {
            libraries: self.libraries.iter().flat_map(|it| library(it, folders)).collect(),
            exclude: folders.iter().map(exclusions).collect(),
            severities: self.severities.clone(),
            ..Options::default()
        }
    }
}

/// A relative library is looked for in every workspace folder.
fn library(written: &str, folders: &[Found]) -> Vec<PathBuf> {
    let path = Path::new(written);
    let in_home =
        path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    let path =
        in_home.as_deref().unwrap_or(path.strip_prefix("${workspaceFolder}").unwrap_or(path));
    let candidates = || folders.iter().map(|folder| disk::real_path(&folder.real.join(path)));
    let mut found: Vec<PathBuf> = candidates().filter(|it| it.exists()).collect();
    found.dedup();
    if found.is_empty() {
        found.push(candidates().next().unwrap_or_else(|| disk::real_path(path)));
    }
    found
}

fn strings(section: &Value, key: &str, mistakes: &mut Vec<String>) -> Vec<String> {
    match &section[key] {
        // Lua has one empty table for both lists and maps.
        Value::Object(map) if map.is_empty() => Vec::new(),
        Value::Null => Vec::new(),
        list => serde_json::from_value(list.clone()).unwrap_or_else(|_| {
            mistakes.push(format!("express.{key} takes a list of strings"));
            Vec::new()
        }),
    }
}

fn severities(table: &Value, mistakes: &mut Vec<String>) -> Severities {
    let entries = table.as_object().into_iter().flatten().filter_map(|(name, word)| {
        let entry = Code::from_name(name).ok_or_else(|| Code::unknown(name)).and_then(|code| {
            let severity = word.as_str().and_then(project::severity_setting).ok_or_else(|| {
                format!("`{name}` takes error, warning, information, hint or off, not {word}")
            });
            Ok((code, severity?))
        });
        entry.map_err(|mistake| mistakes.push(format!("express.severity: {mistake}"))).ok()
    });
    entries.collect()
}
