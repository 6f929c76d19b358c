//! The product of two real fields of small degrees, with a field in each lane.
//!
//! A real harmonic is even or odd under each of z → −z, φ → φ + π and φ → −φ. That gives it one of 8 **classes**: the
//! sum of 1 if l − m is odd, 2 if its wave is odd, and 4 if it is a sine. An **octet** has a vector of each class. On a
//! Gauss grid with those mirrors, the Legendre and the Fourier sums are taken for each class on one octant alone. Three
//! rounds of sums and differences then give the values at the 8 images of a point, and take their products back to
//! classes.

use super::isa::hints::align_stack;
use super::isa::simd::Simd;
use super::panel::line;
use super::sheet::steps::folded;

type Octet<V> = [V; 8];

/// One of the three series of a product.
///
/// Its coefficients are held as octets, couple after couple of waves. Octet n of a couple has the degrees m + 2n and
/// m + 2n + 1 of its two orders m, and 0 for those that do not exist.
pub struct OctantSeries<T> {
    /// For each scalar of a field, its vector among the octets. Unused scalars have the first one after the octets.
    pub places: Vec<u32>,
    /// The octets of each couple.
    pub couples: Vec<usize>,
    /// For each ring and each octet, the Legendre functions of the classes 0 to 3, which those from 4 on share.
    pub legendre: Vec<[T; 4]>,
    /// For each longitude and each couple, the cosines or sines of the even classes, which the odd ones share.
    pub fourier: Vec<[T; 4]>,
}

/// The tables of a product, which were checked. Those of the result include the weights of the quadrature.
pub struct OctantProduct<T> {
    rings: usize,
    longitudes: usize,
    /// The two factors and the result, each with the number of its octets.
    series: [(OctantSeries<T>, usize); 3],
}

impl<T> OctantProduct<T> {
    /// The series are the two factors and the result.
    pub fn new(rings: usize, longitudes: usize, series: [OctantSeries<T>; 3]) -> Self {
        let series = series.map(|series| {
            let octets = series.couples.iter().sum::<usize>();
            assert!(series.places.iter().all(|&place| place as usize <= 8 * octets));
            assert!(series.legendre.len() == rings * octets);
            assert!(series.fourier.len() == longitudes * series.couples.len());
            (series, octets)
        });
        Self { rings, longitudes, series }
    }

    /// The octets of each part of the scratch: the three series, the factors on one ring, the product on one ring, and
    /// its Fourier sums on all rings.
    fn parts(&self) -> [usize; 7] {
        let [a, b, result] =
            self.series.each_ref().map(|(series, octets)| (octets + 1, series.couples.len()));
        [a.0, b.0, result.0, a.1, b.1, self.longitudes, self.rings * result.1]
    }

    /// The scalars of the scratch, which must start on a cache line.
    pub fn scratch_len(&self) -> usize {
        self.parts().iter().sum::<usize>() * 8 * line::<T>()
    }

    /// The bytes of the tables.
    pub fn bytes(&self) -> usize {
        let bytes = |series: &OctantSeries<T>| {
            size_of_val(&series.places[..])
                + size_of_val(&series.legendre[..])
                + size_of_val(&series.fourier[..])
        };
        self.series.iter().map(|(series, _)| bytes(series)).sum()
    }
}

/// The sum of `len` octets times their factors, which are `stride` apart.
#[cfg_attr(optimised, inline(always))]
unsafe fn dot<V: Simd, const FOURIER: bool>(
    mut octets: *const Octet<V>,
    (mut factors, stride): (*const [V::Scalar; 4], usize),
    len: usize,
) -> Octet<V> {
    let mut sums = [V::zero(); 8];
    for _ in 0..len {
        for class in 0..8 {
            let factor = V::splat((*factors)[if FOURIER { class / 2 } else { class % 4 }]);
            sums[class] = (*octets)[class].mul_add(factor, sums[class]);
        }
        (octets, factors) = (octets.add(1), factors.wrapping_add(stride));
    }
    sums
}

