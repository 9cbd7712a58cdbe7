//! Tests of the editor features, in one binary to save link time.

mod completion;
#[path = "../../../tests/corpus/mod.rs"]
mod corpus;
mod fixture;
mod hierarchies;
mod hover;
mod navigation;
mod published;
mod remarks;
mod rename;
mod robustness;
mod signature;
mod structure;
