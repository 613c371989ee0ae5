//! Indistinguishability operators: E(x, y) = t⁻¹(F(|f(x) − f(y)| / width)).
//!
//! Degrees are handled as logarithms. A gaussian degree underflows 27 widths
//! from its centre, and a weighted mean must still know which node is nearest
//! there.

use crate::base::number::linspace;
use crate::base::{Interval, Num, Result, fail, work};
use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

/// The logarithm of the least degree at which a script's generator is evaluated.
const LEAST_LOG: f64 = -700.0;
/// Room for rounding when a script's function is tested against an axiom.
const AXIOM_SLACK: f64 = 1e-9;

/// A function that a script supplied.
#[derive(Clone)]
pub struct Custom {
    pub name: String,
    pub function: Arc<dyn Fn(f64) -> Result<f64> + Send + Sync>,
}

impl Custom {
    fn at(&self, x: f64) -> Result<f64> {
        (self.function)(x)
    }
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// The additive generator t of an Archimedean t-norm.
#[derive(Clone, Debug)]
pub enum Generator {
    /// (1 − z)ᵏ
    Yager(f64),
    /// 1 − zᵏ
    Schweizer(f64),
    /// (−ln z)ᵏ
    Aczel(f64),
    /// With t(0), which is infinite for a strict t-norm.
    Custom(Custom, f64),
}

#[derive(Clone, Debug)]
pub enum Distance {
    Linear,
    Arctan,
    Custom(Custom),
}

#[derive(Clone, Debug)]
pub enum Scale {
    Identity,
    Nodes,
    Custom(Custom),
}

#[derive(Clone, Debug)]
pub struct Term {
    /// The generator as the script named it.
    pub name: String,
    pub generator: Generator,
    pub width: f64,
    pub distance: Distance,
    pub scale: Scale,
}

/// The infimum of its terms.
#[derive(Clone, Debug)]
pub struct Equality {
    pub terms: Vec<Term>,
}

impl Generator {
    pub const NAMES: [&str; 6] = [
        "gaussian",
        "lukasiewicz",
        "product",
        "yager",
        "schweizer",
        "aczel",
    ];

    pub fn named(name: &str, k: Option<f64>) -> Result<Self> {
        let fixed = match name {
            "lukasiewicz" => Some(Self::Yager(1.0)),
            "product" => Some(Self::Aczel(1.0)),
            "gaussian" => Some(Self::Aczel(0.5)),
            _ => None,
        };

        match (fixed, k) {
            (Some(generator), None) => Ok(generator),
            (Some(_), Some(_)) => fail!(
                "the {name} generator has no `k`";
                "\"yager\", \"schweizer\" and \"aczel\" take one"
            ),
            (None, None) => fail!(
                "the {name} generator needs its exponent";
                "add `k=2`, or any other positive number"
            ),
            (None, Some(k)) if k <= 0.0 => fail!("`k` must be positive, but is {}", Num(k)),
            (None, Some(k)) if name == "yager" => Ok(Self::Yager(k)),
            (None, Some(k)) if name == "schweizer" => Ok(Self::Schweizer(k)),
            (None, Some(k)) => Ok(Self::Aczel(k)),
        }
    }

    /// Checks that the function falls strictly on (0, 1] to t(1) = 0.
    pub fn custom(custom: Custom) -> Result<Self> {
        let name = &custom.name;
        let at_one = custom.at(1.0)?;
        if at_one.abs() > AXIOM_SLACK {
            fail!(
                "a generator must be 0 at 1, but {name}(1) = {}", Num(at_one);
                "1 - z and -ln(z) are generators"
            );
        }

        for &[a, b] in linspace(0.0, 1.0, 201)[1..].array_windows() {
            let at_a = custom.at(a)?;
            let at_b = custom.at(b)?;
            // Steep generators such as 1 - z^50 are flat to the last bit near 0.
            if at_a < at_b || (at_a == at_b && a >= 0.5) {
                fail!(
                    "a generator must be strictly decreasing, \
                     but {name}({}) = {} and {name}({}) = {}",
                    Num(a), Num(at_a), Num(b), Num(at_b);
                    "1 - z and -ln(z) are generators"
                );
            }
        }

        let at_zero = custom.at(0.0).unwrap_or(f64::INFINITY);
        Ok(Self::Custom(custom, at_zero))
    }

