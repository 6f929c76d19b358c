#include "engine/norms.hpp"

#include <algorithm>
#include <cmath>

namespace dropin {
namespace {

// Calls `visit(field, row, value)` for each of this rank's grid values. One thread has all those of a field.
template <class Visit> void each_value(const Resolution &resolution, const Fields &grids, const Visit &visit) {
    resolution.need_grid();
    in_precision(grids.bytes, [&](auto real) {
#pragma omp parallel for
        for (Index field = 0; field < grids.count; field++) {
            Index point = 0;
            for (const Stretch &stretch : resolution.stretches[resolution.ranks->mine]) {
                for (Index end = point + stretch.count; point < end;) {
                    auto *values = grids.at<decltype(real)>(field, point);
                    Index count = std::min(end - point, grids.block - point % grids.block);
                    for (Index i = 0; i < count; i++) visit(field, stretch.row, values[i * grids.step]);
                    point += count;
                }
            }
        }
    });
}

std::vector<double> point_weights(const Resolution &resolution) {
    resolution.need_grid();
    std::vector<double> weights = resolution.gauss_weights();
    for (Index row = 0; row < length(weights); row++) weights[row] /= static_cast<double>(resolution.lengths[row]);
    return weights;
}

// The fields' results lie a cache line apart while threads work on them.
constexpr Index APART = 8;

std::vector<double> together(const std::vector<double> &spread) {
    std::vector<double> results;
    for (Index i = 0; i < length(spread); i += APART) results.push_back(spread[i]);
    return results;
}

}  // namespace

std::vector<double> spectral_norms(const Resolution &resolution, const Fields &spectra,
                                   const std::vector<Index> &owners, const std::vector<double> &metric) {
    const Ranks &ranks = *resolution.ranks;
    std::vector<double> own(spectra.count), norms(owners.size());
    in_precision(resolution.bytes, [&](auto real) {
        each_coefficient(resolution.orders[ranks.order_set()], resolution.lmax, [&](Index m, Index l, Index place) {
            double weight = (m == 0 ? 1 : 2) * (metric.empty() ? 1 : metric[l]);
            const auto *values = spectra.at<decltype(real)>(0, place);
            for (Index field = 0; field < spectra.count; field++) {
                double re = values[field * spectra.field_step];
                double im = m == 0 ? 0 : values[field * spectra.field_step + spectra.step];
                own[field] += weight * (re * re + im * im);
            }
        });
    });
    for (Index field = 0, next = 0; field < length(owners); field++) {
        if (owners[field] == ranks.field_set()) norms[field] = own[next++];
    }
    ranks.reduce(norms, Reduction::sum);
    for (double &norm : norms) norm = std::sqrt(norm);
    return norms;
}

std::vector<double> grid_means(const Resolution &resolution, const Fields &grids) {
    std::vector<double> weights = point_weights(resolution), sums(grids.count * APART);
    each_value(resolution, grids,
               [&](Index field, Index row, double value) { sums[field * APART] += weights[row] * value; });
    std::vector<double> means = together(sums);
    resolution.ranks->reduce(means, Reduction::sum);
    return means;
}

void adjoint_grid_means(const Resolution &resolution, const std::vector<double> &means, const Fields &grids) {
    std::vector<double> weights = point_weights(resolution);
    each_value(resolution, grids, [&](Index field, Index row, auto &value) {
        value = static_cast<std::decay_t<decltype(value)>>(weights[row] * means[field]);
    });
}

std::vector<double> own_extremes(const Resolution &resolution, const Fields &grids, Reduction which) {
    bool least = which == Reduction::least;
    std::vector<double> extremes(grids.count * APART, least ? HUGE_VAL : -HUGE_VAL);
    each_value(resolution, grids, [&](Index field, Index, double value) {
        double &extreme = extremes[field * APART];
        if (least ? value < extreme : value > extreme) extreme = value;
    });
    return together(extremes);
}

}  // namespace dropin
