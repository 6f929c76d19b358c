#include "engine/cos_winds.hpp"

#include <cmath>
#include <complex>

namespace dropin {
namespace {

using Complex = std::complex<double>;

// The factor of degree l - 1 in sin(latitude) times the harmonic of degree l.
double coupling(double l, double m) { return std::sqrt((l * l - m * m) / (4 * l * l - 1)); }

template <class Real>
void convert(const std::vector<Index> &orders, Index lmax, double radius, const Fields &vorticity,
             const Fields &divergence, const Fields &u, const Fields &v) {
    each_coefficient(orders, lmax, [&](Index m, Index l, Index place) {
        double degree = static_cast<double>(l), order = static_cast<double>(m);
        // The inverse Laplacian is part of these factors.
        double below = l > m && l > 1 ? -radius * coupling(degree, order) / degree : 0;
        double above = l < lmax ? radius * coupling(degree + 1, order) / (degree + 1) : 0;
        double level = m > 0 ? -radius * order / (degree * (degree + 1)) : 0;
        for (Index field = 0; field < u.count; field++) {
            auto term = [&](const Fields &spectra, double factor, Index shift) {
                if (factor == 0) return Complex();
                const Real *value = spectra.at<Real>(field, place + 2 * shift);
                return factor * Complex(value[0], m == 0 ? 0 : value[spectra.step]);
            };
            auto store = [&](const Fields &winds, Complex across, Complex along) {
                Real *value = winds.at<Real>(field, place);
                value[0] = static_cast<Real>(across.real() - along.imag());
                value[winds.step] = static_cast<Real>(across.imag() + along.real());
            };
            store(u, term(vorticity, below, -1) + term(vorticity, above, 1), term(divergence, level, 0));
            store(v, -term(divergence, below, -1) - term(divergence, above, 1), term(vorticity, level, 0));
        }
    });
}

}  // namespace

void cos_winds(const std::vector<Index> &orders, Index lmax, double radius, const Fields &vorticity,
               const Fields &divergence, const Fields &u, const Fields &v) {
    in_precision(u.bytes,
                 [&](auto real) { convert<decltype(real)>(orders, lmax, radius, vorticity, divergence, u, v); });
}

}  // namespace dropin
