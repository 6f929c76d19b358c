//! The scratch that concurrent callers get.

use std::sync::Barrier;

use super::Engine;
use crate::arrays::Arrays;
use crate::base::test_allocator::allocated;
use crate::call::{Data, Extent, Request};
use crate::recipe::Path;
use crate::recipe::outline::Outline;
use crate::{Grid, Method, Operation, Options, Quantity};

/// The bytes that `callers` simultaneous first calls allocate.
fn scratch_bytes(threads: usize, callers: usize) -> usize {
    let (grid, options) =
        (Grid::gauss(256, 512).unwrap(), Options::new().threads(threads).method(Method::Recurrence));
    let engine = Engine::whole(Outline::new(&grid, 255, &options).unwrap(), &options).unwrap();
    let arrays = Arrays::plain(&grid, &engine.spectrum).unwrap();
    let (meeting, coefficients) = (Barrier::new(callers), vec![1.0; engine.spectrum.len()]);
    let call = || {
        let mut values = vec![0.0; grid.points()];
        let before = allocated();
        let mut runner =
            engine.runner(&arrays, Operation::Synthesis, Quantity::Scalar, Extent::WHOLE).unwrap();
        // Each caller holds its scratch until all do.
        meeting.wait();
        runner.run(1, &Data::new([&coefficients[..]], [&mut values[..]])).unwrap();
        allocated() - before
    };
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..callers).map(|_| scope.spawn(call)).collect();
        handles.into_iter().map(|handle| handle.join().unwrap()).sum()
    })
}

#[test]
fn scratch_grows_as_callers_plus_threads() {
    let (alone, with_threads) = (scratch_bytes(1, 1), scratch_bytes(8, 1));
    assert!(with_threads > alone, "{with_threads} and {alone}");
    assert_eq!(scratch_bytes(8, 4), with_threads + 3 * alone);
}

/// The bytes that calls with so many fields allocate, one after the other, on the path for small degrees.
fn lane_scratch_bytes<const CALLS: usize>(threads: usize, batches: [usize; CALLS]) -> Option<[usize; CALLS]> {
    let (grid, options) = (Grid::gauss(160, 320).unwrap(), Options::new().threads(threads));
    let engine = Engine::<f64>::whole(Outline::new(&grid, 150, &options).unwrap(), &options).unwrap();
    engine.kernels.lanes.as_ref()?;
    assert_eq!(engine.recipe.path, Path::Lanes);
    let arrays = Arrays::plain(&grid, &engine.spectrum).unwrap();
    Some(batches.map(|nfields| {
        let (values, mut coefficients) =
            (vec![1.0; nfields * grid.points()], vec![0.0; nfields * engine.spectrum.len()]);
        let data = Data::new([&values[..]], [&mut coefficients[..]]);
        let request = Request { operation: Operation::Analysis, quantity: Quantity::Scalar, nfields, data };
        let before = allocated();
        engine.run(&arrays, &request, Extent::WHOLE).unwrap();
        allocated() - before
    }))
}

#[test]
fn scratch_at_small_degrees_does_not_grow_with_the_batch() {
    for threads in [1, 2] {
        if let Some([cold, rest @ ..]) = lane_scratch_bytes(threads, [1, 2, 37, 1]) {
            assert!(cold > 0 && rest == [0; 3], "{cold} and then {rest:?} with {threads} threads");
        }
    }
}
