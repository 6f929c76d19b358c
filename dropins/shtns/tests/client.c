/* A program written for SHTns, in the habits of its users. It checks itself against closed forms. */
#include <math.h>
#include <omp.h>
#include <shtns.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))
#define NEAR(actual, expected) CHECK(cabs((cplx)(actual) - (expected)) < 1e-12)

static void *zeros(size_t count, size_t size) { return memset(shtns_malloc(count * size), 0, count * size); }

static void macros(void) {
    shtns_cfg shtns = shtns_init(sht_gauss, 9, 3, 2, 10, 8), full = shtns_create(9, 3, 1, sht_orthonormal);
    int count = 0;
    LM_L_LOOP(shtns, int m = shtns->mi[lm], im = m / 2; CHECK(LM(shtns, l, m) == lm && LiM(shtns, l, im) == lm);)
    LM_LOOP(shtns, count++;)
    CHECK(count == 28 && NSPAT_ALLOC(shtns) == 80);
    count = 0;
    for (int l = 0; l <= 9; l++)
        for (int m = l < 3 ? -l : -3; m <= l && m <= 3; m++) CHECK(LM_cplx(full, l, m) == count++);
    CHECK(count == (int)full->nlm_cplx);
    NEAR(PHI_DEG(shtns, 3), 67.5);
    NEAR(PHI_RAD(shtns, 4), acos(0));
}

/* f = sin(theta) cos(phi), on padded columns. */
static void gradient_and_complex_field(void) {
    int nlat = 0, nphi = 0;
    shtns_cfg shtns = shtns_create(42, 42, 1, sht_schmidt | SHT_NO_CS_PHASE);
    shtns_set_grid_auto(shtns, sht_auto | SHT_ALLOW_PADDING | SHT_ALLOW_GPU, 1e-10, 2, &nlat, &nphi);
    CHECK(nlat == 64 && nphi == 128 && shtns->nlat_padded == 72);
    cplx *S = zeros(shtns->nlm, sizeof *S), *a = zeros(shtns->nlm_cplx, sizeof *a), *z = zeros(shtns->nspat, sizeof *z);
    double *Vt = zeros(shtns->nspat, sizeof *Vt), *Vp = zeros(shtns->nspat, sizeof *Vp);
    S[LM(shtns, 1, 1)] = sh11_st(shtns);
    a[LM_cplx(shtns, 1, 1)] = 2 * sh11_st(shtns);
    SH_to_grad_spat(shtns, S, Vt, Vp);
    SH_to_spat_cplx(shtns, a, z);
    for (int j = 0; j < nphi; j++)
        for (int i = 0; i < nlat; i++) {
            NEAR(Vt[72 * j + i], shtns->ct[i] * cos(PHI_RAD(shtns, j)));
            NEAR(Vp[72 * j + i], -sin(PHI_RAD(shtns, j)));
            NEAR(z[72 * j + i], shtns->st[i] * cexp(I * PHI_RAD(shtns, j)));
        }

    /* In place, and with two outputs discarded into one array. */
    spat_to_SHsphtor(shtns, Vt, Vp, (cplx *)Vp, (cplx *)Vt);
    LM_LOOP(shtns, NEAR(((cplx *)Vp)[lm], S[lm]); NEAR(((cplx *)Vt)[lm], 0);)
    SHqst_to_spat(shtns, (cplx *)Vp, S, S, Vp, Vt, Vt);
    NEAR(Vp[5], shtns->st[5]);
    void *arrays[] = {S, a, z, Vt, Vp};
    for (int i = 0; i < 5; i++) shtns_free(arrays[i]);
}

