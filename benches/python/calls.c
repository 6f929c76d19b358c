/* The calls of call_cost.py, made from C. */
#include <bfsht.h>
#include <stdlib.h>

bfsht_plan *gauss_plan(int lmax) {
    bfsht_grid *grid = NULL;
    bfsht_plan *plan = NULL;
    if (!bfsht_grid_gauss(lmax + 1, 2 * lmax + 2, &grid)) bfsht_plan_create(grid, lmax, NULL, &plan);
    bfsht_grid_destroy(grid);
    return plan;
}

/* Transforms one field `calls` times: a scalar, or winds if there is a second input. Without `out`, each call
   allocates its results, as Python's does. Returns 0 if all succeed. */
int repeat(const bfsht_plan *plan, int is_synthesis, int calls, const double *in, const double *second_in,
           int64_t in_len, double *out, double *second_out, int64_t out_len) {
    int operation = is_synthesis ? BFSHT_SYNTHESIS : BFSHT_ANALYSIS, failed = 0;
    size_t bytes = (size_t)out_len * sizeof(double);
    for (int call = 0; call < calls; call++) {
        double *first = out ? out : malloc(bytes);
        if (second_in) {
            double *second = out ? second_out : malloc(bytes);
            failed |= bfsht_plan_apply_winds(plan, operation, 1.0, 1, in, second_in, in_len, first, second, out_len);
            if (!out) free(second);
        } else {
            failed |= bfsht_plan_apply(plan, operation, 1, in, in_len, first, out_len);
        }
        if (!out) free(first);
    }
    return failed;
}
