/* A C program written for bfsht 0.1.1, of what that release added; with -DSINGLE in single precision. Never edit it. */
#include <bfsht.h>
#include <math.h>
#include <stdio.h>

#ifdef SINGLE
typedef float real;
#define REAL(name) name##_f32
#define PRECISION BFSHT_PRECISION_SINGLE
#define LIMIT 2e-5
#else
typedef double real;
#define REAL(name) name
#define PRECISION BFSHT_PRECISION_DOUBLE
#define LIMIT 1e-13
#endif

enum { ROWS = 30, COLS = 20 };

/* The matrix with the entries scale * i * j, counted from 1. */
static int32_t columns(void *scale, int64_t first, int64_t count, double *out) {
    for (int64_t j = 0; j < count; j++)
        for (int64_t i = 0; i < ROWS; i++) out[j * ROWS + i] = *(double *)scale * (double)((i + 1) * (first + j + 1));
    return 0;
}

static int32_t progress(void *done, double fraction) {
    *(double *)done = fraction;
    return 0;
}

static int create_options(bfsht_options **options) {
    return bfsht_options_create(options) || bfsht_options_set_precision(*options, PRECISION);
}

/* A solid body on a file's grid, with one point missing. */
static int data(void) {
    enum { POINTS = 3 * 4 };
    const double latitude[] = {-45, 0, 45}, longitude[] = {180, 90, 0, -90}, z = 2.046653415892977;
    real u[POINTS], v[POINTS], a[6], b[6], c[6], d[6];
    double weight[POINTS], residual;
    int64_t degree, iterations;
    int32_t converged;
    const char *text;
    bfsht_grid *grid = NULL, *nested = NULL;
    bfsht_options *options = NULL;
    bfsht_plan *plan = NULL, *masked = NULL;
    for (int p = 0; p < POINTS; p++) u[p] = p / 4 == 1 ? 1 : sqrt(0.5), v[p] = 0, weight[p] = p > 0;
    u[0] = NAN;
#define FIT(first) 1, u, v, POINTS, first, b, 6, 1e-13, 50, &iterations, &residual, &converged
    int failed = bfsht_grid_healpix_nested(2, &nested) ||
                 bfsht_grid_from_coordinates(3, latitude, 4, longitude, &grid) ||
                 bfsht_grid_description(grid, &text) || !*text || create_options(&options) ||
                 bfsht_options_set_plain_quadrature(options, 1) || bfsht_plan_create(grid, 1, options, &plan) ||
                 bfsht_plan_trusted_degree(plan, fmax(1e-9, LIMIT), &degree) || degree != 1 ||
                 bfsht_plan_with_point_weights(plan, weight, POINTS, &masked) ||
                 REAL(bfsht_plan_least_squares_winds)(masked, 1, FIT(a)) ||
                 REAL(bfsht_plan_least_squares_potentials)(masked, 1, FIT(c)) ||
                 REAL(bfsht_plan_least_squares_spin)(masked, 1, FIT(d)) ||
                 !(fabs(a[2] - 2 * z) + fabs(c[2] + z) + fabs(d[2] + sqrt(2) * z) < fmax(1e-9, LIMIT));
    bfsht_plan_destroy(masked);
    bfsht_plan_destroy(plan);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(nested);
    bfsht_grid_destroy(grid);
    return failed;
}

static int differs(double a, double b) { return !(fabs(a - b) < LIMIT); }

