/* Usage: exchange write | read FOLDER
 *
 * Plan files pass between two kinds of processor. One writes plans of every method, each with what it computes. The
 * other loads them, with its own kernels and with BLAS, and must compute the same. */
#include "../c/check.h"

enum { FIELDS = 3 };

typedef struct {
    int octahedral;
    int64_t lmax, mmax;
    int32_t method;
    /* Words that the plan's description has with either processor's own kernels. */
    const char *path;
} Case;

static const Case CASES[] = {
    {0, 42, 42, BFSHT_METHOD_AUTO, "vector lanes"},
    {0, 511, 40, BFSHT_METHOD_BUTTERFLY, "butterfl"},
    {1, 79, 79, BFSHT_METHOD_BUTTERFLY, "butterfl"},
    {1, 47, 47, BFSHT_METHOD_DENSE, "dense"},
    {0, 63, 63, BFSHT_METHOD_RECURRENCE, "recurrence"},
};

static bfsht_plan *build(const Case *c) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_PACKED, BFSHT_NORM_ORTHONORMAL, 1);
    bfsht_grid *grid;
    bfsht_plan *plan;
    OK(bfsht_options_set_method(options, c->method));
    OK(bfsht_options_set_mmax(options, c->mmax));
    OK(c->octahedral ? bfsht_grid_octahedral(c->lmax + 1, &grid) : bfsht_grid_gauss(c->lmax + 1, 128, &grid));
    OK(bfsht_plan_create(grid, c->lmax, options, &plan));
    bfsht_grid_destroy(grid);
    bfsht_options_destroy(options);
    return plan;
}

/* Coefficients, their synthesis and its analysis, one after another. */
typedef struct {
    int64_t coefficients, points, len;
    real *values;
} Results;

static Results allocate(const bfsht_plan *plan) {
    Results r;
    OK(bfsht_plan_coefficient_len(plan, FIELDS, &r.coefficients));
    OK(bfsht_plan_grid_len(plan, FIELDS, &r.points));
    r.len = 2 * r.coefficients + r.points;
    CHECK(r.values = malloc((size_t)r.len * sizeof(real)));
    fill(r.values, r.len, GARBAGE);
    return r;
}

static void transform(const bfsht_plan *plan, Results r) {
    real *field = r.values + r.coefficients;
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_SYNTHESIS, FIELDS, r.values, r.coefficients, field, r.points));
    OK(REAL(bfsht_plan_apply)(plan, BFSHT_ANALYSIS, FIELDS, field, r.points, field + r.points, r.coefficients));
}

/* Returns the kernel, which must be one of the library's own. */
static int32_t check_path(const bfsht_plan *plan, const Case *c) {
    const char *description;
    int32_t kernel;
    OK(bfsht_plan_kernel(plan, &kernel));
    OK(bfsht_plan_description(plan, &description));
    if (kernel == BFSHT_KERNEL_BLAS || !strstr(description, c->path)) FAIL("not \"%s\": %s", c->path, description);
    return kernel;
}

static void write_case(const Case *c, const char *path, FILE *file) {
    bfsht_plan *plan = build(c);
    int32_t kernel = check_path(plan, c);
    Results r = allocate(plan);
    fill_random(r.values, r.coefficients);
    transform(plan, r);
    OK(bfsht_plan_save(plan, path));
    CHECK(fwrite(&kernel, sizeof kernel, 1, file) == 1);
    CHECK(fwrite(r.values, sizeof(real), (size_t)r.len, file) == (size_t)r.len);
    free(r.values);
    bfsht_plan_destroy(plan);
}

static void check_close(const real *actual, const real *expected, int64_t len) {
    double size = sqrt(dot(expected, expected, len) / (double)len);
    CHECK(size > 0.1);
    NEAR(max_error(actual, expected, len) / size, 0, 10 * ROUNDING);
}

static void read_case(const Case *c, const char *path, FILE *file, int32_t kernel, int mapped) {
    bfsht_options *options;
    bfsht_plan *plan;
    OK(bfsht_options_create(&options));
    OK(bfsht_options_set_kernel(options, kernel));
    OK((mapped ? bfsht_plan_load_mapped : bfsht_plan_load)(path, options, &plan));
    Results theirs = allocate(plan), ours = allocate(plan);
    int32_t their_kernel;
    rewind(file);
    CHECK(fread(&their_kernel, sizeof their_kernel, 1, file) == 1);
    CHECK(fread(theirs.values, sizeof(real), (size_t)theirs.len, file) == (size_t)theirs.len);
    if (kernel == BFSHT_KERNEL_AUTO) CHECK(check_path(plan, c) != their_kernel);
    memcpy(ours.values, theirs.values, (size_t)ours.coefficients * sizeof(real));
    transform(plan, ours);
    int64_t field = ours.coefficients, analysis = field + ours.points;
    check_close(ours.values + field, theirs.values + field, ours.points);
    check_close(ours.values + analysis, theirs.values + analysis, ours.coefficients);
    free(ours.values);
    free(theirs.values);
    bfsht_plan_destroy(plan);
    bfsht_options_destroy(options);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    int writes = strcmp(argv[1], "write") == 0;
    for (int i = 0; i < COUNT(CASES); i++) {
        char plan[4096], results[4096];
        snprintf(plan, sizeof plan, "%s/%d-%zu.plan", argv[2], i, sizeof(real));
        snprintf(results, sizeof results, "%s/%d-%zu.results", argv[2], i, sizeof(real));
        FILE *file = fopen(results, writes ? "wb" : "rb");
        CHECK(file);
        if (writes) {
            write_case(&CASES[i], plan, file);
        } else {
            read_case(&CASES[i], plan, file, BFSHT_KERNEL_AUTO, 0);
            read_case(&CASES[i], plan, file, BFSHT_KERNEL_AUTO, 1);
            read_case(&CASES[i], plan, file, BFSHT_KERNEL_BLAS, 0);
        }
        CHECK(fclose(file) == 0);
    }
    return 0;
}
