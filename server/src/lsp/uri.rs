//! From the many spellings of a document's URI to one path.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

/// The path that a URI spells, without a look at the disk. It is relative only for a document that
/// is no file, such as an untitled buffer, and so never names a file by accident.
pub(super) fn spelled_path(uri: &Url) -> PathBuf {
    let path = (uri.scheme() == "file").then(|| with_plain_drive(uri).to_file_path().ok());
    path.flatten().unwrap_or_else(|| virtual_path(uri))
}

pub(super) fn virtual_path(uri: &Url) -> PathBuf {
    Path::new("buffers").join(uri.as_str())
}

/// The path by which the workspace knows a file.
pub(super) fn real_path(spelled: &Path) -> PathBuf {
    if spelled.is_absolute() { crate::disk::real_path(spelled) } else { spelled.to_owned() }
}

/// Editors write one drive as `C:`, `c:`, `C%3A` and `c%3a`, some of them within one session.
fn with_plain_drive(uri: &Url) -> Url {
    let (mut plain, path) = (uri.clone(), uri.path().trim_start_matches('/'));
    let (first, rest) = path.split_once('/').unwrap_or((path, ""));
    if let [letter, colon @ ..] = first.as_bytes()
        && letter.is_ascii_alphabetic()
        && (colon == b":" || colon.eq_ignore_ascii_case(b"%3a"))
    {
        plain.set_path(&format!("/{}:/{rest}", char::from(letter.to_ascii_uppercase())));
    }
    plain
}
