/* Data as files hold it: rounded coordinates, NESTED order and missing values, against closed forms. */
#include "check.h"

enum { LMAX = 4, SQUARE = (LMAX + 1) * (LMAX + 1), NLAT = 11, NLON = 13, POINTS = NLAT * NLON };
/* In the real layout, the harmonics of degree 1 are sqrt(3 / (4 pi)) times y, z and x. */
enum { Y = 1, Z, X };

static double latitude[NLAT], longitude[NLON];
static int64_t iterations;
static double residual;
static int32_t converged;
#define REPORT &iterations, &residual, &converged

/* It frees the grid. */
static bfsht_plan *real_plan(bfsht_grid *grid, int64_t lmax, int32_t plain_quadrature) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_ORTHONORMAL, 0);
    bfsht_plan *plan;
    OK(bfsht_options_set_plain_quadrature(options, plain_quadrature));
    OK(bfsht_plan_create(grid, lmax, options, &plan));
    bfsht_options_destroy(options);
    bfsht_grid_destroy(grid);
    return plan;
}

/* Every 15 degrees from the south with no poles, and westward from 180 degrees with that column repeated. */
static bfsht_grid *file_grid(void) {
    bfsht_grid *grid;
    for (int i = 0; i < NLAT; i++) latitude[i] = -75 + 15 * i;
    for (int j = 0; j < NLON; j++) longitude[j] = 180 - 30 * j;
    OK(bfsht_grid_from_coordinates(NLAT, latitude, NLON, longitude, &grid));
    return grid;
}

/* The coefficients are 0, but for one. */
static void expect_only(real *a, int index, double value) {
    const real zeros[SQUARE] = {0};
    NEAR(a[index], value, 30 * ROUNDING);
    a[index] = 0;
    NEAR(max_error(a, zeros, SQUARE), 0, 30 * ROUNDING);
}

static void coordinates(void) {
    bfsht_grid *grid = file_grid();
    const char *text;
    OK(bfsht_grid_description(grid, &text));
    CHECK(strstr(text, "equally spaced") && strstr(text, "westward from longitude 180, with 1 column repeated"));
    OK(bfsht_grid_set_first_longitude(grid, -PI));
    OK(bfsht_grid_description(grid, &text));
    CHECK(strstr(text, "westward from longitude 0,"));
    bfsht_grid_destroy(grid);

    bfsht_plan *plan = real_plan(file_grid(), LMAX, 0);
    real y[POINTS], a[SQUARE];
    for (int p = 0; p < POINTS; p++)
        y[p] = (real)(cos(latitude[p / NLON] * PI / 180) * sin(longitude[p % NLON] * PI / 180));
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_ANALYSIS, 1, y, POINTS, a, SQUARE));
    expect_only(a, Y, sqrt(4 * PI / 3));
    bfsht_plan_destroy(plan);

    for (int i = 0; i < NLAT; i++) latitude[i] *= PI / 180;
    REFUSED(bfsht_grid_from_coordinates(NLAT, latitude, NLON, longitude, &grid), INVALID_ARGUMENT, "radians");
    REFUSED(bfsht_grid_from_coordinates(NLAT, latitude, NLON, NULL, &grid), INVALID_ARGUMENT, "longitude is null");
}

/* A solid body turns eastward, and a few of its points are missing. */
static void winds_with_holes(void) {
    bfsht_plan *whole = real_plan(file_grid(), LMAX, 0), *plan;
    real u[POINTS], v[POINTS], a[SQUARE], b[SQUARE];
    double weight[POINTS];
    for (int p = 0; p < POINTS; p++) {
        weight[p] = p % 17 ? 1 + p % 3 : 0;
        u[p] = p % 17 ? (real)cos(latitude[p / NLON] * PI / 180) : NAN;
        v[p] = p % 17 ? 0 : (real)-1.6375e30;
    }
    REFUSED(bfsht_plan_with_point_weights(whole, weight, POINTS - 1, &plan), INVALID_ARGUMENT, "len is 142");
    OK(bfsht_plan_with_point_weights(whole, weight, POINTS, &plan));
#define ARRAYS 1, u, v, POINTS, a, b, SQUARE, ROUNDING, 99, REPORT
    REFUSED(REAL(bfsht_plan_least_squares_winds)(whole, 2, ARRAYS), INVALID_ARGUMENT, "u[0] is NaN");
    bfsht_plan_destroy(whole);

    const double z = sqrt(4 * PI / 3);
    OK(REAL(bfsht_plan_least_squares_winds)(plan, 2, ARRAYS));
    CHECK(converged && iterations > 1 && residual < 10 * ROUNDING);
    expect_only(a, Z, z);
    expect_only(b, Z, 0);
    OK(REAL(bfsht_plan_least_squares_potentials)(plan, 2, ARRAYS));
    expect_only(a, Z, -2 * z);
    OK(REAL(bfsht_plan_least_squares_spin)(plan, 1, ARRAYS));
    expect_only(a, Z, -sqrt(2) * z);
    REFUSED(REAL(bfsht_plan_least_squares_spin)(plan, LMAX + 1, ARRAYS), INVALID_ARGUMENT, "spin is 5");
    REFUSED(REAL(bfsht_plan_least_squares_spin)(plan, 1, 1, u, v, POINTS, a, a, SQUARE, ROUNDING, 99, REPORT),
            INVALID_ARGUMENT, "overlaps");
    bfsht_plan_destroy(plan);
}

