#include "engine/files.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

namespace dropin {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE *)>;

// How the files of ecTrans itself begin.
constexpr std::string_view LEGPOL = "LEGPOL";

bool is_from_ectrans(const Files &files) {
    if (files.read.empty()) return files.cache.substr(0, LEGPOL.size()) == LEGPOL;
    File file(std::fopen(files.read.c_str(), "rb"), std::fclose);
    char start[LEGPOL.size()] = {};
    return file && std::fread(start, sizeof start, 1, file.get()) == 1 &&
           std::string_view(start, sizeof start) == LEGPOL;
}

Handle<bfsht_plan> load(const Files &files, const bfsht_options *options) {
    if (!files.read.empty()) return create(bfsht_plan_destroy, bfsht_plan_load, files.read.c_str(), options);
    // bfsht reads only from a path, so the cache gets one in memory.
    File file(fdopen(memfd_create("cache", MFD_CLOEXEC), "wb"), std::fclose);
    if (!file || std::fwrite(files.cache.data(), files.cache.size(), 1, file.get()) != 1 ||
        std::fflush(file.get()) != 0) {
        fail("the cache could not be copied: ", std::strerror(errno));
    }
    std::string path = "/proc/self/fd/" + std::to_string(fileno(file.get()));
    bfsht_plan *plan = nullptr;
    if (bfsht_plan_load(path.c_str(), options, &plan) != BFSHT_OK) fail("the cache is no plan: ", bfsht_last_error());
    return {plan, bfsht_plan_destroy};
}

void check_shape(const bfsht_plan *plan, const Shape &shape, const bfsht_grid *grid, const std::string &source) {
    auto spectrum = create(bfsht_spectrum_destroy, bfsht_plan_spectrum, plan);
    Index lmax = query(bfsht_spectrum_lmax, spectrum.get());
    if (lmax != shape.lmax) fail(source, " is for the truncation ", lmax, ", not ", shape.lmax);

    auto saved = create(bfsht_grid_destroy, bfsht_plan_grid, plan);
    auto agree = [&](auto function) { return of_each_ring(function, saved.get()) == of_each_ring(function, grid); };
    if (!agree(bfsht_grid_ring_lengths) || !agree(bfsht_grid_colatitudes) || !agree(bfsht_grid_first_longitudes)) {
        fail(source, " is for another grid: ", query<const char *>(bfsht_grid_description, saved.get()));
    }
    if ((query<int>(bfsht_plan_precision, plan) == BFSHT_PRECISION_SINGLE) != (shape.bytes == 4)) {
        fail(source, " is for the other precision");
    }
    if (query(bfsht_spectrum_len, spectrum.get()) != (lmax + 1) * (lmax + 2) ||
        query<int>(bfsht_spectrum_normalization, spectrum.get()) != BFSHT_NORM_FOUR_PI ||
        query<int>(bfsht_spectrum_condon_shortley, spectrum.get()) != 0) {
        fail(source, " is a plan whose coefficients are not those of ecTrans");
    }
}

}  // namespace

Handle<bfsht_plan> obtain_plan(const Shape &shape, const Files &files) {
    auto grid = grid_of(shape);
    auto options = options_of(shape);
    std::string source = files.read.empty() ? "the cache" : files.read;
    bool loads = !files.read.empty() || !files.cache.empty();
    if (loads && is_from_ectrans(files)) {
        std::fprintf(stderr, "bfsht: %s holds ecTrans's own polynomials, so the tables are computed anew\n",
                     source.c_str());
        loads = false;
    }
    auto plan = loads ? load(files, options.get())
                      : create(bfsht_plan_destroy, bfsht_plan_create, grid.get(), shape.lmax, options.get());
    if (loads) check_shape(plan.get(), shape, grid.get(), source);
    if (!files.write.empty()) must(bfsht_plan_save(plan.get(), files.write.c_str()));
    return plan;
}

}  // namespace dropin
