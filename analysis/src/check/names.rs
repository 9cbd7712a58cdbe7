//! Declares names and looks them up, through the scopes from a QUERY variable out to the schema.

use express_syntax::spelling::{in_case_of, letters, slips_between};
use express_syntax::{Damage, Fix, Kind, Token};
use smallvec::SmallVec;

use super::{Checker, Finding, Place, ScopeVariable, Surroundings};
use crate::model::{DeclId, DeclKind, Found, ItemId, Ty};
use crate::summary::{AggregateKind, Shape};
use crate::{Access, Builtin, Code, Name, Symbol, VariableKind};

/// What may stand at a place in the grammar.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Type,
    Entity,
    Value,
    Function,
    Procedure,
}

impl Wanted {
    fn admits(self, shape: &Shape) -> bool {
        match self {
            Wanted::Type => shape.is_named_type(),
            Wanted::Entity => matches!(shape, Shape::Entity { .. }),
            Wanted::Value => shape.is_resource(),
            Wanted::Function => matches!(shape, Shape::Function { .. } | Shape::Entity { .. }),
            Wanted::Procedure => matches!(shape, Shape::Procedure { .. }),
        }
    }

    fn phrase(self) -> &'static str {
        match self {
            Wanted::Type => "a type",
            Wanted::Entity => "an entity",
            Wanted::Value => "a value",
            Wanted::Function => "a function or an entity",
            Wanted::Procedure => "a procedure",
        }
    }

    /// The reserved words that would parse as a name of this sort if they were misspelled.
    fn reserved_words(self) -> Vec<&'static str> {
        use Kind::*;
        let builtins = |is_procedure| {
            let of_sort = Builtin::ALL.iter().filter(move |it| it.is_procedure() == is_procedure);
            of_sort.map(|builtin| builtin.name())
        };
        match self {
            Wanted::Type => {
                let simple =
                    [IntegerKw, RealKw, NumberKw, BooleanKw, LogicalKw, StringKw, BinaryKw];
                simple.into_iter().chain([GenericKw, GenericEntityKw]).map(Kind::text).collect()
            }
            Wanted::Entity => Vec::new(),
            Wanted::Value => [SelfKw, TrueKw, FalseKw, UnknownKw, ConstEKw].map(Kind::text).into(),
            Wanted::Function => builtins(false).chain([NotKw.text()]).collect(),
            Wanted::Procedure => {
                builtins(true).chain([ReturnKw, EscapeKw, SkipKw].map(Kind::text)).collect()
            }
        }
    }
}

