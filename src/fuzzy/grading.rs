//! The grades of a point: their rule, their remainder, and the cut by them.

use super::definition::{Grade, Grading, Power, Threshold};
use crate::base::{Num, Result, fail};

/// Grades typed or printed with ten digits may overshoot by this much.
pub const GRADE_SLACK: f64 = 1e-9;
/// Tables give π to two or three decimals, so that 0.33 + 0.33 + 0.33 has to pass.
const PRINTED_SLACK: f64 = 0.0101;
/// Grades this close to a threshold reach it: 1 − 0.9 is not quite 0.1.
const THRESHOLD_SLACK: f64 = 1e-12;

impl Power {
    pub fn raise(self, grade: f64) -> f64 {
        match self {
            Self::One => grade,
            Self::Two => grade * grade,
            Self::Three => grade * grade * grade,
        }
    }

    /// An interpolated sum can overshoot, which leaves nothing to take a root of.
    pub fn root(self, rest: f64) -> f64 {
        match self {
            Self::One => rest,
            Self::Two => rest.max(0.0).sqrt(),
            Self::Three => rest.max(0.0).cbrt(),
        }
    }

    pub fn exponent(self) -> u8 {
        match self {
            Self::One => 1,
            Self::Two => 2,
            Self::Three => 3,
        }
    }

    fn superscript(self) -> &'static str {
        match self {
            Self::One => "",
            Self::Two => "²",
            Self::Three => "³",
        }
    }
}

impl Grade {
    /// As in "membership μ".
    pub fn label(&self) -> String {
        format!("{} {}", self.noun, self.symbol)
    }
}

/// The levels of a cut by grades.
#[derive(Clone, Copy, Debug)]
pub struct Levels {
    pub alpha: f64,
    pub beta: Option<f64>,
    pub gamma: Option<f64>,
}

impl Grading {
    /// The given grades, then the remainder. A grade's index counts in these.
    pub fn all(&'static self) -> impl Iterator<Item = &'static Grade> + Clone {
        self.given.iter().chain(&self.remainder)
    }

    /// The value of the grade `index`, from those that are `given`.
    pub fn value(&self, index: usize, given: &[f64]) -> f64 {
        let remainder = || self.power.root(self.room(given));
        given.get(index).copied().unwrap_or_else(remainder)
    }

    /// Whether blending the given grades blends the grade `index` too.
    pub fn is_linear(&self, index: usize) -> bool {
        index < self.given.len() || self.power == Power::One
    }

    /// How far the sum lies below its limit.
    pub fn room(&self, given: &[f64]) -> f64 {
        self.most - self.sum(given)
    }

    fn sum(&self, grades: &[f64]) -> f64 {
        grades.iter().map(|&grade| self.power.raise(grade)).sum()
    }

    /// As in "μ² + ν²".
    fn sum_text<T: ToString>(&self, terms: impl IntoIterator<Item = T>) -> String {
        let raised = |term: T| term.to_string() + self.power.superscript();
        let terms: Vec<String> = terms.into_iter().map(raised).collect();
        terms.join(" + ")
    }

    /// The sum that the rule bounds, in symbols.
    pub fn formula(&self) -> String {
        self.sum_text(self.given.iter().map(|grade| grade.symbol))
    }

    pub fn check(&self, given: &[f64]) -> Result<()> {
        for (grade, &value) in self.given.iter().zip(given) {
            if !(-GRADE_SLACK..=1.0 + GRADE_SLACK).contains(&value) {
                fail!(
                    "the {} must lie between 0 and 1, but is {}",
                    grade.label(),
                    Num(value)
                );
            }
        }
        if self.room(given) >= -GRADE_SLACK {
            return Ok(());
        }

        let last = given.len() - 1;
        let others = self.given.iter().zip(&given[..last]);
        let others = others.map(|(grade, &value)| format!("{} = {}", grade.symbol, Num(value)));
        let room = self.room(&given[..last]);
        let hint = (room >= 0.0).then(|| {
            format!(
                "with {}, {} can be at most {}",
                crate::base::words::listed(others, "and"),
                self.given[last].symbol,
                Num(self.power.root(room))
            )
        });
        let fault = crate::base::fault!(
            "{} must not exceed {}, but {} = {}",
            self.formula(),
            Num(self.most),
            self.sum_text(given.iter().copied().map(Num)),
            Num(self.sum(given))
        );
        Err(fault.maybe_hint(hint))
    }

    /// Checks a remainder that a table states beside the given grades.
    pub fn check_remainder(&'static self, given: &[f64], stated: f64) -> Result<()> {
        let all: Vec<f64> = given.iter().copied().chain([stated]).collect();
        if stated >= 0.0 && self.room(&all).abs() <= PRINTED_SLACK {
            return Ok(());
        }

        fail!(
            "{} must be {}, but {} = {}",
            self.sum_text(self.all().map(|grade| grade.symbol)),
            Num(self.most),
            self.sum_text(all.iter().copied().map(Num)),
            Num(self.sum(&all));
            "π is {} here; it may be left out", Num(self.value(given.len(), given))
        )
    }

    pub fn has_threshold(&self, threshold: Threshold) -> bool {
        self.given
            .iter()
            .any(|grade| grade.threshold == Some(threshold))
    }

    /// How far inside the cut the grades are; negative outside it.
    ///
    /// Unless given, β and γ are all that a membership of α leaves of 1.
    pub fn cut_margin(&self, given: &[f64], levels: Levels) -> f64 {
        let complement = self.power.root(1.0 - self.power.raise(levels.alpha));
        let margin = |(grade, value): (&Grade, &f64)| {
            Some(match grade.threshold? {
                Threshold::Alpha => value - levels.alpha,
                Threshold::Beta => levels.beta.unwrap_or(complement) - value,
                Threshold::Gamma => levels.gamma.unwrap_or(complement) - value,
            })
        };

        let margins = self.given.iter().zip(given).filter_map(margin);
        margins.fold(f64::INFINITY, f64::min) + THRESHOLD_SLACK
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzzy::Kind;

    fn grading(id: &str) -> &'static Grading {
        Kind::with_id(id).unwrap().grading().unwrap()
    }

    #[test]
    fn a_broken_rule_is_shown_with_its_numbers() {
        let fault = grading("intuitionistic").check(&[0.8, 0.7]).unwrap_err();
        assert_eq!(
            fault.message,
            "μ + ν must not exceed 1, but 0.8 + 0.7 = 1.5"
        );
        assert_eq!(fault.hints, ["with μ = 0.8, ν can be at most 0.2"]);
    }

    #[test]
    fn a_rounded_remainder_passes_and_a_wrong_one_does_not() {
        let grading = grading("intuitionistic");
        assert!(grading.check_remainder(&[0.33, 0.33], 0.33).is_ok());
        assert!(grading.check_remainder(&[0.33, 0.33], 0.3).is_err());
    }

    #[test]
    fn a_grade_at_its_threshold_is_inside_the_cut() {
        let levels = Levels {
            alpha: 0.9,
            beta: None,
            gamma: None,
        };
        assert!(grading("intuitionistic").cut_margin(&[0.9, 0.1], levels) >= 0.0);
    }

    #[test]
    fn saved_columns_tell_the_graded_kinds_apart() {
        let gradings: Vec<&Grading> = Kind::all().filter_map(Kind::grading).collect();
        let columns = gradings
            .iter()
            .flat_map(|grading| grading.given)
            .map(|grade| grade.column);
        let columns: Vec<&str> = columns.collect();
        for (index, column) in columns.iter().enumerate() {
            assert!(!columns[..index].contains(column), "{column}");
        }
    }
}
