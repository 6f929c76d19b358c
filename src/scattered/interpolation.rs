//! Between a field on the equiangular grid and its values at the sorted points, a fan of circles at a time.
//!
//! A thread writes only the values of its fan's points or, transposed, the meridians of its fan's rows. That is
//! what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::circles::{CircleSet, CircleWorkspace, Circles};
use super::sampling::{CIRCLES_AT_ONCE, Sampling};
use super::sorted::SortedPoints;
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::shared::Shared;
use crate::base::team::Team;
use crate::grid::Scattered;
use crate::kernel::points::{PointRows, Taps};
use crate::kernel::{Direction, Kernels, Real};

/// The points and samples that are worth waking a thread for.
const WORK_PER_THREAD: usize = 1 << 13;

pub struct PointInterpolation<T: Real> {
    sampling: Sampling,
    pub sorted: SortedPoints<T>,
    kernels: &'static Kernels<T>,
    taps: Taps<T>,
    circles: Circles<T>,
}

#[derive(Default)]
pub struct FanWorkspace<T> {
    rows: Aligned<T>,
    circles: CircleWorkspace<T>,
}

pub type FanTeam<'a, T> = Team<'a, FanWorkspace<T>>;

impl<T: Real> PointInterpolation<T> {
    pub fn bytes(sampling: &Sampling, points: usize) -> usize {
        points * SortedPoints::<T>::BYTES_PER_POINT + Circles::<T>::bytes(sampling) + size_of::<Self>()
    }

    pub fn new(points: Scattered, sampling: Sampling, kernels: &'static Kernels<T>) -> Result<Self> {
        let taps = Taps::new(sampling.window);
        let sorted = SortedPoints::new(points, &sampling, &taps)?;
        Ok(Self { sampling, sorted, kernels, taps, circles: Circles::new(sampling)? })
    }

    pub fn prepare(&self, workspace: &mut FanWorkspace<T>) -> Result<()> {
        workspace.rows.ensure(self.sampling.fan_rows() * self.sampling.row_stride::<T>())?;
        self.circles.prepare(&mut workspace.circles)
    }

    fn threads(&self) -> usize {
        (self.sorted.stencils.len() + self.sampling.circles * self.sampling.fine_len())
            .div_ceil(WORK_PER_THREAD)
    }

    /// The sets of circles in a fan, each with its rows.
    fn sets<'a>(
        &self,
        fan: usize,
        far_sign: T,
        rows: &'a mut [T],
    ) -> impl Iterator<Item = (CircleSet<T>, &'a mut [T])> {
        let firsts = (fan * self.sampling.fan_circles..).step_by(CIRCLES_AT_ONCE);
        let sets = firsts.map(move |first| CircleSet { first, far_sign });
        sets.zip(rows.chunks_exact_mut(CIRCLES_AT_ONCE * self.sampling.row_stride::<T>()))
    }

    /// Runs the kernel on a fan.
    ///
    /// # Safety
    /// No other thread may touch the values of the fan's points meanwhile.
    unsafe fn apply(&self, direction: Direction, fan: usize, rows: &mut [T], values: &Shared<T>) {
        let points = self.sorted.fan(fan);
        // SAFETY: the caller's contract.
        let values = unsafe { values.part(points.clone()) };
        let (stride, stencils) = (self.sampling.row_stride::<T>(), &self.sorted.stencils[points]);
        self.taps.apply(self.kernels, direction, PointRows { rows, stride, stencils, values });
    }

    /// From the grid to the values.
    pub fn gather(&self, team: &mut FanTeam<T>, far_sign: T, grid: &[T], values: &mut [T]) {
        let values = Shared::new(values);
        team.spread(self.threads(), 0..self.sampling.fans(), |workspace, fan| {
            if self.sorted.fan(fan).is_empty() {
                return;
            }
            for (set, rows) in self.sets(fan, far_sign, &mut workspace.rows) {
                self.circles.refine(set, grid, rows, &mut workspace.circles);
            }
            // SAFETY: each fan goes to one thread.
            unsafe { self.apply(Direction::Forward, fan, &mut workspace.rows, &values) };
        });
    }

    /// The transpose of [`Self::gather`]. A fan shares meridians with its two neighbours only, so the even fans go
    /// first and then the odd ones. That also fixes the order of every sum.
    pub fn scatter(&self, team: &mut FanTeam<T>, far_sign: T, values: &mut [T], grid: &mut [T]) {
        grid.fill(T::zero());
        let (values, grid) = (Shared::new(values), Shared::new(grid));
        for parity in 0..2 {
            team.spread(self.threads(), 0..self.sampling.fans() / 2, |workspace, index| {
                let fan = 2 * index + parity;
                if self.sorted.fan(fan).is_empty() {
                    return;
                }
                workspace.rows.fill(T::zero());
                // SAFETY: each fan goes to one thread, and its neighbours to none meanwhile.
                unsafe {
                    self.apply(Direction::Transposed, fan, &mut workspace.rows, &values);
                    for (set, rows) in self.sets(fan, far_sign, &mut workspace.rows) {
                        self.circles.coarsen(set, rows, &grid, &mut workspace.circles);
                    }
                }
            });
        }
    }
}
