//! Clocks for the stages of a transform. They exist only with the `timers` feature, which is for the
//! benchmarks in this repository and is not a stable interface.

/// A part of a transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clock {
    /// The products with the tables.
    Tables,
    /// Moving coefficients in and out of panels, and lowering them to a base order.
    Lowering,
    /// The FFTs of the rings.
    Fft,
    /// All of the Legendre stage, which includes the tables and lowering.
    Legendre,
    /// All of the Fourier stage, which includes the FFTs.
    Fourier,
}

#[cfg(feature = "timers")]
thread_local! {
    static TOTALS: std::cell::RefCell<[(f64, usize); 5]> = const { std::cell::RefCell::new([(0.0, 0); 5]) };
}

/// Does `work`, which is `multiply_adds` of arithmetic where that is known, on the stage's clock.
#[inline(always)]
pub(crate) fn timed<R>(stage: Clock, multiply_adds: impl FnOnce() -> usize, work: impl FnOnce() -> R) -> R {
    #[cfg(feature = "timers")]
    {
        let start = std::time::Instant::now();
        let result = work();
        TOTALS.with_borrow_mut(|totals| {
            totals[stage as usize].0 += start.elapsed().as_secs_f64();
            totals[stage as usize].1 += multiply_adds();
        });
        result
    }
    #[cfg(not(feature = "timers"))]
    {
        let _ = (stage, multiply_adds);
        work()
    }
}

/// The seconds and multiply-adds that this thread has spent on a stage since the last call.
#[cfg(feature = "timers")]
pub fn take(stage: Clock) -> (f64, usize) {
    TOTALS.with_borrow_mut(|totals| std::mem::take(&mut totals[stage as usize]))
}
