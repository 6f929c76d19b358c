/* Counts and indices of coefficients, and the coefficients of simple fields. */
#include "internal.h"

long nlm_calc(long lmax, long mmax, long mres) {
    REQUIRE(mres >= 1, "mres is %ld; it must be at least 1", mres);
    long orders = (mmax < lmax / mres ? mmax : lmax / mres) + 1;
    return orders * (lmax + 1) - mres * orders * (orders - 1) / 2;
}

long nlm_cplx_calc(long lmax, long mmax, long mres) { return 2 * nlm_calc(lmax, mmax, mres) - (lmax + 1); }

int im_from_lm(long lm, int lmax, int mres) {
    long count = nlm_calc(lmax, lmax, mres);
    REQUIRE(lm >= 0 && lm < count, "lm is %ld; it must be from 0 to %ld", lm, count - 1);
    int low = 0, high = lmax / mres;
    while (low < high) {
        int middle = (low + high) / 2;
        if (lm < nlm_calc(lmax, middle, mres)) high = middle;
        else low = middle + 1;
    }
    return low;
}

int shtns_lmidx_fortran(shtns_cfg shtns, const int *l, const int *m) {
    int mres = config_of(shtns)->info.mres;
    REQUIRE(*m % mres == 0, "m is %d; it must be a multiple of mres, which is %d", *m, mres);
    return (int)LM(shtns, *l, (long)*m) + 1;
}

static int from_subscript(shtns_cfg shtns, int lm) {
    unsigned nlm = config_of(shtns)->info.nlm;
    REQUIRE(lm >= 1 && (unsigned)lm <= nlm, "lm is %d; it must be from 1 to nlm, which is %u", lm, nlm);
    return lm - 1;
}

int shtns_lm2l_fortran(shtns_cfg shtns, const int *lm) {
    int index = from_subscript(shtns, *lm);
    return shtns->li[index];
}

int shtns_lm2m_fortran(shtns_cfg shtns, const int *lm) {
    int index = from_subscript(shtns, *lm);
    return shtns->mi[index];
}

double shlm_e1(shtns_cfg shtns, int l, int m) {
    int norm = config_of(shtns)->norm;
    /* An order above 0 stands for its negative too. */
    return 1 / (sqrt((m == 0 ? 1 : 2) * bfshtns_square_norm(norm, l)) * bfshtns_order_factor(norm, m));
}

/* The squares of 1, cos(theta) and sin(theta) cos(phi) have the integrals 4 pi, 4 pi / 3 and 4 pi / 3. */
double sh00_1(shtns_cfg shtns) { return sqrt(4 * M_PI / bfshtns_square_norm(config_of(shtns)->norm, 0)); }

double sh10_ct(shtns_cfg shtns) { return sqrt(4 * M_PI / bfshtns_square_norm(config_of(shtns)->norm, 1) / 3); }

double sh11_st(shtns_cfg shtns) {
    int norm = config_of(shtns)->norm;
    return sh10_ct(shtns) * (norm & SHT_NO_CS_PHASE ? 1 : -1) * (norm & SHT_REAL_NORM ? 1 : M_SQRT1_2);
}
