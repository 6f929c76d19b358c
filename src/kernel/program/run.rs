//! The loops that run a program, on a panel or on one vector.

use super::prefetch::ProgramPrefetcher;
use super::{NextProgram, Program};
use crate::base::real::Scalar;
use crate::base::timers::Clock;
use crate::kernel::isa::hints::{MemoryRange, fence};
use crate::kernel::panel::{Panel, line, padded};
use crate::kernel::product::quarters::{QuarterFactors, ScaledCopy};
use crate::kernel::product::{self, FRESH, PanelProduct, Picked, blas};
use crate::kernel::{Direction, Kernels, Stores};

/// How to run a program on a panel.
#[derive(Clone, Copy)]
pub struct Run<'a, T> {
    pub direction: Direction,
    /// What is likely to run next. It is fetched towards the end.
    pub next: Option<NextProgram<'a, T>>,
    /// Other memory that will be needed afterwards. It is fetched evenly over the steps.
    pub fetch: MemoryRange,
    /// Factors for each outer row, which count as part of the matrix.
    pub row_factors: Option<&'a [QuarterFactors<T>]>,
    /// If transposed: whether the result is added to what the variables hold. No step may interpolate.
    pub accumulates: bool,
}

impl<T> Run<'_, T> {
    pub fn new(direction: Direction) -> Self {
        Self { direction, next: None, fetch: MemoryRange::default(), row_factors: None, accumulates: false }
    }
}

impl<T: Scalar> Program<T> {
    /// Scalars of scratch that running on rows of `width` needs; one vector counts as a width of 1.
    pub fn scratch_len(&self, kernels: &Kernels<T>, width: usize) -> usize {
        if width == 1 {
            return blas::scratch_len(self.widest, 0, 1);
        }
        let products = if kernels.uses_blas() {
            blas::scratch_len(self.widest, 0, width)
        } else {
            product::scratch_len::<T>(self.widest)
        };
        self.copies_len(width) + products
    }

    /// The scratch for one step's outer rows times their factors, and then an index for each.
    fn copies_len(&self, width: usize) -> usize {
        self.tallest * padded::<T>(width) + self.tallest.next_multiple_of(line::<T>())
    }

