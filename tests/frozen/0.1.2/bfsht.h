/*
 * bfsht: fast spherical harmonic transforms by the butterfly scheme. For C99 and C++.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Rules for every function:
 *
 * - It returns BFSHT_OK or a BFSHT_ERROR_ status, and no argument makes it abort, unwind or print. After a
 *   failure, bfsht_last_error() names the cause. A call refused for its arguments leaves its outputs untouched.
 * - A lack of memory is BFSHT_ERROR_OUT_OF_MEMORY. It can still end the process if another thread takes the
 *   last of the memory during a call, if MKL is refused memory, or if the system kills in place of refusing.
 * - A complex number is two scalars, the real part first. An argument named *_len counts the scalars of a
 *   buffer, for all fields together, and must match exactly. A buffer of length 0 may be null.
 * - Fields of a batch follow one another, and a batch of 0 succeeds.
 * - Inputs are never changed or retained. An output must not overlap any other buffer of the call.
 * - A failed create leaves a null handle, and destroy accepts null.
 * - A pointer that is not null must lead to a live handle of its type, or to as many values as the
 *   function says. Nothing else may change them during the call.
 * - A callback must return: it must not throw an exception or call longjmp.
 */

#ifndef BFSHT_H
#define BFSHT_H

/* Generated from src/capi by `make generate`. Do not edit. */

#include <stdint.h>

/* The version of this header. bfsht_version() gives that of the library. */
#define BFSHT_VERSION_MAJOR 0
#define BFSHT_VERSION_MINOR 1
#define BFSHT_VERSION_PATCH 2

/**
 * Success.
 */
#define BFSHT_OK 0

/**
 * An argument has a wrong value or length.
 */
#define BFSHT_ERROR_INVALID_ARGUMENT 1

/**
 * A size is beyond the library's limits.
 */
#define BFSHT_ERROR_TOO_LARGE 2

/**
 * The system refused memory or a thread.
 */
#define BFSHT_ERROR_OUT_OF_MEMORY 3

/**
 * The plan would not fit in the memory limit of its options.
 */
#define BFSHT_ERROR_MEMORY_LIMIT 4

/**
 * The grid, the plan or the processor cannot do what was asked.
 */
#define BFSHT_ERROR_UNSUPPORTED 5

/**
 * A column callback reported a failure.
 */
#define BFSHT_ERROR_CALLBACK 6

/**
 * The progress callback asked to stop.
 */
#define BFSHT_ERROR_CANCELLED 7

/**
 * A file could not be read or written.
 */
#define BFSHT_ERROR_IO 8

/**
 * A file is not a plan that this version can load.
 */
#define BFSHT_ERROR_BAD_FILE 9

/**
 * An MPI call failed, or another rank did.
 */
#define BFSHT_ERROR_MPI 10

/**
 * A fault in the library or in LAPACK.
 */
#define BFSHT_ERROR_INTERNAL 11

/**
 * Operation: coefficients to grid values.
 */
#define BFSHT_SYNTHESIS 0

/**
 * Operation: grid values to coefficients.
 */
#define BFSHT_ANALYSIS 1

/**
 * Operation: the adjoint of synthesis, from grid values to coefficients.
 */
#define BFSHT_ADJOINT_SYNTHESIS 2

/**
 * Operation: the adjoint of analysis, from coefficients to grid values.
 */
#define BFSHT_ADJOINT_ANALYSIS 3

/**
 * Quantity: a scalar; its values. Each names its arrays of coefficients, and then its arrays of grid values.
 */
#define BFSHT_QUANTITY_SCALAR 0

/**
 * Quantity: vorticity and divergence; the eastward and the northward wind.
 */
#define BFSHT_QUANTITY_WINDS 1

/**
 * Quantity: stream function and velocity potential; the eastward and the northward wind.
 */
#define BFSHT_QUANTITY_POTENTIALS 2

/**
 * Quantity: E and B of a spin; Q and U.
 */
#define BFSHT_QUANTITY_SPIN 3

/**
 * Quantity: a scalar; its eastward and its northward derivative.
 */
#define BFSHT_QUANTITY_GRADIENT 4

/**
 * Quantity: a scalar; its values, and its eastward and its northward derivative.
 */
#define BFSHT_QUANTITY_DERIVATIVES 5

/**
 * Quantity: vorticity and divergence; the eastward and the northward wind, and the eastward derivative of each.
 */
#define BFSHT_QUANTITY_WIND_DERIVATIVES 6

/**
 * Quantity: a scalar, vorticity and divergence; the scalar's values, and the eastward and the northward wind.
 */
#define BFSHT_QUANTITY_SCALAR_WINDS 7

/**
 * Quantity: the same, with stream function and velocity potential.
 */
#define BFSHT_QUANTITY_SCALAR_POTENTIALS 8

/**
 * As a top degree or an order: no limit.
 */
#define BFSHT_ALL -1

/**
 * Y(l,m) of the point's direction.
 */
#define BFSHT_RADIAL_NONE 0

/**
 * r^l Y(l,m), a polynomial, which is defined at the origin too.
 */
#define BFSHT_RADIAL_REGULAR 1

/**
 * r^(-l-1) Y(l,m).
 */
#define BFSHT_RADIAL_IRREGULAR 2

/**
 * Ring i is at colatitude pi i / (nlat - 1).
 */
#define BFSHT_EQUIANGULAR_POLES 0

/**
 * Ring i is at colatitude pi (i + 1/2) / nlat.
 */
#define BFSHT_EQUIANGULAR_MIDPOINTS 1

/**
 * Ring i is at colatitude pi i / nlat.
 */
#define BFSHT_EQUIANGULAR_DRISCOLL_HEALY 2

/**
 * Whichever method, or mixture, a deterministic cost model expects to be fastest.
 */
#define BFSHT_METHOD_AUTO 0

/**
 * Tables compressed by the butterfly scheme.
 */
#define BFSHT_METHOD_BUTTERFLY 1

/**
 * The three-term recurrence, with no tables.
 */
#define BFSHT_METHOD_RECURRENCE 2

/**
 * Uncompressed tables.
 */
#define BFSHT_METHOD_DENSE 3

/**
 * The fastest instruction set that this processor has.
 */
#define BFSHT_KERNEL_AUTO 0

/**
 * AVX-512.
 */
#define BFSHT_KERNEL_AVX512 1

/**
 * AVX2 with FMA.
 */
#define BFSHT_KERNEL_AVX2 2

/**
 * BLAS and portable loops, for any processor.
 */
#define BFSHT_KERNEL_BLAS 3

/**
 * NEON, on 64-bit ARM.
 */
#define BFSHT_KERNEL_NEON 4

/**
 * N = 1 / sqrt(2 pi), as in ducc0, SHTns and healpy.
 */
#define BFSHT_NORM_ORTHONORMAL 0

/**
 * N = sqrt(2), as in IFS, GRIB and SHTOOLS.
 */
#define BFSHT_NORM_FOUR_PI 1

/**
 * N = sqrt(2 / (2l + 1)), as in geomagnetism.
 */
#define BFSHT_NORM_SCHMIDT 2

/**
 * N = 1, as in Tygert's paper.
 */
#define BFSHT_NORM_LEGENDRE 3

/**
 * Real fields; complex coefficients for m >= 0, at m (2 lmax + 1 - m) / 2 + l.
 */
#define BFSHT_LAYOUT_PACKED 0

/**
 * Real fields; real coefficients at l (l + 1) + m.
 */
#define BFSHT_LAYOUT_REAL 1

/**
 * Complex fields; complex coefficients at l (l + 1) + m.
 */
#define BFSHT_LAYOUT_COMPLEX 2

/**
 * Orders that a ring is too short to carry are folded onto it.
 */
#define BFSHT_RING_TRUNCATION_NONE 0

/**
 * They are dropped by the rule of IFS and ecTrans.
 */
#define BFSHT_RING_TRUNCATION_IFS 1

/**
 * The plan transforms `double` fields.
 */
#define BFSHT_PRECISION_DOUBLE 0

/**
 * The plan transforms `float` fields, through the functions that end in `_f32`.
 */
#define BFSHT_PRECISION_SINGLE 1

/**
 * The degrees m, m + 2, m + 4, ...
 */
#define BFSHT_PARITY_EVEN 0

/**
 * The degrees m + 1, m + 3, m + 5, ...
 */
#define BFSHT_PARITY_ODD 1

/**
 * A real matrix, compressed by the butterfly scheme. It is immutable, and many threads may apply it at once.
 */
typedef struct bfsht_butterfly bfsht_butterfly;

/**
 * Rings of equally spaced points on the sphere. By default rings run north to south, and points eastward
 * from longitude 0.
 */
typedef struct bfsht_grid bfsht_grid;

/**
 * The real harmonics of a spectrum as functions of a point (x, y, z). It is immutable, and many threads may use it at
 * once.
 */
typedef struct bfsht_harmonics bfsht_harmonics;

/**
 * The change from the quadrature nodes of one order to those of another. It is immutable, and many threads may
 * apply it at once.
 */
typedef struct bfsht_node_change bfsht_node_change;

/**
 * The choices that shape a plan or a butterfly. Wherever a function reads options, null means the defaults.
 */
typedef struct bfsht_options bfsht_options;

