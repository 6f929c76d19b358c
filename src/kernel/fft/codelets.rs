//! Short DFTs, with exp(+2πi jk/n).
//!
//! The compiler keeps the order of the loads and the stores. So each codelet loads an input just before it is needed, and
//! stores an output as soon as it is known, which spares registers. All its loads come before its first store.

use std::f64::consts::FRAC_1_SQRT_2;

use super::complex::ComplexVector;
use crate::kernel::isa::simd::Simd;

/// Where a codelet has its inputs and its outputs. The indices fold to constants.
pub trait Ends<V: Simd> {
    unsafe fn load(&self, j: usize) -> ComplexVector<V>;
    unsafe fn store(&mut self, k: usize, value: ComplexVector<V>);

    /// The sum and the difference of two inputs.
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load_both(&self, first: usize, second: usize) -> (ComplexVector<V>, ComplexVector<V>) {
        self.load(first).both(self.load(second))
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store_both(
        &mut self,
        [first, second]: [usize; 2],
        values: (ComplexVector<V>, ComplexVector<V>),
    ) {
        self.store(first, values.0);
        self.store(second, values.1);
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store_three(&mut self, [first, second, third]: [usize; 3], [a, b, c]: [ComplexVector<V>; 3]) {
        self.store(first, a);
        self.store_both([second, third], (b, c));
    }
}

impl<V: Simd> Ends<V> for [ComplexVector<V>; 16] {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn load(&self, j: usize) -> ComplexVector<V> {
        self[j]
    }
    #[cfg_attr(optimised, inline(always))]
    unsafe fn store(&mut self, k: usize, value: ComplexVector<V>) {
        self[k] = value;
    }
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft3<V: Simd>(
    a: ComplexVector<V>,
    b: ComplexVector<V>,
    c: ComplexVector<V>,
) -> [ComplexVector<V>; 3] {
    let (sum, difference) = b.both(c);
    let (x1, x2) = a.plus(-0.5, sum).both_turned_by(0.866_025_403_784_438_6, difference);
    [a.add(sum), x1, x2]
}

/// The DFT of four of the inputs.
#[cfg_attr(optimised, inline(always))]
unsafe fn dft4<V: Simd>(x: &impl Ends<V>, [a, b, c, d]: [usize; 4]) -> [ComplexVector<V>; 4] {
    let (even, odd) = (x.load_both(a, c), x.load_both(b, d));
    let ((x0, x2), (x1, x3)) = (even.0.both(odd.0), even.1.both_turned(odd.1));
    [x0, x1, x2, x3]
}

/// The DFT of five of the inputs.
#[cfg_attr(optimised, inline(always))]
unsafe fn dft5<V: Simd>(x: &impl Ends<V>, [a, b, c, d, e]: [usize; 5]) -> [ComplexVector<V>; 5] {
    // cos(2π/5), cos(4π/5), sin(2π/5), and sin(4π/5) / sin(2π/5).
    let (near, far) = (0.309_016_994_374_947_45, -0.809_016_994_374_947_5);
    let (sine, ratio) = (0.951_056_516_295_153_5, 0.618_033_988_749_894_9);
    let (outer, inner) = (x.load_both(b, e), x.load_both(c, d));
    let (odd, zeroth) = ([outer.1.plus(ratio, inner.1), inner.1.plus(-ratio, outer.1)], x.load(a));
    let even = [zeroth.plus(near, outer.0).plus(far, inner.0), zeroth.plus(far, outer.0).plus(near, inner.0)];
    let x0 = zeroth.add(outer.0).add(inner.0);
    let ((x1, x4), (x3, x2)) = (even[0].both_turned_by(sine, odd[0]), even[1].both_turned_by(sine, odd[1]));
    [x0, x1, x2, x3, x4]
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft7<V: Simd>(x: &mut impl Ends<V>) {
    // cos(2πk/7) and sin(2πk/7).
    const COS: [f64; 7] = {
        let [a, b, c] = [0.623_489_801_858_733_5, -0.222_520_933_956_314_4, -0.900_968_867_902_419_1];
        [1.0, a, b, c, c, b, a]
    };
    const SIN: [f64; 7] = {
        let [a, b, c] = [0.781_831_482_468_029_8, 0.974_927_912_181_823_6, 0.433_883_739_117_558_1];
        [0.0, a, b, c, -c, -b, -a]
    };
    let (a, b, c, zeroth) = (x.load_both(1, 6), x.load_both(2, 5), x.load_both(3, 4), x.load(0));
    x.store(0, zeroth.add(a.0).add(b.0.add(c.0)));
    macro_rules! outputs {
        ($k:literal) => {
            let [first, second, third] = [$k, 2 * $k % 7, 3 * $k % 7];
            let even = zeroth.plus(COS[first], a.0).plus(COS[second], b.0).plus(COS[third], c.0);
            let odd = a.1.plus(SIN[second] / SIN[first], b.1).plus(SIN[third] / SIN[first], c.1);
            x.store_both([first, 7 - first], even.both_turned_by(SIN[first], odd));
        };
    }
    outputs!(1);
    outputs!(2);
    outputs!(3);
}

#[cfg_attr(optimised, inline(always))]
unsafe fn dft8<V: Simd>(x: &mut impl Ends<V>) {
    let odd = dft4(x, [1, 3, 5, 7]);
    let (first, third) = (odd[1].diagonal(), odd[3].diagonal());
    let (a, b) = (x.load_both(0, 4), x.load_both(2, 6));
    let even = a.0.both(b.0);
    x.store_both([0, 4], even.0.both(odd[0]));
    x.store_both([2, 6], even.1.both_turned(odd[2]));
    let even = a.1.both_turned(b.1);
    x.store_both([1, 5], even.0.both_by(FRAC_1_SQRT_2, first));
    x.store_both([3, 7], even.1.both_turned_by(FRAC_1_SQRT_2, third));
}

/// Four DFTs of four, and four more across them. Each twiddle factor between is a real factor, which joins a multiply-add,
/// times 1 ± i or 1 ± i tan(π/8).
#[cfg_attr(optimised, inline(always))]
unsafe fn dft16<V: Simd>(x: &mut impl Ends<V>) {
    const COS: f64 = 0.923_879_532_511_286_7;
    const TAN: f64 = 0.414_213_562_373_095_03;
    let (a, b) = (dft4(x, [0, 4, 8, 12]), dft4(x, [1, 5, 9, 13]));
    let (c, d) = (dft4(x, [2, 6, 10, 14]), dft4(x, [3, 7, 11, 15]));
    let (even, odd) = (a[0].both(c[0]), b[0].both(d[0]));
    x.store_both([0, 8], even.0.both(odd.0));
    x.store_both([4, 12], even.1.both_turned(odd.1));

    let (even, odd) = (a[2].both_turned(c[2]), b[2].both_turned(d[2]));
    x.store_both([2, 10], even.0.both_by(FRAC_1_SQRT_2, odd.0.diagonal()));
    x.store_both([6, 14], even.1.both_turned_by(FRAC_1_SQRT_2, odd.1.diagonal()));

    let even = a[1].both_by(FRAC_1_SQRT_2, c[1].diagonal());
    let odd = b[1].both_turned_by(TAN, b[1]).0.both_turned(d[1].both_turned_by(TAN, d[1]).1);
    x.store_both([1, 9], even.0.both_by(COS, odd.0));
    x.store_both([5, 13], even.1.both_turned_by(COS, odd.1));

    let even = a[3].both_turned_by(FRAC_1_SQRT_2, c[3].diagonal());
    let odd = b[3].both_turned_by(TAN, b[3]).1.both_turned(d[3].both_turned_by(TAN, d[3]).0);
    x.store_both([3, 11], even.0.both_turned_by(COS, odd.0));
    x.store_both([15, 7], even.1.both_by(COS, odd.1));
}

/// The DFT of `LEN` points, where `LEN` is among 2 to 8, 10, 12, 15 and 16.
///
/// The factors of 6, 10, 12 and 15 are coprime, so no twiddle factors come between them, after Good and
/// Thomas: for a · b, input a·j + b·i is entry (i, j) of a DFT in two dimensions, whose entry (k mod a,
/// k mod b) is output k.
#[cfg_attr(optimised, inline(always))]
pub unsafe fn dft_of<V: Simd, const LEN: usize>(x: &mut impl Ends<V>) {
    macro_rules! for_each {
        ($k:ident in [$($value:literal)*] $body:expr) => {{ $({ let $k = $value; $body; })* }};
    }
    match LEN {
        2 => x.store_both([0, 1], x.load_both(0, 1)),
        3 => x.store_three([0, 1, 2], dft3(x.load(0), x.load(1), x.load(2))),
        4 => {
            let a = dft4(x, [0, 1, 2, 3]);
            for_each!(k in [0 2 1 3] x.store(k, a[k]))
        }
        5 => {
            let a = dft5(x, [0, 1, 2, 3, 4]);
            for_each!(k in [0 1 4 3 2] x.store(k, a[k]))
        }
        6 => {
            let (a, b) = (dft3(x.load(0), x.load(2), x.load(4)), dft3(x.load(3), x.load(5), x.load(1)));
            for_each!(k in [0 1 2] x.store_both([4 * k % 6, (4 * k + 3) % 6], a[k].both(b[k])))
        }
        7 => dft7(x),
        8 => dft8(x),
        10 => {
            let (a, b) = (dft5(x, [0, 2, 4, 6, 8]), dft5(x, [5, 7, 9, 1, 3]));
            for_each!(k in [0 1 4 3 2] x.store_both([6 * k % 10, (6 * k + 5) % 10], a[k].both(b[k])))
        }
        12 => {
            let (a, b, c) = (dft4(x, [0, 3, 6, 9]), dft4(x, [4, 7, 10, 1]), dft4(x, [8, 11, 2, 5]));
            for_each!(k in [0 2 1 3] {
                x.store_three([9 * k % 12, (9 * k + 4) % 12, (9 * k + 8) % 12], dft3(a[k], b[k], c[k]))
            })
        }
        15 => {
            let (a, b) = (dft5(x, [0, 3, 6, 9, 12]), dft5(x, [5, 8, 11, 14, 2]));
            let c = dft5(x, [10, 13, 1, 4, 7]);
            for_each!(k in [0 1 4 3 2] {
                x.store_three([6 * k % 15, (6 * k + 10) % 15, (6 * k + 5) % 15], dft3(a[k], b[k], c[k]))
            })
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
