/* What the library prints, and its clock. */
#include "internal.h"

#include <time.h>

#define TEXT(number) #number
#define VERSION(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

enum { UNSET = -1 };
static int verbosity = UNSET;

const char *shtns_get_build_info(void) {
    return "[SHTns 3.7 interface] provided by bfsht " VERSION(BFSHT_VERSION_MAJOR, BFSHT_VERSION_MINOR,
                                                              BFSHT_VERSION_PATCH);
}

void shtns_print_version(void) { puts(shtns_get_build_info()); }

void shtns_print_cfg(shtns_cfg shtns) {
    const Config *config = config_of(shtns);
    printf("lmax=%d, mmax=%d, mres=%d, nlm=%u, threads=%d\n", shtns->lmax, shtns->mmax, shtns->mres, shtns->nlm,
           config->threads);
    if (config->plan) {
        const char *description;
        MUST(bfsht_plan_description(config->plan, &description));
        printf("nlat=%u, nphi=%u, nlat_padded=%u, fields=%d, %s contiguous%s\n%s\n", shtns->nlat, shtns->nphi,
               shtns->nlat_padded, config->fields, config->flags & SHT_PHI_CONTIGUOUS ? "phi" : "theta",
               config->robert ? ", Robert form" : "", description);
    }
    fflush(stdout);
}

void shtns_verbose(int level) { __atomic_store_n(&verbosity, level > 0, __ATOMIC_RELAXED); }

void bfshtns_announce(Config *config) {
    int level = __atomic_load_n(&verbosity, __ATOMIC_RELAXED);
    const char *setting = getenv("SHTNS_VERBOSE");
    if (level == UNSET && setting) level = atoi(setting);
    if (level > 0) {
        shtns_print_version();
        shtns_print_cfg(&config->info);
    }
}

double bfshtns_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double bfshtns_record(Config *config, double start) {
    double seconds = bfshtns_now() - start;
    pthread_mutex_lock(&config->lock);
    config->seconds = seconds;
    pthread_mutex_unlock(&config->lock);
    return seconds;
}

void shtns_profiling(shtns_cfg shtns, int on) { config_of(shtns)->timed = on != 0; }

double shtns_profiling_read_time(shtns_cfg shtns, double *t1, double *t2) {
    Config *config = config_of(shtns);
    if (!config->timed) return -1;
    pthread_mutex_lock(&config->lock);
    double seconds = config->seconds;
    pthread_mutex_unlock(&config->lock);
    if (t1) *t1 = seconds;
    if (t2) *t2 = 0;
    return seconds;
}

double SH_to_spat_time(shtns_cfg shtns, cplx *Qlm, double *Vr) {
    double start = bfshtns_now();
    SH_to_spat(shtns, Qlm, Vr);
    return bfshtns_record(config_of(shtns), start);
}

double spat_to_SH_time(shtns_cfg shtns, double *Vr, cplx *Qlm) {
    double start = bfshtns_now();
    spat_to_SH(shtns, Vr, Qlm);
    return bfshtns_record(config_of(shtns), start);
}
