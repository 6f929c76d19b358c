! Usage: latlon RANKS ORDER_SETS
!
! Checks LDLL and LDLATLON against closed forms, since ecTrans's own results there are not right to rounding.
program latlon
    use host
    implicit none
    real(jprd), parameter :: pi = acos(-1d0), radius = 2, tolerance = 300*epsilon(1.0_jprb)
    integer, parameter :: nlon = 36, nlat = 18, nproma = 11
    integer :: rank

    rank = start_ranks()
    call setup_trans0(kprgpns=argument(1), kprtrw=argument(2), ldeq_regions=.true., prad=real(radius, jprb), &
                      ldmpoff=WITH_MPI == 0)
    call check(shifted=.false., lmax=10)
    call check(shifted=.true., lmax=10)
    ! The grid does not determine these degrees.
    call check(shifted=.false., lmax=25)
    call check(shifted=.true., lmax=25)
    call trans_end()
    call end_ranks()

contains

    ! The scalar is the real part of the harmonic (2, 1), and so is the stream function.
    function closed_forms(latitude, longitude) result(forms)
        real(jprd), intent(in) :: latitude, longitude
        real(jprd) :: forms(9), amplitude, f, north, east
        amplitude = sqrt(7.5d0)
        f = amplitude*sin(2*latitude)*cos(longitude)
        north = 2*amplitude*cos(2*latitude)*cos(longitude)/radius
        east = -2*amplitude*sin(latitude)*sin(longitude)/radius
        forms = [-6*f/radius**2, 0d0, -north, east, f, north, 0d0, 0d0, east]
        if (cos(latitude) < 1d-9) return
        forms(7:8) = 2*amplitude*[cos(2*latitude)*sin(longitude), &
                     -sin(latitude)*cos(longitude)]/(radius**2*cos(latitude))
    end function

    subroutine check(shifted, lmax)
        logical, intent(in) :: shifted
        integer, intent(in) :: lmax
        integer :: points, coefficients, set, places(0:lmax), rows, row, column, field
        real(jprb), allocatable :: spectra(:, :, :), back(:, :, :), grids(:, :, :), whole(:, :)
        real(jprd) :: latitude, longitude
        call setup_trans(ksmax=lmax, kdgl=nlat, kdlon=nlon, ldll=.true., ldshiftll=shifted, ldsplit=.true.)
        call trans_inq(kgptot=points, kspec2=coefficients, kmysetv=set, kasm0=places)
        rows = merge(nlat, nlat + 2, shifted)
        allocate (spectra(merge(1, 0, set == 1), coefficients, 3), source=0.0_jprb)
        allocate (grids(nproma, 9, (points - 1)/nproma + 1), whole(rows*nlon, 9))
        if (places(1) > 0) spectra(:, places(1) + 2, 3) = 1
        spectra(:, :, 1) = real(-6/radius**2, jprb)*spectra(:, :, 3)

        call inv_trans(pspvor=spectra(:, :, 1), pspdiv=spectra(:, :, 2), pspscalar=spectra(:, :, 3), kvsetuv=[1], &
                       kvsetsc=[1], ldvorgp=.true., lduvder=.true., ldscders=.true., ldlatlon=.true., kproma=nproma, &
                       pgp=grids)
        call gath_grid(pgpg=whole, kproma=nproma, kfgathg=9, kto=[(1, field=1, 9)], pgp=grids)
        do row = 0, merge(rows - 1, -1, rank == 1)
            latitude = pi/2 - pi/nlat*merge(row + 0.5d0, real(row - row/(rows/2), jprd), shifted)
            do column = 0, nlon - 1
                longitude = 2*pi/nlon*(column + merge(0.5d0, 0d0, shifted))
                if (.not. all(abs(whole(row*nlon + column + 1, :) - closed_forms(latitude, longitude)) < 10*tolerance)) then
                    error stop "a value on the grid is wrong"
                end if
            end do
        end do

        allocate (back, source=spectra + 1)
        call dir_trans(pspvor=back(:, :, 1), pspdiv=back(:, :, 2), pspscalar=back(:, :, 3), kvsetuv=[1], kvsetsc=[1], &
                       ldlatlon=.true., kproma=nproma, pgp=grids(:, 3:5, :))
        if (.not. all(abs(back - spectra) < tolerance)) error stop "a coefficient is wrong"

        ! Without LDLATLON, the same resolution has a Gauss grid.
        call inv_trans(pspscalar=spectra(:, :, 3), kvsetsc=[1], kproma=nproma, pgp=grids)
        call dir_trans(pspscalar=back(:, :, 3), kvsetsc=[1], kproma=nproma, pgp=grids)
        if (lmax < nlat .and. .not. all(abs(back - spectra) < tolerance)) error stop "a coefficient of the Gauss grid is wrong"
        call trans_release(1)
    end subroutine

end program
