! Records the four transforms of random fields, in every form of their arrays.
module transforms
    use host
    implicit none

    integer :: resolution, points, coefficients, own_set, sets, lmax
    logical :: calls_back
    ! Which orders the callback has seen, and with what.
    integer, allocatable :: seen(:, :)

contains

    subroutine choose(handle, field_sets)
        integer, intent(in) :: handle, field_sets
        resolution = handle
        sets = field_sets
        call trans_inq(kresol=handle, kgptot=points, kspec2=coefficients, kmysetv=own_set, ksmax=lmax)
    end subroutine

    ! Uneven, so that a set has neighbouring fields, scattered ones or none.
    pure function owners(nfields)
        integer, intent(in) :: nfields
        integer :: owners(nfields), field
        owners = [(mod(field*field/3, sets) + 1, field=1, nfields)]
    end function

    pure integer function own(nfields)
        integer, intent(in) :: nfields
        own = count(owners(nfields) == own_set)
    end function

    ! ecTrans 1.1's INV_TRANSAD goes wrong with derivatives of scalars unless each set has a scalar.
    logical function all_sets_have(nfields)
        integer, intent(in) :: nfields
        integer :: set
        all_sets_have = all([(any(owners(nfields) == set), set=1, sets)])
    end function

    ! It mixes the fields by factors that depend on all that it is told.
    subroutine mix(order, first_row, rows, nfields, cosines_squared, fourier, place_of_u, nwinds, nscalars, &
        wind_numbers)
        integer, intent(in) :: order, first_row, rows, nfields, place_of_u, nwinds, nscalars, wind_numbers(nwinds)
#if VERSION < 10600
        real(jprb), intent(in) :: cosines_squared(rows)
#else
        real(jprd), intent(in) :: cosines_squared(rows)
