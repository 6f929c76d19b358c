// Batches of fields as they lie in memory, and copies between them.
#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "base/error.hpp"

namespace dropin {

constexpr Index UNBLOCKED = std::numeric_limits<Index>::max();

// A view of `count` fields of floats or doubles, which `bytes` tells apart. Distances count such scalars.
struct Fields {
    char *data = nullptr;
    int bytes = 0;
    Index count = 0;
    Index field_step = 0;
    Index step = 1;
    Index block = UNBLOCKED;
    Index block_step = 0;

    Index offset(Index value) const { return value / block * block_step + value % block * step; }

    template <class Real> Real *at(Index field, Index value) const {
        return reinterpret_cast<Real *>(data) + field * field_step + offset(value);
    }

    Fields slice(Index first, Index how_many) const {
        Fields part = *this;
        if (how_many > 0) part.data += first * field_step * bytes;
        part.count = how_many;
        return part;
    }
};

// `count` fields of `size` values with no gaps.
inline Fields tight(void *data, int bytes, Index count, Index size, bool field_fastest) {
    return {static_cast<char *>(data), bytes, count, field_fastest ? 1 : size, field_fastest ? count : 1};
}

// Calls `work` with a zero of the type that has so many bytes.
template <class Work> void in_precision(int bytes, const Work &work) {
    if (bytes == sizeof(float)) work(0.0F);
    else work(0.0);
}

// Consecutive values of a field, and their places in the source and in the target of a copy.
struct Piece {
    Index from, to, count;
};

enum class Write { replace, add };

void copy(const Fields &from, const Fields &to, const std::vector<Piece> &pieces, Write write);

// Sets each field to 0 from the value `first` up to `end`.
void clear(const Fields &fields, Index end, Index first = 0);

// Memory that is kept between calls, since fresh pages cost about as much as a transform.
class Scratch {
  public:
    // What it held before is lost.
    Fields hold(int bytes, Index count, Index size, bool field_fastest);

  private:
    std::unique_ptr<double[]> words;
    Index capacity = 0;
};

}  // namespace dropin
