#include "layout/regions.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>

namespace dropin {
namespace {

constexpr double PI = 3.14159265358979323846;

// What the first `taken` of `parts` get of `total`, where the first parts have one more than the others.
Index share_of(Index total, Index parts, Index taken) { return total / parts * taken + std::min(taken, total % parts); }

int rank_count(const Regions &regions) { return std::accumulate(regions.in_band.begin(), regions.in_band.end(), 0); }

// Tells when a region has its share of the weights. What one takes too much is charged to the next.
struct Scales {
    double share, load = 0;

    bool is_full() const { return load >= share; }
    void next_region() { load -= share; }
};

// In the three functions below, a band's end is the number of points up to there.

std::vector<Index> ends_by_weight(const Regions &regions, const std::vector<double> &weights, Scales scales) {
    std::vector<Index> ends;
    Index point = 0;
    for (int count : regions.in_band) {
        for (int region = 0; region < count; region++, scales.next_region()) {
            while (!scales.is_full() && point < length(weights)) scales.load += weights[point++];
        }
        ends.push_back(point);
    }
    ends.back() = length(weights);
    return ends;
}

std::vector<Index> ends_within_rows(const Regions &regions, Index points) {
    std::vector<Index> ends;
    Index ranks = 0;
    for (int count : regions.in_band) {
        ranks += count;
        ends.push_back(regions.equal ? share_of(points, rank_count(regions), ranks)
                                     : share_of(points, length(regions.in_band), length(ends) + 1));
    }
    return ends;
}

std::vector<Index> ends_between_rows(const Regions &regions, const std::vector<Index> &lengths) {
    std::vector<Index> starts = row_starts(lengths), ends;
    Index rows = length(lengths), bands = length(regions.in_band);
    if (!regions.equal) {
        for (Index row : bands_of_rows(lengths, static_cast<int>(bands))) ends.push_back(starts[row]);
        return ends;
    }
    Index share = (starts.back() - 1) / rank_count(regions) + 1, wanted = 0, row = 0;
    for (int count : regions.in_band) {
        wanted += share * count;
        Index latest = rows - (bands - 1 - length(ends));
        if (row < latest) row++;
        while (row < latest && starts[row] < wanted) row++;
        ends.push_back(starts[row]);
    }
    return ends;
}

// The points from `first` up to `end`, row by row.
std::vector<Stretch> band_between(const std::vector<Index> &starts, Index first, Index end) {
    std::vector<Stretch> band;
    for (Index row = 0; row + 1 < length(starts); row++) {
        Index from = std::max(first, starts[row]), to = std::min(end, starts[row + 1]);
        if (from < to) band.push_back({row, from - starts[row], to - from});
    }
    return band;
}

// Hands out the points of a band from west to east. Longitudes are compared in thousandths of a degree, and of two
// that are equal the northern goes first.
class Dealer {
  public:
    Dealer(std::vector<Stretch> band, const std::vector<Index> &row_lengths, int precision)
        : left(std::move(band)), lengths(row_lengths), bytes(precision) {
        for (Index i = 0; i < length(left); i++) enqueue(i);
    }

    bool is_done() const { return queue.empty(); }

    std::vector<Stretch> empty_region() const {
        std::vector<Stretch> region = left;
        for (Stretch &stretch : region) stretch.count = 0;
        return region;
    }

    // Gives the next point to `region`, and returns the stretch that it ends.
    const Stretch &deal_to(std::vector<Stretch> &region) {
        Index i = queue.top().second;
        queue.pop();
        left[i].first++;
        left[i].count--;
        enqueue(i);
        region[i].count++;
        return region[i];
    }

    const std::vector<Stretch> &rest() const { return left; }

  private:
    using Entry = std::pair<long, Index>;

    void enqueue(Index i) {
        if (left[i].count == 0) return;
        in_precision(bytes, [&](auto real) {
            using Real = decltype(real);
            Real spacing = Real(360000) / static_cast<Real>(lengths[left[i].row]);
            queue.emplace(std::lround(static_cast<Real>(left[i].first) * spacing), i);
        });
    }

