// Owners of bfsht's handles, and the grids and options that give ecTrans's conventions.
#pragma once

#include <memory>
#include <vector>

#include "base/error.hpp"

namespace dropin {

template <class T> using Handle = std::unique_ptr<T, void (*)(T *)>;

// Calls a function of bfsht whose last argument receives a handle.
template <class T, class Create, class... Arguments>
Handle<T> create(void (*destroy)(T *), Create function, Arguments... arguments) {
    T *handle = nullptr;
    must(function(arguments..., &handle));
    return {handle, destroy};
}

// Calls one whose last argument receives a number.
template <class T = Index, class Query, class... Arguments> T query(Query function, Arguments... arguments) {
    T answer = 0;
    must(function(arguments..., &answer));
    return answer;
}

// Equally spaced rings include the poles, or are shifted by half a spacing in latitude and in longitude.
enum class Rings { gauss, poles, shifted };

// All that shapes a plan.
struct Shape {
    Rings rings;
    std::vector<Index> lengths;
    Index lmax, mmax;
    int bytes;
};

Handle<bfsht_grid> grid_of(const Shape &shape);
Handle<bfsht_options> options_of(const Shape &shape);

// Calls a query of a grid that gives a value for each ring.
template <class T>
std::vector<T> of_each_ring(std::int32_t (*function)(const bfsht_grid *, T *, Index), const bfsht_grid *grid) {
    std::vector<T> values(query(bfsht_grid_ring_count, grid));
    must(function(grid, values.data(), length(values)));
    return values;
}

// The orders and the rings of a part.
struct Subsets {
    std::vector<Index> orders, rings;
};

Subsets subsets_of(const bfsht_partition *partition, Index part);

}  // namespace dropin
