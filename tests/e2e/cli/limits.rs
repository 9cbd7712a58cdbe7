//! Input far past the limits gets one clear refusal, with little memory and processor time.

use std::process::Command;

use crate::sandbox::{Run, Sandbox};

/// Checks `a.exp` with at most 2 GiB of data and a minute of processor time.
fn check_capped(sandbox: &Sandbox) -> Run {
    let script = r#"ulimit -d 2097152 && ulimit -t 60 && exec "$0" check --format json a.exp"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_express-lsp")]).current_dir(sandbox.path(""));
    // Each thread's stack counts as data.
    shell.env("RAYON_NUM_THREADS", "2").output().unwrap().into()
}

#[test]
fn text_nested_a_hundred_thousand_deep() {
    let nested = |open: &str, inner: &str, close: &str| {
        [&open.repeat(100_000), inner, &close.repeat(100_000)].concat()
    };
    for declaration in [
        format!("ENTITY e; WHERE {}; END_ENTITY;", nested("(", "TRUE", ")")),
        format!("TYPE t = {}; END_TYPE;", nested("LIST OF ", "REAL", "")),
        format!(
            "FUNCTION f : REAL; {} END_FUNCTION;",
            nested("IF TRUE THEN ", "RETURN (1);", " END_IF;")
        ),
    ] {
        let text = format!("SCHEMA s; {declaration} END_SCHEMA;");
        let run = check_capped(&Sandbox::with(&[("a.exp", &text)]));
        assert!(
            matches!(&run.findings()[..], [only] if only.ends_with("error nesting-limit")),
            "{run:?}"
        );
        assert!(run.code == 1 && run.stdout.contains("more than 256 levels"));
    }
}

#[test]
fn a_file_of_eight_gibibytes() {
    let sandbox = Sandbox::with(&[]);
    std::fs::File::create(sandbox.path("a.exp")).unwrap().set_len(8 << 30).unwrap();
    let run = check_capped(&sandbox);
    assert!(run.code == 2 && run.stdout.contains("larger than the limit of 64 MiB"), "{run:?}");
}
