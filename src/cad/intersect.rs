//! Where a curve meets another curve or a surface.
//!
//! Pairs of short pieces whose boxes meet are searched for a common point. Each such point
//! is then grown to the whole stretch that stays within rounding of the other shape, so a
//! tangency is found once, and an overlap as a whole.

use super::contact::{Approach, Pair};
use super::space::{self, Extent, Vector};
use crate::base::parallel::InParallel;
use crate::base::sorting::SortByNumber;
use crate::base::{Interval, Result, fail, work};
use crate::model::Form;
use crate::model::search::Samples;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{RTree, RTreeObject};

/// A stretch that is this many times nearer than it need be lies on the other shape.
const OVERLAP: f64 = 200.0;

/// A stretch longer than this many times the slack is no plain crossing.
const GRAZING: f64 = 1000.0;

/// A point, or a stretch if it has an `end`.
pub struct Meeting {
    pub start: Approach,
    pub end: Option<Approach>,
}

/// The spans of a piece along each axis, in a box that holds it.
type BoxedSpans = GeomWithData<Rectangle<[f64; 3]>, Vec<Interval>>;

/// A run of the curve that is within the slack, and its nearest known point.
struct Stretch {
    first: Approach,
    nearest: Approach,
    last: Approach,
}

impl Stretch {
    fn keep_nearer(&mut self, hit: Approach) {
        if hit.distance() < self.nearest.distance() {
            self.nearest = hit;
        }
    }
}

struct Search<'a> {
    pair: Pair<'a>,
    slack: f64,
    /// The ends of the curve's pieces.
    params: Vec<f64>,
}

/// The meetings, in the order of the curve's parameter. Both are crisp.
pub fn intersect(curve: &Form, other: &Form) -> Result<Vec<Meeting>> {
    let extents = [Extent::of(curve)?, Extent::of(other)?];
    let slack = extents[0].slack_with(extents[1]);
    if extents
        .iter()
        .any(|extent| extent.size() <= GRAZING * slack)
    {
        fail!(
            "one shape is a single point, or too small beside the coordinates to tell where it is met";
            "`closest` measures from a point; otherwise `translate` both toward the origin"
        );
    }

    let samples = Samples::new(curve)?;
    let search = Search {
        pair: Pair {
            curve,
            other,
            noise: 1e-7 * slack,
        },
        slack,
        params: samples.params[0].clone(),
    };

    let mut stretches: Vec<Stretch> = Vec::new();
    for hit in search.hits(&pieces(&samples, slack))? {
        work::proceed()?;
        match stretches.last_mut() {
            Some(known) if hit.t <= known.last.t => known.keep_nearer(hit),
            _ => search.add(&mut stretches, hit)?,
        }
    }

    let meetings = stretches.iter().map(|stretch| search.meeting(stretch));
    search.without_seam(meetings.collect::<Result<_>>()?, &stretches)
}

fn pieces(samples: &Samples, slack: f64) -> Vec<BoxedSpans> {
    let Samples { params, points, .. } = samples;
    let columns = points.columns.unwrap_or(1);
    let steps: &[usize] = if params.len() == 1 {
        &[0, 1]
    } else {
        &[0, 1, columns, columns + 1]
    };

    let piece = |first: usize| {
        let indexes = [first / columns, first % columns];
        let span =
            |(along, i): (&Vec<f64>, usize)| Some(Interval::new(along[i], *along.get(i + 1)?));
        let spans: Vec<Interval> = params
            .iter()
            .zip(indexes)
            .map(span)
            .collect::<Option<_>>()?;

        // So short a piece bulges by far less than a quarter of its size.
        let extent = Extent::around(
            steps
                .iter()
                .map(|step| space::vector(points.row(first + step))),
        );
        let margin = Vector::repeat(extent.size() / 4.0 + slack);
        let corners =
            Rectangle::from_corners((extent.low - margin).into(), (extent.high + margin).into());
        Some(BoxedSpans::new(corners, spans))
    };
    (0..points.len()).filter_map(piece).collect()
}

