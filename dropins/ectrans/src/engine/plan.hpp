// A plan of bfsht, on one rank or distributed, that is applied to views of fields.
#pragma once

#include "engine/files.hpp"
#include "layout/orders.hpp"
#include "layout/regions.hpp"

namespace dropin {

// The arrays of one call of bfsht. The coefficients are those of this rank's fields, and the grid values of all.
struct Batch {
    int quantity;
    // The set of each field.
    std::vector<Index> owners;
    std::vector<Fields> spectra, grids;
};

class Plan {
  public:
    // Collective. Each rank holds the points of its `stretches`, whose rows are the rings of the shape.
    static std::unique_ptr<Plan> make(const Ranks &ranks, const Shape &shape, const Stretches &stretches,
                                      const Files &files);

    virtual ~Plan() = default;

    // Whether `apply` takes the arrays as they lie, where this rank has `size` values of each field.
    static bool takes_spectra(const std::vector<Fields> &spectra, Index size);
    static bool takes_grids(const std::vector<Fields> &grids, Index size);

    // Collective.
    virtual void apply(int op, double radius, const Batch &batch) const = 0;

    Shape shape = {};
    OrderLists orders;
    Stretches stretches;
    Division points;
};

}  // namespace dropin
