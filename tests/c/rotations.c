/* Rotations and the Wigner matrices. */
#include "check.h"

#ifdef SINGLE
#define OTHER_APPLY bfsht_rotation_apply
#else
#define OTHER_APPLY bfsht_rotation_apply_f32
#endif

static void matrices(const double *angles) {
    double d[9], r[9], xyz[9], found[3];
    OK(bfsht_wigner_d(1, 0.3, d, 9));
    /* d(1, 0) is in the last row of the middle column. */
    NEAR(d[5], -sin(0.3) / sqrt(2), 1e-15);
    NEAR(d[4], cos(0.3), 1e-15);
    REFUSED(bfsht_wigner_d(2, 0.3, d, 9), INVALID_ARGUMENT, "out_len is 9; it must be 25");
    REFUSED(bfsht_wigner_d(-1, 0.3, d, 1), INVALID_ARGUMENT, "degree is -1");
    REFUSED(bfsht_wigner_d(INT64_MAX, 0.3, d, 1), TOO_LARGE, "degree");
    REFUSED(bfsht_wigner_d(1, NAN, d, 9), INVALID_ARGUMENT, "finite");

    /* The matrix of degree 1 is the rotation itself, in the order y, z, x. */
    OK(bfsht_real_rotation_matrix(1, angles, 0, r, 9));
    for (int i = 0; i < 9; i++) xyz[i] = r[(i + 2) % 3 + 3 * ((i / 3 + 2) % 3)];
    NEAR(xyz[6], cos(angles[0]) * sin(angles[1]), 1e-15);
    OK(bfsht_euler_angles(xyz, found));
    for (int i = 0; i < 3; i++) NEAR(found[i], angles[i], 1e-15);
    for (int i = 0; i < 3; i++) xyz[i] = -xyz[i];
    REFUSED(bfsht_euler_angles(xyz, found), INVALID_ARGUMENT, "no rotation");
    REFUSED(bfsht_real_rotation_matrix(1, NULL, 0, r, 9), INVALID_ARGUMENT, "angles is null");
}

int main(void) {
    const double angles[6] = {0.4, 1.1, -2.0, 0, PI / 2, 0}, spoilt[3] = {0, INFINITY, 0};
    matrices(angles);

    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
    bfsht_spectrum *spectrum, *truncated;
    bfsht_rotation *rotation, *none;
    OK(bfsht_spectrum_create(1, options, &spectrum));
    OK(bfsht_rotation_create(spectrum, options, &rotation));
    bfsht_spectrum_destroy(spectrum);

    /* The fields 1 + z and 2 + z. A rotation takes the z axis to the colatitude beta and the longitude alpha. */
    real in[8] = {1, 0, 1, 0, 2, 0, 1, 0}, out[8];
    for (int nangles = 1; nangles <= 2; nangles++) {
        OK(REAL(bfsht_rotation_apply)(rotation, nangles, angles, 2, in, 8, out, 8));
        for (int field = 0; field < 2; field++) {
            const double *own = angles + 3 * (field % nangles);
            NEAR(out[4 * field], field + 1, 0);
            NEAR(out[4 * field + 1], sin(own[1]) * sin(own[0]), ROUNDING);
            NEAR(out[4 * field + 2], cos(own[1]), ROUNDING);
            NEAR(out[4 * field + 3], sin(own[1]) * cos(own[0]), ROUNDING);
        }
    }

    fill(out, 8, GARBAGE);
    OK(REAL(bfsht_rotation_apply)(rotation, 0, NULL, 0, NULL, 0, NULL, 0));
    REFUSED(REAL(bfsht_rotation_apply)(rotation, 3, angles, 2, in, 8, out, 8), INVALID_ARGUMENT, "nangles");
    REFUSED(REAL(bfsht_rotation_apply)(rotation, 1, spoilt, 2, in, 8, out, 8), INVALID_ARGUMENT, "finite");
    REFUSED(REAL(bfsht_rotation_apply)(rotation, 1, angles, 2, in, 8, out, 4), INVALID_ARGUMENT, "out_len is 4");
    REFUSED(REAL(bfsht_rotation_apply)(rotation, 1, angles, 2, out, 8, out, 8), INVALID_ARGUMENT, "overlaps");
    REFUSED(OTHER_APPLY(rotation, 1, angles, 0, NULL, 0, NULL, 0), INVALID_ARGUMENT, "precision");
    CHECK(all_are(out, 8, GARBAGE));

    OK(bfsht_options_set_mmax(options, 1));
    OK(bfsht_spectrum_create(2, options, &truncated));
    REFUSED(bfsht_rotation_create(truncated, options, &none), INVALID_ARGUMENT, "mmax is 1");
    CHECK(none == NULL);

    bfsht_rotation_destroy(rotation);
    bfsht_rotation_destroy(none);
    bfsht_spectrum_destroy(truncated);
    bfsht_options_destroy(options);
    return 0;
}
