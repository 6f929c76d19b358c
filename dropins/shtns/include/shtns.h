/*
 * The interface of SHTns 3.7, as bfsht provides it. For C99 and C++.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * - l is the degree and m the order. The orders are m = im * mres, for im from 0 to mmax.
 * - A real field has nlm coefficients, order after order, and nspat values on the grid.
 * - A vector (Vr, Vt, Vp) has the components up, south and east. With D for d/dtheta and E for d/dphi / sin(theta),
 *   its potentials give Vr = Q, Vt = D S + E T and Vp = E S - D T.
 * - A bad argument ends the process with status 1, after its cause is printed to stderr.
 * - Any number of threads may use one configuration, while none changes it.
 */

#ifndef BFSHT_SHTNS_H
#define BFSHT_SHTNS_H

#include <stddef.h>

#ifdef __cplusplus
#include <complex>
typedef std::complex<double> cplx;
typedef std::complex<float> cplx_f;
extern "C" {
#else
#include <complex.h>
typedef double _Complex cplx;
typedef float _Complex cplx_f;
#endif

/* The version of the interface: 65536 major + 256 minor + patch. */
#define SHTNS_INTERFACE 0x307A0

/* The integral of |Y|^2 over the sphere is 1, 4 pi, or for the last two 4 pi / (2l + 1). */
enum shtns_norm { sht_orthonormal, sht_fourpi, sht_schmidt, sht_for_rotations };

/* Flags to add to a norm. */
#define SHT_NO_CS_PHASE 1024 /* leave out the sign (-1)^m */
#define SHT_REAL_NORM 2048   /* coefficients with m > 0 are sqrt(2) times as large */

/* The rings of a grid. Kinds with the same rings are the same here, since nothing is tuned. */
enum shtns_type {
    sht_gauss,      /* Gauss's nodes */
    sht_auto,       /* the same */
    sht_reg_fast,   /* equally spaced, half a space from each pole */
    sht_reg_dct,    /* the same rings */
    sht_quick_init, /* Gauss's nodes */
    sht_reg_poles,  /* equally spaced, from pole to pole */
    sht_gauss_fly   /* Gauss's nodes */
};

/* Flags to add to a kind of grid. */
#define SHT_NATIVE_LAYOUT 0        /* as the next */
#define SHT_THETA_CONTIGUOUS 256   /* ring i at longitude j is V[j * nlat_padded + i] */
#define SHT_PHI_CONTIGUOUS 512     /* it is V[i * nphi + j] */
#define SHT_SOUTH_POLE_FIRST 8192  /* the rings run from south to north */
#define SHT_ALLOW_PADDING 65536    /* nlat_padded may exceed nlat */
#define SHT_ROBERT_FORM 131072     /* as shtns_robert_form(shtns, 1) */
/* These change nothing: every configuration has vectors, needs no tuning, and works in double on the processor. */
#define SHT_SCALAR_ONLY 4096
#define SHT_LOAD_SAVE_CFG 16384
#define SHT_ALLOW_GPU 32768
#define SHT_FP32 262144

/* Only the library writes a configuration. */
#ifndef SHTNS_READ_ONLY
#define SHTNS_READ_ONLY const
#endif

/* A configuration. What concerns the grid is 0 or null while it has none. */
struct shtns_info {
    SHTNS_READ_ONLY unsigned int nlm;
    SHTNS_READ_ONLY unsigned short lmax, mmax, mres;
    SHTNS_READ_ONLY unsigned short nlat_2; /* half the rings, rounded up */
    SHTNS_READ_ONLY unsigned int nlat;
    SHTNS_READ_ONLY unsigned int nphi;  /* the points of a ring, which span 2 pi / mres */
    SHTNS_READ_ONLY unsigned int nspat; /* the values of a whole batch, with their padding */
    const unsigned short *SHTNS_READ_ONLY li, *SHTNS_READ_ONLY mi; /* l and m of each coefficient */
    const double *SHTNS_READ_ONLY ct, *SHTNS_READ_ONLY st;         /* cos(theta) and sin(theta) of each ring */
    SHTNS_READ_ONLY unsigned int nlat_padded;
    SHTNS_READ_ONLY unsigned int nlm_cplx; /* the coefficients of a complex field */
};

typedef struct shtns_info *shtns_cfg;
typedef struct shtns_rot_ *shtns_rot;

/* The index of a coefficient: of a real field by im or by m, and of a complex field, whose m may be negative. */
#define LiM(s, l, im) ((l) + (im) * (2 * (s)->lmax + 2 - (s)->mres * ((im) + 1)) / 2)
#define LM(s, l, m) LiM(s, l, (m) / (s)->mres)
#define LM_cplx(s, l, m) ((l) + (m) + ((l) > (s)->mmax ? (s)->mmax * (2 * (l) - (s)->mmax) : (l) * (l)))

/* Runs statements for each coefficient. They see its index lm, and in the second loop its degree l too. */
#define LM_LOOP(s, ...) { for (int lm = 0; lm < (int)(s)->nlm; lm++) { __VA_ARGS__ } }
#define LM_L_LOOP(s, ...) LM_LOOP(s, int l = (s)->li[lm]; __VA_ARGS__)

#define NSPAT_ALLOC(s) ((s)->nspat)

/* The longitude of point j of a ring. Its lack of outer brackets is part of the interface. */
#define PHI_DEG(s, j) (360.0 / ((s)->mres * (s)->nphi)) * (j)
#define PHI_RAD(s, j) (6.283185307179586477 / ((s)->mres * (s)->nphi)) * (j)

/* ---- Sizes and indices, without a configuration. An mmax above lmax / mres counts as that. ---- */

long nlm_calc(long lmax, long mmax, long mres);
long nlm_cplx_calc(long lmax, long mmax, long mres);
int im_from_lm(long lm, int lmax, int mres);

/* ---- Configurations ---- */

/* The threads of one call, for configurations and rotations made later; 1 at first. A count of 0 means
 * omp_get_max_threads(), or in a program without OpenMP the value of OMP_NUM_THREADS, or else 1. Returns the count. */
int shtns_use_threads(int num_threads);

shtns_cfg shtns_create(int lmax, int mmax, int mres, enum shtns_norm norm);
/* Before the grid is set, makes the whole transforms of real fields take a batch. Its coefficients start spec_dist
 * complex numbers apart, or nlm for 0, and its grids follow one another. Returns howmany, or -1 if it refuses. */
int shtns_set_many(shtns_cfg shtns, int howmany, long spec_dist);
/* Both return nspat. eps has no effect, since nothing above rounding is dropped near the poles. */
int shtns_set_grid(shtns_cfg shtns, enum shtns_type flags, double eps, int nlat, int nphi);
/* A size of 0 is replaced by one on which a product of nl_order fields does not alias. */
int shtns_set_grid_auto(shtns_cfg shtns, enum shtns_type flags, double eps, int nl_order, int *nlat, int *nphi);
/* shtns_create with sht_orthonormal, and then shtns_set_grid. */
shtns_cfg shtns_init(enum shtns_type flags, int lmax, int mmax, int mres, int nlat, int nphi);
/* A copy that uses only the orders up to mmax of the same arrays, or null if the original has fewer. With nofft, its
 * whole transforms of real fields stop at the Fourier coefficients of pairs of rings. */
shtns_cfg shtns_create_with_grid(shtns_cfg shtns, int mmax, int nofft);
/* Unless robert is 0, Vt and Vp on the grid are times sin(theta). Points and latitudes are not. */
void shtns_robert_form(shtns_cfg shtns, int robert);

void shtns_unset_grid(shtns_cfg shtns);
void shtns_destroy(shtns_cfg shtns);
/* Destroys every configuration. */
void shtns_reset(void);

/* Memory that starts on a cache line, or null. */
void *shtns_malloc(size_t bytes);
void shtns_free(void *p);

/* ---- Constants of a configuration ---- */

/* The coefficients (0,0) of 1, (1,0) of cos(theta), and (1,1) of sin(theta) cos(phi). */
double sh00_1(shtns_cfg shtns);
double sh10_ct(shtns_cfg shtns);
double sh11_st(shtns_cfg shtns);
/* The coefficient (l,m) of a field whose square has the integral 1. */
double shlm_e1(shtns_cfg shtns, int l, int m);
/* The weights of the first nlat_2 rings, which sum to 1: a ring on the equator has half its own. Returns nlat_2. */
int shtns_gauss_wts(shtns_cfg shtns, double *wts);

/* ---- Transforms of real fields. Inputs are not changed, unless they are outputs too. ----
 *
 * SHsph_ takes T as 0, and SHtor_ takes S as 0. On order 0 alone one of their outputs is 0, and may be null. */

void SH_to_spat(shtns_cfg shtns, cplx *Qlm, double *Vr);
void SHsph_to_spat(shtns_cfg shtns, cplx *Slm, double *Vt, double *Vp);
void SHtor_to_spat(shtns_cfg shtns, cplx *Tlm, double *Vt, double *Vp);
void SHsphtor_to_spat(shtns_cfg shtns, cplx *Slm, cplx *Tlm, double *Vt, double *Vp);
void SHqst_to_spat(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double *Vr, double *Vt, double *Vp);
void spat_to_SH(shtns_cfg shtns, double *Vr, cplx *Qlm);
void spat_to_SHsphtor(shtns_cfg shtns, double *Vt, double *Vp, cplx *Slm, cplx *Tlm);
void spat_to_SHqst(shtns_cfg shtns, double *Vr, double *Vt, double *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm);

/* The same up to degree ltr. Synthesis ignores higher degrees, and analysis sets them to 0. */
void SH_to_spat_l(shtns_cfg shtns, cplx *Qlm, double *Vr, int ltr);
void SHsph_to_spat_l(shtns_cfg shtns, cplx *Slm, double *Vt, double *Vp, int ltr);
void SHtor_to_spat_l(shtns_cfg shtns, cplx *Tlm, double *Vt, double *Vp, int ltr);
void SHsphtor_to_spat_l(shtns_cfg shtns, cplx *Slm, cplx *Tlm, double *Vt, double *Vp, int ltr);
void SHqst_to_spat_l(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double *Vr, double *Vt, double *Vp, int ltr);
void spat_to_SH_l(shtns_cfg shtns, double *Vr, cplx *Qlm, int ltr);
void spat_to_SHsphtor_l(shtns_cfg shtns, double *Vt, double *Vp, cplx *Slm, cplx *Tlm, int ltr);
void spat_to_SHqst_l(shtns_cfg shtns, double *Vr, double *Vt, double *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm, int ltr);

/* The same for one order of one field: its degrees from m to lmax, and its Fourier coefficient on each ring. */
void SH_to_spat_ml(shtns_cfg shtns, int im, cplx *Ql, cplx *Vr, int ltr);
void SHsph_to_spat_ml(shtns_cfg shtns, int im, cplx *Sl, cplx *Vt, cplx *Vp, int ltr);
void SHtor_to_spat_ml(shtns_cfg shtns, int im, cplx *Tl, cplx *Vt, cplx *Vp, int ltr);
void SHsphtor_to_spat_ml(shtns_cfg shtns, int im, cplx *Sl, cplx *Tl, cplx *Vt, cplx *Vp, int ltr);
void SHqst_to_spat_ml(shtns_cfg shtns, int im, cplx *Ql, cplx *Sl, cplx *Tl, cplx *Vr, cplx *Vt, cplx *Vp, int ltr);
void spat_to_SH_ml(shtns_cfg shtns, int im, cplx *Vr, cplx *Ql, int ltr);
void spat_to_SHsphtor_ml(shtns_cfg shtns, int im, cplx *Vt, cplx *Vp, cplx *Sl, cplx *Tl, int ltr);
void spat_to_SHqst_ml(shtns_cfg shtns, int im, cplx *Vr, cplx *Vt, cplx *Vp, cplx *Ql, cplx *Sl, cplx *Tl, int ltr);

/* The gradient of a scalar is the vector with that S. */
#define SH_to_grad_spat(s, Slm, Vt, Vp) SHsph_to_spat(s, Slm, Vt, Vp)
#define SH_to_grad_spat_l(s, Slm, Vt, Vp, ltr) SHsph_to_spat_l(s, Slm, Vt, Vp, ltr)
#define SH_to_grad_spat_ml(s, im, Sl, Vt, Vp, ltr) SHsph_to_spat_ml(s, im, Sl, Vt, Vp, ltr)

/* ---- Transforms of one complex field, with the coefficients at LM_cplx. They need mres = 1. ---- */

void SH_to_spat_cplx(shtns_cfg shtns, cplx *alm, cplx *z);
void SHsphtor_to_spat_cplx(shtns_cfg shtns, cplx *Slm, cplx *Tlm, cplx *Vt, cplx *Vp);
void SHqst_to_spat_cplx(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, cplx *Vr, cplx *Vt, cplx *Vp);
void spat_cplx_to_SH(shtns_cfg shtns, cplx *z, cplx *alm);
void spat_cplx_to_SHsphtor(shtns_cfg shtns, cplx *Vt, cplx *Vp, cplx *Slm, cplx *Tlm);
void spat_cplx_to_SHqst(shtns_cfg shtns, cplx *Vr, cplx *Vt, cplx *Vp, cplx *Qlm, cplx *Slm, cplx *Tlm);

/* ---- Values where cos(theta) is cost. They need no grid. ---- */

double SH_to_point(shtns_cfg shtns, cplx *Qlm, double cost, double phi);
void SH_to_point_cplx(shtns_cfg shtns, cplx *alm, double cost, double phi, cplx *z_out);
/* The vector with Q = DrSlm, S = Slm and T = 0. */
void SH_to_grad_point(shtns_cfg shtns, cplx *DrSlm, cplx *Slm, double cost, double phi, double *vr, double *vt,
                      double *vp);
void SHqst_to_point(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double cost, double phi, double *vr, double *vt,
                    double *vp);
/* At nphi longitudes around the whole circle, from the degrees up to ltr, and the orders up to mtr * mres and below
 * nphi / 2. */
void SH_to_lat(shtns_cfg shtns, cplx *Qlm, double cost, double *vr, int nphi, int ltr, int mtr);
void SHqst_to_lat(shtns_cfg shtns, cplx *Qlm, cplx *Slm, cplx *Tlm, double cost, double *vr, double *vt, double *vp,
                  int nphi, int ltr, int mtr);

/* Y(l,m) at longitude 0 and cos(theta) = x, for l from m to lmax. Both return m, the first degree that they wrote. */
int legendre_sphPlm_array(shtns_cfg shtns, int lmax, int im, double x, double *yl);
/* Here yl is divided by sint = sin(theta) unless m is 0, and dyl gets dY/dtheta. */
int legendre_sphPlm_deriv_array(shtns_cfg shtns, int lmax, int im, double x, double sint, double *yl, double *dyl);

/* ---- Operators that couple neighbouring degrees: R[i] = mx[2i] Q[i - 1] + mx[2i + 1] Q[i + 1] ---- */

/* The 2 nlm entries for a product with cos(theta), and for sin(theta) d/dtheta. */
void mul_ct_matrix(shtns_cfg shtns, double *mx);
void st_dt_matrix(shtns_cfg shtns, double *mx);
void SH_mul_mx(shtns_cfg shtns, double *mx, cplx *Qlm, cplx *Rlm);

/* ---- Rotations. They turn the field, by the right-hand rule and in radians. The output may be the input. ---- */

void SH_Zrotate(shtns_cfg shtns, cplx *Qlm, double alpha, cplx *Rlm);
/* These three need mmax = lmax. */
void SH_Yrotate(shtns_cfg shtns, cplx *Qlm, double alpha, cplx *Rlm);
void SH_Yrotate90(shtns_cfg shtns, cplx *Qlm, cplx *Rlm);
void SH_Xrotate90(shtns_cfg shtns, cplx *Qlm, cplx *Rlm);

/* At first it turns nothing. Orders above mmax are 0 on input and dropped on output. */
shtns_rot shtns_rotation_create(int lmax, int mmax, int norm);
void shtns_rotation_destroy(shtns_rot r);
/* First alpha about the fixed z axis, then beta about y or x, and then gamma about z. */
void shtns_rotation_set_angles_ZYZ(shtns_rot r, double alpha, double beta, double gamma);
void shtns_rotation_set_angles_ZXZ(shtns_rot r, double alpha, double beta, double gamma);
void shtns_rotation_set_angle_axis(shtns_rot r, double theta, double Vx, double Vy, double Vz);
void shtns_rotation_apply_real(shtns_rot r, cplx *Qlm, cplx *Rlm);
/* SHT_REAL_NORM has no effect on this one. */
void shtns_rotation_apply_cplx(shtns_rot r, cplx *Zlm, cplx *Rlm);
/* Wigner's d(m,n)(|beta|) at mx[(m + l)(2l + 1) + n + l]. Returns 2l + 1, or 0 if the rotation lacks degree l. */
int shtns_rotation_wigner_d_matrix(shtns_rot r, int l, double *mx);

/* ---- Reports, on stdout ---- */

/* Above 0, setting a grid prints the configuration. It starts as SHTNS_VERBOSE in the environment, or else as 0. */
void shtns_verbose(int level);
void shtns_print_cfg(shtns_cfg shtns);
void shtns_print_version(void);
const char *shtns_get_build_info(void);

/* Unless on is 0, each transform is timed. */
void shtns_profiling(shtns_cfg shtns, int on);
/* The seconds of the last timed transform, or -1 if timing is off. Its stages are interleaved, so t1 gets the whole
 * time too, and t2 gets 0. */
double shtns_profiling_read_time(shtns_cfg shtns, double *t1, double *t2);
/* These return the seconds that they took. */
double SH_to_spat_time(shtns_cfg shtns, cplx *Qlm, double *Vr);
double spat_to_SH_time(shtns_cfg shtns, double *Vr, cplx *Qlm);

#ifdef __cplusplus
}
#endif

#endif
