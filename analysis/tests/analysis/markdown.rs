//! Runs the examples in the rule pages and in `cases/`.
//!
//! An `express` fence is a file, put in `SCHEMA example` unless it has a SCHEMA. Fences that follow
//! one another with `file=PATH` make one workspace, and `library` gives a file that role. A line
//! ending in `--> CODE` must get that report and no line any other; hints count only in an example
//! that marks one. The mark may go on with `| part of the message` and `=> text after the fix`.

use std::path::Path;

use express_analysis::{Code, Diagnostic, Role, Severity, Workspace};
use express_syntax::apply_edits;

use crate::line_of;

struct Fence {
    path: String,
    role: Role,
    text: String,
    marks: Vec<Mark>,
}

struct Mark {
    line: u32,
    code: String,
    message: String,
    fixed: String,
}

fn fence(info: &str, lines: &[&str]) -> Fence {
    let (mut text, mut marks) = (String::new(), Vec::new());
    for (source, line) in lines.iter().zip(1..) {
        let mut parts = source.split("--> ");
        text += parts.next().unwrap();
        text.push('\n');
        for mark in parts {
            let (mark, fixed) = mark.split_once(" => ").unwrap_or((mark, ""));
            let (code, message) = mark.split_once(" | ").unwrap_or((mark, ""));
            let [code, message, fixed] = [code, message, fixed].map(|it| it.trim().to_owned());
            marks.push(Mark { line, code, message, fixed });
        }
    }
    if !text.contains("SCHEMA ") && !info.contains("bare") {
        text = format!("SCHEMA example; {text}END_SCHEMA;\n");
    }
    let path = info.split(' ').find_map(|word| word.strip_prefix("file=")).unwrap_or("example.exp");
    let role = if info.contains(" library") { Role::Library } else { Role::Checked };
    Fence { path: format!("/{path}"), role, text, marks }
}

/// Each example with the line on which it starts.
fn examples(page: &str) -> Vec<(usize, Vec<Fence>)> {
    let lines: Vec<&str> = page.lines().collect();
    let mut examples: Vec<(usize, Vec<Fence>)> = Vec::new();
    let (mut at, mut is_open) = (0, false);
    while at < lines.len() {
        if let Some(info) = lines[at].strip_prefix("```express") {
            let length = lines[at + 1..].iter().position(|line| *line == "```").unwrap();
            if !(is_open && info.contains("file=")) {
                examples.push((at + 1, Vec::new()));
            }
            examples.last_mut().unwrap().1.push(fence(info, &lines[at + 1..][..length]));
            is_open = info.contains("file=");
            at += length + 1;
        } else if !lines[at].is_empty() {
            is_open = false;
        }
        at += 1;
    }
    examples
}

/// What is wrong with an example.
fn run(fences: &[Fence]) -> Vec<String> {
    let mut workspace = Workspace::default();
    for fence in fences {
        workspace.set_text(Path::new(&fence.path), fence.role, fence.text.clone());
    }
    let is_hint =
        |mark: &Mark| Code::from_name(&mark.code).is_some_and(|it| it.severity() == Severity::Hint);
    let heeds_hints = fences.iter().flat_map(|fence| &fence.marks).any(is_hint);
    let mut problems = Vec::new();
    for fence in fences.iter().filter(|fence| fence.role == Role::Checked) {
        let path = Path::new(&fence.path);
        let report = |workspace: &Workspace| -> Vec<(u32, Diagnostic)> {
            let (analysis, file) = (workspace.analysis(), workspace.file(path).unwrap());
            let mut all = analysis.diagnostics(file);
            analysis.suppress(file, &mut all);
            let heeded = all.into_iter().filter(|it| heeds_hints || it.severity != Severity::Hint);
            heeded.map(|it| (line_of(&analysis, file, &it), it)).collect()
        };
        let found = report(&workspace);
        let mut marks: Vec<&Mark> = fence.marks.iter().collect();
        for (line, diagnostic) in &found {
            let (code, message) = (diagnostic.code.name(), &diagnostic.message);
            let is_it =
                |it: &&Mark| it.line == *line && it.code == code && message.contains(&it.message);
            let Some(mark) = marks.iter().position(is_it).map(|at| marks.remove(at)) else {
                problems.push(format!("line {line}: unexpected {code}: {message}"));
                continue;
            };
            let fixed = diagnostic.fixes.first().map(|fix| apply_edits(&fence.text, &fix.edits));
            if !fixed.as_deref().unwrap_or_default().contains(&mark.fixed.replace("\\n", "\n")) {
                problems.push(format!("line {line}: the fix gives {fixed:?}"));
            }
            if let Some(fixed) = fixed {
                workspace.set_text(path, fence.role, fixed);
                let alike = |all: &[(u32, Diagnostic)]| {
                    all.iter().filter(|it| it.1.code == diagnostic.code).count()
                };
                if alike(&report(&workspace)) >= alike(&found) {
                    problems.push(format!("line {line}: the fix leaves its {code}"));
                }
                workspace.set_text(path, fence.role, fence.text.clone());
            }
        }
        problems.extend(
            marks.iter().map(|it| format!("line {}: no {} {}", it.line, it.code, it.message)),
        );
    }
    problems
}

fn problems_of(name: &str, page: &str) -> Vec<String> {
    let each = examples(page).into_iter().map(|(line, fences)| (line, run(&fences)));
    each.flat_map(|(line, all)| all.into_iter().map(move |it| format!("{name}:{line}, {it}")))
        .collect()
}

#[test]
fn every_rule_page_shows_its_rule_and_its_examples_hold() {
    let mut problems = Vec::new();
    for code in Code::ALL {
        let (name, page) = (code.name(), code.page());
        assert!(
            page.starts_with(&format!("# {name}\n")) && code.summary().ends_with('.'),
            "{name}"
        );
        assert!(page.contains(&format!("--> {name}")), "{name} has no example");
        problems.extend(problems_of(name, page));
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn the_language_cases_hold() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/analysis/cases");
    let mut problems = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let page = std::fs::read_to_string(entry.path()).unwrap();
        assert!(!examples(&page).is_empty());
        problems.extend(problems_of(&entry.file_name().to_string_lossy(), &page));
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
