/*
 * The three kinds of transform, each as one call of bfsht on the caller's own arrays.
 *
 * With S as the stream function and T as the velocity potential, bfsht's u and v are Vt and Vp.
 */
#include "internal.h"

/* What one call has on each side. */
typedef struct {
    const bfsht_plan *plan;
    int fields, top_degree, order;
    /* In scalars: from one field to the next, the coefficients that a field uses, and its values. */
    int64_t coefficient_distance, coefficient_len, value_len;
} Shape;

/* Arrays that stand in for the caller's during one call. */
typedef struct {
    void *blocks[2 * MOST_COMPONENTS];
    int count;
} Scratch;

static void *borrow(Scratch *scratch, int64_t scalars) {
    return scratch->blocks[scratch->count++] = bfshtns_allocate((size_t)scalars, sizeof(double));
}

static void *borrow_copy(Scratch *scratch, const void *array, int64_t scalars) {
    return memcpy(borrow(scratch, scalars), array, (size_t)scalars * sizeof(double));
}

static void give_back(Scratch *scratch) {
    while (scratch->count > 0) free(scratch->blocks[--scratch->count]);
}

static bool overlap(const double *a, int64_t a_len, const double *b, int64_t b_len) {
    return (uintptr_t)a < (uintptr_t)(b + b_len) && (uintptr_t)b < (uintptr_t)(a + a_len);
}

/* The scalars from the first coefficient of a batch to its last. */
static int64_t coefficient_span(const Shape *shape) {
    return (shape->fields - 1) * shape->coefficient_distance + shape->coefficient_len;
}

/* SHTns lets a caller transform in place, and discard outputs into one array. bfsht needs each to have its own. */
static void apply(Config *config, const Shape *shape, const Arrays *arrays) {
    static const int32_t QUANTITIES[] = {BFSHT_QUANTITY_SCALAR, BFSHT_QUANTITY_POTENTIALS,
                                         BFSHT_QUANTITY_SCALAR_POTENTIALS};
    bool to_grid = arrays->op == BFSHT_SYNTHESIS;
    int64_t coefficients = shape->fields * shape->coefficient_distance, values = shape->fields * shape->value_len;
    int64_t in_span = to_grid ? coefficient_span(shape) : values, out_span = to_grid ? values : coefficient_span(shape);
    double start = config->timed ? bfshtns_now() : 0;

    Scratch scratch = {.count = 0};
    const double *in[MOST_COMPONENTS];
    double *out[MOST_COMPONENTS];
    for (int c = 0; c < arrays->components; c++) {
        in[c] = to_grid ? (void *)arrays->coefficients[c] : arrays->values[c];
        out[c] = to_grid ? arrays->values[c] : (void *)arrays->coefficients[c];
    }
    for (int c = 0; c < arrays->components; c++)
        for (int other = 0; other < arrays->components; other++) {
            if (other > c && out[c] == out[other]) out[c] = borrow(&scratch, out_span);
            if (overlap(in[c], in_span, out[other], out_span)) in[c] = borrow_copy(&scratch, in[c], in_span);
        }
    MUST(bfsht_plan_apply_to(shape->plan, arrays->op, QUANTITIES[arrays->components - 1], 1, 0, shape->top_degree,
                             shape->order, shape->fields, in, to_grid ? coefficients : values, out,
                             to_grid ? values : coefficients));
    give_back(&scratch);
    if (config->timed) bfshtns_record(config, start);
}

static void scale_batch(const Shape *shape, cplx *coefficients, long zonal, double factor) {
    for (int field = 0; field < shape->fields; field++, coefficients += shape->coefficient_distance / 2)
        bfshtns_scale(coefficients, zonal, shape->coefficient_len / 2, factor);
}

/* For real fields, whose first `zonal` coefficients have order 0. bfsht lacks SHT_REAL_NORM, so that takes a pass. */
static void apply_real(Config *config, const Shape *shape, Arrays *arrays, long zonal) {
    bool is_scaled = config->norm & SHT_REAL_NORM && 2 * zonal < shape->coefficient_len;
    Scratch scratch = {.count = 0};
    if (is_scaled && arrays->op == BFSHT_SYNTHESIS)
        for (int c = 0; c < arrays->components; c++) {
            arrays->coefficients[c] = borrow_copy(&scratch, arrays->coefficients[c], coefficient_span(shape));
            scale_batch(shape, arrays->coefficients[c], zonal, M_SQRT1_2);
        }
    apply(config, shape, arrays);
    if (is_scaled && arrays->op == BFSHT_ANALYSIS)
        for (int c = 0; c < arrays->components; c++) scale_batch(shape, arrays->coefficients[c], zonal, M_SQRT2);
    give_back(&scratch);
}

