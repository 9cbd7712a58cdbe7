//! Names the arguments of entity constructors, which EXPRESS gives only by position.

use express_analysis::{Access, Analysis, File, Item, Name, Symbol};
use express_syntax::ast::{self, Ast, Expr};
use express_syntax::{Node, TextRange, TextSize};
use rustc_hash::FxHashMap;

/// The name of the attribute that the argument at `offset` fills, as `length_exponent:`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
}

/// In text order.
pub fn inlay_hints(analysis: &Analysis, file: File, range: TextRange) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    for (item, node) in analysis.items(file).filter(|it| it.1.range().intersect(range).is_some()) {
        analysis.unwind_if_cancelled();
        item_hints(analysis, item, node, &mut hints);
    }
    hints.retain(|hint| range.contains_inclusive(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn item_hints(analysis: &Analysis, item: Item, node: Node, hints: &mut Vec<InlayHint>) {
    let occurrences = analysis.index_node(item, node, None).occurrences.into_iter();
    let entities = occurrences.filter(|it| it.access == Access::Call).filter_map(|it| {
        let Symbol::Declaration(place) = it.symbol else { return None };
        let (model, id) = analysis.declaration(place)?;
        model.entity(id).and(Some((*it.ranges.first()?, (model, id))))
    });
    let entities: FxHashMap<TextRange, _> = entities.collect();
    for call in node.descendants().take_while(|_| !entities.is_empty()).filter_map(ast::Call::cast)
    {
        let Some(&(model, id)) = call.callee().and_then(|it| entities.get(&it.range())) else {
            continue;
        };
        let attributes =
            model.constructor_places(id, Some(call.arguments().count())).collect::<Vec<_>>();
        for (argument, attribute) in call.arguments().zip(attributes) {
            let attribute = model.attribute(attribute);
            if !matches!(argument, Expr::Name(name) if Name::of(name) == attribute.name) {
                let label = format!("{}:", attribute.name);
                hints.push(InlayHint { offset: argument.range().start(), label });
            }
        }
    }
}
