//! The server's state at one moment, as a worker thread sees it. Edits wait until it is dropped.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use express_analysis::{Analysis, Code, File};
use express_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::*;

use super::capabilities::Offer;
use super::documents::{Content, Documents};
use super::features::corrigenda;
use super::layout::Layout;
use super::settings::Settings;
use super::text::Text;

/// What lasts from `initialize` to the end.
pub(super) struct Session {
    pub(super) offer: Offer,
    pub(super) rule_pages: FxHashMap<Code, Url>,
    /// For each open document, the last diagnostics that the client pulled, with their result id.
    pub(super) pulled: DashMap<PathBuf, (String, Vec<Diagnostic>)>,
    /// For each open document, the last semantic tokens sent.
    pub(super) tokens: DashMap<PathBuf, SemanticTokens>,
    pub(super) corrigenda: DashMap<PathBuf, corrigenda::Cache>,
}

#[derive(Clone)]
pub(super) struct Snapshot {
    pub(super) analysis: Analysis,
    pub(super) session: Arc<Session>,
    pub(super) documents: Arc<Documents>,
    pub(super) layout: Arc<Layout>,
    pub(super) settings: Arc<Settings>,
    /// Counts the changes of state.
    pub(super) revision: u64,
    /// Whether files may be missing from the analysis.
    pub(super) is_indexing: bool,
}

impl Snapshot {
    pub(super) fn offer(&self) -> &Offer {
        &self.session.offer
    }

    /// The EXPRESS file at a URI, open or not.
    pub(super) fn file(&self, uri: &Url) -> Option<(File, Text<'_>)> {
        let file = self.file_at(&self.documents.path(uri))?;
        Some((file, self.text(file)))
    }

    pub(super) fn file_at(&self, path: &Path) -> Option<File> {
        match self.documents.get(path).map(|document| &document.content) {
            Some(Content::Plain(_)) => None,
            _ => self.analysis.file(path),
        }
    }

    pub(super) fn cursor(
        &self,
        at: &TextDocumentPositionParams,
    ) -> Option<(File, Text<'_>, TextSize)> {
        let (file, text) = self.file(&at.text_document.uri)?;
        Some((file, text, text.offset(at.position)))
    }

    pub(super) fn text(&self, file: File) -> Text<'_> {
        let source = self.analysis.source(file);
        Text { text: source.text(), lines: source.lines(), unit: self.offer().unit }
    }

    pub(super) fn uri(&self, file: File) -> Option<Url> {
        self.uri_at(self.analysis.path(file))
    }

    pub(super) fn uri_at(&self, path: &Path) -> Option<Url> {
        self.documents.get(path).map(|it| it.uri.clone()).or_else(|| self.layout.uri(path))
    }

    pub(super) fn location(&self, file: File, span: TextRange) -> Option<Location> {
        Some(Location::new(self.uri(file)?, self.text(file).range(span)))
    }

    /// With the versions of open documents if the client takes them, so that it can refuse an edit
    /// of text that has changed since.
    pub(super) fn workspace_edit(
        &self,
        files: impl IntoIterator<Item = (Url, Vec<TextEdit>)>,
    ) -> WorkspaceEdit {
        if !self.offer().versioned_edits {
            return WorkspaceEdit::new(files.into_iter().collect());
        }
        let changes = files.into_iter().map(|(uri, edits)| {
            let version = self.documents.find(&uri).map(|document| document.version);
            TextDocumentEdit {
                text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
                edits: edits.into_iter().map(OneOf::Left).collect(),
            }
        });
        let document_changes = Some(DocumentChanges::Edits(changes.collect()));
        WorkspaceEdit { document_changes, ..Default::default() }
    }
}
