//! Keeps the pages of the rules in the user's cache folder, so that a code in the editor can link to
//! its explanation with no web site.

use std::path::{Path, PathBuf};
use std::{env, fs};

use express_analysis::Code;
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::Url;

/// The address of each page that could be written.
pub(super) fn install() -> FxHashMap<Code, Url> {
    let Some(cache) = cache_folder() else { return FxHashMap::default() };
    let folder = cache.join(env!("CARGO_PKG_NAME")).join("rules");
    Code::ALL.iter().filter_map(|&code| Some((code, install_page(code, &folder)?))).collect()
}

fn install_page(code: Code, folder: &Path) -> Option<Url> {
    let path = folder.join(format!("{}.md", code.name()));
    if !fs::read(&path).is_ok_and(|page| page == code.page().as_bytes()) {
        fs::create_dir_all(folder).and_then(|()| fs::write(&path, code.page())).ok()?;
    }
    Url::from_file_path(path).ok()
}

fn cache_folder() -> Option<PathBuf> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os);
    let in_home = env::home_dir().map(|home| home.join(".cache"));
    named.map(PathBuf::from).chain(in_home).find(|folder| folder.is_absolute())
}