/* Degree 1 and order 0 in a rectangle, on two Gauss rings, where Y(1,0) has the value y and the slope `slope`. */
static int arrays_of_models(void) {
    const double y = 0.28209479177387814, slope = 0.3989422804014327;
    const real a[8] = {0, 0, 0, 0, 1}, zero[8] = {0};
    const int64_t first[2] = {0, 6};
    real f[8], g[8], h[8], k[8], b[8], c[8], u[12], v[12];
    int64_t step = 0;
    bfsht_grid *grid = NULL;
    bfsht_options *options = NULL;
    bfsht_spectrum *low = NULL, *high = NULL, *sector = NULL;
    bfsht_plan *plain = NULL, *placed = NULL, *columns = NULL, *blocks = NULL, *scaled = NULL;
    int failed = bfsht_grid_gauss(2, 4, &grid) || create_options(&options) ||
                 bfsht_plan_create(grid, 1, options, &plain) ||
                 bfsht_plan_with_coefficient_places(plain, first, NULL, 4, 8, &placed) ||
                 bfsht_plan_with_latitude_fastest(placed, 0, &columns) ||
                 REAL(bfsht_plan_derivatives)(columns, 1, 1, a, 8, f, g, h, 8) ||
                 differs(f[1], -y) || differs(h[1], slope) ||
                 REAL(bfsht_plan_adjoint_derivatives)(columns, 1, 1, f, g, h, 8, b, 8) ||
                 differs(b[4], 8 * (y * y + slope * slope)) || bfsht_plan_with_point_blocks(placed, 4, 0, &blocks) ||
                 bfsht_plan_with_cos_latitude(blocks, 1, &scaled) ||
                 REAL(bfsht_plan_wind_derivatives)(scaled, 1, 1, a, zero, 8, f, g, h, k, 8) ||
                 differs(f[7], slope / sqrt(6)) ||
                 REAL(bfsht_plan_adjoint_wind_derivatives)(scaled, 1, 1, f, g, h, k, 8, b, c, 8) ||
                 differs(b[4], 8 * f[7] * f[7]) || bfsht_plan_spectrum(plain, &low) ||
                 bfsht_spectrum_create(2, NULL, &high) ||
                 REAL(bfsht_spectrum_cos_winds)(low, high, BFSHT_SYNTHESIS, 1, 1, a + 2, zero, 6, u, v, 12) ||
                 differs(u[0], 1 / sqrt(3)) ||
                 bfsht_options_set_order_step(options, 2) || bfsht_spectrum_create(4, options, &sector) ||
                 bfsht_spectrum_order_step(sector, &step) || step != 2;
    bfsht_plan *plans[] = {plain, placed, columns, blocks, scaled};
    for (int i = 0; i < 5; i++) bfsht_plan_destroy(plans[i]);
    bfsht_spectrum_destroy(low);
    bfsht_spectrum_destroy(high);
    bfsht_spectrum_destroy(sector);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    return failed;
}

/* A quarter turn about y takes the field z to x, which is 1 at the first point and 0 at the second. */
static int turned_points(void) {
    const double turn[9] = {0, 0, -1, 0, 1, 0, 1, 0, 0}, theta[] = {acos(0), 0}, phi[] = {0, 1};
    const real z[4] = {0, 0, 1, 0};
    real x[4], values[2];
    double angles[3], d[9], r[9];
    bfsht_options *options = NULL;
    bfsht_spectrum *spectrum = NULL;
    bfsht_rotation *rotation = NULL;
    bfsht_grid *grid = NULL;
    bfsht_plan *plan = NULL;
    int failed = create_options(&options) || bfsht_options_set_layout(options, BFSHT_LAYOUT_REAL) ||
                 bfsht_options_set_normalization(options, BFSHT_NORM_SCHMIDT) ||
                 bfsht_options_set_condon_shortley(options, 0) || bfsht_spectrum_create(1, options, &spectrum) ||
                 bfsht_euler_angles(turn, angles) || bfsht_rotation_create(spectrum, options, &rotation) ||
                 REAL(bfsht_rotation_apply)(rotation, 1, angles, 1, z, 4, x, 4) ||
                 bfsht_grid_scattered(2, theta, phi, NULL, &grid) || bfsht_plan_create(grid, 1, options, &plan) ||
                 REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, 1, x, 4, values, 2) ||
                 bfsht_wigner_d(1, angles[1], d, 9) ||
                 bfsht_real_rotation_matrix(1, angles, 0, r, 9) ||
                 !(fabs(values[0] - 1) + fabs(values[1]) + fabs(d[5] + sqrt(0.5)) + fabs(r[5] - 1) < fmax(1e-9, LIMIT));
    bfsht_plan_destroy(plan);
    bfsht_grid_destroy(grid);
    bfsht_rotation_destroy(rotation);
    bfsht_spectrum_destroy(spectrum);
    bfsht_options_destroy(options);
    return failed;
}

int main(void) {
    double scale = 0.5, done = -1, x[COLS], y[ROWS];
    bfsht_options *options = NULL;
    bfsht_butterfly *butterfly = NULL;
    for (int j = 0; j < COLS; j++) x[j] = 1;
    int failed = bfsht_options_create(&options) || bfsht_options_set_progress(options, progress, &done) ||
                 bfsht_butterfly_create(ROWS, COLS, columns, &scale, options, &butterfly) ||
                 bfsht_butterfly_apply(butterfly, 0, 1, x, COLS, y, ROWS) || done != 1;
    for (int i = 0; i < ROWS && !failed; i++) failed = !(fabs(y[i] - 105 * (i + 1)) < 1e-9);
    failed = failed || data();
    failed = failed || arrays_of_models();
    failed = failed || turned_points() || BFSHT_KERNEL_NEON != 4;
    if (failed) fprintf(stderr, "a wrong result, or: %s\n", bfsht_last_error());
    bfsht_butterfly_destroy(butterfly);
    bfsht_options_destroy(options);
    return failed;
}
