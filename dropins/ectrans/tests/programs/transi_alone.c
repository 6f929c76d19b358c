/* What ecTrans is no judge of: latitude-longitude grids, plan files and mistakes. */
#include <math.h>
#include <string.h>

#include "transi_host.h"

enum { ERROR = -1, NOT_IMPLEMENTED = -2, MISSING = -3, UNRECOGNIZED = -4, STALE = -5 };

static const double PI = 3.14159265358979323846;

static void describe(struct Trans_t *trans, int nlon, int nlat, int lmax) {
    MUST(trans_new(trans) || trans_set_resol_lonlat(trans, nlon, nlat) || trans_set_trunc(trans, lmax));
}

static double sum_over_ranks(struct Trans_t *trans, double term) {
    double *parts = calloc((size_t)trans->ngptot, sizeof *parts), *whole = random_values(trans->ngptotg), sum = 0;
    parts[trans->ngptot - 1] = term;
    for (int root = 1; root <= trans->nproc; root++) {
        struct GathGrid_t gather = new_gathgrid(trans);
        gather.rgpg = whole, gather.rgp = parts, gather.nto = &root, gather.nfld = 1;
        MUST(trans_gathgrid(&gather));
    }
    for (int i = 0; i < trans->ngptotg; i++) sum += whole[i];
    free(parts), free(whole);
    return sum;
}

/* The sum over the fields of each job's products with the other's. Orders above 0 count twice. */
static double spectral_product(Job a, Job b) {
    double sum = 0;
    int zonal = a.trans->nmyms[0] == 0 ? 2 * (a.trans->nsmax + 1) : 0;
    for (int i = 0; i < a.spectral_len; i++) {
        int place = i % a.trans->nspec2;
        sum += (place >= zonal ? 2 : place % 2 == 0) * a.spectra[i] * b.spectra[i];
    }
    return sum;
}

static double grid_product(Job a, Job b) {
    double sum = 0;
    for (int i = 0; i < a.grid_len; i++) {
        int point = i / (a.nproma * a.nfields) * a.nproma + i % a.nproma;
        if (a.global || point < a.trans->ngptot) sum += a.grids[i] * b.grids[i];
    }
    return sum;
}

static void check_adjoints(struct Trans_t *trans, struct Trans_t *summer, int global) {
    for (int analysis = 0; analysis < 2; analysis++) {
        Job x = random_job(trans, 1, 1, !analysis, global), y = random_job(trans, 1, 1, !analysis, global);
        Job kept = random_job(trans, 1, 1, !analysis, global);
        memcpy(kept.spectra, x.spectra, (size_t)x.spectral_len * sizeof(double));
        memset(y.spectra, 0, (size_t)y.spectral_len * sizeof(double));
        MUST(analysis ? adjoint_analyze(x) || analyze(y) : synthesize(x) || adjoint_synthesize(y));
        double on_grid = sum_over_ranks(summer, grid_product(x, y)),
               in_spectra = sum_over_ranks(summer, spectral_product(kept, y));
        REQUIRE(fabs(on_grid - in_spectra) < 1e-12 * sqrt(sum_over_ranks(summer, grid_product(x, x)) * y.grid_len));
        free_job(x), free_job(y), free_job(kept);
    }
}

/* The harmonic (2, 2), on the whole grid. */
static void check_closed_form(struct Trans_t *trans, int nlon, int nlat) {
    Job job = random_job(trans, 0, 1, 0, 1);
    int place = trans->nasm0[2] - 1, shifted = nlat % 2 == 0;
    for (int i = 0; i < job.spectral_len; i++) job.spectra[i] = i == place + 1;
    REQUIRE(trans->ngptotg == nlon * nlat);
    MUST(synthesize(job));
    for (int i = 0; i < nlon * nlat; i++) {
        int row = i / nlon;
        double colatitude = shifted ? PI * (row + 0.5) / nlat : PI * row / (nlat - 1),
               longitude = 2 * PI * (i % nlon + 0.5 * shifted) / nlon;
        REQUIRE(fabs(job.grids[i] + sqrt(7.5) * pow(sin(colatitude), 2) * sin(2 * longitude)) < 1e-13);
    }
    for (int i = 0; i < job.spectral_len; i++) job.spectra[i] = 9;
    MUST(analyze(job));
    for (int i = 0; i < job.spectral_len; i++) REQUIRE(fabs(job.spectra[i] - (i == place + 1)) < 1e-13);
    free_job(job);
}

