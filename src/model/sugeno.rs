//! Takagi-Sugeno design: the mean of the points, weighted by closeness to their nodes.

use super::Direction;
use super::bisect::bisect;
use crate::base::number::{self, linspace};
use crate::base::vector::add_scaled;
use crate::base::{Fault, Interval, Num, Result, Shared, buffer, fail, fault, work};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::spline::knots;
use crate::spline::net::along;
use rayon::prelude::*;
use smallvec::SmallVec;
use std::sync::Arc;

/// A weight this far below the greatest, in logarithms, cannot change the mean.
const NEGLIGIBLE_LOG: f64 = 45.0;

#[derive(Clone, Debug)]
pub struct Sugeno {
    pub equality: Arc<Equality>,
    /// For each axis, the node of each point, or of each row or column of a grid.
    /// Those of the first axis ascend.
    pub nodes: Vec<Shared>,
    /// What each rule concludes. In function form, x (and y) hold only their offset from the node.
    pub outputs: Array,
    /// In function form, what each parameter adds to the mean: at first, itself as x or y.
    pub slopes: Vec<Item>,
    closeness: Arc<Vec<Closeness>>,
    /// Scattered nodes in strips of x, each sorted by y, so that a mean visits only those nearby.
    strips: Arc<Vec<Vec<usize>>>,
}

/// The nodes of one axis, placed on the scale of each term of the equality.
#[derive(Debug)]
struct Closeness {
    distinct: Vec<f64>,
    positions: Vec<Vec<f64>>,
}

impl Closeness {
    fn new(equality: &Equality, nodes: &[f64]) -> Result<Self> {
        let mut distinct = nodes.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let probes = knots::by_rank(&distinct, (4 * distinct.len()).clamp(200, 20_000));
        let mut positions = Vec::new();
        for term in &equality.terms {
            term.scale.check_monotone(&probes)?;
            positions.push(
                nodes
                    .iter()
                    .map(|&node| term.scale.position(node, &distinct))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(Self {
            distinct,
            positions,
        })
    }

    /// The function from a node's index to the logarithm of its closeness to `t`.
    fn to<'a>(
        &'a self,
        equality: &'a Equality,
        t: f64,
    ) -> Result<impl Fn(usize) -> Result<f64> + 'a> {
        let here: SmallVec<[f64; 2]> = equality
            .terms
            .iter()
            .map(|term| term.scale.position(t, &self.distinct))
            .collect::<Result<_>>()?;
        Ok(move |node: usize| {
            let mut terms = equality.terms.iter().zip(&here).zip(&self.positions);
            terms.try_fold(0f64, |least, ((term, &here), positions)| {
                Ok(least.min(term.log_degree(here, positions[node])?))
            })
        })
    }
}

impl Sugeno {
    pub fn new(
        equality: Arc<Equality>,
        nodes: Vec<Shared>,
        outputs: Array,
        slopes: Vec<Item>,
    ) -> Result<Self> {
        let closeness = nodes
            .iter()
            .map(|nodes| Closeness::new(&equality, nodes))
            .collect::<Result<Vec<_>>>();
        let closeness = Arc::new(closeness.map_err(|fault| fault.blame("equality"))?);
        let mut sugeno = Self {
            equality,
            nodes,
            outputs,
            slopes,
            closeness,
            strips: Arc::default(),
        };
        if sugeno.is_scattered() {
            let (ys, size) = (&sugeno.nodes[1], sugeno.nodes[1].len().isqrt());
            let strip = |start: usize| {
                let mut strip: Vec<usize> = (start..(start + size).min(ys.len())).collect();
                strip.sort_by(|&a, &b| ys[a].total_cmp(&ys[b]));
                strip
            };
            sugeno.strips = Arc::new((0..ys.len()).step_by(size.max(1)).map(strip).collect());
        }
        for axis in 0..sugeno.nodes.len() {
            sugeno.check_covered(axis)?;
        }
        Ok(sugeno)
    }

