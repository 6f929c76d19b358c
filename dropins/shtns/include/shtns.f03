! The Fortran 2003 interface of SHTns 3.7, as bfsht provides it. shtns.h says what each name means.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Include it among the declarations of a unit that uses iso_c_binding. It has SHTns's names and no others, since a
! program may have declared the remaining C functions itself.

integer(c_int), parameter :: SHT_ORTHONORMAL = 0, SHT_FOURPI = 1, SHT_SCHMIDT = 2
integer(c_int), parameter :: SHT_NO_CS_PHASE = 1024, SHT_REAL_NORM = 2048

integer(c_int), parameter :: SHT_GAUSS = 0, SHT_AUTO = 1, SHT_REG_FAST = 2, SHT_REG_DCT = 3
integer(c_int), parameter :: SHT_QUICK_INIT = 4, SHT_REG_POLES = 5, SHT_GAUSS_FLY = 6
integer(c_int), parameter :: SHT_NATIVE_LAYOUT = 0, SHT_THETA_CONTIGUOUS = 256, SHT_PHI_CONTIGUOUS = 512
integer(c_int), parameter :: SHT_SOUTH_POLE_FIRST = 8192, SHT_ALLOW_PADDING = 65536, SHT_ROBERT_FORM = 131072
integer(c_int), parameter :: SHT_SCALAR_ONLY = 4096, SHT_LOAD_SAVE_CFG = 16384, SHT_ALLOW_GPU = 32768

! What a configuration points to, for c_f_pointer. Only the library writes it.
type, bind(c) :: shtns_info
   integer(c_int) :: nlm
   integer(c_short) :: lmax, mmax, mres, nlat_2
   integer(c_int) :: nlat, nphi, nspat
   type(c_ptr) :: li, mi, ct, st
   integer(c_int) :: nlat_padded, nlm_cplx
end type