/// `noun` with its indefinite article.
pub(super) fn one(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

impl<'a> Checker<'a> {
    pub(super) fn check_declared_name(&mut self, token: Token, id: DeclId) {
        let decl = &self.model[id];
        self.check_not_reserved(token, decl.name);
        let first = match decl.parent {
            Some(_) => self.model.lookup_within(self.schema, decl.parent, decl.name),
            None => self.model.lookup(self.schema, decl.name),
        };
        if let Some(first) = first.decl().filter(|&first| first != id) {
            let message = format!("`{}` is declared twice", decl.name);
            let place = Place::Of(self.model.decl_symbol(first));
            self.add(
                Finding::new(Code::DuplicateName, token.range(), message)
                    .related(place, "first declared here"),
            );
        }
        if let Some(next) = decl.cycle {
            let relation = match decl.kind {
                DeclKind::Entity(_) => "its own supertype",
                DeclKind::Select(_)
                    if self.model.constructed(id).is_some_and(|it| it.based_on != Some(next)) =>
                {
                    "a member of itself"
                }
                _ => "defined by itself",
            };
            let mut finding = Finding::new(
                Code::CyclicDeclaration,
                token.range(),
                format!("`{}` is {relation}", decl.name),
            );
            if next != id {
                finding.message += &format!(", through `{}`", self.model[next].name);
                finding = finding
                    .related(Place::Of(self.model.decl_symbol(next)), "which leads back to it");
            }
            self.add(finding);
        }
    }

    pub(super) fn check_not_reserved(&mut self, token: Token, name: Name) {
        if let Some(builtin) = Builtin::named(name) {
            let message =
                format!("{} is a built-in, so it is reserved and cannot be a name", builtin.name());
            self.flag(Code::ReservedWord, token.range(), message);
        }
    }

    /// Brings a variable into scope. It must not be among the variables from `scope_start` on.
    pub(super) fn declare(&mut self, token: Token, ty: Ty, kind: VariableKind, scope_start: usize) {
        let (name, range, item) = (Name::of(token), token.range(), self.item);
        self.check_not_reserved(token, name);
        self.occurs(range, Access::Declare, |_| Symbol::Local(item, range, kind));
        self.has_type(range, &ty);
        let mut ty = ty;
        if let Some(first) = self.variables[scope_start..].iter_mut().find(|it| it.name == name) {
            let finding =
                Finding::new(Code::DuplicateName, range, format!("`{name}` is declared twice"));
            let place = Place::Here(first.range);
            (first.is_used, ty) = (true, Ty::Unknown);
            self.add(finding.related(place, "first declared here"));
        }
        self.variables.push(ScopeVariable { name, ty, kind, range, is_used: false });
    }

    /// Runs `inside` with a variable that hides any other of its name.
    pub(super) fn with_variable<R>(
        &mut self,
        variable: Option<Token>,
        ty: Ty,
        kind: VariableKind,
        inside: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = self.variables.len();
        variable.into_iter().for_each(|token| self.declare(token, ty.clone(), kind, outer));
        let result = inside(self);
        self.variables.truncate(outer);
        result
    }

    /// The declaration that a name means where a type, an entity or a procedure must stand.
    pub(super) fn declared(
        &mut self,
        token: Token,
        wanted: Wanted,
        access: Access,
    ) -> Option<DeclId> {
        let name = Name::of(token);
        let found = match wanted {
            Wanted::Type | Wanted::Entity => self.model.lookup_type(self.schema, self.within, name),
            _ => self.model.lookup_within(self.schema, self.within, name),
        };
        self.note_surroundings(token);
        match found {
            Found::One(id) => {
                self.refers(token, access, id);
                let is_right = wanted.admits(self.model[id].shape());
                if !is_right {
                    self.wrong_kind(token, id, wanted);
                }
                return is_right.then_some(id);
            }
            Found::Clashing(id) => self.refers(token, access, id),
            Found::Elsewhere => {}
            Found::Nothing => self.unknown_name(token, wanted),
        }
        None
    }

    fn wrong_kind(&mut self, token: Token, id: DeclId, wanted: Wanted) {
        let is = one(self.model[id].shape().noun());
        let mut message =
            format!("`{}` is {is}, but {} must stand here", token.word(), wanted.phrase());
        if wanted == Wanted::Value && self.model.entity(id).is_some() {
            message +=
                "; an entity stands for its instances only in a RULE that lists it after FOR";
        }
        let finding = Finding::new(Code::WrongKind, token.range(), message);
        self.add(finding.related(Place::Of(self.model.decl_symbol(id)), "declared here"));
    }

    /// The variable that a name means here, which from now on counts as used.
    pub(super) fn variable(&mut self, token: Token, access: Access) -> Option<(Ty, VariableKind)> {
        let name = Name::of(token);
        let variable = self.variables.iter_mut().rev().find(|variable| variable.name == name)?;
        variable.is_used = true;
        let (ty, kind, range, item) =
            (variable.ty.clone(), variable.kind, variable.range, self.item);
        self.occurs(token.range(), access, |_| Symbol::Local(item, range, kind));
        Some((ty, kind))
    }

    pub(super) fn note_surroundings(&mut self, token: Token) {
        if self.probe.is_some_and(|probe| token.range().contains_inclusive(probe))
            && let Some(index) = &mut self.index
        {
            index.surroundings = Some(Surroundings { variables: self.variables.clone() });
        }
    }

    /// The type of a bare name in an expression.
    pub(super) fn value_name(&mut self, token: Token) -> Ty {
        self.note_surroundings(token);
        if let Some((ty, _)) = self.variable(token, Access::Read) {
            return ty;
        }
        let name = Name::of(token);
        if let Some(entity) = self.frame.entity {
            let found = self.model.attributes_named(entity, name);
            if !found.is_empty() {
                return self.inherited_attribute(token, entity, &found, Access::Read);
            }
        }
        let found = self.model.lookup_within(self.schema, self.within, name);
        if let Found::One(id) = found
            && let Some(ty) = self.value_of(id)
        {
            let is_call = matches!(self.model[id].kind, DeclKind::Function { .. });
            self.refers(token, if is_call { Access::Call } else { Access::Read }, id);
            return ty;
        }
        let items = self.visible_items(name);
        if !items.is_empty() {
            for &item in &items {
                self.needs(item.enumeration);
                self.occurs(token.range(), Access::Read, |model| model.item_symbol(item));
            }
            let is_sure = !self.may_inherit_anything() && found != Found::Elsewhere;
            let enumerations = items.iter().map(|item| Ty::Named(item.enumeration));
            return if is_sure { Ty::union(enumerations) } else { Ty::Unknown };
        }
        found.decl().into_iter().for_each(|id| self.refers(token, Access::Read, id));
        match found {
            _ if self.may_inherit_anything() => {}
            Found::One(id) => match &self.model[id].kind {
                DeclKind::Function { parameters, .. } => {
                    self.wrong_count(
                        token,
                        token.range(),
                        parameters.iter().map(|it| it.name.text()),
                        0,
                    );
                }
                _ => self.wrong_kind(token, id, Wanted::Value),
            },
            Found::Nothing => self.unknown_name(token, Wanted::Value),
            Found::Clashing(_) | Found::Elsewhere => {}
        }
        Ty::Unknown
    }

    /// Whether no variable or attribute hides the declarations of this name.
    pub(super) fn means_declaration(&self, name: Name) -> bool {
        let is_attribute = |entity| !self.model.attributes_named(entity, name).is_empty();
        !self.variables.iter().any(|it| it.name == name)
            && !self.frame.entity.is_some_and(is_attribute)
    }

    pub(super) fn may_inherit_anything(&self) -> bool {
        self.frame.entity.and_then(|id| self.model.entity(id)).is_some_and(|entity| entity.is_open)
    }

    /// The type of a declaration's bare name, if that is a value.
    fn value_of(&self, id: DeclId) -> Option<Ty> {
        match &self.model[id].kind {
            DeclKind::Constant(ty) => Some(ty.clone()),
            DeclKind::Function { .. } if self.model[id].summary().damaged => Some(Ty::Unknown),
            DeclKind::Function { parameters, result } if parameters.is_empty() => {
                Some(result.clone())
            }
            DeclKind::Entity(_) if self.frame.populations.contains(&id) => {
                Some(Ty::aggregate(AggregateKind::Set, Ty::Named(id)))
            }
            _ => None,
        }
    }

    /// An item comes with its enumeration, however that is interfaced.
    pub(super) fn visible_items(&self, name: Name) -> SmallVec<[ItemId; 2]> {
        let model = self.model;
        let all = model.items_anywhere(name).iter().copied();
        let is_named = |id: DeclId| {
            model.lookup_within(self.schema, self.within, model[id].name).decl() == Some(id)
        };
        let named: SmallVec<_> = all.clone().filter(|item| is_named(item.enumeration)).collect();
        if named.len() == all.len() {
            return named;
        }
        let is_in_sight =
            |id: DeclId| model[id].parent.is_none() && model.reaches(self.schema, model[id].schema);
        all.filter(|item| named.contains(item) || is_in_sight(item.enumeration)).collect()
    }

    /// The reserved word that an unknown name is a misspelling of.
    pub(super) fn reserved_word_near(name: Name, wanted: Wanted) -> Option<(usize, &'static str)> {
        let near = wanted.reserved_words().into_iter().filter_map(|word| {
            let limit = if word.len() >= 6 && name.text().len() >= 6 { 2 } else { 1 };
            Some((slips_between(name.text(), word, limit)?, word))
        });
        // SIGN and COSH are no slips for SIN and COS.
        let is_plausible = |word: &str| word.len() > 3 || letters(word) == letters(name.text());
        near.filter(|&(slips, word)| slips > 0 && name.text().len() > 2 && is_plausible(word)).min()
    }

    #[cold]
    pub(super) fn unknown_name(&mut self, token: Token, wanted: Wanted) {
        let name = Name::of(token);
        // The parser has reported a keyword that stands as a name.
        if self.index.is_some()
            || Kind::keyword(name.text()).is_some_and(|it| !it.is_new_in_2004())
            || self.may_be_lost(name)
            || self.model.is_misimported(self.schema, name)
        {
            return;
        }
        if let Some(what) = self.other_meaning(name, wanted) {
            let message = format!("`{name}` is {what}, but {} must stand here", wanted.phrase());
            return self.flag(Code::WrongKind, token.range(), message);
        }
        let may_suggest = self.report.findings.len() < Self::MOST_SUGGESTIONS;
        let meant = if may_suggest { self.nearest(name, wanted) } else { Vec::new() };
        let slips_to_name =
            meant.first().and_then(|&meant| name.slips_from(meant, 3)).unwrap_or(usize::MAX);
        let is_declared = self.model.declarations_named(name).next().is_some();
        if let Some((slips, word)) = Self::reserved_word_near(name, wanted)
            && slips <= slips_to_name
            && !is_declared
        {
            let is_sure = slips == 1 && slips < slips_to_name && word.len() > 4;
            let fix = Fix::write(token.range(), &in_case_of(token.text(), word), is_sure);
            let message = format!("`{name}` is a misspelling of {word}");
            return self
                .add(Finding::new(Code::MisspelledKeyword, token.range(), message).fix(fix));
        }
        let noun = match wanted {
            Wanted::Type => "type or entity",
            Wanted::Entity => "entity",
            Wanted::Function => "function or entity",
            Wanted::Procedure => "procedure",
            Wanted::Value if self.frame.entity.is_some() => {
                "attribute, constant or enumeration item"
            }
            Wanted::Value => "variable, constant or enumeration item",
        };
        let finding = Finding::new(
            Code::UnknownName,
            token.range(),
            format!("there is no {noun} `{name}` here"),
        );
        self.add(Finding { wanted: Some(name), ..finding.suggest(meant) });
    }

    /// Searching for near names is slow, and past this many findings in one item nobody reads them.
    pub(super) const MOST_SUGGESTIONS: usize = 50;

    fn other_meaning(&self, name: Name, wanted: Wanted) -> Option<&'static str> {
        match Builtin::named(name) {
            // In `colour : colour` the missing type is the fault, not the variable.
            _ if wanted != Wanted::Type && self.variables.iter().any(|it| it.name == name) => {
                Some("a variable")
            }
            Some(builtin) if builtin.is_procedure() => Some("a built-in procedure"),
            Some(_) => Some("a built-in function"),
            None => None,
        }
    }

    fn nearest(&self, name: Name, wanted: Wanted) -> Vec<Name> {
        let model = self.model;
        let meaning = |it| {
            let id = model.lookup_within(self.schema, self.within, it).decl();
            let fits = id.filter(|&id| match wanted {
                Wanted::Value => {
                    self.value_of(id).is_some() || model.enumeration(&Ty::Named(id)).is_some()
                }
                _ => wanted.admits(model[id].shape()),
            });
            let item = || self.visible_items(it).first().and_then(|&item| model.item_name(item));
            let declared = fits.map(|id| model.as_declared(it, id));
            declared.or_else(|| item().filter(|_| wanted == Wanted::Value))
        };
        let mut names: Vec<Name> = Vec::new();
        if wanted == Wanted::Value {
            names.extend(self.variables.iter().map(|variable| variable.name));
            names.extend(self.frame.entity.into_iter().flat_map(|id| model.attribute_names(id)));
        }
        name.nearest_two(
            names.into_iter().chain(model.names_like(name, name.tolerance()).filter_map(meaning)),
        )
    }

    /// Whether the name stands in damaged text elsewhere in the item, which may have declared it.
    fn may_be_lost(&self, name: Name) -> bool {
        let is_lost = |token: &Token| {
            self.damage.iter().any(|damage| match damage {
                Damage::Guessed(range) | Damage::Lost(range) => range.contains_range(token.range()),
                // A loop that ends too early takes its variable with it.
                Damage::Nesting => token.kind() == Kind::Name,
                Damage::None => false,
            })
        };
        let is_word = |token: &Token| token.text().starts_with(char::is_alphabetic);
        let lost =
            || self.root.all_tokens().filter(is_word).filter(is_lost).map(Name::of).collect();
        !self.damage.is_empty() && self.lost_names.get_or_init(lost).contains(&name)
    }
}
