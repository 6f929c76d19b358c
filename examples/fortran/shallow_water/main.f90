!> Runs the shallow-water model on one of its two cases, and fails if what should stay constant does not.
program shallow_water_main
   use, intrinsic :: iso_fortran_env, only: error_unit, output_unit
   use shallow_water_cases
   use shallow_water_model
   use shallow_water_parallel
   use shallow_water_picture
   implicit none

   type(shallow_water) :: model
   character(len=1024) :: case_name, picture_path
   real(dp), allocatable :: exact_depth(:)
   real(dp) :: first_mass, first_energy, mass_change, energy_change, depth_error, top_speed
   integer :: truncation, hours, steps_per_hour, hour, step
   logical :: steady

   call start_processes()
   call get_command_argument(1, case_name)
   if (case_name /= 'steady' .and. case_name /= 'jet') call usage()
   steady = case_name == 'steady'
   truncation = integer_argument(2, default=merge(42, 170, steady), least=10)
   hours = integer_argument(3, default=merge(120, 144, steady), least=1)
   call get_command_argument(4, picture_path)

   ! Gravity waves are implicit, so only the wind limits the step: 130 m/s turns the shortest wave by a radian.
   steps_per_hour = ceiling(3600 * 130 * truncation / radius)
   call model%create(truncation, time_step=3600.0_dp / steps_per_hour)
   if (steady) then
      call start_steady_flow(model, exact_depth)
   else
      call start_unstable_jet(model)
   end if
   if (is_leader()) then
      print '(a, i0, a, i0, a, i0, a)', 'T', truncation, ' on an octahedral grid of ', model%points, &
         ' points, ', steps_per_hour, ' steps an hour'
      print '(2a7, 3a15)', 'done', 'day', 'mass change', 'energy change', merge('   depth error', 'top speed, m/s', steady)
   end if

   first_mass = model%mean(model%depth)
   first_energy = model%energy()
   do hour = 1, hours
      do step = 1, steps_per_hour
         call model%advance()
      end do
      if (modulo(hour, 12) == 0 .or. hour == hours) call report()
   end do
   if (picture_path /= '') call draw()
   call model%destroy()
   call stop_processes()

contains

   subroutine report()
      mass_change = model%mean(model%depth) / first_mass - 1
      energy_change = model%energy() / first_energy - 1
      if (is_leader()) write (*, '(i6, a, f7.2, 2es15.2)', advance='no') &
         100 * hour / hours, '%', hour / 24.0, mass_change, energy_change
      if (steady) then
         depth_error = model%largest(abs(model%depth - exact_depth))
         depth_error = depth_error / model%largest(exact_depth)
         if (is_leader()) print '(es15.2)', depth_error
         if (.not. depth_error <= 1e-11_dp) error stop 'the steady flow has drifted by more than 1e-11'
      else
         top_speed = model%largest(hypot(model%u, model%v))
         if (is_leader()) print '(f15.1)', top_speed
      end if
      flush (output_unit)
      if (.not. abs(mass_change) <= 1e-14_dp) error stop 'the mass has changed by more than 1e-14'
      ! The scheme conserves mass whatever its other terms do; the energy is a check on those.
      ! Hyperdiffusion takes some of it, but only from a jet that is poorly resolved or has begun to break.
      if (.not. energy_change <= 1e-5_dp) error stop 'the energy has grown by more than 1e-5'
      if (truncation >= 127 .and. hour <= 24 .and. energy_change < -1e-5_dp) then
         error stop 'the energy has fallen by more than 1e-5 on the first day'
      end if
   end subroutine report

   !> The vorticity from 80N to 10N, with longitude 0 in the middle.
   subroutine draw()
      integer, parameter :: rings = 720, per_degree = rings / 180
      real(dp), allocatable :: map(:, :)

      allocate (map(2 * rings, rings))
      call model%map_vorticity(map)
      if (.not. is_leader()) return
      call write_picture(trim(picture_path), cshift(map(:, 10 * per_degree + 1:80 * per_degree), rings), 1.5e-4_dp)
      print '(a, 2es10.2, 2a)', 'vorticity, 1/s, between', minval(map), maxval(map), ' drawn in ', trim(picture_path)
   end subroutine draw

   integer function integer_argument(position, default, least) result(number)
      integer, intent(in) :: position, default, least
      character(len=32) :: text
      integer :: status

      number = default
      if (command_argument_count() < position) return
      call get_command_argument(position, text)
      read (text, '(i32)', iostat=status) number
      if (status /= 0 .or. number < least) call usage()
   end function integer_argument

   subroutine usage()
      write (error_unit, '(a)') 'usage: shallow_water steady|jet [truncation >= 10 [hours >= 1 [picture.ppm]]]'
      stop 2
   end subroutine usage

end program shallow_water_main
