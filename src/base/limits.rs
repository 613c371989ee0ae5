//! The stated limits of the language.

use super::{Fault, Num, Result, fail, fault};

pub const SCRIPT_BYTES: usize = 16 << 20;
pub const DEPTH: usize = 200;
pub const DEGREE: usize = 100;
pub const POINTS: usize = 50_000_000;

/// Takes the count as a float, so that a product of sizes cannot wrap around.
pub fn check_points(count: f64) -> Result<usize> {
    if count > POINTS as f64 {
        fail!("this would make {} points or numbers, and the limit is 50 million in one value",
            Num(count);
            "ask for fewer, or work in pieces");
    }
    Ok(count as usize)
}

pub fn check_degree(degree: usize) -> Result<()> {
    if degree > DEGREE {
        fail!("degree {degree} is above the limit of {DEGREE}";
            "a `bspline` of degree 3 follows any number of points");
    }
    Ok(())
}

pub fn script_too_long() -> Fault {
    fault!("the script is longer than the limit of 16 MiB";
        "keep points in a file of their own, and `load` them")
}
