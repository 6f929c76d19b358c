//! Every harmonic at every point. The caller's arrays have the points slowest, so the rows are transposed into them:
//! those of the head together, and each later one alone.

use super::drain::Drain;
use super::radial::{PointLanes, less, times};
use super::walk::{LONGEST_HEAD as HEAD, OrderWalk, Visitor, Walk, row_vectors};
use super::{MOST_LANES, PointHarmonics, scatter};
use crate::base::real::Scalar;
use crate::kernel::isa::hints::{align_stack, fence, opaque};
use crate::kernel::isa::simd::Simd;

/// The fewest values that are staged at a time.
const STAGED: usize = 2048;

/// The points that are staged at a time.
fn staged_points(count: usize, lanes: usize) -> usize {
    STAGED.div_ceil(count).next_multiple_of(lanes)
}

/// The scalars of the staging for `count` harmonics: two stages, each for the values and their gradients.
pub fn staging_len(count: usize) -> usize {
    8 * staged_points(count, MOST_LANES) * count
}

/// Keeps the gradients, and meanwhile drains the staged results of earlier points.
struct GradientRows<D, T, const GRADIENTS: bool> {
    points: PointLanes<D>,
    /// Those of the head, or of one later degree.
    gradients: *mut [D; 3],
    /// What multiplies a harmonic of this degree in its gradient.
    radial: [D; 3],
    drains: [Drain<T>; 2],
}

impl<D: Simd<Scalar = f64>, T: Scalar, const GRADIENTS: bool> Visitor<D> for GradientRows<D, T, GRADIENTS> {
    const GRADIENTS: bool = GRADIENTS;

    #[cfg_attr(optimised, inline(always))]
    unsafe fn visit<const SINE: bool>(&mut self, l: usize, m: usize, value: D, gradient: [D; 3]) {
        if !SINE {
            // As much as the orders ±m add.
            self.drains[0].advance::<D>(2 * D::LANES);
            if GRADIENTS {
                self.drains[1].advance::<D>(6 * D::LANES);
            }
        }
        if GRADIENTS {
            if m == 0 {
                let PointLanes { outward, per_degree, constant, .. } = self.points;
                self.radial = times(outward, D::splat(per_degree * f64::from(l as u32) + constant));
            }
            let zonal = self.gradients.add(if l < HEAD { l * (l + 1) } else { l });
            *if SINE { zonal.sub(m) } else { zonal.add(m) } = less(gradient, value, self.radial);
        }
    }
}

