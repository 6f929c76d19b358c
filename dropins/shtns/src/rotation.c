/* Rotations of coefficients. bfsht's need every order, and an output apart from the input, so they work on copies. */
#include "internal.h"

struct shtns_rot_ {
    Series series;
    int threads;
    /* bfsht's, of which the last is the first turn. */
    double angles[3];
    /* Each is made on first use, under the lock. */
    pthread_mutex_t lock;
    bfsht_rotation *real, *complex_field;
};

shtns_rot shtns_rotation_create(int lmax, int mmax, int norm) {
    Series series = {lmax, mmax < lmax ? mmax : lmax, 1, norm};
    bfshtns_check_series(series);
    shtns_rot r = bfshtns_allocate(1, sizeof *r);
    *r = (struct shtns_rot_){.series = series, .threads = bfshtns_threads()};
    pthread_mutex_init(&r->lock, NULL);
    return r;
}

void shtns_rotation_destroy(shtns_rot r) {
    if (!r) return;
    bfsht_rotation_destroy(r->real);
    bfsht_rotation_destroy(r->complex_field);
    pthread_mutex_destroy(&r->lock);
    free(r);
}

static const bfsht_rotation *prepared(shtns_rot r, int32_t layout) {
    bfsht_rotation **rotation = layout == BFSHT_LAYOUT_COMPLEX ? &r->complex_field : &r->real;
    pthread_mutex_lock(&r->lock);
    if (!*rotation) {
        Series whole = {r->series.lmax, r->series.lmax, 1, r->series.norm};
        bfsht_options *options = bfshtns_options(whole, layout, r->threads);
        bfsht_spectrum *spectrum = bfshtns_spectrum(whole, layout);
        MUST(bfsht_rotation_create(spectrum, options, rotation));
        bfsht_spectrum_destroy(spectrum);
        bfsht_options_destroy(options);
    }
    pthread_mutex_unlock(&r->lock);
    return *rotation;
}

void shtns_rotation_set_angles_ZYZ(shtns_rot r, double alpha, double beta, double gamma) {
    REQUIRE(r, "the rotation is null");
    REQUIRE(isfinite(alpha) && isfinite(beta) && isfinite(gamma), "the angles are %g, %g and %g; they must be finite",
            alpha, beta, gamma);
    memcpy(r->angles, (double[]){gamma, beta, alpha}, sizeof r->angles);
}

void shtns_rotation_set_angles_ZXZ(shtns_rot r, double alpha, double beta, double gamma) {
    shtns_rotation_set_angles_ZYZ(r, alpha + M_PI_2, beta, gamma - M_PI_2);
}

/* In the quaternion of the turn, w + iz has the phase (alpha + gamma) / 2, and y + ix (alpha - gamma) / 2. */
void shtns_rotation_set_angle_axis(shtns_rot r, double theta, double Vx, double Vy, double Vz) {
    double length = hypot(hypot(Vx, Vy), Vz);
    REQUIRE(length > 0 || theta == 0, "the axis is (%g, %g, %g); it must have a direction", Vx, Vy, Vz);
    double sine = sin(theta / 2), w = length * cos(theta / 2), x = Vx * sine, y = Vy * sine, z = Vz * sine;
    double sum = atan2(z, w), difference = atan2(x, y);
    shtns_rotation_set_angles_ZYZ(r, sum + difference, 2 * atan2(hypot(x, y), hypot(z, w)), sum - difference);
}

/* Rotates the first half of `both`, which has `count` coefficients, into the second, and returns that. */
static cplx *turn(const bfsht_rotation *rotation, const double angles[3], cplx *both, long count) {
    MUST(bfsht_rotation_apply(rotation, 1, angles, 1, (double *)both, 2 * count, (double *)(both + count), 2 * count));
    return both + count;
}

static void rotate_real(shtns_rot r, const double angles[3], const cplx *Qlm, cplx *Rlm) {
    REQUIRE(Qlm && Rlm, "an array of coefficients is null");
    int lmax = r->series.lmax;
    long given = nlm_calc(lmax, r->series.mmax, 1), count = nlm_calc(lmax, lmax, 1);
    double factor = bfshtns_order_factor(r->series.norm, 1);
    cplx *both = bfshtns_allocate(2 * (size_t)count, sizeof *both);
    memcpy(both, Qlm, (size_t)given * sizeof *both);
    memset(both + given, 0, (size_t)(count - given) * sizeof *both);
    bfshtns_scale(both, lmax + 1, given, factor);
    memcpy(Rlm, turn(prepared(r, BFSHT_LAYOUT_PACKED), angles, both, count), (size_t)given * sizeof *both);
    bfshtns_scale(Rlm, lmax + 1, given, 1 / factor);
    free(both);
}

void shtns_rotation_apply_real(shtns_rot r, cplx *Qlm, cplx *Rlm) {
    REQUIRE(r, "the rotation is null");
    rotate_real(r, r->angles, Qlm, Rlm);
}

void shtns_rotation_apply_cplx(shtns_rot r, cplx *Zlm, cplx *Rlm) {
    REQUIRE(r && Zlm && Rlm, "the rotation or an array of coefficients is null");
    Series series = r->series;
    series.norm &= ~SHT_REAL_NORM;
    long count = nlm_cplx_calc(series.lmax, series.lmax, 1);
    cplx *both = bfshtns_allocate(2 * (size_t)count, sizeof *both);
    bfshtns_expand_complex(series, Zlm, both);
    bfshtns_pack_complex(series, turn(prepared(r, BFSHT_LAYOUT_COMPLEX), r->angles, both, count), Rlm);
    free(both);
}

int shtns_rotation_wigner_d_matrix(shtns_rot r, int l, double *mx) {
    REQUIRE(r, "the rotation is null");
    if (l < 0 || l > r->series.lmax) return 0;
    /* bfsht stores the transpose, which is the matrix of the opposite angle. */
    int64_t side = 2 * l + 1;
    MUST(bfsht_wigner_d(l, -fabs(remainder(r->angles[1], 2 * M_PI)), mx, side * side));
    return (int)side;
}

/* ---- With the conventions of a configuration ---- */

static void rotate(shtns_cfg shtns, const double angles[3], const cplx *Qlm, cplx *Rlm) {
    Config *config = config_of(shtns);
    REQUIRE(shtns->mmax == shtns->lmax, "mmax is %d; a rotation about x or y needs every order up to lmax, which is %d",
            shtns->mmax, shtns->lmax);
    rotate_real(config->rotation, angles, Qlm, Rlm);
}

void SH_Yrotate(shtns_cfg shtns, cplx *Qlm, double alpha, cplx *Rlm) {
    rotate(shtns, (double[]){0, alpha, 0}, Qlm, Rlm);
}

void SH_Yrotate90(shtns_cfg shtns, cplx *Qlm, cplx *Rlm) { SH_Yrotate(shtns, Qlm, M_PI_2, Rlm); }

void SH_Xrotate90(shtns_cfg shtns, cplx *Qlm, cplx *Rlm) {
    rotate(shtns, (double[]){-M_PI_2, M_PI_2, M_PI_2}, Qlm, Rlm);
}

void SH_Zrotate(shtns_cfg shtns, cplx *Qlm, double alpha, cplx *Rlm) {
    Series series = series_of(config_of(shtns));
    REQUIRE(Qlm && Rlm, "an array of coefficients is null");
    for (int m = 0; m <= series.mmax * series.mres; m += series.mres) {
        cplx phase = cos(m * alpha) - sin(m * alpha) * I;
        for (int l = m; l <= series.lmax; l++) *Rlm++ = *Qlm++ * phase;
    }
}
