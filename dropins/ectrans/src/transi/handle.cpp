// The functions that describe, set up and delete a Trans_t. Its arrays come from malloc, as callers expect.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include "engine/inquiry.hpp"
#include "transi/calls.hpp"

using namespace dropin;
using namespace dropin::transi;

namespace {

// A member of Trans_t, and the argument of TRANS_INQ that gives it.
template <class T> struct Member {
    const char *name;
    T Trans_t::*place;
    const char *inquiry;
};

#define MEMBER(name, inquiry) {#name, &Trans_t::name, inquiry}

const Member<int> NUMBERS[] = {
    MEMBER(nspec, "KSPEC"),
    MEMBER(nspec2, "KSPEC2"),
    MEMBER(nspec2g, "KSPEC2G"),
    MEMBER(nspec2mx, "KSPEC2MX"),
    MEMBER(nump, "KNUMP"),
    MEMBER(nprtrw, "KPRTRW"),
    MEMBER(nprtrns, "KPRTRW"),
    MEMBER(nspolegl, "KSPOLEGL"),
    MEMBER(ldlam, "LDLAM"),
    MEMBER(ngptot, "KGPTOT"),
    MEMBER(ngptotg, "KGPTOTG"),
    MEMBER(ngptotmx, "KGPTOTMX"),
    MEMBER(nfrstloff, "KFRSTLOFF"),
    MEMBER(nptrfloff, "KPTRFLOFF"),
    MEMBER(nlei3, "KLEI3"),
    MEMBER(my_region_NS, "KMY_REGION_NS"),
    MEMBER(my_region_EW, "KMY_REGION_EW"),
};
const Member<int *> INTEGER_ARRAYS[] = {
    MEMBER(ngptotl, "KGPTOTL"),
    MEMBER(nmyms, "KMYMS"),
    MEMBER(nasm0, "KASM0"),
    MEMBER(numpp, "KUMPP"),
    MEMBER(npossp, "KPOSSP"),
    MEMBER(nptrms, "KPTRMS"),
    MEMBER(nallms, "KALLMS"),
    MEMBER(ndim0g, "KDIM0G"),
    MEMBER(nvalue, "KNVALUE"),
    MEMBER(nfrstlat, "KFRSTLAT"),
    MEMBER(nlstlat, "KLSTLAT"),
    MEMBER(nptrlat, "KPTRLAT"),
    MEMBER(nptrfrstlat, "KPTRFRSTLAT"),
    MEMBER(nptrlstlat, "KPTRLSTLAT"),
    MEMBER(nsta, "KSTA"),
    MEMBER(nonl, "KONL"),
    MEMBER(ldsplitlat, "LDSPLITLAT"),
    MEMBER(nultpp, "KULTPP"),
    MEMBER(nptrls, "KPTRLS"),
    MEMBER(nnmeng, "KNMENG"),
    MEMBER(npms, "KPMS"),
    MEMBER(ndglu, "KDGLU"),
};
const Member<double *> REAL_ARRAYS[] = {MEMBER(rmu, "PMU"), MEMBER(rgw, "PGW"), MEMBER(rpnm, "PRPNM"),
                                        MEMBER(rlapin, "PLAPIN")};

// The members that trans_setup fills without an inquiry.
const char *const OTHER_NAMES[] = {"ndgl", "nsmax", "myproc", "nproc", "n_regions", "n_regions_ns", "n_regions_ew"};

// Fills the array, which it allocates unless the caller or an earlier inquiry has.
template <class T, class Values> void fill(T *&array, const Values &values) {
    if (!array) array = static_cast<T *>(std::malloc((values.size() + 1) * sizeof(T)));
    if (!array) throw std::bad_alloc();
    std::transform(values.begin(), values.end(), array, [](auto value) { return static_cast<T>(value); });
}

template <class T> void discard(T *&array) {
    std::free(array);
    array = nullptr;
}

int set_path(const char *function, Trans_t *trans, char *Trans_t::*member, const char *path) {
    return guard(function, [&] {
        char *copy = nullptr;
        fill(copy, std::string_view(path, std::strlen(present(path, "filepath")) + 1));
        present(trans, "trans")->*member = copy;
    });
}

Request request_of(const Trans_t &trans) {
    if (trans.ndgl < 0 && trans.nsmax < 0) fail("neither the resolution nor the truncation is set");
    if (trans.ndgl == 0) fail("ndgl is 0; it must be positive");
    Request request;
    request.bytes = sizeof(double);
    request.lmax = trans.nsmax;
    request.grid_only = trans.nsmax < 0;
    request.split = trans.lsplit != 0;
    request.rings = trans.llatlon == 0 ? Rings::gauss : trans.llatlon == 2 ? Rings::shifted : Rings::poles;
    if (trans.ndgl > 0 && trans.nloen) request.lengths.assign(trans.nloen, trans.nloen + trans.ndgl);
    else if (trans.ndgl > 0) request.lengths.assign(trans.ndgl, trans.nlon < 0 ? 2 * Index{trans.ndgl} : trans.nlon);
    if (trans.ndgl > 0 && request.rings == Rings::poles)
        request.lengths.resize(Index{trans.ndgl} + 2, request.lengths[0]);
    if (trans.readfp) request.files.read = trans.readfp;
    if (trans.writefp) request.files.write = trans.writefp;
    if (trans.cachesize > 0)
        request.files.cache = {static_cast<const char *>(present(trans.cache, "cache")), trans.cachesize};
    return request;
}

void describe(Trans_t &trans, const Resolution &resolution) {
    auto number = [&](const Member<int> &member) {
        return static_cast<int>(inquire(library(), resolution, member.inquiry).values[0]);
    };
    for (const auto &member : NUMBERS) trans.*member.place = number(member);
    for (const auto &member : INTEGER_ARRAYS) trans.*member.place = nullptr;
    for (const auto &member : REAL_ARRAYS) trans.*member.place = nullptr;
    // Whole fields have the equator once.
    if (resolution.has_grid() && resolution.rings == Rings::poles)
        trans.ngptotg -= static_cast<int>(resolution.lengths[0]);
    trans.myproc = resolution.ranks->mine + 1;
    trans.nproc = resolution.ranks->count;
    const std::vector<int> &in_band = resolution.regions.in_band;
    trans.n_regions_NS = static_cast<int>(in_band.size());
    trans.n_regions_EW = *std::max_element(in_band.begin(), in_band.end());
    trans.n_regions = nullptr;
    fill(trans.n_regions, in_band);
}

void inquire_member(Trans_t &trans, const std::string &name) {
    auto is_named = [&](const char *known) { return strcasecmp(known, name.c_str()) == 0; };
    auto find = [&](const auto &members) {
        auto found = std::find_if(std::begin(members), std::end(members),
                                  [&](const auto &member) { return is_named(member.name); });
        return found == std::end(members) ? nullptr : found;
    };
    auto values = [&](const char *inquiry) { return inquire(library(), resolution_of(&trans), inquiry).values; };
    if (auto integers = find(INTEGER_ARRAYS)) fill(trans.*integers->place, values(integers->inquiry));
    else if (auto reals = find(REAL_ARRAYS)) fill(trans.*reals->place, values(reals->inquiry));
    else if (!find(NUMBERS) && std::none_of(std::begin(OTHER_NAMES), std::end(OTHER_NAMES), is_named)) {
        throw Error(Status::unrecognized, "Trans_t has no member '" + name + "' to inquire");
    }
}

}  // namespace