/**
 * The Legendre stage for some orders and the Fourier stage for some rings. It is immutable, and many threads
 * may apply it at once.
 */
typedef struct bfsht_partial_plan bfsht_partial_plan;

/**
 * A division of a transform's orders and rings into parts of about equal cost.
 */
typedef struct bfsht_partition bfsht_partition;

/**
 * The tables for transforms on one grid up to one degree. A plan is immutable, and many threads may apply it
 * at once.
 */
typedef struct bfsht_plan bfsht_plan;

/**
 * The pointwise product of two fields, on their coefficients. It is immutable, and many threads may apply it at once.
 */
typedef struct bfsht_product bfsht_product;

/**
 * What rotating the coefficients of a spectrum needs, apart from the angles. It is immutable, and many threads may
 * apply it at once.
 */
typedef struct bfsht_rotation bfsht_rotation;

/**
 * Transforms of functions of an orientation, on SO(3). It is immutable, and many threads may apply it at once.
 */
typedef struct bfsht_so3 bfsht_so3;

/**
 * The truncation, layout, normalization and phase of a field's coefficients.
 */
typedef struct bfsht_spectrum bfsht_spectrum;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "0.1.0". The string is static.
 */
const char *bfsht_version(void);

/**
 * This thread's last failure: which argument, what it was and what it must be. It is empty before the
 * first failure, and valid until the next one on this thread.
 */
const char *bfsht_last_error(void);

/**
 * `nlat` Gauss-Legendre rings of `nlon` points.
 */
int32_t bfsht_grid_gauss(int64_t nlat, int64_t nlon, bfsht_grid **out);

/**
 * `nlat` Gauss-Legendre rings; ring i has `nlon[i]` points.
 */
int32_t bfsht_grid_reduced_gauss(int64_t nlat, const int64_t *nlon, bfsht_grid **out);

/**
 * The octahedral grid of IFS: 2n Gauss-Legendre rings of 20, 24, ... points from each pole.
 */
int32_t bfsht_grid_octahedral(int64_t n, bfsht_grid **out);

/**
 * `nlat` equally spaced rings of `nlon` points. `kind` is a `BFSHT_EQUIANGULAR_` constant.
 */
int32_t bfsht_grid_equiangular(int32_t kind, int64_t nlat, int64_t nlon, bfsht_grid **out);

/**
 * The HEALPix grid, in RING order.
 */
int32_t bfsht_grid_healpix(int64_t nside, bfsht_grid **out);

/**
 * The HEALPix grid, in NESTED order. `nside` is a power of two.
 */
int32_t bfsht_grid_healpix_nested(int64_t nside, bfsht_grid **out);

/**
 * The grid of a file's coordinate arrays, in degrees. Fields are `f[nlat][nlon]` in the file's own order. Gauss
 * and equally spaced latitudes are recognised though they were rounded; `bfsht_grid_description` says what was found.
 *
 * The arrays may also have a latitude and a longitude for each point, as GRIB readers give them; `nlat` and `nlon` are
 * then both the number of points. Regular, reduced Gauss and HEALPix grids are recognised, and other points are
 * scattered.
 */
int32_t bfsht_grid_from_coordinates(int64_t nlat,
                                    const double *latitude,
                                    int64_t nlon,
                                    const double *longitude,
                                    bfsht_grid **out);

/**
 * Any `nlat` rings. Each array has one value for each ring, and angles are in radians. `point_weight` is the
 * quadrature weight of one point of the ring; if it is null, the grid cannot be analysed by quadrature.
 */
int32_t bfsht_grid_rings(int64_t nlat,
                         const double *colatitude,
                         const int64_t *nlon,
                         const double *first_longitude,
                         const double *point_weight,
                         bfsht_grid **out);

/**
 * Any `npoints` points, with angles in radians. A field holds them in this order. With `point_weight`, analysis is
 * their quadrature sum; if it is null, the grid allows no analysis but least squares. To the queries of a grid, each
 * point is a ring of length 1.
 */
int32_t bfsht_grid_scattered(int64_t npoints,
                             const double *colatitude,
                             const double *longitude,
                             const double *point_weight,
                             bfsht_grid **out);

/**
 * Turns the whole grid eastward by `radians`, in place of any earlier turn.
 */
int32_t bfsht_grid_set_first_longitude(bfsht_grid *grid, double radians);

/**
 * With `yes` 1, stores the rings in the reverse of the order in which the grid was made; with 0, in that order.
 */
int32_t bfsht_grid_set_south_first(bfsht_grid *grid,
                                   int32_t yes);

/**
 * The kind of grid, its size and the order of its points, for people to read. The string lives until the grid is
 * changed or destroyed.
 */
int32_t bfsht_grid_description(const bfsht_grid *grid,
                               const char **out);

/**
 * The number of points.
 */
int32_t bfsht_grid_points(const bfsht_grid *grid, int64_t *out);

/**
 * The number of rings.
 */
int32_t bfsht_grid_ring_count(const bfsht_grid *grid, int64_t *out);

/**
 * The highest degree at which analysis is exact, or -1 if there is none. Where analysis is a quadrature sum, as on
 * reduced grids, it is the trusted degree for an error of 1e-10. On HEALPix that is 0.
 */
int32_t bfsht_grid_lmax(const bfsht_grid *grid,
                        int64_t *out);

/**
 * Each point's latitude, in radians and in the order in which a field holds the points. `out_len` is their number.
 */
int32_t bfsht_grid_point_latitudes(const bfsht_grid *grid,
                                   double *out,
                                   int64_t out_len);

/**
 * The same for the longitudes. Along a ring they run on from the first with no jump, so they may be negative or above
 * 2 pi.
 */
int32_t bfsht_grid_point_longitudes(const bfsht_grid *grid,
                                    double *out,
                                    int64_t out_len);

/**
 * Each ring's colatitude, in radians. Here and below, `out_len` is the number of rings, and the values are in
 * the order in which fields store the rings.
 */
int32_t bfsht_grid_colatitudes(const bfsht_grid *grid, double *out, int64_t out_len);

/**
 * Each ring's latitude, in radians.
 */
int32_t bfsht_grid_latitudes(const bfsht_grid *grid, double *out, int64_t out_len);

/**
 * The longitude of each ring's first point, in radians.
 */
int32_t bfsht_grid_first_longitudes(const bfsht_grid *grid, double *out, int64_t out_len);

/**
 * Each ring's number of points.
 */
int32_t bfsht_grid_ring_lengths(const bfsht_grid *grid, int64_t *out, int64_t out_len);

/**
 * The index of each ring's first point, from 0.
 */
int32_t bfsht_grid_ring_offsets(const bfsht_grid *grid, int64_t *out, int64_t out_len);

/**
 * The quadrature weight of one point of each ring; those of all points sum to 4 pi, without the columns that
 * repeat earlier ones. For a regional grid, and for rings that were given no weights, the status is
 * `BFSHT_ERROR_UNSUPPORTED`.
 */
int32_t bfsht_grid_weights(const bfsht_grid *grid, double *out, int64_t out_len);

/**
 * Frees a grid. Plans made from it stay valid.
 */
void bfsht_grid_destroy(bfsht_grid *grid);

/**
 * Options with every default. Each setter refuses a bad value at once.
 */
int32_t bfsht_options_create(bfsht_options **out);

/**
 * A `BFSHT_METHOD_` constant; `BFSHT_METHOD_AUTO` by default.
 */
int32_t bfsht_options_set_method(bfsht_options *options, int32_t method);

/**
 * A `BFSHT_KERNEL_` constant; `BFSHT_KERNEL_AUTO` by default. Planning fails if the processor lacks it.
 */
int32_t bfsht_options_set_kernel(bfsht_options *options, int32_t kernel);

/**
 * The accuracy of the tables, 1e-14 by default. From 1e-14 to 1e-3, a result's error is at most 5 times this,
 * relative to the field in the 2-norm over the sphere. Rounding sets a floor, which is higher in single precision.
 */
int32_t bfsht_options_set_tolerance(bfsht_options *options,
                                    double tolerance);

/**
 * Threads for planning and applying. With 1, the default, none is started; 0 means all that this process
 * may use.
 */
int32_t bfsht_options_set_threads(bfsht_options *options, int64_t threads);

/**
 * With `yes` 1, those threads are the ones of the process's OpenMP runtime, if it has one. A count of 0 then means
 * `omp_get_max_threads()`. By default a plan starts threads of its own.
 */
int32_t bfsht_options_set_openmp(bfsht_options *options,
                                 int32_t yes);

/**
 * The most bytes that a plan may hold. The default is half of this process's share of the machine's or the
 * container's memory, which the ranks of an MPI job on one node divide equally.
 */
int32_t bfsht_options_set_memory_limit(bfsht_options *options, int64_t bytes);

/**
 * How many fields the plan will transform in its life, so that the automatic method can weigh the time of
 * building tables against what they save. By default there is no end to them.
 */
int32_t bfsht_options_set_expected_transforms(bfsht_options *options, int64_t count);

/**
 * The highest order; lmax by default.
 */
int32_t bfsht_options_set_mmax(bfsht_options *options, int64_t mmax);

