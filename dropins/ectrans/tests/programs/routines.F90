! Usage: routines BANDS COLUMNS ORDER_SETS EQUAL_REGIONS SPLIT DEPTH
!
! Records every routine on several resolutions at once. EQUAL_REGIONS and SPLIT are 0 or 1. At a depth of 0 it records
! only how grids are divided, which is quick on many ranks. 1 adds all but FSPGL_PROC, and 2 that too.
program routines
    use collectives
    use inquiries
    implicit none
    integer :: rank, ranks, bands, columns, in_band(64), handles(5), grid_only, current, i
    logical :: split

    rank = start_ranks()
    ranks = argument(1)*argument(2)
    split = argument(5) == 1
    calls_back = argument(6) == 2
    call inquire_without_setup()
    ! On a small sphere winds, scalars and derivatives have like sizes, so the error of none hides behind another.
    call setup_trans0(kmax_resol=7, kprgpns=argument(1), kprgpew=argument(2), kprtrw=argument(3), &
                      ldeq_regions=argument(4) == 1, k_regions_ns=bands, k_regions_ew=columns, k_regions=in_band, &
                      prad=3.0_jprb, ldmpoff=WITH_MPI == 0)
    call keep_integers("regions", [bands, columns, in_band(:bands)])

    if (argument(6) > 0) call transform_all()
    do i = 14, 40, 13
        write (scene, "(a, i0)") "the grid O", i
        call setup_trans(ksmax=1, kdgl=2*i, kloen=octahedral(i), ldsplit=split, ldgridonly=.true., kresol=grid_only)
        call inquire_points(grid_only, 2*i, bands, columns)
        call trans_release(grid_only)
    end do
    if (split .and. argument(4) == 1) call divide_by_weight()
    if (argument(6) > 0) call start_again()
    call trans_end()
    call end_ranks()

contains

    pure function octahedral(n)
        integer, intent(in) :: n
        integer :: octahedral(2*n), row
        octahedral = [(16 + 4*min(row, 2*n + 1 - row), row=1, 2*n)]
    end function

    subroutine transform_all()
        character(*), parameter :: names(5) = ["cubic    ", "regular  ", "quadratic", "linear   ", "coarse   "]
        integer, parameter :: rows(5) = [64, 32, 36, 24, 16]
        integer :: k
        call setup_trans(ksmax=31, kdgl=64, kloen=octahedral(32), ldsplit=split, kresol=handles(1))
        call setup_trans(ksmax=21, kdgl=32, ldsplit=split, kresol=handles(2))
        call setup_trans(ksmax=23, kdgl=36, kloen=octahedral(18) - 5, ldsplit=split, kresol=handles(3))
        call setup_trans(ksmax=23, kdgl=24, kloen=octahedral(12), ldsplit=split, kresol=handles(4))
        ! ecTrans 1.1 leaves the orders undefined that no row carries.
        call setup_trans(ksmax=19, kdgl=16, kdlon=merge(40, 30, VERSION < 10600), ldsplit=split, kresol=handles(5))
        do k = 1, 5
            scene = names(k)
            call inquire_orders(handles(k))
            call inquire_points(handles(k), rows(k), bands, columns)
            call inquire_rows(handles(k), rows(k))
            call get_current(kresol=current)
            call keep_integers("handles", [handles, current])
            call choose(handles(k), ranks/argument(3))
            call transform_one(names(k), k == 1)
        end do
        scene = "afterwards"
        call trans_release(handles(2))
        call trans_release(handles(2))
        call get_current(kresol=current)
        call keep_integers("the current resolution", [current])
    end subroutine

    subroutine transform_one(name, thoroughly)
        character(*), intent(in) :: name
        logical, intent(in) :: thoroughly
        integer :: extras
        do extras = merge(0, 15, thoroughly), 15
            write (scene, "(2a, i0)") trim(name), ", PGP with the extras ", extras
            call with_pgp(1 + mod(extras, 3), 1 + mod(extras, 5), extras, &
                          merge(points, 7 + extras, mod(extras, 4) == 0), merge(1, 0, mod(extras, 3) == 1))
        end do
        scene = trim(name)//", sections"
        call with_sections(5, .true., 16, 1)
        if (.not. thoroughly) return
        scene = "sections of one level"
        call with_sections(1, .true., 24, 1)
        scene = "sections of one block"
        call with_sections(2, .false., points + 3, 1)
        scene = "sections with gaps"
        call with_sections(3, .true., 10, 2)
        scene = "other routines"
        if (sets == 1) call with_defaults()
        call cos_winds(17)
        call move_spectra(rank, ranks, lmax, .true.)
        call move_spectra(rank, ranks, 12, .false.)
        call move_grids(rank, ranks, 13)
        call take_norms(rank, ranks, 13)
    end subroutine

    ! A resolution keeps the radius of its set-up.
    subroutine start_again()
        scene = "another radius"
        call trans_end("INTER")
        call setup_trans0(kmax_resol=7, kprgpns=argument(1), kprgpew=argument(2), kprtrw=argument(3), &
                          ldeq_regions=argument(4) == 1, prad=5.0_jprb, ldmpoff=WITH_MPI == 0)
        call choose(handles(1), ranks/argument(3))
        calls_back = .false.
        call with_pgp(2, 5, 0, 16, 0)
    end subroutine

    subroutine divide_by_weight()
        integer :: point
        scene = "weighted points"
        call setup_trans(ksmax=15, kdgl=32, kloen=octahedral(16), ldsplit=.true., kresol=handles(2), &
                         pweight=[(real(1 + mod(point, 7) + point/400, jprb), point=1, sum(octahedral(16)))])
        call inquire_points(handles(2), 32, bands, columns)
        call choose(handles(2), ranks/argument(3))
        if (argument(6) > 0) call with_sections(2, .true., 16, 1)
    end subroutine

end program
