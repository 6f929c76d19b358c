// What ecTrans calls a resolution: a truncation and a grid, their division among the ranks, and the plans between them.
#pragma once

#include "engine/plan.hpp"

namespace dropin {

class Stages;

// The arguments of a set-up.
struct Request {
    int bytes;
    // Negative if there is no spectrum.
    Index lmax;
    Rings rings = Rings::gauss;
    // One for each row of ecTrans's arrays, or none if there is no grid. With poles, two rows are the equator.
    std::vector<Index> lengths;
    bool split = false;
    std::vector<double> weights;
    bool grid_only = false;
    Files files;
};

// What to do with the second row on the equator of a grid with poles.
enum class Equator { repeat, skip };

class Resolution {
  public:
    // Collective.
    Resolution(std::shared_ptr<const Ranks> among, Regions bands, double sphere, const Request &request);
    ~Resolution();

    bool has_grid() const { return !lengths.empty(); }
    void need_grid() const;
    Index coefficient_count() const { return coefficients.size_on(ranks->mine); }
    Index point_count() const { return points.size_on(ranks->mine); }

    // The Gauss grid with these rows, which a resolution on equally spaced rings has as well.
    Shape gauss_shape() const { return {Rings::gauss, lengths, lmax, lmax, bytes}; }
    // Its latitudes, and the weights of its rows, which sum to 1.
    std::vector<double> gauss_latitudes() const;
    std::vector<double> gauss_weights() const;
    // The highest order that each of its rows carries.
    std::vector<Index> row_orders() const;

    // The division of the caller's points, within fields that have the equator once.
    Division points_on_rings(Equator second_row) const;

    // These build what is missing, and are then collective.
    const Plan &plan_for(int op, bool latlon);
    Stages &stages();

    const std::shared_ptr<const Ranks> ranks;
    const Regions regions;
    const double radius;
    const int bytes;
    const Index lmax;
    const Rings rings;
    const std::vector<Index> lengths;
    const OrderLists orders;
    const Stretches stretches;
    // How the caller's arrays are divided.
    const Division coefficients, points;

    Mover mover;
    Scratch spectral_scratch[2], grid_scratch[4];

  private:
    void need_transforms() const;
    std::unique_ptr<Plan> make_latlon_plan(Index top, Index mmax, const Files &files) const;

    bool grid_only;
    std::unique_ptr<Plan> gauss, latlon, latlon_analysis;
    std::unique_ptr<Stages> staged;
};

}  // namespace dropin
