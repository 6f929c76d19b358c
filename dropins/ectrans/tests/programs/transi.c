/* Records every function of transi on Gauss grids, and the division of latitude-longitude grids. */
#include "transi_host.h"

static void keep_integers(const char *name, const int *values, int count) {
    char exact[64];
    double *copy = random_values(count);
    for (int i = 0; i < count; i++) copy[i] = values[i];
    snprintf(exact, sizeof exact, "exactly %s", name);
    record(exact, copy, 1, count, 0, 1);
    free(copy);
}

#define KEEP(member, count) (must_inquire(t, #member), keep_integers(#member, t->member, count))

static void must_inquire(struct Trans_t *trans, const char *names) { MUST(trans_inquire(trans, names)); }

static void inquire_points(struct Trans_t *t) {
    int numbers[] = {t->myproc,       t->nproc,     t->handle,       t->ldlam,        t->ngptot,
                     t->ngptotg,      t->ngptotmx,  t->n_regions_NS, t->n_regions_EW, t->my_region_NS,
                     t->my_region_EW, t->nfrstloff, t->nptrfloff};
    keep_integers("sizes of grids", numbers, sizeof numbers / sizeof *numbers);
    keep_integers("n_regions", t->n_regions, t->n_regions_NS);
    KEEP(ngptotl, t->n_regions_NS * t->n_regions_EW);
    KEEP(nfrstlat, t->n_regions_NS), KEEP(nlstlat, t->n_regions_NS);
    KEEP(nptrfrstlat, t->n_regions_NS), KEEP(nptrlstlat, t->n_regions_NS);
    /* With poles there are two more rows, for which ecTrans leaves no room. */
    if (t->llatlon == 1) return;
    KEEP(nptrlat, t->ndgl);
    KEEP(nsta, (t->ndgl + t->n_regions_NS - 1) * t->n_regions_EW),
        KEEP(nonl, (t->ndgl + t->n_regions_NS - 1) * t->n_regions_EW);
}

static void inquire_orders(struct Trans_t *t) {
    int numbers[] = {t->nspec, t->nspec2, t->nspec2g, t->nspec2mx, t->nump, t->nprtrw, t->nprtrns, t->nspolegl};
    keep_integers("sizes of spectra", numbers, sizeof numbers / sizeof *numbers);
    KEEP(nmyms, t->nump), KEEP(nvalue, t->nspec2), KEEP(numpp, t->nprtrw), KEEP(npossp, t->nprtrw + 1),
        KEEP(nptrms, t->nprtrw);
    KEEP(nasm0, t->nsmax + 1), KEEP(nallms, t->nsmax + 1), KEEP(ndim0g, t->nsmax + 1);
}

static void inquire_rows(struct Trans_t *t) {
    KEEP(nultpp, t->nprtrns), KEEP(nptrls, t->nprtrns), KEEP(nnmeng, t->ndgl), KEEP(ndglu, t->nsmax + 1);
    must_inquire(t, "RMU, rgw,nspec2,rlapin");
    record("rmu", t->rmu, 1, t->ndgl, 0, 1);
    record("rgw", t->rgw, 1, t->ndgl, 0, 1);
    record("rlapin", t->rlapin, 1, t->nsmax + 4, 0, 1);
}

static void transform(const char *name, int (*function)(Job), Job job) {
    MUST(function(job));
    for (int field = 0; field < job.nfields; field++) {
        double *values = random_values(job.nproma * job.ngpblks);
        for (int i = 0; i < job.nproma * job.ngpblks; i++) {
            values[i] = job.grids[(i / job.nproma * job.nfields + field) * job.nproma + i % job.nproma];
        }
        record(name, values, 1, job.nproma * job.ngpblks, 0, 1);
        free(values);
    }
    int size = job.trans->nspec2;
    record(name, job.spectra, job.nvordiv, size, 1, job.nvordiv);
    record(name, job.spectra + job.nvordiv * size, job.nvordiv, size, 1, job.nvordiv);
    record(name, job.spectra + 2 * job.nvordiv * size, job.nscalar, size, 1, job.nscalar);
    free_job(job);
}

static void transform_all(struct Trans_t *trans) {
    for (int form = 0; form < (trans->nproc == 1 ? 6 : 3); form++) {
        int nvordiv = form % 3, nscalar = form % 3 == 2 ? 0 : 3, global = form / 3;
        for (int extras = 0; extras < 2; extras++) {
            transform("trans_invtrans", synthesize, random_job(trans, nvordiv, nscalar, extras, global));
            transform("trans_invtrans_adj", adjoint_synthesize, random_job(trans, nvordiv, nscalar, extras, global));
        }
        transform("trans_dirtrans", analyze, random_job(trans, nvordiv, nscalar, 0, global));
        transform("trans_dirtrans_adj", adjoint_analyze, random_job(trans, nvordiv, nscalar, 0, global));
    }
}

