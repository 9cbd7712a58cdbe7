//! Technical corrigenda: documents whose EXPRESS amends a base file.
//!
//! A [`Document`] is read for its blocks. A [`Checker`] lays them over the base, runs the ordinary
//! checks on the result, and gives an [`Amendment`], whose findings are at the document's own lines.

mod checker;
mod entries;
mod findings;
mod mapped;
mod overlay;
mod placement;
mod reader;

pub use checker::{Amendment, Checker};
pub use findings::{Finding, Origin, Spot};
pub use overlay::Laid;
pub use placement::{Placement, Reason};
pub use reader::{Block, Document, Form, Instruction};
