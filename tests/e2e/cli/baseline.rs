//! The baseline.

use expect_test::expect;

use super::*;

const OLD: &str = "SCHEMA tools;
ENTITY saw;
WHERE
  WR1 : 1 + 'one' > 0;
  WR2 : 1 + 'one' > 0;
END_ENTITY;
ENTITY file;
  part : steel;
END_ENTITY;
END_SCHEMA;
";

fn adopted() -> Sandbox {
    let config = "baseline = 'ci/known.json'";
    let sandbox = Sandbox::with(&[("express.toml", config), ("ci/run", ""), ("src/a.exp", OLD)]);
    assert_eq!(sandbox.run(&["check", "--write-baseline"]).code, 0);
    sandbox
}

#[test]
fn it_records_findings_without_positions() {
    expect![[r#"
        {
          "version": 1,
          "findings": [
            {"path":"../src/a.exp","schema":"tools","declaration":"file","code":"unknown-name","text":"steel","count":1},
            {"path":"../src/a.exp","schema":"tools","declaration":"saw","code":"operand-type","text":"1 + 'one'","count":2}
          ]
        }
    "#]].assert_eq(&adopted().read("ci/known.json"));
}

#[test]
fn it_survives_moved_lines_a_new_layout_and_a_moved_checkout() {
    let sandbox = adopted();
    sandbox
        .write("src/a.exp", format!("-- New.\n\n{}", OLD.replace('\n', " ").replace(" + ", "+")));
    assert_eq!(findings(&sandbox, &[]), NONE);
    assert_eq!(sandbox.run(&["fmt"]).stdout, "Formatted 1 file: 1 changed.\n");
    let moved = Sandbox::with(&[]);
    moved.copy(sandbox.path(""), "elsewhere");
    let run = moved.run(&["check", "elsewhere/src/a.exp"]);
    assert!(run.code == 0 && run.stdout.starts_with("Left out 3 findings in the baseline.\n"));
    assert_eq!(findings(&sandbox, &["--no-baseline"]).len(), 3);
}

#[test]
fn a_finding_that_starts_inside_a_string_survives_a_new_layout() {
    let text =
        "SCHEMA s; ENTITY board; WHERE ('S.BO'+\n'ADR') IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    let sandbox = Sandbox::with(&[("a.exp", text), ("express.toml", "baseline = 'k.json'")]);
    assert!(sandbox.run(&["check", "--write-baseline"]).stdout.starts_with("Recorded 1 finding"));
    sandbox.write("a.exp", text.replace("+\n", " + "));
    assert_eq!(findings(&sandbox, &[]), NONE);
}

#[test]
fn a_new_finding_fails_even_if_it_repeats_a_known_one() {
    let sandbox = adopted();
    let third = OLD.replacen("END_ENTITY", "  WR3 : 1 + 'one' > 0;\nEND_ENTITY", 1);
    sandbox.write("src/a.exp", third);
    assert_eq!(findings(&sandbox, &[]), ["src/a.exp:6:9 error operand-type"]);
    sandbox.write("src/a.exp", OLD.replace("ENTITY file", "ENTITY rasp"));
    assert_eq!(findings(&sandbox, &[]), ["src/a.exp:8:10 error unknown-name"]);
    assert_eq!(sandbox.run(&["check"]).code, 1);
}

#[test]
fn writing_it_for_some_files_keeps_the_others_unless_they_are_gone() {
    let sandbox = Sandbox::with(&[("a.exp", OLD), ("b.exp", SLIP)]);
    let write = |path| sandbox.run(&["check", "--baseline", "k.json", "--write-baseline", path]);
    assert!(write("a.exp").stdout.starts_with("Recorded 3 findings in k.json.\n"));
    write("b.exp");
    assert_eq!(findings(&sandbox, &["--baseline", "k.json"]), NONE);
    std::fs::remove_file(sandbox.path("a.exp")).unwrap();
    write("b.exp");
    assert!(!sandbox.read("k.json").contains("a.exp"));
}

#[test]
fn a_newer_or_foreign_file_is_refused_and_never_written_over() {
    let cases = [
        ("{\"version\": 2, \"files\": {}}", "has format version 2"),
        ("{\"version\": 1, \"findings\": [\n<<<<<<< HEAD", "this is not a baseline"),
        (TIMBER, "this is not a baseline"),
    ];
    for (content, message) in cases {
        let sandbox = Sandbox::with(&[("a.exp", OLD), ("k.json", content)]);
        let read = sandbox.run(&["check", "--baseline", "k.json"]);
        assert!(read.code == 2 && read.stdout.contains(message), "{read:?}");
        let written = sandbox.run(&["check", "--baseline", "k.json", "--write-baseline"]);
        assert!(written.code == 2 && written.stderr.contains(message), "{written:?}");
        assert_eq!(sandbox.read("k.json"), content);
    }
}
