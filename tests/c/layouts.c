/* Arrays as models hold them, derivatives, and the order step. */
#include "check.h"

enum { LMAX = 5, NLAT = 8, NLON = 16, POINTS = NLAT * NLON, LEN = (LMAX + 1) * (LMAX + 2), LEVELS = 2 };
#define RADIUS 2.0

static bfsht_plan *plain_plan(void) {
    return gauss_plan(NLAT, NLON, LMAX, make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_SCHMIDT, 0));
}

static void the_latitude_and_the_order_can_be_fastest(void) {
    enum { COLUMN = NLAT + 1, ROW = 2 * (LMAX + 1), TOP = 2 };
    bfsht_plan *plain = plain_plan(), *columns, *plan;
    int64_t first[LMAX + 1], top[LMAX + 1], len;
    real packed[LEN] = {0}, rhomboid[ROW * (TOP + 1)], rings[POINTS], field[NLON * COLUMN];
    fill_random(rhomboid, COUNT(rhomboid));
    for (int m = 0; m <= LMAX; m++) {
        first[m] = 2 * m, top[m] = m + TOP < LMAX ? m + TOP : LMAX;
        for (int i = 0; i < 2 * (top[m] - m + 1); i++)
            packed[m * (2 * LMAX + 3 - m) + i] = rhomboid[first[m] + i / 2 * ROW + i % 2];
    }
    OK(bfsht_plan_with_latitude_fastest(plain, COLUMN, &columns));
    OK(bfsht_plan_with_coefficient_places(columns, first, top, ROW, COUNT(rhomboid), &plan));
    bfsht_plan_destroy(columns);
    OK(bfsht_plan_grid_len(plan, 1, &len));
    fill(field, len, GARBAGE);
    OK(REAL(bfsht_plan_apply)(plain, BFSHT_SYNTHESIS, 1, packed, LEN, rings, POINTS));
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, 1, rhomboid, COUNT(rhomboid), field, COUNT(field)));
    for (int i = 0; i < COUNT(field); i++)
        CHECK(field[i] == (i % COLUMN < NLAT ? rings[i % COLUMN * NLON + i / COLUMN] : GARBAGE));
    bfsht_plan_destroy(plan);

    first[1] = 1;
    REFUSED(bfsht_plan_with_coefficient_places(plain, first, NULL, ROW, 0, &plan), INVALID_ARGUMENT, "collide");
    first[1] = -2;
    REFUSED(bfsht_plan_with_coefficient_places(plain, first, NULL, ROW, 0, &plan), INVALID_ARGUMENT, "first[1] is -2");
    REFUSED(bfsht_plan_with_latitude_fastest(plain, NLAT - 1, &plan), INVALID_ARGUMENT, "longitude distance is 7");
    bfsht_plan_destroy(plain);
}

/* One array holds u, v, their derivatives and a field of the caller's, and ends with the last of them. */
static void the_fields_of_a_call_share_an_array_of_blocks(void) {
    enum { N = 24, BLOCKS = (POINTS + N - 1) / N, FIELDS = 1 + 4 * LEVELS, SERIES = LEVELS * LEN };
    bfsht_plan *plain = plain_plan(), *plan;
    real a[2][SERIES], again[2][SERIES], expected[2][SERIES], flat[4][LEVELS * POINTS];
    real *pgp = malloc(BLOCKS * FIELDS * N * sizeof *pgp), *at[4];
    int64_t len;
    fill_random(a[0], SERIES), fill_random(a[1], SERIES);
    fill(pgp, BLOCKS * FIELDS * N, GARBAGE);
    for (int i = 0; i < 4; i++) at[i] = pgp + (1 + i * LEVELS) * N;
    OK(bfsht_plan_with_point_blocks(plain, N, FIELDS * N, &plan));
    OK(bfsht_plan_grid_len(plan, LEVELS, &len));
    CHECK(at[3] + len == pgp + BLOCKS * FIELDS * N);
    OK(REAL(bfsht_plan_wind_derivatives)(plain, RADIUS, LEVELS, a[0], a[1], SERIES, flat[0], flat[1], flat[2], flat[3],
                                         LEVELS * POINTS));
    OK(REAL(bfsht_plan_wind_derivatives)(plan, RADIUS, LEVELS, a[0], a[1], SERIES, at[0], at[1], at[2], at[3], len));
    for (int i = 0; i < BLOCKS * FIELDS * N; i++) {
        int field = i / N % FIELDS - 1, point = i / (FIELDS * N) * N + i % N;
        CHECK(pgp[i] == (field < 0 || point >= POINTS ? GARBAGE : flat[field / LEVELS][field % LEVELS * POINTS + point]));
    }
    OK(REAL(bfsht_plan_adjoint_wind_derivatives)(plain, RADIUS, LEVELS, flat[0], flat[1], flat[2], flat[3],
                                                 LEVELS * POINTS, expected[0], expected[1], SERIES));
    OK(REAL(bfsht_plan_adjoint_wind_derivatives)(plan, RADIUS, LEVELS, at[0], at[1], at[2], at[3], len, again[0],
                                                 again[1], SERIES));
    CHECK(max_error(again[0], expected[0], SERIES) == 0 && max_error(again[1], expected[1], SERIES) == 0);
    REFUSED(REAL(bfsht_plan_apply_winds)(plan, BFSHT_SYNTHESIS, RADIUS, LEVELS, a[0], a[1], SERIES, at[0], at[1] - 1, len),
            INVALID_ARGUMENT, "out_b overlaps out_a");
    REFUSED(bfsht_plan_grid_len(plan, FIELDS + 1, &len), INVALID_ARGUMENT, "block distance");
    free(pgp);
    bfsht_plan_destroy(plan);
    bfsht_plan_destroy(plain);
}

