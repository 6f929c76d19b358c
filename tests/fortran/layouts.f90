!> Arrays as models hold them, derivatives, and the order step.
program layouts
   use check
   implicit none
   integer, parameter :: lmax = 5, nlat = 8, nlon = 16, points = nlat*nlon, terms = 21, nlev = 3, ntracers = 2
   real(dp), parameter :: radius = 2
   type(bfsht_plan) :: plain
   complex(wp) :: a(terms, nlev, ntracers)
   real(wp) :: expected(nlon, nlat, nlev, ntracers)
   integer :: tracer

   call gauss_plan(plain, nlat, nlon, lmax)
   a = reshape(cmplx(noise(size(a)), noise(size(a))**2, wp), shape(a))
   a(:lmax + 1, :, :) = real(a(:lmax + 1, :, :))
   do tracer = 1, ntracers
      call plain%synthesize(a(:, :, tracer), expected(:, :, :, tracer))
   end do
   call levels_and_tracers()
   call rectangles_with_the_latitude_fastest()
   call sections_of_blocks()
   call sections_with_the_field_fastest()
   call winds_times_the_cosine()
   call a_sector()
   call layouts_set_in_place()
   call plain%destroy()

contains

   logical function same(x, y)
      real(wp), intent(in) :: x(:), y(:)

      same = all(abs(x - y) <= 0)
   end function

   subroutine levels_and_tracers()
      real(wp) :: f(nlon, nlat, nlev, ntracers), flat(points, nlev, ntracers), spaced(nlon, nlat, nlev, 2*ntracers)
      complex(wp) :: again(terms, nlev, ntracers)

      call plain%synthesize(a, f)
      call plain%synthesize(a, flat)
      spaced = garbage
      call plain%synthesize(a, spaced(:, :, :, ::2))
      call expect(same([f], [expected]) .and. same([flat], [expected]), 'two dimensions of fields')
      call expect(same([spaced(:, :, :, ::2)], [expected]) .and. all(untouched(spaced(:, :, :, 2::2))), 'a section of rank 4')
      call plain%analyze(spaced(:, :, :, ::2), again)
      call expect_small([real(abs(again - a), dp)], 'analysis of rank 4')
      call plain%synthesize(a, f(:, :, :2, :), stat=stat, errmsg=errmsg)
      call expect_refused('field has shape (16, 8, 2, 2); it must have shape (16, 8, 3, 2)')
      call plain%synthesize(a, flat(:, :, 1), stat=stat, errmsg=errmsg)
      call expect_refused('field has the wrong rank')
   end subroutine

   subroutine layouts_set_in_place()
      type(bfsht_plan) :: plan
      complex(wp) :: shifted(terms + 1, nlev)
      real(wp) :: f(nlat, nlon + 1, nlev), blocks(32, nlev, 4), u(nlon, nlat, 2), v(nlon, nlat, 2)
      integer :: m, ring

      call gauss_plan(plan, nlat, nlon, lmax)
      call plan%set_latitude_fastest()
      call plan%set_strides(grid_distance=nlat*(nlon + 1), stat=stat)
      call expect(stat == BFSHT_OK, 'the status of set_strides')
      call plan%set_coefficient_places([(int(2*plain%spectrum%index(m, m)) + 1, m=0, lmax)])
      call plan%set_point_blocks(32, stat=stat, errmsg=errmsg)
      call expect_refused('it cannot have point blocks too')
      call plan%set_strides(grid_distance=1.5, stat=stat, errmsg=errmsg)
      call expect_refused('grid_distance must be an integer')
      shifted = garbage
      shifted(2:, :) = a(:, :, 1)
      f = garbage
      call plan%synthesize(shifted, f)
      call expect(same([reshape(f(:, :nlon, :), [nlon, nlat, nlev], order=[2, 1, 3])], [expected(:, :, :, 1)]) .and. &
                  all(untouched(f(:, nlon + 1, :))), 'three choices in place, and two that were refused')

      call gauss_plan(plan, nlat, nlon, lmax)
      call plan%set_cos_latitude()
      call plan%gradient(radius, a(:, 1, 1), u(:, :, 1), v(:, :, 1))
      call plain%gradient(radius, a(:, 1, 1), u(:, :, 2), v(:, :, 2))
      associate (latitudes => plan%grid%latitudes())
         call expect_small([(v(:, ring, 1) - cos(latitudes(ring))*v(:, ring, 2), ring=1, nlat)], 'the cosine in place')
      end associate
      call plan%set_point_blocks(32)
      call plan%synthesize(a(:, :, 1), blocks)
      call expect(same([blocks(:, 2, :)], [expected(:, :, 2, 1)]), 'point blocks in place')
      call plan%destroy()
      call plan%set_cos_latitude(stat=stat, errmsg=errmsg)
      call expect_refused('plan is null')
   end subroutine

   !> As in SPEEDY: a(m + 1, l - m + 1).
   subroutine rectangles_with_the_latitude_fastest()
      type(bfsht_plan) :: columns, plan
      complex(wp) :: rectangle(lmax + 1, lmax + 2, nlev, ntracers), again(lmax + 1, lmax + 2, nlev, ntracers)
      real(wp) :: f(nlat, nlon, nlev, ntracers), one(nlat, nlon)
      integer :: l, m

      rectangle = garbage
      do m = 0, lmax
         do l = m, lmax
            rectangle(m + 1, l - m + 1, :, :) = a(plain%spectrum%index(l, m), :, :)
         end do
      end do
      call plain%synthesize(rectangle(:, :, 1, 1), one, stat=stat, errmsg=errmsg)
      call expect_refused('extents (6, 7), like a rectangle of orders and degrees; a field must be one dimension of 21')

      call columns%with_latitude_fastest(plain)
      call plan%with_coefficient_places(columns, [(2*m + 1, m=0, lmax)], degree_step=2*(lmax + 1), &
                                        field_len=2*(lmax + 1)*(lmax + 2))
      call columns%destroy()
      call plan%synthesize(rectangle, f)
      call expect(same([reshape(f, shape(expected), order=[2, 1, 3, 4])], [expected]), 'rectangles of rank 4')
      call plan%synthesize(rectangle(:, :, 2, 1), one)
      call expect(same([one], [f(:, :, 2, 1)]), 'one rectangle')
      again = garbage
      call plan%analyze(f(:, :, :, 1), again(:, :, :, 1))
      call expect_small([real(abs(again(:, :, :, 1) - rectangle(:, :, :, 1)), dp)], 'analysis into rectangles')
      call plan%synthesize(rectangle, expected, stat=stat, errmsg=errmsg)
      call expect_refused('it must have shape (8, 16, 3, 2)')

      call plan%with_coefficient_places(plain, [(m + 1, m=0, lmax)], degree_step=12, stat=stat, errmsg=errmsg)
      call expect_refused('collide')
      call plan%with_coefficient_places(plain, [(2*m, m=0, lmax)], stat=stat, errmsg=errmsg)
      call expect_refused('counts real numbers from 1')
      call plan%with_coefficient_places(plain, [1], stat=stat, errmsg=errmsg)
      call expect_refused('a value for each order')
   end subroutine

   subroutine sections_of_blocks()
      integer, parameter :: nproma = 24, nblocks = 6, nfields = 3*nlev + 1
      type(bfsht_plan) :: plan, tight
      real(wp) :: pgp(nproma, nfields, nblocks), copied(nproma, nfields, nblocks), f(points, nlev, 3)
      complex(wp) :: pulled(terms, nlev, 2)
      integer :: p

      call plan%with_point_blocks(plain, nproma, nproma*nfields)
      call tight%with_point_blocks(plain, nproma)
      pgp = garbage
      copied = garbage
      call plain%derivatives(radius, a(:, :, 1), f(:, :, 1), f(:, :, 2), f(:, :, 3))
      call plan%derivatives(radius, a(:, :, 1), pgp(:, 2:4, :), pgp(:, 5:7, :), pgp(:, 8:10, :))
      call tight%derivatives(radius, a(:, :, 1), copied(:, 2:4, :), copied(:, 5:7, :), copied(:, 8:10, :))
      call expect(same([f(:, :, 1)], [expected(:, :, :, 1)]), 'the values beside derivatives')
      do p = 0, points - 1
         call expect(same(pgp(mod(p, nproma) + 1, 2:, p/nproma + 1), [f(p + 1, :, :)]), 'a point in blocks')
      end do
      call expect(count(.not. untouched(pgp)) == size(f) .and. same([pgp], [copied]), 'the gaps of blocks')
      call plain%adjoint_derivatives(radius, f(:, :, 1), f(:, :, 2), f(:, :, 3), pulled(:, :, 1))
      call plan%adjoint_derivatives(radius, pgp(:, 2:4, :), pgp(:, 5:7, :), pgp(:, 8:10, :), pulled(:, :, 2))
      call expect(all(abs(pulled(:, :, 1) - pulled(:, :, 2)) <= 0), 'the adjoint from blocks')

      call plan%synthesize_winds(radius, a(:, :, 1), a(:, :, 2), pgp(:, 1:3, :), pgp(:, 3:5, :), stat=stat, errmsg=errmsg)
      call expect_refused('overlaps')
      call plan%synthesize(a(:, :, 1), pgp(:, 1:5:2, :), stat=stat, errmsg=errmsg)
      call expect_refused('no section of an array whose blocks are 240 real numbers apart')
      call plan%synthesize(a(:, :, 1), pgp, stat=stat, errmsg=errmsg)
      call expect_refused('it must have shape (24, 3, 6)')
      call tight%with_point_blocks(plain, 0, stat=stat, errmsg=errmsg)
      call expect_refused('block_points is 0')
      call plan%destroy()
   end subroutine

   !> Vorticity and divergence take turns in one array, and so do the four arrays on the grid.
   subroutine sections_with_the_field_fastest()
      type(bfsht_plan) :: plan
      real(wp) :: both(2*nlev, 2*terms), pulled(2*nlev, 2*terms), f(nlon, nlat, 4, nlev), g(nlon, nlat, nlev, 4)
      complex(wp) :: b(terms, nlev, 2)

      call plan%with_strides(plain, grid_distance=4*points, coefficient_distance=2*nlev, field_fastest=.true.)
      both = transpose(reshape(transfer(a, both), [2*terms, 2*nlev]))
      call plan%wind_derivatives(radius, both(:nlev, :), both(nlev + 1:, :), f(:, :, 1, :), f(:, :, 2, :), f(:, :, 3, :), &
                                 f(:, :, 4, :))
      call plain%wind_derivatives(radius, a(:, :, 1), a(:, :, 2), g(:, :, :, 1), g(:, :, :, 2), g(:, :, :, 3), g(:, :, :, 4))
      call expect(same([reshape(f, shape(g), order=[1, 2, 4, 3])], [g]), 'winds and derivatives between each other')
      call plan%adjoint_wind_derivatives(radius, f(:, :, 1, :), f(:, :, 2, :), f(:, :, 3, :), f(:, :, 4, :), &
                                         pulled(:nlev, :), pulled(nlev + 1:, :))
      call plain%adjoint_wind_derivatives(radius, g(:, :, :, 1), g(:, :, :, 2), g(:, :, :, 3), g(:, :, :, 4), &
                                          b(:, :, 1), b(:, :, 2))
      call expect(same([transpose(pulled)], transfer(b, both)), 'their adjoint')
      call plan%destroy()
   end subroutine

   subroutine winds_times_the_cosine()
      type(bfsht_plan) :: plan, higher
      complex(wp) :: vorticity(terms), divergence(terms), uv(28, 2), back(terms, 2)
      real(wp) :: u(nlon, nlat), v(nlon, nlat), from_step(nlon, nlat, 2)

      vorticity = [(0.0_wp, 0.0_wp), a(2:, 1, 1)]
      divergence = [(0.0_wp, 0.0_wp), a(2:, 2, 1)]
      call plan%with_cos_latitude(plain)
      call gauss_plan(higher, nlat, nlon, lmax + 1)
      call plan%synthesize_winds(radius, vorticity, divergence, u, v)
      call plan%spectrum%to_cos_winds(higher%spectrum, radius, vorticity, divergence, uv(:, 1), uv(:, 2))
      call higher%synthesize(uv, from_step)
      call expect_small(real([from_step(:, :, 1) - u, from_step(:, :, 2) - v], dp), 'winds times the cosine')
      call plan%spectrum%from_cos_winds(higher%spectrum, radius, uv(:, 1), uv(:, 2), back(:, 1), back(:, 2))
      call expect_small(real(abs([back(:, 1) - vorticity, back(:, 2) - divergence]), dp), 'the step back')
      call plan%spectrum%to_cos_winds(plan%spectrum, radius, vorticity, divergence, uv(:, 1), uv(:, 2), stat=stat, errmsg=errmsg)
      call expect_refused('u has shape (28); it must have shape (21)')
      call plan%destroy()
      call higher%destroy()
   end subroutine

   subroutine a_sector()
      type(bfsht_plan) :: plan
      complex(wp) :: held(12), even(terms)
      real(wp) :: half(nlon/2, nlat), whole(nlon, nlat)

      call gauss_plan(plan, nlat, nlon/2, lmax, bfsht_options(order_step=2))
      call plain%spectrum%convert(plan%spectrum, a(:, 1, 1), held)
      call plan%spectrum%convert(plain%spectrum, held, even)
      call plan%synthesize(held, half)
      call plain%synthesize(even, whole)
      call expect(plan%spectrum%order_step() == 2, 'the order step')
      call expect_small([real(half - whole(:nlon/2, :), dp)], 'a sector')
      call plan%destroy()
   end subroutine
end program
