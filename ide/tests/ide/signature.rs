//! Signature help and inlay hints.

use express_ide::{inlay_hints, signature_help};
use express_syntax::{Edit, TextRange, TextSize};

use crate::fixture::Fixture;

fn in_body(statement: &str) -> Fixture {
    Fixture::shop(&format!(
        "FUNCTION f(b : board; name : label) : GENERIC;\n{statement}\nEND_FUNCTION;"
    ))
}

#[test]
fn the_active_parameter_follows_the_commas_of_its_own_call() {
    for (statement, expected) in [
        ("RETURN(area($0b, 1.0));", "area(«b : board», span : REAL) : REAL"),
        ("RETURN(area(NVL(b, b), $0", "area(b : board, «span : REAL») : REAL"),
        ("RETURN(area(b, (1 + [2, 3$0", "area(b : board, «span : REAL») : REAL"),
        ("RETURN(area(b, 1, $0", "area(b : board, span : REAL) : REAL"),
        ("IF SIZEOF(USEDIN(b, 'A, $0", "USEDIN(t : GENERIC, «r : STRING») : BAG OF GENERIC_ENTITY"),
        ("RETURN(piece('x', $0", "piece(name : label, «quality : OPTIONAL grade»)"),
        ("RETURN(piece('x', ?) || board($0));", "board(«width : REAL»)"),
        ("RETURN(area(b, 1.0)$0);", ""),
        ("RETURN(nowhere($0", ""),
    ] {
        let shown = in_body(statement).at(signature_help).map(|mut it| {
            if let Some(active) = it.active.map(|index| &it.parameters[index]) {
                it.label.insert(active.end, '»');
                it.label.insert(active.start, '«');
            }
            it.label
        });
        assert_eq!(shown.unwrap_or_default(), expected, "{statement}");
    }
    let help = in_body("RETURN(area($0").at(signature_help).unwrap();
    assert_eq!(help.documentation.as_deref(), Some("The face of a board."));
    assert_eq!(Fixture::shop("FUNCTION area($0").at(signature_help), None);
}

#[test]
fn hints_name_the_arguments_of_constructors_only() {
    for (statement, expected) in [
        (
            "$0RETURN(piece('x', ?) || board(area(b, 1.0)));",
            "RETURN(piece(name:'x', quality:?) || board(width:area(b, 1.0)));",
        ),
        ("$0RETURN(piece(name, clear, 3", "RETURN(piece(name, quality:clear, 3"),
        ("RETURN(piece('x',$0 ?));", "RETURN(piece('x', quality:?));"),
    ] {
        let fixture = in_body(statement);
        let range = TextRange::new(fixture.offset, TextSize::of(fixture.text()));
        let hints = inlay_hints(&fixture.analysis, fixture.file, range);
        let edits: Vec<Edit> = hints.iter().map(|it| Edit::insert(it.offset, &it.label)).collect();
        assert_eq!(fixture.changed_lines(fixture.file, &edits), format!("main: {expected}\n"));
    }
}
