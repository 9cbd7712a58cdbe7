//! A diagnostic as one item knows it: with no offsets but its own, so that it outlives edits
//! elsewhere. `findings` gives it its place in the file.

use express_syntax::{Fix, TextRange};

use crate::{Code, Name, Severity, Symbol};

pub(crate) struct Finding {
    pub(crate) code: Code,
    pub(crate) range: TextRange,
    pub(crate) message: String,
    pub(crate) related: Vec<(Place, String)>,
    pub(crate) fixes: Vec<Fix>,
    /// A name that an import from some other schema may supply.
    pub(crate) wanted: Option<Name>,
}

#[derive(Clone, Copy)]
pub(crate) enum Place {
    Here(TextRange),
    Of(Symbol),
}

impl Finding {
    pub(super) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Finding {
        let message = message.into();
        Finding { code, range, message, related: Vec::new(), fixes: Vec::new(), wanted: None }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }

    pub(super) fn related(mut self, place: Place, message: impl Into<String>) -> Finding {
        self.related.push((place, message.into()));
        self
    }

    pub(super) fn fix(mut self, fix: Fix) -> Finding {
        self.fixes.push(fix);
        self
    }

    /// Adds "did you mean", with a fix for each name that writes it over the finding's range.
    pub(super) fn suggest(mut self, meant: impl IntoIterator<Item = Name>) -> Finding {
        let meant: Vec<&str> = meant.into_iter().map(Name::text).collect();
        if !meant.is_empty() {
            self.message += &format!("; did you mean `{}`?", meant.join("` or `"));
        }
        self.fixes.extend(meant.iter().map(|it| Fix::write(self.range, it, false)));
        self
    }
}
