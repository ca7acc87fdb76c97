//! Imports follow the flow of `CONTRIBUTING.md`, and form no circle inside any folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const FLOW: [&str; 15] = [
    "error",
    "support",
    "geometry",
    "families",
    "structure",
    "io",
    "construct",
    "measure",
    "approximate",
    "rows",
    "claims",
    "runner",
    "report",
    "commands",
    "cli",
];

type Segments = Vec<String>;

/// The paths that a file names outside its comments and unit tests.
#[derive(Default)]
struct Module {
    /// By the name that a `use` binds.
    used: BTreeMap<String, Segments>,
    inline: Vec<Segments>,
    /// The names that it only passes on to others.
    exported: BTreeSet<String>,
}

fn segments(path: &str) -> Segments {
    path.split("::").map(|own| own.trim().to_owned()).filter(|own| !own.is_empty()).collect()
}

impl Module {
    fn parse(text: &str) -> Self {
        let lines = text
            .lines()
            .take_while(|line| !line.ends_with("mod tests {") && *line != "#![cfg(test)]");
        let mut lines = lines.map(|line| line.split("//").next().unwrap().trim());
        let mut module = Self::default();
        while let Some(line) = lines.next() {
            match line.split_once("use ") {
                Some((before, tree)) if before.is_empty() || before.starts_with("pub") => {
                    let mut tree = tree.to_owned();
                    while !tree.ends_with(';') {
                        tree += lines.next().unwrap();
                    }
                    module.add_tree(&tree, !before.is_empty());
                }
                _ => {
                    let line = line.replace("pub(in crate::", "");
                    let words = line.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c)));
                    module.inline.extend(words.filter(|word| word.contains("::")).map(segments));
                }
            }
        }
        module
    }

    fn add_tree(&mut self, tree: &str, is_exported: bool) {
        let mut prefixes = vec![String::new()];
        for piece in tree.split_inclusive(['{', '}', ',', ';']) {
            let (text, mark) = piece.split_at(piece.len() - 1);
            let path = prefixes.last().unwrap().clone() + text;
            if mark == "{" {
                prefixes.push(path);
                continue;
            }
            if !text.trim().is_empty() {
                let (path, alias) = path.split_once(" as ").unwrap_or((&path, ""));
                let mut path = segments(path);
                path.pop_if(|last| last == "self");
                let name = if alias.is_empty() { path.last().unwrap() } else { alias.trim() };
                self.exported.extend(is_exported.then(|| name.to_owned()));
                self.used.insert(name.to_owned(), path.clone());
            }
            prefixes.pop_if(|_| mark == "}");
        }
    }
}

struct Sources(BTreeMap<Segments, Module>);

impl Sources {
    fn of_this_crate() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        sources
    }

    fn read(&mut self, folder: &Path, parent: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = match path.file_stem().unwrap().to_str().unwrap() {
                "mod" | "lib" => parent.to_vec(),
                stem => [parent, &[stem.to_owned()]].concat(),
            };
            if path.is_dir() {
                self.read(&path, &name);
            } else if path.extension().is_some_and(|own| own == "rs") {
                self.0.insert(name, Module::parse(&std::fs::read_to_string(path).unwrap()));
            }
        }
    }

    /// The module that defines what `path` names, through any re-exports.
    fn resolve(&self, from: &[String], path: &[String]) -> Segments {
        let Some((first, rest)) = path.split_first() else { return from.to_vec() };
        let child = [from, std::slice::from_ref(first)].concat();
        match (first.as_str(), self.0[from].used.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("self", _) => self.resolve(from, rest),
            ("super", _) => self.resolve(&from[..from.len() - 1], rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(used)) if used[0] != *first => self.resolve(from, &[used, rest].concat()),
            _ => from.to_vec(),
        }
    }

    /// Each module with each other one that it imports from.
    fn imports(&self) -> BTreeSet<(Segments, Segments)> {
        let mut imports = BTreeSet::new();
        for (name, module) in &self.0 {
            let used = module.used.iter().filter(|(name, _)| !module.exported.contains(*name));
            let targets = used.map(|(_, path)| path).chain(&module.inline);
            let targets = targets.map(|path| self.resolve(name, path));
            imports.extend(targets.filter(|own| own != name).map(|own| (name.clone(), own)));
        }
        imports
    }

    /// The imports that lie on a circle among the entries of one folder. Its `mod.rs` is an entry,
    /// and so is each subfolder as a whole.
    fn circles(&self) -> Vec<String> {
        let entries = |(from, to): &(Segments, Segments)| {
            let depth = from.iter().zip(to).take_while(|(a, b)| a == b).count() + 1;
            [from, to].map(|own| own[..depth.min(own.len())].join("::"))
        };
        let folder = |(from, to): &(Segments, Segments)| -> Segments {
            from.iter().zip(to).take_while(|(a, b)| a == b).map(|own| own.0.clone()).collect()
        };
        let imports = self.imports();
        let edges: BTreeSet<_> = imports.iter().map(|own| (folder(own), entries(own))).collect();
        let is_on_circle = |import: &&(Segments, Segments)| {
            let ([from, to], folder) = (entries(import), folder(import));
            let (mut seen, mut open) = (BTreeSet::new(), vec![&to]);
            while let Some(entry) = open.pop() {
                let next = edges.iter().filter(|own| own.0 == folder && own.1[0] == *entry);
                open.extend(next.map(|own| &own.1[1]).filter(|&own| seen.insert(own)));
            }
            seen.contains(&from)
        };
        let shown =
            |(from, to): &(Segments, Segments)| [from.join("::"), to.join("::")].join(" → ");
        imports.iter().filter(is_on_circle).map(shown).collect()
    }
}

#[test]
fn no_module_imports_a_later_one_and_the_referee_is_independent() {
    let imports = Sources::of_this_crate().imports();
    let tops: BTreeSet<[&str; 2]> =
        imports.iter().filter_map(|(from, to)| Some([&**from.first()?, to.first()?])).collect();
    assert!(tops.contains(&["approximate", "construct"]));
    assert!(!tops.contains(&["measure", "construct"]));
    let place = |module| FLOW.iter().position(|&own| own == module).expect(module);
    for [from, to] in tops.into_iter().filter(|own| own[0] != "main") {
        assert!(place(to) <= place(from), "{from} imports {to}");
    }
}

#[test]
fn no_folder_has_an_import_circle() {
    let circles = Sources::of_this_crate().circles();
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_through_a_re_export_and_a_subfolder() {
    let with = |leaf: &str| {
        let files = [
            ("", ""),
            ("top", "pub use a::{A, other::{self as B}};"),
            ("top::a", "fn f() { super::b::leaf::g() }"),
            ("top::b", ""),
            ("top::b::leaf", leaf),
        ];
        Sources(files.map(|(name, text)| (segments(name), Module::parse(text))).into()).circles()
    };
    assert_eq!(
        with("use crate::top::{\nA,\n};"),
        ["top::a → top::b::leaf", "top::b::leaf → top::a"]
    );
    assert!(with("// use crate::top::A;").is_empty());
}

#[test]
fn no_folder_has_more_than_fourteen_entries() {
    let sources = Sources::of_this_crate();
    let folders = sources.0.keys().filter(|name| !name.is_empty());
    for folder in folders {
        let is_entry = |own: &&Segments| own.starts_with(folder) && own.len() <= folder.len() + 1;
        assert!(sources.0.keys().filter(is_entry).count() <= 14, "{}", folder.join("::"));
    }
}
