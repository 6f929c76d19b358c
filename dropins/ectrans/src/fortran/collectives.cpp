// The routines that bring whole fields or their norms to one rank, or whole fields from it.
#include "engine/norms.hpp"
#include "fortran/routines.hpp"

namespace dropin::fortran {
namespace {

Index count_named(const Arguments &arguments, const std::string &name) {
    if (arguments.integer(name) < 0) fail(name, " is ", arguments.integer(name), "; it must be 0 or more");
    return arguments.integer(name);
}

std::vector<Index> roots_of(const Arguments &arguments, Direction direction, const Ranks &ranks) {
    bool scatters = direction == Direction::scatter;
    return arguments.numbers(scatters ? "KFROM" : "KTO", count_named(arguments, scatters ? "KFDISTG" : "KFGATHG"),
                             ranks.count);
}

std::vector<Index> places_in(const Arguments &arguments, const std::string &name, int dimension, Index count) {
    if (!arguments.has("KSORT") || count == 0) return {};
    return arguments.numbers("KSORT", count, arguments.array(name).extent[dimension]);
}

// Without KVSET, each set of fields is on its own.
std::vector<Index> in_own_set(const std::vector<Index> &roots, const Ranks &ranks) {
    for (Index root : roots) {
        if (root % ranks.field_sets != ranks.field_set())
            fail("KVSET is missing, and rank ", root + 1, " is in another set of fields");
    }
    return std::vector<Index>(roots.size(), ranks.field_set());
}

Fields norm_fields(const Arguments &arguments, const Resolution &resolution) {
    return arguments.blocks("PGP", resolution.bytes, count_named(arguments, "KFIELDS"), 2, resolution.point_count());
}

}  // namespace

void move_spectra(const Arguments &arguments, Direction direction) {
    const Resolution &resolution = resolution_of(arguments);
    const Ranks &ranks = *resolution.ranks;
    Index lmax = arguments.has("KSMAX") ? count_named(arguments, "KSMAX") : resolution.lmax;
    Division division = divide_coefficients(deal_orders(lmax, ranks.order_sets), lmax, lmax, ranks);
    int bytes = arguments.real_bytes, along = arguments.flag("LDIM1_IS_FLD", true) ? 0 : 1;

    Wholes fields;
    fields.roots = roots_of(arguments, direction, ranks);
    Index count = length(fields.roots);
    fields.owners =
        arguments.has("KVSET") ? arguments.numbers("KVSET", count, ranks.field_sets) : in_own_set(fields.roots, ranks);
    Index own = count_of(fields.owners, ranks.field_set());
    fields.whole =
        arguments.fields("PSPECG", bytes, along, count_of(fields.roots, ranks.mine), 1 - along, coefficient_len(lmax));
    fields.parts = arguments.fields("PSPEC", bytes, along, own, 1 - along, division.size_on(ranks.mine));
    fields.places = places_in(arguments, "PSPEC", along, own);
    move_wholes(ranks, bytes, direction, division, coefficient_len(lmax), fields);
    if (direction == Direction::gather && arguments.flag("LDZA0IP", true)) clean_order_0(ranks, fields.whole, lmax);
}

void move_grids(const Arguments &arguments, Direction direction) {
    const Resolution &resolution = resolution_of(arguments);
    const Ranks &ranks = *resolution.ranks;
    resolution.need_grid();
    int bytes = arguments.array("PGP").bytes;
    Index size = row_starts(resolution.lengths).back();

    Wholes fields;
    fields.roots = roots_of(arguments, direction, ranks);
    fields.owners.resize(fields.roots.size());
    fields.whole = arguments.fields("PGPG", bytes, 1, count_of(fields.roots, ranks.mine), 0, size);
    fields.parts = arguments.blocks("PGP", bytes, length(fields.roots), 2, resolution.point_count());
    fields.places = places_in(arguments, "PGP", 1, length(fields.roots));
    move_wholes(ranks, bytes, direction, resolution.points, size, fields);
}

void specnorm(const Arguments &arguments) {
    const Resolution &resolution = resolution_of(arguments);
    const Ranks &ranks = *resolution.ranks;
    Index master = arguments.has("KMASTER") ? arguments.numbers("KMASTER", 1, ranks.count)[0] : 0;
    if (ranks.mine == master && !arguments.has("PNORM")) fail("PNORM is missing");
    std::vector<Index> owners = arguments.owners("KVSET", field_count(arguments, "PSPEC"), ranks);
    Fields spectra = arguments.fields("PSPEC", resolution.bytes, 0, count_of(owners, ranks.field_set()), 1,
                                      resolution.coefficient_count());
    std::vector<double> metric =
        arguments.has("PMET") ? arguments.reals("PMET", resolution.lmax + 1) : std::vector<double>();
    Answer norms = {spectral_norms(resolution, spectra, owners, metric)};
    if (ranks.mine == master) arguments.set("PNORM", norms);
}

// Its tangent-linear form is the same without the extremes.
void gpnorm_trans(const Arguments &arguments) {
    const Resolution &resolution = resolution_of(arguments);
    bool is_first = resolution.ranks->mine == 0;
    Fields grids = norm_fields(arguments, resolution);
    Answer means = {grid_means(resolution, grids)};
    if (is_first) arguments.set("PAVE", means);
    if (!arguments.has("PMIN")) return;
    for (auto [name, which] : {std::pair("PMIN", Reduction::least), std::pair("PMAX", Reduction::greatest)}) {
        // With LDAVE_ONLY, each rank has found its own.
        Answer extremes = {arguments.flag("LDAVE_ONLY") ? arguments.reals(name, grids.count)
                                                        : own_extremes(resolution, grids, which)};
        resolution.ranks->reduce(extremes.values, which);
        if (is_first) arguments.set(name, extremes);
    }
}

void gpnorm_transad(const Arguments &arguments) {
    const Resolution &resolution = resolution_of(arguments);
    bool is_first = resolution.ranks->mine == 0;
    Fields grids = norm_fields(arguments, resolution);
    std::vector<double> zeros(grids.count), means = is_first ? arguments.reals("PAVE", grids.count) : zeros;
    resolution.ranks->reduce(means, Reduction::sum);
    adjoint_grid_means(resolution, means, grids);
    if (is_first) arguments.set("PAVE", {zeros});
}

}  // namespace dropin::fortran