/**
 * Keeps only the orders 0, step, 2 step, ... up to mmax, as SHTns's mres does; 1 by default. The packed layout holds
 * just those, one after another, and the points of a ring span 2 pi / step.
 */
int32_t bfsht_options_set_order_step(bfsht_options *options,
                                     int64_t step);

/**
 * A `BFSHT_NORM_` constant; `BFSHT_NORM_ORTHONORMAL` by default.
 */
int32_t bfsht_options_set_normalization(bfsht_options *options, int32_t normalization);

/**
 * With `yes` 1, the default, harmonics of order m > 0 carry the phase (-1)^m; with 0 they do not.
 */
int32_t bfsht_options_set_condon_shortley(bfsht_options *options, int32_t yes);

/**
 * A `BFSHT_LAYOUT_` constant; `BFSHT_LAYOUT_PACKED` by default.
 */
int32_t bfsht_options_set_layout(bfsht_options *options, int32_t layout);

/**
 * A `BFSHT_RING_TRUNCATION_` constant; `BFSHT_RING_TRUNCATION_NONE` by default.
 */
int32_t bfsht_options_set_ring_truncation(bfsht_options *options, int32_t ring_truncation);

/**
 * With `yes` 1, analysis is the sum with the grid's weights on every grid that has some, at any degree. By default
 * it is exact on Gauss and equally spaced rings, and refused if they are too few.
 */
int32_t bfsht_options_set_plain_quadrature(bfsht_options *options,
                                           int32_t yes);

/**
 * A `BFSHT_PRECISION_` constant; `BFSHT_PRECISION_DOUBLE` by default. It applies to plans only.
 */
int32_t bfsht_options_set_precision(bfsht_options *options, int32_t precision);

/**
 * Has `report` called during planning, on the calling thread, with `user` and the fraction done, from 0 to 1.
 * It returns 0 to go on; anything else ends the planning with `BFSHT_ERROR_CANCELLED`. Null removes it.
 */
int32_t bfsht_options_set_progress(bfsht_options *options,
                                   int32_t (*report)(void *user, double fraction),
                                   void *user);

/**
 * Frees options. Plans made with them stay valid.
 */
void bfsht_options_destroy(bfsht_options *options);

/**
 * Plans transforms up to degree `lmax`. The plan copies what it needs from `grid` and `options`.
 */
int32_t bfsht_plan_create(const bfsht_grid *grid,
                          int64_t lmax,
                          const bfsht_options *options,
                          bfsht_plan **out);

/**
 * About how many bytes the plan for these arguments would hold, without building it.
 */
int32_t bfsht_plan_estimate_bytes(const bfsht_grid *grid,
                                  int64_t lmax,
                                  const bfsht_options *options,
                                  int64_t *out);

/**
 * The length, in scalars, of a buffer for the grid values of `nfields` fields.
 */
int32_t bfsht_plan_grid_len(const bfsht_plan *plan, int64_t nfields, int64_t *out);

/**
 * The length, in scalars, of a buffer for the coefficients of `nfields` fields.
 */
int32_t bfsht_plan_coefficient_len(const bfsht_plan *plan, int64_t nfields, int64_t *out);

/**
 * The bytes that the plan holds.
 */
int32_t bfsht_plan_bytes(const bfsht_plan *plan, int64_t *out);

/**
 * The number of threads that the plan uses.
 */
int32_t bfsht_plan_threads(const bfsht_plan *plan, int64_t *out);

/**
 * The `BFSHT_KERNEL_` constant of the instruction set in use; never `BFSHT_KERNEL_AUTO`.
 */
int32_t bfsht_plan_kernel(const bfsht_plan *plan, int32_t *out);

/**
 * The plan's `BFSHT_PRECISION_` constant.
 */
int32_t bfsht_plan_precision(const bfsht_plan *plan, int32_t *out);

/**
 * What the plan chose, for people to read. The string lives as long as the handle.
 */
int32_t bfsht_plan_description(const bfsht_plan *plan, const char **out);

/**
 * The highest degree L, up to lmax, to which analysis can be trusted: if a scalar field has no degree above L, its
 * coefficients up to L come back with a relative error of at most about `error`. It is lmax where analysis is
 * exact, and -1 if analysis is refused or gets even a constant wrong.
 */
int32_t bfsht_plan_trusted_degree(const bfsht_plan *plan,
                                  double error,
                                  int64_t *out);

/**
 * A copy of the plan's grid, which the caller destroys.
 */
int32_t bfsht_plan_grid(const bfsht_plan *plan, bfsht_grid **out);

/**
 * A copy of the plan's spectrum, which the caller destroys.
 */
int32_t bfsht_plan_spectrum(const bfsht_plan *plan, bfsht_spectrum **out);

/**
 * Frees a plan. No other call may be using this handle.
 */
void bfsht_plan_destroy(bfsht_plan *plan);

/**
 * Does any operation on `nfields` fields of any `BFSHT_QUANTITY_`. `in` and `out` list the arrays that it names, and
 * `in_len` and `out_len` are the lengths of one of each. A quantity ignores a `radius` or a `spin` that it does not
 * need. Gradients and derivatives have only synthesis and its adjoint.
 *
 * `top_degree` is `BFSHT_ALL`, or at most lmax. Higher degrees count as 0 on input and become 0 on output, in the same
 * arrays.
 *
 * Unless `order` is `BFSHT_ALL`, the call is only the Legendre transform of that order m, for any quantity but the
 * two with `DERIVATIVES`. A field's coefficients are then the complex a(l, m) for l from m to lmax. Its grid values
 * are one complex F(m) for each ring, where f = F(0) + 2 Re sum over m > 0 of F(m) exp(i m phi). Fields follow one
 * another, whatever the plan's strides. It needs the packed layout, and a plan that does not interpolate to its points.
 */
int32_t bfsht_plan_apply_to(const bfsht_plan *plan,
                            int32_t op,
                            int32_t quantity,
                            double radius,
                            int64_t spin,
                            int64_t top_degree,
                            int64_t order,
                            int64_t nfields,
                            const double *const *in,
                            int64_t in_len,
                            double *const *out,
                            int64_t out_len);

/**
 * `bfsht_plan_apply_to` in single precision.
 */
int32_t bfsht_plan_apply_to_f32(const bfsht_plan *plan,
                                int32_t op,
                                int32_t quantity,
                                double radius,
                                int64_t spin,
                                int64_t top_degree,
                                int64_t order,
                                int64_t nfields,
                                const float *const *in,
                                int64_t in_len,
                                float *const *out,
                                int64_t out_len);

/**
 * Transforms `nfields` fields. `op` is `BFSHT_SYNTHESIS`, `BFSHT_ANALYSIS` or one of their adjoints.
 */
int32_t bfsht_plan_apply(const bfsht_plan *plan,
                         int32_t op,
                         int64_t nfields,
                         const double *in,
                         int64_t in_len,
                         double *out,
                         int64_t out_len);

/**
 * `bfsht_plan_apply` in single precision.
 */
int32_t bfsht_plan_apply_f32(const bfsht_plan *plan,
                             int32_t op,
                             int64_t nfields,
                             const float *in,
                             int64_t in_len,
                             float *out,
                             int64_t out_len);

/**
 * Transforms winds on a sphere of the given radius. Synthesis takes the coefficients of vorticity (a) and
 * divergence (b) to the eastward u (a) and the northward v (b). Lengths are those of one buffer.
 */
int32_t bfsht_plan_apply_winds(const bfsht_plan *plan,
                               int32_t op,
                               double radius,
                               int64_t nfields,
                               const double *in_a,
                               const double *in_b,
                               int64_t in_len,
                               double *out_a,
                               double *out_b,
                               int64_t out_len);

/**
 * `bfsht_plan_apply_winds` in single precision.
 */
int32_t bfsht_plan_apply_winds_f32(const bfsht_plan *plan,
                                   int32_t op,
                                   double radius,
                                   int64_t nfields,
                                   const float *in_a,
                                   const float *in_b,
                                   int64_t in_len,
                                   float *out_a,
                                   float *out_b,
                                   int64_t out_len);

/**
 * As `bfsht_plan_apply_winds`, with the coefficients of the stream function (a) and the velocity potential (b).
 */
int32_t bfsht_plan_apply_potentials(const bfsht_plan *plan,
                                    int32_t op,
                                    double radius,
                                    int64_t nfields,
                                    const double *in_a,
                                    const double *in_b,
                                    int64_t in_len,
                                    double *out_a,
                                    double *out_b,
                                    int64_t out_len);

/**
 * `bfsht_plan_apply_potentials` in single precision.
 */
int32_t bfsht_plan_apply_potentials_f32(const bfsht_plan *plan,
                                        int32_t op,
                                        double radius,
                                        int64_t nfields,
                                        const float *in_a,
                                        const float *in_b,
                                        int64_t in_len,
                                        float *out_a,
                                        float *out_b,
                                        int64_t out_len);

/**
 * Transforms fields of a spin from 1 to lmax. Synthesis takes E (a) and B (b) to Q (a) and U (b), with the
 * signs of ducc0 and HEALPix. Lengths are those of one buffer.
 */
int32_t bfsht_plan_apply_spin(const bfsht_plan *plan,
                              int32_t op,
                              int64_t spin,
                              int64_t nfields,
                              const double *in_a,
                              const double *in_b,
                              int64_t in_len,
                              double *out_a,
                              double *out_b,
                              int64_t out_len);

