//! An external program: its input goes to it in files, and its result comes back in another.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::files::Files;
use super::process::{self, PrivateFolder, Process, Transcript};
use crate::error::{Error, Result};
use crate::geometry::{PointSet, QueryRange};
use crate::io;
use crate::rows::{Fingerprint, Key, Variable, with_relative_paths};
use crate::runner::fingerprint;
use crate::structure::{Kind, RangeSpace, Structure};
use crate::support::toml_tree::Node;

const DEFAULT_TIMEOUT: f64 = 60.0;

/// Stops a program that prints in a loop before it fills the disk. The edges of a tree on the
/// most points take 160 MB.
const MAX_WRITTEN: u64 = 1 << 29;

/// A generator may write this much more for each coordinate. NumPy's `savetxt` takes 26 bytes.
const BYTES_PER_COORDINATE: usize = 32;

/// A failure's cause quotes at most this much of the end of standard error.
const QUOTED_BYTES: usize = 300;

/// How long the last answers of a program that has ended may take to be read.
const LAST_ANSWERS: Duration = Duration::from_secs(10);

const POINTS: &str = "{points}";
const RANGES: &str = "{ranges}";
const QUERIES: &str = "{queries}";
const OUTPUT: &str = "{output}";

#[derive(Debug)]
pub(in crate::runner) struct Program {
    pub name: String,
    /// Whether it says that the points which it generates are k-shallow.
    pub is_shallow: bool,
    /// Whether it has `depends`, and so promises that it reads no other files than are named.
    pub names_all_files: bool,
    /// The program, then its arguments.
    command: Vec<String>,
    /// In seconds.
    timeout: f64,
    /// The experiment's folder, in which it runs.
    folder: PathBuf,
    files: Files,
}

impl Program {
    pub fn parse(node: Node, folder: &Path) -> Result<Self> {
        node.check_keys(&["name", "command", "timeout", "shallow", "depends"])?;
        let command = node.require("command")?;
        if !command.is_list() {
            return Err(command.fault(
                r#"no shell splits `command`, so it is a list: ["python3", "mine.py", "{points}"]"#,
            ));
        }
        let command = command.each(|word| word.text().map(str::to_owned))?;
        let seconds = |timeout: Node| match timeout.number()? {
            seconds if seconds > 0.0 => Ok(seconds),
            _ => Err(timeout.fault("`timeout` takes seconds, above 0")),
        };
        let folder = Path::new(".").join(folder).canonicalize().map_err(Error::io(folder))?;
        let mut depends = Vec::new();
        for item in node.get("depends").map(Node::items).unwrap_or_default() {
            let name = item.text()?;
            folder.join(name).metadata().map_err(|cause| item.fault(format!("{name}: {cause}")))?;
            depends.push(name);
        }
        Ok(Self {
            name: node.require("name")?.text()?.to_owned(),
            is_shallow: node.get("shallow").map_or(Ok(false), Node::flag)?,
            names_all_files: node.get("depends").is_some(),
            timeout: node.get("timeout").map_or(Ok(DEFAULT_TIMEOUT), seconds)?,
            files: Files::find(&folder, &command, &depends),
            command,
            folder,
        })
    }

    /// What its results depend on. The time limit is left out, since it changes no finished job.
    pub fn version(&self) -> Fingerprint {
        // Rows that were stored without the promise may be outdated when it is made.
        let promise = if self.names_all_files { "depends" } else { "" };
        let settings = format!("{promise}{}\0{}", self.is_shallow, self.command.join("\0"));
        self.files.version(fingerprint::of_text(&settings))
    }

