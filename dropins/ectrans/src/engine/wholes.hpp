// Whole fields to and from the ranks that hold their parts: DIST_SPEC, DIST_GRID, GATH_SPEC and GATH_GRID.
#pragma once

#include "base/division.hpp"

namespace dropin {

enum class Direction { scatter, gather };

struct Wholes {
    // The rank that has each whole field, and the first of those that have its parts.
    std::vector<Index> roots, owners;
    // The fields that this rank is the root of, and those that it has a part of.
    Fields whole, parts;
    // Where each of the latter is in `parts`. If this is empty, they follow one another.
    std::vector<Index> places;
};

// Collective. A whole field has `size` values.
void move_wholes(const Ranks &ranks, int bytes, Direction direction, const Division &division, Index size,
                 const Wholes &fields);

// Sets the imaginary parts of order 0 to 0 after a gather, as ecTrans does. Its version 1.1 omits that on one rank.
void clean_order_0(const Ranks &ranks, const Fields &whole, Index lmax);

}  // namespace dropin
