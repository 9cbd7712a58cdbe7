//! Rename, and its refusals.

use expect_test::expect;
use express_ide::{prepare_rename, rename};

use crate::fixture::{Fixture, TIMBER};

/// The changed lines, or the refusal.
fn renamed(fixture: Fixture, name: &str) -> String {
    match fixture.at(|analysis, file, at| rename(analysis, file, at, name)) {
        Ok(changes) => changes.iter().map(|it| fixture.changed_lines(it.file, &it.edits)).collect(),
        Err(refusal) => format!("{refusal}\n"),
    }
}

const SHOP: &str = "SCHEMA shop;
USE FROM timber (piece, board AS plank, rack);
CONSTANT home : STRING := 'SHOP'; END_CONSTANT;
ENTITY shelf SUBTYPE OF (piece);
  SELF\\piece.name : STRING;
  top : plank;
WHERE
  WR1: 'TIMBER.PIECE' IN TYPEOF(top);
  WR2: 'TIM' + 'BER.PI' + 'ECE' IN TYPEOF(top);
  WR3: SIZEOF(USEDIN(top, 'SHOP.SHELF.' + 'NAME')) = 0;
  WR4: 'SHOP.PLANK' IN TYPEOF(top);
  WR5: (name + '.PIECE') IN TYPEOF(top);
  WR6: top.name <> 'piece';
