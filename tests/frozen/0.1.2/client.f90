!> A Fortran program written for bfsht 0.1.2, of what that release added. Never edit it.
program client
   use, intrinsic :: iso_c_binding, only: dp => c_double
   use bfsht
   implicit none
   integer, parameter :: lmax = 3, nlat = 4, nlon = 8, terms = 10
   integer, parameter :: older(7) = [BFSHT_QUANTITY_SCALAR, BFSHT_QUANTITY_WINDS, BFSHT_QUANTITY_POTENTIALS, &
      BFSHT_QUANTITY_SPIN, BFSHT_QUANTITY_GRADIENT, BFSHT_QUANTITY_DERIVATIVES, BFSHT_QUANTITY_WIND_DERIVATIVES]
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   complex(dp) :: a(terms, 3), shifted(terms + 1), rings(nlat, 3)
   real(dp) :: latitudes(nlat), f(nlon, nlat, 4), g(nlon, nlat, 2), columns(nlat, nlon), blocks(16, 2)
   character(len=200) :: errmsg
   integer :: i, j, stat

   if (BFSHT_VERSION_MAJOR*10000 + BFSHT_VERSION_MINOR*100 + BFSHT_VERSION_PATCH < 102) error stop 'the version'
   if (any(older /= [(i, i=0, 6)])) error stop 'the quantities'

   ! A latitude and a longitude for each point.
   call grid%gauss(nlat, nlon)
   latitudes = grid%latitudes()
   call grid%from_coordinates([((latitudes(j)*45/atan(1.0_dp), i=1, nlon), j=1, nlat)], [((45.0_dp*i, i=0, nlon - 1), j=1, nlat)])
   call plan%create(grid, lmax, bfsht_options(normalization=BFSHT_NORM_SCHMIDT))

   block
      type(bfsht_plan) :: damped
      type(bfsht_convergence) :: convergence
      if (grid%lmax() /= lmax) error stop 'the degree of the grid'
      call near(grid%point_latitudes(), [spread(latitudes, 1, nlon)], 'the latitudes of the points')
      call near(grid%point_longitudes(), [((atan(1.0_dp)*i, i=0, nlon - 1), j=1, nlat)], 'their longitudes')
      call damped%with_damping(plan=plan, damping=[1.0_dp, 1e15_dp, 1e15_dp, 1e15_dp])
      f = 1
      call damped%least_squares(f(:, :, 1), a(:, 1), 1e-14_dp, 9, convergence)
      call near([real(a(1, 1))], [0.5_dp], 'a damped mean')
      call damped%destroy()
   end block

   ! Each array holds sin(latitude), and a degree 2 that is left out.
   a = 0
   a(2, :) = 1
   a(3, :) = 5
   call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_WINDS, a(:, 1), f(:, :, 1), a(:, 2), f(:, :, 2), &
                      a(:, 3), f(:, :, 3), radius=2.0_dp, top_degree=1)
   call near([f(1, :, :3)], [sin(latitudes), cos(latitudes), -cos(latitudes)], 'a scalar with a wind')
   call plan%apply_to(op=BFSHT_ANALYSIS, quantity=BFSHT_QUANTITY_SCALAR_POTENTIALS, a1=a(:, 1), a2=a(:, 2), a3=a(:, 3), &
                      f1=f(:, :, 1), f2=f(:, :, 2), f3=f(:, :, 3), radius=2.0_dp, top_degree=BFSHT_ALL)
   call near([real(a(2, :)), abs(a(3, :))], [1, -2, -2, 0, 0, 0]*1.0_dp, 'a scalar with potentials')
   call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR, a(:lmax + 1, :), rings, order=0)
   call near(real(rings(:, 2)), -2*sin(latitudes), 'one order')
   call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SPIN, a(:, 1), g(:, :, 1), a(:, 1), g(:, :, 2), spin=1)
   call near(abs(g(1, :, 1)), cos(latitudes)/sqrt(2.0_dp), 'a spin')

   call plan%set_cos_latitude(cos_latitude=.true.)
   call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_WIND_DERIVATIVES, a(:, 1), f(:, :, 1), a(:, 1), f(:, :, 2), &
                      f3=f(:, :, 3), f4=f(:, :, 4), radius=2.0_dp, stat=stat, errmsg=errmsg)
   call near([f(1, :, 1), f(1, :, 4), real(stat, dp)], [cos(latitudes)**2, 0*latitudes, 0.0_dp], 'winds times the cosine')
   call plan%set_point_blocks(block_points=16, block_distance=0)
   call plan%synthesize(a(:, 1), blocks)
   call near(blocks(1, :), sin(latitudes(::2)), 'point blocks')

   call plan%create(grid, lmax, bfsht_options(normalization=BFSHT_NORM_SCHMIDT))
   call plan%set_latitude_fastest(longitude_distance=nlat)
   call plan%set_coefficient_places(first=[3, 11, 17, 21], top_degree=[3, 3, 3, 3], degree_step=2, field_len=22)
   call plan%set_strides(grid_distance=0, ring_distance=0, coefficient_distance=22, field_fastest=.false.)
   shifted = [(9.0_dp, 9.0_dp), a(:, 1)]
   call plan%synthesize(shifted, columns)
   call near(columns(:, 1), sin(latitudes), 'a layout that was set in place')

   block
      real(dp) :: y(2), dy(2), ey(2)
      call plan%create(grid, lmax, bfsht_options(normalization=BFSHT_NORM_SCHMIDT, openmp=.true.))
      call plan%spectrum%legendre(m=0, colatitude=1.0_dp, values=y, derivatives=dy, eastward=ey)
      call near([y(2), dy(2), ey(2)], [cos(1.0_dp), -sin(1.0_dp), 0.0_dp], 'Legendre functions')
   end block

   call chemistry()
   call orientations()
   call plan%destroy()
   call grid%destroy()
   print '(a)', 'the Fortran client of 0.1.2 passes'

