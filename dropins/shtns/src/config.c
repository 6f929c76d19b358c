/* The life of a configuration. */
#include "internal.h"

/* Those that live, for shtns_reset. */
static Config *configs;
static pthread_mutex_t configs_lock = PTHREAD_MUTEX_INITIALIZER;

static void list_coefficients(struct shtns_info *info) {
    unsigned short *li = bfshtns_allocate(info->nlm, sizeof *li), *mi = bfshtns_allocate(info->nlm, sizeof *mi);
    info->li = li;
    info->mi = mi;
    for (int m = 0; m <= info->mmax * info->mres; m += info->mres)
        for (int l = m; l <= info->lmax; l++) {
            *li++ = (unsigned short)l;
            *mi++ = (unsigned short)m;
        }
}

shtns_cfg shtns_create(int lmax, int mmax, int mres, enum shtns_norm norm) {
    bfshtns_check_series((Series){lmax, mmax, mres, (int)norm});
    Config *config = bfshtns_allocate(1, sizeof *config);
    *config = (Config){
        .info.lmax = (unsigned short)lmax,
        .info.mmax = (unsigned short)mmax,
        .info.mres = (unsigned short)mres,
        .info.nlm = (unsigned)nlm_calc(lmax, mmax, mres),
        .info.nlm_cplx = (unsigned)nlm_cplx_calc(lmax, mmax, mres),
        .norm = (int)norm,
        .threads = bfshtns_threads(),
        .fields = 1,
        .field_distance = nlm_calc(lmax, mmax, mres),
        .rotation = shtns_rotation_create(lmax, lmax, (int)norm),
        .functions = bfshtns_spectrum((Series){lmax + 1, lmax + 1, 1, (int)norm}, BFSHT_LAYOUT_PACKED),
    };
    list_coefficients(&config->info);
    pthread_mutex_init(&config->lock, NULL);

    pthread_mutex_lock(&configs_lock);
    config->next = configs;
    configs = config;
    pthread_mutex_unlock(&configs_lock);
    return &config->info;
}

shtns_cfg shtns_init(enum shtns_type flags, int lmax, int mmax, int mres, int nlat, int nphi) {
    shtns_cfg shtns = shtns_create(lmax, mmax, mres, sht_orthonormal);
    shtns_set_grid(shtns, flags, 0, nlat, nphi);
    return shtns;
}

shtns_cfg shtns_create_with_grid(shtns_cfg shtns, int mmax, int nofft) {
    const Config *original = config_of(shtns);
    REQUIRE(mmax >= 0, "mmax is %d; it must not be negative", mmax);
    if (mmax > shtns->mmax) return NULL;
    /* The copy's arrays keep all the orders of the original's. */
    int stored = shtns->mi[shtns->nlm - 1] / shtns->mres;
    Config *copy = config_of(shtns_create(shtns->lmax, stored, shtns->mres, (enum shtns_norm)original->norm));
    copy->info.mmax = (unsigned short)mmax;
    copy->threads = original->threads;
    copy->fields = original->fields;
    copy->field_distance = original->field_distance;
    copy->robert = original->robert;
    copy->without_fft = nofft || original->without_fft;
    if (original->plan) bfshtns_copy_grid(original, copy);
    return &copy->info;
}

int shtns_set_many(shtns_cfg shtns, int howmany, long spec_dist) {
    Config *config = config_of(shtns);
    long distance = spec_dist == 0 ? (long)shtns->nlm : spec_dist;
    if (config->plan || howmany < 1 || distance < (long)shtns->nlm) return -1;
    config->fields = howmany;
    config->field_distance = distance;
    return howmany;
}

static void release(Config *config) {
    shtns_unset_grid(&config->info);
    shtns_rotation_destroy(config->rotation);
    bfsht_spectrum_destroy(config->functions);
    pthread_mutex_destroy(&config->lock);
    free((void *)config->info.li);
    free((void *)config->info.mi);
    free(config);
}

void shtns_destroy(shtns_cfg shtns) {
    if (!shtns) return;
    pthread_mutex_lock(&configs_lock);
    Config **link = &configs;
    while (*link && &(*link)->info != shtns) link = &(*link)->next;
    Config *config = *link;
    if (config) *link = config->next;
    pthread_mutex_unlock(&configs_lock);
    REQUIRE(config, "the configuration has been destroyed already");
    release(config);
}

void shtns_reset(void) {
    pthread_mutex_lock(&configs_lock);
    Config *config = configs;
    configs = NULL;
    pthread_mutex_unlock(&configs_lock);
    while (config) {
        Config *next = config->next;
        release(config);
        config = next;
    }
}
