//! Functions of an orientation, against sums of the Wigner matrices, and correlations against rotations.

use std::f64::consts::{PI, TAU};

use bfsht::ErrorKind::{InvalidArgument, MemoryLimit, TooLarge, Unsupported};
use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{
    Complex, Grid, Kernel, Layout, Normalization, Operation, Options, Real, Rotation, So3, Spectrum,
    real_rotation_matrix, wigner_d,
};

use crate::spin_cases::dot;
use crate::support::plans::{OPERATIONS, to_grid};
use crate::support::spectra::{conventions, random_coefficients};
use crate::support::{assert_close, assert_refused, garbage, max_error, narrow, norm, random, widen};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Complex,
    Real { condon_shortley: bool },
}

const FORMS: [Form; 3] =
    [Form::Complex, Form::Real { condon_shortley: true }, Form::Real { condon_shortley: false }];

#[derive(Clone, Copy, Debug)]
struct Case {
    lmax: usize,
    nmax: usize,
    /// Of α, β and γ.
    angles: [usize; 3],
    form: Form,
}

impl Case {
    fn all(lmax: usize, nmax: usize, angles: [usize; 3]) -> [Self; 3] {
        FORMS.map(|form| Self { lmax, nmax, angles, form })
    }

    fn so3<T: Real>(&self, options: Options) -> So3<T> {
        match self.form {
            Form::Complex => So3::new(self.lmax, self.nmax, self.angles, &options),
            Form::Real { condon_shortley } => {
                So3::new_real(self.lmax, self.nmax, self.angles, &options.condon_shortley(condon_shortley))
            }
        }
        .unwrap()
    }

    fn parts(&self) -> usize {
        if self.form == Form::Complex { 2 } else { 1 }
    }

    /// l, m and n, in the order that is promised.
    fn terms(&self) -> Vec<(usize, isize, isize)> {
        let of_degree = |l: usize| {
            let (m, n) = (l as isize, l.min(self.nmax) as isize);
            (-m..=m).flat_map(move |m| (-n..=n).map(move |n| (l, m, n)))
        };
        (0..=self.lmax).flat_map(of_degree).collect()
    }

    /// The scalars of an operation's input and output.
    fn lengths(&self, op: Operation) -> [usize; 2] {
        let lengths = [self.terms().len(), self.angles.iter().product()].map(|count| self.parts() * count);
        if to_grid(op) { lengths } else { [lengths[1], lengths[0]] }
    }

    fn apply(&self, so3: &So3, op: Operation, input: &[f64]) -> Vec<f64> {
        let [from, to] = self.lengths(op);
        let mut output = garbage(input.len() / from * to);
        so3.apply(op, input.len() / from, input, &mut output).unwrap();
        output
    }

    fn rotation(&self, point: usize) -> [f64; 3] {
        let [nalpha, nbeta, ngamma] = self.angles;
        let beta = Grid::gauss(nbeta, 1).unwrap().colatitudes()[point / ngamma / nalpha];
        [
            TAU * (point / ngamma % nalpha) as f64 / nalpha as f64,
            beta,
            TAU * (point % ngamma) as f64 / ngamma as f64,
        ]
    }

    /// The scalars of the function at one point of the grid, by its definition.
    fn value(&self, coefficients: &[f64], point: usize) -> Vec<f64> {
        let angles @ [alpha, beta, gamma] = self.rotation(point);
        let matrices = Vec::from_iter((0..=self.lmax).map(|l| match self.form {
            Form::Complex => wigner_d(l, beta).unwrap(),
            Form::Real { condon_shortley } => real_rotation_matrix(l, angles, condon_shortley).unwrap(),
        }));
        let term = |((l, m, n), c): ((usize, isize, isize), &[f64])| {
            let entry = matrices[l][((l as isize + m) as usize, (l as isize + n) as usize)];
            match *c {
                [re, im] => {
                    Complex::new(re, im) * entry * Complex::cis(-(m as f64) * alpha - n as f64 * gamma)
                }
                _ => Complex::from(c[0] * entry),
            }
        };
        let sum: Complex<f64> =
            self.terms().into_iter().zip(coefficients.chunks(self.parts())).map(term).sum();
        [sum.re, sum.im][..self.parts()].to_vec()
    }

