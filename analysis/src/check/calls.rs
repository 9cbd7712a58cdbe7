//! Checks calls of functions, procedures and built-ins, and entity constructors.

use express_syntax::ast::{self, Expr};
use express_syntax::{TextRange, Token};
use smallvec::SmallVec;

use super::names::Wanted;
use super::strings::Usage;
use super::{Checker, Finding, Place};
use crate::model::{DeclId, DeclKind, Parameter, Sorts, Ty};
use crate::summary::AggregateKind;
use crate::{Access, Builtin, Code, Name, Symbol};

type Arguments<'a> = SmallVec<[(Expr<'a>, Ty); 4]>;

impl<'a> Checker<'a> {
    pub(super) fn function_call(&mut self, call: ast::Call<'a>) -> Ty {
        self.call(call, Wanted::Function)
    }

    pub(super) fn procedure_call(&mut self, call: ast::Call<'a>) {
        self.call(call, Wanted::Procedure);
    }

    fn call(&mut self, call: ast::Call<'a>, wanted: Wanted) -> Ty {
        let Some(callee) = call.callee() else { return Ty::Unknown };
        let builtin = Builtin::named(Name::of(callee));
        if let Some(builtin) =
            builtin.filter(|it| it.is_procedure() == (wanted == Wanted::Procedure))
        {
            return self.builtin(call, callee, builtin).0;
        }
        let model = self.model;
        let id =
            self.declared(callee, wanted, Access::Call).filter(|&id| !model[id].summary().damaged);
        let (parameters, result): (&[Parameter], _) = match id.map(|id| &model[id].kind) {
            Some(DeclKind::Function { parameters, result }) => (parameters, result),
            Some(DeclKind::Procedure { parameters }) => (parameters, &Ty::Unknown),
            _ => (&[], &Ty::Unknown),
        };
        let mut arguments = Arguments::new();
        for (index, argument) in call.arguments().enumerate() {
            arguments.push((
                argument,
                match parameters.get(index) {
                    Some(parameter) if parameter.is_var => self.var_argument(argument),
                    Some(parameter) => self.expr_against(argument, &parameter.ty),
                    None => self.expr(argument),
                },
            ));
        }
        self.frame.speaks_of_units |= arguments.len() == crate::units::BASES.len();
        let Some(id) = id else { return Ty::Unknown };
        if model.entity(id).is_some() {
            return self.constructor(call, callee, id, &arguments);
        }
        self.check_arguments(
            call,
            callee,
            id,
            parameters.iter().map(|it| (it.name, &it.ty)),
            &arguments,
        );
        let given = parameters.iter().map(|it| &it.ty).zip(arguments.iter().map(|it| &it.1));
        self.instantiate(result, &given.collect::<SmallVec<[_; 4]>>())
    }

    fn var_argument(&mut self, argument: Expr<'a>) -> Ty {
        if !matches!(argument, Expr::Name(_) | Expr::Path(_)) {
            let message = "a VAR parameter is changed by the call, so it takes a variable";
            self.flag(Code::ArgumentType, argument.range(), message);
            self.expr(argument);
            return Ty::Unknown;
        }
        self.place(argument)
    }

    fn constructor(
        &mut self,
        call: ast::Call,
        callee: Token,
        entity: DeclId,
        arguments: &Arguments<'a>,
    ) -> Ty {
        let model = self.model;
        let places = || {
            model.constructor_places(entity, Some(arguments.len())).map(|id| model.attribute(id))
        };
        if places().count() == arguments.len() || !model.has_repeated_attribute(entity) {
            self.check_arguments(
                call,
                callee,
                entity,
                places().map(|it| (it.name, &it.ty)),
                arguments,
            );
        }
        Ty::Named(entity)
    }

    fn check_arguments<'p>(
        &mut self,
        call: ast::Call,
        callee: Token,
        id: DeclId,
        parameters: impl Iterator<Item = (Name, &'p Ty)>,
        arguments: &Arguments<'a>,
    ) {
        let parameters: SmallVec<[_; 8]> = parameters.collect();
        let declared = Place::Of(self.model.decl_symbol(id));
        if parameters.len() != arguments.len() {
            let mut finding = count_finding(
                callee,
                call.0.range(),
                parameters.iter().map(|it| it.0.text()),
                arguments.len(),
            );
            if arguments.len() > parameters.len() && !self.model.supertypes(id).is_empty() {
                finding.message +=
                    "; inherited attributes go to their own entity's constructor, joined by `||`";
            }
            return self.add(finding.related(declared, "declared here"));
        }
        let mut misfits = parameters
            .iter()
            .zip(arguments)
            .filter(|((_, wanted), (value, ty))| !self.value_fits(*value, ty, wanted));
        // Two arguments that changed places are one fault.
        if let Some(((name, wanted), (value, ty))) = misfits.next() {
            let message = format!(
                "`{name}` of `{}` is `{}`, but this is `{}`",
                callee.word(),
                self.show(wanted),
                self.show(ty)
            );
            let finding = Finding::new(Code::ArgumentType, value.range(), message)
                .related(declared, "declared here");
            self.add(self.blaming_one_of(finding, ty, wanted));
        }
    }

