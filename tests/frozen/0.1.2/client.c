/* A C program written for bfsht 0.1.2, of what that release added; with -DSINGLE in single precision. Never edit it. */
#include <bfsht.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#if BFSHT_VERSION_MAJOR == 0 && BFSHT_VERSION_MINOR == 1 && BFSHT_VERSION_PATCH < 2
#error "the header is too old"
#endif

#ifdef SINGLE
typedef float real;
#define APPLY_TO bfsht_plan_apply_to_f32
#define TWIN(function) function##_f32
#define PRECISION BFSHT_PRECISION_SINGLE
#define LIMIT 2e-5
#else
typedef double real;
#define APPLY_TO bfsht_plan_apply_to
#define TWIN(function) function
#define PRECISION BFSHT_PRECISION_DOUBLE
#define LIMIT 1e-13
#endif

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, bfsht_last_error()), exit(1)))
#define NEAR(actual, expected) CHECK(fabs((actual) - (expected)) < LIMIT)

enum { LMAX = 3, NLAT = 4, NLON = 8, POINTS = NLAT * NLON, LEN = (LMAX + 1) * (LMAX + 2) };
static real a[3][LEN], f[4][POINTS];

static void chemistry(bfsht_options *options) {
    const int32_t radials[] = {BFSHT_RADIAL_NONE, BFSHT_RADIAL_REGULAR, BFSHT_RADIAL_IRREGULAR};
    const real xyz[] = {0, 0, 2}, charge[] = {1}, expected[] = {1, 2, 0.25};
    real moments[4], values[4], gradients[12];
    double symbol;
    bfsht_spectrum *linear;
    bfsht_harmonics *harmonics;
    bfsht_product *product;
    CHECK(!bfsht_options_set_layout(options, BFSHT_LAYOUT_REAL) && !bfsht_spectrum_create(1, options, &linear));
    for (int i = 2; i >= 0; i--) {
        CHECK(!bfsht_harmonics_create(linear, radials[i], options, &harmonics));
        CHECK(!TWIN(bfsht_harmonics_values)(harmonics, 1, xyz, values, gradients, 4));
        CHECK(!TWIN(bfsht_harmonics_moments)(harmonics, 1, xyz, charge, NULL, moments, 4));
        NEAR(values[2], expected[i]), NEAR(moments[2], expected[i]);
        CHECK(!TWIN(bfsht_harmonics_sum)(harmonics, 1, xyz, moments, 4, values, NULL));
        bfsht_harmonics_destroy(harmonics);
    }
    NEAR(values[0], 2);
    CHECK(!bfsht_product_create(linear, linear, linear, options, &product));
    CHECK(!TWIN(bfsht_product_apply)(product, 1, moments, 4, moments, 4, values, 4));
    NEAR(values[0], 4.0 / 3);
    CHECK(!bfsht_spectrum_gaunt(linear, 0, 0, 0, 0, 0, 0, &symbol)), NEAR(symbol, 16 * atan(1));
    CHECK(!bfsht_wigner_3j(2, 1, 1, 1, -1, 0, &symbol)), NEAR(symbol, -sqrt(0.1));
    bfsht_product_destroy(product);
    bfsht_spectrum_destroy(linear);
}

