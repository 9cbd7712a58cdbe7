//! From a name to its declaration, its type and its uses.

use express_ide::Navigation;
use tower_lsp::lsp_types::*;

use super::corrigenda::Corrigendum;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::Text;

pub(in crate::lsp) fn definition(
    snapshot: &Snapshot,
    params: &GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let at = &params.text_document_position_params;
    let links = match Corrigendum::of(snapshot, &at.text_document.uri) {
        Some(corrigendum) => corrigendum.definition(at)?,
        None => {
            let (file, text, offset) = snapshot.cursor(at)?;
            links(snapshot, text, express_ide::definition(&snapshot.analysis, file, offset)?)
        }
    };
    Some(jump(links, snapshot.offer().definition_links))
}

pub(in crate::lsp) fn type_definition(
    snapshot: &Snapshot,
    params: &GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let (file, text, offset) = snapshot.cursor(&params.text_document_position_params)?;
    let navigation = express_ide::type_definition(&snapshot.analysis, file, offset)?;
    Some(jump(links(snapshot, text, navigation), snapshot.offer().type_definition_links))
}

fn links(snapshot: &Snapshot, origin: Text, navigation: Navigation) -> Vec<LocationLink> {
    let links = navigation.targets.iter().filter_map(|target| {
        let text = snapshot.text(target.file);
        Some(LocationLink {
            origin_selection_range: Some(origin.range(navigation.origin)),
            target_uri: snapshot.uri(target.file)?,
            target_range: text.range(target.range),
            target_selection_range: text.range(target.name_range),
        })
    });
    links.collect()
}

fn jump(links: Vec<LocationLink>, client_takes_links: bool) -> GotoDefinitionResponse {
    if client_takes_links {
        return GotoDefinitionResponse::Link(links);
    }
    let location = |link: LocationLink| Location::new(link.target_uri, link.target_selection_range);
    GotoDefinitionResponse::Array(links.into_iter().map(location).collect())
}

pub(in crate::lsp) fn references(
    snapshot: &Snapshot,
    params: &ReferenceParams,
) -> Option<Vec<Location>> {
    let (file, _, offset) = snapshot.cursor(&params.text_document_position)?;
    let with_declaration = params.context.include_declaration;
    let found = express_ide::references(&snapshot.analysis, file, offset, with_declaration);
    Some(found.into_iter().filter_map(|it| snapshot.location(it.file, it.range)).collect())
}

pub(in crate::lsp) fn highlights(
    snapshot: &Snapshot,
    params: &DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let (file, text, offset) = snapshot.cursor(&params.text_document_position_params)?;
    let highlights =
        express_ide::highlights(&snapshot.analysis, file, offset).into_iter().map(|it| {
            let kind = if it.is_write {
                DocumentHighlightKind::WRITE
            } else {
                DocumentHighlightKind::READ
            };
            DocumentHighlight { range: text.range(it.range), kind: Some(kind) }
        });
    Some(highlights.collect())
}
