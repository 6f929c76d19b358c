/* The grid of a configuration, and bfsht's plans for it. */
#include "internal.h"

#include <limits.h>

static bfsht_grid *make_grid(int flags, int nlat, int nphi) {
    int32_t spacing = (flags & KIND) == sht_reg_poles ? BFSHT_EQUIANGULAR_POLES : BFSHT_EQUIANGULAR_MIDPOINTS;
    bfsht_grid *grid;
    if (is_equally_spaced(flags)) MUST(bfsht_grid_equiangular(spacing, nlat, nphi, &grid));
    else MUST(bfsht_grid_gauss(nlat, nphi, &grid));
    return grid;
}

/* Fills in ct and st, from a grid that starts in the north. Mirrored rings get the same digits. */
static void list_rings(Config *config) {
    int nlat = (int)config->info.nlat;
    double *ct = bfshtns_allocate((size_t)nlat, sizeof *ct), *st = bfshtns_allocate((size_t)nlat, sizeof *st);
    MUST(bfsht_grid_latitudes(config->grid, ct, nlat));
    MUST(bfsht_grid_colatitudes(config->grid, st, nlat));
    for (int i = 0; i < config->info.nlat_2; i++) {
        double first = (config->flags & SHT_SOUTH_POLE_FIRST ? -1 : 1) * sin(ct[i]);
        ct[nlat - 1 - i] = -first;
        ct[i] = first;
        st[i] = st[nlat - 1 - i] = sin(st[i]);
    }
    config->info.ct = ct;
    config->info.st = st;
}

/* All of setting a grid but the plan. */
static void lay_out(Config *config, int flags, int nlat, int nphi) {
    int padded = bfshtns_padded_nlat(flags, nlat, nphi);
    REQUIRE(nlat <= 2 * USHRT_MAX, "nlat is %d; it must be at most %d", nlat, 2 * USHRT_MAX);
    REQUIRE((double)padded * nphi * config->fields <= UINT_MAX,
            "%d fields on %d x %d points have more values than nspat can count", config->fields, nlat, nphi);
    config->flags = flags;
    config->info.nlat = (unsigned)nlat;
    config->info.nlat_2 = (unsigned short)((nlat + 1) / 2);
    config->info.nlat_padded = (unsigned)padded;
    config->info.nphi = (unsigned)nphi;
    config->info.nspat = (unsigned)padded * (unsigned)nphi * (unsigned)config->fields;
    config->grid = make_grid(flags, nlat, nphi);
    list_rings(config);
    MUST(bfsht_grid_set_south_first(config->grid, (flags & SHT_SOUTH_POLE_FIRST) != 0));
    /* Pages that are only read take no memory. */
    config->zeros = calloc((size_t)config->field_distance, (size_t)config->fields * sizeof(cplx));
    REQUIRE(config->zeros, "out of memory for %d fields, %ld coefficients apart", config->fields,
            config->field_distance);
}

static void replace(bfsht_plan **plan, bfsht_plan *with) {
    bfsht_plan_destroy(*plan);
    *plan = with;
}

static void set_robert_form(bfsht_plan **plan, bool robert) {
    bfsht_plan *handle;
    MUST(bfsht_plan_with_cos_latitude(*plan, robert, &handle));
    replace(plan, handle);
}

static bfsht_plan *make_plan(const Config *config, int32_t layout) {
    bfsht_options *options = bfshtns_options(series_of(config), layout, config->threads);
    /* SHTns's analysis is the sum with the weights, whatever the grid. */
    MUST(bfsht_options_set_plain_quadrature(options, 1));
    bfsht_plan *plan, *handle;
    MUST(bfsht_plan_create(config->grid, config->info.lmax, options, &plan));
    bfsht_options_destroy(options);

    if (layout == BFSHT_LAYOUT_PACKED && config->fields > 1) {
        MUST(bfsht_plan_with_strides(plan, 0, 0, 2 * config->field_distance, 0, &handle));
        replace(&plan, handle);
    }
    /* With one longitude the two orders are the same. */
    if (!(config->flags & SHT_PHI_CONTIGUOUS) && config->info.nphi > 1) {
        int64_t scalars = layout == BFSHT_LAYOUT_COMPLEX ? 2 : 1;
        MUST(bfsht_plan_with_latitude_fastest(plan, scalars * config->info.nlat_padded, &handle));
        replace(&plan, handle);
    }
    set_robert_form(&plan, config->robert);
    return plan;
}

