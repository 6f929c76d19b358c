//! Complex vectors with separate real and imaginary parts, and their short DFTs, with exp(+2πi jk/n).

use std::f64::consts::FRAC_1_SQRT_2;

use crate::base::real::Scalar;
use crate::kernel::isa::simd::Simd;

/// One complex number in each lane.
#[derive(Clone, Copy)]
pub struct ComplexVector<V> {
    pub re: V,
    pub im: V,
}

#[cfg_attr(optimised, inline(always))]
unsafe fn constant<V: Simd>(value: f64) -> V {
    V::splat(V::Scalar::narrow(value))
}

impl<V: Simd> ComplexVector<V> {
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn zero() -> Self {
        Self { re: V::zero(), im: V::zero() }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn load([re, im]: [*mut V::Scalar; 2], at: usize) -> Self {
        Self { re: V::load(re.add(at)), im: V::load(im.add(at)) }
    }
    /// From a table in which a vector of real parts is followed by one of imaginary parts.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn from_table(table: *const V::Scalar, index: usize) -> Self {
        Self {
            re: V::load(table.add(2 * index * V::LANES)),
            im: V::load(table.add((2 * index + 1) * V::LANES)),
        }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn splat([re, im]: [V::Scalar; 2]) -> Self {
        Self { re: V::splat(re), im: V::splat(im) }
    }
    /// With the lanes in the reverse order.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn reversed(self) -> Self {
        let index = |lane: usize| V::LANES - 1 - lane;
        Self { re: self.re.permute(self.re, index), im: self.im.permute(self.im, index) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn store(self, [re, im]: [*mut V::Scalar; 2], at: usize) {
        self.re.store(re.add(at));
        self.im.store(im.add(at));
    }
    #[cfg_attr(optimised, inline(always))]
    pub fn swapped(self) -> Self {
        Self { re: self.im, im: self.re }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn add(self, other: Self) -> Self {
        Self { re: self.re.add(other.re), im: self.im.add(other.im) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn sub(self, other: Self) -> Self {
        Self { re: self.re.sub(other.re), im: self.im.sub(other.im) }
    }
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im.mul(other.im)),
            im: self.re.mul_add(other.im, self.im.mul(other.re)),
        }
    }
    /// `self + factor · other`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn plus(self, factor: f64, other: Self) -> Self {
        let factor = constant::<V>(factor);
        Self { re: factor.mul_add(other.re, self.re), im: factor.mul_add(other.im, self.im) }
    }
    /// `self ± other`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn both(self, other: Self) -> (Self, Self) {
        (self.add(other), self.sub(other))
    }
    /// `self ± i · other`.
    #[cfg_attr(optimised, inline(always))]
    pub unsafe fn both_turned(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re.sub(other.im), im: self.im.add(other.re) },
            Self { re: self.re.add(other.im), im: self.im.sub(other.re) },
        )
    }
    /// `self ± i · factor · other`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn both_turned_by(self, factor: f64, other: Self) -> (Self, Self) {
        let factor = constant::<V>(factor);
        (
            Self { re: factor.neg_mul_add(other.im, self.re), im: factor.mul_add(other.re, self.im) },
            Self { re: factor.mul_add(other.im, self.re), im: factor.neg_mul_add(other.re, self.im) },
        )
    }
    /// `(1 + i) · self`.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn diagonal(self) -> Self {
        Self { re: self.re.sub(self.im), im: self.re.add(self.im) }
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft4<V: Simd>([a, b, c, d]: [ComplexVector<V>; 4]) -> [ComplexVector<V>; 4] {
    let (even, odd) = (a.both(c), b.both(d));
    let ((x0, x2), (x1, x3)) = (even.0.both(odd.0), even.1.both_turned(odd.1));
    [x0, x1, x2, x3]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft8<V: Simd>(x: [ComplexVector<V>; 8]) -> [ComplexVector<V>; 8] {
    let (even, odd) = (dft4([x[0], x[2], x[4], x[6]]), dft4([x[1], x[3], x[5], x[7]]));
    let ((x0, x4), (x2, x6)) = (even[0].both(odd[0]), even[2].both_turned(odd[2]));
    let first = odd[1].diagonal();
    let (x3, x7) = even[3].both_turned_by(FRAC_1_SQRT_2, odd[3].diagonal());
    [x0, even[1].plus(FRAC_1_SQRT_2, first), x2, x3, x4, even[1].plus(-FRAC_1_SQRT_2, first), x6, x7]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft3<V: Simd>([a, b, c]: [ComplexVector<V>; 3]) -> [ComplexVector<V>; 3] {
    let (sum, difference) = b.both(c);
    let (x1, x2) = a.plus(-0.5, sum).both_turned_by(0.866_025_403_784_438_6, difference);
    [a.add(sum), x1, x2]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft5<V: Simd>(x: [ComplexVector<V>; 5]) -> [ComplexVector<V>; 5] {
    // cos(2π/5), cos(4π/5), sin(2π/5), and sin(4π/5) / sin(2π/5).
    let (near, far) = (0.309_016_994_374_947_45, -0.809_016_994_374_947_5);
    let (sine, ratio) = (0.951_056_516_295_153_5, 0.618_033_988_749_894_9);
    let (outer, inner) = (x[1].both(x[4]), x[2].both(x[3]));
    let (x1, x4) =
        x[0].plus(near, outer.0).plus(far, inner.0).both_turned_by(sine, outer.1.plus(ratio, inner.1));
    let (x3, x2) =
        x[0].plus(far, outer.0).plus(near, inner.0).both_turned_by(sine, inner.1.plus(-ratio, outer.1));
    [x[0].add(outer.0).add(inner.0), x1, x2, x3, x4]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft7<V: Simd>(x: &mut [ComplexVector<V>; 16]) {
    // cos(2πk/7) and sin(2πk/7), for k from 1 to 3.
    const COS: [f64; 3] = [0.623_489_801_858_733_5, -0.222_520_933_956_314_4, -0.900_968_867_902_419_1];
    const SIN: [f64; 3] = [0.781_831_482_468_029_8, 0.974_927_912_181_823_6, 0.433_883_739_117_558_1];
    let (zeroth, a, b, c) = (x[0], x[1].both(x[6]), x[2].both(x[5]), x[3].both(x[4]));
    x[0] = zeroth.add(a.0).add(b.0.add(c.0));
    // For output k, the multiples 2k and 3k with their signs, folded to those from 1 to 3.
    const MULTIPLES: [[(usize, f64); 2]; 3] =
        [[(1, 1.0), (2, 1.0)], [(2, -1.0), (0, -1.0)], [(0, -1.0), (1, 1.0)]];
    for k in 0..3 {
        let [(second, for_b), (third, for_c)] = MULTIPLES[k];
        let even = zeroth.plus(COS[k], a.0).plus(COS[second], b.0).plus(COS[third], c.0);
        let odd = a.1.plus(for_b * SIN[second] / SIN[k], b.1).plus(for_c * SIN[third] / SIN[k], c.1);
        (x[k + 1], x[6 - k]) = even.both_turned_by(SIN[k], odd);
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft16<V: Simd>(x: &mut [ComplexVector<V>; 16]) {
    // cos(kπ/8) for k from 0 to 4.
    const COSINES: [f64; 5] = [1.0, 0.923_879_532_511_286_7, FRAC_1_SQRT_2, 0.382_683_432_365_089_8, 0.0];
    let even = dft8([x[0], x[2], x[4], x[6], x[8], x[10], x[12], x[14]]);
    let odd = dft8([x[1], x[3], x[5], x[7], x[9], x[11], x[13], x[15]]);
    for k in 0..4 {
        let turn = ComplexVector { re: constant(COSINES[k]), im: constant(COSINES[4 - k]) };
        let (low, high) = if k == 0 { (odd[0], odd[4]) } else { (odd[k].mul(turn), odd[k + 4].mul(turn)) };
        (x[k], x[k + 8]) = even[k].both(low);
        (x[k + 4], x[k + 12]) = even[k + 4].both_turned(high);
    }
}

/// The DFT of the first `LEN` entries, in place, where `LEN` is among 2 to 8, 10, 12, 15 and 16.
///
/// The factors of 6, 10, 12 and 15 are coprime, so no twiddle factors come between them, after Good and
/// Thomas: for a · b, input a·j + b·i is entry (i, j) of a DFT in two dimensions, whose entry (k mod a,
/// k mod b) is output k.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn dft_of<V: Simd, const LEN: usize>(x: &mut [ComplexVector<V>; 16]) {
    match LEN {
        2 => (x[0], x[1]) = x[0].both(x[1]),
        3 => [x[0], x[1], x[2]] = dft3([x[0], x[1], x[2]]),
        4 => [x[0], x[1], x[2], x[3]] = dft4([x[0], x[1], x[2], x[3]]),
        5 => [x[0], x[1], x[2], x[3], x[4]] = dft5([x[0], x[1], x[2], x[3], x[4]]),
        6 => {
            let (a, b) = (dft3([x[0], x[2], x[4]]), dft3([x[3], x[5], x[1]]));
            ((x[0], x[3]), (x[4], x[1]), (x[2], x[5])) = (a[0].both(b[0]), a[1].both(b[1]), a[2].both(b[2]));
        }
        7 => dft7(x),
        8 => {
            [x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]] =
                dft8([x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]])
        }
        10 => {
            let (a, b) = (dft5([x[0], x[2], x[4], x[6], x[8]]), dft5([x[5], x[7], x[9], x[1], x[3]]));
            for k in 0..5 {
                (x[6 * k % 10], x[(6 * k + 5) % 10]) = a[k].both(b[k]);
            }
        }
        12 => {
            let (a, b) = (dft4([x[0], x[3], x[6], x[9]]), dft4([x[4], x[7], x[10], x[1]]));
            let c = dft4([x[8], x[11], x[2], x[5]]);
            for k in 0..4 {
                [x[9 * k % 12], x[(9 * k + 4) % 12], x[(9 * k + 8) % 12]] = dft3([a[k], b[k], c[k]]);
            }
        }
        15 => {
            let (a, b) = (dft5([x[0], x[3], x[6], x[9], x[12]]), dft5([x[5], x[8], x[11], x[14], x[2]]));
            let c = dft5([x[10], x[13], x[1], x[4], x[7]]);
            for k in 0..5 {
                [x[6 * k % 15], x[(6 * k + 10) % 15], x[(6 * k + 5) % 15]] = dft3([a[k], b[k], c[k]]);
            }
        }
        _ => dft16(x),
    }
}

/// The DFT of the first `len` entries, in place, where `len` is a constant power of two up to 16.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn dft<V: Simd>(x: &mut [ComplexVector<V>; 16], len: usize) {
    match len {
        2 => dft_of::<V, 2>(x),
        4 => dft_of::<V, 4>(x),
        8 => dft_of::<V, 8>(x),
        _ => dft_of::<V, 16>(x),
    }
}

/// Transposes the square in the first `LANES` entries.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn transpose<V: Simd>(square: &mut [ComplexVector<V>; 16]) {
    let (mut re, mut im) = ([V::zero(); 16], [V::zero(); 16]);
    for i in 0..V::LANES {
        (re[i], im[i]) = (square[i].re, square[i].im);
    }
    V::transpose(&mut re);
    V::transpose(&mut im);
    for i in 0..V::LANES {
        square[i] = ComplexVector { re: re[i], im: im[i] };
    }
}