#endif
        real(jprb), intent(inout) :: fourier(2*nfields, 0:rows + 1)
        integer :: row
        seen(:, order) = seen(:, order) + [1, first_row, rows, nfields, place_of_u, nwinds, nscalars, sum(wind_numbers)]
        do row = first_row, rows + 1 - first_row
            fourier(:, row) = (fourier(:, row) + cshift(fourier(:, row), 2)/(2 + order))*real(cosines_squared(row), &
                              jprb)
        end do
    end subroutine

    ! `extras` has the bits LDVORGP, LDDIVGP, LDUVDER and LDSCDERS. The arrays have `spare` more points and fields than
    ! they need.
    subroutine with_pgp(nwinds, nscalars, extras, nproma, spare)
        integer, intent(in) :: nwinds, nscalars, extras, nproma, spare
        real(jprb) :: vorticity(own(nwinds), coefficients), divergence(own(nwinds), coefficients)
        real(jprb) :: scalars(own(nscalars) + spare, coefficients)
        real(jprb), allocatable :: grids(:, :, :)
        logical :: wanted(4)
        integer :: bit, nfields
        wanted = [(btest(extras, bit), bit=0, 3)]
        nfields = nwinds*(2 + count([wanted(1), any(wanted(1:2)), wanted(3), wanted(3)])) + nscalars*merge(3, 1, &
                  wanted(4))
        allocate (grids(nproma + spare, nfields + spare, (points - 1)/nproma + 1))

        call refill()
        grids = unset
        call inv_trans(pspvor=vorticity, pspdiv=divergence, pspscalar=scalars, ldvorgp=wanted(1), lddivgp=wanted(2), &
                       lduvder=wanted(3), ldscders=wanted(4), kproma=nproma, kvsetuv=owners(nwinds), &
                       kvsetsc=owners(nscalars), kresol=resolution, pgp=grids)
        call keep_grids("INV_TRANS", grids)

        if (calls_back) then
            allocate (seen(8, 0:lmax), source=0)
            call inv_trans(pspvor=vorticity, pspdiv=divergence, pspscalar=scalars, ldvorgp=wanted(1), &
                           lddivgp=wanted(2), lduvder=wanted(3), ldscders=wanted(4), kproma=nproma, &
                           kvsetuv=owners(nwinds), kvsetsc=owners(nscalars), kresol=resolution, pgp=grids, &
                           fspgl_proc=mix)
            call keep_grids("INV_TRANS with FSPGL_PROC", grids)
            call keep_integers("the calls of FSPGL_PROC", [seen])
            deallocate (seen)
        end if

        call randomize(grids)
        if (all_sets_have(nscalars) .or. .not. wanted(4)) then
            call inv_transad(pspvor=vorticity, pspdiv=divergence, pspscalar=scalars, ldvorgp=wanted(1), &
                             lddivgp=wanted(2), lduvder=wanted(3), ldscders=wanted(4), kproma=nproma, &
                             kvsetuv=owners(nwinds), kvsetsc=owners(nscalars), kresol=resolution, pgp=grids)
            call keep_all("INV_TRANSAD")
        end if

        call refill()
        call randomize(grids)
        call dir_trans(pspvor=vorticity, pspdiv=divergence, pspscalar=scalars, kproma=nproma, kvsetuv=owners(nwinds), &
                       kvsetsc=owners(nscalars), kresol=resolution, pgp=grids)
        call keep_all("DIR_TRANS")

        call refill()
        grids = unset
        call dir_transad(pspvor=vorticity, pspdiv=divergence, pspscalar=scalars, kproma=nproma, &
                         kvsetuv=owners(nwinds), kvsetsc=owners(nscalars), kresol=resolution, pgp=grids)
        call keep_grids("DIR_TRANSAD", grids)
        call keep_all("after DIR_TRANSAD")

    contains

        subroutine refill()
            call randomize(vorticity)
            call randomize(divergence)
            call randomize(scalars)
        end subroutine

        subroutine keep_all(name)
            character(*), intent(in) :: name
            call keep_spectra(name//", vorticity", vorticity)
            call keep_spectra(name//", divergence", divergence)
            call keep_spectra(name//", scalars", scalars)
        end subroutine

    end subroutine

    ! As IFS does: the arrays are sections of a few large ones. With a `step` of 2, they skip every second element.
    subroutine with_sections(levels, derivatives, nproma, step)
        integer, intent(in) :: levels, nproma, step
        logical, intent(in) :: derivatives
        real(jprb), target :: upper(step*own(levels), coefficients, 7), surface(own(2), step*coefficients)
        real(jprb), target :: grids(step*nproma, levels, 21, (points - 1)/nproma + 1), flat(nproma, 6, size(grids, 4))
        real(jprb), pointer :: a(:, :, :), b(:, :, :), two(:, :), vorticity(:, :), divergence(:, :), all(:, :, :, :)
        integer :: forms, variable
        forms = merge(3, 1, derivatives)
        a => upper(::step, :, 3:5)
        b => upper(::step, :, 6:7)
        two => surface(:, ::step)
        vorticity => upper(::step, :, 1)
        divergence => upper(::step, :, 2)
        if (step == 2) then
            vorticity => upper(:own(levels), :, 1)
            divergence => upper(own(levels) + 1:, :, 1)
        end if
        all => grids(::step, :, :, :)

        call refill(.true.)
        call inv_trans(pspvor=vorticity, pspdiv=divergence, pspsc3a=a, pspsc3b=b, pspsc2=two, ldvorgp=derivatives, &
                       lduvder=derivatives, ldscders=derivatives, kproma=nproma, kvsetuv=owners(levels), &
                       kvsetsc3a=owners(levels), kvsetsc3b=owners(levels), kvsetsc2=owners(2), kresol=resolution, &
                       pgpuv=all(:, :, :2*forms, :), pgp3a=all(:, :, 7:6 + 3*forms, :), &
                       pgp3b=all(:, :, 16:15 + 2*forms, :), pgp2=flat(:, :2*forms, :))
        call keep_all("INV_TRANS")

        if (calls_back) then
            allocate (seen(8, 0:lmax), source=0)
            call inv_trans(pspvor=vorticity, pspdiv=divergence, pspsc3a=a, pspsc3b=b, pspsc2=two, ldvorgp=derivatives, &
                           lduvder=derivatives, ldscders=derivatives, kproma=nproma, kvsetuv=owners(levels), &
                           kvsetsc3a=owners(levels), kvsetsc3b=owners(levels), kvsetsc2=owners(2), kresol=resolution, &
                           pgpuv=all(:, :, :2*forms, :), pgp3a=all(:, :, 7:6 + 3*forms, :), &
                           pgp3b=all(:, :, 16:15 + 2*forms, :), pgp2=flat(:, :2*forms, :), fspgl_proc=mix)
            call keep_all("INV_TRANS with FSPGL_PROC")
            deallocate (seen)
        end if

        call refill(.false.)
        if (all_sets_have(max(levels, 2)) .or. .not. derivatives) then
            call inv_transad(pspvor=vorticity, pspdiv=divergence, pspsc3a=a, pspsc3b=b, pspsc2=two, &
                             ldvorgp=derivatives, lduvder=derivatives, ldscders=derivatives, kproma=nproma, &
                             kvsetuv=owners(levels), kvsetsc3a=owners(levels), kvsetsc3b=owners(levels), &
                             kvsetsc2=owners(2), kresol=resolution, pgpuv=all(:, :, :2*forms, :), &
                             pgp3a=all(:, :, 7:6 + 3*forms, :), pgp3b=all(:, :, 16:15 + 2*forms, :), &
                             pgp2=flat(:, :2*forms, :))
            call keep_all("INV_TRANSAD")
        end if

        call refill(.false.)
        call dir_trans(pspvor=vorticity, pspdiv=divergence, pspsc3a=a, pspsc3b=b, pspsc2=two, kproma=nproma, &
                       kvsetuv=owners(levels), kvsetsc3a=owners(levels), kvsetsc3b=owners(levels), kvsetsc2=owners(2), &
                       kresol=resolution, pgpuv=all(:, :, :2, :), pgp3a=all(:, :, 7:9, :), pgp3b=all(:, :, 16:17, :), &
                       pgp2=flat(:, :2, :))
        call keep_all("DIR_TRANS")

        call refill(.true.)
        call dir_transad(pspvor=vorticity, pspdiv=divergence, pspsc3a=a, pspsc3b=b, pspsc2=two, kproma=nproma, &
                         kvsetuv=owners(levels), kvsetsc3a=owners(levels), kvsetsc3b=owners(levels), &
                         kvsetsc2=owners(2), kresol=resolution, pgpuv=all(:, :, :2, :), pgp3a=all(:, :, 7:9, :), &
                         pgp3b=all(:, :, 16:17, :), pgp2=flat(:, :2, :))
        call keep_all("DIR_TRANSAD")

    contains

        subroutine refill(to_grid)
            logical, intent(in) :: to_grid
            call randomize(upper)
            call randomize(surface)
            call randomize(grids)
            call randomize(flat)
            if (to_grid) grids = unset
            if (to_grid) flat = unset
        end subroutine

        subroutine keep_all(name)
            character(*), intent(in) :: name
            do variable = 1, 7
                call keep_spectra(name//", levels of coefficients", upper(:, :, variable))
            end do
            call keep_spectra(name//", PSPSC2", surface)
            call keep_variables(name//", levels on the grid", grids)
            call keep_grids(name//", PGP2", flat)
        end subroutine

    end subroutine

    ! With one set of fields, nothing but the arrays need be given.
    subroutine with_defaults()
        real(jprb) :: spectra(2, coefficients), grids(points, 2, 1)
        call randomize(spectra)
        call inv_trans(pspscalar=spectra, pgp=grids, ldlatlon=.true.)
        call keep_grids("scalars alone", grids)
        call inv_trans(pspvor=spectra(1:1, :), pspdiv=spectra(2:2, :), pgp=grids)
        call keep_grids("winds alone", grids)
        call dir_trans(pspvor=spectra(1:1, :), pspdiv=spectra(2:2, :), pgp=grids)
        call keep_spectra("winds alone, and back", spectra)
    end subroutine

    subroutine cos_winds(top)
        integer, intent(in) :: top
        integer :: order_sets, order_set, length
        real(jprb), allocatable :: spectra(:, :, :)
        call trans_inq(kresol=resolution, kprtrw=order_sets, kmysetw=order_set)
        call ini_spec_dist(top, top, order_sets, order_set, kspec2=length)
        allocate (spectra(own(3), length, 4))
        call randomize(spectra)
        call vordiv_to_uv(spectra(:, :, 1), spectra(:, :, 2), spectra(:, :, 3), spectra(:, :, 4), top, owners(3))
        ! ecTrans leaves the imaginary parts of order 0 undefined.
        if (order_set == 1) spectra(:, 2:2*top + 2:2, :) = 0
        call keep_spectra("VORDIV_TO_UV, u", spectra(:, :, 3))
        call keep_spectra("VORDIV_TO_UV, v", spectra(:, :, 4))
    end subroutine

end module
