/* The general call, against fields of degree 1 in closed form. */
#include "check.h"

enum { LMAX = 5, NLAT = 8, NLON = 12, POINTS = NLAT * NLON, LEN = (LMAX + 1) * (LMAX + 2) };
/* Where the real parts of a(1,0) and a(1,1) are. */
enum { ZONAL = 2, SECTORAL = 2 * (LMAX + 1) };
#define RADIUS 2.0

static bfsht_plan *plan;
static double theta[NLAT];
static real a[3][LEN], back[3][LEN], f[3][POINTS];

/* With x = sin(theta) cos(phi): the scalar x, the stream function -RADIUS cos(theta) and the potential RADIUS x. */
static void set_coefficients(int32_t quantity) {
    double factor = quantity == BFSHT_QUANTITY_SCALAR_WINDS ? -2 / (RADIUS * RADIUS) : 1;
    memset(a, 0, sizeof a);
    a[0][SECTORAL] = (real)sqrt(0.5);
    a[1][ZONAL] = (real)(-RADIUS * factor);
    a[2][SECTORAL] = (real)(RADIUS * factor * sqrt(0.5));
}

static void check_values(void) {
    for (int p = 0; p < POINTS; p++) {
        double t = theta[p / NLON], phi = 2 * PI * (p % NLON) / NLON;
        NEAR(f[0][p], sin(t) * cos(phi), ROUNDING);
        NEAR(f[1][p], sin(t) - sin(phi), ROUNDING);
        NEAR(f[2][p], -cos(t) * cos(phi), ROUNDING);
    }
}

static int32_t synthesize(int32_t quantity, int64_t top_degree, int64_t order, int64_t in_len, int64_t out_len) {
    int64_t first = order == 1 ? SECTORAL : 0;
    const real *in[] = {a[0] + first, a[1] + first, a[2] + first};
    real *out[] = {f[0], f[1], f[2]};
    for (int i = 0; i < 3; i++) fill(f[i], POINTS, GARBAGE);
    return REAL(bfsht_plan_apply_to)(plan, BFSHT_SYNTHESIS, quantity, RADIUS, 0, top_degree, order, 1, in, in_len, out, out_len);
}

static int32_t analyze(int32_t quantity, int64_t top_degree, int64_t order, int64_t in_len, int64_t out_len) {
    const real *in[] = {f[0], f[1], f[2]};
    real *out[] = {back[0], back[1], back[2]};
    for (int i = 0; i < 3; i++) fill(back[i], LEN, GARBAGE);
    return REAL(bfsht_plan_apply_to)(plan, BFSHT_ANALYSIS, quantity, RADIUS, 0, top_degree, order, 1, in, in_len, out, out_len);
}

static void a_scalar_with_a_wind(int32_t quantity) {
    set_coefficients(quantity);
    OK(synthesize(quantity, BFSHT_ALL, BFSHT_ALL, LEN, POINTS));
    check_values();
    OK(analyze(quantity, BFSHT_ALL, BFSHT_ALL, POINTS, LEN));
    for (int i = 0; i < 3; i++) NEAR(max_error(back[i], a[i], LEN), 0, ROUNDING);

    /* Degrees 2 and 3 are left out in both directions. */
    for (int i = 0; i < 3; i++) a[i][ZONAL + 2] = a[i][SECTORAL + 5] = 1;
    OK(synthesize(quantity, 1, BFSHT_ALL, LEN, POINTS));
    check_values();
    OK(synthesize(quantity, LMAX, BFSHT_ALL, LEN, POINTS));
    OK(analyze(quantity, 1, BFSHT_ALL, POINTS, LEN));
    set_coefficients(quantity);
    for (int i = 0; i < 3; i++) {
        NEAR(max_error(back[i], a[i], LEN), 0, 4 * ROUNDING);
        CHECK(back[i][ZONAL + 2] == 0 && back[i][SECTORAL + 5] == 0);
    }

    OK(synthesize(quantity, BFSHT_ALL, 1, 2 * LMAX, 2 * NLAT));
    for (int ring = 0; ring < NLAT; ring++) {
        const double exact[3][2] = {{sin(theta[ring]) / 2, 0}, {0, 0.5}, {-cos(theta[ring]) / 2, 0}};
        for (int i = 0; i < 6; i++) NEAR(f[i / 2][2 * ring + i % 2], exact[i / 2][i % 2], ROUNDING);
    }
    OK(analyze(quantity, BFSHT_ALL, 1, 2 * NLAT, 2 * LMAX));
    for (int i = 0; i < 3; i++) {
        NEAR(max_error(back[i], a[i] + SECTORAL, 2 * LMAX), 0, ROUNDING);
        CHECK(all_are(back[i] + 2 * LMAX, LEN - 2 * LMAX, GARBAGE) && f[i][2 * NLAT] == GARBAGE);
    }
}

