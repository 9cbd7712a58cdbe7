//! Where the schemas that imports name are found.

use super::*;
use crate::sandbox::Run;

/// The schema of [`TIMBER`] without the entity that [`SHELVING`] imports.
const BARE: &str = "SCHEMA timber;\nEND_SCHEMA;\n";

#[test]
fn a_library_resolves_imports_and_is_not_reported_on() {
    let files = [("p/a.exp", SHELVING), ("lib/deep/t.exp", TIMBER), ("lib/slip.exp", SLIP)];
    let sandbox = Sandbox::with(&files);
    assert_eq!(findings(&sandbox, &["p"]), ["p/a.exp:2:10 error unknown-schema"]);
    assert_eq!(findings(&sandbox, &["p", "--library", "lib"]), NONE);
    assert_eq!(findings(&sandbox, &[".", "--library", "lib"]), NONE);

    let variable = std::env::join_paths(["absent", "", "lib"]).unwrap();
    let output = sandbox.command(&["check", "p"]).env("EXPRESS_PATH", variable).output();
    assert_eq!(Run::from(output.unwrap()).code, 0);

    sandbox.write("p/express.toml", "libraries = ['../lib']");
    assert_eq!(findings(&sandbox, &["p"]), NONE);
}

#[test]
fn what_is_named_is_checked_even_inside_a_library() {
    let sandbox = Sandbox::with(&[("lib/sub/slip.exp", SLIP)]);
    for path in ["lib", "lib/sub", "lib/sub/slip.exp"] {
        assert_eq!(findings(&sandbox, &[path, "--library", "lib"]).len(), 1, "{path}");
    }
}

#[test]
fn a_file_named_alone_sees_its_folder_before_a_library() {
    let files =
        [("p/a.exp", SHELVING), ("p/t.exp", TIMBER), ("p/s.exp", SLIP), ("lib/t.exp", BARE)];
    let sandbox = Sandbox::with(&files);
    assert_eq!(findings(&sandbox, &["p/a.exp", "--library", "lib"]), NONE);
    let below = Sandbox::with(&[("a.exp", SHELVING), ("wood/t.exp", TIMBER)]);
    assert_eq!(findings(&below, &["a.exp"]), NONE);
}

#[test]
fn an_import_from_a_neighbour_is_offered() {
    let steel = "SCHEMA metals; ENTITY steel; END_ENTITY; END_SCHEMA;";
    let sandbox = Sandbox::with(&[("a.exp", UNKNOWN), ("b.exp", steel)]);
    assert!(sandbox.run(&["check", "a.exp"]).stdout.contains("REFERENCE FROM metals (steel)"));
}

#[test]
fn a_part_of_a_project_sees_the_rest_of_it() {
    let files =
        [("express.toml", ""), ("p/a.exp", SHELVING), ("q/t.exp", TIMBER), ("q/s.exp", SLIP)];
    let sandbox = Sandbox::with(&files);
    assert_eq!(findings(&sandbox, &["p"]), NONE);
    assert_eq!(findings(&sandbox, &["p/a.exp"]), NONE);
}

#[test]
fn one_neighbour_outranks_a_named_library_but_rival_neighbours_do_not() {
    let sandbox = two_editions();
    assert_ne!(findings(&sandbox, &["p/a.exp", "--library", "new"]), NONE);
    sandbox.write("p/older.exp", BARE);
    assert_eq!(findings(&sandbox, &["p/a.exp", "--library", "new"]), NONE);
}

fn two_editions() -> Sandbox {
    Sandbox::with(&[("p/a.exp", SHELVING), ("p/t.exp", BARE), ("new/t.exp", TIMBER)])
}

#[test]
fn a_manifest_or_the_configuration_picks_the_file_for_a_name() {
    let manifest = "---\nnote: [a, {b: c}]\nschemas:\n  Timber:\n    path: new/t.exp\n";
    let cases: [&[(&str, &str)]; 4] = [
        &[("schemas.yml", manifest)],
        &[("schemas-all.yml", "schemas: {timber: {id: 1, path: 'new/t.exp'}}")],
        &[("list.yml", manifest), ("express.toml", "manifests = ['list.yml']")],
        &[("express.toml", "[schemas]\ntimber = 'new/t.exp'")],
    ];
    assert_eq!(findings(&two_editions(), &[]), ["p/a.exp:2:18 error unknown-import"]);
    for files in cases {
        let sandbox = two_editions();
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        assert_eq!(findings(&sandbox, &[]), NONE, "{files:?}");
    }
}

#[test]
fn a_file_named_alone_finds_the_manifest_that_lists_it() {
    let manifest = "schemas:\n  shelving: {path: p/a.exp}\n  timber: {path: q/t.exp}\n";
    let files = [("schemas.yml", manifest), ("p/a.exp", SHELVING), ("q/t.exp", TIMBER)];
    assert_eq!(findings(&Sandbox::with(&files), &["p/a.exp"]), NONE);
}

#[test]
fn a_librarys_manifest_does_not_hide_a_checked_schema() {
    let manifest = "schemas: {timber: {path: t.exp}}";
    let sandbox = Sandbox::with(&[
        ("p/a.exp", SHELVING),
        ("p/t.exp", TIMBER),
        ("lib/t.exp", BARE),
        ("lib/schemas.yml", manifest),
    ]);
    assert_eq!(findings(&sandbox, &["p", "--library", "lib"]), NONE);
}

#[test]
fn editions_with_a_manifest_each_keep_apart() {
    let sandbox = Sandbox::with(&[]);
    for (edition, entity) in [("v1", "board"), ("v2", "plank")] {
        sandbox.write(&format!("{edition}/a.exp"), SHELVING.replace("board", entity));
        sandbox.write(&format!("{edition}/t.exp"), TIMBER.replace("board", entity));
        sandbox.write(&format!("{edition}/schemas.yml"), "schemas: {timber: {path: t.exp}}");
    }
    assert_eq!(findings(&sandbox, &[]), NONE);
}

#[test]
fn only_a_configured_manifest_has_its_mistakes_reported() {
    let manifest = "schemas:\n  timber:\n    path: gone.exp\n";
    let sandbox =
        Sandbox::with(&[("a.exp", TIMBER), ("schemas.yml", manifest), ("schemas-x.yml", "a: [")]);
    assert_eq!(findings(&sandbox, &[]), NONE);
    sandbox.write("express.toml", "manifests = ['schemas.yml', 'schemas-x.yml']");
    assert_eq!(
        findings(&sandbox, &[]),
        [
            "schemas.yml:3:11 error invalid-configuration",
            "schemas-x.yml:1:5 error invalid-configuration"
        ]
    );
}
