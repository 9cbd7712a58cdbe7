//! Following remark tags and links, and the reports on those that lead nowhere.

use expect_test::expect;
use express_analysis::Code;

use crate::fixture::{Fixture, TIMBER, names};

fn with(remarks: &str) -> Fixture {
    Fixture::new(&format!(
        "SCHEMA shop; USE FROM timber (board, grade); USE FROM absent (thing);
        ENTITY shelf SUBTYPE OF (board); depth : REAL; UNIQUE UR1: name; WHERE WR1: depth > 0; END_ENTITY;
        ENTITY gadget SUBTYPE OF (thing); END_ENTITY;
        ENTITY broken; a : ((; END_ENTITY;
        FUNCTION f(p : REAL) : REAL; RETURN(p); END_FUNCTION;
        END_SCHEMA;\n{remarks}{TIMBER}"
    ))
}

fn reports(remarks: &str) -> String {
    let fixture = with(remarks);
    let all = fixture.analysis.diagnostics(fixture.file).into_iter();
    let broken = all.filter(|it| it.code == Code::BrokenRemarkReference);
    broken.map(|it| format!("{}: {}\n", &fixture.text()[it.range], it.message)).collect()
}

#[test]
fn each_name_of_a_path_can_be_followed() {
    for (remark, expected) in [
        ("(*\"sh$0op.shelf\" *)", "shop"),
        ("(*\"shop.sh$0elf.__note\" *)", "shop.shelf"),
        ("--\"shop.shelf.na$0me\" inherited", "piece.name"),
        ("(*\"shop.shelf.wr:W$0R1\" *)", "WR1"),
        ("(*\"shop.f.$0p\" *)", "p"),
        ("(*\"shelf.de$0pth\" in the scope of the schema *)", "shelf.depth"),
        ("(* see <<express:timber.grade.kno$0tty,knots>> *)", "grade.knotty"),
        ("(* never closed <<express:timber.ra$0ck>>", "timber.rack"),
        ("(* \"shop.sh$0elf\" is no tag after a blank *)", ""),
    ] {
        let found = with(remark).at(express_ide::definition);
        assert_eq!(found.map(|it| names(&it.targets)).unwrap_or_default(), expected, "{remark}");
    }
}

#[test]
fn paths_that_lead_nowhere_are_reported() {
    expect![[r#"
        shlef: this tag leads nowhere: `shop` has no `shlef`; did you mean `shelf`?
        dept: this tag leads nowhere: `shelf` has no `dept`; did you mean `depth`?
        WR2: this tag leads nowhere: `shelf` has no `WR2`
        shpo: this tag leads nowhere: there is no schema `shpo`; did you mean `shop`?
        log: this link leads nowhere: `timber` has no `log`
        rough: this link leads nowhere: `grade` has no `rough`
    "#]]
    .assert_eq(&reports(
        "(*\"shop.shlef\" *) (*\"shop.shelf.dept.__note\" *) (*\"shop.shelf.wr:WR2\" *)
        (*\"shpo.shelf\" *) (* <<express:timber.log,log>> <<express:timber.grade.rough>> *)",
    ));
}

#[test]
fn what_may_be_right_raises_nothing() {
    let remarks = "(*\"shop.__title\" *) (*\"shop.shelf.wr:IP1\" *) (*\"shop.shelf.ur:UR1.__note\" *)
        (*\"shop.thing.size\" *) (*\"shop.gadget.size\" *) (*\"shop.broken.b\" *) (*\"shop.piece\" *)
        (*\"Measure twice\", they say *) (*\"Twice.\" *) --\"\" (*\"
        (* <<express:absent.thing>> <<express:shelf.in_a_schema_called_shelf>> <<express: *)
        CONSTANT c : STRING := '<<express:timber.log>> (*\"timber.log\" *)'; END_CONSTANT;";
    assert_eq!(reports(remarks), "");
}
