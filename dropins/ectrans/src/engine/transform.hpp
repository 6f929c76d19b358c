// A call of INV_TRANS, DIR_TRANS or their adjoints, as the two interfaces hand it over.
#pragma once

#include <functional>

#include "engine/resolution.hpp"

namespace dropin {

// The coefficients are those of this rank's fields, and `owners` has the set of each field on the grid.
struct Scalars {
    std::vector<Index> owners;
    Fields spectra;
    Fields values, northward, eastward;
};

struct Winds {
    std::vector<Index> owners;
    Fields vorticity, divergence;
    Fields grid_vorticity, grid_divergence, u, v, u_eastward, v_eastward;
};

// What is on the grid besides winds and scalars.
struct Extras {
    bool vorticity = false, divergence = false, wind_derivatives = false, scalar_derivatives = false;
};

// ecTrans's FSPGL_PROC.
struct Callback {
    void (*procedure)(const int *order, const int *first_row, const int *rows, const int *nfields,
                      const void *cosines_squared, void *fourier, const int *place_of_u, const int *nwinds,
                      const int *nscalars, const int *wind_numbers) = nullptr;
    // The precision of the cosines.
    int cosine_bytes = 8;
};

struct Transform {
    Winds winds;
    std::vector<Scalars> scalars;
    Extras extras;
    bool latlon = false;
    // The grid arrays hold whole fields with the equator once, on one rank.
    bool global = false;
    Callback callback;

    // Visit the arrays on the grid, with their numbers of fields, in the order in which PGP has them.
    void each_grid_array(const std::function<void(Fields &, Index)> &visit);
    Index grid_field_count();
    // Makes them all slices of one array.
    void share(const Fields &grids);
};

// Collective. As in ecTrans, the adjoint of synthesis adds to the coefficients, and that of analysis sets them to 0.
void run(Resolution &resolution, int op, const Transform &transform);

}  // namespace dropin
