//! Compares two declarations of one name, and judges those that come or go.

use express_syntax::ast::{self, Ast, Expr};
use express_syntax::{Element, Kind, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::{Form, shown};
use super::edition::{Pair, Side};
use super::{Detail, Impact, data_types, entities, limits, listed};
use crate::Name;
use crate::model::DeclId;
use crate::summary::{Constructed, Shape};

pub(super) fn added(side: Side, id: DeclId) -> Detail {
    let shape = side.model[id].shape();
    let text = match shape {
        Shape::Entity { supertypes, .. } if !supertypes.is_empty() => {
            format!("new entity, a subtype of {}", listed(supertypes))
        }
        _ => format!("new {}", shape.noun()),
    };
    Impact::Constraint.when(!shape.is_resource()).because(text)
}

pub(super) fn removed(side: Side, id: DeclId) -> Detail {
    let text = format!("the {} is removed", side.model[id].shape().noun());
    Impact::Breaking.when(side.is_written_in_files(id)).because(text)
}

pub(super) fn compare(pair: Pair, old: DeclId, new: DeclId) -> Vec<Detail> {
    let pair = Pair { old: pair.old.at(old), new: pair.new.at(new) };
    let Some((before, after)) = pair.old.node(old).zip(pair.new.node(new)) else {
        return Vec::new();
    };
    let shapes = (pair.old.model[old].shape(), pair.new.model[new].shape());
    let mut details = match shapes {
        (Shape::Entity { .. }, Shape::Entity { .. }) => {
            entities::compare(pair, (old, before), (new, after))
        }
        (Shape::Select(was), Shape::Select(is))
        | (Shape::Enumeration(was), Shape::Enumeration(is)) => {
            constructed(pair, (old, was), (new, is))
        }
        (Shape::Defined(_), Shape::Defined(_)) => {
            defined(pair, before, after).into_iter().collect()
        }
        (was, is) if std::mem::discriminant(was) == std::mem::discriminant(is) => {
            algorithm(pair, pair.new.model[new].name, before, after)
        }
        (was, is) => {
            let impact = match was.is_named_type() {
                true if is.is_named_type() && data_types::covers(pair.old, old, pair.new, new) => {
                    Impact::None
                }
                true => Impact::Breaking,
                false => added(pair.new, new).impact,
            };
            return vec![impact.because(format!("{} becomes {}", sort_of(was), sort_of(is)))];
        }
    };
    details.extend(rules(pair, before, after));
    details
}

fn sort_of(shape: &Shape) -> String {
    match shape {
        Shape::Select(_) => "a SELECT".to_owned(),
        Shape::Enumeration(_) => "an ENUMERATION".to_owned(),
        Shape::Defined(_) => "a defined type".to_owned(),
        Shape::Entity { .. } => "an entity".to_owned(),
        shape => format!("a {}", shape.noun()),
    }
}

fn defined<'a>(pair: Pair<'a>, before: Node<'a>, after: Node<'a>) -> Option<Detail> {
    let [old, new] = [before, after].map(|node| ast::TypeDecl(node).underlying());
    let [was, is] = limits::difference(pair, old.map(ast::Type::node), new.map(ast::Type::node))?;
    let text = format!("the underlying type {was} becomes {is}");
    Some(data_types::retyping(pair, old, new).because(text))
}

/// The names in `all` that `others` lacks, in their order.
pub(super) fn lacking(all: &[Name], others: &[Name]) -> Vec<Name> {
    let mut known: FxHashSet<Name> = others.iter().copied().collect();
    all.iter().copied().filter(|&name| known.insert(name)).collect()
}

fn constructed(
    pair: Pair,
    (old, was): (DeclId, &Constructed),
    (new, is): (DeclId, &Constructed),
) -> Vec<Detail> {
    let is_select = matches!(pair.old.model[old].shape(), Shape::Select(_));
    let is_lost = |&name: &Name| match pair.old.find(name) {
        _ if !is_select => pair.new.model.item_of(new, name).is_none(),
        Some(member) if pair.old.model.entity(member).is_some() => {
            !data_types::covers(pair.old, member, pair.new, new)
        }
        _ => !data_types::covers(pair.old, old, pair.new, new),
    };
    let (lost, kept): (Vec<Name>, Vec<Name>) =
        lacking(&was.members, &is.members).into_iter().partition(is_lost);
    let lists = [
        (Impact::Breaking, "loses", lost),
        (Impact::None, "still takes, but no longer lists,", kept),
        (Impact::None, "gains", lacking(&is.members, &was.members)),
    ];
    let lists = lists.into_iter().filter(|(_, _, names)| !names.is_empty());
    let mut details: Vec<Detail> = lists
        .map(|(impact, verb, names)| impact.because(format!("{verb} {}", listed(names))))
        .collect();
    if !is_select && is_reordered(&was.members, &is.members) && pair.new.is_ordered(new) {
        let order = listed(&is.members);
        let text = format!("its items are now in the order {order}, and `<` or `>` compares them");
        details.push(Impact::Constraint.because(text));
    }
    let narrowing = |is_narrowed| Impact::Breaking.when(is_narrowed);
    if was.based_on != is.based_on {
        let base =
            |it: &Constructed| it.based_on.map_or("nothing".to_owned(), |name| format!("`{name}`"));
        let text = format!("is BASED_ON {}, not on {}", base(is), base(was));
        details.push(narrowing(was.based_on.is_some()).because(text));
    }
    if was.is_extensible != is.is_extensible {
        details
            .push(narrowing(was.is_extensible).because(switched("EXTENSIBLE", is.is_extensible)));
    }
    if was.is_generic_entity != is.is_generic_entity {
        details.push(Impact::None.because(switched("GENERIC_ENTITY", is.is_generic_entity)));
    }
    details
}

