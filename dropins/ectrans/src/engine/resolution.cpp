#include "engine/resolution.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "engine/stages.hpp"

namespace dropin {
namespace {

// ecTrans counts coefficients and points in 32 bits.
constexpr Index HIGHEST_TRUNCATION = 46339;

const Request &checked(const Request &request) {
    const std::vector<Index> &lengths = request.lengths;
    if (request.lmax > HIGHEST_TRUNCATION)
        fail("the truncation is ", request.lmax, "; the highest is ", HIGHEST_TRUNCATION);
    if (request.lmax < 0 && !request.grid_only) fail("the truncation is ", request.lmax, "; it must be 0 or more");
    if (length(lengths) % 2 != 0) fail("the grid has ", length(lengths), " latitudes; the number must be even");
    for (Index row = 0; row < length(lengths); row++) {
        if (lengths[row] < 1) fail("latitude ", row + 1, " has ", lengths[row], " points; it needs at least one");
        if (request.rings != Rings::gauss && lengths[row] != lengths[0])
            lack("reduced grids of equally spaced latitudes");
    }
    Index points = row_starts(lengths).back();
    if (points > INT_MAX) fail("the grid has ", points, " points; the most is ", INT_MAX);
    if (request.weights.empty()) return request;
    if (!request.split) fail("weights of points need split latitudes");
    if (length(request.weights) != points)
        fail("there are ", length(request.weights), " weights for ", points, " points");
    for (double weight : request.weights) {
        if (!(weight >= 0 && std::isfinite(weight))) fail("a weight of a point is negative or not finite");
    }
    return request;
}

}  // namespace

Resolution::Resolution(std::shared_ptr<const Ranks> among, Regions bands, double sphere, const Request &request)
    : ranks(std::move(among)), regions(std::move(bands)), radius(sphere), bytes(checked(request).bytes),
      lmax(std::max<Index>(request.lmax, -1)), rings(request.rings), lengths(request.lengths),
      orders(deal_orders(lmax, ranks->order_sets)),
      stretches(has_grid() ? divide_rows(lengths, regions, request.split, request.weights, bytes)
                           : Stretches(ranks->count)),
      coefficients(divide_coefficients(orders, lmax, lmax, *ranks)),
      points(divide_points(stretches, row_starts(lengths))), mover(*ranks, bytes), grid_only(request.grid_only) {
    if (grid_only || !has_grid()) return;
    if (rings == Rings::gauss) gauss = Plan::make(*ranks, gauss_shape(), stretches, request.files);
    else latlon = make_latlon_plan(lmax, lmax, request.files);
}

Resolution::~Resolution() = default;

void Resolution::need_grid() const {
    if (!has_grid()) fail("this resolution was set up without a grid");
}

void Resolution::need_transforms() const {
    need_grid();
    if (grid_only) fail("this resolution was set up for its grid only");
}

std::vector<double> Resolution::gauss_latitudes() const {
    return of_each_ring(bfsht_grid_latitudes, grid_of(gauss_shape()).get());
}

std::vector<double> Resolution::gauss_weights() const {
    std::vector<double> weights = of_each_ring(bfsht_grid_weights, grid_of(gauss_shape()).get());
    for (Index row = 0; row < length(weights); row++) weights[row] *= static_cast<double>(lengths[row]) / (4 * M_PI);
    return weights;
}

// This is the rule that bfsht calls BFSHT_RING_TRUNCATION_IFS, and docs/grids.md describes.
std::vector<Index> Resolution::row_orders() const {
    Index rows = length(lengths);
    bool regular = count_of(lengths, lengths[0]) == rows;
    bool linear = regular || lmax >= rows - 1, cubic = !linear && lmax < 2 * rows / 3 - 1;
    Index crowding = linear ? 0 : cubic ? 1 : 3 * (rows - 1 - lmax) / rows;
    std::vector<double> latitudes = gauss_latitudes();
    std::vector<Index> tops;
    for (Index row = 0; row < rows; row++) {
        double points_per_wave = 2 + static_cast<double>(crowding) * std::pow(std::cos(latitudes[row]), 2);
        tops.push_back(
            std::min(lmax, static_cast<Index>(static_cast<double>(lengths[row] - 1) / points_per_wave) - cubic));
    }
    for (Index row = 1; row < rows / 2 && !linear; row++) {
        tops[row] = std::max(tops[row], tops[row - 1]);
        tops[rows - 1 - row] = std::max(tops[rows - 1 - row], tops[rows - row]);
    }
    return tops;
}

Division Resolution::points_on_rings(Equator second_row) const {
    if (rings != Rings::poles) return points;
    std::vector<Index> starts = row_starts(lengths);
    Index second = length(lengths) / 2;
    for (Index row = second; row < length(starts); row++) starts[row] -= lengths[0];
    if (second_row == Equator::skip) starts[second] = -1;
    return divide_points(stretches, starts);
}

std::unique_ptr<Plan> Resolution::make_latlon_plan(Index top, Index mmax, const Files &files) const {
    Shape shape = {rings, lengths, top, mmax, bytes};
    if (rings == Rings::shifted) return Plan::make(*ranks, shape, stretches, files);
    Index second = length(lengths) / 2;
    shape.lengths.pop_back();
    Stretches on_rings = stretches;
    for (std::vector<Stretch> &own : on_rings) {
        for (Stretch &stretch : own) {
            if (stretch.row == second) stretch.count = 0;
            if (stretch.row >= second) stretch.row--;
        }
    }
    return Plan::make(*ranks, shape, on_rings, files);
}

const Plan &Resolution::plan_for(int op, bool wants_latlon) {
    need_transforms();
    if (!wants_latlon) {
        if (!gauss) gauss = Plan::make(*ranks, gauss_shape(), stretches, {});
        return *gauss;
    }
    // Equally spaced points determine no more than these degrees and orders.
    Index top = std::min(lmax, length(latlon->shape.lengths) - (rings == Rings::poles ? 2 : 1));
    Index mmax = std::min(top, (lengths[0] - 1) / 2);
    if (op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_SYNTHESIS || mmax == lmax) return *latlon;
    if (!latlon_analysis) latlon_analysis = make_latlon_plan(top, mmax, {});
    return *latlon_analysis;
}

Stages &Resolution::stages() {
    need_transforms();
    if (!staged) staged = std::make_unique<Stages>(*this);
    return *staged;
}

}  // namespace dropin
