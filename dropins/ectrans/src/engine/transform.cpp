#include "engine/transform.hpp"

#include <cmath>

#include "engine/stages.hpp"

namespace dropin {
namespace {

// Multiplies the coefficients by i m, or with a sign of -1 by its conjugate.
void differentiate(const Fields &spectra, const std::vector<Index> &orders, Index lmax, int sign) {
    in_precision(spectra.bytes, [&](auto real) {
        using Real = decltype(real);
        each_coefficient(orders, lmax, [&](Index m, Index, Index place) {
            Real factor = static_cast<Real>(sign * m);
            for (Index field = 0; field < spectra.count; field++) {
                Real &re = *spectra.at<Real>(field, place), &im = *spectra.at<Real>(field, place + 1);
                std::swap(re, im);
                re *= -factor;
                im *= factor;
            }
        });
    });
}

// Turns derivatives by longitude into derivatives by distance, and those on the poles into 0.
void divide_by_ring_radius(const Fields &grids, const Plan &plan, int rank, double radius) {
    std::vector<double> latitudes = of_each_ring(bfsht_grid_latitudes, grid_of(plan.shape).get());
    in_precision(grids.bytes, [&](auto real) {
        using Real = decltype(real);
        Index place = 0;
        for (const Stretch &stretch : plan.stretches[rank]) {
            bool is_pole = stretch.row == 0 || stretch.row == length(latitudes) - 1;
            Real factor = static_cast<Real>(is_pole ? 0 : 1 / (radius * std::cos(latitudes[stretch.row])));
            for (Index field = 0; field < grids.count; field++) {
                for (Index i = 0; i < stretch.count; i++) *grids.at<Real>(field, place + i) *= factor;
            }
            place += stretch.count;
        }
    });
}

// Applies a plan to the caller's arrays, and to copies of those that it cannot take.
class Runner {
  public:
    Runner(Resolution &on, int operation, const Transform &transform)
        : resolution(on), rank(on.ranks->mine), op(operation), plan(on.plan_for(op, transform.latlon)),
          plan_coefficients(divide_coefficients(plan.orders, on.lmax, plan.shape.lmax, *on.ranks)),
          caller_points(transform.global   ? plan.points
                        : transform.latlon ? on.points_on_rings(is_analysis() ? Equator::skip : Equator::repeat)
                                           : on.points),
          caller_point_count(transform.global ? plan.points.size_on(rank) : on.point_count()) {}

    bool has_poles() const { return plan.shape.rings == Rings::poles; }

    // With `eastward`, the grid has the eastward derivatives of the quantity.
    void apply(const Batch &batch, bool eastward = false) {
        if (batch.owners.empty()) return;
        Index coefficients = plan_coefficients.size_on(rank), points = plan.points.size_on(rank);
        bool copies_spectra = eastward || op == BFSHT_ADJOINT_SYNTHESIS ||
                              !(plan_coefficients == resolution.coefficients) ||
                              !Plan::takes_spectra(batch.spectra, coefficients);
        bool copies_grids = eastward || !(plan.points == caller_points) || points != caller_point_count ||
                            !Plan::takes_grids(batch.grids, points);
        Batch own = batch;
        if (copies_spectra) hold(own.spectra, resolution.spectral_scratch, coefficients, true);
        if (copies_grids) hold(own.grids, resolution.grid_scratch, points, false);

        if (op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS) {
            if (copies_spectra) move_spectra(resolution.coefficients, batch, plan_coefficients, own, Write::replace);
            if (eastward) differentiate_all(own, 1);
            plan.apply(op, resolution.radius, own);
            if (eastward) divide_all(own);
            if (copies_grids && is_analysis() && has_poles()) clear_all(batch.grids, caller_point_count);
            if (copies_grids) move_grids(plan.points, own, caller_points, batch, Write::replace);
            return;
        }
        // The adjoint of repeating the equator is to add its rows.
        bool adds_rows = has_poles() && !is_analysis();
        if (copies_grids && adds_rows) clear_all(own.grids, points);
        if (copies_grids) move_grids(caller_points, batch, plan.points, own, adds_rows ? Write::add : Write::replace);
        if (eastward) divide_all(own);
        plan.apply(op, resolution.radius, own);
        if (eastward) differentiate_all(own, -1);
        if (is_analysis() && plan.shape.mmax < resolution.lmax)
            clear_all(batch.spectra, resolution.coefficient_count());
        if (copies_spectra) {
            move_spectra(plan_coefficients, own, resolution.coefficients, batch,
                         is_analysis() ? Write::replace : Write::add);
        }
    }

  private:
    bool is_analysis() const { return op == BFSHT_ANALYSIS || op == BFSHT_ADJOINT_ANALYSIS; }

    void hold(std::vector<Fields> &arrays, Scratch *scratch, Index size, bool field_fastest) const {
        for (Fields &array : arrays) array = scratch++->hold(resolution.bytes, array.count, size, field_fastest);
    }

    static void clear_all(const std::vector<Fields> &arrays, Index size) {
        for (const Fields &array : arrays) clear(array, size);
    }