    /// Some points of the grid, with the first and the last.
    fn some_points(&self) -> Vec<usize> {
        let (points, mut generator) = (self.angles.iter().product::<usize>(), fastrand::Rng::with_seed(1));
        (0..10).map(|_| generator.usize(..points)).chain([0, points - 1]).collect()
    }

    fn pick(&self, values: &[f64]) -> Vec<f64> {
        self.some_points()
            .iter()
            .flat_map(|point| &values[point * self.parts()..][..self.parts()])
            .copied()
            .collect()
    }
}

/// Grids that are large enough for analysis, on both sides of the degree at which the method changes.
fn exact_cases() -> Vec<Case> {
    let sizes =
        [(0, 0, [1, 1, 1]), (0, 0, [3, 2, 2]), (3, 0, [7, 4, 1]), (4, 2, [10, 6, 5]), (6, 6, [13, 7, 14])];
    let large = [(13, 13, [27, 14, 28]), (17, 3, [36, 19, 7]), (20, 0, [41, 21, 1]), (1, 1, [40, 30, 19])];
    sizes.into_iter().chain(large).flat_map(|(lmax, nmax, angles)| Case::all(lmax, nmax, angles)).collect()
}

fn coarse_cases() -> Vec<Case> {
    [
        Case::all(5, 4, [4, 3, 2]),
        Case::all(3, 3, [1, 1, 1]),
        Case::all(14, 9, [6, 5, 3]),
        Case::all(15, 2, [1, 1, 4]),
    ]
    .concat()
}

#[test]
fn synthesis_is_the_sum_of_the_wigner_matrices_on_any_grid() {
    for case in [exact_cases(), coarse_cases()].concat() {
        let coefficients = random(1, case.lengths(Synthesis)[0]);
        let expected: Vec<f64> =
            case.some_points().iter().flat_map(|&point| case.value(&coefficients, point)).collect();
        for kernel in [Kernel::Auto, Kernel::Blas] {
            let values = case.apply(&case.so3(Options::new().kernel(kernel)), Synthesis, &coefficients);
            assert_close(&case.pick(&values), &expected, 2e-14, case);
        }
        let mut single = vec![f32::NAN; case.lengths(Synthesis)[1]];
        case.so3(Options::new()).apply(Synthesis, 1, &narrow(&coefficients), &mut single).unwrap();
        assert_close(&case.pick(&widen(&single)), &expected, 1e-6, case);
    }
}

#[test]
fn analysis_inverts_it() {
    for case in exact_cases() {
        let (so3, coefficients) = (case.so3(Options::new()), random(2, 3 * case.lengths(Synthesis)[0]));
        let values = case.apply(&so3, Synthesis, &coefficients);
        assert_close(&case.apply(&so3, Analysis, &values), &coefficients, 4e-15, case);
        let mut single = vec![f32::NAN; coefficients.len()];
        case.so3(Options::new()).apply(Analysis, 3, &narrow(&values), &mut single).unwrap();
        assert_close(&widen(&single), &coefficients, 1e-6, case);
    }
}

#[test]
fn round_trips_hold_at_high_degrees() {
    for (lmax, nmax, form) in [(128, 128, FORMS[1]), (128, 3, Form::Complex), (512, 1, FORMS[2])] {
        let case = Case { lmax, nmax, angles: [2 * lmax + 2, lmax + 1, 2 * nmax + 1], form };
        let (so3, coefficients) =
            (case.so3(Options::new().threads(2)), random(3, case.lengths(Synthesis)[0]));
        let again = case.apply(&so3, Analysis, &case.apply(&so3, Synthesis, &coefficients));
        assert_close(&again, &coefficients, 1e-13 * lmax as f64 / 512.0, case);
        assert!(max_error(&again, &coefficients) < 1e-13 * (lmax as f64 / 128.0).powi(2), "{case:?}");
    }
}

