//! Takagi-Sugeno design: the mean of the points, weighted by closeness to their nodes.

use super::Direction;
use crate::base::bisect::bisect;
use crate::base::number::{self, linspace};
use crate::base::sorting::SortByNumber;
use crate::base::vector::add_scaled;
use crate::base::{Fault, Interval, Num, Result, Shared, buffer, fail, fault, work};
use crate::fuzzy::equalities::Equalities;
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::spline::knots;
use crate::spline::net::along;
use rayon::prelude::*;
use smallvec::SmallVec;
use std::sync::Arc;

/// A weight this far below the greatest, in logarithms, cannot change the mean.
const NEGLIGIBLE_LOG: f64 = 45.0;
/// Room for rounding at the ends of a gap, as a share of the nodes' spacing.
const GAP_SLACK: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Sugeno {
    pub equalities: Equalities,
    /// For each axis, the node of each point, or of each row or column of a grid.
    /// Those of the first axis ascend.
    pub nodes: Vec<Shared>,
    /// What each rule concludes. In function form, x (and y) hold only their
    /// offset from the node.
    pub outputs: Array,
    /// In function form, what each parameter adds to the mean: at first, itself
    /// as x or y.
    pub slopes: Vec<Item>,
    closeness: Arc<Vec<Closeness>>,
    /// Scattered nodes in strips of x, each sorted by y, so that a mean visits
    /// only those nearby.
    strips: Arc<Vec<Vec<usize>>>,
}

/// The nodes of one axis, placed on the scale of each term of the equality.
#[derive(Debug)]
struct Closeness {
    equality: Arc<Equality>,
    distinct: Vec<f64>,
    positions: Vec<Vec<f64>>,
}

impl Closeness {
    fn new(equality: &Arc<Equality>, nodes: &[f64]) -> Result<Self> {
        let mut distinct = nodes.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();

        let probes = knots::by_rank(&distinct, (4 * distinct.len()).clamp(200, 20_000));
        let mut positions = Vec::new();
        for term in &equality.terms {
            term.scale.check_monotone(&probes)?;
            let position = |&node: &f64| term.scale.position(node, &distinct);
            positions.push(nodes.iter().map(position).collect::<Result<_>>()?);
        }

        Ok(Self {
            equality: equality.clone(),
            distinct,
            positions,
        })
    }

