/* Values at a point and along a latitude, and the Legendre functions that they are sums of. */
#include "internal.h"

/* How far rounding may have taken a cosine beyond a pole. */
static const double ROUNDING = 1e-12;
/* Longitudes that are summed side by side. */
enum { LANES = 8 };

static double colatitude(double cost) {
    REQUIRE(fabs(cost) <= 1 + ROUNDING, "cos(theta) is %.17g; it must be from -1 to 1", cost);
    return acos(fmax(-1, fmin(cost, 1)));
}

static cplx times_i(cplx z) { return -cimag(z) + creal(z) * I; }

static cplx dot(const double *functions, const cplx *coefficients, int count) {
    cplx even = 0, odd = 0;
    for (int i = 0; i + 1 < count; i += 2) {
        even += functions[i] * coefficients[i];
        odd += functions[i + 1] * coefficients[i + 1];
    }
    return even + odd + (count % 2 != 0 ? functions[count - 1] * coefficients[count - 1] : 0);
}

/* A real field on one latitude: each component is Re sum over im of waves[im] exp(i im mres phi). */
typedef struct {
    int components, orders, mres;
    /* `orders` for each component in turn. */
    cplx *waves;
} Latitude;

/* The scalar Q, or with S the vector (Q, S, T). A null T is 0. */
static Latitude latitude(shtns_cfg shtns, const cplx *Q, const cplx *S, const cplx *T, double cost, int ltr, int mtr) {
    const Config *config = config_of(shtns);
    double theta = colatitude(cost);
    int top = ltr < shtns->lmax ? ltr : shtns->lmax, last = mtr < shtns->mmax ? mtr : shtns->mmax;
    int orders = 1 + (last < top / shtns->mres ? last : top / shtns->mres);
    cplx *radial = bfshtns_allocate(MOST_COMPONENTS * (size_t)orders, sizeof(cplx));
    cplx *southward = radial + orders, *eastward = southward + orders;
    double *y = bfshtns_allocate(3 * (size_t)(top + 1), sizeof *y), *dy = y + top + 1, *ey = dy + top + 1;

    for (int im = 0; im < orders; im++) {
        int m = im * shtns->mres, count = top + 1 - m;
        long first = LiM(shtns, m, (long)im);
        double factor = (m == 0 ? 1 : 2) * bfshtns_order_factor(config->norm, m);
        MUST(bfsht_spectrum_legendre(config->functions, m, theta, y, S ? dy : NULL, S ? ey : NULL, count));
        radial[im] = factor * dot(y, Q + first, count);
        if (S) {
            southward[im] = factor * dot(dy, S + first, count);
            eastward[im] = factor * times_i(dot(ey, S + first, count));
        }
        if (T) {
            southward[im] += factor * times_i(dot(ey, T + first, count));
            eastward[im] -= factor * dot(dy, T + first, count);
        }
    }
    free(y);
    return (Latitude){S ? 3 : 1, orders, shtns->mres, radial};
}

/* Horner's rule for the real part of a polynomial, at each of the points re + i im. */
static void sum_waves(const cplx *waves, int orders, const double re[LANES], const double im[LANES], double *sums) {
    double a[LANES] = {0}, b[LANES] = {0};
    for (int k = orders - 1; k >= 0; k--)
        for (int j = 0; j < LANES; j++) {
            double next = a[j] * re[j] - b[j] * im[j] + creal(waves[k]);
            b[j] = a[j] * im[j] + b[j] * re[j] + cimag(waves[k]);
            a[j] = next;
        }
    memcpy(sums, a, sizeof a);
}

/* Writes each component at `count` longitudes around the circle, from `phi` on, and frees the waves. */
static void sample(Latitude ring, double phi, int count, double *const values[]) {
    for (int c = 0; c < ring.components; c++) REQUIRE(values[c], "an array of values is null");
    for (long first = 0; first < count; first += LANES) {
        size_t lanes = (size_t)(count - first < LANES ? count - first : LANES);
        double re[LANES] = {0}, im[LANES] = {0}, sums[LANES];
        for (size_t j = 0; j < lanes; j++) {
            double angle = ring.mres * phi + 2 * M_PI * (double)((first + (long)j) * ring.mres % count) / count;
            re[j] = cos(angle);
            im[j] = sin(angle);
        }
        for (int c = 0; c < ring.components; c++) {
            sum_waves(ring.waves + c * ring.orders, ring.orders, re, im, sums);
            memcpy(values[c] + first, sums, lanes * sizeof *sums);
        }
    }
    free(ring.waves);
}

double SH_to_point(shtns_cfg shtns, cplx *Qlm, double cost, double phi) {
    REQUIRE_POINTER(Qlm);
    double value;
    sample(latitude(shtns, Qlm, NULL, NULL, cost, HIGHEST_DEGREE, HIGHEST_DEGREE), phi, 1, (double *[]){&value});
    return value;
}