    /// The files that its command and `depends` name.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files.paths()
    }

    /// The files in its command that it writes rather than reads, once a call has shown them.
    pub fn written_files(&self) -> Option<BTreeSet<String>> {
        self.files.written()
    }

    /// Runs it on points or on a set system, and reads the structure that it wrote.
    pub fn build(&self, key: &Key, space: RangeSpace, kind: Kind) -> Result<Structure> {
        let line = |range: Vec<usize>| {
            range.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") + "\n"
        };
        let call = match space {
            RangeSpace::Points(points) => Call::new(self, key, Some(points.unlifted())),
            RangeSpace::Ranges(system) => {
                // A range that holds no element gets no line.
                let ranges =
                    (0..).map_while(|index| system.range(index)).filter(|range| !range.is_empty());
                Call::with_input(self, key, RANGES, Some(ranges.map(line).collect()))
            }
        };
        call?.result(|file| io::Reader::default().structure(kind, file, space.element_count()))
    }

    /// Runs it as a family. Returns the points, and what their reader had to say.
    pub fn generate(&self, key: &Key) -> Result<(PointSet, Vec<String>)> {
        let call = Call::new(self, key, None)?;
        let mut reader = io::Reader { dimension: Some(key.d), ..io::Reader::default() };
        let points = call.result(|file| reader.points(file))?;
        let prefix = format!("{}: ", call.result_file().display());
        let notes = reader.notes.iter().chain(&reader.warnings);
        Ok((points, notes.map(|note| note.replace(&prefix, "")).collect()))
    }

    /// Whether it reads its queries from a file, and not in a dialogue.
    pub fn takes_query_file(&self) -> bool {
        self.takes(QUERIES)
    }

    /// Runs it on a file of these queries. Returns the counts, and the time of the whole process.
    pub fn count_file(
        &self,
        key: &Key,
        points: &PointSet,
        queries: &[&QueryRange],
    ) -> Result<(Vec<usize>, Duration)> {
        let call = Call::new(self, key, Some(points))?;
        let (letter, last) = key.shape().column_names();
        let header = format!("{},{last}\n", column_names(letter, key.d));
        let text: String =
            [header].into_iter().chain(queries.iter().map(|q| query_row(q))).collect();
        std::fs::write(call.file(QUERIES), text).map_err(Error::io(&call.file(QUERIES)))?;
        let start = Instant::now();
        call.result(|file| {
            let time = start.elapsed();
            Ok((read_counts(file, queries.len())?, time))
        })
    }

    /// Runs it, and puts these batches of queries to it once it is ready.
    pub fn count_in_dialogue(
        &self,
        key: &Key,
        points: &PointSet,
        batches: &[Vec<&QueryRange>],
    ) -> Result<Transcript> {
        let call = Call::new(self, key, Some(points))?;
        let rows = |batch: &Vec<&QueryRange>| batch.iter().map(|query| query_row(query)).collect();
        let batches: Vec<Vec<String>> = batches.iter().map(rows).collect();
        let (sender, receiver) = std::sync::mpsc::channel();
        let (mut command, start) = (call.command(), Instant::now());
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        // The dialogue blocks, so it has a thread. That ends when the program's pipes close.
        let ended = call.execute(command, |process| {
            let (input, output) = process.pipes().ok_or(ErrorKind::BrokenPipe)?;
            let hold = move || sender.send(process::hold(start, input, output, &batches)).ok();
            std::thread::Builder::new().spawn(hold).map(drop)
        });
        let advice = "without {queries} it must print `ready`, then a count for each line that it \
                      reads, and flush each";
        match (receiver.recv_timeout(LAST_ANSWERS), ended) {
            (Ok(Ok(transcript)), ended) => ended.map(|()| transcript),
            (Ok(Err(fault)), _) if fault.kind() == ErrorKind::InvalidData => {
                Err(call.failure(format!("{fault}; {advice}")))
            }
            (_, Err(fault)) if start.elapsed().as_secs_f64() <= self.timeout => Err(fault),
            (_, Err(_)) => {
                Err(call.failure(format!("timed out after {} s; {advice}", self.timeout)))
            }
            (_, Ok(())) => Err(call.failure(format!("it ended before its last answer; {advice}"))),
        }
    }

    fn takes(&self, placeholder: &str) -> bool {
        self.command[1..].iter().any(|word| word.contains(placeholder))
    }

    /// Refuses a command through which a counting program could not get the points.
    pub fn check_counting(&self) -> Result<()> {
        if self.takes(QUERIES) || (self.takes(POINTS) && !self.takes(OUTPUT)) {
            Ok(())
        } else {
            Err(Error::argument(format!(
                "to count, `{}` needs {{queries}} in its command; or else {{points}} and no {{output}}, \
         to be asked on standard input",
                self.name
            )))
        }
    }
}

