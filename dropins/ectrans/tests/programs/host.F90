! The kinds that ecTrans's headers use. A wheel has no modules of them.
module ec_parkind
    implicit none
    integer, parameter :: jpim = kind(1), jprm = kind(1.0), jprd = kind(1d0)
end module

module parkind1
    use ec_parkind
    implicit none
    integer, parameter :: jprb = REAL_BYTES
end module

! ecTrans's routines, and the functions of records.h for Fortran's arrays.
module host
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int, c_null_char
    use parkind1
    implicit none

#include "interfaces.h"

    interface
        subroutine start_records(rank) bind(C)
            import
            integer(c_int), value :: rank
        end subroutine

        subroutine record(name, values, count, size, field_step, step) bind(C)
            import
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), intent(in) :: values(*)
            integer(c_int), value :: count, size, field_step, step
        end subroutine

        real(c_double) function random_value() bind(C)
            import
        end function
    end interface

    ! It goes in front of each record's name.
    character(80) :: scene = ""
    ! What arrays hold where nothing should write. It is too small to set the scale of a comparison.
    real(jprb), parameter :: unset = 1e-9_jprb

contains

    impure elemental subroutine randomize(value)
        real(jprb), intent(out) :: value
        value = real(random_value(), jprb)
    end subroutine

    subroutine keep(name, values)
        character(*), intent(in) :: name
        real(jprb), intent(in) :: values(:)
        call record(trim(scene)//": "//name//c_null_char, real(values, c_double), 1, size(values), 0, 1)
    end subroutine

    subroutine keep_integers(name, values)
        character(*), intent(in) :: name
        integer, intent(in) :: values(:)
        call record(trim(scene)//": exactly "//name//c_null_char, real(values, c_double), 1, size(values), 0, 1)
    end subroutine

    subroutine keep_spectra(name, values)
        character(*), intent(in) :: name
        real(jprb), intent(in) :: values(:, :)
        call record(trim(scene)//": "//name//c_null_char, real(values, c_double), size(values, 1), size(values, 2), 1, &
                    size(values, 1))
    end subroutine

    subroutine keep_grids(name, values)
        character(*), intent(in) :: name
        real(jprb), intent(in) :: values(:, :, :)
        integer :: field
        call keep_spectra(name, transpose(reshape([(values(:, field, :), field=1, size(values, 2))], &
                                                  [size(values, 1)*size(values, 3), size(values, 2)])))
    end subroutine

    subroutine keep_variables(name, values)
        character(*), intent(in) :: name
        real(jprb), intent(in) :: values(:, :, :, :)
        call keep_grids(name, reshape(values, [size(values, 1), size(values, 2)*size(values, 3), size(values, 4)]))
    end subroutine

    integer function argument(place)
        integer, intent(in) :: place
        character(16) :: text
        call get_command_argument(place, text)
        read (text, *) argument
    end function

    ! This rank's number, from 1.
    integer function start_ranks()
#if WITH_MPI
        interface
            integer(c_int) function mpl_init() bind(C)
                import
            end function
            integer(c_int) function mpl_myrank() bind(C)
                import
            end function
        end interface
        if (mpl_init() /= 0) error stop "MPL did not start"
        start_ranks = mpl_myrank()
#else
        start_ranks = 1
#endif
        call start_records(start_ranks)
    end function

    subroutine end_ranks()
#if WITH_MPI
        interface
            integer(c_int) function mpl_end() bind(C)
                import
            end function
        end interface
        if (mpl_end() /= 0) error stop "MPL did not end"
#endif
    end subroutine

end module
