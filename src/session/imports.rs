//! A script with the statements of its imports in their places.

use super::Session;
use crate::base::{fault, limits};
use crate::eval::Host;
use crate::io::text::read_script;
use crate::syntax::source::At;
use crate::syntax::tree::Statement;
use crate::syntax::{Problem, Source, Span};
use std::collections::HashSet;
use std::mem;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A top-level statement.
pub(crate) struct TopStatement {
    pub span: Span,
    pub statement: Statement,
    /// That of its file, where its relative paths start.
    pub folder: Rc<Path>,
}

#[derive(Default)]
struct Imports {
    steps: Vec<TopStatement>,
    /// The files that are being read, each imported by the one before.
    chain: Vec<PathBuf>,
    done: HashSet<PathBuf>,
}

impl Session {
    /// Every file is parsed before anything runs, and runs once.
    pub(crate) fn steps(&mut self, name: &str, script: &str) -> Result<Vec<TopStatement>, Problem> {
        let own_file = Path::new(name)
            .file_name()
            .map(|file| self.world.folder.join(file));
        let mut imports = Imports {
            chain: Vec::from_iter(own_file.and_then(|file| file.canonicalize().ok())),
            ..Imports::default()
        };
        self.add_script(Source::new(name, script), &mut imports)?;
        Ok(imports.steps)
    }

    fn parse(
        &mut self,
        id: u32,
        earlier: &[&TopStatement],
    ) -> Result<Vec<(Span, Statement)>, Problem> {
        let earlier: Vec<&Statement> = earlier.iter().map(|step| &step.statement).collect();
        self.environment
            .parse(&self.world.sources[id as usize], id, &earlier)
    }

    fn add_script(&mut self, source: Source, imports: &mut Imports) -> Result<(), Problem> {
        let id = self.world.add_source(source);
        let mut statements = self.parse(id, &Vec::from_iter(&imports.steps))?;

        let start = imports.steps.len();
        let mut counts = Vec::new();
        for (_, statement) in &statements {
            if let Statement::Import(file, span) = statement {
                let before = imports.steps.len();
                self.import(file, *span, imports)?;
                counts.push(imports.steps.len() - before);
            }
        }
        // Whether `a -1` subtracts depends on what the imports define.
        if !counts.is_empty() {
            statements = self.parse(id, &Vec::from_iter(&imports.steps))?;
        }

        let mut imported = imports.steps.split_off(start).into_iter();
        let mut counts = counts.into_iter();
        let folder: Rc<Path> = self.world.folder.as_path().into();
        for (span, statement) in statements {
            if let Statement::Import(..) = statement {
                imports
                    .steps
                    .extend(imported.by_ref().take(counts.next().unwrap_or(0)));
            }
            imports.steps.push(TopStatement {
                span,
                statement,
                folder: folder.clone(),
            });
        }
        Ok(())
    }

    fn import(&mut self, file: &str, span: Span, imports: &mut Imports) -> Result<(), Problem> {
        let path = self.world.resolve(file).at(span)?;
        self.world.reads(path.clone());
        let text = read_script(&path).at(span)?;

        let identity = path.canonicalize().unwrap_or(path.clone());
        if let Some(first) = imports.chain.iter().position(|file| *file == identity) {
            let circle = imports.chain[first..].iter().chain([&identity]);
            let names: Vec<_> = circle
                .filter_map(|file| file.file_name()?.to_str())
                .collect();
            let fault = fault!(
                "these imports form a cycle: {}", names.join(" → ");
                "move what the scripts share to a file that imports none of them"
            );
            return Err(fault).at(span);
        }
        if imports.chain.len() >= limits::DEPTH {
            return Err(fault!(
                "imports are nested more than {} deep",
                limits::DEPTH
            ))
            .at(span);
        }
        if !imports.done.insert(identity.clone()) {
            return Ok(());
        }

        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let own_folder = mem::replace(&mut self.world.folder, folder);
        imports.chain.push(identity);
        let added = self.add_script(Source::new(&path.display().to_string(), &text), imports);
        imports.chain.pop();
        self.world.folder = own_folder;
        added
    }
}
