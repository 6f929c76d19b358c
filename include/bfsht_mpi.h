/*
 * bfsht: transforms distributed over MPI. The library must have been built with the feature mpi.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * The rules of bfsht.h hold, and these:
 *
 * - The library never initializes or finalizes MPI, and calls it only on the calling thread.
 * - All ranks of a plan call its collective functions, in the same order and one at a time.
 * - If an argument is wrong on one rank, or differs between ranks, the call fails on all of them. The other
 *   ranks get BFSHT_ERROR_MPI and the cause. Only a bad plan or communicator cannot be reported to them.
 */

#ifndef BFSHT_MPI_H
#define BFSHT_MPI_H

/* Generated from src/capi by `make generate`. Do not edit. */

#include <mpi.h>
#include "bfsht.h"

/**
 * Another name for `BFSHT_QUANTITY_SCALAR`.
 */
#define BFSHT_MPI_SCALAR 0

/**
 * Another name for `BFSHT_QUANTITY_WINDS`.
 */
#define BFSHT_MPI_WINDS 1

/**
 * Another name for `BFSHT_QUANTITY_POTENTIALS`.
 */
#define BFSHT_MPI_POTENTIALS 2

/**
 * Another name for `BFSHT_QUANTITY_SPIN`.
 */
#define BFSHT_MPI_SPIN 3

/**
 * Another name for `BFSHT_QUANTITY_GRADIENT`.
 */
#define BFSHT_MPI_GRADIENT 4

/**
 * Another name for `BFSHT_QUANTITY_DERIVATIVES`.
 */
#define BFSHT_MPI_DERIVATIVES 5

/**
 * Another name for `BFSHT_QUANTITY_WIND_DERIVATIVES`.
 */
#define BFSHT_MPI_WIND_DERIVATIVES 6

/**
 * Coefficients, whose whole is in the packed layout.
 */
#define BFSHT_MPI_SPECTRAL 0

/**
 * Grid values.
 */
#define BFSHT_MPI_GRID 1

/**
 * A plan whose orders and rings are divided among the ranks of a communicator.
 */
typedef struct bfsht_mpi_plan bfsht_mpi_plan;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Collective. Plans the transforms of `bfsht_plan_create` on a duplicate of `comm`, in the packed layout. The
 * threads, the kernel and the memory limit are each rank's own; all else must be the same on all ranks.
 */
int32_t bfsht_mpi_plan_create(MPI_Comm comm,
                              const bfsht_grid *grid,
                              int64_t lmax,
                              const bfsht_options *options,
                              bfsht_mpi_plan **out);

/**
 * `bfsht_mpi_plan_create` for a communicator's Fortran handle.
 */
int32_t bfsht_mpi_plan_create_fortran(int32_t comm,
                                      const bfsht_grid *grid,
                                      int64_t lmax,
                                      const bfsht_options *options,
                                      bfsht_mpi_plan **out);

/**
 * Collective. `bfsht_mpi_plan_create`, with the ranks as a grid of orders by fields. Rank r is in group r mod
 * `field_groups`, and the ranks of a group divide the orders of its fields. Ranks that are left over get no orders.
 *
 * With `reproducible` 1, results have the same bits for any number of ranks, groups and threads, on one kind of
 * processor. A plan that does not fit in the memory limit is then refused, and a spin above 2 needs the recurrence.
 */
int32_t bfsht_mpi_plan_create_divided(MPI_Comm comm,
                                      const bfsht_grid *grid,
                                      int64_t lmax,
                                      const bfsht_options *options,
                                      int64_t field_groups,
                                      int32_t reproducible,
                                      bfsht_mpi_plan **out);

/**
 * `bfsht_mpi_plan_create_divided` for a communicator's Fortran handle.
 */
int32_t bfsht_mpi_plan_create_divided_fortran(int32_t comm,
                                              const bfsht_grid *grid,
                                              int64_t lmax,
                                              const bfsht_options *options,
                                              int64_t field_groups,
                                              int32_t reproducible,
                                              bfsht_mpi_plan **out);

/**
 * The number of field groups with which so many ranks are expected to transform `nfields` fields fastest. It calls
 * no MPI. Ranks with different processors or memory may get different answers.
 */
int32_t bfsht_mpi_propose_field_groups(const bfsht_grid *grid,
                                       int64_t lmax,
                                       const bfsht_options *options,
                                       int64_t ranks,
                                       int64_t nfields,
                                       int64_t *out);

/**
 * The number of fields in a batch of `nfields` whose coefficients this rank holds.
 */
int32_t bfsht_mpi_plan_field_count(const bfsht_mpi_plan *plan, int64_t nfields, int64_t *out);

/**
 * Those fields, ascending and counted from 0. `len` is their number.
 */
