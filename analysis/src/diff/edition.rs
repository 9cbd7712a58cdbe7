//! One of the two things that are compared, and a schema in it.

use std::cell::OnceCell;

use express_syntax::{Kind, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical::Canonical;
use super::uses::{self, Holder, Holders};
use super::{Change, ChangeKind, Detail};
use crate::model::{DeclId, Model, SchemaId};
use crate::summary::{Shape, declaration_nodes};
use crate::{Analysis, DeclRef, File, Item, Name, Schema};

/// Some files of a workspace. Its other files only resolve their names.
pub struct Edition<'a> {
    analysis: &'a Analysis,
    pub(super) schemas: Vec<(Name, Schema)>,
    nodes: FxHashMap<Item, Node<'a>>,
    usage: OnceCell<Usage>,
    holders: OnceCell<Holders>,
    ordered: OnceCell<FxHashSet<DeclRef>>,
}

/// Which names matter to exchange files, in the whole workspace.
#[derive(Default)]
struct Usage {
    /// What rules read or call, directly or through functions, constants and derived attributes.
    by_rules: FxHashSet<Name>,
    /// The members of SELECTs, which files write by name.
    by_selects: FxHashSet<Name>,
}

impl<'a> Edition<'a> {
    pub fn new(analysis: &'a Analysis, files: &[File]) -> Edition<'a> {
        let schemas = files.iter().flat_map(|&file| analysis.schemas(file));
        Edition {
            analysis,
            schemas: schemas.filter_map(|&it| Some((analysis.schema_name(it)?, it))).collect(),
            nodes: analysis.files().iter().flat_map(|&file| analysis.items(file)).collect(),
            usage: OnceCell::new(),
            holders: OnceCell::new(),
            ordered: OnceCell::new(),
        }
    }

    /// Of schemas with one name, a source before a concatenation.
    pub(super) fn preferred(&self, namesakes: &[Schema]) -> Option<Schema> {
        let company = |&it: &Schema| self.analysis.schemas(self.analysis.schema_file(it)).len();
        namesakes.iter().copied().min_by_key(company)
    }

    pub(super) fn side(&'a self, schema: Schema) -> Side<'a> {
        let (model, schema) = self.analysis.model(schema);
        Side::new(self, model, schema)
    }

    fn usage(&self) -> &Usage {
        self.usage.get_or_init(|| {
            let mut usage = Usage::default();
            let mut definitions: FxHashMap<Name, Vec<Node>> = FxHashMap::default();
            let mut pending = Vec::new();
            for &item in self.nodes.values() {
                for node in item.nodes().flat_map(|it| it.nodes().chain([it])).chain([item]) {
                    match (
                        node.kind(),
                        node.name()
                            .or_else(|| node.child(Kind::QualifiedAttr)?.token(Kind::Member)),
                    ) {
                        (
                            Kind::RuleDecl | Kind::WhereClause | Kind::UniqueClause | Kind::Bounds,
                            _,
                        ) => pending.push(node),
                        (Kind::SelectType, _) => {
                            usage.by_selects.extend(node.listed_names().map(Name::of))
                        }
                        (
                            Kind::FunctionDecl
                            | Kind::ProcedureDecl
                            | Kind::Constant
                            | Kind::DerivedAttr,
                            Some(name),
                        ) => {
                            definitions.entry(Name::of(name)).or_default().push(node);
                        }
                        _ => {}
                    }
                }
            }
            while let Some(node) = pending.pop() {
                let names =
                    node.all_tokens().filter(|it| matches!(it.kind(), Kind::Ident | Kind::Member));
                for name in names.map(Name::of).filter(|&name| usage.by_rules.insert(name)) {
                    pending.extend(definitions.remove(&name).unwrap_or_default());
                }
            }
            usage
        })
    }
}

/// A schema of an edition.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    edition: &'a Edition<'a>,
    pub(super) model: &'a Model,
    pub(super) schema: SchemaId,
    pub(super) name: Name,
}

#[derive(Clone, Copy)]
pub(super) struct Pair<'a> {
    pub(super) old: Side<'a>,
    pub(super) new: Side<'a>,
}

