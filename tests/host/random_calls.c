/* Drives every function of the C interface with seeded random calls: random_calls FILE [SEED [ROUNDS]].
 * FILE is scratch for saved plans. Each function must succeed and be refused at least once. */
#include "random_arguments.h"

static struct {
    const char *name;
    int successes, refusals;
} tally[300];
static const char *seed = "1", *file;
static long round_number;

static int32_t judge(const char *name, int32_t status) {
    int i = 0;
    while (tally[i].name && strcmp(tally[i].name, name)) i++;
    tally[i].name = name;
    tally[i].successes += status == BFSHT_OK;
    tally[i].refusals += status != BFSHT_OK;
    int intact = release_buffers(status == BFSHT_OK);
    if (!intact || status < 0 || status >= BFSHT_ERROR_INTERNAL || (status && !*bfsht_last_error()))
        FAIL("seed %s, round %ld: %s gave status %d%s: %s", seed, round_number, name, (int)status,
             intact ? "" : " and wrote where it must not", bfsht_last_error());
    return status;
}

#define CALL(name, ...) judge(#name, bfsht_##name(__VA_ARGS__))
/* Calls a function on fields in the precision of the variable `each`. */
#define TYPED(name, ...) (each == sizeof(float) ? CALL(name##_f32, __VA_ARGS__) : CALL(name, __VA_ARGS__))
#define RESULT output(1, 8)

/* A few live handles of each type, some of them null. */
static bfsht_grid *grid_pool[4];
static bfsht_options *options_pool[3];
static bfsht_plan *plan_pool[4];
static bfsht_spectrum *spectrum_pool[3];
static bfsht_rotation *rotation_pool[1];
static bfsht_harmonics *harmonics_pool[1];
static bfsht_product *product_pool[1];
static bfsht_so3 *so3_pool[1];
static bfsht_butterfly *butterfly_pool[2];
static bfsht_node_change *node_change_pool[2];
static bfsht_partition *partition_pool[2];
/* Holds one, so that the sizes below are always its own. */
static bfsht_partial_plan *partial_plan_pool[1];

#define SOME(type) (rarely() ? NULL : PICK(type##_pool))
/* A new handle takes the place of an old one. A failure must leave null. */
#define CREATE(type, name, ...) \
    do { \
        bfsht_##type *made = (void *)tally, **out = rarely() ? NULL : &made, **place = &PICK(type##_pool); \
        int32_t status = CALL(name, __VA_ARGS__); \
        CHECK(out ? (status == BFSHT_OK) == (made != NULL) : status != BFSHT_OK); \
        if (status == BFSHT_OK) bfsht_##type##_destroy(*place), *place = made; \
    } while (0)

/* One size of a handle, or -1. */
#define SIZE(name, ...) (bfsht_##name(__VA_ARGS__, &size_result) ? -1 : size_result)
static int64_t size_result;

/* The coordinates of a file: global or regional, in either direction, and perhaps rounded or spoilt. */
static double *coordinates(int64_t count, double first, double span) {
    double *values = new_buffer(count, sizeof *values, 0);
    int64_t len = (int64_t)(buffers[buffer_count - 1].size / sizeof *values), style = below(8);
    double start = (double)below(5) / 4, step = span / ((double)len - 1 + start + (double)below(5) / 4);
    for (int64_t i = 0; i < len; i++) {
        values[i] = first + step * ((double)i + start + (style == 0 ? (double)below(100) / 300 : 0));
        if (style == 1) values[i] = round(values[i] * 100) / 100;
        if (style == 2 && below(len) == 0) values[i] = extreme();
    }
    return hand_over();
}

static void grid_of_a_file(int64_t nlat, int64_t nlon) {
    static const double spans[] = {360, 360, 360, -360, 90, -22};
    double north = below(2) ? 90 : -90;
    CREATE(grid, grid_from_coordinates, nlat, coordinates(nlat, north, (below(5) ? -2 : -1) * north), nlon,
           coordinates(nlon, 90 * (double)below(4), PICK(spans)), out);
}

