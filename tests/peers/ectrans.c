/* The four transforms of ecTrans on O48 against bfsht on the same arrays:
 * coefficients with the field index fastest, and all grid values in one array of blocks. */
#include "../c/check.h"

#include <ectrans/transi.h>

enum { HALF = 48, LMAX = 47, LEN = (LMAX + 1) * (LMAX + 2), POINTS = 4 * HALF * (HALF + 9) };
/* The last block is not full. */
enum { N = 20, BLOCKS = (POINTS + N - 1) / N, LEVELS = 3, SERIES = LEVELS * LEN };
/* The order of ecTrans's fields in a block, each with all its levels. Its direct transform has the first three. */
enum { U, V, SCALAR, NORTHWARD, U_EASTWARD, V_EASTWARD, EASTWARD, KINDS };
enum { VORTICITY, DIVERGENCE, TEMPERATURE, SPECTRA };
#define RADIUS 6371229.0
#define LIMIT 1e-12
#define ECTRANS(call) ((call) == TRANS_SUCCESS ? (void)0 : FAIL("%s failed", #call))

static struct Trans_t trans;
static bfsht_plan *ifs;
static double ours[BLOCKS * KINDS * LEVELS * N], theirs[COUNT(ours)], our_series[SPECTRA][SERIES], their_series[SPECTRA][SERIES];

#define AT(array, kind) ((array) + (kind) * LEVELS * N)

/* Compares `count` runs of `len` values, relative to the largest. */
static void compare(const char *what, const double *a, const double *b, int count, int len, int distance) {
    double error = 0, size = 0;
    for (int run = 0; run < count; run++)
        for (int i = run * distance; i < run * distance + len; i++) {
            error = larger(error, fabs(a[i] - b[i]));
            size = larger(size, fabs(b[i]));
        }
    printf("%-44s%.1e\n", what, error / size);
    CHECK(error / size <= LIMIT);
}

static void compare_grids(const char *transform, int kinds) {
    static const char *const names[] = {"u", "v", "scalar", "its northward derivative", "eastward derivative of u",
                                        "eastward derivative of v", "eastward derivative of the scalar"};
    printf("%s\n", transform);
    for (int kind = 0; kind < kinds; kind++)
        compare(names[kind], AT(ours, kind), AT(theirs, kind), BLOCKS, LEVELS * N, kinds * LEVELS * N);
}

static void compare_series(const char *transform) {
    static const char *const names[] = {"vorticity", "divergence", "scalar"};
    printf("%s\n", transform);
    for (int i = 0; i < SPECTRA; i++) compare(names[i], our_series[i], their_series[i], 1, SERIES, 0);
}

/* A handle for an array with so many kinds of field, and the length of one kind. */
static bfsht_plan *blocks(int kinds, int64_t *len) {
    bfsht_plan *plan;
    OK(bfsht_plan_with_point_blocks(ifs, N, kinds * LEVELS * N, &plan));
    OK(bfsht_plan_grid_len(plan, LEVELS, len));
    return plan;
}

/* The same noise in both libraries' coefficients, and zeros on the grid. */
static void start_from_series(void) {
    for (int i = 0; i < SPECTRA; i++) {
        fill_random(our_series[i], SERIES);
        for (int l = 0; l <= LMAX; l++) fill(our_series[i] + (2 * l + 1) * LEVELS, LEVELS, 0);
        if (i != TEMPERATURE) fill(our_series[i], LEVELS, 0);
    }
    memcpy(their_series, our_series, sizeof our_series);
    fill(ours, COUNT(ours), 0), fill(theirs, COUNT(theirs), 0);
}

/* The reverse. Derivatives get the size that they would have, so that each field matters in an adjoint. */
static void start_from_grid(int kinds) {
    fill_random(ours, COUNT(ours));
    for (int i = 0; i < COUNT(ours); i++)
        if (i / (LEVELS * N) % kinds > SCALAR) ours[i] *= RADIUS / LMAX;
    memcpy(theirs, ours, sizeof ours);
    for (int i = 0; i < SPECTRA; i++) fill(our_series[i], SERIES, 0), fill(their_series[i], SERIES, 0);
}

#define ARGUMENTS(call) \
    ((call).rspvor = their_series[VORTICITY], (call).rspdiv = their_series[DIVERGENCE], \
     (call).rspscalar = their_series[TEMPERATURE], (call).rgp = theirs, (call).nproma = N, (call).ngpblks = BLOCKS, \
     (call).nvordiv = LEVELS, (call).nscalar = LEVELS)

