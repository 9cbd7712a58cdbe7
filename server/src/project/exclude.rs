//! Patterns for files to leave out, which read as in a `.gitignore`.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

#[derive(Clone, Debug, Default)]
pub(crate) struct Exclusions {
    root: PathBuf,
    patterns: Vec<GlobMatcher>,
}

impl Exclusions {
    /// For patterns that are relative to `root`, a real path.
    pub(crate) fn new(root: &Path) -> Exclusions {
        Exclusions { root: root.to_owned(), patterns: Vec::new() }
    }

    /// Adds a pattern, or says what is wrong with it.
    pub(crate) fn add(&mut self, pattern: &str) -> Result<(), String> {
        if pattern.starts_with('!') {
            return Err("a pattern cannot be negated with `!`".to_owned());
        }
        let pattern = pattern.replace('\\', "/");
        let pattern = pattern.trim_end_matches('/');
        let anywhere = if pattern.contains('/') { "" } else { "**/" };
        // Leaving out all that is in a folder is leaving out the folder, which saves its walk.
        let plain =
            pattern.trim_start_matches("./").trim_start_matches('/').trim_end_matches("/**");
        let glob = GlobBuilder::new(&format!("{anywhere}{plain}")).literal_separator(true).build();
        self.patterns.push(glob.map_err(|error| error.kind().to_string())?.compile_matcher());
        Ok(())
    }

    /// Whether a pattern names this very path; the folders above it are not considered.
    pub(super) fn matches(&self, real: &Path) -> bool {
        !self.patterns.is_empty()
            && real
                .strip_prefix(&self.root)
                .is_ok_and(|relative| self.patterns.iter().any(|it| it.is_match(relative)))
    }
}
