module kernels
   use check
   implicit none

   type, extends(bfsht_column_source) :: cosines
      real(dp) :: frequency
      integer :: asked = 0
   contains
      procedure :: columns => cosine_columns
   end type

   type, extends(bfsht_progress_monitor) :: quota
      real(dp) :: most = 2, done = -1
   contains
      procedure :: progress => within_quota
   end type

contains

   subroutine cosine_columns(self, first, values, stat)
      class(cosines), intent(inout) :: self
      integer, intent(in) :: first
      real(c_double), intent(out) :: values(:, :)
      integer, intent(out) :: stat
      integer :: i, j

      do concurrent(i=1:size(values, 1), j=1:size(values, 2))
         values(i, j) = cos(self%frequency*i*(first + j - 1))
      end do
      self%asked = self%asked + size(values, 2)
      stat = merge(0, 42, self%frequency > 0)
   end subroutine

   logical function within_quota(self, fraction)
      class(quota), intent(inout) :: self
      real(c_double), intent(in) :: fraction

      self%done = fraction
      within_quota = fraction < self%most
   end function

   logical function refuse(fraction)
      real(c_double), intent(in) :: fraction

      refuse = fraction < 0
   end function
end module

!> Callbacks that carry their own data.
program contexts
   use kernels
   implicit none
   integer, parameter :: rows = 120, cols = 90
   type(bfsht_options), parameter :: tables = bfsht_options(method=BFSHT_METHOD_BUTTERFLY)
   type(bfsht_butterfly) :: butterfly
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   type(bfsht_options) :: options
   type(cosines) :: matrix
   type(quota), target :: watcher
   real(dp) :: x(cols), y(rows)
   integer :: i, k

   x = 0
   x(7) = 1
   do k = 1, 2
      matrix = cosines(frequency=0.001_dp*k)
      options%monitor => watcher
      call butterfly%from_source(rows, cols, matrix, options)
      call butterfly%apply(x, y)
      call expect_small(y - [(cos(0.007_dp*k*i), i=1, rows)], 'the column of this context', 1e-12_dp)
      call expect(matrix%asked == cols .and. watcher%done >= 1, 'the contexts are the caller''s own')
   end do
   matrix%frequency = -1
   call butterfly%from_source(rows, cols, matrix, stat=stat, errmsg=errmsg)
   call expect_refused('returned 42', BFSHT_ERROR_CALLBACK)

   call grid%gauss(128, 256)
   options = tables
   options%monitor => watcher
   watcher = quota(most=0.5_dp)
   call plan%create(grid, 127, options, stat, errmsg)
   call expect_refused('cancel', BFSHT_ERROR_CANCELLED)
   call expect(watcher%done >= 0.5_dp, 'the monitor cancels')

   watcher = quota()
   options%progress => refuse
   call plan%create(grid, 127, options, stat, errmsg)
   call expect_refused('cancel', BFSHT_ERROR_CANCELLED)
   call expect(watcher%done < 0, 'the plain callback comes first')
   call grid%destroy()
end program