/**
 * `bfsht_plan_apply_spin` in single precision.
 */
int32_t bfsht_plan_apply_spin_f32(const bfsht_plan *plan,
                                  int32_t op,
                                  int64_t spin,
                                  int64_t nfields,
                                  const float *in_a,
                                  const float *in_b,
                                  int64_t in_len,
                                  float *out_a,
                                  float *out_b,
                                  int64_t out_len);

/**
 * `BFSHT_SYNTHESIS` takes the coefficients of vorticity (a) and divergence (b) in `spectrum` to those of u cos(lat) (a)
 * and v cos(lat) (b) in `winds`, as ecTrans's `VORDIV_TO_UV` does. They reach one degree higher, and what `winds` lacks
 * is dropped. `BFSHT_ANALYSIS` leads back, to the degrees below the lmax of `winds`. Both have their adjoints. The
 * spectra must have one layout, and lengths are those of one buffer.
 */
int32_t bfsht_spectrum_cos_winds(const bfsht_spectrum *spectrum,
                                 const bfsht_spectrum *winds,
                                 int32_t op,
                                 double radius,
                                 int64_t nfields,
                                 const double *in_a,
                                 const double *in_b,
                                 int64_t in_len,
                                 double *out_a,
                                 double *out_b,
                                 int64_t out_len);

/**
 * `bfsht_spectrum_cos_winds` in single precision.
 */
int32_t bfsht_spectrum_cos_winds_f32(const bfsht_spectrum *spectrum,
                                     const bfsht_spectrum *winds,
                                     int32_t op,
                                     double radius,
                                     int64_t nfields,
                                     const float *in_a,
                                     const float *in_b,
                                     int64_t in_len,
                                     float *out_a,
                                     float *out_b,
                                     int64_t out_len);

/**
 * Takes the coefficients of scalars to their gradients on the grid, on a sphere of the given radius. `out_len`
 * is the length of each component.
 */
int32_t bfsht_plan_gradient(const bfsht_plan *plan,
                            double radius,
                            int64_t nfields,
                            const double *in,
                            int64_t in_len,
                            double *eastward,
                            double *northward,
                            int64_t out_len);

/**
 * `bfsht_plan_gradient` in single precision.
 */
int32_t bfsht_plan_gradient_f32(const bfsht_plan *plan,
                                double radius,
                                int64_t nfields,
                                const float *in,
                                int64_t in_len,
                                float *eastward,
                                float *northward,
                                int64_t out_len);

/**
 * The adjoint of `bfsht_plan_gradient`. `in_len` is the length of each component.
 */
int32_t bfsht_plan_adjoint_gradient(const bfsht_plan *plan,
                                    double radius,
                                    int64_t nfields,
                                    const double *eastward,
                                    const double *northward,
                                    int64_t in_len,
                                    double *out,
                                    int64_t out_len);

/**
 * `bfsht_plan_adjoint_gradient` in single precision.
 */
int32_t bfsht_plan_adjoint_gradient_f32(const bfsht_plan *plan,
                                        double radius,
                                        int64_t nfields,
                                        const float *eastward,
                                        const float *northward,
                                        int64_t in_len,
                                        float *out,
                                        int64_t out_len);

/**
 * Takes the coefficients of scalars to their values and their gradients on the grid, in less time than two calls
 * would. `out_len` is the length of each of the three outputs.
 */
int32_t bfsht_plan_derivatives(const bfsht_plan *plan,
                               double radius,
                               int64_t nfields,
                               const double *in,
                               int64_t in_len,
                               double *values,
                               double *eastward,
                               double *northward,
                               int64_t out_len);

/**
 * `bfsht_plan_derivatives` in single precision.
 */
int32_t bfsht_plan_derivatives_f32(const bfsht_plan *plan,
                                   double radius,
                                   int64_t nfields,
                                   const float *in,
                                   int64_t in_len,
                                   float *values,
                                   float *eastward,
                                   float *northward,
                                   int64_t out_len);

/**
 * The adjoint of `bfsht_plan_derivatives`. `in_len` is the length of each input.
 */
int32_t bfsht_plan_adjoint_derivatives(const bfsht_plan *plan,
                                       double radius,
                                       int64_t nfields,
                                       const double *values,
                                       const double *eastward,
                                       const double *northward,
                                       int64_t in_len,
                                       double *out,
                                       int64_t out_len);

/**
 * `bfsht_plan_adjoint_derivatives` in single precision.
 */
int32_t bfsht_plan_adjoint_derivatives_f32(const bfsht_plan *plan,
                                           double radius,
                                           int64_t nfields,
                                           const float *values,
                                           const float *eastward,
                                           const float *northward,
                                           int64_t in_len,
                                           float *out,
                                           int64_t out_len);

/**
 * Takes the coefficients of vorticity and divergence to the winds u and v, and to the eastward derivative of each by
 * distance. Those are infinite on a pole, so a grid with one needs `bfsht_plan_with_cos_latitude`. Lengths are those
 * of one buffer.
 */
int32_t bfsht_plan_wind_derivatives(const bfsht_plan *plan,
                                    double radius,
                                    int64_t nfields,
                                    const double *vorticity,
                                    const double *divergence,
                                    int64_t in_len,
                                    double *u,
                                    double *v,
                                    double *u_eastward,
                                    double *v_eastward,
                                    int64_t out_len);

/**
 * `bfsht_plan_wind_derivatives` in single precision.
 */
int32_t bfsht_plan_wind_derivatives_f32(const bfsht_plan *plan,
                                        double radius,
                                        int64_t nfields,
                                        const float *vorticity,
                                        const float *divergence,
                                        int64_t in_len,
                                        float *u,
                                        float *v,
                                        float *u_eastward,
                                        float *v_eastward,
                                        int64_t out_len);

/**
 * The adjoint of `bfsht_plan_wind_derivatives`.
 */
int32_t bfsht_plan_adjoint_wind_derivatives(const bfsht_plan *plan,
                                            double radius,
                                            int64_t nfields,
                                            const double *u,
                                            const double *v,
                                            const double *u_eastward,
                                            const double *v_eastward,
                                            int64_t in_len,
                                            double *vorticity,
                                            double *divergence,
                                            int64_t out_len);

/**
 * `bfsht_plan_adjoint_wind_derivatives` in single precision.
 */
int32_t bfsht_plan_adjoint_wind_derivatives_f32(const bfsht_plan *plan,
                                                double radius,
                                                int64_t nfields,
                                                const float *u,
                                                const float *v,
                                                const float *u_eastward,
                                                const float *v_eastward,
                                                int64_t in_len,
                                                float *vorticity,
                                                float *divergence,
                                                int64_t out_len);

/**
 * Writes the plan to a file, without its strides. An old file of that name is replaced whole, or else left whole.
 */
int32_t bfsht_plan_save(const bfsht_plan *plan,
                        const char *path);

/**
 * Reads a saved plan. Of the options, only the threads, the kernel and the memory limit count; the rest, the
 * precision included, comes from the file.
 */
int32_t bfsht_plan_load(const char *path, const bfsht_options *options, bfsht_plan **out);

/**
 * As `bfsht_plan_load`, but maps the tables into memory, so that the processes of one node share one copy. While
 * the plan lives, the file must not be cut or changed in place; `bfsht_plan_save` may replace it.
 */
int32_t bfsht_plan_load_mapped(const char *path,
                               const bfsht_options *options,
                               bfsht_plan **out);

/**
 * A second handle on the tables of `plan`, whose least squares has a weight of 0 or more for each point. A point of
 * weight 0 is ignored, even if it holds NaN. No other call uses the weights. They are copied, and are in the grid's
 * own order of points with no gaps, however the fields are laid out; `len` is the number of points.
 */
int32_t bfsht_plan_with_point_weights(const bfsht_plan *plan,
                                      const double *weight,
                                      int64_t len,
                                      bfsht_plan **out);

/**
 * A second handle on the tables of `plan`, whose least squares minimises the weighted mean square of the residual plus
 * the sum over the degrees l of `damping[l]` times the degree's share of the mean square of the fitted field. Where the
 * points cover the sphere evenly, degree l shrinks by 1 / (1 + `damping[l]`). No other call uses the values. They are
 * copied, and must be 0 or more; `len` is lmax + 1.
 */
int32_t bfsht_plan_with_damping(const bfsht_plan *plan,
                                const double *damping,
                                int64_t len,
                                bfsht_plan **out);

/**
 * Finds by iteration the coefficients whose synthesis is nearest to the grid values `in`, on any grid. It
 * reports, for the worst of the fields, the iterations taken, the relative residual, and 1 or 0 for whether
 * `tolerance` was reached. Not reaching it is no failure.
 */
int32_t bfsht_plan_least_squares(const bfsht_plan *plan,
                                 int64_t nfields,
                                 const double *in,
                                 int64_t in_len,
                                 double *out,
                                 int64_t out_len,
                                 double tolerance,
                                 int64_t max_iterations,
                                 int64_t *iterations,
                                 double *residual,
                                 int32_t *converged);

/**
 * `bfsht_plan_least_squares` in single precision.
 */
