//! Makes ten times the input, from copies whose names differ.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use express_analysis::summary::declaration_nodes;
use express_syntax::{Kind, Node, Parse};

use crate::corpus;

/// One schema with ten copies of each declaration. The copies share their attributes' names.
pub(crate) fn schema(original: &Path, scratch: &Path) -> PathBuf {
    let parse = Parse::new(&corpus::read(original));
    let items: Vec<Node> = parse.root().nodes().collect();
    let names = names_of(items.iter().flat_map(|&item| declaration_nodes(item)).map(|it| it.0));
    let (mut constants, mut others) = (String::new(), String::new());
    for child in parse.root().children_with_trivia() {
        match (child.kind(), child.node()) {
            (Kind::SchemaHead | Kind::SchemaEnd, _) => {}
            (Kind::ConstantBlock, Some(block)) => constants.extend(block.nodes().map(Node::text)),
            _ => others += &child.text(),
        }
    }
    let copies = |text: &str| (0..10).map(|copy| renamed(text, &names, copy)).collect::<String>();
    let (head, constants, others) = (items[0].text(), copies(&constants), copies(&others));
    let path = scratch.join("tenfold.exp");
    std::fs::write(
        &path,
        format!("{head} CONSTANT {constants} END_CONSTANT; {others} END_SCHEMA;"),
    )
    .unwrap();
    path
}

/// Ten copies of a library, each with its own schema names.
pub(crate) fn library(original: &Path, scratch: &Path) -> PathBuf {
    let files = corpus::schema_files(original).into_iter().map(|path| (corpus::read(&path), path));
    let (files, mut names): (Vec<_>, _) = (files.collect(), HashSet::new());
    for (text, _) in &files {
        names.extend(names_of(
            Parse::new(text).root().nodes().filter(|it| it.kind() == Kind::SchemaHead),
        ));
    }
    let root = scratch.join("tenfold");
    for (copy, (text, path)) in (0..10).flat_map(|copy| files.iter().map(move |it| (copy, it))) {
        let path = root.join(copy.to_string()).join(path.strip_prefix(original).unwrap());
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, renamed(text, &names, copy)).unwrap();
    }
    root
}

fn names_of<'t>(nodes: impl Iterator<Item = Node<'t>>) -> HashSet<String> {
    nodes.filter_map(Node::name).map(|name| name.text().to_ascii_lowercase()).collect()
}

/// Adds the copy's number to each of the names, in strings too.
fn renamed(text: &str, names: &HashSet<String>, copy: usize) -> String {
    let ends_word = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let mut new = String::new();
    for piece in text.split_inclusive(ends_word) {
        let word = piece.trim_end_matches(ends_word);
        new += word;
        if names.contains(&word.to_ascii_lowercase()) {
            new += &copy.to_string();
        }
        new += &piece[word.len()..];
    }
    new
}
