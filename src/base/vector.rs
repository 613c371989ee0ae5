//! Vector instructions, chosen at run time.
//!
//! Kernels are plain loops compiled once per instruction set. They use no fused
//! multiply-add and fix their order of summation, so every path gives the same
//! bits.

use std::sync::LazyLock;

static INSTRUCTIONS: LazyLock<pulp::Arch> = LazyLock::new(|| {
    if std::env::var_os("FZS_NO_SIMD").is_some() {
        pulp::Arch::Scalar
    } else {
        pulp::Arch::new()
    }
});

pub fn instructions() -> pulp::Arch {
    *INSTRUCTIONS
}

/// Runs `kernel`, which must be `#[inline(always)]` to be compiled for the
/// wider instructions.
#[inline(always)]
pub fn dispatch<T>(kernel: impl FnOnce() -> T) -> T {
    INSTRUCTIONS.dispatch(kernel)
}

/// Runs `$body` with `$name` bound to `$value`, compiled separately for each of
/// the listed values so that loops of that length unroll.
macro_rules! unrolled {
    ($name:ident = $value:expr, [$($known:literal),*], $body:expr) => {
        match $value {
            $($known => $crate::base::vector::dispatch(
                #[inline(always)]
                || {
                    let $name: usize = $known;
                    $body
                },
            ),)*
            other => $crate::base::vector::dispatch(
                #[inline(always)]
                || {
                    let $name: usize = other;
                    $body
                },
            ),
        }
    };
}

/// [`unrolled!`] for the channel counts of crisp, type-1 and type-2 points in
/// 2D and 3D.
macro_rules! by_width {
    ($name:ident = $value:expr, $body:expr) => {
        $crate::base::vector::unrolled!($name = $value, [2, 3, 6, 9, 10, 15], $body)
    };
}

pub(crate) use {by_width, unrolled};

/// `out += factor * row`
#[inline(always)]
pub fn add_scaled(out: &mut [f64], factor: f64, row: &[f64]) {
    let row = &row[..out.len()];
    for (out, value) in out.iter_mut().zip(row) {
        *out += factor * value;
    }
}

/// `out = Σ weights[k] * (row k of rows)`
#[inline(always)]
pub fn combine(out: &mut [f64], weights: &[f64], rows: &[f64]) {
    let width = out.len();

    if let &[a, b, c, d] = weights {
        let p = &rows[..width];
        let q = &rows[width..][..width];
        let r = &rows[2 * width..][..width];
        let s = &rows[3 * width..][..width];
        for i in 0..width {
            out[i] = a * p[i] + b * q[i] + c * r[i] + d * s[i];
        }
        return;
    }

    out.fill(0.0);
    for (k, &weight) in weights.iter().enumerate() {
        add_scaled(out, weight, &rows[k * width..]);
    }
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_lanes, a_rest) = a.as_chunks::<8>();
    let (b_lanes, b_rest) = b[..a.len()].as_chunks::<8>();

    let mut sums = [0.0; 8];
    for (a, b) in a_lanes.iter().zip(b_lanes) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }

    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f64>() + rest
}