static void check_latlon(int nlon, int nlat, int lmax, struct Trans_t *summer) {
    struct Trans_t trans;
    describe(&trans, nlon, nlat, lmax);
    MUST(trans_setup(&trans) || trans_inquire(&trans, "nasm0,nmyms"));
    check_adjoints(&trans, summer, 0);
    if (trans.nproc == 1) check_adjoints(&trans, summer, 1), check_closed_form(&trans, nlon, nlat);
    MUST(trans_delete(&trans));
}

static int try_cache(const void *cache, size_t size, int nlat, int lmax) {
    struct Trans_t trans;
    describe(&trans, 36, nlat, lmax);
    MUST(trans_set_cache(&trans, cache, size));
    int status = trans_setup(&trans);
    if (status == TRANS_SUCCESS) {
        MUST(trans_inquire(&trans, "nasm0"));
        check_closed_form(&trans, 36, nlat);
    }
    MUST(trans_delete(&trans));
    return status;
}

static void check_files(void) {
    static char bytes[1 << 20];
    struct Trans_t trans;
    describe(&trans, 36, 19, 12);
    MUST(trans_set_write(&trans, "plan") || trans_setup(&trans) || trans_delete(&trans));
    describe(&trans, 36, 19, 12);
    MUST(trans_set_read(&trans, "plan") || trans_setup(&trans) || trans_inquire(&trans, "nasm0"));
    check_closed_form(&trans, 36, 19);
    MUST(trans_delete(&trans));

    FILE *file = fopen("plan", "rb");
    REQUIRE(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    MUST(try_cache(bytes, size, 19, 12));
    REQUIRE(try_cache(bytes, size, 19, 13) == ERROR && try_cache(bytes, size, 18, 12) == ERROR);
    REQUIRE(try_cache(bytes, size / 2, 19, 12) == ERROR && try_cache("other", 5, 19, 12) == ERROR);
    MUST(try_cache("LEGPOL  and so on", 17, 19, 12));
}

static void check_mistakes(struct Trans_t *trans) {
    Job job = random_job(trans, 1, 1, 0, 0), short_job = job, empty_job = job;
    short_job.ngpblks--, empty_job.grids = NULL;
    REQUIRE(synthesize(short_job) == ERROR && analyze(empty_job) == MISSING);
    struct InvTrans_t call = new_invtrans(trans);
    FILL(call, job);
    MUST(trans_invtrans(&call));
    REQUIRE(trans_invtrans(&call) == STALE && trans_invtrans(NULL) == MISSING);
    REQUIRE(trans_inquire(trans, "rpnm") == NOT_IMPLEMENTED && trans_inquire(trans, "nmyms,colour") == UNRECOGNIZED);
    struct Trans_t blank;
    MUST(trans_new(&blank));
    REQUIRE(trans_setup(&blank) == ERROR && trans_inquire(&blank, "nmyms") == ERROR);
    REQUIRE(strcmp(trans_error_msg(STALE), trans_error_msg(MISSING)) != 0);
    free_job(job);
}

int main(int argc, char **argv) {
    struct Trans_t gauss;
    MUST(trans_use_mpi(argc > 1 && strcmp(argv[1], "mpi") == 0) || trans_set_radius(2) || trans_new(&gauss));
    gauss.ndgl = 12, gauss.nsmax = 7;
    MUST(trans_setup(&gauss));
    start_records(gauss.myproc);
    REQUIRE(strcmp(ectrans_git_sha1(), "bfsht") == 0);
    for (int nlat = 18; nlat <= 19; nlat++) {
        check_latlon(36, nlat, 12, &gauss);
        /* The latitudes, and then the longitudes, are too few for the truncation. */
        check_latlon(60, nlat, 25, &gauss);
        check_latlon(15, nlat, 12, &gauss);
    }
    if (gauss.nproc == 1) check_files(), check_mistakes(&gauss);
    MUST(trans_delete(&gauss) || trans_finalize());
    return 0;
}
