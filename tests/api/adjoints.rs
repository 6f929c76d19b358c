//! ⟨A a, f⟩ = ⟨a, Aᵀ f⟩ for input with no structure, on every grid, layout and operation.

use bfsht::Operation::{AdjointAnalysis, AdjointSynthesis, Analysis, Synthesis};
use bfsht::{ErrorKind, Grid, Kernel, Normalization, Options, Plan, Quantity, RingTruncation};

use crate::support::plans::{METHODS, all_grids, apply, coefficient_dot, random_input};
use crate::support::quantities::{WINDS, random_inputs, transform};
use crate::support::spectra::LAYOUTS;
use crate::support::{norm, random};

fn check_adjoints(plan: &Plan, name: &str) {
    let coefficients = random(1, 2 * plan.spectrum().len());
    let values = random_input(plan, Analysis, 2, 2);
    for (outward, inward) in [(Synthesis, AdjointSynthesis), (AdjointAnalysis, Analysis)] {
        let image = apply(plan, outward, &coefficients);
        // Adding the image makes the products as large as they can be, so a relative limit means something.
        let scale = norm(&values) / norm(&image).max(f64::MIN_POSITIVE.sqrt());
        let values: Vec<f64> =
            values.iter().zip(&image).map(|(noise, image)| noise + scale * image).collect();
        let on_grid: f64 = image.iter().zip(&values).map(|(a, b)| a * b).sum();
        let in_spectrum = coefficient_dot(&plan.spectrum(), &coefficients, &apply(plan, inward, &values));
        assert!(
            (on_grid - in_spectrum).abs() <= 1e-13 * norm(&image) * norm(&values),
            "{on_grid} and {in_spectrum} for {outward:?} on {name}: {}",
            plan.description()
        );
    }
}

#[test]
fn adjoints_hold_on_every_grid_layout_and_method() {
    for lmax in [0, 1, 2, 25] {
        for (name, grid) in all_grids(lmax) {
            for layout in LAYOUTS {
                for method in METHODS {
                    check_adjoints(
                        &Plan::new(&grid, lmax, &Options::new().layout(layout).method(method)).unwrap(),
                        name,
                    );
                }
            }
        }
    }
}

#[test]
fn adjoints_hold_with_other_options() {
    let other = Options::new().normalization(Normalization::Schmidt).condon_shortley(false).mmax(11);
    for (name, grid) in all_grids(24) {
        for layout in LAYOUTS {
            for options in [other.clone(), Options::new().ring_truncation(RingTruncation::Ifs)] {
                check_adjoints(&Plan::new(&grid, 24, &options.layout(layout)).unwrap(), name);
            }
        }
    }
}

#[test]
fn adjoints_hold_to_rounding_however_loose_the_tolerance() {
    for (name, grid) in all_grids(130) {
        for method in METHODS {
            let options = Options::new().method(method).tolerance(1e-4);
            check_adjoints(&Plan::new(&grid, 130, &options).unwrap(), name);
        }
    }
}

/// A dropped term is small beside the image, so only input that is independent of the image shows it.
#[test]
fn adjoints_drop_the_same_terms_in_both_directions() {
    let grid = Grid::gauss(128, 256).unwrap();
    for kernel in [Kernel::Auto, Kernel::Avx2, Kernel::Blas] {
        for (method, tolerance) in METHODS.into_iter().flat_map(|method| [(method, 1e-3), (method, 1e-8)]) {
            let options = Options::new().kernel(kernel).method(method).tolerance(tolerance);
            let plan: Plan = match Plan::new(&grid, 127, &options) {
                Err(error) if error.kind() == ErrorKind::Unsupported && kernel == Kernel::Avx2 => continue,
                plan => plan.unwrap(),
            };
            for quantity in [Quantity::Scalar, WINDS] {
                let [a, f] = [Synthesis, AdjointSynthesis].map(|op| random_inputs(&plan, quantity, op, 1));
                let image = transform(&plan, quantity, Synthesis, 1, &a).concat();
                let pulled = transform(&plan, quantity, AdjointSynthesis, 1, &f).concat();
                let terms: Vec<f64> = image.iter().zip(f.concat()).map(|(x, y)| x * y).collect();
                let on_grid: f64 = terms.chunks(256).map(|chunk| chunk.iter().sum::<f64>()).sum();
                let error =
                    (on_grid - coefficient_dot(&plan.spectrum(), &a.concat(), &pulled)) / norm(&terms);
                assert!(error.abs() < 1e-12, "{error:e} for {quantity:?} by {plan:?}");
            }
        }
    }
}
