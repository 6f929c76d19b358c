! Records the routines that scatter, gather and take norms, on the resolution that `transforms` has chosen.
module collectives
    use transforms
    implicit none

    integer, parameter :: nfields = 5

contains

    pure function roots(ranks)
        integer, intent(in) :: ranks
        integer :: roots(nfields), field
        roots = [(mod(shiftr(field, 1), ranks) + 1, field=1, nfields)]
    end function

    subroutine move_spectra(rank, ranks, top, field_first)
        integer, intent(in) :: rank, ranks, top
        logical, intent(in) :: field_first
        integer :: order_sets, order_set, length, field, whole_shape(2), part_shape(2)
        real(jprb), allocatable :: whole(:, :), parts(:, :)
        call trans_inq(kresol=resolution, kprtrw=order_sets, kmysetw=order_set)
        call ini_spec_dist(top, top, order_sets, order_set, kspec2=length)
        whole_shape = cshift([count(roots(ranks) == rank), (top + 1)*(top + 2)], merge(0, 1, field_first))
        part_shape = cshift([own(nfields), length], merge(0, 1, field_first))
        allocate (whole(whole_shape(1), whole_shape(2)), parts(part_shape(1), part_shape(2)))
        call randomize(whole)
        call dist_spec(pspecg=whole, kfdistg=nfields, kfrom=roots(ranks), kvset=owners(nfields), kresol=resolution, &
                       pspec=parts, ldim1_is_fld=field_first, ksmax=top)
        call keep("DIST_SPEC", [parts])
        if (sets == 1) then
            call dist_spec(pspecg=whole, kfdistg=nfields, kfrom=roots(ranks), kresol=resolution, pspec=parts, &
                           ldim1_is_fld=field_first, ksmax=top, ksort=[(mod(2*field, nfields) + 1, field=1, nfields)])
            call keep("DIST_SPEC with KSORT", [parts])
        end if
        if (order_sets == 1) then
            block
                real(jprb) :: own_whole(1, length), copy(1, length)
                call randomize(own_whole)
                call dist_spec(pspecg=own_whole, kfdistg=1, kfrom=[rank], kresol=resolution, pspec=copy, ksmax=top)
                call keep("DIST_SPEC within each set", [copy])
            end block
        end if
        call randomize(parts)
        call gath_spec(pspecg=whole, kfgathg=nfields, kto=roots(ranks), kvset=owners(nfields), kresol=resolution, &
                       pspec=parts, ldim1_is_fld=field_first, ksmax=top, ldza0ip=field_first)
        call keep("GATH_SPEC", [whole])
    end subroutine

    subroutine move_grids(rank, ranks, nproma)
        integer, intent(in) :: rank, ranks, nproma
        integer :: all_points
        real(jprb), allocatable :: whole(:, :)
        real(jprm), allocatable :: single_whole(:, :)
        real(jprb) :: parts(nproma, nfields, (points - 1)/nproma + 1)
        real(jprm) :: single_parts(nproma, nfields, size(parts, 3))
        call trans_inq(kresol=resolution, kgptotg=all_points)
        allocate (whole(all_points, count(roots(ranks) == rank)))
        call randomize(whole)
        parts = unset
        call dist_grid(pgpg=whole, kproma=nproma, kfdistg=nfields, kfrom=roots(ranks), kresol=resolution, pgp=parts, &
                       ksort=[2, 3, 1, 5, 4])
        call keep_grids("DIST_GRID", parts)
        call randomize(parts)
        call gath_grid(pgpg=whole, kproma=nproma, kfgathg=nfields, kto=roots(ranks), kresol=resolution, pgp=parts)
        call keep("GATH_GRID", [whole])

        single_whole = real(whole, jprm)
        single_parts = 0
        call dist_grid_32(pgpg=single_whole, kproma=nproma, kfdistg=nfields, kfrom=roots(ranks), kresol=resolution, &
                          pgp=single_parts)
        call keep_grids("DIST_GRID_32", real(single_parts, jprb))
        call gath_grid_32(pgpg=single_whole, kproma=nproma, kfgathg=nfields, kto=roots(ranks), kresol=resolution, &
                          pgp=2*single_parts)
        call keep("GATH_GRID_32", [real(single_whole, jprb)])
    end subroutine

    subroutine take_norms(rank, ranks, nproma)
        integer, intent(in) :: rank, ranks, nproma
        real(jprb) :: spectra(own(nfields), coefficients), metric(0:lmax), norms(nfields, 3)
        real(jprb) :: grids(nproma, nfields, (points - 1)/nproma + 1)
        call randomize(spectra)
        call randomize(grids)
        call randomize(metric)
        call specnorm(pspec=spectra, kvset=owners(nfields), kresol=resolution, pnorm=norms(:, 1))
        if (rank == 1) call keep("SPECNORM", norms(:, 1))
        call specnorm(pspec=spectra, kvset=owners(nfields), kresol=resolution, pnorm=norms(:, 1), pmet=metric + 2, &
                      kmaster=ranks)
        if (rank == ranks) call keep("SPECNORM with PMET", norms(:, 1))

        call gpnorm_trans(grids, nfields, nproma, norms(:, 1), norms(:, 2), norms(:, 3), .false., resolution)
        if (rank == 1) call keep("GPNORM_TRANS", [norms])
        call randomize(norms)
        call gpnorm_trans(grids, nfields, nproma, norms(:, 1), norms(:, 2), norms(:, 3), .true., resolution)
        if (rank == 1) call keep("GPNORM_TRANS with LDAVE_ONLY", [norms])
#if VERSION >= 10600
        call gpnorm_transtl(grids + 1, nfields, nproma, norms(:, 1), resolution)
        if (rank == 1) call keep("GPNORM_TRANSTL", norms(:, 1))
        grids = 0
        call gpnorm_transad(grids, nfields, nproma, norms(:, 1), resolution)
        call keep_grids("GPNORM_TRANSAD", grids)
        call keep("after GPNORM_TRANSAD", norms(:, 1))
#endif
    end subroutine

end module
