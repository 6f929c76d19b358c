//! Products of fields against direct sums, and 3j symbols and Gaunt coefficients against exact values and products.

use std::sync::{Arc, Mutex};

use bfsht::ErrorKind::{Cancelled, InvalidArgument, MemoryLimit, TooLarge};
use bfsht::{Complex, Grid, Kernel, Layout, Options, Product, Spectrum, wigner_3j};

use crate::support::direct::{Direct, norm_factor};
use crate::support::spectra::{conventions, fill_unused, random_coefficients, value_len};
use crate::support::{assert_close, assert_refused, garbage, max_abs, max_error, narrow, random, widen};

fn prepare([a, b, result]: &[Spectrum; 3], options: &Options) -> Product {
    Product::new(a, b, result, options).unwrap()
}

fn multiply(product: &Product, a: &[f64], b: &[f64]) -> Vec<f64> {
    let [first, second, result] = product.spectra();
    let nfields = a.len() / first.len();
    let (a, b) = (fill_unused(&first, a, f64::NAN), fill_unused(&second, b, f64::NAN));
    let mut output = garbage(nfields * result.len());
    product.apply_into(nfields, &a, &b, &mut output).unwrap();
    output
}

/// One product, by direct sums on a grid with room to spare.
fn direct(spectra: &[Spectrum; 3], a: &[f64], b: &[f64]) -> Vec<f64> {
    let total = spectra.iter().map(Spectrum::lmax).sum::<usize>();
    let grid = Direct::gauss(&Grid::gauss(total / 2 + 2, total + 3).unwrap());
    let [a, b] = [(&spectra[0], a), (&spectra[1], b)].map(|(spectrum, field)| {
        let values = grid.synthesis(spectrum, field);
        values
            .chunks(value_len(spectrum))
            .map(|z| Complex::new(z[0], *z.get(1).unwrap_or(&0.0)))
            .collect::<Vec<_>>()
    });
    let width = value_len(&spectra[2]);
    let values = a.iter().zip(&b).map(|(a, b)| a * b).flat_map(|z| [z.re, z.im].into_iter().take(width));
    grid.analysis(&spectra[2], &values.collect::<Vec<_>>())
}

#[test]
fn products_match_direct_sums_for_any_three_spectra() {
    let (mut generator, all) = (fastrand::Rng::with_seed(1), conventions());
    for seed in 0..150 {
        // Most take the way of small degrees, and every tenth that of plans.
        let degrees = if seed % 10 == 0 { 25..32 } else { 0..9 };
        let mut spectra = [0; 3].map(|_| {
            let lmax = generator.usize(degrees.clone());
            let mmax = if generator.bool() { lmax } else { generator.usize(..=lmax) };
            let layouts = if seed % 4 == 0 { 24 } else { 16 };
            Spectrum::new(lmax, &all[generator.usize(..layouts)].clone().mmax(mmax)).unwrap()
        });
        spectra.sort_by_key(|spectrum| spectrum.layout() == Layout::Complex);
        if generator.bool() {
            spectra.swap(0, 1);
        }
        let options = if seed % 3 == 0 { Options::new().kernel(Kernel::Blas) } else { Options::new() };
        let nfields = generator.usize(1..12);
        let [a, b] = [0, 1].map(|i| random_coefficients(&spectra[i], 2 * seed + i as u64, nfields));
        let product = prepare(&spectra, &options);
        let found = multiply(&product, &a, &b);

        let field = generator.usize(..nfields);
        let [one_a, one_b, one] =
            [(0, &a), (1, &b), (2, &found)].map(|(i, all)| all.chunks(spectra[i].len()).nth(field).unwrap());
        let expected = direct(&spectra, one_a, one_b);
        // The terms that cancel in a coefficient are about as large as the product of the factors.
        let size = |i: usize| norm_factor(&spectra[i], 0) * (spectra[i].len() as f64).sqrt();
        let scale = size(0) * size(1) / norm_factor(&spectra[2], spectra[2].lmax());
        assert!(max_error(one, &expected) <= 2e-15 * scale, "{product:?}");
        assert_eq!(multiply(&product, one_a, one_b), one, "{product:?}");

        let single = Product::<f32>::new(&spectra[0], &spectra[1], &spectra[2], &options).unwrap();
        let mut output = narrow(&garbage(found.len()));
        single.apply_into(nfields, &narrow(&a), &narrow(&b), &mut output).unwrap();
        assert!(max_error(&widen(&output), &found) <= 1e-6 * scale, "{single:?}");
    }
}

