! What ranks.cpp needs of MPL, which is in ECMWF's library fiat and has only a Fortran interface.
module bfsht_ectrans_mpl
    use, intrinsic :: iso_c_binding, only: c_int
    use mpl_module, only: mpl_comm_oml, mpl_end, mpl_groups_create, mpl_init, mpl_numproc
    implicit none
    private

contains

    ! Returns the communicator.
    integer(c_int) function start() bind(C, name="bfsht_ectrans_mpl_start")
        if (mpl_numproc < 1) call mpl_init(koutput=0, ldinfo=.false.)
        start = mpl_comm_oml(1)
    end function

    subroutine create_groups(order_sets, field_sets) bind(C, name="bfsht_ectrans_mpl_create_groups")
        integer(c_int), value :: order_sets, field_sets
        if (mpl_numproc == order_sets*field_sets) call mpl_groups_create(order_sets, field_sets)
    end subroutine

    subroutine finish() bind(C, name="bfsht_ectrans_mpl_end")
        if (mpl_numproc >= 1) call mpl_end(ldmeminfo=.false.)
    end subroutine

end module
