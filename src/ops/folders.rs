//! `files`

use crate::base::{Result, fault};
use crate::eval::builtin::{Builtin, Run, required};
use crate::eval::{Invocation, Type, Value, list};
use crate::io::text;
use std::path::{Component, Path, PathBuf};

pub const BUILTINS: &[Builtin] = &[Builtin {
    name: "files",
    summary: "The names of the files that match a wildcard, in order, ready for `load`.",
    parameters: &[required(
        "wildcard",
        Type::TEXT,
        "a path in which * stands for any characters, and ? for one",
    )],
    example: "for run in [1, 2] { [(0, run)] |> save \"runs/{run}.csv\" }\n\
        print files \"runs/*.csv\"",
    run: Run::Finite(files),
}];

fn steps(path: &Path) -> impl Iterator<Item = Component<'_>> {
    path.components().filter(|step| *step != Component::CurDir)
}

fn files(call: &mut Invocation<'_>) -> Result<Value> {
    let wildcard = call.text("wildcard")?;
    let resolved = call.host.resolve(&wildcard)?;
    let found = text::matches(&resolved).map_err(|fault| fault.blame("wildcard"))?;

    if found.is_empty() {
        let warning = fault!("no file matches {}", resolved.display());
        call.warnings.push(warning.blame("wildcard"));
    }

    // Names start as the script wrote them, wherever the script lies.
    let is_plain = |step: &Component<'_>| !step.as_os_str().to_string_lossy().contains(['*', '?']);
    let written = Path::new(&*wildcard);
    let start: PathBuf = steps(written).take_while(is_plain).collect();
    let wild_steps = steps(written).count() - steps(&start).count();
    let skipped = steps(&resolved).count() - wild_steps;

    let name = |path: &PathBuf| {
        let name: PathBuf = steps(&start).chain(steps(path).skip(skipped)).collect();
        Ok(Value::Text(name.to_string_lossy().into()))
    };
    list::collect(found.iter().map(name))
}
