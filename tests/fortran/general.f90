!> The general call, against fields of degree 1 in closed form.
program general
   use check
   implicit none
   integer, parameter :: lmax = 5, nlat = 8, nlon = 12, terms = 21, zonal = 2, sectoral = lmax + 2
   integer, parameter :: both = BFSHT_QUANTITY_SCALAR_WINDS
   real(dp), parameter :: radius = 2
   type(bfsht_plan) :: plan
   complex(wp) :: a(terms, 3)
   real(dp) :: theta(nlat), exact(nlon, nlat, 3)
   integer :: point

   call gauss_plan(plan, nlat, nlon, lmax, bfsht_options(normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false.))
   theta = plan%grid%colatitudes()
   ! With x = sin(theta) cos(phi): the scalar x, the stream function -radius cos(theta) and the potential radius x.
   a = 0
   a(sectoral, 1) = sqrt(0.5_wp)
   a(zonal, 2) = real(2/radius, wp)
   a(sectoral, 3) = real(-sqrt(2.0_dp)/radius, wp)
   do point = 1, nlon
      associate (phi => 2*pi*(point - 1)/nlon)
         exact(point, :, 1) = sin(theta)*cos(phi)
         exact(point, :, 2) = sin(theta) - sin(phi)
         exact(point, :, 3) = -cos(theta)*cos(phi)
      end associate
   end do
   call from_read_only_inputs(a(:, 1), a(:, 2), a(:, 3))
   call other_quantities()
   call components_to_degree_1()
   call refusals()
   call one_order()
   call plan%destroy()