#[test]
fn adjoints_are_exact() {
    for case in [exact_cases(), coarse_cases()].concat() {
        let so3 = case.so3(Options::new().plain_quadrature(true));
        let [coefficients, values] = case.lengths(Synthesis).map(|len| random(len as u64, len));
        for (there, back) in [(Synthesis, AdjointSynthesis), (AdjointAnalysis, Analysis)] {
            let on_grid = case.apply(&so3, there, &coefficients);
            let gap = dot(&on_grid, &values) - dot(&coefficients, &case.apply(&so3, back, &values));
            assert!(gap.abs() < 1e-14 * norm(&on_grid) * norm(&values), "{case:?}: {gap:e}");
        }
    }
}

#[test]
fn bits_depend_on_neither_the_batch_nor_the_threads() {
    for (case, nfields) in [
        Case::all(3, 2, [8, 4, 5]).map(|case| (case, 203)),
        Case::all(13, 2, [27, 14, 5]).map(|case| (case, 3)),
    ]
    .concat()
    {
        let (alone, threaded) = (case.so3(Options::new()), case.so3(Options::new().threads(3)));
        for op in OPERATIONS {
            let [from, to] = case.lengths(op);
            let input = random(4, nfields * from);
            // What a spoilt batch leaves in the scratch must not matter.
            case.apply(&threaded, op, &garbage(input.len()));
            let output = case.apply(&threaded, op, &input);
            assert_eq!(case.apply(&alone, op, &input), output);
            assert_eq!(case.apply(&alone, op, &input[from..2 * from]), output[to..2 * to]);
        }
    }
}

#[test]
fn indices_follow_the_promised_order() {
    let case = Case::all(5, 2, [1, 1, 1])[0];
    let (so3, terms) = (case.so3::<f64>(Options::new()), case.terms());
    assert_eq!(so3.count(), terms.len());
    for (index, (l, m, n)) in terms.into_iter().enumerate() {
        assert_eq!(so3.index(l, m, n).unwrap(), index);
    }
    assert_refused(so3.index(6, 0, 0), InvalidArgument, &["l is 6"]);
    assert_refused(so3.index(2, -3, 0), InvalidArgument, &["m is -3"]);
    assert_refused(so3.index(4, 0, 3), InvalidArgument, &["n is 3", "-2 to 2"]);
}

fn rotated(spectrum: &Spectrum, angles: [f64; 3], fields: &[f64]) -> Vec<f64> {
    let (rotation, mut result) = (Rotation::new(spectrum, &Options::new()).unwrap(), garbage(fields.len()));
    rotation.apply(&[angles], fields.len() / spectrum.len(), fields, &mut result).unwrap();
    result
}

/// ∫ conj(a) b, over all the fields.
fn integral(spectrum: &Spectrum, a: &[f64], b: &[f64]) -> Complex<f64> {
    let complex = Spectrum::new(spectrum.lmax(), &Options::new().layout(Layout::Complex)).unwrap();
    let nfields = a.len() / spectrum.len();
    let [a, b] = [a, b].map(|fields| {
        let mut converted = garbage(nfields * complex.len());
        spectrum.convert(&complex, nfields, fields, &mut converted).unwrap();
        converted
    });
    a.chunks(2).zip(b.chunks(2)).map(|(a, b)| Complex::new(a[0], -a[1]) * Complex::new(b[0], b[1])).sum()
}

#[test]
fn a_correlation_is_the_integral_with_the_rotated_field() {
    for (index, options) in conventions().into_iter().enumerate() {
        let spectrum = Spectrum::new(4, &options).unwrap();
        let form = if spectrum.layout() == Layout::Complex { Form::Complex } else { FORMS[index % 3] };
        let case = Case { lmax: 4 + index % 2, nmax: 4, angles: [7, 5, 6], form };
        let [moving, target] = [5, 6].map(|seed| random_coefficients(&spectrum, seed, 2));
        let mut values = garbage(case.lengths(Synthesis)[1]);
        case.so3(Options::new()).correlate(&spectrum, 2, &moving, &target, &mut values).unwrap();
        let at = |point: &usize| {
            let sum = integral(&spectrum, &target, &rotated(&spectrum, case.rotation(*point), &moving));
            [sum.re, sum.im].into_iter().take(case.parts())
        };
        assert_close(
            &case.pick(&values),
            &Vec::from_iter(case.some_points().iter().flat_map(at)),
            1e-14,
            (case, spectrum),
        );
    }
}

