! Records all that TRANS_INQ and its kin say.
module inquiries
    use host
    implicit none

contains

    subroutine inquire_orders(resolution)
        integer, intent(in) :: resolution
        integer :: n(11), lmax, sets
        integer, allocatable :: own(:), places(:), counts(:), starts(:), firsts(:), dealt(:), whole(:), degrees(:), &
                                tables(:)
        real(jprb), allocatable :: inverse_laplacian(:)
        logical :: limited
        call trans_inq(kresol=resolution, kspec=n(1), kspec2=n(2), kspec2g=n(3), kspec2mx=n(4), knump=n(5), &
                       kprtrw=n(6), kmysetw=n(7), kmysetv=n(8), ksmax=n(9), kdef_resol=n(10), kspolegl=n(11), &
                       ldlam=limited)
        call keep_integers("sizes of spectra", [n, merge(1, 0, limited)])
        lmax = n(9)
        sets = n(6)
        allocate (own(n(5)), places(0:lmax), counts(sets), starts(sets + 1), firsts(sets), dealt(lmax + 1), &
            whole(0:lmax), degrees(n(2)), tables(0:lmax))
        call trans_inq(kresol=resolution, kmyms=own, kasm0=places, kumpp=counts, kpossp=starts, kptrms=firsts, &
                       kallms=dealt, kdim0g=whole, knvalue=degrees, kpms=tables)
        call keep_integers("lists of orders", [own, places, counts, starts, firsts, dealt, whole, degrees, tables(own)])
        allocate (inverse_laplacian(-1:lmax + 2))
        call trans_inq(kresol=resolution, plapin=inverse_laplacian)
        call keep("PLAPIN", inverse_laplacian)
    end subroutine

    subroutine inquire_points(resolution, rows, bands, columns)
        integer, intent(in) :: resolution, rows, bands, columns
        integer :: n(7), sizes(bands, columns), of_bands(bands, 4), lines(rows)
        ! Larger than they need be, and the second is a section.
        integer :: firsts(rows + bands + 1, columns + 1), counts(2, rows + bands - 1, columns)
        logical :: split(rows)
        real(jprd) :: sines(rows)
        real(jprb) :: weights(rows)
        firsts = -1
        call trans_inq(kresol=resolution, kgptot=n(1), kgptotg=n(2), kgptotmx=n(3), kfrstloff=n(4), kptrfloff=n(5), &
                       kmy_region_ns=n(6), kmy_region_ew=n(7), kgptotl=sizes, kfrstlat=of_bands(:, 1), &
                       klstlat=of_bands(:, 2), kptrfrstlat=of_bands(:, 3), kptrlstlat=of_bands(:, 4), kptrlat=lines, &
                       ksta=firsts, konl=counts(1, :, :), ldsplitlat=split, pmu=sines, pgw=weights)
        call keep_integers("sizes of grids", [n, sizes])
        call keep_integers("bands", [of_bands, lines, merge(1, 0, split)])
        call keep_integers("stretches", [firsts(:rows + bands - 1, :columns), counts(1, :, :)])
        call keep("PMU", real(sines, jprb))
        call keep("PGW", weights)
    end subroutine

    subroutine inquire_rows(resolution, rows)
        integer, intent(in) :: resolution, rows
        integer :: sets, lmax, leading, tops(rows)
        integer, allocatable :: counts(:), firsts(:), reach(:)
        call trans_inq(kresol=resolution, kprtrw=sets, ksmax=lmax)
        allocate (counts(sets), firsts(sets), reach(0:lmax))
        call trans_inq(kresol=resolution, kultpp=counts, kptrls=firsts, knmeng=tops, kdglu=reach, klei3=leading)
        call keep_integers("rows", [counts, firsts, tops, reach, leading])
    end subroutine

    subroutine inquire_without_setup()
        integer, parameter :: lmax = 20
        integer :: sets, set, n(4), places(0:lmax), owners(0:lmax), own(lmax + 1), counts(7), starts(8)
        do sets = 1, 7, 3
            do set = 1, sets
                call ini_spec_dist(lmax, lmax + 1, sets, set, kasm0=places, kspolegl=n(1), kprocm=owners, &
                                   kumpp=counts, kspec=n(2), kspec2=n(3), kspec2mx=n(4), kpossp=starts, kmyms=own)
                call keep_integers("INI_SPEC_DIST", [n, places, owners, counts(:sets), starts(:sets + 1), &
                                   own(:counts(set))])
            end do
        end do
#if VERSION < 10600
        block
            real(jprd) :: sines(24), weights(24)
            call sugawc(24, sines, weights)
            call keep("SUGAWC", real([sines, weights], jprb))
        end block
#endif
    end subroutine

end module
