#include "engine/handles.hpp"

#include <cmath>

namespace dropin {

Handle<bfsht_grid> grid_of(const Shape &shape) {
    Index nlat = length(shape.lengths), nlon = shape.lengths[0];
    if (shape.rings == Rings::gauss) {
        return create(bfsht_grid_destroy, bfsht_grid_reduced_gauss, nlat, shape.lengths.data());
    }
    bool shifted = shape.rings == Rings::shifted;
    auto grid = create(bfsht_grid_destroy, bfsht_grid_equiangular,
                       shifted ? BFSHT_EQUIANGULAR_MIDPOINTS : BFSHT_EQUIANGULAR_POLES, nlat, nlon);
    if (shifted) must(bfsht_grid_set_first_longitude(grid.get(), M_PI / static_cast<double>(nlon)));
    return grid;
}

Handle<bfsht_options> options_of(const Shape &shape) {
    auto owner = create(bfsht_options_destroy, bfsht_options_create);
    bfsht_options *options = owner.get();
    must(bfsht_options_set_mmax(options, shape.mmax));
    must(bfsht_options_set_normalization(options, BFSHT_NORM_FOUR_PI));
    must(bfsht_options_set_condon_shortley(options, 0));
    must(bfsht_options_set_ring_truncation(options, BFSHT_RING_TRUNCATION_IFS));
    // ecTrans sums on a Gauss grid of any size.
    must(bfsht_options_set_plain_quadrature(options, shape.rings == Rings::gauss));
    must(bfsht_options_set_precision(options, shape.bytes == 4 ? BFSHT_PRECISION_SINGLE : BFSHT_PRECISION_DOUBLE));
    must(bfsht_options_set_openmp(options, 1));
    must(bfsht_options_set_threads(options, 0));
    return owner;
}

Subsets subsets_of(const bfsht_partition *partition, Index part) {
    Index norders = 0, nrings = 0;
    must(bfsht_partition_counts(partition, part, &norders, &nrings));
    Subsets subsets = {std::vector<Index>(norders), std::vector<Index>(nrings)};
    must(bfsht_partition_subsets(partition, part, subsets.orders.data(), norders, subsets.rings.data(), nrings));
    return subsets;
}

}  // namespace dropin