static void inverse_transform(void) {
    int64_t len;
    bfsht_plan *plan = blocks(KINDS, &len);
    struct InvTrans_t call = new_invtrans(&trans);
    start_from_series();
    ARGUMENTS(call), call.lscalarders = call.luvder_EW = 1;
    ECTRANS(trans_invtrans(&call));
    OK(bfsht_plan_wind_derivatives(plan, RADIUS, LEVELS, our_series[VORTICITY], our_series[DIVERGENCE], SERIES,
                                   AT(ours, U), AT(ours, V), AT(ours, U_EASTWARD), AT(ours, V_EASTWARD), len));
    OK(bfsht_plan_derivatives(plan, RADIUS, LEVELS, our_series[TEMPERATURE], SERIES, AT(ours, SCALAR),
                              AT(ours, EASTWARD), AT(ours, NORTHWARD), len));
    compare_grids("INV_TRANS", KINDS);

    struct InvTransAdj_t adjoint = new_invtrans_adj(&trans);
    start_from_grid(KINDS);
    ARGUMENTS(adjoint), adjoint.lscalarders = adjoint.luvder_EW = 1;
    ECTRANS(trans_invtrans_adj(&adjoint));
    OK(bfsht_plan_adjoint_wind_derivatives(plan, RADIUS, LEVELS, AT(ours, U), AT(ours, V), AT(ours, U_EASTWARD),
                                           AT(ours, V_EASTWARD), len, our_series[VORTICITY], our_series[DIVERGENCE], SERIES));
    OK(bfsht_plan_adjoint_derivatives(plan, RADIUS, LEVELS, AT(ours, SCALAR), AT(ours, EASTWARD), AT(ours, NORTHWARD),
                                      len, our_series[TEMPERATURE], SERIES));
    compare_series("INV_TRANSAD");
    bfsht_plan_destroy(plan);
}

static void direct_transform(void) {
    int64_t len;
    bfsht_plan *plan = blocks(SCALAR + 1, &len);
    struct DirTrans_t call = new_dirtrans(&trans);
    start_from_grid(SCALAR + 1);
    ARGUMENTS(call);
    ECTRANS(trans_dirtrans(&call));
    OK(bfsht_plan_apply_winds(plan, BFSHT_ANALYSIS, RADIUS, LEVELS, AT(ours, U), AT(ours, V), len,
                              our_series[VORTICITY], our_series[DIVERGENCE], SERIES));
    OK(bfsht_plan_apply(plan, BFSHT_ANALYSIS, LEVELS, AT(ours, SCALAR), len, our_series[TEMPERATURE], SERIES));
    compare_series("DIR_TRANS");

    struct DirTransAdj_t adjoint = new_dirtrans_adj(&trans);
    start_from_series();
    ARGUMENTS(adjoint);
    ECTRANS(trans_dirtrans_adj(&adjoint));
    OK(bfsht_plan_apply_winds(plan, BFSHT_ADJOINT_ANALYSIS, RADIUS, LEVELS, our_series[VORTICITY],
                              our_series[DIVERGENCE], SERIES, AT(ours, U), AT(ours, V), len));
    OK(bfsht_plan_apply(plan, BFSHT_ADJOINT_ANALYSIS, LEVELS, our_series[TEMPERATURE], SERIES, AT(ours, SCALAR), len));
    compare_grids("DIR_TRANSAD", SCALAR + 1);
    bfsht_plan_destroy(plan);
}

int main(void) {
    int nloen[2 * HALF];
    for (int i = 0; i < HALF; i++) nloen[i] = nloen[2 * HALF - 1 - i] = 20 + 4 * i;
    ECTRANS(trans_use_mpi(0));
    ECTRANS(trans_set_radius(RADIUS));
    ECTRANS(trans_new(&trans));
    ECTRANS(trans_set_resol(&trans, 2 * HALF, nloen));
    ECTRANS(trans_set_trunc(&trans, LMAX));
    ECTRANS(trans_setup(&trans));
    CHECK(trans.ngptot == POINTS && trans.nspec2 == LEN);

    bfsht_options *options = make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_FOUR_PI, 0);
    bfsht_grid *grid;
    bfsht_plan *plan;
    OK(bfsht_options_set_ring_truncation(options, BFSHT_RING_TRUNCATION_IFS));
    OK(bfsht_grid_octahedral(HALF, &grid));
    OK(bfsht_plan_create(grid, LMAX, options, &plan));
    OK(bfsht_plan_with_strides(plan, 0, 0, 0, 1, &ifs));

    inverse_transform();
    direct_transform();

    bfsht_plan_destroy(ifs);
    bfsht_plan_destroy(plan);
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
    ECTRANS(trans_delete(&trans));
    ECTRANS(trans_finalize());
    return 0;
}
