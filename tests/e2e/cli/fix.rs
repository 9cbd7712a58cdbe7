//! `check --fix`.

use std::fs;

use super::*;

#[test]
fn the_faulty_example_becomes_the_clean_one() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy("schemas", "");
    let run = sandbox.run(&["check", "--fix", "faulty"]);
    assert_eq!(
        run.stdout.replace('\\', "/"),
        "Fixed faulty/board_schema.exp: 1 misspelled-keyword.\n\
         Fixed faulty/component_schema.exp: 1 misspelled-type-string.\n\
         Fixed faulty/measure_schema.exp: 1 wrong-dimensions.\n\
         Checked 4 schemas in 4 files: 0 errors, 0 warnings.\n"
    );
    for name in ["board", "component", "measure", "naming"] {
        let read = |folder| sandbox.read(&format!("{folder}/{name}_schema.exp"));
        assert_eq!(read("faulty"), read("clean"));
    }
}

#[test]
fn fixes_that_touch_are_applied_in_turn() {
    let text = "SCHEMA s; ENTITY e; a : REAL;;;;; END_ENTIY; END_SCHEMA;";
    let sandbox = Sandbox::with(&[("a.exp", text)]);
    assert_eq!(findings(&sandbox, &["--fix"]), NONE);
    assert_eq!(sandbox.read("a.exp"), "SCHEMA s; ENTITY e; a : REAL; END_ENTITY; END_SCHEMA;");
}

#[test]
fn a_guess_is_reported_and_not_applied() {
    let text = "SCHEMA s;\nENTITY board; END_ENTIY; ENTITY e; a : baord; END_ENTITY;\nEND_SCHEMA;";
    let sandbox = Sandbox::with(&[("a.exp", text)]);
    assert_eq!(findings(&sandbox, &["--fix"]), ["a.exp:2:41 error unknown-name"]);
    assert_eq!(sandbox.read("a.exp"), text.replace("END_ENTIY", "END_ENTITY"));
}

#[test]
fn libraries_neighbours_and_silenced_findings_are_left_alone() {
    let suppressed = SLIP.replace("ENTIY;", "ENTIY; -- express-lsp: ignore misspelled-keyword");
    let files = [("a.exp", SHELVING), ("b.exp", SLIP), ("lib/c.exp", SLIP), ("d.exp", &suppressed)];
    let sandbox = Sandbox::with(&files);
    sandbox.run(&["check", "--fix", "a.exp"]);
    assert_eq!(sandbox.read("b.exp"), SLIP);
    sandbox.run(&["check", "--fix", "--library", "lib"]);
    assert_ne!(sandbox.read("b.exp"), SLIP);
    assert_eq!([sandbox.read("lib/c.exp"), sandbox.read("d.exp")], [SLIP, &suppressed]);
}

#[test]
fn a_read_only_file_keeps_its_text_and_its_finding() {
    let sandbox = Sandbox::with(&[("a.exp", SLIP), ("b.exp", SLIP)]);
    let mut permissions = fs::metadata(sandbox.path("a.exp")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.exp"), permissions).unwrap();
    let run = sandbox.run(&["check", "--fix", "--format", "json"]);
    assert_eq!((run.code, &*run.stderr), (2, "error: a.exp: not written: it is read-only\n"));
    assert_eq!(run.findings(), ["a.exp:3:1 error misspelled-keyword"]);
    assert_eq!(run.json()["fixed"][0]["path"], "b.exp");
    assert_eq!(sandbox.read("a.exp"), SLIP);
}

#[test]
#[cfg(unix)]
fn a_link_stays_a_link_and_its_file_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let sandbox = Sandbox::with(&[("real/a.exp", SLIP)]);
    let real = sandbox.path("real/a.exp");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, sandbox.path("link.exp")).unwrap();
    assert_eq!(sandbox.run(&["check", "--fix", "link.exp"]).code, 0);
    assert!(sandbox.path("link.exp").is_symlink());
    assert!(sandbox.read("real/a.exp").contains("END_ENTITY"));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(sandbox.path("real")).unwrap().count(), 1);
}