static void axisymmetric(void) {
    shtns_cfg shtns = shtns_init(sht_reg_poles, 2, 0, 1, 7, 1);
    cplx S[3] = {3 * sh00_1(shtns), sh10_ct(shtns), 0};
    double V[7];
    SHsph_to_spat(shtns, S, V, NULL);
    NEAR(V[2], -sqrt(0.75));
    SHtor_to_spat(shtns, S, NULL, V);
    NEAR(V[1], 0.5);
    SH_to_spat_l(shtns, S, V, 0);
    NEAR(V[1], 3);
}

static void turns_about_the_poles(void) {
    shtns_rot rotation = shtns_rotation_create(1, 1, sht_orthonormal);
    cplx Q[3] = {1, 2, 3};
    double d[9];
    shtns_rotation_set_angle_axis(rotation, 0.5, 0, 0, -2);
    shtns_rotation_apply_real(rotation, Q, Q);
    NEAR(Q[2], 3 * cexp(0.5 * I));
    CHECK(shtns_rotation_wigner_d_matrix(rotation, 1, d) == 3 && shtns_rotation_wigner_d_matrix(rotation, 2, d) == 0);
    for (int i = 0; i < 9; i++) NEAR(d[i], i % 4 == 0);
    shtns_rotation_destroy(rotation);
}

/* Orders that a rotation lacks count as 0, and an order above ltr gives 0. */
static void missing_orders(void) {
    shtns_rot rotation = shtns_rotation_create(2, 1, sht_orthonormal);
    cplx a[7] = {0, 0, 0, 0, 0, 1, 0}, ring[4] = {1, 1, 1, 1};
    shtns_rotation_set_angles_ZYZ(rotation, 0, 0.7, 0);
    shtns_rotation_apply_cplx(rotation, a, a);
    NEAR(a[5], 1.5 * cos(0.7) * cos(0.7) - 0.5);
    NEAR(a[6], -sqrt(0.375) * sin(1.4));
    shtns_rotation_destroy(rotation);

    shtns_cfg shtns = shtns_init(sht_quick_init, 3, 3, 1, 4, 7);
    spat_to_SH_ml(shtns, 2, ring, a + 5, 1);
    CHECK(a[5] == 0 && a[6] == 0);
    SH_to_spat_ml(shtns, 2, ring, a, 1);
    CHECK(a[0] == 0 && a[3] == 0);
}

/* Each thread transforms shells of its own on one configuration, which has threads itself. */
static void threads(void) {
    enum { LMAX = 63, NLM = (LMAX + 1) * (LMAX + 2) / 2, POINTS = 64 * 128, SHELLS = 12 };
    static cplx Q[SHELLS][NLM], R[SHELLS][NLM], a[SHELLS][(LMAX + 1) * (LMAX + 1)], z[SHELLS][POINTS];
    static double V[SHELLS][POINTS];
    omp_set_num_threads(3);
    CHECK(shtns_use_threads(0) == 3);
    shtns_cfg shtns = shtns_init(sht_gauss | SHT_PHI_CONTIGUOUS, LMAX, LMAX, 1, 64, 128);
#pragma omp parallel for schedule(dynamic)
    for (int shell = 0; shell < SHELLS; shell++) {
        Q[shell][1] = a[shell][2] = shell * sh10_ct(shtns);
        SH_to_spat_cplx(shtns, a[shell], z[shell]);
        SH_Yrotate90(shtns, Q[shell], R[shell]);
        SH_to_spat(shtns, Q[shell], V[shell]);
    }
    for (int shell = 0; shell < SHELLS; shell++) {
        for (int i = 0; i < POINTS; i++) NEAR(z[shell][i], shell * shtns->ct[i / 128]);
        NEAR(R[shell][LM(shtns, 1, 1)], shell * sh11_st(shtns));
        spat_to_SH(shtns, V[shell], R[shell]);
        LM_LOOP(shtns, NEAR(R[shell][lm], Q[shell][lm]);)
    }
}

int main(void) {
    macros();
    gradient_and_complex_field();
    axisymmetric();
    turns_about_the_poles();
    missing_orders();
    threads();
    shtns_reset();
    return 0;
}
