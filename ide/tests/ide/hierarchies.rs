//! The type hierarchy and the call hierarchy.

use express_analysis::{Analysis, File};
use express_ide::{
    Calls, callables, hierarchy_types, incoming_calls, outgoing_calls, subtypes, supertypes,
};
use express_syntax::TextSize;

use crate::fixture::{Fixture, names};

#[test]
fn entities_lead_up_and_down_across_files() {
    let fixture = Fixture::shop("ENTITY slat SUBTYPE OF (bo$0ard, rack); a : END_ENTITY;");
    let [board] = &fixture.at(hierarchy_types)[..] else { panic!() };
    let (analysis, at) = (&fixture.analysis, board.name_range.start());
    assert_eq!(names(&supertypes(analysis, board.file, at)), "timber.piece");
    assert_eq!(names(&subtypes(analysis, board.file, at)), "shop.slat");
    assert_eq!(Fixture::shop("FUNCTION $0f : REAL; END_FUNCTION;").at(hierarchy_types), []);
}

#[test]
fn types_lead_to_their_basis_and_their_extensions() {
    let fixture = Fixture::shop(
        "TYPE a = EXTENSIBLE SELECT; END_TYPE;
        TYPE $0b = EXTENSIBLE SELECT BASED_ON a WITH (rack); END_TYPE;
        TYPE c = b; END_TYPE;",
    );
    assert_eq!(names(&fixture.at(supertypes)), "shop.a");
    assert_eq!(names(&fixture.at(subtypes)), "shop.c");
}

#[test]
fn calls_are_grouped_by_the_innermost_declaration() {
    const TEXT: &str = "ENTITY shelf; top : board; WHERE area(top, 1) < area(top, 2); END_ENTITY;
        FUNCTION outer : REAL;
          FUNCTION inner : REAL; RETURN(area(?, 1)); END_FUNCTION;
          RETURN(ABS(inner) + SIZEOF([board(1)]) +
        END_FUNCTION;";
    let calls = |at: &str, feature: fn(&Analysis, File, TextSize) -> Vec<Calls>| {
        let fixture = Fixture::shop(&TEXT.replacen(at, &format!("$0{at}"), 1));
        let [item] = &fixture.at(callables)[..] else { panic!() };
        let found = feature(&fixture.analysis, item.file, item.name_range.start());
        found.iter().map(|it| format!("{} {}", it.target.name, it.ranges.len())).collect::<Vec<_>>()
    };
    assert_eq!(calls("area", incoming_calls), ["shelf 2", "inner 1"]);
    assert_eq!(calls("outer", outgoing_calls), ["inner 1", "board 1"]);
    assert_eq!(calls("shelf", outgoing_calls), ["area 2"]);
}
