// The functions of transi that take fields, and the constructors of their arguments.
#include <algorithm>

#include "engine/cos_winds.hpp"
#include "engine/norms.hpp"
#include "engine/transform.hpp"
#include "engine/wholes.hpp"
#include "transi/calls.hpp"

using namespace dropin;
using namespace dropin::transi;

namespace {

constexpr int BYTES = sizeof(double);

template <class Call> Call with_trans(Trans_t *trans) {
    Call call = {};
    call.trans = trans;
    return call;
}

template <class Call> Call with_one_block(Trans_t *trans) {
    Call call = with_trans<Call>(trans);
    call.nproma = trans ? trans->ngptot : 0;
    call.ngpblks = 1;
    return call;
}

// Each set of arguments serves one call.
template <class Call, class Work> int once(const char *function, Call *call, const Work &work) {
    return guard(function, [&] {
        if (present(call, "the argument")->count > 0)
            throw Error(Status::stale, "these arguments have been used before");
        call->count = 1;
        work(*call);
    });
}

Index counted(int count, const char *name) {
    if (count < 0) fail(name, " is ", count, "; it must be 0 or more");
    return count;
}

// transi declares some of its outputs const.
Fields view(const double *data, const char *name, Index count, Index size, bool field_fastest) {
    if (count * size > 0) present(data, name);
    return tight(const_cast<double *>(data), BYTES, count, size, field_fastest);
}

template <class Call> Fields blocks(const Call &call, Index count, Index size) {
    if (size == 0) return view(call.rgp, "rgp", count, 0, false);
    if (call.nproma < 1 || Index{call.nproma} * call.ngpblks < size) {
        fail(call.ngpblks, " blocks (ngpblks) of ", call.nproma, " points (nproma) cannot hold ", size, " points");
    }
    Fields grids = view(call.rgp, "rgp", count, call.nproma, false);
    grids.block = call.nproma;
    grids.block_step = count * call.nproma;
    return grids;
}

// transi has no lists of sets, so all fields are in the first.
std::vector<Index> owners(Index count, const Ranks &ranks) {
    if (ranks.field_sets > 1)
        lack("coefficients in several sets of fields (nprtrv) through transi, which cannot name them");
    return std::vector<Index>(count);
}

template <class Call> void transform(const Call &call, int op, const Extras &extras = {}) {
    Resolution &resolution = resolution_of(call.trans);
    const Ranks &ranks = *resolution.ranks;
    auto spectra = [&](const double *data, const char *name, const std::vector<Index> &sets) {
        return view(data, name, length(sets), resolution.coefficient_count(), true);
    };
    Transform job;
    job.extras = extras;
    job.latlon = resolution.rings != Rings::gauss;
    job.global = call.lglobal == 1;
    job.winds.owners = owners(counted(call.nvordiv, "nvordiv"), ranks);
    job.winds.vorticity = spectra(call.rspvor, "rspvor", job.winds.owners);
    job.winds.divergence = spectra(call.rspdiv, "rspdiv", job.winds.owners);
    Scalars &scalars = job.scalars.emplace_back();
    scalars.owners = owners(counted(call.nscalar, "nscalar"), ranks);
    scalars.spectra = spectra(call.rspscalar, "rspscalar", scalars.owners);
    if (job.global && ranks.count > 1) fail("lglobal is for one rank, and there are ", ranks.count);
    Index count = job.grid_field_count();
    job.share(job.global ? view(call.rgp, "rgp", count, call.trans->ngptotg, false)
                         : blocks(call, count, resolution.point_count()));
    run(resolution, op, job);
}

template <class Call> Extras extras_of(const Call &call) {
    return {call.lvordivgp == 1, call.lvordivgp == 1, call.luvder_EW == 1, call.lscalarders == 1};
}

Wholes rooted_at(const int *roots, const char *name, int nfld, const Ranks &ranks) {
    Wholes fields;
    for (Index i = 0; i < counted(nfld, "nfld"); i++) {
        int root = present(roots, name)[i];
        if (root < 1 || root > ranks.count) fail(name, "[", i, "] is ", root, "; it must be from 1 to ", ranks.count);
        fields.roots.push_back(root - 1);
    }
    return fields;
}

template <class Call> void move_grids(const Call &call, Direction direction, const int *roots, const char *name) {
    const Resolution &resolution = resolution_of(call.trans);
    const Ranks &ranks = *resolution.ranks;
    resolution.need_grid();
    Wholes fields = rooted_at(roots, name, call.nfld, ranks);
    fields.owners.resize(call.nfld);
    fields.whole = view(call.rgpg, "rgpg", count_of(fields.roots, ranks.mine), call.trans->ngptotg, false);
    fields.parts = blocks(call, call.nfld, resolution.point_count());
    Division points = resolution.points_on_rings(direction == Direction::scatter ? Equator::repeat : Equator::skip);
    move_wholes(ranks, BYTES, direction, points, call.trans->ngptotg, fields);
}

template <class Call> void move_spectra(const Call &call, Direction direction, const int *roots, const char *name) {
    const Resolution &resolution = resolution_of(call.trans);
    const Ranks &ranks = *resolution.ranks;
    Wholes fields = rooted_at(roots, name, call.nfld, ranks);
    fields.owners = owners(call.nfld, ranks);
    fields.whole = view(call.rspecg, "rspecg", count_of(fields.roots, ranks.mine), coefficient_len(resolution.lmax), true);
    fields.parts = view(call.rspec, "rspec", call.nfld, resolution.coefficient_count(), true);
    move_wholes(ranks, BYTES, direction, resolution.coefficients, coefficient_len(resolution.lmax), fields);
    if (direction == Direction::gather) clean_order_0(ranks, fields.whole, resolution.lmax);
}

void vordiv_to_uv(const VorDivToUV_t &call) {
    if (call.nsmax == 0) throw Error(Status::missing, "nsmax is not set");
    start();
    const Ranks &ranks = *library().ranks;
    Index lmax = counted(call.nsmax, "nsmax"), count = length(owners(counted(call.nfld, "nfld"), ranks));
    OrderLists orders = deal_orders(lmax, ranks.order_sets);
    Index size = divide_coefficients(orders, lmax, lmax, ranks).size_on(ranks.mine);
    if (call.ncoeff == 0 && size > 0) throw Error(Status::missing, "ncoeff is not set");
    if (call.ncoeff < size) fail("ncoeff is ", call.ncoeff, ", and the truncation needs ", size);
    auto spectra = [&](const double *data, const char *name) { return view(data, name, count, size, true); };
    cos_winds(orders[ranks.order_set()], lmax, library().settings.radius, spectra(call.rspvor, "rspvor"),
              spectra(call.rspdiv, "rspdiv"), spectra(call.rspu, "rspu"), spectra(call.rspv, "rspv"));
}

void specnorm(const SpecNorm_t &call) {
    const Resolution &resolution = resolution_of(call.trans);
    const Ranks &ranks = *resolution.ranks;
    if (counted(call.nfld, "nfld") == 0) return;
    if (call.nmaster < 1 || call.nmaster > ranks.count)
        fail("nmaster is ", call.nmaster, "; it must be from 1 to ", ranks.count);
    bool is_master = ranks.mine == call.nmaster - 1;
    if (is_master) present(call.rnorm, "rnorm");
    std::vector<double> metric;
    if (call.rmet) metric.assign(call.rmet, call.rmet + resolution.lmax + 1);
    Fields spectra = view(call.rspec, "rspec", call.nfld, resolution.coefficient_count(), true);
    std::vector<double> norms = spectral_norms(resolution, spectra, owners(call.nfld, ranks), metric);
    if (is_master) std::copy(norms.begin(), norms.end(), call.rnorm);
}

}  // namespace

