#include "engine/plan.hpp"

#include <algorithm>
#include <cstdlib>

#if WITH_MPI
#include "bfsht_mpi.h"
#endif

namespace dropin {
namespace {

bool is_field_fastest(const Fields &spectra) { return spectra.step != 1; }

// The distance of bfsht's strides. That between fields means nothing if there is only one.
Index coefficient_distance(const Fields &spectra) {
    return is_field_fastest(spectra) ? spectra.step : spectra.count > 1 ? spectra.field_step : 0;
}

// The points of a block as bfsht sees them. A single block reaches to the next field.
Index block_points(const Fields &grids, Index size) {
    return grids.block < size ? grids.block : grids.count > 1 ? grids.field_step : std::max<Index>(size, 1);
}

bool lie_alike(const std::vector<Fields> &arrays) {
    return std::all_of(arrays.begin(), arrays.end(), [&first = arrays[0]](const Fields &array) {
        return array.field_step == first.field_step && array.step == first.step && array.block == first.block &&
               array.block_step == first.block_step;
    });
}

// Hands the arrays to `call(in, in_len, out, out_len)`, in the direction of the operation.
template <class Real, class Call>
void with_pointers(int op, const Batch &batch, Index coefficient_len, Index grid_len, const Call &call) {
    std::vector<Real *> spectra, grids;
    for (const Fields &array : batch.spectra) spectra.push_back(reinterpret_cast<Real *>(array.data));
    for (const Fields &array : batch.grids) grids.push_back(reinterpret_cast<Real *>(array.data));
    if (op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS)
        must(call(spectra.data(), coefficient_len, grids.data(), grid_len));
    else must(call(grids.data(), grid_len, spectra.data(), coefficient_len));
}

class LocalPlan : public Plan {
  public:
    LocalPlan(const Shape &wanted, const Files &files) : plan(obtain_plan(wanted, files)) {
        orders = deal_orders(wanted.mmax, 1);
    }

    void apply(int op, double radius, const Batch &batch) const override {
        const Fields &spectra = batch.spectra[0], &grids = batch.grids[0];
        Index nfields = grids.count, size = points.size_on(0), block = block_points(grids, size);
        auto own = create(bfsht_plan_destroy, bfsht_plan_with_strides, plan.get(), block < size ? 0 : block, 0,
                          coefficient_distance(spectra), is_field_fastest(spectra));
        if (block < size)
            own = create(bfsht_plan_destroy, bfsht_plan_with_point_blocks, own.get(), block, grids.block_step);

        Index coefficient_len = query(bfsht_plan_coefficient_len, own.get(), nfields);
        Index grid_len = query(bfsht_plan_grid_len, own.get(), nfields);
        auto through = [&](auto function) {
            return [&, function](auto... arrays) {
                return function(own.get(), op, batch.quantity, radius, 0, BFSHT_ALL, BFSHT_ALL, nfields, arrays...);
            };
        };
        if (shape.bytes == 4)
            with_pointers<float>(op, batch, coefficient_len, grid_len, through(bfsht_plan_apply_to_f32));
        else with_pointers<double>(op, batch, coefficient_len, grid_len, through(bfsht_plan_apply_to));
    }

  private:
    Handle<bfsht_plan> plan;
};

#if WITH_MPI

class DistributedPlan : public Plan {
  public:
    DistributedPlan(const Ranks &among, const Shape &wanted, const std::vector<Stretch> &own)
        : ranks(among), plan(derive(bfsht_mpi_plan_create_divided_fortran, ranks.communicator, grid_of(wanted).get(),
                                    wanted.lmax, options_of(wanted).get(), ranks.field_sets, 0)) {
        auto partition = create(bfsht_partition_destroy, bfsht_mpi_plan_partition, plan.get());
        for (int set = 0; set < ranks.order_sets; set++) {
            orders.push_back(subsets_of(partition.get(), set * ranks.field_sets).orders);
        }
        std::vector<Index> ring, first, count;
        for (const Stretch &stretch : own) {
            if (stretch.count == 0) continue;
            ring.push_back(stretch.row);
            first.push_back(stretch.first);
            count.push_back(stretch.count);
        }
        plan = derive(bfsht_mpi_plan_with_stretches, plan.get(), length(ring), ring.data(), first.data(), count.data());
    }

    void apply(int op, double radius, const Batch &batch) const override {
        const Fields &spectra = batch.spectra[0], &grids = batch.grids[0];
        Index nfields = grids.count, size = points.size_on(ranks.mine), block = block_points(grids, size);
        // Each of these is collective, so a rank that has a single block cannot leave one out.
        auto own = derive(bfsht_mpi_plan_with_field_owners, plan.get(), nfields, batch.owners.data());
        own =
            derive(bfsht_mpi_plan_with_strides, own.get(), 0, coefficient_distance(spectra), is_field_fastest(spectra));
        own = derive(bfsht_mpi_plan_with_point_blocks, own.get(), block, block < size ? grids.block_step : 0);

        Index coefficient_len = query(bfsht_mpi_plan_coefficient_len, own.get(), nfields);
        Index grid_len = query(bfsht_mpi_plan_grid_len, own.get(), nfields);
        auto through = [&](auto function) {
            return [&, function](auto... arrays) {
                return function(own.get(), op, batch.quantity, radius, 0, nfields, arrays...);
            };
        };
        if (shape.bytes == 4)
            with_pointers<float>(op, batch, coefficient_len, grid_len, through(bfsht_mpi_plan_apply_to_f32));
        else with_pointers<double>(op, batch, coefficient_len, grid_len, through(bfsht_mpi_plan_apply_to));
    }

  private:
    template <class... Arguments> static Handle<bfsht_mpi_plan> derive(Arguments... arguments) {
        return create(bfsht_mpi_plan_destroy, arguments...);
    }

    const Ranks &ranks;
    Handle<bfsht_mpi_plan> plan;
};

#endif

}  // namespace

std::unique_ptr<Plan> Plan::make(const Ranks &ranks, const Shape &shape, const Stretches &stretches,
                                 const Files &files) {
    std::unique_ptr<Plan> plan;
    if (ranks.count == 1) plan = std::make_unique<LocalPlan>(shape, files);
    else if (files.any()) fail("files and caches of polynomials are for one rank, and there are ", ranks.count);
#if WITH_MPI
    else plan = std::make_unique<DistributedPlan>(ranks, shape, stretches[ranks.mine]);
#endif
    plan->shape = shape;
    plan->stretches = stretches;
    plan->points = divide_points(stretches, row_starts(shape.lengths));
    return plan;
}

bool Plan::takes_spectra(const std::vector<Fields> &spectra, Index size) {
    const Fields &first = spectra[0];
    if (first.count == 0 || size == 0 || !lie_alike(spectra)) return false;
    bool has_strides = is_field_fastest(first)
                           ? first.step >= first.count && (first.field_step == 1 || first.count == 1)
                           : first.field_step >= size || first.count == 1;
    // Two sections of one array may lie between each other.
    Index span =
        is_field_fastest(first) ? size * first.step : first.count * std::max(size, coefficient_distance(first));
    return has_strides && (spectra.size() == 1 || std::abs(spectra[1].data - first.data) >= span * first.bytes);
}

bool Plan::takes_grids(const std::vector<Fields> &grids, Index size) {
    const Fields &first = grids[0];
    if (size == 0 || first.step != 1 || !lie_alike(grids)) return false;
    if (first.block >= size) return first.field_step >= size || first.count == 1;
    return (first.field_step == first.block || first.count == 1) && first.block_step >= first.count * first.block;
}

}  // namespace dropin
