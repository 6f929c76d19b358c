/* A C program written for bfsht 0.2: the callbacks with a context, on which Fortran's rest. Never edit it. */
#include <bfsht.h>
#include <math.h>
#include <stdio.h>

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

int main(void) {
    double scale = 0.5, done = -1, x[COLS], y[ROWS];
    bfsht_options *options = NULL;
    bfsht_butterfly *butterfly = NULL;
    for (int j = 0; j < COLS; j++) x[j] = 1;
    int failed = bfsht_options_create(&options) || bfsht_options_set_progress(options, progress, &done) ||
                 bfsht_butterfly_create(ROWS, COLS, columns, &scale, options, &butterfly) ||
                 bfsht_butterfly_apply(butterfly, 0, 1, x, COLS, y, ROWS) || done != 1;
    for (int i = 0; i < ROWS && !failed; i++) failed = !(fabs(y[i] - 105 * (i + 1)) < 1e-9);
    if (failed) fprintf(stderr, "a wrong result, or: %s\n", bfsht_last_error());
    bfsht_butterfly_destroy(butterfly);
    bfsht_options_destroy(options);
    return failed;
}
