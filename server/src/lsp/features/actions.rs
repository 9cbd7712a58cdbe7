//! Quick fixes, and the action that applies every safe one.

use express_analysis::Diagnostic;
use express_syntax::Edit;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, NumberOrString,
};

use super::diagnostics::{self, Reported};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::Text;
use crate::project::fixes;

pub(in crate::lsp) fn code_actions(
    snapshot: &Snapshot,
    params: &CodeActionParams,
) -> Option<CodeActionResponse> {
    let path = snapshot.documents.path(&params.text_document.uri);
    let (findings, text) = diagnostics::findings(snapshot, &path)?;
    let request = Request { snapshot, params, text };
    let mut actions = Vec::new();
    if request.wants(&CodeActionKind::QUICKFIX) {
        let meant = findings.iter().filter(|it| request.is_about(&it.finding));
        meant.for_each(|finding| actions.extend(request.quick_fixes(finding)));
    }
    if request.wants(&CodeActionKind::SOURCE_FIX_ALL) {
        actions.extend(request.fix_all(&findings));
    }
    Some(actions.into_iter().map(Into::into).collect())
}

struct Request<'a> {
    snapshot: &'a Snapshot,
    params: &'a CodeActionParams,
    text: Text<'a>,
}

impl Request<'_> {
    fn wants(&self, kind: &CodeActionKind) -> bool {
        let covers = |wanted: &CodeActionKind| {
            let rest = kind.as_str().strip_prefix(wanted.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        self.params.context.only.as_ref().is_none_or(|only| only.iter().any(covers))
    }

    /// Whether the finding touches the range, or is among those that the client names: Neovim names
    /// all on the cursor's line.
    fn is_about(&self, finding: &Diagnostic) -> bool {
        let is_named = self.params.context.diagnostics.iter().any(|named| {
            matches!(&named.code, Some(NumberOrString::String(code)) if code == finding.code.name())
                && self.text.span(named.range) == finding.range
        });
        is_named || finding.range.intersect(self.text.span(self.params.range)).is_some()
    }

    fn quick_fixes(&self, reported: &Reported) -> impl Iterator<Item = CodeAction> {
        reported.finding.fixes.iter().enumerate().map(|(rank, fix)| CodeAction {
            diagnostics: Some(vec![diagnostics::converted(self.snapshot, reported, self.text)]),
            // An editor may apply a preferred fix without showing it.
            is_preferred: Some(rank == 0 && fix.safe),
            ..self.action(&fix.title, CodeActionKind::QUICKFIX, &fix.edits)
        })
    }

    fn fix_all(&self, findings: &[Reported]) -> Option<CodeAction> {
        let fixes = findings.iter().filter_map(|it| Some(((), fixes::safe_fix(&it.finding)?)));
        let (edits, _) = fixes::compatible(self.text.text, fixes);
        let action = || self.action("Apply all safe fixes", CodeActionKind::SOURCE_FIX_ALL, &edits);
        (!edits.is_empty()).then(action)
    }

    fn action(&self, title: &str, kind: CodeActionKind, edits: &[Edit]) -> CodeAction {
        let edits = edits.iter().map(|edit| self.text.edit(edit)).collect();
        let edit = self.snapshot.workspace_edit([(self.params.text_document.uri.clone(), edits)]);
        CodeAction {
            title: title.to_owned(),
            kind: Some(kind),
            edit: Some(edit),
            ..Default::default()
        }
    }
}
