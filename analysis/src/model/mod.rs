//! The resolved declarations of one family of schemas: all that a body needs to know of others.
//!
//! It is built from summaries in one pass with worklists, so cycles cost nothing special. Its ids
//! are dense and mean nothing in another model or after a change; [`crate::Symbol`]s last.

mod attributes;
mod build;
mod constructed;
mod fit;
mod hierarchy;
mod interfacing;
mod scope;
mod ty;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use attributes::{Attribute, AttributeId};
pub(crate) use build::MAX_SUBTYPE_DEPTH;
pub use constructed::{Constructed, ItemId};
pub(crate) use fit::Sorts;
pub use hierarchy::Entity;
pub(crate) use interfacing::Outcome;
pub use scope::Found;
pub use ty::Ty;

use crate::db::Db;
use crate::summary::{self, ItemSummary};
use crate::{Analysis, DeclRef, Item, Name, Schema, directory};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SchemaId(u32);

#[derive(Default)]
pub struct Model {
    scopes: Vec<scope::Scope>,
    decls: Vec<Decl>,
    schema_ids: FxHashMap<Schema, SchemaId>,
    /// The first declaration of each item; the others follow it.
    first_decls: FxHashMap<Item, DeclId>,
    /// For each name, the schemas that declare it or list it in a USE FROM.
    offers: FxHashMap<Name, SmallVec<[scope::Offer; 1]>>,
    /// The declarations inside algorithms.
    nested: FxHashMap<(DeclId, Name), DeclId>,
    /// What became of each item of an interface's list.
    outcomes: FxHashMap<Item, Vec<Outcome>>,
    attributes_by_name: FxHashMap<Name, SmallVec<[AttributeId; 2]>>,
    items_by_name: FxHashMap<Name, SmallVec<[ItemId; 2]>>,
    clashing_names: OnceLock<Vec<Name>>,
    vocabulary: OnceLock<vocabulary::Vocabulary>,
}

pub struct Decl {
    pub name: Name,
    pub schema: SchemaId,
    pub place: DeclRef,
    pub parent: Option<DeclId>,
    pub kind: DeclKind,
    /// Set on one declaration per schema of a cycle: the next one round it.
    pub(crate) cycle: Option<DeclId>,
    pub(crate) is_in_cycle: bool,
    item: Arc<ItemSummary>,
}

pub enum DeclKind {
    Entity(Box<Entity>),
    /// `base` is `underlying` with every defined type followed to its end.
    Defined {
        underlying: Ty,
        base: Ty,
    },
    Select(Box<Constructed>),
    Enumeration(Box<Constructed>),
    Function {
        parameters: Box<[Parameter]>,
        result: Ty,
    },
    Procedure {
        parameters: Box<[Parameter]>,
    },
    Constant(Ty),
    /// A rule or a subtype constraint.
    Constraint,
}

pub struct Parameter {
    pub name: Name,
    pub is_var: bool,
    pub ty: Ty,
}

impl Decl {
    /// The declaration as it is written.
    pub fn summary(&self) -> &summary::Declaration {
        &self.item.declarations()[self.place.index as usize]
    }

    pub fn shape(&self) -> &summary::Shape {
        &self.summary().shape
    }
}

impl std::ops::Index<DeclId> for Model {
    type Output = Decl;

    #[inline]
    fn index(&self, id: DeclId) -> &Decl {
        &self.decls[id.0 as usize]
    }
}

impl Model {
    pub fn declarations(&self) -> impl Iterator<Item = (DeclId, &Decl)> {
        (0..).map(DeclId).zip(&self.decls)
    }

    /// The id of a declaration of this model.
    pub fn id_of(&self, place: DeclRef) -> Option<DeclId> {
        let id = DeclId(self.first_decls.get(&place.item)?.0 + place.index);
        self.decls.get(id.0 as usize).filter(|decl| decl.place == place).map(|_| id)
    }

    /// The id of a schema of this model.
    pub fn schema_id(&self, schema: Schema) -> Option<SchemaId> {
        self.schema_ids.get(&schema).copied()
    }
}

#[salsa::tracked(no_eq)]
fn model(db: &dyn Db, leader: Schema) -> Model {
    build::build(db, directory::members(db, leader))
}

/// The model that holds a schema, and the schema's id in it.
pub(crate) fn model_of(db: &dyn Db, schema: Schema) -> (&Model, SchemaId) {
    let model = model(db, directory::leader(db, schema));
    (model, model.schema_ids[&schema])
}

impl Analysis {
    /// The model that holds a schema, and the schema's id in it.
    pub fn model(&self, schema: Schema) -> (&Model, SchemaId) {
        model_of(&self.db, schema)
    }
}
