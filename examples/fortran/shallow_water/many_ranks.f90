!> What the model needs of its processes, for MPI. It takes the place of one_process.f90.
module shallow_water_parallel
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use mpi_f08
   use bfsht
   use bfsht_mpi
   implicit none
   private
   public :: sphere, start_processes, stop_processes, is_leader

   type :: sphere
      type(bfsht_mpi_plan) :: plan
   contains
      procedure :: create, mean, largest, gather
   end type sphere

contains

   subroutine start_processes()
      call MPI_Init()
   end subroutine start_processes

   subroutine stop_processes()
      call MPI_Finalize()
   end subroutine stop_processes

   logical function is_leader()
      integer :: rank

      call MPI_Comm_rank(MPI_COMM_WORLD, rank)
      is_leader = rank == 0
   end function is_leader

   !> The plan is reproducible, so a run has the same results on any number of ranks.
   subroutine create(self, grid, truncation, orders, rings)
      class(sphere), intent(inout) :: self
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: truncation
      integer, allocatable, intent(out) :: orders(:), rings(:)

      call self%plan%create(MPI_COMM_WORLD, grid, truncation, reproducible=.true.)
      allocate (orders, source=self%plan%orders())
      allocate (rings, source=self%plan%rings())
   end subroutine create

   real(dp) function mean(self, field)
      class(sphere), intent(in) :: self
      real(dp), intent(in) :: field(:)
      real(dp) :: statistics(3, 1)

      call self%plan%statistics(field, statistics)
      mean = statistics(1, 1)
   end function mean

   !> NaN if any value is, which among the statistics only the mean shows.
   real(dp) function largest(self, field)
      use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
      class(sphere), intent(in) :: self
      real(dp), intent(in) :: field(:)
      real(dp) :: statistics(3, 1)

      call self%plan%statistics(field, statistics)
      largest = merge(statistics(1, 1), statistics(3, 1), ieee_is_nan(statistics(1, 1)))
   end function largest

   subroutine gather(self, part, whole)
      class(sphere), intent(in) :: self
      complex(dp), intent(in) :: part(:)
      complex(dp), intent(inout) :: whole(:)

      call self%plan%gather(part, whole)
   end subroutine gather

end module shallow_water_parallel
