//! Copies the files that a study names into an archive's folder, and rewrites the study to name the copies.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_runner::study::files::{matching, stays_inside};
use schedlab_runner::study::paths::{StringRole, StudyString, strings_of};

use schedlab_runner::study::stored::ARCHIVED_BASE;

use crate::absolute_paths::PathShortener;
use crate::contents::{FUNCTIONS, PACKAGES, files_below, write_file};
use crate::python;

const MOST_SOURCE_BYTES: u64 = 16 << 20;
/// The word in the command of a solver or generator that is a Python function.
const FUNCTION_WORKER: &str = "schedlab._worker";
/// Among a function's files, this one only says where an earlier release kept it.
const RELEASED_PATH: &str = "released-path";

pub(crate) struct Gatherer<'a> {
    /// What the study's paths are relative to.
    base: &'a Path,
    results: &'a Path,
    /// The archive's folder.
    stage: &'a Path,
    shortener: &'a PathShortener,
    /// The new names of folders that lie outside `base`.
    outside: HashMap<String, String>,
    /// By the names of the solvers and generators.
    programs: BTreeMap<String, ProgramFiles>,
    copied: HashSet<String>,
    /// The job files' new names, by their names in the tables.
    pub(crate) new_names: HashMap<String, String>,
    pub(crate) missing: Vec<String>,
}

#[derive(Default)]
struct ProgramFiles {
    has_source: bool,
    is_function: bool,
    python: Option<PathBuf>,
    imported_modules: BTreeSet<String>,
}

impl<'a> Gatherer<'a> {
    pub(crate) fn new(
        base: &'a Path,
        results: &'a Path,
        stage: &'a Path,
        shortener: &'a PathShortener,
    ) -> Self {
        Self {
            base,
            results,
            stage,
            shortener,
            outside: HashMap::new(),
            programs: BTreeMap::new(),
            copied: HashSet::new(),
            new_names: HashMap::new(),
            missing: Vec::new(),
        }
    }

    /// Returns the study's new text. Of the job files, it takes those whose names pass `is_used`.
    pub(crate) fn gather(&mut self, text: &str, is_used: &dyn Fn(&str) -> bool) -> Result<String> {
        let mut rewritten = String::new();
        let mut done = 0;
        for string in strings_of(text)? {
            rewritten += &self.shortener.in_prose(&text[done..string.span.start]);
            done = string.span.end;
            let new = match string.role {
                StringRole::JobFiles => self.job_files(&string.text, is_used)?,
                StringRole::Program => self.program(&string)?,
                StringRole::Argument => self.argument(&string)?,
                StringRole::Description => self.shortener.in_prose(&string.text),
                StringRole::Other => self.other(&string.text),
            };
            if new == string.text {
                rewritten += &text[string.span];
            } else {
                rewritten += &toml::Value::from(new).to_string();
            }
        }
        rewritten += &self.shortener.in_prose(&text[done..]);
        self.copy_functions()?;
        self.account_for_programs()?;
        Ok(rewritten)
    }

    /// Adds a file or a folder of sources that the study does not name.
    pub(crate) fn include(&mut self, path: &Path) -> Result<()> {
        let full = path
            .canonicalize()
            .map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
        let new_name = self.relocated(&full.to_string_lossy());
        if !full.is_dir() {
            return self.copy_source(&full, &new_name, "").map(drop);
        }
        let is_hidden = |name: &String| {
            name.split('/')
                .any(|part| part.starts_with('.') || part == "__pycache__")
        };
        for name in files_below(&full)?.iter().filter(|name| !is_hidden(name)) {
            self.copy_source(&full.join(name), &format!("{new_name}/{name}"), "")?;
        }
        Ok(())
    }

