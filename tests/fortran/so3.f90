!> Functions of an orientation.
program orientations
   use check
   implicit none
   integer, parameter :: nalpha = 5, nbeta = 3, ngamma = 6, count = 35
   !> The point (2, 3, 1) of the values.
   real(dp), parameter :: point(3) = [2*pi*2/nalpha, acos(sqrt(0.6_dp)), 2*pi/ngamma], turn(3) = [0.4_dp, 1.1_dp, -2.0_dp]
   type(bfsht_options) :: options
   type(bfsht_so3) :: so3
   type(bfsht_spectrum) :: spectrum
   type(bfsht_rotation) :: rotation
   complex(wp) :: c(count, 2), again(count, 2), f(ngamma, nalpha, nbeta, 2)
   real(wp) :: r(count), g(ngamma, nalpha, nbeta), swapped(nalpha, ngamma, nbeta), moving(9, 2), turned(9, 2)
   real(dp) :: d(-2:2, -2:2), found(3), overlap

   c = 0
   call so3%synthesize(c, f, stat=stat, errmsg=errmsg)
   call expect_refused('must have been created')
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, condon_shortley=.false., precision=working_precision)
   call so3%create(2, 2, nalpha, nbeta, ngamma, options)
   call expect(so3%count() == count, 'the number of coefficients')
   c(so3%index(2, 1, -2), 2) = 1
   call so3%synthesize(c, f)
   call bfsht_wigner_d(2, point(2), d)
   call expect_small([abs(f(2, 3, 1, 2) - d(1, -2)*exp(cmplx(0, 2*point(3) - point(1), dp)))], 'one Wigner function')
   call so3%analyze(f(:, :, :, 2:1:-1), again)
   call expect_small([real(abs(again(:, 2:1:-1) - c), dp)], 'a round trip of sections')
   call so3%analyze(f(:, :, :, 2), again(:, 1), op=BFSHT_ADJOINT_SYNTHESIS)
   call expect_small([abs(again(so3%index(2, 1, -2), 1)/sum(abs(f)**2) - 1.0_dp)], 'the adjoint')
   r = 0
   call so3%synthesize(r, g, stat=stat, errmsg=errmsg)
   call expect_refused('must be complex')

   call so3%create(2, 2, nalpha, nbeta, ngamma, options, real_valued=.true.)
   r(so3%index(2, -1, 2)) = 1
   call so3%synthesize(r, g)
   call bfsht_real_rotation_matrix(2, point, .false., d)
   call expect_small([g(2, 3, 1) - d(-1, 2)], 'one real function')
   swapped = garbage
   call so3%synthesize(r, swapped, stat=stat, errmsg=errmsg)
   call expect_refused('values has shape (5, 6, 3); it must have shape (6, 5, 3)')
   call expect(all(untouched(swapped)), 'a refusal leaves the output alone')

   call spectrum%create(2, options)
   call rotation%create(spectrum, options)
   moving = reshape(noise(18), [9, 2])
   call rotation%apply(point, moving, turned)
   call so3%correlate(spectrum, moving, turned, g)
   call expect_small([g(2, 3, 1)/sum(moving**2) - 1.0_dp], 'the correlation at the rotation itself')
   call rotation%apply(turn, moving, turned)
   call so3%align(spectrum, moving, turned, found, overlap)
   call expect_small([found - turn, overlap - 1], 'the best rotation')
   call so3%align(spectrum, moving, turned(:, :1), found, stat=stat, errmsg=errmsg)
   call expect_refused('target has shape (9, 1); it must have shape (9, 2)')

   call so3%create(2, 3, nalpha, nbeta, ngamma, stat=stat, errmsg=errmsg)
   call expect_refused('nmax is 3')
   call so3%destroy()
   call rotation%destroy()
   call spectrum%destroy()
end program
