//! Square roots of small integers, from which the sweeps of spin fields form their coefficients.

use crate::base::error::Result;
use crate::base::memory;
use crate::kernel::winds::WindFactors;

/// The tables go on this far, for loops that work in whole vectors.
const SPARE: usize = 64;

/// Tables for degrees up to some `lmax`.
pub struct Roots {
    /// √i, for i up to 2 · lmax.
    pub root: Vec<f64>,
    /// 1 / √i, and 0 for 0.
    pub inverse: Vec<f64>,
    /// The same, as the kernel for spin 1 takes them.
    pub winds: WindFactors,
}

impl Roots {
    pub fn new(lmax: usize, order_step: usize) -> Result<Self> {
        // The compiler may evaluate both branches, so neither may raise an exception.
        let inverse_root = |x: f64| if x > 0.0 { (1.0 / x.max(1.0)).sqrt() } else { 0.0 };
        Ok(Self {
            winds: WindFactors::new(lmax, order_step)?,
            root: memory::collect((0..2 * lmax + SPARE).map(|i| (i as f64).sqrt()))?,
            inverse: memory::collect((0..2 * lmax + SPARE).map(|i| inverse_root(i as f64)))?,
        })
    }
}
