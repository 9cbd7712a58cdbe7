//! A temporary folder to run the binary in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

pub(crate) struct Sandbox {
    root: PathBuf,
    _folder: tempfile::TempDir,
}

/// What one run of the binary did.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    /// A folder with these files, each a relative path and its text.
    pub(crate) fn with(files: &[(&str, &str)]) -> Sandbox {
        let folder = tempfile::tempdir().unwrap();
        let sandbox =
            Sandbox { root: dunce::canonicalize(folder.path()).unwrap(), _folder: folder };
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox
    }

    /// The absolute path for a relative one.
    pub(crate) fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub(crate) fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap()
    }

    /// Copies a file or a folder in. A relative `from` starts at the repository's root.
    pub(crate) fn copy(&self, from: impl AsRef<Path>, to: &str) {
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join(from);
        let Ok(entries) = fs::read_dir(&from) else {
            return self.write(to, fs::read(from).unwrap());
        };
        for entry in entries.map(Result::unwrap) {
            let inner = Path::new(to).join(entry.file_name());
            self.copy(entry.path(), inner.to_str().unwrap());
        }
    }

    /// The binary, to be run in this folder and unaffected by the caller's environment.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_express-lsp"));
        command.args(arguments).current_dir(&self.root);
        for variable in ["EXPRESS_PATH", "NO_COLOR", "CLICOLOR_FORCE"] {
            command.env_remove(variable);
        }
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs the binary as a filter.
    pub(crate) fn pipe(&self, arguments: &[&str], input: &[u8]) -> Output {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let code = output.status.code().expect("killed by a signal");
        Run { code, stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// The diagnostics of a JSON report, each as `path:line:column severity code`.
    #[track_caller]
    pub(crate) fn findings(&self) -> Vec<String> {
        let line = |it: &Value| {
            let (start, text) = (&it["range"]["start"], |key| it[key].as_str().unwrap());
            let path = text("path").replace('\\', "/");
            format!(
                "{path}:{}:{} {} {}",
                start["line"],
                start["column"],
                text("severity"),
                text("code")
            )
        };
        self.json()["diagnostics"].as_array().unwrap().iter().map(line).collect()
    }
}