    pub(super) fn wrong_count<'n>(
        &mut self,
        callee: Token,
        range: TextRange,
        names: impl Iterator<Item = &'n str>,
        given: usize,
    ) {
        self.add(count_finding(callee, range, names, given));
    }

    /// A result type with its type labels replaced by what the arguments gave for them.
    fn instantiate(&self, result: &Ty, given: &[(&Ty, &Ty)]) -> Ty {
        match result {
            Ty::Generic(Some(label)) | Ty::GenericEntity(Some(label)) => {
                let bound = given
                    .iter()
                    .filter_map(|(parameter, argument)| self.bound_to(*label, parameter, argument));
                match Ty::union(bound) {
                    Ty::Indeterminate => Ty::Unknown,
                    ty => ty,
                }
            }
            Ty::Aggregate(aggregate) => match self.instantiate(&aggregate.1, given) {
                element if element == aggregate.1 => result.clone(),
                element => Ty::aggregate(aggregate.0.kind, element),
            },
            other => other.clone(),
        }
    }

    fn bound_to(&self, label: Name, parameter: &Ty, argument: &Ty) -> Option<Ty> {
        match parameter {
            Ty::Generic(it) | Ty::GenericEntity(it) => {
                (*it == Some(label)).then(|| argument.clone())
            }
            Ty::Aggregate(it) => {
                self.bound_to(label, &it.1, &self.model.element(argument).unwrap_or(Ty::Unknown))
            }
            _ => None,
        }
    }

    /// The type of a call of a built-in, and the type of its first argument.
    pub(super) fn builtin(
        &mut self,
        call: ast::Call<'a>,
        callee: Token,
        builtin: Builtin,
    ) -> (Ty, Ty) {
        self.note_surroundings(callee);
        self.occurs(callee.range(), Access::Call, |_| Symbol::Builtin(builtin));
        let parameters = builtin.parameters();
        let mut arguments = Arguments::new();
        let (mut role, before) = (None, self.report.findings.len());
        for (index, argument) in call.arguments().enumerate() {
            let ty = match (builtin, index) {
                (Builtin::Usedin, 1) if let Some(named) = self.string(argument, Usage::Role) => {
                    role = Some(named);
                    Ty::STRING
                }
                (Builtin::Insert | Builtin::Remove, 0) => self.var_argument(argument),
                _ => self.expr(argument),
            };
            arguments.push((argument, ty));
        }
        let fits = if arguments.len() == parameters.len() {
            self.check_builtin_arguments(builtin, &arguments)
        } else {
            self.wrong_count(
                callee,
                call.0.range(),
                parameters.iter().map(|it| it.0),
                arguments.len(),
            );
            false
        };
        let first = arguments.first().filter(|_| fits).map_or(Ty::Unknown, |it| it.1.clone());
        // After `SIZEOF(s >= 1)` with its bracket out of place, what follows is off as well.
        let mut inside = self.report.findings[before..].iter().map(|it| (it.code, it.range));
        let is_garbled = inside.any(|(code, range)| {
            code == Code::OperandType && arguments.iter().any(|it| it.0.range() == range)
        });
        let result = match builtin {
            _ if is_garbled => Ty::Unknown,
            Builtin::Abs => self.numeric(&first),
            Builtin::Nvl if fits => Ty::union(arguments.into_iter().map(|it| it.1)),
            Builtin::Typeof | Builtin::Rolesof => self.set_of_strings.clone(),
            Builtin::Usedin => {
                let users =
                    role.and_then(|role| self.role_users(role, &first, arguments[1].0.range()));
                Ty::aggregate(AggregateKind::Bag, users.unwrap_or(Ty::Unknown))
            }
            _ => builtin.simple_result(),
        };
        (result, first)
    }

    fn check_builtin_arguments(&mut self, builtin: Builtin, arguments: &Arguments<'a>) -> bool {
        let name = builtin.name();
        for ((_, wanted), (value, ty)) in builtin.parameters().iter().zip(arguments) {
            let is_other_aggregate = *wanted == "LIST"
                && matches!(self.model.base(ty), Ty::Aggregate(it) if !matches!(it.0.kind, AggregateKind::List | AggregateKind::Any));
            if is_other_aggregate || !self.model.sorts(ty).meets(Builtin::sorts_of(wanted)) {
                let hint = match (builtin, self.model.sorts(ty)) {
                    (Builtin::Sizeof, Sorts::STRING) => "; LENGTH counts characters",
                    (Builtin::Length, Sorts::AGGREGATE) => "; SIZEOF counts elements",
                    _ => "",
                };
                let message =
                    format!("{name} takes `{wanted}` here, but this is `{}`{hint}", self.show(ty));
                self.flag(Code::ArgumentType, value.range(), message);
                return false;
            }
        }
        let wanted = match builtin {
            Builtin::Insert | Builtin::ValueIn => self.model.element(&arguments[0].1),
            Builtin::Nvl => Some(arguments[0].1.clone()),
            _ => None,
        };
        if let Some(wanted) = wanted.filter(|wanted| !self.can_fit(&arguments[1].1, wanted)) {
            let (value, ty) = &arguments[1];
            let message = format!(
                "{name} takes `{}` here, to match its first argument, but this is `{}`",
                self.show(&wanted),
                self.show(ty)
            );
            self.flag(Code::ArgumentType, value.range(), message);
            return false;
        }
        true
    }
}

fn count_finding<'n>(
    callee: Token,
    range: TextRange,
    names: impl Iterator<Item = &'n str>,
    given: usize,
) -> Finding {
    let names: Vec<&str> = names.collect();
    let takes = match names.len() {
        0 => "no arguments".to_owned(),
        1 => format!("1 argument ({})", names[0]),
        count => format!("{count} arguments ({})", names.join(", ")),
    };
    Finding::new(
        Code::ArgumentCount,
        range,
        format!("`{}` takes {takes}, not {given}", callee.word()),
    )
}
