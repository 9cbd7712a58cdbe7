//! `express-lsp fmt`. The layout itself is tested with the formatter.

use super::*;

const CRAMPED: &str = "SCHEMA s;\nENTITY e;a:REAL;END_ENTITY;\nEND_SCHEMA;\n";
const FORMATTED: &str = "SCHEMA s;\nENTITY e;\n  a : REAL;\nEND_ENTITY;\nEND_SCHEMA;\n";

#[test]
fn check_lists_unformatted_files_and_changes_none() {
    let sandbox = Sandbox::with(&[("a.exp", FORMATTED), ("b.exp", CRAMPED)]);
    let run = sandbox.run(&["fmt", "--check"]);
    assert_eq!(run.stdout, "b.exp:2: not formatted\nChecked 2 files: 1 not formatted.\n");
    assert_eq!((run.code, &*sandbox.read("b.exp")), (1, CRAMPED));
    assert_eq!(sandbox.run(&["fmt"]).stdout, "Formatted 2 files: 1 changed.\n");
    assert_eq!(sandbox.read("b.exp"), FORMATTED);
}

#[test]
fn standard_input_can_be_checked() {
    let sandbox = Sandbox::with(&[]);
    let code = |text: &str| sandbox.pipe(&["fmt", "--check", "-"], text.as_bytes()).status.code();
    assert_eq!([code(CRAMPED), code(FORMATTED)], [Some(1), Some(0)]);
}

#[test]
fn a_declaration_with_a_syntax_error_is_left_alone_with_a_warning() {
    let broken = "ENTITY f;b:;END_ENTITY;\nEND_SCHEMA";
    let sandbox = Sandbox::with(&[("a.exp", &CRAMPED.replace("END_SCHEMA", broken))]);
    let run = sandbox.run(&["fmt"]);
    assert!(run.code == 0 && run.stderr.ends_with("the first is at line 3\n"), "{run:?}");
    assert_eq!(sandbox.read("a.exp"), FORMATTED.replace("END_SCHEMA", broken));
}

#[test]
fn the_configuration_sets_the_layout_and_spares_libraries_and_exclusions() {
    let config = "libraries = ['lib']\nexclude = ['old']\n[format]\nindent = 4";
    let files = ["a.exp", "lib/b.exp", "old/c.exp"];
    let sandbox = Sandbox::with(&files.map(|path| (path, CRAMPED)));
    sandbox.write("express.toml", config);
    sandbox.run(&["fmt"]);
    let wide = FORMATTED.replace("  a", "    a");
    assert_eq!(files.map(|path| sandbox.read(path)), [&wide, CRAMPED, CRAMPED]);
    assert_eq!(sandbox.pipe(&["fmt", "-"], CRAMPED.as_bytes()).stdout, wide.as_bytes());
}
