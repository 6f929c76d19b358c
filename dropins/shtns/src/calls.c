/* The transforms' many names, each of which only lists its arrays. */
#include "internal.h"

#define SYNTHESIS(...) ((Arrays){BFSHT_SYNTHESIS, __VA_ARGS__})
#define ANALYSIS(...) ((Arrays){BFSHT_ANALYSIS, __VA_ARGS__})

static int lmax_of(shtns_cfg shtns) { return config_of(shtns)->info.lmax; }

static cplx *zeros_of(shtns_cfg shtns) { return bfshtns_with_grid(shtns)->zeros; }

/* With order 0 alone, one component of a vector with one potential is 0, and the caller need give it no array. It then
 * gets `spare`, which the caller of this function frees. */
static void *or_spare(void *values, bool is_zonal, size_t scalars, void **spare) {
    return values || !is_zonal ? values : (*spare = bfshtns_allocate(scalars, sizeof(double)));
}

/* ---- Up to a degree ---- */

void SH_to_spat_l(shtns_cfg shtns, cplx *Qlm, double *Vr, int ltr) {
    bfshtns_transform(shtns, SYNTHESIS(1, {Qlm}, {Vr}), ltr);
}

void SHsph_to_spat_l(shtns_cfg shtns, cplx *Slm, double *Vt, double *Vp, int ltr) {
    cplx *zeros = zeros_of(shtns);
    void *spare = NULL;
    Vp = or_spare(Vp, shtns->mmax == 0, shtns->nspat, &spare);
    SHsphtor_to_spat_l(shtns, Slm, zeros, Vt, Vp, ltr);
    free(spare);
}

void SHtor_to_spat_l(shtns_cfg shtns, cplx *Tlm, double *Vt, double *Vp, int ltr) {
    cplx *zeros = zeros_of(shtns);
    void *spare = NULL;
    Vt = or_spare(Vt, shtns->mmax == 0, shtns->nspat, &spare);
    SHsphtor_to_spat_l(shtns, zeros, Tlm, Vt, Vp, ltr);
    free(spare);
}

void SHsphtor_to_spat_l(shtns_cfg shtns, cplx *Slm, cplx *Tlm, double *Vt, double *Vp, int ltr) {
    bfshtns_transform(shtns, SYNTHESIS(2, {Slm, Tlm}, {Vt, Vp}), ltr);
}

void SHqst_to_spat_l(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double *Vr, double *Vt, double *Vp, int ltr) {
    bfshtns_transform(shtns, SYNTHESIS(3, {Qlm, Slm, Tlm}, {Vr, Vt, Vp}), ltr);
}

void spat_to_SH_l(shtns_cfg shtns, double *Vr, cplx *Qlm, int ltr) {
    bfshtns_transform(shtns, ANALYSIS(1, {Qlm}, {Vr}), ltr);
}

void spat_to_SHsphtor_l(shtns_cfg shtns, double *Vt, double *Vp, cplx *Slm, cplx *Tlm, int ltr) {
    bfshtns_transform(shtns, ANALYSIS(2, {Slm, Tlm}, {Vt, Vp}), ltr);
}

void spat_to_SHqst_l(shtns_cfg shtns, double *Vr, double *Vt, double *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm, int ltr) {
    bfshtns_transform(shtns, ANALYSIS(3, {Qlm, Slm, Tlm}, {Vr, Vt, Vp}), ltr);
}

/* ---- Every degree ---- */

void SH_to_spat(shtns_cfg shtns, cplx *Qlm, double *Vr) { SH_to_spat_l(shtns, Qlm, Vr, lmax_of(shtns)); }

void SHsph_to_spat(shtns_cfg shtns, cplx *Slm, double *Vt, double *Vp) {
    SHsph_to_spat_l(shtns, Slm, Vt, Vp, lmax_of(shtns));
}

void SHtor_to_spat(shtns_cfg shtns, cplx *Tlm, double *Vt, double *Vp) {
    SHtor_to_spat_l(shtns, Tlm, Vt, Vp, lmax_of(shtns));
}

void SHsphtor_to_spat(shtns_cfg shtns, cplx *Slm, cplx *Tlm, double *Vt, double *Vp) {
    SHsphtor_to_spat_l(shtns, Slm, Tlm, Vt, Vp, lmax_of(shtns));
}

void SHqst_to_spat(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double *Vr, double *Vt, double *Vp) {
    SHqst_to_spat_l(shtns, Qlm, Slm, Tlm, Vr, Vt, Vp, lmax_of(shtns));
}

void spat_to_SH(shtns_cfg shtns, double *Vr, cplx *Qlm) { spat_to_SH_l(shtns, Vr, Qlm, lmax_of(shtns)); }

