!> A program written for SHTns, in the manner of a dynamo code. It checks itself against closed forms.
program client
   use, intrinsic :: iso_c_binding
   implicit none
   include 'shtns.f03'
   integer, parameter :: dp = c_double, lmax = 21, mres = 2
   type(c_ptr) :: handle
   type(shtns_info), pointer :: info
   real(dp), pointer :: ct(:), st(:)
   real(dp), allocatable :: vr(:, :), vt(:, :), vp(:, :), weights(:), mx(:)
   complex(dp), allocatable :: q(:), s(:), t(:), again(:, :), rings(:, :)
   real(dp) :: point(3)
   integer :: nlat = 0, nphi = 0, lm

   if (shtns_use_threads(1) /= 1) error stop 'threads'
   handle = shtns_create(lmax, 10, mres, SHT_ORTHONORMAL + SHT_NO_CS_PHASE)
   call shtns_set_grid_auto(handle, SHT_GAUSS + SHT_THETA_CONTIGUOUS + SHT_ALLOW_PADDING, 1e-10_dp, 2, nlat, nphi)
   call shtns_robert_form(handle, 1)
   call c_f_pointer(handle, info)
   call c_f_pointer(info%ct, ct, [nlat])
   call c_f_pointer(info%st, st, [nlat])
   if (any([nlat, nphi, info%nlat_padded, info%nlm, int(info%mres)] /= [32, 32, 32, 132, mres])) error stop 'sizes'
   lm = shtns_lmidx(handle, 3, 2)
   if (any([lm, shtns_lm2l(handle, lm), shtns_lm2m(handle, lm)] /= [24, 3, 2])) error stop 'subscripts'

   allocate (vr(nlat, nphi), vt(nlat, nphi), vp(nlat, nphi), weights(info%nlat_2), mx(2*info%nlm))
   allocate (q(info%nlm), s(info%nlm), t(info%nlm), again(info%nlm, 3), rings(nlat, 2), source=(0.0_dp, 0.0_dp))
   call shtns_gauss_wts(handle, weights)
   call near([sum(weights*ct(:nlat/2)**2)], [1/3.0_dp], 'weights')

   ! Q = 1, S = cos(theta) and T = 2 cos(theta)
   q(1) = sh00_1(handle)
   s(2) = sh10_ct(handle)
   t = 2*s
   call SHqst_to_spat_l(handle, q, s, t, vr, vt, vp, 10)
   call near([vr(:, 3), vt(:, 3), vp(:, 3)], [ct**2 + st**2, -st**2, 2*st**2], 'synthesis')
   call spat_to_SHqst(handle, vr, vt, vp, again(:, 1), again(:, 2), again(:, 3))
   call near([abs([again] - [q, s, t])], spread(0.0_dp, 1, size(again)), 'analysis')
   call SHtor_to_spat_ml(handle, 0, t, rings(:, 1), rings(:, 2), ltr=lmax)
   call near(real(rings(:, 2)), 2*st**2, 'one order')
   call SHqst_to_point(handle, q, s, t, 0.6_dp, 1.0_dp, point(1:1), point(2:2), point(3:3))
   call near(point, [1.0_dp, -0.8_dp, 1.6_dp], 'a point')
   call mul_ct_matrix(handle, mx)
   call SH_mul_mx(handle, mx, q, t)
   call near(real(t), real(s), 'a product')

   call shtns_unset_grid(handle)
   call shtns_destroy(handle)

contains

   subroutine near(actual, expected, what)
      real(dp), intent(in) :: actual(:), expected(:)
      character(len=*), intent(in) :: what

      if (all(abs(actual - expected) < 1e-13_dp)) return
      print *, what, maxval(abs(actual - expected))
      error stop
   end subroutine
end program
