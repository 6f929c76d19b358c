!> What the model needs of its processes, for one process. many_ranks.f90 takes the place of this file with MPI.
module shallow_water_parallel
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use bfsht
   implicit none
   private
   public :: sphere, start_processes, stop_processes, is_leader

   type :: sphere
      type(bfsht_plan) :: plan
      !> Each point's share of the sphere.
      real(dp), allocatable, private :: area(:)
   contains
      procedure :: create, mean
      procedure, nopass :: largest, gather
   end type sphere

contains

   subroutine start_processes()
   end subroutine start_processes

   subroutine stop_processes()
   end subroutine stop_processes

   !> Whether this is the process that prints.
   logical function is_leader()
      is_leader = .true.
   end function is_leader

   !> Plans the transforms, and lists the orders and the rings of this process.
   subroutine create(self, grid, truncation, orders, rings)
      class(sphere), intent(inout) :: self
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: truncation
      integer, allocatable, intent(out) :: orders(:), rings(:)
      real(dp), allocatable :: weight(:)
      integer, allocatable :: nlon(:)
      integer :: i

      call self%plan%create(grid, truncation)
      allocate (nlon, source=grid%ring_lengths())
      allocate (weight, source=grid%weights())
      self%area = [(spread(weight(i) / (4 * acos(-1.0_dp)), 1, nlon(i)), i=1, size(nlon))]
      orders = [(i, i=0, truncation)]
      rings = [(i, i=1, size(nlon))]
   end subroutine create

   !> The sum is compensated, so that its own rounding hides no drift.
   real(dp) function mean(self, field)
      class(sphere), intent(in) :: self
      real(dp), intent(in) :: field(:)
      real(dp) :: term, excess, total
      integer :: i

      mean = 0
      excess = 0
      do i = 1, size(field)
         term = self%area(i) * field(i) - excess
         total = mean + term
         excess = (total - mean) - term
         mean = total
      end do
   end function mean

   !> NaN if any value is, which maxval would pass over.
   real(dp) function largest(field)
      use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
      real(dp), intent(in) :: field(:)

      largest = maxval(field)
      if (any(ieee_is_nan(field))) largest = sum(field)
   end function largest

   !> Gives the leader all the coefficients of a field.
   subroutine gather(part, whole)
      complex(dp), intent(in) :: part(:)
      complex(dp), intent(inout) :: whole(:)

      whole = part
   end subroutine gather

end module shallow_water_parallel
