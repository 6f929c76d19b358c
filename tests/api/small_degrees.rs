//! The path for small degrees, with rings in the vector lanes, against direct sums and against the blocks.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::{Arc, Mutex};

use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{Equiangular, ErrorKind, Grid, Kernel, Method, Operation, Options, Plan, Real};

use crate::spin_cases::{Kind, dot, kept, random_pair, scaled, slices};
use crate::support::direct::Direct;
use crate::support::plans::{OPERATIONS, apply, coefficient_dot, lengths, random_input, to_grid};
use crate::support::spectra::{LAYOUTS, conventions, fill_unused, random_coefficients};
use crate::support::strided::Padding;
use crate::support::{assert_close, garbage, max_abs, max_error, narrow, norm, random, widen};

/// Options for each instruction set of this processor that has the path.
fn kernels() -> Vec<Options> {
    let grid = Grid::gauss(1, 1).unwrap();
    let all = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon].map(|kernel| Options::new().kernel(kernel));
    all.into_iter().filter(|options| Plan::<f64>::new(&grid, 0, options).is_ok()).collect()
}

fn takes_lanes<T: Real>(plan: &Plan<T>) -> bool {
    plan.description().contains("with rings in the vector lanes")
}

#[track_caller]
fn lanes<T: Real>(grid: &Grid, lmax: usize, options: &Options) -> Plan<T> {
    let plan = Plan::new(grid, lmax, options).unwrap();
    assert!(takes_lanes(&plan), "{plan:?}");
    plan
}

fn blocks<T: Real>(grid: &Grid, lmax: usize, options: &Options) -> Plan<T> {
    Plan::new(grid, lmax, &options.clone().method(Method::Dense)).unwrap()
}

fn apply_single(plan: &Plan<f32>, operation: Operation, input: &[f64]) -> Vec<f64> {
    let nfields = input.len() / lengths(plan, operation, 1).0;
    let mut output = vec![f32::NAN; lengths(plan, operation, nfields).1];
    plan.apply(operation, nfields, &narrow(input), &mut output).unwrap();
    widen(&output)
}

/// Rings on the poles and the equator, next to them, and with no mirror image.
fn awkward_rings(nlon: usize) -> Grid {
    let mut theta = vec![0.0, 1e-9, FRAC_PI_2 - 1e-9, FRAC_PI_2, FRAC_PI_2 + 1e-9, PI - 1e-9, PI];
    theta.extend([1e-3, 0.01, 0.03, 3.1, FRAC_PI_2 + 0.01]);
    theta.extend(random(1, 20).iter().map(|x| FRAC_PI_2 * (1.0 + x)));
    let count = theta.len();
    Grid::rings(&theta, &vec![nlon; count], &vec![0.0; count], Some(&vec![0.01; count])).unwrap()
}

/// Grids with their degree and highest order.
fn cases() -> Vec<(Grid, usize, usize)> {
    let gauss = |nlat, nlon| Grid::gauss(nlat, nlon).unwrap();
    let turned = |grid: Grid| grid.with_south_first(true).with_first_longitude(-2.5).unwrap();
    vec![
        (gauss(32, 64), 21, 21),
        (gauss(48, 96), 30, 30),
        (turned(gauss(47, 75)), 37, 37),
        (gauss(94, 30), 62, 13),
        (gauss(31, 360), 17, 0),
        (Grid::equiangular(Equiangular::Poles, 61, 120).unwrap(), 29, 28),
        (turned(Grid::equiangular(Equiangular::DriscollHealy, 46, 45).unwrap()), 22, 22),
        (awkward_rings(50), 24, 24),
        (gauss(28, 7 * 8), 27, 27),
        (gauss(9, 11 * 2), 8, 8),
        (turned(gauss(21, 43)), 20, 20),
        (gauss(42, 83), 41, 41),
        (gauss(33, 1), 32, 0),
    ]
}

