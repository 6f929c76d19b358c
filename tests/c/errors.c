/* The rules that hold for every function: nulls, lengths, alignment, overlap and untouched outputs. */
#include "check.h"

enum { LMAX = 3, NLAT = 4, NLON = 8, LEN = 20, POINTS = NLAT * NLON };

static void handles(void) {
    bfsht_grid *grid = (bfsht_grid *)&grid;
    bfsht_plan *plan = (bfsht_plan *)&plan;
    int64_t count = 7;
    REFUSED(bfsht_grid_gauss(-4, 8, &grid), INVALID_ARGUMENT, "nlat is -4");
    REFUSED(bfsht_plan_create(NULL, 3, NULL, &plan), INVALID_ARGUMENT, "grid is null");
    CHECK(grid == NULL && plan == NULL);
    REFUSED(bfsht_grid_gauss(4, 8, NULL), INVALID_ARGUMENT, "out is null");
    REFUSED(bfsht_grid_gauss(INT64_MAX, 8, &grid), TOO_LARGE, "nlat");
    REFUSED(bfsht_grid_reduced_gauss(INT64_MAX, &count, &grid), TOO_LARGE, "nlat");
    REFUSED(bfsht_grid_equiangular(3, 4, 8, &grid), INVALID_ARGUMENT, "kind is 3");
    REFUSED(bfsht_grid_points(NULL, &count), INVALID_ARGUMENT, "grid is null");
    REFUSED(bfsht_options_set_threads(NULL, 1), INVALID_ARGUMENT, "options is null");
    CHECK(count == 7);

    OK(bfsht_grid_gauss(NLAT, NLON, &grid));
    REFUSED(bfsht_plan_create(grid, INT64_MAX, NULL, &plan), TOO_LARGE, "lmax");
    bfsht_grid_destroy(grid);
    CHECK(strstr(bfsht_last_error(), "lmax"));

    bfsht_grid_destroy(NULL);
    bfsht_options_destroy(NULL);
    bfsht_plan_destroy(NULL);
    bfsht_spectrum_destroy(NULL);
    bfsht_butterfly_destroy(NULL);
    bfsht_node_change_destroy(NULL);
}

static void buffers(void) {
    bfsht_plan *plan = gauss_plan(NLAT, NLON, LMAX, NULL);
    double both[LEN + POINTS], *a = both, *f = both + LEN;
    const double *misaligned = (const double *)((uintptr_t)a + 4), *last = (const double *)(UINTPTR_MAX - 7);
    float a_single[LEN] = {0}, f_single[POINTS];
    fill(both, COUNT(both), GARBAGE);
    const int32_t op = BFSHT_SYNTHESIS;
    REFUSED(bfsht_plan_apply(NULL, op, 1, a, LEN, f, POINTS), INVALID_ARGUMENT, "plan is null");
    REFUSED(bfsht_plan_apply(plan, 4, 1, a, LEN, f, POINTS), INVALID_ARGUMENT, "op is 4");
    REFUSED(bfsht_plan_apply(plan, op, -1, a, LEN, f, POINTS), INVALID_ARGUMENT, "nfields is -1");
    REFUSED(bfsht_plan_apply(plan, op, INT64_MAX, a, LEN, f, POINTS), TOO_LARGE, "9223372036854775807");
    REFUSED(bfsht_plan_apply(plan, op, 1, NULL, LEN, f, POINTS), INVALID_ARGUMENT, "in is null");
    REFUSED(bfsht_plan_apply(plan, op, 1, a, LEN, NULL, POINTS), INVALID_ARGUMENT, "out is null");
    REFUSED(bfsht_plan_apply(plan, op, 1, a, LEN + 1, f, POINTS), INVALID_ARGUMENT, "in_len is 21; it must be 20");
    REFUSED(bfsht_plan_apply(plan, op, 1, a, LEN, f, -POINTS), INVALID_ARGUMENT, "out_len is -32; it must be 32");
    REFUSED(bfsht_plan_apply(plan, op, 1, misaligned, LEN, f, POINTS), INVALID_ARGUMENT, "aligned to 8 bytes");
    REFUSED(bfsht_plan_apply(plan, op, 1, last, LEN, f, POINTS), TOO_LARGE, "address space");
    REFUSED(bfsht_plan_apply(plan, op, 1, a + 1, LEN, f, POINTS), INVALID_ARGUMENT, "out overlaps in");
    REFUSED(bfsht_plan_apply_f32(plan, op, 1, a_single, LEN, f_single, POINTS), INVALID_ARGUMENT, "double precision");
    OK(bfsht_plan_apply(plan, op, 0, NULL, 0, NULL, 0));
    CHECK(all_are(both, COUNT(both), GARBAGE));

    /* Neighbours do not overlap, and two inputs may be one array. */
    double v[POINTS];
    OK(bfsht_plan_apply_winds(plan, op, 1, 1, a, a, LEN, f, v, POINTS));
    CHECK(all_are(a, LEN, GARBAGE) && f[0] != GARBAGE);
    bfsht_plan_destroy(plan);

    plan = gauss_plan(NLAT - 1, NLON, LMAX, NULL);
    REFUSED(bfsht_plan_apply(plan, BFSHT_ANALYSIS, 1, f, POINTS - NLON, a, LEN), UNSUPPORTED, "at least 4");
    CHECK(all_are(a, LEN, GARBAGE));
    bfsht_plan_destroy(plan);
}

int main(void) {
    int major, minor, patch;
    CHECK(sscanf(bfsht_version(), "%d.%d.%d", &major, &minor, &patch) == 3);
    CHECK(major == BFSHT_VERSION_MAJOR && minor == BFSHT_VERSION_MINOR && patch == BFSHT_VERSION_PATCH);
    CHECK(bfsht_last_error()[0] == '\0');
    handles();
    buffers();
    return 0;
}