static void grids(void) {
    int64_t n = some_size(40);
    if (below(4) == 0) CREATE(grid, grid_scattered, n, input(n, 8), input(n, 8), below(3) ? input(n, 8) : NULL, out);
    switch (below(8)) {
    case 0: CREATE(grid, grid_gauss, n, some_size(250), out); break;
    case 1: CREATE(grid, grid_reduced_gauss, n, ring_lengths(n), out); break;
    case 2: CREATE(grid, grid_octahedral, n, out); break;
    case 3: CREATE(grid, grid_equiangular, choice(3), n, some_size(90), out); break;
    case 4: CREATE(grid, grid_healpix, some_size(12), out); break;
    case 5: CREATE(grid, grid_healpix_nested, some_size(8), out); break;
    case 6: grid_of_a_file(n, below(3) ? some_size(90) : n); break;
    default: CREATE(grid, grid_rings, n, input(n, 8), ring_lengths(n), input(n, 8), below(3) ? input(n, 8) : NULL, out);
    }
    bfsht_grid *grid = SOME(grid);
    int64_t len = length(SIZE(grid_ring_count, grid));
    if (below(4) == 0) CALL(grid_set_first_longitude, grid, number(0.3));
    CALL(grid_set_south_first, grid, choice(2));
    CALL(grid_description, grid, output(1, sizeof(char *)));
    CALL(grid_points, grid, RESULT);
    CALL(grid_ring_count, grid, RESULT);
    CALL(grid_colatitudes, grid, output(len, 8), len);
    CALL(grid_latitudes, grid, output(len, 8), len);
    CALL(grid_first_longitudes, grid, output(len, 8), len);
    CALL(grid_ring_lengths, grid, output(len, 8), len);
    CALL(grid_ring_offsets, grid, output(len, 8), len);
    CALL(grid_weights, grid, output(len, 8), len);
    CALL(grid_lmax, grid, RESULT);
    len = length(SIZE(grid_points, grid));
    CALL(grid_point_latitudes, grid, output(len, 8), len);
    CALL(grid_point_longitudes, grid, output(len, 8), len);
}

static int32_t progress(void *user, double fraction) {
    CHECK(user == tally && fraction >= 0 && fraction <= 1);
    return below(40) == 0;
}

static void options(void) {
    CREATE(options, options_create, out);
    bfsht_options *options = SOME(options);
    for (int i = 0; i < 6; i++) switch (below(16)) {
        case 0: CALL(options_set_method, options, choice(4)); break;
        case 1: CALL(options_set_kernel, options, choice(5)); break;
        case 2: CALL(options_set_tolerance, options, tolerance()); break;
        case 3: CALL(options_set_threads, options, some_size(3)); break;
        case 4: CALL(options_set_memory_limit, options, some_size(1 << 20)); break;
        case 5: CALL(options_set_expected_transforms, options, some_size(1000)); break;
        case 6: CALL(options_set_mmax, options, some_size(20)); break;
        case 7: CALL(options_set_normalization, options, choice(4)); break;
        case 8: CALL(options_set_condon_shortley, options, choice(2)); break;
        case 9: CALL(options_set_layout, options, choice(3)); break;
        case 10: CALL(options_set_ring_truncation, options, choice(2)); break;
        case 11: CALL(options_set_precision, options, choice(2)); break;
        case 12: CALL(options_set_order_step, options, below(2) ? 1 : some_size(5)); break;
        case 13: CALL(options_set_plain_quadrature, options, choice(2)); break;
        case 14: CALL(options_set_openmp, options, choice(2)); break;
        default: CALL(options_set_progress, options, below(2) ? progress : NULL, tally);
        }
}

static const char *some_path(void) {
    static const char *const paths[] = {NULL, "", ".", "no/such/folder/plan", "no/\xff\xfe"};
    return below(6) ? file : PICK(paths);
}

