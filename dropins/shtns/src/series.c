/* SHTns's conventions for coefficients, in terms of bfsht's. */
#include "internal.h"

void bfshtns_check_series(Series series) {
    REQUIRE(series.lmax >= 1 && series.lmax <= HIGHEST_DEGREE, "lmax is %d; it must be from 1 to %d", series.lmax,
            HIGHEST_DEGREE);
    REQUIRE(series.mres >= 1 && series.mres <= HIGHEST_DEGREE, "mres is %d; it must be from 1 to %d", series.mres,
            HIGHEST_DEGREE);
    REQUIRE(series.mmax >= 0 && series.mmax <= series.lmax / series.mres,
            "mmax is %d; it must be from 0 to lmax / mres, which is %d", series.mmax, series.lmax / series.mres);
}

/* Like SHTns, it takes an unknown norm for the orthonormal one. */
static int32_t normalization(int norm) {
    switch (norm & KIND) {
    case sht_fourpi: return BFSHT_NORM_FOUR_PI;
    case sht_schmidt:
    case sht_for_rotations: return BFSHT_NORM_SCHMIDT;
    default: return BFSHT_NORM_ORTHONORMAL;
    }
}

bfsht_options *bfshtns_options(Series series, int32_t layout, int threads) {
    bool has_phase = layout == BFSHT_LAYOUT_COMPLEX || !(series.norm & SHT_NO_CS_PHASE);
    bfsht_options *options;
    MUST(bfsht_options_create(&options));
    MUST(bfsht_options_set_layout(options, layout));
    MUST(bfsht_options_set_mmax(options, series.mmax * series.mres));
    MUST(bfsht_options_set_order_step(options, series.mres));
    MUST(bfsht_options_set_normalization(options, normalization(series.norm)));
    MUST(bfsht_options_set_condon_shortley(options, has_phase));
    MUST(bfsht_options_set_threads(options, threads));
    MUST(bfsht_options_set_openmp(options, 1));
    return options;
}

bfsht_spectrum *bfshtns_spectrum(Series series, int32_t layout) {
    bfsht_options *options = bfshtns_options(series, layout, 1);
    bfsht_spectrum *spectrum;
    MUST(bfsht_spectrum_create(series.lmax, options, &spectrum));
    bfsht_options_destroy(options);
    return spectrum;
}

double bfshtns_square_norm(int norm, int l) {
    switch (normalization(norm)) {
    case BFSHT_NORM_FOUR_PI: return 4 * M_PI;
    case BFSHT_NORM_SCHMIDT: return 4 * M_PI / (2 * l + 1);
    default: return 1;
    }
}

double bfshtns_order_factor(int norm, int m) { return m != 0 && norm & SHT_REAL_NORM ? M_SQRT1_2 : 1; }

void bfshtns_scale(cplx *coefficients, long first, long count, double factor) {
    for (long i = first; i < count; i++) coefficients[i] *= factor;
}

bool bfshtns_is_plain_complex(Series series) {
    return series.mmax == series.lmax && !(series.norm & (SHT_NO_CS_PHASE | SHT_REAL_NORM));
}

/* Without the phase, SHTns changes the sign of every odd order of a complex field, the negative ones too. */
static double complex_factor(int norm, int m) {
    return bfshtns_order_factor(norm, m) * (m % 2 != 0 && norm & SHT_NO_CS_PHASE ? -1 : 1);
}

void bfshtns_expand_complex(Series series, const cplx *from, cplx *to) {
    for (int l = 0; l <= series.lmax; l++)
        for (int m = -l; m <= l; m++) *to++ = abs(m) <= series.mmax ? *from++ * complex_factor(series.norm, m) : 0;
}

void bfshtns_pack_complex(Series series, const cplx *from, cplx *to) {
    for (int l = 0; l <= series.lmax; l++)
        for (int m = -l; m <= l; m++, from++)
            if (abs(m) <= series.mmax) *to++ = *from / complex_factor(series.norm, m);
}
