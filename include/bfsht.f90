! bfsht: fast spherical harmonic transforms by the butterfly scheme. Fortran 2008.
! SPDX-License-Identifier: MIT OR Apache-2.0
!
! Generated from bindings/fortran and include/bfsht.h by `make generate`. Do not edit.
!
! Compile this file with the compiler and the default kinds of your own program, and link with -lbfsht.
!
! - Every procedure that can fail ends with the optional arguments stat and errmsg. Without stat, a failure
!   prints its message and is an error stop. A call refused for its arguments leaves its arrays untouched.
! - Objects are freed by destroy, which is safe to repeat. Assignment makes an alias, not a copy.
! - Array sections work. Contiguous arrays are not copied.
! - Every procedure is recursive, and none returns a string of deferred length, so that all are safe in
!   threads whatever flags this file is compiled with.
module bfsht
   use, intrinsic :: iso_c_binding
   use, intrinsic :: iso_fortran_env, only: error_unit
   implicit none
   private

   integer, parameter, public :: BFSHT_OK = 0
   integer, parameter, public :: BFSHT_ERROR_INVALID_ARGUMENT = 1
   integer, parameter, public :: BFSHT_ERROR_TOO_LARGE = 2
   integer, parameter, public :: BFSHT_ERROR_OUT_OF_MEMORY = 3
   integer, parameter, public :: BFSHT_ERROR_MEMORY_LIMIT = 4
   integer, parameter, public :: BFSHT_ERROR_UNSUPPORTED = 5
   integer, parameter, public :: BFSHT_ERROR_CALLBACK = 6
   integer, parameter, public :: BFSHT_ERROR_CANCELLED = 7
   integer, parameter, public :: BFSHT_ERROR_IO = 8
   integer, parameter, public :: BFSHT_ERROR_BAD_FILE = 9
   integer, parameter, public :: BFSHT_ERROR_MPI = 10
   integer, parameter, public :: BFSHT_ERROR_INTERNAL = 11
   integer, parameter, public :: BFSHT_SYNTHESIS = 0
   integer, parameter, public :: BFSHT_ANALYSIS = 1
   integer, parameter, public :: BFSHT_ADJOINT_SYNTHESIS = 2
   integer, parameter, public :: BFSHT_ADJOINT_ANALYSIS = 3
   integer, parameter, public :: BFSHT_EQUIANGULAR_POLES = 0
   integer, parameter, public :: BFSHT_EQUIANGULAR_MIDPOINTS = 1
   integer, parameter, public :: BFSHT_EQUIANGULAR_DRISCOLL_HEALY = 2
   integer, parameter, public :: BFSHT_METHOD_AUTO = 0
   integer, parameter, public :: BFSHT_METHOD_BUTTERFLY = 1
   integer, parameter, public :: BFSHT_METHOD_RECURRENCE = 2
   integer, parameter, public :: BFSHT_METHOD_DENSE = 3
   integer, parameter, public :: BFSHT_KERNEL_AUTO = 0
   integer, parameter, public :: BFSHT_KERNEL_AVX512 = 1
   integer, parameter, public :: BFSHT_KERNEL_AVX2 = 2
   integer, parameter, public :: BFSHT_KERNEL_BLAS = 3
   integer, parameter, public :: BFSHT_KERNEL_NEON = 4
   integer, parameter, public :: BFSHT_NORM_ORTHONORMAL = 0
   integer, parameter, public :: BFSHT_NORM_FOUR_PI = 1
   integer, parameter, public :: BFSHT_NORM_SCHMIDT = 2
   integer, parameter, public :: BFSHT_NORM_LEGENDRE = 3
   integer, parameter, public :: BFSHT_LAYOUT_PACKED = 0
   integer, parameter, public :: BFSHT_LAYOUT_REAL = 1
   integer, parameter, public :: BFSHT_LAYOUT_COMPLEX = 2
   integer, parameter, public :: BFSHT_RING_TRUNCATION_NONE = 0
   integer, parameter, public :: BFSHT_RING_TRUNCATION_IFS = 1
   integer, parameter, public :: BFSHT_PRECISION_DOUBLE = 0
   integer, parameter, public :: BFSHT_PRECISION_SINGLE = 1
   integer, parameter, public :: BFSHT_PARITY_EVEN = 0
   integer, parameter, public :: BFSHT_PARITY_ODD = 1

   public :: bfsht_version

   !> A caller's array as C needs it: contiguous, with what is known of its type and shape. It is undefined until
   !> borrow or clear. Default values would be set by a loop in each of hundreds of procedures, a third of the module.
   type :: buffer
      character(len=16) :: name
      type(c_ptr) :: address
      logical :: single
      !> Scalars in one element: 2 if it is complex, and 0 if it is of a type that no call takes.
      integer(c_int64_t) :: width
      integer :: rank
      integer(c_int64_t) :: extents(4)
      !> Whether it is a section that C takes where it lies, and then the real numbers that C counts for it.
      logical :: in_gaps
      integer(c_int64_t) :: span
      !> Holds the values of an array that is not contiguous.
      real(c_double), allocatable :: copy(:)
   end type

   !> The gaps that a plan can step over: the real numbers from one entry of an array's last dimension to the next.
   type :: array_gaps
      integer(c_int64_t) :: distance = 0
      !> Whether C counts a gap after the last entry too.
      logical :: follow_last = .true.
   end type

   ! A dummy argument with the contiguous attribute would be shorter, but gfortran then copies every array that it
   ! cannot prove contiguous at compile time.
   interface borrow
      module procedure borrow_d1, borrow_d2, borrow_d3, borrow_d4, borrow_z1, borrow_z2, borrow_z3, borrow_z4, &
         borrow_s1, borrow_s2, borrow_s3, borrow_s4, borrow_c1, borrow_c2, borrow_c3, borrow_c4
   end interface
   interface give_back
      module procedure give_back_d1, give_back_d2, give_back_d3, give_back_d4, give_back_z1, give_back_z2, &
         give_back_z3, give_back_z4, give_back_s1, give_back_s2, give_back_s3, give_back_s4, give_back_c1, &
         give_back_c2, give_back_c3, give_back_c4
   end interface
   interface assign
      module procedure assign_d1, assign_d2, assign_d3, assign_d4, assign_z1, assign_z2, assign_z3, assign_z4, &
         assign_s1, assign_s2, assign_s3, assign_s4, assign_c1, assign_c2, assign_c3, assign_c4
   end interface
   interface borrow_any
      module procedure borrow_any_u1, borrow_any_u2, borrow_any_u3, borrow_any_u4
   end interface
   interface give_back_any
      module procedure give_back_any_u1, give_back_any_u2, give_back_any_u3, give_back_any_u4
   end interface

   public :: bfsht_options, bfsht_progress, bfsht_progress_monitor, bfsht_options_handle

   abstract interface
      !> Takes the fraction of the planning that is done, from 0 to 1, and says whether to go on.
      logical function bfsht_progress(fraction)
         import :: c_double
         real(c_double), intent(in) :: fraction
      end function
   end interface

   !> A progress callback with a context: extend it with your data, and point an option's monitor at the object.
   type, abstract :: bfsht_progress_monitor
   contains
      procedure(monitor_progress), deferred :: progress
   end type

   abstract interface
      !> As bfsht_progress.
      logical function monitor_progress(self, fraction)
         import :: bfsht_progress_monitor, c_double
         class(bfsht_progress_monitor), intent(inout) :: self
         real(c_double), intent(in) :: fraction
      end function
   end interface

   !> Marks an option whose default is not a number.
   integer, parameter :: unset = -huge(0)

   !> The choices that shape a plan or a butterfly. It is a plain value: bfsht_options(threads=4).
   type :: bfsht_options
      integer :: method = BFSHT_METHOD_AUTO
      integer :: kernel = BFSHT_KERNEL_AUTO
      integer :: precision = BFSHT_PRECISION_DOUBLE
      real(c_double) :: tolerance = 1e-14_c_double
      !> 0 means all that this process may use.
      integer :: threads = 1
      !> In bytes; by default half of this process's share of the machine's or the container's memory.
      integer(c_int64_t) :: memory_limit = unset
      !> Fields that the plan will transform in its life; by default there is no end to them.
      integer(c_int64_t) :: expected_transforms = unset
      !> By default lmax.
      integer :: mmax = unset
      integer :: normalization = BFSHT_NORM_ORTHONORMAL
      logical :: condon_shortley = .true.
      integer :: layout = BFSHT_LAYOUT_PACKED
      integer :: ring_truncation = BFSHT_RING_TRUNCATION_NONE
      procedure(bfsht_progress), pointer, nopass :: progress => null()
      !> It is called after progress, unless that has cancelled the planning.
      class(bfsht_progress_monitor), pointer :: monitor => null()
      !> Only the multiples of this are orders, and a ring spans that part of the circle.
      integer :: order_step = 1
      !> Whether analysis is the sum with the grid's weights, at any degree.
      logical :: plain_quadrature = .false.
   end type

   public :: bfsht_grid

   !> Rings of equally spaced points on the sphere. By default rings run north to south, and points eastward from
   !> longitude 0. Angles are in radians. The procedures that make a grid first free the one that was there.
   type :: bfsht_grid
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> Whether it is a plan's copy, a change of which would not reach the plan.
      logical :: of_plan = .false.
   contains
      procedure :: gauss => grid_gauss
      procedure :: reduced_gauss => grid_reduced_gauss
      procedure :: octahedral => grid_octahedral
      procedure :: equiangular => grid_equiangular
      procedure :: healpix => grid_healpix
      procedure :: healpix_nested => grid_healpix_nested
      procedure :: rings => grid_rings
      procedure, private :: grid_from_coordinates_d1, grid_from_coordinates_s1
      generic :: from_coordinates => grid_from_coordinates_d1, grid_from_coordinates_s1
      procedure :: scattered => grid_scattered
      procedure :: set_first_longitude => grid_set_first_longitude
      procedure :: set_south_first => grid_set_south_first
      procedure :: points => grid_points
      procedure :: ring_count => grid_ring_count
      procedure :: colatitudes => grid_colatitudes
      procedure :: latitudes => grid_latitudes
      procedure :: first_longitudes => grid_first_longitudes
      procedure :: weights => grid_weights
      procedure :: ring_lengths => grid_ring_lengths
      procedure :: ring_offsets => grid_ring_offsets
      procedure :: describe => grid_describe
      procedure :: handle => grid_handle
      procedure :: destroy => grid_destroy
   end type

   public :: bfsht_spectrum

   !> The truncation, layout, normalization and phase of a field's coefficients. Its procedures take arrays
   !> a(count) or a(count, nfields) of either precision.
   type :: bfsht_spectrum
      private
      type(c_ptr) :: ptr = c_null_ptr
   contains
      procedure :: create => spectrum_create
      procedure :: lmax => spectrum_lmax
      procedure :: mmax => spectrum_mmax
      procedure :: order_step => spectrum_order_step
      procedure :: layout => spectrum_layout
      procedure :: normalization => spectrum_normalization
      procedure :: condon_shortley => spectrum_condon_shortley
      procedure :: count => spectrum_count
      procedure :: len => spectrum_len
      procedure :: index => spectrum_index
      procedure :: degree_order => spectrum_degree_order
      procedure, private :: spectrum_convert_d1d1, spectrum_convert_d2d2, spectrum_convert_d1z1, &
         spectrum_convert_d2z2, spectrum_convert_z1d1, spectrum_convert_z2d2, spectrum_convert_z1z1, &
         spectrum_convert_z2z2, spectrum_convert_s1s1, spectrum_convert_s2s2, spectrum_convert_s1c1, &
         spectrum_convert_s2c2, spectrum_convert_c1s1, spectrum_convert_c2s2, spectrum_convert_c1c1, &
         spectrum_convert_c2c2
      generic :: convert => spectrum_convert_d1d1, spectrum_convert_d2d2, spectrum_convert_d1z1, &
         spectrum_convert_d2z2, spectrum_convert_z1d1, spectrum_convert_z2d2, spectrum_convert_z1z1, &
         spectrum_convert_z2z2, spectrum_convert_s1s1, spectrum_convert_s2s2, spectrum_convert_s1c1, &
         spectrum_convert_s2c2, spectrum_convert_c1s1, spectrum_convert_c2s2, spectrum_convert_c1c1, &
         spectrum_convert_c2c2
      procedure, private :: spectrum_filter_d1, spectrum_filter_d2, spectrum_filter_z1, spectrum_filter_z2, &
         spectrum_filter_s1, spectrum_filter_s2, spectrum_filter_c1, spectrum_filter_c2
      generic :: filter => spectrum_filter_d1, spectrum_filter_d2, spectrum_filter_z1, spectrum_filter_z2, &
         spectrum_filter_s1, spectrum_filter_s2, spectrum_filter_c1, spectrum_filter_c2
      procedure, private :: spectrum_laplacian_d1, spectrum_laplacian_d2, spectrum_laplacian_z1, &
         spectrum_laplacian_z2, spectrum_laplacian_s1, spectrum_laplacian_s2, spectrum_laplacian_c1, &
         spectrum_laplacian_c2
      generic :: laplacian => spectrum_laplacian_d1, spectrum_laplacian_d2, spectrum_laplacian_z1, &
         spectrum_laplacian_z2, spectrum_laplacian_s1, spectrum_laplacian_s2, spectrum_laplacian_c1, &
         spectrum_laplacian_c2
      procedure, private :: spectrum_inverse_laplacian_d1, spectrum_inverse_laplacian_d2, &
         spectrum_inverse_laplacian_z1, spectrum_inverse_laplacian_z2, spectrum_inverse_laplacian_s1, &
         spectrum_inverse_laplacian_s2, spectrum_inverse_laplacian_c1, spectrum_inverse_laplacian_c2
      generic :: inverse_laplacian => spectrum_inverse_laplacian_d1, spectrum_inverse_laplacian_d2, &
         spectrum_inverse_laplacian_z1, spectrum_inverse_laplacian_z2, spectrum_inverse_laplacian_s1, &
         spectrum_inverse_laplacian_s2, spectrum_inverse_laplacian_c1, spectrum_inverse_laplacian_c2
      procedure, private :: spectrum_power_d1, spectrum_power_d2, spectrum_power_z1, spectrum_power_z2, &
         spectrum_power_s1, spectrum_power_s2, spectrum_power_c1, spectrum_power_c2
      generic :: power => spectrum_power_d1, spectrum_power_d2, spectrum_power_z1, spectrum_power_z2, &
         spectrum_power_s1, spectrum_power_s2, spectrum_power_c1, spectrum_power_c2
      procedure, private :: spectrum_cross_power_z1d1, spectrum_cross_power_z2d2, spectrum_cross_power_d1d1, &
         spectrum_cross_power_d2d2, spectrum_cross_power_z1z1, spectrum_cross_power_z2z2, spectrum_cross_power_c1s1, &
         spectrum_cross_power_c2s2, spectrum_cross_power_s1s1, spectrum_cross_power_s2s2, spectrum_cross_power_c1c1, &
         spectrum_cross_power_c2c2
      generic :: cross_power => spectrum_cross_power_z1d1, spectrum_cross_power_z2d2, spectrum_cross_power_d1d1, &
         spectrum_cross_power_d2d2, spectrum_cross_power_z1z1, spectrum_cross_power_z2z2, spectrum_cross_power_c1s1, &
         spectrum_cross_power_c2s2, spectrum_cross_power_s1s1, spectrum_cross_power_s2s2, spectrum_cross_power_c1c1, &
         spectrum_cross_power_c2c2
      procedure, private :: spectrum_evaluate_z1d1, spectrum_evaluate_z2d2, spectrum_evaluate_d1d1, &
         spectrum_evaluate_d2d2, spectrum_evaluate_z1z1, spectrum_evaluate_z2z2, spectrum_evaluate_c1s1, &
         spectrum_evaluate_c2s2, spectrum_evaluate_s1s1, spectrum_evaluate_s2s2, spectrum_evaluate_c1c1, &
         spectrum_evaluate_c2c2
      generic :: evaluate => spectrum_evaluate_z1d1, spectrum_evaluate_z2d2, spectrum_evaluate_d1d1, &
         spectrum_evaluate_d2d2, spectrum_evaluate_z1z1, spectrum_evaluate_z2z2, spectrum_evaluate_c1s1, &
         spectrum_evaluate_c2s2, spectrum_evaluate_s1s1, spectrum_evaluate_s2s2, spectrum_evaluate_c1c1, &
         spectrum_evaluate_c2c2
      procedure, private :: spectrum_to_cos_winds_u1, spectrum_to_cos_winds_u2
      generic :: to_cos_winds => spectrum_to_cos_winds_u1, spectrum_to_cos_winds_u2
      procedure, private :: spectrum_from_cos_winds_u1, spectrum_from_cos_winds_u2
      generic :: from_cos_winds => spectrum_from_cos_winds_u1, spectrum_from_cos_winds_u2
      procedure :: handle => spectrum_handle
      procedure :: destroy => spectrum_destroy
   end type

   public :: bfsht_rotation, bfsht_euler_angles, bfsht_wigner_d, bfsht_real_rotation_matrix

   !> What rotating the coefficients of a spectrum needs, apart from the angles.
   type :: bfsht_rotation
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> The scalars of one field, and whether they are pairs.
      integer(c_int64_t) :: scalars = 0
      logical :: pairs = .false.
   contains
      procedure :: create => rotation_create
      procedure, private :: rotation_apply_d1d1, rotation_apply_d2d1, rotation_apply_d2d2, rotation_apply_z1d1, &
         rotation_apply_z2d1, rotation_apply_z2d2, rotation_apply_s1s1, rotation_apply_s2s1, rotation_apply_s2s2, &
         rotation_apply_c1s1, rotation_apply_c2s1, rotation_apply_c2s2
      generic :: apply => rotation_apply_d1d1, rotation_apply_d2d1, rotation_apply_d2d2, rotation_apply_z1d1, &
         rotation_apply_z2d1, rotation_apply_z2d2, rotation_apply_s1s1, rotation_apply_s2s1, rotation_apply_s2s2, &
         rotation_apply_c1s1, rotation_apply_c2s1, rotation_apply_c2s2
      procedure :: handle => rotation_handle
      procedure :: destroy => rotation_destroy
   end type

   public :: bfsht_plan, bfsht_estimate_bytes

   !> What the with_ procedures were told of a plan's arrays. Distances are 0 if they are tight.
   type :: array_choices
      type(array_gaps) :: grid = array_gaps(), spectral = array_gaps()
      integer(c_int64_t) :: ring_distance = 0, longitude_distance = 0, block_points = 0
      !> The real numbers in the coefficients of a field, without its padding.
      integer(c_int64_t) :: field_len = 0
      logical :: latitude_fastest = .false., field_fastest = .false., has_places = .false.
   end type

   !> The tables for transforms on one grid up to one degree. Many threads may apply a plan at once.
   !>
   !> Coefficients are a(count) or a(count, nfields), and grid values f(nlon, nlat), f(points), f(nlon, nlat, nfields)
   !> or f(points, nfields). The fields can take two dimensions, as in f(nlon, nlat, nlev, ntracers).
   !> The arrays are real or complex as the layout says, and of the plan's precision.
   type :: bfsht_plan
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> The plan's own copies, which it destroys. The grid's setters are refused.
      type(bfsht_grid), public :: grid
      type(bfsht_spectrum), public :: spectrum
      !> What the extents of arrays are checked against. nlon is 0 if the rings differ in length.
      integer :: layout = BFSHT_LAYOUT_PACKED
      integer(c_int64_t) :: nlat = 0, nlon = 0, points = 0
      type(array_choices) :: arrays
   contains
      procedure :: create => plan_create
      procedure :: save => plan_save
      procedure :: load => plan_load
      procedure :: with_strides => plan_with_strides
      procedure :: with_latitude_fastest => plan_with_latitude_fastest
      procedure :: with_point_blocks => plan_with_point_blocks
      procedure :: with_coefficient_places => plan_with_coefficient_places
      procedure :: with_cos_latitude => plan_with_cos_latitude
      procedure, private :: plan_synthesize_z1d1, plan_synthesize_z1d2, plan_synthesize_z2d2, plan_synthesize_z2d3, &
         plan_synthesize_d1d1, plan_synthesize_d1d2, plan_synthesize_d2d2, plan_synthesize_d2d3, &
         plan_synthesize_z1z1, plan_synthesize_z1z2, plan_synthesize_z2z2, plan_synthesize_z2z3, &
         plan_synthesize_c1s1, plan_synthesize_c1s2, plan_synthesize_c2s2, plan_synthesize_c2s3, &
         plan_synthesize_s1s1, plan_synthesize_s1s2, plan_synthesize_s2s2, plan_synthesize_s2s3, &
         plan_synthesize_c1c1, plan_synthesize_c1c2, plan_synthesize_c2c2, plan_synthesize_c2c3, &
         plan_synthesize_u3u2, plan_synthesize_u3u3, plan_synthesize_u3u4, plan_synthesize_u4u4
      generic :: synthesize => plan_synthesize_z1d1, plan_synthesize_z1d2, plan_synthesize_z2d2, &
         plan_synthesize_z2d3, plan_synthesize_d1d1, plan_synthesize_d1d2, plan_synthesize_d2d2, &
         plan_synthesize_d2d3, plan_synthesize_z1z1, plan_synthesize_z1z2, plan_synthesize_z2z2, &
         plan_synthesize_z2z3, plan_synthesize_c1s1, plan_synthesize_c1s2, plan_synthesize_c2s2, &
         plan_synthesize_c2s3, plan_synthesize_s1s1, plan_synthesize_s1s2, plan_synthesize_s2s2, &
         plan_synthesize_s2s3, plan_synthesize_c1c1, plan_synthesize_c1c2, plan_synthesize_c2c2, &
         plan_synthesize_c2c3, plan_synthesize_u3u2, plan_synthesize_u3u3, plan_synthesize_u3u4, &
         plan_synthesize_u4u4
      procedure, private :: plan_analyze_z1d1, plan_analyze_z1d2, plan_analyze_z2d2, plan_analyze_z2d3, &
         plan_analyze_d1d1, plan_analyze_d1d2, plan_analyze_d2d2, plan_analyze_d2d3, plan_analyze_z1z1, &
         plan_analyze_z1z2, plan_analyze_z2z2, plan_analyze_z2z3, plan_analyze_c1s1, plan_analyze_c1s2, &
         plan_analyze_c2s2, plan_analyze_c2s3, plan_analyze_s1s1, plan_analyze_s1s2, plan_analyze_s2s2, &
         plan_analyze_s2s3, plan_analyze_c1c1, plan_analyze_c1c2, plan_analyze_c2c2, plan_analyze_c2c3, &
         plan_analyze_u3u2, plan_analyze_u3u3, plan_analyze_u3u4, plan_analyze_u4u4
      generic :: analyze => plan_analyze_z1d1, plan_analyze_z1d2, plan_analyze_z2d2, plan_analyze_z2d3, &
         plan_analyze_d1d1, plan_analyze_d1d2, plan_analyze_d2d2, plan_analyze_d2d3, plan_analyze_z1z1, &
         plan_analyze_z1z2, plan_analyze_z2z2, plan_analyze_z2z3, plan_analyze_c1s1, plan_analyze_c1s2, &
         plan_analyze_c2s2, plan_analyze_c2s3, plan_analyze_s1s1, plan_analyze_s1s2, plan_analyze_s2s2, &
         plan_analyze_s2s3, plan_analyze_c1c1, plan_analyze_c1c2, plan_analyze_c2c2, plan_analyze_c2c3, &
         plan_analyze_u3u2, plan_analyze_u3u3, plan_analyze_u3u4, plan_analyze_u4u4
      procedure, private :: plan_synthesize_winds_z1d1, plan_synthesize_winds_z1d2, plan_synthesize_winds_z2d2, &
         plan_synthesize_winds_z2d3, plan_synthesize_winds_d1d1, plan_synthesize_winds_d1d2, &
         plan_synthesize_winds_d2d2, plan_synthesize_winds_d2d3, plan_synthesize_winds_z1z1, &
         plan_synthesize_winds_z1z2, plan_synthesize_winds_z2z2, plan_synthesize_winds_z2z3, &
         plan_synthesize_winds_c1s1, plan_synthesize_winds_c1s2, plan_synthesize_winds_c2s2, &
         plan_synthesize_winds_c2s3, plan_synthesize_winds_s1s1, plan_synthesize_winds_s1s2, &
         plan_synthesize_winds_s2s2, plan_synthesize_winds_s2s3, plan_synthesize_winds_c1c1, &
         plan_synthesize_winds_c1c2, plan_synthesize_winds_c2c2, plan_synthesize_winds_c2c3, &
         plan_synthesize_winds_u3u2, plan_synthesize_winds_u3u3, plan_synthesize_winds_u3u4, &
         plan_synthesize_winds_u4u4
      generic :: synthesize_winds => plan_synthesize_winds_z1d1, plan_synthesize_winds_z1d2, &
         plan_synthesize_winds_z2d2, plan_synthesize_winds_z2d3, plan_synthesize_winds_d1d1, &
         plan_synthesize_winds_d1d2, plan_synthesize_winds_d2d2, plan_synthesize_winds_d2d3, &
         plan_synthesize_winds_z1z1, plan_synthesize_winds_z1z2, plan_synthesize_winds_z2z2, &
         plan_synthesize_winds_z2z3, plan_synthesize_winds_c1s1, plan_synthesize_winds_c1s2, &
         plan_synthesize_winds_c2s2, plan_synthesize_winds_c2s3, plan_synthesize_winds_s1s1, &
         plan_synthesize_winds_s1s2, plan_synthesize_winds_s2s2, plan_synthesize_winds_s2s3, &
         plan_synthesize_winds_c1c1, plan_synthesize_winds_c1c2, plan_synthesize_winds_c2c2, &
         plan_synthesize_winds_c2c3, plan_synthesize_winds_u3u2, plan_synthesize_winds_u3u3, &
         plan_synthesize_winds_u3u4, plan_synthesize_winds_u4u4
      procedure, private :: plan_analyze_winds_z1d1, plan_analyze_winds_z1d2, plan_analyze_winds_z2d2, &
         plan_analyze_winds_z2d3, plan_analyze_winds_d1d1, plan_analyze_winds_d1d2, plan_analyze_winds_d2d2, &
         plan_analyze_winds_d2d3, plan_analyze_winds_z1z1, plan_analyze_winds_z1z2, plan_analyze_winds_z2z2, &
         plan_analyze_winds_z2z3, plan_analyze_winds_c1s1, plan_analyze_winds_c1s2, plan_analyze_winds_c2s2, &
         plan_analyze_winds_c2s3, plan_analyze_winds_s1s1, plan_analyze_winds_s1s2, plan_analyze_winds_s2s2, &
         plan_analyze_winds_s2s3, plan_analyze_winds_c1c1, plan_analyze_winds_c1c2, plan_analyze_winds_c2c2, &
         plan_analyze_winds_c2c3, plan_analyze_winds_u3u2, plan_analyze_winds_u3u3, plan_analyze_winds_u3u4, &
         plan_analyze_winds_u4u4
      generic :: analyze_winds => plan_analyze_winds_z1d1, plan_analyze_winds_z1d2, plan_analyze_winds_z2d2, &
         plan_analyze_winds_z2d3, plan_analyze_winds_d1d1, plan_analyze_winds_d1d2, plan_analyze_winds_d2d2, &
         plan_analyze_winds_d2d3, plan_analyze_winds_z1z1, plan_analyze_winds_z1z2, plan_analyze_winds_z2z2, &
         plan_analyze_winds_z2z3, plan_analyze_winds_c1s1, plan_analyze_winds_c1s2, plan_analyze_winds_c2s2, &
         plan_analyze_winds_c2s3, plan_analyze_winds_s1s1, plan_analyze_winds_s1s2, plan_analyze_winds_s2s2, &
         plan_analyze_winds_s2s3, plan_analyze_winds_c1c1, plan_analyze_winds_c1c2, plan_analyze_winds_c2c2, &
         plan_analyze_winds_c2c3, plan_analyze_winds_u3u2, plan_analyze_winds_u3u3, plan_analyze_winds_u3u4, &
         plan_analyze_winds_u4u4
      procedure, private :: plan_synthesize_spin_z1d1, plan_synthesize_spin_z1d2, plan_synthesize_spin_z2d2, &
         plan_synthesize_spin_z2d3, plan_synthesize_spin_d1d1, plan_synthesize_spin_d1d2, plan_synthesize_spin_d2d2, &
         plan_synthesize_spin_d2d3, plan_synthesize_spin_z1z1, plan_synthesize_spin_z1z2, plan_synthesize_spin_z2z2, &
         plan_synthesize_spin_z2z3, plan_synthesize_spin_c1s1, plan_synthesize_spin_c1s2, plan_synthesize_spin_c2s2, &
         plan_synthesize_spin_c2s3, plan_synthesize_spin_s1s1, plan_synthesize_spin_s1s2, plan_synthesize_spin_s2s2, &
         plan_synthesize_spin_s2s3, plan_synthesize_spin_c1c1, plan_synthesize_spin_c1c2, plan_synthesize_spin_c2c2, &
         plan_synthesize_spin_c2c3, plan_synthesize_spin_u3u2, plan_synthesize_spin_u3u3, plan_synthesize_spin_u3u4, &
         plan_synthesize_spin_u4u4
      generic :: synthesize_spin => plan_synthesize_spin_z1d1, plan_synthesize_spin_z1d2, plan_synthesize_spin_z2d2, &
         plan_synthesize_spin_z2d3, plan_synthesize_spin_d1d1, plan_synthesize_spin_d1d2, plan_synthesize_spin_d2d2, &
         plan_synthesize_spin_d2d3, plan_synthesize_spin_z1z1, plan_synthesize_spin_z1z2, plan_synthesize_spin_z2z2, &
         plan_synthesize_spin_z2z3, plan_synthesize_spin_c1s1, plan_synthesize_spin_c1s2, plan_synthesize_spin_c2s2, &
         plan_synthesize_spin_c2s3, plan_synthesize_spin_s1s1, plan_synthesize_spin_s1s2, plan_synthesize_spin_s2s2, &
         plan_synthesize_spin_s2s3, plan_synthesize_spin_c1c1, plan_synthesize_spin_c1c2, plan_synthesize_spin_c2c2, &
         plan_synthesize_spin_c2c3, plan_synthesize_spin_u3u2, plan_synthesize_spin_u3u3, plan_synthesize_spin_u3u4, &
         plan_synthesize_spin_u4u4
      procedure, private :: plan_analyze_spin_z1d1, plan_analyze_spin_z1d2, plan_analyze_spin_z2d2, &
         plan_analyze_spin_z2d3, plan_analyze_spin_d1d1, plan_analyze_spin_d1d2, plan_analyze_spin_d2d2, &
         plan_analyze_spin_d2d3, plan_analyze_spin_z1z1, plan_analyze_spin_z1z2, plan_analyze_spin_z2z2, &
         plan_analyze_spin_z2z3, plan_analyze_spin_c1s1, plan_analyze_spin_c1s2, plan_analyze_spin_c2s2, &
         plan_analyze_spin_c2s3, plan_analyze_spin_s1s1, plan_analyze_spin_s1s2, plan_analyze_spin_s2s2, &
         plan_analyze_spin_s2s3, plan_analyze_spin_c1c1, plan_analyze_spin_c1c2, plan_analyze_spin_c2c2, &
         plan_analyze_spin_c2c3, plan_analyze_spin_u3u2, plan_analyze_spin_u3u3, plan_analyze_spin_u3u4, &
         plan_analyze_spin_u4u4
      generic :: analyze_spin => plan_analyze_spin_z1d1, plan_analyze_spin_z1d2, plan_analyze_spin_z2d2, &
         plan_analyze_spin_z2d3, plan_analyze_spin_d1d1, plan_analyze_spin_d1d2, plan_analyze_spin_d2d2, &
         plan_analyze_spin_d2d3, plan_analyze_spin_z1z1, plan_analyze_spin_z1z2, plan_analyze_spin_z2z2, &
         plan_analyze_spin_z2z3, plan_analyze_spin_c1s1, plan_analyze_spin_c1s2, plan_analyze_spin_c2s2, &
         plan_analyze_spin_c2s3, plan_analyze_spin_s1s1, plan_analyze_spin_s1s2, plan_analyze_spin_s2s2, &
         plan_analyze_spin_s2s3, plan_analyze_spin_c1c1, plan_analyze_spin_c1c2, plan_analyze_spin_c2c2, &
         plan_analyze_spin_c2c3, plan_analyze_spin_u3u2, plan_analyze_spin_u3u3, plan_analyze_spin_u3u4, &
         plan_analyze_spin_u4u4
      procedure, private :: plan_gradient_z1d1, plan_gradient_z1d2, plan_gradient_z2d2, plan_gradient_z2d3, &
         plan_gradient_d1d1, plan_gradient_d1d2, plan_gradient_d2d2, plan_gradient_d2d3, plan_gradient_z1z1, &
         plan_gradient_z1z2, plan_gradient_z2z2, plan_gradient_z2z3, plan_gradient_c1s1, plan_gradient_c1s2, &
         plan_gradient_c2s2, plan_gradient_c2s3, plan_gradient_s1s1, plan_gradient_s1s2, plan_gradient_s2s2, &
         plan_gradient_s2s3, plan_gradient_c1c1, plan_gradient_c1c2, plan_gradient_c2c2, plan_gradient_c2c3, &
         plan_gradient_u3u2, plan_gradient_u3u3, plan_gradient_u3u4, plan_gradient_u4u4
      generic :: gradient => plan_gradient_z1d1, plan_gradient_z1d2, plan_gradient_z2d2, plan_gradient_z2d3, &
         plan_gradient_d1d1, plan_gradient_d1d2, plan_gradient_d2d2, plan_gradient_d2d3, plan_gradient_z1z1, &
         plan_gradient_z1z2, plan_gradient_z2z2, plan_gradient_z2z3, plan_gradient_c1s1, plan_gradient_c1s2, &
         plan_gradient_c2s2, plan_gradient_c2s3, plan_gradient_s1s1, plan_gradient_s1s2, plan_gradient_s2s2, &
         plan_gradient_s2s3, plan_gradient_c1c1, plan_gradient_c1c2, plan_gradient_c2c2, plan_gradient_c2c3, &
         plan_gradient_u3u2, plan_gradient_u3u3, plan_gradient_u3u4, plan_gradient_u4u4
      procedure, private :: plan_adjoint_gradient_z1d1, plan_adjoint_gradient_z1d2, plan_adjoint_gradient_z2d2, &
         plan_adjoint_gradient_z2d3, plan_adjoint_gradient_d1d1, plan_adjoint_gradient_d1d2, &
         plan_adjoint_gradient_d2d2, plan_adjoint_gradient_d2d3, plan_adjoint_gradient_z1z1, &
         plan_adjoint_gradient_z1z2, plan_adjoint_gradient_z2z2, plan_adjoint_gradient_z2z3, &
         plan_adjoint_gradient_c1s1, plan_adjoint_gradient_c1s2, plan_adjoint_gradient_c2s2, &
         plan_adjoint_gradient_c2s3, plan_adjoint_gradient_s1s1, plan_adjoint_gradient_s1s2, &
         plan_adjoint_gradient_s2s2, plan_adjoint_gradient_s2s3, plan_adjoint_gradient_c1c1, &
         plan_adjoint_gradient_c1c2, plan_adjoint_gradient_c2c2, plan_adjoint_gradient_c2c3, &
         plan_adjoint_gradient_u3u2, plan_adjoint_gradient_u3u3, plan_adjoint_gradient_u3u4, &
         plan_adjoint_gradient_u4u4
      generic :: adjoint_gradient => plan_adjoint_gradient_z1d1, plan_adjoint_gradient_z1d2, &
         plan_adjoint_gradient_z2d2, plan_adjoint_gradient_z2d3, plan_adjoint_gradient_d1d1, &
         plan_adjoint_gradient_d1d2, plan_adjoint_gradient_d2d2, plan_adjoint_gradient_d2d3, &
         plan_adjoint_gradient_z1z1, plan_adjoint_gradient_z1z2, plan_adjoint_gradient_z2z2, &
         plan_adjoint_gradient_z2z3, plan_adjoint_gradient_c1s1, plan_adjoint_gradient_c1s2, &
         plan_adjoint_gradient_c2s2, plan_adjoint_gradient_c2s3, plan_adjoint_gradient_s1s1, &
         plan_adjoint_gradient_s1s2, plan_adjoint_gradient_s2s2, plan_adjoint_gradient_s2s3, &
         plan_adjoint_gradient_c1c1, plan_adjoint_gradient_c1c2, plan_adjoint_gradient_c2c2, &
         plan_adjoint_gradient_c2c3, plan_adjoint_gradient_u3u2, plan_adjoint_gradient_u3u3, &
         plan_adjoint_gradient_u3u4, plan_adjoint_gradient_u4u4
      procedure, private :: plan_derivatives_u1u1, plan_derivatives_u1u2, plan_derivatives_u2u2, &
         plan_derivatives_u2u3, plan_derivatives_u3u2, plan_derivatives_u3u3, plan_derivatives_u3u4, &
         plan_derivatives_u4u4
      generic :: derivatives => plan_derivatives_u1u1, plan_derivatives_u1u2, plan_derivatives_u2u2, &
         plan_derivatives_u2u3, plan_derivatives_u3u2, plan_derivatives_u3u3, plan_derivatives_u3u4, &
         plan_derivatives_u4u4
      procedure, private :: plan_adjoint_derivatives_u1u1, plan_adjoint_derivatives_u1u2, &
         plan_adjoint_derivatives_u2u2, plan_adjoint_derivatives_u2u3, plan_adjoint_derivatives_u3u2, &
         plan_adjoint_derivatives_u3u3, plan_adjoint_derivatives_u3u4, plan_adjoint_derivatives_u4u4
      generic :: adjoint_derivatives => plan_adjoint_derivatives_u1u1, plan_adjoint_derivatives_u1u2, &
         plan_adjoint_derivatives_u2u2, plan_adjoint_derivatives_u2u3, plan_adjoint_derivatives_u3u2, &
         plan_adjoint_derivatives_u3u3, plan_adjoint_derivatives_u3u4, plan_adjoint_derivatives_u4u4
      procedure, private :: plan_wind_derivatives_u1u1, plan_wind_derivatives_u1u2, plan_wind_derivatives_u2u2, &
         plan_wind_derivatives_u2u3, plan_wind_derivatives_u3u2, plan_wind_derivatives_u3u3, &
         plan_wind_derivatives_u3u4, plan_wind_derivatives_u4u4
      generic :: wind_derivatives => plan_wind_derivatives_u1u1, plan_wind_derivatives_u1u2, &
         plan_wind_derivatives_u2u2, plan_wind_derivatives_u2u3, plan_wind_derivatives_u3u2, &
         plan_wind_derivatives_u3u3, plan_wind_derivatives_u3u4, plan_wind_derivatives_u4u4
      procedure, private :: plan_adjoint_wind_derivatives_u1u1, plan_adjoint_wind_derivatives_u1u2, &
         plan_adjoint_wind_derivatives_u2u2, plan_adjoint_wind_derivatives_u2u3, plan_adjoint_wind_derivatives_u3u2, &
         plan_adjoint_wind_derivatives_u3u3, plan_adjoint_wind_derivatives_u3u4, plan_adjoint_wind_derivatives_u4u4
      generic :: adjoint_wind_derivatives => plan_adjoint_wind_derivatives_u1u1, plan_adjoint_wind_derivatives_u1u2, &
         plan_adjoint_wind_derivatives_u2u2, plan_adjoint_wind_derivatives_u2u3, plan_adjoint_wind_derivatives_u3u2, &
         plan_adjoint_wind_derivatives_u3u3, plan_adjoint_wind_derivatives_u3u4, plan_adjoint_wind_derivatives_u4u4
      procedure, private :: plan_with_point_weights_d1, plan_with_point_weights_d2
      generic :: with_point_weights => plan_with_point_weights_d1, plan_with_point_weights_d2
      procedure, private :: plan_least_squares_z1d1, plan_least_squares_z1d2, plan_least_squares_z2d2, &
         plan_least_squares_z2d3, plan_least_squares_d1d1, plan_least_squares_d1d2, plan_least_squares_d2d2, &
         plan_least_squares_d2d3, plan_least_squares_z1z1, plan_least_squares_z1z2, plan_least_squares_z2z2, &
         plan_least_squares_z2z3, plan_least_squares_c1s1, plan_least_squares_c1s2, plan_least_squares_c2s2, &
         plan_least_squares_c2s3, plan_least_squares_s1s1, plan_least_squares_s1s2, plan_least_squares_s2s2, &
         plan_least_squares_s2s3, plan_least_squares_c1c1, plan_least_squares_c1c2, plan_least_squares_c2c2, &
         plan_least_squares_c2c3, plan_least_squares_u3u2, plan_least_squares_u3u3, plan_least_squares_u3u4, &
         plan_least_squares_u4u4
      generic :: least_squares => plan_least_squares_z1d1, plan_least_squares_z1d2, plan_least_squares_z2d2, &
         plan_least_squares_z2d3, plan_least_squares_d1d1, plan_least_squares_d1d2, plan_least_squares_d2d2, &
         plan_least_squares_d2d3, plan_least_squares_z1z1, plan_least_squares_z1z2, plan_least_squares_z2z2, &
         plan_least_squares_z2z3, plan_least_squares_c1s1, plan_least_squares_c1s2, plan_least_squares_c2s2, &
         plan_least_squares_c2s3, plan_least_squares_s1s1, plan_least_squares_s1s2, plan_least_squares_s2s2, &
         plan_least_squares_s2s3, plan_least_squares_c1c1, plan_least_squares_c1c2, plan_least_squares_c2c2, &
         plan_least_squares_c2c3, plan_least_squares_u3u2, plan_least_squares_u3u3, plan_least_squares_u3u4, &
         plan_least_squares_u4u4
      procedure, private :: plan_least_squares_winds_u1u1, plan_least_squares_winds_u1u2, &
         plan_least_squares_winds_u2u2, plan_least_squares_winds_u2u3, plan_least_squares_winds_u3u2, &
         plan_least_squares_winds_u3u3, plan_least_squares_winds_u3u4, plan_least_squares_winds_u4u4
      generic :: least_squares_winds => plan_least_squares_winds_u1u1, plan_least_squares_winds_u1u2, &
         plan_least_squares_winds_u2u2, plan_least_squares_winds_u2u3, plan_least_squares_winds_u3u2, &
         plan_least_squares_winds_u3u3, plan_least_squares_winds_u3u4, plan_least_squares_winds_u4u4
      procedure, private :: plan_least_squares_spin_u1u1, plan_least_squares_spin_u1u2, &
         plan_least_squares_spin_u2u2, plan_least_squares_spin_u2u3, plan_least_squares_spin_u3u2, &
         plan_least_squares_spin_u3u3, plan_least_squares_spin_u3u4, plan_least_squares_spin_u4u4
      generic :: least_squares_spin => plan_least_squares_spin_u1u1, plan_least_squares_spin_u1u2, &
         plan_least_squares_spin_u2u2, plan_least_squares_spin_u2u3, plan_least_squares_spin_u3u2, &
         plan_least_squares_spin_u3u3, plan_least_squares_spin_u3u4, plan_least_squares_spin_u4u4
      procedure :: trusted_degree => plan_trusted_degree
      procedure :: grid_len => plan_grid_len
      procedure :: coefficient_len => plan_coefficient_len
      procedure :: bytes => plan_bytes
      procedure :: threads => plan_threads
      procedure :: kernel => plan_kernel
      procedure :: precision => plan_precision
      procedure :: describe => plan_describe
      procedure :: handle => plan_handle
      procedure :: destroy => plan_destroy
   end type

   !> The kinds of transform.
   integer, parameter :: of_scalars = 1, of_winds = 2, of_potentials = 3, of_spin = 4, of_gradient = 5
   integer, parameter :: of_derivatives = 6, of_wind_derivatives = 7

   !> A transform, with its direction and its parameter.
   type :: request
      integer :: of
      logical :: to_grid
      real(c_double) :: radius = 0
      integer :: spin = 0
   end type

   public :: bfsht_convergence

   !> How a least-squares analysis ended, for the worst of its fields.
   type :: bfsht_convergence
      integer :: iterations = 0
      real(c_double) :: residual = 0
      logical :: converged = .false.
   end type

   public :: bfsht_partition, bfsht_load, bfsht_partial_plan

   !> A division of a transform's orders and rings into parts of about equal cost. Parts count from 0, like ranks.
   type :: bfsht_partition
      private
      type(c_ptr) :: ptr = c_null_ptr
   contains
      procedure :: create => partition_create
      procedure :: parts => partition_parts
      procedure :: orders => partition_orders
      procedure :: rings => partition_rings
      procedure :: load => partition_load
      procedure :: handle => partition_handle
      procedure :: destroy => partition_destroy
   end type

   !> What the cost model expects of a part. The traffic and the times are those of one scalar field.
   type :: bfsht_load
      integer(c_int64_t) :: bytes = 0, sent_bytes = 0
      real(c_double) :: legendre_seconds = 0, fourier_seconds = 0
   end type

   !> The Legendre stage for some orders and the Fourier stage for some rings.
   !>
   !> Between the stages a field is the complex F(m, ring): fourier(norders, nlat) at the Legendre stage, and
   !> fourier(0:mmax, nrings) at the Fourier stage. Coefficients are a(count), order after order, and grid values
   !> f(points), ring after ring. A batch has the field as one more dimension, the last.
   type :: bfsht_partial_plan
      private
      type(c_ptr) :: ptr = c_null_ptr
      !> The extents of F at each stage, the first in real numbers.
      integer(c_int64_t) :: at_legendre(2) = 0, at_fourier(2) = 0
   contains
      procedure :: create => partial_plan_create
      procedure, private :: partial_plan_synthesize_legendre_z1z2, partial_plan_synthesize_legendre_z2z3, &
         partial_plan_synthesize_legendre_c1c2, partial_plan_synthesize_legendre_c2c3
      generic :: synthesize_legendre => partial_plan_synthesize_legendre_z1z2, &
         partial_plan_synthesize_legendre_z2z3, partial_plan_synthesize_legendre_c1c2, &
         partial_plan_synthesize_legendre_c2c3
      procedure, private :: partial_plan_analyze_legendre_z1z2, partial_plan_analyze_legendre_z2z3, &
         partial_plan_analyze_legendre_c1c2, partial_plan_analyze_legendre_c2c3
      generic :: analyze_legendre => partial_plan_analyze_legendre_z1z2, partial_plan_analyze_legendre_z2z3, &
         partial_plan_analyze_legendre_c1c2, partial_plan_analyze_legendre_c2c3
      procedure, private :: partial_plan_synthesize_fourier_z2d1, partial_plan_synthesize_fourier_z3d2, &
         partial_plan_synthesize_fourier_c2s1, partial_plan_synthesize_fourier_c3s2
      generic :: synthesize_fourier => partial_plan_synthesize_fourier_z2d1, partial_plan_synthesize_fourier_z3d2, &
         partial_plan_synthesize_fourier_c2s1, partial_plan_synthesize_fourier_c3s2
      procedure, private :: partial_plan_analyze_fourier_z2d1, partial_plan_analyze_fourier_z3d2, &
         partial_plan_analyze_fourier_c2s1, partial_plan_analyze_fourier_c3s2
      generic :: analyze_fourier => partial_plan_analyze_fourier_z2d1, partial_plan_analyze_fourier_z3d2, &
         partial_plan_analyze_fourier_c2s1, partial_plan_analyze_fourier_c3s2
      procedure, private :: partial_plan_synthesize_legendre_winds_z1z2, &
         partial_plan_synthesize_legendre_winds_z2z3, partial_plan_synthesize_legendre_winds_c1c2, &
         partial_plan_synthesize_legendre_winds_c2c3
      generic :: synthesize_legendre_winds => partial_plan_synthesize_legendre_winds_z1z2, &
         partial_plan_synthesize_legendre_winds_z2z3, partial_plan_synthesize_legendre_winds_c1c2, &
         partial_plan_synthesize_legendre_winds_c2c3
      procedure, private :: partial_plan_analyze_legendre_winds_z1z2, partial_plan_analyze_legendre_winds_z2z3, &
         partial_plan_analyze_legendre_winds_c1c2, partial_plan_analyze_legendre_winds_c2c3
      generic :: analyze_legendre_winds => partial_plan_analyze_legendre_winds_z1z2, &
         partial_plan_analyze_legendre_winds_z2z3, partial_plan_analyze_legendre_winds_c1c2, &
         partial_plan_analyze_legendre_winds_c2c3
      procedure :: coefficient_len => partial_plan_coefficient_len
      procedure :: grid_len => partial_plan_grid_len
      procedure :: bytes => partial_plan_bytes
      procedure :: handle => partial_plan_handle
      procedure :: destroy => partial_plan_destroy
   end type

   public :: bfsht_butterfly, bfsht_columns, bfsht_column_source, bfsht_statistics, bfsht_node_change

   abstract interface
      !> Fills values(rows, count) with the columns from first on, counted from 1, and sets stat to 0.
      subroutine bfsht_columns(first, values, stat)
         import :: c_double
         integer, intent(in) :: first
         real(c_double), intent(out) :: values(:, :)
         integer, intent(out) :: stat
      end subroutine
   end interface

   !> A column callback with a context: extend it with your data, and pass the object to from_source.
   type, abstract :: bfsht_column_source
   contains
      procedure(source_columns), deferred :: columns
   end type

   abstract interface
      !> As bfsht_columns.
      subroutine source_columns(self, first, values, stat)
         import :: bfsht_column_source, c_double
         class(bfsht_column_source), intent(inout) :: self
         integer, intent(in) :: first
         real(c_double), intent(out) :: values(:, :)
         integer, intent(out) :: stat
      end subroutine
   end interface

   !> The ranks of a butterfly's interpolative decompositions, its words, and the most that building it held.
   type :: bfsht_statistics
      integer :: max_rank = 0
      real(c_double) :: mean_rank = 0, rank_deviation = 0
      integer(c_int64_t) :: stored_words = 0, peak_words = 0
   end type

   !> A real matrix, compressed by the butterfly scheme. Many threads may apply it at once.
   type :: bfsht_butterfly
      private
      type(c_ptr) :: ptr = c_null_ptr
   contains
      procedure :: create => butterfly_create
      procedure :: from_source => butterfly_from_source
      procedure :: from_matrix => butterfly_from_matrix
      procedure :: legendre => butterfly_legendre
      procedure :: legendre_at => butterfly_legendre_at
      procedure, private :: butterfly_apply_d1, butterfly_apply_d2
      generic :: apply => butterfly_apply_d1, butterfly_apply_d2
      procedure :: rows => butterfly_rows
      procedure :: cols => butterfly_cols
      procedure :: bytes => butterfly_bytes
      procedure :: statistics => butterfly_statistics
      procedure :: handle => butterfly_handle
      procedure :: destroy => butterfly_destroy
   end type

   !> The change from the quadrature nodes of one order to those of another. Many threads may apply it at once.
   type :: bfsht_node_change
      private
      type(c_ptr) :: ptr = c_null_ptr
   contains
      procedure :: create => node_change_create
      procedure, private :: node_change_apply_d1, node_change_apply_d2
      generic :: apply => node_change_apply_d1, node_change_apply_d2
      procedure :: rows => node_change_rows
      procedure :: cols => node_change_cols
      procedure :: bytes => node_change_bytes
      procedure :: handle => node_change_handle
      procedure :: destroy => node_change_destroy
   end type

   !> One of the two kinds of column callback, for C to hand back.
   type :: column_relay
      procedure(bfsht_columns), pointer, nopass :: columns => null()
      class(bfsht_column_source), pointer :: source => null()
      integer(c_int64_t) :: rows = 0
   end type

   public :: bfsht_legendre_quadrature, bfsht_interpolative_decomposition

   interface
      type(c_ptr) function c_version() bind(c, name='bfsht_version')
         import
      end function
      type(c_ptr) function c_last_error() bind(c, name='bfsht_last_error')
         import
      end function
      integer(c_int32_t) function c_grid_gauss(nlat, nlon, out) bind(c, name='bfsht_grid_gauss')
         import
         integer(c_int64_t), value :: nlat
         integer(c_int64_t), value :: nlon
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_reduced_gauss(nlat, nlon, out) bind(c, name='bfsht_grid_reduced_gauss')
         import
         integer(c_int64_t), value :: nlat
         integer(c_int64_t) :: nlon(*)
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_octahedral(n, out) bind(c, name='bfsht_grid_octahedral')
         import
         integer(c_int64_t), value :: n
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_equiangular(kind, nlat, nlon, out) bind(c, name='bfsht_grid_equiangular')
         import
         integer(c_int32_t), value :: kind
         integer(c_int64_t), value :: nlat
         integer(c_int64_t), value :: nlon
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_healpix(nside, out) bind(c, name='bfsht_grid_healpix')
         import
         integer(c_int64_t), value :: nside
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_healpix_nested(nside, out) bind(c, name='bfsht_grid_healpix_nested')
         import
         integer(c_int64_t), value :: nside
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_from_coordinates(nlat, latitude, nlon, longitude, out) bind(c, &
         name='bfsht_grid_from_coordinates')
         import
         integer(c_int64_t), value :: nlat
         type(c_ptr), value :: latitude
         integer(c_int64_t), value :: nlon
         type(c_ptr), value :: longitude
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_rings(nlat, colatitude, nlon, first_longitude, point_weight, out) bind(c, &
         name='bfsht_grid_rings')
         import
         integer(c_int64_t), value :: nlat
         type(c_ptr), value :: colatitude
         integer(c_int64_t) :: nlon(*)
         type(c_ptr), value :: first_longitude
         type(c_ptr), value :: point_weight
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_scattered(npoints, colatitude, longitude, point_weight, out) bind(c, &
         name='bfsht_grid_scattered')
         import
         integer(c_int64_t), value :: npoints
         type(c_ptr), value :: colatitude
         type(c_ptr), value :: longitude
         type(c_ptr), value :: point_weight
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_set_first_longitude(grid, radians) bind(c, &
         name='bfsht_grid_set_first_longitude')
         import
         type(c_ptr), value :: grid
         real(c_double), value :: radians
      end function
      integer(c_int32_t) function c_grid_set_south_first(grid, yes) bind(c, name='bfsht_grid_set_south_first')
         import
         type(c_ptr), value :: grid
         integer(c_int32_t), value :: yes
      end function
      integer(c_int32_t) function c_grid_description(grid, out) bind(c, name='bfsht_grid_description')
         import
         type(c_ptr), value :: grid
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_grid_points(grid, out) bind(c, name='bfsht_grid_points')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_grid_ring_count(grid, out) bind(c, name='bfsht_grid_ring_count')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_grid_colatitudes(grid, out, out_len) bind(c, name='bfsht_grid_colatitudes')
         import
         type(c_ptr), value :: grid
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_grid_latitudes(grid, out, out_len) bind(c, name='bfsht_grid_latitudes')
         import
         type(c_ptr), value :: grid
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_grid_first_longitudes(grid, out, out_len) bind(c, &
         name='bfsht_grid_first_longitudes')
         import
         type(c_ptr), value :: grid
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_grid_ring_lengths(grid, out, out_len) bind(c, name='bfsht_grid_ring_lengths')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t) :: out(*)
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_grid_ring_offsets(grid, out, out_len) bind(c, name='bfsht_grid_ring_offsets')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t) :: out(*)
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_grid_weights(grid, out, out_len) bind(c, name='bfsht_grid_weights')
         import
         type(c_ptr), value :: grid
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      subroutine c_grid_destroy(grid) bind(c, name='bfsht_grid_destroy')
         import
         type(c_ptr), value :: grid
      end subroutine
      integer(c_int32_t) function c_options_create(out) bind(c, name='bfsht_options_create')
         import
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_options_set_method(options, method) bind(c, name='bfsht_options_set_method')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: method
      end function
      integer(c_int32_t) function c_options_set_kernel(options, kernel) bind(c, name='bfsht_options_set_kernel')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: kernel
      end function
      integer(c_int32_t) function c_options_set_tolerance(options, tolerance) bind(c, &
         name='bfsht_options_set_tolerance')
         import
         type(c_ptr), value :: options
         real(c_double), value :: tolerance
      end function
      integer(c_int32_t) function c_options_set_threads(options, threads) bind(c, name='bfsht_options_set_threads')
         import
         type(c_ptr), value :: options
         integer(c_int64_t), value :: threads
      end function
      integer(c_int32_t) function c_options_set_memory_limit(options, bytes) bind(c, &
         name='bfsht_options_set_memory_limit')
         import
         type(c_ptr), value :: options
         integer(c_int64_t), value :: bytes
      end function
      integer(c_int32_t) function c_options_set_expected_transforms(options, count) bind(c, &
         name='bfsht_options_set_expected_transforms')
         import
         type(c_ptr), value :: options
         integer(c_int64_t), value :: count
      end function
      integer(c_int32_t) function c_options_set_mmax(options, mmax) bind(c, name='bfsht_options_set_mmax')
         import
         type(c_ptr), value :: options
         integer(c_int64_t), value :: mmax
      end function
      integer(c_int32_t) function c_options_set_order_step(options, step) bind(c, &
         name='bfsht_options_set_order_step')
         import
         type(c_ptr), value :: options
         integer(c_int64_t), value :: step
      end function
      integer(c_int32_t) function c_options_set_normalization(options, normalization) bind(c, &
         name='bfsht_options_set_normalization')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: normalization
      end function
      integer(c_int32_t) function c_options_set_condon_shortley(options, yes) bind(c, &
         name='bfsht_options_set_condon_shortley')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: yes
      end function
      integer(c_int32_t) function c_options_set_layout(options, layout) bind(c, name='bfsht_options_set_layout')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: layout
      end function
      integer(c_int32_t) function c_options_set_ring_truncation(options, ring_truncation) bind(c, &
         name='bfsht_options_set_ring_truncation')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: ring_truncation
      end function
      integer(c_int32_t) function c_options_set_plain_quadrature(options, yes) bind(c, &
         name='bfsht_options_set_plain_quadrature')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: yes
      end function
      integer(c_int32_t) function c_options_set_precision(options, precision) bind(c, &
         name='bfsht_options_set_precision')
         import
         type(c_ptr), value :: options
         integer(c_int32_t), value :: precision
      end function
      integer(c_int32_t) function c_options_set_progress(options, report, user) bind(c, &
         name='bfsht_options_set_progress')
         import
         type(c_ptr), value :: options
         type(c_funptr), value :: report
         type(c_ptr), value :: user
      end function
      subroutine c_options_destroy(options) bind(c, name='bfsht_options_destroy')
         import
         type(c_ptr), value :: options
      end subroutine
      integer(c_int32_t) function c_plan_create(grid, lmax, options, out) bind(c, name='bfsht_plan_create')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_estimate_bytes(grid, lmax, options, out) bind(c, &
         name='bfsht_plan_estimate_bytes')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_grid_len(plan, nfields, out) bind(c, name='bfsht_plan_grid_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_coefficient_len(plan, nfields, out) bind(c, &
         name='bfsht_plan_coefficient_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_bytes(plan, out) bind(c, name='bfsht_plan_bytes')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_threads(plan, out) bind(c, name='bfsht_plan_threads')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_kernel(plan, out) bind(c, name='bfsht_plan_kernel')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_precision(plan, out) bind(c, name='bfsht_plan_precision')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_description(plan, out) bind(c, name='bfsht_plan_description')
         import
         type(c_ptr), value :: plan
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_trusted_degree(plan, error, out) bind(c, name='bfsht_plan_trusted_degree')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: error
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_plan_grid(plan, out) bind(c, name='bfsht_plan_grid')
         import
         type(c_ptr), value :: plan
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_spectrum(plan, out) bind(c, name='bfsht_plan_spectrum')
         import
         type(c_ptr), value :: plan
         type(c_ptr) :: out
      end function
      subroutine c_plan_destroy(plan) bind(c, name='bfsht_plan_destroy')
         import
         type(c_ptr), value :: plan
      end subroutine
      integer(c_int32_t) function c_plan_apply(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_plan_apply')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_f32(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_plan_apply_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_winds(plan, op, radius, nfields, in_a, in_b, in_len, out_a, out_b, &
         out_len) bind(c, name='bfsht_plan_apply_winds')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_winds_f32(plan, op, radius, nfields, in_a, in_b, in_len, out_a, &
         out_b, out_len) bind(c, name='bfsht_plan_apply_winds_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_potentials(plan, op, radius, nfields, in_a, in_b, in_len, out_a, &
         out_b, out_len) bind(c, name='bfsht_plan_apply_potentials')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_potentials_f32(plan, op, radius, nfields, in_a, in_b, in_len, out_a, &
         out_b, out_len) bind(c, name='bfsht_plan_apply_potentials_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_spin(plan, op, spin, nfields, in_a, in_b, in_len, out_a, out_b, &
         out_len) bind(c, name='bfsht_plan_apply_spin')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_apply_spin_f32(plan, op, spin, nfields, in_a, in_b, in_len, out_a, out_b, &
         out_len) bind(c, name='bfsht_plan_apply_spin_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_cos_winds(spectrum, winds, op, radius, nfields, in_a, in_b, in_len, &
         out_a, out_b, out_len) bind(c, name='bfsht_spectrum_cos_winds')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: winds
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_cos_winds_f32(spectrum, winds, op, radius, nfields, in_a, in_b, in_len, &
         out_a, out_b, out_len) bind(c, name='bfsht_spectrum_cos_winds_f32')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: winds
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_gradient(plan, radius, nfields, in, in_len, eastward, northward, out_len) &
         bind(c, name='bfsht_plan_gradient')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_gradient_f32(plan, radius, nfields, in, in_len, eastward, northward, &
         out_len) bind(c, name='bfsht_plan_gradient_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_gradient(plan, radius, nfields, eastward, northward, in_len, out, &
         out_len) bind(c, name='bfsht_plan_adjoint_gradient')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_gradient_f32(plan, radius, nfields, eastward, northward, in_len, &
         out, out_len) bind(c, name='bfsht_plan_adjoint_gradient_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_derivatives(plan, radius, nfields, in, in_len, values, eastward, northward, &
         out_len) bind(c, name='bfsht_plan_derivatives')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: values
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_derivatives_f32(plan, radius, nfields, in, in_len, values, eastward, &
         northward, out_len) bind(c, name='bfsht_plan_derivatives_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: values
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_derivatives(plan, radius, nfields, values, eastward, northward, &
         in_len, out, out_len) bind(c, name='bfsht_plan_adjoint_derivatives')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: values
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_derivatives_f32(plan, radius, nfields, values, eastward, northward, &
         in_len, out, out_len) bind(c, name='bfsht_plan_adjoint_derivatives_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: values
         type(c_ptr), value :: eastward
         type(c_ptr), value :: northward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_wind_derivatives(plan, radius, nfields, vorticity, divergence, in_len, u, &
         v, u_eastward, v_eastward, out_len) bind(c, name='bfsht_plan_wind_derivatives')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         type(c_ptr), value :: u_eastward
         type(c_ptr), value :: v_eastward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_wind_derivatives_f32(plan, radius, nfields, vorticity, divergence, in_len, &
         u, v, u_eastward, v_eastward, out_len) bind(c, name='bfsht_plan_wind_derivatives_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         type(c_ptr), value :: u_eastward
         type(c_ptr), value :: v_eastward
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_wind_derivatives(plan, radius, nfields, u, v, u_eastward, &
         v_eastward, in_len, vorticity, divergence, out_len) bind(c, name='bfsht_plan_adjoint_wind_derivatives')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         type(c_ptr), value :: u_eastward
         type(c_ptr), value :: v_eastward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_adjoint_wind_derivatives_f32(plan, radius, nfields, u, v, u_eastward, &
         v_eastward, in_len, vorticity, divergence, out_len) bind(c, name='bfsht_plan_adjoint_wind_derivatives_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         type(c_ptr), value :: u_eastward
         type(c_ptr), value :: v_eastward
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_save(plan, path) bind(c, name='bfsht_plan_save')
         import
         type(c_ptr), value :: plan
         character(kind=c_char) :: path(*)
      end function
      integer(c_int32_t) function c_plan_load(path, options, out) bind(c, name='bfsht_plan_load')
         import
         character(kind=c_char) :: path(*)
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_load_mapped(path, options, out) bind(c, name='bfsht_plan_load_mapped')
         import
         character(kind=c_char) :: path(*)
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_with_point_weights(plan, weight, len, out) bind(c, &
         name='bfsht_plan_with_point_weights')
         import
         type(c_ptr), value :: plan
         type(c_ptr), value :: weight
         integer(c_int64_t), value :: len
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_least_squares(plan, nfields, in, in_len, out, out_len, tolerance, &
         max_iterations, iterations, residual, converged) bind(c, name='bfsht_plan_least_squares')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_f32(plan, nfields, in, in_len, out, out_len, tolerance, &
         max_iterations, iterations, residual, converged) bind(c, name='bfsht_plan_least_squares_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_winds(plan, radius, nfields, u, v, in_len, vorticity, &
         divergence, out_len, tolerance, max_iterations, iterations, residual, converged) bind(c, &
         name='bfsht_plan_least_squares_winds')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_winds_f32(plan, radius, nfields, u, v, in_len, vorticity, &
         divergence, out_len, tolerance, max_iterations, iterations, residual, converged) bind(c, &
         name='bfsht_plan_least_squares_winds_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: vorticity
         type(c_ptr), value :: divergence
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_potentials(plan, radius, nfields, u, v, in_len, stream, &
         potential, out_len, tolerance, max_iterations, iterations, residual, converged) bind(c, &
         name='bfsht_plan_least_squares_potentials')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: stream
         type(c_ptr), value :: potential
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_potentials_f32(plan, radius, nfields, u, v, in_len, stream, &
         potential, out_len, tolerance, max_iterations, iterations, residual, converged) bind(c, &
         name='bfsht_plan_least_squares_potentials_f32')
         import
         type(c_ptr), value :: plan
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: u
         type(c_ptr), value :: v
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: stream
         type(c_ptr), value :: potential
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_spin(plan, spin, nfields, q, u, in_len, e, b, out_len, &
         tolerance, max_iterations, iterations, residual, converged) bind(c, name='bfsht_plan_least_squares_spin')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: q
         type(c_ptr), value :: u
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: e
         type(c_ptr), value :: b
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_plan_least_squares_spin_f32(plan, spin, nfields, q, u, in_len, e, b, out_len, &
         tolerance, max_iterations, iterations, residual, converged) bind(c, &
         name='bfsht_plan_least_squares_spin_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: spin
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: q
         type(c_ptr), value :: u
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: e
         type(c_ptr), value :: b
         integer(c_int64_t), value :: out_len
         real(c_double), value :: tolerance
         integer(c_int64_t), value :: max_iterations
         integer(c_int64_t) :: iterations(*)
         type(c_ptr), value :: residual
         integer(c_int32_t) :: converged(*)
      end function
      integer(c_int32_t) function c_spectrum_create(lmax, options, out) bind(c, name='bfsht_spectrum_create')
         import
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_spectrum_lmax(spectrum, out) bind(c, name='bfsht_spectrum_lmax')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_mmax(spectrum, out) bind(c, name='bfsht_spectrum_mmax')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_order_step(spectrum, out) bind(c, name='bfsht_spectrum_order_step')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_count(spectrum, out) bind(c, name='bfsht_spectrum_count')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_len(spectrum, out) bind(c, name='bfsht_spectrum_len')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_layout(spectrum, out) bind(c, name='bfsht_spectrum_layout')
         import
         type(c_ptr), value :: spectrum
         integer(c_int32_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_normalization(spectrum, out) bind(c, &
         name='bfsht_spectrum_normalization')
         import
         type(c_ptr), value :: spectrum
         integer(c_int32_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_condon_shortley(spectrum, out) bind(c, &
         name='bfsht_spectrum_condon_shortley')
         import
         type(c_ptr), value :: spectrum
         integer(c_int32_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_index(spectrum, l, m, out) bind(c, name='bfsht_spectrum_index')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: l
         integer(c_int64_t), value :: m
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_spectrum_degree_order(spectrum, index, l, m) bind(c, &
         name='bfsht_spectrum_degree_order')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: index
         integer(c_int64_t) :: l(*)
         integer(c_int64_t) :: m(*)
      end function
      subroutine c_spectrum_destroy(spectrum) bind(c, name='bfsht_spectrum_destroy')
         import
         type(c_ptr), value :: spectrum
      end subroutine
      integer(c_int32_t) function c_spectrum_convert(spectrum, to, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_spectrum_convert')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: to
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_convert_f32(spectrum, to, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_spectrum_convert_f32')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: to
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_filter(spectrum, factors, factors_len, nfields, coefficients, &
         coefficients_len) bind(c, name='bfsht_spectrum_filter')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: factors
         integer(c_int64_t), value :: factors_len
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_filter_f32(spectrum, factors, factors_len, nfields, coefficients, &
         coefficients_len) bind(c, name='bfsht_spectrum_filter_f32')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: factors
         integer(c_int64_t), value :: factors_len
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_laplacian(spectrum, radius, nfields, coefficients, coefficients_len) &
         bind(c, name='bfsht_spectrum_laplacian')
         import
         type(c_ptr), value :: spectrum
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_laplacian_f32(spectrum, radius, nfields, coefficients, &
         coefficients_len) bind(c, name='bfsht_spectrum_laplacian_f32')
         import
         type(c_ptr), value :: spectrum
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_inverse_laplacian(spectrum, radius, nfields, coefficients, &
         coefficients_len) bind(c, name='bfsht_spectrum_inverse_laplacian')
         import
         type(c_ptr), value :: spectrum
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_inverse_laplacian_f32(spectrum, radius, nfields, coefficients, &
         coefficients_len) bind(c, name='bfsht_spectrum_inverse_laplacian_f32')
         import
         type(c_ptr), value :: spectrum
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: coefficients
         integer(c_int64_t), value :: coefficients_len
      end function
      integer(c_int32_t) function c_spectrum_power(spectrum, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_spectrum_power')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_power_f32(spectrum, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_spectrum_power_f32')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_cross_power(spectrum, nfields, in_a, in_b, in_len, out, out_len) &
         bind(c, name='bfsht_spectrum_cross_power')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_cross_power_f32(spectrum, nfields, in_a, in_b, in_len, out, out_len) &
         bind(c, name='bfsht_spectrum_cross_power_f32')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_evaluate(spectrum, npoints, colatitude, longitude, nfields, in, in_len, &
         out, out_len) bind(c, name='bfsht_spectrum_evaluate')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: npoints
         type(c_ptr), value :: colatitude
         type(c_ptr), value :: longitude
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_spectrum_evaluate_f32(spectrum, npoints, colatitude, longitude, nfields, in, &
         in_len, out, out_len) bind(c, name='bfsht_spectrum_evaluate_f32')
         import
         type(c_ptr), value :: spectrum
         integer(c_int64_t), value :: npoints
         type(c_ptr), value :: colatitude
         type(c_ptr), value :: longitude
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_legendre_quadrature(m, parity, n, nodes, weights, center_weight) bind(c, &
         name='bfsht_legendre_quadrature')
         import
         integer(c_int64_t), value :: m
         integer(c_int32_t), value :: parity
         integer(c_int64_t), value :: n
         type(c_ptr), value :: nodes
         type(c_ptr), value :: weights
         type(c_ptr), value :: center_weight
      end function
      integer(c_int32_t) function c_butterfly_create_legendre(m, parity, n, options, out) bind(c, &
         name='bfsht_butterfly_create_legendre')
         import
         integer(c_int64_t), value :: m
         integer(c_int32_t), value :: parity
         integer(c_int64_t), value :: n
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_butterfly_create_legendre_at(m, parity, n, nnodes, nodes, weights, options, out) &
         bind(c, name='bfsht_butterfly_create_legendre_at')
         import
         integer(c_int64_t), value :: m
         integer(c_int32_t), value :: parity
         integer(c_int64_t), value :: n
         integer(c_int64_t), value :: nnodes
         type(c_ptr), value :: nodes
         type(c_ptr), value :: weights
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_node_change_create(m, parity, n, to_m, to_parity, to_n, options, out) bind(c, &
         name='bfsht_node_change_create')
         import
         integer(c_int64_t), value :: m
         integer(c_int32_t), value :: parity
         integer(c_int64_t), value :: n
         integer(c_int64_t), value :: to_m
         integer(c_int32_t), value :: to_parity
         integer(c_int64_t), value :: to_n
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_node_change_apply(node_change, transposed, nvectors, in, in_len, out, out_len) &
         bind(c, name='bfsht_node_change_apply')
         import
         type(c_ptr), value :: node_change
         integer(c_int32_t), value :: transposed
         integer(c_int64_t), value :: nvectors
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_node_change_rows(node_change, out) bind(c, name='bfsht_node_change_rows')
         import
         type(c_ptr), value :: node_change
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_node_change_cols(node_change, out) bind(c, name='bfsht_node_change_cols')
         import
         type(c_ptr), value :: node_change
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_node_change_bytes(node_change, out) bind(c, name='bfsht_node_change_bytes')
         import
         type(c_ptr), value :: node_change
         integer(c_int64_t) :: out(*)
      end function
      subroutine c_node_change_destroy(node_change) bind(c, name='bfsht_node_change_destroy')
         import
         type(c_ptr), value :: node_change
      end subroutine
      integer(c_int32_t) function c_rotation_create(spectrum, options, out) bind(c, name='bfsht_rotation_create')
         import
         type(c_ptr), value :: spectrum
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_rotation_apply(rotation, nangles, angles, nfields, in, in_len, out, out_len) &
         bind(c, name='bfsht_rotation_apply')
         import
         type(c_ptr), value :: rotation
         integer(c_int64_t), value :: nangles
         type(c_ptr), value :: angles
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_rotation_apply_f32(rotation, nangles, angles, nfields, in, in_len, out, out_len) &
         bind(c, name='bfsht_rotation_apply_f32')
         import
         type(c_ptr), value :: rotation
         integer(c_int64_t), value :: nangles
         type(c_ptr), value :: angles
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      subroutine c_rotation_destroy(rotation) bind(c, name='bfsht_rotation_destroy')
         import
         type(c_ptr), value :: rotation
      end subroutine
      integer(c_int32_t) function c_euler_angles(matrix, angles) bind(c, name='bfsht_euler_angles')
         import
         type(c_ptr), value :: matrix
         type(c_ptr), value :: angles
      end function
      integer(c_int32_t) function c_wigner_d(degree, beta, out, out_len) bind(c, name='bfsht_wigner_d')
         import
         integer(c_int64_t), value :: degree
         real(c_double), value :: beta
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_real_rotation_matrix(degree, angles, condon_shortley, out, out_len) bind(c, &
         name='bfsht_real_rotation_matrix')
         import
         integer(c_int64_t), value :: degree
         type(c_ptr), value :: angles
         integer(c_int32_t), value :: condon_shortley
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_plan_with_strides(plan, grid_distance, ring_distance, coefficient_distance, &
         field_fastest, out) bind(c, name='bfsht_plan_with_strides')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: grid_distance
         integer(c_int64_t), value :: ring_distance
         integer(c_int64_t), value :: coefficient_distance
         integer(c_int32_t), value :: field_fastest
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_with_latitude_fastest(plan, longitude_distance, out) bind(c, &
         name='bfsht_plan_with_latitude_fastest')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: longitude_distance
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_with_point_blocks(plan, block_points, block_distance, out) bind(c, &
         name='bfsht_plan_with_point_blocks')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: block_points
         integer(c_int64_t), value :: block_distance
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_with_coefficient_places(plan, first, top_degree, degree_step, field_len, &
         out) bind(c, name='bfsht_plan_with_coefficient_places')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: first(*)
         integer(c_int64_t) :: top_degree(*)
         integer(c_int64_t), value :: degree_step
         integer(c_int64_t), value :: field_len
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_plan_with_cos_latitude(plan, cos_latitude, out) bind(c, &
         name='bfsht_plan_with_cos_latitude')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: cos_latitude
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_butterfly_create(rows, cols, columns, user, options, out) bind(c, &
         name='bfsht_butterfly_create')
         import
         integer(c_int64_t), value :: rows
         integer(c_int64_t), value :: cols
         type(c_funptr), value :: columns
         type(c_ptr), value :: user
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_butterfly_create_from_matrix(rows, cols, a, options, out) bind(c, &
         name='bfsht_butterfly_create_from_matrix')
         import
         integer(c_int64_t), value :: rows
         integer(c_int64_t), value :: cols
         type(c_ptr), value :: a
         type(c_ptr), value :: options
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_butterfly_apply(butterfly, transposed, nvectors, in, in_len, out, out_len) &
         bind(c, name='bfsht_butterfly_apply')
         import
         type(c_ptr), value :: butterfly
         integer(c_int32_t), value :: transposed
         integer(c_int64_t), value :: nvectors
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_butterfly_rows(butterfly, out) bind(c, name='bfsht_butterfly_rows')
         import
         type(c_ptr), value :: butterfly
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_butterfly_cols(butterfly, out) bind(c, name='bfsht_butterfly_cols')
         import
         type(c_ptr), value :: butterfly
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_butterfly_bytes(butterfly, out) bind(c, name='bfsht_butterfly_bytes')
         import
         type(c_ptr), value :: butterfly
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_butterfly_statistics(butterfly, max_rank, mean_rank, rank_deviation, &
         stored_words, peak_words) bind(c, name='bfsht_butterfly_statistics')
         import
         type(c_ptr), value :: butterfly
         integer(c_int64_t) :: max_rank(*)
         type(c_ptr), value :: mean_rank
         type(c_ptr), value :: rank_deviation
         integer(c_int64_t) :: stored_words(*)
         integer(c_int64_t) :: peak_words(*)
      end function
      subroutine c_butterfly_destroy(butterfly) bind(c, name='bfsht_butterfly_destroy')
         import
         type(c_ptr), value :: butterfly
      end subroutine
      integer(c_int32_t) function c_interpolative_decomposition(rows, cols, a, tolerance, rank, skeleton, &
         interpolation) bind(c, name='bfsht_interpolative_decomposition')
         import
         integer(c_int64_t), value :: rows
         integer(c_int64_t), value :: cols
         type(c_ptr), value :: a
         real(c_double), value :: tolerance
         integer(c_int64_t) :: rank(*)
         integer(c_int64_t) :: skeleton(*)
         type(c_ptr), value :: interpolation
      end function
      integer(c_int32_t) function c_interpolative_decomposition_with_rank(rows, cols, a, rank, skeleton, &
         interpolation) bind(c, name='bfsht_interpolative_decomposition_with_rank')
         import
         integer(c_int64_t), value :: rows
         integer(c_int64_t), value :: cols
         type(c_ptr), value :: a
         integer(c_int64_t), value :: rank
         integer(c_int64_t) :: skeleton(*)
         type(c_ptr), value :: interpolation
      end function
      integer(c_int32_t) function c_partition_create(grid, lmax, options, parts, out) bind(c, &
         name='bfsht_partition_create')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         integer(c_int64_t), value :: parts
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_partition_parts(partition, out) bind(c, name='bfsht_partition_parts')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_partition_counts(partition, part, norders, nrings) bind(c, &
         name='bfsht_partition_counts')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: norders(*)
         integer(c_int64_t) :: nrings(*)
      end function
      integer(c_int32_t) function c_partition_subsets(partition, part, orders, norders, rings, nrings) bind(c, &
         name='bfsht_partition_subsets')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: orders(*)
         integer(c_int64_t), value :: norders
         integer(c_int64_t) :: rings(*)
         integer(c_int64_t), value :: nrings
      end function
      integer(c_int32_t) function c_partition_load(partition, part, bytes, sent_bytes, legendre_seconds, &
         fourier_seconds) bind(c, name='bfsht_partition_load')
         import
         type(c_ptr), value :: partition
         integer(c_int64_t), value :: part
         integer(c_int64_t) :: bytes(*)
         integer(c_int64_t) :: sent_bytes(*)
         type(c_ptr), value :: legendre_seconds
         type(c_ptr), value :: fourier_seconds
      end function
      subroutine c_partition_destroy(partition) bind(c, name='bfsht_partition_destroy')
         import
         type(c_ptr), value :: partition
      end subroutine
      integer(c_int32_t) function c_partial_plan_create(grid, lmax, options, norders, orders, nrings, rings, out) &
         bind(c, name='bfsht_partial_plan_create')
         import
         type(c_ptr), value :: grid
         integer(c_int64_t), value :: lmax
         type(c_ptr), value :: options
         integer(c_int64_t), value :: norders
         integer(c_int64_t) :: orders(*)
         integer(c_int64_t), value :: nrings
         integer(c_int64_t) :: rings(*)
         type(c_ptr) :: out
      end function
      integer(c_int32_t) function c_partial_plan_coefficient_len(plan, nfields, out) bind(c, &
         name='bfsht_partial_plan_coefficient_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_partial_plan_grid_len(plan, nfields, out) bind(c, &
         name='bfsht_partial_plan_grid_len')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t), value :: nfields
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_partial_plan_bytes(plan, out) bind(c, name='bfsht_partial_plan_bytes')
         import
         type(c_ptr), value :: plan
         integer(c_int64_t) :: out(*)
      end function
      integer(c_int32_t) function c_partial_plan_legendre(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_partial_plan_legendre')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_partial_plan_legendre_f32(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_partial_plan_legendre_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_partial_plan_legendre_winds(plan, op, radius, nfields, in_a, in_b, in_len, &
         out_a, out_b, out_len) bind(c, name='bfsht_partial_plan_legendre_winds')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_partial_plan_legendre_winds_f32(plan, op, radius, nfields, in_a, in_b, in_len, &
         out_a, out_b, out_len) bind(c, name='bfsht_partial_plan_legendre_winds_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         real(c_double), value :: radius
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in_a
         type(c_ptr), value :: in_b
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out_a
         type(c_ptr), value :: out_b
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_partial_plan_fourier(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_partial_plan_fourier')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      integer(c_int32_t) function c_partial_plan_fourier_f32(plan, op, nfields, in, in_len, out, out_len) bind(c, &
         name='bfsht_partial_plan_fourier_f32')
         import
         type(c_ptr), value :: plan
         integer(c_int32_t), value :: op
         integer(c_int64_t), value :: nfields
         type(c_ptr), value :: in
         integer(c_int64_t), value :: in_len
         type(c_ptr), value :: out
         integer(c_int64_t), value :: out_len
      end function
      subroutine c_partial_plan_destroy(plan) bind(c, name='bfsht_partial_plan_destroy')
         import
         type(c_ptr), value :: plan
      end subroutine
   end interface

contains

   !> The library's version, such as "0.1.0", padded with blanks.
   recursive function bfsht_version() result(version)
      character(len=16) :: version
      character(len=:), allocatable :: text

      call copy_string(c_version(), text)
      version = text
   end function

   !> Passes on the status of a C function.
   recursive subroutine report(status, stat, errmsg)
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=:), allocatable :: message

      if (present(stat)) stat = BFSHT_OK
      if (status == BFSHT_OK) return
      call copy_string(c_last_error(), message)
      call fail(int(status), message, stat, errmsg)
   end subroutine

   !> As report, and whether the C function failed.
   recursive logical function failed(status, stat, errmsg)
      integer(c_int32_t), intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call report(status, stat, errmsg)
      failed = status /= BFSHT_OK
   end function

   !> Reports a wrong argument unless a condition holds, and says whether it did so.
   recursive logical function refused(holds, message, stat, errmsg)
      logical, intent(in) :: holds
      character(len=*), intent(in) :: message
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      refused = .not. holds
      if (refused) call fail(BFSHT_ERROR_INVALID_ARGUMENT, message, stat, errmsg)
   end function

   recursive subroutine fail(status, message, stat, errmsg)
      integer, intent(in) :: status
      character(len=*), intent(in) :: message
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      if (present(errmsg)) errmsg = message
      if (present(stat)) then
         stat = status
      else
         write (error_unit, '(2a)') 'bfsht: ', message
         flush (error_unit)
         error stop 1
      end if
   end subroutine

   recursive subroutine copy_string(address, text)
      type(c_ptr), intent(in) :: address
      character(len=:), allocatable, intent(out) :: text
      character(kind=c_char), pointer :: letters(:)
      integer :: i
      interface
         integer(c_size_t) function strlen(string) bind(c, name='strlen')
            import :: c_ptr, c_size_t
            type(c_ptr), value :: string
         end function
      end interface

      call c_f_pointer(address, letters, [strlen(address)])
      allocate (character(len=size(letters)) :: text)
      do i = 1, size(letters)
         text(i:i) = letters(i)
      end do
   end subroutine

   !> A size for C.
   recursive pure integer(c_int64_t) function wide(n)
      integer, intent(in) :: n

      wide = int(n, c_int64_t)
   end function

   !> A constant for C. An 8-byte value that does not fit must not wrap around to a valid one.
   recursive pure integer(c_int32_t) function choice(n)
      integer, intent(in) :: n
      integer(c_int64_t), parameter :: largest = huge(0_c_int32_t)

      choice = int(max(-largest, min(largest, wide(n))), c_int32_t)
   end function

   !> A yes or no for C; no if it is absent.
   recursive pure integer(c_int32_t) function flag(yes)
      logical, intent(in), optional :: yes

      flag = 0
      if (present(yes)) flag = merge(1_c_int32_t, 0_c_int32_t, yes)
   end function

   !> Takes an optional integer of 4 or 8 bytes, by default 0. Says whether it was of another type, and reports that.
   recursive logical function not_integer(name, n, value, stat, errmsg)
      character(len=*), intent(in) :: name
      class(*), intent(in), optional :: n
      integer(c_int64_t), intent(out) :: value
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      value = 0
      not_integer = .false.
      if (.not. present(n)) return
      select type (n)
      type is (integer(c_int32_t))
         value = n
      type is (integer(c_int64_t))
         value = n
      class default
         not_integer = refused(.false., name//' must be an integer of 4 or 8 bytes', stat, errmsg)
      end select
   end function

   !> An optional integer, or its default.
   recursive pure integer function given(n, default)
      integer, intent(in), optional :: n
      integer, intent(in) :: default

      given = default
      if (present(n)) given = n
   end function

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d1(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:)
      real(c_double), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d1(to, from)
      real(c_double), intent(inout) :: to(:)
      real(c_double), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d2(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:, :)
      real(c_double), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d2(to, from)
      real(c_double), intent(inout) :: to(:, :)
      real(c_double), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d3(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:, :, :)
      real(c_double), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d3(to, from)
      real(c_double), intent(inout) :: to(:, :, :)
      real(c_double), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_d4(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_double), intent(in), target :: array(:, :, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_double), pointer :: copy(:, :, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 4) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .false., &
                                                       [c_loc(array(1, 1, 1, 1)), c_loc(array(1, 1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:4))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_d4(self, array)
      type(buffer), intent(in), target :: self
      real(c_double), intent(inout) :: array(:, :, :, :)
      real(c_double), pointer :: copy(:, :, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:4))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_d4(to, from)
      real(c_double), intent(inout) :: to(:, :, :, :)
      real(c_double), intent(in) :: from(:, :, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z1(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:)
      complex(c_double), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z1(to, from)
      complex(c_double), intent(inout) :: to(:)
      complex(c_double), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z2(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:, :)
      complex(c_double), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z2(to, from)
      complex(c_double), intent(inout) :: to(:, :)
      complex(c_double), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z3(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:, :, :)
      complex(c_double), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z3(to, from)
      complex(c_double), intent(inout) :: to(:, :, :)
      complex(c_double), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_z4(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_double), intent(in), target :: array(:, :, :, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_double), pointer :: copy(:, :, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 4) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, :, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .false., &
                                                       [c_loc(array(1, 1, 1, 1)), c_loc(array(1, 1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .false., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:4))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_z4(self, array)
      type(buffer), intent(in), target :: self
      complex(c_double), intent(inout) :: array(:, :, :, :)
      complex(c_double), pointer :: copy(:, :, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:4))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_z4(to, from)
      complex(c_double), intent(inout) :: to(:, :, :, :)
      complex(c_double), intent(in) :: from(:, :, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s1(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:)
      real(c_float), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s1(to, from)
      real(c_float), intent(inout) :: to(:)
      real(c_float), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s2(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:, :)
      real(c_float), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s2(to, from)
      real(c_float), intent(inout) :: to(:, :)
      real(c_float), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s3(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:, :, :)
      real(c_float), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s3(to, from)
      real(c_float), intent(inout) :: to(:, :, :)
      real(c_float), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_s4(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      real(c_float), intent(in), target :: array(:, :, :, :)
      type(array_gaps), intent(in), optional :: gaps
      real(c_float), pointer :: copy(:, :, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 4) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, :, 1))) call note_gaps(self, shape(array, c_int64_t), 1_c_int64_t, .true., &
                                                       [c_loc(array(1, 1, 1, 1)), c_loc(array(1, 1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 1_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:4))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_s4(self, array)
      type(buffer), intent(in), target :: self
      real(c_float), intent(inout) :: array(:, :, :, :)
      real(c_float), pointer :: copy(:, :, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:4))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_s4(to, from)
      real(c_float), intent(inout) :: to(:, :, :, :)
      real(c_float), intent(in) :: from(:, :, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:)

      call clear(self, name)
      if (present(gaps) .and. size(array, 1) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(1:1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1)), c_loc(array(2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:1))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c1(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:)
      complex(c_float), pointer :: copy(:)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:1))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c1(to, from)
      complex(c_float), intent(inout) :: to(:)
      complex(c_float), intent(in) :: from(:)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 2) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1, 1)), c_loc(array(1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:2))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c2(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:, :)
      complex(c_float), pointer :: copy(:, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:2))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c2(to, from)
      complex(c_float), intent(inout) :: to(:, :)
      complex(c_float), intent(in) :: from(:, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 3) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1, 1, 1)), c_loc(array(1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:3))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c3(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:, :, :)
      complex(c_float), pointer :: copy(:, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:3))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c3(to, from)
      complex(c_float), intent(inout) :: to(:, :, :)
      complex(c_float), intent(in) :: from(:, :, :)

      to = from
   end subroutine

   !> Describes an array, which must be a target for as long as the buffer is used. One that is not contiguous is
   !> copied, unless it has just the given gaps.
   recursive subroutine borrow_c4(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      complex(c_float), intent(in), target :: array(:, :, :, :)
      type(array_gaps), intent(in), optional :: gaps
      complex(c_float), pointer :: copy(:, :, :, :)

      call clear(self, name)
      if (present(gaps) .and. size(array, 4) > 1 .and. size(array) > 0 .and. .not. is_contiguous(array)) then
         if (is_contiguous(array(:, :, :, 1))) call note_gaps(self, shape(array, c_int64_t), 2_c_int64_t, .true., &
                                                       [c_loc(array(1, 1, 1, 1)), c_loc(array(1, 1, 1, 2))], gaps)
      end if
      call describe(self, shape(array, c_int64_t), 2_c_int64_t, .true., is_contiguous(array) .or. self%in_gaps)
      if (allocated(self%copy)) then
         call c_f_pointer(self%address, copy, self%extents(:4))
         call assign(copy, array)
      else if ((is_contiguous(array) .or. self%in_gaps) .and. length(self) > 0) then
         self%address = c_loc(array(1, 1, 1, 1))
      end if
   end subroutine

   !> Ends the loan of an array that C may have written.
   recursive subroutine give_back_c4(self, array)
      type(buffer), intent(in), target :: self
      complex(c_float), intent(inout) :: array(:, :, :, :)
      complex(c_float), pointer :: copy(:, :, :, :)

      if (.not. allocated(self%copy)) return
      call c_f_pointer(self%address, copy, self%extents(:4))
      call assign(array, copy)
   end subroutine

   !> Between dummy arguments, which cannot overlap, assignment needs no temporary array.
   recursive subroutine assign_c4(to, from)
      complex(c_float), intent(inout) :: to(:, :, :, :)
      complex(c_float), intent(in) :: from(:, :, :, :)

      to = from
   end subroutine

   !> As borrow, for an array of any type.
   recursive subroutine borrow_any_u1(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      class(*), intent(in), target :: array(:)
      type(array_gaps), intent(in), optional :: gaps

      select type (array)
      type is (real(c_double))
         call borrow(self, name, array, gaps)
      type is (real(c_float))
         call borrow(self, name, array, gaps)
      type is (complex(c_double))
         call borrow(self, name, array, gaps)
      type is (complex(c_float))
         call borrow(self, name, array, gaps)
      class default
         call clear(self, name)
      end select
   end subroutine

   recursive subroutine give_back_any_u1(self, array)
      type(buffer), intent(in), target :: self
      class(*), intent(inout) :: array(:)

      select type (array)
      type is (real(c_double))
         call give_back(self, array)
      type is (real(c_float))
         call give_back(self, array)
      type is (complex(c_double))
         call give_back(self, array)
      type is (complex(c_float))
         call give_back(self, array)
      end select
   end subroutine

   !> As borrow, for an array of any type.
   recursive subroutine borrow_any_u2(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      class(*), intent(in), target :: array(:, :)
      type(array_gaps), intent(in), optional :: gaps

      select type (array)
      type is (real(c_double))
         call borrow(self, name, array, gaps)
      type is (real(c_float))
         call borrow(self, name, array, gaps)
      type is (complex(c_double))
         call borrow(self, name, array, gaps)
      type is (complex(c_float))
         call borrow(self, name, array, gaps)
      class default
         call clear(self, name)
      end select
   end subroutine

   recursive subroutine give_back_any_u2(self, array)
      type(buffer), intent(in), target :: self
      class(*), intent(inout) :: array(:, :)

      select type (array)
      type is (real(c_double))
         call give_back(self, array)
      type is (real(c_float))
         call give_back(self, array)
      type is (complex(c_double))
         call give_back(self, array)
      type is (complex(c_float))
         call give_back(self, array)
      end select
   end subroutine

   !> As borrow, for an array of any type.
   recursive subroutine borrow_any_u3(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      class(*), intent(in), target :: array(:, :, :)
      type(array_gaps), intent(in), optional :: gaps

      select type (array)
      type is (real(c_double))
         call borrow(self, name, array, gaps)
      type is (real(c_float))
         call borrow(self, name, array, gaps)
      type is (complex(c_double))
         call borrow(self, name, array, gaps)
      type is (complex(c_float))
         call borrow(self, name, array, gaps)
      class default
         call clear(self, name)
      end select
   end subroutine

   recursive subroutine give_back_any_u3(self, array)
      type(buffer), intent(in), target :: self
      class(*), intent(inout) :: array(:, :, :)

      select type (array)
      type is (real(c_double))
         call give_back(self, array)
      type is (real(c_float))
         call give_back(self, array)
      type is (complex(c_double))
         call give_back(self, array)
      type is (complex(c_float))
         call give_back(self, array)
      end select
   end subroutine

   !> As borrow, for an array of any type.
   recursive subroutine borrow_any_u4(self, name, array, gaps)
      type(buffer), intent(inout), target :: self
      character(len=*), intent(in) :: name
      class(*), intent(in), target :: array(:, :, :, :)
      type(array_gaps), intent(in), optional :: gaps

      select type (array)
      type is (real(c_double))
         call borrow(self, name, array, gaps)
      type is (real(c_float))
         call borrow(self, name, array, gaps)
      type is (complex(c_double))
         call borrow(self, name, array, gaps)
      type is (complex(c_float))
         call borrow(self, name, array, gaps)
      class default
         call clear(self, name)
      end select
   end subroutine

   recursive subroutine give_back_any_u4(self, array)
      type(buffer), intent(in), target :: self
      class(*), intent(inout) :: array(:, :, :, :)

      select type (array)
      type is (real(c_double))
         call give_back(self, array)
      type is (real(c_float))
         call give_back(self, array)
      type is (complex(c_double))
         call give_back(self, array)
      type is (complex(c_float))
         call give_back(self, array)
      end select
   end subroutine

   !> Gives a buffer its name, a null address and no array.
   recursive subroutine clear(self, name)
      type(buffer), intent(out) :: self
      character(len=*), intent(in) :: name

      self = buffer(name, c_null_ptr, single=.false., width=0, rank=0, extents=1, in_gaps=.false., span=0, copy=null())
   end subroutine

   !> Notes whether an array has these gaps, given where the first two entries of its last dimension start.
   recursive subroutine note_gaps(self, extents, width, single, starts, gaps)
      type(buffer), intent(inout) :: self
      integer(c_int64_t), intent(in) :: extents(:), width
      logical, intent(in) :: single
      type(c_ptr), intent(in) :: starts(2)
      type(array_gaps), intent(in) :: gaps
      integer(c_int64_t) :: bytes
      integer :: last

      last = size(extents)
      bytes = transfer(starts(2), 0_c_intptr_t) - transfer(starts(1), 0_c_intptr_t)
      self%in_gaps = last > 1 .and. gaps%distance > 0 .and. bytes == gaps%distance*merge(4, 8, single)
      self%span = (extents(last) - 1)*gaps%distance + merge(gaps%distance, width*product(extents(:last - 1)), gaps%follow_last)
   end subroutine

   !> Notes an array's shape, and makes room for a copy if it needs one. Without room the address stays null.
   recursive subroutine describe(self, extents, width, single, contiguous)
      type(buffer), intent(inout), target :: self
      integer(c_int64_t), intent(in) :: extents(:), width
      logical, intent(in) :: single, contiguous
      integer :: status

      self%single = single
      self%width = width
      self%rank = size(extents)
      self%extents(:self%rank) = extents
      if (contiguous .or. length(self) == 0) return
      allocate (self%copy(merge((length(self) + 1)/2, length(self), single)), stat=status)
      if (status == 0) self%address = c_loc(self%copy)
   end subroutine

   !> The scalars of the whole array, as C counts them.
   recursive pure integer(c_int64_t) function length(self)
      type(buffer), intent(in) :: self

      length = merge(self%span, self%width*product(self%extents), self%in_gaps)
   end function

   !> The number of fields or vectors in an array of rank 1 or 2.
   recursive pure integer(c_int64_t) function batch(self)
      type(buffer), intent(in) :: self

      batch = self%extents(2)
   end function

   !> Reports, and says so, unless each array is real or complex, in the precision of the owner.
   recursive logical function wrong_types(arrays, single, owner, stat, errmsg) result(wrong)
      type(buffer), intent(in) :: arrays(:)
      logical, intent(in) :: single
      character(len=*), intent(in) :: owner
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=6), parameter :: precisions(2) = ['double', 'single']
      integer :: i

      wrong = .true.
      do i = 1, size(arrays)
         if (refused(arrays(i)%width > 0, trim(arrays(i)%name)//' must be real or complex, of 4 or 8 bytes', stat, errmsg)) return
         if (refused(arrays(i)%single .eqv. single, 'arrays such as '//trim(arrays(i)%name)//' are '// &
                     precisions(merge(1, 2, single))//' precision; for this '//owner//' they must be '// &
                     precisions(merge(2, 1, single)), stat, errmsg)) return
      end do
      wrong = .false.
   end function

   !> Reports, and says so, unless each array has the wanted shape. Its first extent counts scalars, and those past
   !> the array's rank are not read. If the values are complex (pairs), a real array may hold them interleaved.
   recursive logical function misfit(arrays, wanted, pairs, stat, errmsg)
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: wanted(:)
      logical, intent(in) :: pairs
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=80) :: has, needs
      integer :: i

      misfit = .true.
      do i = 1, size(arrays)
         associate (array => arrays(i), rank => arrays(i)%rank)
            if (array%width == 2 .and. .not. (pairs .and. mod(wanted(1), array%width) == 0)) then
               call fail(BFSHT_ERROR_INVALID_ARGUMENT, &
                         trim(array%name)//' is complex; with this layout and these strides it must be real', stat, errmsg)
               return
            else if (array%width*array%extents(1) /= wanted(1) .or. any(array%extents(2:rank) /= wanted(2:rank))) then
               write (has, '(*(i0, :, ", "))') array%extents(:rank)
               write (needs, '(*(i0, :, ", "))') wanted(1)/array%width, wanted(2:rank)
               call fail(BFSHT_ERROR_INVALID_ARGUMENT, &
                         trim(array%name)//' has shape ('//trim(has)//'); it must have shape ('//trim(needs)//')', stat, errmsg)
               return
            else if (length(array) > 0 .and. .not. c_associated(array%address)) then
               call fail(BFSHT_ERROR_OUT_OF_MEMORY, &
                         'out of memory: could not make a contiguous copy of '//trim(array%name), stat, errmsg)
               return
            end if
         end associate
      end do
      misfit = .false.
   end function

   !> Reports, and says so, if the allocation of a result failed.
   recursive logical function exhausted(status, stat, errmsg)
      integer, intent(in) :: status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      exhausted = status /= 0
      if (exhausted) call fail(BFSHT_ERROR_OUT_OF_MEMORY, 'out of memory: could not allocate the result', stat, errmsg)
   end function

   !> The options as a C handle, for code that calls the C interface itself and then bfsht_options_destroy. They
   !> must be a target for as long as the handle is used. Absent options give a null handle, as does a failure.
   recursive subroutine bfsht_options_handle(options, handle, stat, errmsg)
      type(bfsht_options), intent(in), optional, target :: options
      type(c_ptr), intent(out) :: handle
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call report(open_options(options, handle), stat, errmsg)
   end subroutine

   !> As bfsht_options_handle, with C's status as its result.
   recursive function open_options(options, handle) result(status)
      type(bfsht_options), intent(in), optional, target :: options
      type(c_ptr), intent(out) :: handle
      integer(c_int32_t) :: status

      status = BFSHT_OK
      handle = c_null_ptr
      if (.not. present(options)) return
      status = c_options_create(handle)
      if (status == BFSHT_OK) status = c_options_set_order_step(handle, wide(options%order_step))
      if (status == BFSHT_OK) status = c_options_set_method(handle, choice(options%method))
      if (status == BFSHT_OK) status = c_options_set_kernel(handle, choice(options%kernel))
      if (status == BFSHT_OK) status = c_options_set_precision(handle, choice(options%precision))
      if (status == BFSHT_OK) status = c_options_set_normalization(handle, choice(options%normalization))
      if (status == BFSHT_OK) status = c_options_set_layout(handle, choice(options%layout))
      if (status == BFSHT_OK) status = c_options_set_ring_truncation(handle, choice(options%ring_truncation))
      if (status == BFSHT_OK) status = c_options_set_tolerance(handle, options%tolerance)
      if (status == BFSHT_OK) status = c_options_set_threads(handle, wide(options%threads))
      if (status == BFSHT_OK) status = c_options_set_condon_shortley(handle, flag(options%condon_shortley))
      if (status == BFSHT_OK) status = c_options_set_plain_quadrature(handle, flag(options%plain_quadrature))
      if (status == BFSHT_OK .and. options%memory_limit /= unset) &
         status = c_options_set_memory_limit(handle, int(options%memory_limit, c_int64_t))
      if (status == BFSHT_OK .and. options%expected_transforms /= unset) &
         status = c_options_set_expected_transforms(handle, int(options%expected_transforms, c_int64_t))
      if (status == BFSHT_OK .and. options%mmax /= unset) &
         status = c_options_set_mmax(handle, int(options%mmax, c_int64_t))
      if (status == BFSHT_OK .and. (associated(options%progress) .or. associated(options%monitor))) &
         status = c_options_set_progress(handle, c_funloc(relay_progress), c_loc(options))
      if (status == BFSHT_OK) return
      call c_options_destroy(handle)
      handle = c_null_ptr
   end function

   recursive integer(c_int32_t) function relay_progress(user, fraction) bind(c, name='')
      type(c_ptr), value :: user
      real(c_double), value :: fraction
      type(bfsht_options), pointer :: options
      logical :: go_on

      call c_f_pointer(user, options)
      go_on = .true.
      if (associated(options%progress)) go_on = options%progress(fraction)
      if (go_on .and. associated(options%monitor)) go_on = options%monitor%progress(fraction)
      relay_progress = flag(.not. go_on)
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function grid_handle(self)
      class(bfsht_grid), intent(in) :: self

      grid_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function spectrum_handle(self)
      class(bfsht_spectrum), intent(in) :: self

      spectrum_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function rotation_handle(self)
      class(bfsht_rotation), intent(in) :: self

      rotation_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function plan_handle(self)
      class(bfsht_plan), intent(in) :: self

      plan_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function partition_handle(self)
      class(bfsht_partition), intent(in) :: self

      partition_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function partial_plan_handle(self)
      class(bfsht_partial_plan), intent(in) :: self

      partial_plan_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function butterfly_handle(self)
      class(bfsht_butterfly), intent(in) :: self

      butterfly_handle = self%ptr
   end function

   !> The C handle, which stays this object's. It is null until the object is created.
   recursive type(c_ptr) function node_change_handle(self)
      class(bfsht_node_change), intent(in) :: self

      node_change_handle = self%ptr
   end function

   recursive subroutine spectrum_destroy(self)
      class(bfsht_spectrum), intent(inout) :: self

      call c_spectrum_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   recursive subroutine rotation_destroy(self)
      class(bfsht_rotation), intent(inout) :: self

      call c_rotation_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   recursive subroutine partition_destroy(self)
      class(bfsht_partition), intent(inout) :: self

      call c_partition_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   recursive subroutine partial_plan_destroy(self)
      class(bfsht_partial_plan), intent(inout) :: self

      call c_partial_plan_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   recursive subroutine butterfly_destroy(self)
      class(bfsht_butterfly), intent(inout) :: self

      call c_butterfly_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   recursive subroutine node_change_destroy(self)
      class(bfsht_node_change), intent(inout) :: self

      call c_node_change_destroy(self%ptr)
      self%ptr = c_null_ptr
   end subroutine

   !> nlat Gauss-Legendre rings of nlon points.
   recursive subroutine grid_gauss(self, nlat, nlon, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: nlat, nlon
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call self%destroy()
      call report(c_grid_gauss(wide(nlat), wide(nlon), self%ptr), stat, errmsg)
   end subroutine

   !> Gauss-Legendre rings of the given lengths.
   recursive subroutine grid_reduced_gauss(self, nlon, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: nlon(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t), allocatable :: lengths(:)
      integer :: status

      call self%destroy()
      allocate (lengths(size(nlon)), stat=status)
      if (exhausted(status, stat, errmsg)) return
      lengths(:) = nlon
      call report(c_grid_reduced_gauss(size(nlon, kind=c_int64_t), lengths, self%ptr), stat, errmsg)
   end subroutine

   !> The octahedral grid of IFS: 2n Gauss-Legendre rings of 20, 24, ... points from each pole.
   recursive subroutine grid_octahedral(self, n, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: n
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call self%destroy()
      call report(c_grid_octahedral(wide(n), self%ptr), stat, errmsg)
   end subroutine

   !> nlat equally spaced rings of nlon points. kind is a BFSHT_EQUIANGULAR_ constant.
   recursive subroutine grid_equiangular(self, kind, nlat, nlon, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: kind, nlat, nlon
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call self%destroy()
      call report(c_grid_equiangular(choice(kind), wide(nlat), wide(nlon), self%ptr), stat, errmsg)
   end subroutine

   !> The HEALPix grid, in RING order.
   recursive subroutine grid_healpix(self, nside, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: nside
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call self%destroy()
      call report(c_grid_healpix(wide(nside), self%ptr), stat, errmsg)
   end subroutine

   !> The HEALPix grid, in NESTED order. nside is a power of two.
   recursive subroutine grid_healpix_nested(self, nside, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      integer, intent(in) :: nside
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call self%destroy()
      call report(c_grid_healpix_nested(wide(nside), self%ptr), stat, errmsg)
   end subroutine

   !> The grid of a file's coordinate arrays, in degrees. Fields are f(nlon, nlat) in the file's own order.
   recursive subroutine grid_from_coordinates_d1(self, latitude, longitude, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      real(c_double), intent(in) :: latitude(:), longitude(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: both(:)
      integer(c_int64_t) :: nlat, nlon
      integer :: status

      call self%destroy()
      nlat = size(latitude, kind=c_int64_t)
      nlon = size(longitude, kind=c_int64_t)
      ! One spare element gives even an empty array an address.
      allocate (both(nlat + nlon + 1), stat=status)
      if (exhausted(status, stat, errmsg)) return
      both(:nlat) = real(latitude, c_double)
      both(nlat + 1:nlat + nlon) = real(longitude, c_double)
      call report(c_grid_from_coordinates(nlat, c_loc(both), nlon, c_loc(both(nlat + 1)), self%ptr), stat, errmsg)
   end subroutine

   !> The grid of a file's coordinate arrays, in degrees. Fields are f(nlon, nlat) in the file's own order.
   recursive subroutine grid_from_coordinates_s1(self, latitude, longitude, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      real(c_float), intent(in) :: latitude(:), longitude(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: both(:)
      integer(c_int64_t) :: nlat, nlon
      integer :: status

      call self%destroy()
      nlat = size(latitude, kind=c_int64_t)
      nlon = size(longitude, kind=c_int64_t)
      ! One spare element gives even an empty array an address.
      allocate (both(nlat + nlon + 1), stat=status)
      if (exhausted(status, stat, errmsg)) return
      both(:nlat) = real(latitude, c_double)
      both(nlat + 1:nlat + nlon) = real(longitude, c_double)
      call report(c_grid_from_coordinates(nlat, c_loc(both), nlon, c_loc(both(nlat + 1)), self%ptr), stat, errmsg)
   end subroutine

   !> Any rings. point_weight is the quadrature weight of one point of each; without it there is no analysis.
   recursive subroutine grid_rings(self, colatitude, nlon, first_longitude, point_weight, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      real(c_double), intent(in), target :: colatitude(:), first_longitude(:)
      integer, intent(in) :: nlon(:)
      real(c_double), intent(in), optional, target :: point_weight(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3)
      integer(c_int64_t), allocatable :: lengths(:)
      integer(c_int64_t) :: nlat
      integer :: status

      call self%destroy()
      nlat = size(nlon, kind=c_int64_t)
      call borrow(in(1), 'colatitude', colatitude)
      call borrow(in(2), 'first_longitude', first_longitude)
      call clear(in(3), 'point_weight')
      if (present(point_weight)) call borrow(in(3), 'point_weight', point_weight)
      if (misfit(in(:merge(3, 2, present(point_weight))), [nlat], .false., stat, errmsg)) return
      allocate (lengths(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) return
      lengths(:) = nlon
      call report(c_grid_rings(nlat, in(1)%address, lengths, in(2)%address, in(3)%address, self%ptr), stat, errmsg)
   end subroutine

   !> Any points. With point_weight, analysis is their quadrature sum. To the queries, each point is a ring of length 1.
   recursive subroutine grid_scattered(self, colatitude, longitude, point_weight, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      real(c_double), intent(in), optional, target :: point_weight(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3)

      call self%destroy()
      call borrow(in(1), 'colatitude', colatitude)
      call borrow(in(2), 'longitude', longitude)
      call clear(in(3), 'point_weight')
      if (present(point_weight)) call borrow(in(3), 'point_weight', point_weight)
      if (misfit(in(:merge(3, 2, present(point_weight))), [length(in(1))], .false., stat, errmsg)) return
      call report(c_grid_scattered(length(in(1)), in(1)%address, in(2)%address, in(3)%address, self%ptr), stat, errmsg)
   end subroutine

   recursive subroutine grid_destroy(self)
      class(bfsht_grid), intent(inout) :: self

      call c_grid_destroy(self%ptr)
      self%ptr = c_null_ptr
      self%of_plan = .false.
   end subroutine

   !> Reports, and says so, if the grid cannot be changed.
   recursive logical function is_fixed(self, stat, errmsg)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      is_fixed = refused(.not. self%of_plan, 'the grid of a plan is fixed; change the grid first, then plan', stat, errmsg)
   end function

   !> Turns the whole grid eastward, in place of any earlier turn.
   recursive subroutine grid_set_first_longitude(self, radians, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      real(c_double), intent(in) :: radians
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      if (is_fixed(self, stat, errmsg)) return
      call report(c_grid_set_first_longitude(self%ptr, radians), stat, errmsg)
   end subroutine

   !> Whether the rings are stored in the reverse of the order in which the grid was made.
   recursive subroutine grid_set_south_first(self, yes, stat, errmsg)
      class(bfsht_grid), intent(inout) :: self
      logical, intent(in) :: yes
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      if (is_fixed(self, stat, errmsg)) return
      call report(c_grid_set_south_first(self%ptr, flag(yes)), stat, errmsg)
   end subroutine

   !> The kind of grid, its size and the order of its points, for people to read.
   recursive subroutine grid_describe(self, text, stat, errmsg)
      class(bfsht_grid), intent(in) :: self
      character(len=:), allocatable, intent(out) :: text
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: address

      if (failed(c_grid_description(self%ptr, address), stat, errmsg)) then
         text = ''
      else
         call copy_string(address, text)
      end if
   end subroutine

   recursive function grid_points(self, stat, errmsg) result(value)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_grid_points(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   recursive function grid_ring_count(self, stat, errmsg) result(value)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_grid_ring_count(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   !> One value for each ring, in the order in which fields store them; none after a failure.
   recursive function grid_colatitudes(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: values(:)
      integer(c_int64_t) :: nlat
      integer :: status

      nlat = self%ring_count(stat, errmsg)
      allocate (values(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      if (failed(c_grid_colatitudes(self%ptr, c_loc(values), nlat), stat, errmsg)) values = values(:0)
   end function

   !> One value for each ring, in the order in which fields store them; none after a failure.
   recursive function grid_latitudes(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: values(:)
      integer(c_int64_t) :: nlat
      integer :: status

      nlat = self%ring_count(stat, errmsg)
      allocate (values(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      if (failed(c_grid_latitudes(self%ptr, c_loc(values), nlat), stat, errmsg)) values = values(:0)
   end function

   !> One value for each ring, in the order in which fields store them; none after a failure.
   recursive function grid_first_longitudes(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: values(:)
      integer(c_int64_t) :: nlat
      integer :: status

      nlat = self%ring_count(stat, errmsg)
      allocate (values(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      if (failed(c_grid_first_longitudes(self%ptr, c_loc(values), nlat), stat, errmsg)) values = values(:0)
   end function

   !> One value for each ring, in the order in which fields store them; none after a failure.
   recursive function grid_weights(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), allocatable, target :: values(:)
      integer(c_int64_t) :: nlat
      integer :: status

      nlat = self%ring_count(stat, errmsg)
      allocate (values(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      if (failed(c_grid_weights(self%ptr, c_loc(values), nlat), stat, errmsg)) values = values(:0)
   end function

   !> The number of points of each ring.
   recursive function grid_ring_lengths(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      integer(c_int64_t), allocatable :: lengths(:)
      integer :: nlat, status

      nlat = self%ring_count(stat, errmsg)
      allocate (lengths(nlat), stat=status)
      if (status == 0) allocate (values(nlat), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      call report(c_grid_ring_lengths(self%ptr, lengths, wide(nlat)), stat, errmsg)
      values(:) = int(lengths)
   end function

   !> The number of points before each ring: ring i of a flat field starts at offset(i) + 1.
   recursive function grid_ring_offsets(self, stat, errmsg) result(values)
      class(bfsht_grid), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t), allocatable :: values(:)
      integer :: status

      allocate (values(self%ring_count(stat, errmsg)), stat=status)
      if (exhausted(status, stat, errmsg)) allocate (values(0))
      if (size(values) == 0) return
      call report(c_grid_ring_offsets(self%ptr, values, size(values, kind=c_int64_t)), stat, errmsg)
   end function

   !> Coefficients up to degree lmax, with the highest order, layout, normalization and phase of the options.
   recursive subroutine spectrum_create(self, lmax, options, stat, errmsg)
      class(bfsht_spectrum), intent(inout) :: self
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_spectrum_create(wide(lmax), settings, self%ptr), stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   recursive function spectrum_lmax(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_spectrum_lmax(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function spectrum_mmax(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_spectrum_mmax(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function spectrum_order_step(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_spectrum_order_step(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function spectrum_layout(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int32_t) :: out(1)

      out = 0
      call report(c_spectrum_layout(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function spectrum_normalization(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int32_t) :: out(1)

      out = 0
      call report(c_spectrum_normalization(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function spectrum_condon_shortley(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical :: value
      integer(c_int32_t) :: out(1)

      out = 0
      call report(c_spectrum_condon_shortley(self%ptr, out), stat, errmsg)
      value = out(1) == 1
   end function

   recursive function spectrum_count(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_spectrum_count(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   recursive function spectrum_len(self, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_spectrum_len(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   !> The subscript, from 1, of degree l and order m; 0 after a failure.
   recursive function spectrum_index(self, l, m, stat, errmsg) result(value)
      class(bfsht_spectrum), intent(in) :: self
      integer, intent(in) :: l, m
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = -1
      call report(c_spectrum_index(self%ptr, wide(l), wide(m), out), stat, errmsg)
      value = out(1) + 1
   end function

   !> The degree and the order at a subscript, an integer of either kind: the inverse of index.
   recursive subroutine spectrum_degree_order(self, index, l, m, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      class(*), intent(in) :: index
      integer, intent(inout) :: l, m
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: place, total(1), degree(1), order(1)
      character(len=80) :: message

      if (not_integer('index', index, place, stat, errmsg)) return
      if (failed(c_spectrum_count(self%ptr, total), stat, errmsg)) return
      if (place < 1 .or. place > total(1)) then
         write (message, '(a, i0, a, i0)') 'index is ', place, '; it must be from 1 to ', total
         call fail(BFSHT_ERROR_INVALID_ARGUMENT, trim(message), stat, errmsg)
      else if (.not. failed(c_spectrum_degree_order(self%ptr, place - 1, degree, order), stat, errmsg)) then
         l = int(degree(1))
         m = int(order(1))
      end if
   end subroutine

   !> Reports, and says so, unless each array holds nfields fields of coefficients.
   recursive logical function wrong_coefficients(self, arrays, nfields, stat, errmsg) result(wrong)
      class(bfsht_spectrum), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: scalars(1)

      wrong = failed(c_spectrum_len(self%ptr, scalars), stat, errmsg)
      if (.not. wrong) wrong = mistaken_rectangle(self, arrays(1), scalars(1), stat, errmsg)
      if (.not. wrong) wrong = misfit(arrays, [scalars(1), nfields], self%layout() /= BFSHT_LAYOUT_REAL, stat, errmsg)
   end function

   !> Reports, and says so, if a field of so many real numbers seems to be held as a rectangle of orders and degrees.
   recursive logical function mistaken_rectangle(self, array, scalars, stat, errmsg) result(wrong)
      type(bfsht_spectrum), intent(in) :: self
      type(buffer), intent(in) :: array
      integer(c_int64_t), intent(in) :: scalars
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      character(len=280) :: message
      integer(c_int64_t) :: sides(2), lmax, waves, terms

      wrong = .false.
      if (array%rank < 2 .or. array%width*array%extents(1) == scalars) return
      if (self%layout() /= BFSHT_LAYOUT_PACKED) return
      lmax = self%lmax()
      waves = self%mmax()/self%order_step()
      terms = self%count()
      sides = [array%width*array%extents(1)/2, array%extents(2)]
      wrong = any(abs(sides - waves) <= 2) .and. any(abs(sides - lmax) <= 2) .and. all(sides <= lmax + 2) .and. &
              product(sides) >= terms
      if (.not. wrong) return
      write (message, '(2a, i0, a, i0, a, i0, a)') trim(array%name), ' starts with the extents (', array%extents(1), ', ', &
         array%extents(2), '), like a rectangle of orders and degrees; a field must be one dimension of ', &
         scalars/array%width, ', unless a plan is given its places by with_coefficient_places'
      call fail(BFSHT_ERROR_INVALID_ARGUMENT, trim(message), stat, errmsg)
   end function

   !> Reports, and says so, unless each array holds n values of nfields fields, which the complex layout makes complex.
   recursive logical function wrong_values(self, arrays, n, nfields, stat, errmsg) result(wrong)
      class(bfsht_spectrum), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: n, nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      logical :: pairs

      pairs = self%layout() == BFSHT_LAYOUT_COMPLEX
      wrong = misfit(arrays, [merge(2*n, n, pairs), nfields], pairs, stat, errmsg)
   end function

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_d1d1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_d2d2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_d1z1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_d2z2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_z1d1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_z2d2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_z1z1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_z2z2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_s1s1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_s2s2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_s1c1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_s2c2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      real(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_c1s1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_c2s2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_c1c1(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: converted(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Rewrites coefficients in the conventions, layout and truncation of another spectrum.
   recursive subroutine spectrum_convert_c2c2(self, to, coefficients, converted, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: to
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: converted(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'converted', converted)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(to, out, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_convert_f32(self%ptr, to%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                     out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), converted)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_d1(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_d1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_d1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_d1(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_d2(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_d2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_d2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_d2(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_z1(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_z1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_z1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_z1(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_z2(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_z2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_z2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_z2(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_s1(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter_f32(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_s1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_s1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_s1(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power_f32(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_s2(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter_f32(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_s2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_s2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_s2(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power_f32(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_c1(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter_f32(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_c1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_c1(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_c1(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power_f32(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> Multiplies the coefficients of each degree by its factor. There are lmax + 1 factors, from degree 0.
   recursive subroutine spectrum_filter_c2(self, factors, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: factors(:)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'factors', factors)
      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      if (misfit(in, [wide(self%lmax()) + 1], .false., stat, errmsg)) return
      call report(c_spectrum_filter_f32(self%ptr, in(1)%address, length(in(1)), batch(out(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_laplacian_c2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> In place, on a sphere of the given radius. Degree 0 becomes 0.
   recursive subroutine spectrum_inverse_laplacian_c2(self, radius, coefficients, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'coefficients', coefficients)
      if (wrong_coefficients(self, out, batch(out(1)), stat, errmsg)) return
      call report(c_spectrum_inverse_laplacian_f32(self%ptr, radius, batch(out(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The share of each of the lmax + 1 degrees in the mean square over the sphere.
   recursive subroutine spectrum_power_c2(self, coefficients, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (misfit(out, [wide(self%lmax()) + 1, batch(in(1))], .false., stat, errmsg)) return
      call report(c_spectrum_power_f32(self%ptr, batch(in(1)), in(1)%address, length(in(1)), &
                                   out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_z1d1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_z1d1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_z2d2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_z2d2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_d1d1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_d1d1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_d2d2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_d2d2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_z1z1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: a(:), b(:)
      complex(c_double), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_z1z1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_z2z2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      complex(c_double), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_z2z2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_c1s1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_c1s1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_c2s2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_c2s2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_s1s1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_s1s1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_s2s2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_s2s2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_c1c1(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: a(:), b(:)
      complex(c_float), intent(inout), target :: power(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_c1c1(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: values(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> The cross power at each of the lmax + 1 degrees, which in the complex layout is complex.
   recursive subroutine spectrum_cross_power_c2c2(self, a, b, power, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      complex(c_float), intent(inout), target :: power(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'power', power)
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, wide(self%lmax()) + 1, batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_cross_power_f32(self%ptr, batch(in(1)), in(1)%address, in(2)%address, length(in(1)), &
                                         out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), power)
   end subroutine

   !> The values at scattered points, given in radians.
   recursive subroutine spectrum_evaluate_c2c2(self, colatitude, longitude, coefficients, values, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      real(c_double), intent(in), target :: colatitude(:), longitude(:)
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: values(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: points(2), in(1), out(1)

      call borrow(points(1), 'colatitude', colatitude)
      call borrow(points(2), 'longitude', longitude)
      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'values', values)
      if (misfit(points, [length(points(1))], .false., stat, errmsg)) return
      if (wrong_coefficients(self, in, batch(in(1)), stat, errmsg)) return
      if (wrong_values(self, out, length(points(1)), batch(in(1)), stat, errmsg)) return
      call report(c_spectrum_evaluate_f32(self%ptr, length(points(1)), points(1)%address, points(2)%address, &
                                      batch(in(1)), in(1)%address, length(in(1)), out(1)%address, length(out(1))), &
                  stat, errmsg)
      call give_back(out(1), values)
   end subroutine

   !> From vorticity and divergence to the coefficients of u and v times cos(latitude), in the spectrum winds. Those reach
   !> one degree higher. With op=BFSHT_ADJOINT_ANALYSIS it is the adjoint of from_cos_winds.
   recursive subroutine spectrum_to_cos_winds_u1(self, winds, radius, vorticity, divergence, u, v, op, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: winds
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: vorticity(:), divergence(:)
      class(*), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'vorticity', vorticity)
      call borrow_any(in(2), 'divergence', divergence)
      call borrow_any(out(1), 'u', u)
      call borrow_any(out(2), 'v', v)
      call step_winds(self, winds, .true., radius, in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of to_cos_winds, or with op=BFSHT_ADJOINT_SYNTHESIS its adjoint.
   recursive subroutine spectrum_from_cos_winds_u1(self, winds, radius, u, v, vorticity, divergence, op, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: winds
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:), v(:)
      class(*), intent(inout), target :: vorticity(:), divergence(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u)
      call borrow_any(in(2), 'v', v)
      call borrow_any(out(1), 'vorticity', vorticity)
      call borrow_any(out(2), 'divergence', divergence)
      call step_winds(self, winds, .false., radius, in, out, op, stat, errmsg)
      call give_back_any(out(1), vorticity)
      call give_back_any(out(2), divergence)
   end subroutine

   !> From vorticity and divergence to the coefficients of u and v times cos(latitude), in the spectrum winds. Those reach
   !> one degree higher. With op=BFSHT_ADJOINT_ANALYSIS it is the adjoint of from_cos_winds.
   recursive subroutine spectrum_to_cos_winds_u2(self, winds, radius, vorticity, divergence, u, v, op, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: winds
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: vorticity(:, :), divergence(:, :)
      class(*), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'vorticity', vorticity)
      call borrow_any(in(2), 'divergence', divergence)
      call borrow_any(out(1), 'u', u)
      call borrow_any(out(2), 'v', v)
      call step_winds(self, winds, .true., radius, in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of to_cos_winds, or with op=BFSHT_ADJOINT_SYNTHESIS its adjoint.
   recursive subroutine spectrum_from_cos_winds_u2(self, winds, radius, u, v, vorticity, divergence, op, stat, errmsg)
      class(bfsht_spectrum), intent(in) :: self
      type(bfsht_spectrum), intent(in) :: winds
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :)
      class(*), intent(inout), target :: vorticity(:, :), divergence(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u)
      call borrow_any(in(2), 'v', v)
      call borrow_any(out(1), 'vorticity', vorticity)
      call borrow_any(out(2), 'divergence', divergence)
      call step_winds(self, winds, .false., radius, in, out, op, stat, errmsg)
      call give_back_any(out(1), vorticity)
      call give_back_any(out(2), divergence)
   end subroutine

   recursive subroutine step_winds(self, winds, to_winds, radius, in, out, op, stat, errmsg)
      type(bfsht_spectrum), intent(in) :: self, winds
      logical, intent(in) :: to_winds
      real(c_double), intent(in) :: radius
      type(buffer), intent(in), target :: in(2), out(2)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: operation, status

      operation = directed(to_winds, op, stat, errmsg)
      if (operation < 0) return
      if (wrong_types(in, in(1)%single, 'call', stat, errmsg)) return
      if (wrong_types(out, in(1)%single, 'call', stat, errmsg)) return
      if (wrong_coefficients(merge(self, winds, to_winds), in, batch(in(1)), stat, errmsg)) return
      if (wrong_coefficients(merge(winds, self, to_winds), out, batch(in(1)), stat, errmsg)) return
      if (in(1)%single) then
         status = c_spectrum_cos_winds_f32(self%ptr, winds%ptr, operation, radius, batch(in(1)), in(1)%address, in(2)%address, &
                                           length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      else
         status = c_spectrum_cos_winds(self%ptr, winds%ptr, operation, radius, batch(in(1)), in(1)%address, in(2)%address, &
                                       length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      end if
      call report(status, stat, errmsg)
   end subroutine

   !> The spectrum must have all the orders up to lmax. Of the options it takes the precision, the threads, the kernel,
   !> the tolerance and the memory limit.
   recursive subroutine rotation_create(self, spectrum, options, stat, errmsg)
      class(bfsht_rotation), intent(inout) :: self
      type(bfsht_spectrum), intent(in) :: spectrum
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      if (failed(open_options(options, settings), stat, errmsg)) return
      if (.not. failed(c_rotation_create(spectrum%ptr, settings, self%ptr), stat, errmsg)) then
         self%scalars = spectrum%len()
         self%pairs = spectrum%layout() /= BFSHT_LAYOUT_REAL
      end if
      call c_options_destroy(settings)
   end subroutine

   !> Reports, and says so, unless the arrays suit the rotation.
   recursive logical function wrong_rotation(self, angles, arrays, stat, errmsg) result(wrong)
      class(bfsht_rotation), intent(in) :: self
      type(buffer), intent(in) :: angles(1), arrays(2)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      wrong = refused(c_associated(self%ptr), 'rotation is null; it must have been created', stat, errmsg)
      if (.not. wrong) wrong = misfit(arrays, [self%scalars, batch(arrays(1))], self%pairs, stat, errmsg)
      if (.not. wrong) wrong = misfit(angles, [3_c_int64_t, batch(arrays(1))], .false., stat, errmsg)
   end function

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_d1d1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: rotated(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_d2d1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_d2d2(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:, :)
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_z1d1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: rotated(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_z2d1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_z2d2(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:, :)
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_s1s1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: rotated(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_s2s1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_s2s2(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:, :)
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_c1s1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: rotated(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_c2s1(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:)
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> Rotates by the Euler angles (alpha, beta, gamma) in radians: angles(3) for all fields, or angles(3, nfields). The
   !> result g satisfies g(R x) = f(x), with R = Rz(alpha) Ry(beta) Rz(gamma) about fixed axes.
   recursive subroutine rotation_apply_c2s2(self, angles, coefficients, rotated, stat, errmsg)
      class(bfsht_rotation), intent(in) :: self
      real(c_double), intent(in), target :: angles(:, :)
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: rotated(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), arrays(2)

      call borrow(in(1), 'angles', angles)
      call borrow(arrays(1), 'coefficients', coefficients)
      call borrow(arrays(2), 'rotated', rotated)
      if (wrong_rotation(self, in, arrays, stat, errmsg)) return
      call report(c_rotation_apply_f32(self%ptr, batch(in(1)), in(1)%address, batch(arrays(1)), arrays(1)%address, &
                                   length(arrays(1)), arrays(2)%address, length(arrays(2))), stat, errmsg)
      call give_back(arrays(2), rotated)
   end subroutine

   !> The Euler angles of the rotation that takes x to matmul(matrix, x). The matrix must be orthogonal to within 1e-5.
   recursive subroutine bfsht_euler_angles(matrix, angles, stat, errmsg)
      real(c_double), intent(in), target :: matrix(:, :)
      real(c_double), intent(inout), target :: angles(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'matrix', matrix)
      call borrow(out(1), 'angles', angles)
      if (misfit(in, [3_c_int64_t, 3_c_int64_t], .false., stat, errmsg)) return
      if (misfit(out, [3_c_int64_t], .false., stat, errmsg)) return
      call report(c_euler_angles(in(1)%address, out(1)%address), stat, errmsg)
      call give_back(out(1), angles)
   end subroutine

   !> Reports, and says so, unless the array is a matrix for the orders of this degree. C refuses a negative degree.
   recursive logical function wrong_matrix(degree, arrays, stat, errmsg) result(wrong)
      integer, intent(in) :: degree
      type(buffer), intent(in) :: arrays(1)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      wrong = .false.
      if (degree >= 0) wrong = misfit(arrays, [2*wide(degree) + 1, 2*wide(degree) + 1], .false., stat, errmsg)
   end function

   !> Wigner's d(m, n)(beta) of one degree, for an array d(-degree:degree, -degree:degree).
   recursive subroutine bfsht_wigner_d(degree, beta, d, stat, errmsg)
      integer, intent(in) :: degree
      real(c_double), intent(in) :: beta
      real(c_double), intent(inout), target :: d(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(1)

      call borrow(out(1), 'd', d)
      if (wrong_matrix(degree, out, stat, errmsg)) return
      call report(c_wigner_d(wide(degree), beta, out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), d)
   end subroutine

   !> The matrix(-degree:degree, -degree:degree) by which a rotation multiplies the coefficients of one degree in the
   !> real layout, with or without the Condon-Shortley phase.
   recursive subroutine bfsht_real_rotation_matrix(degree, angles, condon_shortley, matrix, stat, errmsg)
      integer, intent(in) :: degree
      real(c_double), intent(in), target :: angles(:)
      logical, intent(in) :: condon_shortley
      real(c_double), intent(inout), target :: matrix(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'angles', angles)
      call borrow(out(1), 'matrix', matrix)
      if (misfit(in, [3_c_int64_t], .false., stat, errmsg)) return
      if (wrong_matrix(degree, out, stat, errmsg)) return
      call report(c_real_rotation_matrix(wide(degree), in(1)%address, flag(condon_shortley), out(1)%address, &
                                         length(out(1))), stat, errmsg)
      call give_back(out(1), matrix)
   end subroutine

   !> Plans transforms up to degree lmax. The plan copies what it needs from the grid and the options.
   recursive subroutine plan_create(self, grid, lmax, options, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings, made
      integer(c_int32_t) :: status

      made = c_null_ptr
      status = open_options(options, settings)
      if (status == BFSHT_OK) status = c_plan_create(grid%ptr, wide(lmax), settings, made)
      call c_options_destroy(settings)
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> Replaces the plan by the one that a C function made, and passes on that function's status.
   recursive subroutine adopt(self, made, made_status, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(c_ptr), intent(in) :: made
      integer(c_int32_t), intent(in) :: made_status
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int32_t) :: status
      integer, allocatable :: lengths(:)

      call self%destroy()
      self%ptr = made
      status = made_status
      if (status == BFSHT_OK) status = c_plan_grid(self%ptr, self%grid%ptr)
      if (status == BFSHT_OK) status = c_plan_spectrum(self%ptr, self%spectrum%ptr)
      if (failed(status, stat, errmsg)) then
         call self%destroy()
         return
      end if
      self%grid%of_plan = .true.
      lengths = self%grid%ring_lengths(stat, errmsg)
      if (size(lengths) == 0) then
         call self%destroy()
         return
      end if
      self%layout = self%spectrum%layout()
      self%nlat = size(lengths)
      self%nlon = common_length(lengths)
      self%points = sum(int(lengths, c_int64_t))
      self%arrays = array_choices(field_len=self%spectrum%len())
   end subroutine

   !> The length that all rings have, or 0.
   recursive pure integer function common_length(lengths)
      integer, intent(in) :: lengths(:)

      common_length = merge(lengths(1), 0, all(lengths == lengths(1)))
   end function

   recursive subroutine plan_destroy(self)
      class(bfsht_plan), intent(inout) :: self

      call c_plan_destroy(self%ptr)
      self%ptr = c_null_ptr
      call self%grid%destroy()
      call self%spectrum%destroy()
   end subroutine

   !> About how many bytes the plan for these arguments would hold, without building it.
   recursive function bfsht_estimate_bytes(grid, lmax, options, stat, errmsg) result(bytes)
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: bytes, out(1)
      type(c_ptr) :: settings

      out = 0
      if (.not. failed(open_options(options, settings), stat, errmsg)) &
         call report(c_plan_estimate_bytes(grid%ptr, wide(lmax), settings, out), stat, errmsg)
      call c_options_destroy(settings)
      bytes = out(1)
   end function

   !> The real numbers in an array of nfields fields (by default one), with its padding.
   recursive function plan_grid_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_plan_grid_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   !> The real numbers in an array of nfields fields (by default one), with its padding.
   recursive function plan_coefficient_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_plan_coefficient_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   recursive function plan_bytes(self, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_plan_bytes(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   recursive function plan_threads(self, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_plan_threads(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function plan_kernel(self, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int32_t) :: out(1)

      out = 0
      call report(c_plan_kernel(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function plan_precision(self, stat, errmsg) result(value)
      class(bfsht_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int32_t) :: out(1)

      out = 0
      call report(c_plan_precision(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   !> The highest degree to which analysis can be trusted to within this relative error, or -1 if there is none.
   recursive function plan_trusted_degree(self, error, stat, errmsg) result(degree)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: error
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: degree
      integer(c_int64_t) :: out(1)

      out = -1
      call report(c_plan_trusted_degree(self%ptr, error, out), stat, errmsg)
      degree = int(out(1))
   end function

   !> What the plan chose, for people to read.
   recursive subroutine plan_describe(self, text, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      character(len=:), allocatable, intent(out) :: text
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: address

      if (failed(c_plan_description(self%ptr, address), stat, errmsg)) then
         text = ''
      else
         call copy_string(address, text)
      end if
   end subroutine

   !> Makes this a second handle on the tables of a plan, for arrays with padding. Each is destroyed on its own. Like
   !> every with_ procedure, it keeps the plan's other choices.
   !>
   !> Distances are integers of either kind. They count real numbers, and absent ones are tight. With field_fastest,
   !> coefficients are a real array a(d, len), where d is coefficient_distance, or else the number of fields.
   recursive subroutine plan_with_strides(self, plan, grid_distance, ring_distance, coefficient_distance, field_fastest, &
                                          stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      class(*), intent(in), optional :: grid_distance, ring_distance, coefficient_distance
      logical, intent(in), optional :: field_fastest
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      integer(c_int64_t) :: grid, ring, coefficient
      type(array_choices) :: arrays

      if (not_integer('grid_distance', grid_distance, grid, stat, errmsg)) return
      if (not_integer('ring_distance', ring_distance, ring, stat, errmsg)) return
      if (not_integer('coefficient_distance', coefficient_distance, coefficient, stat, errmsg)) return
      arrays = plan%arrays
      if (arrays%block_points == 0) arrays%grid%distance = grid
      arrays%ring_distance = ring
      arrays%spectral%distance = coefficient
      arrays%field_fastest = flag(field_fastest) == 1
      status = c_plan_with_strides(plan%ptr, grid, ring, coefficient, flag(field_fastest), made)
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> A second handle, for fields f(nlat, nlon). The first extent is longitude_distance real numbers, if that is given.
   recursive subroutine plan_with_latitude_fastest(self, plan, longitude_distance, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      class(*), intent(in), optional :: longitude_distance
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      type(array_choices) :: arrays

      arrays = plan%arrays
      if (not_integer('longitude_distance', longitude_distance, arrays%longitude_distance, stat, errmsg)) return
      arrays%latitude_fastest = .true.
      status = c_plan_with_latitude_fastest(plan%ptr, arrays%longitude_distance, made)
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> A second handle, for grid values pgp(block_points, nfields, nblocks). With block_distance, the real numbers in a
   !> block of a larger array, it takes sections of that, such as pgp(:, first:last, :), and copies nothing.
   recursive subroutine plan_with_point_blocks(self, plan, block_points, block_distance, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      integer, intent(in) :: block_points
      class(*), intent(in), optional :: block_distance
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      type(array_choices) :: arrays

      arrays = plan%arrays
      if (not_integer('block_distance', block_distance, arrays%grid%distance, stat, errmsg)) return
      arrays%block_points = block_points
      arrays%grid%follow_last = .false.
      status = c_plan_with_point_blocks(plan%ptr, arrays%block_points, arrays%grid%distance, made)
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> A second handle, for coefficients of the packed layout at places of your own. A field is then a vector or a
   !> rectangle of field_len real numbers.
   !>
   !> The lists have a value for each order from 0 to mmax. The real part of a(l,m) is real number
   !> first(m) + (l - m)*degree_step of the field, counted from 1, for l up to top_degree(m). By default the step is 2,
   !> the top degrees are lmax, and the field ends with its last coefficient.
   recursive subroutine plan_with_coefficient_places(self, plan, first, top_degree, degree_step, field_len, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      integer, intent(in) :: first(:)
      integer, intent(in), optional :: top_degree(:)
      class(*), intent(in), optional :: degree_step, field_len
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      integer(c_int64_t) :: step, scalars, mmax(1), lmax(1)
      integer(c_int64_t), allocatable :: starts(:), tops(:)
      integer :: allocation
      type(array_choices) :: arrays

      if (not_integer('degree_step', degree_step, step, stat, errmsg)) return
      if (not_integer('field_len', field_len, scalars, stat, errmsg)) return
      if (failed(c_spectrum_mmax(plan%spectrum%ptr, mmax), stat, errmsg)) return
      if (failed(c_spectrum_lmax(plan%spectrum%ptr, lmax), stat, errmsg)) return
      if (refused(size(first) == mmax(1) + 1, 'first must have a value for each order from 0 to mmax', stat, errmsg)) return
      if (refused(all(first >= 1), 'first has a value below 1; it counts real numbers from 1', stat, errmsg)) return
      allocate (starts(size(first)), tops(size(first)), stat=allocation)
      if (exhausted(allocation, stat, errmsg)) return
      starts(:) = first - 1
      tops(:) = lmax(1)
      if (present(top_degree)) then
         if (refused(size(top_degree) == size(first), 'top_degree must have a value for each order from 0 to mmax', &
                     stat, errmsg)) return
         tops(:) = top_degree
      end if
      arrays = plan%arrays
      arrays%has_places = .true.
      status = c_plan_with_coefficient_places(plan%ptr, starts, tops, step, scalars, made)
      if (step == 0) step = 2
      if (status == BFSHT_OK) arrays%field_len = max(scalars, places_extent(starts, tops, step, plan%spectrum%order_step()))
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> The real numbers up to the last coefficient.
   recursive pure integer(c_int64_t) function places_extent(starts, tops, degree_step, order_step) result(extent)
      integer(c_int64_t), intent(in) :: starts(0:), tops(0:), degree_step
      integer, intent(in) :: order_step
      integer :: m

      extent = 0
      do m = 0, size(starts) - 1, order_step
         if (tops(m) >= m) extent = max(extent, starts(m) + (tops(m) - m)*degree_step + 2)
      end do
   end function

   !> A second handle, whose winds, gradients and derivatives on the grid are times the cosine of the latitude, unless
   !> cos_latitude is false.
   recursive subroutine plan_with_cos_latitude(self, plan, cos_latitude, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      logical, intent(in), optional :: cos_latitude
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      type(array_choices) :: arrays

      arrays = plan%arrays
      status = c_plan_with_cos_latitude(plan%ptr, merge(flag(cos_latitude), 1_c_int32_t, present(cos_latitude)), made)
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> Reports, and says so, unless the arrays suit the plan. It finds the number of fields.
   recursive logical function wrong_arrays(self, spectral, gridded, nfields, stat, errmsg) result(wrong)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: spectral(:), gridded(:)
      integer(c_int64_t), intent(out) :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: field(1), fields(4)
      integer :: axes

      wrong = .true.
      nfields = 0
      if (failed(c_plan_grid_len(self%ptr, 1_c_int64_t, field), stat, errmsg)) return
      if (wrong_types(spectral, self%precision() == BFSHT_PRECISION_SINGLE, 'plan', stat, errmsg)) return
      if (wrong_types(gridded, self%precision() == BFSHT_PRECISION_SINGLE, 'plan', stat, errmsg)) return
      if (self%arrays%field_fastest) then
         if (refused(spectral(1)%rank > 1, 'the coefficients have rank 1; with field_fastest they must have rank 2', &
                     stat, errmsg)) return
         call batch_of_grid(self, gridded(1), spectral(1)%rank - 1, fields, axes)
         nfields = product(fields(:axes))
         if (wrong_field_fastest(self, spectral, fields(:axes), stat, errmsg)) return
      else
         if (wrong_fields(self, spectral, fields, axes, stat, errmsg)) return
         nfields = product(fields(:axes))
      end if
      if (self%arrays%block_points > 0) then
         wrong = wrong_blocks(self, gridded, fields(:axes), stat, errmsg)
      else
         wrong = wrong_rings(self, gridded, field(1), fields(:axes), stat, errmsg)
      end if
   end function

   !> The extents of the batch in an array of grid values, if they are so many.
   recursive subroutine batch_of_grid(self, array, wanted, fields, axes)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: array
      integer, intent(in) :: wanted
      integer(c_int64_t), intent(out) :: fields(:)
      integer, intent(out) :: axes
      integer :: first

      fields = 1
      axes = wanted
      if (self%arrays%block_points > 0) then
         if (array%rank == axes + 2) fields(:axes) = array%extents(2:axes + 1)
      else
         first = max(array%rank - axes + 1, 1)
         fields(:axes) = array%extents(first:first + axes - 1)
      end if
   end subroutine

   !> Checks coefficients with the fields first. Only a vector of fields can have room for more.
   recursive logical function wrong_field_fastest(self, arrays, fields, stat, errmsg) result(wrong)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: fields(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: leading(size(fields))
      integer :: i

      do i = 1, size(arrays)
         leading = fields
         associate (distance => self%arrays%spectral%distance)
            if (distance > 0 .and. .not. arrays(i)%in_gaps) &
               leading(size(fields)) = distance/max(product(fields(:size(fields) - 1)), 1_c_int64_t)
         end associate
         wrong = misfit(arrays(i:i), [leading, self%arrays%field_len], .false., stat, errmsg)
         if (wrong) return
      end do
      wrong = .false.
   end function

   !> Checks coefficients with one field after another, and finds the extents of their batch.
   recursive logical function wrong_fields(self, arrays, fields, axes, stat, errmsg) result(wrong)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(out) :: fields(:)
      integer, intent(out) :: axes
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: field(2), scalars
      integer :: own, i

      associate (array => arrays(1))
         own = 1
         scalars = merge(self%arrays%field_len, self%coefficient_len(), array%in_gaps)
         field = [array%width*array%extents(1), array%extents(2)]
         if (self%arrays%has_places .and. array%rank > 1 .and. field(1) /= scalars .and. product(field) == scalars) own = 2
         axes = array%rank - own
         fields = 1
         fields(:axes) = array%extents(own + 1:array%rank)
         wrong = .false.
         if (.not. self%arrays%has_places) wrong = mistaken_rectangle(self%spectrum, array, scalars, stat, errmsg)
      end associate
      do i = 1, size(arrays)
         if (wrong) return
         if (own == 1) field(1) = merge(self%arrays%field_len, self%coefficient_len(), arrays(i)%in_gaps)
         wrong = refused(own == 1 .or. (arrays(i)%in_gaps .eqv. arrays(1)%in_gaps), &
                         'the rectangles must all be whole arrays, or all be sections', stat, errmsg)
         if (wrong) return
         wrong = misfit(arrays(i:i), [field(:own), fields(:axes)], self%layout /= BFSHT_LAYOUT_REAL, stat, errmsg)
      end do
   end function

   !> Checks grid values with one field after another, each of so many real numbers with its padding.
   recursive logical function wrong_rings(self, arrays, padded, fields, stat, errmsg) result(wrong)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: padded, fields(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: row, rows, field
      logical :: pairs
      integer :: i

      pairs = self%layout == BFSHT_LAYOUT_COMPLEX
      if (self%arrays%latitude_fastest) then
         row = max(self%arrays%longitude_distance, self%nlat*merge(2, 1, pairs))
         rows = self%nlon
      else
         row = max(self%arrays%ring_distance, self%nlon*merge(2, 1, pairs))
         rows = self%nlat
      end if
      do i = 1, size(arrays)
         field = padded
         if (arrays(i)%in_gaps) field = merge(row*rows, self%points*merge(2, 1, pairs), row > 0)
         wrong = .true.
         if (arrays(i)%rank == size(fields) + 1) then
            wrong = misfit(arrays(i:i), [field, fields], pairs, stat, errmsg)
         else if (arrays(i)%rank /= size(fields) + 2) then
            call fail(BFSHT_ERROR_INVALID_ARGUMENT, trim(arrays(i)%name)//' has the wrong rank; it must have one or two '// &
                      'dimensions for a field, and then those that the coefficients have for their fields', stat, errmsg)
         else if (row == 0 .or. mod(field, max(row, 1_c_int64_t)) /= 0) then
            call fail(BFSHT_ERROR_INVALID_ARGUMENT, trim(arrays(i)%name)//' has a dimension for rings; '// &
                      'with rings of different lengths, or fields that are not whole rings apart, it must be flat', stat, errmsg)
         else
            wrong = misfit(arrays(i:i), [row, field/row, fields], pairs, stat, errmsg)
         end if
         if (wrong) return
      end do
      wrong = .false.
   end function

   !> Checks grid values in blocks.
   recursive logical function wrong_blocks(self, arrays, fields, stat, errmsg) result(wrong)
      class(bfsht_plan), intent(in) :: self
      type(buffer), intent(in) :: arrays(:)
      integer(c_int64_t), intent(in) :: fields(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: run, blocks
      character(len=160) :: message
      logical :: pairs
      integer :: i

      wrong = .true.
      pairs = self%layout == BFSHT_LAYOUT_COMPLEX
      run = self%arrays%block_points*merge(2, 1, pairs)
      blocks = (self%points - 1)/self%arrays%block_points + 1
      do i = 1, size(arrays)
         if (refused(arrays(i)%rank == size(fields) + 2, trim(arrays(i)%name)//' has the wrong rank; it must have a dimension '// &
                     'for the points of a block, those of the fields, and one for the blocks', stat, errmsg)) return
         if (misfit(arrays(i:i), [run, fields, blocks], pairs, stat, errmsg)) return
         associate (distance => self%arrays%grid%distance)
            if (blocks > 1 .and. product(fields) > 0 .and. distance > run*product(fields) .and. .not. arrays(i)%in_gaps) then
               write (message, '(2a, i0, a)') trim(arrays(i)%name), ' is no section of an array whose blocks are ', distance, &
                  ' real numbers apart, which is the block_distance of the plan'
               call fail(BFSHT_ERROR_INVALID_ARGUMENT, trim(message), stat, errmsg)
               return
            end if
         end associate
      end do
      wrong = .false.
   end function

   !> The operation that op names, by default synthesis or analysis. It reports, and is -1, if that goes the other way.
   recursive integer(c_int32_t) function directed(to_grid, op, stat, errmsg)
      logical, intent(in) :: to_grid
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      directed = choice(given(op, merge(BFSHT_SYNTHESIS, BFSHT_ANALYSIS, to_grid)))
      if (to_grid) then
         if (refused(directed == BFSHT_SYNTHESIS .or. directed == BFSHT_ADJOINT_ANALYSIS, &
                     'op does not lead to the grid; it must be BFSHT_SYNTHESIS or BFSHT_ADJOINT_ANALYSIS', &
                     stat, errmsg)) directed = -1
      else
         if (refused(directed == BFSHT_ANALYSIS .or. directed == BFSHT_ADJOINT_SYNTHESIS, &
                     'op does not lead from the grid; it must be BFSHT_ANALYSIS or BFSHT_ADJOINT_SYNTHESIS', &
                     stat, errmsg)) directed = -1
      end if
   end function

   !> Checks the arrays of a transform, and calls the C function for their precision.
   recursive subroutine transform(self, what, in, out, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      type(request), intent(in) :: what
      type(buffer), intent(in), target :: in(:), out(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: nfields
      integer(c_int32_t) :: operation

      operation = directed(what%to_grid, op, stat, errmsg)
      if (operation < 0) return
      if (what%to_grid) then
         if (wrong_arrays(self, in, out, nfields, stat, errmsg)) return
      else
         if (wrong_arrays(self, out, in, nfields, stat, errmsg)) return
      end if
      if (in(1)%single) then
         call report(dispatch_f32(self%ptr, what, operation, nfields, in, out), stat, errmsg)
      else
         call report(dispatch(self%ptr, what, operation, nfields, in, out), stat, errmsg)
      end if
   end subroutine

   recursive function dispatch(plan, what, op, nfields, in, out) result(status)
      type(c_ptr), intent(in) :: plan
      type(request), intent(in) :: what
      integer(c_int32_t), intent(in) :: op
      integer(c_int64_t), intent(in) :: nfields
      type(buffer), intent(in), target :: in(:), out(:)
      integer(c_int32_t) :: status

      select case (what%of)
      case (of_scalars)
         status = c_plan_apply(plan, op, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      case (of_winds)
         status = c_plan_apply_winds(plan, op, what%radius, nfields, in(1)%address, in(2)%address, &
                                     length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_potentials)
         status = c_plan_apply_potentials(plan, op, what%radius, nfields, in(1)%address, in(2)%address, &
                                     length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_spin)
         status = c_plan_apply_spin(plan, op, wide(what%spin), nfields, in(1)%address, in(2)%address, &
                                    length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_derivatives)
         if (what%to_grid) then
            status = c_plan_derivatives(plan, what%radius, nfields, in(1)%address, length(in(1)), &
                                        out(1)%address, out(2)%address, out(3)%address, length(out(1)))
         else
            status = c_plan_adjoint_derivatives(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                                in(3)%address, length(in(1)), out(1)%address, length(out(1)))
         end if
      case (of_wind_derivatives)
         if (what%to_grid) then
            status = c_plan_wind_derivatives(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                                             out(1)%address, out(2)%address, out(3)%address, out(4)%address, length(out(1)))
         else
            status = c_plan_adjoint_wind_derivatives(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                                     in(3)%address, in(4)%address, length(in(1)), &
                                                     out(1)%address, out(2)%address, length(out(1)))
         end if
      case default
         if (what%to_grid) then
            status = c_plan_gradient(plan, what%radius, nfields, in(1)%address, length(in(1)), &
                                     out(1)%address, out(2)%address, length(out(1)))
         else
            status = c_plan_adjoint_gradient(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                             length(in(1)), out(1)%address, length(out(1)))
         end if
      end select
   end function

   recursive function dispatch_f32(plan, what, op, nfields, in, out) result(status)
      type(c_ptr), intent(in) :: plan
      type(request), intent(in) :: what
      integer(c_int32_t), intent(in) :: op
      integer(c_int64_t), intent(in) :: nfields
      type(buffer), intent(in), target :: in(:), out(:)
      integer(c_int32_t) :: status

      select case (what%of)
      case (of_scalars)
         status = c_plan_apply_f32(plan, op, nfields, in(1)%address, length(in(1)), out(1)%address, length(out(1)))
      case (of_winds)
         status = c_plan_apply_winds_f32(plan, op, what%radius, nfields, in(1)%address, in(2)%address, &
                                     length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_potentials)
         status = c_plan_apply_potentials_f32(plan, op, what%radius, nfields, in(1)%address, in(2)%address, &
                                     length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_spin)
         status = c_plan_apply_spin_f32(plan, op, wide(what%spin), nfields, in(1)%address, in(2)%address, &
                                    length(in(1)), out(1)%address, out(2)%address, length(out(1)))
      case (of_derivatives)
         if (what%to_grid) then
            status = c_plan_derivatives_f32(plan, what%radius, nfields, in(1)%address, length(in(1)), &
                                        out(1)%address, out(2)%address, out(3)%address, length(out(1)))
         else
            status = c_plan_adjoint_derivatives_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                                in(3)%address, length(in(1)), out(1)%address, length(out(1)))
         end if
      case (of_wind_derivatives)
         if (what%to_grid) then
            status = c_plan_wind_derivatives_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                                             out(1)%address, out(2)%address, out(3)%address, out(4)%address, length(out(1)))
         else
            status = c_plan_adjoint_wind_derivatives_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                                     in(3)%address, in(4)%address, length(in(1)), &
                                                     out(1)%address, out(2)%address, length(out(1)))
         end if
      case default
         if (what%to_grid) then
            status = c_plan_gradient_f32(plan, what%radius, nfields, in(1)%address, length(in(1)), &
                                     out(1)%address, out(2)%address, length(out(1)))
         else
            status = c_plan_adjoint_gradient_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, &
                                             length(in(1)), out(1)%address, length(out(1)))
         end if
      end select
   end function

   recursive pure integer function winds_or(potentials)
      logical, intent(in), optional :: potentials

      winds_or = merge(of_potentials, of_winds, flag(potentials) == 1)
   end function

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z1d1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z1d1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z1d1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z1d1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z1d1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z1d1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:), u(:)
      complex(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z1d1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z1d1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:), northward(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z1d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z1d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z1d2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z1d2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z1d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z1d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      complex(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z1d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z1d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z2d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z2d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z2d2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z2d2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z2d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z2d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z2d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z2d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z2d3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z2d3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z2d3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z2d3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z2d3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z2d3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z2d3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z2d3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_d1d1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_d1d1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_d1d1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_d1d1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:), v(:)
      real(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_d1d1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_d1d1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:), u(:)
      real(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_d1d1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_d1d1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:), northward(:)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_d1d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_d1d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_d1d2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:), b(:)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_d1d2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      real(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_d1d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:), b(:)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_d1d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      real(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_d1d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_d1d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_d2d2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_d2d2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_d2d2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_d2d2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :), v(:, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_d2d2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_d2d2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :), u(:, :)
      real(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_d2d2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_d2d2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_d2d3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_d2d3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_d2d3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: a(:, :), b(:, :)
      real(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_d2d3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      real(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_d2d3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: e(:, :), b(:, :)
      real(c_double), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_d2d3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_double), intent(in), target :: q(:, :, :), u(:, :, :)
      real(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_d2d3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: coefficients(:, :)
      real(c_double), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_d2d3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_double), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z1z1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z1z1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z1z1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      complex(c_double), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z1z1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:), v(:)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z1z1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:), b(:)
      complex(c_double), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z1z1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: q(:), u(:)
      complex(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z1z1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z1z1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: eastward(:), northward(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z1z2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z1z2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z1z2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      complex(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z1z2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z1z2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:), b(:)
      complex(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z1z2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: q(:, :), u(:, :)
      complex(c_double), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z1z2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z1z2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z2z2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z2z2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z2z2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      complex(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z2z2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z2z2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      complex(c_double), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z2z2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: q(:, :), u(:, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z2z2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z2z2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_z2z3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_z2z3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_z2z3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      complex(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_z2z3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_z2z3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: e(:, :), b(:, :)
      complex(c_double), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_z2z3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_double), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_double), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_z2z3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_z2z3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c1s1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c1s1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c1s1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c1s1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c1s1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c1s1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:), u(:)
      complex(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c1s1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c1s1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:), northward(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c1s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c1s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c1s2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c1s2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c1s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c1s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      complex(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c1s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c1s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c2s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c2s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c2s2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c2s2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c2s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c2s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c2s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c2s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c2s3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c2s3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c2s3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c2s3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c2s3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c2s3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c2s3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c2s3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_s1s1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_s1s1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_s1s1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_s1s1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:), v(:)
      real(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_s1s1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_s1s1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:), u(:)
      real(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_s1s1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_s1s1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:), northward(:)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_s1s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_s1s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_s1s2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:), b(:)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_s1s2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      real(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_s1s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:), b(:)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_s1s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      real(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_s1s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_s1s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_s2s2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_s2s2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_s2s2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_s2s2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :), v(:, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_s2s2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_s2s2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :), u(:, :)
      real(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_s2s2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_s2s2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_s2s3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_s2s3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_s2s3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: a(:, :), b(:, :)
      real(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_s2s3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      real(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_s2s3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: e(:, :), b(:, :)
      real(c_float), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_s2s3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      real(c_float), intent(in), target :: q(:, :, :), u(:, :, :)
      real(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_s2s3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: coefficients(:, :)
      real(c_float), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_s2s3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      real(c_float), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c1c1(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c1c1(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c1c1(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      complex(c_float), intent(inout), target :: u(:), v(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c1c1(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:), v(:)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c1c1(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:), b(:)
      complex(c_float), intent(inout), target :: q(:), u(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c1c1(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: q(:), u(:)
      complex(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c1c1(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c1c1(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: eastward(:), northward(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c1c2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c1c2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c1c2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      complex(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c1c2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c1c2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:), b(:)
      complex(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c1c2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: q(:, :), u(:, :)
      complex(c_float), intent(inout), target :: e(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c1c2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c1c2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c2c2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c2c2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c2c2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      complex(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c2c2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c2c2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      complex(c_float), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c2c2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: q(:, :), u(:, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c2c2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c2c2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: eastward(:, :), northward(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_c2c3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_c2c3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_c2c3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      complex(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'u', u, self%arrays%grid)
      call borrow(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_c2c3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u, self%arrays%grid)
      call borrow(in(2), 'v', v, self%arrays%grid)
      call borrow(out(1), 'a', a, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_c2c3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: e(:, :), b(:, :)
      complex(c_float), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'e', e, self%arrays%spectral)
      call borrow(in(2), 'b', b, self%arrays%spectral)
      call borrow(out(1), 'q', q, self%arrays%grid)
      call borrow(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), q)
      call give_back(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_c2c3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      complex(c_float), intent(in), target :: q(:, :, :), u(:, :, :)
      complex(c_float), intent(inout), target :: e(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'q', q, self%arrays%grid)
      call borrow(in(2), 'u', u, self%arrays%grid)
      call borrow(out(1), 'e', e, self%arrays%spectral)
      call borrow(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back(out(1), e)
      call give_back(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_c2c3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), eastward)
      call give_back(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_c2c3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow(in(2), 'northward', northward, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_u3u2(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back_any(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_u3u2(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_u3u2(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_u3u2(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_u3u2(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: e(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: q(:, :), u(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'e', e, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'q', q, self%arrays%grid)
      call borrow_any(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), q)
      call give_back_any(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_u3u2(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :), u(:, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_u3u2(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), eastward)
      call give_back_any(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_u3u2(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: eastward(:, :), northward(:, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow_any(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(2), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_u3u3(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back_any(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_u3u3(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_u3u3(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_u3u3(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :), v(:, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_u3u3(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: e(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: q(:, :, :), u(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'e', e, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'q', q, self%arrays%grid)
      call borrow_any(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), q)
      call give_back_any(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_u3u3(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :), u(:, :, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_u3u3(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), eastward)
      call give_back_any(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_u3u3(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: eastward(:, :, :), northward(:, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow_any(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(2), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_u3u4(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back_any(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_u3u4(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_u3u4(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :, :, :), v(:, :, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_u3u4(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_u3u4(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: e(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: q(:, :, :, :), u(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'e', e, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'q', q, self%arrays%grid)
      call borrow_any(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), q)
      call give_back_any(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_u3u4(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :, :), u(:, :, :, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_u3u4(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: eastward(:, :, :, :), northward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), eastward)
      call give_back_any(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_u3u4(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: eastward(:, :, :, :), northward(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow_any(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(2), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Synthesis, or with op=BFSHT_ADJOINT_ANALYSIS that adjoint.
   recursive subroutine plan_synthesize_u4u4(self, coefficients, field, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: coefficients(:, :, :, :)
      class(*), intent(inout), target :: field(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call transform(self, request(of_scalars, to_grid=.true.), in, out, op, stat, errmsg)
      call give_back_any(out(1), field)
   end subroutine

   !> Analysis, or with op=BFSHT_ADJOINT_SYNTHESIS that adjoint.
   recursive subroutine plan_analyze_u4u4(self, field, coefficients, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_scalars, to_grid=.false.), in, out, op, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), or with potentials from stream function and velocity potential.
   recursive subroutine plan_synthesize_winds_u4u4(self, radius, a, b, u, v, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :, :), b(:, :, :, :)
      class(*), intent(inout), target :: u(:, :, :, :), v(:, :, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call transform(self, request(winds_or(potentials), to_grid=.true., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
   end subroutine

   !> The inverse of synthesize_winds.
   recursive subroutine plan_analyze_winds_u4u4(self, radius, u, v, a, b, op, potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :, :), b(:, :, :, :)
      integer, intent(in), optional :: op
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, op, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> Q and U from E and B, with the signs of ducc0 and HEALPix.
   recursive subroutine plan_synthesize_spin_u4u4(self, spin, e, b, q, u, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: e(:, :, :, :), b(:, :, :, :)
      class(*), intent(inout), target :: q(:, :, :, :), u(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'e', e, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'q', q, self%arrays%grid)
      call borrow_any(out(2), 'u', u, self%arrays%grid)
      call transform(self, request(of_spin, to_grid=.true., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), q)
      call give_back_any(out(2), u)
   end subroutine

   !> The inverse of synthesize_spin.
   recursive subroutine plan_analyze_spin_u4u4(self, spin, q, u, e, b, op, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :, :), u(:, :, :, :)
      class(*), intent(inout), target :: e(:, :, :, :), b(:, :, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_spin, to_grid=.false., spin=spin), in, out, op, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The gradient of a scalar, on the grid.
   recursive subroutine plan_gradient_u4u4(self, radius, coefficients, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :, :)
      class(*), intent(inout), target :: eastward(:, :, :, :), northward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(2)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(2), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_gradient, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), eastward)
      call give_back_any(out(2), northward)
   end subroutine

   !> The adjoint of gradient.
   recursive subroutine plan_adjoint_gradient_u4u4(self, radius, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: eastward(:, :, :, :), northward(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(1)

      call borrow_any(in(1), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(2), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_gradient, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u1u1(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:)
      class(*), intent(inout), target :: field(:), eastward(:), northward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u1u1(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:), eastward(:), northward(:)
      class(*), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u1u1(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:), b(:)
      class(*), intent(inout), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u1u1(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:), v(:), u_eastward(:), v_eastward(:)
      class(*), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u1u2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:)
      class(*), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u1u2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      class(*), intent(inout), target :: coefficients(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u1u2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:), b(:)
      class(*), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u1u2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      class(*), intent(inout), target :: a(:), b(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u2u2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :)
      class(*), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u2u2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      class(*), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u2u2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :), b(:, :)
      class(*), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u2u2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      class(*), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u2u3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :)
      class(*), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u2u3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      class(*), intent(inout), target :: coefficients(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u2u3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :), b(:, :)
      class(*), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u2u3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      class(*), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u3u2(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :), eastward(:, :), northward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u3u2(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :), eastward(:, :), northward(:, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u3u2(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u3u2(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :), u_eastward(:, :), v_eastward(:, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u3u3(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u3u3(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :, :), eastward(:, :, :), northward(:, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u3u3(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u3u3(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :), v(:, :, :), u_eastward(:, :, :), v_eastward(:, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u3u4(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :)
      class(*), intent(inout), target :: field(:, :, :, :), eastward(:, :, :, :), northward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u3u4(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :, :, :), eastward(:, :, :, :), northward(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u3u4(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :), b(:, :, :)
      class(*), intent(inout), target :: u(:, :, :, :), v(:, :, :, :), u_eastward(:, :, :, :), v_eastward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u3u4(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :), u_eastward(:, :, :, :), v_eastward(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> A scalar and its gradient on the grid, in less time than two calls would take.
   recursive subroutine plan_derivatives_u4u4(self, radius, coefficients, field, eastward, northward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: coefficients(:, :, :, :)
      class(*), intent(inout), target :: field(:, :, :, :), eastward(:, :, :, :), northward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(3)

      call borrow_any(in(1), 'coefficients', coefficients, self%arrays%spectral)
      call borrow_any(out(1), 'field', field, self%arrays%grid)
      call borrow_any(out(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(out(3), 'northward', northward, self%arrays%grid)
      call transform(self, request(of_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), field)
      call give_back_any(out(2), eastward)
      call give_back_any(out(3), northward)
   end subroutine

   !> The adjoint of derivatives.
   recursive subroutine plan_adjoint_derivatives_u4u4(self, radius, field, eastward, northward, coefficients, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: field(:, :, :, :), eastward(:, :, :, :), northward(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(3), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(in(2), 'eastward', eastward, self%arrays%grid)
      call borrow_any(in(3), 'northward', northward, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call transform(self, request(of_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> Winds from vorticity (a) and divergence (b), and the eastward derivative of each wind.
   recursive subroutine plan_wind_derivatives_u4u4(self, radius, a, b, u, v, u_eastward, v_eastward, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: a(:, :, :, :), b(:, :, :, :)
      class(*), intent(inout), target :: u(:, :, :, :), v(:, :, :, :), u_eastward(:, :, :, :), v_eastward(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(4)

      call borrow_any(in(1), 'a', a, self%arrays%spectral)
      call borrow_any(in(2), 'b', b, self%arrays%spectral)
      call borrow_any(out(1), 'u', u, self%arrays%grid)
      call borrow_any(out(2), 'v', v, self%arrays%grid)
      call borrow_any(out(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(out(4), 'v_eastward', v_eastward, self%arrays%grid)
      call transform(self, request(of_wind_derivatives, to_grid=.true., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), u)
      call give_back_any(out(2), v)
      call give_back_any(out(3), u_eastward)
      call give_back_any(out(4), v_eastward)
   end subroutine

   !> The adjoint of wind_derivatives.
   recursive subroutine plan_adjoint_wind_derivatives_u4u4(self, radius, u, v, u_eastward, v_eastward, a, b, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :), u_eastward(:, :, :, :), v_eastward(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :, :), b(:, :, :, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(4), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(in(3), 'u_eastward', u_eastward, self%arrays%grid)
      call borrow_any(in(4), 'v_eastward', v_eastward, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call transform(self, request(of_wind_derivatives, to_grid=.false., radius=radius), in, out, stat=stat, errmsg=errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> Makes this a second handle on the tables of a plan, whose least squares has a weight of 0 or more for each point.
   !> A point of weight 0 is ignored, even if it holds NaN. The weights are weight(nlon, nlat) or weight(points), however
   !> the plan's fields are laid out.
   recursive subroutine plan_with_point_weights_d1(self, plan, weight, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      real(c_double), intent(in), target :: weight(:)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1)

      call borrow(in(1), 'weight', weight)
      call weigh(self, plan, in, stat, errmsg)
   end subroutine

   !> Makes this a second handle on the tables of a plan, whose least squares has a weight of 0 or more for each point.
   !> A point of weight 0 is ignored, even if it holds NaN. The weights are weight(nlon, nlat) or weight(points), however
   !> the plan's fields are laid out.
   recursive subroutine plan_with_point_weights_d2(self, plan, weight, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      real(c_double), intent(in), target :: weight(:, :)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1)

      call borrow(in(1), 'weight', weight)
      call weigh(self, plan, in, stat, errmsg)
   end subroutine

   recursive subroutine weigh(self, plan, in, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      type(bfsht_plan), intent(in) :: plan
      type(buffer), intent(in), target :: in(1)
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(array_choices) :: arrays
      type(c_ptr) :: made
      integer(c_int32_t) :: status
      integer(c_int64_t) :: field(1)

      if (failed(c_plan_grid_len(plan%ptr, 1_c_int64_t, field), stat, errmsg)) return
      if (in(1)%rank == 1) then
         if (misfit(in, [plan%points], .false., stat, errmsg)) return
      else
         if (refused(plan%nlon > 0, 'weight has a dimension for rings; with rings of different lengths it must be flat', &
                     stat, errmsg)) return
         if (misfit(in, [plan%nlon, plan%nlat], .false., stat, errmsg)) return
      end if
      arrays = plan%arrays
      status = c_plan_with_point_weights(plan%ptr, in(1)%address, length(in(1)), made)
      call adopt(self, made, status, stat, errmsg)
      self%arrays = arrays
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z1d1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z1d2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z2d2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z2d3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_d1d1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      real(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_d1d2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_d2d2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_d2d3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :, :)
      real(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z1z1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z1z2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z2z2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_z2z3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_double), intent(in), target :: field(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c1s1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c1s2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c2s2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c2s3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_s1s1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      real(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_s1s2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_s2s2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_s2s3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :, :)
      real(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c1c1(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c1c2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c2c2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_c2c3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      complex(c_float), intent(in), target :: field(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field, self%arrays%grid)
      call borrow(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_u3u2(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_u3u3(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_u3u4(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> The coefficients whose synthesis is nearest to the field, by iteration. Not converging is no failure.
   recursive subroutine plan_least_squares_u4u4(self, field, coefficients, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      class(*), intent(in), target :: field(:, :, :, :)
      class(*), intent(inout), target :: coefficients(:, :, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow_any(in(1), 'field', field, self%arrays%grid)
      call borrow_any(out(1), 'coefficients', coefficients, self%arrays%spectral)
      call fit(self, request(of_scalars, to_grid=.false.), in, out, tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), coefficients)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u1u1(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:), v(:)
      class(*), intent(inout), target :: a(:), b(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u1u1(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:), u(:)
      class(*), intent(inout), target :: e(:), b(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u1u2(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :)
      class(*), intent(inout), target :: a(:), b(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u1u2(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :), u(:, :)
      class(*), intent(inout), target :: e(:), b(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u2u2(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :)
      class(*), intent(inout), target :: a(:, :), b(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u2u2(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :), u(:, :)
      class(*), intent(inout), target :: e(:, :), b(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u2u3(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :), v(:, :, :)
      class(*), intent(inout), target :: a(:, :), b(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u2u3(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :), u(:, :, :)
      class(*), intent(inout), target :: e(:, :), b(:, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u3u2(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :), v(:, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u3u2(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :), u(:, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u3u3(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :), v(:, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u3u3(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :), u(:, :, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u3u4(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u3u4(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :, :), u(:, :, :, :)
      class(*), intent(inout), target :: e(:, :, :), b(:, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for vorticity (a) and divergence (b), or with potentials for stream function and velocity potential.
   recursive subroutine plan_least_squares_winds_u4u4(self, radius, u, v, a, b, tolerance, max_iterations, convergence, &
                                                    potentials, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      class(*), intent(in), target :: u(:, :, :, :), v(:, :, :, :)
      class(*), intent(inout), target :: a(:, :, :, :), b(:, :, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      logical, intent(in), optional :: potentials
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'u', u, self%arrays%grid)
      call borrow_any(in(2), 'v', v, self%arrays%grid)
      call borrow_any(out(1), 'a', a, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(winds_or(potentials), to_grid=.false., radius=radius), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), a)
      call give_back_any(out(2), b)
   end subroutine

   !> The same for E and B, from Q and U.
   recursive subroutine plan_least_squares_spin_u4u4(self, spin, q, u, e, b, tolerance, max_iterations, convergence, &
                                                    stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      integer, intent(in) :: spin
      class(*), intent(in), target :: q(:, :, :, :), u(:, :, :, :)
      class(*), intent(inout), target :: e(:, :, :, :), b(:, :, :, :)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow_any(in(1), 'q', q, self%arrays%grid)
      call borrow_any(in(2), 'u', u, self%arrays%grid)
      call borrow_any(out(1), 'e', e, self%arrays%spectral)
      call borrow_any(out(2), 'b', b, self%arrays%spectral)
      call fit(self, request(of_spin, to_grid=.false., spin=spin), in, out, &
               tolerance, max_iterations, convergence, stat, errmsg)
      call give_back_any(out(1), e)
      call give_back_any(out(2), b)
   end subroutine

   recursive subroutine fit(self, what, in, out, tolerance, max_iterations, convergence, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      type(request), intent(in) :: what
      type(buffer), intent(in), target :: in(:), out(:)
      real(c_double), intent(in) :: tolerance
      integer, intent(in) :: max_iterations
      type(bfsht_convergence), intent(out) :: convergence
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: nfields

      if (wrong_arrays(self, out, in, nfields, stat, errmsg)) return
      if (in(1)%single) then
         call report(dispatch_fit_f32(self%ptr, what, nfields, in, out, tolerance, wide(max_iterations), convergence), stat, errmsg)
      else
         call report(dispatch_fit(self%ptr, what, nfields, in, out, tolerance, wide(max_iterations), convergence), stat, errmsg)
      end if
   end subroutine

   recursive function dispatch_fit(plan, what, nfields, in, out, tolerance, most, convergence) result(status)
      type(c_ptr), intent(in) :: plan
      type(request), intent(in) :: what
      integer(c_int64_t), intent(in) :: nfields, most
      type(buffer), intent(in), target :: in(:), out(:)
      real(c_double), intent(in) :: tolerance
      type(bfsht_convergence), intent(out) :: convergence
      integer(c_int32_t) :: status, converged(1)
      integer(c_int64_t) :: iterations(1)
      real(c_double), target :: residual

      select case (what%of)
      case (of_winds)
         status = c_plan_least_squares_winds(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case (of_potentials)
         status = c_plan_least_squares_potentials(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case (of_spin)
         status = c_plan_least_squares_spin(plan, wide(what%spin), nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case default
         status = c_plan_least_squares(plan, nfields, in(1)%address, length(in(1)), &
                     out(1)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      end select
      if (status == BFSHT_OK) convergence = bfsht_convergence(int(iterations(1)), residual, converged(1) == 1)
   end function

   recursive function dispatch_fit_f32(plan, what, nfields, in, out, tolerance, most, convergence) result(status)
      type(c_ptr), intent(in) :: plan
      type(request), intent(in) :: what
      integer(c_int64_t), intent(in) :: nfields, most
      type(buffer), intent(in), target :: in(:), out(:)
      real(c_double), intent(in) :: tolerance
      type(bfsht_convergence), intent(out) :: convergence
      integer(c_int32_t) :: status, converged(1)
      integer(c_int64_t) :: iterations(1)
      real(c_double), target :: residual

      select case (what%of)
      case (of_winds)
         status = c_plan_least_squares_winds_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case (of_potentials)
         status = c_plan_least_squares_potentials_f32(plan, what%radius, nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case (of_spin)
         status = c_plan_least_squares_spin_f32(plan, wide(what%spin), nfields, in(1)%address, in(2)%address, length(in(1)), &
                     out(1)%address, out(2)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      case default
         status = c_plan_least_squares_f32(plan, nfields, in(1)%address, length(in(1)), &
                     out(1)%address, length(out(1)), tolerance, most, iterations, c_loc(residual), converged)
      end select
      if (status == BFSHT_OK) convergence = bfsht_convergence(int(iterations(1)), residual, converged(1) == 1)
   end function

   !> Writes the plan to a file, without its strides. An old file of that name is replaced whole, or else left whole.
   recursive subroutine plan_save(self, path, stat, errmsg)
      class(bfsht_plan), intent(in) :: self
      character(len=*), intent(in) :: path
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg

      call report(c_plan_save(self%ptr, trim(path)//c_null_char), stat, errmsg)
   end subroutine

   !> Reads a saved plan. Of the options, only the threads, the kernel and the memory limit count. If it is mapped, the
   !> processes of one node share its tables, and the file must not be cut or changed in place while the plan lives.
   recursive subroutine plan_load(self, path, options, mapped, stat, errmsg)
      class(bfsht_plan), intent(inout) :: self
      character(len=*), intent(in) :: path
      type(bfsht_options), intent(in), optional, target :: options
      logical, intent(in), optional :: mapped
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings, made
      integer(c_int32_t) :: status

      made = c_null_ptr
      status = open_options(options, settings)
      if (status == BFSHT_OK .and. flag(mapped) == 1) then
         status = c_plan_load_mapped(trim(path)//c_null_char, settings, made)
      else if (status == BFSHT_OK) then
         status = c_plan_load(trim(path)//c_null_char, settings, made)
      end if
      call c_options_destroy(settings)
      call adopt(self, made, status, stat, errmsg)
   end subroutine

   !> Divides the plan for these arguments. The memory limit is that of each part.
   recursive subroutine partition_create(self, grid, lmax, parts, options, stat, errmsg)
      class(bfsht_partition), intent(inout) :: self
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax, parts
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_partition_create(grid%ptr, wide(lmax), settings, wide(parts), self%ptr), stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   recursive function partition_parts(self, stat, errmsg) result(value)
      class(bfsht_partition), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_partition_parts(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   !> The orders (1) or the rings (2) of a part. The rings count from 1. After a failure there are none.
   recursive function subset(partition, part, which, stat, errmsg) result(values)
      type(c_ptr), intent(in) :: partition
      integer, intent(in) :: part, which
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)
      integer(c_int64_t), allocatable :: orders(:), rings(:)
      integer(c_int64_t) :: norders(1), nrings(1)

      values = [integer ::]
      if (failed(c_partition_counts(partition, wide(part), norders, nrings), stat, errmsg)) return
      allocate (orders(norders(1)), rings(nrings(1)))
      if (failed(c_partition_subsets(partition, wide(part), orders, norders(1), rings, nrings(1)), stat, errmsg)) return
      if (which == 1) values = int(orders)
      if (which == 2) values = int(rings) + 1
   end function

   !> The orders of a part, ascending.
   recursive function partition_orders(self, part, stat, errmsg) result(values)
      class(bfsht_partition), intent(in) :: self
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)

      values = subset(self%ptr, part, 1, stat, errmsg)
   end function

   !> The rings of a part, ascending, counted from 1.
   recursive function partition_rings(self, part, stat, errmsg) result(values)
      class(bfsht_partition), intent(in) :: self
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer, allocatable :: values(:)

      values = subset(self%ptr, part, 2, stat, errmsg)
   end function

   recursive function partition_load(self, part, stat, errmsg) result(load)
      class(bfsht_partition), intent(in) :: self
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_load) :: load

      load = load_of(self%ptr, part, stat, errmsg)
   end function

   recursive function load_of(partition, part, stat, errmsg) result(load)
      type(c_ptr), intent(in) :: partition
      integer, intent(in) :: part
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_load) :: load
      integer(c_int64_t) :: bytes(1), sent(1)
      real(c_double), target :: legendre, fourier

      if (failed(c_partition_load(partition, wide(part), bytes, sent, c_loc(legendre), c_loc(fourier)), stat, errmsg)) return
      load = bfsht_load(bytes(1), sent(1), legendre, fourier)
   end function

   !> Plans the stages for ascending orders and rings, which count from 1. Either list may be empty.
   recursive subroutine partial_plan_create(self, grid, lmax, orders, rings, options, stat, errmsg)
      class(bfsht_partial_plan), intent(inout) :: self
      type(bfsht_grid), intent(in) :: grid
      integer, intent(in) :: lmax, orders(:), rings(:)
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: nlat(1), norders, nrings
      integer(c_int32_t) :: status
      type(c_ptr) :: settings
      character(len=120) :: message

      call self%destroy()
      if (failed(c_grid_ring_count(grid%ptr, nlat), stat, errmsg)) return
      write (message, '(3(a, i0))') 'rings run from ', minval(rings), ' to ', maxval(rings), '; they must be from 1 to ', nlat
      if (refused(all(rings >= 1 .and. rings <= nlat(1)), trim(message), stat, errmsg)) return
      if (failed(open_options(options, settings), stat, errmsg)) return
      norders = size(orders, kind=c_int64_t)
      nrings = size(rings, kind=c_int64_t)
      status = c_partial_plan_create(grid%ptr, wide(lmax), settings, norders, int(orders, c_int64_t), nrings, &
                                     int(rings - 1, c_int64_t), self%ptr)
      call c_options_destroy(settings)
      if (failed(status, stat, errmsg)) return
      self%at_legendre = [2*norders, nlat(1)]
      self%at_fourier = [2*wide(lmax + 1), nrings]
      if (present(options)) then
         if (options%mmax /= unset) self%at_fourier(1) = 2*wide(options%mmax + 1)
      end if
   end subroutine

   !> The real numbers in the plan's part of nfields fields (by default one).
   recursive function partial_plan_grid_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_partial_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_partial_plan_grid_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   !> The real numbers in the plan's part of nfields fields (by default one).
   recursive function partial_plan_coefficient_len(self, nfields, stat, errmsg) result(value)
      class(bfsht_partial_plan), intent(in) :: self
      integer, intent(in), optional :: nfields
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value, out(1)

      out = 0
      call report(c_partial_plan_coefficient_len(self%ptr, wide(given(nfields, 1)), out), stat, errmsg)
      value = out(1)
   end function

   recursive function partial_plan_bytes(self, stat, errmsg) result(value)
      class(bfsht_partial_plan), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_partial_plan_bytes(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   !> Checks the arrays of a stage, and calls the C function for their precision. With a radius they are winds.
   recursive subroutine run_stage(self, legendre, to_grid, in, out, op, stat, errmsg, radius)
      class(bfsht_partial_plan), intent(in) :: self
      logical, intent(in) :: legendre, to_grid
      type(buffer), intent(in), target :: in(:), out(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      real(c_double), intent(in), optional :: radius
      type(buffer), pointer :: flat(:), fourier(:)
      integer(c_int64_t) :: field(1)
      integer(c_int32_t) :: operation, status

      operation = directed(to_grid, op, stat, errmsg)
      if (operation < 0) return
      flat => in
      fourier => out
      if (legendre .neqv. to_grid) then
         flat => out
         fourier => in
      end if
      if (legendre) then
         status = c_partial_plan_coefficient_len(self%ptr, 1_c_int64_t, field)
      else
         status = c_partial_plan_grid_len(self%ptr, 1_c_int64_t, field)
      end if
      if (failed(status, stat, errmsg)) return
      associate (nfields => batch(flat(1)))
         if (misfit(flat, [field(1), nfields], .true., stat, errmsg)) return
         if (misfit(fourier, [merge(self%at_legendre, self%at_fourier, legendre), nfields], .true., stat, errmsg)) return
         if (in(1)%single .eqv. .false.) then
            if (present(radius)) then
               status = c_partial_plan_legendre_winds(self%ptr, operation, radius, nfields, in(1)%address, in(2)%address, &
                                                      length(in(1)), out(1)%address, out(2)%address, length(out(1)))
            else if (legendre) then
               status = c_partial_plan_legendre(self%ptr, operation, nfields, in(1)%address, length(in(1)), &
                                                out(1)%address, length(out(1)))
            else
               status = c_partial_plan_fourier(self%ptr, operation, nfields, in(1)%address, length(in(1)), &
                                               out(1)%address, length(out(1)))
            end if
         end if
         if (in(1)%single .eqv. .true.) then
            if (present(radius)) then
               status = c_partial_plan_legendre_winds_f32(self%ptr, operation, radius, nfields, in(1)%address, in(2)%address, &
                                                      length(in(1)), out(1)%address, out(2)%address, length(out(1)))
            else if (legendre) then
               status = c_partial_plan_legendre_f32(self%ptr, operation, nfields, in(1)%address, length(in(1)), &
                                                out(1)%address, length(out(1)))
            else
               status = c_partial_plan_fourier_f32(self%ptr, operation, nfields, in(1)%address, length(in(1)), &
                                               out(1)%address, length(out(1)))
            end if
         end if
      end associate
      call report(status, stat, errmsg)
   end subroutine

   !> The Legendre stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_legendre_z1z2(self, coefficients, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:)
      complex(c_double), intent(inout), target :: fourier(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Legendre stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_legendre_z1z2(self, fourier, coefficients, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: fourier(:, :)
      complex(c_double), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'coefficients', coefficients)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The Legendre stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_legendre_z2z3(self, coefficients, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: coefficients(:, :)
      complex(c_double), intent(inout), target :: fourier(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Legendre stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_legendre_z2z3(self, fourier, coefficients, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: fourier(:, :, :)
      complex(c_double), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'coefficients', coefficients)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The Legendre stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_legendre_c1c2(self, coefficients, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:)
      complex(c_float), intent(inout), target :: fourier(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Legendre stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_legendre_c1c2(self, fourier, coefficients, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: fourier(:, :)
      complex(c_float), intent(inout), target :: coefficients(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'coefficients', coefficients)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The Legendre stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_legendre_c2c3(self, coefficients, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: coefficients(:, :)
      complex(c_float), intent(inout), target :: fourier(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'coefficients', coefficients)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Legendre stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_legendre_c2c3(self, fourier, coefficients, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: fourier(:, :, :)
      complex(c_float), intent(inout), target :: coefficients(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'coefficients', coefficients)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg)
      call give_back(out(1), coefficients)
   end subroutine

   !> The Fourier stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_fourier_z2d1(self, fourier, field, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: fourier(:, :)
      real(c_double), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'field', field)
      call run_stage(self, .false., .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> The Fourier stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_fourier_z2d1(self, field, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:)
      complex(c_double), intent(inout), target :: fourier(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .false., .false., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Fourier stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_fourier_z3d2(self, fourier, field, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_double), intent(in), target :: fourier(:, :, :)
      real(c_double), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'field', field)
      call run_stage(self, .false., .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> The Fourier stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_fourier_z3d2(self, field, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in), target :: field(:, :)
      complex(c_double), intent(inout), target :: fourier(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .false., .false., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Fourier stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_fourier_c2s1(self, fourier, field, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: fourier(:, :)
      real(c_float), intent(inout), target :: field(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'field', field)
      call run_stage(self, .false., .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> The Fourier stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_fourier_c2s1(self, field, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:)
      complex(c_float), intent(inout), target :: fourier(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .false., .false., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The Fourier stage of synthesis, or with op=BFSHT_ADJOINT_ANALYSIS of that adjoint.
   recursive subroutine partial_plan_synthesize_fourier_c3s2(self, fourier, field, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      complex(c_float), intent(in), target :: fourier(:, :, :)
      real(c_float), intent(inout), target :: field(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'fourier', fourier)
      call borrow(out(1), 'field', field)
      call run_stage(self, .false., .true., in, out, op, stat, errmsg)
      call give_back(out(1), field)
   end subroutine

   !> The Fourier stage of analysis, or with op=BFSHT_ADJOINT_SYNTHESIS of that adjoint.
   recursive subroutine partial_plan_analyze_fourier_c3s2(self, field, fourier, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_float), intent(in), target :: field(:, :)
      complex(c_float), intent(inout), target :: fourier(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)

      call borrow(in(1), 'field', field)
      call borrow(out(1), 'fourier', fourier)
      call run_stage(self, .false., .false., in, out, op, stat, errmsg)
      call give_back(out(1), fourier)
   end subroutine

   !> The F of u and v from vorticity (a) and divergence (b). Their Fourier stage is that of scalars.
   recursive subroutine partial_plan_synthesize_legendre_winds_z1z2(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:), b(:)
      complex(c_double), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> Vorticity (a) and divergence (b) from the F of u and v.
   recursive subroutine partial_plan_analyze_legendre_winds_z1z2(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:, :), v(:, :)
      complex(c_double), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The F of u and v from vorticity (a) and divergence (b). Their Fourier stage is that of scalars.
   recursive subroutine partial_plan_synthesize_legendre_winds_z2z3(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: a(:, :), b(:, :)
      complex(c_double), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> Vorticity (a) and divergence (b) from the F of u and v.
   recursive subroutine partial_plan_analyze_legendre_winds_z2z3(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_double), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_double), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The F of u and v from vorticity (a) and divergence (b). Their Fourier stage is that of scalars.
   recursive subroutine partial_plan_synthesize_legendre_winds_c1c2(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:), b(:)
      complex(c_float), intent(inout), target :: u(:, :), v(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> Vorticity (a) and divergence (b) from the F of u and v.
   recursive subroutine partial_plan_analyze_legendre_winds_c1c2(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:, :), v(:, :)
      complex(c_float), intent(inout), target :: a(:), b(:)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> The F of u and v from vorticity (a) and divergence (b). Their Fourier stage is that of scalars.
   recursive subroutine partial_plan_synthesize_legendre_winds_c2c3(self, radius, a, b, u, v, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: a(:, :), b(:, :)
      complex(c_float), intent(inout), target :: u(:, :, :), v(:, :, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'a', a)
      call borrow(in(2), 'b', b)
      call borrow(out(1), 'u', u)
      call borrow(out(2), 'v', v)
      call run_stage(self, .true., .true., in, out, op, stat, errmsg, radius)
      call give_back(out(1), u)
      call give_back(out(2), v)
   end subroutine

   !> Vorticity (a) and divergence (b) from the F of u and v.
   recursive subroutine partial_plan_analyze_legendre_winds_c2c3(self, radius, u, v, a, b, op, stat, errmsg)
      class(bfsht_partial_plan), intent(in) :: self
      real(c_double), intent(in) :: radius
      complex(c_float), intent(in), target :: u(:, :, :), v(:, :, :)
      complex(c_float), intent(inout), target :: a(:, :), b(:, :)
      integer, intent(in), optional :: op
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2), out(2)

      call borrow(in(1), 'u', u)
      call borrow(in(2), 'v', v)
      call borrow(out(1), 'a', a)
      call borrow(out(2), 'b', b)
      call run_stage(self, .true., .false., in, out, op, stat, errmsg, radius)
      call give_back(out(1), a)
      call give_back(out(2), b)
   end subroutine

   !> Compresses any real matrix. Each column is asked for once, left to right, on the calling thread.
   recursive subroutine butterfly_create(self, rows, cols, columns, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      integer, intent(in) :: rows, cols
      procedure(bfsht_columns) :: columns
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(column_relay), target :: relay

      relay%columns => columns
      call compress_columns(self, rows, cols, relay, options, stat, errmsg)
   end subroutine

   !> As create, with the columns of an object that holds its own data.
   recursive subroutine butterfly_from_source(self, rows, cols, source, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      integer, intent(in) :: rows, cols
      class(bfsht_column_source), intent(inout), target :: source
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(column_relay), target :: relay

      relay%source => source
      call compress_columns(self, rows, cols, relay, options, stat, errmsg)
   end subroutine

   recursive subroutine compress_columns(self, rows, cols, relay, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      integer, intent(in) :: rows, cols
      type(column_relay), intent(inout), target :: relay
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      relay%rows = rows
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_butterfly_create(wide(rows), wide(cols), c_funloc(relay_columns), c_loc(relay), settings, self%ptr), &
                  stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   recursive integer(c_int32_t) function relay_columns(user, first, count, out) bind(c, name='')
      type(c_ptr), value :: user, out
      integer(c_int64_t), value :: first, count
      type(column_relay), pointer :: relay
      real(c_double), pointer :: values(:, :)
      integer :: status

      call c_f_pointer(user, relay)
      call c_f_pointer(out, values, [relay%rows, count])
      if (associated(relay%source)) then
         call relay%source%columns(int(first) + 1, values, status)
      else
         call relay%columns(int(first) + 1, values, status)
      end if
      relay_columns = choice(status)
   end function

   !> Compresses a matrix that is held whole.
   recursive subroutine butterfly_from_matrix(self, a, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      real(c_double), intent(in), target :: a(:, :)
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1)
      type(c_ptr) :: settings

      call self%destroy()
      call borrow(in(1), 'a', a)
      if (misfit(in, in(1)%extents, .false., stat, errmsg)) return
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_butterfly_create_from_matrix(in(1)%extents(1), in(1)%extents(2), in(1)%address, settings, self%ptr), &
                  stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   !> The orthogonal n x n matrix whose entry (i, j) is sqrt(weights(i)) P(m + 2(j - 1) + parity, m)(nodes(i)), for the
   !> nodes and weights of bfsht_legendre_quadrature.
   recursive subroutine butterfly_legendre(self, m, parity, n, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      integer, intent(in) :: m, parity, n
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_butterfly_create_legendre(wide(m), choice(parity), wide(n), settings, self%ptr), stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   !> As legendre, with a row for each of the given nodes in [-1, 1]. Absent weights are all 1.
   recursive subroutine butterfly_legendre_at(self, m, parity, n, nodes, weights, options, stat, errmsg)
      class(bfsht_butterfly), intent(inout) :: self
      integer, intent(in) :: m, parity, n
      real(c_double), intent(in), target :: nodes(:)
      real(c_double), intent(in), optional, target :: weights(:)
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(2)
      type(c_ptr) :: settings

      call self%destroy()
      call borrow(in(1), 'nodes', nodes)
      call clear(in(2), 'weights')
      if (present(weights)) call borrow(in(2), 'weights', weights)
      if (misfit(in(:merge(2, 1, present(weights))), [length(in(1))], .false., stat, errmsg)) return
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_butterfly_create_legendre_at(wide(m), choice(parity), wide(n), length(in(1)), in(1)%address, &
                                                 in(2)%address, settings, self%ptr), stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   recursive function butterfly_statistics(self, stat, errmsg) result(value)
      class(bfsht_butterfly), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(bfsht_statistics) :: value
      integer(c_int64_t) :: max_rank(1), stored(1), peak(1)
      real(c_double), target :: mean, deviation

      value = bfsht_statistics()
      if (failed(c_butterfly_statistics(self%ptr, max_rank, c_loc(mean), c_loc(deviation), stored, peak), stat, errmsg)) return
      value = bfsht_statistics(int(max_rank(1)), mean, deviation, stored(1), peak(1))
   end function

   !> The matrix that takes the values of a series of order m, times sqrt(weight), from the nodes of the quadrature
   !> (m, parity, n) to those of (to_m, to_parity, to_n). From even to odd parity, a row for the node at 0 comes first.
   recursive subroutine node_change_create(self, m, parity, n, to_m, to_parity, to_n, options, stat, errmsg)
      class(bfsht_node_change), intent(inout) :: self
      integer, intent(in) :: m, parity, n, to_m, to_parity, to_n
      type(bfsht_options), intent(in), optional, target :: options
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(c_ptr) :: settings

      call self%destroy()
      if (failed(open_options(options, settings), stat, errmsg)) return
      call report(c_node_change_create(wide(m), choice(parity), wide(n), wide(to_m), choice(to_parity), wide(to_n), &
                                       settings, self%ptr), stat, errmsg)
      call c_options_destroy(settings)
   end subroutine

   recursive function butterfly_rows(self, stat, errmsg) result(value)
      class(bfsht_butterfly), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_butterfly_rows(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function butterfly_cols(self, stat, errmsg) result(value)
      class(bfsht_butterfly), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_butterfly_cols(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function butterfly_bytes(self, stat, errmsg) result(value)
      class(bfsht_butterfly), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_butterfly_bytes(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   !> y is the matrix, or its transpose, times x. Each column of x is a vector.
   recursive subroutine butterfly_apply_d1(self, x, y, transposed, stat, errmsg)
      class(bfsht_butterfly), intent(in) :: self
      real(c_double), intent(in), target :: x(:)
      real(c_double), intent(inout), target :: y(:)
      logical, intent(in), optional :: transposed
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)
      integer(c_int64_t) :: sides(2)

      if (failed(c_butterfly_cols(self%ptr, sides), stat, errmsg)) return
      sides(2) = self%rows()
      if (flag(transposed) == 1) sides = sides(2:1:-1)
      call borrow(in(1), 'x', x)
      call borrow(out(1), 'y', y)
      if (misfit(in, [sides(1), batch(in(1))], .false., stat, errmsg)) return
      if (misfit(out, [sides(2), batch(in(1))], .false., stat, errmsg)) return
      call report(c_butterfly_apply(self%ptr, flag(transposed), batch(in(1)), in(1)%address, length(in(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), y)
   end subroutine

   !> y is the matrix, or its transpose, times x. Each column of x is a vector.
   recursive subroutine butterfly_apply_d2(self, x, y, transposed, stat, errmsg)
      class(bfsht_butterfly), intent(in) :: self
      real(c_double), intent(in), target :: x(:, :)
      real(c_double), intent(inout), target :: y(:, :)
      logical, intent(in), optional :: transposed
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)
      integer(c_int64_t) :: sides(2)

      if (failed(c_butterfly_cols(self%ptr, sides), stat, errmsg)) return
      sides(2) = self%rows()
      if (flag(transposed) == 1) sides = sides(2:1:-1)
      call borrow(in(1), 'x', x)
      call borrow(out(1), 'y', y)
      if (misfit(in, [sides(1), batch(in(1))], .false., stat, errmsg)) return
      if (misfit(out, [sides(2), batch(in(1))], .false., stat, errmsg)) return
      call report(c_butterfly_apply(self%ptr, flag(transposed), batch(in(1)), in(1)%address, length(in(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), y)
   end subroutine

   recursive function node_change_rows(self, stat, errmsg) result(value)
      class(bfsht_node_change), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_node_change_rows(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function node_change_cols(self, stat, errmsg) result(value)
      class(bfsht_node_change), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_node_change_cols(self%ptr, out), stat, errmsg)
      value = int(out(1))
   end function

   recursive function node_change_bytes(self, stat, errmsg) result(value)
      class(bfsht_node_change), intent(in) :: self
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      integer(c_int64_t) :: value
      integer(c_int64_t) :: out(1)

      out = 0
      call report(c_node_change_bytes(self%ptr, out), stat, errmsg)
      value = out(1)
   end function

   !> y is the matrix, or its transpose, times x. Each column of x is a vector.
   recursive subroutine node_change_apply_d1(self, x, y, transposed, stat, errmsg)
      class(bfsht_node_change), intent(in) :: self
      real(c_double), intent(in), target :: x(:)
      real(c_double), intent(inout), target :: y(:)
      logical, intent(in), optional :: transposed
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)
      integer(c_int64_t) :: sides(2)

      if (failed(c_node_change_cols(self%ptr, sides), stat, errmsg)) return
      sides(2) = self%rows()
      if (flag(transposed) == 1) sides = sides(2:1:-1)
      call borrow(in(1), 'x', x)
      call borrow(out(1), 'y', y)
      if (misfit(in, [sides(1), batch(in(1))], .false., stat, errmsg)) return
      if (misfit(out, [sides(2), batch(in(1))], .false., stat, errmsg)) return
      call report(c_node_change_apply(self%ptr, flag(transposed), batch(in(1)), in(1)%address, length(in(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), y)
   end subroutine

   !> y is the matrix, or its transpose, times x. Each column of x is a vector.
   recursive subroutine node_change_apply_d2(self, x, y, transposed, stat, errmsg)
      class(bfsht_node_change), intent(in) :: self
      real(c_double), intent(in), target :: x(:, :)
      real(c_double), intent(inout), target :: y(:, :)
      logical, intent(in), optional :: transposed
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1), out(1)
      integer(c_int64_t) :: sides(2)

      if (failed(c_node_change_cols(self%ptr, sides), stat, errmsg)) return
      sides(2) = self%rows()
      if (flag(transposed) == 1) sides = sides(2:1:-1)
      call borrow(in(1), 'x', x)
      call borrow(out(1), 'y', y)
      if (misfit(in, [sides(1), batch(in(1))], .false., stat, errmsg)) return
      if (misfit(out, [sides(2), batch(in(1))], .false., stat, errmsg)) return
      call report(c_node_change_apply(self%ptr, flag(transposed), batch(in(1)), in(1)%address, length(in(1)), &
                                    out(1)%address, length(out(1))), stat, errmsg)
      call give_back(out(1), y)
   end subroutine

   !> With n = size(nodes) and even parity, the positive zeros of P(m + 2n, m), ascending, and their weights. With odd
   !> parity, those of P(m + 2n + 1, m). center_weight is the weight of the node at 0, which is 0 for even parity.
   recursive subroutine bfsht_legendre_quadrature(m, parity, nodes, weights, center_weight, stat, errmsg)
      integer, intent(in) :: m, parity
      real(c_double), intent(inout), target :: nodes(:), weights(:)
      real(c_double), intent(inout), optional, target :: center_weight
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: out(2)
      type(c_ptr) :: center

      center = c_null_ptr
      if (present(center_weight)) center = c_loc(center_weight)
      call borrow(out(1), 'nodes', nodes)
      call borrow(out(2), 'weights', weights)
      if (misfit(out, [length(out(1))], .false., stat, errmsg)) return
      call report(c_legendre_quadrature(wide(m), choice(parity), length(out(1)), out(1)%address, out(2)%address, center), &
                  stat, errmsg)
      call give_back(out(1), nodes)
      call give_back(out(2), weights)
   end subroutine

   !> Finds columns such that a is nearly matmul(a(:, skeleton), interpolation), given either the tolerance, relative
   !> to the norm of a, or the rank. After a failure neither result is allocated.
   recursive subroutine bfsht_interpolative_decomposition(a, skeleton, interpolation, tolerance, rank, stat, errmsg)
      real(c_double), intent(in), target :: a(:, :)
      integer, allocatable, intent(out) :: skeleton(:)
      real(c_double), allocatable, intent(out) :: interpolation(:, :)
      real(c_double), intent(in), optional :: tolerance
      integer, intent(in), optional :: rank
      integer, intent(out), optional :: stat
      character(len=*), intent(inout), optional :: errmsg
      type(buffer), target :: in(1)
      integer(c_int64_t), allocatable :: indices(:)
      real(c_double), allocatable, target :: values(:)
      integer(c_int64_t) :: rows, cols, k(1), j
      integer(c_int32_t) :: outcome
      integer :: status

      if (refused(present(tolerance) .neqv. present(rank), 'exactly one of tolerance and rank must be given', stat, errmsg)) return
      call borrow(in(1), 'a', a)
      if (misfit(in, in(1)%extents, .false., stat, errmsg)) return
      rows = in(1)%extents(1)
      cols = in(1)%extents(2)
      k = min(rows, cols)
      if (present(rank)) k = max(0_c_int64_t, min(k(1), wide(rank)))
      ! One value more, since an empty array has no address.
      allocate (indices(k(1)), values(k(1)*cols + 1), stat=status)
      if (exhausted(status, stat, errmsg)) return
      if (present(rank)) then
         outcome = c_interpolative_decomposition_with_rank(rows, cols, in(1)%address, wide(rank), indices, c_loc(values))
      else
         outcome = c_interpolative_decomposition(rows, cols, in(1)%address, tolerance, k, indices, c_loc(values))
      end if
      if (failed(outcome, stat, errmsg)) return

      allocate (interpolation(k(1), cols), stat=status)
      if (exhausted(status, stat, errmsg)) return
      do j = 1, cols
         interpolation(:, j) = values((j - 1)*k(1) + 1:j*k(1))
      end do
      allocate (skeleton(k(1)))
      skeleton(:) = int(indices(:k(1))) + 1
   end subroutine

end module bfsht