contains

   subroutine from_read_only_inputs(scalar, vorticity, divergence)
      complex(wp), intent(in) :: scalar(:), vorticity(:), divergence(:)
      real(wp), dimension(nlon, nlat) :: values, u, v

      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_WINDS, scalar, values, vorticity, u, divergence, v, radius=radius)
      call expect_small([values, u, v] - [exact], 'a scalar with a wind')
   end subroutine

   subroutine other_quantities()
      real(wp) :: f(nlon, nlat, 4), g(nlon, nlat, 4)
      complex(wp) :: b(terms, 3)

      f(:, :, :3) = real(exact, wp)
      call plan%apply_to(BFSHT_ANALYSIS, BFSHT_QUANTITY_SCALAR_POTENTIALS, b(:, 1), f(:, :, 1), b(:, 2), f(:, :, 2), &
                         b(:, 3), f(:, :, 3), radius=radius)
      call expect_small([real(abs(b(:, 1) - a(:, 1)), dp), abs(b(:, 2:) + radius**2/2*a(:, 2:))], 'potentials')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_GRADIENT, a(:, 1), f(:, :, 1), f2=f(:, :, 2), radius=1.0_dp)
      call expect_small([f(:, :, 2) - exact(:, :, 3)], 'a gradient')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_WIND_DERIVATIVES, a(:, 2), f(:, :, 1), a(:, 3), f(:, :, 2), &
                         f3=f(:, :, 3), f4=f(:, :, 4), radius=radius)
      call plan%wind_derivatives(radius, a(:, 2), a(:, 3), g(:, :, 1), g(:, :, 2), g(:, :, 3), g(:, :, 4))
      call expect_small([f(:, :, :2) - exact(:, :, 2:), real(f(:, :, 3:) - g(:, :, 3:), dp)], 'the derivatives of winds')
      call plan%apply_to(BFSHT_ADJOINT_ANALYSIS, BFSHT_QUANTITY_SPIN, a(:, 2), f(:, :, 1), a(:, 3), f(:, :, 2), spin=1)
      call plan%synthesize_spin(1, a(:, 2), a(:, 3), g(:, :, 1), g(:, :, 2), op=BFSHT_ADJOINT_ANALYSIS)
      call expect_small([real(f(:, :, :2) - g(:, :, :2), dp)], 'an adjoint with a spin')
   end subroutine

   subroutine components_to_degree_1()
      type :: mode
         complex(wp) :: t = 1, vorticity = 1, other = garbage, divergence = 1
      end type
      type :: cell
         real(wp) :: t = garbage, u = garbage, other = garbage, v = garbage
      end type
      type(mode) :: modes(terms)
      type(cell) :: cells(nlon, nlat)
      integer, parameter :: low(3) = [1, zonal, sectoral]

      modes(low)%t = a(low, 1)
      modes(low)%vorticity = a(low, 2)
      modes(low)%divergence = a(low, 3)
      call plan%apply_to(BFSHT_SYNTHESIS, both, modes%t, cells%t, modes%vorticity, cells%u, modes%divergence, cells%v, &
                         radius=radius, top_degree=1)
      call expect_small([cells%t, cells%u, cells%v] - [exact], 'synthesis to degree 1')
      call plan%synthesize(modes%t, cells%t)
      call plan%apply_to(BFSHT_ANALYSIS, both, modes%t, cells%t, modes%vorticity, cells%u, modes%divergence, cells%v, &
                         radius=radius, top_degree=1)
      call expect_small(real(abs([modes%t, modes%vorticity, modes%divergence] - [a]), dp), 'analysis to degree 1')
      call expect(all(untouched(cells%other)) .and. all(untouched(real(modes%other))), 'the other components')
   end subroutine

   subroutine refusals()
      real(wp) :: f(nlon, nlat), g(nlon, nlat), turned(nlat, nlon)

      f = garbage
      call plan%apply_to(4, BFSHT_QUANTITY_SCALAR, a(:, 1), f, stat=stat, errmsg=errmsg)
      call expect_refused('op must be')
      call plan%apply_to(BFSHT_SYNTHESIS, 9, a(:, 1), f, stat=stat, errmsg=errmsg)
      call expect_refused('quantity must be')
      call plan%apply_to(BFSHT_SYNTHESIS, both, a(:, 1), f, a(:, 2), g, radius=radius, stat=stat, errmsg=errmsg)
      call expect_refused('it must have just a1, a2, a3 and f1, f2, f3')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_GRADIENT, a(:, 1), f, f3=g, radius=radius, stat=stat, errmsg=errmsg)
      call expect_refused('it must have just a1 and f1, f2')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_WINDS, a(:, 1), f, a(:, 2), g, stat=stat, errmsg=errmsg)
      call expect_refused('radius is 0')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SPIN, a(:, 1), f, a(:, 2), turned, spin=1, stat=stat, errmsg=errmsg)
      call expect_refused('f2 has shape (8, 12); it must have shape (12, 8)')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, a(:, 1), f, top_degree=-2, stat=stat, errmsg=errmsg)
      call expect_refused('top_degree is -2')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, a(:, 1), f, order=1, stat=stat, errmsg=errmsg)
      call expect_refused('all the arrays must have one rank')
      call expect(all(untouched(f)), 'an output after refusals')
   end subroutine

   subroutine one_order()
      complex(wp) :: b(lmax, 3), again(lmax, 3), rings(nlat, 3), padded(nlat + 1, 3)

      ! The plan's strides play no part, even where a section has just those gaps.
      call plan%set_strides(grid_distance=nlon*nlat + 2, coefficient_distance=2*terms)
      b = a(sectoral:sectoral + lmax - 1, :)
      call plan%apply_to(BFSHT_SYNTHESIS, both, b(:, 1), rings(:, 1), b(:, 2), rings(:, 2), b(:, 3), rings(:, 3), &
                         radius=radius, order=1)
      call expect_small(abs([rings(:, 1) - sin(theta)/2, rings(:, 2) - (0, 0.5_dp), rings(:, 3) + cos(theta)/2]), 'order 1')
      call plan%apply_to(BFSHT_ANALYSIS, both, again(:, 1), rings(:, 1), again(:, 2), rings(:, 2), again(:, 3), rings(:, 3), &
                         radius=radius, order=1)
      call expect_small([real(abs(again - b), dp)], 'the analysis of order 1')
      padded = garbage
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, a(sectoral:sectoral + lmax - 1, :), padded(:nlat, :), order=1)
      call expect_small(abs(padded(:nlat, 3) + sin(theta)/radius), 'sections with a batch of one order')
      call expect(all(untouched(real(padded(nlat + 1, :)))), 'the padding')

      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, b, rings, order=2, stat=stat, errmsg=errmsg)
      call expect_refused('a1 has shape (5, 3); it must have shape (4, 3)')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, b, padded, order=1, stat=stat, errmsg=errmsg)
      call expect_refused('f1 has shape (9, 3); it must have shape (8, 3)')
      call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, b, rings, order=lmax + 1, stat=stat, errmsg=errmsg)
      call expect_refused('order')
   end subroutine
end program
