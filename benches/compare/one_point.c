/* Calls with one point each, in loops that leave Python's time out, and the scalar loop that a program would have. */
#include <bfsht.h>
#include <math.h>

/* The orthonormal real harmonics without the phase, or their sum with the coefficients unless those are null. The
 * factors are the two of each step of the Legendre recurrence, order after order. */
static inline double scalar(int lmax, const double *factors, const double *xyz, const double *coefficients, double *values) {
    double inverse = 1 / sqrt(xyz[0] * xyz[0] + xyz[1] * xyz[1] + xyz[2] * xyz[2]);
    double x = xyz[0] * inverse, y = xyz[1] * inverse, z = xyz[2] * inverse, cosine = 1, sine = 0, sum = 0;
    for (int m = 0; m <= lmax; m++) {
        double p = 0, before = 0, of_cosine = 0, of_sine = 0;
        for (int l = m; l <= lmax; l++, factors += 2) {
            double next = l == m ? factors[0] : factors[0] * z * p - factors[1] * before;
            before = p, p = next;
            if (coefficients) {
                of_cosine += p * coefficients[l * (l + 1) + m];
                of_sine += p * coefficients[l * (l + 1) - m];
            } else {
                values[l * (l + 1) - m] = p * sine;
                values[l * (l + 1) + m] = p * cosine;
            }
        }
        sum += of_cosine * cosine + of_sine * sine;
        double turned = x * cosine - y * sine;
        sine = x * sine + y * cosine, cosine = turned;
    }
    return sum;
}

void scalar_values(int lmax, const double *factors, int n, const double *xyz, double *values) {
    for (int i = 0; i < n; i++) scalar(lmax, factors, xyz + 3 * i, 0, values + i * (lmax + 1) * (lmax + 1));
}

void scalar_sums(int lmax, const double *factors, int n, const double *xyz, const double *coefficients, double *values) {
    for (int i = 0; i < n; i++) values[i] = scalar(lmax, factors, xyz + 3 * i, coefficients, 0);
}

/* The functions come as arguments, so that this file needs no library. */
void each_values(__typeof__(bfsht_harmonics_values) *call, const bfsht_harmonics *harmonics, int count, int n,
                 const double *xyz, double *values) {
    for (int i = 0; i < n; i++) call(harmonics, 1, xyz + 3 * i, values + i * count, 0, count);
}

void each_sum(__typeof__(bfsht_harmonics_sum) *call, const bfsht_harmonics *harmonics, int count, int n,
              const double *xyz, const double *coefficients, double *values) {
    for (int i = 0; i < n; i++) call(harmonics, 1, xyz + 3 * i, coefficients, count, values + i, 0);
}

void each_evaluate(__typeof__(bfsht_spectrum_evaluate) *call, const bfsht_spectrum *spectrum, int count, int n,
                   const double *theta, const double *phi, const double *coefficients, double *values) {
    for (int i = 0; i < n; i++) call(spectrum, 1, theta + i, phi + i, 1, coefficients, count, values + i, 1);
}