contains

   subroutine chemistry()
      type(bfsht_spectrum) :: linear
      type(bfsht_harmonics) :: solid
      type(bfsht_product) :: product
      real(dp), parameter :: xyz(3, 1) = reshape([0, 0, 2], [3, 1])
      real(dp) :: moments(4), values(4, 1), gradients(4, 3, 1), value, gradient(3)

      call linear%create(1, bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT))
      call solid%create(spectrum=linear, radial=BFSHT_RADIAL_REGULAR)
      call solid%values(xyz=xyz, values=values, gradients=gradients)
      call solid%moments(xyz=xyz, charges=[1.0_dp], coefficients=moments, dipoles=xyz/2)
      call solid%sum(xyz=xyz(:, 1), coefficients=moments, values=value, gradients=gradient)
      call near([values(3, 1), gradients(3, 3, 1), value, gradient(3)], [2, 1, 7, 3]*1.0_dp, 'harmonics')
      call product%create(a=linear, b=linear, result=linear)
      call product%apply(a=moments, b=moments, result=values(:, 1))
      call near(values(:, 1), [4, 0, 6, 0]*1.0_dp, 'a product')
      call near([linear%gaunt(0, 0, 0, 0, 0, 0), bfsht_wigner_3j(l1=2, l2=1, l3=1, m1=1, m2=-1, m3=0)], &
                [16*atan(1.0_dp), -sqrt(0.1_dp)], 'symbols')
      call product%destroy()
      call solid%destroy()
      call linear%destroy()
   end subroutine

   subroutine orientations()
      type(bfsht_so3) :: so3
      type(bfsht_spectrum) :: shells
      real(dp) :: c(10), values(3, 3, 2), moving(4, 2), angles(3), overlap

      call so3%create(lmax=1, nmax=1, nalpha=3, nbeta=2, ngamma=3, real_valued=.true.)
      call shells%create(1, bfsht_options(layout=BFSHT_LAYOUT_REAL))
      moving = reshape([0, 0, 1, 0, 0, 0, 0, 1], [4, 2])
      call so3%correlate(spectrum=shells, moving=moving(:, 1), target=moving(:, 1), values=values)
      call so3%analyze(values=values, coefficients=c)
      call so3%synthesize(coefficients=2*c(:so3%count()), values=values)
      call near([c(so3%index(1, 0, 0)), values(1, 1, 1)], [1.0_dp, 2/sqrt(3.0_dp)], 'functions of an orientation')
      call so3%align(spectrum=shells, moving=moving, target=moving, angles=angles, overlap=overlap)
      call near([angles(2), overlap], [0.0_dp, 1.0_dp], 'the best rotation')
      call shells%destroy()
      call so3%destroy()
   end subroutine

   subroutine near(actual, expected, what)
      real(dp), intent(in) :: actual(:), expected(:)
      character(len=*), intent(in) :: what

      if (all(abs(actual - expected) < 1e-13_dp)) return
      print '(2a)', 'failed: ', what
      error stop 1
   end subroutine
end program
