!> What the Fortran tests share. With -DSINGLE, plans and fields are in single precision.
module check
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   use bfsht
   implicit none

   integer, parameter :: dp = c_double
#ifdef SINGLE
   integer, parameter :: wp = c_float, working_precision = BFSHT_PRECISION_SINGLE
   real(dp), parameter :: rounding = 5e-6_dp
#else
   integer, parameter :: wp = c_double, working_precision = BFSHT_PRECISION_DOUBLE
   real(dp), parameter :: rounding = 1e-13_dp
#endif
   real(dp), parameter :: pi = acos(-1.0_dp)
   !> Fills outputs beforehand.
   real(wp), parameter :: garbage = 777.25_wp

   !> For calls that are to be refused.
   integer :: stat
   character(len=300) :: errmsg = ''

contains

   subroutine expect(holds, what)
      logical, intent(in) :: holds
      character(len=*), intent(in) :: what

      if (holds) return
      write (error_unit, '(2a)') 'failed: ', what
      error stop 1
   end subroutine

   !> Every error is within the limit, by default that of rounding. NaN is not.
   subroutine expect_small(errors, what, limit)
      use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
      real(dp), intent(in) :: errors(:)
      character(len=*), intent(in) :: what
      real(dp), intent(in), optional :: limit
      real(dp) :: most
      character(len=12) :: largest

      most = rounding
      if (present(limit)) most = limit
      write (largest, '(es12.3)') merge(sum(errors), maxval(abs(errors)), any(ieee_is_nan(errors)))
      call expect(size(errors) > 0 .and. all(abs(errors) <= most), what//', with error'//largest)
   end subroutine

   !> The last call failed with this status, by default for an argument, and its message has these words.
   subroutine expect_refused(words, status)
      character(len=*), intent(in) :: words
      integer, intent(in), optional :: status
      integer :: expected

      expected = BFSHT_ERROR_INVALID_ARGUMENT
      if (present(status)) expected = status
      call expect(stat == expected .and. index(errmsg, words) > 0, 'refusal with "'//words//'"; got: '//trim(errmsg))
      errmsg = ''
   end subroutine

   elemental logical function untouched(value)
      real(wp), intent(in) :: value

      untouched = abs(value - garbage) <= 0
   end function

   !> Repeatable values in [-1, 1], without a pattern that a transform would notice.
   pure function noise(n) result(values)
      integer, intent(in) :: n
      real(wp) :: values(n)
      integer :: i

      values = [(real(sin(real(i + n, dp)**2), wp), i=1, n)]
   end function

   subroutine gauss_plan(plan, nlat, nlon, lmax, options)
      type(bfsht_plan), intent(inout) :: plan
      integer, intent(in) :: nlat, nlon, lmax
      type(bfsht_options), intent(in), optional :: options
      type(bfsht_options) :: chosen
      type(bfsht_grid) :: grid

      if (present(options)) chosen = options
      chosen%precision = working_precision
      call grid%gauss(nlat, nlon)
      call plan%create(grid, lmax, chosen)
      call grid%destroy()
   end subroutine
end module
