// ecTrans's division of the orders.
#pragma once

#include "base/division.hpp"

namespace dropin {

// The ascending orders of each set.
using OrderLists = std::vector<std::vector<Index>>;

// Deals the orders up to lmax back and forth: with three sets, to 0, 1, 2, 2, 1, 0, 0 and so on. Routines without a
// grid must agree with those that have one, so the division cannot be that of a plan.
OrderLists deal_orders(Index lmax, int sets);

// The scalars of a whole field of coefficients.
inline Index coefficient_len(Index lmax) { return (lmax + 1) * (lmax + 2); }

// The division of the coefficients of fields of degree `lmax`, where the sets hold the degrees up to `top`.
Division divide_coefficients(const OrderLists &orders, Index lmax, Index top, const Ranks &ranks);

// A view of the real parts of these coefficients, or with a `first` of 1 of the imaginary parts.
inline Fields every_second(Fields spectra, Index first) {
    if (spectra.count > 0) spectra.data += first * spectra.step * spectra.bytes;
    spectra.step *= 2;
    return spectra;
}

// Calls `visit(m, l, place)` for each coefficient of one set, whose real part is at that place.
template <class Visit> void each_coefficient(const std::vector<Index> &orders, Index lmax, const Visit &visit) {
    Index place = 0;
    for (Index m : orders) {
        for (Index l = m; l <= lmax; l++, place += 2) visit(m, l, place);
    }
}

}  // namespace dropin
