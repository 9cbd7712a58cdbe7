//! What a whole workspace does with a type: where files hold its instances, and whether its values
//! are put in order.

use std::collections::BTreeMap;

use express_syntax::ast::{self, Ast, Expr};
use express_syntax::{Element, Kind, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{DeclKind, Model, Ty};
use crate::summary::AttributeKind;
use crate::{Analysis, DeclRef, Item, Name};

/// Aggregates deeper than this are taken to be in a cycle.
const DEEPEST: usize = 100;

/// An entity and one of its explicit attributes, or a SELECT.
pub(super) type Holder = (Name, Option<Name>);

/// For each holder, in each schema that has one so named, the entities that its type names.
pub(super) type Holders = BTreeMap<Holder, Vec<FxHashSet<DeclRef>>>;

pub(super) fn holders(analysis: &Analysis) -> Holders {
    let mut holders = Holders::new();
    for &schema in analysis.files().iter().flat_map(|&file| analysis.schemas(file)) {
        let (model, schema) = analysis.model(schema);
        let mut add = |holder, ty: &Ty| {
            let taken = entities_in(model, ty);
            if !taken.is_empty() {
                holders.entry(holder).or_default().push(taken);
            }
        };
        for id in model.declared_in(schema) {
            match model[id].kind {
                DeclKind::Select(_) => add((model[id].name, None), &Ty::Named(id)),
                DeclKind::Entity(_) => model
                    .own_attributes(id)
                    .filter(|(_, it)| it.kind == AttributeKind::Explicit)
                    .for_each(|(_, it)| add((model[id].name, Some(it.name)), &it.ty)),
                _ => {}
            }
        }
    }
    holders
}

/// The entities that a type names, through SELECTs and aggregates.
fn entities_in(model: &Model, ty: &Ty) -> FxHashSet<DeclRef> {
    let (mut entities, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![(ty.clone(), 0)];
    while let Some((ty, depth)) = pending.pop() {
        for leaf in model.leaves(&ty).iter() {
            match model.base(leaf) {
                Ty::Named(id) if model.entity(*id).is_some() => {
                    _ = entities.insert(model[*id].place)
                }
                Ty::Aggregate(aggregate) if depth < DEEPEST && seen.insert(leaf.clone()) => {
                    pending.push((aggregate.1.clone(), depth + 1));
                }
                _ => {}
            }
        }
    }
    entities
}

/// The enumerations whose values an item compares with `<`, `>`, `<=` or `>=`.
pub(super) fn ordered_enumerations(analysis: &Analysis, item: Item, node: Node) -> Vec<DeclRef> {
    let is_ordering = |it: &Node| match it.kind() {
        Kind::BinaryExpr => matches!(
            ast::BinaryExpr(*it).operator(),
            Kind::Less | Kind::Greater | Kind::LessEq | Kind::GreaterEq
        ),
        kind => kind == Kind::IntervalExpr,
    };
    let orderings: Vec<Node> =
        node.descendants().filter_map(Element::node).filter(is_ordering).collect();
    if orderings.is_empty() {
        return Vec::new();
    }
    let (model, schema) = analysis.model(analysis.item_schema(item));
    let types: FxHashMap<_, _> = analysis.index_node(item, node, None).types.into_iter().collect();
    let mut ordered = Vec::new();
    for ordering in orderings {
        let operands = ordering.children().filter_map(Expr::cast);
        let operands: Vec<&Ty> = operands.filter_map(|it| types.get(&it.range())).collect();
        for leaf in operands.iter().flat_map(|ty| model.leaves(ty).into_owned()) {
            let fits_all = |_: &_| operands.iter().all(|ty| model.can_fit(schema, ty, &leaf));
            ordered.extend(model.enumeration(&leaf).filter(fits_all).map(|id| model[id].place));
        }
    }
    ordered
}