int trans_new(Trans_t *trans) {
    return guard(__func__, [&] {
        *present(trans, "trans") = {};
        trans->ndgl = trans->nlon = trans->nsmax = trans->flt = -1;
        trans->lsplit = 1;
        trans->fft = TRANS_FFTW;
    });
}

int trans_set_resol(Trans_t *trans, int ndgl, const int *nloen) {
    return guard(__func__, [&] {
        if (ndgl < 1) fail("ndgl is ", ndgl, "; it must be positive");
        std::vector<int> lengths(present(nloen, "nloen"), nloen + ndgl);
        present(trans, "trans")->ndgl = ndgl;
        trans->nloen = nullptr;
        fill(trans->nloen, lengths);
    });
}

// An odd number of latitudes includes the poles and the equator, and an even number is shifted.
int trans_set_resol_lonlat(Trans_t *trans, int nlon, int nlat) {
    return guard(__func__, [&] {
        if (nlon < 1 || nlat < 2) fail("a grid of ", nlon, " longitudes and ", nlat, " latitudes is too small");
        present(trans, "trans")->nlon = nlon;
        trans->ndgl = nlat - nlat % 2;
        trans->llatlon = nlat % 2 == 0 ? 2 : 1;
        discard(trans->nloen);
        if (nlat % 2 == 0) fill(trans->nloen, std::vector<int>(nlat, nlon));
    });
}

int trans_set_trunc(Trans_t *trans, int nsmax) {
    return guard(__func__, [&] { present(trans, "trans")->nsmax = nsmax; });
}

int trans_set_read(Trans_t *trans, const char *filepath) {
    return set_path(__func__, trans, &Trans_t::readfp, filepath);
}

int trans_set_write(Trans_t *trans, const char *filepath) {
    return set_path(__func__, trans, &Trans_t::writefp, filepath);
}

int trans_set_cache(Trans_t *trans, const void *cache, size_t size) {
    return guard(__func__, [&] {
        present(trans, "trans")->cache = cache;
        trans->cachesize = size;
    });
}

int trans_setup(Trans_t *trans) {
    return guard(__func__, [&] {
        Request request = request_of(*present(trans, "trans"));
        start();
        trans->handle = library().set_up(request);
        describe(*trans, resolution_of(trans));
    });
}

int trans_inquire(Trans_t *trans, const char *varlist) {
    return guard(__func__, [&] {
        std::string names = present(varlist, "varlist");
        std::replace(names.begin(), names.end(), ',', ' ');
        std::istringstream words(names);
        for (std::string name; words >> name;) inquire_member(*present(trans, "trans"), name);
    });
}

int trans_delete(Trans_t *trans) {
    return guard(__func__, [&] {
        discard(present(trans, "trans")->nloen);
        discard(trans->readfp);
        discard(trans->writefp);
        discard(trans->n_regions);
        for (const auto &member : INTEGER_ARRAYS) discard(trans->*member.place);
        for (const auto &member : REAL_ARRAYS) discard(trans->*member.place);
        library().release(trans->handle);
        trans->handle = 0;
    });
}
