!> Finds the multipole moments of a benzene molecule, and from them its potential and its electric field on a shell of
!> probes. The direct sum over the atoms shows how they converge with the degree.
program multipoles
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use bfsht
   implicit none
   integer, parameter :: lmax = 30, natoms = 12, nprobes = 2000
   real(dp), parameter :: pi = acos(-1.0_dp), shell = 15
   !> For C and H, in atomic units: the distance from the centre, the charge, and the dipole that points outward.
   real(dp), parameter :: distance(2) = [2.64_dp, 4.69_dp], charge(2) = [-0.1_dp, 0.1_dp], dipole(2) = [0.05_dp, -0.03_dp]
   type(bfsht_options) :: options
   type(bfsht_spectrum) :: spectrum
   type(bfsht_harmonics) :: regular, irregular
   real(dp) :: atoms(3, natoms), charges(natoms), dipoles(3, natoms), moments((lmax + 1)**2), kept((lmax + 1)**2)
   real(dp) :: probes(3, nprobes), potential(nprobes), gradient(3, nprobes), errors(2)
   real(dp) :: direct_potential(nprobes), direct_gradient(3, nprobes)
   integer :: degree

   call place_atoms()
   call place_probes()
   call sum_directly()

   ! With Schmidt's normalization, 1/|x - y| is the sum of the regular harmonics at y times the irregular ones at x.
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, normalization=BFSHT_NORM_SCHMIDT, condon_shortley=.false.)
   call spectrum%create(lmax, options)
   call regular%create(spectrum, BFSHT_RADIAL_REGULAR, options)
   call irregular%create(spectrum, BFSHT_RADIAL_IRREGULAR, options)
   call regular%moments(atoms, charges, moments, dipoles)
   call irregular%sum(probes, moments, potential, gradient)

   print '(a, f9.5)', 'quadrupole moment Q20:', moments(spectrum%index(2, 0))
   print '(a)', 'degree   error of the potential   error of the field'
   do degree = 6, lmax, 6
      kept = moments
      kept((degree + 1)**2 + 1:) = 0
      call irregular%sum(probes, kept, potential, gradient)
      errors = [norm2(potential - direct_potential)/norm2(direct_potential), &
                norm2(gradient - direct_gradient)/norm2(direct_gradient)]
      print '(i6, es25.1, es21.1)', degree, errors
   end do

   call regular%destroy()
   call irregular%destroy()
   call spectrum%destroy()
   if (.not. all(errors < 1e-13_dp)) error stop 1

contains

   subroutine place_atoms()
      real(dp) :: outward(3)
      integer :: i, element

      do i = 1, natoms
         element = merge(1, 2, i <= 6)
         outward = [cos(i*pi/3), sin(i*pi/3), 0.0_dp]
         atoms(:, i) = distance(element)*outward
         charges(i) = charge(element)
         dipoles(:, i) = dipole(element)*outward
      end do
   end subroutine

   !> Along a spiral from pole to pole.
   subroutine place_probes()
      real(dp) :: z, phi
      integer :: i

      do i = 1, nprobes
         z = 1 - 2*(i - 1.0_dp)/(nprobes - 1)
         phi = i*pi*(3 - sqrt(5.0_dp))
         probes(:, i) = shell*[sqrt(1 - z**2)*cos(phi), sqrt(1 - z**2)*sin(phi), z]
      end do
   end subroutine

   subroutine sum_directly()
      real(dp) :: apart(3), r, along
      integer :: i, j

      direct_potential = 0
      direct_gradient = 0
      do i = 1, nprobes
         do j = 1, natoms
            apart = probes(:, i) - atoms(:, j)
            r = norm2(apart)
            along = dot_product(dipoles(:, j), apart)
            direct_potential(i) = direct_potential(i) + charges(j)/r + along/r**3
            direct_gradient(:, i) = direct_gradient(:, i) + (dipoles(:, j) - (charges(j) + 3*along/r**2)*apart)/r**3
         end do
      end do
   end subroutine
end program