/* The field sin(lat), and the wind u = cos(lat) whose vorticity is 2 sin(lat) / radius. */
static void derivatives_and_winds_times_the_cosine_have_their_closed_forms(void) {
    bfsht_plan *plain = plain_plan(), *plan;
    bfsht_spectrum *spectrum;
    bfsht_grid *grid;
    double latitude[NLAT];
    real a[LEN] = {0, 0, 1}, zero[LEN] = {0}, b[2][LEN], back[2][LEN], f[3][POINTS];
    OK(bfsht_plan_with_cos_latitude(plain, 1, &plan));
    OK(bfsht_plan_grid(plan, &grid));
    OK(bfsht_grid_latitudes(grid, latitude, NLAT));
    OK(REAL(bfsht_plan_derivatives)(plan, RADIUS, 1, a, LEN, f[0], f[1], f[2], POINTS));
    for (int i = 0; i < POINTS; i++) {
        NEAR(f[0][i], sin(latitude[i / NLON]), ROUNDING);
        NEAR(f[1][i], 0, ROUNDING);
        NEAR(f[2][i], pow(cos(latitude[i / NLON]), 2) / RADIUS, ROUNDING);
    }
    OK(REAL(bfsht_plan_adjoint_derivatives)(plan, RADIUS, 1, f[0], f[1], f[2], POINTS, b[0], LEN));
    NEAR(b[0][2], dot(f[0], f[0], POINTS) + dot(f[2], f[2], POINTS), POINTS * ROUNDING);

    OK(bfsht_plan_spectrum(plan, &spectrum));
    OK(REAL(bfsht_spectrum_cos_winds)(spectrum, spectrum, BFSHT_SYNTHESIS, RADIUS, 1, a, zero, LEN, b[0], b[1], LEN));
    NEAR(b[0][0], 2.0 / 3, ROUNDING);
    NEAR(b[0][4], -2.0 / 3, ROUNDING);
    OK(REAL(bfsht_spectrum_cos_winds)(spectrum, spectrum, BFSHT_ANALYSIS, RADIUS, 1, b[0], b[1], LEN, back[0], back[1], LEN));
    CHECK(max_error(back[0], a, LEN) < ROUNDING && max_error(back[1], zero, LEN) < ROUNDING);
    bfsht_spectrum_destroy(spectrum);
    bfsht_grid_destroy(grid);
    bfsht_plan_destroy(plan);
    bfsht_plan_destroy(plain);
}

/* With a step of 3 the orders are 0 and 3, and order 3 has one period along a ring. */
static void a_ring_spans_a_sector(void) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_SCHMIDT, 0);
    bfsht_spectrum *spectrum;
    int64_t step;
    real a[2 * (6 + 3)] = {0}, f[NLAT * 4];
    REFUSED(bfsht_options_set_order_step(options, 0), INVALID_ARGUMENT, "order step is 0");
    OK(bfsht_options_set_order_step(options, 3));
    bfsht_plan *plan = gauss_plan(NLAT, 4, LMAX, options);
    OK(bfsht_plan_spectrum(plan, &spectrum));
    OK(bfsht_spectrum_order_step(spectrum, &step));
    a[2 * 6] = 1;
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, 1, a, COUNT(a), f, COUNT(f)));
    CHECK(step == 3 && f[12] > 1);
    NEAR(f[13], 0, ROUNDING);
    NEAR(f[14], -f[12], ROUNDING);
    bfsht_spectrum_destroy(spectrum);
    bfsht_plan_destroy(plan);
}

int main(void) {
    the_latitude_and_the_order_can_be_fastest();
    the_fields_of_a_call_share_an_array_of_blocks();
    derivatives_and_winds_times_the_cosine_have_their_closed_forms();
    a_ring_spans_a_sector();
    return 0;
}
