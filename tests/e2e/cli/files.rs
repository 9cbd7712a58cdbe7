//! Which files are read, and what is said of those that cannot be.

use super::*;

const SCRIPTS: [&str; 3] = [
    "#!/usr/bin/expect -f\nspawn ssh host\n",
    "set timeout 5\nspawn ftp\nexpect \"ftp> \"\nsend \"bye\\r\"\n",
    "# A test of the ENTITY parser\nif { ![run] } {\n  return -1\n}\n",
];

/// The start of a linker's export file, and bytes that look random.
fn binaries() -> [Vec<u8>; 2] {
    let noise = (0..4000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8);
    [[&b"\x64\x86\x02\0\0\0\0\0.edata\0\0"[..], &[0; 40], b"main"].concat(), noise.collect()]
}

#[test]
fn scripts_and_binaries_are_passed_over_in_a_folder_and_explained_when_named() {
    let scripts = SCRIPTS.map(|it| (it.into(), "this is an Expect script, not EXPRESS"));
    let binaries = binaries().map(|it| (it, "this is a binary file, not text"));
    for (content, message) in scripts.into_iter().chain(binaries) {
        let sandbox = Sandbox::with(&[("a.exp", TIMBER)]);
        sandbox.write("other.exp", &content);
        for command in ["check", "fmt"] {
            let run = sandbox.run(&[command]);
            assert!(run.code == 0 && run.stderr.is_empty(), "{run:?}");
            let named = sandbox.run(&[command, "other.exp"]);
            assert_eq!((named.code, named.stderr), (2, format!("error: other.exp: {message}\n")));
        }
        assert_eq!(std::fs::read(sandbox.path("other.exp")).unwrap(), content);
    }
}

#[test]
fn a_schema_under_script_like_lines_is_still_checked() {
    let text = format!("# Annex A\nset of schemas\n{TIMBER}");
    let run = Sandbox::with(&[("a.exp", &text)]).run(&["check", "--format", "json"]);
    assert_eq!((run.code, &run.json()["schemas"]), (1, &1.into()));
}

#[test]
fn hidden_and_other_files_are_read_only_when_named() {
    let sandbox = Sandbox::with(&[(".git/a.exp", SLIP), ("._b.exp", SLIP), ("c.txt", SLIP)]);
    assert_eq!(findings(&sandbox, &[]), NONE);
    assert_eq!(findings(&sandbox, &[".git", "._b.exp", "c.txt"]).len(), 3);
}

#[test]
fn a_file_past_the_size_limit_is_refused_and_the_rest_is_checked() {
    let sandbox = Sandbox::with(&[("z.exp", SLIP)]);
    std::fs::File::create(sandbox.path("huge.exp")).unwrap().set_len((64 << 20) + 1).unwrap();
    let run = sandbox.run(&["check", "--format", "json"]);
    assert_eq!(run.stderr, "error: huge.exp: larger than the limit of 64 MiB\n");
    assert_eq!(run.findings(), ["z.exp:3:1 error misspelled-keyword"]);
    assert_eq!((run.code, &run.json()["failures"][0]["path"]), (2, &"huge.exp".into()));
}

#[test]
fn utf32_is_refused_by_name() {
    let sandbox = Sandbox::with(&[]);
    let units = "\u{feff}SCHEMA s;".chars().flat_map(|it| (it as u32).to_le_bytes());
    sandbox.write("a.exp", units.collect::<Vec<_>>());
    assert!(sandbox.run(&["check"]).stderr.contains("UTF-32"));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_file_is_checked_once_by_its_plain_path_whatever_links_lead_to_it() {
        let sandbox = Sandbox::with(&[("p/real/z.exp", SLIP), ("outside.exp", UNKNOWN)]);
        let links = [
            ("real/z.exp", "p/a.exp"),
            ("real", "p/alias"),
            ("..", "p/real/up"),
            ("..", "p/parent"),
            ("self.exp", "p/self.exp"),
        ];
        links.iter().for_each(|(target, link)| symlink(target, sandbox.path(link)).unwrap());
        let run = sandbox.run(&["check", "--format", "json", "p", "p/a.exp", "p/alias"]);
        assert_eq!(run.findings(), ["p/real/z.exp:3:1 error misspelled-keyword"]);
        assert_eq!((run.code, &*run.stderr), (1, ""));
        assert_eq!(sandbox.run(&["check", "--fix", "p"]).code, 0);
        assert_eq!(sandbox.run(&["fmt", "p"]).stdout, "Formatted 1 file: 0 changed.\n");
    }

    #[test]
    fn a_link_to_a_folder_elsewhere_is_followed() {
        let sandbox = Sandbox::with(&[("p/a.exp", TIMBER), ("q/b.exp", SLIP)]);
        symlink("../q", sandbox.path("p/linked")).unwrap();
        symlink("../p", sandbox.path("q/back")).unwrap();
        assert_eq!(findings(&sandbox, &["p"]), ["p/linked/b.exp:3:1 error misspelled-keyword"]);
    }

    #[test]
    fn a_broken_link_or_a_pipe_does_not_stop_the_rest() {
        let sandbox = Sandbox::with(&[("z.exp", SLIP)]);
        symlink("gone.exp", sandbox.path("a.exp")).unwrap();
        std::process::Command::new("mkfifo").arg(sandbox.path("b.exp")).status().unwrap();
        let run = sandbox.run(&["check", "--format", "json"]);
        assert_eq!(
            run.stderr,
            "error: a.exp: this link leads to no file\n\
             error: b.exp: this is a pipe or a device, not a regular file\n"
        );
        assert_eq!((run.code, run.findings().len()), (2, 1));
    }
}
