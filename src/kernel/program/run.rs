//! The loops that run a program, on a panel or on one vector.

use super::prefetch::ProgramPrefetcher;
use super::{NextProgram, Program};
use crate::base::real::Scalar;
use crate::base::timers::{Clock, timed};
use crate::kernel::isa::hints::fence;
use crate::kernel::panel::{Panel, line};
use crate::kernel::product::{self, FRESH, PanelProduct, Picked, blas};
use crate::kernel::{Direction, Kernels, Stores};

impl<T: Scalar> Program<T> {
    /// Scalars of scratch that running on rows of `width` needs; one vector counts as a width of 1.
    pub fn scratch_len(&self, kernels: &Kernels<T>, width: usize) -> usize {
        if width == 1 || kernels.uses_blas() {
            blas::scratch_len(self.widest, 0, width)
        } else {
            product::scratch_len::<T>(self.widest)
        }
    }

    /// Applies the matrix to the first `cols` rows of `slots`, giving `outer`; or, transposed, to `outer`,
    /// giving those rows. The rest of `slots` is overwritten, and so is the input if it is there.
    /// What is likely to run next is fetched towards the end.
    pub fn run(
        &self,
        kernels: &Kernels<T>,
        direction: Direction,
        slots: &mut Panel<T>,
        outer: &mut Panel<T>,
        next: Option<NextProgram<T>>,
        scratch: &mut [T],
    ) {
        let width = slots.width;
        assert!(slots.rows >= self.code.slots && outer.rows >= self.code.rows);
        assert!(outer.width == width && width > 0 && width.is_multiple_of(line::<T>()));
        // Entering once spares each product the lock.
        let _serial = kernels.uses_blas().then(crate::lapack::SerialBlas::enter);
        let multiply_adds = || self.weights().len() * width;
        timed(Clock::Tables, multiply_adds, || {
            self.run_steps(kernels, direction, slots, outer, next, scratch)
        });
    }

    /// [`Program::run`], on panels that were checked.
    fn run_steps(
        &self,
        kernels: &Kernels<T>,
        direction: Direction,
        slots: &Panel<T>,
        outer: &Panel<T>,
        next: Option<NextProgram<T>>,
        scratch: &mut [T],
    ) {
        let width = slots.width;
        let weights = self.weights().as_ptr();
        let picked = |panel: &Panel<T>, list: u32| Picked {
            base: panel.base,
            stride: panel.stride,
            indices: self.code.indices[list as usize..].as_ptr(),
        };
        let outer_stores = match direction {
            Direction::Forward => outer.stores(kernels.tuning),
            Direction::Transposed => Stores::Cached,
        };
        let mut prefetcher =
            ProgramPrefetcher::new(kernels.tuning, self, outer, direction, outer_stores, next);
        let mut position = 0;
        while let Some(step) = self.step(position, direction) {
            let upcoming = prefetcher.during(position, step);
            position += 1;
            let forward = PanelProduct {
                rows: step.rows as usize,
                inner: step.inner as usize,
                width,
                matrix: weights.wrapping_add(step.weights),
                direction,
                source: picked(slots, step.source),
                start: step.start.map(|start| picked(slots, start)),
                target: picked(if step.start.is_some() { slots } else { outer }, step.target),
                add_source_to: None,
                stores: if step.start.is_some() { Stores::Cached } else { outer_stores },
                upcoming,
            };
            let product = match direction {
                Direction::Forward => forward,
                // The transpose of `target = start + W source` is `source += Wᵀ target` and `start += target`.
                Direction::Transposed => PanelProduct {
                    rows: forward.inner,
                    inner: forward.rows,
                    source: forward.target,
                    start: Some(forward.source),
                    target: forward.source,
                    add_source_to: if step.start == Some(step.target) { None } else { forward.start },
                    ..forward
                },
            };
            // SAFETY: `new` checked the step against the code's bounds, `run` checked the panels against
            // those, and `Kernels` holds only functions that this processor can run.
            unsafe {
                match (&kernels.product, direction) {
                    (Some(multiply), Direction::Forward) => (multiply.forward)(&product, scratch),
                    (Some(multiply), Direction::Transposed) => (multiply.transposed)(&product, scratch),
                    (None, _) => blas::multiply(&product, scratch),
                }
            }
        }
        if outer_stores == Stores::Streamed {
            fence();
        }
    }

    /// [`Program::run`] for one vector, where a slot is a single value.
    pub fn run_vector(
        &self,
        kernels: &Kernels<T>,
        direction: Direction,
        slots: &mut [T],
        outer: &mut [T],
        scratch: &mut [T],
    ) {
        let list = |offset: u32, len: u32| &self.code.indices[offset as usize..][..len as usize];
        let weights = self.weights();
        let mut position = 0;
        while let Some(step) = self.step(position, direction) {
            position += 1;
            let ahead = weights[self.step(position, direction).unwrap_or(step).weights..].as_ptr();
            let matrix = weights[step.weights..].as_ptr();
            let (sources, targets) = (list(step.source, step.inner), list(step.target, step.rows));
            let starts = step.start.map(|start| list(start, step.rows));
            let (narrow, wide) = scratch[..targets.len() + sources.len()].split_at_mut(targets.len());
            if direction == Direction::Transposed {
                let from: &[T] = if starts.is_some() { slots } else { outer };
                narrow.iter_mut().zip(targets).for_each(|(value, &target)| *value = from[target as usize]);
                // SAFETY: `new` checked that the weights are there, and the processor can run the kernel.
                unsafe { (kernels.vector.transposed)(matrix, narrow, wide, ahead) };
                for (&value, &source) in wide.iter().zip(sources) {
                    let slot = &mut slots[(source & !FRESH) as usize];
                    *slot = value + std::hint::select_unpredictable(source & FRESH != 0, T::zero(), *slot);
                }
                for ((&start, &target), &value) in starts.unwrap_or(&[]).iter().zip(targets).zip(&*narrow) {
                    if start != target {
                        slots[start as usize] += value;
                    }
                }
            } else {
                wide.iter_mut()
                    .zip(sources)
                    .for_each(|(value, &source)| *value = slots[(source & !FRESH) as usize]);
                // SAFETY: as above.
                unsafe { (kernels.vector.forward)(matrix, wide, narrow, ahead) };
                match starts {
                    Some(starts) => {
                        for ((&start, &target), &value) in starts.iter().zip(targets).zip(&*narrow) {
                            slots[target as usize] = slots[start as usize] + value;
                        }
                    }
                    None => targets
                        .iter()
                        .zip(&*narrow)
                        .for_each(|(&target, &value)| outer[target as usize] = value),
                }
            }
        }
    }
}
