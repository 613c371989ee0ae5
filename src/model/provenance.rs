//! Where a shape came from.

use super::recipe::Solution;
use super::regression::Fit;
use super::survey::Survey;
use crate::base::{Result, Shared};
use crate::fuzzy::{Array, Treatment};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Provenance {
    /// Its control points were given.
    ControlPoints,
    /// Made from other shapes, or from a radius.
    Built,
    /// Interpolated or fitted, by a recipe that treated data can go through again.
    Solved(Box<Solution>),
    /// Computed from its data at each parameter, as a Takagi-Sugeno mean is.
    /// Scattered data have no parameters.
    Computed {
        data: Array,
        params: Option<Vec<Shared>>,
    },
    /// y(x), whose tracks are the band of new readings around this fit.
    Predicted(Box<Solution>),
    /// Such a band or one of its tracks, without the fit.
    Banded { data: Array, params: Vec<Shared> },
    /// z(x, y), from scattered points.
    Surveyed { data: Array, survey: Arc<Survey> },
}

impl Provenance {
    pub fn data(&self) -> Option<&Array> {
        match self {
            Self::ControlPoints | Self::Built => None,
            Self::Solved(solution) | Self::Predicted(solution) => Some(&solution.data),
            Self::Computed { data, .. }
            | Self::Banded { data, .. }
            | Self::Surveyed { data, .. } => Some(data),
        }
    }

    /// The data's parameters along each axis.
    pub fn params(&self) -> Option<&[Shared]> {
        match self {
            Self::ControlPoints | Self::Built | Self::Surveyed { .. } => None,
            Self::Solved(solution) | Self::Predicted(solution) => Some(&solution.params),
            Self::Banded { params, .. } => Some(params),
            Self::Computed { params, .. } => params.as_deref(),
        }
    }

    pub fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Solved(solution) => Some(solution),
            _ => None,
        }
    }

    pub fn fit(&self) -> Option<Fit<'_>> {
        match self {
            Self::Solved(solution) | Self::Predicted(solution) => Fit::of(solution),
            _ => None,
        }
    }

    pub fn survey(&self) -> Option<&Survey> {
        match self {
            Self::Surveyed { survey, .. } => Some(survey),
            _ => None,
        }
    }

    pub fn is_control_points(&self) -> bool {
        matches!(self, Self::ControlPoints)
    }

    pub fn is_scattered(&self) -> bool {
        matches!(
            self,
            Self::Surveyed { .. } | Self::Computed { params: None, .. }
        )
    }

    /// Whether the tracks are the edges of a calibrated band.
    pub fn has_band(&self) -> bool {
        matches!(self, Self::Predicted(_) | Self::Banded { .. }) || self.is_fitted_survey()
    }

    pub fn is_fitted_survey(&self) -> bool {
        self.survey().is_some_and(|survey| !survey.is_exact)
    }

    pub fn treated(&self, treatment: &Treatment) -> Result<Self> {
        let mut treated = self.clone();
        match &mut treated {
            Self::ControlPoints | Self::Built => {}
            // The recipe would blend what has to be worked out after blending.
            Self::Solved(solution) if treatment.follows_blending(solution.data.layout) => {
                let data = solution.data.treated(treatment);
                return Ok(Self::Computed {
                    data,
                    params: Some(solution.params.clone()),
                });
            }
            Self::Solved(solution)
                if matches!(treatment, Treatment::Affine(_))
                    && !solution.recipe.follows_moves() =>
            {
                return Ok(Self::Built);
            }
            Self::Predicted(solution)
                if matches!(
                    treatment,
                    Treatment::Track(..) | Treatment::Defuzz | Treatment::Named(_)
                ) =>
            {
                return Ok(Self::Banded {
                    data: solution.data.treated(treatment),
                    params: solution.params.clone(),
                });
            }
            Self::Solved(solution) | Self::Predicted(solution) => {
                **solution = solution.treated(treatment)?
            }
            Self::Computed { data, .. } | Self::Banded { data, .. } => {
                *data = data.treated(treatment)
            }
            Self::Surveyed { data, survey } => {
                *data = data.treated(treatment);
                *survey = survey.treated(treatment).into();
            }
        }
        Ok(treated)
    }
}