#[test]
fn scalars_match_direct_sums_in_both_precisions() {
    for (case, (grid, lmax, mmax)) in cases().into_iter().enumerate() {
        let direct = Direct::new(&grid);
        for convention in conventions().into_iter().skip(case).step_by(7) {
            let convention = convention.mmax(mmax).plain_quadrature(true);
            let spectrum = blocks::<f64>(&grid, lmax, &convention).spectrum();
            let coefficients = random_coefficients(&spectrum, 1, 1);
            let values = direct.synthesis(&spectrum, &coefficients);
            let noise = random(2, values.len());
            let sums = [
                (Synthesis, fill_unused(&spectrum, &coefficients, f64::NAN), values),
                (Analysis, noise.clone(), direct.analysis(&spectrum, &noise)),
                (AdjointSynthesis, noise.clone(), direct.adjoint_synthesis(&spectrum, &noise)),
            ];
            for options in kernels() {
                let kernel = lanes::<f64>(&grid, lmax, &options.mmax(mmax)).kernel();
                let options = convention.clone().kernel(kernel);
                let (double, single) = (lanes(&grid, lmax, &options), lanes(&grid, lmax, &options));
                for (operation, input, expected) in &sums {
                    assert_close(&apply(&double, *operation, input), expected, 1e-14, (operation, &double));
                    assert_close(
                        &apply_single(&single, *operation, input),
                        expected,
                        1e-6,
                        (operation, &single),
                    );
                }
            }
        }
    }
}

#[test]
fn adjoints_are_exact() {
    for (grid, lmax, mmax) in cases() {
        for options in kernels() {
            let plan = lanes(&grid, lmax, &options.mmax(mmax));
            let (a, f) = (random_coefficients(&plan.spectrum(), 3, 1), random_input(&plan, Analysis, 4, 1));
            for (there, back) in [(Synthesis, AdjointSynthesis), (AdjointAnalysis, Analysis)] {
                let values = apply(&plan, there, &a);
                let gap = dot(&values, &f) - coefficient_dot(&plan.spectrum(), &a, &apply(&plan, back, &f));
                assert!(gap.abs() < 1e-15 * norm(&values) * norm(&f), "{gap:e} for {there:?} of {plan:?}");
            }
        }
    }
}

/// The blocks are compared with sums of Wigner's functions elsewhere.
#[test]
fn winds_and_spin_match_the_blocks() {
    for (case, (grid, lmax, mmax)) in cases().into_iter().enumerate() {
        for options in kernels() {
            let options = options.mmax(mmax).layout(LAYOUTS[case % 3]).condon_shortley(case % 2 == 0);
            let (plan, single) = (lanes(&grid, lmax, &options), lanes::<f32>(&grid, lmax, &options));
            let reference = blocks(&grid, lmax, &options);
            for kind in
                [Kind::Winds(2.0), Kind::Spin(2), Kind::Spin(3), Kind::Spin(lmax - 1), Kind::Spin(lmax)]
            {
                for operation in OPERATIONS {
                    let (from, to) = lengths(&plan, operation, 3);
                    let input = random_pair(5, from);
                    let expected = kind.run(&reference, operation, 3, &input).concat();
                    let case = (kind, operation, &plan);
                    assert_close(&kind.run(&plan, operation, 3, &input).concat(), &expected, 1e-14, case);
                    let (rounded, mut a, mut b) =
                        (slices(&input).map(narrow), vec![f32::NAN; to], vec![f32::NAN; to]);
                    kind.apply(&single, operation, 3, slices(&rounded), [&mut a, &mut b]).unwrap();
                    assert_close(&widen(&[a, b].concat()), &expected, 2e-6, case);
                }
            }
        }
    }
}

#[test]
fn round_trips_keep_their_limits() {
    for (lmax, nlat, nlon) in [(63, 64, 128), (106, 160, 320), (159, 161, 480), (255, 256, 512)] {
        let grid = Grid::gauss(nlat, nlon).unwrap();
        for options in kernels() {
            let (double, single) = (lanes(&grid, lmax, &options), lanes(&grid, lmax, &options));
            let a = random_coefficients(&double.spectrum(), 6, 1);
            assert_close(&apply(&double, Analysis, &apply(&double, Synthesis, &a)), &a, 1e-14, &double);
            let back = apply_single(&single, Analysis, &apply_single(&single, Synthesis, &a));
            assert_close(&back, &a, 2e-6, &single);
        }
    }
}

