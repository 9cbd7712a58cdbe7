//! Compares entities: the record that an exchange file holds for each, and the rest of their text.

use express_syntax::ast::{self, Ast};
use express_syntax::{Kind, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::{Atom, Form};
use super::declarations::{lacking, pair_off, switched};
use super::edition::{Pair, Side};
use super::{Detail, Impact, data_types, limits, listed};
use crate::Name;
use crate::model::{self, AttributeId, DeclId};
use crate::summary::{AttributeKind, Shape};

/// An attribute, with the declaration that is in force for the entity at hand.
#[derive(Clone, Copy)]
struct Attribute<'a> {
    /// The entity that first declares it, and its name there.
    origin: (Name, Name),
    /// The entity whose declaration is in force.
    side: Side<'a>,
    entity: DeclId,
    model: &'a model::Attribute,
    syntax: ast::Attributes<'a>,
    /// Its position in a record, from 1. Zero if it has none.
    position: usize,
}

impl Attribute<'_> {
    fn is_derived(&self) -> bool {
        self.model.kind == AttributeKind::Derived
    }

    fn type_node(&self) -> Option<Node<'_>> {
        self.syntax.ty().map(ast::Type::node)
    }
}

fn own_attributes<'a>(
    side: Side<'a>,
    entity: DeclId,
) -> impl Iterator<Item = (AttributeId, Attribute<'a>)> {
    let lines = side
        .node(entity)
        .and_then(ast::EntityDecl::from_node)
        .into_iter()
        .flat_map(|it| it.attributes());
    let each = lines.flat_map(|line| line.names().filter_map(move |it| it.token().map(|_| line)));
    side.model.own_attributes(entity).zip(each).map(move |((id, model), syntax)| {
        let origin =
            (side.model[model.origin.entity].name, side.model.attribute(model.origin).name);
        (id, Attribute { origin, side: side.at(entity), entity, model, syntax, position: 0 })
    })
}

/// The explicit attributes in the order of ISO 10303-21, each as last redeclared.
fn record<'a>(side: Side<'a>, entity: DeclId) -> Vec<Attribute<'a>> {
    let mut record: Vec<Attribute> = Vec::new();
    let mut positions: FxHashMap<AttributeId, usize> = FxHashMap::default();
    for (id, attribute) in
        side.model.inheritance_order(entity).into_iter().flat_map(|it| own_attributes(side, it))
    {
        if let Some(&position) = positions.get(&attribute.model.origin) {
            // A value that one supertype derives is derived, whatever another says.
            if attribute.is_derived() || !record[position - 1].is_derived() {
                record[position - 1] = Attribute { position, ..attribute };
            }
        } else if attribute.model.kind == AttributeKind::Explicit
            && !attribute.model.is_redeclaration
        {
            record.push(Attribute { position: record.len() + 1, ..attribute });
            positions.insert(id, record.len());
        }
    }
    record
}

/// A type with more rules is a narrower one too.
fn is_narrowed<'a>(old: &Attribute<'a>, new: &Attribute<'a>) -> bool {
    let pair = Pair { old: old.side, new: new.side };
    data_types::retyping(pair, old.syntax.ty(), new.syntax.ty()) != Impact::None
}

struct Comparison<'a> {
    pair: Pair<'a>,
    old: DeclId,
    new: DeclId,
    details: Vec<Detail>,
}

pub(super) fn compare<'a>(
    pair: Pair<'a>,
    (old, before): (DeclId, Node),
    (new, after): (DeclId, Node),
) -> Vec<Detail> {
    let mut comparison = Comparison { pair, old, new, details: Vec::new() };
    comparison.supertypes();
    comparison.lost_holders();
    comparison.subtypes(ast::EntityDecl(before), ast::EntityDecl(after));
    comparison.records();
    comparison.other_attributes();
    comparison.details
}

