! A Fortran program written for bfsht 0.1.1, of what that release added. Never edit it.
module callbacks
   use, intrinsic :: iso_c_binding, only: c_associated, c_double, c_float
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
   call turned_points()
   call arrays_of_models()
   if (BFSHT_KERNEL_NEON /= 4) error stop 'the constant of NEON'

contains

   ! Degree 1 and order 0 in a rectangle, on two Gauss rings, where Y(1,0) has the value y and the slope `slope`.
   subroutine arrays_of_models()
      real(c_double), parameter :: y = 0.28209479177387814_c_double, slope = 0.3989422804014327_c_double, r = 1
      type(bfsht_grid) :: grid
      type(bfsht_plan) :: plain, placed, columns, blocks, scaled, sector
      type(bfsht_spectrum) :: high
      complex(c_double) :: a(2, 2), b(2, 2), zero(2, 2), low(3, 4), u(6), v(6)
      real(c_double) :: f(2, 4, 3), pgp(4, 4, 2), errors(7)

      zero = 0
      a = 0
      a(1, 2) = 1
      call grid%gauss(2, 4)
      call plain%create(grid, 1)
      call placed%with_coefficient_places(plain, first=[1, 7], degree_step=4, field_len=8)
      call columns%with_latitude_fastest(placed)
      call columns%derivatives(r, a, f(:, :, 1), f(:, :, 2), f(:, :, 3))
      call columns%adjoint_derivatives(r, f(:, :, 1), f(:, :, 2), f(:, :, 3), b)
      errors(:3) = [f(2, 1, 1) + y, f(2, 1, 3) - slope, real(b(1, 2)) - 8*(y**2 + slope**2)]
      call blocks%with_point_blocks(placed, block_points=4, block_distance=16)
      call scaled%with_cos_latitude(blocks)
      call scaled%wind_derivatives(r, a, zero, pgp(:, 1, :), pgp(:, 2, :), pgp(:, 3, :), pgp(:, 4, :))
      call scaled%adjoint_wind_derivatives(r, pgp(:, 1, :), pgp(:, 2, :), pgp(:, 3, :), pgp(:, 4, :), b, zero)
      errors(4:5) = [pgp(4, 1, 2) - slope/sqrt(6*r), real(b(1, 2)) - 8*slope**2/6]
      low = 0
      low(2, 1) = 1
      call high%create(2)
      call plain%spectrum%to_cos_winds(high, r, low(:, 1), low(:, 2), u, v)
      call plain%spectrum%from_cos_winds(high, r, u, v, low(:, 3), low(:, 4))
      errors(6:) = [real(u(1)) - 1/sqrt(3*r), real(low(2, 3)) - 1]
      if (.not. all(abs(errors) < 1e-13_c_double)) error stop 'the arrays of models'
      call sector%create(grid, 1, bfsht_options(order_step=2))
      if (sector%spectrum%order_step() /= 2) error stop 'the order step'
      call high%destroy()
      call sector%destroy()
      call scaled%destroy()
      call blocks%destroy()
      call columns%destroy()
      call placed%destroy()
      call plain%destroy()
      call grid%destroy()
   end subroutine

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

   ! A quarter turn about y takes the field z to x, which is 1 at the first point and 0 at the second.
   subroutine turned_points()
      real(c_double), parameter :: turn(3, 3) = reshape([0, 0, -1, 0, 1, 0, 1, 0, 0], [3, 3]), z(4) = [0, 0, 1, 0]
      type(bfsht_options) :: schmidt
      type(bfsht_grid) :: grid
      type(bfsht_plan) :: plan
      type(bfsht_rotation) :: rotation
      real(c_double) :: angles(3), turned(4), values(2), d(-1:1, -1:1), r(-1:1, -1:1)
      real(c_float) :: single(4)

      schmidt = bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false.)
      call grid%scattered(colatitude=acos([0.0_c_double, 1.0_c_double]), longitude=[0.0_c_double, 1.0_c_double])
      call plan%create(grid, 1, schmidt)
      call bfsht_euler_angles(matrix=turn, angles=angles)
      call rotation%create(spectrum=plan%spectrum, options=schmidt)
      call rotation%apply(angles=angles, coefficients=z, rotated=turned)
      call plan%synthesize(turned, values)
      if (.not. all(abs(values - [1, 0]) < 1e-9_c_double)) error stop 'the turned field'
      if (.not. c_associated(rotation%handle())) error stop 'the handle'
      schmidt%precision = BFSHT_PRECISION_SINGLE
      call rotation%create(plan%spectrum, schmidt)
      call rotation%apply(angles, real(z, c_float), single)
      if (.not. all(abs(single - turned) < 1e-6_c_double)) error stop 'single precision'
      call bfsht_wigner_d(degree=1, beta=angles(2), d=d)
      call bfsht_real_rotation_matrix(degree=1, angles=angles, condon_shortley=.false., matrix=r)
      if (.not. abs(d(1, 0) + sqrt(0.5_c_double)) + abs(r(1, 0) - 1) < 1e-9_c_double) error stop 'the matrices'
      call rotation%destroy()
      call plan%destroy()
      call grid%destroy()
   end subroutine
end program
