//! The findings of a file in the protocol's form, for pushing and for pulling.

use std::path::Path;

use express_analysis::{Code, Diagnostic, File, Related, Role, Severity};
use express_syntax::LineIndex;
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, DiagnosticTag};

use super::corrigenda::Corrigendum;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::Text;

const SOURCE: &str = env!("CARGO_PKG_NAME");

/// A finding that the user is to see. Its related places are ready for the client, since those of a
/// corrigendum are not all in files.
pub(super) struct Reported {
    pub(super) finding: Diagnostic,
    pub(super) related: Vec<lsp::DiagnosticRelatedInformation>,
}

/// The findings of a schema file or a corrigendum, and the text that they are in.
pub(super) fn findings<'a>(
    snapshot: &'a Snapshot,
    path: &Path,
) -> Option<(Vec<Reported>, Text<'a>)> {
    if let Some(corrigendum) = Corrigendum::at(snapshot, path) {
        return Some((corrigendum.findings(), corrigendum.text()));
    }
    let file = snapshot.file_at(path)?;
    Some((file_findings(snapshot, file), snapshot.text(file)))
}

/// The same as the command line reports.
fn file_findings(snapshot: &Snapshot, file: File) -> Vec<Reported> {
    let analysis = &snapshot.analysis;
    if analysis.role(file) == Role::Library {
        return Vec::new();
    }
    let mut all = analysis.diagnostics(file);
    all.retain(|finding| is_certain(snapshot, finding));
    let all = snapshot.layout.project.reported(analysis, file, all).diagnostics;
    let reported = all.into_iter().map(|mut finding| {
        let related = finding.related.drain(..).filter_map(|Related { location, message }| {
            let location = snapshot.location(location.file, location.range)?;
            Some(lsp::DiagnosticRelatedInformation { location, message })
        });
        Reported { related: related.collect(), finding }
    });
    reported.collect()
}

/// False if a file that has not been indexed yet could make the finding untrue.
pub(super) fn is_certain(snapshot: &Snapshot, finding: &Diagnostic) -> bool {
    !(snapshot.is_indexing && matches!(finding.code, Code::UnknownSchema | Code::AbsentTypeString))
}

/// The diagnostics of a schema file, a corrigendum or a settings file. None for any other.
pub(in crate::lsp) fn of(snapshot: &Snapshot, path: &Path) -> Option<Vec<lsp::Diagnostic>> {
    if let Some((findings, text)) = findings(snapshot, path) {
        return Some(findings.iter().map(|it| converted(snapshot, it, text)).collect());
    }
    if let Some(refusal) = snapshot.documents.get(path).and_then(|it| it.refusal.as_ref()) {
        return Some(vec![lsp::Diagnostic {
            severity: Some(DiagnosticSeverity::INFORMATION),
            source: Some(SOURCE.to_owned()),
            message: format!("not checked: {refusal}"),
            ..Default::default()
        }]);
    }
    let settings = snapshot.layout.project.settings.iter().find(|it| it.file.real == path)?;
    let lines = &LineIndex::new(&settings.text);
    let text = Text { text: &settings.text, lines, unit: snapshot.offer().unit };
    let mistakes = settings.mistakes.iter().map(|mistake| {
        converted(snapshot, &Reported { finding: mistake.clone(), related: Vec::new() }, text)
    });
    Some(mistakes.collect())
}

pub(super) fn converted(snapshot: &Snapshot, reported: &Reported, text: Text) -> lsp::Diagnostic {
    let (Reported { finding, related }, offer) = (reported, snapshot.offer());
    let has_related = offer.related_information && !related.is_empty();
    let is_faded = offer.fades && finding.code.marks_needless_text();
    let page = snapshot.session.rule_pages.get(&finding.code);
    lsp::Diagnostic {
        range: text.range(finding.range),
        severity: Some(match finding.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(finding.code.name().to_owned())),
        code_description: page.map(|page| lsp::CodeDescription { href: page.clone() }),
        source: Some(SOURCE.to_owned()),
        message: finding.message.clone(),
        related_information: has_related.then(|| related.clone()),
        tags: is_faded.then(|| vec![DiagnosticTag::UNNECESSARY]),
        data: None,
    }
}

pub(in crate::lsp) fn pull(
    snapshot: &Snapshot,
    params: &lsp::DocumentDiagnosticParams,
) -> lsp::DocumentDiagnosticReportResult {
    let path = snapshot.documents.path(&params.text_document.uri);
    let items = of(snapshot, &path).unwrap_or_default();
    let mut result_id = None;
    if snapshot.documents.get(&path).is_some() {
        let mut last = snapshot.session.pulled.entry(path).or_default();
        if last.0.is_empty() || last.1 != items {
            *last = (snapshot.revision.to_string(), items.clone());
        } else if params.previous_result_id.as_ref() == Some(&last.0) {
            return unchanged(last.0.clone());
        }
        result_id = Some(last.0.clone());
    }
    let full_document_diagnostic_report = lsp::FullDocumentDiagnosticReport { result_id, items };
    let report = lsp::RelatedFullDocumentDiagnosticReport {
        full_document_diagnostic_report,
        related_documents: None,
    };
    lsp::DocumentDiagnosticReport::Full(report).into()
}

fn unchanged(result_id: String) -> lsp::DocumentDiagnosticReportResult {
    let report = lsp::RelatedUnchangedDocumentDiagnosticReport {
        unchanged_document_diagnostic_report: lsp::UnchangedDocumentDiagnosticReport { result_id },
        related_documents: None,
    };
    lsp::DocumentDiagnosticReport::Unchanged(report).into()
}
