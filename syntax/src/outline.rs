//! Checks the order of a file's top-level items, which are parsed one by one.

use crate::{Edit, Element, Fix, Kind, Node, Problem, SyntaxError, TextRange, TextSize};

pub(crate) fn check(root: Node, errors: &mut Vec<SyntaxError>) {
    let mut head: Option<Node> = None;
    // The last item of the schema, or of the run of items outside any schema.
    let mut previous: Option<Node> = None;
    let mut after_garbage = false;
    for item in root.nodes() {
        match item.kind() {
            Kind::Error => {
                after_garbage = true;
                continue;
            }
            Kind::SchemaHead => {
                errors.extend(head.map(|head| unclosed(head, previous.unwrap_or(head))));
                (head, previous, after_garbage) = (Some(item), None, false);
                continue;
            }
            Kind::SchemaEnd => {
                if head.is_none() && previous.is_none() && !after_garbage {
                    let fix = Fix::new("Remove END_SCHEMA", false, Edit::delete(item.range()));
                    let message = "END_SCHEMA closes nothing";
                    errors.push(error(Problem::SurplusEnd, item, message).with_fix(fix));
                }
                (head, previous, after_garbage) = (None, None, false);
                continue;
            }
            _ => {}
        }
        let misplaced = match (item.kind(), previous.map(Node::kind)) {
            // Unreadable text before it may have been the head.
            (_, None) if head.is_none() && !after_garbage => Some("this stands outside any SCHEMA"),
            (_, None | Some(Kind::Interface)) => None,
            (Kind::Interface, _) => Some("USE FROM and REFERENCE FROM come first in a schema"),
            (Kind::ConstantBlock, _) => {
                Some("a schema has one CONSTANT block, before its other declarations")
            }
            _ => None,
        };
        errors.extend(misplaced.map(|message| error(Problem::Misplaced, item, message)));
        previous = Some(item);
    }
    if let Some(head) = head {
        // What cut the last item short took the END_SCHEMA with it.
        let last = root.nodes().last().unwrap_or(head);
        let is_cut_short = errors.iter().any(|error| {
            error.problem == Problem::UnclosedRemark && error.range.start() >= last.range().end()
        });
        if !is_cut_short {
            errors.push(unclosed(head, last));
        }
    }
}

fn error(problem: Problem, item: Node, message: &str) -> SyntaxError {
    let keyword: TextRange = item.children().next().map_or(item.range(), Element::range);
    SyntaxError::new(problem, keyword, message)
}

fn unclosed(head: Node, last: Node) -> SyntaxError {
    let end: TextSize = last.range().end();
    let fix = Fix::new("Add END_SCHEMA", true, Edit::insert(end, "\n\nEND_SCHEMA;"));
    error(Problem::MissingEnd, head, "this SCHEMA has no END_SCHEMA").with_fix(fix)
}