int32_t bfsht_plan_least_squares_f32(const bfsht_plan *plan,
                                     int64_t nfields,
                                     const float *in,
                                     int64_t in_len,
                                     float *out,
                                     int64_t out_len,
                                     double tolerance,
                                     int64_t max_iterations,
                                     int64_t *iterations,
                                     double *residual,
                                     int32_t *converged);

/**
 * `bfsht_plan_least_squares` for the eastward `u` and the northward `v` on a sphere of the given radius. The sum of
 * squares is over both. Lengths are those of one buffer.
 */
int32_t bfsht_plan_least_squares_winds(const bfsht_plan *plan,
                                       double radius,
                                       int64_t nfields,
                                       const double *u,
                                       const double *v,
                                       int64_t in_len,
                                       double *vorticity,
                                       double *divergence,
                                       int64_t out_len,
                                       double tolerance,
                                       int64_t max_iterations,
                                       int64_t *iterations,
                                       double *residual,
                                       int32_t *converged);

/**
 * `bfsht_plan_least_squares_winds` in single precision.
 */
int32_t bfsht_plan_least_squares_winds_f32(const bfsht_plan *plan,
                                           double radius,
                                           int64_t nfields,
                                           const float *u,
                                           const float *v,
                                           int64_t in_len,
                                           float *vorticity,
                                           float *divergence,
                                           int64_t out_len,
                                           double tolerance,
                                           int64_t max_iterations,
                                           int64_t *iterations,
                                           double *residual,
                                           int32_t *converged);

/**
 * As `bfsht_plan_least_squares_winds`, with the coefficients of the stream function and the velocity potential.
 */
int32_t bfsht_plan_least_squares_potentials(const bfsht_plan *plan,
                                            double radius,
                                            int64_t nfields,
                                            const double *u,
                                            const double *v,
                                            int64_t in_len,
                                            double *stream,
                                            double *potential,
                                            int64_t out_len,
                                            double tolerance,
                                            int64_t max_iterations,
                                            int64_t *iterations,
                                            double *residual,
                                            int32_t *converged);

/**
 * `bfsht_plan_least_squares_potentials` in single precision.
 */
int32_t bfsht_plan_least_squares_potentials_f32(const bfsht_plan *plan,
                                                double radius,
                                                int64_t nfields,
                                                const float *u,
                                                const float *v,
                                                int64_t in_len,
                                                float *stream,
                                                float *potential,
                                                int64_t out_len,
                                                double tolerance,
                                                int64_t max_iterations,
                                                int64_t *iterations,
                                                double *residual,
                                                int32_t *converged);

/**
 * As `bfsht_plan_least_squares_winds`, from Q and U to E and B of a spin from 1 to lmax.
 */
int32_t bfsht_plan_least_squares_spin(const bfsht_plan *plan,
                                      int64_t spin,
                                      int64_t nfields,
                                      const double *q,
                                      const double *u,
                                      int64_t in_len,
                                      double *e,
                                      double *b,
                                      int64_t out_len,
                                      double tolerance,
                                      int64_t max_iterations,
                                      int64_t *iterations,
                                      double *residual,
                                      int32_t *converged);

/**
 * `bfsht_plan_least_squares_spin` in single precision.
 */
int32_t bfsht_plan_least_squares_spin_f32(const bfsht_plan *plan,
                                          int64_t spin,
                                          int64_t nfields,
                                          const float *q,
                                          const float *u,
                                          int64_t in_len,
                                          float *e,
                                          float *b,
                                          int64_t out_len,
                                          double tolerance,
                                          int64_t max_iterations,
                                          int64_t *iterations,
                                          double *residual,
                                          int32_t *converged);

/**
 * Coefficients up to degree `lmax`, with the highest order, layout, normalization and phase of `options`.
 */
int32_t bfsht_spectrum_create(int64_t lmax, const bfsht_options *options, bfsht_spectrum **out);

/**
 * The highest degree.
 */
int32_t bfsht_spectrum_lmax(const bfsht_spectrum *spectrum, int64_t *out);

/**
 * The highest order.
 */
int32_t bfsht_spectrum_mmax(const bfsht_spectrum *spectrum, int64_t *out);

/**
 * Only the multiples of this, up to mmax, are orders.
 */
int32_t bfsht_spectrum_order_step(const bfsht_spectrum *spectrum, int64_t *out);

/**
 * The coefficients of one field; a complex one counts once.
 */
int32_t bfsht_spectrum_count(const bfsht_spectrum *spectrum, int64_t *out);

/**
 * The scalars of one field; a complex coefficient counts twice.
 */
int32_t bfsht_spectrum_len(const bfsht_spectrum *spectrum, int64_t *out);

/**
 * The `BFSHT_LAYOUT_` constant.
 */
int32_t bfsht_spectrum_layout(const bfsht_spectrum *spectrum, int32_t *out);

/**
 * The `BFSHT_NORM_` constant.
 */
int32_t bfsht_spectrum_normalization(const bfsht_spectrum *spectrum, int32_t *out);

/**
 * 1 if harmonics of order m > 0 carry the phase (-1)^m, or else 0.
 */
int32_t bfsht_spectrum_condon_shortley(const bfsht_spectrum *spectrum, int32_t *out);

/**
 * The place of degree `l` and order `m`, counted in coefficients from 0. Where they are complex, the real part is
 * the scalar at twice this.
 */
int32_t bfsht_spectrum_index(const bfsht_spectrum *spectrum,
                             int64_t l,
                             int64_t m,
                             int64_t *out);

/**
 * The degree and the order at a place: the inverse of `bfsht_spectrum_index`.
 */
int32_t bfsht_spectrum_degree_order(const bfsht_spectrum *spectrum, int64_t index, int64_t *l, int64_t *m);

/**
 * The harmonics Y(l,m) of one order at longitude 0, which are the associated Legendre functions in this spectrum's
 * normalization and phase, for the `values_len` degrees from `m` on. Unless they are null, `derivatives` gets as many
 * dY/dtheta, and `eastward` as many m Y / sin(theta), which is finite on the poles too.
 */
int32_t bfsht_spectrum_legendre(const bfsht_spectrum *spectrum,
                                int64_t m,
                                double colatitude,
                                double *values,
                                double *derivatives,
                                double *eastward,
                                int64_t values_len);

/**
 * Frees a spectrum.
 */
void bfsht_spectrum_destroy(bfsht_spectrum *spectrum);

/**
 * Rewrites coefficients in the conventions, layout and truncation of `to`. From the complex layout to another,
 * the real part of the field is kept.
 */
int32_t bfsht_spectrum_convert(const bfsht_spectrum *spectrum,
                               const bfsht_spectrum *to,
                               int64_t nfields,
                               const double *in,
                               int64_t in_len,
                               double *out,
                               int64_t out_len);

/**
 * `bfsht_spectrum_convert` in single precision.
 */
int32_t bfsht_spectrum_convert_f32(const bfsht_spectrum *spectrum,
                                   const bfsht_spectrum *to,
                                   int64_t nfields,
                                   const float *in,
                                   int64_t in_len,
                                   float *out,
                                   int64_t out_len);

/**
 * Multiplies the coefficients of each degree l by `factors[l]`, in place. `factors_len` is lmax + 1.
 */
int32_t bfsht_spectrum_filter(const bfsht_spectrum *spectrum,
                              const double *factors,
                              int64_t factors_len,
                              int64_t nfields,
                              double *coefficients,
                              int64_t coefficients_len);

/**
 * `bfsht_spectrum_filter` in single precision.
 */
int32_t bfsht_spectrum_filter_f32(const bfsht_spectrum *spectrum,
                                  const double *factors,
                                  int64_t factors_len,
                                  int64_t nfields,
                                  float *coefficients,
                                  int64_t coefficients_len);

/**
 * Applies the Laplacian on a sphere of the given radius, in place.
 */
int32_t bfsht_spectrum_laplacian(const bfsht_spectrum *spectrum,
                                 double radius,
                                 int64_t nfields,
                                 double *coefficients,
                                 int64_t coefficients_len);

/**
 * `bfsht_spectrum_laplacian` in single precision.
 */
int32_t bfsht_spectrum_laplacian_f32(const bfsht_spectrum *spectrum,
                                     double radius,
                                     int64_t nfields,
                                     float *coefficients,
                                     int64_t coefficients_len);

/**
 * Inverts the Laplacian on a sphere of the given radius, in place. Degree 0 becomes 0.
 */
int32_t bfsht_spectrum_inverse_laplacian(const bfsht_spectrum *spectrum,
                                         double radius,
                                         int64_t nfields,
                                         double *coefficients,
                                         int64_t coefficients_len);

/**
 * `bfsht_spectrum_inverse_laplacian` in single precision.
 */
int32_t bfsht_spectrum_inverse_laplacian_f32(const bfsht_spectrum *spectrum,
                                             double radius,
                                             int64_t nfields,
                                             float *coefficients,
                                             int64_t coefficients_len);

/**
 * Each degree's share of the mean square over the sphere: lmax + 1 values for each field.
 */
int32_t bfsht_spectrum_power(const bfsht_spectrum *spectrum,
                             int64_t nfields,
                             const double *in,
                             int64_t in_len,
                             double *out,
                             int64_t out_len);

/**
 * `bfsht_spectrum_power` in single precision.
 */
