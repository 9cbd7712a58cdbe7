//! Workspaces from text with a `$0` cursor, and results in a form that can be read by eye.

use std::path::Path;

use express_analysis::{Analysis, File, Role, Workspace};
use express_ide::Target;
use express_syntax::{Edit, TextRange, TextSize, apply_edits};

/// A schema that most tests import from.
pub(crate) const TIMBER: &str = "
=== timber.exp
SCHEMA timber;
CONSTANT inch : REAL := 25.4; END_CONSTANT;
TYPE label = STRING; END_TYPE;
TYPE grade = ENUMERATION OF (clear, knotty); END_TYPE;
TYPE stock = SELECT (board, dowel); END_TYPE;
(* Anything cut from a log. *)
ENTITY piece;
  name : label; -- As written on the end grain.
  quality : OPTIONAL grade;
END_ENTITY; -- piece
ENTITY board SUBTYPE OF (piece);
  width : REAL;
END_ENTITY;
ENTITY dowel SUBTYPE OF (piece);
  width : INTEGER;
END_ENTITY;
ENTITY rack;
  load : SET [1:?] OF piece;
END_ENTITY;
(* The face of a board. *)
FUNCTION area(b : board; span : REAL) : REAL;
  RETURN(b.width * span);
END_FUNCTION;
END_SCHEMA; -- timber
";

pub(crate) struct Fixture {
    pub(crate) analysis: Analysis,
    pub(crate) file: File,
    pub(crate) offset: TextSize,
}

impl Fixture {
    /// A line `=== name` starts a file; the first is `main.exp`. Those in `lib/` are libraries.
    pub(crate) fn new(text: &str) -> Fixture {
        let mut workspace = Workspace::default();
        let mut cursor = None;
        for part in format!("main.exp\n{text}").split("\n=== ") {
            let (name, text) = part.split_once('\n').unwrap_or((part, ""));
            let role = if name.starts_with("lib/") { Role::Library } else { Role::Checked };
            let file =
                workspace.set_text(&Path::new("/w").join(name), role, text.replace("$0", ""));
            cursor = text.find("$0").map(|at| (file, at)).or(cursor).or(Some((file, 0)));
        }
        let (file, offset) = cursor.unwrap();
        Fixture { analysis: workspace.analysis(), file, offset: TextSize::new(offset as u32) }
    }

    /// `body` in a schema that sees all of [`TIMBER`].
    pub(crate) fn shop(body: &str) -> Fixture {
        Fixture::new(&format!("SCHEMA shop;\nREFERENCE FROM timber;\n{body}\nEND_SCHEMA;{TIMBER}"))
    }

    pub(crate) fn at<R>(&self, feature: impl Fn(&Analysis, File, TextSize) -> R) -> R {
        feature(&self.analysis, self.file, self.offset)
    }

    pub(crate) fn text(&self) -> &str {
        self.analysis.source(self.file).text()
    }

    /// The lines that edits change, as they then read, each after the name of its file.
    pub(crate) fn changed_lines(&self, file: File, edits: &[Edit]) -> String {
        let old = self.analysis.source(file).text();
        let new = apply_edits(old, edits);
        let name = self.analysis.path(file).file_stem().unwrap().display();
        let changed = new.lines().filter(|line| !old.lines().any(|it| it == *line));
        changed.map(|line| format!("{name}: {}\n", line.trim())).collect()
    }

    /// The lines that hold the ranges, with each range in «».
    pub(crate) fn marked(&self, places: impl IntoIterator<Item = (File, TextRange)>) -> String {
        let places: Vec<_> = places.into_iter().collect();
        let per_file = places.chunk_by(|a, b| a.0 == b.0).map(|places| {
            let ends = places.iter().flat_map(|it| [(it.1.start(), "«"), (it.1.end(), "»")]);
            let edits: Vec<Edit> = ends.map(|(at, mark)| Edit::insert(at, mark)).collect();
            self.changed_lines(places[0].0, &edits)
        });
        per_file.collect()
    }
}

/// As `container.name`, with blanks between them.
pub(crate) fn names<'t>(targets: impl IntoIterator<Item = &'t Target>) -> String {
    let name =
        |it: &Target| it.container.iter().fold(it.name.clone(), |name, of| format!("{of}.{name}"));
    targets.into_iter().map(name).collect::<Vec<_>>().join(" ")
}