    pub fn domains(&self) -> Vec<Interval> {
        let domain = |axis: &Closeness| Interval::spanning(axis.distinct.iter().copied());
        self.closeness.iter().map(domain).collect()
    }

    pub fn is_scattered(&self) -> bool {
        self.nodes.len() == 2 && self.outputs.columns.is_none()
    }

    fn axis_name(&self, axis: usize) -> &'static str {
        if self.slopes.is_empty() {
            Direction::all(self.nodes.len())[axis].name()
        } else {
            ["x", "y"][axis]
        }
    }

    /// Closeness falls with distance, so two neighbouring nodes leave a gap only if the place
    /// where the first stops reaching is out of the second's reach too.
    fn check_covered(&self, axis: usize) -> Result<()> {
        let (nodes, name) = (&self.nodes[axis], self.axis_name(axis));
        if self.closeness[axis].distinct.len() < 2 {
            fail!(
                "the nodes must differ in {name}, but all lie at {}",
                Num(nodes[0])
            );
        }
        let mut order: Vec<usize> = (0..nodes.len()).collect();
        order.sort_by(|&a, &b| nodes[a].total_cmp(&nodes[b]));
        let reaches = |node: usize, t: f64| {
            Ok(self.closeness[axis].to(&self.equality, t)?(node)?.is_finite())
        };
        let mut widest: Option<[f64; 2]> = None;
        for pair in order.windows(2) {
            work::proceed()?;
            let (start, end) = (nodes[pair[0]], nodes[pair[1]]);
            if reaches(pair[0], start.midpoint(end))? && reaches(pair[1], start.midpoint(end))? {
                continue;
            }
            let from = bisect(start, end, |t| reaches(pair[0], t))?;
            let to = bisect(start, end, |t| Ok(!reaches(pair[1], t)?))?;
            let slack = 1e-12 * (end - start);
            if from <= to + slack && widest.is_none_or(|[low, high]| to - from > high - low + slack)
            {
                widest = Some([from, to]);
            }
        }
        match widest.map(|gap| gap.map(|end| Num(end).to_string())) {
            Some([from, to]) if from == to => Err(uncovered(&format!("{name} = {from}"))),
            Some([from, to]) => Err(uncovered(&format!("{name} from {from} to {to}"))),
            None => Ok(()),
        }
    }

    pub fn layout(&self) -> Layout {
        self.outputs.layout
    }

    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let distinct = &self.closeness[axis].distinct;
        if self.is_scattered() {
            linspace(
                distinct[0],
                distinct[distinct.len() - 1],
                distinct.len().isqrt() * 2 + 1,
            )
        } else {
            distinct.clone()
        }
    }

    pub fn treated(&self, treatment: &Treatment) -> Self {
        let slopes = self
            .slopes
            .iter()
            .map(|slope| treatment.vector(slope))
            .collect();
        Self {
            outputs: self.outputs.treated(treatment),
            slopes,
            ..self.clone()
        }
    }

    pub fn sample(&self, params: &[&[f64]]) -> Result<Vec<f64>> {
        let width = self.layout().width();
        let place = |i: usize| match params {
            [us, vs] => [us[i / vs.len()], vs[i % vs.len()]],
            _ => [params[0][i], 0.0],
        };
        let mut values = if self.is_scattered() {
            each_row(params[0].len() * params[1].len(), width, |i, out| {
                let [x, y] = place(i);
                self.mean(0, x, Some(y), &self.outputs.values, out)
            })?
        } else {
            let by_axis = |values: &[f64], counts: &[usize], axis: usize| {
                along(values, counts, axis, |rows, width| {
                    each_row(params[axis].len(), width, |i, out| {
                        self.mean(axis, params[axis][i], None, rows, out)
                    })
                })
            };
            let along_u = by_axis(&self.outputs.values, &self.outputs.counts(), 0)?;
            match self.outputs.columns {
                Some(columns) => by_axis(&along_u, &[params[0].len(), columns], 1)?,
                None => along_u,
            }
        };
        for (axis, slope) in self.slopes.iter().enumerate() {
            values
                .chunks_exact_mut(width)
                .enumerate()
                .for_each(|(i, out)| add_scaled(out, place(i)[axis], slope.row()));
        }
        Ok(values)
    }

    /// The mean of `rows` weighted by closeness to `t` along `axis`, and to `y` if they are scattered.
    fn mean(
        &self,
        axis: usize,
        t: f64,
        y: Option<f64>,
        rows: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let along = self.closeness[axis].to(&self.equality, t)?;
        let (nodes, width) = (&self.nodes[axis], out.len());
        let split = nodes.partition_point(|&node| node < t);
        let (mut greatest, mut terms) = (f64::NEG_INFINITY, SmallVec::<[(usize, f64); 32]>::new());
        let matters = |log: f64, greatest: f64| log.is_finite() && log >= greatest - NEGLIGIBLE_LOG;
        // Two tiny weights together are still no zero.
        let both = |a: f64, b: f64| {
            if a.is_finite() && b.is_finite() {
                (a + b).max(f64::MIN)
            } else {
                a + b
            }
        };
        let mut offer = |node: usize, log: f64, greatest: &mut f64| {
            *greatest = greatest.max(log);
            terms.extend(matters(log, *greatest).then_some((node, log)));
        };
        if let Some(y) = y {
            let (across, size) = (
                self.closeness[1].to(&self.equality, y)?,
                self.strips[0].len(),
            );
            outward(self.strips.len(), split / size, |index| {
                let (strip, first) = (&self.strips[index], index * size);
                let nearest = |node: usize| along(node.clamp(first, first + strip.len() - 1));
                let best = nearest(split.saturating_sub(1))?.max(nearest(split)?);
                outward(
                    strip.len(),
                    strip.partition_point(|&node| self.nodes[1][node] < y),
                    |k| {
                        let log = across(strip[k])?;
                        offer(strip[k], both(along(strip[k])?, log), &mut greatest);
                        Ok(matters(both(best, log), greatest))
                    },
                )?;
                Ok(matters(best, greatest) || index == split / size)
            })?;
        } else {
            outward(nodes.len(), split, |node| {
                let log = along(node)?;
                offer(node, log, &mut greatest);
                Ok(matters(log, greatest))
            })?;
        }
        if greatest.is_infinite() {
            return Err(uncovered(
                &y.map_or(format!("{} = {}", self.axis_name(axis), Num(t)), |y| {
                    number::point(&[t, y])
                }),
            ));
        }
        terms
            .iter_mut()
            .for_each(|(_, log)| *log = (*log - greatest).exp());
        let total: f64 = terms.iter().map(|(_, weight)| weight).sum();
        terms
            .iter()
            .for_each(|(node, weight)| add_scaled(out, weight / total, &rows[node * width..]));
        Ok(())
    }
}

