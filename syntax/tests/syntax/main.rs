//! Tests of the syntax crate, in one binary to save link time.

mod grammar;
mod lines;
mod properties;
mod recovery;

/// A schema that uses every production of the grammar.
const EVERYTHING: &str = include_str!("fixtures/everything.exp");
