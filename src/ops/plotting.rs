//! `plot`

use super::plot_options::{self, SIDES};
use super::plot_subjects::{subjects, with_graphs};
use super::reading::shown;
use crate::base::words::shortened;
use crate::base::{Interval, Num, Result, fault};
use crate::eval::builtin::{Builtin, Run, optional, subject};
use crate::eval::{Invocation, Type, Value};
use crate::io::{self, atomic};
use crate::plot::{self, DPI, Figure, Options, Subject};
use std::sync::LazyLock;

pub static BUILTINS: LazyLock<[Builtin; 1]> = LazyLock::new(|| {
    [Builtin {
        name: "plot",
        summary: "Draws points, a shape, a function, a fuzzy number, an equality, a `histogram`, a \
            deviation or a `sensitivity`, or a list of them, overlaid or in panels. It returns its subject.",
        parameters: Vec::leak(
            [
                vec![
                    subject(
                        "subject",
                        Type::TRACKED
                            .or(Type::FUNCTION)
                            .or(Type::EQUALITY)
                            .or(Type::RECORD)
                            .or(Type::REGION),
                    ),
                    optional(
                        "file",
                        Type::TEXT,
                        "a .pdf, .svg, .png or .html file; without one, the terminal",
                    ),
                ],
                plot_options::parameters(),
            ]
            .concat(),
        ),
        example: "[(0, 0), (1, 2 +/- 0.5), (2, 0)] |> bezier |> plot \"out/arch.svg\" title=\"An \
            arch\"",
        run: Run::Heeding(draw),
    }]
});

fn draw(call: &mut Invocation<'_>) -> Result<Value> {
    let value = call.subject()?;
    let mut options = plot_options::options(call)?;
    plot_options::warn_of_unknown_commands(call);
    let subjects = with_graphs(call, &shown(value)?, &mut options)
        .and_then(|drawn| subjects(&drawn, &options))
        .map_err(|fault| fault.blame("subject"))?;

    let file = call.maybe("file", Invocation::text)?;
    let format = file
        .as_deref()
        .map(|file| io::text::extension(file.as_ref()));
    let is_interactive =
        format.as_deref() == Some("html") && subjects.iter().all(plot::html::is_interactive);
    warn_of_format(call, format.as_deref(), is_interactive);
    if is_interactive {
        options.is_logarithmic = [false; 2];
        options.cuts.clear();
    }

    let figure = plot::figure(&subjects, &options)?;
    for (name, purpose) in plot::idle_options(&subjects, &options, &figure, |name| call.has(name)) {
        let warning = fault!("`{name}` changes nothing in this figure"; "it {purpose}");
        call.warnings.push(warning.blame(name));
    }

    if let Some(file) = file {
        write_file(call, &file, &figure, &subjects, &options)?;
    } else if let Some(view) = call.host.viewer() {
        view(&plot::svg::svg(&figure));
    } else {
        let text = plot::terminal::render(&figure, call.host.shows_colour());
        call.host
            .output(&mut |out| out.write_all(text.as_bytes()))?;
    }
    Ok(value.clone())
}

fn write_file(
    call: &mut Invocation<'_>,
    file: &str,
    figure: &Figure,
    subjects: &[Subject],
    options: &Options,
) -> Result<()> {
    let path = call.host.resolve(file)?;
    let bytes = match io::text::extension(&path).as_str() {
        "svg" => plot::svg::svg(figure).into_bytes(),
        "html" => plot::html::html(figure, subjects, options)?.into_bytes(),
        "pdf" => plot::pdf::pdf(figure, &mut call.warnings)?,
        "png" => plot::png::png(figure, density(call, figure, options)?, &mut call.warnings)?,
        _ => {
            let fault = fault!(
                "`plot` writes .pdf, .svg, .png or .html, but this file is {}",
                shortened(file, 80);
                "`save` writes tables and geometry"
            );
            return Err(fault.blame("file"));
        }
    };

    atomic::write(&path, &bytes).map_err(|fault| fault.blame("file"))?;
    call.host.wrote(&path);
    Ok(())
}

/// Warns of the options that a file of this `format`, or the terminal, cannot heed.
fn warn_of_format(call: &mut Invocation<'_>, format: Option<&str>, is_interactive: bool) {
    let is_sketch = format.is_none() && call.host.viewer().is_none();
    let places_legend = matches!(call.given("legend"), Some(Value::Text(_)));
    let mut warn = |names: &[&'static str], place: &str, formats: &str| {
        for &name in names {
            if call.has(name) {
                let warning =
                    fault!("`{name}` means nothing to {place}"; "it applies to {formats}");
                call.warnings.push(warning.blame(name));
            }
        }
    };

    if format != Some("png") {
        warn(&["dpi"], "a figure without pixels", ".png");
    }
    if is_interactive {
        let names = ["log", "cuts", "legend"];
        warn(
            &names[..2 + usize::from(places_legend)],
            "the interactive page",
            ".pdf, .svg and .png",
        );
    }
    if is_sketch {
        warn(
            &["font_size", "widths", "size"],
            "a sketch in the terminal",
            "files",
        );
    }
}

/// A PNG's pixels for each unit of the figure. A script that gives a size expects
/// just those pixels.
fn density(call: &Invocation<'_>, figure: &Figure, options: &Options) -> Result<f64> {
    let side = figure.size[0].max(figure.size[1]);
    let allowed = Interval::new(*SIDES.start() as f64 / side, *SIDES.end() as f64 / side);

    match call.maybe("dpi", Invocation::number)? {
        None if options.size.is_some() => Ok(1.0),
        None => Ok(allowed.high.min(2.0)),
        Some(dpi) if allowed.contains(dpi / DPI) => Ok(dpi / DPI),
        Some(dpi) => {
            let fault = fault!(
                "a plot is from {} to {} pixels long, so this one takes from {} to {} dpi, not {}",
                SIDES.start(),
                SIDES.end(),
                Num((allowed.low * DPI).ceil()),
                Num((allowed.high * DPI).floor()),
                Num(dpi)
            );
            Err(fault.blame("dpi"))
        }
    }
}