/* Mostly a rectangle with the order fastest, and a top degree for each order that may make it collide. */
static void places(bfsht_plan *plan) {
    bfsht_spectrum *spectrum = NULL;
    bfsht_plan_spectrum(plan, &spectrum);
    int64_t orders = SIZE(spectrum_mmax, spectrum) + 1, degrees = SIZE(spectrum_lmax, spectrum) + 1;
    bfsht_spectrum_destroy(spectrum);
    int64_t *first = new_buffer(orders, sizeof *first, 0);
    for (int64_t m = 0; m < orders; m++) first[m] = below(200) ? 2 * m : some_size(40);
    first = hand_over();
    int64_t *top = new_buffer(orders, sizeof *top, 0);
    for (int64_t m = 0; m < orders; m++) top[m] = below(200) ? below(degrees) : some_size(40);
    top = hand_over();
    CREATE(plan, plan_with_coefficient_places, plan, first, below(2) ? top : NULL, below(8) ? 2 * orders : some_size(9),
           below(2) ? 2 * orders * degrees : below(2) * some_size(900), out);
}

static void weigh(const bfsht_plan *plan) {
    bfsht_grid *grid = NULL;
    bfsht_plan_grid(plan, &grid);
    int64_t len = length(SIZE(grid_points, grid));
    bfsht_grid_destroy(grid);
    CREATE(plan, plan_with_point_weights, plan, input(len, 8), len, out);
}

static void damp(const bfsht_plan *plan) {
    bfsht_spectrum *spectrum = NULL;
    bfsht_plan_spectrum(plan, &spectrum);
    int64_t len = length(SIZE(spectrum_lmax, spectrum) + 1);
    bfsht_spectrum_destroy(spectrum);
    CREATE(plan, plan_with_damping, plan, input(len, 8), len, out);
}

static void plans(void) {
    bfsht_plan *plan = SOME(plan);
    CALL(plan_estimate_bytes, SOME(grid), some_size(5000), SOME(options), RESULT);
    CALL(plan_grid_len, plan, some_size(9), RESULT);
    CALL(plan_coefficient_len, plan, some_size(9), RESULT);
    CALL(plan_bytes, plan, RESULT);
    CALL(plan_threads, plan, RESULT);
    CALL(plan_kernel, plan, output(1, 4));
    CALL(plan_precision, plan, output(1, 4));
    CALL(plan_description, plan, output(1, sizeof(char *)));
    CALL(plan_trusted_degree, plan, tolerance(), RESULT);
    switch (below(22)) {
    case 0: CREATE(grid, plan_grid, plan, out); break;
    case 1: CREATE(spectrum, plan_spectrum, plan, out); break;
    case 2: CALL(plan_save, plan, some_path()); break;
    case 3: CREATE(plan, plan_load, some_path(), SOME(options), out); break;
    case 4: CREATE(plan, plan_load_mapped, some_path(), SOME(options), out); break;
    case 5:
    case 6:
        CREATE(plan, plan_with_strides, plan, below(2) * some_size(30000), below(2) * some_size(700),
               below(2) * some_size(below(2) ? 9 : 9000), choice(2), out);
        break;
    case 7: CREATE(plan, plan_with_latitude_fastest, plan, below(2) * some_size(90), out); break;
    case 8: CREATE(plan, plan_with_point_blocks, plan, some_size(40), below(2) * some_size(300), out); break;
    case 9: CREATE(plan, plan_with_cos_latitude, plan, choice(2), out); break;
    case 10: places(plan); break;
    case 11: (below(2) ? weigh : damp)(plan); break;
    default: CREATE(plan, plan_create, SOME(grid), some_size(below(4) ? 20 : 90), SOME(options), out);
    }
}

