//! Between a field on the equiangular grid and its values at the sorted points, a band of circles at a time.
//!
//! A thread writes only the values of its band's points or, transposed, the meridians of its band's rows. That is
//! what the `unsafe` here asserts.
#![allow(unsafe_code)]

use super::circles::{CircleGroup, CircleWorkspace, Circles};
use super::shape::{CIRCLES_AT_ONCE, Shape};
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

pub struct Interpolation<T: Real> {
    shape: Shape,
    pub sorted: SortedPoints<T>,
    kernels: &'static Kernels<T>,
    taps: Taps<T>,
    circles: Circles<T>,
}

#[derive(Default)]
pub struct BandWorkspace<T> {
    rows: Aligned<T>,
    circles: CircleWorkspace<T>,
}

pub type BandTeam<'a, T> = Team<'a, BandWorkspace<T>>;

impl<T: Real> Interpolation<T> {
    pub fn bytes(shape: &Shape, points: usize) -> usize {
        points * SortedPoints::<T>::BYTES_PER_POINT + Circles::<T>::bytes(shape) + size_of::<Self>()
    }

    pub fn new(points: Scattered, shape: Shape, kernels: &'static Kernels<T>) -> Result<Self> {
        let taps = Taps::new(shape.window);
        let sorted = SortedPoints::new(points, &shape, &taps)?;
        Ok(Self { shape, sorted, kernels, taps, circles: Circles::new(shape)? })
    }

    pub fn prepare(&self, workspace: &mut BandWorkspace<T>) -> Result<()> {
        workspace.rows.ensure(self.shape.band_rows() * self.shape.row_stride::<T>())?;
        self.circles.prepare(&mut workspace.circles)
    }

    fn threads(&self) -> usize {
        (self.sorted.stencils.len() + self.shape.circles * self.shape.fine_len()).div_ceil(WORK_PER_THREAD)
    }

    /// The groups of circles in a band, each with its rows.
    fn groups<'a>(
        &self,
        band: usize,
        far_sign: T,
        rows: &'a mut [T],
    ) -> impl Iterator<Item = (CircleGroup<T>, &'a mut [T])> {
        let firsts = (band * self.shape.band_circles..).step_by(CIRCLES_AT_ONCE);
        let groups = firsts.map(move |first| CircleGroup { first, far_sign });
        groups.zip(rows.chunks_exact_mut(CIRCLES_AT_ONCE * self.shape.row_stride::<T>()))
    }

    /// Runs the kernel on a band.
    ///
    /// # Safety
    /// No other thread may touch the values of the band's points meanwhile.
    unsafe fn apply(&self, direction: Direction, band: usize, rows: &mut [T], values: &Shared<T>) {
        let points = self.sorted.band(band);
        // SAFETY: the caller's contract.
        let values = unsafe { values.part(points.clone()) };
        let (stride, stencils) = (self.shape.row_stride::<T>(), &self.sorted.stencils[points]);
        self.taps.apply(self.kernels, direction, PointRows { rows, stride, stencils, values });
    }

    /// From the grid to the values.
    pub fn gather(&self, team: &mut BandTeam<T>, far_sign: T, grid: &[T], values: &mut [T]) {
        let values = Shared::new(values);
        team.spread(self.threads(), 0..self.shape.bands(), |workspace, band| {
            if self.sorted.band(band).is_empty() {
                return;
            }
            for (group, rows) in self.groups(band, far_sign, &mut workspace.rows) {
                self.circles.refine(group, grid, rows, &mut workspace.circles);
            }
            // SAFETY: each band goes to one thread.
            unsafe { self.apply(Direction::Forward, band, &mut workspace.rows, &values) };
        });
    }

    /// The transpose of [`Self::gather`]. A band shares meridians with its two neighbours only, so the even bands go
    /// first and then the odd ones. That also fixes the order of every sum.
    pub fn scatter(&self, team: &mut BandTeam<T>, far_sign: T, values: &mut [T], grid: &mut [T]) {
        grid.fill(T::zero());
        let (values, grid) = (Shared::new(values), Shared::new(grid));
        for parity in 0..2 {
            team.spread(self.threads(), 0..self.shape.bands() / 2, |workspace, index| {
                let band = 2 * index + parity;
                if self.sorted.band(band).is_empty() {
                    return;
                }
                workspace.rows.fill(T::zero());
                // SAFETY: each band goes to one thread, and its neighbours to none meanwhile.
                unsafe {
                    self.apply(Direction::Transposed, band, &mut workspace.rows, &values);
                    for (group, rows) in self.groups(band, far_sign, &mut workspace.rows) {
                        self.circles.coarsen(group, rows, &grid, &mut workspace.circles);
                    }
                }
            });
        }
    }
}