int main(void) {
    static const int32_t older[] = {BFSHT_QUANTITY_SCALAR, BFSHT_QUANTITY_WINDS, BFSHT_QUANTITY_POTENTIALS,
                                    BFSHT_QUANTITY_SPIN, BFSHT_QUANTITY_GRADIENT, BFSHT_QUANTITY_DERIVATIVES,
                                    BFSHT_QUANTITY_WIND_DERIVATIVES};
    const real *in[] = {a[0], a[1], a[2]}, *values[] = {f[0], f[1], f[2]};
    real *out[] = {f[0], f[1], f[2], f[3]}, *coefficients[] = {a[0], a[1], a[2]};
    double rings[NLAT], latitude[POINTS], longitude[POINTS];
    bfsht_grid *gauss, *grid;
    bfsht_options *options;
    bfsht_plan *plan;
    int64_t count;

    /* A latitude and a longitude for each point. */
    CHECK(!bfsht_grid_gauss(NLAT, NLON, &gauss) && !bfsht_grid_latitudes(gauss, rings, NLAT));
    for (int p = 0; p < POINTS; p++) latitude[p] = rings[p / NLON] * 45 / atan(1), longitude[p] = 45 * (p % NLON);
    CHECK(!bfsht_grid_from_coordinates(POINTS, latitude, POINTS, longitude, &grid));
    CHECK(!bfsht_grid_ring_count(grid, &count) && count == NLAT);
    CHECK(!bfsht_options_create(&options) && !bfsht_options_set_precision(options, PRECISION));
    CHECK(!bfsht_options_set_normalization(options, BFSHT_NORM_SCHMIDT) && !bfsht_plan_create(grid, LMAX, options, &plan));

    bfsht_plan *damped;
    const double damping[LMAX + 1] = {1, 1e15, 1e15, 1e15};
    double residual;
    int32_t converged;
    CHECK(!bfsht_grid_lmax(grid, &count) && count == LMAX);
    CHECK(!bfsht_grid_point_latitudes(grid, latitude, POINTS) && !bfsht_grid_point_longitudes(grid, longitude, POINTS));
    NEAR(latitude[NLON], rings[1]), NEAR(longitude[1], atan(1));
    for (int p = 0; p < POINTS; p++) f[0][p] = 1;
    CHECK(!bfsht_plan_with_damping(plan, damping, LMAX + 1, &damped));
    CHECK(!TWIN(bfsht_plan_least_squares)(damped, 1, f[0], POINTS, f[1], LEN, 1e-14, 9, &count, &residual, &converged));
    NEAR(f[1][0], 0.5);
    bfsht_plan_destroy(damped);

    /* Each array holds sin(latitude). These are the first values of each quantity, on a sphere of radius 2. */
    double s = sin(rings[0]), c = cos(rings[0]), first[] = {s, c, -c / 2, -c, 0, s, c};
    a[0][2] = a[1][2] = a[2][2] = 1;
    for (int i = 0; i < 7; i++) {
        CHECK(!APPLY_TO(plan, BFSHT_SYNTHESIS, older[i], 2, 1, BFSHT_ALL, BFSHT_ALL, 1, in, LEN, out, POINTS));
        if (older[i] == BFSHT_QUANTITY_SPIN) NEAR(fabs(f[0][0]), c / sqrt(2));
        else NEAR(f[0][0], first[i]);
    }

    /* Degree 2 is left out. */
    a[0][4] = a[1][4] = 5;
    CHECK(!APPLY_TO(plan, BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_WINDS, 2, 0, 1, BFSHT_ALL, 1, in, LEN, out, POINTS));
    NEAR(f[0][0], s), NEAR(f[1][0], c), NEAR(f[2][0], -c);
    CHECK(!APPLY_TO(plan, BFSHT_ANALYSIS, BFSHT_QUANTITY_SCALAR_POTENTIALS, 2, 0, 1, BFSHT_ALL, 1, values, POINTS,
                    coefficients, LEN));
    NEAR(a[0][2], 1), NEAR(a[1][2], -2), NEAR(a[2][2], -2), CHECK(a[0][4] == 0);

    /* Order 0 alone. */
    CHECK(!APPLY_TO(plan, BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_POTENTIALS, 2, 0, BFSHT_ALL, 0, 1, in, 2 * (LMAX + 1),
                    out, 2 * NLAT));
    NEAR(f[0][2], sin(rings[1])), NEAR(f[1][2], cos(rings[1])), NEAR(f[2][2], -cos(rings[1]));

    /* Y(1,0) is cos(theta). */
    bfsht_spectrum *spectrum;
    double y[2], dy[2], ey[2];
    CHECK(!bfsht_options_set_openmp(options, 1) && !bfsht_spectrum_create(LMAX, options, &spectrum));
    CHECK(!bfsht_spectrum_legendre(spectrum, 0, 1.0, y, dy, ey, 2));
    NEAR(y[1], cos(1.0)), NEAR(dy[1], -sin(1.0)), NEAR(ey[1], 0.0);
    bfsht_spectrum_destroy(spectrum);
    /* Functions of an orientation, on one point, where beta is a right angle. Two shells hold z and x. */
    bfsht_so3 *so3;
    bfsht_spectrum *shells;
    real moving[12] = {0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0}, orientations[18];
    double angles[3], overlap;
    CHECK(!bfsht_so3_create(1, 0, 1, 1, 1, options, &so3) && !bfsht_so3_index(so3, 1, 1, 0, &count) && count == 3);
    CHECK(!TWIN(bfsht_so3_apply)(so3, BFSHT_SYNTHESIS, 1, moving, 8, orientations, 2));
    NEAR(orientations[0], sqrt(0.5));
    bfsht_so3_destroy(so3);
    CHECK(!bfsht_so3_create_real(1, 1, 3, 2, 3, options, &so3) && !bfsht_so3_count(so3, &count) && count == 10);
    CHECK(!bfsht_spectrum_create(1, NULL, &shells) && !TWIN(bfsht_so3_correlate)(so3, shells, 1, moving, moving, 6, orientations, 18));
    NEAR(orientations[0], sqrt(1 / 3.0));
    CHECK(!TWIN(bfsht_so3_align)(so3, shells, 2, moving, moving, 12, angles, &overlap));
    NEAR(angles[1], 0), NEAR(overlap, 1);
    bfsht_so3_destroy(so3);
    bfsht_spectrum_destroy(shells);

    chemistry(options);
    bfsht_plan_destroy(plan);
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    bfsht_grid_destroy(gauss);
    puts("the C client of 0.1.2 passes");
    return 0;
}