interface
   ! ---- Configurations ----
   integer(c_int) function shtns_use_threads(num_threads) bind(c, name='shtns_use_threads')
      import
      integer(c_int), value :: num_threads
   end function
   type(c_ptr) function shtns_create(lmax, mmax, mres, norm) bind(c, name='shtns_create')
      import
      integer(c_int), value :: lmax, mmax, mres, norm
   end function
   subroutine shtns_set_grid(shtns, flags, eps, nlat, nphi) bind(c, name='shtns_set_grid')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: flags, nlat, nphi
      real(c_double), value :: eps
   end subroutine
   subroutine shtns_set_grid_auto(shtns, flags, eps, nl_order, nlat, nphi) bind(c, name='shtns_set_grid_auto')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: flags, nl_order
      real(c_double), value :: eps
      integer(c_int), intent(inout) :: nlat, nphi
   end subroutine
   type(c_ptr) function shtns_init(flags, lmax, mmax, mres, nlat, nphi) bind(c, name='shtns_init')
      import
      integer(c_int), value :: flags, lmax, mmax, mres, nlat, nphi
   end function
   type(c_ptr) function shtns_create_with_grid(shtns, mmax, nofft) bind(c, name='shtns_create_with_grid')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: mmax, nofft
   end function
   subroutine shtns_robert_form(shtns, robert) bind(c, name='shtns_robert_form')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: robert
   end subroutine
   subroutine shtns_unset_grid(shtns) bind(c, name='shtns_unset_grid')
      import
      type(c_ptr), value :: shtns
   end subroutine
   subroutine shtns_destroy(shtns) bind(c, name='shtns_destroy')
      import
      type(c_ptr), value :: shtns
   end subroutine
   subroutine shtns_reset() bind(c, name='shtns_reset')
   end subroutine
   type(c_ptr) function shtns_malloc(bytes) bind(c, name='shtns_malloc')
      import
      integer(c_size_t), value :: bytes
   end function
   subroutine shtns_free(p) bind(c, name='shtns_free')
      import
      type(c_ptr), value :: p
   end subroutine
   subroutine shtns_verbose(i) bind(c, name='shtns_verbose')
      import
      integer(c_int), value :: i
   end subroutine
   subroutine shtns_print_cfg(shtns) bind(c, name='shtns_print_cfg')
      import
      type(c_ptr), value :: shtns
   end subroutine
   subroutine shtns_print_version() bind(c, name='shtns_print_version')
   end subroutine

   ! ---- The subscript of (l,m), from 1, and the l and m of a subscript ----
   integer(c_int) function shtns_lmidx(shtns, l, m) bind(c, name='shtns_lmidx_fortran')
      import
      type(c_ptr), value :: shtns
      integer(c_int), intent(in) :: l, m
   end function
   integer(c_int) function shtns_lm2l(shtns, lm) bind(c, name='shtns_lm2l_fortran')
      import
      type(c_ptr), value :: shtns
      integer(c_int), intent(in) :: lm
   end function
   integer(c_int) function shtns_lm2m(shtns, lm) bind(c, name='shtns_lm2m_fortran')
      import
      type(c_ptr), value :: shtns
      integer(c_int), intent(in) :: lm
   end function

   ! ---- Constants of a configuration ----
   real(c_double) function sh00_1(shtns) bind(c, name='sh00_1')
      import
      type(c_ptr), value :: shtns
   end function
   real(c_double) function sh10_ct(shtns) bind(c, name='sh10_ct')
      import
      type(c_ptr), value :: shtns
   end function
   real(c_double) function sh11_st(shtns) bind(c, name='sh11_st')
      import
      type(c_ptr), value :: shtns
   end function
   real(c_double) function shlm_e1(shtns, l, m) bind(c, name='shlm_e1')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: l, m
   end function
   subroutine shtns_gauss_wts(shtns, wts) bind(c, name='shtns_gauss_wts')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(inout) :: wts(*)
   end subroutine

   ! ---- Transforms of real fields ----
   subroutine SH_to_spat(shtns, Qlm, Vr) bind(c, name='SH_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      real(c_double), intent(inout) :: Vr(*)
   end subroutine
   subroutine SHsph_to_spat(shtns, Slm, Vt, Vp) bind(c, name='SHsph_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Slm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHtor_to_spat(shtns, Tlm, Vt, Vp) bind(c, name='SHtor_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Tlm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHsphtor_to_spat(shtns, Slm, Tlm, Vt, Vp) bind(c, name='SHsphtor_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Slm(*), Tlm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHqst_to_spat(shtns, Qlm, Slm, Tlm, Vr, Vt, Vp) bind(c, name='SHqst_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*), Slm(*), Tlm(*)
      real(c_double), intent(inout) :: Vr(*), Vt(*), Vp(*)
   end subroutine
   subroutine spat_to_SH(shtns, Vr, Qlm) bind(c, name='spat_to_SH')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vr(*)
      complex(c_double_complex), intent(inout) :: Qlm(*)
   end subroutine
   subroutine spat_to_SHsphtor(shtns, Vt, Vp, Slm, Tlm) bind(c, name='spat_to_SHsphtor')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Slm(*), Tlm(*)
   end subroutine
   subroutine spat_to_SHqst(shtns, Vr, Vt, Vp, Qlm, Slm, Tlm) bind(c, name='spat_to_SHqst')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vr(*), Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Qlm(*), Slm(*), Tlm(*)
   end subroutine
   subroutine SH_to_grad_spat(shtns, Qlm, Gt, Gp) bind(c, name='SHsph_to_spat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      real(c_double), intent(inout) :: Gt(*), Gp(*)
   end subroutine

   ! ---- The same up to degree ltr ----
   subroutine SH_to_spat_l(shtns, Qlm, Vr, ltr) bind(c, name='SH_to_spat_l')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      real(c_double), intent(inout) :: Vr(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine SHsph_to_spat_l(shtns, Slm, Vt, Vp, ltr) bind(c, name='SHsph_to_spat_l')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Slm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine SHtor_to_spat_l(shtns, Tlm, Vt, Vp, ltr) bind(c, name='SHtor_to_spat_l')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Tlm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine SHsphtor_to_spat_l(shtns, Slm, Tlm, Vt, Vp, ltr) bind(c, name='SHsphtor_to_spat_l')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Slm(*), Tlm(*)
      real(c_double), intent(inout) :: Vt(*), Vp(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine SHqst_to_spat_l(shtns, Qlm, Slm, Tlm, Vr, Vt, Vp, ltr) bind(c, name='SHqst_to_spat_l')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*), Slm(*), Tlm(*)
      real(c_double), intent(inout) :: Vr(*), Vt(*), Vp(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine spat_to_SH_l(shtns, Vr, Qlm, ltr) bind(c, name='spat_to_SH_l')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vr(*)
      complex(c_double_complex), intent(inout) :: Qlm(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine spat_to_SHsphtor_l(shtns, Vt, Vp, Slm, Tlm, ltr) bind(c, name='spat_to_SHsphtor_l')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Slm(*), Tlm(*)
      integer(c_int), value :: ltr
   end subroutine
   subroutine spat_to_SHqst_l(shtns, Vr, Vt, Vp, Qlm, Slm, Tlm, ltr) bind(c, name='spat_to_SHqst_l')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: Vr(*), Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Qlm(*), Slm(*), Tlm(*)
      integer(c_int), value :: ltr
   end subroutine

   ! ---- The same for one order ----
   subroutine SH_to_spat_ml(shtns, im, Ql, Vr, ltr) bind(c, name='SH_to_spat_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Ql(*)
      complex(c_double_complex), intent(inout) :: Vr(*)
   end subroutine
   subroutine SHsph_to_spat_ml(shtns, im, Sl, Vt, Vp, ltr) bind(c, name='SHsph_to_spat_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Sl(*)
      complex(c_double_complex), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHtor_to_spat_ml(shtns, im, Tl, Vt, Vp, ltr) bind(c, name='SHtor_to_spat_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Tl(*)
      complex(c_double_complex), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHsphtor_to_spat_ml(shtns, im, Sl, Tl, Vt, Vp, ltr) bind(c, name='SHsphtor_to_spat_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Sl(*), Tl(*)
      complex(c_double_complex), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHqst_to_spat_ml(shtns, im, Ql, Sl, Tl, Vr, Vt, Vp, ltr) bind(c, name='SHqst_to_spat_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Ql(*), Sl(*), Tl(*)
      complex(c_double_complex), intent(inout) :: Vr(*), Vt(*), Vp(*)
   end subroutine
   subroutine spat_to_SH_ml(shtns, im, Vr, Ql, ltr) bind(c, name='spat_to_SH_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Vr(*)
      complex(c_double_complex), intent(inout) :: Ql(*)
   end subroutine
   subroutine spat_to_SHsphtor_ml(shtns, im, Vt, Vp, Sl, Tl, ltr) bind(c, name='spat_to_SHsphtor_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Sl(*), Tl(*)
   end subroutine
   subroutine spat_to_SHqst_ml(shtns, im, Vr, Vt, Vp, Ql, Sl, Tl, ltr) bind(c, name='spat_to_SHqst_ml')
      import
      type(c_ptr), value :: shtns
      integer(c_int), value :: im, ltr
      complex(c_double_complex), intent(in) :: Vr(*), Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Ql(*), Sl(*), Tl(*)
   end subroutine

   ! ---- Transforms of complex fields ----
   subroutine SH_to_spat_cplx(shtns, alm, z) bind(c, name='SH_to_spat_cplx')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: alm(*)
      complex(c_double_complex), intent(inout) :: z(*)
   end subroutine
   subroutine SHsphtor_to_spat_cplx(shtns, Slm, Tlm, Vt, Vp) bind(c, name='SHsphtor_to_spat_cplx')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Slm(*), Tlm(*)
      complex(c_double_complex), intent(inout) :: Vt(*), Vp(*)
   end subroutine
   subroutine SHqst_to_spat_cplx(shtns, Qlm, Slm, Tlm, Vr, Vt, Vp) bind(c, name='SHqst_to_spat_cplx')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*), Slm(*), Tlm(*)
      complex(c_double_complex), intent(inout) :: Vr(*), Vt(*), Vp(*)
   end subroutine
   subroutine spat_cplx_to_SH(shtns, z, alm) bind(c, name='spat_cplx_to_SH')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: z(*)
      complex(c_double_complex), intent(inout) :: alm(*)
   end subroutine
   subroutine spat_cplx_to_SHsphtor(shtns, Vt, Vp, Slm, Tlm) bind(c, name='spat_cplx_to_SHsphtor')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Slm(*), Tlm(*)
   end subroutine
   subroutine spat_cplx_to_SHqst(shtns, Vr, Vt, Vp, Qlm, Slm, Tlm) bind(c, name='spat_cplx_to_SHqst')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Vr(*), Vt(*), Vp(*)
      complex(c_double_complex), intent(inout) :: Qlm(*), Slm(*), Tlm(*)
   end subroutine

   ! ---- Points and latitudes ----
   subroutine SH_to_grad_point(shtns, DrSlm, Slm, cost, phi, vr, vt, vp) bind(c, name='SH_to_grad_point')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: DrSlm(*), Slm(*)
      real(c_double), value :: cost, phi
      real(c_double), intent(inout) :: vr(*), vt(*), vp(*)
   end subroutine
   subroutine SHqst_to_point(shtns, Qlm, Slm, Tlm, cost, phi, vr, vt, vp) bind(c, name='SHqst_to_point')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*), Slm(*), Tlm(*)
      real(c_double), value :: cost, phi
      real(c_double), intent(inout) :: vr(*), vt(*), vp(*)
   end subroutine
   subroutine SH_to_lat(shtns, Qlm, cost, vr, nphi, ltr, mtr) bind(c, name='SH_to_lat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      real(c_double), value :: cost
      real(c_double), intent(inout) :: vr(*)
      integer(c_int), value :: nphi, ltr, mtr
   end subroutine
   subroutine SHqst_to_lat(shtns, Qlm, Slm, Tlm, cost, vr, vt, vp, nphi, ltr, mtr) bind(c, name='SHqst_to_lat')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*), Slm(*), Tlm(*)
      real(c_double), value :: cost
      real(c_double), intent(inout) :: vr(*), vt(*), vp(*)
      integer(c_int), value :: nphi, ltr, mtr
   end subroutine

   ! ---- Operators and rotations ----
   subroutine mul_ct_matrix(shtns, mx) bind(c, name='mul_ct_matrix')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(inout) :: mx(*)
   end subroutine
   subroutine st_dt_matrix(shtns, mx) bind(c, name='st_dt_matrix')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(inout) :: mx(*)
   end subroutine
   subroutine SH_mul_mx(shtns, mx, Qlm, Rlm) bind(c, name='SH_mul_mx')
      import
      type(c_ptr), value :: shtns
      real(c_double), intent(in) :: mx(*)
      complex(c_double_complex), intent(in) :: Qlm(*)
      complex(c_double_complex), intent(inout) :: Rlm(*)
   end subroutine
   subroutine SH_Yrotate(shtns, Qlm, alpha, Rlm) bind(c, name='SH_Yrotate')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      real(c_double), value :: alpha
      complex(c_double_complex), intent(inout) :: Rlm(*)
   end subroutine
   subroutine SH_Yrotate90(shtns, Qlm, Rlm) bind(c, name='SH_Yrotate90')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      complex(c_double_complex), intent(inout) :: Rlm(*)
   end subroutine
   subroutine SH_Xrotate90(shtns, Qlm, Rlm) bind(c, name='SH_Xrotate90')
      import
      type(c_ptr), value :: shtns
      complex(c_double_complex), intent(in) :: Qlm(*)
      complex(c_double_complex), intent(inout) :: Rlm(*)
   end subroutine
end interface