    /// The function from a node's index to the logarithm of its closeness to `t`.
    fn to(&self, t: f64) -> Result<impl Fn(usize) -> Result<f64> + '_> {
        let equality = &self.equality;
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
        equalities: Equalities,
        nodes: Vec<Shared>,
        outputs: Array,
        slopes: Vec<Item>,
    ) -> Result<Self> {
        let closeness = nodes
            .iter()
            .enumerate()
            .map(|(axis, nodes)| Closeness::new(&equalities.along(axis)[0], nodes))
            .collect::<Result<Vec<_>>>();
        let closeness = Arc::new(closeness.map_err(|fault| fault.blame("equality"))?);

        let mut sugeno = Self {
            equalities,
            nodes,
            outputs,
            slopes,
            closeness,
            strips: Arc::default(),
        };
        if sugeno.is_scattered() {
            sugeno.strips = Arc::new(strips(&sugeno.nodes[1]));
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

    fn check_covered(&self, axis: usize) -> Result<()> {
        let name = self.axis_name(axis);
        if self.closeness[axis].distinct.len() < 2 {
            fail!(
                "the nodes must differ in {name}, but all lie at {}",
                Num(self.nodes[axis][0])
            );
        }

        // A far point's wide equality may cover what its neighbours leave open.
        if let Equalities::ByPoint(all) = &self.equalities {
            let distinct = &self.closeness[axis].distinct;
            let probes = knots::by_rank(distinct, 200);
            let mut terms = all.iter().flat_map(|equality| &equality.terms);
            return terms.try_for_each(|term| term.scale.check_monotone(&probes));
        }

        let Some(gap) = self.widest_gap(axis)? else {
            return Ok(());
        };
        let from = Num(gap.low).to_string();
        let to = Num(gap.high).to_string();
        let place = if from == to {
            format!("{name} = {from}")
        } else {
            format!("{name} from {from} to {to}")
        };
        Err(uncovered(&place))
    }

    /// Closeness falls with distance, so two neighbouring nodes leave a gap
    /// only if the place where the first stops reaching is out of the second's
    /// reach too.
    fn widest_gap(&self, axis: usize) -> Result<Option<Interval>> {
        let nodes = &self.nodes[axis];
        let mut order: Vec<usize> = (0..nodes.len()).collect();
        order.sort_by_number(|&index| nodes[index]);
        let reaches = |node: usize, t: f64| -> Result<bool> {
            let log_closeness = self.closeness[axis].to(t)?;
            Ok(log_closeness(node)?.is_finite())
        };

        let mut widest: Option<Interval> = None;
        for &[left, right] in order.array_windows() {
            work::proceed()?;
            let span = Interval::new(nodes[left], nodes[right]);
            if reaches(left, span.middle())? && reaches(right, span.middle())? {
                continue;
            }

            let gap = Interval {
                low: bisect(span.low, span.high, |t| reaches(left, t))?,
                high: bisect(span.low, span.high, |t| Ok(!reaches(right, t)?))?,
            };
            let slack = GAP_SLACK * span.width();
            let is_widest = widest.is_none_or(|widest| gap.width() > widest.width() + slack);
            if gap.low <= gap.high + slack && is_widest {
                widest = Some(gap);
            }
        }
        Ok(widest)
    }

    pub fn layout(&self) -> Layout {
        self.outputs.layout
    }

    pub fn breaks(&self, axis: usize) -> Vec<f64> {
        let distinct = &self.closeness[axis].distinct;
        if self.is_scattered() {
            let count = distinct.len().isqrt() * 2 + 1;
            linspace(distinct[0], distinct[distinct.len() - 1], count)
        } else {
            distinct.clone()
        }
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let outputs = self.outputs.treated(treatment);
        if !buffer::all_finite(&outputs.values) {
            fail!("the outputs are too large to compute with");
        }

        let slopes = self.slopes.iter().map(|slope| treatment.vector(slope));
        Ok(Self {
            outputs,
            slopes: slopes.collect(),
            ..self.clone()
        })
    }

    pub fn sample(&self, params: &[&[f64]]) -> Result<Vec<f64>> {
        let width = self.layout().width();
        let place = |i: usize| match params {
            [us, vs] => [us[i / vs.len()], vs[i % vs.len()]],
            _ => [params[0][i], 0.0],
        };

        let mut values = if let Equalities::ByPoint(all) = &self.equalities {
            let count = params.iter().map(|params| params.len()).product();
            each_row(count, width, |i, out| {
                self.mean_of_all(all, &place(i)[..params.len()], out)
            })?
        } else if self.is_scattered() {
            each_row(params[0].len() * params[1].len(), width, |i, out| {
                self.scattered_mean(place(i), out)
            })?
        } else {
            self.means_by_axis(params)?
        };

        for (axis, slope) in self.slopes.iter().enumerate() {
            for (i, out) in values.chunks_exact_mut(width).enumerate() {
                add_scaled(out, place(i)[axis], slope.row());
            }
        }
        Ok(values)
    }

    /// Each rule's share in the mean at a place.
    pub fn weights_at(&self, at: &[f64]) -> Result<Array> {
        let counts = self.outputs.counts();
        let params: Vec<&[f64]> = at.chunks(1).collect();
        let mut probe = Self {
            slopes: Vec::new(),
            ..self.clone()
        };

        let mut weights = Vec::new();
        for rule in 0..self.outputs.len() {
            let mut indicator = vec![0.0; self.outputs.len()];
            indicator[rule] = 1.0;
            probe.outputs = Array::with_counts(Layout::NUMBER, &counts, indicator);
            weights.extend(probe.sample(&params)?);
        }
        Ok(Array::with_counts(Layout::NUMBER, &counts, weights))
    }

    /// The weights of a grid are products, so its means go one axis at a time.
    fn means_by_axis(&self, params: &[&[f64]]) -> Result<Vec<f64>> {
        let by_axis = |values: &[f64], counts: &[usize], axis: usize| {
            along(values, counts, axis, |rows, width| {
                each_row(params[axis].len(), width, |i, out| {
                    self.mean(axis, params[axis][i], rows, out)
                })
            })
        };

        let along_u = by_axis(&self.outputs.values, &self.outputs.counts(), 0)?;
        match self.outputs.columns {
            Some(columns) => by_axis(&along_u, &[params[0].len(), columns], 1),
            None => Ok(along_u),
        }
    }

    /// The mean of `rows` weighted by closeness to `t` along `axis`.
    fn mean(&self, axis: usize, t: f64, rows: &[f64], out: &mut [f64]) -> Result<()> {
        let along = self.closeness[axis].to(t)?;
        let nodes = &self.nodes[axis];
        let split = nodes.partition_point(|&node| node < t);

        let mut weights = Weights::new();
        outward(nodes.len(), split, |node| {
            let log = along(node)?;
            weights.offer(node, log);
            Ok(weights.matters(log))
        })?;

        if weights.are_all_zero() {
            return Err(uncovered(&format!("{} = {}", self.axis_name(axis), Num(t))));
        }
        weights.add_mean(rows, out);
        Ok(())
    }

    /// The mean of the outputs, each weighted by its own of the `equalities`.
    fn mean_of_all(
        &self,
        equalities: &[Arc<Equality>],
        place: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let mut weights = Weights::new();
        for (point, equality) in equalities.iter().enumerate() {
            let nodes = match self.outputs.columns {
                Some(columns) => [point / columns, point % columns],
                None => [point; 2],
            };

            let mut log = 0.0;
            for (axis, &t) in place.iter().enumerate() {
                let distinct = &self.closeness[axis].distinct;
                let mut least = 0f64;
                for term in &equality.terms {
                    let here = term.scale.position(t, distinct)?;
                    let there = term
                        .scale
                        .position(self.nodes[axis][nodes[axis]], distinct)?;
                    least = least.min(term.log_degree(here, there)?);
                }
                log = log_product(log, least);
            }
            weights.offer(point, log);
        }

        if weights.are_all_zero() {
            return Err(uncovered(&number::point(place)));
        }
        weights.add_mean(&self.outputs.values, out);
        Ok(())
    }

    /// The mean of the outputs weighted by closeness in both x and y.
    fn scattered_mean(&self, [x, y]: [f64; 2], out: &mut [f64]) -> Result<()> {
        let along = self.closeness[0].to(x)?;
        let across = self.closeness[1].to(y)?;
        let split = self.nodes[0].partition_point(|&node| node < x);
        let strip_size = self.strips[0].len();
        let own_strip = split / strip_size;

        let mut weights = Weights::new();
        outward(self.strips.len(), own_strip, |index| {
            let strip = &self.strips[index];
            let first = index * strip_size;
            let nearest = |node: usize| along(node.clamp(first, first + strip.len() - 1));
            let best = nearest(split.saturating_sub(1))?.max(nearest(split)?);

            let below = strip.partition_point(|&node| self.nodes[1][node] < y);
            outward(strip.len(), below, |k| {
                let node = strip[k];
                let log = across(node)?;
                weights.offer(node, log_product(along(node)?, log));
                Ok(weights.matters(log_product(best, log)))
            })?;
            Ok(weights.matters(best) || index == own_strip)
        })?;

        if weights.are_all_zero() {
            return Err(uncovered(&number::point(&[x, y])));
        }
        weights.add_mean(&self.outputs.values, out);
        Ok(())
    }
}

/// The weights of the nodes that count toward one mean.
struct Weights {
    greatest_log: f64,
    /// Each node with the logarithm of its weight.
    terms: SmallVec<[(usize, f64); 32]>,
}

impl Weights {
    #[inline]
    fn new() -> Self {
        Self {
            greatest_log: f64::NEG_INFINITY,
            terms: SmallVec::new(),
        }
    }

    #[inline]
    fn matters(&self, log: f64) -> bool {
        log.is_finite() && log >= self.greatest_log - NEGLIGIBLE_LOG
    }

    #[inline]
    fn offer(&mut self, node: usize, log: f64) {
        self.greatest_log = self.greatest_log.max(log);
        if self.matters(log) {
            self.terms.push((node, log));
        }
    }

    #[inline]
    fn are_all_zero(&self) -> bool {
        self.greatest_log.is_infinite()
    }

    /// Adds the weighted mean of `rows` to `out`.
    #[inline]
    fn add_mean(mut self, rows: &[f64], out: &mut [f64]) {
        for (_, log) in &mut self.terms {
            *log = (*log - self.greatest_log).exp();
        }
        let total: f64 = self.terms.iter().map(|(_, weight)| weight).sum();

        let width = out.len();
        for (node, weight) in &self.terms {
            add_scaled(out, weight / total, &rows[node * width..]);
        }
    }
}

/// The logarithm of a product. Two tiny weights together are still no zero.
#[inline]
fn log_product(a: f64, b: f64) -> f64 {
    if a.is_finite() && b.is_finite() {
        (a + b).max(f64::MIN)
    } else {
        a + b
    }
}

/// The indexes of n nodes in runs of about √n, each sorted by y.
fn strips(ys: &[f64]) -> Vec<Vec<usize>> {
    let size = ys.len().isqrt();
    let strip = |start: usize| {
        let mut strip: Vec<usize> = (start..(start + size).min(ys.len())).collect();
        strip.sort_by_number(|&index| ys[index]);
        strip
    };
    (0..ys.len()).step_by(size.max(1)).map(strip).collect()
}

/// Visits the indexes on each side of `split` in turn, moving outward for as
/// long as `visit` says so.
fn outward(count: usize, split: usize, mut visit: impl FnMut(usize) -> Result<bool>) -> Result<()> {
    let mut before = 0..split;
    let mut after = split..count;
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
    fault!(
        "no point covers {place}";
        "give the equality a larger `width`, or scale=\"nodes\", \
         or a generator that never reaches 0 such as \"gaussian\""
    )
}

/// Rows filled in parallel; the error is that of the first row that fails,
/// whatever the threads do.
fn each_row(
    count: usize,
    width: usize,
    fill: impl Fn(usize, &mut [f64]) -> Result<()> + Sync,
) -> Result<Vec<f64>> {
    let mut values = buffer::zeros(count * width);
    let rows = values.par_chunks_mut(width).enumerate().with_min_len(64);
    let fault = rows.find_map_first(|(i, out)| work::proceed().and_then(|()| fill(i, out)).err());
    fault.map_or(Ok(values), Err)
}
