/* What the programs for transi share. */
#include <stdio.h>
#include <stdlib.h>

#include "ectrans/transi.h"
#include "records.h"

#define REQUIRE(condition) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, "%s:%d: %s does not hold\n", __FILE__, __LINE__, #condition); \
            exit(1); \
        } \
    } while (0)
#define MUST(call) REQUIRE((call) == TRANS_SUCCESS)

static inline double *random_values(int count) {
    double *values = malloc((size_t)(count + 1) * sizeof *values);
    REQUIRE(values);
    for (int i = 0; i < count; i++) values[i] = random_value();
    return values;
}

/* The arrays of a transform. Vorticity, divergence and scalars follow one another in `spectra`. */
typedef struct {
    struct Trans_t *trans;
    int nvordiv, nscalar, extras, global, nproma, ngpblks;
    int nfields, grid_len, spectral_len;
    double *spectra, *grids;
} Job;

static inline Job random_job(struct Trans_t *trans, int nvordiv, int nscalar, int extras, int global) {
    Job job = {trans, nvordiv, nscalar, extras, global, global ? trans->ngptotg : 19, 1, 0, 0, 0, NULL, NULL};
    if (!global) job.ngpblks = (trans->ngptot - 1) / job.nproma + 1;
    job.nfields = (2 * nvordiv + nscalar) * (extras ? 3 : 1);
    job.grid_len = job.nproma * job.nfields * job.ngpblks;
    job.spectral_len = (2 * nvordiv + nscalar) * trans->nspec2;
    job.spectra = random_values(job.spectral_len);
    job.grids = random_values(job.grid_len);
    return job;
}

static inline void free_job(Job job) {
    free(job.spectra);
    free(job.grids);
}

#define FILL(call, job) \
    call.rspvor = job.spectra, call.rspdiv = job.spectra + job.nvordiv * job.trans->nspec2, \
    call.rspscalar = job.spectra + 2 * job.nvordiv * job.trans->nspec2, call.rgp = job.grids, \
    call.nvordiv = job.nvordiv, call.nscalar = job.nscalar, call.nproma = job.nproma, call.ngpblks = job.ngpblks, \
    call.lglobal = job.global

static inline int synthesize(Job job) {
    struct InvTrans_t call = new_invtrans(job.trans);
    FILL(call, job), call.lscalarders = call.luvder_EW = call.lvordivgp = job.extras;
    return trans_invtrans(&call);
}

static inline int adjoint_synthesize(Job job) {
    struct InvTransAdj_t call = new_invtrans_adj(job.trans);
    FILL(call, job), call.lscalarders = call.luvder_EW = call.lvordivgp = job.extras;
    return trans_invtrans_adj(&call);
}

static inline int analyze(Job job) {
    struct DirTrans_t call = new_dirtrans(job.trans);
    FILL(call, job);
    return trans_dirtrans(&call);
}

static inline int adjoint_analyze(Job job) {
    struct DirTransAdj_t call = new_dirtrans_adj(job.trans);
    FILL(call, job);
    return trans_dirtrans_adj(&call);
}
