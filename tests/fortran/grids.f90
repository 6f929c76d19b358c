!> Every kind of grid, against closed forms.
program grids
   use check
   implicit none
   type(bfsht_grid) :: grid
   real(dp), parameter :: table(2, 2) = reshape([0.3_dp, 0.1_dp, 2.0_dp, 0.2_dp], [2, 2])

   call expect(index(bfsht_version(), '.') > 1, 'version')

   call grid%reduced_gauss([4, 8, 4])
   call expect(all([grid%points(), int(grid%ring_count(), c_int64_t)] == [16, 3]), 'sizes')
   call expect(all(grid%ring_lengths() == [4, 8, 4]), 'ring lengths')
   call expect(all(grid%ring_offsets() == [0, 4, 12]), 'ring offsets')
   call expect_small(cos(grid%colatitudes()) - sqrt(0.6_dp)*[1, 0, -1], 'Gauss nodes', 1e-15_dp)
   call expect_small(grid%weights() - 2*pi/9*[5, 8, 5]/[4, 8, 4], 'Gauss weights', 1e-15_dp)
   call grid%set_south_first(.true.)
   call expect_small(sin(grid%latitudes()) - sqrt(0.6_dp)*[-1, 0, 1], 'south first', 1e-15_dp)

   call grid%equiangular(BFSHT_EQUIANGULAR_MIDPOINTS, nlat=2, nlon=5)
   call expect_small(grid%colatitudes() - pi/4*[1, 3], 'midpoints', 1e-15_dp)
   call grid%octahedral(2)
   call expect(all(grid%ring_lengths() == [20, 24, 24, 20]), 'octahedral rings')
   call grid%healpix(1)
   call grid%set_first_longitude(0.5_dp)
   call expect_small(grid%first_longitudes() - 0.5_dp - pi/4*[1, 0, 1], 'HEALPix longitudes', 1e-15_dp)

   call grid%from_coordinates([50.768, 50.768, 0., 0., 0., -50.768, -50.768], [0., 180., 0., 120., -120., 0., 180.])
   call expect(all(grid%ring_lengths() == [2, 3, 2]), 'rings from the coordinates of points')
   call expect_small(sin(grid%latitudes()) - sqrt(0.6_dp)*[1, 0, -1], 'their Gauss latitudes', 1e-15_dp)
   call grid%rings(table(1, :), [1, 5], table(2, :), point_weight=[0.5_dp, 0.25_dp])
   call expect_small(grid%colatitudes() - table(1, :), 'listed colatitudes', 1e-15_dp)
   call expect_small(grid%first_longitudes() - table(2, :), 'listed longitudes', 0.0_dp)
   call expect_small(grid%weights() - [0.5_dp, 0.25_dp], 'listed weights', 0.0_dp)
   call grid%rings(table(1, :), [1, 5], table(2, :))
   call expect(size(grid%weights(stat, errmsg)) == 0, 'no weights')
   call expect_refused('no weights', BFSHT_ERROR_UNSUPPORTED)

   call grid%rings(table(1, :), [1, 5], [0.0_dp], stat=stat, errmsg=errmsg)
   call expect_refused('first_longitude has shape (1); it must have shape (2)')
   call expect(.not. c_associated(grid%handle()), 'a failure leaves no grid')
   call expect(size(grid%ring_lengths(stat, errmsg)) == 0, 'no rings')
   call expect_refused('grid is null')
   call grid%gauss(-1, 4, stat, errmsg)
   call expect_refused('nlat is -1')
   call grid%gauss(2, 4, stat, errmsg)
   call expect(stat == BFSHT_OK .and. errmsg == '', 'success leaves errmsg alone')
   call grid%destroy()
   call grid%destroy()
end program
