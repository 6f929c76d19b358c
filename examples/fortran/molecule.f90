!> Projects the electrostatic potential of a water molecule on a sphere, turns the molecule, and compares the new
!> coefficients with the rotated old ones. Then it recovers the turn from the two sets of coefficients alone.
program molecule
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use bfsht
   implicit none
   integer, parameter :: lmax = 12, nlat = 32, nlon = 64
   real(dp), parameter :: pi = acos(-1.0_dp), radius = 5
   !> Point charges on O, H and H, and their positions, in atomic units. One bond is stretched, so that no turn
   !> leaves the molecule as it was.
   real(dp), parameter :: charges(3) = [-0.8_dp, 0.4_dp, 0.4_dp]
   real(dp), parameter :: atoms(3, 3) = reshape([0, 0, 22, 0, 143, -89, 0, -165, -106]/100.0_dp, [3, 3])
   !> A turn by 60 degrees about the axis (1, 1, 1).
   real(dp), parameter :: turn(3, 3) = reshape([2, 2, -1, -1, 2, 2, 2, -1, 2]/3.0_dp, [3, 3])
   type(bfsht_options) :: options
   type(bfsht_grid) :: grid
   type(bfsht_plan) :: plan
   type(bfsht_spectrum) :: spectrum
   type(bfsht_rotation) :: rotation
   type(bfsht_so3) :: so3
   real(dp), dimension((lmax + 1)**2) :: before, after, rotated
   real(dp) :: theta(nlat), angles(3), error, found(3), overlap

   ! Real orthonormal harmonics, of which those of degree 1 are multiples of y, z and x.
   options = bfsht_options(layout=BFSHT_LAYOUT_REAL, condon_shortley=.false.)
   call grid%gauss(nlat, nlon)
   theta = grid%colatitudes()
   call plan%create(grid, lmax, options)
   call plan%analyze(potential(atoms), before)
   call plan%analyze(potential(matmul(turn, atoms)), after)

   call spectrum%create(lmax, options)
   call rotation%create(spectrum, options)
   call bfsht_euler_angles(turn, angles)
   call rotation%apply(angles, before, rotated)

   ! The terms of degree 1 give the dipole moment.
   print '(a, 3f9.5)', 'dipole before:       ', before([4, 2, 3])*radius**2*sqrt(3/(4*pi))
   print '(a, 3f9.5)', 'turned molecule:     ', after([4, 2, 3])*radius**2*sqrt(3/(4*pi))
   print '(a, 3f9.5)', 'rotated coefficients:', rotated([4, 2, 3])*radius**2*sqrt(3/(4*pi))
   error = norm2(rotated - after)/norm2(after)
   print '(a, es8.1)', 'relative difference of all coefficients:', error

   ! Search all rotations for the one that takes the old coefficients closest to the new.
   call so3%create(lmax, lmax, 2*lmax + 2, lmax + 1, 2*lmax + 2, options, real_valued=.true.)
   call so3%align(spectrum, before, after, found, overlap)
   print '(a, 3f9.5)', 'angles of the turn:  ', angles
   print '(a, 3f9.5, a, f8.5)', 'recovered angles:    ', found, ', with the overlap', overlap

   call so3%destroy()
   call rotation%destroy()
   call spectrum%destroy()
   call plan%destroy()
   call grid%destroy()
   if (.not. (error < 1e-13_dp .and. norm2(found - angles) < 1e-12_dp)) error stop 1

contains

   function potential(positions) result(values)
      real(dp), intent(in) :: positions(3, 3)
      real(dp) :: values(nlon, nlat), phi, x(3)
      integer :: i, j

      do j = 1, nlat
         do i = 1, nlon
            phi = 2*pi*(i - 1)/nlon
            x = radius*[sin(theta(j))*cos(phi), sin(theta(j))*sin(phi), cos(theta(j))]
            values(i, j) = sum(charges/norm2(spread(x, 2, 3) - positions, 1))
         end do
      end do
   end function
end program
