//! The type that the value at the cursor should have.

use express_analysis::model::{DeclKind, Ty};
use express_analysis::{Index, Name};
use express_syntax::Kind::*;

use super::Completer;
use super::names::types_ending_at;
use crate::nesting::{Frame, call};

impl Completer<'_> {
    pub(super) fn expected(&self, index: &Index) -> Option<Ty> {
        self.expected_in(&self.nesting.frames, 0, index)
    }

    /// For a value in the last of `frames`. It has `begun` tokens there: none, or its open bracket.
    fn expected_in(&self, frames: &[Frame], begun: usize, index: &Index) -> Option<Ty> {
        let (model, (frame, outer)) = (self.scope.model, frames.split_last()?);
        let type_of = |token| types_ending_at(index, token).next_back().cloned();
        match (frame.kind_back(begun), frame.opener) {
            (Some(Assign), EntityKw | LocalKw | ConstantKw) => {
                // Of `SET OF colour := [`, this is already the type of the elements.
                let name = frame.back(begun + 1).filter(|_| begun > 0 || !frame.has(OfKw))?;
                self.scope.lookup(Name::new(name.text)).map(Ty::Named)
            }
            (Some(InKw), _) if begun == 0 => None,
            (Some(kind), _) if kind.is_relation() || matches!(kind, Assign | InKw | Plus) => {
                type_of(frame.back(begun + 1)?)
            }
            (Some(ReturnKw), _) => match &model[self.scope.within?].kind {
                DeclKind::Function { result, .. } => Some(result.clone()),
                _ => None,
            },
            (None | Some(Comma), CaseKw) => type_of(*frame.head.last()?),
            (None | Some(Comma), LBracket) => {
                let ty = self.expected_in(outer, 1, index)?;
                Some(model.element(&ty).unwrap_or(ty))
            }
            (None | Some(Comma), LParen) => match call(outer.last()?, frame) {
                Some((callee, argument)) => self.parameter(callee, argument),
                None => self.expected_in(outer, 1, index),
            },
            _ => None,
        }
    }

    fn parameter(&self, callee: &str, argument: usize) -> Option<Ty> {
        let (model, id) = (self.scope.model, self.scope.lookup(Name::new(callee))?);
        match &model[id].kind {
            DeclKind::Function { parameters, .. } | DeclKind::Procedure { parameters } => {
                parameters.get(argument).map(|it| it.ty.clone())
            }
            _ => model.constructor_attributes(id).nth(argument).map(|it| it.ty.clone()),
        }
    }
}
