// VORDIV_TO_UV.
#pragma once

#include "layout/orders.hpp"

namespace dropin {

// From the coefficients of vorticity and divergence to those of u and v times the cosine of the latitude, cut off at
// lmax. bfsht_spectrum_cos_winds does this for whole fields, but a rank has only some orders.
void cos_winds(const std::vector<Index> &orders, Index lmax, double radius, const Fields &vorticity,
               const Fields &divergence, const Fields &u, const Fields &v);

}  // namespace dropin
