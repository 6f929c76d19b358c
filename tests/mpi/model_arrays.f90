!> A distributed plan with field groups, split rings and the arrays of IFS, against a whole one. It needs at least two
!> ranks.
program model_arrays
   use mpi
   use check
   use bfsht_mpi
   implicit none
   integer, parameter :: nlat = 24, nlon = 48, lmax = 23, count = (lmax + 1)*(lmax + 2)/2, nfields = 3, nproma = 7
   integer, parameter :: owner(nfields) = [2, 1, 2]
   real(dp), parameter :: radius = 2
   type(bfsht_options) :: options
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: whole
   type(bfsht_mpi_plan) :: base, split, plain, fastest, blocked, plan
   real(wp) :: f(nlon*nlat, nfields, 4), power(0:lmax, nfields), expected(0:lmax, nfields), norms(nfields), statistics(3, nfields)
   complex(wp) :: a(count, nfields), b(count, nfields), c(count, nfields), d(count, nfields)
   complex(wp), allocatable :: part(:, :)
   real(wp), allocatable :: pa(:, :), pb(:, :), pc(:, :), pd(:, :), pe(:, :)
   real(wp), allocatable, target :: pgp(:, :, :)
   real(wp), pointer, dimension(:, :, :) :: g1, g2, g3, g4
   integer, allocatable :: points(:)
   integer :: rank, ranks, first, last, refusal, r, i, ierror

   call MPI_Init(ierror)
   call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
   call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
   refusal = merge(BFSHT_ERROR_INVALID_ARGUMENT, BFSHT_ERROR_MPI, rank == 1)
   options = bfsht_options(precision=working_precision)
   call grid%gauss(nlat, nlon)
   call whole%create(grid, lmax, options)
   call expect(bfsht_mpi_propose_field_groups(grid, lmax, 64, 1, options) == 1, 'the groups for one field')
   call expect(bfsht_mpi_propose_field_groups(grid, lmax, 64, 137, options) > 1, 'the groups for many')

   ! Each rank has a range of longitudes.
   first = rank*nlon/ranks + 1
   last = (rank + 1)*nlon/ranks
   allocate (points, source=[(((r - 1)*nlon + i, i=first, last), r=1, nlat)])
   call base%create(MPI_COMM_WORLD, grid, lmax, options, field_groups=2, reproducible=.true.)
   call split%with_stretches(base, [(r, r=1, nlat)], spread(first, 1, nlat), spread(last - first + 1, 1, nlat))
   call plain%with_field_owners(split, owner)
   call fastest%with_strides(plain, field_fastest=.true.)
   call blocked%with_point_blocks(fastest, nproma, 4*nfields*nproma)
   ! The same layout, set in place.
   call plan%with_cos_latitude(base)
   call plan%set_stretches([(r, r=1, nlat)], spread(first, 1, nlat), spread(last - first + 1, 1, nlat))
   call plan%set_field_owners(owner)
   call plan%set_strides(field_fastest=.true.)
   call plan%set_point_blocks(nproma, 4*nfields*nproma)
   call plan%set_cos_latitude(.false.)
   call plan%set_field_owners([merge(0, 1, rank == 1)], stat, errmsg)
   call expect_refused('owner has a value below 1', refusal)
   call expect(plan%grid_len(nfields) == blocked%grid_len(nfields), 'the length after a refusal')
   call expect(all(plan%fields(nfields) == pack([1, 2, 3], owner == mod(rank, 2) + 1)), 'the fields')
   allocate (part(sum(lmax + 1 - plan%orders()), size(plan%fields(nfields))))
   allocate (pgp(nproma, 4*nfields, (size(points) + nproma - 1)/nproma), source=garbage)
   g1 => pgp(:, 1:3, :)
   g2 => pgp(:, 4:6, :)
   g3 => pgp(:, 7:9, :)
   g4 => pgp(:, 10:12, :)
   f = reshape(noise(size(f)), shape(f))
   call whole%analyze(f(:, :, 1), a)
   call whole%analyze(f(:, :, 2), b)
   call take_part(a, pa)
   call take_part(b, pb)
   allocate (pc, pd, mold=pa)

   call whole%synthesize(a, f(:, :, 1))
   call plan%synthesize(pa, pgp(:, 1:3, :))
   call compare_values(1, 'synthesis')
   call plan%statistics(g1, statistics)
   call expect_small(real([statistics(2, :) - minval(f(:, :, 1), 1), statistics(3, :) - maxval(f(:, :, 1), 1)], dp), 'extremes')
   call whole%spectrum%power(a, expected)
   call plan%power(pa, power)
   call plan%norms(pa, norms)
   call expect_small(real([power - expected, norms**2 - sum(expected, 1), statistics(1, :)**2 - expected(0, :)], dp), 'sums')
   call whole%analyze(f(:, :, 1), c)
   call plan%analyze(g1, pc)
   call compare_coefficients(c, pc, 'analysis')

   call whole%synthesize_winds(radius, a, b, f(:, :, 1), f(:, :, 2), potentials=.true.)
   call plan%synthesize_winds(radius, pa, pb, g1, g2, potentials=.true.)
   call compare_values(2, 'potentials')
   call plan%analyze_winds(radius, g1, g2, pc, pd, potentials=.true.)
   call whole%analyze_winds(radius, f(:, :, 1), f(:, :, 2), c, d, potentials=.true.)
   call compare_coefficients(d, pd, 'the analysis of potentials')
   call whole%synthesize_spin(2, a, b, f(:, :, 1), f(:, :, 2))
   call plan%synthesize_spin(2, pa, pb, g1, g2)
   call compare_values(2, 'spin')
   call plan%analyze_spin(2, g1, g2, pc, pd)
   call whole%analyze_spin(2, f(:, :, 1), f(:, :, 2), c, d)
   call compare_coefficients(c, pc, 'the analysis of spin')
   call whole%gradient(radius, a, f(:, :, 1), f(:, :, 2))
   call plan%gradient(radius, pa, g1, g2)
   call compare_values(2, 'the gradient')
   call plan%adjoint_gradient(radius, g1, g2, pc)
   call whole%adjoint_gradient(radius, f(:, :, 1), f(:, :, 2), c)
   call compare_coefficients(c, pc, 'the adjoint gradient')
   call whole%derivatives(radius, a, f(:, :, 1), f(:, :, 2), f(:, :, 3))
   call plan%derivatives(radius, pa, pgp(:, 1:3, :), pgp(:, 4:6, :), pgp(:, 7:9, :))
   call compare_values(3, 'derivatives')
   call plan%adjoint_derivatives(radius, g1, g2, g3, pc)
   call whole%adjoint_derivatives(radius, f(:, :, 1), f(:, :, 2), f(:, :, 3), c)
   call compare_coefficients(c, pc, 'the adjoint of derivatives')
   call whole%wind_derivatives(radius, a, b, f(:, :, 1), f(:, :, 2), f(:, :, 3), f(:, :, 4))
   call plan%wind_derivatives(radius, pa, pb, g1, g2, g3, g4)
   call compare_values(4, 'the derivatives of winds')
   call plan%adjoint_wind_derivatives(radius, g1, g2, g3, g4, pc, pd)
   call whole%adjoint_wind_derivatives(radius, f(:, :, 1), f(:, :, 2), f(:, :, 3), f(:, :, 4), c, d)
   call compare_coefficients(d, pd, 'the adjoint of the derivatives of winds')

   call whole%synthesize(a, f(:, :, 1))
   call whole%synthesize_winds(radius, b, a, f(:, :, 2), f(:, :, 3))
   call plan%apply_to(BFSHT_SYNTHESIS, BFSHT_QUANTITY_SCALAR_WINDS, pa, g1, pb, g2, pa, g3, radius=radius)
   call compare_values(3, 'a scalar with a wind')
   allocate (pe, mold=pa)
   call plan%apply_to(BFSHT_ANALYSIS, BFSHT_QUANTITY_SCALAR_POTENTIALS, pe, g1, pc, g2, pd, g3, radius=radius)
   call whole%analyze_winds(radius, f(:, :, 2), f(:, :, 3), c, d, potentials=.true.)
   call compare_coefficients(a, pe, 'the scalar beside potentials')
   call compare_coefficients(c, pc, 'the stream function beside a scalar')
   call compare_coefficients(d, pd, 'the potential beside a scalar')
   call plan%apply_to(BFSHT_SYNTHESIS, merge(BFSHT_QUANTITY_WINDS, BFSHT_QUANTITY_SCALAR, rank == 1), pa, g1, &
                      stat=stat, errmsg=errmsg)
   call expect_refused('it must have just a1, a2 and f1, f2', refusal)

   call components()

   call plan%synthesize(pa, g1(merge(2, 1, rank == 1):, :, :), stat=stat, errmsg=errmsg)
   call expect_refused('field has shape', refusal)
   call plain%with_field_owners(split, [merge(0, 1, rank == 1)], stat, errmsg)
   call expect_refused('owner has a value below 1', refusal)
   call split%with_stretches(base, [1], [1], [nlon], stat, errmsg)
   call expect_refused('overlap')

   call base%destroy()
   call split%destroy()
   call plain%destroy()
   call fastest%destroy()
   call blocked%destroy()
   call plan%destroy()
   call whole%destroy()
   call grid%destroy()
   call MPI_Finalize(ierror)