void spat_to_SHsphtor(shtns_cfg shtns, double *Vt, double *Vp, cplx *Slm, cplx *Tlm) {
    spat_to_SHsphtor_l(shtns, Vt, Vp, Slm, Tlm, lmax_of(shtns));
}

void spat_to_SHqst(shtns_cfg shtns, double *Vr, double *Vt, double *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm) {
    spat_to_SHqst_l(shtns, Vr, Vt, Vp, Qlm, Slm, Tlm, lmax_of(shtns));
}

/* ---- One order ---- */

void SH_to_spat_ml(shtns_cfg shtns, int im, cplx *Ql, cplx *Vr, int ltr) {
    bfshtns_transform_order(shtns, SYNTHESIS(1, {Ql}, {Vr}), im, ltr);
}

void SHsph_to_spat_ml(shtns_cfg shtns, int im, cplx *Sl, cplx *Vt, cplx *Vp, int ltr) {
    cplx *zeros = zeros_of(shtns);
    void *spare = NULL;
    Vp = or_spare(Vp, im == 0, 2 * (size_t)shtns->nlat, &spare);
    SHsphtor_to_spat_ml(shtns, im, Sl, zeros, Vt, Vp, ltr);
    free(spare);
}

void SHtor_to_spat_ml(shtns_cfg shtns, int im, cplx *Tl, cplx *Vt, cplx *Vp, int ltr) {
    cplx *zeros = zeros_of(shtns);
    void *spare = NULL;
    Vt = or_spare(Vt, im == 0, 2 * (size_t)shtns->nlat, &spare);
    SHsphtor_to_spat_ml(shtns, im, zeros, Tl, Vt, Vp, ltr);
    free(spare);
}

void SHsphtor_to_spat_ml(shtns_cfg shtns, int im, cplx *Sl, cplx *Tl, cplx *Vt, cplx *Vp, int ltr) {
    bfshtns_transform_order(shtns, SYNTHESIS(2, {Sl, Tl}, {Vt, Vp}), im, ltr);
}

void SHqst_to_spat_ml(shtns_cfg shtns, int im, cplx *Ql, cplx *Sl, cplx *Tl, cplx *Vr, cplx *Vt, cplx *Vp, int ltr) {
    bfshtns_transform_order(shtns, SYNTHESIS(3, {Ql, Sl, Tl}, {Vr, Vt, Vp}), im, ltr);
}

void spat_to_SH_ml(shtns_cfg shtns, int im, cplx *Vr, cplx *Ql, int ltr) {
    bfshtns_transform_order(shtns, ANALYSIS(1, {Ql}, {Vr}), im, ltr);
}

void spat_to_SHsphtor_ml(shtns_cfg shtns, int im, cplx *Vt, cplx *Vp, cplx *Sl, cplx *Tl, int ltr) {
    bfshtns_transform_order(shtns, ANALYSIS(2, {Sl, Tl}, {Vt, Vp}), im, ltr);
}

void spat_to_SHqst_ml(shtns_cfg shtns, int im, cplx *Vr, cplx *Vt, cplx *Vp, cplx *Ql, cplx *Sl, cplx *Tl, int ltr) {
    bfshtns_transform_order(shtns, ANALYSIS(3, {Ql, Sl, Tl}, {Vr, Vt, Vp}), im, ltr);
}

/* ---- Complex fields ---- */

void SH_to_spat_cplx(shtns_cfg shtns, cplx *alm, cplx *z) {
    bfshtns_transform_complex(shtns, SYNTHESIS(1, {alm}, {z}));
}

void SHsphtor_to_spat_cplx(shtns_cfg shtns, cplx *Slm, cplx *Tlm, cplx *Vt, cplx *Vp) {
    bfshtns_transform_complex(shtns, SYNTHESIS(2, {Slm, Tlm}, {Vt, Vp}));
}

void SHqst_to_spat_cplx(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, cplx *Vr, cplx *Vt, cplx *Vp) {
    bfshtns_transform_complex(shtns, SYNTHESIS(3, {Qlm, Slm, Tlm}, {Vr, Vt, Vp}));
}

void spat_cplx_to_SH(shtns_cfg shtns, cplx *z, cplx *alm) { bfshtns_transform_complex(shtns, ANALYSIS(1, {alm}, {z})); }

void spat_cplx_to_SHsphtor(shtns_cfg shtns, cplx *Vt, cplx *Vp, cplx *Slm, cplx *Tlm) {
    bfshtns_transform_complex(shtns, ANALYSIS(2, {Slm, Tlm}, {Vt, Vp}));
}

void spat_cplx_to_SHqst(shtns_cfg shtns, cplx *Vr, cplx *Vt, cplx *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm) {
    bfshtns_transform_complex(shtns, ANALYSIS(3, {Qlm, Slm, Tlm}, {Vr, Vt, Vp}));
}
