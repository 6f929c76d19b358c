!> Data as files hold it: rounded coordinates, NESTED order and missing values, against closed forms.
program data_of_files
   use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
   use check
   implicit none
   integer, parameter :: lmax = 4, square = (lmax + 1)**2, nlat = 11, nlon = 13
   !> In the real layout, the harmonics of degree 1 are y, z and x over unit.
   integer, parameter :: y = 2, z = 3
   real(dp), parameter :: unit = sqrt(4*pi/3), degree = pi/180
   type(bfsht_options), parameter :: options = &
      bfsht_options(layout=BFSHT_LAYOUT_REAL, condon_shortley=.false., precision=working_precision)
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   real(wp) :: latitude(nlat), longitude(nlon), a(square), b(square)
   integer :: i

   ! From the south with no poles, and westward with the first column repeated.
   latitude = [(real(-90 + 15*i, wp), i=1, nlat)]
   longitude = [(real(210 - 30*i, wp), i=1, nlon)]
   call coordinates()
   call winds_with_holes()
   call grid_queries()
   call damping()
   call nested_order()
   call trust()
   call plan%destroy()
   call grid%destroy()

contains

   !> The coefficients are 0, but for one.
   subroutine expect_only(coefficients, place, value, what)
      real(wp), intent(in) :: coefficients(square)
      integer, intent(in) :: place
      real(dp), intent(in) :: value
      character(len=*), intent(in) :: what

      call expect_small(coefficients - merge(value, 0.0_dp, [(i == place, i=1, square)]), what, 30*rounding)
   end subroutine

   subroutine coordinates()
      character(len=:), allocatable :: text

      call grid%from_coordinates(latitude*real(degree, wp), longitude, stat, errmsg)
      call expect_refused('radians')
      call grid%from_coordinates(latitude, longitude(:0), stat, errmsg)
      call expect_refused('nlon is 0')
      call grid%from_coordinates(latitude, longitude)
      call grid%describe(text)
      call expect(index(text, 'equally spaced') > 0 .and. index(text, 'westward') > 0, 'description: '//text)
      call plan%create(grid, lmax, options)
      call plan%analyze(real(spread(cos(latitude*degree), 1, nlon)*spread(sin(longitude*degree), 2, nlat), wp), a)
      call expect_only(a, y, unit, 'analysis in the order of a file')
   end subroutine

   !> A solid body turns eastward, in arrays with padding, and a few of its points are missing.
   subroutine winds_with_holes()
      type(bfsht_plan) :: padded, masked
      type(bfsht_convergence) :: convergence
      real(wp) :: u(nlon + 2, nlat), v(nlon + 2, nlat), pgp(nlon, 2, nlat), fits(square, 2)
      real(dp) :: weight(nlon, nlat)

      u = real(spread(cos(latitude*degree), 1, nlon + 2), wp)
      v = 0
      weight = 1
      u(3:4, 5) = ieee_value(garbage, ieee_quiet_nan)
      weight(3:4, 5) = 0
      call padded%with_strides(plan, ring_distance=nlon + 2)
      call masked%with_point_weights(padded, transpose(weight), stat, errmsg)
      call expect_refused('weight has shape (11, 13); it must have shape (13, 11)')
      call masked%with_point_weights(padded, weight)
      call padded%least_squares_winds(2.0_dp, u, v, a, b, rounding, 99, convergence, stat=stat, errmsg=errmsg)
      call expect_refused('is NaN')

      call masked%least_squares_winds(2.0_dp, u, v, a, b, rounding, 99, convergence)
      call expect(convergence%converged .and. convergence%residual < 10*rounding, 'convergence')
      call expect_only(a, z, unit, 'vorticity')
      call expect_only(b, z, 0.0_dp, 'divergence')
      call masked%least_squares_winds(2.0_dp, u, v, a, b, rounding, 99, convergence, potentials=.true.)
      call expect_only(a, z, -2*unit, 'stream function')
      call masked%with_point_weights(plan, [weight])
      call masked%least_squares_spin(1, u(:nlon, :), v(:nlon, :), a, b, rounding, 99, convergence)
      call expect_only(a, z, -sqrt(2.0_dp)*unit, 'spin')

      ! Both winds lie in one array of blocks.
      call padded%with_point_blocks(masked, nlon, block_distance=2*nlon)
      pgp(:, 1, :) = u(:nlon, :)
      pgp(:, 2, :) = v(:nlon, :)
      call padded%least_squares_winds(2.0_dp, pgp(:, 1:1, :), pgp(:, 2:2, :), fits(:, 1:1), fits(:, 2:2), &
                                      rounding, 99, convergence)
      call expect_only(fits(:, 1), z, unit, 'vorticity from blocks')
      call masked%destroy()
      call padded%destroy()
   end subroutine

   subroutine grid_queries()
      call expect_small(grid%point_latitudes() - [spread(latitude*degree, 1, nlon)], 'latitudes of the points', 1e-14_dp)
      call expect_small(grid%point_longitudes() - [spread(longitude*degree, 2, nlat)], 'their longitudes', 1e-14_dp)
      call expect(grid%lmax() == 5, 'the highest exact degree')
      call grid%from_coordinates(latitude(:2), longitude(:3))
      call expect(grid%lmax() == -1, 'no exact degree')
      call grid%destroy()
      call expect(size(grid%point_latitudes(stat, errmsg)) == 0, 'no points')
      call expect_refused('grid is null')
   end subroutine

   !> With the weights of an exact rule, degree 1 shrinks by 1 / (1 + 3). The plan keeps its padding.
   subroutine damping()
      type(bfsht_plan) :: damped
      type(bfsht_convergence) :: convergence
      real(wp) :: height(11, 5)

      call grid%gauss(5, 9)
      call plan%create(grid, lmax, options)
      call plan%set_strides(ring_distance=11)
      call damped%with_damping(plan, [1.0_dp], stat, errmsg)
      call expect_refused('damping has shape (1); it must have shape (5)')
      call damped%with_damping(plan, [(3.0_dp*i, i=0, lmax)])
      call plan%with_point_weights(damped, spread(grid%weights(), 1, 9))
      call damped%destroy()
      height = real(spread(sin(grid%latitudes()), 1, 11), wp)
      call plan%least_squares(height, a, rounding, 99, convergence)
      call expect_only(a, z, unit/4, 'a damped degree')
   end subroutine

   subroutine nested_order()
      real(wp) :: height(48)

      call grid%healpix_nested(2)
      call plan%create(grid, lmax, options)
      a = 0
      a(z) = real(unit, wp)
      call plan%synthesize(a, height)
      call expect_small(height(:4) - [4, 8, 8, 11]/12.0_dp, 'the first base pixel')
   end subroutine

   subroutine trust()
      call grid%equiangular(BFSHT_EQUIANGULAR_POLES, 9, 16)
      call plan%create(grid, 8)
      call expect(plan%trusted_degree(1e-6_dp) == -1, 'no analysis')
      call plan%create(grid, 8, bfsht_options(plain_quadrature=.true.))
      call expect(plan%trusted_degree(1e-6_dp) == 4, 'the degree of the plain sum')
   end subroutine
end program
