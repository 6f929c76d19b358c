/* What the files of the drop-in share. Its own names start with bfshtns_, since a static library cannot hide them. */
#ifndef INTERNAL_H
#define INTERNAL_H

#define _GNU_SOURCE
#define SHTNS_READ_ONLY
#include <bfsht.h>
#include <math.h>
#include <pthread.h>
#include <shtns.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The functions of shtns.f03 that shtns.h lacks. Their indices start at 1. */
int shtns_lmidx_fortran(shtns_cfg shtns, const int *l, const int *m);
int shtns_lm2l_fortran(shtns_cfg shtns, const int *lm);
int shtns_lm2m_fortran(shtns_cfg shtns, const int *lm);

#pragma GCC visibility push(hidden)

/* The bits of a norm or of a grid's flags that hold the enum. */
enum { KIND = 255 };
/* The public struct has 16 bits for a degree. */
enum { HIGHEST_DEGREE = 65534 };

/* A truncation with its conventions. */
typedef struct {
    int lmax, mmax, mres;
    /* With its flags. */
    int norm;
} Series;

/* What a shtns_cfg points to. */
typedef struct Config {
    struct shtns_info info;
    int norm, threads, fields;
    /* From one field's coefficients to the next, in complex numbers. */
    long field_distance;
    bool robert, without_fft, timed;
    /* Every order, up to one degree beyond lmax. */
    bfsht_spectrum *functions;
    shtns_rot rotation;

    /* These exist while there is a grid. */
    int flags;
    bfsht_grid *grid;
    bfsht_plan *plan;
    /* The coefficients of a batch, all 0. */
    cplx *zeros;

    /* Calls on any thread make or write these, under the lock. */
    pthread_mutex_t lock;
    bfsht_plan *complex_plan;
    double seconds;

    struct Config *next;
} Config;

/* ---- support.c ---- */

/* Prints the cause and ends the process. */
__attribute__((noreturn, format(printf, 1, 2))) void bfshtns_fail(const char *format, ...);
#define REQUIRE(condition, ...) ((condition) ? (void)0 : bfshtns_fail(__VA_ARGS__))
#define REQUIRE_POINTER(pointer) REQUIRE(pointer, "%s is null", #pointer)
/* A call of bfsht that must succeed. */
#define MUST(call) REQUIRE((call) == BFSHT_OK, "%s", bfsht_last_error())

/* Room for `count` values of `size` bytes, for free() to release. */
void *bfshtns_allocate(size_t count, size_t size);

/* ---- series.c ---- */

void bfshtns_check_series(Series series);
/* bfsht's options for a series in one of its layouts. The complex layout always has the phase. */
bfsht_options *bfshtns_options(Series series, int32_t layout, int threads);
bfsht_spectrum *bfshtns_spectrum(Series series, int32_t layout);
/* The integral of |Y(l,m)|^2 over the sphere. */
double bfshtns_square_norm(int norm, int l);
/* What a coefficient of order m is multiplied by to become bfsht's. */
double bfshtns_order_factor(int norm, int m);
/* Multiplies the coefficients from index `first` up to `count`. */
void bfshtns_scale(cplx *coefficients, long first, long count, double factor);
/* Whether bfsht can take the coefficients of a complex field where they lie. */
bool bfshtns_is_plain_complex(Series series);
/* From the coefficients of a complex field to bfsht's (lmax + 1)^2, and back. */
void bfshtns_expand_complex(Series series, const cplx *from, cplx *to);
void bfshtns_pack_complex(Series series, const cplx *from, cplx *to);

/* ---- config.c ---- */

static inline Config *config_of(shtns_cfg shtns) {
    REQUIRE(shtns, "the configuration is null");
    return (Config *)shtns;
}

static inline Series series_of(const Config *config) {
    return (Series){config->info.lmax, config->info.mmax, config->info.mres, config->norm};
}

/* ---- threads.c ---- */

int bfshtns_threads(void);

/* ---- grid.c ---- */

/* Gives a copy the grid of its original. */
void bfshtns_copy_grid(const Config *original, Config *copy);
/* Makes the plan for complex fields on first use. */
const bfsht_plan *bfshtns_complex_plan(Config *config);

/* ---- sizes.c ---- */

int bfshtns_choose_nphi(int mmax, int product_order);
int bfshtns_choose_nlat(int lmax, int product_order, int flags, int nphi, int threads);
int bfshtns_padded_nlat(int flags, int nlat, int nphi);

static inline bool is_equally_spaced(int flags) {
    return (flags & KIND) == sht_reg_fast || (flags & KIND) == sht_reg_dct || (flags & KIND) == sht_reg_poles;
}

/* ---- transform.c ---- */

enum { MOST_COMPONENTS = 3 };

/* The arrays of a transform: of a scalar, of a tangent vector, or of both. */
typedef struct {
    /* BFSHT_SYNTHESIS or BFSHT_ANALYSIS */
    int32_t op;
    int components;
    cplx *coefficients[MOST_COMPONENTS];
    void *values[MOST_COMPONENTS];
} Arrays;

/* The configuration, which must have a grid. */
Config *bfshtns_with_grid(shtns_cfg shtns);
void bfshtns_transform(shtns_cfg shtns, Arrays arrays, int ltr);
void bfshtns_transform_order(shtns_cfg shtns, Arrays arrays, int im, int ltr);
void bfshtns_transform_complex(shtns_cfg shtns, Arrays arrays);

/* ---- fourier.c ---- */

void bfshtns_transform_without_fft(Config *config, Arrays arrays, int ltr);

/* ---- report.c ---- */

/* Prints a configuration that has got its grid, if that was asked for. */
void bfshtns_announce(Config *config);
double bfshtns_now(void);
/* Keeps the time since `start` as that of the last transform, and returns it. */
double bfshtns_record(Config *config, double start);

#pragma GCC visibility pop

#endif