/// Writes the first `lanes` lanes of `len` vectors, which are `STEP` apart, as runs that are `stride` apart.
#[cfg_attr(optimised, inline(always))]
unsafe fn transpose<D: Simd<Scalar = f64>, T: Scalar, const STEP: usize>(
    (from, len): (*const D, usize),
    lanes: usize,
    (to, stride): (*mut T, usize),
) {
    // Otherwise the compiler keeps every address that follows from these on the stack.
    let (from, to) = (opaque(from), opaque(to).cast_mut());
    if lanes < D::LANES || len < D::LANES {
        for lane in 0..lanes {
            let (from, to) = (from.cast::<f64>().add(lane), to.add(lane * stride));
            for i in 0..len {
                *to.add(i) = T::narrow(*from.add(i.wrapping_mul(STEP * D::LANES)));
            }
        }
        return;
    }
    // The last square overlaps the one before.
    let (mut first, last) = (0usize, len - D::LANES);
    loop {
        let mut square = [D::zero(); 16];
        for i in 0..D::LANES {
            square[i] = *from.add(first.wrapping_mul(STEP)).add(i * STEP);
        }
        D::transpose(&mut square);
        for lane in 0..D::LANES {
            store(square[lane], to.add(first).add(lane.wrapping_mul(stride)));
        }
        if first == last {
            return;
        }
        first = last.min(first.wrapping_add(D::LANES));
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn store<D: Simd<Scalar = f64>, T: Scalar>(vector: D, to: *mut T) {
    if size_of::<T>() == size_of::<f64>() {
        return vector.store(to.cast());
    }
    let mut lanes = [0.0; MOST_LANES];
    vector.store(lanes.as_mut_ptr());
    for lane in 0..D::LANES {
        *to.add(lane) = T::narrow(lanes[lane]);
    }
}

/// The values at the task's one point, which need no rows.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn write_one<D: Simd<Scalar = f64>, T: Scalar>(task: &PointHarmonics<T>, values: &mut [T]) {
    assert!(task.points.len() == 1 && values.len() == task.count());
    let (point, values) = (PointLanes::<D>::new(task.radial, task.points.as_ptr(), 1), values.as_mut_ptr());
    let mut walk = OrderWalk::new(task.lmax, task.checked_steps(), point.at);
    for m in 0..task.lmax + 1 {
        let (first, east, west) = (walk.begin(m), values.add(m), values.wrapping_sub(m));
        walk.degrees(
            m,
            first,
            #[inline(always)]
            |zonal, [cosine, sine]| {
                // Order 0 has only the cosine, which comes last.
                scatter(sine, 1, west.wrapping_add(zonal), 0);
                scatter(cosine, 1, east.add(zonal), 0);
            },
        );
    }
}

/// `values[point][harmonic]`, and `gradients[point][axis][harmonic]` unless that is empty. Unless `staging` is empty it
/// has [`staging_len`] scalars, and the results go through it and past the caches.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn write<D: Simd<Scalar = f64>, T: Scalar>(
    task: &mut PointHarmonics<T>,
    values: &mut [T],
    gradients: &mut [T],
    staging: &mut [T],
) {
    if gradients.is_empty() {
        write_stages::<D, T, false>(task, values, gradients, staging);
    } else {
        write_stages::<D, T, true>(task, values, gradients, staging);
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn write_stages<D: Simd<Scalar = f64>, T: Scalar, const GRADIENTS: bool>(
    task: &mut PointHarmonics<T>,
    values: &mut [T],
    gradients: &mut [T],
    staging: &mut [T],
) {
    align_stack();
    let (rows, count, npoints) = (task.checked_rows::<D>(), task.count(), task.points.len());
    assert!(values.len() == npoints * count && (!GRADIENTS || gradients.len() == 3 * values.len()));
    let staged = !staging.is_empty();
    assert!(!staged || staging.len() >= staging_len(count));
    let at_once = if staged { staged_points(count, D::LANES) } else { npoints };
    let (values, gradients, staging) = (values.as_mut_ptr(), gradients.as_mut_ptr(), staging.as_mut_ptr());
    let (mut drains, mut first, mut stage) = ([Drain::EMPTY; 2], 0, 0);
    while first < npoints {
        let points = &task.points[first..npoints.min(first + at_once)];
        let len = points.len() * count;
        let outputs = [values.add(first * count), gradients.wrapping_add(3 * first * count)];
        let to = if staged { [staging.add(stage), staging.add(stage + len)] } else { outputs };
        drains = write_points::<D, T, GRADIENTS>(task, rows, points, to, drains);
        if staged {
            drains[0].restart::<D>(to[0], outputs[0], len);
            if GRADIENTS {
                drains[1].restart::<D>(to[1], outputs[1], 3 * len);
            }
        }
        (first, stage) = (first + at_once, 4 * at_once * count - stage);
    }
    if staged {
        drains[0].finish::<D>();
        drains[1].finish::<D>();
        fence();
    }
}

/// Writes the values and the gradients of some points, and returns what is left of the drains.
#[cfg_attr(optimised, inline(always))]
unsafe fn write_points<D: Simd<Scalar = f64>, T: Scalar, const GRADIENTS: bool>(
    task: &PointHarmonics<T>,
    rows: *mut D,
    points: &[[T; 3]],
    [mut values, mut gradients]: [*mut T; 2],
    mut drains: [Drain<T>; 2],
) -> [Drain<T>; 2] {
    let (lmax, count, steps) = (task.lmax, task.count(), task.checked_steps());
    let kept = rows.add(row_vectors(lmax));
    for points in points.chunks(D::LANES) {
        let lanes = points.len();
        let points = PointLanes::<D>::new(task.radial, points.as_ptr(), lanes);
        let mut visitor = GradientRows::<D, T, GRADIENTS> {
            points,
            gradients: kept.cast(),
            radial: points.outward,
            drains,
        };
        let walk = Walk::<D, HEAD>::new(lmax, steps, rows, points.at);
        walk.head(&mut visitor);
        let (mut row, mut start, mut len) = (rows, 0, count.min(HEAD * HEAD));
        for l in HEAD.. {
            transpose::<D, T, 1>((row, len), lanes, (values.add(start), count));
            if GRADIENTS {
                for axis in 0..3 {
                    let to = gradients.add(axis * count + start);
                    transpose::<D, T, 3>((kept.add(axis), len), lanes, (to, 3 * count));
                }
            }
            if l > lmax {
                break;
            }
            walk.degree(l, &mut visitor);
            (row, start, len) = (walk.row(l).sub(l), l * l, 2 * l + 1);
        }
        (values, gradients) = (values.add(lanes * count), gradients.wrapping_add(3 * lanes * count));
        drains = visitor.drains;
    }
    drains
}
