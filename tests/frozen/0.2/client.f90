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
   call data_of_a_file()

contains

   ! A solid body on a file's grid, with one point missing.
   subroutine data_of_a_file()
      real(c_double), parameter :: z = 2.046653415892977_c_double, tolerance = 1e-13_c_double
      type(bfsht_grid) :: grid
      type(bfsht_plan) :: plan, masked
      type(bfsht_convergence) :: convergence
      real(c_double) :: u(4, 3), v(4, 3), weight(4, 3)
      complex(c_double) :: a(3), b(3)
      character(len=:), allocatable :: text

      call grid%healpix_nested(2)
      call grid%from_coordinates(latitude=[-45., 0., 45.], longitude=[180., 90., 0., -90.])
      call grid%describe(text)
      call plan%create(grid, 1, bfsht_options(plain_quadrature=.true.))
      if (len(text) == 0) error stop 'the description'
      if (plan%trusted_degree(error=1e-9_c_double) /= 1) error stop 'the trusted degree'
      u = spread(cos(grid%latitudes()), 1, 4)
      v = 0
      weight = 1
      u(1, 1) = 1e30_c_double
      weight(1, 1) = 0
      call masked%with_point_weights(plan, weight=weight)
      call masked%least_squares_winds(1.0_c_double, u, v, a, b, tolerance, 50, convergence, potentials=.true.)
      if (.not. abs(a(2) + z) < 1e-9_c_double) error stop 'the stream function'
      call masked%least_squares_spin(1, u, v, a, b, tolerance, 50, convergence)
      if (.not. abs(a(2) + sqrt(2.0_c_double)*z) < 1e-9_c_double) error stop 'the spin'
      call masked%destroy()
      call plan%destroy()
      call grid%destroy()
   end subroutine
end program
