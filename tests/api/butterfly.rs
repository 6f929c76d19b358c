//! The butterfly of a general matrix, against dense products.

use std::f64::consts::PI;

use bfsht::{Butterfly, Error, ErrorKind, Kernel, Options};
use ndarray::{Array2, ArrayView2, s};

use crate::support::{assert_refused, garbage, max_abs, random, relative_error};

/// Cosines whose highest frequency the shorter side just resolves.
fn cosines(rows: usize, cols: usize) -> Array2<f64> {
    // The phase is reduced in integers, so that the entries are right to rounding.
    let period = 4 * rows.max(cols);
    Array2::from_shape_fn((rows, cols), |(i, j)| {
        (2.0 * PI * ((2 * i + 1) * j % period) as f64 / period as f64).cos()
    })
}

fn noise(rows: usize, cols: usize) -> Array2<f64> {
    Array2::from_shape_vec((rows, cols), random(8, rows * cols)).unwrap()
}

/// The larger relative error of the two directions.
fn error(butterfly: &Butterfly, a: &Array2<f64>, nvectors: usize) -> f64 {
    assert_eq!((butterfly.rows(), butterfly.cols()), a.dim());
    let errors = [(a.view(), false), (a.t(), true)].map(|(a, transposed)| {
        let (input, mut output) = (random(9, nvectors * a.ncols()), garbage(nvectors * a.nrows()));
        let apply = if transposed { Butterfly::apply_transposed } else { Butterfly::apply };
        apply(butterfly, nvectors, &input, &mut output).unwrap();
        let expected = ArrayView2::from_shape((nvectors, a.ncols()), &input).unwrap().dot(&a.t());
        relative_error(&output, &expected.iter().copied().collect::<Vec<_>>())
    });
    max_abs(&errors)
}

#[test]
fn any_shape_matches_the_dense_product() {
    let mut rng = fastrand::Rng::with_seed(34);
    let mut shapes = vec![(1, 1), (1, 900), (900, 1), (2, 3000), (3000, 40), (40, 3000), (513, 1025)];
    shapes.extend((0..20).map(|_| (rng.usize(1..600), rng.usize(1..600))));
    for (rows, cols) in shapes {
        let a = cosines(rows, cols);
        let butterfly = Butterfly::from_matrix(a.view(), &Options::new()).unwrap();
        for nvectors in [1, rng.usize(2..70)] {
            let error = error(&butterfly, &a, nvectors);
            assert!(error < 5e-14, "{rows} x {cols}, {nvectors} vectors: {error:e}");
        }
        assert!(butterfly.statistics().stored_words <= rows * cols, "{rows} x {cols}");
    }
}

#[test]
fn every_kernel_of_this_processor_handles_every_batch_width() {
    let a = cosines(701, 650);
    for kernel in [Kernel::Auto, Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas] {
        let butterfly = match Butterfly::from_matrix(a.view(), &Options::new().kernel(kernel)) {
            Err(error)
                if error.kind() == ErrorKind::Unsupported
                    && matches!(kernel, Kernel::Avx512 | Kernel::Avx2 | Kernel::Neon) =>
            {
                println!("skipped: {error}");
                continue;
            }
            result => result.unwrap(),
        };
        assert!(butterfly.statistics().stored_words < a.len());
        for nvectors in [0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 17, 31, 32, 33, 64, 100] {
            assert!(error(&butterfly, &a, nvectors) < 5e-14, "{kernel:?}, {nvectors} vectors");
        }
    }
}

#[test]
fn the_tolerance_is_relative_to_the_size_of_the_matrix() {
    let unit = cosines(800, 800);
    let words = [1e-14, 1e-10, 1e-6, 1e-3].map(|tolerance| {
        let words = [1.0, 2f64.powi(-300), 2f64.powi(300)].map(|scale| {
            let a = &unit * scale;
            let butterfly = Butterfly::from_matrix(a.view(), &Options::new().tolerance(tolerance)).unwrap();
            let error = error(&butterfly, &a, 2);
            assert!(error < 5.0 * tolerance, "{error:e} for {tolerance:e} at scale {scale:e}");
            butterfly.statistics().stored_words
        });
        assert_eq!(words, [words[0]; 3]);
        words[0]
    });
    assert!(words.is_sorted_by(|a, b| a > b), "{words:?}");
}