    std::vector<Stretch> left;
    const std::vector<Index> &lengths;
    int bytes;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
};

}  // namespace

Regions equal_regions(int count) {
    if (count <= 2) return {std::vector<int>(count, 1), true};
    double area = 4 * PI / count, cap = 2 * std::asin(std::sqrt(area / PI) / 2);
    long collars = std::max(1L, std::lround((PI - 2 * cap) / std::sqrt(area)));
    double height = (PI - 2 * cap) / static_cast<double>(collars), owed = 0;
    auto area_above = [&](long edge) {
        return 4 * PI * std::pow(std::sin((cap + static_cast<double>(edge) * height) / 2), 2);
    };

    std::vector<int> in_band = {1};
    for (long collar = 0; collar < collars; collar++) {
        owed += (area_above(collar + 1) - area_above(collar)) / area;
        in_band.push_back(static_cast<int>(std::lround(owed)));
        owed -= in_band.back();
    }
    in_band.push_back(1);
    return {in_band, true};
}

std::vector<Index> bands_of_rows(const std::vector<Index> &lengths, int bands) {
    std::vector<Index> starts = row_starts(lengths), ends(bands);
    Index rows = length(lengths), points = starts.back(), share = (points - 1) / bands + 1;
    // From each pole, the first k bands take all the rows that stay below k shares.
    Index north = 0, south = rows;
    bool is_sound = true;
    for (int k = 1; k <= (bands + 1) / 2; k++) {
        ends[bands - k] = south;
        if (2 * k > bands) break;
        Index before = north;
        while (north < rows && starts[north + 1] < k * share) north++;
        while (south > 0 && points - starts[south - 1] < k * share) south--;
        ends[k - 1] = north;
        is_sound = is_sound && north > before;
    }
    if (is_sound) return ends;
    for (int band = 0; band < bands; band++) ends[band] = share_of(rows, bands, band + 1);
    return ends;
}

Stretches divide_rows(const std::vector<Index> &lengths, const Regions &regions, bool split,
                      const std::vector<double> &weights, int bytes) {
    std::vector<Index> starts = row_starts(lengths);
    Scales empty_scales = {std::accumulate(weights.begin(), weights.end(), 0.0) / rank_count(regions)};
    std::vector<Index> ends = !weights.empty() ? ends_by_weight(regions, weights, empty_scales)
                              : split          ? ends_within_rows(regions, starts.back())
                                               : ends_between_rows(regions, lengths);
    Stretches stretches;
    for (Index band = 0, first = 0; band < length(ends); first = ends[band++]) {
        Index points = ends[band] - first, count = regions.in_band[band];
        if (points <= 0) fail("the grid is too small for ", length(ends), " bands of latitude");
        Dealer dealer(band_between(starts, first, ends[band]), lengths, bytes);
        Scales scales = empty_scales;
        for (Index dealt = 0, region = 1; region < count; region++, scales.next_region()) {
            std::vector<Stretch> &own = stretches.emplace_back(dealer.empty_region());
            for (; weights.empty() && dealt < share_of(points, count, region); dealt++) dealer.deal_to(own);
            while (!weights.empty() && !scales.is_full() && !dealer.is_done()) {
                const Stretch &grown = dealer.deal_to(own);
                scales.load += weights[starts[grown.row] + grown.first + grown.count - 1];
            }
        }
        stretches.push_back(dealer.rest());
    }
    return stretches;
}

std::vector<Index> row_starts(const std::vector<Index> &lengths) {
    std::vector<Index> starts(lengths.size() + 1);
    std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
    return starts;
}

Division divide_points(const Stretches &stretches, const std::vector<Index> &starts) {
    Division division;
    for (const std::vector<Stretch> &own : stretches) {
        Part &part = division.parts.emplace_back();
        Index local = 0;
        for (const Stretch &stretch : own) {
            if (starts[stretch.row] >= 0) append(part, {starts[stretch.row] + stretch.first, local, stretch.count});
            local += stretch.count;
        }
    }
    return division;
}

}  // namespace dropin
