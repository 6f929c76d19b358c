! A Fortran program written for bfsht 0.1.1, on a distributed plan. Never edit it. It needs at least two ranks, and names
! its arguments, so that no keyword can change.
program mpi_client
   use, intrinsic :: iso_c_binding, only: c_double
   use mpi
   use bfsht
   use bfsht_mpi
   implicit none
   integer, parameter :: dp = c_double, nlat = 16, nlon = 32, lmax = 15, nfields = 2
   type(bfsht_grid) :: grid
   type(bfsht_mpi_plan) :: base, split, plan, strided, blocked, scaled
   complex(dp) :: whole((lmax + 1)*(lmax + 2)/2, nfields)
   complex(dp), allocatable :: a(:, :), b(:, :), c(:, :), d(:, :)
   real(dp), allocatable :: x(:, :), u(:, :), v(:, :), du(:, :), dv(:, :), blocks(:, :, :)
   real(dp) :: power(0:lmax, nfields), norms(nfields), statistics(3, nfields)
   integer :: rank, ranks, first, count, r, ierror

   call MPI_Init(ierror)
   call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
   call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
   call grid%gauss(nlat, nlon)
   if (bfsht_mpi_propose_field_groups(grid=grid, lmax=lmax, ranks=ranks, nfields=1) /= 1) error stop 'the proposal'
   first = rank*nlon/ranks + 1
   count = (rank + 1)*nlon/ranks + 1 - first
   call base%create(comm=MPI_COMM_WORLD, grid=grid, lmax=lmax, options=bfsht_options(normalization=BFSHT_NORM_FOUR_PI), &
                    field_groups=2, reproducible=.true.)
   call split%with_stretches(plan=base, ring=[(r, r=1, nlat)], first=spread(first, 1, nlat), count=spread(count, 1, nlat))
   call plan%with_field_owners(plan=split, owner=[2, 1])
   if (any(plan%fields(nfields=nfields) /= [2 - mod(rank, 2)])) error stop 'the fields'
   allocate (a(sum(lmax + 1 - plan%orders()), 1), x(nlat*count, nfields), blocks(count, nfields, nlat))
   allocate (b, c, d, mold=a)
   allocate (u, v, du, dv, mold=x)

   ! Both fields are x = sin(latitude).
   whole = 0
   whole(2, :) = 1/sqrt(3.0_dp)
   call plan%scatter(whole=whole, part=a, root=0, nfields=nfields)
   b = 0
   call plan%derivatives(radius=2.0_dp, coefficients=a, field=x, eastward=u, northward=v)
   call require(abs(u) + abs(v - sqrt(1 - x**2)/2), 'the derivatives')
   call plan%adjoint_derivatives(radius=2.0_dp, field=0*x, eastward=u, northward=v, coefficients=c)
   call plan%adjoint_gradient(radius=2.0_dp, eastward=u, northward=v, coefficients=d)
   call require(abs(c - d), 'the adjoints')
   call plan%power(coefficients=a, power=power)
   call plan%norms(coefficients=a, norms=norms)
   call plan%statistics(field=x**2, statistics=statistics)
   call require(abs(reshape([power(1, :), norms**2, statistics(1, :)], [nfields, 3]) - 1/3.0_dp), 'the mean square')

   call scaled%with_cos_latitude(plan=plan, cos_latitude=.true.)
   call scaled%gradient(radius=2.0_dp, coefficients=a, eastward=u, northward=v)
   call require(abs(v - (1 - x**2)/2), 'the scaled gradient')
   call plan%synthesize_winds(radius=2.0_dp, a=a, b=b, u=u, v=v, potentials=.true.)
   call require(abs(u + sqrt(1 - x**2)/2), 'the wind of a stream function')
   call plan%analyze_winds(radius=2.0_dp, u=u, v=v, a=c, b=d, potentials=.true.)
   call require(abs(c - a) + abs(d), 'the stream function')
   call plan%wind_derivatives(radius=2.0_dp, a=a, b=b, u=u, v=v, u_eastward=du, v_eastward=dv)
   call require(abs(u - sqrt(1 - x**2)) + abs(du) + abs(dv), 'the wind of a vorticity')
   call plan%adjoint_wind_derivatives(radius=2.0_dp, u=u, v=v, u_eastward=du, v_eastward=dv, a=c, b=d)
   call require(abs(d), 'the adjoint of a zonal wind')
   call plan%synthesize_spin(spin=1, e=a, b=b, q=u, u=v)
   call plan%analyze_spin(spin=1, q=u, u=v, e=c, b=d)
   call require(abs(c - a) + abs(d), 'the spin')

   call strided%with_strides(plan=plan, grid_distance=0, coefficient_distance=0, field_fastest=.false.)
   call blocked%with_point_blocks(plan=strided, block_points=count, block_distance=count*nfields)
   call blocked%synthesize(coefficients=a, field=blocks)
   call require(abs(blocks(:, 2, :) - reshape(x(:, 2), [count, nlat])), 'the blocks')

   call blocked%destroy()
   call strided%destroy()
   call scaled%destroy()
   call plan%destroy()
   call split%destroy()
   call base%destroy()
   call grid%destroy()
   call MPI_Finalize(ierror)

contains

   subroutine require(errors, what)
      real(dp), intent(in) :: errors(:, :)
      character(len=*), intent(in) :: what

      if (all(errors < 1e-11_dp)) return
      print *, 'wrong: ', what
      error stop
   end subroutine
end program
