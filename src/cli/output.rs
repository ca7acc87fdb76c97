//! Where results and notes go.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::io::Destination;
use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use same_file::Handle;
use serde::Serialize;

use super::progress::hidden;
pub(super) use crate::report::aligned;

#[derive(Args, Default)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short = 'o', long = "output", value_name = "FILE", id = "output")]
    path: Option<PathBuf>,
}

impl Output {
    /// Refuses, before any work is done, a file that cannot be written or that is an input.
    pub fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        self.check_with([], inputs)
    }

    /// Checks the files of a command that may write further ones. No two outputs may be one file.
    pub fn check_with<'a, const N: usize>(
        &self,
        further: [Option<&Path>; N],
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<()> {
        let paths = [self.path()].into_iter().chain(further.into_iter().flatten());
        let outputs = paths.map(UsedFile::output).collect::<Result<Vec<_>>>()?;
        let check = |output: &UsedFile, other: &UsedFile| {
            let (name, other_name) = (&output.name, &other.name);
            ensure!(
                !output.clashes_with(other),
                "{name} is already in use by this command, as {other_name}; write to another file"
            );
            Ok(())
        };
        for (place, output) in outputs.iter().enumerate() {
            outputs[..place].iter().try_for_each(|earlier| check(output, earlier))?;
        }
        let inputs = Vec::from_iter(inputs);
        let pipes = inputs.iter().filter(|path| **path == "-").count();
        ensure!(pipes < 2, "only one of the files can come from standard input");
        let mut inputs = inputs.into_iter().map(UsedFile::input);
        inputs.try_for_each(|input| outputs.iter().try_for_each(|output| check(output, &input)))
    }

    pub fn write(&self, text: &str) -> Result<()> {
        write(self.path(), text)
    }

    fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new("-"))
    }
}

/// The output of a command that prints text or JSON.
#[derive(Args)]
pub struct Printer {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub output: Output,
}

impl Printer {
    pub fn print<T: Serialize>(
        &self,
        value: impl FnOnce() -> T,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.output.write(&if self.json { json(&value())? } else { text() })
    }
}

/// A file that a command reads or writes, in a form that tells whether another path leads to it too.
struct UsedFile {
    name: String,
    /// Where it is or will be; `None` for a device, a pipe or an open file.
    place: Option<PathBuf>,
    /// Tells hard links and redirections; `None` unless it is an ordinary file that exists.
    handle: Option<Handle>,
    /// Whether it is standard output or standard error, where each write follows the last.
    is_printed: bool,
}

impl UsedFile {
    fn input(path: &Path) -> Self {
        if path == "-" { Self::stream("standard input", Handle::stdin()) } else { Self::at(path) }
    }

    fn output(path: &Path) -> Result<Self> {
        if path == "-" {
            return Ok(Self {
                is_printed: true,
                ..Self::stream("standard output", Handle::stdout())
            });
        }
        let name = path.display();
        ensure!(!path.is_dir(), "{name} is a folder; name a file");
        let is_read_only = path.metadata().is_ok_and(|file| file.permissions().readonly());
        match Destination::of(path) {
            Ok(Destination::Path(_)) if is_read_only => bail!("{name} is read-only"),
            Ok(found) => {
                let is_printed = matches!(found, Destination::Descriptor(1 | 2));
                Ok(Self { is_printed, ..Self::at(path) })
            }
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                bail!("{name}: its folder does not exist")
            }
            Err(cause) => bail!("{name}: {cause}"),
        }
    }

    fn at(path: &Path) -> Self {
        let place = match Destination::of(path) {
            Ok(Destination::Path(place)) if path.is_file() || !path.exists() => Some(place),
            _ => None,
        };
        // Opening a named pipe would wait for its other end.
        let handle = path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        Self { name: path.display().to_string(), place, handle, is_printed: false }
    }

    fn stream(name: &str, handle: std::io::Result<Handle>) -> Self {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        let handle = handle.ok().filter(is_file);
        Self { name: name.to_owned(), place: None, handle, is_printed: false }
    }

    fn clashes_with(&self, other: &Self) -> bool {
        let is_same = (self.place.is_some() && self.place == other.place)
            || (self.handle.is_some() && self.handle == other.handle);
        is_same && !(self.is_printed && other.is_printed)
    }
}

/// Writes a whole file, or for `-` to standard output.
pub fn write(path: &Path, text: &str) -> Result<()> {
    if path == "-" {
        return print(text);
    }
    match hidden(|| crate::io::write_file(path, text.as_bytes())) {
        Err(crate::Error::Io { cause, .. }) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}

/// A reader that has had enough, such as `head`, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match hidden(|| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush())) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("standard output"),
    }
}

/// Writes a line to standard error, if anyone is listening.
pub fn note(text: impl Display) {
    hidden(|| writeln!(std::io::stderr(), "{text}")).ok();
}

pub fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}

/// A CSV file of one column.
pub fn column(header: &str, values: &[impl Display]) -> String {
    let rows = values.iter().map(|value| format!("{value}\n"));
    std::iter::once(format!("{header}\n")).chain(rows).collect()
}

/// `x1,…,xd`.
pub fn coordinate_names(d: usize) -> String {
    (1..=d).map(|axis| format!("x{axis}")).collect::<Vec<_>>().join(",")
}

/// The shortest decimals that read back as the same doubles.
pub fn coordinates(point: &[f64]) -> String {
    point.iter().copied().map(crate::geometry::decimal).collect::<Vec<_>>().join(",")
}
