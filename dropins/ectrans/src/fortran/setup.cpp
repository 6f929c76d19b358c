// The routines that set up, describe and release resolutions.
#include <cfloat>
#include <cmath>

#include "fortran/routines.hpp"

namespace dropin::fortran {
namespace {

Answer number(Index value) { return {{static_cast<double>(value)}}; }

std::vector<Index> row_lengths(const Arguments &arguments, Rings rings) {
    Index given = arguments.integer("KDGL"), rows = rings == Rings::poles ? given + 2 : given;
    if (given < 1) fail("KDGL is ", given, "; it must be positive");
    if (!arguments.has("KLOEN"))
        return std::vector<Index>(rows, arguments.integer("KDLON", static_cast<int>(2 * given)));
    std::vector<Index> lengths = arguments.integers("KLOEN", given);
    lengths.resize(rows, lengths[0]);
    return lengths;
}

Files files_of(const Arguments &arguments) {
    Files files;
    if (!arguments.has("CDIO_LEGPOL")) return files;
    std::string use = arguments.text("CDIO_LEGPOL");
    if (use == "membuf" || use == "MEMBUF") {
        const char *start = *reinterpret_cast<char **>(arguments.array("KLEGPOLPTR").data);
        std::size_t size = *reinterpret_cast<std::size_t *>(arguments.array("KLEGPOLPTR_LEN").data);
        if (!start || size == 0) fail("KLEGPOLPTR is null, or its length is 0");
        files.cache = {start, size};
        return files;
    }
    if (use == "readf" || use == "READF") files.read = arguments.text("CDLEGPOLFNAME");
    else if (use == "writef" || use == "WRITEF") files.write = arguments.text("CDLEGPOLFNAME");
    else fail("CDIO_LEGPOL is '", use, "'; it must be readf, writef or membuf");
    if (!files.any()) fail("CDLEGPOLFNAME is blank");
    return files;
}

// Answers every argument but the inputs.
template <class Inquire>
void answer_all(const Arguments &arguments, const std::vector<std::string> &inputs, Inquire inquire) {
    for (const auto &[name, array] : arguments.arrays) {
        if (std::find(inputs.begin(), inputs.end(), name) == inputs.end()) arguments.set(name, inquire(name));
    }
}

}  // namespace

void setup_trans0(const Arguments &arguments) {
    Settings settings;
    settings.most_resolutions = arguments.integer("KMAX_RESOL", settings.most_resolutions);
    settings.bands = arguments.integer("KPRGPNS", settings.bands);
    settings.columns = arguments.integer("KPRGPEW", settings.columns);
    settings.equal_regions = arguments.flag("LDEQ_REGIONS");
    settings.order_sets = arguments.integer("KPRTRW", settings.order_sets);
    settings.use_mpl = !arguments.flag("LDMPOFF");
    settings.radius = arguments.real("PRAD", settings.radius);
    library().start(settings);

    const std::vector<int> &in_band = library().regions.in_band;
    arguments.set("K_REGIONS", {{in_band.begin(), in_band.end()}});
    arguments.set("K_REGIONS_NS", number(length(in_band)));
    arguments.set("K_REGIONS_EW", number(*std::max_element(in_band.begin(), in_band.end())));
}

void setup_trans(const Arguments &arguments) {
    Request request;
    request.bytes = arguments.real_bytes;
    request.lmax = arguments.integer("KSMAX");
    double rounding = 100 * (request.bytes == 4 ? FLT_EPSILON : DBL_EPSILON);
    if (!(std::abs(arguments.real("PSTRET", 1) - 1) <= rounding)) lack("stretched grids (PSTRET is not 1)");
    if (arguments.has("KTMAX") && arguments.integer("KTMAX") != request.lmax)
        lack("a second truncation (KTMAX is not KSMAX)");
    if (arguments.flag("LDLL")) request.rings = arguments.flag("LDSHIFTLL") ? Rings::shifted : Rings::poles;
    if (!arguments.flag("LDSPSETUPONLY")) request.lengths = row_lengths(arguments, request.rings);
    request.split = arguments.flag("LDSPLIT");
    if (arguments.has("PWEIGHT")) request.weights = arguments.reals("PWEIGHT", arguments.array("PWEIGHT").extent[0]);
    request.grid_only = arguments.flag("LDGRIDONLY");
    request.files = files_of(arguments);
    arguments.set("KRESOL", number(library().set_up(request)));
}

void trans_inq(const Arguments &arguments) {
    const Resolution &resolution = resolution_of(arguments);
    answer_all(arguments, {"KRESOL"}, [&](const std::string &name) { return inquire(library(), resolution, name); });
}

void ini_spec_dist(const Arguments &arguments) {
    int lmax = arguments.integer("KSMAX"), sets = arguments.integer("KPRTRW");
    if (lmax < 0) fail("KSMAX is ", lmax, "; it must be 0 or more");
    int set = static_cast<int>(arguments.numbers("KMYSETW", 1, sets)[0]);
    OrderLists orders = deal_orders(lmax, sets);
    answer_all(arguments, {"KSMAX", "KTMAX", "KPRTRW", "KMYSETW"}, [&](const std::string &name) {
        return inquire_orders(lmax, arguments.integer("KTMAX"), orders, set, name);
    });
}

void get_current(const Arguments &arguments) {
    arguments.set("KRESOL", number(library().current));
    arguments.set("LDLAM", number(0));
}

void sugawc(const Arguments &arguments) {
    auto grid = create(bfsht_grid_destroy, bfsht_grid_gauss, arguments.integer("KDGLG"), 1);
    Answer sines = {of_each_ring(bfsht_grid_latitudes, grid.get())},
           weights = {of_each_ring(bfsht_grid_weights, grid.get())};
    for (double &value : sines.values) value = std::sin(value);
    for (double &value : weights.values) value /= 4 * M_PI;
    arguments.set("PMU", sines);
    arguments.set("PW", weights);
}

void trans_release(const Arguments &arguments) { library().release(arguments.integer("KRESOL")); }

// The mode INTER keeps the resolutions for another SETUP_TRANS0, which needs nothing here.
void trans_end(const Arguments &arguments) {
    std::string mode = arguments.has("CDMODE") ? arguments.text("CDMODE") : "FINAL";
    if (mode == "FINAL") library().end();
    else if (mode != "INTER") fail("CDMODE is '", mode, "'; it must be FINAL or INTER");
}

}  // namespace dropin::fortran