/* Each constant leads to the transform of the function that has its name. */
static void the_special_cases(void) {
    static real g[4][POINTS], h[4][POINTS];
    const real *in[] = {a[0], a[1]};
    real *out[] = {g[0], g[1], g[2], g[3]};
    fill_random(a[0], LEN), fill_random(a[1], LEN);
#define SAME(quantity, name, ...) \
    OK(REAL(bfsht_plan_apply_to)(plan, BFSHT_SYNTHESIS, quantity, RADIUS, 2, BFSHT_ALL, BFSHT_ALL, 1, in, LEN, out, POINTS)); \
    OK(REAL(bfsht_plan_##name)(plan, __VA_ARGS__, POINTS)); \
    CHECK(!memcmp(g, h, sizeof g))
    SAME(BFSHT_QUANTITY_SCALAR, apply, BFSHT_SYNTHESIS, 1, a[0], LEN, h[0]);
    SAME(BFSHT_QUANTITY_WINDS, apply_winds, BFSHT_SYNTHESIS, RADIUS, 1, a[0], a[1], LEN, h[0], h[1]);
    SAME(BFSHT_QUANTITY_POTENTIALS, apply_potentials, BFSHT_SYNTHESIS, RADIUS, 1, a[0], a[1], LEN, h[0], h[1]);
    SAME(BFSHT_QUANTITY_SPIN, apply_spin, BFSHT_SYNTHESIS, 2, 1, a[0], a[1], LEN, h[0], h[1]);
    SAME(BFSHT_QUANTITY_GRADIENT, gradient, RADIUS, 1, a[0], LEN, h[0], h[1]);
    SAME(BFSHT_QUANTITY_DERIVATIVES, derivatives, RADIUS, 1, a[0], LEN, h[0], h[1], h[2]);
    SAME(BFSHT_QUANTITY_WIND_DERIVATIVES, wind_derivatives, RADIUS, 1, a[0], a[1], LEN, h[0], h[1], h[2], h[3]);
}

static void refusals(void) {
    const int32_t both = BFSHT_QUANTITY_SCALAR_WINDS;
    const real *in[] = {a[0], a[1], NULL};
    real *out[] = {f[0], f[0]};
    REFUSED(synthesize(9, BFSHT_ALL, BFSHT_ALL, LEN, POINTS), INVALID_ARGUMENT, "quantity is 9");
    REFUSED(synthesize(both, -2, BFSHT_ALL, LEN, POINTS), INVALID_ARGUMENT, "top_degree is -2");
    REFUSED(synthesize(both, BFSHT_ALL, -2, LEN, POINTS), INVALID_ARGUMENT, "order is -2");
    REFUSED(synthesize(both, BFSHT_ALL, LMAX + 1, 0, 2 * NLAT), INVALID_ARGUMENT, "order");
    REFUSED(synthesize(both, BFSHT_ALL, 1, LEN, 2 * NLAT), INVALID_ARGUMENT, "in_len is 42; it must be 10");
    REFUSED(synthesize(BFSHT_QUANTITY_DERIVATIVES, BFSHT_ALL, 1, 2 * LMAX, 2 * NLAT), UNSUPPORTED, "");
#define LISTS(quantity, in) REAL(bfsht_plan_apply_to)(plan, BFSHT_SYNTHESIS, quantity, 1, 0, 1, BFSHT_ALL, 1, in, LEN, out, POINTS)
    REFUSED(LISTS(BFSHT_QUANTITY_SCALAR, NULL), INVALID_ARGUMENT, "in is null");
    REFUSED(LISTS(BFSHT_QUANTITY_WINDS, in + 1), INVALID_ARGUMENT, "in[1] is null");
    REFUSED(LISTS(BFSHT_QUANTITY_WINDS, in), INVALID_ARGUMENT, "out[1] overlaps out[0]");
    CHECK(all_are(f[0], POINTS, GARBAGE));
}

#ifndef SINGLE
/* The manual's sample. */
static void sample(const double *scalar, const double *vorticity, const double *divergence, double *values, double *u, double *v) {
    const double *in[] = {scalar, vorticity, divergence};
    double *out[] = {values, u, v};
    OK(bfsht_plan_apply_to(plan, BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_WINDS, RADIUS, 0, BFSHT_ALL, BFSHT_ALL,
                           1, in, LEN, out, POINTS));
}
#endif

int main(void) {
    bfsht_grid *grid;
    plan = gauss_plan(NLAT, NLON, LMAX, make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_SCHMIDT, 0));
    OK(bfsht_plan_grid(plan, &grid));
    OK(bfsht_grid_colatitudes(grid, theta, NLAT));
    the_special_cases();
    a_scalar_with_a_wind(BFSHT_QUANTITY_SCALAR_POTENTIALS);
    a_scalar_with_a_wind(BFSHT_QUANTITY_SCALAR_WINDS);
#ifndef SINGLE
    sample(a[0], a[1], a[2], f[0], f[1], f[2]);
    check_values();
#endif
    refusals();
    bfsht_grid_destroy(grid);
    bfsht_plan_destroy(plan);
    return 0;
}
