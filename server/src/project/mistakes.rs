//! A settings file (`express.toml`, a manifest, a baseline) and the mistakes found in it.

use std::ops::Range;
use std::path::{Path, PathBuf};

use express_analysis::{Code, Diagnostic};
use express_syntax::{ColumnUnit, LineColumn, LineIndex, spelling};

use crate::disk::{self, Failure, Found};

#[derive(Clone, Debug)]
pub(crate) struct SettingsFile {
    pub(crate) file: Found,
    pub(crate) text: String,
    /// With ranges in `text`, and no related places.
    pub(crate) mistakes: Vec<Diagnostic>,
    /// The real paths that it names in vain, each of which has its mistake.
    pub(crate) missing: Vec<PathBuf>,
}

impl SettingsFile {
    pub(crate) fn read(file: &Found) -> Result<SettingsFile, Failure> {
        let read = disk::read(&file.real).map_err(|error| Failure::new(&file.path, error))?;
        Ok(SettingsFile {
            file: file.clone(),
            text: read.text,
            mistakes: Vec::new(),
            missing: Vec::new(),
        })
    }

    pub(super) fn folder(&self) -> &Path {
        self.file.real.parent().unwrap_or(&self.file.real)
    }

    /// The real path for one written in this file, with either kind of slash.
    pub(super) fn resolve(&self, written: &str) -> PathBuf {
        disk::real_path(&self.folder().join(written.replace('\\', "/")))
    }

    pub(super) fn mistake(&mut self, span: Range<usize>, message: impl Into<String>) {
        let start = self.text.floor_char_boundary(span.start);
        let range =
            express_syntax::range(start, self.text.floor_char_boundary(span.end).max(start));
        let place = self.mistakes.partition_point(|it| it.range.start() <= range.start());
        self.mistakes.insert(place, Diagnostic::new(Code::InvalidConfiguration, range, message));
    }

    /// A mistake from a position to the end of its line. Lines count from 1, characters from 0.
    pub(super) fn mistake_at(&mut self, line: usize, column: usize, message: String) {
        let lines = LineIndex::new(&self.text);
        let position = LineColumn { line: line.saturating_sub(1) as u32, column: column as u32 };
        let start = lines.offset(&self.text, position, ColumnUnit::Character);
        let end = lines.line_range(&self.text, position.line).end();
        self.mistake(start.into()..end.into(), message);
    }

    /// Reports a word that is none of the `known` ones. `what` is a noun for them.
    pub(super) fn unknown(&mut self, span: Range<usize>, what: &str, word: &str, known: &[&str]) {
        let advice = match spelling::nearest(word, known.iter().copied()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("expected one of `{}`", known.join("`, `")),
        };
        self.mistake(span, format!("unknown {what} `{}`; {advice}", spelling::excerpt(word)));
    }
}