    fn job_files(&mut self, pattern: &str, is_used: &dyn Fn(&str) -> bool) -> Result<String> {
        let is_literal = self.base.join(pattern).is_file();
        let literal_end = pattern
            .find(['*', '?', '['])
            .filter(|_| !is_literal)
            .unwrap_or(pattern.len());
        let (folder, rest) = split_folder(pattern, literal_end);
        if !stays_inside(rest) {
            return Err(Error::input(format!(
                "`{}` cannot be archived, since it has `..` behind a wildcard",
                excerpt(pattern)
            )));
        }
        let new_folder = self.relocated_folder(folder);
        for (name, path) in matching(pattern, self.base).map_err(Error::Input)? {
            if !is_used(&name) {
                continue;
            }
            let new_name = match Path::new(&name).strip_prefix(folder.trim_start_matches("./")) {
                Ok(below) if new_folder != folder => format!("{new_folder}{}", below.display()),
                _ => name.clone(),
            };
            if !stays_inside(&new_name) {
                return Err(Error::input(format!(
                    "{name} cannot be archived; name it without a wildcard"
                )));
            }
            let content = fs::read(&path).map_err(Error::on_file("read", &path))?;
            write_file(&self.stage.join(ARCHIVED_BASE).join(&new_name), content)?;
            self.copied.insert(new_name.clone());
            self.new_names.insert(name, new_name);
        }
        Ok(new_folder + rest)
    }

    fn program(&mut self, word: &StudyString) -> Result<String> {
        let files = self.programs.entry(word.owner.clone()).or_default();
        let is_python = python::is_interpreter(&word.text);
        if is_python {
            files.python = match word.text.contains('/') {
                true => std::path::absolute(self.base.join(&word.text)).ok(),
                false => Some(word.text.clone().into()),
            };
        }
        let path = self.base.join(&word.text);
        if word.text.contains('/') && !is_python && text_of(&path).is_some() {
            let new_name = self.relocated(&word.text);
            self.copy_source(&path, &new_name, &word.owner)?;
            return Ok(if new_name.contains('/') {
                new_name
            } else {
                format!("./{new_name}")
            });
        }
        // A compiled program is left out, and one from outside is then looked for on the search path.
        let (_, file_name) = split_folder(&word.text, word.text.len());
        Ok(if stays_inside(&word.text) {
            &word.text
        } else {
            file_name
        }
        .to_owned())
    }

    fn argument(&mut self, word: &StudyString) -> Result<String> {
        if word.text == FUNCTION_WORKER {
            self.programs
                .entry(word.owner.clone())
                .or_default()
                .is_function = true;
        }
        // The whole word, or the value in `--model=file`.
        let value_start = word.text.find('=').map(|place| place + 1);
        for start in [0].into_iter().chain(value_start) {
            let (option, value) = word.text.split_at(start);
            let path = self.base.join(value);
            if path.is_file() {
                let new_name = self.relocated(value);
                self.copy_source(&path, &new_name, &word.owner)?;
                return Ok(format!("{option}{new_name}"));
            }
        }
        Ok(self.shortener.in_code(&word.text))
    }

    /// A parameter is part of names and seeds, so it cannot be changed.
    fn other(&mut self, text: &str) -> String {
        if self.shortener.in_code(text) != text {
            let sentence = "A parameter or a name in the study holds an absolute path. It had to stay, and its file is not here.";
            self.missing.push(sentence.to_owned());
        }
        text.to_owned()
    }

    /// Takes what the results folder keeps of its Python functions, apart from their pickles.
    fn copy_functions(&self) -> Result<()> {
        let folder = self.results.join(FUNCTIONS);
        let names = files_below(&folder).unwrap_or_default();
        for name in names.iter().filter(|name| !name.ends_with(RELEASED_PATH)) {
            if let Some(text) = text_of(&folder.join(name)) {
                write_file(
                    &self.stage.join(FUNCTIONS).join(name),
                    self.shortener.in_code(&text),
                )?;
            }
        }
        Ok(())
    }

