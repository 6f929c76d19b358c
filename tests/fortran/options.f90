module watching
   use check
   implicit none
   real(dp) :: done = -1
   logical :: go_on = .true.
contains
   logical function watch(fraction)
      real(dp), intent(in) :: fraction

      done = fraction
      watch = go_on
   end function
end module

!> Each option reaches the plan.
program options
   use watching
   implicit none
   interface
      subroutine bfsht_options_destroy(handle) bind(c)
         import :: c_ptr
         type(c_ptr), value :: handle
      end subroutine
   end interface
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   type(bfsht_options) :: tables
   type(c_ptr) :: handle
   integer(c_int64_t) :: bytes
   real(dp) :: a(9), f(4, 3)

   call grid%gauss(256, 512)
   tables = bfsht_options(method=BFSHT_METHOD_BUTTERFLY)
   tables%progress => watch
   call plan%create(grid, 255, tables)
   bytes = plan%bytes()
   call expect(done >= 1, 'progress')
   call plan%grid%set_south_first(.true., stat, errmsg)
   call expect_refused('the grid of a plan is fixed')
   call expect(abs(bfsht_estimate_bytes(grid, 255, tables) - bytes) < bytes/10, 'the estimate')
   ! With more orders, a plan might spend what the tolerance saves on narrower groups.
   call plan%create(grid, 255, bfsht_options(method=BFSHT_METHOD_BUTTERFLY, mmax=7))
   bytes = plan%bytes()
   call plan%create(grid, 255, bfsht_options(method=BFSHT_METHOD_BUTTERFLY, mmax=7, tolerance=1e-3))
   call expect(plan%bytes() < bytes, 'tolerance')
   block
      use omp_lib, only: omp_get_max_threads, omp_set_num_threads
      integer :: before
      before = omp_get_max_threads()
      call omp_set_num_threads(5)
      call plan%create(grid, 7, bfsht_options(threads=0, openmp=.true.))
      call expect(plan%threads() == 5, 'the threads of OpenMP')
      call omp_set_num_threads(before)
   end block
   call plan%create(grid, 255, bfsht_options(expected_transforms=1, threads=3, kernel=BFSHT_KERNEL_BLAS, mmax=5))
   call expect(all([plan%threads(), plan%kernel(), plan%precision(), plan%spectrum%mmax()] == &
                   [3, BFSHT_KERNEL_BLAS, BFSHT_PRECISION_DOUBLE, 5]), 'queries')
   block
      character(len=:), allocatable :: text
      call plan%describe(text)
      call expect(index(text, 'recurrence') > 0, 'one transform is not worth tables')
   end block

   ! NEON is either the automatic choice or refused.
   call plan%create(grid, 7)
   if (plan%kernel() == BFSHT_KERNEL_NEON) then
      call plan%create(grid, 7, bfsht_options(kernel=BFSHT_KERNEL_NEON))
      call expect(plan%kernel() == BFSHT_KERNEL_NEON, 'NEON')
   else
      call plan%create(grid, 7, bfsht_options(kernel=BFSHT_KERNEL_NEON), stat, errmsg)
      call expect_refused('Neon', BFSHT_ERROR_UNSUPPORTED)
   end if

   go_on = .false.
   call plan%create(grid, 255, tables, stat, errmsg)
   call expect_refused('cancel', BFSHT_ERROR_CANCELLED)
   call expect(.not. c_associated(plan%handle()), 'a failure leaves no plan')
   call plan%create(grid, 255, bfsht_options(method=BFSHT_METHOD_BUTTERFLY, memory_limit=1000), stat, errmsg)
   call expect_refused('bytes', BFSHT_ERROR_MEMORY_LIMIT)
   call plan%create(grid, 255, bfsht_options(mmax=-1), stat, errmsg)
   call expect_refused('mmax is -1')
   call plan%create(grid, 255, bfsht_options(layout=huge(0) - 1), stat, errmsg)
   call expect_refused('layout is 2147483')

   ! The rule of IFS drops order 2 from rings of 4 points.
   call grid%gauss(3, 4)
   call plan%create(grid, 2, bfsht_options(layout=BFSHT_LAYOUT_REAL, ring_truncation=BFSHT_RING_TRUNCATION_IFS))
   a = [0, 0, 0, 0, 0, 0, 0, 0, 1]
   call plan%synthesize(a, f)
   call expect_small([f], 'ring truncation', 0.0_dp)

   call bfsht_options_handle(bfsht_options(threads=2), handle)
   call expect(c_associated(handle), 'options for C')
   call bfsht_options_destroy(handle)
   call plan%destroy()
   call plan%destroy()
   call grid%destroy()
end program