DirTrans_t new_dirtrans(Trans_t *trans) { return with_one_block<DirTrans_t>(trans); }
DirTransAdj_t new_dirtrans_adj(Trans_t *trans) { return with_one_block<DirTransAdj_t>(trans); }
InvTrans_t new_invtrans(Trans_t *trans) { return with_one_block<InvTrans_t>(trans); }
InvTransAdj_t new_invtrans_adj(Trans_t *trans) { return with_one_block<InvTransAdj_t>(trans); }
DistGrid_t new_distgrid(Trans_t *trans) { return with_one_block<DistGrid_t>(trans); }
GathGrid_t new_gathgrid(Trans_t *trans) { return with_one_block<GathGrid_t>(trans); }
DistSpec_t new_distspec(Trans_t *trans) { return with_trans<DistSpec_t>(trans); }
GathSpec_t new_gathspec(Trans_t *trans) { return with_trans<GathSpec_t>(trans); }
VorDivToUV_t new_vordiv_to_UV() { return {}; }

SpecNorm_t new_specnorm(Trans_t *trans) {
    auto call = with_trans<SpecNorm_t>(trans);
    call.nmaster = 1;
    return call;
}

int trans_dirtrans(DirTrans_t *arguments) {
    return once(__func__, arguments, [](const auto &call) { transform(call, BFSHT_ANALYSIS); });
}

int trans_dirtrans_adj(DirTransAdj_t *arguments) {
    return once(__func__, arguments, [](const auto &call) { transform(call, BFSHT_ADJOINT_ANALYSIS); });
}

int trans_invtrans(InvTrans_t *arguments) {
    return once(__func__, arguments, [](const auto &call) { transform(call, BFSHT_SYNTHESIS, extras_of(call)); });
}

int trans_invtrans_adj(InvTransAdj_t *arguments) {
    return once(__func__, arguments,
                [](const auto &call) { transform(call, BFSHT_ADJOINT_SYNTHESIS, extras_of(call)); });
}

int trans_distgrid(DistGrid_t *arguments) {
    return once(__func__, arguments,
                [](const auto &call) { move_grids(call, Direction::scatter, call.nfrom, "nfrom"); });
}

int trans_gathgrid(GathGrid_t *arguments) {
    return once(__func__, arguments, [](const auto &call) { move_grids(call, Direction::gather, call.nto, "nto"); });
}

int trans_distspec(DistSpec_t *arguments) {
    return once(__func__, arguments,
                [](const auto &call) { move_spectra(call, Direction::scatter, call.nfrom, "nfrom"); });
}

int trans_gathspec(GathSpec_t *arguments) {
    return once(__func__, arguments, [](const auto &call) { move_spectra(call, Direction::gather, call.nto, "nto"); });
}

int trans_vordiv_to_UV(VorDivToUV_t *arguments) { return once(__func__, arguments, vordiv_to_uv); }

int trans_specnorm(SpecNorm_t *arguments) { return once(__func__, arguments, specnorm); }
