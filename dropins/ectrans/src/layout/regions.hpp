// ecTrans's division of the grid: bands of latitude, each cut into regions by longitude, with one region for each rank.
#pragma once

#include "base/division.hpp"

namespace dropin {

// How many regions each band has, from north to south. Ranks are numbered band after band.
struct Regions {
    std::vector<int> in_band;
    bool equal;
};

// Leopardi's partition of the sphere into regions of equal area and small diameter: two caps, and collars between.
Regions equal_regions(int count);

// The row after the last of each of so many bands of whole rows, with about equal numbers of points.
std::vector<Index> bands_of_rows(const std::vector<Index> &lengths, int bands);

// Consecutive points of one row, counted from 0.
struct Stretch {
    Index row, first, count;
};

// The stretches of each rank. It has one for each row of its band, which may be empty.
using Stretches = std::vector<std::vector<Stretch>>;

// With `split`, a band may end within a row. `weights`, unless it is empty, has the cost of each point. ecTrans
// compares longitudes in its own precision, which `bytes` gives.
Stretches divide_rows(const std::vector<Index> &lengths, const Regions &regions, bool split,
                      const std::vector<double> &weights, int bytes);

// The place of each row's first point, and last the number of points.
std::vector<Index> row_starts(const std::vector<Index> &lengths);

// The division of fields in which row r begins at `starts[r]`, or is left out if that is negative.
Division divide_points(const Stretches &stretches, const std::vector<Index> &starts);

}  // namespace dropin
