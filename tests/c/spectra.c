/* Coefficients without a plan. */
#include "check.h"

static bfsht_spectrum *make_spectrum(int64_t lmax, int32_t layout, int32_t normalization, int32_t condon_shortley) {
    bfsht_options *options = make_options(layout, normalization, condon_shortley);
    bfsht_spectrum *spectrum;
    OK(bfsht_spectrum_create(lmax, options, &spectrum));
    bfsht_options_destroy(options);
    return spectrum;
}

/* Here Y(1,1) is -sin(theta) / sqrt(2), and Y(2,1) is sqrt(3) cos(theta) times it. */
static void legendre_functions(void) {
    bfsht_spectrum *spectrum = make_spectrum(2, BFSHT_LAYOUT_PACKED, BFSHT_NORM_SCHMIDT, 1);
    double values[2], derivatives[2], eastward[2];
    OK(bfsht_spectrum_legendre(spectrum, 1, 2.0, values, derivatives, eastward, 2));
    NEAR(values[0], -sin(2.0) / sqrt(2), 1e-15);
    NEAR(derivatives[1], -sqrt(1.5) * cos(4.0), 1e-15);
    NEAR(eastward[1], -sqrt(1.5) * cos(2.0), 1e-15);
    OK(bfsht_spectrum_legendre(spectrum, 0, 2.0, values, NULL, NULL, 2));
    NEAR(values[1], cos(2.0), 1e-15);
    REFUSED(bfsht_spectrum_legendre(spectrum, 2, 2.0, values, NULL, NULL, 2), INVALID_ARGUMENT, "only 1 degrees");
    REFUSED(bfsht_spectrum_legendre(spectrum, 1, 2.0, values, NULL, values, 2), INVALID_ARGUMENT, "overlap");
    bfsht_spectrum_destroy(spectrum);
}

static void places(void) {
    bfsht_spectrum *spectrum = make_spectrum(4, BFSHT_LAYOUT_COMPLEX, BFSHT_NORM_FOUR_PI, 1);
    int64_t lmax, count, len, index, l, m;
    int32_t layout, normalization, phase;
    OK(bfsht_spectrum_lmax(spectrum, &lmax));
    OK(bfsht_spectrum_count(spectrum, &count));
    OK(bfsht_spectrum_len(spectrum, &len));
    OK(bfsht_spectrum_layout(spectrum, &layout));
    OK(bfsht_spectrum_normalization(spectrum, &normalization));
    OK(bfsht_spectrum_condon_shortley(spectrum, &phase));
    CHECK(lmax == 4 && count == 25 && len == 50);
    CHECK(layout == BFSHT_LAYOUT_COMPLEX && normalization == BFSHT_NORM_FOUR_PI && phase == 1);
    OK(bfsht_spectrum_index(spectrum, 3, -2, &index));
    OK(bfsht_spectrum_degree_order(spectrum, 10, &l, &m));
    CHECK(index == 10 && l == 3 && m == -2);
    REFUSED(bfsht_spectrum_index(spectrum, 3, INT64_MIN, &index), INVALID_ARGUMENT, "order");
    CHECK(index == 10);
    bfsht_spectrum_destroy(spectrum);
}

int main(void) {
    places();
    legendre_functions();
    /* In the real Schmidt basis these are the fields 1 + 2y + 3z + 4x and z. */
    const real a[8] = {1, 2, 3, 4, 0, 0, 1, 0};
    bfsht_spectrum *schmidt = make_spectrum(1, BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT, 0);
    bfsht_spectrum *four_pi = make_spectrum(1, BFSHT_LAYOUT_REAL, BFSHT_NORM_FOUR_PI, 0);
    bfsht_spectrum *packed = make_spectrum(1, BFSHT_LAYOUT_PACKED, BFSHT_NORM_FOUR_PI, 0);

    const double theta[] = {0.4, 2.5}, phi[] = {1.0, -2.0};
    real values[4];
    OK(REAL(bfsht_spectrum_evaluate)(schmidt, 2, theta, phi, 2, a, 8, values, 4));
    for (int i = 0; i < 2; i++) {
        NEAR(values[i], 1 + sin(theta[i]) * (2 * sin(phi[i]) + 4 * cos(phi[i])) + 3 * cos(theta[i]), ROUNDING);
        NEAR(values[2 + i], cos(theta[i]), ROUNDING);
    }

    real converted[6];
    const double expected[6] = {1, 0, sqrt(3), 0, 4 / sqrt(6), -2 / sqrt(6)};
    OK(REAL(bfsht_spectrum_convert)(schmidt, packed, 1, a, 4, converted, 6));
    for (int i = 0; i < 6; i++) NEAR(converted[i], expected[i], ROUNDING);
    REFUSED(REAL(bfsht_spectrum_convert)(schmidt, packed, 1, a, 4, converted, 4), INVALID_ARGUMENT,
            "out_len is 4; it must be 6");

    OK(REAL(bfsht_spectrum_power)(four_pi, 1, a, 4, values, 2));
    NEAR(values[0], 1, ROUNDING);
    NEAR(values[1], 4 + 9 + 16, 10 * ROUNDING);
    OK(REAL(bfsht_spectrum_cross_power)(four_pi, 1, a, a + 4, 4, values, 2));
    NEAR(values[0], 0, ROUNDING);
    NEAR(values[1], 3, ROUNDING);

    const double factors[] = {10, 0.5};
    memcpy(values, a, sizeof values);
    OK(REAL(bfsht_spectrum_filter)(schmidt, factors, 2, 1, values, 4));
    CHECK(values[0] == 10 && values[1] == 1 && values[3] == 2);
    OK(REAL(bfsht_spectrum_laplacian)(schmidt, 2, 1, values, 4));
    CHECK(values[0] == 0 && values[1] == -0.5 && values[3] == -1);
    OK(REAL(bfsht_spectrum_inverse_laplacian)(schmidt, 4, 1, values, 4));
    CHECK(values[0] == 0 && values[1] == 4 && values[3] == 8);
    REFUSED(REAL(bfsht_spectrum_filter)(schmidt, factors, 1, 1, values, 4), INVALID_ARGUMENT, "factors_len is 1");

    bfsht_spectrum_destroy(schmidt);
    bfsht_spectrum_destroy(four_pi);
    bfsht_spectrum_destroy(packed);
    return 0;
}
