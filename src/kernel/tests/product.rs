use std::sync::Arc;

use super::{Tested, assert_close, every, random};
use crate::base::aligned::Aligned;
use crate::kernel::panel::{Panel, line};
use crate::kernel::program::{Code, Program, Run, Step};
use crate::kernel::{Direction, FRESH, Kernels};

/// A program, and the entries of its matrix by row.
struct TestMatrix<T> {
    program: Program<T>,
    entries: Vec<Vec<f64>>,
}

impl<T: Tested> TestMatrix<T> {
    /// One step that writes the result. The sources are taken in reverse, and for the last time.
    fn dense(rows: usize, inner: usize) -> Self {
        let entries = random::<T>(rows, rows * inner);
        let indices =
            (0..inner as u32).rev().map(|variable| variable | FRESH).chain(0..rows as u32).collect();
        let step = Step {
            entries: 0,
            rows: rows as u32,
            inner: inner as u32,
            source: 0,
            target: inner as u32,
            start: None,
        };
        let code = Code { rows, cols: inner, variables: inner, steps: vec![step], indices };
        let row = |i: usize| entries[i * inner..][..inner].iter().rev().map(|entry| entry.widen()).collect();
        Self {
            entries: (0..rows).map(row).collect(),
            program: Program::new(code, Arc::new(entries)).unwrap(),
        }
    }

    /// The input is x, of `rows` values, and y, of `inner`. The first step forms z = x + W y, and the second
    /// gives three sums of z and of the even entries of x. Those need new variables for z, where the odd ones do not.
    fn interpolating(rows: usize, inner: usize) -> Self {
        let (cols, kept) = (rows + inner, rows.div_ceil(2));
        let stored = random::<T>(inner, rows * inner + 3 * (rows + kept));
        let z = (0..rows).map(|i| if i % 2 == 0 { cols + i / 2 } else { i });
        let mut indices = Vec::new();
        let mut list = |variables: Vec<usize>, flag: u32| {
            let offset = indices.len() as u32;
            indices.extend(variables.into_iter().map(|variable| variable as u32 | flag));
            offset
        };
        let interpolate = Step {
            entries: 0,
            rows: rows as u32,
            inner: inner as u32,
            start: Some(list((0..rows).collect(), 0)),
            target: list(z.clone().collect(), 0),
            source: list((rows..cols).collect(), FRESH),
        };
        let finish = Step {
            entries: rows * inner,
            rows: 3,
            inner: (rows + kept) as u32,
            start: None,
            target: list(vec![0, 1, 2], 0),
            source: list(z.chain((0..rows).step_by(2)).collect(), FRESH),
        };
        let code = Code { rows: 3, cols, variables: cols + kept, steps: vec![interpolate, finish], indices };
        let row = |sums: &[T]| {
            let of_x = (0..rows)
                .map(|i| sums[i].widen() + if i % 2 == 0 { sums[rows + i / 2].widen() } else { 0.0 });
            let of_y =
                (0..inner).map(|j| (0..rows).map(|i| sums[i].widen() * stored[i * inner + j].widen()).sum());
            of_x.chain(of_y).collect()
        };
        let entries = stored[rows * inner..].chunks(rows + kept).map(row).collect();
        Self { entries, program: Program::new(code, Arc::new(stored)).unwrap() }
    }

    /// The product with rows of `width` scalars, by plain sums.
    fn sums(&self, direction: Direction, input: &[T], width: usize) -> Vec<f64> {
        let code = self.program.code();
        let rows = if direction == Direction::Forward { code.rows } else { code.cols };
        let sum = |at: usize| {
            let entry = |j: usize| match direction {
                Direction::Forward => self.entries[at / width][j],
                Direction::Transposed => self.entries[j][at / width],
            };
            input.chunks(width).enumerate().map(|(j, row)| entry(j) * row[at % width].widen()).sum()
        };
        (0..rows * width).map(sum).collect()
    }

    /// The same by the program, which takes a width of 1 as one vector.
    fn run(&self, kernels: &Kernels<T>, direction: Direction, input: &[T], width: usize) -> Vec<T> {
        let (program, code) = (&self.program, self.program.code());
        let mut scratch = vec![T::nan(); program.scratch_len(kernels, width)];
        let (mut variables, mut outer) =
            (vec![T::nan(); code.variables * width], vec![T::nan(); code.rows * width]);
        match direction {
            Direction::Forward => variables[..code.cols * width].copy_from_slice(input),
            Direction::Transposed => outer.copy_from_slice(input),
        }
        if width == 1 {
            program.run_vector(kernels, direction, &mut variables, &mut outer, &mut scratch);
        } else {
            let variables = &mut Panel::new(&mut variables, code.variables, width, width);
            let outer = &mut Panel::new(&mut outer, code.rows, width, width);
            program.run(kernels, Run::new(direction), variables, outer, &mut scratch);
        }
        variables.truncate(code.cols * width);
        if direction == Direction::Forward { outer } else { variables }
    }