contains

   !> Components of arrays of a derived type give what plain arrays do.
   subroutine components()
      type :: entry
         real(wp) :: x = garbage, y = garbage, z = garbage, other = garbage
      end type
      type(entry) :: modes(size(pa, 1), size(pa, 2)), values(size(g1, 1), size(g1, 2), size(g1, 3))
      type(entry) :: sums(0:lmax, nfields), fields(nfields), extremes(3, nfields)
      type(bfsht_mpi_plan) :: tight

      call tight%with_point_blocks(fastest, nproma)
      modes%x = pa
      pgp = garbage
      call tight%derivatives(radius, modes%x, values%x, values%y, values%z)
      call plan%derivatives(radius, pa, g1, g2, g3)
      call expect(all(abs(values%x - g1) + abs(values%y - g2) + abs(values%z - g3) <= 0), 'derivatives of components')
      call tight%analyze_spin(1, values%y, values%z, modes%y, modes%z)
      call plan%analyze_spin(1, g2, g3, pc, pd)
      call expect(all(abs(modes%y - pc) + abs(modes%z - pd) <= 0), 'the analysis of components')
      call tight%power(modes%x, sums%y)
      call tight%norms(modes%x, fields%y)
      call tight%statistics(values%x, extremes%y)
      call plan%statistics(g1, statistics)
      call expect(all(abs([sums%y - power, fields%y - norms, extremes%y - statistics]) <= 0), 'sums of components')
      call expect(all(untouched([modes%other, values%other, sums%z, fields%z, extremes%z])), 'the other components')
      call plan%synthesize(pa, values%x, stat=stat, errmsg=errmsg)
      call expect_refused('blocks are block_distance apart')
      call tight%destroy()
   end subroutine

   !> This rank's part of some coefficients, with the field index fastest.
   subroutine take_part(coefficients, own)
      complex(wp), intent(in) :: coefficients(:, :)
      real(wp), allocatable, intent(out) :: own(:, :)

      call plain%scatter(coefficients, part)
      allocate (own(size(part, 2), 2*size(part, 1)))
      own(:, 1::2) = transpose(real(part))
      own(:, 2::2) = transpose(aimag(part))
   end subroutine

   subroutine compare_coefficients(coefficients, own, what)
      complex(wp), intent(in) :: coefficients(:, :)
      real(wp), intent(in) :: own(:, :)
      character(len=*), intent(in) :: what
      real(wp), allocatable :: wanted(:, :)

      call take_part(coefficients, wanted)
      call expect(all(abs(own - wanted) <= 10*rounding*maxval(abs(coefficients))), what)
   end subroutine

   !> The first arrays in the blocks against those of the whole plan.
   subroutine compare_values(arrays, what)
      integer, intent(in) :: arrays
      character(len=*), intent(in) :: what
      integer :: array, field

      do array = 1, arrays
         do field = 1, nfields
            call expect(all(abs(reshape(pgp(:, (array - 1)*nfields + field, :), [size(points)]) - f(points, field, array)) &
                            <= 10*rounding*maxval(abs(f(:, :, array)))), what)
         end do
      end do
   end subroutine
end program