#[test]
fn a_whole_product_has_the_product_of_the_values() {
    let (theta, phi) = ([0.0, 0.3, 1.5, 2.9], [0.0, 1.0, -2.0, 4.0]);
    for degrees in [[12, 12, 24], [150, 40, 190], [3, 0, 200]] {
        let spectra = degrees.map(|lmax| Spectrum::new(lmax, &Options::new()).unwrap());
        let [a, b] = [0, 1].map(|i| random_coefficients(&spectra[i], 5 + i as u64, 1));
        let result = multiply(&prepare(&spectra, &Options::new()), &a, &b);
        let [a, b, found] = [(0, a), (1, b), (2, result)]
            .map(|(i, field)| Direct::points(&theta, &phi).synthesis(&spectra[i], &field));
        assert_close(&found, &a.iter().zip(b).map(|(a, b)| a * b).collect::<Vec<_>>(), 1e-12, degrees);
    }
}

#[test]
fn an_order_step_gives_those_orders_of_the_whole_product() {
    for (lmax, step, layout) in
        [(9, 2, Layout::Packed), (11, 3, Layout::Real), (30, 4, Layout::Packed), (5, 2, Layout::Complex)]
    {
        let options = Options::new().layout(layout);
        let [all, some] =
            [1, step].map(|step| Spectrum::new(lmax, &options.clone().order_step(step)).unwrap());
        let (a, b, mut found) = (random(1, some.len()), random(2, some.len()), garbage(some.len()));
        prepare(&[some; 3], &options).apply_into(1, &a, &b, &mut found).unwrap();
        let convert = |from: &Spectrum, to: &Spectrum, field: &[f64]| {
            let mut converted = garbage(to.len());
            from.convert_into(to, 1, field, &mut converted).unwrap();
            converted
        };
        let whole = direct(&[all; 3], &convert(&some, &all, &a), &convert(&some, &all, &b));
        assert_close(&found, &convert(&all, &some, &whole), 5e-15, some);
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    for (lmax, nfields) in [(8, 500), (40, 19)] {
        let spectra = [Spectrum::new(lmax, &Options::new().layout(Layout::Real)).unwrap(); 3];
        let [a, b] = [7, 8].map(|seed| random_coefficients(&spectra[0], seed, nfields));
        let [one, three] =
            [1, 3].map(|threads| multiply(&prepare(&spectra, &Options::new().threads(threads)), &a, &b));
        assert!(one == three && max_abs(&one).is_finite());
    }
}

#[test]
fn the_plans_of_a_product_report_one_progress() {
    let spectra = [30, 31, 32].map(|lmax| Spectrum::new(lmax, &Options::new()).unwrap());
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = seen.clone();
    let options = Options::new().progress(move |fraction| {
        log.lock().unwrap().push(fraction);
        true
    });
    prepare(&spectra, &options);
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted() && seen.last() == Some(&1.0), "{seen:?}");
    let [a, b, result] = &spectra;
    assert_refused(
        Product::<f64>::new(a, b, result, &Options::new().progress(|fraction| fraction < 0.5)),
        Cancelled,
        &[],
    );
}

#[test]
fn bad_arguments_are_refused_and_change_nothing() {
    let [real, complex, stepped] = [
        Options::new().layout(Layout::Real),
        Options::new().layout(Layout::Complex),
        Options::new().order_step(2),
    ]
    .map(|options| Spectrum::new(1, &options).unwrap());
    let new = |a, b, result| Product::<f64>::new(a, b, result, &Options::new());
    assert_refused(new(&real, &complex, &real), InvalidArgument, &["complex factor"]);
    assert_refused(new(&real, &stepped, &real), InvalidArgument, &["order steps are [1, 2, 1]"]);
    for result in [&real, &complex] {
        assert_refused(
            Product::<f64>::new(&real, &real, result, &Options::new().memory_limit(9)),
            MemoryLimit,
            &[],
        );
    }
    let (product, field, mut output) = (new(&real, &real, &real).unwrap(), [1.0; 4], [7.0; 4]);
    assert_refused(
        product.apply_into(1, &field[1..], &field, &mut output),
        InvalidArgument,
        &["a has length 3"],
    );
    assert_refused(
        product.apply_into(1, &field, &field[1..], &mut output),
        InvalidArgument,
        &["b has length 3"],
    );
    assert_refused(product.apply_into(1, &field, &field, &mut output[1..]), InvalidArgument, &["output"]);
    assert_refused(
        product.apply_into(1, &[Complex::new(1.0, 0.0); 2], &field, &mut output),
        InvalidArgument,
        &["real"],
    );
    assert!(output == [7.0; 4] && multiply(&product, &[], &[]).is_empty());
    assert_refused(wigner_3j([usize::MAX, 1, 1], [0; 3]), TooLarge, &["degree"]);
    assert_refused(real.gaunt([1, 1, usize::MAX], [0; 3]), TooLarge, &["degree"]);
}

