! Usage: mistakes NAME
!
! Makes one mistake, which must end the program. The name "none" instead writes a plan file and uses it, and "threads"
! prints the state of the process after a large transform.
program mistakes
    use, intrinsic :: iso_c_binding, only: c_loc, c_size_t
    use host
    implicit none
    character(40) :: name
    real(jprb) :: spectra(2, 132) = 1, grids(16, 2, 32), other(16, 2, 32), table(8, 100)
    integer :: short(3)

    call get_command_argument(1, name)
    if (name == "no start") call setup_trans(10, 16)
    if (name == "ranks") call setup_trans0(kprgpns=3, kprtrw=2)
    call setup_trans0(ldmpoff=.true., kmax_resol=2)
    call setup_trans(10, 16, cdio_legpol="writef", cdlegpolfname="plan  ")
    select case (name)
    case ("none"); call use_files()
    case ("threads"); call show_threads()
    case ("stretched"); call setup_trans(10, 16, pstret=2.4_jprb)
    case ("second truncation"); call setup_trans(10, 16, ktmax=12)
    case ("odd rows"); call setup_trans(10, 15)
    case ("empty row"); call setup_trans(1, 2, kloen=[4, 0])
    case ("short KLOEN"); call setup_trans(1, 4, kloen=[4, 4])
    case ("huge"); call setup_trans(100000, 16)
    case ("too many"); call setup_trans(10, 16); call setup_trans(10, 16)
    case ("other truncation"); call setup_trans(11, 16, cdio_legpol="readf", cdlegpolfname="plan")
    case ("other grid"); call setup_trans(10, 18, cdio_legpol="readf", cdlegpolfname="plan")
    case ("no file"); call setup_trans(10, 16, cdio_legpol="readf", cdlegpolfname="absent")
    case ("polynomials"); call trans_pnm(km=0, prpnm=table)
    case ("table"); call trans_inq(prpnm=table)
    case ("short list"); call trans_inq(kmyms=short)
    case ("released"); call trans_release(1); call inv_trans(pspscalar=spectra, kproma=16, pgp=grids)
    case ("grid only")
        call setup_trans(10, 16, ldgridonly=.true.)
        call inv_trans(pspscalar=spectra, kproma=16, pgp=grids, kresol=2)
    case ("few blocks"); call inv_trans(pspscalar=spectra, kproma=8, pgp=grids)
    case ("few fields"); call inv_trans(pspscalar=spectra, kproma=16, pgp=grids, ldscders=.true.)
    case ("few coefficients"); call dir_trans(pspscalar=spectra(:, :100), kproma=16, pgp=grids)
    case ("no divergence"); call inv_trans(pspvor=spectra(:1, :), kproma=16, pgp=grids)
    case ("set"); call inv_trans(pspscalar=spectra, kproma=16, pgp=grids, kvsetsc=[1, 2])
    case ("root"); call gath_spec(pspecg=table, kfgathg=1, kto=[2], pspec=spectra)
#if VERSION >= 10600
    case ("limited area"); call etrans_release(1)
#endif
    end select

contains

    subroutine use_files()
        character, allocatable, target :: bytes(:)
        integer :: unit, size
        call inv_trans(pspscalar=spectra, kproma=16, pgp=grids)
        call setup_trans(10, 16, cdio_legpol="READF", cdlegpolfname="plan")
        call same_result()
        open (newunit=unit, file="plan", access="stream")
        inquire (unit, size=size)
        allocate (bytes(size))
        read (unit) bytes
        call setup_trans(10, 16, cdio_legpol="membuf", klegpolptr=c_loc(bytes), klegpolptr_len=int(size, c_size_t))
        bytes = " "
        call same_result()
    end subroutine

    subroutine show_threads()
        real(jprb), allocatable :: many(:, :), values(:, :, :)
        allocate (many(8, 128*129), values(2*256**2, 8, 1), source=1.0_jprb)
        call setup_trans(127, 256)
        call inv_trans(pspscalar=many, pgp=values, kresol=2)
        call execute_command_line("cat /proc/$PPID/status")
    end subroutine

    subroutine same_result()
        call inv_trans(pspscalar=spectra, kproma=16, pgp=other, kresol=2)
        if (.not. all(abs(other - grids) <= 0)) error stop "a plan that was read gives another result"
        call trans_release(2)
    end subroutine

end program
