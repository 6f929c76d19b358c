// The other side of bridge.f90.
#include <ISO_Fortran_binding.h>

#include <cstdio>
#include <functional>
#include <utility>

#include "fortran/routines.hpp"

namespace dropin::fortran {
namespace {

using Routine = std::function<void(const Arguments &)>;

template <class Choice> Routine with(void (*routine)(const Arguments &, Choice), Choice choice) {
    return [=](const Arguments &arguments) { routine(arguments, choice); };
}

const Routine &routine_named(const std::string &name) {
    // A program may end ecTrans from an exit handler, so this is never destroyed.
    static const auto &routines = *new std::map<std::string, Routine>{
        {"SETUP_TRANS0", setup_trans0},
        {"SETUP_TRANS", setup_trans},
        {"TRANS_INQ", trans_inq},
        {"INI_SPEC_DIST", ini_spec_dist},
        {"GET_CURRENT", get_current},
        {"SUGAWC", sugawc},
        {"TRANS_RELEASE", trans_release},
        {"TRANS_END", trans_end},
        {"TRANS_PNM", [](const Arguments &) { lack("the table of Legendre polynomials"); }},
        {"INV_TRANS", with(transform, BFSHT_SYNTHESIS)},
        {"INV_TRANSAD", with(transform, BFSHT_ADJOINT_SYNTHESIS)},
        {"DIR_TRANS", with(transform, BFSHT_ANALYSIS)},
        {"DIR_TRANSAD", with(transform, BFSHT_ADJOINT_ANALYSIS)},
        {"VORDIV_TO_UV", vordiv_to_uv},
        {"DIST_SPEC", with(move_spectra, Direction::scatter)},
        {"GATH_SPEC", with(move_spectra, Direction::gather)},
        {"DIST_GRID", with(move_grids, Direction::scatter)},
        {"DIST_GRID_32", with(move_grids, Direction::scatter)},
        {"GATH_GRID", with(move_grids, Direction::gather)},
        {"GATH_GRID_32", with(move_grids, Direction::gather)},
        {"SPECNORM", specnorm},
        {"GPNORM_TRANS", gpnorm_trans},
        {"GPNORM_TRANSTL", gpnorm_trans},
        {"GPNORM_TRANSAD", gpnorm_transad},
    };
    if (routines.count(name) == 0) lack("this routine");
    return routines.at(name);
}

// The call that an entry is handing over.
Arguments &pending() {
    static thread_local Arguments *arguments = new Arguments;
    return *arguments;
}

// The routines have no status, so a failure ends the program, as it does in ecTrans.
void guard(const char *name, const std::function<void()> &work) {
    try {
        work();
    } catch (const std::exception &error) {
        std::fprintf(stderr, "bfsht: %s: %s\n", name, error.what());
        mpl::abort();
    }
}

}  // namespace

extern "C" {

void bfsht_ectrans_hand_over(const char *name, const CFI_cdesc_t *argument) {
    Array array = {static_cast<char *>(argument->base_addr), static_cast<int>(argument->elem_len)};
    for (int i = 0; i < argument->rank; i++) {
        array.extent[i] = std::max<Index>(argument->dim[i].extent, 0);
        array.step[i] = argument->dim[i].sm / array.bytes;
    }
    pending().arrays[name] = array;
}

void bfsht_ectrans_hand_over_procedure(void (*procedure)()) { pending().procedure = procedure; }

void bfsht_ectrans_run_routine(const char *name, int bytes) {
    Arguments arguments = std::exchange(pending(), {});
    arguments.real_bytes = bytes;
    guard(name, [&] { routine_named(name)(arguments); });
}

void bfsht_ectrans_refuse_routine(const char *name, const char *feature) {
    guard(name, [&] { lack(feature); });
}
}

}  // namespace dropin::fortran
