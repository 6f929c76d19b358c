/* What the C tests share. A program compiled with -DSINGLE tests the functions that end in _f32. */
#ifndef CHECK_H
#define CHECK_H

#include <bfsht.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef SINGLE
typedef float real;
#define REAL(function) function##_f32
#define PRECISION BFSHT_PRECISION_SINGLE
#define ROUNDING 5e-6
#else
typedef double real;
#define REAL(function) function
#define PRECISION BFSHT_PRECISION_DOUBLE
#define ROUNDING 1e-13
#endif

#define PI 3.14159265358979323846
/* Fills outputs beforehand. It is exact in both precisions. */
#define GARBAGE 777.25
#define COUNT(array) ((int64_t)(sizeof(array) / sizeof *(array)))

#define FAIL(...) \
    (fprintf(stderr, "%s:%d: ", __FILE__, __LINE__), fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), exit(1))
#define CHECK(condition) ((condition) ? (void)0 : FAIL("false: %s", #condition))
#define OK(call) ((call) == BFSHT_OK ? (void)0 : FAIL("%s: %s", #call, bfsht_last_error()))
#define NEAR(actual, expected, limit) \
    (fabs((actual) - (expected)) <= (limit) \
         ? (void)0 \
         : FAIL("%s is %.17g, not %.17g", #actual, (double)(actual), (double)(expected)))
/* The call fails with BFSHT_ERROR_<kind>, and its message has these words. */
#define REFUSED(call, kind, words) \
    ((call) == BFSHT_ERROR_##kind && strstr(bfsht_last_error(), words) \
         ? (void)0 \
         : FAIL("%s was not refused with \"%s\"; the last error is: %s", #call, words, bfsht_last_error()))

static inline void fill(real *values, int64_t len, double value) {
    for (int64_t i = 0; i < len; i++) values[i] = (real)value;
}

static inline int all_are(const real *values, int64_t len, double value) {
    for (int64_t i = 0; i < len; i++)
        if (values[i] != value) return 0;
    return 1;
}

/* Repeatable values in (-1, 1), by the generator of Park and Miller. */
static inline void fill_random(real *values, int64_t len) {
    static int64_t state = 1;
    for (int64_t i = 0; i < len; i++) {
        state = state * 48271 % 2147483647;
        values[i] = (real)(2.0 * (double)state / 2147483647 - 1);
    }
}

static inline double dot(const real *a, const real *b, int64_t len) {
    double sum = 0;
    for (int64_t i = 0; i < len; i++) sum += (double)a[i] * b[i];
    return sum;
}

/* Unlike fmax, it is NaN if either is. */
static inline double larger(double a, double b) { return a > b || isnan(a) ? a : b; }

/* The largest difference, or NaN if there is one. */
static inline double max_error(const real *a, const real *b, int64_t len) {
    double most = 0;
    for (int64_t i = 0; i < len; i++) most = larger(most, fabs((double)a[i] - b[i]));
    return most;
}

/* Options for the precision under test. */
static inline bfsht_options *make_options(int32_t layout, int32_t normalization, int32_t condon_shortley) {
    bfsht_options *options;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_precision(options, PRECISION));
    OK(bfsht_options_set_layout(options, layout));
    OK(bfsht_options_set_normalization(options, normalization));
    OK(bfsht_options_set_condon_shortley(options, condon_shortley));
    return options;
}

/* A plan on a Gauss grid. It frees the options. */
static inline bfsht_plan *gauss_plan(int64_t nlat, int64_t nlon, int64_t lmax, bfsht_options *options) {
    bfsht_grid *grid;
    bfsht_plan *plan;
    OK(bfsht_grid_gauss(nlat, nlon, &grid));
    OK(bfsht_plan_create(grid, lmax, options, &plan));
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
    return plan;
}

#endif
