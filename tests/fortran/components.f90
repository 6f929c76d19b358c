!> Components of arrays of a derived type, as inputs and outputs of every transform, against plain arrays.
program components
   use check
   implicit none
   integer, parameter :: lmax = 5, nlat = 8, nlon = 13, terms = (lmax + 1)*(lmax + 2)/2, nlev = 2, ntracers = 2
   real(dp), parameter :: radius = 2

   type :: point
      real(wp) :: before = garbage, t, u, v, w(2), after = garbage
   end type
   type :: mode
      real(wp) :: before = garbage
      complex(wp) :: a, b
      real(wp) :: after = garbage
   end type

   type(bfsht_plan) :: plan
   type(bfsht_convergence) :: convergence
   !> Each call is made on these, and then on the plain arrays f and c, which hold the same values.
   type(point), target :: s(nlon, nlat, nlev, ntracers)
   type(mode), target :: m(terms, nlev, ntracers)
   real(wp) :: f(nlon, nlat, nlev, ntracers, 4)
   complex(wp) :: c(terms, nlev, ntracers, 2)

   call gauss_plan(plan, nlat, nlon, lmax)
   call refill()
   call many_fields()
   call one_field()
   call other_names()
   call cos_winds()
   call complex_values()
   call plan%destroy()

contains

   subroutine refill()
      f = reshape(noise(size(f)), shape(f))
      c = reshape(cmplx(noise(size(c)), noise(size(c))**2, wp), shape(c))
      s%t = f(:, :, :, :, 1)
      s%u = f(:, :, :, :, 2)
      s%v = f(:, :, :, :, 3)
      s%w(2) = f(:, :, :, :, 4)
      s%w(1) = garbage
      m%a = c(:, :, :, 1)
      m%b = c(:, :, :, 2)
   end subroutine

   subroutine compare(what)
      character(len=*), intent(in) :: what

      call expect(any(abs([f] - noise(size(f))) > 0) .or. any(abs([real(c)] - noise(size(c))) > 0), what//' wrote nothing')
      call expect(all(abs(s%t - f(:, :, :, :, 1)) + abs(s%u - f(:, :, :, :, 2)) + abs(s%v - f(:, :, :, :, 3)) &
                      + abs(s%w(2) - f(:, :, :, :, 4)) <= 0), 'the grid values of '//what)
      call expect(all(abs(m%a - c(:, :, :, 1)) + abs(m%b - c(:, :, :, 2)) <= 0), 'the coefficients of '//what)
      call expect(all(untouched(s%before) .and. untouched(s%w(1)) .and. untouched(s%after)) .and. &
                  all(untouched(m%before) .and. untouched(m%after)), 'the other components in '//what)
      call refill()
   end subroutine

   subroutine many_fields()
      associate (t => f(:, :, :, :, 1), u => f(:, :, :, :, 2), v => f(:, :, :, :, 3), w => f(:, :, :, :, 4), &
                 a => c(:, :, :, 1), b => c(:, :, :, 2))
         call plan%synthesize(m%a, s%t)
         call plan%synthesize(a, t)
         call compare('synthesize')
         call plan%analyze(s%w(2), m%b)
         call plan%analyze(w, b)
         call compare('analyze')
         call plan%synthesize_winds(radius, m%a, m%b, s%u, s%v)
         call plan%synthesize_winds(radius, a, b, u, v)
         call compare('synthesize_winds')
         call plan%analyze_winds(radius, s%u, s%v, m%a, m%b)
         call plan%analyze_winds(radius, u, v, a, b)
         call compare('analyze_winds')
         call plan%synthesize_spin(2, m%a, m%b, s%u, s%v)
         call plan%synthesize_spin(2, a, b, u, v)
         call compare('synthesize_spin')
         call plan%analyze_spin(2, s%u, s%v, m%a, m%b)
         call plan%analyze_spin(2, u, v, a, b)
         call compare('analyze_spin')
         call plan%gradient(radius, m%a, s%u, s%v)
         call plan%gradient(radius, a, u, v)
         call compare('gradient')
         call plan%adjoint_gradient(radius, s%u, s%v, m%a)
         call plan%adjoint_gradient(radius, u, v, a)
         call compare('adjoint_gradient')
         call plan%wind_derivatives(radius, m%a, m%b, s%u, s%v, s%t, s%w(2))
         call plan%wind_derivatives(radius, a, b, u, v, t, w)
         call compare('wind_derivatives')
         call plan%adjoint_derivatives(radius, s%t, s%u, s%v, m%a)
         call plan%adjoint_derivatives(radius, t, u, v, a)
         call compare('adjoint_derivatives')
         call plan%least_squares(s%t, m%a, 1e-4_dp, 3, convergence)
         call plan%least_squares(t, a, 1e-4_dp, 3, convergence)
         call compare('least_squares')
      end associate
   end subroutine

   subroutine one_field()
      associate (t => f(:, :, 2, 1, 1), u => f(:, :, 2, 1, 2), v => f(:, :, 2, 1, 3), w => f(:, :, 2, 1, 4), &
                 a => c(:, 1, 2, 1), b => c(:, 1, 2, 2))
         call plan%derivatives(radius, m(:, 1, 2)%a, s(:, :, 2, 1)%t, s(:, :, 2, 1)%u, s(:, :, 2, 1)%v)
         call plan%derivatives(radius, a, t, u, v)
         call compare('derivatives')
         call plan%adjoint_wind_derivatives(radius, s(:, :, 2, 1)%u, s(:, :, 2, 1)%v, s(:, :, 2, 1)%t, s(:, :, 2, 1)%w(2), &
                                            m(:, 1, 2)%a, m(:, 1, 2)%b)
         call plan%adjoint_wind_derivatives(radius, u, v, t, w, a, b)
         call compare('adjoint_wind_derivatives')
         call plan%least_squares_winds(radius, s(:, :, 2, 1)%u, s(:, :, 2, 1)%v, m(:, 1, 2)%a, m(:, 1, 2)%b, &
                                       1e-4_dp, 3, convergence)
         call plan%least_squares_winds(radius, u, v, a, b, 1e-4_dp, 3, convergence)
         call compare('least_squares_winds')
         call plan%least_squares_spin(1, s(:, :, 2, 1)%u, s(:, :, 2, 1)%v, m(:, 1, 2)%a, m(:, 1, 2)%b, 1e-4_dp, 3, convergence)
         call plan%least_squares_spin(1, u, v, a, b, 1e-4_dp, 3, convergence)
         call compare('least_squares_spin')
      end associate
   end subroutine

   !> Components behind pointers, and those of a polymorphic array.
   subroutine other_names()
      real(wp), pointer :: t(:, :, :, :)
      complex(wp), pointer :: a(:, :, :)

      t => s%t
      a => m%a
      call plan%synthesize(a, t)
      call plan%synthesize(c(:, :, :, 1), f(:, :, :, :, 1))
      call compare('synthesize through pointers')
      call plan%analyze(t, a)
      call plan%analyze(f(:, :, :, :, 1), c(:, :, :, 1))
      call compare('analyze through pointers')
      call polymorphic(s, m)
      call plan%derivatives(radius, c(:, :, :, 1), f(:, :, :, :, 1), f(:, :, :, :, 2), f(:, :, :, :, 3))
      call compare('polymorphic arrays')
   end subroutine

   subroutine polymorphic(points, modes)
      class(point), intent(inout) :: points(:, :, :, :)
      class(mode), intent(in) :: modes(:, :, :)

      call plan%derivatives(radius=radius, coefficients=modes%a, field=points%t, eastward=points%u, northward=points%v)
   end subroutine

   subroutine cos_winds()
      type(bfsht_spectrum) :: winds
      type(mode) :: wind(terms + lmax + 1, nlev)
      complex(wp) :: u(size(wind, 1), nlev), v(size(wind, 1), nlev)

      call winds%create(lmax + 1, bfsht_options(mmax=lmax))
      call plan%spectrum%to_cos_winds(winds, radius, m(:, :, 1)%a, m(:, :, 1)%b, wind%a, wind%b)
      call plan%spectrum%to_cos_winds(winds, radius, c(:, :, 1, 1), c(:, :, 1, 2), u, v)
      call expect(all(abs(wind%a - u) + abs(wind%b - v) <= 0 .and. untouched(wind%after)), 'to_cos_winds')
      call plan%spectrum%from_cos_winds(winds, radius, wind%a, wind%b, m(:, :, 2)%a, m(:, :, 2)%b)
      call plan%spectrum%from_cos_winds(winds, radius, u, v, c(:, :, 2, 1), c(:, :, 2, 2))
      call compare('from_cos_winds')
      call winds%destroy()
   end subroutine

   !> In the complex layout, with the coefficients also as real numbers.
   subroutine complex_values()
      type(bfsht_plan) :: other
      type(mode) :: values(nlon, nlat, nlev, ntracers)
      real(wp) :: scalars(2*(lmax + 1)**2, nlev, ntracers)
      complex(wp) :: expected(nlon, nlat, nlev, ntracers)

      call gauss_plan(other, nlat, nlon, lmax, bfsht_options(layout=BFSHT_LAYOUT_COMPLEX))
      scalars = reshape(noise(size(scalars)), shape(scalars))
      call other%synthesize(cmplx(scalars(1::2, :, :), scalars(2::2, :, :), wp), expected)
      call other%synthesize(scalars, values%a)
      call expect(all(abs(values%a - expected) <= 0 .and. untouched(values%after)), 'complex values')
      call other%destroy()
   end subroutine
end program
