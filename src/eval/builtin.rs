//! The one declaration of a built-in operation. Argument checks, `help`, completion, `check` and
//! the reference page all read it.

use super::{Invocation, Type, Value};
use crate::base::words::{did_you_mean, listed, shortened};
use crate::base::{Fault, Num, Result, fault};
use crate::fuzzy::Spelling;

#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    pub summary: &'static str,
    pub parameters: &'static [Parameter],
    /// A script that a test runs; the reference page shows it with its output.
    pub example: &'static str,
    pub run: Run,
}

pub type Compute = fn(&mut Invocation<'_>) -> Result<Value>;

#[derive(Clone, Copy, Debug)]
pub enum Run {
    /// Its result is checked for NaN and infinity.
    Checked(Compute),
    /// Its result, which may be large, is finite by construction.
    Finite(Compute),
    /// It answers under every reading, or refuses, and its result is finite. No other
    /// operation is given a shape under `envelope` or `confidence`.
    Heeding(Compute),
    /// A function of one number, with its formula for crisp numbers where that is finite.
    Numeric(fn(f64) -> f64, Compute),
    /// The literal of a kind, which the evaluator builds itself. A call with more
    /// arguments means the `longer` literal of the same word.
    Literal {
        spelling: Spelling,
        longer: Option<&'static Builtin>,
    },
    /// Its options may have any names, so the evaluator builds it itself.
    Record,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// Comes first or through `|>`; `it` if it is not given.
    Subject,
    Required,
    Optional,
    /// All further arguments, as a list.
    Rest,
    /// Only as `name=value`.
    Named,
}

#[derive(Clone, Copy, Debug)]
pub enum Fallback {
    None,
    Number(f64),
    Text(&'static str),
    Bool(bool),
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub role: Role,
    pub takes: Type,
    pub meaning: &'static str,
    pub fallback: Fallback,
    /// If not empty, the only texts allowed.
    pub choices: &'static [&'static str],
    /// What to say to an argument of another type.
    pub advice: Option<&'static str>,
}

const fn parameter(
    role: Role,
    name: &'static str,
    takes: Type,
    meaning: &'static str,
) -> Parameter {
    Parameter {
        name,
        role,
        takes,
        meaning,
        fallback: Fallback::None,
        choices: &[],
        advice: None,
    }
}

pub const fn subject(name: &'static str, takes: Type) -> Parameter {
    parameter(Role::Subject, name, takes, "")
}

pub const fn required(name: &'static str, takes: Type, meaning: &'static str) -> Parameter {
    parameter(Role::Required, name, takes, meaning)
}

pub const fn optional(name: &'static str, takes: Type, meaning: &'static str) -> Parameter {
    parameter(Role::Optional, name, takes, meaning)
}

pub const fn rest(name: &'static str, takes: Type, meaning: &'static str) -> Parameter {
    parameter(Role::Rest, name, takes, meaning)
}

pub const fn named(name: &'static str, takes: Type, meaning: &'static str) -> Parameter {
    parameter(Role::Named, name, takes, meaning)
}

impl Parameter {
    pub const fn or_number(self, number: f64) -> Self {
        Self {
            fallback: Fallback::Number(number),
            ..self
        }
    }

    pub const fn or_bool(self, truth: bool) -> Self {
        Self {
            fallback: Fallback::Bool(truth),
            ..self
        }
    }

    pub const fn or_advise(self, advice: &'static str) -> Self {
        Self {
            advice: Some(advice),
            ..self
        }
    }

    pub const fn one_of(self, choices: &'static [&'static str]) -> Self {
        Self { choices, ..self }
    }

    /// The first choice is the default.
    pub const fn or_first_of(self, choices: &'static [&'static str]) -> Self {
        Self {
            choices,
            fallback: Fallback::Text(choices[0]),
            ..self
        }
    }

    pub fn is_positional(&self) -> bool {
        matches!(self.role, Role::Required | Role::Optional | Role::Rest)
    }

    /// Whether it may be given as `name=value`.
    fn is_option(&self) -> bool {
        !matches!(self.role, Role::Subject | Role::Rest)
    }

    /// Its part of a signature.
    pub fn placeholder(&self) -> String {
        let upper = self.name.to_uppercase();
        match self.role {
            Role::Subject | Role::Required => upper,
            Role::Optional => format!("[{upper}]"),
            Role::Rest => format!("[{upper}…]"),
            Role::Named => {
                let default = self.default_text().unwrap_or("…".into());
                format!("[{}={default}]", self.name)
            }
        }
    }

    pub fn default_value(&self) -> Option<Value> {
        match self.fallback {
            Fallback::None => None,
            Fallback::Number(number) => Some(Value::Number(number)),
            Fallback::Text(text) => Some(Value::Text(text.into())),
            Fallback::Bool(truth) => Some(Value::Bool(truth)),
        }
    }

    /// The default as a script would write it.
    pub fn default_text(&self) -> Option<String> {
        match self.fallback {
            Fallback::None => None,
            Fallback::Number(number) => Some(Num(number).to_string()),
            Fallback::Text(text) => Some(format!("\"{text}\"")),
            Fallback::Bool(truth) => Some(truth.to_string()),
        }
    }

    /// What it takes, with the choices in place of "text".
    pub fn describe(&self) -> String {
        let types = self.takes.describe();
        if self.choices.is_empty() {
            return types;
        }

        let quoted = |choice: &&str| format!("\"{choice}\"");
        let choices: Vec<String> = self.choices.iter().map(quoted).collect();
        if self.takes == Type::TEXT {
            listed(choices, "or")
        } else {
            types.replace("text", &format!("one of {}", choices.join(", ")))
        }
    }

    pub fn check_choice(&self, text: &str) -> Result<()> {
        if self.choices.is_empty() || self.choices.contains(&text) {
            return Ok(());
        }
        let shown = shortened(text, 40);
        Err(fault!("`{}` cannot be \"{shown}\"", self.name)
            .maybe_hint(did_you_mean(text, self.choices.iter().copied()))
            .hint(format!("it takes {}", self.describe())))
    }
}

