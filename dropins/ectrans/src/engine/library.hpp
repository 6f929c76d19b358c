// The state that ecTrans keeps for the whole process. Like ecTrans, it serves one call at a time.
#pragma once

#include "engine/resolution.hpp"

namespace dropin {

struct Settings {
    int most_resolutions = 1;
    // Their product is the number of ranks. Equal regions use no more of them than that.
    int bands = 1, columns = 1;
    bool equal_regions = false;
    int order_sets = 1;
    bool use_mpl = true;
    double radius = 6371229;
};

class Library {
  public:
    // Collective. Resolutions that exist keep their ranks and their radius.
    void start(const Settings &wanted);
    bool is_started() const { return ranks != nullptr; }
    // Collective. It returns the lowest handle that was free, counted from 1.
    int set_up(const Request &request);
    // Makes a resolution the current one.
    Resolution &select(int handle);
    // Collective. As in ecTrans, a handle that is not set up is passed over, and the lowest one becomes current.
    void release(int handle);
    void end();

    int resolution_count() const;

    Settings settings;
    std::shared_ptr<const Ranks> ranks;
    Regions regions;
    int current = 0;

  private:
    bool has(Index handle) const;

    std::vector<std::unique_ptr<Resolution>> resolutions;
};

Library &library();

}  // namespace dropin