int32_t bfsht_spectrum_power_f32(const bfsht_spectrum *spectrum,
                                 int64_t nfields,
                                 const float *in,
                                 int64_t in_len,
                                 float *out,
                                 int64_t out_len);

/**
 * Each degree's share of the mean of a conj(b): lmax + 1 values for each pair, which in the complex layout are
 * complex. `in_len` is the length of one input.
 */
int32_t bfsht_spectrum_cross_power(const bfsht_spectrum *spectrum,
                                   int64_t nfields,
                                   const double *in_a,
                                   const double *in_b,
                                   int64_t in_len,
                                   double *out,
                                   int64_t out_len);

/**
 * `bfsht_spectrum_cross_power` in single precision.
 */
int32_t bfsht_spectrum_cross_power_f32(const bfsht_spectrum *spectrum,
                                       int64_t nfields,
                                       const float *in_a,
                                       const float *in_b,
                                       int64_t in_len,
                                       float *out,
                                       int64_t out_len);

/**
 * The values at `npoints` scattered points, given in radians: `npoints` for each field, which in the complex
 * layout are complex.
 */
int32_t bfsht_spectrum_evaluate(const bfsht_spectrum *spectrum,
                                int64_t npoints,
                                const double *colatitude,
                                const double *longitude,
                                int64_t nfields,
                                const double *in,
                                int64_t in_len,
                                double *out,
                                int64_t out_len);

/**
 * `bfsht_spectrum_evaluate` in single precision.
 */
int32_t bfsht_spectrum_evaluate_f32(const bfsht_spectrum *spectrum,
                                    int64_t npoints,
                                    const double *colatitude,
                                    const double *longitude,
                                    int64_t nfields,
                                    const float *in,
                                    int64_t in_len,
                                    float *out,
                                    int64_t out_len);

/**
 * With `parity` 0, the `n` positive zeros of P(m + 2n, m), ascending, and the weights rho of Tygert's paper.
 * With 1, those of P(m + 2n + 1, m) and the weights sigma. `center_weight`, unless it is null, gets the weight of
 * the node at 0, which is 0 for even parity.
 */
int32_t bfsht_legendre_quadrature(int64_t m,
                                  int32_t parity,
                                  int64_t n,
                                  double *nodes,
                                  double *weights,
                                  double *center_weight);

/**
 * The orthogonal `n` x `n` matrix whose entry (i, j) is `sqrt(weights[i]) P(m + 2j + parity, m)(nodes[i])`, for
 * the nodes and weights of `bfsht_legendre_quadrature`. Its transpose is its inverse.
 */
int32_t bfsht_butterfly_create_legendre(int64_t m,
                                        int32_t parity,
                                        int64_t n,
                                        const bfsht_options *options,
                                        bfsht_butterfly **out);

/**
 * As `bfsht_butterfly_create_legendre`, with a row for each of `nnodes` nodes in `[-1, 1]`. Null `weights` are
 * all 1.
 */
int32_t bfsht_butterfly_create_legendre_at(int64_t m,
                                           int32_t parity,
                                           int64_t n,
                                           int64_t nnodes,
                                           const double *nodes,
                                           const double *weights,
                                           const bfsht_options *options,
                                           bfsht_butterfly **out);

/**
 * The matrix that takes the values of a series of order `m`, times sqrt(weight), from the nodes of the quadrature
 * (`m`, `parity`, `n`) to those of (`to_m`, `to_parity`, `to_n`). It has `n` columns and `to_n` rows; from even to
 * odd parity, a row for the node at 0 comes before those.
 */
int32_t bfsht_node_change_create(int64_t m,
                                 int32_t parity,
                                 int64_t n,
                                 int64_t to_m,
                                 int32_t to_parity,
                                 int64_t to_n,
                                 const bfsht_options *options,
                                 bfsht_node_change **out);

/**
 * As `bfsht_butterfly_apply`. The transpose is the way back.
 */
int32_t bfsht_node_change_apply(const bfsht_node_change *node_change,
                                int32_t transposed,
                                int64_t nvectors,
                                const double *in,
                                int64_t in_len,
                                double *out,
                                int64_t out_len);

/**
 * The number of rows.
 */
int32_t bfsht_node_change_rows(const bfsht_node_change *node_change, int64_t *out);

/**
 * The number of columns.
 */
int32_t bfsht_node_change_cols(const bfsht_node_change *node_change, int64_t *out);

/**
 * The bytes that it holds.
 */
int32_t bfsht_node_change_bytes(const bfsht_node_change *node_change, int64_t *out);

/**
 * Frees a change of nodes.
 */
void bfsht_node_change_destroy(bfsht_node_change *node_change);

/**
 * Prepares rotations of a spectrum, which must have all the orders up to `lmax`. Of the options it takes the
 * precision, the threads, the kernel, the tolerance and the memory limit.
 */
int32_t bfsht_rotation_create(const bfsht_spectrum *spectrum,
                              const bfsht_options *options,
                              bfsht_rotation **out);

/**
 * Rotates `nfields` fields. `angles` holds `nangles` triples of Euler angles (alpha, beta, gamma) in radians, and
 * `nangles` is 1 or `nfields`.
 *
 * The result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma), each a right-handed turn about a
 * fixed axis. The angles (-gamma, -beta, -alpha) undo it.
 */
int32_t bfsht_rotation_apply(const bfsht_rotation *rotation,
                             int64_t nangles,
                             const double *angles,
                             int64_t nfields,
                             const double *in,
                             int64_t in_len,
                             double *out,
                             int64_t out_len);

/**
 * `bfsht_rotation_apply` in single precision. The angles stay in double precision.
 */
int32_t bfsht_rotation_apply_f32(const bfsht_rotation *rotation,
                                 int64_t nangles,
                                 const double *angles,
                                 int64_t nfields,
                                 const float *in,
                                 int64_t in_len,
                                 float *out,
                                 int64_t out_len);

/**
 * Frees a rotation.
 */
void bfsht_rotation_destroy(bfsht_rotation *rotation);

/**
 * The 3 Euler angles of a 3 x 3 rotation matrix. Like every matrix here it is column-major: its first 3 values are
 * where the x axis goes. It must be orthogonal to within 1e-5, and must not reflect.
 */
int32_t bfsht_euler_angles(const double *matrix,
                           double *angles);

/**
 * Wigner's matrix d(m, n)(beta) of one degree l. It has (2l + 1)^2 values, with d(m, n) at (m + l) + (2l + 1)(n + l).
 *
 * With the Condon-Shortley phase, a rotation takes the complex coefficients a(n) of that degree to the sum over n of
 * exp(-i m alpha) d(m, n) exp(-i n gamma) a(n).
 */
int32_t bfsht_wigner_d(int64_t degree,
                       double beta,
                       double *out,
                       int64_t out_len);

/**
 * The orthogonal matrix by which a rotation with these 3 angles multiplies the coefficients of one degree in the
 * real layout, with the Condon-Shortley phase (1) or without it (0). It is stored as that of `bfsht_wigner_d`.
 */
int32_t bfsht_real_rotation_matrix(int64_t degree,
                                   const double *angles,
                                   int32_t condon_shortley,
                                   double *out,
                                   int64_t out_len);

/**
 * Prepares transforms of the complex functions f = sum of c(l,m,n) exp(-i m alpha) d(l,m,n)(beta) exp(-i n gamma),
 * with l <= lmax, |m| <= l and |n| <= min(l, nmax), and with the d of `bfsht_wigner_d`.
 *
 * The coefficients run degree after degree, with m and then n ascending and n fastest. The values are
 * f[nbeta][nalpha][ngamma]. alpha and gamma are equally spaced from 0, and beta ascends through the Gauss nodes.
 * Analysis needs nalpha > 2 lmax, nbeta > lmax and ngamma > 2 nmax. Of the options it takes the precision, the
 * threads, the kernel, the memory limit and plain_quadrature.
 */
int32_t bfsht_so3_create(int64_t lmax,
                         int64_t nmax,
                         int64_t nalpha,
                         int64_t nbeta,
                         int64_t ngamma,
                         const bfsht_options *options,
                         bfsht_so3 **out);

/**
 * The same for real functions. Their coefficients are real and have the same indices. Each multiplies the entry
 * (m, n) of `bfsht_real_rotation_matrix`, with the option condon_shortley.
 */
int32_t bfsht_so3_create_real(int64_t lmax,
                              int64_t nmax,
                              int64_t nalpha,
                              int64_t nbeta,
                              int64_t ngamma,
                              const bfsht_options *options,
                              bfsht_so3 **out);

/**
 * The coefficients of one function; a complex one counts once.
 */
int32_t bfsht_so3_count(const bfsht_so3 *so3, int64_t *out);

/**
 * The index of c(l,m,n), counted in coefficients from 0.
 */
int32_t bfsht_so3_index(const bfsht_so3 *so3, int64_t l, int64_t m, int64_t n, int64_t *out);

/**
 * Does any of the four operations on `nfields` functions, which follow one another.
 */
int32_t bfsht_so3_apply(const bfsht_so3 *so3,
                        int32_t op,
                        int64_t nfields,
                        const double *in,
                        int64_t in_len,
                        double *out,
                        int64_t out_len);