Config *bfshtns_with_grid(shtns_cfg shtns) {
    Config *config = config_of(shtns);
    REQUIRE(config->plan, "the configuration has no grid; call shtns_set_grid before a transform");
    return config;
}

/* The configuration, once the arguments that all kinds share have been checked. */
static Config *checked(shtns_cfg shtns, const Arrays *arrays, int ltr) {
    Config *config = bfshtns_with_grid(shtns);
    REQUIRE(ltr >= 0 && ltr <= shtns->lmax, "ltr is %d; it must be from 0 to lmax, which is %d", ltr, shtns->lmax);
    for (int c = 0; c < arrays->components; c++) {
        REQUIRE(arrays->coefficients[c], "an array of coefficients is null");
        REQUIRE(arrays->values[c], "an array of grid values is null");
    }
    return config;
}

void bfshtns_transform(shtns_cfg shtns, Arrays arrays, int ltr) {
    Config *config = checked(shtns, &arrays, ltr);
    if (config->without_fft) {
        bfshtns_transform_without_fft(config, arrays, ltr);
        return;
    }
    int64_t len = 2 * nlm_calc(shtns->lmax, shtns->mmax, shtns->mres);
    Shape shape = {
        .plan = config->plan,
        .fields = config->fields,
        .top_degree = ltr,
        .order = BFSHT_ALL,
        .coefficient_distance = config->fields > 1 ? 2 * config->field_distance : len,
        .coefficient_len = len,
        .value_len = (int64_t)shtns->nlat_padded * shtns->nphi,
    };
    apply_real(config, &shape, &arrays, shtns->lmax + 1);
}

void bfshtns_transform_order(shtns_cfg shtns, Arrays arrays, int im, int ltr) {
    Config *config = checked(shtns, &arrays, ltr);
    REQUIRE(im >= 0 && im <= shtns->mmax, "im is %d; it must be from 0 to mmax, which is %d", im, shtns->mmax);
    int m = im * shtns->mres, degrees = shtns->lmax + 1 - m;
    Shape shape = {
        .plan = config->plan,
        .fields = 1,
        .top_degree = ltr,
        .order = m,
        .coefficient_distance = 2 * degrees,
        .coefficient_len = 2 * degrees,
        .value_len = 2 * (int64_t)shtns->nlat,
    };
    apply_real(config, &shape, &arrays, m == 0 ? degrees : 0);
}

void bfshtns_transform_complex(shtns_cfg shtns, Arrays arrays) {
    Config *config = checked(shtns, &arrays, 0);
    REQUIRE(shtns->mres == 1, "mres is %d; a complex field needs 1", shtns->mres);
    Series series = series_of(config);
    int64_t len = 2 * (int64_t)(series.lmax + 1) * (series.lmax + 1);
    Shape shape = {
        .plan = bfshtns_complex_plan(config),
        .fields = 1,
        .top_degree = BFSHT_ALL,
        .order = BFSHT_ALL,
        .coefficient_distance = len,
        .coefficient_len = len,
        .value_len = 2 * (int64_t)shtns->nlat_padded * shtns->nphi,
    };
    if (bfshtns_is_plain_complex(series)) {
        apply(config, &shape, &arrays);
        return;
    }
    Scratch scratch = {.count = 0};
    Arrays expanded = arrays;
    for (int c = 0; c < arrays.components; c++) {
        expanded.coefficients[c] = borrow(&scratch, len);
        if (arrays.op == BFSHT_SYNTHESIS)
            bfshtns_expand_complex(series, arrays.coefficients[c], expanded.coefficients[c]);
    }
    apply(config, &shape, &expanded);
    if (arrays.op == BFSHT_ANALYSIS)
        for (int c = 0; c < arrays.components; c++)
            bfshtns_pack_complex(series, expanded.coefficients[c], arrays.coefficients[c]);
    give_back(&scratch);
}
