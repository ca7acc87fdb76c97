//! The binary, run as users run it.

mod balls;
mod claims;
mod count;
mod far_points;
mod files;
mod formats;
mod gate;
mod hard_inputs;
mod help;
mod hunt;
mod limits;
mod manual;
mod numbers;
#[cfg(unix)]
mod outputs;
#[cfg(unix)]
mod outside;
mod points;
#[cfg(target_os = "linux")]
mod progress;
mod promises;
mod ranges;
mod readings;
mod reports;
mod resume;
mod runs;
#[cfg(target_os = "linux")]
mod slurm;
#[cfg(unix)]
mod stale;
mod trees;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kshallow"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a script in which `kshallow` is the binary.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> std::process::Output {
        let script = format!("kshallow() {{ \"$KSHALLOW\" \"$@\"; }}; {script}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).env("KSHALLOW", env!("CARGO_BIN_EXE_kshallow"));
        shell.env_remove("GITHUB_STEP_SUMMARY").current_dir(self.0.path()).output().unwrap()
    }

    fn piped(&self, arguments: &str, stdin: &str) -> Outcome {
        let mut command = self.command(arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command that refuses its arguments closes the pipe unread.
            scope.spawn(move || pipe.write_all(stdin.as_bytes()).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> Outcome {
        let outcome = self.piped(arguments, "");
        assert_eq!(outcome.status, 0, "{arguments}: {}", outcome.stderr);
        outcome
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json")).stdout).unwrap()
    }

    #[track_caller]
    fn refuses(&self, arguments: &str, message: &str) {
        let Outcome { status, stdout, stderr } = self.piped(arguments, "");
        assert_eq!((status, stdout.as_str()), (2, ""), "{arguments}: {stderr}");
        assert!(stderr.contains(message), "{arguments}: expected `{message}` in: {stderr}");
    }
}

fn data(name: &str) -> String {
    std::fs::read_to_string(format!("{}/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(text: &(impl AsRef<[u8]> + ?Sized)) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_ref()).unwrap();
    packer.finish().unwrap()
}
