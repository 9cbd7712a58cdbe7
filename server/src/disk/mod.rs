//! Files as people save them: finding them, reading them as text, and writing them back in kind.

mod form;
mod line_ends;
mod read;
mod sniff;
mod walk;
mod write;

use std::path::{Component, Path, PathBuf};
use std::{fmt, io};

pub(crate) use form::Form;
pub(crate) use line_ends::with_line_ends;
pub(crate) use read::{ReadError, TextFile, read, read_schema, read_stdin, refusal};
pub(crate) use walk::{Found, Walk, is_manifest_name, is_schema_name};
pub(crate) use write::{rewrite, write};

pub(crate) const CONFIG_NAME: &str = "express.toml";

/// A path that could not be read or written. It does not stop the work on other paths.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Failure {
    pub(crate) path: PathBuf,
    pub(crate) reason: String,
}

impl Failure {
    pub(crate) fn new(path: &Path, reason: impl fmt::Display) -> Failure {
        Failure { path: path.to_owned(), reason: reason.to_string() }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.path.display(), self.reason)
    }
}

/// The one absolute, link-free path of a file, by which the workspace knows it. The file need not
/// exist.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(or_current(path)).unwrap_or_else(|_| {
        match (path.parent(), path.components().next_back()) {
            (Some(parent), Some(Component::Normal(name))) => real_path(parent).join(name),
            _ => std::path::absolute(path).unwrap_or_else(|_| path.to_owned()),
        }
    })
}

/// A real path that the user did not give, as it is shown: from the current folder if it is in it.
pub(crate) fn shown_path(real: &Path) -> PathBuf {
    let current = std::env::current_dir().ok();
    current.and_then(|it| real.strip_prefix(it).ok()).unwrap_or(real).to_owned()
}

/// The empty path stands for the current folder, so that what is joined to it has no `./` in front.
fn or_current(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}

/// The system's words for an error, without its number.
fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
