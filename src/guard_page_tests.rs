//! Whole calls on each instruction set, with the caller's arrays, the tables and the scratch against guard pages.

use crate::base::test_allocator::{Edge, guard};
use crate::kernel::isa::{VECTOR_KINDS, is_available};
use crate::{Grid, Method, Operation, Options, Plan, Quantity, Real, Rotation, Strides};

/// Takes three fields to the grid and back, and checks that every output was written.
fn there_and_back<T: Real>(plan: &Plan<T>, quantity: Quantity) {
    let [spectral, gridded] = quantity.arrays();
    let mut coefficients = vec![vec![T::one(); plan.coefficient_len(3).unwrap()]; spectral];
    let mut values = vec![vec![T::zero(); plan.grid_len(3).unwrap()]; gridded];
    let apply = |operation, inputs: &[Vec<T>], outputs: &mut [Vec<T>]| {
        let inputs: Vec<&[T]> = inputs.iter().map(Vec::as_slice).collect();
        let mut outputs: Vec<&mut [T]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
        plan.apply_to(operation, quantity, 3, &inputs, &mut outputs).unwrap();
        assert!(outputs.iter().flat_map(|output| output.iter()).all(|value| value.is_finite()));
    };
    apply(Operation::Synthesis, &coefficients, &mut values);
    apply(Operation::AdjointSynthesis, &values, &mut coefficients);
}

fn every_layout<T: Real>(grid: &Grid, lmax: usize, options: &Options) {
    let plan = Plan::<T>::new(grid, lmax, options).unwrap();
    for quantity in [Quantity::Scalar, Quantity::WindDerivatives { radius: 1.0 }, Quantity::Spin(2)] {
        there_and_back(&plan, quantity);
    }
    let fields_fastest = plan.with_strides(Strides::new().field_fastest(true)).unwrap();
    there_and_back(&fields_fastest.with_point_blocks(16, 0).unwrap(), Quantity::Scalar);
    if grid.as_scattered().is_none() && grid.ring_lengths().windows(2).all(|pair| pair[0] == pair[1]) {
        there_and_back(&plan.with_latitude_fastest(0).unwrap(), Quantity::Scalar);
    }
}

#[test]
fn no_call_touches_memory_beyond_its_arrays() {
    let angles: Vec<f64> = (1..=300).map(|i| f64::from(i) / 100.0).collect();
    let cases = [
        (Grid::gauss(19, 45).unwrap(), 18, Method::Auto),
        (Grid::gauss(32, 64).unwrap(), 21, Method::Auto),
        (Grid::reduced_gauss(&[20, 124, 256, 211, 448, 211, 256, 124, 20]).unwrap(), 33, Method::Butterfly),
        (Grid::gauss(11, 24).unwrap(), 10, Method::Recurrence),
        (Grid::scattered(&angles, &angles, None).unwrap(), 5, Method::Auto),
    ];
    for kernel in VECTOR_KINDS.into_iter().filter(|&kind| is_available(kind)) {
        for edge in [Edge::Start, Edge::End] {
            guard(edge);
            for (grid, lmax, method) in &cases {
                let options = Options::new().kernel(kernel).method(*method).threads(1);
                every_layout::<f64>(grid, *lmax, &options);
                every_layout::<f32>(grid, *lmax, &options);
            }
            for lmax in [9, 70] {
                let options = Options::new().kernel(kernel).threads(1);
                let spectrum = crate::Spectrum::new(lmax, &options).unwrap();
                let (input, mut output) = (vec![1.0; spectrum.len()], vec![0.0; spectrum.len()]);
                let rotation = Rotation::new(&spectrum, &options).unwrap();
                rotation.apply(&[[1.0, 2.0, 3.0]], 1, &input, &mut output).unwrap();
            }
        }
    }
}

/// The check can fail: a read just past an array ends the process.
#[test]
#[cfg(not(cross))]
#[allow(unsafe_code)]
fn a_guard_page_faults() {
    for (edge, index) in [(Edge::Start, -1), (Edge::End, 100)] {
        guard(edge);
        let (values, mut status) = (vec![1.0; 100], 0);
        // SAFETY: the child only reads, faults and ends.
        unsafe {
            let child = libc::fork();
            if child == 0 {
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                libc::_exit(i32::from(values.as_ptr().wrapping_offset(index).read_volatile() == 1.0f64));
            }
            libc::waitpid(child, &mut status, 0);
        }
        assert!(libc::WIFSIGNALED(status), "{edge:?}");
    }
}