    /// Applies the matrix to the first `cols` rows of `variables`, giving `outer`; or, transposed, to `outer`,
    /// giving those rows. The rest of `variables` is overwritten, and so is the input if it is there and a step
    /// interpolates.
    pub fn run(
        &self,
        kernels: &Kernels<T>,
        run: Run<T>,
        variables: &mut Panel<T>,
        outer: &mut Panel<T>,
        scratch: &mut [T],
    ) {
        let width = variables.width;
        assert!(variables.rows >= self.code.variables && outer.rows >= self.code.rows);
        assert!(outer.width == width && width > 0 && width.is_multiple_of(line::<T>()));
        assert!(
            run.row_factors
                .is_none_or(|rows| rows.len() >= self.code.rows && width.is_multiple_of(4 * line::<T>()))
        );
        // Entering once spares each product the lock.
        let _serial = kernels.uses_blas().then(crate::lapack::SerialBlas::enter);
        Clock::Tables.count(self.entries().len() * width);
        let _timer = Clock::Tables.start();
        let Run { direction, row_factors, accumulates, .. } = run;
        let entries = self.entries().as_ptr();
        let picked = |panel: &Panel<T>, list: u32| Picked {
            base: panel.base,
            stride: panel.stride,
            indices: self.code.indices[list as usize..].as_ptr(),
            fresh: if accumulates { 0 } else { FRESH },
        };
        let (copies, scratch) = scratch.split_at_mut(self.copies_len(width));
        let (copies, indices) = copies.split_at_mut(self.tallest * padded::<T>(width));
        let indices: &mut [u32] = &mut bytemuck::cast_slice_mut(indices)[..self.tallest];
        indices.iter_mut().zip(0..).for_each(|(index, row)| *index = row);
        let copies = Picked {
            base: copies.as_mut_ptr(),
            stride: padded::<T>(width),
            indices: indices.as_ptr(),
            fresh: 0,
        };
        let outer_stores = match direction {
            Direction::Forward => outer.stores(kernels.tuning),
            Direction::Transposed => Stores::Cached,
        };
        let mut prefetcher = ProgramPrefetcher::new(kernels.tuning, self, outer, run, outer_stores);
        let mut position = 0;
        while let Some(step) = self.step(position, direction) {
            let upcoming = prefetcher.during(position, step);
            position += 1;
            let has_factors = step.start.is_none() && step.size() > 0;
            let factors = if has_factors { row_factors.map(<[_]>::as_ptr) } else { None };
            let forward = PanelProduct {
                rows: step.rows as usize,
                inner: step.inner as usize,
                width,
                matrix: entries.wrapping_add(step.entries),
                direction,
                source: picked(variables, step.source),
                start: step.start.map(|start| picked(variables, start)),
                target: picked(if step.start.is_some() { variables } else { outer }, step.target),
                add_source_to: None,
                stores: if step.start.is_some() { Stores::Cached } else { outer_stores },
                target_factors: factors,
                upcoming,
            };
            let product = match direction {
                Direction::Forward => forward,
                // The transpose of `target = start + W source` is `source += Wᵀ target` and `start +=
                // target`.
                Direction::Transposed => PanelProduct {
                    rows: forward.inner,
                    inner: forward.rows,
                    source: if factors.is_some() { copies } else { forward.target },
                    start: Some(forward.source),
                    target: forward.source,
                    add_source_to: if step.start == Some(step.target) { None } else { forward.start },
                    target_factors: None,
                    ..forward
                },
            };
            if let (Direction::Transposed, Some(factors)) = (direction, factors) {
                let (from, rows) = (forward.target, forward.rows);
                // SAFETY: as below, and there are copies for the tallest such step.
                unsafe {
                    (kernels.scaled_copy)(&ScaledCopy {
                        from,
                        factors,
                        to: copies.base,
                        stride: copies.stride,
                        rows,
                        width,
                    })
                };
            }
            // SAFETY: `new` checked the step against the code's bounds, `run` checked the panels against
            // those, and `Kernels` holds only functions that this processor can run.
            unsafe {
                match &kernels.product {
                    Some(multiply) => multiply.get(direction)(&product, scratch),
                    None => blas::multiply(&product, scratch),
                }
            }
        }
        if outer_stores == Stores::Streamed {
            fence();
        }
    }

    /// [`Program::run`] for one vector, where a variable is a single value.
    pub fn run_vector(
        &self,
        kernels: &Kernels<T>,
        direction: Direction,
        variables: &mut [T],
        outer: &mut [T],
        scratch: &mut [T],
    ) {
        let list = |offset: u32, len: u32| &self.code.indices[offset as usize..][..len as usize];
        let entries = self.entries();
        let mut position = 0;
        while let Some(step) = self.step(position, direction) {
            position += 1;
            let ahead = entries[self.step(position, direction).unwrap_or(step).entries..].as_ptr();
            let matrix = entries[step.entries..].as_ptr();
            let (sources, targets) = (list(step.source, step.inner), list(step.target, step.rows));
            let starts = step.start.map(|start| list(start, step.rows));
            let (narrow, wide) = scratch[..targets.len() + sources.len()].split_at_mut(targets.len());
            if direction == Direction::Transposed {
                let from: &[T] = if starts.is_some() { variables } else { outer };
                narrow.iter_mut().zip(targets).for_each(|(value, &target)| *value = from[target as usize]);
                // SAFETY: `new` checked that the entries are there, and the processor can run the kernel.
                unsafe { (kernels.vector_transposed)(matrix, narrow, wide, ahead) };
                for (&value, &source) in wide.iter().zip(sources) {
                    let variable = &mut variables[(source & !FRESH) as usize];
                    *variable =
                        value + std::hint::select_unpredictable(source & FRESH != 0, T::zero(), *variable);
                }
                for ((&start, &target), &value) in starts.unwrap_or(&[]).iter().zip(targets).zip(&*narrow) {
                    if start != target {
                        variables[start as usize] += value;
                    }
                }
            } else {
                wide.iter_mut()
                    .zip(sources)
                    .for_each(|(value, &source)| *value = variables[(source & !FRESH) as usize]);
                // SAFETY: as above.
                unsafe { (kernels.vector)(matrix, wide, narrow, ahead) };
                match starts {
                    Some(starts) => {
                        for ((&start, &target), &value) in starts.iter().zip(targets).zip(&*narrow) {
                            variables[target as usize] = variables[start as usize] + value;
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