impl Search<'_> {
    /// Common points in ascending order, some of them many times over.
    fn hits(&self, own: &[BoxedSpans]) -> Result<Vec<Approach>> {
        let others = RTree::bulk_load(pieces(&Samples::new(self.pair.other)?, self.slack));
        let of_piece = |piece: &BoxedSpans| -> Result<Vec<Approach>> {
            work::proceed()?;
            let span = piece.data[0];
            let mut hits = Vec::new();

            for other in others.locate_in_envelope_intersecting(piece.envelope()) {
                // From both ends, since two crossings may lie close together.
                for start in span.ends() {
                    let nearest = self.pair.nearest(start, span, &other.data)?;
                    hits.extend(Some(nearest).filter(|hit| hit.distance() <= self.slack));
                }
            }
            Ok(hits)
        };

        let mut hits = own.try_in_parallel(of_piece)?.concat();
        hits.sort_by_number(|own| own.t);
        Ok(hits)
    }

    fn at(&self, t: f64, near: &Approach) -> Result<Approach> {
        self.pair
            .approach(t, &near.foot, &self.pair.other.domains())
    }

    fn length(&self, from: &Approach, to: &Approach) -> Result<f64> {
        let params = [from.t, from.t.midpoint(to.t), to.t];
        let points = space::points_at(self.pair.curve, &[params])?;
        Ok((points[1] - points[0]).norm() + (points[2] - points[1]).norm())
    }

    /// The farthest point toward `limit` up to which the curve stays within the slack.
    fn grown(&self, mut inside: Approach, limit: f64) -> Result<Approach> {
        let longest_step = |t: f64| {
            let next = self
                .params
                .partition_point(|&own| own <= t)
                .clamp(1, self.params.len() - 1);
            self.params[next] - self.params[next - 1]
        };

        let mut step = 1e-9 * longest_step(inside.t);
        let mut outside = loop {
            if inside.t == limit {
                return Ok(inside);
            }
            let t = inside.t + (limit - inside.t).clamp(-step, step);
            let next = self.at(
                if (limit - inside.t).abs() <= step {
                    limit
                } else {
                    t
                },
                &inside,
            )?;
            if next.distance() > self.slack {
                break next.t;
            }
            inside = next;
            step = (4.0 * step).min(longest_step(inside.t));
        };

        for _ in 0..40 {
            let next = self.at(inside.t.midpoint(outside), &inside)?;
            if next.distance() > self.slack {
                outside = next.t;
            } else {
                inside = next;
            }
        }
        Ok(inside)
    }

    /// Stretches that touch are one, as on either side of the other shape's seam.
    fn add(&self, stretches: &mut Vec<Stretch>, hit: Approach) -> Result<()> {
        let domain = self.pair.curve.domain(0);
        let start = stretches.last().map_or(domain.low, |known| known.last.t);
        let first = self.grown(hit.clone(), start)?;
        let last = self.grown(hit.clone(), domain.high)?;

        match stretches.last_mut() {
            Some(known) if self.length(&known.last, &first)? <= self.slack => {
                known.last = last;
                known.keep_nearer(hit);
            }
            _ => stretches.push(Stretch {
                first,
                nearest: hit,
                last,
            }),
        }
        Ok(())
    }

    /// The best of the approaches from the known feet, since a seam may lie between them.
    fn within(&self, stretch: &Stretch, share: f64) -> Result<Approach> {
        let t = Interval::new(stretch.first.t, stretch.last.t).at_share(share);
        let mut best = self.at(t, &stretch.nearest)?;

        for known in [&stretch.first, &stretch.last] {
            let walked = self.grown(known.clone(), t)?;
            if walked.t == t && walked.distance() < best.distance() {
                best = walked;
            }
        }
        Ok(best)
    }

    fn meeting(&self, stretch: &Stretch) -> Result<Meeting> {
        let Stretch {
            first,
            nearest,
            last,
        } = stretch;
        let domain = self.pair.curve.domain(0);
        let mut candidates = vec![first.clone(), last.clone()];
        candidates.retain(|end| domain.ends().contains(&end.t));

        if self.length(first, last)? > GRAZING * self.slack {
            let lies_on = |share: f64| -> Result<bool> {
                Ok(self.within(stretch, share)?.distance() * OVERLAP < self.slack)
            };
            if lies_on(0.25)? && lies_on(0.75)? {
                return Ok(Meeting {
                    start: self.end_of_overlap(first)?,
                    end: Some(self.end_of_overlap(last)?),
                });
            }

            // Newton's method finds a tangency to only half the digits, but it lies in the middle.
            candidates.push(self.within(stretch, 0.5)?);
        }

        let is_as_near =
            |other: &Approach| other.distance() <= nearest.distance() + 1e-5 * self.slack;
        Ok(Meeting {
            start: candidates
                .into_iter()
                .find(is_as_near)
                .unwrap_or(nearest.clone()),
            end: None,
        })
    }

    /// Growing overshoots by the slack, so this steps back to the foot.
    fn end_of_overlap(&self, end: &Approach) -> Result<Approach> {
        let tangent = space::tangent_at(self.pair.curve, &[end.t], 0)?;
        let step = end.offset.dot(&tangent) / tangent.norm_squared().max(f64::MIN_POSITIVE);
        let back = self.at(self.pair.curve.domain(0).clamp(end.t - step), end)?;
        Ok(if back.distance() < end.distance() / 2.0 {
            back
        } else {
            end.clone()
        })
    }

    /// What lies at both ends of a closed curve is one meeting.
    fn without_seam(
        &self,
        mut meetings: Vec<Meeting>,
        stretches: &[Stretch],
    ) -> Result<Vec<Meeting>> {
        let ends = self.pair.curve.domain(0).ends();
        let points = space::points_at(self.pair.curve, &[ends])?;
        let is_at_seam =
            matches!(stretches, [first, .., last] if [first.first.t, last.last.t] == ends);

        if is_at_seam
            && (points[1] - points[0]).norm() <= self.slack
            && let Some(last) = meetings.pop()
            && last.end.is_some()
        {
            let end = meetings.remove(0).end.or(last.end);
            meetings.push(Meeting { end, ..last });
        }
        Ok(meetings)
    }
}
