//! Supertypes and subtypes. For a TYPE, these are what it is defined by or BASED_ON, and the reverse.

use express_analysis::model::{DeclId, DeclKind, Model, Ty};
use express_analysis::{Analysis, File, Symbol};
use express_syntax::TextSize;

use crate::Target;
use crate::cursor::Cursor;

/// The entity or type named at an offset. The start of a target's name identifies it to the others.
pub fn hierarchy_types(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Target> {
    related(analysis, file, offset, |_, id| vec![id])
}

pub fn supertypes(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Target> {
    related(analysis, file, offset, |model, id| {
        model.supertypes(id).iter().copied().chain(basis(model, id)).collect()
    })
}

pub fn subtypes(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Target> {
    related(analysis, file, offset, |model, id| {
        let all = model.declarations().map(|(other, _)| other);
        let mut found: Vec<DeclId> = all.filter(|&other| basis(model, other) == Some(id)).collect();
        found.extend(model.subtypes(id));
        found.sort_by_key(|&it| model[it].name);
        found
    })
}

fn basis(model: &Model, id: DeclId) -> Option<DeclId> {
    match model[id].kind {
        DeclKind::Defined { underlying: Ty::Named(other), .. } => Some(other),
        _ => model.constructed(id)?.based_on,
    }
}

fn related(
    analysis: &Analysis,
    file: File,
    offset: TextSize,
    step: impl Fn(&Model, DeclId) -> Vec<DeclId>,
) -> Vec<Target> {
    let named = Cursor::new(analysis, file, offset).named();
    let Some(&Symbol::Declaration(place)) = named.as_ref().and_then(|it| it.symbols.first()) else {
        return Vec::new();
    };
    let Some((model, id)) =
        analysis.declaration(place).filter(|(model, id)| model.is_named_type(*id))
    else {
        return Vec::new();
    };
    Target::all(analysis, step(model, id).into_iter().map(|it| model.decl_symbol(it)))
}
