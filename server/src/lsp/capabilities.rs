//! What the client offers, and what the server announces in return.

use express_syntax::ColumnUnit;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::features;

/// The client's capabilities, as far as the server acts on them.
pub(super) struct Offer {
    pub(super) unit: ColumnUnit,
    /// Whether the client pulls the diagnostics of open documents. One that cannot be told to pull
    /// again would miss what an edit does to other files, so it gets them pushed.
    pub(super) pulls: bool,
    pub(super) related_information: bool,
    pub(super) code_descriptions: bool,
    pub(super) fades: bool,
    pub(super) versioned_edits: bool,
    pub(super) definition_links: bool,
    pub(super) type_definition_links: bool,
    pub(super) markdown_hover: bool,
    pub(super) markdown_signatures: bool,
    pub(super) parameter_offsets: bool,
    pub(super) snippets: bool,
    pub(super) symbol_trees: bool,
    /// Whether it knows the symbol and completion kinds past the first edition's.
    pub(super) later_symbol_kinds: bool,
    pub(super) later_completion_kinds: bool,
    pub(super) most_folds: usize,
    pub(super) progress: bool,
    pub(super) configuration: bool,
    pub(super) watches: bool,
    pub(super) refreshes_tokens: bool,
    pub(super) refreshes_hints: bool,
    capabilities: Value,
}

impl Offer {
    pub(super) fn new(capabilities: Value) -> Offer {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let (published, pulled) = (&document["publishDiagnostics"], &document["diagnostic"]);
        let diagnostics_have = |name: &str| published[name] == true || pulled[name] == true;
        let refreshes = |name: &str| workspace[name]["refreshSupport"] == true;
        let signature = &document["signatureHelp"]["signatureInformation"];
        let (completion, hover_formats) =
            (&document["completion"], &document["hover"]["contentFormat"]);
        Offer {
            unit: column_unit(&capabilities["general"]["positionEncodings"]),
            pulls: pulled.is_object() && (refreshes("diagnostics") || refreshes("diagnostic")),
            related_information: diagnostics_have("relatedInformation"),
            code_descriptions: diagnostics_have("codeDescriptionSupport"),
            fades: [published, pulled].iter().any(|it| lists(&it["tagSupport"]["valueSet"], 1)),
            versioned_edits: workspace["workspaceEdit"]["documentChanges"] == true,
            definition_links: document["definition"]["linkSupport"] == true,
            type_definition_links: document["typeDefinition"]["linkSupport"] == true,
            markdown_hover: hover_formats.is_null() || lists(hover_formats, "markdown"),
            markdown_signatures: lists(&signature["documentationFormat"], "markdown"),
            parameter_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            snippets: completion["completionItem"]["snippetSupport"] == true,
            symbol_trees: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            later_symbol_kinds: document["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            later_completion_kinds: completion["completionItemKind"]["valueSet"].is_array(),
            most_folds: (document["foldingRange"]["rangeLimit"].as_u64())
                .map_or(usize::MAX, |limit| limit as usize),
            progress: capabilities["window"]["workDoneProgress"] == true,
            configuration: workspace["configuration"] == true,
            watches: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_tokens: refreshes("semanticTokens"),
            refreshes_hints: refreshes("inlayHint"),
            capabilities,
        }
    }

    /// Whether a feature of `textDocument` can be registered for further documents later.
    pub(super) fn registers(&self, feature: &str) -> bool {
        self.capabilities["textDocument"][feature]["dynamicRegistration"] == true
    }

    pub(super) fn server_capabilities(&self) -> ServerCapabilities {
        let characters = |all: &str| Some(all.chars().map(String::from).collect());
        let pulls_in_vain =
            !self.pulls && self.capabilities["textDocument"]["diagnostic"].is_object();
        ServerCapabilities {
            position_encoding: Some(match self.unit {
                ColumnUnit::Byte => PositionEncodingKind::UTF8,
                ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
                ColumnUnit::Character => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(TextDocumentSyncCapability::Options(
                TextDocumentSyncOptions {
                    open_close: Some(true),
                    change: Some(TextDocumentSyncKind::INCREMENTAL),
                    ..Default::default()
                },
            )),
            diagnostic_provider: (!pulls_in_vain)
                .then(|| DiagnosticServerCapabilities::Options(diagnostic_options())),
            code_action_provider: Some(code_action_options().into()),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters: characters(".\\'"),
                ..Default::default()
            }),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: characters("(,"),
                retrigger_characters: characters(")"),
                ..Default::default()
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            definition_provider: Some(OneOf::Left(true)),
            type_definition_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            call_hierarchy_provider: Some(true.into()),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(semantic_token_options().into()),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                    supported: Some(true),
                    change_notifications: Some(OneOf::Left(true)),
                }),
                file_operations: None,
            }),
            ..Default::default()
        }
    }
}

pub(super) fn diagnostic_options() -> DiagnosticOptions {
    DiagnosticOptions { inter_file_dependencies: true, ..Default::default() }
}

pub(super) fn code_action_options() -> CodeActionOptions {
    let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE_FIX_ALL];
    CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }
}

fn semantic_token_options() -> SemanticTokensOptions {
    SemanticTokensOptions {
        legend: features::tokens::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Delta { delta: Some(true) }),
        ..Default::default()
    }
}

/// The first encoding that the client lists, which is the one that it likes best.
fn column_unit(encodings: &Value) -> ColumnUnit {
    let mut names = encodings.as_array().into_iter().flatten();
    let unit = names.find_map(|name| match name.as_str()? {
        "utf-8" => Some(ColumnUnit::Byte),
        "utf-16" => Some(ColumnUnit::Utf16),
        "utf-32" => Some(ColumnUnit::Character),
        _ => None,
    });
    unit.unwrap_or(ColumnUnit::Utf16)
}

fn lists(list: &Value, wanted: impl Into<Value>) -> bool {
    list.as_array().is_some_and(|list| list.contains(&wanted.into()))
}