/**
 * `bfsht_so3_apply` in single precision.
 */
int32_t bfsht_so3_apply_f32(const bfsht_so3 *so3,
                            int32_t op,
                            int64_t nfields,
                            const float *in,
                            int64_t in_len,
                            float *out,
                            int64_t out_len);

/**
 * The correlation of two fields on the sphere, which is the integral of conj target(x) moving(R^-1 x), at each
 * rotation R of the grid. `moving` and `target` each hold the coefficients of `nfields` fields, whose correlations are
 * added. The spectrum's lmax and mmax must be at most lmax and nmax.
 */
int32_t bfsht_so3_correlate(const bfsht_so3 *so3,
                            const bfsht_spectrum *spectrum,
                            int64_t nfields,
                            const double *moving,
                            const double *target,
                            int64_t coefficients_len,
                            double *values,
                            int64_t values_len);

/**
 * `bfsht_so3_correlate` in single precision.
 */
int32_t bfsht_so3_correlate_f32(const bfsht_so3 *so3,
                                const bfsht_spectrum *spectrum,
                                int64_t nfields,
                                const float *moving,
                                const float *target,
                                int64_t coefficients_len,
                                float *values,
                                int64_t values_len);

/**
 * The 3 Euler angles with which `bfsht_rotation_apply` takes the moving fields closest to their targets, refined from
 * the highest peaks of `bfsht_so3_correlate`. Unless `overlap` is null, it gets the real part of the correlation there
 * over the product of the two norms, which is 1 for a perfect match.
 */
int32_t bfsht_so3_align(const bfsht_so3 *so3,
                        const bfsht_spectrum *spectrum,
                        int64_t nfields,
                        const double *moving,
                        const double *target,
                        int64_t coefficients_len,
                        double *angles,
                        double *overlap);

/**
 * `bfsht_so3_align` in single precision.
 */
int32_t bfsht_so3_align_f32(const bfsht_so3 *so3,
                            const bfsht_spectrum *spectrum,
                            int64_t nfields,
                            const float *moving,
                            const float *target,
                            int64_t coefficients_len,
                            double *angles,
                            double *overlap);

/**
 * Frees a transform.
 */
void bfsht_so3_destroy(bfsht_so3 *so3);

/**
 * Prepares the harmonics of a spectrum in the real layout, up to degree 1000. Harmonic i is the one that coefficient i
 * multiplies in a synthesis, times the power of the distance that the `BFSHT_RADIAL_` constant names. Of the options
 * it takes the precision, the threads, the kernel and the memory limit.
 *
 * Points must be finite, and only regular harmonics allow the origin. In single precision they are floats too.
 */
int32_t bfsht_harmonics_create(const bfsht_spectrum *spectrum,
                               int32_t radial,
                               const bfsht_options *options,
                               bfsht_harmonics **out);

/**
 * Every harmonic at every point: `xyz[npoints][3]` to `values[npoints][count]`, and to
 * `gradients[npoints][3][count]` unless that is null.
 */
int32_t bfsht_harmonics_values(const bfsht_harmonics *harmonics,
                               int64_t npoints,
                               const double *xyz,
                               double *values,
                               double *gradients,
                               int64_t values_len);

/**
 * `bfsht_harmonics_values` in single precision.
 */
int32_t bfsht_harmonics_values_f32(const bfsht_harmonics *harmonics,
                                   int64_t npoints,
                                   const float *xyz,
                                   float *values,
                                   float *gradients,
                                   int64_t values_len);

/**
 * One series at each point: `values[npoints]`, and `gradients[npoints][3]` unless that is null.
 */
int32_t bfsht_harmonics_sum(const bfsht_harmonics *harmonics,
                            int64_t npoints,
                            const double *xyz,
                            const double *coefficients,
                            int64_t coefficients_len,
                            double *values,
                            double *gradients);

/**
 * `bfsht_harmonics_sum` in single precision.
 */
int32_t bfsht_harmonics_sum_f32(const bfsht_harmonics *harmonics,
                                int64_t npoints,
                                const float *xyz,
                                const float *coefficients,
                                int64_t coefficients_len,
                                float *values,
                                float *gradients);

/**
 * The transpose of that sum. For each harmonic f, it is the sum over the points of `charges[npoints]` times f, and
 * of `dipoles[npoints][3]` times its gradient unless that is null. With regular harmonics these are the multipole
 * moments.
 */
int32_t bfsht_harmonics_moments(const bfsht_harmonics *harmonics,
                                int64_t npoints,
                                const double *xyz,
                                const double *charges,
                                const double *dipoles,
                                double *coefficients,
                                int64_t coefficients_len);

/**
 * `bfsht_harmonics_moments` in single precision.
 */
int32_t bfsht_harmonics_moments_f32(const bfsht_harmonics *harmonics,
                                    int64_t npoints,
                                    const float *xyz,
                                    const float *charges,
                                    const float *dipoles,
                                    float *coefficients,
                                    int64_t coefficients_len);

/**
 * Frees harmonics.
 */
void bfsht_harmonics_destroy(bfsht_harmonics *harmonics);

/**
 * Prepares products that are exact for every degree that `result` has. The three spectra may differ in anything but
 * their order step. If a factor has the complex layout, so must the result. The options are those of a plan, apart
 * from what the spectra describe.
 */
int32_t bfsht_product_create(const bfsht_spectrum *a,
                             const bfsht_spectrum *b,
                             const bfsht_spectrum *result,
                             const bfsht_options *options,
                             bfsht_product **out);

/**
 * Multiplies each of the `nfields` fields of `a` by the same one of `b`, which may be the same array.
 */
int32_t bfsht_product_apply(const bfsht_product *product,
                            int64_t nfields,
                            const double *a,
                            int64_t a_len,
                            const double *b,
                            int64_t b_len,
                            double *out,
                            int64_t out_len);

/**
 * `bfsht_product_apply` in single precision.
 */
int32_t bfsht_product_apply_f32(const bfsht_product *product,
                                int64_t nfields,
                                const float *a,
                                int64_t a_len,
                                const float *b,
                                int64_t b_len,
                                float *out,
                                int64_t out_len);

/**
 * Frees a product.
 */
void bfsht_product_destroy(bfsht_product *product);

/**
 * Wigner's 3j symbol (l1 l2 l3; m1 m2 m3), right to rounding. It is 0 unless the orders sum to 0, none exceeds its
 * degree, and the degrees can be the sides of a triangle.
 */
int32_t bfsht_wigner_3j(int64_t l1,
                        int64_t l2,
                        int64_t l3,
                        int64_t m1,
                        int64_t m2,
                        int64_t m3,
                        double *out);

/**
 * The Gaunt coefficient: the integral over the sphere of Y(l1,m1) Y(l2,m2) Y(l3,m3), right to rounding. The harmonics
 * have the spectrum's normalization and phase. They are real in the real layout, and complex in the others. Its lmax
 * and mmax play no part.
 */
int32_t bfsht_spectrum_gaunt(const bfsht_spectrum *spectrum,
                             int64_t l1,
                             int64_t l2,
                             int64_t l3,
                             int64_t m1,
                             int64_t m2,
                             int64_t m3,
                             double *out);

/**
 * A second handle on the tables of `plan`, for arrays with padding. Each handle is destroyed on its own.
 * Like every `bfsht_plan_with_` function, it keeps the other choices of `plan`.
 *
 * Distances count scalars, and 0 means tight. Grid fields start `grid_distance` apart, their rings
 * `ring_distance` apart, and fields of coefficients `coefficient_distance` apart. With `field_fastest` 1,
 * scalar i of the coefficients of field f is at i d + f instead, where d is `coefficient_distance`, or
 * `nfields` if that is 0. Padding is never touched.
 */
int32_t bfsht_plan_with_strides(const bfsht_plan *plan,
                                int64_t grid_distance,
                                int64_t ring_distance,
                                int64_t coefficient_distance,
                                int32_t field_fastest,
                                bfsht_plan **out);

/**
 * A second handle, for fields `f[nlon][nlat]` on rings of one length. Neighbouring longitudes are
 * `longitude_distance` scalars apart, or tight for 0. One field takes nlon such distances.
 */
int32_t bfsht_plan_with_latitude_fastest(const bfsht_plan *plan,
                                         int64_t longitude_distance,
                                         bfsht_plan **out);

/**
 * A second handle, for grid values in blocks, as in IFS's `PGP(NPROMA, nfields, nblocks)`.
 *
 * With n = `block_points`, and d = `block_distance` or else nfields n, point p of field f is at
 * (p div n) d + f n + p mod n. A buffer ends with the last block of its last field, so it can start at any field of a
 * larger array, and the buffers of one call can lie between each other.
 */
int32_t bfsht_plan_with_point_blocks(const bfsht_plan *plan,
                                     int64_t block_points,
                                     int64_t block_distance,
                                     bfsht_plan **out);

/**
 * A second handle, for coefficients of the packed layout at places of your own.
 *
 * Both lists have mmax + 1 entries. The real part of a(l,m) is at `first[m] + (l - m) degree_step`, with the imaginary
 * part next to it, for l up to `top_degree[m]`, or lmax if that list is null. Higher degrees count as 0 and are not
 * written. One field takes `field_len` scalars. Places that collide or lie outside are an error.
 */
