//! The kernels of small degrees, in whole transforms, against the recurrence of the plain kernels.

use std::sync::Arc;

use super::{Tested, every, random};
use crate::arrays::{Arrangement, Arrays, Choices, Places, RingSpectra, Stages};
use crate::call::{Extent, Request};
use crate::engine::Engine;
use crate::kernel::Kernels;
use crate::recipe::lanes;
use crate::recipe::outline::Outline;
use crate::{Grid, Kernel, Method, Operation, Options, Quantity};

const FIELDS: usize = 3;

/// All the outputs of a call with random inputs. The lengths are those of a field's coefficients and of its values.
fn transform<T: Tested>(
    (engine, arrays): (&Engine<T>, &Arrays),
    (quantity, operation): (Quantity, Operation),
    (extent, [coefficients, values]): (Extent, [usize; 2]),
) -> Vec<T> {
    let ([from, to], [series, grids]) = (operation.ordered(coefficients, values), quantity.arrays());
    let [input_count, output_count] = operation.ordered(series, grids);
    let inputs: Vec<Vec<T>> = (0..input_count).map(|seed| random(seed, FIELDS * from)).collect();
    let mut outputs = vec![vec![T::nan(); FIELDS * to]; output_count];
    let inputs: Vec<&[T]> = inputs.iter().map(Vec::as_slice).collect();
    let mut slices: Vec<&mut [T]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
    engine
        .run(arrays, &Request::of_lists(operation, quantity, FIELDS, &inputs, &mut slices).unwrap(), extent)
        .unwrap();
    outputs.concat()
}

fn check<T: Tested>(
    name: &str,
    kernels: &'static Kernels<T>,
    (nlat, nlon, lmax): (usize, usize, usize),
    limit: f64,
) {
    let (grid, options) = (Grid::gauss(nlat, nlon).unwrap(), Options::new().mmax(lmax.min((nlon - 1) / 2)));
    let mut outline = Outline { kernels, ..Outline::new(&grid, lmax, &options).unwrap() };
    outline.pairs.choose_ffts(kernels, crate::recipe::pairs::FftTables::Stored);
    assert!(lanes::allows(&outline));
    let recipe = lanes::recipe(&outline, 1e-17).unwrap();
    let blocks = (0..recipe.blocks.len()).collect();
    let engine = Engine::build(outline, recipe, blocks, &options).unwrap();
    let options = options.method(Method::Recurrence).kernel(Kernel::Blas);
    let plain = Engine::whole(Outline::new(&grid, lmax, &options).unwrap(), &options).unwrap();
    let m = [engine.spectrum.mmax.min(3)];
    let order = Stages::Order(RingSpectra { orders: &m, ring_count: nlat, rings: None });
    let whole = (Extent::WHOLE, [engine.spectrum.len(), grid.points()]);
    let single = (Extent { stages: order, top_degree: lmax - 1 }, [2 * (lmax + 1 - m[0]), 2 * nlat]);
    let winds = Quantity::ScalarWinds { radius: 1.0 };
    for (quantity, extent, arrangement) in [
        (Quantity::Scalar, whole, Arrangement::Rings),
        (winds, whole, Arrangement::LatitudeFastest { longitude_distance: nlat }),
        (Quantity::WindDerivatives { radius: 1.0 }, whole, Arrangement::Rings),
        (Quantity::Spin(2), whole, Arrangement::Rings),
        (winds, single, Arrangement::Rings),
    ] {
        let places = Arc::new(Places::of_layout(&engine.spectrum, &|_| true).unwrap());
        let arrays =
            Arrays::new(Choices { arrangement, ..Choices::default() }, places, &grid, &engine.spectrum)
                .unwrap();
        for operation in [Operation::Synthesis, Operation::AdjointSynthesis] {
            let [actual, expected] =
                [&engine, &plain].map(|engine| transform((engine, &arrays), (quantity, operation), extent));
            let largest = expected.iter().fold(0.0, |most, value| value.widen().abs().max(most));
            for (actual, expected) in actual.iter().zip(&expected) {
                let is_close = (actual.widen() - expected.widen()).abs() <= limit * largest;
                assert!(
                    is_close,
                    "{name}, {nlat} × {nlon}, {quantity:?}, {operation:?}: {actual:?} is not {expected:?}"
                );
            }
        }
    }
}

fn check_every<T: Tested>(limit: f64) {
    // Whole and half tiles of every vector size, and FFTs of each kind: codelets, a small prime, and Rader's.
    let cases = [(64, 32, 15), (97, 28, 13), (23, 33, 16), (6, 83, 5), (41, 3, 40), (131, 30, 14)];
    for (name, kernels) in every::<T>().filter(|(_, kernels)| kernels.lanes.is_some()) {
        cases.into_iter().for_each(|case| check(&name, kernels, case, limit));
    }
}

#[test]
fn transforms_match_those_of_the_recurrence() {
    check_every::<f64>(1e-13);
    check_every::<f32>(1e-5);
}
