/*
 * Transforms that stop where SHTns's FFT would start.
 *
 * That FFT takes two neighbouring rings as the real and the imaginary part of one complex sequence. If F and G are
 * their Fourier coefficients of order im mres, then column im of the grid holds F + iG, and column nphi - im holds
 * conj(F) + i conj(G). Analysis takes the result of a second FFT in the same direction: the conjugates, times nphi.
 */
#include "internal.h"

static void pack(const cplx *fourier, unsigned nlat, double *column, double *mirror) {
    for (unsigned i = 0; i < nlat; i += 2) {
        cplx f = fourier[i], g = fourier[i + 1];
        column[i] = creal(f) - cimag(g);
        column[i + 1] = creal(g) + cimag(f);
        mirror[i] = creal(f) + cimag(g);
        mirror[i + 1] = creal(g) - cimag(f);
    }
}

static void unpack(const double *column, const double *mirror, unsigned nlat, double factor, cplx *fourier) {
    for (unsigned i = 0; i < nlat; i += 2) {
        fourier[i] = factor * (column[i] + mirror[i]) + factor * (mirror[i + 1] - column[i + 1]) * I;
        fourier[i + 1] = factor * (column[i + 1] + mirror[i + 1]) + factor * (column[i] - mirror[i]) * I;
    }
}

/* One order of one field. `fourier` has room for that of each component. */
static void transform_order(Config *config, Arrays arrays, int field, int im, int ltr, cplx *fourier) {
    shtns_cfg shtns = &config->info;
    size_t nlat = shtns->nlat, nphi = shtns->nphi;
    double *columns[MOST_COMPONENTS], *mirrors[MOST_COMPONENTS];
    for (int c = 0; c < arrays.components; c++) {
        double *grid = (double *)arrays.values[c] + (size_t)field * nphi * shtns->nlat_padded;
        columns[c] = grid + (size_t)im * shtns->nlat_padded;
        mirrors[c] = grid + (nphi - (size_t)im) % nphi * shtns->nlat_padded;
        arrays.coefficients[c] += field * config->field_distance + LiM(shtns, im * shtns->mres, (long)im);
        arrays.values[c] = fourier + (size_t)c * nlat;
        if (arrays.op == BFSHT_ANALYSIS)
            unpack(columns[c], mirrors[c], shtns->nlat, 0.5 / shtns->nphi, arrays.values[c]);
    }
    bfshtns_transform_order(shtns, arrays, im, ltr);
    if (arrays.op == BFSHT_SYNTHESIS)
        for (int c = 0; c < arrays.components; c++) pack(arrays.values[c], shtns->nlat, columns[c], mirrors[c]);
}

void bfshtns_transform_without_fft(Config *config, Arrays arrays, int ltr) {
    shtns_cfg shtns = &config->info;
    REQUIRE(shtns->nlat % 2 == 0, "nlat is %u; a configuration with nofft needs it even", shtns->nlat);
    REQUIRE(arrays.op == BFSHT_SYNTHESIS || !(config->flags & SHT_PHI_CONTIGUOUS),
            "analysis with nofft needs the layout SHT_THETA_CONTIGUOUS");
    if (arrays.op == BFSHT_SYNTHESIS)
        for (int c = 0; c < arrays.components; c++) memset(arrays.values[c], 0, shtns->nspat * sizeof(double));
    cplx *fourier = bfshtns_allocate(MOST_COMPONENTS * shtns->nlat, sizeof *fourier);
    for (int field = 0; field < config->fields; field++)
        for (int im = 0; im <= shtns->mmax; im++) transform_order(config, arrays, field, im, ltr, fourier);
    free(fourier);
}