int32_t bfsht_mpi_plan_fields(const bfsht_mpi_plan *plan, int64_t nfields, int64_t *out, int64_t len);

/**
 * Who has which orders and rings: part p is rank p. It is a copy, which the caller destroys.
 */
int32_t bfsht_mpi_plan_partition(const bfsht_mpi_plan *plan, bfsht_partition **out);

/**
 * This rank's number in the plan's communicator.
 */
int32_t bfsht_mpi_plan_rank(const bfsht_mpi_plan *plan, int64_t *out);

/**
 * The length, in scalars, of the coefficients of this rank's orders, for its fields of a batch of `nfields`.
 */
int32_t bfsht_mpi_plan_coefficient_len(const bfsht_mpi_plan *plan, int64_t nfields, int64_t *out);

/**
 * The length, in scalars, of the grid values at this rank's points for `nfields` fields.
 */
int32_t bfsht_mpi_plan_grid_len(const bfsht_mpi_plan *plan, int64_t nfields, int64_t *out);

/**
 * The bytes that the plan holds on this rank.
 */
int32_t bfsht_mpi_plan_bytes(const bfsht_mpi_plan *plan, int64_t *out);

/**
 * For wrappers that check arguments of their own. It takes the place of any collective call on a plan, on
 * a rank where such a check failed, and makes that call fail on all ranks with `message`.
 */
int32_t bfsht_mpi_plan_refuse(const bfsht_mpi_plan *plan, const char *message);

/**
 * As `bfsht_mpi_plan_refuse`, in the place of `bfsht_mpi_plan_create_fortran`.
 */
int32_t bfsht_mpi_plan_refuse_create_fortran(int32_t comm, const char *message);

/**
 * Collective. Frees a plan and its communicator. After `MPI_Finalize` it only frees the memory.
 */
void bfsht_mpi_plan_destroy(bfsht_mpi_plan *plan);

/**
 * Collective. A second handle on the tables of `plan`, in which this rank has the grid values of its `nstretches`
 * stretches, one after another. Stretch i is `count[i]` points of ring `ring[i]`, from point `first[i]` on, all counted
 * from 0. Together the ranks must list each point once. Like every `bfsht_mpi_plan_with_` function, it keeps the other
 * choices of `plan`. Each handle is destroyed on its own.
 */
int32_t bfsht_mpi_plan_with_stretches(const bfsht_mpi_plan *plan,
                                      int64_t nstretches,
                                      const int64_t *ring,
                                      const int64_t *first,
                                      const int64_t *count,
                                      bfsht_mpi_plan **out);

/**
 * Collective. A second handle, for batches of `nfields` fields in which field group `owner[f]`, counted from 0, has
 * the coefficients of field f.
 */
int32_t bfsht_mpi_plan_with_field_owners(const bfsht_mpi_plan *plan,
                                         int64_t nfields,
                                         const int64_t *owner,
                                         bfsht_mpi_plan **out);

/**
 * Collective. `bfsht_plan_with_strides` for this rank's arrays, which have no ring distance.
 */
int32_t bfsht_mpi_plan_with_strides(const bfsht_mpi_plan *plan,
                                    int64_t grid_distance,
                                    int64_t coefficient_distance,
                                    int32_t field_fastest,
                                    bfsht_mpi_plan **out);

/**
 * Collective. `bfsht_plan_with_point_blocks` for this rank's points.
 */
int32_t bfsht_mpi_plan_with_point_blocks(const bfsht_mpi_plan *plan,
                                         int64_t block_points,
                                         int64_t block_distance,
                                         bfsht_mpi_plan **out);

/**
 * Collective. As `bfsht_plan_with_cos_latitude`.
 */
int32_t bfsht_mpi_plan_with_cos_latitude(const bfsht_mpi_plan *plan,
                                         int32_t cos_latitude,
                                         bfsht_mpi_plan **out);

/**
 * Collective. `bfsht_plan_apply` on this rank's part of each field. Its coefficients are, for each of its
 * orders, the complex a(l, m) for l from m to lmax. Its grid values are the points of each of its rings.
 */
int32_t bfsht_mpi_plan_apply(const bfsht_mpi_plan *plan,
                             int32_t op,
                             int64_t nfields,
                             const double *in,
                             int64_t in_len,
                             double *out,
                             int64_t out_len);

/**
 * `bfsht_mpi_plan_apply` in single precision.
 */
int32_t bfsht_mpi_plan_apply_f32(const bfsht_mpi_plan *plan,
                                 int32_t op,
                                 int64_t nfields,
                                 const float *in,
                                 int64_t in_len,
                                 float *out,
                                 int64_t out_len);

/**
 * Collective. `bfsht_plan_apply_winds` on this rank's part of each field.
 */
