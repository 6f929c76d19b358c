/*
 * Operators that couple neighbouring degrees. For orthonormal harmonics, with e(l)^2 = (l^2 - m^2) / (4 l^2 - 1),
 *
 *     cos(theta) Y(l) = e(l+1) Y(l+1) + e(l) Y(l-1)
 *     sin(theta) dY(l)/dtheta = l e(l+1) Y(l+1) - (l+1) e(l) Y(l-1)
 */
#include "internal.h"

/* The part of degree `to` in cos(theta) Y(from, m), for neighbouring degrees. */
static double coupling(const Config *config, int from, int to, int m) {
    if (from < m || from > config->info.lmax) return 0;
    double l = from > to ? from : to;
    double ratio = bfshtns_square_norm(config->norm, from) / bfshtns_square_norm(config->norm, to);
    return sqrt(ratio * (l - m) * (l + m) / (4 * l * l - 1));
}

void mul_ct_matrix(shtns_cfg shtns, double *mx) {
    const Config *config = config_of(shtns);
    REQUIRE_POINTER(mx);
    for (size_t i = 0; i < shtns->nlm; i++) {
        int l = shtns->li[i], m = shtns->mi[i];
        mx[2 * i] = coupling(config, l - 1, l, m);
        mx[2 * i + 1] = coupling(config, l + 1, l, m);
    }
}

void st_dt_matrix(shtns_cfg shtns, double *mx) {
    mul_ct_matrix(shtns, mx);
    for (size_t i = 0; i < shtns->nlm; i++) {
        mx[2 * i] *= shtns->li[i] - 1;
        mx[2 * i + 1] *= -(shtns->li[i] + 2);
    }
}

void SH_mul_mx(shtns_cfg shtns, double *mx, cplx *Qlm, cplx *Rlm) {
    size_t last = config_of(shtns)->info.nlm - 1;
    REQUIRE(mx && Qlm && Rlm, "the matrix or an array of coefficients is null");
    /* Carrying the neighbour along lets Rlm be Qlm. */
    cplx below = Qlm[0];
    Rlm[0] = mx[1] * Qlm[1];
    for (size_t i = 1; i < last; i++) {
        cplx own = Qlm[i];
        Rlm[i] = mx[2 * i] * below + mx[2 * i + 1] * Qlm[i + 1];
        below = own;
    }
    Rlm[last] = mx[2 * last] * below;
}