/// Whether the names that both lists have stand in another order.
fn is_reordered(old: &[Name], new: &[Name]) -> bool {
    let places: FxHashMap<Name, usize> = new.iter().copied().zip(0..).collect();
    old != new && !old.iter().filter_map(|name| places.get(name)).is_sorted()
}

pub(super) fn switched(keyword: &str, is_on: bool) -> String {
    format!("{} {keyword}", if is_on { "becomes" } else { "is no longer" })
}

/// Compares functions, procedures, global rules, constants and subtype constraints.
fn algorithm(pair: Pair, name: Name, before: Node, after: Node) -> Vec<Detail> {
    let part_of = |child: Element| match (before.kind(), child.kind()) {
        (_, Kind::WhereClause | Kind::Semicolon) => "",
        (Kind::Constant, _) => "type or value",
        (Kind::SubtypeConstraintDecl, _) => "constraint",
        (_, Kind::ParamList) => "parameter list",
        (_, Kind::NameList) => "list of entities",
        _ if ast::Type::cast(child).is_some() => "result type",
        _ if child.node().is_some() => "body",
        _ => "",
    };
    let parts = [
        "type or value",
        "constraint",
        "parameter list",
        "list of entities",
        "result type",
        "body",
    ];
    let form =
        |node: Node, part| pair.canonical().of(node.children().filter(|&it| part_of(it) == part));
    let changed = parts.into_iter().filter(|&part| form(before, part) != form(after, part));
    let detail = |part| match before.kind() {
        Kind::RuleDecl | Kind::SubtypeConstraintDecl => {
            Impact::Constraint.because(format!("its {part} changes"))
        }
        _ if pair.new.is_read_by_rules(name) => {
            Impact::Constraint.because(format!("its {part} changes, and rules depend on it"))
        }
        _ => Impact::None.because(format!("its {part} changes")),
    };
    changed.map(detail).collect()
}

/// A domain rule or a uniqueness rule.
struct Rule<'a> {
    label: Option<Name>,
    form: Form,
    node: Node<'a>,
}

impl Rule<'_> {
    fn title(&self) -> String {
        let noun = if self.node.kind() == Kind::UniqueRule { "uniqueness rule" } else { "rule" };
        match self.label {
            Some(label) => format!("{noun} `{label}`"),
            None => format!("{noun} `{}`", shown(Some(self.node)).trim_end_matches(';')),
        }
    }
}

fn rules_of<'a>(pair: Pair, declaration: Node<'a>) -> Vec<Rule<'a>> {
    let domain = declaration.domain_rules().map(|it| (it.0, it.condition().map(Expr::element)));
    let unique =
        ast::EntityDecl::from_node(declaration).into_iter().flat_map(|it| it.unique_rules());
    let all = domain.chain(unique.map(|it| (it.0, Some(Element::Node(it.0)))));
    let rule = |(node, content): (Node<'a>, _)| Rule {
        label: node.label().map(Name::of),
        form: pair.canonical().of(content),
        node,
    };
    all.map(rule).collect()
}

fn rules(pair: Pair, before: Node, after: Node) -> Vec<Detail> {
    let (mut old, mut new) = (rules_of(pair, before), rules_of(pair, after));
    let mut details = Vec::new();
    pair_off(&mut old, &mut new, |it| Some((it.label, it.form.clone())), |_, _| {});
    pair_off(
        &mut old,
        &mut new,
        |it| Some(it.form.clone()),
        |old, new| {
            details.push(Impact::None.because(format!("{} is now {}", old.title(), new.title())));
        },
    );
    pair_off(
        &mut old,
        &mut new,
        |it| it.label,
        |_, new| {
            details.push(Impact::Constraint.because(format!("{} changes", new.title())));
        },
    );
    details.extend(
        new.iter().map(|it| Impact::Constraint.because(format!("{} is added", it.title()))),
    );
    details.extend(old.iter().map(|it| Impact::None.because(format!("{} is removed", it.title()))));
    details
}

/// Takes out of both lists the members with equal keys, and calls `paired` with each two.
pub(super) fn pair_off<T, Key: Eq + std::hash::Hash>(
    old: &mut Vec<T>,
    new: &mut Vec<T>,
    key: impl Fn(&T) -> Option<Key>,
    mut paired: impl FnMut(&T, &T),
) {
    let mut places: FxHashMap<Key, Vec<usize>> = FxHashMap::default();
    for (index, key) in
        old.iter().enumerate().rev().filter_map(|(index, it)| Some((index, key(it)?)))
    {
        places.entry(key).or_default().push(index);
    }
    let mut is_left = vec![true; old.len()];
    new.retain(|member| {
        let partner = key(member).and_then(|key| places.get_mut(&key)?.pop());
        partner
            .inspect(|&index| paired(&old[index], member))
            .inspect(|&it| is_left[it] = false)
            .is_none()
    });
    let mut is_left = is_left.into_iter();
    old.retain(|_| is_left.next() == Some(true));
}
