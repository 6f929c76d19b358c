!> The transforms of a small spectral model, first as the model wrote them itself and then through bfsht, on the model's
!> own arrays. The program fails unless both give the same numbers.
!>
!> Like many models of its age, it holds coefficients as a(m + 1, l - m + 1), with room for one degree more than its
!> truncation. Its latitudes run from south to north, its Legendre functions have the mean square 1/2 and no phase,
!> and its winds are times cos(latitude).
program ported_model
   use, intrinsic :: iso_c_binding, only: dp => c_double
   use bfsht
   implicit none
   integer, parameter :: trunc = 30, mx = trunc + 1, nx = trunc + 2, nlon = 96, nlat = 48, nlev = 8
   real(dp), parameter :: radius = 6.371e6_dp, pi = acos(-1.0_dp)
   type(bfsht_plan) :: plan
   complex(dp) :: vorticity(mx, nx, nlev), divergence(mx, nx, nlev), again(mx, nx, nlev, 2)
   real(dp) :: u(nlon, nlat, nlev), v(nlon, nlat, nlev), zeta(nlon, nlat, nlev), latitude(nlat)
   real(dp) :: errors(4, nlev)
   integer :: k

   call set_up()
   latitude = plan%grid%latitudes()
   vorticity = some_field(1)
   divergence = some_field(2)
   again = 0

   call plan%synthesize(vorticity, zeta)
   call plan%synthesize_winds(radius, vorticity, divergence, u, v)
   call plan%analyze_winds(radius, u, v, again(:, :, :, 1), again(:, :, :, 2))

   do k = 1, nlev
      errors(1, k) = difference(zeta(:, :, k), own_synthesis(vorticity(:, :, k)))
      errors(2, k) = difference(u(:, :, k), own_synthesis(own_wind(divergence(:, :, k), vorticity(:, :, k), 1)))
      errors(3, k) = difference(v(:, :, k), own_synthesis(own_wind(vorticity(:, :, k), divergence(:, :, k), -1)))
      errors(4, k) = norm2([abs(again(:, :, k, 1) - vorticity(:, :, k)), abs(again(:, :, k, 2) - divergence(:, :, k))]) &
                     /norm2(abs(vorticity(:, :, k)))
   end do
   print '(a, 4es9.1)', 'mean relative differences of vorticity, u, v and the round trip:', sum(errors, 2)/nlev
   call plan%destroy()
   if (.not. all(errors < 1e-12_dp)) error stop 'the port differs from the model'

contains

   subroutine set_up()
      type(bfsht_grid) :: grid
      integer :: m

      call grid%gauss(nlat, nlon)
      call grid%set_south_first(.true.)
      call plan%create(grid, trunc, bfsht_options(normalization=BFSHT_NORM_LEGENDRE, condon_shortley=.false.))
      call plan%set_coefficient_places(first=[(2*m + 1, m=0, trunc)], degree_step=2*mx, field_len=2*mx*nx)
      call plan%set_cos_latitude()
      call grid%destroy()
   end subroutine

   !> Coefficients of a real field with no mean.
   function some_field(seed) result(a)
      integer, intent(in) :: seed
      complex(dp) :: a(mx, nx, nlev)
      integer :: m, n, level

      a = 0
      do concurrent(m=0:trunc, n=0:trunc, level=1:nlev, m + n <= trunc .and. m + n > 0)
         a(m + 1, n + 1, level) = 1e-5_dp*cmplx(sin(real(seed + m*n + level, dp)), sin(real(m*(n + seed), dp)), dp)
      end do
   end function

   !> In the 2-norm, since maxval would pass over a NaN.
   real(dp) function difference(x, y)
      real(dp), intent(in) :: x(:, :), y(:, :)

      difference = norm2(x - y)/norm2(y)
   end function

   !> In sin(lat) P(l) = eps(l + 1) P(l + 1) + eps(l) P(l - 1).
   pure real(dp) function eps(l, m)
      integer, intent(in) :: l, m

      eps = sqrt(real(l*l - m*m, dp)/(4*l*l - 1))
   end function

   !> The model's own transform, which the port deletes.
   function own_synthesis(a) result(f)
      complex(dp), intent(in) :: a(mx, nx)
      real(dp) :: f(nlon, nlat), sectoral, p(-1:1)
      complex(dp) :: fourier
      integer :: i, j, l, m

      f = 0
      do j = 1, nlat
         sectoral = sqrt(0.5_dp)
         do m = 0, trunc
            if (m > 0) sectoral = sectoral*cos(latitude(j))*sqrt(1 + 0.5_dp/m)
            p = [0.0_dp, sectoral, 0.0_dp]
            fourier = 0
            do l = m, trunc + 1
               fourier = fourier + a(m + 1, l - m + 1)*p(0)
               p(1) = (sin(latitude(j))*p(0) - eps(l, m)*p(-1))/eps(l + 1, m)
               p(-1:0) = p(0:1)
            end do
            f(:, j) = f(:, j) + merge(1, 2, m == 0)*real(fourier*exp([(cmplx(0, 2*pi*m*i/nlon, dp), i=0, nlon - 1)]))
         end do
      end do
   end function

   !> The model's own step to one of its winds, which has a zonal derivative of one field and a meridional one of the other.
   function own_wind(zonal, meridional, sign) result(wind)
      complex(dp), intent(in) :: zonal(mx, nx), meridional(mx, nx)
      integer, intent(in) :: sign
      complex(dp) :: wind(mx, nx)
      integer :: l, m, n

      wind = 0
      do m = 0, trunc
         do l = max(m, 1), trunc
            n = l - m + 1
            wind(m + 1, n) = wind(m + 1, n) - radius*cmplx(0, m, dp)*zonal(m + 1, n)/(l*(l + 1))
            wind(m + 1, n + 1) = wind(m + 1, n + 1) - sign*radius*eps(l + 1, m)*meridional(m + 1, n)/(l + 1)
            if (l > m) wind(m + 1, n - 1) = wind(m + 1, n - 1) + sign*radius*eps(l, m)*meridional(m + 1, n)/l
         end do
      end do
   end function
end program
