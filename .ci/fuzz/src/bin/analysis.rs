//! Any text is checked and indexed with places inside it, and alike after an edit and afresh.
#![no_main]

use std::path::Path;

use express_analysis::{Code, Role, Workspace};
use express_fuzz::assert_placed;
use express_syntax::TextRange;

fn check(workspace: &mut Workspace, text: &str) -> Vec<(Code, TextRange, String)> {
    let file = workspace.set_text(Path::new("/a.exp"), Role::Checked, text.to_owned());
    let analysis = workspace.analysis();
    for occurrence in analysis.items(file).flat_map(|(item, _)| analysis.index(item).occurrences) {
        let declared = analysis.locate(occurrence.symbol).map(|it| it.range);
        occurrence.ranges.into_iter().chain(declared).for_each(|it| assert_placed(text, it, &[]));
    }
    let found = analysis.diagnostics(file).into_iter().map(|it| {
        assert_placed(text, it.range, &it.fixes);
        it.related.iter().for_each(|related| assert_placed(text, related.location.range, &[]));
        (it.code, it.range, it.message)
    });
    found.collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let cut = |at: usize| text.floor_char_boundary(at);
    let earlier = [&text[..cut(text.len() / 2)], &text[cut(text.len() / 2 + 9)..]].concat();
    let mut edited = Workspace::default();
    check(&mut edited, &earlier);
    assert_eq!(check(&mut edited, text), check(&mut Workspace::default(), text));
});