int32_t bfsht_plan_with_coefficient_places(const bfsht_plan *plan,
                                           const int64_t *first,
                                           const int64_t *top_degree,
                                           int64_t degree_step,
                                           int64_t field_len,
                                           bfsht_plan **out);

/**
 * A second handle, whose winds, gradients and derivatives on the grid are times the cosine of the latitude (1), or are
 * not (0). Scalars and fields with a spin stay as they are.
 */
int32_t bfsht_plan_with_cos_latitude(const bfsht_plan *plan,
                                     int32_t cos_latitude,
                                     bfsht_plan **out);

/**
 * Compresses any real matrix, with the tolerance relative to its size. `columns` fills `out` with `rows` x
 * `count` values, column by column from column `first`, and returns 0; anything else ends the call with
 * `BFSHT_ERROR_CALLBACK`. Each column is asked for once, left to right, on the calling thread.
 */
int32_t bfsht_butterfly_create(int64_t rows,
                               int64_t cols,
                               int32_t (*columns)(void *user, int64_t first, int64_t count, double *out),
                               void *user,
                               const bfsht_options *options,
                               bfsht_butterfly **out);

/**
 * Compresses the column-major `rows` x `cols` matrix `a`.
 */
int32_t bfsht_butterfly_create_from_matrix(int64_t rows,
                                           int64_t cols,
                                           const double *a,
                                           const bfsht_options *options,
                                           bfsht_butterfly **out);

/**
 * Multiplies `nvectors` vectors, which follow one another, by the matrix, or with `transposed` 1 by its transpose.
 */
int32_t bfsht_butterfly_apply(const bfsht_butterfly *butterfly,
                              int32_t transposed,
                              int64_t nvectors,
                              const double *in,
                              int64_t in_len,
                              double *out,
                              int64_t out_len);

/**
 * The number of rows.
 */
int32_t bfsht_butterfly_rows(const bfsht_butterfly *butterfly, int64_t *out);

/**
 * The number of columns.
 */
int32_t bfsht_butterfly_cols(const bfsht_butterfly *butterfly, int64_t *out);

/**
 * The bytes that it holds.
 */
int32_t bfsht_butterfly_bytes(const bfsht_butterfly *butterfly, int64_t *out);

/**
 * The largest rank of the interpolative decompositions, their mean and standard deviation, the words stored,
 * and the most words held while building.
 */
int32_t bfsht_butterfly_statistics(const bfsht_butterfly *butterfly,
                                   int64_t *max_rank,
                                   double *mean_rank,
                                   double *rank_deviation,
                                   int64_t *stored_words,
                                   int64_t *peak_words);

/**
 * Frees a butterfly.
 */
void bfsht_butterfly_destroy(bfsht_butterfly *butterfly);

/**
 * Finds columns such that `a` is `a[:, skeleton] * interpolation`, within `tolerance` times the norm of `a`. Both
 * matrices are column-major, and no entry of `interpolation` exceeds 2. The caller provides room for
 * k = min(`rows`, `cols`) indices and k x `cols` values; `rank` and `rank` x `cols` of them are written. Indices
 * start at 0.
 */
int32_t bfsht_interpolative_decomposition(int64_t rows,
                                          int64_t cols,
                                          const double *a,
                                          double tolerance,
                                          int64_t *rank,
                                          int64_t *skeleton,
                                          double *interpolation);

/**
 * As `bfsht_interpolative_decomposition`, for a given `rank`: it writes `rank` indices and `rank` x `cols` values.
 */
int32_t bfsht_interpolative_decomposition_with_rank(int64_t rows,
                                                    int64_t cols,
                                                    const double *a,
                                                    int64_t rank,
                                                    int64_t *skeleton,
                                                    double *interpolation);

/**
 * Divides the plan for these arguments into `parts`, which count from 0. A part has runs of consecutive
 * orders, which keep the groups that share tables whole, and a band of rings with its mirror image; it may
 * have none. The memory limit is that of each part. No tables are built.
 */
int32_t bfsht_partition_create(const bfsht_grid *grid,
                               int64_t lmax,
                               const bfsht_options *options,
                               int64_t parts,
                               bfsht_partition **out);

/**
 * The number of parts.
 */
int32_t bfsht_partition_parts(const bfsht_partition *partition, int64_t *out);

/**
 * How many orders and rings a part has.
 */
int32_t bfsht_partition_counts(const bfsht_partition *partition,
                               int64_t part,
                               int64_t *norders,
                               int64_t *nrings);

/**
 * The orders and the rings of a part, ascending. Rings count from 0 in the grid's order. The lengths are
 * those of `bfsht_partition_counts`.
 */
int32_t bfsht_partition_subsets(const bfsht_partition *partition,
                                int64_t part,
                                int64_t *orders,
                                int64_t norders,
                                int64_t *rings,
                                int64_t nrings);

/**
 * What the cost model expects of a part: the bytes of its plan, the bytes of one field that it hands to the
 * other parts between the stages, and the time of each stage for one scalar field on one thread.
 */
int32_t bfsht_partition_load(const bfsht_partition *partition,
                             int64_t part,
                             int64_t *bytes,
                             int64_t *sent_bytes,
                             double *legendre_seconds,
                             double *fourier_seconds);

/**
 * Frees a partition.
 */
void bfsht_partition_destroy(bfsht_partition *partition);

/**
 * Plans the Legendre stage for some orders and the Fourier stage for some rings, in the packed layout. Both
 * lists ascend, and either may be empty. Any subsets work; those of a partition waste no work.
 *
 * Between the stages a field is F(m, ring), with f = F(0) + 2 Re sum over m > 0 of F(m) exp(i m phi). In single
 * precision the imaginary part of F(0) carries what rounding took from the real part.
 */
int32_t bfsht_partial_plan_create(const bfsht_grid *grid,
                                  int64_t lmax,
                                  const bfsht_options *options,
                                  int64_t norders,
                                  const int64_t *orders,
                                  int64_t nrings,
                                  const int64_t *rings,
                                  bfsht_partial_plan **out);

/**
 * The length, in scalars, of the coefficients of the plan's orders for `nfields` fields.
 */
int32_t bfsht_partial_plan_coefficient_len(const bfsht_partial_plan *plan, int64_t nfields, int64_t *out);

/**
 * The length, in scalars, of the grid values on the plan's rings for `nfields` fields.
 */
int32_t bfsht_partial_plan_grid_len(const bfsht_partial_plan *plan, int64_t nfields, int64_t *out);

/**
 * The bytes that the plan holds.
 */
int32_t bfsht_partial_plan_bytes(const bfsht_partial_plan *plan, int64_t *out);

/**
 * The Legendre stage of the operation `op`. A field's coefficients are, for each of the plan's orders, the
 * complex a(l, m) for l from m to lmax. Its F is, for each ring of the grid, the complex F of those orders.
 */
int32_t bfsht_partial_plan_legendre(const bfsht_partial_plan *plan,
                                    int32_t op,
                                    int64_t nfields,
                                    const double *in,
                                    int64_t in_len,
                                    double *out,
                                    int64_t out_len);

/**
 * `bfsht_partial_plan_legendre` in single precision.
 */
int32_t bfsht_partial_plan_legendre_f32(const bfsht_partial_plan *plan,
                                        int32_t op,
                                        int64_t nfields,
                                        const float *in,
                                        int64_t in_len,
                                        float *out,
                                        int64_t out_len);

/**
 * The Legendre stage of `bfsht_plan_apply_winds`, between the coefficients of vorticity (a) and divergence (b)
 * and the F of u (a) and v (b). Their Fourier stage is that of scalars.
 */
int32_t bfsht_partial_plan_legendre_winds(const bfsht_partial_plan *plan,
                                          int32_t op,
                                          double radius,
                                          int64_t nfields,
                                          const double *in_a,
                                          const double *in_b,
                                          int64_t in_len,
                                          double *out_a,
                                          double *out_b,
                                          int64_t out_len);

/**
 * `bfsht_partial_plan_legendre_winds` in single precision.
 */
int32_t bfsht_partial_plan_legendre_winds_f32(const bfsht_partial_plan *plan,
                                              int32_t op,
                                              double radius,
                                              int64_t nfields,
                                              const float *in_a,
                                              const float *in_b,
                                              int64_t in_len,
                                              float *out_a,
                                              float *out_b,
                                              int64_t out_len);

/**
 * The Fourier stage of the operation `op`. A field's F is, for each of the plan's rings, the complex F for m
 * from 0 to mmax. Its grid values are the points of those rings.
 */
int32_t bfsht_partial_plan_fourier(const bfsht_partial_plan *plan,
                                   int32_t op,
                                   int64_t nfields,
                                   const double *in,
                                   int64_t in_len,
                                   double *out,
                                   int64_t out_len);

/**
 * `bfsht_partial_plan_fourier` in single precision.
 */
int32_t bfsht_partial_plan_fourier_f32(const bfsht_partial_plan *plan,
                                       int32_t op,
                                       int64_t nfields,
                                       const float *in,
                                       int64_t in_len,
                                       float *out,
                                       int64_t out_len);

/**
 * Frees a partial plan. No other call may be using it.
 */
void bfsht_partial_plan_destroy(bfsht_partial_plan *plan);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BFSHT_H */
