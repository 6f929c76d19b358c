/* Scattered points. */
#include "check.h"

enum { POINTS = 6 };
/* The corners of an octahedron, which integrate degree 3. Longitudes need not lie in one period. */
static const double THETA[POINTS] = {0, PI / 2, PI / 2, PI / 2, PI / 2, PI};
static const double PHI[POINTS] = {1, 0, PI / 2, -PI, 7 * PI / 2, 2};

static void transforms(const bfsht_grid *grid, int32_t method) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
    bfsht_plan *plan, *strided;
    OK(bfsht_options_set_method(options, method));
    OK(bfsht_plan_create(grid, 1, options, &plan));

    /* The field 1 + 2y + 3z + 4x. */
    const real a[4] = {1, 2, 3, 4};
    real f[POINTS], east[POINTS], north[POINTS], b[4];
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, 1, a, 4, f, POINTS));
    OK(REAL(bfsht_plan_gradient)(plan, 1, 1, a, 4, east, north, POINTS));
    for (int i = 0; i < POINTS; i++) {
        double outward = 2 * sin(PHI[i]) + 4 * cos(PHI[i]);
        NEAR(f[i], 1 + sin(THETA[i]) * outward + 3 * cos(THETA[i]), ROUNDING);
        NEAR(east[i], 2 * cos(PHI[i]) - 4 * sin(PHI[i]), ROUNDING);
        NEAR(north[i], 3 * sin(THETA[i]) - cos(THETA[i]) * outward, ROUNDING);
    }
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_ANALYSIS, 1, f, POINTS, b, 4));
    NEAR(max_error(a, b, 4), 0, ROUNDING);
    REFUSED(bfsht_plan_with_strides(plan, 0, 2, 0, 0, &strided), INVALID_ARGUMENT, "scattered");
    bfsht_plan_destroy(plan);
    bfsht_options_destroy(options);
}

int main(void) {
    double weights[POINTS], listed[POINTS];
    bfsht_grid *grid, *none;
    int64_t count;
    for (int i = 0; i < POINTS; i++) weights[i] = 4 * PI / POINTS;
    OK(bfsht_grid_scattered(POINTS, THETA, PHI, weights, &grid));
    OK(bfsht_grid_ring_count(grid, &count));
    OK(bfsht_grid_first_longitudes(grid, listed, POINTS));
    CHECK(count == POINTS && !memcmp(listed, PHI, sizeof PHI));
    transforms(grid, BFSHT_METHOD_AUTO);
    transforms(grid, BFSHT_METHOD_RECURRENCE);
    bfsht_grid_destroy(grid);

    listed[2] = NAN;
    REFUSED(bfsht_grid_scattered(POINTS, THETA, listed, NULL, &none), INVALID_ARGUMENT, "longitude[2] is NaN");
    REFUSED(bfsht_grid_scattered(POINTS, NULL, PHI, NULL, &none), INVALID_ARGUMENT, "colatitude is null");
    REFUSED(bfsht_grid_scattered(0, NULL, NULL, NULL, &none), INVALID_ARGUMENT, "npoints");
    REFUSED(bfsht_grid_scattered((int64_t)1 << 31, THETA, PHI, NULL, &none), TOO_LARGE, "npoints");
    CHECK(none == NULL);
    return 0;
}
