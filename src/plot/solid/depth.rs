//! A depth buffer of the surfaces' faces, which tells where among them a translucent face must
//! be painted.

use super::camera::Seen;
use crate::base::Interval;

/// Along each side. A cell is then about half a pixel of a usual figure.
const CELLS: usize = 1200;
/// Half the diagonal of the largest box.
const REACH: f64 = 0.87;
pub const CELL: f64 = 2.0 * REACH / CELLS as f64;

#[derive(Clone, Copy)]
struct Front {
    nearness: f32,
    /// When its face is painted.
    turn: f32,
}

pub struct Depths(Vec<Option<Front>>);

/// Calls `visit` with the index of each cell that a face covers, and its nearness there.
fn each_cell(corners: &[Seen; 4], mut visit: impl FnMut(usize, f64)) {
    let [a, b, c, d] =
        corners.map(|seen| Seen::new((seen.x + REACH) / CELL, (seen.y + REACH) / CELL, seen.z));
    for [p, q, r] in [[a, b, c], [a, c, d]] {
        let area = (q - p).xy().perp(&(r - p).xy());
        let cells = |axis: usize| {
            let span = Interval::spanning([p[axis], q[axis], r[axis]]);
            (span.low.ceil() as usize)..(span.high.ceil() as usize).min(CELLS)
        };

        for row in cells(1) {
            for column in cells(0) {
                let offset = nalgebra::Vector2::new(column as f64, row as f64) - p.xy();
                let toward_q = offset.perp(&(r - p).xy()) / area;
                let toward_r = (q - p).xy().perp(&offset) / area;
                if toward_q >= 0.0 && toward_r >= 0.0 && toward_q + toward_r <= 1.0 {
                    let nearness = p.z + toward_q * (q.z - p.z) + toward_r * (r.z - p.z);
                    visit(row * CELLS + column, nearness);
                }
            }
        }
    }
}

/// The turns between which a face is painted rightly: after all that it covers, and before all
/// that cover it.
pub struct Turns {
    pub after: f64,
    pub before: f64,
    /// Whether more of it is in front than behind.
    pub is_mostly_seen: bool,
}

impl Depths {
    pub fn new() -> Self {
        Self(vec![None; CELLS * CELLS])
    }

    pub fn add(&mut self, corners: &[Seen; 4], turn: f64) {
        each_cell(corners, |cell, nearness| {
            if self.0[cell].is_none_or(|front| f64::from(front.nearness) < nearness) {
                self.0[cell] = Some(Front {
                    nearness: nearness as f32,
                    turn: turn as f32,
                });
            }
        });
    }

    /// The turns of a face that is seen only where it is nearer by more than `margin`.
    pub fn turns(&self, corners: &[Seen; 4], margin: f64) -> Turns {
        let (mut after, mut before) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut balance = 0;
        each_cell(corners, |cell, nearness| match self.0[cell] {
            Some(front) if nearness > f64::from(front.nearness) + margin => {
                after = after.max(front.turn.into());
                balance += 1;
            }
            Some(front) => {
                before = before.min(front.turn.into());
                balance -= 1;
            }
            None => {}
        });
        Turns {
            after,
            before,
            is_mostly_seen: balance > 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(left: f64, nearness: f64) -> [Seen; 4] {
        [[0.0, 0.0], [0.2, 0.0], [0.2, 0.2], [0.0, 0.2]]
            .map(|[x, y]| Seen::new(left + x, y, nearness))
    }

    #[test]
    fn a_face_between_two_is_painted_between_them() {
        let mut depths = Depths::new();
        depths.add(&square(0.0, -0.5), 1.0);
        depths.add(&square(0.2, 0.5), 2.0);

        let turns = depths.turns(&square(0.05, 0.0), 0.0);
        assert_eq!(
            (turns.after, turns.before, turns.is_mostly_seen),
            (1.0, 2.0, true)
        );
        assert_eq!(depths.turns(&square(-0.1, -0.5), 1e-3).before, 1.0);
    }
}
