! A Fortran program written for bfsht 0.2, of what that release added. Never edit it.
module callbacks
   use, intrinsic :: iso_c_binding, only: c_double
   use bfsht
   implicit none

   ! The matrix with the entries scale * i * j.
   type, extends(bfsht_column_source) :: products
      real(c_double) :: scale = 1
   contains
      procedure :: columns
   end type

   type, extends(bfsht_progress_monitor) :: recorder
      real(c_double) :: done = -1
      logical :: go_on = .true.
   contains
      procedure :: progress
   end type

contains

   subroutine columns(self, first, values, stat)
      class(products), intent(inout) :: self
      integer, intent(in) :: first
      real(c_double), intent(out) :: values(:, :)
      integer, intent(out) :: stat
      integer :: i, j

      do j = 1, size(values, 2)
         values(:, j) = [(self%scale*i*(first + j - 1), i=1, size(values, 1))]
      end do
      stat = 0
   end subroutine

   logical function progress(self, fraction)
      class(recorder), intent(inout) :: self
      real(c_double), intent(in) :: fraction

      self%done = fraction
      progress = self%go_on
   end function
end module

program client
   use callbacks
   implicit none
   type(products) :: matrix
   type(recorder), target :: monitor
   type(bfsht_options) :: options
   type(bfsht_butterfly) :: butterfly
   real(c_double) :: x(20) = 1, y(30)
   character(len=200) :: errmsg
   integer :: i, stat

   matrix%scale = 0.5_c_double
   options%monitor => monitor
   call butterfly%from_source(rows=30, cols=20, source=matrix, options=options)
   call butterfly%apply(x, y)
   if (.not. all(abs(y - [(105*i, i=1, 30)]) < 1e-9_c_double)) error stop 'the product'
   if (monitor%done < 1) error stop 'the progress'
   monitor%go_on = .false.
   call butterfly%from_source(30, 20, matrix, options, stat, errmsg)
   if (stat /= BFSHT_ERROR_CANCELLED) error stop 'the cancellation'
   call butterfly%destroy()
end program
