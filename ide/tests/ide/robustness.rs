//! Every feature at once, at any offset of any text.

use express_analysis::{Analysis, File};
use express_ide as ide;
use express_syntax::{TextRange, TextSize};

use crate::fixture::Fixture;

/// Runs the features that read one item. Gives whether there was a definition.
pub(crate) fn local_features(analysis: &Analysis, file: File, offset: TextSize) -> bool {
    let text = analysis.source(file).text();
    let found = ide::definition(analysis, file, offset);
    for target in found.iter().flat_map(|it| &it.targets) {
        let written = &analysis.source(target.file).text()[target.name_range];
        assert_eq!(written.replace('\\', ""), target.name);
    }
    let hover = ide::hover(analysis, file, offset);
    assert!(hover.is_some() || found.is_none());
    assert!(hover.is_none_or(
        |it| it.markdown.len() < 20_000 && text.get(std::ops::Range::from(it.range)).is_some()
    ));
    assert!(ide::completions(analysis, file, offset).is_none_or(|it| it.items.len() <= 200));
    let selections = ide::selection_ranges(analysis, file, offset);
    assert!(
        selections.is_sorted_by(|inner, outer| outer.contains_range(*inner))
            && !selections.is_empty()
    );
    ide::type_definition(analysis, file, offset);
    ide::signature_help(analysis, file, offset);
    ide::inlay_hints(analysis, file, TextRange::at(offset, 200.into()));
    ide::semantic_tokens(analysis, file, Some(TextRange::at(offset, 200.into())));
    ide::hierarchy_types(analysis, file, offset);
    ide::supertypes(analysis, file, offset);
    ide::subtypes(analysis, file, offset);
    ide::callables(analysis, file, offset);
    ide::outgoing_calls(analysis, file, offset);
    found.is_some()
}

/// Runs the features that search. A name is always among its own references. Gives the
/// reason if a name that is offered for renaming cannot take a fresh one.
pub(crate) fn searching_features(
    analysis: &Analysis,
    file: File,
    offset: TextSize,
) -> Option<ide::Refusal> {
    let origin = ide::definition(analysis, file, offset).map(|it| it.origin);
    let references = ide::references(analysis, file, offset, true);
    assert!(
        origin.is_none_or(|origin| references.iter().any(|it| it.range.contains_range(origin)))
    );
    let highlights = ide::highlights(analysis, file, offset);
    assert!(origin.is_none_or(|origin| highlights.iter().any(|it| it.range == origin)));
    ide::incoming_calls(analysis, file, offset);
    let prepared = ide::prepare_rename(analysis, file, offset);
    let renamed = ide::rename(analysis, file, offset, "quite_new_name");
    assert!(renamed.is_err() || prepared.is_ok());
    renamed.err().filter(|_| prepared.is_ok())
}

#[test]
fn every_feature_survives_mangled_text() {
    const JUNK: [&str; 16] = [
        "",
        ".",
        "\\",
        "'",
        "(",
        ")",
        "[",
        ";",
        "(*\"",
        "--\"a.",
        "<<express:",
        "é𝄞",
        "\r",
        "\\_",
        " END_IF ",
        " FUNCTION ",
    ];
    let whole = include_str!("../../../syntax/tests/syntax/fixtures/everything.exp");
    for round in 0..400 {
        let at = whole.floor_char_boundary(round * 7919 % whole.len());
        let resume = whole.floor_char_boundary(at + [0, 1, 9, 60, 9999][round % 5]);
        let text = format!("{}{}{}", &whole[..at], JUNK[round % JUNK.len()], &whole[resume..]);
        let Fixture { analysis, file, .. } = &Fixture::new(&text);
        for offset in (at.saturating_sub(4)..at + 12).map(|it| TextSize::new(it as u32)) {
            local_features(analysis, *file, offset);
        }
        searching_features(analysis, *file, TextSize::new(at as u32));
        ide::document_symbols(analysis, *file);
        assert!(ide::folds(analysis, *file).iter().all(|it| it.first_line < it.last_line));
        let tokens = ide::semantic_tokens(analysis, *file, None);
        assert!(tokens.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    }
}
