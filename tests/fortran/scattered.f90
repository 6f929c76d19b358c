!> Scattered points.
program scattered
   use check
   implicit none
   !> The corners of an octahedron, which integrate degree 3. Longitudes need not lie in one period.
   real(dp), parameter :: theta(6) = pi*[0, 1, 1, 1, 1, 2]/2, phi(6) = [1.0_dp, pi*[0, 1, -2, 7]/2, 2.0_dp]
   real(dp), parameter :: outward(6) = 2*sin(phi) + 4*cos(phi)
   integer, parameter :: methods(2) = [BFSHT_METHOD_AUTO, BFSHT_METHOD_RECURRENCE]
   type(bfsht_options) :: options
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   !> In the real Schmidt basis these are the fields 1 + 2y + 3z + 4x and z.
   real(wp) :: a(4, 2) = reshape(real([1, 2, 3, 4, 0, 0, 1, 0], wp), [4, 2]), b(4, 2), f(6, 2), east(6), north(6)
   integer :: i

   call grid%scattered(theta, phi, spread(4*pi/6, 1, 6))
   call expect(all(grid%ring_lengths() == [1, 1, 1, 1, 1, 1]), 'each point is a ring')
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false., &
                           precision=working_precision)
   do i = 1, 2
      options%method = methods(i)
      call plan%create(grid, 1, options)
      call plan%synthesize(a, f)
      call expect_small([f] - [1 + sin(theta)*outward + 3*cos(theta), cos(theta)], 'synthesis')
      call plan%analyze(f, b)
      call expect_small([real(dp) :: b - a], 'the round trip')
      call plan%gradient(1.0_dp, a(:, 1), east, north)
      call expect_small([east, north] - [2*cos(phi) - 4*sin(phi), 3*sin(theta) - cos(theta)*outward], 'the gradient')
   end do

   call grid%scattered(theta, phi)
   call plan%create(grid, 1, options)
   call plan%analyze(f, b, stat=stat, errmsg=errmsg)
   call expect_refused('no weights', BFSHT_ERROR_UNSUPPORTED)
   call grid%scattered(theta, phi(:5), stat=stat, errmsg=errmsg)
   call expect_refused('longitude has shape (5); it must have shape (6)')
   call grid%scattered(phi, theta, stat=stat, errmsg=errmsg)
   call expect_refused('from 0 to pi')
   call plan%destroy()
end program
