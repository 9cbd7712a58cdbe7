//! The language server, driven over standard input and output.

mod client;
mod corrigenda;
mod diagnostics;
mod editor;
mod features;
mod positions;
mod published;
mod robustness;
mod workspace;

const NAMES: &str = "\
SCHEMA names;
  (* A short name. *)
  TYPE label = STRING;
  END_TYPE;
END_SCHEMA;
";

const PARTS: &str = "\
SCHEMA parts;
  REFERENCE FROM names (label);
  ENTITY part;
    name : label;
  END_ENTITY;
END_SCHEMA;
";

/// Has one fault, which has a safe fix.
const SLIP: &str = "\
SCHEMA slip;
  ENTITY thing;
  END_ENTIY;
END_SCHEMA;
";
