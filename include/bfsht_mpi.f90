! bfsht: transforms distributed over MPI. Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Generated from bindings/fortran and include/bfsht_mpi.h by `make generate`. Do not edit.
!
! Compile this file after bfsht.f90, with your MPI's compiler, and link with a library that was built with the
! feature mpi. It serves programs that use mpi and programs that use mpi_f08. The rules of the module bfsht
! hold, and these:
!
! - The library never initializes or finalizes MPI, and calls it only on the calling thread.
! - create, destroy and the procedures that take fields are collective. If an argument is wrong on one rank, or
!   differs between ranks, they fail on all of them.
module bfsht_mpi
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   use mpi_f08, only: MPI_Comm
   use bfsht
   implicit none
   private

   integer, parameter, private :: BFSHT_MPI_SPECTRAL = 0
   integer, parameter, private :: BFSHT_MPI_GRID = 1

   public :: bfsht_mpi_plan

   !> A plan whose orders and rings are divided among the ranks of a communicator.
   !>
   !> A rank's coefficients are a complex a(count) or a(count, nfields): for each of its orders m, the degrees from m
   !> to lmax. Its grid values are a real f(points) or f(points, nfields): ring after ring.
   type :: bfsht_mpi_plan
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> The real numbers in the whole of a field's coefficients and grid values.
      integer(c_int64_t) :: whole(0:1) = 0
   contains
      procedure, private :: create_on_int32, create_on_int64, create_on_type
      generic :: create => create_on_int32, create_on_int64, create_on_type
      procedure, private :: mpi_plan_synthesize_z1d1, mpi_plan_synthesize_z2d2, mpi_plan_synthesize_c1s1, &
         mpi_plan_synthesize_c2s2
      generic :: synthesize => mpi_plan_synthesize_z1d1, mpi_plan_synthesize_z2d2, mpi_plan_synthesize_c1s1, &
         mpi_plan_synthesize_c2s2
      procedure, private :: mpi_plan_analyze_z1d1, mpi_plan_analyze_z2d2, mpi_plan_analyze_c1s1, &
         mpi_plan_analyze_c2s2
      generic :: analyze => mpi_plan_analyze_z1d1, mpi_plan_analyze_z2d2, mpi_plan_analyze_c1s1, &
         mpi_plan_analyze_c2s2
      procedure, private :: mpi_plan_synthesize_winds_z1d1, mpi_plan_synthesize_winds_z2d2, &
         mpi_plan_synthesize_winds_c1s1, mpi_plan_synthesize_winds_c2s2
      generic :: synthesize_winds => mpi_plan_synthesize_winds_z1d1, mpi_plan_synthesize_winds_z2d2, &
         mpi_plan_synthesize_winds_c1s1, mpi_plan_synthesize_winds_c2s2
      procedure, private :: mpi_plan_analyze_winds_z1d1, mpi_plan_analyze_winds_z2d2, mpi_plan_analyze_winds_c1s1, &
         mpi_plan_analyze_winds_c2s2
      generic :: analyze_winds => mpi_plan_analyze_winds_z1d1, mpi_plan_analyze_winds_z2d2, &
         mpi_plan_analyze_winds_c1s1, mpi_plan_analyze_winds_c2s2
      procedure, private :: mpi_plan_scatter_d1, mpi_plan_scatter_d2, mpi_plan_scatter_z1, mpi_plan_scatter_z2, &
         mpi_plan_scatter_s1, mpi_plan_scatter_s2, mpi_plan_scatter_c1, mpi_plan_scatter_c2
      generic :: scatter => mpi_plan_scatter_d1, mpi_plan_scatter_d2, mpi_plan_scatter_z1, mpi_plan_scatter_z2, &
         mpi_plan_scatter_s1, mpi_plan_scatter_s2, mpi_plan_scatter_c1, mpi_plan_scatter_c2
      procedure, private :: mpi_plan_gather_d1, mpi_plan_gather_d2, mpi_plan_gather_z1, mpi_plan_gather_z2, &
         mpi_plan_gather_s1, mpi_plan_gather_s2, mpi_plan_gather_c1, mpi_plan_gather_c2
      generic :: gather => mpi_plan_gather_d1, mpi_plan_gather_d2, mpi_plan_gather_z1, mpi_plan_gather_z2, &
         mpi_plan_gather_s1, mpi_plan_gather_s2, mpi_plan_gather_c1, mpi_plan_gather_c2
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

   !> A caller's array as C needs it: contiguous, with what is known of its type and shape.
   type :: buffer
      character(len=16) :: name = ''
      type(c_ptr) :: address = c_null_ptr
      logical :: single = .false.
      !> Scalars in one element: 2 if it is complex, and 0 if it is of a type that no call takes.
      integer(c_int64_t) :: width = 1
      integer :: rank = 0
      integer(c_int64_t) :: extents(4) = 1
      !> Whether it is a section that C takes where it lies, and then the real numbers that C counts for it.
      logical :: in_gaps = .false.
      integer(c_int64_t) :: span = 0
      !> Holds the values of an array that is not contiguous.
      real(c_double), allocatable :: copy(:)
   end type

   !> The gaps that a plan can step over: the real numbers from one entry of an array's last dimension to the next.
   type :: array_gaps
      integer(c_int64_t) :: distance = 0
      !> Whether C counts a gap after the last entry too.
      logical :: follow_last = .true.
   end type

   interface borrow
      module procedure borrow_d1, borrow_d2, borrow_z1, borrow_z2, borrow_s1, borrow_s2, borrow_c1, borrow_c2
   end interface
   interface give_back
      module procedure give_back_d1, give_back_d2, give_back_z1, give_back_z2, give_back_s1, give_back_s2, &
         give_back_c1, give_back_c2
   end interface
   interface assign
      module procedure assign_d1, assign_d2, assign_z1, assign_z2, assign_s1, assign_s2, assign_c1, assign_c2
   end interface

   !> The length of a message about an argument.
   integer, parameter :: long = 300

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
      integer(c_int32_t) function c_mpi_plan_create_fortran(comm, grid, lmax, options, out) bind(c, &
         name='bfsht_mpi_plan_create_fortran')
         import
         integer(c_int32_t), value :: comm
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         type(c_ptr) :: out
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
      integer(c_int32_t) function c_mpi_plan_apply(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_apply')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_apply_f32(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_mpi_plan_apply_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_apply_winds(plan, op, radius, nfields, in_a, in_b, in_len, out_a, &
         out_b, out_len) bind(c, name='bfsht_mpi_plan_apply_winds')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_mpi_plan_apply_winds_f32(plan, op, radius, nfields, in_a, in_b, in_len, out_a, &
         out_b, out_len) bind(c, name='bfsht_mpi_plan_apply_winds_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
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
   end interface

contains

   !> Plans transforms up to degree lmax on a duplicate of comm, in the packed layout.
   recursive subroutine create_on_int32(self, comm, grid, lmax, options, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer(c_int32_t), intent(in) :: comm
      integer, intent(in) :: lmax
      type(bfsht_grid), intent(in) :: grid
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_spectrum) :: spectrum
      type(c_ptr) :: settings
      integer(c_int32_t) :: status
      integer :: own_status
      character(len=long) :: message

      call self%destroy()
      call bfsht_options_handle(options, settings, own_status, message)
      if (own_status == BFSHT_OK) call spectrum%create(lmax, options, own_status, message)
      if (own_status == BFSHT_OK) then
         status = c_mpi_plan_create_fortran(comm, grid%handle(), wide(lmax), settings, self%ptr)
      else
         status = c_mpi_plan_refuse_create_fortran(comm, trim(message)//c_null_char)
         if (status == BFSHT_ERROR_INVALID_ARGUMENT) status = choice(own_status)
      end if
      call c_options_destroy(settings)
      if (.not. failed(status, stat, errmsg)) self%whole = [spectrum%len(), grid%points()]
      call spectrum%destroy()
   end subroutine

   recursive subroutine create_on_int64(self, comm, grid, lmax, options, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      integer(c_int64_t), intent(in) :: comm
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call create_on_int32(self, int(comm, c_int32_t), grid, lmax, options, stat, errmsg)
   end subroutine

   recursive subroutine create_on_type(self, comm, grid, lmax, options, stat, errmsg)
      class(bfsht_mpi_plan), intent(inout) :: self
      type(MPI_Comm), intent(in) :: comm
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call create_on_int32(self, int(comm%MPI_VAL, c_int32_t), grid, lmax, options, stat, errmsg)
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

   !> The real numbers in this rank's part of nfields fields (by default one).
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

   !> The real numbers in this rank's part of nfields fields (by default one).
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

   !> As misfit, for this rank's parts of fields: coefficients if the arrays are complex, and else grid values.
   recursive logical function wrong_parts(self, arrays, nfields, stat, errmsg) result(wrong)
      class(bfsht_mpi_plan), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: nfields
      integer, intent(out) :: stat
      character(len=*), intent(inout) :: errmsg
      integer(c_int64_t) :: field

      if (arrays(1)%width == 2) then
         field = self%coefficient_len(1, stat, errmsg)
      else
         field = self%grid_len(1, stat, errmsg)
      end if
      wrong = stat /= BFSHT_OK
      if (.not. wrong) wrong = misfit(arrays, [field, nfields], .true., stat, errmsg)
   end function

   !> Checks the arrays of a transform, and calls the C function for their precision. With a radius they are winds.
   recursive subroutine transform(self, in, out, op, stat, errmsg, radius)
      class(bfsht_mpi_plan), intent(in) :: self
      type(buffer), intent(in), target :: in(:), out(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), intent(in), optional :: radius
      integer(c_int32_t) :: operation, status
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      operation = directed(in(1)%width == 2, op, own_status, message)
      wrong = operation < 0
      if (.not. wrong) wrong = wrong_parts(self, in, batch(in(1)), own_status, message)
      if (.not. wrong) wrong = wrong_parts(self, out, batch(in(1)), own_status, message)
      status = BFSHT_OK
      if (wrong) status = c_mpi_plan_refuse(self%ptr, trim(message)//c_null_char)
      if (status == BFSHT_ERROR_INVALID_ARGUMENT) status = choice(own_status)
      if (.not. wrong .and. (in(1)%single .eqv. .false.)) then
         if (present(radius)) then
            status = c_mpi_plan_apply_winds(self%ptr, operation, radius, batch(in(1)), in(1)%address, in(2)%address, &
                                            length(in(1)), out(1)%address, out(2)%address, length(out(1)))
         else
            status = c_mpi_plan_apply(self%ptr, operation, batch(in(1)), in(1)%address, length(in(1)), &
                                      out(1)%address, length(out(1)))
         end if
      end if
      if (.not. wrong .and. (in(1)%single .eqv. .true.)) then
         if (present(radius)) then
            status = c_mpi_plan_apply_winds_f32(self%ptr, operation, radius, batch(in(1)), in(1)%address, in(2)%address, &
                                            length(in(1)), out(1)%address, out(2)%address, length(out(1)))
         else
            status = c_mpi_plan_apply_f32(self%ptr, operation, batch(in(1)), in(1)%address, length(in(1)), &
                                      out(1)%address, length(out(1)))
         end if
      end if
      call report(status, stat, errmsg)
   end subroutine

   !> Checks the arrays of a scatter or else a gather, and calls the C function for their precision.
   recursive subroutine redistribute(self, scatters, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      logical, intent(in) :: scatters
      type(buffer), intent(in), target :: whole(1), part(1)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: space, status
      integer(c_int64_t) :: nfields, at
      integer :: own_status
      character(len=long) :: message
      logical :: wrong

      space = choice(merge(BFSHT_MPI_SPECTRAL, BFSHT_MPI_GRID, part(1)%width == 2))
      nfields = batch(part(1))
      at = wide(given(root, 0))
      wrong = wrong_parts(self, part, nfields, own_status, message)
      if (.not. wrong) then
         if (self%rank() == at) wrong = misfit(whole, [self%whole(space), nfields], .true., own_status, message)
      end if
      status = BFSHT_OK
      if (wrong) status = c_mpi_plan_refuse(self%ptr, trim(message)//c_null_char)
      if (status == BFSHT_ERROR_INVALID_ARGUMENT) status = choice(own_status)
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
      call borrow(out(1), 'field', field)
      call transform(self, in, out, op, stat, errmsg)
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

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b).
   recursive subroutine mpi_plan_synthesize_winds_z1d1(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call transform(self, in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_z1d1(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, in, out, op, stat, errmsg, radius)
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
      call borrow(out(1), 'field', field)
      call transform(self, in, out, op, stat, errmsg)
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

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b).
   recursive subroutine mpi_plan_synthesize_winds_z2d2(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call transform(self, in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_z2d2(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, in, out, op, stat, errmsg, radius)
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
      call borrow(out(1), 'field', field)
      call transform(self, in, out, op, stat, errmsg)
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

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b).
   recursive subroutine mpi_plan_synthesize_winds_c1s1(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call transform(self, in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_c1s1(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, in, out, op, stat, errmsg, radius)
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
      call borrow(out(1), 'field', field)
      call transform(self, in, out, op, stat, errmsg)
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

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'coefficients', coefficients)
      call transform(self, in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b).
   recursive subroutine mpi_plan_synthesize_winds_c2s2(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call transform(self, in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine mpi_plan_analyze_winds_c2s2(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call transform(self, in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_d1(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: whole(:)
      real(c_double), intent(inout), target :: part(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_d1(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: part(:)
      real(c_double), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:)

      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_d2(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: whole(:, :)
      real(c_double), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_d2(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_double), intent(in), target :: part(:, :)
      real(c_double), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :)

      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_z1(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: whole(:)
      complex(c_double), intent(inout), target :: part(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_z1(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: part(:)
      complex(c_double), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:)

      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_z2(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: whole(:, :)
      complex(c_double), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_z2(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_double), intent(in), target :: part(:, :)
      complex(c_double), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:, :)

      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_s1(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: whole(:)
      real(c_float), intent(inout), target :: part(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_s1(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: part(:)
      real(c_float), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:)

      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_s2(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: whole(:, :)
      real(c_float), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_s2(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      real(c_float), intent(in), target :: part(:, :)
      real(c_float), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :)

      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_c1(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: whole(:)
      complex(c_float), intent(inout), target :: part(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_c1(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: part(:)
      complex(c_float), intent(inout), target :: whole(:)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:)

      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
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

   !> Gives each rank its part of the whole fields on root, by default rank 0. Elsewhere whole is not used, and may be
   !> empty. Complex arrays are coefficients, and real ones are grid values.
   recursive subroutine mpi_plan_scatter_c2(self, whole, part, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: whole(:, :)
      complex(c_float), intent(inout), target :: part(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'whole', whole)
      call borrow(out(1), 'part', part)
      call redistribute(self, .true., in, out, root, stat, errmsg)
      call give_back(out(1), part)
   end subroutine

   !> The reverse of scatter.
   recursive subroutine mpi_plan_gather_c2(self, part, whole, root, stat, errmsg)
      class(bfsht_mpi_plan), intent(in) :: self
      complex(c_float), intent(in), target :: part(:, :)
      complex(c_float), intent(inout), target :: whole(:, :)
      integer, intent(in), optional :: root
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'part', part)
      call borrow(out(1), 'whole', whole)
      call redistribute(self, .false., out, in, root, stat, errmsg)
      call give_back(out(1), whole)
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:, :)

      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, name, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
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
   recursive subroutine describe(self, name, extents, width, single, contiguous)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      integer(c_int64_t), intent(in) :: extents(:), width
      logical, intent(in) :: single, contiguous
      integer :: status

      self%name = name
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

end module bfsht_mpi
