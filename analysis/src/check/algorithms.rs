//! Checks the heads of functions, procedures and rules, and runs the checks on their bodies.

use express_syntax::{Kind, ast};

use super::Checker;
use super::data_types::Position;
use super::names::Wanted;
use super::statements::Exit;
use crate::{Access, Code, Name, VariableKind};

impl<'a> Checker<'a> {
    pub(super) fn algorithm(&mut self, algorithm: ast::Algorithm<'a>) {
        let first = self.variables.len();
        let parameters = algorithm.parameters().map(|line| (line, VariableKind::Parameter));
        // Bounds and initial values may read any of the variables, so all are declared first.
        for (line, kind) in parameters.chain(algorithm.locals().map(|it| (it, VariableKind::Local)))
        {
            let ty = self.resolve(line.ty());
            line.names().for_each(|name| self.declare(name, ty.clone(), kind, first));
        }
        let mut labels = self.type_labels.clone();
        for line in algorithm.parameters() {
            self.data_type(line.ty(), &mut Position::Parameter(&mut labels));
        }
        self.data_type(algorithm.result(), &mut Position::Dependent(&labels));
        for token in algorithm.populations() {
            let entity = self.declared(token, Wanted::Entity, Access::Read);
            self.frame.populations.extend(entity);
        }
        self.frame.exit = match algorithm.0.kind() {
            Kind::FunctionDecl => Exit::Value(self.resolve(algorithm.result())),
            Kind::ProcedureDecl => Exit::Bare,
            _ => Exit::Never,
        };

        let outer_labels = std::mem::replace(&mut self.type_labels, labels.clone());
        algorithm.items().for_each(|nested| self.declaration(nested));
        self.type_labels = outer_labels;
        for line in algorithm.locals() {
            self.data_type(line.ty(), &mut Position::Dependent(&labels));
            if line.value().is_some() {
                self.assigned(line.value(), &self.resolve(line.ty()), line.0.name());
            }
        }
        self.block(algorithm.body());
        self.domain_rules(algorithm.0, &mut Vec::new());
        if self.index.is_none() && !self.is_nesting_in_doubt() {
            self.flow(algorithm);
            self.unused_variables(first);
        }
    }

    fn unused_variables(&mut self, first: usize) {
        let unused = self.variables[first..].iter().filter(|variable| !variable.is_used);
        let unused: Vec<(Name, _, _)> = unused.map(|it| (it.name, it.kind, it.range)).collect();
        for (name, kind, range) in unused {
            let (code, noun) = match kind {
                VariableKind::Parameter => (Code::UnusedParameter, "parameter"),
                _ => (Code::UnusedVariable, "variable"),
            };
            self.flag(code, range, format!("the {noun} `{name}` is never used"));
        }
    }
}