/// Visits the indexes on each side of `split` in turn, moving outward for as long as `visit` says so.
fn outward(count: usize, split: usize, mut visit: impl FnMut(usize) -> Result<bool>) -> Result<()> {
    let (mut before, mut after) = (0..split, split..count);
    while !(before.is_empty() && after.is_empty()) {
        if let Some(index) = after.next()
            && !visit(index)?
        {
            after = 0..0;
        }
        if let Some(index) = before.next_back()
            && !visit(index)?
        {
            before = 0..0;
        }
    }
    Ok(())
}

fn uncovered(place: &str) -> Fault {
    fault!("no point covers {place}"; "give the equality a larger `width`, or scale=\"nodes\", or a generator that never reaches 0 such as \"gaussian\"")
}

/// Rows filled in parallel; the error is that of the first row that fails, whatever the threads do.
fn each_row(
    count: usize,
    width: usize,
    fill: impl Fn(usize, &mut [f64]) -> Result<()> + Sync,
) -> Result<Vec<f64>> {
    let mut values = buffer::zeros(count * width);
    let rows = values.par_chunks_mut(width).enumerate().with_min_len(64);
    rows.find_map_first(|(i, out)| work::proceed().and_then(|()| fill(i, out)).err())
        .map_or(Ok(values), Err)
}
