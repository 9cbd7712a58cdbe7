//! Tests of the editor features, in one binary to save link time.

mod completion;
mod corpus;
mod fixture;
mod hierarchies;
mod hover;
mod navigation;
mod remarks;
mod rename;
mod robustness;
mod signature;
mod structure;
