//! Definition, type definition, references and highlights.

use expect_test::expect;
use express_ide::{definition, highlights, references, type_definition};

use crate::fixture::{Fixture, TIMBER, names};

fn target(fixture: Fixture) -> String {
    fixture.at(definition).map(|it| names(&it.targets)).unwrap_or_default()
}

fn in_rule(rule: &str) -> Fixture {
    Fixture::shop(&format!(
        "ENTITY shelf; top : board; s : stock; r : rack;\nWHERE WR1: {rule}\nEND_ENTITY;"
    ))
}

fn uses(fixture: &Fixture, with_declaration: bool) -> String {
    let found = fixture.at(|analysis, file, at| references(analysis, file, at, with_declaration));
    fixture.marked(found.iter().map(|it| (it.file, it.range)))
}

#[test]
fn definition_of_each_sort_of_name() {
    for (rule, expected) in [
        ("to$0p.width > 0;", "shelf.top"),
        ("top$0.width > 0;", "shelf.top"),
        ("top.$0name <> '';", "piece.name"),
        ("top\\pi$0ece.name <> '';", "timber.piece"),
        ("s.wi$0dth > 0;", "board.width dowel.width"),
        ("ar$0ea(top, 1.0) > inch;", "timber.area"),
        ("top.width > in$0ch;", "timber.inch"),
        ("top.quality = kno$0tty;", "grade.knotty"),
        ("SIZEOF(QUERY(p <* r.load | $0p :=: top)) = 0;", "p"),
        ("'TIM$0BER.BOARD' IN TYPEOF(s);", "timber"),
        ("'TIMBER.' + 'BO' + 'A$0RD' IN TYPEOF(s);", "timber.board"),
        ("SIZEOF(USEDIN(top, 'TIMBER.RACK.LO$0AD')) = 1;", "rack.load"),
        ("SIZ$0EOF(r.load) = 1;", ""),
        ("top.name = 'bo$0ard';", ""),
        ("nowh$0ere;", ""),
    ] {
        assert_eq!(target(in_rule(rule)), expected, "{rule}");
    }
}

#[test]
fn definition_in_imports() {
    let import = |clause| target(Fixture::new(&format!("SCHEMA s; {clause} END_SCHEMA;{TIMBER}")));
    assert_eq!(import("USE FROM tim$0ber (board);"), "timber");
    assert_eq!(import("USE FROM timber (rack, bo$0ard AS plank);"), "timber.board");
    assert_eq!(import("USE FROM timber (board AS pl$0ank);"), "timber.board");
    assert_eq!(import("REFERENCE FROM timber (ar$0ea, "), "timber.area");
}

#[test]
fn definition_in_broken_text() {
    assert_eq!(target(in_rule("SIZEOF(QUERY(p <* r.load | p.na$0me = ")), "piece.name");
    assert_eq!(target(Fixture::shop("ENTITY shelf; top : bo$0ard\nENTITY next;")), "timber.board");
}

#[test]
fn type_definition_looks_through_aggregates_and_calls() {
    for (rule, expected) in [
        ("r.lo$0ad", "timber.piece"),
        ("SE$0LF.top.width > 0;", "shop.shelf"),
        ("SIZEOF(QUERY(p <* r.load | $0p :=: top)) = 0;", "timber.piece"),
        ("SIZEOF(USE$0DIN(top, 'TIMBER.RACK.LOAD')) = 1;", "timber.rack"),
        ("top.quality = kno$0tty;", "timber.grade"),
        ("top.wid$0th > 0;", ""),
    ] {
        let found = in_rule(rule).at(type_definition);
        assert_eq!(found.map(|it| names(&it.targets)).unwrap_or_default(), expected, "{rule}");
    }
}

#[test]
fn references_reach_imports_aliases_strings_and_remarks() {
    let fixture = Fixture::new(&format!(
        "SCHEMA shop;
        USE FROM timber (piece AS part);
        ENTITY shelf; top : pa$0rt; piece : INTEGER;
        WHERE WR1: 'TIMBER.PIE' + 'CE' IN TYPEOF(top); WR2: piece > (
        END_ENTITY;
        END_SCHEMA;
        (*\"shop.shelf\" Holds a <<express:timber.piece,piece>>, a piece of wood. *){TIMBER}"
    ));
    expect![[r#"
        main: USE FROM timber («piece» AS «part»);
        main: ENTITY shelf; top : «part»; piece : INTEGER;
        main: WHERE WR1: 'TIMBER.«PIE' + 'CE»' IN TYPEOF(top); WR2: piece > (
        main: (*"shop.shelf" Holds a <<express:timber.«piece»,«piece»>>, a piece of wood. *)
        timber: ENTITY «piece»;
        timber: END_ENTITY; -- «piece»
        timber: ENTITY board SUBTYPE OF («piece»);
        timber: ENTITY dowel SUBTYPE OF («piece»);
        timber: load : SET [1:?] OF «piece»;
    "#]]
    .assert_eq(&uses(&fixture, true));
    assert!(!uses(&fixture, false).contains("ENTITY «piece»"));
}

#[test]
fn references_of_an_attribute_take_in_its_redeclarations() {
    let fixture = Fixture::shop(
        "ENTITY slat SUBTYPE OF (board);
          SELF\\piece.name RENAMED mark : label;
        UNIQUE UR1: ma$0rk;
        END_ENTITY;",
    );
    expect![[r#"
        main: SELF\piece.«name» RENAMED «mark» : label;
        main: UNIQUE UR1: «mark»;
        timber: «name» : label; -- As written on the end grain.
    "#]]
    .assert_eq(&uses(&fixture, true));
}

#[test]
fn highlights_tell_writes_from_reads_and_keep_to_a_scope() {
    let fixture = Fixture::shop(
        "FUNCTION f : INTEGER;
          LOCAL n : INTEGER; END_LOCAL;
          n := $0n + 1;
          REPEAT n := 1 TO 2; RETURN(n); END_REPEAT;
          RETURN(n +
        END_FUNCTION;",
    );
    let found = fixture.at(highlights);
    expect![[r#"
        main: LOCAL «n» : INTEGER; END_LOCAL;
        main: «n» := «n» + 1;
        main: RETURN(«n» +
    "#]]
    .assert_eq(&fixture.marked(found.iter().map(|it| (fixture.file, it.range))));
    assert_eq!(found.iter().map(|it| it.is_write).collect::<Vec<_>>(), [true, true, false, false]);
}
