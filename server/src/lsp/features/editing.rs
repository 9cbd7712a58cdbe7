//! Requests that rewrite text: formatting and renaming.

use express_ide::Refusal;
use express_syntax::{Edit, apply_edits, format};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::snapshot::Snapshot;

/// The protocol's code for a well-formed request that cannot be carried out.
const REQUEST_FAILED: i64 = -32803;
/// Small edits keep the cursor in place, but a long form needs 100,000, which stall any editor.
const MOST_EDITS: usize = 1000;

pub(in crate::lsp) fn format_file(
    snapshot: &Snapshot,
    params: &DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    formatted(snapshot, &params.text_document.uri, None)
}

pub(in crate::lsp) fn format_range(
    snapshot: &Snapshot,
    params: &DocumentRangeFormattingParams,
) -> Option<Vec<TextEdit>> {
    formatted(snapshot, &params.text_document.uri, Some(params.range))
}

/// The editor's tab size plays no part: the result has to pass `express-lsp fmt --check`.
fn formatted(snapshot: &Snapshot, uri: &Url, range: Option<Range>) -> Option<Vec<TextEdit>> {
    let (file, text) = snapshot.file(uri)?;
    let (parse, span) = (snapshot.analysis.source(file).parse(), range.map(|it| text.span(it)));
    let config = snapshot.layout.project.config_for(snapshot.analysis.path(file));
    let edits =
        format::edits(text.text, parse, span, &config.map(|it| it.format).unwrap_or_default());
    let runs = edits.chunks(edits.len().div_ceil(MOST_EDITS).max(1));
    Some(runs.filter_map(|run| Some(text.edit(&joined(text.text, run)?))).collect())
}

/// One edit that does what these sorted ones do.
fn joined(text: &str, edits: &[Edit]) -> Option<Edit> {
    let whole = edits.first()?.range.cover(edits.last()?.range);
    let shifted = edits.iter().map(|it| Edit::replace(it.range - whole.start(), &it.text));
    Some(Edit::replace(whole, apply_edits(&text[whole], &shifted.collect::<Vec<_>>())))
}

pub(in crate::lsp) fn prepare_rename(
    snapshot: &Snapshot,
    params: &TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>> {
    let Some((file, text, offset)) = snapshot.cursor(params) else { return Ok(None) };
    let found = express_ide::prepare_rename(&snapshot.analysis, file, offset).map_err(refused)?;
    let (range, placeholder) = (text.range(found.range), found.name);
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder }))
}

pub(in crate::lsp) fn rename(
    snapshot: &Snapshot,
    params: &RenameParams,
) -> Result<Option<WorkspaceEdit>> {
    let Some((file, _, offset)) = snapshot.cursor(&params.text_document_position) else {
        return Ok(None);
    };
    if snapshot.is_indexing {
        return Err(refused(Refusal("the workspace is still being indexed".to_owned())));
    }
    let files = express_ide::rename(&snapshot.analysis, file, offset, &params.new_name);
    let files = files.map_err(refused)?.into_iter().filter_map(|changed| {
        let text = snapshot.text(changed.file);
        Some((snapshot.uri(changed.file)?, changed.edits.iter().map(|it| text.edit(it)).collect()))
    });
    Ok(Some(snapshot.workspace_edit(files)))
}

fn refused(Refusal(reason): Refusal) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into(), data: None }
}