void SH_to_grad_point(shtns_cfg shtns, cplx *DrSlm, cplx *Slm, double cost, double phi, double *vr, double *vt,
                      double *vp) {
    REQUIRE(DrSlm && Slm, "an array of coefficients is null");
    sample(latitude(shtns, DrSlm, Slm, NULL, cost, HIGHEST_DEGREE, HIGHEST_DEGREE), phi, 1, (double *[]){vr, vt, vp});
}

void SHqst_to_point(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double cost, double phi, double *vr, double *vt,
                    double *vp) {
    REQUIRE(Qlm && Slm && Tlm, "an array of coefficients is null");
    sample(latitude(shtns, Qlm, Slm, Tlm, cost, HIGHEST_DEGREE, HIGHEST_DEGREE), phi, 1, (double *[]){vr, vt, vp});
}

/* The last im, up to mtr, that a ring of nphi points resolves. */
static int last_resolved(shtns_cfg shtns, int nphi, int ltr, int mtr) {
    REQUIRE(nphi >= 1, "nphi is %d; it must be at least 1", nphi);
    REQUIRE(ltr >= 0 && mtr >= 0, "ltr is %d and mtr is %d; neither may be negative", ltr, mtr);
    int resolved = (nphi - 1) / 2 / config_of(shtns)->info.mres;
    return mtr < resolved ? mtr : resolved;
}

void SH_to_lat(shtns_cfg shtns, cplx *Qlm, double cost, double *vr, int nphi, int ltr, int mtr) {
    REQUIRE_POINTER(Qlm);
    sample(latitude(shtns, Qlm, NULL, NULL, cost, ltr, last_resolved(shtns, nphi, ltr, mtr)), 0, nphi, &vr);
}

void SHqst_to_lat(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double cost, double *vr, double *vt, double *vp,
                  int nphi, int ltr, int mtr) {
    REQUIRE(Qlm && Slm && Tlm, "an array of coefficients is null");
    Latitude ring = latitude(shtns, Qlm, Slm, Tlm, cost, ltr, last_resolved(shtns, nphi, ltr, mtr));
    sample(ring, 0, nphi, (double *[]){vr, vt, vp});
}

void SH_to_point_cplx(shtns_cfg shtns, cplx *alm, double cost, double phi, cplx *z_out) {
    Series series = series_of(config_of(shtns));
    REQUIRE(series.mres == 1, "mres is %d; a complex field needs 1", series.mres);
    REQUIRE_POINTER(alm);
    REQUIRE_POINTER(z_out);
    int64_t count = (int64_t)(series.lmax + 1) * (series.lmax + 1);
    double theta = colatitude(cost);
    cplx *expanded = bfshtns_allocate((size_t)count, sizeof *expanded), value;
    bfshtns_expand_complex(series, alm, expanded);
    bfsht_spectrum *spectrum = bfshtns_spectrum(series, BFSHT_LAYOUT_COMPLEX);
    MUST(bfsht_spectrum_evaluate(spectrum, 1, &theta, &phi, 1, (double *)expanded, 2 * count, (double *)&value, 2));
    *z_out = value;
    bfsht_spectrum_destroy(spectrum);
    free(expanded);
}

/* The order of a call for Legendre functions. SHTns has them to one degree beyond the configuration's. */
static int order_of(shtns_cfg shtns, int lmax, int im) {
    Series series = series_of(config_of(shtns));
    REQUIRE(lmax <= series.lmax + 1, "lmax is %d; the configuration has only %d", lmax, series.lmax);
    REQUIRE(im >= 0 && im <= series.mmax, "im is %d; it must be from 0 to mmax, which is %d", im, series.mmax);
    return im * series.mres;
}

static void multiply(double *values, int count, double factor) {
    for (int i = 0; i < count; i++) values[i] *= factor;
}

int legendre_sphPlm_array(shtns_cfg shtns, int lmax, int im, double x, double *yl) {
    int m = order_of(shtns, lmax, im), count = lmax < m ? 0 : lmax + 1 - m;
    const Config *config = config_of(shtns);
    MUST(bfsht_spectrum_legendre(config->functions, m, colatitude(x), yl, NULL, NULL, count));
    multiply(yl, count, bfshtns_order_factor(config->norm, m));
    return m;
}

int legendre_sphPlm_deriv_array(shtns_cfg shtns, int lmax, int im, double x, double sint, double *yl, double *dyl) {
    int m = order_of(shtns, lmax, im), count = lmax < m ? 0 : lmax + 1 - m;
    const Config *config = config_of(shtns);
    REQUIRE_POINTER(yl);
    REQUIRE_POINTER(dyl);
    REQUIRE(sint >= 0, "sint is %g; it must not be negative", sint);
    double factor = bfshtns_order_factor(config->norm, m), *other = bfshtns_allocate((size_t)count, sizeof *other);
    /* Above order 0, yl is the eastward derivative over m. */
    MUST(bfsht_spectrum_legendre(config->functions, m, atan2(sint, x), m == 0 ? yl : other, dyl, m == 0 ? other : yl,
                                 count));
    multiply(yl, count, m == 0 ? 1 : factor / m);
    multiply(dyl, count, factor);
    free(other);
    return m;
}