int32_t bfsht_mpi_plan_apply_winds(const bfsht_mpi_plan *plan,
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
 * `bfsht_mpi_plan_apply_winds` in single precision.
 */
int32_t bfsht_mpi_plan_apply_winds_f32(const bfsht_mpi_plan *plan,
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
 * Collective. `bfsht_plan_apply_to` on this rank's part of each field, for all degrees and orders.
 */
int32_t bfsht_mpi_plan_apply_to(const bfsht_mpi_plan *plan,
                                int32_t op,
                                int32_t quantity,
                                double radius,
                                int64_t spin,
                                int64_t nfields,
                                const double *const *in,
                                int64_t in_len,
                                double *const *out,
                                int64_t out_len);

/**
 * `bfsht_mpi_plan_apply_to` in single precision.
 */
int32_t bfsht_mpi_plan_apply_to_f32(const bfsht_mpi_plan *plan,
                                    int32_t op,
                                    int32_t quantity,
                                    double radius,
                                    int64_t spin,
                                    int64_t nfields,
                                    const float *const *in,
                                    int64_t in_len,
                                    float *const *out,
                                    int64_t out_len);

/**
 * Collective. From this rank's coefficients, each degree's share of the mean square of each whole field: lmax + 1
 * values for each of the `nfields` fields, on every rank.
 */
int32_t bfsht_mpi_plan_power(const bfsht_mpi_plan *plan,
                             int64_t nfields,
                             const double *in,
                             int64_t in_len,
                             double *out,
                             int64_t out_len);

/**
 * `bfsht_mpi_plan_power` in single precision.
 */
int32_t bfsht_mpi_plan_power_f32(const bfsht_mpi_plan *plan,
                                 int64_t nfields,
                                 const float *in,
                                 int64_t in_len,
                                 float *out,
                                 int64_t out_len);

/**
 * Collective. From this rank's coefficients, the root of the mean square over the sphere of each of the `nfields`
 * whole fields, on every rank.
 */
int32_t bfsht_mpi_plan_norms(const bfsht_mpi_plan *plan,
                             int64_t nfields,
                             const double *in,
                             int64_t in_len,
                             double *out,
                             int64_t out_len);

/**
 * `bfsht_mpi_plan_norms` in single precision.
 */
int32_t bfsht_mpi_plan_norms_f32(const bfsht_mpi_plan *plan,
                                 int64_t nfields,
                                 const float *in,
                                 int64_t in_len,
                                 float *out,
                                 int64_t out_len);

/**
 * Collective. From this rank's grid values, the mean over the sphere, the least and the greatest value: these three
 * for each of the `nfields` whole fields, on every rank. The grid must have weights.
 */
int32_t bfsht_mpi_plan_statistics(const bfsht_mpi_plan *plan,
                                  int64_t nfields,
                                  const double *in,
                                  int64_t in_len,
                                  double *out,
                                  int64_t out_len);

/**
 * `bfsht_mpi_plan_statistics` in single precision.
 */
int32_t bfsht_mpi_plan_statistics_f32(const bfsht_mpi_plan *plan,
                                      int64_t nfields,
                                      const float *in,
                                      int64_t in_len,
                                      float *out,
                                      int64_t out_len);

/**
 * Collective. Gives each rank, in `out`, its part of the whole fields that the rank `root` has in `in`. The other
 * ranks' `in` and `in_len` are ignored. `space` is `BFSHT_MPI_SPECTRAL` or `BFSHT_MPI_GRID`.
 */
int32_t bfsht_mpi_plan_scatter(const bfsht_mpi_plan *plan,
                               int32_t space,
                               int64_t root,
                               int64_t nfields,
                               const double *in,
                               int64_t in_len,
                               double *out,
                               int64_t out_len);

/**
 * `bfsht_mpi_plan_scatter` in single precision.
 */
int32_t bfsht_mpi_plan_scatter_f32(const bfsht_mpi_plan *plan,
                                   int32_t space,
                                   int64_t root,
                                   int64_t nfields,
                                   const float *in,
                                   int64_t in_len,
                                   float *out,
                                   int64_t out_len);

/**
 * Collective. The reverse of `bfsht_mpi_plan_scatter`. Except on `root`, `out` and `out_len` are ignored.
 */
int32_t bfsht_mpi_plan_gather(const bfsht_mpi_plan *plan,
                              int32_t space,
                              int64_t root,
                              int64_t nfields,
                              const double *in,
                              int64_t in_len,
                              double *out,
                              int64_t out_len);

/**
 * `bfsht_mpi_plan_gather` in single precision.
 */
int32_t bfsht_mpi_plan_gather_f32(const bfsht_mpi_plan *plan,
                                  int32_t space,
                                  int64_t root,
                                  int64_t nfields,
                                  const float *in,
                                  int64_t in_len,
                                  float *out,
                                  int64_t out_len);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BFSHT_MPI_H */
