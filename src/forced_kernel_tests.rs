//! The plain loops of the public calls obey a forced kernel. Their results cannot show it.

use crate::kernel::isa::is_available;
use crate::kernel::isa::plain::LAST_RUN;
use crate::{Grid, Kernel, Operation, Options, Plan, Spectrum};

const KINDS: [Kernel; 4] = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Blas];

#[test]
fn spin_uses_the_kernel_of_the_plan() {
    for kind in KINDS.into_iter().filter(|&kind| is_available(kind)) {
        let options = Options::new().kernel(kind).threads(1);
        let plan = Plan::<f64>::new(&Grid::gauss(8, 16).unwrap(), 7, &options).unwrap();
        let [mut e, mut b] = [0, 1].map(|_| vec![1.0; plan.coefficient_len(1).unwrap()]);
        let [mut q, mut u] = [0, 1].map(|_| vec![0.0; plan.grid_len(1).unwrap()]);
        plan.apply_spin(Operation::Synthesis, 3, 1, [&e, &b], [&mut q, &mut u]).unwrap();
        assert_eq!(LAST_RUN.take(), Some(kind));
        plan.apply_spin(Operation::Analysis, 3, 1, [&q, &u], [&mut e, &mut b]).unwrap();
        assert_eq!(LAST_RUN.take(), Some(kind));
    }
}

#[test]
fn evaluation_uses_the_kernel_of_the_options_which_a_spectrum_does_not_show() {
    let automatic = Spectrum::new(3, &Options::new()).unwrap();
    for kind in KINDS {
        let spectrum = Spectrum::new(3, &Options::new().kernel(kind)).unwrap();
        spectrum.evaluate(&[1.0], &[2.0], 1, &[1.0; 20], &mut [0.0]).unwrap();
        assert_eq!(LAST_RUN.take(), Some(if is_available(kind) { kind } else { Kernel::Blas }));
        assert_eq!(spectrum, automatic);
        assert_eq!(
            format!("{spectrum:?}"),
            "Spectrum { lmax: 3, mmax: 3, layout: Packed, normalization: Orthonormal, condon_shortley: true }"
        );
    }
    assert_ne!(Spectrum::new(3, &Options::new().condon_shortley(false)).unwrap(), automatic);
}
