//! What users keep in their repositories must open in every later release.
//!
//! Each folder in `compatibility/` has an `express.toml`, a manifest, a baseline and suppression
//! remarks as one release wrote or documented them. Add folders; never edit one.

use super::*;

#[test]
fn a_project_of_the_first_release_means_what_it_meant() {
    let sandbox = Sandbox::with(&[]);
    sandbox.copy("tests/e2e/cli/compatibility/v1", "");
    let run = sandbox.run(&["check", "--format", "json"]);
    assert_eq!(run.findings(), ["schemas/shelving.exp:7:31 information repeated-member"]);
    assert_eq!((run.code, &run.json()["baselined"]), (0, &3.into()));
}
