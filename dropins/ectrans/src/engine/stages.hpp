// Synthesis in two stages, with the caller's FSPGL_PROC between them.
#pragma once

#include "engine/transform.hpp"

namespace dropin {

// Between the stages, a view of Fields has a line for each ring of each field, which holds that ring's Fourier
// coefficients. They come in ecTrans's order: vorticity, divergence, u, v, the scalars and their northward derivatives.
class Stages {
  public:
    // Each set of orders gets orders and rings of its own, which all sets of fields share.
    explicit Stages(Resolution &of);

    // Collective.
    void synthesize(const Transform &transform);

  private:
    Fields fetch(const Fields &spectra, Scratch &scratch);
    void legendre_stage(const Transform &transform, const Fields &lines);
    void legendre(const Fields &spectra, const Fields &lines) const;
    void legendre_winds(double radius, const Fields &vorticity, const Fields &divergence, const Fields &u,
                        const Fields &v) const;
    template <class Real> void call_back(const Transform &transform, const Fields &lines) const;
    Fields gather_rings(const Fields &lines);
    void differentiate(const Fields &lines) const;
    void fourier_stage(const Fields &lines, const std::vector<Index> &owners, const Fields &grids);

    Resolution &resolution;
    const Ranks &ranks;
    Index rows;
    std::vector<double> cosines;
    std::vector<Index> row_orders;
    std::vector<Subsets> sets;
    Handle<bfsht_partial_plan> plan;
    // Those of the plan's coefficients and points, and of a line as the plan and as the caller divide its orders.
    Division coefficients, points, plan_lines, caller_lines;
    Scratch line_scratch[2];
};

}  // namespace dropin