/// The errors of the running sums are largest here, if the cost model takes the path this far.
#[test]
fn single_precision_keeps_its_limit_at_the_highest_degree() {
    let grid = Grid::gauss(512, 1024).unwrap();
    for options in kernels() {
        let plan = Plan::<f32>::new(&grid, 511, &options).unwrap();
        let a = kept(&plan.spectrum(), 0, &random(6, plan.spectrum().len()));
        assert_close(&apply_single(&plan, Analysis, &apply_single(&plan, Synthesis, &a)), &a, 2e-6, &plan);
    }
}

#[test]
fn each_ring_is_about_as_accurate_as_with_blocks() {
    let (lmax, mmax, nlon) = (171, 40, 96);
    let grid = awkward_rings(nlon);
    let spectrum = blocks::<f64>(&grid, lmax, &Options::new().mmax(mmax)).spectrum();
    let noise = kept(&spectrum, 0, &random(7, spectrum.len()));
    let mut fields: Vec<Vec<f64>> =
        [0, 1, 3].map(|slope| scaled(&spectrum, &noise, |l, _| (l as f64 + 1.0).powi(-slope))).into();
    for harmonic in [(0, 0), (171, 0), (170, 0), (1, 1), (171, 1), (170, 1), (170, 3), (171, 40), (170, 39)] {
        fields.push(scaled(&spectrum, &noise, |l, m| f64::from((l, m) == harmonic)));
    }
    let exact: Vec<_> = fields.iter().map(|field| Direct::new(&grid).synthesis(&spectrum, field)).collect();
    for options in kernels() {
        let options = options.mmax(mmax);
        let plans = [lanes(&grid, lmax, &options), blocks(&grid, lmax, &options)];
        for (index, (field, exact)) in fields.iter().zip(&exact).enumerate() {
            let results = plans.each_ref().map(|plan| apply(plan, Synthesis, field));
            for ring in 0..grid.ring_count() {
                let points = ring * nlon..(ring + 1) * nlon;
                let [own, other] = results
                    .each_ref()
                    .map(|result| max_error(&result[points.clone()], &exact[points.clone()]));
                let limit = (10.0 * other).max(1e-14 * max_abs(exact));
                assert!(own <= limit, "field {index}, ring {ring}: {own:e} is above {limit:e}");
            }
        }
    }
}