static void transforms(void) {
    bfsht_plan *plan = SOME(plan);
    int32_t op = choice(4), precision = 0;
    int64_t n = some_size(3);
    bfsht_plan_precision(plan, &precision);
    size_t each = (precision == BFSHT_PRECISION_SINGLE) != rarely() ? 4 : 8;
    int64_t values = length(SIZE(plan_grid_len, plan, n)), series = length(SIZE(plan_coefficient_len, plan, n));
    int to_grid = op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS;
    int64_t from = to_grid ? series : values, to = to_grid ? values : series;
#define TWO_TO_TWO n, input(from, each), input(from, each), from, output(to, each), output(to, each), to
#define FIT_OF_TWO \
    n, input(values, each), input(values, each), values, output(series, each), output(series, each), series, \
        tolerance(), below(8) - 1, RESULT, RESULT, output(1, 4)
    switch (below(14)) {
    case 0: TYPED(plan_apply, plan, op, n, input(from, each), from, output(to, each), to); break;
    case 1: TYPED(plan_apply_winds, plan, op, number(6371e3), TWO_TO_TWO); break;
    case 2: TYPED(plan_apply_potentials, plan, op, number(1), TWO_TO_TWO); break;
    case 3: TYPED(plan_apply_spin, plan, op, some_size(below(2) ? 3 : 50), TWO_TO_TWO); break;
    case 4:
        TYPED(plan_gradient, plan, number(2), n, input(series, each), series, output(values, each),
              output(values, each), values);
        break;
    case 5:
        TYPED(plan_adjoint_gradient, plan, number(2), n, input(values, each), input(values, each), values,
              output(series, each), series);
        break;
    case 6:
        TYPED(plan_derivatives, plan, number(2), n, input(series, each), series, output(values, each),
              output(values, each), output(values, each), values);
        break;
    case 7:
        TYPED(plan_adjoint_derivatives, plan, number(2), n, input(values, each), input(values, each),
              input(values, each), values, output(series, each), series);
        break;
    case 8:
        TYPED(plan_wind_derivatives, plan, number(2), n, input(series, each), input(series, each), series,
              output(values, each), output(values, each), output(values, each), output(values, each), values);
        break;
    case 9:
        TYPED(plan_adjoint_wind_derivatives, plan, number(2), n, input(values, each), input(values, each),
              input(values, each), input(values, each), values, output(series, each), output(series, each), series);
        break;
    case 10: TYPED(plan_least_squares_winds, plan, number(6371e3), FIT_OF_TWO); break;
    case 11: TYPED(plan_least_squares_potentials, plan, number(1), FIT_OF_TWO); break;
    case 12: TYPED(plan_least_squares_spin, plan, some_size(3), FIT_OF_TWO); break;
    default:
        TYPED(plan_least_squares, plan, n, input(values, each), values, output(series, each), series, tolerance(),
              below(8) - 1, RESULT, RESULT, output(1, 4));
    }
}

/* Any quantity, perhaps up to a degree or for one order. */
static void general(void) {
    static const int arrays[][2] = {{1, 1}, {2, 2}, {2, 2}, {2, 2}, {1, 2}, {1, 3}, {2, 4}, {3, 3}, {3, 3}};
    bfsht_plan *plan = SOME(plan);
    bfsht_grid *grid = NULL;
    bfsht_spectrum *spectrum = NULL;
    int32_t op = choice(4), quantity = choice(9), precision = 0;
    int64_t n = some_size(3), top = below(2) ? BFSHT_ALL : some_size(20), m = below(2) ? BFSHT_ALL : some_size(9);
    bfsht_plan_precision(plan, &precision), bfsht_plan_grid(plan, &grid), bfsht_plan_spectrum(plan, &spectrum);
    size_t each = (precision == BFSHT_PRECISION_SINGLE) != rarely() ? 4 : 8;
    int64_t lmax = SIZE(spectrum_lmax, spectrum), degrees = m < 0 || m > lmax ? -1 : lmax - m + 1;
    int64_t len[2] = {length(m == BFSHT_ALL ? SIZE(plan_coefficient_len, plan, n) : times(n, 2 * degrees))};
    len[1] = length(m == BFSHT_ALL ? SIZE(plan_grid_len, plan, n) : times(n, 2 * SIZE(grid_ring_count, grid)));
    bfsht_grid_destroy(grid), bfsht_spectrum_destroy(spectrum);
    int to = op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS, from = !to;
    const int *count = arrays[quantity >= 0 && quantity < COUNT(arrays) ? quantity : 0];
    void *in[4], *out[4];
    for (int i = 0; i < count[from]; i++) in[i] = input(len[from], each);
    for (int i = 0; i < count[to]; i++) out[i] = output(len[to], each);
    TYPED(plan_apply_to, plan, op, quantity, number(2), some_size(3), top, m, n, rarely() ? NULL : (void *)in, len[from],
          rarely() ? NULL : (void *)out, len[to]);
}