int shtns_set_grid(shtns_cfg shtns, enum shtns_type type, double eps, int nlat, int nphi) {
    (void)eps;
    Config *config = config_of(shtns);
    int flags = (int)type, lmax = shtns->lmax;
    REQUIRE((flags & KIND) <= sht_gauss_fly, "the kind of grid is %d; it must be from 0 to 6", flags & KIND);
    REQUIRE(nlat > lmax, "nlat is %d; it must be above lmax, which is %d", nlat, lmax);
    REQUIRE(nphi > 2 * shtns->mmax, "nphi is %d; it must be above 2 mmax, which is %d", nphi, 2 * shtns->mmax);
    if (is_equally_spaced(flags) && nlat <= 2 * lmax)
        fprintf(stderr, "SHTns (bfsht) warning: nlat is %d; analysis on equally spaced rings is right only above "
                        "2 lmax, which is %d\n", nlat, 2 * lmax);

    shtns_unset_grid(shtns);
    if (flags & SHT_ROBERT_FORM) config->robert = true;
    lay_out(config, flags, nlat, nphi);
    config->plan = make_plan(config, BFSHT_LAYOUT_PACKED);
    bfshtns_announce(config);
    return (int)shtns->nspat;
}

int shtns_set_grid_auto(shtns_cfg shtns, enum shtns_type flags, double eps, int nl_order, int *nlat, int *nphi) {
    int threads = config_of(shtns)->threads;
    REQUIRE_POINTER(nlat);
    REQUIRE_POINTER(nphi);
    if (*nphi == 0) *nphi = bfshtns_choose_nphi(shtns->mmax, nl_order);
    if (*nlat == 0) *nlat = bfshtns_choose_nlat(shtns->lmax, nl_order, (int)flags, *nphi, threads);
    return shtns_set_grid(shtns, flags, eps, *nlat, *nphi);
}

void bfshtns_copy_grid(const Config *original, Config *copy) {
    lay_out(copy, original->flags, (int)original->info.nlat, (int)original->info.nphi);
    /* With the same orders, a second handle shares the tables. */
    if (copy->info.mmax == original->info.mmax)
        MUST(bfsht_plan_with_cos_latitude(original->plan, copy->robert, &copy->plan));
    else copy->plan = make_plan(copy, BFSHT_LAYOUT_PACKED);
}

const bfsht_plan *bfshtns_complex_plan(Config *config) {
    pthread_mutex_lock(&config->lock);
    if (!config->complex_plan) config->complex_plan = make_plan(config, BFSHT_LAYOUT_COMPLEX);
    pthread_mutex_unlock(&config->lock);
    return config->complex_plan;
}

void shtns_robert_form(shtns_cfg shtns, int robert) {
    Config *config = config_of(shtns);
    config->robert = robert != 0;
    if (config->plan) set_robert_form(&config->plan, config->robert);
    if (config->complex_plan) set_robert_form(&config->complex_plan, config->robert);
}

void shtns_unset_grid(shtns_cfg shtns) {
    Config *config = config_of(shtns);
    replace(&config->plan, NULL);
    replace(&config->complex_plan, NULL);
    bfsht_grid_destroy(config->grid);
    free(config->zeros);
    free((void *)shtns->ct);
    free((void *)shtns->st);
    config->grid = NULL;
    config->zeros = NULL;
    shtns->ct = shtns->st = NULL;
    shtns->nlat = shtns->nlat_padded = shtns->nphi = shtns->nspat = 0;
    shtns->nlat_2 = 0;
}

int shtns_gauss_wts(shtns_cfg shtns, double *wts) {
    const Config *config = config_of(shtns);
    if (!config->grid) return 0;
    REQUIRE_POINTER(wts);
    double *of_points = bfshtns_allocate(shtns->nlat, sizeof *of_points);
    MUST(bfsht_grid_weights(config->grid, of_points, shtns->nlat));
    for (int i = 0; i < shtns->nlat_2; i++) wts[i] = of_points[i] * shtns->nphi / (2 * M_PI);
    if (shtns->nlat % 2 != 0) wts[shtns->nlat_2 - 1] /= 2;
    free(of_points);
    return shtns->nlat_2;
}