#[test]
fn alignment_recovers_any_rotation_on_the_smallest_grid() {
    let special = [[0.0; 3], [1.0, 0.0, 0.0], [0.3, PI, 2.0], [2.0, 1e-9, -1.0], [0.0, PI / 2.0, 0.0]];
    let others =
        random(7, 3 * 55).as_chunks().0.iter().map(|x: &[f64; 3]| x.map(|x| 4.0 * x)).collect::<Vec<_>>();
    for (seed, angles) in special.into_iter().chain(others).enumerate() {
        let (lmax, options) = ([2, 3, 5, 8, 14][seed % 5], conventions()[seed % conventions().len()].clone());
        let spectrum = Spectrum::new(lmax, &options).unwrap();
        let form = if spectrum.layout() == Layout::Complex { Form::Complex } else { FORMS[seed % 3] };
        let so3: So3 = Case { lmax, nmax: lmax, angles: [2 * lmax + 1, lmax + 1, 2 * lmax + 1], form }
            .so3(Options::new());
        let (nfields, scale) = (1 + seed % 2, [1.0, 1e-200, 1e200][seed / 3 % 3]);
        let moving = random_coefficients(&spectrum, seed as u64, nfields);
        let target = rotated(&spectrum, angles, &moving);
        let scaled: Vec<f64> = target.iter().map(|x| x * scale).collect();
        let (found, overlap) = so3.align(&spectrum, nfields, &moving, &scaled).unwrap();
        assert_close(&rotated(&spectrum, found, &moving), &target, 1e-13, (seed, angles, found));
        assert!((overlap - 1.0).abs() < 1e-14);
    }
}

/// As for the radius of a planet, whose relief is a tiny share of it.
#[test]
fn alignment_is_not_misled_by_a_large_mean() {
    let (options, angles) = (Options::new().layout(Layout::Real), [0.4, 1.1, -2.0]);
    let spectrum = Spectrum::new(6, &options).unwrap();
    let double: So3 = So3::new_real(6, 6, [14, 7, 14], &options).unwrap();
    let single: So3<f32> = So3::new_real(6, 6, [14, 7, 14], &options).unwrap();
    for mean in [1e3, 1e6, 1e12] {
        let mut moving = random_coefficients(&spectrum, 1, 2);
        moving.iter_mut().step_by(spectrum.len()).for_each(|first| *first = mean);
        let target = rotated(&spectrum, angles, &moving);
        let (found, overlap) = double.align(&spectrum, 2, &moving, &target).unwrap();
        assert_close(&found, &angles, 1e-13, mean);
        assert!((overlap - 1.0).abs() < 1e-14);
        let [moving, target] =
            [moving, target].map(|fields| Vec::from_iter(fields.iter().map(|&x| x as f32)));
        assert_close(&single.align(&spectrum, 2, &moving, &target).unwrap().0, &angles, 1e-6, mean);
    }
}