static void move_grids(struct Trans_t *trans) {
    int roots[] = {1, trans->nproc}, own = (trans->myproc == 1) + (trans->myproc == trans->nproc);
    double *whole = random_values(2 * trans->ngptotg), *parts = random_values(2 * trans->ngptot);
    struct DistGrid_t scatter = new_distgrid(trans);
    scatter.rgpg = whole, scatter.rgp = parts, scatter.nfrom = roots, scatter.nfld = 2;
    MUST(trans_distgrid(&scatter));
    record("exactly trans_distgrid", parts, 1, 2 * trans->ngptot, 0, 1);
    for (int i = 0; i < 2 * trans->ngptot; i++) parts[i] *= 2;
    /* ecTrans can gather only one field of a grid with poles. */
    struct GathGrid_t gather = new_gathgrid(trans);
    gather.rgpg = whole, gather.rgp = parts, gather.nto = roots, gather.nfld = trans->llatlon == 1 ? 1 : 2;
    MUST(trans_gathgrid(&gather));
    record("exactly trans_gathgrid", whole, 1, own * trans->ngptotg, 0, 1);
    free(whole), free(parts);
}

static void use_spectra(struct Trans_t *trans) {
    int roots[] = {1, trans->nproc}, own = (trans->myproc == 1) + (trans->myproc == trans->nproc),
        len = 2 * trans->nspec2;
    double *whole = random_values(2 * trans->nspec2g), *parts = random_values(4 * len), norms[2] = {0, 0};
    struct GathSpec_t gather = new_gathspec(trans);
    gather.rspecg = whole, gather.rspec = parts, gather.nto = roots, gather.nfld = 2;
    MUST(trans_gathspec(&gather));
    record("exactly trans_gathspec", whole, 1, own * trans->nspec2g, 0, 1);
    struct DistSpec_t scatter = new_distspec(trans);
    scatter.rspecg = whole, scatter.rspec = parts + len, scatter.nfrom = roots, scatter.nfld = 2;
    MUST(trans_distspec(&scatter));
    record("exactly trans_distspec", parts + len, 1, len, 0, 1);

    for (int l = 0; l <= trans->nsmax; l++) whole[l] = l;
    struct SpecNorm_t norm = new_specnorm(trans);
    norm.rspec = parts, norm.rnorm = norms, norm.rmet = whole, norm.nfld = 2, norm.nmaster = trans->nproc;
    MUST(trans_specnorm(&norm));
    record("trans_specnorm", norms, 2, 1, 1, 1);

    struct VorDivToUV_t winds = new_vordiv_to_UV();
    winds.rspvor = parts, winds.rspdiv = parts + len, winds.rspu = parts + 2 * len, winds.rspv = parts + 3 * len;
    winds.nfld = 2, winds.nsmax = trans->nsmax, winds.ncoeff = trans->nspec2;
    MUST(trans_vordiv_to_UV(&winds));
    /* ecTrans leaves the imaginary parts of order 0 undefined. */
    for (int i = 0; trans->myproc == 1 && i < 4 * (trans->nsmax + 1); i++) {
        if (i % 4 >= 2) winds.rspu[i] = winds.rspv[i] = 0;
    }
    record("trans_vordiv_to_UV", winds.rspu, 2, len, len, 1);
    free(whole), free(parts);
}

int main(void) {
    struct Trans_t reduced, regular, spectral, latlon;
    int lengths[48];
    for (int row = 0; row < 24; row++) lengths[row] = lengths[47 - row] = 20 + 4 * row;
    MUST(trans_use_mpi(WITH_MPI));
    MUST(trans_set_radius(2.5));
    MUST(trans_set_handles_limit(5));
    MUST(trans_init());

    MUST(trans_new(&reduced) || trans_set_resol(&reduced, 48, lengths) || trans_set_trunc(&reduced, 23) ||
         trans_setup(&reduced));
    start_records(reduced.myproc);
    MUST(trans_new(&regular));
    regular.ndgl = 20, regular.nsmax = 19, regular.lsplit = 0;
    MUST(trans_setup(&regular));
    for (int k = 0; k < 2; k++) {
        struct Trans_t *trans = k == 0 ? &reduced : &regular;
        inquire_points(trans), inquire_orders(trans), inquire_rows(trans);
        transform_all(trans), move_grids(trans), use_spectra(trans);
    }
    MUST(trans_new(&spectral) || trans_set_trunc(&spectral, 30) || trans_setup(&spectral));
    inquire_orders(&spectral), use_spectra(&spectral);
    for (int nlat = 18; nlat <= 19; nlat++) {
        MUST(trans_new(&latlon) || trans_set_resol_lonlat(&latlon, 36, nlat) || trans_set_trunc(&latlon, 15) ||
             trans_setup(&latlon));
        inquire_points(&latlon), move_grids(&latlon);
        MUST(trans_delete(&latlon));
    }
    record("exactly the version", (double[]){ectrans_version_int()}, 1, 1, 0, 1);
    MUST(trans_delete(&spectral) || trans_delete(&regular) || trans_delete(&reduced) || trans_finalize());
    return 0;
}
