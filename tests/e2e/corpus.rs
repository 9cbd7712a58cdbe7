//! Finds the corpus of published schemas, which is kept outside the repository.

use std::path::{Path, PathBuf};

/// The corpus folder. Without it a test returns early, except in CI, where it fails.
pub(crate) fn corpus() -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    let found = dunce::canonicalize(&path).ok();
    if found.is_none() {
        assert!(std::env::var("CI").as_deref() != Ok("true"), "no corpus at {}", path.display());
        eprintln!("skipped: no corpus at {}", path.display());
    }
    found
}