impl<'a> Comparison<'a> {
    fn supertypes(&mut self) {
        let written = |side: Side<'a>, id| match side.model[id].shape() {
            Shape::Entity { supertypes, .. } => &supertypes[..],
            _ => &[],
        };
        let Pair { old, new } = self.pair;
        let (was, is) = (written(old, self.old), written(new, self.new));
        if was == is {
            return;
        }
        let lineage = |side: Side, id| -> Vec<Name> {
            side.model.ancestors(id).iter().map(|&it| side.model[it].name).collect()
        };
        let (before, after) = (lineage(old, self.old), lineage(new, self.new));
        let gained = lacking(&after, &before);
        let has_rules = |&id: &DeclId| {
            let clauses = new.node(id).into_iter().flat_map(Node::nodes);
            gained.contains(&new.model[id].name)
                && clauses
                    .map(Node::kind)
                    .any(|it| matches!(it, Kind::WhereClause | Kind::UniqueClause))
        };
        let constrains = new.model.ancestors(self.new).iter().any(has_rules)
            || !lacking(&before, &after).is_empty();
        let is_unknown = |side: Side, all, others| {
            lacking(all, others).iter().any(|&it| side.find(it).is_none())
        };
        let list =
            |names: &[Name]| if names.is_empty() { "nothing".to_owned() } else { listed(names) };
        let text = format!("is a subtype of {}, not of {}", list(is), list(was));
        self.details.push(match is_unknown(old, was, is) || is_unknown(new, is, was) {
            true => {
                Impact::Breaking.because(text + " (not all are found, so they may have attributes)")
            }
            false => Impact::Constraint.when(constrains).because(text),
        });
    }

    /// Files refer to an instance wherever one of its supertypes is asked for, even an empty one.
    fn lost_holders(&mut self) {
        let Pair { old, new } = self.pair;
        let lineage = |side: Side, id| [side.model.ancestors(id), &[id]].concat();
        let (before, after) = (lineage(old, self.old), lineage(new, self.new));
        let names = |side: Side, all: &[DeclId]| -> Vec<Name> {
            all.iter().map(|&id| side.model[id].name).collect()
        };
        for name in lacking(&names(old, &before), &names(new, &after)) {
            let lost: Vec<DeclId> = new.model.declarations_named(name).collect();
            let took: FxHashSet<_> = old.holders(&before, &[]).into_iter().collect();
            let mut holders = new.holders(&lost, &after);
            holders.retain(|it| took.contains(it));
            if !holders.is_empty() {
                let holders = listed(holders.iter().map(|(owner, attribute)| match attribute {
                    Some(attribute) => format!("{owner}.{attribute}"),
                    None => owner.to_string(),
                }));
                let text = format!("is no longer a `{name}`, so it cannot be a value of {holders}");
                self.details.push(Impact::Breaking.because(text));
            }
        }
    }

    fn subtypes(&mut self, before: ast::EntityDecl, after: ast::EntityDecl) {
        let is_abstract = |side: Side, id| side.model.entity(id).is_some_and(|it| it.is_abstract);
        let (was, is) =
            (is_abstract(self.pair.old, self.old), is_abstract(self.pair.new, self.new));
        if was != is {
            self.details.push(Impact::Breaking.when(is).because(switched("ABSTRACT", is)));
        }
        let [old, new] = [before, after].map(|entity| {
            let parts = entity.supertype_clause().into_iter().flat_map(|it| it.after(Kind::OfKw));
            let form = self.pair.canonical().of(parts);
            let tokens = entity.supertype_clause().into_iter().flat_map(Node::all_tokens);
            (form, tokens.filter(|it| it.kind() == Kind::Ident).map(Name::of).collect::<Vec<_>>())
        });
        if old.0 != new.0 {
            let lists = [("gains", lacking(&new.1, &old.1)), ("loses", lacking(&old.1, &new.1))];
            let lists = lists.iter().filter(|(_, names)| !names.is_empty());
            let phrases: Vec<String> =
                lists.map(|(verb, names)| format!("{verb} {}", listed(names))).collect();
            let what =
                if phrases.is_empty() { "is regrouped".to_owned() } else { phrases.join(", and ") };
            let constrains =
                self.among_old(&new.0).is_some_and(|it| Some(it) != self.among_old(&old.0));
            self.details
                .push(Impact::Constraint.when(constrains).because(format!("SUPERTYPE OF {what}")));
        }
    }

    /// What a supertype expression says of the entities that both editions have, if they are several.
    fn among_old<'f>(&self, form: &'f Form) -> Option<Vec<&'f Atom>> {
        let is_in_both =
            |name| [self.pair.old, self.pair.new].iter().all(|it| it.find(name).is_some());
        let kept: Vec<&Atom> = form
            .iter()
            .filter(|it| !matches!(it, Atom::Name(name) if !is_in_both(*name)))
            .collect();
        (kept.iter().filter(|it| matches!(it, Atom::Name(_))).count() > 1).then_some(kept)
    }

    fn title(&self, attribute: &Attribute) -> String {
        let (entity, name) = attribute.origin;
        match entity == self.pair.new.model[self.new].name {
            true => format!("attribute `{name}`"),
            false => format!("inherited attribute `{entity}.{name}`"),
        }
    }

    /// Notes a change, unless it is a supertype's and does no harm.
    fn note(&mut self, impact: Impact, attributes: &[&Attribute], text: String) {
        let own = self.pair.new.model[self.new].name;
        let is_own = attributes.iter().any(|it| it.side.model[it.entity].name == own);
        if is_own || impact == Impact::Breaking {
            self.details.push(impact.because(format!("{} {text}", self.title(attributes[0]))));
        }
    }

    fn records(&mut self) {
        let (mut old, mut new) = (record(self.pair.old, self.old), record(self.pair.new, self.new));
        let mut pairs = Vec::new();
        let mut keep = |old: &Attribute<'a>, new: &Attribute<'a>| pairs.push((*old, *new));
        pair_off(&mut old, &mut new, |it| Some(it.origin), &mut keep);
        pair_off(&mut old, &mut new, |it| Some(it.origin.1), &mut keep);
        // Files know an attribute only by its position, so a new name there is the same attribute.
        let at_position: FxHashMap<usize, Attribute> =
            new.iter().map(|it| (it.position, *it)).collect();
        let renamed = old.extract_if(.., |old| {
            at_position.get(&old.position).is_some_and(|new| !is_narrowed(old, new))
        });
        let renamed: FxHashSet<usize> = renamed
            .inspect(|old| keep(old, &at_position[&old.position]))
            .map(|it| it.position)
            .collect();
        new.retain(|it| !renamed.contains(&it.position));
        for attribute in &old {
            let text = format!("is removed from position {}", attribute.position);
            self.note(Impact::Breaking, &[attribute], text);
        }
        for attribute in &new {
            self.note(
                Impact::Breaking,
                &[attribute],
                format!("is added at position {}", attribute.position),
            );
        }
        pairs.sort_by_key(|(old, _)| old.position);
        if !pairs.is_sorted_by_key(|(_, new)| new.position) {
            let mut moved: Vec<_> =
                pairs.iter().filter(|(old, new)| old.position != new.position).collect();
            moved.sort_by_key(|(_, new)| new.position);
            let order = listed(moved.iter().map(|(_, new)| new.model.name));
            self.details
                .push(Impact::Breaking.because(format!("attributes change places: now {order}")));
        }
        pairs.iter().for_each(|(old, new)| self.explicit(old, new));
    }

    fn explicit(&mut self, old: &Attribute<'a>, new: &Attribute<'a>) {
        let both = [old, new];
        if old.model.name != new.model.name {
            self.note(Impact::None, &both, format!("is renamed to `{}`", new.model.name));
        }
        if old.origin.0 != new.origin.0 {
            self.note(Impact::None, &both, format!("is now declared in `{}`", new.origin.0));
        }
        match (old.is_derived(), new.is_derived()) {
            (true, true) => self.computed(old, new),
            (false, false) => self.stored(old, new),
            (true, false) => {
                self.note(
                    Impact::Breaking,
                    &both,
                    "is no longer derived: files must give a value where they have `*`".into(),
                );
            }
            (false, true) => {
                self.note(
                    Impact::Breaking,
                    &both,
                    "is now derived: files must have `*` where they give a value".into(),
                );
            }
        }
    }

    fn stored(&mut self, old: &Attribute<'a>, new: &Attribute<'a>) {
        if old.model.is_optional != new.model.is_optional {
            let impact = Impact::Breaking.when(old.model.is_optional);
            self.note(impact, &[old, new], switched("OPTIONAL", new.model.is_optional));
        }
        if let Some(text) = self.retyped(old, new) {
            self.note(Impact::Breaking.when(is_narrowed(old, new)), &[old, new], text);
        }
    }

    fn retyped(&self, old: &Attribute, new: &Attribute) -> Option<String> {
        let pair = Pair { old: old.side, new: new.side };
        let [was, is] = limits::difference(pair, old.type_node(), new.type_node())?;
        Some(format!("changes from {was} to {is}"))
    }

    /// Compares derived or inverse attributes.
    fn computed(&mut self, old: &Attribute, new: &Attribute) {
        let definition = |it: &Attribute| {
            let sign = if it.is_derived() { Kind::Assign } else { Kind::ForKw };
            self.pair.canonical().of(it.syntax.0.after(sign))
        };
        let redefined =
            || (definition(old) != definition(new)).then(|| "is defined anew".to_owned());
        if let Some(text) = self.retyped(old, new).or_else(redefined) {
            self.note(self.impact_of_computed(new), &[old, new], text);
        }
    }

    fn impact_of_computed(&self, attribute: &Attribute) -> Impact {
        let is_unbounded = match &attribute.model.ty {
            model::Ty::Aggregate(aggregate) => aggregate.0.bounds.is_none_or(|bounds| {
                bounds == (crate::summary::Bound::Fixed(0), crate::summary::Bound::Unlimited)
            }),
            _ => false,
        };
        Impact::Constraint.when(match attribute.model.kind {
            AttributeKind::Derived => self.pair.new.is_read_by_rules(attribute.model.name),
            _ => !is_unbounded,
        })
    }

    /// Its own attributes that have no place in a record, or none that is known.
    fn other_attributes(&mut self) {
        let others = |side: Side<'a>, id| -> Vec<Attribute<'a>> {
            let is_in_record = |it: &Attribute| {
                let origin = side.model.attribute(it.model.origin);
                origin.kind == AttributeKind::Explicit && !origin.is_redeclaration
            };
            own_attributes(side, id).map(|(_, it)| it).filter(|it| !is_in_record(it)).collect()
        };
        let (mut old, mut new) = (others(self.pair.old, self.old), others(self.pair.new, self.new));
        let key = |it: &Attribute| Some((it.model.name, it.model.kind as u8));
        pair_off(&mut old, &mut new, key, |old, new| match old.model.kind {
            AttributeKind::Explicit => self.stored(old, new),
            _ => self.computed(old, new),
        });
        for (attributes, verb) in [(old, "removed"), (new, "added")] {
            for attribute in attributes {
                let is_added = verb == "added";
                // What it redeclares is in a schema that is not at hand, and is most often explicit.
                let is_untraced = attribute.model.is_redeclaration
                    && attribute.side.model.attribute(attribute.model.origin).is_redeclaration;
                let (sort, impact) = match attribute.model.kind {
                    AttributeKind::Explicit => ("redeclared", Impact::Breaking.when(is_added)),
                    AttributeKind::Derived => ("derived", Impact::Breaking.when(is_untraced)),
                    AttributeKind::Inverse => {
                        ("inverse", self.impact_of_computed(&attribute).when(is_added))
                    }
                };
                self.details.push(
                    impact
                        .because(format!("{sort} attribute `{}` is {verb}", attribute.model.name)),
                );
            }
        }
    }
}