    /// Copies a text file of the program `owner`, and for Python the modules that it imports from beside it.
    fn copy_source(&mut self, path: &Path, new_name: &str, owner: &str) -> Result<()> {
        let Some(text) = text_of(path) else {
            let most = MOST_SOURCE_BYTES >> 20;
            self.missing.push(format!(
                "The file `{new_name}` is left out, since it is no text of at most {most} MiB."
            ));
            return Ok(());
        };
        let modules = match new_name.ends_with(".py") {
            true => python::imported_modules(&text),
            false => BTreeSet::new(),
        };
        if let Some(files) = self.programs.get_mut(owner) {
            files.has_source = true;
            files.imported_modules.extend(modules.iter().cloned());
        }
        if !self.copied.insert(new_name.to_owned()) {
            return Ok(());
        }
        let shortened = self.shortener.in_code(&text);
        if shortened != text {
            self.missing.push(format!(
                "The absolute paths in `{new_name}` were shortened, so it may need mending."
            ));
        }
        write_file(&self.stage.join(ARCHIVED_BASE).join(new_name), shortened)?;
        let (new_folder, _) = split_folder(new_name, new_name.len());
        for module in modules {
            let package = path.with_file_name(&module);
            let in_package = files_below(&package).unwrap_or_default().into_iter();
            let names = in_package
                .map(|name| format!("{module}/{name}"))
                .chain([format!("{module}.py")]);
            for name in names.filter(|name| name.ends_with(".py")) {
                let beside = path.parent().unwrap_or(self.base).join(&name);
                if beside.is_file() {
                    self.copy_source(&beside, &format!("{new_folder}{name}"), owner)?;
                }
            }
        }
        Ok(())
    }

    fn account_for_programs(&mut self) -> Result<()> {
        let mut versions = String::new();
        let has_functions = self.stage.join(FUNCTIONS).exists();
        for (name, files) in &self.programs {
            let name = excerpt(name);
            let has_source = files.has_source || (files.is_function && has_functions);
            if !has_source {
                self.missing.push(format!(
                    "There is no source file of `{name}` beyond its command; `--include` adds files to an archive."
                ));
            }
            if files.is_function {
                self.missing.push(format!(
                    "The Python function `{name}` is not here in a form that runs; pass it to `schedlab.run` again."
                ));
                continue;
            }
            let python = files.python.as_deref();
            match python
                .and_then(|python| python::package_versions(python, &files.imported_modules))
            {
                Some(lines) => {
                    versions +=
                        &format!("# {name}, as installed when the archive was made\n{lines}")
                }
                None => self.missing.push(format!(
                    "The versions of whatever packages `{name}` uses are not known."
                )),
            }
        }
        if versions.is_empty() {
            Ok(())
        } else {
            write_file(&self.stage.join(PACKAGES), versions)
        }
    }

    /// A file's name below the archive's study.
    fn relocated(&mut self, path: &str) -> String {
        let (folder, file_name) = split_folder(path, path.len());
        self.relocated_folder(folder) + file_name
    }

    /// Both `folder` and the result are empty or end in a slash.
    fn relocated_folder(&mut self, folder: &str) -> String {
        if stays_inside(folder) {
            return folder.to_owned();
        }
        let full = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let full_folder = full(&self.base.join(folder));
        if let Ok(below) = full_folder.strip_prefix(full(self.base)) {
            return below
                .iter()
                .map(|name| format!("{}/", name.display()))
                .collect();
        }
        let is_free = |name: &String| {
            !self.base.join(name).exists() && !self.outside.values().any(|used| used == name)
        };
        let free_name = (1..)
            .map(|number| format!("outside-{number}/"))
            .find(is_free)
            .unwrap_or_default();
        self.outside
            .entry(full_folder.to_string_lossy().into_owned())
            .or_insert(free_name)
            .clone()
    }
}

/// Splits behind the last slash before `end`.
fn split_folder(path: &str, end: usize) -> (&str, &str) {
    path.split_at(path[..end].rfind('/').map_or(0, |place| place + 1))
}

/// Compiled files are left out: they hold absolute paths, and a referee cannot read them.
fn text_of(path: &Path) -> Option<String> {
    let is_small = path
        .metadata()
        .is_ok_and(|about| about.is_file() && about.len() <= MOST_SOURCE_BYTES);
    let text = is_small.then(|| fs::read_to_string(path).ok())??;
    (!text.contains('\0')).then_some(text)
}
