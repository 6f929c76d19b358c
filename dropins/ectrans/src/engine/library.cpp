#include "engine/library.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

namespace dropin {

void Library::start(const Settings &wanted) {
    if (wanted.bands < 1 || wanted.columns < 1 || wanted.bands > INT_MAX / wanted.columns) {
        fail("the ranks cannot be ", wanted.bands, " from north to south by ", wanted.columns, " from west to east");
    }
    if (!(wanted.radius > 0 && std::isfinite(wanted.radius))) fail("the radius must be positive and finite");
    ranks = std::make_shared<Ranks>(wanted.bands * wanted.columns, wanted.order_sets);
    if (wanted.use_mpl) mpl::create_groups(ranks->order_sets, ranks->field_sets);
    regions = wanted.equal_regions ? equal_regions(ranks->count)
                                   : Regions{std::vector<int>(wanted.bands, wanted.columns), false};
    settings = wanted;
}

int Library::set_up(const Request &request) {
    if (!is_started()) fail("SETUP_TRANS0 must be called first");
    Index slot = std::find(resolutions.begin(), resolutions.end(), nullptr) - resolutions.begin();
    if (slot >= settings.most_resolutions) {
        fail("there are already ", slot, " resolutions, which is the limit (KMAX_RESOL, or trans_set_handles_limit)");
    }
    if (slot == length(resolutions)) resolutions.emplace_back();
    resolutions[slot] = std::make_unique<Resolution>(ranks, regions, settings.radius, request);
    current = static_cast<int>(slot + 1);
    return current;
}

bool Library::has(Index handle) const {
    return handle >= 1 && handle <= length(resolutions) && resolutions[handle - 1];
}

Resolution &Library::select(int handle) {
    if (!has(handle)) fail("resolution ", handle, " is not set up");
    current = handle;
    return *resolutions[handle - 1];
}

void Library::release(int handle) {
    if (!has(handle)) return;
    resolutions[handle - 1].reset();
    for (int other = static_cast<int>(resolutions.size()); other >= 1; other--) {
        if (has(other)) current = other;
    }
}

void Library::end() { *this = Library(); }

int Library::resolution_count() const {
    return static_cast<int>(length(resolutions) - std::count(resolutions.begin(), resolutions.end(), nullptr));
}

// Destroying a distributed plan is collective, so it must not happen as the process exits.
Library &library() {
    static Library *state = new Library;
    return *state;
}

}  // namespace dropin
