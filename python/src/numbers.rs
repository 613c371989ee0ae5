//! Memory of ours that NumPy fills or reads, so that an array of any layout is copied once.

use crate::running::out_of_memory;
use pyo3::prelude::*;

#[pyclass]
pub struct Numbers(pub Vec<f64>);

#[pymethods]
impl Numbers {
    #[new]
    fn new(count: usize) -> PyResult<Self> {
        // Only `vec!` gets zeros from the system without writing them, but it cannot fail.
        let mut trial = Vec::<f64>::new();
        trial
            .try_reserve_exact(count)
            .map_err(|_| out_of_memory())?;
        drop(std::hint::black_box(trial));
        Ok(Self(vec![0.0; count]))
    }

    /// Valid until a value takes the numbers.
    #[getter]
    fn __array_interface__(&mut self) -> Interface {
        Interface {
            version: 3,
            typestr: "f8",
            shape: (self.0.len(),),
            data: (self.0.as_mut_ptr().expose_provenance(), false),
        }
    }
}

#[derive(IntoPyObject)]
struct Interface {
    version: u8,
    typestr: &'static str,
    shape: (usize,),
    /// The address, and whether it is read-only.
    data: (usize, bool),
}