impl<'a> Side<'a> {
    fn new(edition: &'a Edition<'a>, model: &'a Model, schema: SchemaId) -> Self {
        let name = model.schema_name(schema).unwrap_or_else(|| Name::new(""));
        Side { edition, model, schema, name }
    }

    /// The schema that has a declaration.
    pub(super) fn at(self, id: DeclId) -> Side<'a> {
        Side::new(self.edition, self.model, self.model[id].schema)
    }

    /// Its top-level declarations, each name once.
    pub(super) fn declarations(self) -> impl Iterator<Item = DeclId> {
        self.model
            .declared_in(self.schema)
            .filter(move |&id| self.find(self.model[id].name) == Some(id))
    }

    pub(super) fn find(self, name: Name) -> Option<DeclId> {
        self.model.lookup(self.schema, name).decl()
    }

    pub(super) fn declares(self, id: DeclId) -> bool {
        self.model[id].schema == self.schema
    }

    pub(super) fn node(self, id: DeclId) -> Option<Node<'a>> {
        let place = self.model[id].place;
        let item = *self.edition.nodes.get(&place.item)?;
        match item.kind() {
            Kind::ConstantBlock => Some(declaration_nodes(item).get(place.index as usize)?.0),
            _ => (place.index == 0).then_some(item),
        }
    }

    /// Its head and its interfaces.
    pub(super) fn header(self) -> impl Iterator<Item = Node<'a>> {
        let items = self.model.schema(self.schema).summary(&self.edition.analysis.db).iter();
        let nodes = items.filter_map(move |(item, _)| self.edition.nodes.get(item).copied());
        nodes.filter(|node| matches!(node.kind(), Kind::SchemaHead | Kind::Interface))
    }

    pub(super) fn is_read_by_rules(self, name: Name) -> bool {
        self.edition.usage().by_rules.contains(&name)
    }

    /// Whether any expression compares the values of an enumeration by their order.
    pub(super) fn is_ordered(self, id: DeclId) -> bool {
        let Edition { analysis, nodes, ordered, .. } = self.edition;
        let each = |(&item, &node)| uses::ordered_enumerations(analysis, item, node);
        ordered
            .get_or_init(|| nodes.iter().flat_map(each).collect())
            .contains(&self.model[id].place)
    }

    /// The explicit attributes and SELECTs whose types name one of `any` and none of `none`.
    pub(super) fn holders(self, any: &[DeclId], none: &[DeclId]) -> Vec<Holder> {
        let names = |taken: &FxHashSet<DeclRef>, entities: &[DeclId]| {
            entities.iter().any(|&id| taken.contains(&self.model[id].place))
        };
        let all = self.edition.holders.get_or_init(|| uses::holders(self.edition.analysis));
        let found =
            all.iter().filter(|(_, each)| each.iter().any(|it| names(it, any) && !names(it, none)));
        found.map(|(&holder, _)| holder).collect()
    }

    /// Whether files can hold a value of a type under the type's own name, or one of its items.
    pub(super) fn is_written_in_files(self, id: DeclId) -> bool {
        match self.model[id].shape() {
            Shape::Entity { .. } | Shape::Enumeration(_) | Shape::Select(_) => true,
            Shape::Defined(_) => self.edition.usage().by_selects.contains(&self.model[id].name),
            _ => false,
        }
    }

    pub(super) fn change(self, id: DeclId, kind: ChangeKind, details: Vec<Detail>) -> Change {
        let decl = &self.model[id];
        Change { schema: self.name, name: decl.name, noun: decl.shape().noun(), kind, details }
    }
}

impl Pair<'_> {
    pub(super) fn canonical(self) -> Canonical {
        Canonical { schemas: [self.old.name, self.new.name] }
    }
}