/// Copies the scalars of `count` fields to their places or, with `BACK`, from them. Spare lanes repeat the last field.
#[cfg_attr(optimised, inline(always))]
unsafe fn exchange<V: Simd, const BACK: bool>(
    fields: *mut V::Scalar,
    count: usize,
    places: &[u32],
    octets: *mut V,
) {
    let len = places.len();
    let mut rows = [fields; 16];
    for lane in 0..V::LANES {
        rows[lane] = fields.add(lane.min(count - 1) * len);
    }
    if len < V::LANES {
        for (i, &place) in places.iter().enumerate() {
            for lane in 0..V::LANES {
                let (held, given) =
                    (octets.add(place as usize).cast::<V::Scalar>().add(lane), rows[lane].add(i));
                if BACK { *given = *held } else { *held = *given }
            }
        }
        return;
    }
    for square in 0..len.div_ceil(V::LANES) {
        // The last square overlaps the one before.
        let first = (square * V::LANES).min(len - V::LANES);
        let (places, mut square) = (places.as_ptr().add(first), [V::zero(); 16]);
        for i in 0..V::LANES {
            square[i] = if BACK { *octets.add(*places.add(i) as usize) } else { V::load(rows[i].add(first)) };
        }
        V::transpose(&mut square);
        for i in 0..V::LANES {
            if BACK {
                square[i].store(rows[i].add(first))
            } else {
                *octets.add(*places.add(i) as usize) = square[i]
            }
        }
    }
}

/// The products of whole fields. It checks its own bounds.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn multiply<V: Simd>(
    product: &OctantProduct<V::Scalar>,
    factors: [&[V::Scalar]; 2],
    result: &mut [V::Scalar],
    scratch: &mut [V::Scalar],
) {
    align_stack();
    let [a_len, b_len, result_len] = product.series.each_ref().map(|(series, _)| series.places.len());
    let nfields = result.len() / result_len;
    assert!(
        [factors[0].len(), factors[1].len(), result.len()]
            == [a_len, b_len, result_len].map(|len| nfields * len)
    );
    let mut next = scratch.as_mut_ptr().cast::<Octet<V>>();
    assert!(scratch.len() >= product.scratch_len() && next.is_aligned());
    let mut parts = [next; 7];
    for (part, len) in parts.iter_mut().zip(product.parts()) {
        (*part, next) = (next, next.add(len));
    }
    // This gives the degrees that do not exist, and the result's unused scalars.
    parts[0].write_bytes(0, parts[3].offset_from_unsigned(parts[0]));

    for first in (0..nfields).step_by(V::LANES) {
        let count = V::LANES.min(nfields - first);
        for (index, fields) in factors.iter().enumerate() {
            let places = &product.series[index].0.places;
            let fields = fields.as_ptr().add(first * places.len()).cast_mut();
            exchange::<V, false>(fields, count, places, parts[index].cast());
        }
        multiply_octets::<V>(product, parts);
        let places = &product.series[2].0.places;
        exchange::<V, true>(result.as_mut_ptr().add(first * result_len), count, places, parts[2].cast());
    }
}

/// From the factors' octets to the result's, in the [`OctantProduct::parts`] of the scratch.
#[cfg_attr(optimised, inline(always))]
unsafe fn multiply_octets<V: Simd>(product: &OctantProduct<V::Scalar>, parts: [*mut Octet<V>; 7]) {
    let (rings, longitudes) = (product.rings, product.longitudes);
    let [(a, _), (b, _), (result, result_octets)] = &product.series;
    let [_, _, mut coefficients, a_waves, b_waves, ring_values, result_waves] = parts;
    let (a_couples, b_couples, couples) = (a.couples.len(), b.couples.len(), result.couples.len());
    for ring in 0..rings {
        for index in 0..2 {
            let (series, octets) = &product.series[index];
            let (mut terms, mut legendre) = (parts[index], series.legendre.as_ptr().add(ring * octets));
            for (couple, &len) in series.couples.iter().enumerate() {
                *parts[3 + index].add(couple) = dot::<V, false>(terms, (legendre, 1), len);
                (terms, legendre) = (terms.add(len), legendre.add(len));
            }
        }
        for k in 0..longitudes {
            let first =
                folded(dot::<V, true>(a_waves, (a.fourier.as_ptr().add(k * a_couples), 1), a_couples));
            let mut values =
                folded(dot::<V, true>(b_waves, (b.fourier.as_ptr().add(k * b_couples), 1), b_couples));
            for image in 0..8 {
                values[image] = values[image].mul(first[image]);
            }
            *ring_values.add(k) = folded(values);
        }
        for couple in 0..couples {
            let fourier = (result.fourier.as_ptr().add(couple), couples);
            *result_waves.add(couple * rings + ring) = dot::<V, true>(ring_values, fourier, longitudes);
        }
    }
    let mut legendre = result.legendre.as_ptr();
    for (couple, &len) in result.couples.iter().enumerate() {
        for _ in 0..len {
            *coefficients =
                dot::<V, false>(result_waves.add(couple * rings), (legendre, *result_octets), rings);
            (coefficients, legendre) = (coefficients.add(1), legendre.add(1));
        }
    }
}
