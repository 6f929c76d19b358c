!> Harmonics at Cartesian points, products of fields, and their coefficients.
program chemistry
   use check
   implicit none
   type(bfsht_options) :: options
   type(bfsht_spectrum) :: linear, square
   type(bfsht_harmonics) :: harmonics
   type(bfsht_product) :: product
   real(wp) :: xyz(3, 5), values(4, 5), gradients(4, 3, 5), sums(5), slopes(3, 5), series(4), moments(4), fields(9, 5)
   complex(wp) :: z(4), z_square(9)
   real(dp) :: symbol
   integer :: i

   xyz = reshape(noise(15), [3, 5])
   series = noise(4)
   call harmonics%values(xyz, values, stat=stat, errmsg=errmsg)
   call expect_refused('must have been created')

   ! The harmonics of degrees 0 and 1 are 1, y, z and x.
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false., &
                           precision=working_precision)
   call linear%create(1, options)
   call harmonics%create(linear, BFSHT_RADIAL_REGULAR, options)
   call harmonics%values(xyz(:, 5:1:-1), values(:, 5:1:-1), gradients(:, 3:1:-1, :))
   call expect_small(real([values(1, :) - 1, values(2:, :) - xyz([2, 3, 1], :)], dp), 'values')
   call expect_small(real([gradients(:, :, 4)] - [real(wp) :: 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1], dp), 'gradients')
   call harmonics%sum(xyz, series, sums(5:1:-1), slopes)
   call expect_small(real([sums(5:1:-1) - matmul(series, values), slopes(:, 2) - series([4, 2, 3])], dp), 'sums')
   call harmonics%moments(xyz, sums, moments, dipoles=xyz)
   call expect_small(real(moments - matmul(values, sums) - [0.0_wp, sum(values(2:, :), 2)], dp), 'moments')

   call harmonics%values(xyz(:, 2), moments, gradients(:, :, 1))
   call expect_small(real([moments - values(:, 2), gradients(4, 1, 1) - 1], dp), 'values at one point')
   call harmonics%sum(xyz(:, 2), series, sums(1), slopes(1, :3))
   call expect_small(real([sums(1) - sum(series*values(:, 2)), slopes(1, :3) - series([4, 2, 3])], dp), 'one sum')
   call harmonics%moments(xyz(:, 2), 2.0_wp, moments)
   call expect_small(real(moments - 2*values(:, 2), dp), 'moments of one charge')

   call harmonics%create(linear, BFSHT_RADIAL_IRREGULAR, options)
   sums = garbage
   call harmonics%sum(transpose(xyz), series, sums, stat=stat, errmsg=errmsg)
   call expect_refused('xyz has shape (5, 3); it must have shape (3, 3)')
   call harmonics%sum(xyz, series, sums(:4), stat=stat, errmsg=errmsg)
   call expect_refused('values has shape (4); it must have shape (5)')
   call harmonics%values(xyz, values, gradients(:, :2, :), stat, errmsg)
   call expect_refused('gradients has shape (4, 2, 5); it must have shape (4, 3, 5)')
   call harmonics%moments(xyz, sums, moments, slopes(:, :4), stat, errmsg)
   call expect_refused('dipoles has shape (3, 4); it must have shape (3, 5)')
   call harmonics%sum(0*xyz(:, 1), series, sums(1), stat=stat, errmsg=errmsg)
   call expect_refused('is the origin')
   call expect(all(untouched(sums)), 'a refusal leaves the output alone')

   ! At any point, the product has the product of the values.
   call square%create(2, options)
   call product%create(linear, linear, square, options)
   call product%apply(values, values(:, 5:1:-1), fields)
   call harmonics%create(square, BFSHT_RADIAL_NONE, options)
   do i = 1, 5
      call harmonics%sum([2.0_wp, 3.0_wp, 6.0_wp], fields(:, i), sums(i))
   end do
   slopes(1, :) = matmul([real(wp) :: 7, 3, 6, 2]/7.0_wp, values)
   call expect_small(real(sums - slopes(1, :)*slopes(1, 5:1:-1), dp), 'products')
   call product%apply(values, values(:, :4), fields, stat, errmsg)
   call expect_refused('b has shape (4, 4); it must have shape (4, 5)')
   call expect_small([linear%gaunt(1, 1, 2, 1, -1, -2) - sqrt(3.0_dp)*4*pi/15], 'a real Gaunt coefficient', 1e-15_dp)

   ! The square of i Y(1,1).
   options = bfsht_options(layout=BFSHT_LAYOUT_COMPLEX, precision=working_precision)
   call linear%create(1, options)
   call square%create(2, options)
   call product%create(linear, linear, square, options)
   z = 0
   z(4) = (0, 1)
   call product%apply(z, z, z_square)
   call expect_small([real(abs(z_square(:8)), dp), abs(z_square(9) + sqrt(0.3_dp/pi))], 'a complex product')
   call expect_small([linear%gaunt(1, 1, 2, 1, 1, -2) - sqrt(0.3_dp/pi)], 'a complex Gaunt coefficient', 1e-16_dp)
   call expect_small([bfsht_wigner_3j(2, 1, 1, 1, -1, 0) + sqrt(0.1_dp)], 'a 3j symbol', 1e-16_dp)
   symbol = bfsht_wigner_3j(2, -1, 1, 0, 0, 0, stat, errmsg)
   call expect_refused('l2 is -1')

   call product%destroy()
   call harmonics%destroy()
   call linear%destroy()
   call square%destroy()
end program
