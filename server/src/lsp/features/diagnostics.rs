//! The findings of a file in the protocol's form, for pushing and for pulling.

use std::path::Path;

use express_analysis::{Code, Diagnostic, File, Role, Severity};
use express_syntax::LineIndex;
use tower_lsp::lsp_types::{self as lsp, DiagnosticSeverity, DiagnosticTag};

use crate::lsp::snapshot::Snapshot;
use crate::lsp::text::Text;

/// What the user is to see in a file: the same as the command line reports.
pub(super) fn findings(snapshot: &Snapshot, file: File) -> Vec<Diagnostic> {
    let analysis = &snapshot.analysis;
    if analysis.role(file) == Role::Library {
        return Vec::new();
    }
    let mut all = analysis.diagnostics(file);
    if snapshot.is_indexing {
        all.retain(|it| !matches!(it.code, Code::UnknownSchema | Code::AbsentTypeString));
    }
    snapshot.layout.project.reported(analysis, file, all).diagnostics
}

/// The diagnostics of a schema file or a settings file. None for a file that is left alone.
pub(in crate::lsp) fn of(snapshot: &Snapshot, path: &Path) -> Option<Vec<lsp::Diagnostic>> {
    let all = |findings: &[Diagnostic], text| {
        Some(findings.iter().map(|finding| converted(snapshot, finding, text)).collect())
    };
    if let Some(file) = snapshot.file_at(path) {
        return all(&findings(snapshot, file), snapshot.text(file));
    }
    let settings = snapshot.layout.project.settings.iter().find(|it| it.file.real == path)?;
    let lines = &LineIndex::new(&settings.text);
    all(&settings.mistakes, Text { text: &settings.text, lines, unit: snapshot.offer().unit })
}

pub(super) fn converted(snapshot: &Snapshot, finding: &Diagnostic, text: Text) -> lsp::Diagnostic {
    let offer = snapshot.offer();
    let related = finding.related.iter().filter_map(|related| {
        let location = snapshot.location(related.location.file, related.location.range)?;
        Some(lsp::DiagnosticRelatedInformation { location, message: related.message.clone() })
    });
    let has_related = offer.related_information && !finding.related.is_empty();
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
        source: Some(env!("CARGO_PKG_NAME").to_owned()),
        message: finding.message.clone(),
        related_information: has_related.then(|| related.collect()),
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
