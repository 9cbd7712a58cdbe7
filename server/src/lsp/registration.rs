//! Asks the client for what could not be announced at the start: file events, and corrigenda.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use tower_lsp::lsp_types::request::RegisterCapability;
use tower_lsp::lsp_types::{Registration, RegistrationParams, TextDocumentSyncKind};

use super::capabilities::{self, Offer};
use super::layout::Layout;
use super::peer::Peer;

/// Every path: a folder that is renamed or deleted is reported by its own name alone.
pub(super) fn watch_files(peer: &Peer) {
    let options = json!({ "watchers": [{ "globPattern": "**/*" }] });
    let registrations = vec![registration("workspace/didChangeWatchedFiles", 0, options)];
    peer.ask::<RegisterCapability>(RegistrationParams { registrations });
}

/// The documents that the client has been asked to send. None is ever taken back: VS Code would stop
/// sending its edits without closing it. One that is no longer listed is simply left alone.
#[derive(Default)]
pub(super) struct Corrigenda(FxHashSet<PathBuf>);

impl Corrigenda {
    /// A client that cannot be told of documents chooses them itself.
    pub(super) fn register(&mut self, layout: &Layout, offer: &Offer, peer: &Peer) {
        let new = layout.corrigenda().filter(|it| self.0.insert(it.document.clone()));
        let paths = new.filter_map(|it| layout.uri(&it.document)?.to_file_path().ok());
        let selector: Vec<Value> =
            paths.map(|path| json!({ "scheme": "file", "pattern": glob(&path) })).collect();
        if selector.is_empty() || !offer.registers("synchronization") {
            return;
        }
        let methods = [
            ("synchronization", "didOpen", json!({})),
            (
                "synchronization",
                "didChange",
                json!({ "syncKind": TextDocumentSyncKind::INCREMENTAL }),
            ),
            ("synchronization", "didClose", json!({})),
            ("diagnostic", "diagnostic", json!(capabilities::diagnostic_options())),
            ("codeAction", "codeAction", json!(capabilities::code_action_options())),
            ("hover", "hover", json!({})),
            ("definition", "definition", json!({})),
        ];
        let usable = methods.into_iter().filter(|&(feature, ..)| {
            offer.registers(feature) && (feature != "diagnostic" || offer.pulls)
        });
        let registrations = usable.map(|(_, method, mut options)| {
            options["documentSelector"] = json!(selector);
            registration(&format!("textDocument/{method}"), self.0.len(), options)
        });
        peer.ask::<RegisterCapability>(RegistrationParams {
            registrations: registrations.collect(),
        });
    }
}

fn registration(method: &str, number: usize, options: Value) -> Registration {
    let id = format!("{method}/{number}");
    Registration { id, method: method.to_owned(), register_options: Some(options) }
}

/// A glob for a path, whatever the case of its drive letter. Globs have no escapes.
fn glob(path: &Path) -> String {
    let names = path.components().filter(|it| matches!(it, Component::Normal(_)));
    let steps =
        names.map(|it| it.as_os_str().to_string_lossy().replace(['*', '[', ']', '{', '}'], "?"));
    steps.fold("**".to_owned(), |glob, step| format!("{glob}/{step}"))
}