#[test]
fn a_large_mean_costs_single_precision_nothing() {
    let grid = Grid::gauss(48, 96).unwrap();
    let field = widen(&narrow(&random(8, grid.points()).iter().map(|x| 3000.0 + x).collect::<Vec<_>>()));
    for options in kernels() {
        let single = lanes(&grid, 31, &options);
        let expected = Direct::gauss(&grid).analysis(&single.spectrum(), &field);
        let actual = apply_single(&single, Analysis, &field);
        assert_eq!(actual[0], f64::from(expected[0] as f32));
        assert_close(&actual[1..], &expected[1..], 1e-6, &single);
    }
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// At the larger degree fields share the table, threads divide one field, and a batch is stored past the
/// caches.
#[test]
fn a_field_depends_neither_on_its_batch_nor_on_the_threads_nor_on_nan_beside_it() {
    for (lmax, nlat, nlon) in [(42, 64, 128), (150, 190, 360)] {
        let grid = Grid::gauss(nlat, nlon).unwrap();
        for options in kernels() {
            let plans = [1, 3].map(|threads| lanes(&grid, lmax, &options.clone().threads(threads)));
            for operation in OPERATIONS {
                let (from, to) = lengths(&plans[0], operation, 1);
                let mut input = random(9, 13 * from);
                input[from..2 * from].fill(f64::NAN);
                let alone: Vec<_> =
                    input.chunks(from).map(|field| apply(&plans[0], operation, field)).collect();
                for (plan, nfields) in plans.iter().flat_map(|plan| [1, 5, 13].map(|nfields| (plan, nfields)))
                {
                    let mut output = garbage(nfields * to + nfields);
                    let output = &mut output[nfields..];
                    plan.apply(operation, nfields, &input[..nfields * from], output).unwrap();
                    for field in (0..nfields).filter(|&field| field != 1) {
                        let is_same = bits(&output[field * to..][..to]) == bits(&alone[field]);
                        assert!(is_same && norm(&alone[field]).is_finite(), "{field} of {nfields}, {plan:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn strides_change_no_bit() {
    let grid = Grid::gauss(31, 48).unwrap();
    for options in
        kernels().into_iter().flat_map(|options| LAYOUTS.map(|layout| options.clone().layout(layout)))
    {
        let tight = lanes(&grid, 20, &options);
        for padding in Padding::ALL {
            let (plan, [on_grid, in_spectrum]) = padding.apply_to(&tight, 3);
            for operation in OPERATIONS {
                let (from, to) =
                    if to_grid(operation) { (&in_spectrum, &on_grid) } else { (&on_grid, &in_spectrum) };
                let (input, mut output) = (random_input(&tight, operation, 10, 3), to.blank());
                plan.apply(operation, 3, &from.spread(&input), &mut output).unwrap();
                assert!(to.gather(&output) == apply(&tight, operation, &input), "{operation:?}, {padding:?}");
            }
        }
    }
}

#[test]
fn a_looser_tolerance_is_kept_with_a_smaller_table() {
    let grid = Grid::gauss(160, 320).unwrap();
    for options in kernels() {
        let (tight, loose) = (lanes(&grid, 159, &options), lanes(&grid, 159, &options.tolerance(1e-4)));
        assert!(loose.bytes() < tight.bytes());
        for operation in OPERATIONS {
            let input = random_input(&tight, operation, 11, 1);
            assert_close(
                &apply(&loose, operation, &input),
                &apply(&tight, operation, &input),
                1e-4,
                operation,
            );
        }
    }
}

#[test]
fn the_options_decide_on_the_path() {
    let grid = Grid::gauss(256, 512).unwrap();
    for options in kernels() {
        let bytes = lanes::<f64>(&grid, 170, &options).bytes();
        assert_eq!(Plan::<f64>::estimate_bytes(&grid, 170, &options).unwrap(), bytes);
        lanes::<f64>(&grid, 170, &options.clone().memory_limit(bytes));
        let limited = Plan::<f64>::new(&grid, 170, &options.clone().memory_limit(bytes - 1)).unwrap();
        assert!(limited.bytes() < bytes, "{limited:?}");
        for other in [options.clone().expected_transforms(1), options.clone().method(Method::Dense)] {
            assert!(!takes_lanes(&Plan::<f64>::new(&grid, 170, &other).unwrap()), "{other:?}");
        }
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        let cancelling = options.progress(move |fraction| {
            log.lock().unwrap().push(fraction);
            fraction < 0.5
        });
        assert_eq!(Plan::<f64>::new(&grid, 170, &cancelling).unwrap_err().kind(), ErrorKind::Cancelled);
        let seen = seen.lock().unwrap();
        assert!(seen.is_sorted() && (0.5..0.6).contains(seen.last().unwrap()), "{seen:?}");
    }
}

#[test]
fn grids_that_do_not_suit_it_stay_with_blocks() {
    let mirrored = Grid::gauss(32, 64).unwrap().colatitudes();
    let twisted: Vec<f64> = (0..32).map(|ring| f64::from(ring % 2)).collect();
    let grids = [
        Grid::octahedral(16),
        Grid::gauss(32, 40),
        Grid::equiangular(Equiangular::Poles, 33, 64),
        Grid::rings(&mirrored, &[64; 32], &twisted, None),
    ];
    for grid in grids {
        let plan = Plan::<f64>::new(&grid.unwrap(), 21, &Options::new()).unwrap();
        assert!(!takes_lanes(&plan), "{plan:?}");
    }
}
