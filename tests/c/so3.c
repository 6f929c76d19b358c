/* Functions of an orientation. */
#include "check.h"

#ifdef SINGLE
#define OTHER_APPLY bfsht_so3_apply
#else
#define OTHER_APPLY bfsht_so3_apply_f32
#endif

enum { NALPHA = 5, NBETA = 3, NGAMMA = 4, POINTS = NALPHA * NBETA * NGAMMA };

/* The Euler angles of a point. The Gauss nodes of 3 points have a closed form. */
static void angles_of(int point, double *angles) {
    angles[0] = 2 * PI * (point / NGAMMA % NALPHA) / NALPHA;
    angles[1] = acos(sqrt(0.6) * (1 - point / NGAMMA / NALPHA));
    angles[2] = 2 * PI * (point % NGAMMA) / NGAMMA;
}

static void complex_functions(const bfsht_options *options) {
    enum { COUNT = 1 + 9 + 15 };
    real c[2 * COUNT] = {0}, again[2 * COUNT], f[2 * POINTS];
    double angles[3];
    int64_t count, index;
    bfsht_so3 *so3, *none;
    OK(bfsht_so3_create(2, 1, NALPHA, NBETA, NGAMMA, options, &so3));
    OK(bfsht_so3_count(so3, &count));
    OK(bfsht_so3_index(so3, 1, 1, -1, &index));
    CHECK(count == COUNT && index == 7);

    /* d(1, 1, -1) is (1 - cos beta) / 2. */
    c[2 * index] = 1;
    OK(REAL(bfsht_so3_apply)(so3, BFSHT_SYNTHESIS, 1, c, 2 * COUNT, f, 2 * POINTS));
    for (int point = 0; point < POINTS; point++) {
        angles_of(point, angles);
        NEAR(f[2 * point], (1 - cos(angles[1])) / 2 * cos(angles[2] - angles[0]), ROUNDING);
        NEAR(f[2 * point + 1], (1 - cos(angles[1])) / 2 * sin(angles[2] - angles[0]), ROUNDING);
    }
    OK(REAL(bfsht_so3_apply)(so3, BFSHT_ANALYSIS, 1, f, 2 * POINTS, again, 2 * COUNT));
    for (int i = 0; i < 2 * COUNT; i++) NEAR(again[i], c[i], ROUNDING);

    fill(f, 2 * POINTS, GARBAGE);
    OK(REAL(bfsht_so3_apply)(so3, BFSHT_SYNTHESIS, 0, NULL, 0, NULL, 0));
    REFUSED(REAL(bfsht_so3_apply)(so3, BFSHT_SYNTHESIS, 1, c, COUNT, f, 2 * POINTS), INVALID_ARGUMENT, "in_len is 25");
    REFUSED(REAL(bfsht_so3_apply)(so3, 9, 1, c, 2 * COUNT, f, 2 * POINTS), INVALID_ARGUMENT, "op is 9");
    REFUSED(REAL(bfsht_so3_apply)(so3, BFSHT_SYNTHESIS, 1, f, 2 * COUNT, f, 2 * POINTS), INVALID_ARGUMENT, "overlaps");
    REFUSED(OTHER_APPLY(so3, BFSHT_SYNTHESIS, 0, NULL, 0, NULL, 0), INVALID_ARGUMENT, "precision");
    CHECK(all_are(f, 2 * POINTS, GARBAGE));
    REFUSED(bfsht_so3_index(so3, 2, 0, 2, &index), INVALID_ARGUMENT, "n is 2");
    REFUSED(bfsht_so3_create(2, -1, 5, 3, 5, options, &none), INVALID_ARGUMENT, "nmax is -1");
    REFUSED(bfsht_so3_create(INT64_MAX, 0, 5, 3, 5, options, &none), TOO_LARGE, "lmax");
    CHECK(none == NULL);
    bfsht_so3_destroy(none);
    bfsht_so3_destroy(so3);
}

static void correlations(const bfsht_options *options) {
    /* Two shells, whose harmonics of degree 1 are y, z and x. They hold z and x, and their targets x and y. */
    const real moving[8] = {0, 0, 1, 0, 0, 0, 0, 1}, target[8] = {0, 0, 0, 1, 0, 1, 0, 0}, zeros[4] = {0};
    real f[POINTS];
    double angles[3], overlap;
    bfsht_spectrum *spectrum;
    bfsht_so3 *so3;
    OK(bfsht_spectrum_create(1, options, &spectrum));
    OK(bfsht_so3_create_real(1, 1, NALPHA, NBETA, NGAMMA, options, &so3));

    /* The x of where z goes. */
    OK(REAL(bfsht_so3_correlate)(so3, spectrum, 1, moving, target, 4, f, POINTS));
    for (int point = 0; point < POINTS; point++) {
        angles_of(point, angles);
        NEAR(f[point], cos(angles[0]) * sin(angles[1]), ROUNDING);
    }
    OK(REAL(bfsht_so3_align)(so3, spectrum, 2, moving, target, 8, angles, NULL));
    OK(REAL(bfsht_so3_align)(so3, spectrum, 2, moving, target, 8, angles, &overlap));
    NEAR(overlap, 1, 1e-14);
    for (int i = 0; i < 3; i++) NEAR(angles[i], i == 0 ? 0 : PI / 2, 1e-13);
    REFUSED(REAL(bfsht_so3_align)(so3, spectrum, 1, moving, zeros, 4, angles, NULL), INVALID_ARGUMENT, "are 0");
    REFUSED(REAL(bfsht_so3_correlate)(so3, spectrum, 2, moving, target, 4, f, POINTS), INVALID_ARGUMENT,
            "coefficients_len is 4");
    bfsht_so3_destroy(so3);
    bfsht_spectrum_destroy(spectrum);
}

int main(void) {
    /* The layout and the phase do not change the complex functions. */
    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_ORTHONORMAL, 0);
    complex_functions(options);
    correlations(options);
    bfsht_options_destroy(options);
    return 0;
}