END_ENTITY;
END_SCHEMA; (* shop *)
(*\"shop.shelf.name\" Of the <<express:timber.piece,piece>>, or <<express:timber.piece.name,its name>>. *)
(*\"shop.shelf.wr:WR1\" Always so. *)";

fn in_shop(at: &str, name: &str) -> String {
    let text = SHOP.replacen(&at.replace("$0", ""), at, 1);
    renamed(Fixture::new(&(text + TIMBER)), name)
}

#[test]
fn an_entity_from_inside_a_string() {
    expect![[r#"
        main: USE FROM timber (Offcut, board AS plank, rack);
        main: ENTITY shelf SUBTYPE OF (Offcut);
        main: SELF\Offcut.name : STRING;
        main: WR1: 'TIMBER.OFFCUT' IN TYPEOF(top);
        main: WR2: 'TIM' + 'BER.OF' + 'FCUT' IN TYPEOF(top);
        main: WR5: (name + '.OFFCUT') IN TYPEOF(top);
        main: (*"shop.shelf.name" Of the <<express:timber.Offcut,Offcut>>, or <<express:timber.Offcut.name,its name>>. *)
        timber: ENTITY Offcut;
        timber: END_ENTITY; -- Offcut
        timber: ENTITY board SUBTYPE OF (Offcut);
        timber: ENTITY dowel SUBTYPE OF (Offcut);
        timber: load : SET [1:?] OF Offcut;
    "#]].assert_eq(&in_shop("TIMBER.PI$0ECE", "Offcut"));
}

#[test]
fn an_attribute_with_its_redeclarations() {
    expect![[r#"
        main: SELF\piece.mark : STRING;
        main: WR3: SIZEOF(USEDIN(top, 'SHOP.SHELF.' + 'MARK')) = 0;
        main: WR5: (mark + '.PIECE') IN TYPEOF(top);
        main: WR6: top.mark <> 'piece';
        main: (*"shop.shelf.mark" Of the <<express:timber.piece,piece>>, or <<express:timber.piece.mark,its name>>. *)
        timber: mark : label; -- As written on the end grain.
    "#]].assert_eq(&in_shop("top.na$0me", "mark"));
}

#[test]
fn a_schema_with_its_strings() {
    expect![[r#"
        main: USE FROM wood (piece, board AS plank, rack);
        main: WR1: 'WOOD.PIECE' IN TYPEOF(top);
        main: WR2: 'WOO' + 'D.PI' + 'ECE' IN TYPEOF(top);
        main: (*"shop.shelf.name" Of the <<express:wood.piece,piece>>, or <<express:wood.piece.name,its name>>. *)
        timber: SCHEMA wood;
        timber: END_SCHEMA; -- wood

        main: SCHEMA mill;
        main: CONSTANT home : STRING := 'MILL'; END_CONSTANT;
        main: WR3: SIZEOF(USEDIN(top, 'MILL.SHELF.' + 'NAME')) = 0;
        main: WR4: 'MILL.PLANK' IN TYPEOF(top);
        main: END_SCHEMA; (* mill *)
        main: (*"mill.shelf.name" Of the <<express:timber.piece,piece>>, or <<express:timber.piece.name,its name>>. *)
        main: (*"mill.shelf.wr:WR1" Always so. *)
    "#]]
        .assert_eq(&(in_shop("FROM tim$0ber", "wood") + "\n" + &in_shop("SCHEMA sh$0op", "mill")));
}

#[test]
fn an_alias_and_what_it_stands_for_are_renamed_apart() {
    expect![[r#"
        main: USE FROM timber (piece, board AS slab, rack);
        main: top : slab;
        main: WR4: 'SHOP.SLAB' IN TYPEOF(top);

        main: USE FROM timber (piece, slab AS plank, rack);
        timber: TYPE stock = SELECT (slab, dowel); END_TYPE;
        timber: ENTITY slab SUBTYPE OF (piece);
        timber: FUNCTION area(b : slab; span : REAL) : REAL;
    "#]]
    .assert_eq(&(in_shop("top : pl$0ank", "slab") + "\n" + &in_shop("bo$0ard AS", "slab")));
    let importer = |name| format!("SCHEMA {name}; USE FROM timber (board AS plank); END_SCHEMA;\n");
    let text = importer("a").replace("plank", "$0plank") + &importer("b") + TIMBER;
    expect![[r#"
        main: SCHEMA a; USE FROM timber (board AS slab); END_SCHEMA;
    "#]]
    .assert_eq(&renamed(Fixture::new(&text), "slab"));
}

#[test]
fn a_rule_label_with_its_tag() {
    expect![[r#"
        main: is_wood: 'TIMBER.PIECE' IN TYPEOF(top);
        main: (*"shop.shelf.wr:is_wood" Always so. *)
    "#]]
    .assert_eq(&in_shop("W$0R1", "is_wood"));
}

#[test]
fn in_broken_text() {
    let body = "FUNCTION f(x$0 : REAL) : REAL;\nIF x > (1 THEN\nRETURN(x +\nEND_FUNCTION;";
    expect![[r#"
        main: FUNCTION f(y : REAL) : REAL;
        main: IF y > (1 THEN
        main: RETURN(y +
    "#]]
    .assert_eq(&renamed(Fixture::shop(body), "y"));
}

#[test]
fn preparing_gives_the_declared_spelling() {
    let fixture =
        Fixture::shop("RULE r FOR (rack); WHERE 'TIMBER.BO$0ARD' IN TYPEOF(rack[1]); END_RULE;");
    let found = fixture.at(prepare_rename).unwrap();
    assert_eq!((&fixture.text()[found.range], &*found.name), ("BOARD", "board"));
}

#[test]
fn refusals_give_their_reason() {
    let function = |body: &str| {
        format!("FUNCTION f(a, b : REAL; s : stock; r : rack) : GENERIC;\n{body}\nEND_FUNCTION;")
    };
    let cases = [
        ("ENTITY $0e; END_ENTITY;".to_owned(), "2nd"),
        ("ENTITY $0e; END_ENTITY;".into(), "Select"),
        ("ENTITY $0e; END_ENTITY;".into(), "sizeof"),
        ("ENTITY $0e; END_ENTITY;".into(), "RACK"),
        ("ENTITY e; a : $0rack; END_ENTITY;".into(), "e"),
        ("ENTITY e SUBTYPE OF (board); $0a : REAL; END_ENTITY;".into(), "name"),
        ("ENTITY e SUBTYPE OF (board); a : REAL; WHERE $0name > ''; END_ENTITY;".into(), "a"),
        ("ENTITY e; $0a : REAL; WHERE a > inch; END_ENTITY;".into(), "inch"),
        ("ENTITY e; WHERE $0WR1: TRUE;\nWR2: TRUE; END_ENTITY;".into(), "wr2"),
        (function("RETURN($0a);"), "b"),
        (function("RETURN(a * $0inch);"), "a"),
        (function("RETURN(QUERY($0p <* r.load | a > 0));"), "a"),
        (function("RETURN($0clear);"), "knotty"),
        (function("RETURN(s.$0width);"), "breadth"),
        (function("RETURN(s\\board.$0width +\ns.width);"), "breadth"),
        (function("RETURN($0ABS(a));"), "size"),
        (function("RETURN($0nowhere);"), "size"),
    ];
    let reasons = cases.map(|(body, name)| renamed(Fixture::shop(&body), name));
    expect![[r#"
        `2nd` is not a name: a name is a letter followed by letters, digits and underscores.
        `Select` is a reserved word of EXPRESS.
        `sizeof` is a reserved word of EXPRESS.
        `RACK` would clash with `timber.rack`, declared at w/timber.exp:17.
        `e` would clash with `shop.e`, declared at w/main.exp:3.
        `name` would clash with `piece.name`, declared at w/timber.exp:8.
        `a` would clash with `e.a`, declared at w/main.exp:3.
        The name at w/main.exp:3 means `timber.inch` of w/timber.exp:2, but would then mean `e.inch` of w/main.exp:3.
        `wr2` would be declared twice in one scope, at w/main.exp:4.
        `b` would be declared twice in one scope, at w/main.exp:3.
        The name at w/main.exp:4 means `timber.inch` of w/timber.exp:2, but would then mean `a` of w/main.exp:3.
        The name at w/main.exp:4 means `a` of w/main.exp:3, but would then mean `a` of w/main.exp:4.
        `knotty` would clash with `grade.knotty`, declared at w/timber.exp:4.
        This can mean `board.width` or `dowel.width`; rename one of them at its declaration.
        `width` at w/main.exp:5 can also mean `dowel.width`, so no one name would be right there; qualify it first.
        `ABS` is built into EXPRESS, so it cannot be renamed.
        There is no name here whose declaration is known.
        `timber` would clash with `timber`, declared at w/timber.exp:1.
    "#]].assert_eq(&(reasons.concat() + &in_shop("SCHEMA sh$0op", "timber")));
}

#[test]
fn a_clash_in_a_schema_that_names_neither_is_refused() {
    let text = "SCHEMA a; ENTITY $0x; END_ENTITY; END_SCHEMA;
        SCHEMA b; ENTITY y; END_ENTITY; END_SCHEMA;\n=== c.exp\nSCHEMA c; USE FROM a; USE FROM b; END_SCHEMA;";
    expect![[r#"
        `y` would clash with `b.y`, declared at w/main.exp:2.
    "#]]
    .assert_eq(&renamed(Fixture::new(text), "y"));
}

#[test]
fn a_library_is_never_edited() {
    let library = TIMBER.replace("=== ", "=== lib/");
    let of = |text: &str| renamed(Fixture::new(&format!("{text}{library}")), "slab");
    let shown = [
        of("SCHEMA s; USE FROM timber (bo$0ard); END_SCHEMA;"),
        of("SCHEMA s; USE FROM timber (board AS pl$0ank); END_SCHEMA;"),
        of(
            "SCHEMA s; ENTITY $0e; END_ENTITY; END_SCHEMA;\n=== lib/t.exp\nSCHEMA t; USE FROM s (e); END_SCHEMA;",
        ),
    ];
    expect![[r#"
        `board` is declared in a library, at lib/timber.exp:11, and libraries are not edited.
        main: SCHEMA s; USE FROM timber (board AS slab); END_SCHEMA;
        A library uses `e`, at lib/t.exp:1, and libraries are not edited.
    "#]]
    .assert_eq(&shown.concat());
}

#[test]
fn a_dead_string_must_not_come_to_life() {
    let with = |rule: &str| {
        let body =
            format!("ENTITY $0part; END_ENTITY;\nENTITY o; n : STRING; WHERE {rule}; END_ENTITY;");
        renamed(Fixture::shop(&body), "old")
    };
    let rules = ["'SHOP.OLD' IN TYPEOF(SELF)", "n + '.OLD' IN TYPEOF(SELF)", "n = 'old'"];
    expect![[r#"
        `OLD` in the string at w/main.exp:4 names nothing, but would then name `shop.old`.
        `OLD` in the string at w/main.exp:4 names nothing, but would then name `shop.old`.
        main: ENTITY old; END_ENTITY;
    "#]]
    .assert_eq(&rules.map(with).concat());
}

#[test]
fn a_schema_in_a_string_whose_type_is_declared_elsewhere() {
    let text = "SCHEMA $0aa; ENTITY part; END_ENTITY; END_SCHEMA;
        SCHEMA bb; USE FROM aa; ENTITY sub SUBTYPE OF (part);
        WHERE 'AA.SUB' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    assert!(renamed(Fixture::new(text), "zz").contains("'ZZ.SUB'"));
}
