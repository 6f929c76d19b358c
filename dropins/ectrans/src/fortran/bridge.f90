! What the generated entries use. Each hands over its arguments by name, and then has its routine run by calls.cpp.
module bfsht_ectrans_bridge
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_float, c_funloc, c_funptr, c_int, c_null_char
    implicit none
    private
    public :: jpim, jprd, jprm, c_funloc, c_null_char, hand_over, hand_over_procedure, run_routine, refuse_routine

    ! The kinds that ecTrans's headers name.
    integer, parameter :: jpim = c_int, jprd = c_double, jprm = c_float

    interface
        ! The argument is not copied, and must live until the routine has run.
        subroutine hand_over(name, argument) bind(C, name="bfsht_ectrans_hand_over")
            import :: c_char
            character(kind=c_char), intent(in) :: name(*)
            type(*), target :: argument(..)
        end subroutine

        subroutine hand_over_procedure(callback) bind(C, name="bfsht_ectrans_hand_over_procedure")
            import :: c_funptr
            type(c_funptr), value :: callback
        end subroutine

        ! `bytes` is the size of the library's reals.
        subroutine run_routine(name, bytes) bind(C, name="bfsht_ectrans_run_routine")
            import :: c_char, c_int
            character(kind=c_char), intent(in) :: name(*)
            integer(c_int), value :: bytes
        end subroutine

        subroutine refuse_routine(name, feature) bind(C, name="bfsht_ectrans_refuse_routine")
            import :: c_char
            character(kind=c_char), intent(in) :: name(*), feature(*)
        end subroutine
    end interface

end module
