//! Running a built-in in the way that it declares.

use super::builtin::{Builtin, Run};
use super::readings::unheeding;
use super::{Invocation, Value, literal};
use crate::base::Result;

impl Builtin {
    /// Runs it on arguments that are already placed.
    #[inline]
    pub(super) fn compute(&self, call: &mut Invocation<'_>) -> Result<Value> {
        match self.run {
            Run::Checked(run) | Run::Numeric(_, run) => unheeding(call, run)?.finite(),
            Run::Finite(run) => unheeding(call, run),
            Run::Heeding(run) => run(call),
            Run::Literal { spelling, .. } => literal::from_call(spelling, call),
            Run::Record => Err(call.missing("fields")),
        }
    }
}