    fn value(&self, z: f64) -> Result<f64> {
        Ok(match self {
            Self::Yager(k) => (1.0 - z).powf(*k),
            Self::Schweizer(k) => 1.0 - z.powf(*k),
            Self::Aczel(k) => z.ln().abs().powf(*k),
            Self::Custom(_, at_zero) if z == 0.0 => *at_zero,
            Self::Custom(custom, _) => custom.at(z)?,
        })
    }

    /// The logarithm of the pseudo-inverse; minus infinity only where the
    /// degree is truly 0.
    fn log_inverse(&self, d: f64) -> Result<f64> {
        Ok(match self {
            _ if d <= 0.0 => 0.0,
            Self::Yager(_) | Self::Schweizer(_) if d >= 1.0 => f64::NEG_INFINITY,
            Self::Yager(k) => (-(d.ln() / k).exp_m1()).ln(),
            Self::Schweizer(k) => ((-d).ln_1p() / k).max(f64::MIN),
            Self::Aczel(k) if *k == 0.5 => (-(d * d)).max(f64::MIN),
            Self::Aczel(k) => (-d.powf(1.0 / k)).max(f64::MIN),
            Self::Custom(_, at_zero) if d >= *at_zero => f64::NEG_INFINITY,
            Self::Custom(custom, _) => invert(custom, d)?,
        })
    }

    /// T(a, b) = t⁻¹(t(a) + t(b))
    pub fn t_norm(&self, a: f64, b: f64) -> Result<f64> {
        Ok(self.log_inverse(self.value(a)? + self.value(b)?)?.exp())
    }
}

/// Solves t(exp(s)) = d for s by bisection, and continues in a straight line
/// below [`LEAST_LOG`].
fn invert(generator: &Custom, d: f64) -> Result<f64> {
    // Where a generator overflows it is certainly above d.
    let value = |log: f64| generator.at(log.exp()).unwrap_or(f64::INFINITY);

    let mut bracket = Interval::new(-1.0, 0.0);
    while value(bracket.low) < d {
        if bracket.low == LEAST_LOG {
            let slope = value(LEAST_LOG) - value(LEAST_LOG + 1.0);
            let beyond = (d - value(LEAST_LOG)) / slope;
            return Ok(LEAST_LOG - beyond.min(f64::MAX));
        }
        bracket = Interval::new((2.0 * bracket.low).max(LEAST_LOG), bracket.low);
    }

    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = bracket.middle();
        if value(middle) < d {
            bracket.high = middle;
        } else {
            bracket.low = middle;
        }
    }

    work::proceed()?;
    Ok(bracket.middle())
}

impl Distance {
    /// Checks F(0) = 0 and that F rises and is subadditive, which makes E transitive.
    pub fn custom(custom: Custom) -> Result<Self> {
        let name = &custom.name;
        let at_zero = custom.at(0.0)?;
        if at_zero.abs() > AXIOM_SLACK {
            fail!(
                "a distance must be 0 at 0, but {name}(0) = {}",
                Num(at_zero)
            );
        }

        let mut places: Vec<f64> = (-12..=10)
            .map(|power| 2f64.powi(power))
            .chain(linspace(0.0, 8.0, 33))
            .collect();
        places.sort_by(f64::total_cmp);
        for (i, &b) in places.iter().enumerate() {
            for &a in &places[..=i] {
                check_distance_at(&custom, a, b)?;
            }
        }
        Ok(Self::Custom(custom))
    }
}

