/* Harmonics at Cartesian points, products of fields, and their coefficients. */
#include "check.h"

#ifdef SINGLE
#define OTHER(function) function
#else
#define OTHER(function) function##_f32
#endif

static bfsht_spectrum *make_spectrum(int64_t lmax, const bfsht_options *options) {
    bfsht_spectrum *spectrum;
    OK(bfsht_spectrum_create(lmax, options, &spectrum));
    return spectrum;
}

/* The harmonics of degrees 0 and 1 are 1, y, z and x. */
static void harmonics(const bfsht_options *options) {
    bfsht_spectrum *spectrum = make_spectrum(1, options), *packed = make_spectrum(1, NULL);
    bfsht_harmonics *regular, *irregular, *unit, *none;
    OK(bfsht_harmonics_create(spectrum, BFSHT_RADIAL_REGULAR, options, &regular));
    OK(bfsht_harmonics_create(spectrum, BFSHT_RADIAL_IRREGULAR, options, &irregular));
    OK(bfsht_harmonics_create(spectrum, BFSHT_RADIAL_NONE, options, &unit));
    REFUSED(bfsht_harmonics_create(spectrum, 3, options, &none), INVALID_ARGUMENT, "radial is 3");
    REFUSED(bfsht_harmonics_create(packed, BFSHT_RADIAL_NONE, options, &none), INVALID_ARGUMENT, "real layout");
    bfsht_spectrum_destroy(spectrum);
    bfsht_spectrum_destroy(packed);

    const real xyz[6] = {2, 3, 6, 0, 0, 0}, series[4] = {1, 2, 3, 4}, charges[2] = {2, -1}, dipoles[6] = {0, 0, 0, 1, 0, 5};
    real values[8], gradients[24];
    OK(REAL(bfsht_harmonics_values)(regular, 2, xyz, values, gradients, 8));
    NEAR(max_error(values, (real[]){1, 3, 6, 2, 1, 0, 0, 0}, 8), 0, ROUNDING);
    NEAR(max_error(gradients + 12, (real[]){0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0}, 12), 0, ROUNDING);
    OK(REAL(bfsht_harmonics_values)(unit, 1, xyz, values, NULL, 4));
    NEAR(values[2], 6.0 / 7, ROUNDING);
    OK(REAL(bfsht_harmonics_sum)(regular, 2, xyz, series, 4, values, gradients));
    NEAR(max_error(values, (real[]){33, 1}, 2), 0, ROUNDING);
    NEAR(max_error(gradients, (real[]){4, 2, 3, 4, 2, 3}, 6), 0, ROUNDING);
    OK(REAL(bfsht_harmonics_sum)(irregular, 1, xyz, series, 4, values, NULL));
    NEAR(values[0], 1.0 / 7 + 32.0 / 343, ROUNDING);
    OK(REAL(bfsht_harmonics_moments)(regular, 2, xyz, charges, dipoles, values, 4));
    NEAR(max_error(values, (real[]){1, 6, 17, 5}, 4), 0, ROUNDING);
    OK(REAL(bfsht_harmonics_moments)(regular, 0, NULL, NULL, NULL, values, 4));
    CHECK(all_are(values, 4, 0));

    fill(values, 8, GARBAGE);
    REFUSED(REAL(bfsht_harmonics_values)(unit, 2, xyz, values, NULL, 8), INVALID_ARGUMENT, "point 1 is the origin");
    REFUSED(REAL(bfsht_harmonics_values)(unit, 1, xyz, values, NULL, 8), INVALID_ARGUMENT, "values_len is 8");
    REFUSED(REAL(bfsht_harmonics_values)(unit, INT64_MAX, xyz, values, NULL, 8), TOO_LARGE, "npoints");
    REFUSED(REAL(bfsht_harmonics_values)(unit, 1, xyz, gradients + 11, gradients, 4), INVALID_ARGUMENT, "overlaps");
    REFUSED(REAL(bfsht_harmonics_sum)(unit, -1, xyz, series, 4, values, NULL), INVALID_ARGUMENT, "npoints is -1");
    REFUSED(REAL(bfsht_harmonics_sum)(unit, 1, xyz, series, 3, values, NULL), INVALID_ARGUMENT, "coefficients_len");
    REFUSED(REAL(bfsht_harmonics_moments)(unit, 1, xyz, NULL, NULL, values, 4), INVALID_ARGUMENT, "charges is null");
    REFUSED(OTHER(bfsht_harmonics_values)(unit, 0, NULL, NULL, NULL, 0), INVALID_ARGUMENT, "precision");
    CHECK(all_are(values, 8, GARBAGE));
    bfsht_harmonics_destroy(regular);
    bfsht_harmonics_destroy(irregular);
    bfsht_harmonics_destroy(unit);
    bfsht_harmonics_destroy(none);
}

static void products(const bfsht_options *options) {
    bfsht_spectrum *factor = make_spectrum(1, options), *result = make_spectrum(2, options);
    bfsht_product *product, *none;
    OK(bfsht_product_create(factor, factor, result, options, &product));
    REFUSED(bfsht_product_create(factor, NULL, result, options, &none), INVALID_ARGUMENT, "b is null");

    /* The squares of z and of 1 + z, where z^2 = (1 + 2 P2(z)) / 3. */
    const real a[8] = {0, 0, 1, 0, 1, 0, 1, 0}, third = (real)(1.0 / 3);
    real out[18];
    OK(REAL(bfsht_product_apply)(product, 2, a, 8, a, 8, out, 18));
    NEAR(max_error(out, (real[]){third, 0, 0, 0, 0, 0, 2 * third, 0, 0, 4 * third, 0, 2, 0, 0, 0, 2 * third, 0, 0}, 18), 0,
         ROUNDING);
    fill(out, 18, GARBAGE);
    REFUSED(REAL(bfsht_product_apply)(product, 2, a, 8, a, 4, out, 18), INVALID_ARGUMENT, "b_len is 4; it must be 8");
    REFUSED(REAL(bfsht_product_apply)(product, 2, a, 8, out, 8, out, 18), INVALID_ARGUMENT, "overlaps");
    REFUSED(OTHER(bfsht_product_apply)(product, 0, NULL, 0, NULL, 0, NULL, 0), INVALID_ARGUMENT, "precision");
    CHECK(all_are(out, 18, GARBAGE));

    double symbol;
    OK(bfsht_wigner_3j(2, 1, 1, 1, -1, 0, &symbol));
    NEAR(symbol, -sqrt(0.1), 1e-16);
    OK(bfsht_spectrum_gaunt(factor, 1, 1, 2, 1, -1, -2, &symbol));
    NEAR(symbol, sqrt(3) * 4 * PI / 15, 1e-15);
    REFUSED(bfsht_wigner_3j(2, -1, 1, 0, 0, 0, &symbol), INVALID_ARGUMENT, "l2 is -1");
    REFUSED(bfsht_spectrum_gaunt(factor, 1, 1, INT64_MAX, 0, 0, 0, &symbol), TOO_LARGE, "degree");
    bfsht_product_destroy(product);
    bfsht_product_destroy(none);
    bfsht_spectrum_destroy(factor);
    bfsht_spectrum_destroy(result);
}

int main(void) {
    bfsht_options *options = make_options(BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
    harmonics(options);
    products(options);
    bfsht_options_destroy(options);
    return 0;
}