static void partitions(void) {
    CREATE(partition, partition_create, SOME(grid), some_size(200), SOME(options), some_size(9), out);
    bfsht_partition *partition = SOME(partition);
    int64_t part = some_size(5), norders = -1, nrings = -1;
    bfsht_partition_counts(partition, part, &norders, &nrings);
    norders = length(norders), nrings = length(nrings);
    CALL(partition_parts, partition, RESULT);
    CALL(partition_counts, partition, part, RESULT, RESULT);
    CALL(partition_subsets, partition, part, output(norders, 8), norders, output(nrings, 8), nrings);
    CALL(partition_load, partition, part, RESULT, RESULT, RESULT, RESULT);
}

static void stages(void) {
    /* The precision, and the scalars of one field between the stages as each of them sees it. */
    static int32_t precision;
    static int64_t at_legendre, at_fourier;
    if (below(3) == 0) {
        bfsht_partial_plan *before = partial_plan_pool[0];
        bfsht_grid *grid = SOME(grid);
        bfsht_options *options = SOME(options);
        bfsht_plan *whole = NULL;
        bfsht_spectrum *spectrum = NULL;
        int64_t lmax = some_size(60), norders = some_size(12), nrings = some_size(4);
        CREATE(partial_plan, partial_plan_create, grid, lmax, options, norders, ascending(norders), nrings,
               ascending(nrings), out);
        if (partial_plan_pool[0] != before && !bfsht_plan_create(grid, lmax, options, &whole)) {
            CHECK(!bfsht_plan_precision(whole, &precision) && !bfsht_plan_spectrum(whole, &spectrum));
            at_legendre = 2 * norders * SIZE(grid_ring_count, grid);
            at_fourier = 2 * nrings * (SIZE(spectrum_mmax, spectrum) + 1);
        }
        bfsht_spectrum_destroy(spectrum);
        bfsht_plan_destroy(whole);
    }
    bfsht_partial_plan *plan = SOME(partial_plan);
    int32_t op = choice(4);
    int64_t n = some_size(3), stage = below(3);
    size_t each = (precision == BFSHT_PRECISION_SINGLE) != rarely() ? 4 : 8;
    int64_t series = length(stage ? SIZE(partial_plan_coefficient_len, plan, n) : times(n, at_fourier));
    int64_t values = length(stage ? times(n, at_legendre) : SIZE(partial_plan_grid_len, plan, n));
    int to_grid = op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS;
    int64_t from = to_grid ? series : values, to = to_grid ? values : series;
    CALL(partial_plan_coefficient_len, plan, n, RESULT);
    CALL(partial_plan_grid_len, plan, n, RESULT);
    CALL(partial_plan_bytes, plan, RESULT);
    switch (stage) {
    case 0: TYPED(partial_plan_fourier, plan, op, n, input(from, each), from, output(to, each), to); break;
    case 1: TYPED(partial_plan_legendre, plan, op, n, input(from, each), from, output(to, each), to); break;
    default: TYPED(partial_plan_legendre_winds, plan, op, number(6371e3), TWO_TO_TWO);
    }
}

