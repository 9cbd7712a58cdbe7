//! The type and call hierarchies. An item is found again by the position of its name.

use express_analysis::{Analysis, File};
use express_ide::Target;
use express_syntax::TextSize;
use tower_lsp::lsp_types::*;

use super::kinds;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) fn types_at(
    snapshot: &Snapshot,
    params: &TypeHierarchyPrepareParams,
) -> Option<Vec<TypeHierarchyItem>> {
    let at = &params.text_document_position_params;
    let found = types(snapshot, &at.text_document.uri, at.position, express_ide::hierarchy_types);
    found.filter(|found| !found.is_empty())
}

pub(in crate::lsp) fn supertypes(
    snapshot: &Snapshot,
    TypeHierarchySupertypesParams { item, .. }: &TypeHierarchySupertypesParams,
) -> Option<Vec<TypeHierarchyItem>> {
    types(snapshot, &item.uri, item.selection_range.start, express_ide::supertypes)
}

pub(in crate::lsp) fn subtypes(
    snapshot: &Snapshot,
    TypeHierarchySubtypesParams { item, .. }: &TypeHierarchySubtypesParams,
) -> Option<Vec<TypeHierarchyItem>> {
    types(snapshot, &item.uri, item.selection_range.start, express_ide::subtypes)
}

fn types(
    snapshot: &Snapshot,
    uri: &Url,
    position: Position,
    find: fn(&Analysis, File, TextSize) -> Vec<Target>,
) -> Option<Vec<TypeHierarchyItem>> {
    let (file, text) = snapshot.file(uri)?;
    let targets = find(&snapshot.analysis, file, text.offset(position));
    let items = targets.into_iter().filter_map(|target| {
        let CallHierarchyItem { name, kind, detail, uri, range, selection_range, .. } =
            item(snapshot, target)?;
        let (tags, data) = (None, None);
        Some(TypeHierarchyItem { name, kind, detail, uri, range, selection_range, tags, data })
    });
    Some(items.collect())
}

pub(in crate::lsp) fn callables_at(
    snapshot: &Snapshot,
    params: &CallHierarchyPrepareParams,
) -> Option<Vec<CallHierarchyItem>> {
    let (file, _, offset) = snapshot.cursor(&params.text_document_position_params)?;
    let targets = express_ide::callables(&snapshot.analysis, file, offset);
    let items: Vec<_> = targets.into_iter().filter_map(|it| item(snapshot, it)).collect();
    (!items.is_empty()).then_some(items)
}

pub(in crate::lsp) fn incoming_calls(
    snapshot: &Snapshot,
    params: &CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let (file, text) = snapshot.file(&params.item.uri)?;
    let offset = text.offset(params.item.selection_range.start);
    let callers = express_ide::incoming_calls(&snapshot.analysis, file, offset);
    let calls = callers.into_iter().filter_map(|calls| {
        let text = snapshot.text(calls.target.file);
        let from_ranges = calls.ranges.iter().map(|&it| text.range(it)).collect();
        Some(CallHierarchyIncomingCall { from: item(snapshot, calls.target)?, from_ranges })
    });
    Some(calls.collect())
}

pub(in crate::lsp) fn outgoing_calls(
    snapshot: &Snapshot,
    params: &CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let (file, text) = snapshot.file(&params.item.uri)?;
    let offset = text.offset(params.item.selection_range.start);
    let called = express_ide::outgoing_calls(&snapshot.analysis, file, offset);
    let calls = called.into_iter().filter_map(|calls| {
        let from_ranges = calls.ranges.iter().map(|&it| text.range(it)).collect();
        Some(CallHierarchyOutgoingCall { to: item(snapshot, calls.target)?, from_ranges })
    });
    Some(calls.collect())
}

fn item(snapshot: &Snapshot, target: Target) -> Option<CallHierarchyItem> {
    let text = snapshot.text(target.file);
    Some(CallHierarchyItem {
        name: target.name,
        kind: kinds::symbol(target.kind, snapshot.offer()),
        detail: target.container,
        uri: snapshot.uri(target.file)?,
        range: text.range(target.range),
        selection_range: text.range(target.name_range),
        tags: None,
        data: None,
    })
}