#[test]
fn alignment_of_symmetric_fields_and_of_unlike_ones() {
    let options = Options::new().layout(Layout::Real).normalization(Normalization::Schmidt);
    let (spectrum, case) = (Spectrum::new(5, &options).unwrap(), Case::all(5, 5, [16, 8, 16])[1]);
    let so3: So3 = case.so3(Options::new());
    // A field with an axis has a ridge of best rotations, and a constant has only best ones.
    for degrees in [0..6, 0..1] {
        let mut moving = vec![0.0; spectrum.len()];
        degrees.for_each(|l| moving[l * (l + 1)] = 1.0 + l as f64);
        let target = rotated(&spectrum, [0.4, 1.1, -2.0], &moving);
        let (found, _) = so3.align(&spectrum, 1, &moving, &target).unwrap();
        assert_close(&rotated(&spectrum, found, &moving), &target, 1e-13, found);
    }
    let (fine, mut values) =
        (Case { angles: [60, 30, 60], ..case }.so3(Options::new()), garbage(60 * 30 * 60));
    for seed in 0..8 {
        let [moving, target] = [seed, 100 + seed].map(|seed| random_coefficients(&spectrum, seed, 1));
        let (found, overlap) = so3.align(&spectrum, 1, &moving, &target).unwrap();
        let height = integral(&spectrum, &target, &rotated(&spectrum, found, &moving)).re;
        fine.correlate(&spectrum, 1, &moving, &target, &mut values).unwrap();
        assert!(values.iter().all(|&value| value <= height), "{seed}");
        let squares = integral(&spectrum, &target, &target).re * integral(&spectrum, &moving, &moving).re;
        assert!((overlap - height / squares.sqrt()).abs() < 1e-14);
    }
}

#[test]
fn wrong_arguments_are_refused_with_their_cause() {
    let new = |lmax, nmax, angles| So3::<f64>::new(lmax, nmax, angles, &Options::new());
    assert_refused(new(2, 3, [5, 3, 7]), InvalidArgument, &["nmax is 3"]);
    assert_refused(new(2, 2, [5, 0, 5]), InvalidArgument, &["nbeta is 0"]);
    assert_refused(new(513, 0, [1, 1, 1]), TooLarge, &["lmax", "512"]);
    assert_refused(new(2, 2, [5, 3, usize::MAX]), TooLarge, &["ngamma"]);
    let limited = So3::<f64>::new(64, 64, [129, 65, 129], &Options::new().memory_limit(1 << 20));
    assert_refused(limited, MemoryLimit, &["bytes"]);

    let so3: So3 = So3::new_real(2, 1, [5, 3, 2], &Options::new()).unwrap();
    let (mut coefficients, mut values) = (vec![7.0; so3.count()], vec![7.0; 30]);
    assert_refused(
        so3.apply(Analysis, 1, &values, &mut coefficients),
        Unsupported,
        &["ngamma is 2", "at least 3"],
    );
    assert_refused(so3.apply(Synthesis, 1, &coefficients, &mut values[1..]), InvalidArgument, &["29", "30"]);
    assert_refused(so3.apply(Synthesis, usize::MAX, &coefficients, &mut values), TooLarge, &[]);
    assert_refused(so3.apply::<Complex<f64>>(Synthesis, 0, &[], &mut []), InvalidArgument, &["complex"]);
    so3.apply::<f64>(Synthesis, 0, &[], &mut []).unwrap();

    let spectrum = |lmax, layout| Spectrum::new(lmax, &Options::new().layout(layout)).unwrap();
    for (spectrum, words) in [
        (spectrum(3, Layout::Real), "lmax is 3"),
        (spectrum(2, Layout::Real), "mmax is 2"),
        (spectrum(1, Layout::Complex), "the fields are complex"),
    ] {
        let field = vec![1.0; spectrum.len()];
        assert_refused(so3.correlate(&spectrum, 1, &field, &field, &mut values), InvalidArgument, &[words]);
    }
    let (small, ones) = (spectrum(1, Layout::Real), [1.0; 4]);
    assert_refused(so3.correlate(&small, 1, &ones, &ones[1..], &mut values), InvalidArgument, &["target"]);
    assert!(values.iter().chain(&coefficients).all(|&scalar| scalar == 7.0));
    assert_refused(so3.align(&small, 1, &ones, &ones), InvalidArgument, &["ngamma is 2"]);
    let so3 = new(1, 1, [3, 2, 3]).unwrap();
    assert_refused(so3.align(&small, 1, &[0.0; 4], &ones), InvalidArgument, &["moving", "are 0"]);
    assert_refused(so3.align(&small, 1, &ones, &[f64::NAN; 4]), InvalidArgument, &["target", "not finite"]);
}