/// Checks F(b) ≤ F(a + b) ≤ F(a) + F(b).
fn check_distance_at(distance: &Custom, a: f64, b: f64) -> Result<()> {
    let name = &distance.name;
    let at_a = distance.at(a)?;
    let at_b = distance.at(b)?;
    let at_sum = distance.at(a + b)?;

    if at_sum < at_b - AXIOM_SLACK {
        fail!(
            "a distance must not decrease, but {name}({}) = {} and {name}({}) = {}",
            Num(b),
            Num(at_b),
            Num(a + b),
            Num(at_sum)
        );
    }
    if at_sum > (at_a + at_b) * (1.0 + AXIOM_SLACK) {
        fail!(
            "a distance must be subadditive, \
             but {name}({}) = {} exceeds {name}({}) + {name}({}) = {}",
            Num(a + b), Num(at_sum), Num(a), Num(b), Num(at_a + at_b);
            "the equality would not be transitive; concave functions such as sqrt are subadditive"
        );
    }
    Ok(())
}

impl Scale {
    /// Checks that a script's scale is monotone on the ascending `places` where
    /// it is defined.
    pub fn check_monotone(&self, places: &[f64]) -> Result<()> {
        let Self::Custom(custom) = self else {
            return Ok(());
        };

        let known: Vec<(f64, f64)> = places
            .iter()
            .filter_map(|&x| Some((x, custom.at(x).ok()?)))
            .collect();
        let first_step = |rises: bool| {
            known.array_windows().find_map(|&[(a, at_a), (b, at_b)]| {
                let is_wanted = at_a != at_b && (at_a < at_b) == rises;
                is_wanted.then_some(Interval::new(a, b))
            })
        };

        if let (Some(up), Some(down)) = (first_step(true), first_step(false)) {
            fail!(
                "a scale must be monotone, but `{}` rises from {} to {} and falls from {} to {}",
                custom.name,
                Num(up.low),
                Num(up.high),
                Num(down.low),
                Num(down.high)
            );
        }
        Ok(())
    }

    /// f(x), given the data's distinct ascending `nodes`.
    pub fn position(&self, x: f64, nodes: &[f64]) -> Result<f64> {
        match self {
            Self::Custom(custom) => custom.at(x),
            Self::Nodes if nodes.len() > 1 => {
                let below = nodes[1..nodes.len() - 1].partition_point(|&node| node <= x);
                Ok(below as f64 + (x - nodes[below]) / (nodes[below + 1] - nodes[below]))
            }
            Self::Identity | Self::Nodes => Ok(x),
        }
    }
}

impl Term {
    /// ln E for two positions on this term's scale.
    pub fn log_degree(&self, a: f64, b: f64) -> Result<f64> {
        let d = (a - b).abs() / self.width;
        let distance = match &self.distance {
            Distance::Linear => d,
            Distance::Arctan => 4.0 / PI * d.atan(),
            Distance::Custom(custom) => custom.at(d)?,
        };
        self.generator.log_inverse(distance)
    }
}

impl Equality {
    /// What `sugeno` uses unless told otherwise.
    pub fn gaussian_on_nodes() -> Self {
        let term = Term {
            name: "gaussian".into(),
            generator: Generator::Aczel(0.5),
            width: 1.0,
            distance: Distance::Linear,
            scale: Scale::Nodes,
        };
        Self { terms: vec![term] }
    }

    pub fn needs_nodes(&self) -> bool {
        self.terms
            .iter()
            .any(|term| matches!(term.scale, Scale::Nodes))
    }

    /// E(x, y), with nodes at the whole numbers.
    pub fn degree(&self, x: f64, y: f64) -> Result<f64> {
        self.terms.iter().try_fold(1f64, |least, term| {
            let a = term.scale.position(x, &[])?;
            let b = term.scale.position(y, &[])?;
            Ok(least.min(term.log_degree(a, b)?.exp()))
        })
    }

    /// Checks a script's scales between two numbers that are about to be compared.
    pub fn check_scales(&self, x: f64, y: f64) -> Result<()> {
        let places = linspace(x.min(y), x.max(y), 17);
        for term in &self.terms {
            term.scale.check_monotone(&places)?;
        }
        Ok(())
    }

    /// The least of the terms' t-norms, under which their infimum is transitive.
    pub fn t_norm(&self, a: f64, b: f64) -> Result<f64> {
        self.terms.iter().try_fold(1f64, |least, term| {
            Ok(least.min(term.generator.t_norm(a, b)?))
        })
    }
}
