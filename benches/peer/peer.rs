//! Times one job for the benchmark, and prints its seconds and then the numbers to compare.

use curvo::prelude::{Interpolation, NurbsCurve2D, NurbsSurface3D};
use nalgebra::{Point2, Point3, Point4};
use rayon::prelude::*;
use std::hint::black_box;
use std::time::Instant;

fn timed<T>(job: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = black_box(job());
    println!("{}", started.elapsed().as_secs_f64());
    result
}

fn clamped_knots(count: usize) -> Vec<f64> {
    (0..count + 4)
        .map(|i| (i.clamp(3, count) - 3) as f64 / (count - 3) as f64)
        .collect()
}

fn wave(count: usize) -> Vec<Point2<f64>> {
    (0..count)
        .map(|i| i as f64 / 20.0)
        .map(|t| Point2::new(t + t.cos(), t.sin()))
        .collect()
}

/// Writes new memory on every core, in huge pages where there are any: no sampler can be faster.
fn fill(count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    #[cfg(target_os = "linux")]
    {
        let skipped = values.as_ptr().align_offset(4096);
        let pages = &mut values[skipped..];
        // SAFETY: the range is our own memory, and this advice changes no contents.
        unsafe {
            libc::madvise(
                pages.as_mut_ptr().cast(),
                size_of_val(pages),
                libc::MADV_HUGEPAGE,
            )
        };
    }
    values
        .par_chunks_mut(1 << 18)
        .for_each(|chunk| chunk.fill(1.0));
    values
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, job, count] = &std::env::args().collect::<Vec<String>>()[..] else {
        return Err("usage: peer fill|curve|interpolate|surface COUNT".into());
    };
    let count: usize = count.parse()?;
    let probe: Vec<f64> = match job.as_str() {
        "fill" => timed(|| fill(count))[..1].to_vec(),
        "curve" => {
            let control = wave(1000)
                .iter()
                .map(|p| Point3::new(p.x, p.y, 1.0))
                .collect();
            let curve = NurbsCurve2D::try_new(3, control, clamped_knots(1000))?;
            timed(|| curve.sample_regular_range(0.0, 1.0, count))[count / 3]
                .iter()
                .copied()
                .collect()
        }
        "interpolate" => {
            let points = wave(count);
            let curve = timed(|| NurbsCurve2D::interpolate(&points, 3))?;
            curve.point_at(0.3).iter().copied().collect()
        }
        _ => {
            let steps = || (0..64).map(f64::from);
            let row = |x: f64| {
                steps()
                    .map(|y| Point4::new(x, y, (x / 5.0).sin() * (y / 7.0).cos(), 1.0))
                    .collect()
            };
            let knots = clamped_knots(64);
            let surface =
                NurbsSurface3D::new(3, 3, knots.clone(), knots, steps().map(row).collect());
            timed(|| surface.regular_sample_points(count - 1, count - 1))[count / 3][7]
                .iter()
                .copied()
                .collect()
        }
    };

    for number in probe {
        println!("{number}");
    }
    Ok(())
}
