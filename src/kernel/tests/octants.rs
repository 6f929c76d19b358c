use std::array::from_fn;

use super::{Tested, assert_close, every, random};
use crate::base::aligned::Aligned;
use crate::kernel::octants::{OctantProduct, OctantSeries};

const RINGS: usize = 2;
const LONGITUDES: usize = 3;

/// Random tables. The last scalar is unused.
fn series<T: Tested>(len: usize, couples: &[usize]) -> OctantSeries<T> {
    let octets = couples.iter().sum::<usize>();
    OctantSeries {
        places: (1..len)
            .map(|i| 7 * i % (8 * octets))
            .chain([8 * octets])
            .map(|place| place as u32)
            .collect(),
        couples: couples.to_vec(),
        legendre: random(len, 4 * RINGS * octets).as_chunks().0.to_vec(),
        fourier: random(len + 1, 4 * LONGITUDES * couples.len()).as_chunks().0.to_vec(),
    }
}

/// The function of one scalar at a point of the whole grid.
fn basis<T: Tested>(series: &OctantSeries<T>, scalar: usize, point: usize) -> f64 {
    let (ring, k, image) = (point / 8 / LONGITUDES, point / 8 % LONGITUDES, point % 8);
    let (octet, class) = (series.places[scalar] as usize / 8, series.places[scalar] as usize % 8);
    let couples: Vec<usize> =
        series.couples.iter().enumerate().flat_map(|(couple, &len)| vec![couple; len]).collect();
    let Some(couple) = couples.get(octet) else { return 0.0 };
    let sign = if (class & image).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
    sign * series.legendre[ring * couples.len() + octet][class % 4].widen()
        * series.fourier[k * series.couples.len() + couple][class / 2].widen()
}

fn check<T: Tested>(lens: [usize; 3], nfields: usize) {
    let all = || from_fn(|i| series::<T>(lens[i], [&[3, 1][..], &[4], &[2, 2, 1]][i]));
    let (product, tables) = (OctantProduct::new(RINGS, LONGITUDES, all()), all());
    let factors = [0, 1].map(|i| random::<T>(i, nfields * lens[i]));
    let value = |i: usize, field: usize, point| -> f64 {
        (0..lens[i])
            .map(|scalar| factors[i][field * lens[i] + scalar].widen() * basis(&tables[i], scalar, point))
            .sum()
    };
    let mut expected = vec![0.0; nfields * lens[2]];
    for (field, result) in expected.chunks_mut(lens[2]).enumerate() {
        for point in 0..8 * RINGS * LONGITUDES {
            let both = value(0, field, point) * value(1, field, point);
            (0..lens[2]).for_each(|scalar| result[scalar] += both * basis(&tables[2], scalar, point));
        }
    }
    for (name, kernels) in every::<T>() {
        let (mut result, mut scratch) =
            (vec![T::nan(); expected.len()], Aligned::zeroed(product.scratch_len()).unwrap());
        scratch.fill(T::nan());
        kernels.multiply_fields(&product, [&factors[0], &factors[1]], &mut result, &mut scratch);
        for (&actual, &expected) in result.iter().zip(&expected) {
            assert_close(actual, expected, 2.0, (&name, lens));
        }
    }
}

#[test]
fn a_product_is_the_sum_over_all_the_images() {
    for (lens, nfields) in [([2, 3, 2], 1), ([17, 16, 21], 19)] {
        check::<f64>(lens, nfields);
        check::<f32>(lens, nfields);
    }
}
