#include "engine/stages.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <utility>

namespace dropin {
namespace {

// The callback gets so many neighbouring orders at a time, so that it uses all of each cache line that it reads.
constexpr Index ORDERS_AT_ONCE = 8;

// Each set takes about so many fields at a time through the Fourier stage, so that their values stay in the cache.
constexpr Index FIELDS_AT_ONCE = 4;

Division divide_line(const OrderLists &orders, const Ranks &ranks) {
    Division division = {{}, ranks.field_sets};
    for (const std::vector<Index> &set : orders) {
        Part &part = division.parts.emplace_back();
        for (Index m : set) append(part, {2 * m, size_of(part), 2});
    }
    return division;
}

// For tight fields.
Index scalars_in(const Fields &fields) { return fields.count * fields.field_step; }

// Calls the twin for the precision of the arrays, each of which is followed by its length.
template <class Single, class Double, class Plan>
void stage(Single single, Double twice, const Plan &plan, Index nfields, const Fields &in, const Fields &out) {
    auto call = [&](auto function, auto real) {
        using Real = decltype(real);
        must(function(plan.get(), BFSHT_SYNTHESIS, nfields, in.at<Real>(0, 0), scalars_in(in), out.at<Real>(0, 0),
                      scalars_in(out)));
    };
    if (in.bytes == 4) call(single, 0.0F);
    else call(twice, 0.0);
}

// Calls `visit(first, count)` for each run of a list in which every entry `follows` the one before.
template <class Follows, class Visit> void each_run(const std::vector<Index> &list, Follows follows, Visit visit) {
    for (Index first = 0, end = 1; first < length(list); first = end++) {
        while (end < length(list) && follows(list[end - 1], list[end])) end++;
        visit(first, end - first);
    }
}

// How many of this rank's fields are before u, are winds and are scalars, and how many there are between the stages.
struct Counts {
    Index before_u, winds, scalars = 0, all;

    explicit Counts(const Transform &transform) : winds(transform.winds.vorticity.count) {
        before_u = winds * (transform.extras.vorticity + transform.extras.divergence);
        for (const Scalars &group : transform.scalars) scalars += group.spectra.count;
        all = before_u + 2 * winds + (transform.extras.scalar_derivatives ? 2 : 1) * scalars;
    }

