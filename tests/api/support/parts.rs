//! Where the parts of a field lie in the whole, and cases that divided transforms are tested on.

use bfsht::{Equiangular, Grid, Method, Normalization, Operation, Options, Plan, Real, RingTruncation};

pub use super::plans::{OPERATIONS, to_grid};

pub const RADIUS: f64 = 2.5;

/// The places of some orders' scalars in `nfields` whole fields.
pub fn order_places<T: Real>(plan: &Plan<T>, orders: &[usize], nfields: usize) -> Vec<usize> {
    let spectrum = plan.spectrum();
    let at = |l: usize, m: usize| 2 * spectrum.index(l, m as isize).unwrap();
    let one = orders.iter().flat_map(|&m| at(m, m)..at(spectrum.lmax(), m) + 2);
    (0..nfields).flat_map(|field| one.clone().map(move |i| field * spectrum.len() + i)).collect()
}

/// The places of some rings' points in `nfields` whole fields.
pub fn ring_places(grid: &Grid, rings: &[usize], nfields: usize) -> Vec<usize> {
    let (offsets, lengths) = (grid.ring_offsets(), grid.ring_lengths());
    let one = rings.iter().flat_map(|&ring| offsets[ring]..offsets[ring] + lengths[ring]);
    (0..nfields).flat_map(|field| one.clone().map(move |i| field * grid.points() + i)).collect()
}

pub fn pick<T: Copy>(whole: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&place| whole[place]).collect()
}

/// Random inputs of an operation, and what a whole plan makes of them: one scalar, or else winds.
pub fn whole_transform<T: Real>(
    plan: &Plan<T>,
    operation: Operation,
    nfields: usize,
    winds: bool,
) -> [Vec<Vec<T>>; 2] {
    let mut lens = [plan.coefficient_len(nfields).unwrap(), plan.grid_len(nfields).unwrap()];
    lens.rotate_left(usize::from(!to_grid(operation)));
    let components = 0..1 + u64::from(winds);
    let inputs: Vec<Vec<T>> =
        components.map(|seed| super::random(seed, lens[0]).into_iter().map(T::narrow).collect()).collect();
    let mut outputs = vec![vec![T::nan(); lens[1]]; inputs.len()];
    match &mut outputs[..] {
        [a, b] => plan.apply_winds(operation, RADIUS, nfields, [&inputs[0], &inputs[1]], [a, b]).unwrap(),
        one => plan.apply(operation, nfields, &inputs[0], &mut one[0]).unwrap(),
    }
    [inputs, outputs]
}

/// The error of some values against their places in the whole, relative to the norm of the whole.
pub fn error_of_part<T: Real>(part: &[T], whole: &[T], places: &[usize]) -> f64 {
    assert_eq!(part.len(), places.len());
    let errors: Vec<f64> =
        part.iter().zip(places).map(|(a, &place)| a.widen() - whole[place].widen()).collect();
    super::norm(&errors)
        / super::norm(&whole.iter().map(|x| x.widen()).collect::<Vec<_>>()).max(f64::MIN_POSITIVE)
}

/// Grids, degrees and options. The last two have fewer orders than a block and fewer rings than five parts.
pub fn cases() -> Vec<(Grid, usize, Options)> {
    let options = Options::new;
    let ifs = options()
        .normalization(Normalization::FourPi)
        .condon_shortley(false)
        .ring_truncation(RingTruncation::Ifs);
    let one_pole: Vec<f64> = (0..36).map(|i| 5.0 * f64::from(i) - 90.0).collect();
    let westward: Vec<f64> = (0..=72).map(|j| -5.0 * f64::from(j)).collect();
    let turned = Grid::gauss(75, 150).unwrap().with_first_longitude(0.3).unwrap().with_south_first(true);
    vec![
        (Grid::gauss(161, 330).unwrap(), 160, options().method(Method::Butterfly)),
        (Grid::octahedral(80).unwrap(), 79, ifs.method(Method::Dense)),
        (Grid::octahedral(48).unwrap(), 95, options().threads(2)),
        (turned.clone(), 74, options().threads(2)),
        (Grid::gauss(96, 192).unwrap(), 95, options().mmax(60)),
        (turned, 70, options().mmax(41).method(Method::Recurrence)),
        (Grid::healpix(16).unwrap(), 47, options()),
        (Grid::equiangular(Equiangular::Poles, 91, 180).unwrap(), 89, options()),
        (Grid::equiangular(Equiangular::Poles, 91, 180).unwrap(), 42, options()),
        (Grid::equiangular(Equiangular::Poles, 37, 72).unwrap(), 36, options().plain_quadrature(true)),
        (Grid::from_coordinates(&one_pole, &westward).unwrap(), 35, options()),
        (Grid::gauss(3, 7).unwrap(), 2, options()),
        (Grid::octahedral(1).unwrap(), 1, options()),
    ]
}
