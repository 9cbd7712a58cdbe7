//! Compares the heads and the imports of two schemas.

use std::collections::{BTreeMap, BTreeSet};

use express_syntax::ast::{self, Ast};
use express_syntax::{Kind, spelling};

use super::edition::{Pair, Side};
use super::{Detail, Impact, listed};
use crate::Name;

/// For each USE FROM (true) or REFERENCE FROM and its schema, the items with their AS names. None
/// stands for the whole schema.
type Imports = BTreeMap<(bool, Name), BTreeSet<Option<(Name, Option<Name>)>>>;

fn imports(side: Side) -> Imports {
    let mut imports = Imports::new();
    for interface in side.header().filter_map(ast::Interface::from_node) {
        let Some(schema) = interface.schema().map(Name::of) else { continue };
        let items = imports.entry((interface.is_use(), schema)).or_default();
        let named =
            |it: ast::InterfaceItem| Some((Name::of(it.source()?), it.alias().map(Name::of)));
        items.extend(interface.items().filter_map(named).map(Some));
        items.extend((!interface.has_list()).then_some(None));
    }
    imports
}

fn version(side: Side) -> Option<String> {
    let text = side.header().next()?.token(Kind::String)?.string_content().0;
    Some(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

pub(super) fn compare(pair: Pair) -> Vec<Detail> {
    let Pair { old, new } = pair;
    let mut details = Vec::new();
    if version(old) != version(new) {
        let shown =
            version(new).map(|it| format!("is now `{}`", spelling::excerpt(&it).replace('`', "'")));
        details.push(
            Impact::None
                .because(format!("its version id {}", shown.as_deref().unwrap_or("is removed"))),
        );
    }
    let (before, after) = (imports(old), imports(new));
    let none = BTreeSet::new();
    let mut has_lost_use = false;
    for key in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let (was, is) = (before.get(key).unwrap_or(&none), after.get(key).unwrap_or(&none));
        let clause = format!("{} FROM `{}`", if key.0 { "USE" } else { "REFERENCE" }, key.1);
        has_lost_use |= key.0 && !was.is_subset(is);
        for (from, to, verb, whole) in [(is, was, "gains", "added"), (was, is, "loses", "removed")]
        {
            let items = from.difference(to).flatten().map(|(name, alias)| match alias {
                Some(alias) => format!("{name} AS {alias}"),
                None => name.to_string(),
            });
            let text = match listed(items) {
                _ if from.is_subset(to) => continue,
                items if to.is_empty() && items.is_empty() => format!("{clause} is {whole}"),
                items if to.is_empty() => format!("{clause} is {whole}, with {items}"),
                items if items.is_empty() => format!("{clause} {verb} the whole schema"),
                items => format!("{clause} {verb} {items}"),
            };
            details.push(Impact::None.because(text));
        }
    }
    details.extend(has_lost_use.then(|| lost_entities(pair)).flatten());
    details
}

/// The entities that a file of this schema could hold because a USE FROM brought them.
fn lost_entities(Pair { old, new }: Pair) -> Option<Detail> {
    let is_lost = |&(name, id): &(Name, _)| {
        old.model.entity(id).is_some()
            && !old.declares(id)
            && old.model.exported(old.schema, name).decl().is_some()
            && new.find(name).is_none()
            && !new.model.declarations_named(name).any(|it| new.model.is_interfaced(new.schema, it))
    };
    let lost: BTreeSet<Name> =
        old.model.visible(old.schema).filter(is_lost).map(|it| it.0).collect();
    (!lost.is_empty())
        .then(|| Impact::Breaking.because(format!("its files can no longer hold {}", listed(lost))))
}