    bool is_component(Index field) const {
        return field >= before_u && (field < before_u + 2 * winds || field >= before_u + 2 * winds + scalars);
    }
};

}  // namespace

Stages::Stages(Resolution &of)
    : resolution(of), ranks(*of.ranks), rows(length(of.lengths)), cosines(of.gauss_latitudes()),
      row_orders(of.row_orders()), plan(nullptr, bfsht_partial_plan_destroy), points{{}, ranks.field_sets},
      caller_lines(divide_line(of.orders, ranks)) {
    for (double &value : cosines) value = std::cos(value);
    auto grid = grid_of(of.gauss_shape());
    auto options = options_of(of.gauss_shape());
    auto partition =
        create(bfsht_partition_destroy, bfsht_partition_create, grid.get(), of.lmax, options.get(), ranks.order_sets);
    OrderLists orders;
    std::vector<Index> starts = row_starts(of.lengths);
    for (int set = 0; set < ranks.order_sets; set++) {
        sets.push_back(subsets_of(partition.get(), set));
        orders.push_back(sets[set].orders);
        Part &part = points.parts.emplace_back();
        for (Index ring : sets[set].rings) append(part, {starts[ring], size_of(part), of.lengths[ring]});
    }
    coefficients = divide_coefficients(orders, of.lmax, of.lmax, ranks);
    plan_lines = divide_line(orders, ranks);
    const Subsets &own = sets[ranks.order_set()];
    plan = create(bfsht_partial_plan_destroy, bfsht_partial_plan_create, grid.get(), of.lmax, options.get(),
                  length(own.orders), own.orders.data(), length(own.rings), own.rings.data());
}

// The coefficients of the plan's orders.
Fields Stages::fetch(const Fields &spectra, Scratch &scratch) {
    Fields own = scratch.hold(resolution.bytes, spectra.count, coefficients.size_on(ranks.mine), false);
    int first = ranks.field_set();
    resolution.mover.move(resolution.coefficients, coefficients, {{spectra.count, spectra, first, own, first}}, true);
    return own;
}

void Stages::legendre(const Fields &spectra, const Fields &lines) const {
    stage(bfsht_partial_plan_legendre_f32, bfsht_partial_plan_legendre, plan, spectra.count, spectra, lines);
}

void Stages::legendre_winds(double radius, const Fields &vorticity, const Fields &divergence, const Fields &u,
                            const Fields &v) const {
    auto call = [&](auto function, auto real) {
        using Real = decltype(real);
        must(function(plan.get(), BFSHT_SYNTHESIS, radius, vorticity.count, vorticity.at<Real>(0, 0),
                      divergence.at<Real>(0, 0), scalars_in(vorticity), u.at<Real>(0, 0), v.at<Real>(0, 0),
                      scalars_in(u)));
    };
    if (u.bytes == 4) call(bfsht_partial_plan_legendre_winds_f32, 0.0F);
    else call(bfsht_partial_plan_legendre_winds, 0.0);
}

void Stages::legendre_stage(const Transform &transform, const Fields &lines) {
    Index next = 0;
    auto take = [&](Index count) { return lines.slice(std::exchange(next, next + count * rows), count * rows); };
    Fields vorticity = fetch(transform.winds.vorticity, resolution.spectral_scratch[0]);
    Fields divergence = fetch(transform.winds.divergence, resolution.spectral_scratch[1]);
    if (transform.extras.vorticity) legendre(vorticity, take(vorticity.count));
    if (transform.extras.divergence) legendre(divergence, take(vorticity.count));
    Fields u = take(vorticity.count), v = take(vorticity.count);
    legendre_winds(resolution.radius, vorticity, divergence, u, v);

    Index to_derivatives = Counts(transform).scalars * rows;
    for (const Scalars &group : transform.scalars) {
        Fields spectra = fetch(group.spectra, resolution.spectral_scratch[0]);
        Index count = spectra.count * rows, size = spectra.field_step;
        if (!transform.extras.scalar_derivatives) {
            legendre(spectra, take(spectra.count));
            continue;
        }
        Fields northward = lines.slice(next + to_derivatives, count);
        legendre(spectra, take(spectra.count));
        // A gradient is the wind whose divergence is the Laplacian. On the unit sphere, that cannot underflow.
        in_precision(spectra.bytes, [&](auto real) {
            using Real = decltype(real);
            for (Index field = 0; field < spectra.count; field++) {
                auto *values = reinterpret_cast<std::complex<Real> *>(spectra.at<Real>(field, 0));
                each_coefficient(sets[ranks.order_set()].orders, resolution.lmax, [&](Index, Index l, Index place) {
                    values[place / 2] *= static_cast<Real>(static_cast<double>(-l * (l + 1)) / resolution.radius);
                });
            }
        });
        Fields zeros = resolution.spectral_scratch[1].hold(spectra.bytes, spectra.count, size, false);
        clear(zeros, size);
        legendre_winds(1, zeros, spectra, line_scratch[1].hold(spectra.bytes, count, lines.field_step, false),
                       northward);
    }
}

// The callback sees one order as F(2, fields, 0:rows + 1), with the components of vectors times the ring's radius.
template <class Real> void Stages::call_back(const Transform &transform, const Fields &lines) const {
    using Complex = std::complex<Real>;
    const std::vector<Index> &orders = resolution.orders[ranks.order_set()];
    Counts counts(transform);
    const int nrows = static_cast<int>(rows), nfields = static_cast<int>(counts.all),
              nwinds = static_cast<int>(counts.winds);
    const int nscalars = static_cast<int>(counts.scalars), place_of_u = static_cast<int>(2 * counts.before_u + 1);
    std::vector<int> wind_numbers(nwinds + 1);
    std::iota(wind_numbers.begin(), wind_numbers.end(), 1);
    std::vector<double> squares;
    for (double cosine : cosines) squares.push_back(cosine * cosine);
    std::vector<Real> rounded(squares.begin(), squares.end());
    const void *cosines_squared =
        transform.callback.cosine_bytes == 8 ? static_cast<void *>(squares.data()) : rounded.data();
    Index norders = length(orders), size = counts.all * (rows + 2);

#pragma omp parallel
    {
        std::vector<Complex> seen(ORDERS_AT_ONCE * size);
#pragma omp for schedule(dynamic)
        for (Index first = 0; first < norders; first += ORDERS_AT_ONCE) {
            Index count = std::min(ORDERS_AT_ONCE, norders - first);
            auto each_value = [&](auto visit) {
                for (Index row = 0; row < rows; row++) {
                    for (Index field = 0; field < counts.all && orders[first] <= row_orders[row]; field++) {
                        Real factor =
                            static_cast<Real>(counts.is_component(field) ? resolution.radius * cosines[row] : 1);
                        auto *line = reinterpret_cast<Complex *>(lines.at<Real>(field * rows + row, 0)) + first;
                        // The processor cannot foresee so many streams.
                        for (Index k = 0; k <= count; k += 4) __builtin_prefetch(line + lines.field_step / 2 + k);
                        for (Index k = 0; k < count; k++)
                            visit(line[k], seen[k * size + (row + 1) * counts.all + field], factor);
                    }
                }
            };
            each_value([](const Complex &ours, Complex &theirs, Real factor) { theirs = ours * factor; });
            for (Index k = 0; k < count; k++) {
                int m = static_cast<int>(orders[first + k]), first_row = 1;
                while (first_row <= rows / 2 && row_orders[first_row - 1] < m) first_row++;
                Complex *order = &seen[k * size];
                // In single precision, the imaginary part of order 0 is what rounding took from the real part.
                for (Index i = 0; m == 0 && i < size; i++) order[i] = order[i].real() + order[i].imag();
                transform.callback.procedure(&m, &first_row, &nrows, &nfields, cosines_squared, order, &place_of_u,
                                             &nwinds, &nscalars, wind_numbers.data());
                for (Index i = 0; m == 0 && i < size; i++) order[i].imag(0);
            }
            each_value([](Complex &ours, const Complex &theirs, Real factor) { ours = theirs * (1 / factor); });
        }
    }
}

// From the caller's orders on all rings to all orders on the plan's rings.
Fields Stages::gather_rings(const Fields &lines) {
    Index nfields = lines.count / rows, own_rings = length(sets[ranks.order_set()].rings),
          size = 2 * (resolution.lmax + 1);
    Fields whole = line_scratch[0].hold(lines.bytes, nfields * own_rings, size, false);
    std::vector<Transfer> transfers;
    for (int set = 0; set < ranks.order_sets; set++) {
        const std::vector<Index> &rings = sets[set].rings;
        int holder = set * ranks.field_sets + ranks.field_set();
        each_run(
            rings, [](Index a, Index b) { return b == a + 1; },
            [&](Index first, Index count) {
                for (Index field = 0; field < nfields; field++) {
                    Fields target = holder == ranks.mine ? whole.slice(field * own_rings + first, count) : Fields();
                    transfers.push_back(
                        {count, lines.slice(field * rows + rings[first], count), ranks.field_set(), target, holder});
                }
            });
    }
    resolution.mover.move(caller_lines, Division::whole(size), transfers, false);
    return whole;
}

// To the eastward derivative by distance.
void Stages::differentiate(const Fields &lines) const {
    const std::vector<Index> &rings = sets[ranks.order_set()].rings;
    in_precision(lines.bytes, [&](auto real) {
        using Real = decltype(real);
#pragma omp parallel for
        for (Index line = 0; line < lines.count; line++) {
            Index ring = rings[line % length(rings)];
            Real *values = lines.at<Real>(line, 0),
                 curvature = static_cast<Real>(1 / (resolution.radius * cosines[ring]));
            for (Index m = 0; m <= row_orders[ring]; m++) {
                Real re = values[2 * m], factor = static_cast<Real>(m) * curvature;
                values[2 * m] = -factor * values[2 * m + 1];
                values[2 * m + 1] = factor * re;
            }
        }
    });
}

void Stages::fourier_stage(const Fields &lines, const std::vector<Index> &owners, const Fields &grids) {
    Index count = count_of(owners, ranks.field_set());
    Fields own = resolution.grid_scratch[0].hold(resolution.bytes, count, points.size_on(ranks.mine), false);
    stage(bfsht_partial_plan_fourier_f32, bfsht_partial_plan_fourier, plan, count, lines, own);

    std::vector<Transfer> transfers;
    Index next = 0;
    each_run(owners, std::equal_to<>(), [&](Index first, Index nfields) {
        int owner = static_cast<int>(owners[first]);
        Fields source = owner == ranks.field_set() ? own.slice(std::exchange(next, next + nfields), nfields) : Fields();
        transfers.push_back({nfields, source, owner, grids.slice(first, nfields), 0});
    });
    resolution.mover.move(points, resolution.points, transfers, false);
}

void Stages::synthesize(const Transform &transform) {
    Index count = Counts(transform).all * rows;
    Fields lines = line_scratch[0].hold(resolution.bytes, count, plan_lines.size_on(ranks.mine), false);
    legendre_stage(transform, lines);
    if (ranks.order_sets > 1) {
        Fields dealt = line_scratch[1].hold(lines.bytes, count, caller_lines.size_on(ranks.mine), false);
        resolution.mover.move(plan_lines, caller_lines, {{count, lines, ranks.field_set(), dealt, ranks.field_set()}},
                              false);
        lines = dealt;
    }
    if (count > 0) in_precision(lines.bytes, [&](auto real) { call_back<decltype(real)>(transform, lines); });
    if (ranks.order_sets > 1) lines = gather_rings(lines);

    Index next = 0, own_rings = length(sets[ranks.order_set()].rings);
    auto finish = [&](const std::vector<Index> &owners, const Fields &grids, const Fields *eastward) {
        for (Index first = 0, end = 0; first < length(owners); first = end) {
            std::vector<Index> counts(ranks.field_sets), some;
            for (; end < length(owners) && counts[owners[end]] < FIELDS_AT_ONCE; end++) {
                counts[owners[end]]++;
                some.push_back(owners[end]);
            }
            Index taken = counts[ranks.field_set()] * own_rings;
            Fields part = lines.slice(std::exchange(next, next + taken), taken);
            fourier_stage(part, some, grids.slice(first, end - first));
            if (!eastward) continue;
            differentiate(part);
            fourier_stage(part, some, eastward->slice(first, end - first));
        }
    };
    const Winds &winds = transform.winds;
    const Extras &extras = transform.extras;
    if (extras.vorticity) finish(winds.owners, winds.grid_vorticity, nullptr);
    if (extras.divergence) finish(winds.owners, winds.grid_divergence, nullptr);
    finish(winds.owners, winds.u, extras.wind_derivatives ? &winds.u_eastward : nullptr);
    finish(winds.owners, winds.v, extras.wind_derivatives ? &winds.v_eastward : nullptr);
    for (const Scalars &group : transform.scalars)
        finish(group.owners, group.values, extras.scalar_derivatives ? &group.eastward : nullptr);
    for (const Scalars &group : transform.scalars) {
        if (extras.scalar_derivatives) finish(group.owners, group.northward, nullptr);
    }
}

}  // namespace dropin
