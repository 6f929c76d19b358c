// The functions of transi that concern the whole process.
#include "transi/calls.hpp"

using namespace dropin;
using namespace dropin::transi;

#if WITH_MPI
extern "C" {
const char *fiat_version();
unsigned int fiat_version_int();
const char *fiat_version_str();
const char *fiat_git_sha1();
const char *fiat_git_sha1_abbrev(unsigned int length);
}
#define OF_FIAT(call, without) call
#else
#define OF_FIAT(call, without) without
#endif

namespace {

// They count from the next start.
struct {
    int most_resolutions = 100, field_sets = 1;
    double radius = 6371220;
    bool use_mpi = true;
} choices;

bool is_started = false;

// It stands where ecTrans gives its commit, so that a log shows which library ran.
constexpr const char *IDENTITY = "bfsht";

}  // namespace

void dropin::transi::start() {
    if (is_started && library().is_started()) return;
    Settings settings;
    settings.most_resolutions = choices.most_resolutions;
    settings.bands = choices.use_mpi ? mpl::start() : 1;
    settings.equal_regions = true;
    if (choices.use_mpi && (choices.field_sets < 1 || settings.bands % choices.field_sets != 0)) {
        fail("nprtrv is ", choices.field_sets, ", which does not divide the ", settings.bands, " ranks");
    }
    settings.order_sets = choices.use_mpi ? settings.bands / choices.field_sets : 1;
    settings.use_mpl = choices.use_mpi;
    settings.radius = choices.radius;
    library().start(settings);
    is_started = true;
}

int trans_set_handles_limit(int limit) {
    choices.most_resolutions = limit;
    return TRANS_SUCCESS;
}

int trans_set_radius(double radius) {
    choices.radius = radius;
    return TRANS_SUCCESS;
}

int trans_set_nprtrv(int nprtrv) {
    choices.field_sets = nprtrv;
    return TRANS_SUCCESS;
}

int trans_use_mpi(_bool yes) {
    choices.use_mpi = yes != 0;
    return TRANS_SUCCESS;
}

int trans_init() { return guard(__func__, start); }

int trans_finalize() {
    return guard(__func__, [] {
        library().end();
        if (choices.use_mpi) mpl::end();
        is_started = false;
    });
}

const char *trans_error_msg(int errcode) {
    if (errcode == TRANS_SUCCESS) return "success";
    switch (static_cast<Status>(errcode)) {
    case Status::error: return "the call failed; the cause is on the standard error stream";
    case Status::not_implemented:
        return "bfsht's drop-in for ecTrans lacks the feature named on the standard error stream";
    case Status::missing: return "a member that the call needs is null or unset";
    case Status::unrecognized: return "a name was not recognized";
    case Status::stale: return "these arguments have been used before";
    }
    return "no such status";
}

const char *ectrans_version() { return ECTRANS_VERSION_TEXT; }
const char *ectrans_version_str() { return ECTRANS_VERSION_TEXT; }
unsigned int ectrans_version_int() { return ECTRANS_VERSION; }
const char *ectrans_git_sha1() { return IDENTITY; }
const char *ectrans_git_sha1_abbrev(unsigned int) { return IDENTITY; }

// Only MPI needs fiat.
const char *ectrans_fiat_version() { return OF_FIAT(fiat_version(), "none"); }
const char *ectrans_fiat_version_str() { return OF_FIAT(fiat_version_str(), "none"); }
unsigned int ectrans_fiat_version_int() { return OF_FIAT(fiat_version_int(), 0); }
const char *ectrans_fiat_git_sha1() { return OF_FIAT(fiat_git_sha1(), "none"); }
const char *ectrans_fiat_git_sha1_abbrev([[maybe_unused]] unsigned int length) {
    return OF_FIAT(fiat_git_sha1_abbrev(length), "none");
}