    /// Runs the program both ways with every table of kernels.
    fn check(&self, width: usize) {
        let code = self.program.code();
        for (direction, rows) in [(Direction::Forward, code.cols), (Direction::Transposed, code.rows)] {
            let input = random::<T>(code.cols, rows * width);
            let sums = self.sums(direction, &input, width);
            for (name, kernels) in every::<T>() {
                let output = self.run(kernels, direction, &input, width);
                for (at, &sum) in sums.iter().enumerate() {
                    assert_close(output[at], sum, 8.0, (&name, code.rows, code.cols, width, direction));
                }
            }
        }
    }
}

/// Every height of tile and every number of tiles across, or one vector.
fn check_shapes<T: Tested>(make: fn(usize, usize) -> TestMatrix<T>, widths: &[usize]) {
    for (rows, inner) in (1..=14).flat_map(|rows| [0, 1, 7, 33].map(|inner| (rows, inner))) {
        let matrix = make(rows, inner);
        widths.iter().for_each(|&width| matrix.check(width));
    }
}

fn panel_widths<T>() -> [usize; 8] {
    [1, 2, 3, 4, 5, 6, 7, 11].map(|lines| lines * line::<T>())
}

#[test]
fn products_of_every_tile_shape_match_plain_sums() {
    check_shapes(TestMatrix::<f64>::dense, &panel_widths::<f64>());
    check_shapes(TestMatrix::<f32>::dense, &panel_widths::<f32>());
}

#[test]
fn interpolating_steps_match_plain_sums_even_with_no_inner_rows() {
    check_shapes(TestMatrix::<f64>::interpolating, &panel_widths::<f64>());
    check_shapes(TestMatrix::<f32>::interpolating, &panel_widths::<f32>());
}

#[test]
fn vector_products_match_plain_sums() {
    for make in [TestMatrix::<f64>::dense, TestMatrix::interpolating] {
        check_shapes(make, &[1]);
    }
    for make in [TestMatrix::<f32>::dense, TestMatrix::interpolating] {
        check_shapes(make, &[1]);
    }
}

#[test]
fn products_are_the_same_when_written_past_the_caches() {
    let (rows, inner, width) = (13, 7, 3 * line::<f64>());
    let program = TestMatrix::<f64>::dense(rows, inner).program;
    for (name, kernels) in every::<f64>() {
        let far = kernels.tuning.caches.field_bytes / size_of::<f64>() / (rows - 1);
        let [cached, streamed] = [width, far.next_multiple_of(line::<f64>())].map(|stride| {
            let (mut variables, mut outer) =
                (random(1, inner * width), Aligned::zeroed(rows * stride).unwrap());
            let (variables, outer) = (
                &mut Panel::new(&mut variables, inner, width, width),
                &mut Panel::new(&mut outer, rows, width, stride),
            );
            let mut scratch = vec![f64::NAN; program.scratch_len(kernels, width)];
            program.run(kernels, Run::new(Direction::Forward), variables, outer, &mut scratch);
            (0..rows).map(|row| outer.row(row).to_vec()).collect::<Vec<_>>()
        });
        assert_eq!(cached, streamed, "{name}");
    }
}

#[test]
fn row_factors_count_as_part_of_the_matrix_and_a_transpose_can_accumulate() {
    let (rows, inner, width) = (13, 7, 12 * line::<f64>());
    let TestMatrix { program, entries } = TestMatrix::<f64>::dense(rows, inner);
    let factors = random::<f64>(1, 4 * rows).as_chunks::<4>().0.to_vec();
    let entry = |i: usize, j: usize, column: usize| entries[i][j] * factors[i][4 * column / width];
    let (input, values) = (random::<f64>(2, inner * width), random::<f64>(3, rows * width));
    for (name, kernels) in every::<f64>() {
        let run = |direction: Direction| {
            let (mut variables, mut outer) = (input.clone(), values.clone());
            let accumulates = direction == Direction::Transposed;
            let run = Run { row_factors: Some(&factors), accumulates, ..Run::new(direction) };
            let mut scratch = vec![f64::NAN; program.scratch_len(kernels, width)];
            let panels = (
                &mut Panel::new(&mut variables, inner, width, width),
                &mut Panel::new(&mut outer, rows, width, width),
            );
            program.run(kernels, run, panels.0, panels.1, &mut scratch);
            (variables, outer)
        };
        for (at, value) in run(Direction::Forward).1.into_iter().enumerate() {
            let terms = (0..inner).map(|j| entry(at / width, j, at % width) * input[j * width + at % width]);
            assert_close(value, terms.sum(), 8.0, (&name, at));
        }
        for (at, value) in run(Direction::Transposed).0.into_iter().enumerate() {
            let terms = (0..rows).map(|i| entry(i, at / width, at % width) * values[i * width + at % width]);
            assert_close(value, input[at] + terms.sum::<f64>(), 8.0, (&name, at));
        }
    }
}