    void differentiate_all(const Batch &own, int sign) const {
        const std::vector<Index> &orders = plan.orders[resolution.ranks->order_set()];
        for (const Fields &spectra : own.spectra) differentiate(spectra, orders, plan.shape.lmax, sign);
    }

    void divide_all(const Batch &own) const {
        for (const Fields &grids : own.grids) divide_by_ring_radius(grids, plan, rank, resolution.radius);
    }

    static std::vector<Transfer> transfers(const std::vector<Fields> &from, const std::vector<Fields> &to, int first) {
        std::vector<Transfer> all;
        for (Index i = 0; i < length(from); i++) all.push_back({from[i].count, from[i], first, to[i], first});
        return all;
    }

    void move_spectra(const Division &from, const Batch &source, const Division &to, const Batch &target, Write write) {
        resolution.mover.move(from, to, transfers(source.spectra, target.spectra, resolution.ranks->field_set()), true,
                              write);
    }

    void move_grids(const Division &from, const Batch &source, const Division &to, const Batch &target, Write write) {
        resolution.mover.move(from, to, transfers(source.grids, target.grids, 0), false, write);
    }

    Resolution &resolution;
    int rank, op;
    const Plan &plan;
    Division plan_coefficients, caller_points;
    Index caller_point_count;
};

void run_winds(Runner &runner, const Winds &winds, const Extras &extras) {
    if (extras.vorticity)
        runner.apply({BFSHT_QUANTITY_SCALAR, winds.owners, {winds.vorticity}, {winds.grid_vorticity}});
    if (extras.divergence)
        runner.apply({BFSHT_QUANTITY_SCALAR, winds.owners, {winds.divergence}, {winds.grid_divergence}});
    std::vector<Fields> spectra = {winds.vorticity, winds.divergence};
    // bfsht refuses these derivatives on a grid with poles, where they are infinite.
    if (extras.wind_derivatives && !runner.has_poles()) {
        runner.apply({BFSHT_QUANTITY_WIND_DERIVATIVES,
                      winds.owners,
                      spectra,
                      {winds.u, winds.v, winds.u_eastward, winds.v_eastward}});
        return;
    }
    runner.apply({BFSHT_QUANTITY_WINDS, winds.owners, spectra, {winds.u, winds.v}});
    if (extras.wind_derivatives)
        runner.apply({BFSHT_QUANTITY_WINDS, winds.owners, spectra, {winds.u_eastward, winds.v_eastward}}, true);
}

}  // namespace

void Transform::each_grid_array(const std::function<void(Fields &, Index)> &visit) {
    auto of_winds = [&](bool wanted, std::initializer_list<Fields *> arrays) {
        for (Fields *array : arrays) {
            if (wanted) visit(*array, length(winds.owners));
        }
    };
    auto of_scalars = [&](bool wanted, Fields Scalars::*array) {
        for (Scalars &group : scalars) {
            if (wanted) visit(group.*array, length(group.owners));
        }
    };
    of_winds(extras.vorticity, {&winds.grid_vorticity});
    of_winds(extras.divergence, {&winds.grid_divergence});
    of_winds(true, {&winds.u, &winds.v});
    of_scalars(true, &Scalars::values);
    of_scalars(extras.scalar_derivatives, &Scalars::northward);
    of_winds(extras.wind_derivatives, {&winds.u_eastward, &winds.v_eastward});
    of_scalars(extras.scalar_derivatives, &Scalars::eastward);
}

Index Transform::grid_field_count() {
    Index total = 0;
    each_grid_array([&](Fields &, Index count) { total += count; });
    return total;
}

void Transform::share(const Fields &grids) {
    Index next = 0;
    each_grid_array([&](Fields &array, Index count) {
        array = grids.slice(next, count);
        next += count;
    });
}

void run(Resolution &resolution, int op, const Transform &transform) {
    if (transform.callback.procedure && op == BFSHT_SYNTHESIS) {
        if (transform.latlon) lack("FSPGL_PROC together with LDLATLON");
        resolution.stages().synthesize(transform);
        return;
    }
    Runner runner(resolution, op, transform);
    run_winds(runner, transform.winds, transform.extras);
    for (const Scalars &group : transform.scalars) {
        if (transform.extras.scalar_derivatives) {
            runner.apply({BFSHT_QUANTITY_DERIVATIVES,
                          group.owners,
                          {group.spectra},
                          {group.values, group.eastward, group.northward}});
        } else {
            runner.apply({BFSHT_QUANTITY_SCALAR, group.owners, {group.spectra}, {group.values}});
        }
    }
    if (op != BFSHT_ADJOINT_ANALYSIS) return;
    clear(transform.winds.vorticity, resolution.coefficient_count());
    clear(transform.winds.divergence, resolution.coefficient_count());
    // Of a scalar, ecTrans leaves the imaginary parts of order 0.
    Index zonal = resolution.ranks->order_set() == 0 ? resolution.lmax + 1 : 0;
    for (const Scalars &group : transform.scalars) {
        clear(every_second(group.spectra, 0), zonal);
        clear(group.spectra, resolution.coefficient_count(), 2 * zonal);
    }
}

}  // namespace dropin
