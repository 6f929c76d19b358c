! bfsht: transforms distributed over MPI. Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Generated from bindings/fortran and include/bfsht_mpi.h by `make generate`. Do not edit.
!
! Compile this file after bfsht.f90, and link with a library that was built with the feature mpi. It serves
! programs that use mpi_f08, mpi or mpif.h, and needs none of them itself. The rules of the module bfsht hold,
! and these:
!
! - The library never initializes or finalizes MPI, and calls it only on the calling thread.
! - create, destroy and the procedures that take fields are collective. If an argument is wrong on one rank, or
!   differs between ranks, they fail on all of them.

!> Only for the module below: the communicator of an mpi_f08 that was built with 8-byte integers.
module bfsht_mpi_wide
   use, intrinsic :: iso_c_binding, only: c_int64_t
   implicit none

   type, bind(c) :: MPI_Comm
      integer(c_int64_t) :: MPI_VAL
   end type
end module bfsht_mpi_wide

module bfsht_mpi
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   use bfsht
   use bfsht_mpi_wide, only: wide_comm => MPI_Comm
   implicit none
   private

   integer, parameter, private :: BFSHT_MPI_SCALAR = 0
   integer, parameter, private :: BFSHT_MPI_WINDS = 1
   integer, parameter, private :: BFSHT_MPI_POTENTIALS = 2
   integer, parameter, private :: BFSHT_MPI_SPIN = 3
   integer, parameter, private :: BFSHT_MPI_GRADIENT = 4
   integer, parameter, private :: BFSHT_MPI_DERIVATIVES = 5
   integer, parameter, private :: BFSHT_MPI_WIND_DERIVATIVES = 6
   integer, parameter, private :: BFSHT_MPI_SPECTRAL = 0
   integer, parameter, private :: BFSHT_MPI_GRID = 1

   public :: bfsht_mpi_plan, bfsht_mpi_propose_field_groups

   !> A caller's array as C needs it: contiguous, with what is known of its type and shape. It is undefined until
   !> borrow or clear. Default values would be set by a loop in each of hundreds of procedures, a third of the module.
   type :: buffer
      character(len=16) :: name
      type(c_ptr) :: address
      logical :: single
      !> Scalars in one element: 2 if it is complex.
      integer(c_int64_t) :: width
      integer :: rank
      integer(c_int64_t) :: extents(4)
      !> Whether it is a section that C takes where it lies, and then the real numbers that C counts for it.
      logical :: in_gaps
      integer(c_int64_t) :: span
      !> Holds the values of an array that is not contiguous.
      real(c_double), allocatable :: copy(:)
   end type

   !> The gaps that a plan can step over: the real numbers from one entry of an array's last dimension to the next.
   type :: array_gaps
      integer(c_int64_t) :: distance = 0
      !> Whether C counts a gap after the last entry too.
      logical :: follow_last = .true.
   end type

   !> As the MPI standard defines it. Types with bind(c) that agree in name and components are one type, so this is
   !> that of mpi_f08.
   type, bind(c) :: MPI_Comm
      integer(c_int32_t) :: MPI_VAL
   end type

   !> What a handle knows of the shapes of this rank's arrays.
   type :: part_shapes
      !> The real numbers of one field without gaps: in its coefficients, and in its grid values.
      integer(c_int64_t) :: field_len = 0, points = 0
      !> From one field to the next, if they were given.
      integer(c_int64_t) :: coefficient_distance = 0, grid_distance = 0
      logical :: field_fastest = .false.
      integer(c_int64_t) :: block_points = 0
      !> The distance of the blocks.
      type(array_gaps) :: grid = array_gaps(0, .false.)
      !> The number of fields whose owners were listed, or -1.
      integer :: nfields = -1
   end type

   !> A plan whose orders and rings are divided among the ranks of a communicator.
   !>
   !> A rank's coefficients are a complex a(count) or a(count, nfields): for each of its orders m, the degrees from m
   !> to lmax. Its grid values are a real f(points) or f(points, nfields): ring after ring. With field groups it
   !> has the coefficients of only its own fields, but the grid values of all.
   type :: bfsht_mpi_plan
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> The real numbers in the whole of a field's coefficients and grid values.
      integer(c_int64_t) :: whole(0:1) = 0
      integer :: lmax = 0
      logical :: single = .false.
      type(part_shapes) :: arrays
   contains
      procedure, private :: create_on_int32, create_on_int64, create_on_MPI_Comm, create_on_wide_comm
      generic :: create => create_on_int32, create_on_int64, create_on_MPI_Comm, create_on_wide_comm
      procedure, private :: mpi_plan_apply_to_d1d1, mpi_plan_apply_to_d2d2, mpi_plan_apply_to_d2d3, &
         mpi_plan_apply_to_z1d1, mpi_plan_apply_to_z2d2, mpi_plan_apply_to_z2d3, mpi_plan_apply_to_s1s1, &
         mpi_plan_apply_to_s2s2, mpi_plan_apply_to_s2s3, mpi_plan_apply_to_c1s1, mpi_plan_apply_to_c2s2, &
         mpi_plan_apply_to_c2s3
      generic :: apply_to => mpi_plan_apply_to_d1d1, mpi_plan_apply_to_d2d2, mpi_plan_apply_to_d2d3, &
         mpi_plan_apply_to_z1d1, mpi_plan_apply_to_z2d2, mpi_plan_apply_to_z2d3, mpi_plan_apply_to_s1s1, &
         mpi_plan_apply_to_s2s2, mpi_plan_apply_to_s2s3, mpi_plan_apply_to_c1s1, mpi_plan_apply_to_c2s2, &
         mpi_plan_apply_to_c2s3
      procedure, private :: mpi_plan_synthesize_d1d1, mpi_plan_synthesize_d2d2, mpi_plan_synthesize_d2d3, &
         mpi_plan_synthesize_z1d1, mpi_plan_synthesize_z2d2, mpi_plan_synthesize_z2d3, mpi_plan_synthesize_s1s1, &
         mpi_plan_synthesize_s2s2, mpi_plan_synthesize_s2s3, mpi_plan_synthesize_c1s1, mpi_plan_synthesize_c2s2, &
         mpi_plan_synthesize_c2s3
      generic :: synthesize => mpi_plan_synthesize_d1d1, mpi_plan_synthesize_d2d2, mpi_plan_synthesize_d2d3, &
         mpi_plan_synthesize_z1d1, mpi_plan_synthesize_z2d2, mpi_plan_synthesize_z2d3, mpi_plan_synthesize_s1s1, &
         mpi_plan_synthesize_s2s2, mpi_plan_synthesize_s2s3, mpi_plan_synthesize_c1s1, mpi_plan_synthesize_c2s2, &
         mpi_plan_synthesize_c2s3
      procedure, private :: mpi_plan_analyze_d1d1, mpi_plan_analyze_d2d2, mpi_plan_analyze_d2d3, &
         mpi_plan_analyze_z1d1, mpi_plan_analyze_z2d2, mpi_plan_analyze_z2d3, mpi_plan_analyze_s1s1, &
         mpi_plan_analyze_s2s2, mpi_plan_analyze_s2s3, mpi_plan_analyze_c1s1, mpi_plan_analyze_c2s2, &
         mpi_plan_analyze_c2s3
      generic :: analyze => mpi_plan_analyze_d1d1, mpi_plan_analyze_d2d2, mpi_plan_analyze_d2d3, &
         mpi_plan_analyze_z1d1, mpi_plan_analyze_z2d2, mpi_plan_analyze_z2d3, mpi_plan_analyze_s1s1, &
         mpi_plan_analyze_s2s2, mpi_plan_analyze_s2s3, mpi_plan_analyze_c1s1, mpi_plan_analyze_c2s2, &
         mpi_plan_analyze_c2s3
      procedure, private :: mpi_plan_synthesize_winds_d1d1, mpi_plan_synthesize_winds_d2d2, &
         mpi_plan_synthesize_winds_d2d3, mpi_plan_synthesize_winds_z1d1, mpi_plan_synthesize_winds_z2d2, &
         mpi_plan_synthesize_winds_z2d3, mpi_plan_synthesize_winds_s1s1, mpi_plan_synthesize_winds_s2s2, &
         mpi_plan_synthesize_winds_s2s3, mpi_plan_synthesize_winds_c1s1, mpi_plan_synthesize_winds_c2s2, &
         mpi_plan_synthesize_winds_c2s3
      generic :: synthesize_winds => mpi_plan_synthesize_winds_d1d1, mpi_plan_synthesize_winds_d2d2, &
         mpi_plan_synthesize_winds_d2d3, mpi_plan_synthesize_winds_z1d1, mpi_plan_synthesize_winds_z2d2, &
         mpi_plan_synthesize_winds_z2d3, mpi_plan_synthesize_winds_s1s1, mpi_plan_synthesize_winds_s2s2, &
         mpi_plan_synthesize_winds_s2s3, mpi_plan_synthesize_winds_c1s1, mpi_plan_synthesize_winds_c2s2, &
         mpi_plan_synthesize_winds_c2s3
      procedure, private :: mpi_plan_analyze_winds_d1d1, mpi_plan_analyze_winds_d2d2, mpi_plan_analyze_winds_d2d3, &
         mpi_plan_analyze_winds_z1d1, mpi_plan_analyze_winds_z2d2, mpi_plan_analyze_winds_z2d3, &
         mpi_plan_analyze_winds_s1s1, mpi_plan_analyze_winds_s2s2, mpi_plan_analyze_winds_s2s3, &
         mpi_plan_analyze_winds_c1s1, mpi_plan_analyze_winds_c2s2, mpi_plan_analyze_winds_c2s3
      generic :: analyze_winds => mpi_plan_analyze_winds_d1d1, mpi_plan_analyze_winds_d2d2, &
         mpi_plan_analyze_winds_d2d3, mpi_plan_analyze_winds_z1d1, mpi_plan_analyze_winds_z2d2, &
         mpi_plan_analyze_winds_z2d3, mpi_plan_analyze_winds_s1s1, mpi_plan_analyze_winds_s2s2, &
         mpi_plan_analyze_winds_s2s3, mpi_plan_analyze_winds_c1s1, mpi_plan_analyze_winds_c2s2, &
         mpi_plan_analyze_winds_c2s3
      procedure, private :: mpi_plan_scatter_d1, mpi_plan_scatter_d2, mpi_plan_scatter_z1, mpi_plan_scatter_z2, &
         mpi_plan_scatter_s1, mpi_plan_scatter_s2, mpi_plan_scatter_c1, mpi_plan_scatter_c2
      generic :: scatter => mpi_plan_scatter_d1, mpi_plan_scatter_d2, mpi_plan_scatter_z1, mpi_plan_scatter_z2, &
         mpi_plan_scatter_s1, mpi_plan_scatter_s2, mpi_plan_scatter_c1, mpi_plan_scatter_c2
      procedure, private :: mpi_plan_gather_d1, mpi_plan_gather_d2, mpi_plan_gather_z1, mpi_plan_gather_z2, &
         mpi_plan_gather_s1, mpi_plan_gather_s2, mpi_plan_gather_c1, mpi_plan_gather_c2
      generic :: gather => mpi_plan_gather_d1, mpi_plan_gather_d2, mpi_plan_gather_z1, mpi_plan_gather_z2, &
         mpi_plan_gather_s1, mpi_plan_gather_s2, mpi_plan_gather_c1, mpi_plan_gather_c2
      procedure, private :: mpi_plan_synthesize_spin_d1d1, mpi_plan_synthesize_spin_d2d2, &
         mpi_plan_synthesize_spin_d2d3, mpi_plan_synthesize_spin_z1d1, mpi_plan_synthesize_spin_z2d2, &
         mpi_plan_synthesize_spin_z2d3, mpi_plan_synthesize_spin_s1s1, mpi_plan_synthesize_spin_s2s2, &
         mpi_plan_synthesize_spin_s2s3, mpi_plan_synthesize_spin_c1s1, mpi_plan_synthesize_spin_c2s2, &
         mpi_plan_synthesize_spin_c2s3
      generic :: synthesize_spin => mpi_plan_synthesize_spin_d1d1, mpi_plan_synthesize_spin_d2d2, &
         mpi_plan_synthesize_spin_d2d3, mpi_plan_synthesize_spin_z1d1, mpi_plan_synthesize_spin_z2d2, &
         mpi_plan_synthesize_spin_z2d3, mpi_plan_synthesize_spin_s1s1, mpi_plan_synthesize_spin_s2s2, &
         mpi_plan_synthesize_spin_s2s3, mpi_plan_synthesize_spin_c1s1, mpi_plan_synthesize_spin_c2s2, &
         mpi_plan_synthesize_spin_c2s3
      procedure, private :: mpi_plan_analyze_spin_d1d1, mpi_plan_analyze_spin_d2d2, mpi_plan_analyze_spin_d2d3, &
         mpi_plan_analyze_spin_z1d1, mpi_plan_analyze_spin_z2d2, mpi_plan_analyze_spin_z2d3, &
         mpi_plan_analyze_spin_s1s1, mpi_plan_analyze_spin_s2s2, mpi_plan_analyze_spin_s2s3, &
         mpi_plan_analyze_spin_c1s1, mpi_plan_analyze_spin_c2s2, mpi_plan_analyze_spin_c2s3
      generic :: analyze_spin => mpi_plan_analyze_spin_d1d1, mpi_plan_analyze_spin_d2d2, mpi_plan_analyze_spin_d2d3, &
         mpi_plan_analyze_spin_z1d1, mpi_plan_analyze_spin_z2d2, mpi_plan_analyze_spin_z2d3, &
         mpi_plan_analyze_spin_s1s1, mpi_plan_analyze_spin_s2s2, mpi_plan_analyze_spin_s2s3, &
         mpi_plan_analyze_spin_c1s1, mpi_plan_analyze_spin_c2s2, mpi_plan_analyze_spin_c2s3
      procedure, private :: mpi_plan_gradient_d1d1, mpi_plan_gradient_d2d2, mpi_plan_gradient_d2d3, &
         mpi_plan_gradient_z1d1, mpi_plan_gradient_z2d2, mpi_plan_gradient_z2d3, mpi_plan_gradient_s1s1, &
         mpi_plan_gradient_s2s2, mpi_plan_gradient_s2s3, mpi_plan_gradient_c1s1, mpi_plan_gradient_c2s2, &
         mpi_plan_gradient_c2s3
      generic :: gradient => mpi_plan_gradient_d1d1, mpi_plan_gradient_d2d2, mpi_plan_gradient_d2d3, &
         mpi_plan_gradient_z1d1, mpi_plan_gradient_z2d2, mpi_plan_gradient_z2d3, mpi_plan_gradient_s1s1, &
         mpi_plan_gradient_s2s2, mpi_plan_gradient_s2s3, mpi_plan_gradient_c1s1, mpi_plan_gradient_c2s2, &
         mpi_plan_gradient_c2s3
      procedure, private :: mpi_plan_adjoint_gradient_d1d1, mpi_plan_adjoint_gradient_d2d2, &
         mpi_plan_adjoint_gradient_d2d3, mpi_plan_adjoint_gradient_z1d1, mpi_plan_adjoint_gradient_z2d2, &
         mpi_plan_adjoint_gradient_z2d3, mpi_plan_adjoint_gradient_s1s1, mpi_plan_adjoint_gradient_s2s2, &
         mpi_plan_adjoint_gradient_s2s3, mpi_plan_adjoint_gradient_c1s1, mpi_plan_adjoint_gradient_c2s2, &
         mpi_plan_adjoint_gradient_c2s3
      generic :: adjoint_gradient => mpi_plan_adjoint_gradient_d1d1, mpi_plan_adjoint_gradient_d2d2, &
         mpi_plan_adjoint_gradient_d2d3, mpi_plan_adjoint_gradient_z1d1, mpi_plan_adjoint_gradient_z2d2, &
         mpi_plan_adjoint_gradient_z2d3, mpi_plan_adjoint_gradient_s1s1, mpi_plan_adjoint_gradient_s2s2, &
         mpi_plan_adjoint_gradient_s2s3, mpi_plan_adjoint_gradient_c1s1, mpi_plan_adjoint_gradient_c2s2, &
         mpi_plan_adjoint_gradient_c2s3
      procedure, private :: mpi_plan_derivatives_d1d1, mpi_plan_derivatives_d2d2, mpi_plan_derivatives_d2d3, &
         mpi_plan_derivatives_z1d1, mpi_plan_derivatives_z2d2, mpi_plan_derivatives_z2d3, mpi_plan_derivatives_s1s1, &
         mpi_plan_derivatives_s2s2, mpi_plan_derivatives_s2s3, mpi_plan_derivatives_c1s1, mpi_plan_derivatives_c2s2, &
         mpi_plan_derivatives_c2s3
      generic :: derivatives => mpi_plan_derivatives_d1d1, mpi_plan_derivatives_d2d2, mpi_plan_derivatives_d2d3, &
         mpi_plan_derivatives_z1d1, mpi_plan_derivatives_z2d2, mpi_plan_derivatives_z2d3, mpi_plan_derivatives_s1s1, &
         mpi_plan_derivatives_s2s2, mpi_plan_derivatives_s2s3, mpi_plan_derivatives_c1s1, mpi_plan_derivatives_c2s2, &
         mpi_plan_derivatives_c2s3
      procedure, private :: mpi_plan_adjoint_derivatives_d1d1, mpi_plan_adjoint_derivatives_d2d2, &
         mpi_plan_adjoint_derivatives_d2d3, mpi_plan_adjoint_derivatives_z1d1, mpi_plan_adjoint_derivatives_z2d2, &
         mpi_plan_adjoint_derivatives_z2d3, mpi_plan_adjoint_derivatives_s1s1, mpi_plan_adjoint_derivatives_s2s2, &
         mpi_plan_adjoint_derivatives_s2s3, mpi_plan_adjoint_derivatives_c1s1, mpi_plan_adjoint_derivatives_c2s2, &
         mpi_plan_adjoint_derivatives_c2s3
      generic :: adjoint_derivatives => mpi_plan_adjoint_derivatives_d1d1, mpi_plan_adjoint_derivatives_d2d2, &
         mpi_plan_adjoint_derivatives_d2d3, mpi_plan_adjoint_derivatives_z1d1, mpi_plan_adjoint_derivatives_z2d2, &
         mpi_plan_adjoint_derivatives_z2d3, mpi_plan_adjoint_derivatives_s1s1, mpi_plan_adjoint_derivatives_s2s2, &
         mpi_plan_adjoint_derivatives_s2s3, mpi_plan_adjoint_derivatives_c1s1, mpi_plan_adjoint_derivatives_c2s2, &
         mpi_plan_adjoint_derivatives_c2s3
      procedure, private :: mpi_plan_wind_derivatives_d1d1, mpi_plan_wind_derivatives_d2d2, &
         mpi_plan_wind_derivatives_d2d3, mpi_plan_wind_derivatives_z1d1, mpi_plan_wind_derivatives_z2d2, &
         mpi_plan_wind_derivatives_z2d3, mpi_plan_wind_derivatives_s1s1, mpi_plan_wind_derivatives_s2s2, &
         mpi_plan_wind_derivatives_s2s3, mpi_plan_wind_derivatives_c1s1, mpi_plan_wind_derivatives_c2s2, &
         mpi_plan_wind_derivatives_c2s3
      generic :: wind_derivatives => mpi_plan_wind_derivatives_d1d1, mpi_plan_wind_derivatives_d2d2, &
         mpi_plan_wind_derivatives_d2d3, mpi_plan_wind_derivatives_z1d1, mpi_plan_wind_derivatives_z2d2, &
         mpi_plan_wind_derivatives_z2d3, mpi_plan_wind_derivatives_s1s1, mpi_plan_wind_derivatives_s2s2, &
         mpi_plan_wind_derivatives_s2s3, mpi_plan_wind_derivatives_c1s1, mpi_plan_wind_derivatives_c2s2, &
         mpi_plan_wind_derivatives_c2s3
      procedure, private :: mpi_plan_adjoint_wind_derivatives_d1d1, mpi_plan_adjoint_wind_derivatives_d2d2, &
         mpi_plan_adjoint_wind_derivatives_d2d3, mpi_plan_adjoint_wind_derivatives_z1d1, &
         mpi_plan_adjoint_wind_derivatives_z2d2, mpi_plan_adjoint_wind_derivatives_z2d3, &
         mpi_plan_adjoint_wind_derivatives_s1s1, mpi_plan_adjoint_wind_derivatives_s2s2, &
         mpi_plan_adjoint_wind_derivatives_s2s3, mpi_plan_adjoint_wind_derivatives_c1s1, &
         mpi_plan_adjoint_wind_derivatives_c2s2, mpi_plan_adjoint_wind_derivatives_c2s3
      generic :: adjoint_wind_derivatives => mpi_plan_adjoint_wind_derivatives_d1d1, &
         mpi_plan_adjoint_wind_derivatives_d2d2, mpi_plan_adjoint_wind_derivatives_d2d3, &
         mpi_plan_adjoint_wind_derivatives_z1d1, mpi_plan_adjoint_wind_derivatives_z2d2, &
         mpi_plan_adjoint_wind_derivatives_z2d3, mpi_plan_adjoint_wind_derivatives_s1s1, &
         mpi_plan_adjoint_wind_derivatives_s2s2, mpi_plan_adjoint_wind_derivatives_s2s3, &
         mpi_plan_adjoint_wind_derivatives_c1s1, mpi_plan_adjoint_wind_derivatives_c2s2, &
         mpi_plan_adjoint_wind_derivatives_c2s3
      procedure, private :: mpi_plan_power_d1, mpi_plan_power_d2, mpi_plan_power_z1, mpi_plan_power_z2, &
         mpi_plan_power_s1, mpi_plan_power_s2, mpi_plan_power_c1, mpi_plan_power_c2
      generic :: power => mpi_plan_power_d1, mpi_plan_power_d2, mpi_plan_power_z1, mpi_plan_power_z2, &
         mpi_plan_power_s1, mpi_plan_power_s2, mpi_plan_power_c1, mpi_plan_power_c2
      procedure, private :: mpi_plan_norms_d1, mpi_plan_norms_d2, mpi_plan_norms_z1, mpi_plan_norms_z2, &
         mpi_plan_norms_s1, mpi_plan_norms_s2, mpi_plan_norms_c1, mpi_plan_norms_c2
      generic :: norms => mpi_plan_norms_d1, mpi_plan_norms_d2, mpi_plan_norms_z1, mpi_plan_norms_z2, &
         mpi_plan_norms_s1, mpi_plan_norms_s2, mpi_plan_norms_c1, mpi_plan_norms_c2
      procedure, private :: mpi_plan_statistics_d1, mpi_plan_statistics_d2, mpi_plan_statistics_d3, &
         mpi_plan_statistics_s1, mpi_plan_statistics_s2, mpi_plan_statistics_s3
      generic :: statistics => mpi_plan_statistics_d1, mpi_plan_statistics_d2, mpi_plan_statistics_d3, &
         mpi_plan_statistics_s1, mpi_plan_statistics_s2, mpi_plan_statistics_s3
      procedure :: with_stretches => mpi_plan_with_stretches
      procedure :: with_field_owners => mpi_plan_with_field_owners
      procedure :: with_strides => mpi_plan_with_strides
      procedure :: with_point_blocks => mpi_plan_with_point_blocks
      procedure :: with_cos_latitude => mpi_plan_with_cos_latitude
      procedure :: fields => mpi_plan_fields
      procedure :: set_stretches => mpi_plan_set_stretches
      procedure :: set_field_owners => mpi_plan_set_field_owners
      procedure :: set_strides => mpi_plan_set_strides
      procedure :: set_point_blocks => mpi_plan_set_point_blocks
      procedure :: set_cos_latitude => mpi_plan_set_cos_latitude
      procedure :: rank => mpi_plan_rank
      procedure :: orders => mpi_plan_orders
      procedure :: rings => mpi_plan_rings
      procedure :: load => mpi_plan_load
      procedure :: coefficient_len => mpi_plan_coefficient_len
      procedure :: grid_len => mpi_plan_grid_len
      procedure :: bytes => mpi_plan_bytes
      procedure :: handle => mpi_plan_handle
      procedure :: destroy => mpi_plan_destroy
   end type

   interface borrow
      module procedure borrow_d1, borrow_d2, borrow_z1, borrow_z2, borrow_s1, borrow_s2, borrow_c1, borrow_c2, &
         borrow_d3, borrow_s3
   end interface
   interface give_back
      module procedure give_back_d1, give_back_d2, give_back_z1, give_back_z2, give_back_s1, give_back_s2, &
         give_back_c1, give_back_c2, give_back_d3, give_back_s3
   end interface
   interface assign
      module procedure assign_d1, assign_d2, assign_z1, assign_z2, assign_s1, assign_s2, assign_c1, assign_c2, &
         assign_d3, assign_s3
   end interface

   !> The length of a message about an argument.
   integer, parameter :: long = 300

   integer, parameter :: of_power = 1, of_norms = 2, of_statistics = 3

   interface
      type(c_ptr) function c_last_error() bind(c, name='bfsht_last_error')
         import
      end function
      subroutine c_options_destroy(options) bind(c, name='bfsht_options_destroy')
         import
         type(c_ptr), value :: options
      end subroutine
      integer(c_int32_t) function c_partition_counts(partition, part, norders, nrings) bind(c, &
         name='bfsht_partition_counts')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: norders(*)
         integer(c_int64_t) :: nrings(*)
      end function
      integer(c_int32_t) function c_partition_subsets(partition, part, orders, norders, rings, nrings) bind(c, &
         name='bfsht_partition_subsets')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: orders(*)
         integer(c_int64_t), value :: norders
         integer(c_int64_t) :: rings(*)
         integer(c_int64_t), value :: nrings
      end function
      integer(c_int32_t) function c_partition_load(partition, part, bytes, sent_bytes, legendre_seconds, &
         fourier_seconds) bind(c, name='bfsht_partition_load')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: bytes(*)
         integer(c_int64_t) :: sent_bytes(*)
         type(c_ptr), value :: legendre_seconds
         type(c_ptr), value :: fourier_seconds
      end function
      subroutine c_partition_destroy(partition) bind(c, name='bfsht_partition_destroy')
         import
         type(c_ptr), value :: partition
      end subroutine
      integer(c_int32_t) function c_mpi_plan_create_divided_fortran(comm, grid, lmax, options, field_groups, &
         reproducible, out) bind(c, name='bfsht_mpi_plan_create_divided_fortran')
         import
         integer(c_int32_t), value :: comm
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         integer(c_int64_t), value :: field_groups
         integer(c_int32_t), value :: reproducible
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_propose_field_groups(grid, lmax, options, ranks, nfields, out) bind(c, &
         name='bfsht_mpi_propose_field_groups')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         integer(c_int64_t), value :: ranks
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_field_count(plan, nfields, out) bind(c, &
         name='bfsht_mpi_plan_field_count')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_fields(plan, nfields, out, len) bind(c, name='bfsht_mpi_plan_fields')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
         integer(c_int64_t), value :: len
      end function
      integer(c_int32_t) function c_mpi_plan_partition(plan, out) bind(c, name='bfsht_mpi_plan_partition')
         import
         type(c_ptr), value :: plan
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_rank(plan, out) bind(c, name='bfsht_mpi_plan_rank')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_coefficient_len(plan, nfields, out) bind(c, &
         name='bfsht_mpi_plan_coefficient_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_grid_len(plan, nfields, out) bind(c, name='bfsht_mpi_plan_grid_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_bytes(plan, out) bind(c, name='bfsht_mpi_plan_bytes')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_mpi_plan_refuse(plan, message) bind(c, name='bfsht_mpi_plan_refuse')
         import
         type(c_ptr), value :: plan
         character(kind=c_char) :: message(*)
      end function
      integer(c_int32_t) function c_mpi_plan_refuse_create_fortran(comm, message) bind(c, &
         name='bfsht_mpi_plan_refuse_create_fortran')
         import
         integer(c_int32_t), value :: comm
         character(kind=c_char) :: message(*)
      end function
      subroutine c_mpi_plan_destroy(plan) bind(c, name='bfsht_mpi_plan_destroy')
         import
         type(c_ptr), value :: plan
      end subroutine
      integer(c_int32_t) function c_mpi_plan_with_stretches(plan, nstretches, ring, first, count, out) bind(c, &
         name='bfsht_mpi_plan_with_stretches')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nstretches
         integer(c_int64_t) :: ring(*)
         integer(c_int64_t) :: first(*)
         integer(c_int64_t) :: count(*)
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_with_field_owners(plan, nfields, owner, out) bind(c, &
         name='bfsht_mpi_plan_with_field_owners')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: owner(*)
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_with_strides(plan, grid_distance, coefficient_distance, field_fastest, &
         out) bind(c, name='bfsht_mpi_plan_with_strides')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: grid_distance
         integer(c_int64_t), value :: coefficient_distance
         integer(c_int32_t), value :: field_fastest
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_with_point_blocks(plan, block_points, block_distance, out) bind(c, &
         name='bfsht_mpi_plan_with_point_blocks')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: block_points
         integer(c_int64_t), value :: block_distance
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_with_cos_latitude(plan, cos_latitude, out) bind(c, &
         name='bfsht_mpi_plan_with_cos_latitude')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: cos_latitude
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_mpi_plan_apply_to(plan, op, quantity, radius, spin, nfields, in, in_len, out, &
         out_len) bind(c, name='bfsht_mpi_plan_apply_to')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int32_t), value :: quantity
         real(c_double), value :: radius
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr) :: in(*)
         integer(c_int64_t), value :: in_len
         type(c_ptr) :: out(*)
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_apply_to_f32(plan, op, quantity, radius, spin, nfields, in, in_len, &
         out, out_len) bind(c, name='bfsht_mpi_plan_apply_to_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int32_t), value :: quantity
         real(c_double), value :: radius
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr) :: in(*)
         integer(c_int64_t), value :: in_len
         type(c_ptr) :: out(*)
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_power(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_power')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_power_f32(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_power_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_norms(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_norms')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_norms_f32(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_norms_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_statistics(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_statistics')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_statistics_f32(plan, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_statistics_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_scatter(plan, space, root, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_scatter')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: space
         integer(c_int64_t), value :: root
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_scatter_f32(plan, space, root, nfields, in, in_len, out, out_len) &
         bind(c, name='bfsht_mpi_plan_scatter_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: space
         integer(c_int64_t), value :: root
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_gather(plan, space, root, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_gather')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: space
         integer(c_int64_t), value :: root
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_gather_f32(plan, space, root, nfields, in, in_len, out, out_len) &
         bind(c, name='bfsht_mpi_plan_gather_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: space
         integer(c_int64_t), value :: root
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
   end interface

contains

   !> Plans transforms up to degree lmax on a duplicate of comm, in the packed layout.
   !>
   !> With field_groups, rank r is in group mod(r, field_groups) + 1, and the ranks of a group divide the orders of its
   !> fields. With reproducible, results have the same bits for any number of ranks, groups and threads.
   recursive subroutine create_on_int32(self, comm, grid, lmax, options, stat, errmsg, field_groups, reproducible)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer(c_int32_t), intent(in) :: comm
      integer, intent(in) :: lmax
      type(bfsht_grid), intent(in) :: grid
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: field_groups
      logical, intent(in), optional :: reproducible
      type(bfsht_spectrum) :: spectrum
      type(c_ptr) :: settings
      integer(c_int32_t) :: status
      integer :: own_status
      character(len=long) :: message

      call self%destroy()
      call bfsht_options_handle(options, settings, own_status, message)
      if (own_status == BFSHT_OK) call spectrum%create(lmax, options, own_status, message)
      if (own_status == BFSHT_OK) then
         status = c_mpi_plan_create_divided_fortran(comm, grid%handle(), wide(lmax), settings, wide(given(field_groups, 1)), &
                                                    flag(reproducible), self%ptr)
      else
         status = c_mpi_plan_refuse_create_fortran(comm, trim(message)//c_null_char)
         if (status == BFSHT_ERROR_INVALID_ARGUMENT) status = choice(own_status)
      end if
      call c_options_destroy(settings)
      if (.not. failed(status, stat, errmsg)) then
         self%whole = [spectrum%len(), grid%points()]
         self%lmax = lmax
         self%single = .false.
         if (present(options)) self%single = options%precision == BFSHT_PRECISION_SINGLE
         self%arrays = part_shapes(field_len=2*sum(int(lmax + 1 - self%orders(), c_int64_t)), points=self%grid_len())
      end if
      call spectrum%destroy()
   end subroutine

   recursive subroutine create_on_int64(self, comm, grid, lmax, options, stat, errmsg, field_groups, reproducible)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer(c_int64_t), intent(in) :: comm
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: field_groups
      logical, intent(in), optional :: reproducible

      call create_on_int32(self, int(comm, c_int32_t), grid, lmax, options, stat, errmsg, field_groups, reproducible)
   end subroutine

   recursive subroutine create_on_MPI_Comm(self, comm, grid, lmax, options, stat, errmsg, field_groups, reproducible)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(MPI_Comm), intent(in) :: comm
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: field_groups
      logical, intent(in), optional :: reproducible

      call create_on_int32(self, int(comm%MPI_VAL, c_int32_t), grid, lmax, options, stat, errmsg, field_groups, reproducible)
   end subroutine

   recursive subroutine create_on_wide_comm(self, comm, grid, lmax, options, stat, errmsg, field_groups, reproducible)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(wide_comm), intent(in) :: comm
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, intent(in), optional :: field_groups
      logical, intent(in), optional :: reproducible

      call create_on_int32(self, int(comm%MPI_VAL, c_int32_t), grid, lmax, options, stat, errmsg, field_groups, reproducible)
   end subroutine

   recursive subroutine mpi_plan_destroy(self)
      class(bfsht_mpi_plan), intent(inout) :: self

      call c_mpi_plan_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   !> The C handle, which stays this object's. It is null until the plan is created.
   recursive type(c_ptr) function mpi_plan_handle(self)
      class(bfsht_mpi_plan), intent(in) :: self

      mpi_plan_handle = self%ptr
   end function

   recursive function mpi_plan_rank(self, stat, errmsg) result(value)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_mpi_plan_rank(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function mpi_plan_bytes(self, stat, errmsg) result(value)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_mpi_plan_bytes(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   !> The orders of a rank, by default this one, ascending.
   recursive function mpi_plan_orders(self, rank, stat, errmsg) result(values)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in), optional :: rank
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      type(c_ptr) :: partition

      values = [integer ::]
      if (failed(c_mpi_plan_partition(self%ptr, partition), stat, errmsg)) return
      values = subset(partition, given(rank, self%rank()), 1, stat, errmsg)
      call c_partition_destroy(partition)
   end function

   !> The rings of a rank, by default this one, ascending and counted from 1.
   recursive function mpi_plan_rings(self, rank, stat, errmsg) result(values)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in), optional :: rank
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      type(c_ptr) :: partition

      values = [integer ::]
      if (failed(c_mpi_plan_partition(self%ptr, partition), stat, errmsg)) return
      values = subset(partition, given(rank, self%rank()), 2, stat, errmsg)
      call c_partition_destroy(partition)
   end function

   !> What the cost model expects of a rank, by default this one.
   recursive function mpi_plan_load(self, rank, stat, errmsg) result(load)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in), optional :: rank
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_load) :: load
      type(c_ptr) :: partition

      if (failed(c_mpi_plan_partition(self%ptr, partition), stat, errmsg)) return
      load = load_of(partition, given(rank, self%rank()), stat, errmsg)
      call c_partition_destroy(partition)
   end function

   !> The real numbers in this rank's part of a batch of nfields fields (by default one).
   recursive function mpi_plan_grid_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_mpi_plan_grid_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   !> The real numbers in this rank's part of a batch of nfields fields (by default one).
   recursive function mpi_plan_coefficient_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_mpi_plan_coefficient_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   !> The fields of a batch of nfields whose coefficients this rank holds, ascending and counted from 1.
   recursive function mpi_plan_fields(self, nfields, stat, errmsg) result(values)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      integer(c_int64_t) :: count(1)
      integer(c_int64_t), allocatable :: fields(:)
      integer :: allocation

      values = [integer ::]
      if (failed(c_mpi_plan_field_count(self%ptr, wide(nfields), count), stat, errmsg)) return
      allocate (fields(count(1)), stat=allocation)
      if (exhausted(allocation, stat, errmsg)) return
      if (.not. failed(c_mpi_plan_fields(self%ptr, wide(nfields), fields, count(1)), stat, errmsg)) values = int(fields) + 1
   end function

   !> The number of field groups with which so many ranks are expected to transform nfields fields fastest.
   recursive integer function bfsht_mpi_propose_field_groups(grid, lmax, ranks, nfields, options, stat, errmsg) result(groups)
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax, ranks, nfields
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings
      integer(c_int64_t) :: out(1)

      groups = 0
      call bfsht_options_handle(options, settings, stat, errmsg)
      if (present(stat)) then
         if (stat /= BFSHT_OK) return
      end if
      if (.not. failed(c_mpi_propose_field_groups(grid%handle(), wide(lmax), settings, wide(ranks), wide(nfields), out), &
                       stat, errmsg)) groups = int(out(1))
      call c_options_destroy(settings)
   end function

   !> Takes the place of a collective call on a rank whose own check failed, and returns the status for that rank.
   recursive integer(c_int32_t) function refusal(self, own_status, message) result(status)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: own_status
      character(len=*), intent(in) :: message

      status = c_mpi_plan_refuse(self%ptr, trim(message)//c_null_char)
      if (status == BFSHT_ERROR_INVALID_ARGUMENT) status = choice(own_status)
   end function

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d1(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:)
      real(c_double), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d1(to, from)
      real(c_double), intent(inout) :: to(:)
      real(c_double), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d2(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:, :)
      real(c_double), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d2(to, from)
      real(c_double), intent(inout) :: to(:, :)
      real(c_double), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z1(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:)
      complex(c_double), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z1(to, from)
      complex(c_double), intent(inout) :: to(:)
      complex(c_double), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z2(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:, :)
      complex(c_double), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z2(to, from)
      complex(c_double), intent(inout) :: to(:, :)
      complex(c_double), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s1(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:)
      real(c_float), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s1(to, from)
      real(c_float), intent(inout) :: to(:)
      real(c_float), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s2(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:, :)
      real(c_float), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s2(to, from)
      real(c_float), intent(inout) :: to(:, :)
      real(c_float), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c1(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:)
      complex(c_float), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c1(to, from)
      complex(c_float), intent(inout) :: to(:)
      complex(c_float), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c2(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:, :)
      complex(c_float), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c2(to, from)
      complex(c_float), intent(inout) :: to(:, :)
      complex(c_float), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d3(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:, :, :)
      real(c_double), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d3(to, from)
      real(c_double), intent(inout) :: to(:, :, :)
      real(c_double), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s3(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:, :, :)
      real(c_float), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s3(to, from)
      real(c_float), intent(inout) :: to(:, :, :)
      real(c_float), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Gives a buffer its name, a null address and no array.
   recursive subroutine clear(self, name)
      type(buffer), intent(out) :: self
      character(len=*), intent(in) :: name

      self%name = name
      self%address = c_null_ptr
      self%single = .false.
      self%width = 0
      self%rank = 0
      self%extents = 1
      self%in_gaps = .false.
      self%span = 0
   end subroutine

   !> Notes whether an array has these gaps, given where the first two entries of its last dimension start.
   recursive subroutine note_gaps(self, extents, width, single, starts, gaps)
      type(buffer), intent(inout) :: self
      integer(c_int64_t), intent(in) :: extents(:), width
      logical, intent(in) :: single
      type(c_ptr), intent(in) :: starts(2)
      type(array_gaps), intent(in) :: gaps
      integer(c_int64_t) :: bytes
      integer :: last

      last = size(extents)
      bytes = transfer(starts(2), 0_c_intptr_t) - transfer(starts(1), 0_c_intptr_t)
      self%in_gaps = last > 1 .and. gaps%distance > 0 .and. bytes == gaps%distance*merge(4, 8, single)
      self%span = (extents(last) - 1)*gaps%distance + merge(gaps%distance, width*product(extents(:last - 1)), gaps%follow_last)
   end subroutine

   !> Notes an array's shape, and makes room for a copy if it needs one. Without room the address stays null.
   recursive subroutine describe(self, extents, width, single, contiguous)
      type(buffer), intent(inout), target :: self
      integer(c_int64_t), intent(in) :: extents(:), width
      logical, intent(in) :: single, contiguous
      integer :: status

      self%single = single
      self%width = width
      self%rank = size(extents)
      self%extents(:self%rank) = extents
      if (contiguous .or. length(self) == 0) return
      allocate (self%copy(merge((length(self) + 1)/2, length(self), single)), stat=status)
      if (status == 0) self%address = c_loc(self%copy)
   end subroutine

   !> The scalars of the whole array, as C counts them.
   recursive pure integer(c_int64_t) function length(self)
      type(buffer), intent(in) :: self

      length = merge(self%span, self%width*product(self%extents), self%in_gaps)
   end function

   !> The number of fields or vectors in an array of rank 1 or 2.
   recursive pure integer(c_int64_t) function batch(self)
      type(buffer), intent(in) :: self

      batch = self%extents(2)
   end function

   !> Reports, and says so, unless each array is in the precision of the owner.
   recursive logical function wrong_types(arrays, single, owner, stat, errmsg) result(wrong)
      type(buffer), intent(in) :: arrays(:)
      logical, intent(in) :: single
      character(len=*), intent(in) :: owner
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=6), parameter :: precisions(2) = ['double', 'single']
      integer :: i

      wrong = .true.
      do i = 1, size(arrays)
         if (arrays(i)%single .eqv. single) cycle
         call fail(BFSHT_ERROR_INVALID_ARGUMENT, 'arrays such as '//trim(arrays(i)%name)//' are '// &
                   precisions(merge(1, 2, single))//' precision; for this '//owner//' they must be '// &
                   precisions(merge(2, 1, single)), stat, errmsg)
         return
      end do
      wrong = .false.
   end function

   !> Reports, and says so, unless each array has the wanted shape. Its first extent counts scalars, and those past
   !> the array's rank are not read. If the values are complex (pairs), a real array may hold them interleaved.
   recursive logical function misfit(arrays, wanted, pairs, stat, errmsg)
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: wanted(:)
      logical, intent(in) :: pairs
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=80) :: has, needs
      integer :: i

      misfit = .true.
      do i = 1, size(arrays)
         associate (array => arrays(i), rank => arrays(i)%rank)
            if (array%width == 2 .and. .not. (pairs .and. mod(wanted(1), array%width) == 0)) then
               call fail(BFSHT_ERROR_INVALID_ARGUMENT, &
                         trim(array%name)//' is complex; with this layout and these strides it must be real', stat, errmsg)
               return
            else if (array%width*array%extents(1) /= wanted(1) .or. any(array%extents(2:rank) /= wanted(2:rank))) then
               write (has, '(*(i0, :, ", "))') array%extents(:rank)
               write (needs, '(*(i0, :, ", "))') wanted(1)/array%width, wanted(2:rank)
               call fail(BFSHT_ERROR_INVALID_ARGUMENT, &
                         trim(array%name)//' has shape ('//trim(has)//'); it must have shape ('//trim(needs)//')', stat, errmsg)
               return
            else if (length(array) > 0 .and. .not. c_associated(array%address)) then
               call fail(BFSHT_ERROR_OUT_OF_MEMORY, &
                         'out of memory: could not make a contiguous copy of '//trim(array%name), stat, errmsg)
               return
            end if
         end associate
      end do
      misfit = .false.
   end function

   !> Reports, and says so, if the allocation of a result failed.
   recursive logical function exhausted(status, stat, errmsg)
      integer, intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      exhausted = status /= 0
      if (exhausted) call fail(BFSHT_ERROR_OUT_OF_MEMORY, 'out of memory: could not allocate the result', stat, errmsg)
   end function

   !> Takes an optional integer of 4 or 8 bytes, by default 0. Says whether it was of another type, and reports that.
   recursive logical function not_integer(name, n, value, stat, errmsg)
      character(len=*), intent(in) :: name
      class(*), intent(in), optional :: n
      integer(c_int64_t), intent(out) :: value
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      value = 0
      not_integer = .false.
      if (.not. present(n)) return
      select type (n)
      type is (integer(c_int32_t))
         value = n
      type is (integer(c_int64_t))
         value = n
      class default
         not_integer = refused(.false., name//' must be an integer of 4 or 8 bytes', stat, errmsg)
      end select
   end function

   !> The operation that op names, by default synthesis or analysis. It reports, and is -1, if that goes the other way.
   recursive integer(c_int32_t) function directed(to_grid, op, stat, errmsg)
      logical, intent(in) :: to_grid
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      directed = choice(given(op, merge(BFSHT_SYNTHESIS, BFSHT_ANALYSIS, to_grid)))
      if (to_grid) then
         if (refused(directed == BFSHT_SYNTHESIS .or. directed == BFSHT_ADJOINT_ANALYSIS, &
                     'op does not lead to the grid; it must be BFSHT_SYNTHESIS or BFSHT_ADJOINT_ANALYSIS', &
                     stat, errmsg)) directed = -1
      else
         if (refused(directed == BFSHT_ANALYSIS .or. directed == BFSHT_ADJOINT_SYNTHESIS, &
                     'op does not lead from the grid; it must be BFSHT_ANALYSIS or BFSHT_ADJOINT_SYNTHESIS', &
                     stat, errmsg)) directed = -1
      end if
   end function

   !> The orders (1) or the rings (2) of a part. The rings count from 1. After a failure there are none.
   recursive function subset(partition, part, which, stat, errmsg) result(values)
      type(c_ptr), intent(in) :: partition
      integer, intent(in) :: part, which
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      integer(c_int64_t), allocatable :: orders(:), rings(:)
      integer(c_int64_t) :: norders(1), nrings(1)

      values = [integer ::]
      if (failed(c_partition_counts(partition, wide(part), norders, nrings), stat, errmsg)) return
      allocate (orders(norders(1)), rings(nrings(1)))
      if (failed(c_partition_subsets(partition, wide(part), orders, norders(1), rings, nrings(1)), stat, errmsg)) return
      if (which == 1) values = int(orders)
      if (which == 2) values = int(rings) + 1
   end function

   recursive function load_of(partition, part, stat, errmsg) result(load)
      type(c_ptr), intent(in) :: partition
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_load) :: load
      integer(c_int64_t) :: bytes(1), sent(1)
      real(c_double), target :: legendre, fourier

      if (failed(c_partition_load(partition, wide(part), bytes, sent, c_loc(legendre), c_loc(fourier)), stat, errmsg)) return
      load = bfsht_load(bytes(1), sent(1), legendre, fourier)
   end function

   !> Passes on the status of a C function.
   recursive subroutine report(status, stat, errmsg)
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=:), allocatable :: message

      if (present(stat)) stat = BFSHT_OK
      if (status == BFSHT_OK) return
      call copy_string(c_last_error(), message)
      call fail(int(status), message, stat, errmsg)
   end subroutine

   !> As report, and whether the C function failed.
   recursive logical function failed(status, stat, errmsg)
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call report(status, stat, errmsg)
      failed = status /= BFSHT_OK
   end function

   !> Reports a wrong argument unless a condition holds, and says whether it did so.
   recursive logical function refused(holds, message, stat, errmsg)
      logical, intent(in) :: holds
      character(len=*), intent(in) :: message
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      refused = .not. holds
      if (refused) call fail(BFSHT_ERROR_INVALID_ARGUMENT, message, stat, errmsg)
   end function

   recursive subroutine fail(status, message, stat, errmsg)
      integer, intent(in) :: status
      character(len=*), intent(in) :: message
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      if (present(errmsg)) errmsg = message
      if (present(stat)) then
         stat = status
      else
         write (error_unit, '(2a)') 'bfsht: ', message
         flush (error_unit)
         error stop 1
      end if
   end subroutine

   recursive subroutine copy_string(address, text)
      type(c_ptr), intent(in) :: address
      character(len=:), allocatable, intent(out) :: text
      character(kind=c_char), pointer :: letters(:)
      integer :: i
      interface
         integer(c_size_t) function strlen(string) bind(c, name='strlen')
            import :: c_ptr, c_size_t
            type(c_ptr), value :: string
         end function
      end interface

      call c_f_pointer(address, letters, [strlen(address)])
      allocate (character(len=size(letters)) :: text)
      do i = 1, size(letters)
         text(i:i) = letters(i)
      end do
   end subroutine

   !> A size for C.
   recursive pure integer(c_int64_t) function wide(n)
      integer, intent(in) :: n

      wide = int(n, c_int64_t)
   end function

   !> A constant for C. An 8-byte value that does not fit must not wrap around to a valid one.
   recursive pure integer(c_int32_t) function choice(n)
      integer, intent(in) :: n
      integer(c_int64_t), parameter :: largest = huge(0_c_int32_t)

      choice = int(max(-largest, min(largest, wide(n))), c_int32_t)
   end function

   !> An optional integer, or its default.
   recursive pure integer function given(n, default)
      integer, intent(in), optional :: n
      integer, intent(in) :: default

      given = default
      if (present(n)) given = n
   end function

   !> A yes or no for C; no if it is absent.
   recursive pure integer(c_int32_t) function flag(yes)
      logical, intent(in), optional :: yes

      flag = 0
      if (present(yes)) flag = merge(1_c_int32_t, 0_c_int32_t, yes)
   end function

   recursive pure logical function leads_to_grid(op)
      integer, intent(in) :: op

      leads_to_grid = op == BFSHT_SYNTHESIS .or. op == BFSHT_ADJOINT_ANALYSIS
   end function

   !> Reports, and says so, unless apply_to has an operation, a quantity, and just the arrays that this names: na of
   !> coefficients and nf on the grid. has says which of a2, a3, f2, f3 and f4 are present.
   recursive logical function wrong_request(op, quantity, has, na, nf, stat, errmsg) result(wrong)
      integer, intent(in) :: op, quantity
      logical, intent(in) :: has(5)
      integer, intent(out) :: na, nf
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, parameter :: spectral(0:8) = [1, 2, 2, 2, 1, 1, 2, 3, 3], gridded(0:8) = [1, 2, 2, 2, 2, 3, 4, 3, 3]
      character(len=*), parameter :: a_names = 'a1, a2, a3', f_names = 'f1, f2, f3, f4'

      wrong = .true.
      na = 0
      nf = 0
      if (refused(op >= BFSHT_SYNTHESIS .and. op <= BFSHT_ADJOINT_ANALYSIS, &
                  'op must be BFSHT_SYNTHESIS, BFSHT_ANALYSIS or one of their adjoints', stat, errmsg)) return
      if (refused(quantity >= 0 .and. quantity < size(spectral), &
                  'quantity must be one of the BFSHT_QUANTITY_ constants', stat, errmsg)) return
      na = spectral(quantity)
      nf = gridded(quantity)
      wrong = any(has .neqv. [na >= 2, na >= 3, nf >= 2, nf >= 3, nf >= 4])
      if (wrong) call fail(BFSHT_ERROR_INVALID_ARGUMENT, 'the arrays do not suit the quantity; it must have just '// &
                           a_names(:4*na - 2)//' and '//f_names(:4*nf - 2), stat, errmsg)
   end function

   !> A handle that knows what another does, and has no C handle yet.
   recursive type(bfsht_mpi_plan) function like(plan)
      type(bfsht_mpi_plan), intent(in) :: plan

      like = plan
      like%ptr = c_null_ptr
   end function

   !> Makes a new handle this one, if the call that made it succeeded.
   recursive subroutine adopt(self, made, status, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: made
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      if (failed(status, stat, errmsg)) return
      call self%destroy()
      self%ptr = made%ptr
      self%whole = made%whole
      self%lmax = made%lmax
      self%single = made%single
      self%arrays = made%arrays
   end subroutine

   !> Makes this a second handle on the tables of a plan, in which this rank has the grid values of its stretches, one after
   !> another. Stretch i is count(i) points of ring(i), from point first(i) on, all counted from 1. Together the ranks must
   !> list each point once. Like every with_ procedure, it is collective and keeps the plan's other choices.
   recursive subroutine mpi_plan_with_stretches(self, plan, ring, first, count, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: plan
      integer, intent(in) :: ring(:), first(:), count(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: made
      integer(c_int32_t) :: status

      made = like(plan)
      if (size(first) /= size(ring) .or. size(count) /= size(ring)) then
         status = refusal(plan, BFSHT_ERROR_INVALID_ARGUMENT, 'ring, first and count differ in size; they must not')
      else if (any(ring < 1) .or. any(first < 1)) then
         status = refusal(plan, BFSHT_ERROR_INVALID_ARGUMENT, 'ring or first has a value below 1; they count from 1')
      else
         status = c_mpi_plan_with_stretches(plan%ptr, wide(size(ring)), int(ring - 1, c_int64_t), int(first - 1, c_int64_t), &
                                            int(count, c_int64_t), made%ptr)
         made%arrays%points = sum(int(count, c_int64_t))
      end if
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> A second handle, for batches of size(owner) fields in which field group owner(f) has the coefficients of field f.
   !> Groups are counted from 1, as in ecTrans's KVSETSC.
   recursive subroutine mpi_plan_with_field_owners(self, plan, owner, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: plan
      integer, intent(in) :: owner(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: made
      integer(c_int32_t) :: status

      made = like(plan)
      made%arrays%nfields = size(owner)
      if (any(owner < 1)) then
         status = refusal(plan, BFSHT_ERROR_INVALID_ARGUMENT, 'owner has a value below 1; it counts field groups from 1')
      else
         status = c_mpi_plan_with_field_owners(plan%ptr, wide(size(owner)), int(owner - 1, c_int64_t), made%ptr)
      end if
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> A second handle, for arrays with padding. Distances count real numbers. With field_fastest, coefficients are a real
   !> array a(d, len), where d is coefficient_distance, or else the number of this rank's fields.
   recursive subroutine mpi_plan_with_strides(self, plan, grid_distance, coefficient_distance, field_fastest, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: plan
      class(*), intent(in), optional :: grid_distance, coefficient_distance
      logical, intent(in), optional :: field_fastest
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: made
      integer(c_int32_t) :: status
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      made = like(plan)
      made%arrays%field_fastest = flag(field_fastest) == 1
      wrong = not_integer('grid_distance', grid_distance, made%arrays%grid_distance, own_status, message)
      if (.not. wrong) wrong = not_integer('coefficient_distance', coefficient_distance, made%arrays%coefficient_distance, &
                                           own_status, message)
      if (wrong) then
         status = refusal(plan, own_status, message)
      else
         status = c_mpi_plan_with_strides(plan%ptr, made%arrays%grid_distance, made%arrays%coefficient_distance, &
                                          flag(field_fastest), made%ptr)
      end if
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> A second handle, for grid values pgp(block_points, nfields, nblocks). With block_distance, the real numbers in a
   !> block of a larger array, it takes sections of that, such as pgp(:, first:last, :), and copies nothing.
   recursive subroutine mpi_plan_with_point_blocks(self, plan, block_points, block_distance, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: plan
      integer, intent(in) :: block_points
      class(*), intent(in), optional :: block_distance
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: made
      integer(c_int32_t) :: status
      integer :: own_status
      character(len=long) :: message

      made = like(plan)
      made%arrays%block_points = block_points
      if (not_integer('block_distance', block_distance, made%arrays%grid%distance, own_status, message)) then
         status = refusal(plan, own_status, message)
      else
         status = c_mpi_plan_with_point_blocks(plan%ptr, wide(block_points), made%arrays%grid%distance, made%ptr)
      end if
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> A second handle, whose winds, gradients and derivatives on the grid are times the cosine of the latitude, unless
   !> cos_latitude is false.
   recursive subroutine mpi_plan_with_cos_latitude(self, plan, cos_latitude, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: plan
      logical, intent(in), optional :: cos_latitude
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: made
      integer(c_int32_t) :: status

      made = like(plan)
      status = c_mpi_plan_with_cos_latitude(plan%ptr, merge(flag(cos_latitude), 1_c_int32_t, present(cos_latitude)), made%ptr)
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> Each set_ procedure does to a plan itself what its with_ procedure does for a second handle, and is collective too.
   !> A failure leaves the plan as it was. This gives the plan the second handle, if one was made.
   recursive subroutine take_layout(self, changed)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(bfsht_mpi_plan), intent(in) :: changed

      if (c_associated(changed%ptr)) call adopt(self, changed, choice(BFSHT_OK))
   end subroutine

   recursive subroutine mpi_plan_set_stretches(self, ring, first, count, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer, intent(in) :: ring(:), first(:), count(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: changed

      call changed%with_stretches(self, ring, first, count, stat, errmsg)
      call take_layout(self, changed)
   end subroutine

   recursive subroutine mpi_plan_set_field_owners(self, owner, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer, intent(in) :: owner(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: changed

      call changed%with_field_owners(self, owner, stat, errmsg)
      call take_layout(self, changed)
   end subroutine

   recursive subroutine mpi_plan_set_strides(self, grid_distance, coefficient_distance, field_fastest, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      class(*), intent(in), optional :: grid_distance, coefficient_distance
      logical, intent(in), optional :: field_fastest
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: changed

      call changed%with_strides(self, grid_distance, coefficient_distance, field_fastest, stat, errmsg)
      call take_layout(self, changed)
   end subroutine

   recursive subroutine mpi_plan_set_point_blocks(self, block_points, block_distance, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer, intent(in) :: block_points
      class(*), intent(in), optional :: block_distance
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: changed

      call changed%with_point_blocks(self, block_points, block_distance, stat, errmsg)
      call take_layout(self, changed)
   end subroutine

   recursive subroutine mpi_plan_set_cos_latitude(self, cos_latitude, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      logical, intent(in), optional :: cos_latitude
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_mpi_plan) :: changed

      call changed%with_cos_latitude(self, cos_latitude, stat, errmsg)
      call take_layout(self, changed)
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_d1d1(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_double), target :: a1(:)
      real(c_double), target :: f1(:)
      real(c_double), target, optional :: a2(:), a3(:)
      real(c_double), target, optional :: f2(:), f3(:), f4(:)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_d2d2(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_double), target :: a1(:, :)
      real(c_double), target :: f1(:, :)
      real(c_double), target, optional :: a2(:, :), a3(:, :)
      real(c_double), target, optional :: f2(:, :), f3(:, :), f4(:, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_d2d3(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_double), target :: a1(:, :)
      real(c_double), target :: f1(:, :, :)
      real(c_double), target, optional :: a2(:, :), a3(:, :)
      real(c_double), target, optional :: f2(:, :, :), f3(:, :, :), f4(:, :, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_z1d1(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_double), target :: a1(:)
      real(c_double), target :: f1(:)
      complex(c_double), target, optional :: a2(:), a3(:)
      real(c_double), target, optional :: f2(:), f3(:), f4(:)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_z2d2(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_double), target :: a1(:, :)
      real(c_double), target :: f1(:, :)
      complex(c_double), target, optional :: a2(:, :), a3(:, :)
      real(c_double), target, optional :: f2(:, :), f3(:, :), f4(:, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_z2d3(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_double), target :: a1(:, :)
      real(c_double), target :: f1(:, :, :)
      complex(c_double), target, optional :: a2(:, :), a3(:, :)
      real(c_double), target, optional :: f2(:, :, :), f3(:, :, :), f4(:, :, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_s1s1(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_float), target :: a1(:)
      real(c_float), target :: f1(:)
      real(c_float), target, optional :: a2(:), a3(:)
      real(c_float), target, optional :: f2(:), f3(:), f4(:)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_s2s2(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_float), target :: a1(:, :)
      real(c_float), target :: f1(:, :)
      real(c_float), target, optional :: a2(:, :), a3(:, :)
      real(c_float), target, optional :: f2(:, :), f3(:, :), f4(:, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_s2s3(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      real(c_float), target :: a1(:, :)
      real(c_float), target :: f1(:, :, :)
      real(c_float), target, optional :: a2(:, :), a3(:, :)
      real(c_float), target, optional :: f2(:, :, :), f3(:, :, :), f4(:, :, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_c1s1(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_float), target :: a1(:)
      real(c_float), target :: f1(:)
      complex(c_float), target, optional :: a2(:), a3(:)
      real(c_float), target, optional :: f2(:), f3(:), f4(:)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_c2s2(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_float), target :: a1(:, :)
      real(c_float), target :: f1(:, :)
      complex(c_float), target, optional :: a2(:, :), a3(:, :)
      real(c_float), target, optional :: f2(:, :), f3(:, :), f4(:, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> apply_to of an ordinary plan, on this rank's part of each field, for all degrees and orders.
   recursive subroutine mpi_plan_apply_to_c2s3(self, op, quantity, a1, f1, a2, f2, a3, f3, f4, radius, spin, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: op, quantity
      complex(c_float), target :: a1(:, :)
      real(c_float), target :: f1(:, :, :)
      complex(c_float), target, optional :: a2(:, :), a3(:, :)
      real(c_float), target, optional :: f2(:, :, :), f3(:, :, :), f4(:, :, :)
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: a(3), f(4)
      integer :: na, nf, own_status
      character(len=long) :: message

      if (wrong_request(op, quantity, [present(a2), present(a3), present(f2), present(f3), present(f4)], &
                        na, nf, own_status, message)) then
         call report(refusal(self, own_status, message), stat, errmsg)
         return
      end if
      call borrow(a(1), 'a1', a1)
      if (present(a2)) call borrow(a(2), 'a2', a2)
      if (present(a3)) call borrow(a(3), 'a3', a3)
      call borrow(f(1), 'f1', f1, self%arrays%grid)
      if (present(f2)) call borrow(f(2), 'f2', f2, self%arrays%grid)
      if (present(f3)) call borrow(f(3), 'f3', f3, self%arrays%grid)
      if (present(f4)) call borrow(f(4), 'f4', f4, self%arrays%grid)
      if (leads_to_grid(op)) then
         call transform(self, quantity, .true., a(:na), f(:nf), op, stat, errmsg, radius, spin)
         call give_back(f(1), f1)
         if (present(f2)) call give_back(f(2), f2)
         if (present(f3)) call give_back(f(3), f3)
         if (present(f4)) call give_back(f(4), f4)
      else
         call transform(self, quantity, .false., f(:nf), a(:na), op, stat, errmsg, radius, spin)
         call give_back(a(1), a1)
         if (present(a2)) call give_back(a(2), a2)
         if (present(a3)) call give_back(a(3), a3)
      end if
   end subroutine

   !> As misfit, for this rank's part of a batch: its coefficients if spectral, and else its grid values.
   recursive logical function wrong_parts(self, spectral, arrays, nfields, stat, errmsg) result(wrong)
      class(bfsht_mpi_plan), intent(in) :: self
      logical, intent(in) :: spectral
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: nfields
      integer, intent(out) :: stat
      character(len=*), intent(inout) :: errmsg
      integer(c_int64_t) :: own(1), wanted(3)
      integer :: rank

      wrong = .true.
      if (failed(c_mpi_plan_field_count(self%ptr, nfields, own), stat, errmsg)) return
      if (wrong_types(arrays, self%single, 'plan', stat, errmsg)) return
      rank = arrays(1)%rank
      associate (shapes => self%arrays)
         if (spectral .and. shapes%field_fastest) then
            if (refused(rank == 2, 'with field_fastest the coefficients must have rank 2', stat, errmsg)) return
            wanted = [max(shapes%coefficient_distance, own(1)), shapes%field_len, 1_c_int64_t]
         else if (spectral) then
            wanted = [max(shapes%coefficient_distance, shapes%field_len), own(1), 1_c_int64_t]
            if (rank == 1) wanted(1) = wanted(1)*own(1)
         else if (shapes%block_points > 0) then
            if (refused(rank == 3, 'with point blocks the grid values must have rank 3', stat, errmsg)) return
            wanted = [shapes%block_points, nfields, (shapes%points + shapes%block_points - 1)/shapes%block_points]
         else
            if (refused(rank < 3, 'without point blocks the grid values must have rank 1 or 2', stat, errmsg)) return
            wanted = [max(shapes%grid_distance, shapes%points), nfields, 1_c_int64_t]
         end if
         wrong = misfit(arrays, wanted, spectral .and. .not. shapes%field_fastest, stat, errmsg)
         if (wrong .or. spectral .or. wanted(3) < 2 .or. nfields == 0) return
         wrong = refused(shapes%grid%distance <= shapes%block_points*nfields .or. all(arrays%in_gaps), &
                         'the grid values must be sections of an array whose blocks are block_distance apart', stat, errmsg)
      end associate
   end function

   !> Checks the arrays of a transform, and calls the C function for their precision.
   recursive subroutine transform(self, quantity, to_grid, in, out, op, stat, errmsg, radius, spin)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: quantity
      logical, intent(in) :: to_grid
      type(buffer), intent(in), target :: in(:), out(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), intent(in), optional :: radius
      integer, intent(in), optional :: spin
      type(c_ptr) :: from(4), to(4)
      real(c_double) :: scale
      integer(c_int64_t) :: nfields
      integer(c_int32_t) :: operation, status
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      nfields = merge(batch(out(1)), batch(in(1)), to_grid)
      operation = directed(to_grid, op, own_status, message)
      wrong = operation < 0
      if (.not. wrong) wrong = wrong_parts(self, to_grid, in, nfields, own_status, message)
      if (.not. wrong) wrong = wrong_parts(self, .not. to_grid, out, nfields, own_status, message)
      from(:size(in)) = in%address
      to(:size(out)) = out%address
      scale = 0
      if (present(radius)) scale = radius
      status = BFSHT_OK
      if (wrong) status = refusal(self, own_status, message)
      if (.not. wrong .and. (self%single .eqv. .false.)) &
         status = c_mpi_plan_apply_to(self%ptr, operation, choice(quantity), scale, wide(given(spin, 0)), nfields, &
                                      from, length(in(1)), to, length(out(1)))
      if (.not. wrong .and. (self%single .eqv. .true.)) &
         status = c_mpi_plan_apply_to_f32(self%ptr, operation, choice(quantity), scale, wide(given(spin, 0)), nfields, &
                                      from, length(in(1)), to, length(out(1)))
      call report(status, stat, errmsg)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_d1d1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_d1d1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_d1d1(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_d1d1(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:)
      real(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_d1d1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_d1d1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:), u(:)
      real(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_d1d1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_d1d1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:), northward(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_d1d1(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:), eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_d1d1(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:), eastward(:), northward(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_d1d1(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_d1d1(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      real(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_d2d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_d2d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_d2d2(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_d2d2(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_d2d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_d2d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      real(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_d2d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_d2d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_d2d2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_d2d2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_d2d2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_d2d2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_d2d3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_d2d3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_d2d3(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_d2d3(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_d2d3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_d2d3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :, :), u(:, :, :)
      real(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_d2d3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_d2d3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_d2d3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_d2d3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_d2d3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_d2d3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_z1d1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_z1d1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_z1d1(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_z1d1(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_z1d1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_z1d1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:), u(:)
      complex(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_z1d1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_z1d1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:), northward(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_z1d1(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:), eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_z1d1(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:), eastward(:), northward(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_z1d1(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_z1d1(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_z2d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_z2d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_z2d2(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_z2d2(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_z2d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_z2d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_z2d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_z2d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_z2d2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_z2d2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_z2d2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_z2d2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_z2d3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_z2d3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_z2d3(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_z2d3(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_z2d3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_z2d3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_z2d3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_z2d3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_z2d3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_z2d3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_z2d3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_z2d3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_s1s1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_s1s1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_s1s1(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_s1s1(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:)
      real(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_s1s1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_s1s1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:), u(:)
      real(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_s1s1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_s1s1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:), northward(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_s1s1(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:), eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_s1s1(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:), eastward(:), northward(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_s1s1(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_s1s1(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      real(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_s2s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_s2s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_s2s2(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_s2s2(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_s2s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_s2s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      real(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_s2s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_s2s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_s2s2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_s2s2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_s2s2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_s2s2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_s2s3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_s2s3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_s2s3(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_s2s3(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_s2s3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_s2s3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :, :), u(:, :, :)
      real(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_s2s3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_s2s3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_s2s3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_s2s3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_s2s3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_s2s3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_c1s1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_c1s1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_c1s1(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_c1s1(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_c1s1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_c1s1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:), u(:)
      complex(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_c1s1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_c1s1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:), northward(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_c1s1(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:), eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_c1s1(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:), eastward(:), northward(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_c1s1(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_c1s1(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_c2s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_c2s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_c2s2(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_c2s2(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_c2s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_c2s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_c2s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_c2s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_c2s2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_c2s2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_c2s2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_c2s2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine mpi_plan_synthesize_c2s3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SCALAR, .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine mpi_plan_analyze_c2s3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_SCALAR, .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine mpi_plan_synthesize_winds_c2s3(self, radius, a, b, u, v, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .true., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_c2s3(self, radius, u, v, a, b, op, stat, errmsg, potentials)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical, intent(in), optional :: potentials
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, merge(BFSHT_QUANTITY_POTENTIALS, BFSHT_QUANTITY_WINDS, flag(potentials) == 1), .false., &
                     in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The fields Q and U of a spin from E and B.
   recursive subroutine mpi_plan_synthesize_spin_c2s3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_SPIN, .true., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine mpi_plan_analyze_spin_c2s3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_SPIN, .false., in, out, op, stat, errmsg, spin=spin)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar on the grid.
   recursive subroutine mpi_plan_gradient_c2s3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine mpi_plan_adjoint_gradient_c2s3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_GRADIENT, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid.
   recursive subroutine mpi_plan_derivatives_c2s3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call borrow(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .true., in, out, BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), field)
      call give_back(out(2), eastward)
      call give_back(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine mpi_plan_adjoint_derivatives_c2s3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow(in(3), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, BFSHT_QUANTITY_DERIVATIVES, .false., in, out, BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine mpi_plan_wind_derivatives_c2s3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call borrow(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .true., in, out, &
                     BFSHT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
      call give_back(out(3), u_eastward)
      call give_back(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine mpi_plan_adjoint_wind_derivatives_c2s3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, BFSHT_QUANTITY_WIND_DERIVATIVES, .false., in, out, &
                     BFSHT_ADJOINT_SYNTHESIS, stat, errmsg, radius=radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Checks the arrays of a scatter or else a gather, and calls the C function for their precision.
   recursive subroutine redistribute(self, scatters, whole, part, root, fields, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      logical, intent(in) :: scatters
      type(buffer), intent(in), target :: whole(1), part(1)
      integer, intent(in), optional :: root, fields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: space, status
      integer(c_int64_t) :: nfields, at
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      space = choice(merge(BFSHT_MPI_SPECTRAL, BFSHT_MPI_GRID, part(1)%width == 2))
      nfields = batch(part(1))
      if (part(1)%width == 2 .and. self%arrays%nfields >= 0) nfields = self%arrays%nfields
      if (present(fields)) nfields = fields
      at = wide(given(root, 0))
      wrong = wrong_parts(self, part(1)%width == 2, part, nfields, own_status, message)
      if (.not. wrong) then
         if (self%rank() == at) wrong = misfit(whole, [self%whole(space), nfields], .true., own_status, message)
      end if
      status = BFSHT_OK
      if (wrong) status = refusal(self, own_status, message)
      if (.not. wrong .and. (part(1)%single .eqv. .false.)) then
         if (scatters) then
            status = c_mpi_plan_scatter(self%ptr, space, at, nfields, whole(1)%address, length(whole(1)), &
                                        part(1)%address, length(part(1)))
         else
            status = c_mpi_plan_gather(self%ptr, space, at, nfields, part(1)%address, length(part(1)), &
                                       whole(1)%address, length(whole(1)))
         end if
      end if
      if (.not. wrong .and. (part(1)%single .eqv. .true.)) then
         if (scatters) then
            status = c_mpi_plan_scatter_f32(self%ptr, space, at, nfields, whole(1)%address, length(whole(1)), &
                                        part(1)%address, length(part(1)))
         else
            status = c_mpi_plan_gather_f32(self%ptr, space, at, nfields, part(1)%address, length(part(1)), &
                                       whole(1)%address, length(whole(1)))
         end if
      end if
      call report(status, stat, errmsg)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_d1(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: whole(:)
      real(c_double), intent(inout), target :: part(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_d1(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: part(:)
      real(c_double), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_d2(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: whole(:, :)
      real(c_double), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_d2(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: part(:, :)
      real(c_double), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_z1(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: whole(:)
      complex(c_double), intent(inout), target :: part(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_z1(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: part(:)
      complex(c_double), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_z2(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: whole(:, :)
      complex(c_double), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_z2(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: part(:, :)
      complex(c_double), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_s1(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: whole(:)
      real(c_float), intent(inout), target :: part(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_s1(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: part(:)
      real(c_float), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_s2(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: whole(:, :)
      real(c_float), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_s2(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: part(:, :)
      real(c_float), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_c1(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: whole(:)
      complex(c_float), intent(inout), target :: part(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_c1(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: part(:)
      complex(c_float), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values. Coefficients in field groups need
   !> nfields, unless the plan has their owners.
   recursive subroutine mpi_plan_scatter_c2(self, whole, part, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: whole(:, :)
      complex(c_float), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, nfields, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_c2(self, part, whole, root, stat, errmsg, nfields)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: part(:, :)
      complex(c_float), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, nfields, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Checks the arrays of a sum over whole fields, whose result has the wanted shape, and calls the C function.
   recursive subroutine summarize(self, what, in, out, wanted, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      integer, intent(in) :: what
      type(buffer), intent(in), target :: in(1), out(1)
      integer(c_int64_t), intent(in) :: wanted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: nfields
      integer(c_int32_t) :: status
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      nfields = wanted(size(wanted))
      wrong = wrong_types(out, self%single, 'plan', own_status, message)
      if (.not. wrong) wrong = misfit(out, wanted, .false., own_status, message)
      if (.not. wrong) wrong = refused(in(1)%rank > 1 .or. nfields == 1, trim(in(1)%name)//' has rank 1; the result must be '// &
                                       'for one field', own_status, message)
      if (.not. wrong) wrong = wrong_parts(self, what /= of_statistics, in, nfields, own_status, message)
      status = BFSHT_OK
      if (wrong) status = refusal(self, own_status, message)
      if (.not. wrong .and. what == of_power .and. (self%single .eqv. .false.)) &
         status = c_mpi_plan_power(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      if (.not. wrong .and. what == of_norms .and. (self%single .eqv. .false.)) &
         status = c_mpi_plan_norms(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      if (.not. wrong .and. what == of_statistics .and. (self%single .eqv. .false.)) &
         status = c_mpi_plan_statistics(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      if (.not. wrong .and. what == of_power .and. (self%single .eqv. .true.)) &
         status = c_mpi_plan_power_f32(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      if (.not. wrong .and. what == of_norms .and. (self%single .eqv. .true.)) &
         status = c_mpi_plan_norms_f32(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      if (.not. wrong .and. what == of_statistics .and. (self%single .eqv. .true.)) &
         status = c_mpi_plan_statistics_f32(self%ptr, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      call report(status, stat, errmsg)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_d1(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_d1(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_d2(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_d2(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_z1(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_z1(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_z2(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_z2(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_s1(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_s1(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_s2(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_s2(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_c1(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_c1(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> Each degree's share of the mean square of each whole field, as power(0:lmax, nfields) on every rank.
   recursive subroutine mpi_plan_power_c2(self, coefficients, power, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      call summarize(self, of_power, in, out, [wide(self%lmax + 1), batch(out(1))], stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The root of the mean square over the sphere of each whole field, as norms(nfields) on every rank.
   recursive subroutine mpi_plan_norms_c2(self, coefficients, norms, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: norms(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'norms', norms)
      call summarize(self, of_norms, in, out, out(1)%extents(:1), stat, errmsg)
      call give_back(out(1), norms)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_d1(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      real(c_double), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_d2(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_d3(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      real(c_double), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_s1(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      real(c_float), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_s2(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

   !> The mean over the sphere, the least and the greatest value of each whole field, as statistics(3, nfields) on every rank.
   recursive subroutine mpi_plan_statistics_s3(self, field, statistics, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      real(c_float), intent(inout), target :: statistics(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'statistics', statistics)
      call summarize(self, of_statistics, in, out, [wide(3), batch(out(1))], stat, errmsg)
      call give_back(out(1), statistics)
   end subroutine

end module bfsht_mpi