#[test]
fn uneven_and_degenerate_matrices_are_right() {
    let graded = |decades: f64| {
        cosines(500, 500) * ndarray::Array1::from_shape_fn(500, |j| 10f64.powf(decades * j as f64 / 500.0))
    };
    let mut corner = cosines(600, 600);
    corner.slice_mut(s![..400, ..]).fill(0.0);
    corner.slice_mut(s![.., ..300]).fill(0.0);
    let mut half_noise = cosines(600, 600);
    half_noise.slice_mut(s![.., 300..]).assign(&noise(600, 300));
    let hilbert = Array2::from_shape_fn((500, 700), |(i, j)| 1.0 / (i + j + 1) as f64);
    let matrices = [
        graded(30.0),
        graded(-30.0),
        corner,
        half_noise,
        hilbert,
        Array2::eye(400),
        Array2::ones((300, 500)),
    ];
    for (case, a) in matrices.iter().enumerate() {
        let butterfly = Butterfly::from_matrix(a.view(), &Options::new().tolerance(1e-12)).unwrap();
        for nvectors in [1, 6] {
            let error = error(&butterfly, a, nvectors);
            assert!(error < 5e-12, "case {case}: {error:e}");
        }
        assert!(butterfly.statistics().stored_words <= a.len(), "case {case}");
    }

    let zero = Array2::zeros((300, 400));
    let butterfly = Butterfly::from_matrix(zero.view(), &Options::new()).unwrap();
    assert_eq!([error(&butterfly, &zero, 1), error(&butterfly, &zero, 5)], [0.0; 2]);
    assert_eq!((butterfly.statistics().max_rank, butterfly.statistics().stored_words), (0, 0));
}

#[test]
fn a_matrix_that_does_not_compress_costs_no_more_than_its_dense_form() {
    for (rows, cols) in [(600, 600), (1500, 200), (200, 1500)] {
        let a = noise(rows, cols);
        let butterfly = Butterfly::from_matrix(a.view(), &Options::new()).unwrap();
        assert!(error(&butterfly, &a, 1) < 5e-14 && error(&butterfly, &a, 9) < 5e-14);
        assert!(butterfly.statistics().stored_words <= rows * cols);
        // The 5% are for indices and padding.
        assert!(
            butterfly.bytes() as f64 <= 1.05 * (8 * rows * cols) as f64,
            "{rows} x {cols}: {}",
            butterfly.bytes()
        );
    }
}

#[test]
fn each_column_is_asked_for_once_in_order_and_the_whole_matrix_is_never_held() {
    let (a, caller) = (cosines(2000, 1999), std::thread::current().id());
    let mut next = 0;
    let butterfly = Butterfly::from_columns(2000, 1999, &Options::new().threads(2), |first, count, out| {
        assert_eq!((first, out.len(), std::thread::current().id()), (next, 2000 * count, caller));
        assert!(count > 0);
        out.iter_mut().zip(a.slice(s![.., first..first + count]).t()).for_each(|(out, entry)| *out = *entry);
        next += count;
        Ok(())
    })
    .unwrap();
    assert_eq!(next, 1999);
    assert!(error(&butterfly, &a, 1) < 5e-14);

    let statistics = butterfly.statistics();
    assert!(
        statistics.stored_words < statistics.peak_words && statistics.peak_words < a.len() / 2,
        "{statistics:?}"
    );
    assert!(butterfly.bytes() >= 8 * statistics.stored_words);
    assert!(
        0.0 < statistics.rank_deviation && statistics.rank_deviation < statistics.mean_rank,
        "{statistics:?}"
    );
    assert!(statistics.mean_rank < statistics.max_rank as f64 && statistics.max_rank < 200, "{statistics:?}");
}

#[test]
fn a_failed_callback_ends_the_construction_with_its_error() {
    let mut calls_after_failure = 0;
    let result = Butterfly::from_columns(500, 500, &Options::new(), |first, count, out| {
        out.fill(1.0);
        if first + count > 300 {
            calls_after_failure += usize::from(first > 300);
            return Err(Error::new(ErrorKind::Callback, "column 300 is missing"));
        }
        Ok(())
    });
    assert_refused(result, ErrorKind::Callback, &["column 300 is missing"]);
    assert_eq!(calls_after_failure, 0);
}

#[test]
fn bad_arguments_are_refused() {
    let (invalid, options) = (ErrorKind::InvalidArgument, Options::new());
    for (entry, word) in [(f64::NAN, "NaN"), (f64::INFINITY, "inf")] {
        let mut a = cosines(300, 400);
        a[[17, 333]] = entry;
        assert_refused(Butterfly::from_matrix(a.view(), &options), invalid, &[word, "17", "333"]);
    }
    let never = |_, _, _: &mut [f64]| panic!("the sizes must be checked first");
    assert_refused(Butterfly::from_columns(usize::MAX, 2, &options, never), ErrorKind::TooLarge, &["rows"]);
    assert_refused(Butterfly::from_columns(2, usize::MAX, &options, never), ErrorKind::TooLarge, &["cols"]);
    assert_refused(
        Butterfly::from_columns(2, 2, &Options::new().tolerance(f64::NAN), never),
        invalid,
        &["tolerance"],
    );
    let cramped = Options::new().memory_limit(100_000);
    assert_refused(
        Butterfly::from_matrix(noise(300, 300).view(), &cramped),
        ErrorKind::MemoryLimit,
        &["limit"],
    );

    let butterfly = Butterfly::from_matrix(cosines(3, 4).view(), &options).unwrap();
    let mut output = [7.0; 3];
    assert_refused(butterfly.apply(1, &[0.0; 5], &mut output), invalid, &["input", "5", "4"]);
    assert_refused(butterfly.apply_transposed(1, &[0.0; 3], &mut output), invalid, &["output", "3", "4"]);
    assert!(butterfly.apply(usize::MAX, &[0.0; 4], &mut output).is_err());
    assert_eq!(output, [7.0; 3]);
}