/* One station on the pole sees c0 + sqrt(3) c1, where c is the root mean square of a degree. */
static void damping(void) {
    const double pole[] = {0}, values[] = {1, 3}, negative[] = {0, -1};
    const real station[] = {6};
    real a[SQUARE] = {0};
    bfsht_grid *grid;
    OK(bfsht_grid_scattered(1, pole, pole, NULL, &grid));
    bfsht_plan *plain = real_plan(grid, 1, 0), *plan;
    REFUSED(bfsht_plan_with_damping(plain, values, 1, &plan), INVALID_ARGUMENT, "len is 1");
    REFUSED(bfsht_plan_with_damping(plain, negative, 2, &plan), INVALID_ARGUMENT, "damping[1] is -1");
    OK(bfsht_plan_with_damping(plain, values, 2, &plan));
    bfsht_plan_destroy(plain);
    OK(REAL(bfsht_plan_least_squares)(plan, 1, station, 1, a, 4, ROUNDING, 99, REPORT));
    NEAR(residual, 1.0 / 3, 30 * ROUNDING);
    NEAR(a[0], 2 * sqrt(4 * PI), 30 * ROUNDING);
    a[0] = 0;
    expect_only(a, Z, 2 * sqrt(4 * PI / 3));
    bfsht_plan_destroy(plan);
}

static void grid_queries(void) {
    bfsht_grid *grid = file_grid();
    double angles[POINTS];
    int64_t lmax;
    OK(bfsht_grid_point_latitudes(grid, angles, POINTS));
    for (int p = 0; p < POINTS; p++) NEAR(angles[p], latitude[p / NLON] * PI / 180, 1e-14);
    OK(bfsht_grid_point_longitudes(grid, angles, POINTS));
    for (int p = 0; p < POINTS; p++) NEAR(angles[p], longitude[p % NLON] * PI / 180, 1e-14);
    REFUSED(bfsht_grid_point_longitudes(grid, angles, NLAT), INVALID_ARGUMENT, "out_len is 11; it must be 143");
    OK(bfsht_grid_lmax(grid, &lmax));
    CHECK(lmax == 5);
    bfsht_grid_destroy(grid);

    OK(bfsht_grid_from_coordinates(2, latitude, 3, longitude, &grid));
    OK(bfsht_grid_lmax(grid, &lmax));
    CHECK(lmax == -1);
    bfsht_grid_destroy(grid);
}

static void nested_order(void) {
    bfsht_grid *grid;
    REFUSED(bfsht_grid_healpix_nested(3, &grid), INVALID_ARGUMENT, "power of two");
    OK(bfsht_grid_healpix_nested(2, &grid));
    bfsht_plan *plan = real_plan(grid, LMAX, 0);
    real a[SQUARE] = {0}, z[48];
    a[Z] = (real)sqrt(4 * PI / 3);
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, 1, a, SQUARE, z, 48));
    /* The first base pixel, from its southern corner to the pole. */
    const real heights[] = {(real)(1.0 / 3), (real)(2.0 / 3), (real)(2.0 / 3), (real)(11.0 / 12)};
    NEAR(max_error(z, heights, 4), 0, ROUNDING);
    bfsht_plan_destroy(plan);
}

static void trust(void) {
    const int64_t degrees[][3] = {{7, 0, 7}, {8, 0, -1}, {8, 1, 4}};
    for (int i = 0; i < COUNT(degrees); i++) {
        bfsht_grid *grid;
        int64_t degree;
        const char *text;
        OK(bfsht_grid_equiangular(BFSHT_EQUIANGULAR_POLES, 9, 16, &grid));
        bfsht_plan *plan = real_plan(grid, degrees[i][0], (int32_t)degrees[i][1]);
        OK(bfsht_plan_trusted_degree(plan, 1e-6, &degree));
        OK(bfsht_plan_description(plan, &text));
        CHECK(degree == degrees[i][2] && !strstr(text, "warning") == !degrees[i][1]);
        REFUSED(bfsht_plan_trusted_degree(plan, 0, &degree), INVALID_ARGUMENT, "error");
        bfsht_plan_destroy(plan);
    }
}

int main(void) {
    coordinates();
    winds_with_holes();
    damping();
    grid_queries();
    nested_order();
    trust();
    return 0;
}
