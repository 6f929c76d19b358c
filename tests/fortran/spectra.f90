!> Coefficients without a plan.
program spectra
   use check
   implicit none
   real(dp), parameter :: theta(2) = [0.4_dp, 2.5_dp], phi(2) = [1, -2]
   type(bfsht_spectrum) :: schmidt, packed
   !> In the real Schmidt basis these are the fields 1 + 2y + 3z + 4x and z.
   real(wp) :: a(4, 2) = reshape(real([1, 2, 3, 4, 0, 0, 1, 0], wp), [4, 2]), values(2, 2)
   complex(wp) :: b(3, 2)
   integer :: l, m

   call schmidt%create(1, bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false.))
   call packed%create(1, bfsht_options(normalization=BFSHT_NORM_FOUR_PI, condon_shortley=.false.))
   call expect(all([schmidt%lmax(), schmidt%layout(), schmidt%normalization()] == &
                   [1, BFSHT_LAYOUT_REAL, BFSHT_NORM_SCHMIDT]), 'conventions')
   call expect(.not. schmidt%condon_shortley(), 'the phase')
   call expect(all([packed%count(), packed%len(), packed%index(1, 1), schmidt%index(1, -1)] == [3, 6, 3, 2]), 'places')
   call schmidt%degree_order(2, l, m)
   call expect(l == 1 .and. m == -1, 'degree and order')
   call schmidt%degree_order(0_c_int64_t, l, m, stat, errmsg)
   call expect_refused('index is 0; it must be from 1 to 4')
   call schmidt%degree_order(2.0, l, m, stat, errmsg)
   call expect_refused('index must be an integer')

   call schmidt%evaluate(theta, phi, a, values)
   call expect_small([values] - [1 + sin(theta)*(2*sin(phi) + 4*cos(phi)) + 3*cos(theta), cos(theta)], 'evaluation')
   call schmidt%evaluate(theta, phi(:1), a, values, stat, errmsg)
   call expect_refused('longitude has shape (1); it must have shape (2)')

   block
      real(dp) :: table(3, 2)
      call schmidt%legendre(0, theta(2), table(1, :), table(2, :))
      call expect_small([table(:2, :)] - [1.0_dp, 0.0_dp, cos(theta(2)), -sin(theta(2))], 'Legendre functions')
      call schmidt%legendre(1, theta(1), table(1, :1), eastward=table(3, :1))
      call expect_small(table(::2, 1) - [sin(theta(1)), 1.0_dp]/sqrt(2.0_dp), 'Legendre functions of order 1')
      call schmidt%legendre(0, theta(1), table(1, :), eastward=table(:, 2), stat=stat, errmsg=errmsg)
      call expect_refused('eastward has shape (3); it must have shape (2)')
   end block

   call schmidt%convert(packed, a, b)
   call expect_small(abs(b(:, 1) - [complex(dp) :: 1, sqrt(3.0_dp), (4, -2)/sqrt(6.0_dp)]), 'conversion')
   call packed%convert(schmidt, b(:, 1), b(:, 2), stat, errmsg)
   call expect_refused('converted is complex')

   ! In this normalization the power is the mean square.
   call packed%power(b, values)
   call expect_small([values] - [3, 29, 0, 1]/3.0_dp, 'power')
   call packed%cross_power(b(:, 1), b(:, 2), values(1, :))
   call expect_small(values(1, :) - [0.0_dp, 1.0_dp], 'cross power')

   call schmidt%filter([10.0_dp, 0.5_dp], a(:, 1))
   call expect_small(a(:, 1) - [20, 2, 3, 4]/2.0_dp, 'filter')
   call schmidt%laplacian(2.0_dp, a)
   call expect_small(a(:, 1) + [0, 2, 3, 4]/4.0_dp, 'Laplacian')
   call schmidt%inverse_laplacian(4.0_dp, a)
   call expect_small([a] - 4.0_dp*[0.0, 1.0, 1.5, 2.0, 0.0, 0.0, 1.0, 0.0], 'inverse Laplacian')
   call schmidt%destroy()
   call packed%destroy()
end program
