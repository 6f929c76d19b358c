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

/// Adds the time until it is dropped to a clock.
pub(crate) struct Timer(#[cfg(feature = "timers")] Clock, #[cfg(feature = "timers")] std::time::Instant);

#[cfg(feature = "timers")]
impl Drop for Timer {
    fn drop(&mut self) {
        TOTALS.with_borrow_mut(|totals| totals[self.0 as usize].0 += self.1.elapsed().as_secs_f64());
    }
}

impl Clock {
    pub(crate) fn start(self) -> Timer {
        Timer(
            #[cfg(feature = "timers")]
            self,
            #[cfg(feature = "timers")]
            std::time::Instant::now(),
        )
    }

    /// Does `work` on this clock.
    pub(crate) fn time<R>(self, work: impl FnOnce() -> R) -> R {
        let _timer = self.start();
        work()
    }

    /// Adds to its arithmetic.
    pub(crate) fn count(self, _multiply_adds: usize) {
        #[cfg(feature = "timers")]
        TOTALS.with_borrow_mut(|totals| totals[self as usize].1 += _multiply_adds);
    }
}

/// The seconds and multiply-adds that this thread has spent on a stage since the last call.
#[cfg(feature = "timers")]
pub fn take(stage: Clock) -> (f64, usize) {
    TOTALS.with_borrow_mut(|totals| std::mem::take(&mut totals[stage as usize]))
}