static void spectra(void) {
    CREATE(spectrum, spectrum_create, some_size(20), SOME(options), out);
    bfsht_spectrum *spectrum = SOME(spectrum), *other = SOME(spectrum);
    int32_t layout = 0;
    bfsht_spectrum_layout(spectrum, &layout);
    size_t each = below(2) ? 4 : 8;
    int64_t n = some_size(5), width = layout == BFSHT_LAYOUT_COMPLEX ? 2 : 1;
    int64_t degrees = SIZE(spectrum_lmax, spectrum) + 1;
    int64_t len = length(times(n, SIZE(spectrum_len, spectrum))), npoints = rarely() ? impossible() : below(40), to;
    CALL(spectrum_lmax, spectrum, RESULT);
    CALL(spectrum_mmax, spectrum, RESULT);
    CALL(spectrum_order_step, spectrum, RESULT);
    CALL(spectrum_count, spectrum, RESULT);
    CALL(spectrum_len, spectrum, RESULT);
    CALL(spectrum_layout, spectrum, output(1, 4));
    CALL(spectrum_normalization, spectrum, output(1, 4));
    CALL(spectrum_condon_shortley, spectrum, output(1, 4));
    CALL(spectrum_index, spectrum, some_size(20), below(2) ? some_size(9) : -below(9), RESULT);
    CALL(spectrum_degree_order, spectrum, some_size(200), RESULT, RESULT);
    to = length(below(4));
    CALL(spectrum_legendre, spectrum, some_size(4), number(3), output(to, 8), output(to, 8), output(to, 8), to);
    to = length(times(n, SIZE(spectrum_len, other)));
    TYPED(spectrum_convert, spectrum, other, n, input(len, each), len, output(to, each), to);
    TYPED(spectrum_cos_winds, spectrum, other, below(4) ? 3 * below(2) : choice(4), number(2), n, input(len, each),
          input(len, each), len, output(to, each), output(to, each), to);
    TYPED(spectrum_cos_winds, other, spectrum, 1 + below(2), number(2), n, input(len, each), input(len, each), len,
          output(to, each), output(to, each), to);
    to = length(degrees);
    TYPED(spectrum_filter, spectrum, input(to, 8), to, n, output(len, each), len);
    TYPED(spectrum_laplacian, spectrum, number(2), n, output(len, each), len);
    TYPED(spectrum_inverse_laplacian, spectrum, number(2), n, output(len, each), len);
    to = length(times(n, degrees));
    TYPED(spectrum_power, spectrum, n, input(len, each), len, output(to, each), to);
    to = length(times(n, width * degrees));
    TYPED(spectrum_cross_power, spectrum, n, input(len, each), input(len, each), len, output(to, each), to);
    to = length(times(n, times(width, npoints)));
    TYPED(spectrum_evaluate, spectrum, npoints, input(npoints, 8), input(npoints, 8), n, input(len, each), len,
          output(to, each), to);
}

static void rotations(void) {
    static int64_t field_len;
    bfsht_spectrum *spectrum = SOME(spectrum);
    bfsht_rotation *before = rotation_pool[0];
    CREATE(rotation, rotation_create, spectrum, SOME(options), out);
    if (rotation_pool[0] != before) field_len = SIZE(spectrum_len, spectrum);
    size_t each = below(2) ? 4 : 8;
    int64_t n = some_size(20), nangles = length(below(2) ? 1 : n), len = length(times(n, field_len));
    TYPED(rotation_apply, SOME(rotation), nangles, input(times(nangles, 3), 8), n, input(len, each), len,
          output(len, each), len);
    const double turn[9] = {0, 1, 0, -1, 0, 0, 0, 0, number(1)};
    CALL(euler_angles, below(2) ? turn : input(9, 8), output(3, 8));
    int64_t degree = some_size(12), side = degree < 0 || degree > 12 ? -1 : 2 * degree + 1;
    len = length(times(side, side));
    CALL(wigner_d, degree, number(0.7), output(len, 8), len);
    CALL(real_rotation_matrix, degree, input(3, 8), choice(2), output(len, 8), len);
}

static void harmonics(void) {
    static int64_t count;
    bfsht_spectrum *spectrum = SOME(spectrum);
    bfsht_harmonics *before = harmonics_pool[0];
    CREATE(harmonics, harmonics_create, spectrum, choice(3), SOME(options), out);
    if (harmonics_pool[0] != before) count = SIZE(spectrum_count, spectrum);
    size_t each = below(2) ? 4 : 8;
    /* The number of points is the only length of some buffers. */
    int64_t n = length(below(21)), triples = times(n, 3), len = length(times(n, count));
    TYPED(harmonics_values, SOME(harmonics), n, input(triples, each), output(len, each),
          below(2) ? output(times(len, 3), each) : NULL, len);
    len = length(count);
    TYPED(harmonics_sum, SOME(harmonics), n, input(triples, each), input(len, each), len, output(n, each),
          below(2) ? output(triples, each) : NULL);
    TYPED(harmonics_moments, SOME(harmonics), n, input(triples, each), input(n, each),
          below(2) ? input(triples, each) : NULL, output(len, each), len);
}

