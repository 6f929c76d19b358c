!> Rotations and the Wigner matrices.
program rotations
   use check
   implicit none
   real(dp), parameter :: angles(3, 2) = reshape([0.4_dp, 1.1_dp, -2.0_dp, 0.0_dp, pi/2, 0.0_dp], [3, 2])
   type(bfsht_options) :: options
   type(bfsht_spectrum) :: spectrum
   type(bfsht_rotation) :: rotation
   real(wp) :: a(9, 2), b(9, 2)
   complex(wp) :: z(9), turned(9)
   real(dp) :: p(-1:1, -1:1), d(-2:2, -2:2), found(3)
   complex(dp) :: expected(-2:2)
   integer :: i, m

   ! The matrix of degree 1 is the rotation itself, in the order y, z, x.
   call bfsht_real_rotation_matrix(1, angles(:, 1), .false., p)
   call expect_small(p(:, 0) - [sin(1.1_dp)*sin(0.4_dp), cos(1.1_dp), sin(1.1_dp)*cos(0.4_dp)], 'where z goes', 1e-15_dp)
   call bfsht_euler_angles(p([1, -1, 0], [1, -1, 0]), found)
   call expect_small(found - angles(:, 1), 'Euler angles', 1e-15_dp)
   call bfsht_euler_angles(2*p, found, stat, errmsg)
   call expect_refused('no rotation')
   call bfsht_wigner_d(1, 0.3_dp, d, stat, errmsg)
   call expect_refused('d has shape (5, 5); it must have shape (3, 3)')
   call bfsht_wigner_d(-1, 0.3_dp, d, stat, errmsg)
   call expect_refused('degree is -1')

   a = reshape(noise(18), [9, 2])
   call rotation%apply(angles, a, b, stat, errmsg)
   call expect_refused('must have been created')
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, condon_shortley=.false., precision=working_precision)
   call spectrum%create(2, options)
   call rotation%create(spectrum, options)
   call rotation%apply(angles, a, b)
   do i = 1, 2
      call bfsht_real_rotation_matrix(2, angles(:, i), .false., d)
      call expect_small(b(5:, i) - matmul(d, real(a(5:, i), dp)), 'angles for each field')
   end do
   call rotation%apply(angles(:, 1), a, b(:, 2:1:-1))
   call expect_small([b(2:4, 2:1:-1) - matmul(p, real(a(2:4, :), dp))], 'angles for all fields')

   b = garbage
   call rotation%apply(transpose(angles), a, b, stat, errmsg)
   call expect_refused('angles has shape (2, 3); it must have shape (3, 2)')
   call rotation%apply(angles(:, 1), a(:, 1), b(:4, 1), stat, errmsg)
   call expect_refused('rotated has shape (4); it must have shape (9)')
   call expect(all(untouched(b)), 'a refusal leaves the output alone')

   options = bfsht_options(layout=BFSHT_LAYOUT_COMPLEX, precision=working_precision)
   call spectrum%create(2, options)
   call rotation%create(spectrum, options)
   z = cmplx(a(:, 1), a(:, 2), wp)
   call rotation%apply(angles(:, 1), z, turned)
   call bfsht_wigner_d(2, angles(2, 1), d)
   expected = [(exp(cmplx(0, -m*angles(3, 1), dp))*z(7 + m), m=-2, 2)]
   expected = [(exp(cmplx(0, -m*angles(1, 1), dp))*sum(d(m, :)*expected), m=-2, 2)]
   call expect_small(abs(turned(5:) - expected), 'the complex layout')

   call spectrum%create(2, bfsht_options(mmax=1))
   call rotation%create(spectrum, stat=stat, errmsg=errmsg)
   call expect_refused('mmax is 1')
   call rotation%destroy()
   call spectrum%destroy()
end program
