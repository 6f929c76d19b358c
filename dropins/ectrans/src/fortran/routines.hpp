// ecTrans's Fortran routines.
#pragma once

#include <algorithm>

#include "engine/wholes.hpp"
#include "fortran/arguments.hpp"

namespace dropin::fortran {

inline Resolution &resolution_of(const Arguments &arguments) {
    return library().select(arguments.integer("KRESOL", 1));
}

// The number of fields in an array of coefficients, or 0 if it is absent.
inline Index field_count(const Arguments &arguments, const std::string &name) {
    return arguments.has(name) ? arguments.array(name).extent[0] : 0;
}

// setup.cpp
void setup_trans0(const Arguments &arguments);
void setup_trans(const Arguments &arguments);
void trans_inq(const Arguments &arguments);
void ini_spec_dist(const Arguments &arguments);
void get_current(const Arguments &arguments);
void sugawc(const Arguments &arguments);
void trans_release(const Arguments &arguments);
void trans_end(const Arguments &arguments);

// transforms.cpp
void transform(const Arguments &arguments, int op);
void vordiv_to_uv(const Arguments &arguments);

// collectives.cpp
void move_spectra(const Arguments &arguments, Direction direction);
void move_grids(const Arguments &arguments, Direction direction);
void specnorm(const Arguments &arguments);
void gpnorm_trans(const Arguments &arguments);
void gpnorm_transad(const Arguments &arguments);

}  // namespace dropin::fortran
