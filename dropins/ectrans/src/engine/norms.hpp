// SPECNORM and GPNORM_TRANS. The functions that return results are collective, and give them to every rank.
#pragma once

#include "engine/resolution.hpp"

namespace dropin {

// The root of each field's mean square, in which degree l counts `metric[l]` times, or once if that list is empty.
std::vector<double> spectral_norms(const Resolution &resolution, const Fields &spectra,
                                   const std::vector<Index> &owners, const std::vector<double> &metric);

// The mean of each field, by the weights of the Gauss grid.
std::vector<double> grid_means(const Resolution &resolution, const Fields &grids);
void adjoint_grid_means(const Resolution &resolution, const std::vector<double> &means, const Fields &grids);

// The least or the greatest value of each field at this rank's points.
std::vector<double> own_extremes(const Resolution &resolution, const Fields &grids, Reduction which);

}  // namespace dropin
