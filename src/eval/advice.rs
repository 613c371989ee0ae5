//! What to say about a name that means nothing here.

use super::Environment;
use crate::base::words::{did_you_mean, is_slip_of};
use crate::base::{Fault, fault};
use crate::syntax::{self, Symbol};

/// Names from other languages, with what to write here.
const FOREIGN: &[(&str, &str)] = &[
    (
        "log",
        "`ln` is the natural logarithm, and `log10` the common one",
    ),
    ("log2", "write ln(x) / ln(2)"),
    ("pow power", "a power is written x ^ y"),
    ("mod", "a remainder is written x % y"),
    ("hypot", "write norm((x, y))"),
    ("e", "write exp(1)"),
    ("arcsin arccos arctan", "they are `asin`, `acos` and `atan`"),
    (
        "sinh cosh tanh",
        "build it from `exp`, as in fn cosh(x) = (exp(x) + exp(-x)) / 2",
    ),
    (
        "radians degrees deg2rad rad2deg",
        "an angle in radians is that in degrees times pi / 180",
    ),
    (
        "int trunc",
        "`round`, `floor` and `ceil` make whole numbers",
    ),
    (
        "var variance",
        "the variance is std(x) ^ 2, and a variable is set with `let`",
    ),
    ("avg average", "it is `mean`"),
    ("stdev sd", "it is `std`"),
    ("percentile", "`quantile` takes a share, such as 0.95"),
    ("sorted", "it is `sort`"),
    ("reversed flip", "it is `reverse`"),
    ("arange", "it is `range`"),
    ("rand randn", "it is `random`"),
    ("glob", "it is `files`"),
    ("append push", "write `let list = concat(list, [item])`"),
    ("map filter", "write [f(x) for x in list if condition]"),
    ("str format", "text takes any value in braces: \"{x:.2f}\""),
    (
        "def function func lambda",
        "a function is written `fn name(a, b) = value`, or as a value `fn(a, b) = value`",
    ),
    ("return", "`return` starts a statement, inside a function"),
    (
        "continue",
        "`continue` stands alone on its line, inside a loop",
    ),
    ("break", "`break` stands alone on its line, inside a loop"),
    (
        "import",
        "it is written `import \"file.fzs\"`; the operations need no import",
    ),
    ("np numpy math", "operations and `pi` need no prefix"),
    ("True False", "they are written `true` and `false`"),
];

fn foreign(name: &str) -> Option<String> {
    let mut entries = FOREIGN.iter();
    let (_, advice) = entries.find(|(names, _)| names.split(' ').any(|own| own == name))?;
    Some((*advice).into())
}

impl Environment {
    /// The variables and operations that `name` may be a misspelling of. Operations
    /// differ by a letter as `sin` and `asin` do, so those need a likely slip.
    fn near(&self, name: &str, variables: bool, words: &[&str]) -> Option<String> {
        let known = self.all().filter(|(own, meaning)| {
            (variables && meaning.is_variable())
                || meaning.function.is_some()
                || (meaning.is_operation() && is_slip_of(name, own))
        });
        did_you_mean(name, known.map(|(own, _)| own).chain(words.iter().copied()))
    }

    pub fn unknown_name(&self, symbol: Symbol) -> Fault {
        if symbol == Self::IT {
            return fault!(
                "there is no `it` yet";
                "`it` is the latest list of points, grid, curve or surface"
            );
        }

        let name = self.text(symbol);
        let fault = fault!("`{name}` is not defined").maybe_hint(foreign(name));
        let advice = format!("define it with `let {name} = …`; if it is text, write \"{name}\"");
        match self.near(name, true, &syntax::KEYWORDS) {
            Some(near) if fault.hints.is_empty() => fault.hint(near),
            _ => fault.hint(advice),
        }
    }

    /// The error for a variable that is called.
    pub fn not_an_operation(&self, symbol: Symbol) -> Fault {
        let name = self.text(symbol);
        fault!(
            "`{name}` is a variable, not an operation";
            "a shape is evaluated with `{name} |> at …`";
            "a comma, an operator or `|>` may be missing after it; an index follows without a \
             space, as in {name}[0]"
        )
    }

    pub fn unknown_operation(&self, symbol: Symbol) -> Fault {
        let name = self.text(symbol);
        let statements = ["print", "assert", "let", "points", "knots", "weights"];
        let advice = foreign(name).or_else(|| self.near(name, false, &statements));
        fault!("there is no operation `{name}`")
            .hint(advice.unwrap_or(format!("`{}` lists the operations", self.help_command)))
    }

    /// Adds to the `fault` of a field that is missing, if it is meant as a method.
    #[cold]
    pub fn unknown_field(&self, symbol: Symbol, fault: Fault) -> Fault {
        let name = self.text(symbol);
        let hint = format!("`{name}` is an operation: write `… |> {name}`");
        fault.maybe_hint(self.operation(symbol).map(|_| hint))
    }
}