impl Builtin {
    /// Itself, and any longer literals of its word.
    pub fn variants(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(Some(self), |builtin| match builtin.run {
            Run::Literal { longer, .. } => longer,
            _ => None,
        })
    }

    /// The variant that a call with `count` arguments means.
    #[inline]
    pub fn variant_for(&'static self, count: usize) -> &'static Self {
        match self.run {
            Run::Literal {
                longer: Some(longer),
                ..
            } if count > self.parameters.len() => longer.variant_for(count),
            _ => self,
        }
    }

    /// As in `cut VALUE ALPHA [beta=…]`.
    pub fn signature(&self) -> String {
        let mut words = vec![self.name.to_owned()];
        words.extend(self.parameters.iter().map(Parameter::placeholder));
        words.join(" ")
    }

    /// The signature, as a hint.
    pub fn usage(&self) -> String {
        format!("it is written `{}`", self.signature())
    }

    /// The position of the parameter with this name.
    #[inline]
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.parameters
            .iter()
            .position(|parameter| parameter.name == name)
    }

    /// The parameters that may be given as `name=value`.
    pub fn options(&self) -> impl Iterator<Item = &'static Parameter> + Clone {
        self.parameters
            .iter()
            .filter(|parameter| parameter.is_option())
    }

    pub fn option_index(&self, name: &str) -> Result<usize> {
        let is_named = |parameter: &Parameter| parameter.name == name && parameter.is_option();
        self.parameters.iter().position(is_named).ok_or_else(|| {
            unknown_option(self.name, name, self.options().map(|option| option.name))
        })
    }
}

pub fn unknown_option<'a>(
    operation: &str,
    name: &str,
    options: impl Iterator<Item = &'a str> + Clone,
) -> Fault {
    let all = listed(options.clone().map(|option| format!("`{option}`")), "and");
    let overview = if all.is_empty() {
        "it takes no options".into()
    } else {
        format!("it takes {all}")
    };

    let hint = did_you_mean(name, options).unwrap_or(overview);
    fault!("`{operation}` has no option `{name}`").hint(hint)
}