static void products_of_fields(void) {
    static int64_t lens[3];
    bfsht_spectrum *of[3] = {SOME(spectrum), SOME(spectrum), SOME(spectrum)};
    bfsht_product *before = product_pool[0];
    CREATE(product, product_create, of[0], of[1], of[2], SOME(options), out);
    for (int i = 0; i < 3 && product_pool[0] != before; i++) lens[i] = SIZE(spectrum_len, of[i]);
    size_t each = below(2) ? 4 : 8;
    int64_t n = some_size(10), a = length(times(n, lens[0])), b = length(times(n, lens[1])), len = length(times(n, lens[2]));
    TYPED(product_apply, SOME(product), n, input(a, each), a, input(b, each), b, output(len, each), len);
    int64_t m = some_size(5);
    CALL(wigner_3j, some_size(9), some_size(9), some_size(9), m, -below(5), below(3) - 1, RESULT);
    CALL(spectrum_gaunt, of[0], some_size(9), some_size(9), some_size(9), m, -below(5), below(3) - 1, RESULT);
}

static void orientations(void) {
    /* The scalars of one function's coefficients, and of its values. */
    static int64_t coefficients, values;
    int64_t lmax = some_size(14), nmax = below(3) ? lmax : some_size(4), parts = 1 + below(2);
    int64_t sizes[3] = {below(4) ? 30 : some_size(9), below(4) ? 15 : some_size(9), below(4) ? 29 : some_size(9)};
    bfsht_so3 *before = so3_pool[0];
    if (parts == 2) CREATE(so3, so3_create, lmax, nmax, sizes[0], sizes[1], sizes[2], SOME(options), out);
    else CREATE(so3, so3_create_real, lmax, nmax, sizes[0], sizes[1], sizes[2], SOME(options), out);
    if (so3_pool[0] != before) {
        coefficients = parts * SIZE(so3_count, so3_pool[0]);
        values = parts * sizes[0] * sizes[1] * sizes[2];
    }
    CALL(so3_count, SOME(so3), RESULT);
    CALL(so3_index, SOME(so3), some_size(9), below(5) - 2, below(2) ? below(3) - 1 : some_size(9), RESULT);

    size_t each = below(2) ? 4 : 8;
    int32_t op = choice(4);
    int to_values = op == BFSHT_SYNTHESIS || op == BFSHT_ADJOINT_ANALYSIS;
    int64_t n = some_size(9), from = length(times(n, to_values ? coefficients : values));
    int64_t to = length(times(n, to_values ? values : coefficients));
    TYPED(so3_apply, SOME(so3), op, n, input(from, each), from, output(to, each), to);

    bfsht_spectrum *spectrum = SOME(spectrum);
    n = some_size(2), from = length(times(n, SIZE(spectrum_len, spectrum))), to = length(values);
    TYPED(so3_correlate, SOME(so3), spectrum, n, input(from, each), input(from, each), from, output(to, each), to);
    TYPED(so3_align, SOME(so3), spectrum, n, input(from, each), input(from, each), from, output(3, 8), output(1, 8));
}

static int32_t columns(void *user, int64_t first, int64_t count, double *out) {
    int64_t rows = *(int64_t *)user;
    for (int64_t i = 0; i < rows * count; i++) out[i] = cos(0.01 * (double)(i % rows * (first + i / rows)));
    if (rarely()) out[below(rows * count)] = extreme();
    return below(60) == 0;
}

static int64_t order(void) { return some_size(below(8) ? 50 : 1 << 18); }