/// One call of a program, with a temporary folder for its files.
struct Call<'a> {
    program: &'a Program,
    key: &'a Key,
    /// The placeholder of the file that is also its standard input.
    input: &'static str,
    is_generator: bool,
    folder: PrivateFolder,
}

impl<'a> Call<'a> {
    /// Without points, the program is to generate them.
    fn new(program: &'a Program, key: &'a Key, points: Option<&PointSet>) -> Result<Self> {
        Self::with_input(program, key, POINTS, points.map(points_text))
    }

    fn with_input(
        program: &'a Program,
        key: &'a Key,
        input: &'static str,
        text: Option<String>,
    ) -> Result<Self> {
        let folder = PrivateFolder::new().map_err(Error::io(&std::env::temp_dir()))?;
        let call = Self { program, key, input, is_generator: text.is_none(), folder };
        let path = call.file(input);
        std::fs::write(&path, text.unwrap_or_default()).map_err(Error::io(&path))?;
        Ok(call)
    }

    /// The file that a placeholder stands for.
    fn file(&self, placeholder: &str) -> PathBuf {
        self.folder.path().join(placeholder.trim_matches(['{', '}'])).with_extension("csv")
    }

    fn printed(&self) -> PathBuf {
        self.folder.path().join("stdout")
    }

    fn result_file(&self) -> PathBuf {
        if self.program.takes(OUTPUT) { self.file(OUTPUT) } else { self.printed() }
    }

    /// Runs the program to its end, and hands the file that it wrote to `read`.
    fn result<T>(&self, read: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
        let (mut command, input, printed) = (self.command(), self.file(self.input), self.printed());
        command.stdin(File::open(&input).map_err(Error::io(&input))?);
        command.stdout(File::create(&printed).map_err(Error::io(&printed))?);
        self.execute(command, |_| Ok(()))?;
        if !self.result_file().is_file() {
            return Err(self.failure(format!("it wrote no file at {OUTPUT}")));
        }
        read(&self.result_file()).map_err(|fault| match fault {
            Error::Content { line, cause, .. } => Error::content("invalid output", line, cause),
            other => other,
        })
    }

    fn execute(
        &self,
        mut command: Command,
        on_start: impl FnOnce(&mut Process) -> std::io::Result<()>,
    ) -> Result<()> {
        let Program { command: words, timeout, files, .. } = self.program;
        let coordinates = if self.is_generator { self.key.n * self.key.d } else { 0 };
        let most = MAX_WRITTEN.max((coordinates * BYTES_PER_COORDINATE) as u64);
        let written = [self.file(OUTPUT), self.printed(), self.folder.log()];
        let is_flooding = || {
            written.iter().flat_map(|path| path.metadata()).map(|file| file.len()).sum::<u64>()
                > most
        };
        let states = || files.states(&|name| self.fill(name));
        let before = states();
        let status = Process::start(&mut command, &self.folder).and_then(|mut process| {
            on_start(&mut process)?;
            process.wait(|passed| passed.as_secs_f64() > *timeout || is_flooding())
        });
        let outcome = match status {
            Err(cause) => Err(format!("`{}` could not be run: {cause}", words[0])),
            _ if is_flooding() => Err(format!("it wrote more than {} MiB", most >> 20)),
            Ok(None) => Err(format!("timed out after {timeout} s")),
            Ok(Some(status)) if !status.success() => Err(format!("it ended with {status}")),
            Ok(Some(_)) => Ok(()),
        };
        files.check_call(&before, &states(), outcome.is_ok())?;
        outcome.map_err(|cause| self.failure(cause))
    }

    fn failure(&self, cause: String) -> Error {
        let cause = self.without_paths(&cause) + &self.last_words().unwrap_or_default();
        Error::argument(cause)
    }

