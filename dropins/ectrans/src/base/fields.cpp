#include "base/fields.hpp"

#include <algorithm>

namespace dropin {
namespace {

// Threads share pieces of at most this many values, and start only for a copy of more scalars than the second.
constexpr Index LONGEST_SPAN = 512, SMALL_COPY = 1 << 16;
constexpr Index SPANS_AT_ONCE = 64;

// The pieces, cut so that none leaves a block, with offsets for places.
std::vector<Piece> spans_of(const Fields &from, const Fields &to, const std::vector<Piece> &pieces) {
    std::vector<Piece> spans;
    for (const Piece &piece : pieces) {
        for (Index done = 0; done < piece.count; done += spans.back().count) {
            Index source = piece.from + done, target = piece.to + done;
            Index room = std::min(from.block - source % from.block, to.block - target % to.block);
            spans.push_back(
                {from.offset(source), to.offset(target), std::min({piece.count - done, room, LONGEST_SPAN})});
        }
    }
    return spans;
}

template <class Real>
void copy_line(const Real *from, Index from_step, Real *to, Index to_step, Index count, Write write) {
    if (write == Write::add) {
        for (Index i = 0; i < count; i++) to[i * to_step] += from[i * from_step];
    } else if (from_step == 1 && to_step == 1 && count > 4) {
        std::copy_n(from, count, to);
    } else {
        for (Index i = 0; i < count; i++) to[i * to_step] = from[i * from_step];
    }
}

template <class Real>
void copy_spans(const Fields &from, const Fields &to, const std::vector<Piece> &spans, Write write) {
    const Real *source = from.at<Real>(0, 0);
    Real *target = to.at<Real>(0, 0);
    Index nspans = length(spans), values = 0;
    for (const Piece &span : spans) values += span.count;
    bool shared = values * to.count > SMALL_COPY;

    if (to.count > 4 && (from.field_step == 1 || to.field_step == 1)) {
#pragma omp parallel for if (shared)
        for (Index s = 0; s < nspans; s++) {
            for (Index i = 0; i < spans[s].count; i++) {
                copy_line(source + spans[s].from + i * from.step, from.field_step, target + spans[s].to + i * to.step,
                          to.field_step, to.count, write);
            }
        }
        return;
    }
    // A few spans at a time with all their fields, which in an array of blocks are neighbours.
#pragma omp parallel for if (shared)
    for (Index first = 0; first < nspans; first += SPANS_AT_ONCE) {
        for (Index field = 0; field < to.count; field++) {
            for (Index s = first; s < std::min(first + SPANS_AT_ONCE, nspans); s++) {
                copy_line(source + field * from.field_step + spans[s].from, from.step,
                          target + field * to.field_step + spans[s].to, to.step, spans[s].count, write);
            }
        }
    }
}

}  // namespace

void copy(const Fields &from, const Fields &to, const std::vector<Piece> &pieces, Write write) {
    if (to.count == 0) return;
    std::vector<Piece> spans = spans_of(from, to, pieces);
    in_precision(to.bytes, [&](auto real) { copy_spans<decltype(real)>(from, to, spans, write); });
}

void clear(const Fields &fields, Index end, Index first) {
    in_precision(fields.bytes, [&](auto zero) {
        Fields zeros = {reinterpret_cast<char *>(&zero), fields.bytes, fields.count, 0, 0};
        copy(zeros, fields, {{0, first, end - first}}, Write::replace);
    });
}

Fields Scratch::hold(int bytes, Index count, Index size, bool field_fastest) {
    Index needed = count * size * bytes / 8 + 1;
    if (needed > capacity) {
        capacity = 0;
        words.reset();
        words.reset(new double[needed]);
        capacity = needed;
    }
    return tight(words.get(), bytes, count, size, field_fastest);
}

}  // namespace dropin
