//! The loop over a batch.
//!
//! A thread writes only its own fields. That is what the `unsafe` here asserts.
#![allow(unsafe_code)]

use std::ops::Range;

use super::Matrix;
use crate::arrays::{Arrays, FieldLayout, Points, Spacing};
use crate::base::aligned::Aligned;
use crate::base::error::Result;
use crate::base::float;
use crate::base::team::Team;
use crate::base::threads::Pool;
use crate::call::Request;
use crate::grid::Grid;
use crate::kernel::sheet::ports::{Fields, Ports};
use crate::kernel::sheet::{SPARE_ROW, Sheet};
use crate::kernel::{Direction, Real};

/// The multiply-adds that a thread takes at a time, which are also the fewest worth waking it for.
const WORK_AT_ONCE: usize = 1 << 19;

/// A request that was checked. Only its first input and its first output are used.
struct MatrixCall<'a, T: Real> {
    matrix: &'a Matrix<T>,
    request: &'a Request<'a, T>,
    top_degree: usize,
    from: Array<'a, T>,
    to: Array<'a, T>,
}

/// The input or the output.
struct Array<'a, T> {
    ports: &'a Ports,
    factors: &'a [T],
    places: Places<'a>,
}

enum Places<'a> {
    /// Each field holds its scalars in their own order, with no gap.
    Plain(Fields),
    Coefficients(FieldLayout<'a>),
    Values(Points<'a>, &'a Grid),
}

impl<'a> Places<'a> {
    fn of_coefficients(layout: FieldLayout<'a>) -> Self {
        match layout.own_start() {
            Some(start) => Self::Plain(Fields { start, distance: layout.field_distance }),
            None => Self::Coefficients(layout),
        }
    }

    fn of_values(points: Points<'a>, grid: &'a Grid) -> Self {
        let last = grid.ring_list().len() - 1;
        let before_last = (grid.points() - grid.ring_list()[last].len) * points.value_len;
        if points.spacing == Spacing::Rings && points.ring_starts[last] == before_last {
            Self::Plain(Fields { start: points.start, distance: points.field_distance })
        } else {
            Self::Values(points, grid)
        }
    }

    /// Calls `visit(scalar, index in the array)` for each scalar that an array that is not plain holds of one field.
    fn for_each_scalar(&self, field: usize, mut visit: impl FnMut(usize, usize)) {
        match self {
            Self::Plain(_) => unreachable!("the kernels move plain fields"),
            Self::Coefficients(layout) => layout.field(field).for_each_scalar(visit),
            Self::Values(points, grid) => {
                let (points, mut scalar) = (points.field(field), 0);
                for (index, ring) in grid.ring_list().iter().enumerate() {
                    for point in 0..ring.len {
                        let first = points.index(index, point);
                        (0..points.value_len).for_each(|part| visit(scalar + part, first + part));
                        scalar += points.value_len;
                    }
                }
            }
        }
    }
}

impl<T: Real> Matrix<T> {
    /// The threads of a call, each with its sheet.
    pub fn team<'a>(&'a self, pool: &'a Pool) -> Result<Team<'a, Aligned<T>>> {
        self.sheets.team(pool, |sheet| sheet.ensure(self.map.rows() * self.kernels.sheet_width()))
    }

    /// Transforms the scalar fields that are the first input of a request to its first output.
    #[inline(never)]
    pub fn run(
        &self,
        team: &mut Team<Aligned<T>>,
        (grid, arrays): (&Grid, &Arrays),
        request: &Request<T>,
        top_degree: usize,
    ) {
        let _float = float::Standard::enter();
        let (operation, nfields, width) = (request.operation, request.nfields, self.kernels.sheet_width());
        let coefficients = Places::of_coefficients(arrays.coefficients.layout(&self.spectrum, nfields));
        let values = Places::of_values(arrays.grid.points(nfields), grid);
        let [from, to] = operation
            .ordered((&self.coefficients, coefficients), (&self.values, values))
            .map(|(side, places)| Array { ports: &side.ports, factors: side.factors(operation), places });
        let call = MatrixCall { matrix: self, request, top_degree, from, to };
        let at_once = WORK_AT_ONCE.div_ceil((self.shape.entries() + self.map.rows()) * width) * width;
        team.spread(nfields.div_ceil(at_once), (0..nfields).step_by(at_once), |scalars, start| {
            for first in (start..nfields.min(start + at_once)).step_by(width) {
                let fields = first..nfields.min(first + width);
                // SAFETY: each field goes to one thread.
                unsafe { call.transform(&mut Sheet::new(self.kernels, scalars, fields.len()), fields) };
            }
        });
    }
}

impl<T: Real> MatrixCall<'_, T> {
    /// # Safety
    /// No other thread may touch the outputs of these fields meanwhile.
    unsafe fn transform(&self, sheet: &mut Sheet<T>, fields: Range<usize>) {
        self.load(sheet, fields.clone());
        if self.request.operation.makes_grid() {
            self.cut(sheet);
            sheet.apply(&self.matrix.map, Direction::Forward);
        } else {
            sheet.apply(&self.matrix.map, Direction::Transposed);
            self.cut(sheet);
        }
        // SAFETY: the caller's.
        unsafe { self.store(sheet, fields) };
    }

    /// Sets the degrees above the top to 0.
    fn cut(&self, sheet: &mut Sheet<T>) {
        if self.top_degree < self.matrix.spectrum.lmax {
            for (&row, &degree) in self.matrix.coefficients.ports.rows().iter().zip(&self.matrix.degrees) {
                if degree > self.top_degree {
                    sheet.row(row).fill(T::zero());
                }
            }
        }
    }

    fn load(&self, sheet: &mut Sheet<T>, fields: Range<usize>) {
        let input = self.request.data.inputs[0].expect("the call has all its inputs");
        let Array { ports, factors, places } = &self.from;
        if let Places::Plain(all) = places {
            return sheet.load(ports, factors, input, all.skip(fields.start));
        }
        // The array may leave out some degrees, and the fields some lanes.
        sheet.clear(ports);
        for (lane, field) in fields.enumerate() {
            places.for_each_scalar(field, |scalar, index| {
                sheet.row(ports.rows()[scalar])[lane] = input.at(index) * factors[scalar];
            });
        }
    }

    /// # Safety
    /// No other thread may touch the outputs of these fields meanwhile.
    unsafe fn store(&self, sheet: &mut Sheet<T>, fields: Range<usize>) {
        let output = self.request.data.outputs[0].as_ref().expect("the call has all its outputs");
        let Array { ports, factors, places } = &self.to;
        if let Places::Plain(all) = places {
            // SAFETY: the caller's.
            return unsafe { sheet.store(ports, factors, output, all.skip(fields.start)) };
        }
        sheet.row(SPARE_ROW).fill(T::zero());
        for (lane, field) in fields.enumerate() {
            places.for_each_scalar(field, |scalar, index| {
                // SAFETY: the caller's.
                unsafe { *output.at(index) = sheet.row(ports.rows()[scalar])[lane] * factors[scalar] };
            });
        }
    }
}
