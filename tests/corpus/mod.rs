//! Finds the published schemas, which are kept beside the repository. The tests of every crate
//! include this file, and each uses a part of it.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};

pub(crate) fn repository() -> &'static Path {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|it| it.join("Cargo.lock").is_file()).expect("a folder with Cargo.lock")
}

/// The corpus. Without it a test says that it was skipped, or fails in CI.
pub(crate) fn root() -> Option<PathBuf> {
    let root = repository().parent()?.join("shared/corpus");
    if root.is_dir() {
        return Some(root);
    }
    assert!(std::env::var_os("CI").is_none(), "CI needs the corpus in ../shared/corpus");
    let test = std::thread::current().name().unwrap_or("a corpus test").to_owned();
    // The test harness would swallow `eprintln!`.
    _ = writeln!(std::io::stderr(), "skipped {test}: ../shared/corpus is missing");
    None
}

/// The `.exp` files at or below a path, sorted.
pub(crate) fn schema_files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = path.read_dir() else {
        let is_schema = path.extension().is_some_and(|it| it == "exp");
        return is_schema.then(|| path.to_owned()).into_iter().collect();
    };
    let mut files: Vec<_> = entries.flat_map(|it| schema_files(&it.unwrap().path())).collect();
    files.sort();
    files
}

/// A file's text. What is not UTF-8 is taken a byte to a character.
pub(crate) fn read(path: &Path) -> String {
    String::from_utf8(std::fs::read(path).unwrap())
        .unwrap_or_else(|it| it.into_bytes().into_iter().map(char::from).collect())
}
