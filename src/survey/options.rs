//! What a script asks of `fit_surface`.

use crate::base::{Interval, Num, Rect, Result, fail, fault, limits};
use crate::fuzzy::Array;
use crate::geo::{Place, Region};

const MOST_CELLS: usize = 4_000_000;

pub struct Shore {
    pub region: Region,
    pub level: f64,
    /// Lines along which the bed need not meet it.
    pub walls: Vec<Vec<Place>>,
}

pub struct Options {
    pub coverage: f64,
    /// The spline's spans along x and y.
    pub cells: Option<[usize; 2]>,
    pub smoothing: Option<f64>,
    pub extent: Option<Rect>,
    pub shore: Option<Shore>,
    /// A ground that forces no height.
    pub within: Option<Region>,
    /// The centre line along which sections are joined.
    pub along: Option<Vec<Place>>,
    /// The deviation of a point's height.
    pub noise: Option<f64>,
    pub limits: Option<Interval>,
    /// Whether blunders are set aside.
    pub robust: bool,
}

impl Options {
    pub fn check(&self, data: &Array) -> Result<()> {
        if data.layout.dim() != 3 || data.layout.has_grades() {
            fail!(
                "`fit_surface` needs crisp or fuzzy 3D points, but these are {}s", data.layout.noun();
                "name the height's column with `z=` in `load`; `fit` makes a curve of 2D points"
            );
        }
        if data.len() < 3 {
            fail!(
                "a surface needs at least 3 points, but is given {}",
                data.len()
            );
        }

        if let Some([x, y]) = self
            .cells
            .filter(|[x, y]| (x + 3).saturating_mul(y + 3) > MOST_CELLS)
        {
            limits::check_points(x as f64 * y as f64).map_err(|fault| fault.blame("cells"))?;
            return Err(
                fault!("{x} × {y} cells are more than the limit of 4 million").blame("cells"),
            );
        }
        if let Some((shore, limits)) = self.shore.as_ref().zip(self.limits)
            && limits.low >= shore.level
        {
            let fault = fault!(
                "the bed lies below the level {}, and so cannot lie above {}",
                Num(shore.level),
                Num(limits.low)
            );
            return Err(fault.blame("limits"));
        }
        Ok(())
    }

    /// Whether it must meet every point.
    pub fn is_exact(&self) -> bool {
        self.noise == Some(0.0)
    }

    /// What no track may leave.
    pub fn hard_limits(&self) -> Interval {
        let limits = self.limits.unwrap_or(Interval::new(f64::MIN, f64::MAX));
        let level = self.shore.as_ref().map_or(f64::MAX, |shore| shore.level);
        Interval::new(limits.low, limits.high.min(level))
    }
}

/// From a low and a high corner.
pub fn checked_extent(corners: &Array) -> Result<Rect> {
    if corners.len() != 2 {
        fail!("an extent is two corners, but here are {}", corners.len(); "as in extent=[(0, 0), (100, 50)]");
    }

    let extent =
        Rect::from_fn(|axis| Interval::new(corners.crisp(0)[axis], corners.crisp(1)[axis]));
    for (Interval { low, high }, name) in [(extent.x, "x"), (extent.y, "y")] {
        if low >= high || high - low > 1e150 {
            fail!(
                "an extent runs from its low corner to its high one, but {name} goes from {} to {}",
                Num(low),
                Num(high)
            );
        }
    }
    Ok(extent)
}