static void matrices(void) {
    int64_t rows = some_size(120), cols = some_size(120), len = times(rows, cols), most = rows < cols ? rows : cols;
    int64_t rank = some_size(30);
    switch (below(8)) {
    case 0:
        CALL(legendre_quadrature, order(), choice(2), rows, output(rows, 8), output(rows, 8), below(2) ? RESULT : NULL);
        break;
    case 1: CREATE(butterfly, butterfly_create_legendre, order(), choice(2), rows, SOME(options), out); break;
    case 2:
        CREATE(butterfly, butterfly_create_legendre_at, order(), choice(2), cols, rows, input(rows, 8),
               below(2) ? input(rows, 8) : NULL, SOME(options), out);
        break;
    case 3:
        CREATE(butterfly, butterfly_create, rows, cols, rarely() ? NULL : columns, &rows, SOME(options), out);
        break;
    case 4: CREATE(butterfly, butterfly_create_from_matrix, rows, cols, input(len, 8), SOME(options), out); break;
    case 5:
        CREATE(node_change, node_change_create, order(), choice(2), rows, order(), choice(2), cols, SOME(options), out);
        break;
    case 6:
        CALL(interpolative_decomposition, rows, cols, input(len, 8), tolerance(), RESULT, output(most, 8),
             output(times(most, cols), 8));
        break;
    default:
        CALL(interpolative_decomposition_with_rank, rows, cols, input(len, 8), rank, output(rank, 8),
             output(times(rank, cols), 8));
    }
}

#define PRODUCTS(type) \
    do { \
        bfsht_##type *matrix = SOME(type); \
        int32_t transposed = choice(2); \
        int64_t n = some_size(70), rows = length(times(n, SIZE(type##_rows, matrix))); \
        int64_t cols = length(times(n, SIZE(type##_cols, matrix))); \
        int64_t from = transposed ? rows : cols, to = transposed ? cols : rows; \
        CALL(type##_apply, matrix, transposed, n, input(from, 8), from, output(to, 8), to); \
        CALL(type##_rows, matrix, RESULT); \
        CALL(type##_cols, matrix, RESULT); \
        CALL(type##_bytes, matrix, RESULT); \
    } while (0)

static void products(void) {
    PRODUCTS(butterfly);
    PRODUCTS(node_change);
    CALL(butterfly_statistics, SOME(butterfly), RESULT, RESULT, RESULT, RESULT, RESULT);
}

#define DESTROY_ALL(type) for (int64_t i = 0; i < COUNT(type##_pool); i++) bfsht_##type##_destroy(type##_pool[i])

int main(int argc, char **argv) {
    static void (*const topics[])(void) = {grids, options, plans, plans, transforms, transforms, transforms,
                                           transforms, transforms, spectra, matrices, matrices, products,
                                           partitions, stages, stages, rotations, general, general,
                                           harmonics, products_of_fields, orientations};
    CHECK(argc > 1 && *bfsht_version());
    file = argv[1];
    seed = argc > 2 ? argv[2] : seed;
    random_state = strtoull(seed, NULL, 10);
    long rounds = argc > 3 ? atol(argv[3]) : 30000;
    for (round_number = 0; round_number < rounds; round_number++) {
        alarm(300);
        PICK(topics)();
    }
    DESTROY_ALL(grid);
    DESTROY_ALL(options);
    DESTROY_ALL(plan);
    DESTROY_ALL(spectrum);
    DESTROY_ALL(rotation);
    DESTROY_ALL(harmonics);
    DESTROY_ALL(product);
    DESTROY_ALL(so3);
    DESTROY_ALL(butterfly);
    DESTROY_ALL(node_change);
    DESTROY_ALL(partition);
    DESTROY_ALL(partial_plan);
    remove(file);
    /* A short run, as under Valgrind, cannot reach everything. */
    for (int i = 0; tally[i].name && argc <= 3; i++)
        if (!tally[i].successes || !tally[i].refusals)
            FAIL("%s succeeded %d times and was refused %d times", tally[i].name, tally[i].successes,
                 tally[i].refusals);
    return 0;
}