#[test]
fn three_j_symbols_are_the_exact_ones_rounded() {
    // Racah's sum in rational arithmetic.
    let exact = [
        ([100, 100, 100], [0, 0, 0], 0.006032391313465684),
        ([100, 100, 100], [3, -57, 54], -0.0051637487284626376),
        ([100, 100, 200], [100, -100, 0], 1.556357507187006e-61),
        ([100, 60, 41], [1, 37, -38], 6.193222356458248e-16),
        ([100, 97, 5], [-96, 95, 1], 0.013948593027101783),
        ([80, 100, 150], [-70, 95, -25], -9.433431843907613e-22),
        ([1000, 900, 700], [200, -850, 650], 3.110805934651261e-70),
    ];
    for ([a, b, c], [p, q, r], expected) in exact {
        let sign = if (a + b + c) % 2 == 0 { 1.0 } else { -1.0 };
        assert_eq!(wigner_3j([a, b, c], [p, q, r]), Ok(expected));
        assert_eq!(wigner_3j([b, c, a], [q, r, p]), Ok(expected));
        assert_eq!(wigner_3j([b, a, c], [q, p, r]), Ok(sign * expected));
        assert_eq!(wigner_3j([a, b, c], [-p, -q, -r]), Ok(sign * expected));
    }
    let by_the_rules = [
        ([1, 1, 3], [0; 3]),
        ([2, 2, 2], [1, 0, 0]),
        ([1, 2, 2], [2, -1, -1]),
        ([9, 9, 9], [isize::MIN, isize::MIN, 0]),
    ];
    let by_cancelling = [([99, 100, 100], [0; 3]), ([100, 100, 71], [30, 30, -60]), ([3, 2, 3], [2, 0, -2])];
    for (degrees, orders) in by_the_rules.into_iter().chain(by_cancelling) {
        assert_eq!(wigner_3j(degrees, orders).map(f64::to_bits), Ok(0), "{degrees:?} {orders:?}");
    }
}

#[test]
fn three_j_symbols_are_orthonormal() {
    for ([a, b], [c, other], r) in
        [([100, 80], [90, 91], 17), ([3, 400], [402, 398], -390), ([150, 150], [2, 299], 0)]
    {
        let column =
            |c| (-(a as isize)..=a as isize).map(move |p| wigner_3j([a, b, c], [p, -p - r, r]).unwrap());
        let dot =
            |c, other| column(c).zip(column(other)).map(|(x, y)| x * y).sum::<f64>() * (2 * c + 1) as f64;
        assert!((dot(c, c) - 1.0).abs() < 2e-15 && dot(c, other).abs() < 2e-15, "{a} {b} {c}");
    }
}

#[test]
fn gaunt_coefficients_are_the_products_of_single_harmonics() {
    for options in conventions().iter().skip(8) {
        let (factor, result) = (Spectrum::new(3, options).unwrap(), Spectrum::new(6, options).unwrap());
        let (product, width) = (prepare(&[factor, factor, result], options), value_len(&factor));
        let single = |i: usize| (0..factor.len()).map(|k| f64::from(k == width * i)).collect::<Vec<_>>();
        for (i, j) in (0..16).flat_map(|i| (0..16).map(move |j| (i, j))) {
            let [(l1, m1), (l2, m2)] = [i, j].map(|index| factor.degree_order(index).unwrap());
            for (k, coefficient) in multiply(&product, &single(i), &single(j)).chunks(width).enumerate() {
                let (l, m) = result.degree_order(k).unwrap();
                // conj Y(l,m) is Y(l,−m) times the phase.
                let conjugate = if width == 2 { -m } else { m };
                let phase = if width == 2 && result.condon_shortley() && m % 2 != 0 { -1.0 } else { 1.0 };
                let square = std::f64::consts::TAU * norm_factor(&result, l).powi(2);
                let gaunt = factor.gaunt([l1, l2, l], [m1, m2, conjugate]).unwrap();
                assert!((phase * gaunt / square - coefficient[0]).abs() < 1e-14, "{factor:?} {i} {j} {k}");
            }
        }
    }
}