    /// The end of standard error, where a program explains itself.
    fn last_words(&self) -> Option<String> {
        /// So much more than is quoted that a path which the cut splits is left out.
        const READ_BYTES: u64 = 1 << 14;
        let (mut file, mut bytes) = (File::open(self.folder.log()).ok()?, Vec::new());
        let start = file.metadata().ok()?.len().saturating_sub(READ_BYTES);
        file.seek(SeekFrom::Start(start)).ok()?;
        file.take(READ_BYTES).read_to_end(&mut bytes).ok()?;
        let text = self.without_paths(&String::from_utf8_lossy(&bytes));
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let cut = text.ceil_char_boundary(text.len().saturating_sub(QUOTED_BYTES));
        let mark = if start > 0 || cut > 0 { "…" } else { "" };
        (!text.is_empty()).then(|| format!("; it said: {mark}{}", &text[cut..]))
    }

    /// Names this call's files by their names alone, and others from the experiment's folder.
    fn without_paths(&self, message: &str) -> String {
        let message = message.replace(&self.folder.path().join("").display().to_string(), "");
        with_relative_paths(&message, &self.program.folder)
    }

    /// Replaces the placeholders in a word.
    fn fill(&self, word: &str) -> String {
        let key = self.key;
        let (task, k) = match key.value(Variable::S) {
            Some(class_size) if !self.is_generator => (&*key.task, class_size as usize),
            _ => ("generate", key.k),
        };
        let numbers = [("{n}", key.n), ("{d}", key.d), ("{k}", k), ("{r}", key.n / k.max(1))];
        let mut values = vec![("{task}", task.to_owned()), ("{seed}", key.seed.to_string())];
        values.push(("{shape}", key.shape().name().to_owned()));
        values.extend(numbers.map(|(name, number)| (name, number.to_string())));
        values.extend(
            [self.input, QUERIES, OUTPUT].map(|name| (name, self.file(name).display().to_string())),
        );
        values.iter().fold(word.to_owned(), |word, (name, value)| word.replace(name, value))
    }

    fn command(&self) -> Command {
        let Program { command: words, folder, .. } = self.program;
        // A bare name is looked up in PATH, as a shell would.
        let program = Path::new(&words[0]);
        let is_path = program.components().count() > 1;
        let mut command =
            Command::new(if is_path { folder.join(program) } else { program.to_owned() });
        command.args(words[1..].iter().map(|word| self.fill(word))).current_dir(folder);
        command
    }
}

/// The file of points that a program is given.
pub(in crate::runner) fn points_text(points: &PointSet) -> String {
    let header = column_names('x', points.dimension()) + "\n";
    [header].into_iter().chain(points.iter().map(row)).collect()
}

fn column_names(letter: char, d: usize) -> String {
    (1..=d).map(|axis| format!("{letter}{axis}")).collect::<Vec<_>>().join(",")
}

fn row(numbers: &[f64]) -> String {
    numbers.iter().copied().map(crate::geometry::decimal).collect::<Vec<_>>().join(",") + "\n"
}

fn query_row(query: &QueryRange) -> String {
    row(&query.numbers())
}

/// A count on each line, perhaps below the header `count`.
fn read_counts(path: &Path, queries: usize) -> Result<Vec<usize>> {
    let (text, file) = (io::read_text(path)?, path.display().to_string());
    let is_data =
        |&(place, line): &(usize, &str)| (place, line.trim()) != (0, "count") && !line.is_empty();
    let count = |(place, line): (usize, &str)| {
        process::count(line).ok_or_else(|| {
            Error::content(&file, Some(place + 1), format!("`{line:.40}` is no count"))
        })
    };
    let counts: Vec<usize> =
        text.lines().enumerate().filter(is_data).map(count).collect::<Result<_>>()?;
    if counts.len() == queries {
        Ok(counts)
    } else {
        Err(Error::content(&file, None, format!("{} counts for {queries} queries", counts.len())))
    }
}
