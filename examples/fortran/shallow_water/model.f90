!> The shallow-water equations on the rotating sphere, by the spectral transform method.
!>
!> With the wind V, its vorticity z and divergence d, the Coriolis parameter f and the depth h,
!>
!>     dz/dt = -div((z + f) V)
!>     dd/dt = curl((z + f) V) - laplacian(g h + V.V / 2)
!>     dh/dt = -div((h - H) V) - H d
!>
!> Products are formed on the grid and derivatives on the coefficients. The time scheme is the leapfrog, with the
!> two terms that carry gravity waves on the reference depth H taken implicitly.
!>
!> The model holds only the orders and the rings of its process. The module shallow_water_parallel says which they are.
module shallow_water_model
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use bfsht
   use shallow_water_parallel
   implicit none
   private
   public :: shallow_water, dp, pi, day, radius, rotation, gravity

   real(dp), parameter :: pi = acos(-1.0_dp), day = 86400
   !> The Earth of Williamson et al., in SI units.
   real(dp), parameter :: radius = 6.37122e6_dp, rotation = 7.292e-5_dp, gravity = 9.80616_dp
   !> The time in which hyperdiffusion damps the shortest wave, and the strength of the Robert-Asselin filter.
   real(dp), parameter :: damping_time = 3 * 3600, time_filter = 0.02_dp
   !> The columns of a spectral state.
   integer, parameter :: vor = 1, div = 2, dep = 3

   type :: shallow_water
      !> At each grid point: its place in radians, and the present state.
      real(dp), allocatable, dimension(:) :: latitude, longitude, coriolis, u, v, vorticity, depth
      type(sphere), private :: sphere
      integer, private :: truncation = 0
      !> The points of the whole grid.
      integer :: points = 0
      !> For each coefficient: l(l+1) / radius^2, and the rate of hyperdiffusion.
      real(dp), allocatable, private :: wavenumber2(:), damping(:)
      complex(dp), allocatable, private :: before(:, :), now(:, :)
      real(dp), private :: time_step = 0, reference_depth = 0
   contains
      procedure :: create, start, advance, balanced_depth, mean, largest, energy, map_vorticity, destroy
      procedure, private :: explicit_tendency, leap, to_grid
   end type shallow_water

contains

   !> Sets up a triangular truncation on its cubic octahedral grid. `start` must follow.
   subroutine create(self, truncation, time_step)
      class(shallow_water), intent(inout) :: self
      integer, intent(in) :: truncation
      real(dp), intent(in) :: time_step
      type(bfsht_grid) :: grid
      real(dp), allocatable :: ring_latitude(:)
      integer, allocatable :: nlon(:), orders(:), rings(:)
      integer :: r, i, l

      call grid%octahedral(truncation + 1)
      call self%sphere%create(grid, truncation, orders, rings)
      allocate (nlon, source=grid%ring_lengths())
      allocate (ring_latitude, source=grid%latitudes())
      call grid%destroy()
      self%truncation = truncation
      self%points = sum(nlon)

      self%latitude = [(spread(ring_latitude(rings(r)), 1, nlon(rings(r))), r=1, size(rings))]
      self%longitude = [((2 * pi * i / nlon(rings(r)), i=0, nlon(rings(r)) - 1), r=1, size(rings))]
      self%coriolis = 2 * rotation * sin(self%latitude)
      allocate (self%u, self%v, self%vorticity, self%depth, mold=self%latitude)

      ! The coefficients run order by order, and by degree within each order.
      self%wavenumber2 = [((l * (l + 1.0_dp) / radius**2, l=orders(i), truncation), i=1, size(orders))]
      ! Eighth-order hyperdiffusion that spares degree 1, and so the angular momentum.
      self%damping = ((self%wavenumber2 * radius**2 - 2) / (truncation * (truncation + 1.0_dp)))**4 / damping_time
      allocate (self%now(size(self%wavenumber2), 3))
      self%time_step = time_step
   end subroutine create

   !> Takes the initial state from the grid.
   subroutine start(self, u, v, depth)
      class(shallow_water), intent(inout) :: self
      real(dp), intent(in) :: u(:), v(:), depth(:)

      call self%sphere%plan%analyze_winds(radius, u, v, self%now(:, vor), self%now(:, div))
      call self%sphere%plan%analyze(depth, self%now(:, dep))
      ! The scheme is stable where the fluid is no deeper than this.
      self%reference_depth = self%largest(depth)
      if (allocated(self%before)) deallocate (self%before)
      call self%to_grid()
   end subroutine start

   !> Takes one time step.
   subroutine advance(self)
      class(shallow_water), intent(inout) :: self
      complex(dp), allocatable :: next(:, :)

      if (allocated(self%before)) then
         next = self%leap(self%before, 2 * self%time_step)
         self%before = self%now + time_filter * (self%before - 2 * self%now + next)
      else
         next = self%leap(self%now, self%time_step)
         self%before = self%now
      end if
      call move_alloc(next, self%now)
      call self%to_grid()
   end subroutine advance

   subroutine to_grid(self)
      class(shallow_water), intent(inout) :: self

      call self%sphere%plan%synthesize_winds(radius, self%now(:, vor), self%now(:, div), self%u, self%v)
      call self%sphere%plan%synthesize(self%now(:, vor), self%vorticity)
      call self%sphere%plan%synthesize(self%now(:, dep), self%depth)
   end subroutine to_grid

   !> The right-hand sides for a state on the grid, less the gravity waves' -laplacian(g h) and -H d.
   function explicit_tendency(self, u, v, vorticity, depth) result(tendency)
      class(shallow_water), intent(in) :: self
      real(dp), intent(in) :: u(:), v(:), vorticity(:), depth(:)
      complex(dp), allocatable :: tendency(:, :), flux_curl(:, :), flux_divergence(:, :), kinetic(:)
      real(dp), allocatable :: carried(:, :)

      allocate (tendency(size(self%now, 1), 3), kinetic(size(self%now, 1)), carried(size(u), 2))
      allocate (flux_curl, flux_divergence, mold=tendency(:, :2))
      ! The fluxes of absolute vorticity and of mass go through the transform as one batch.
      carried(:, 1) = vorticity + self%coriolis
      carried(:, 2) = depth - self%reference_depth
      call self%sphere%plan%analyze_winds(radius, carried * spread(u, 2, 2), carried * spread(v, 2, 2), &
                                   flux_curl, flux_divergence)
      call self%sphere%plan%analyze((u**2 + v**2) / 2, kinetic)
      tendency(:, vor) = -flux_divergence(:, 1)
      tendency(:, div) = flux_curl(:, 1) + self%wavenumber2 * kinetic
      tendency(:, dep) = -flux_divergence(:, 2)
   end function explicit_tendency

   !> The state an interval after `from`. Gravity waves use the mean of the two ends, which is one equation for
   !> each coefficient; the other terms use the present state.
   function leap(self, from, interval) result(next)
      class(shallow_water), intent(in) :: self
      complex(dp), intent(in) :: from(:, :)
      real(dp), intent(in) :: interval
      complex(dp), allocatable :: next(:, :), mean_divergence(:)

      allocate (next, source=from + interval * self%explicit_tendency(self%u, self%v, self%vorticity, self%depth))
      associate (pull => gravity * self%wavenumber2 * interval / 2, rise => self%reference_depth * interval / 2)
         mean_divergence = (from(:, div) + next(:, div) + pull * (from(:, dep) + next(:, dep))) / (2 + 2 * pull * rise)
         next(:, dep) = next(:, dep) - 2 * rise * mean_divergence
      end associate
      next(:, div) = (2 * mean_divergence - from(:, div)) / (1 + interval * self%damping)
      next(:, vor) = next(:, vor) / (1 + interval * self%damping)
   end function leap

   !> The depth, less its mean, at which a wind without divergence gains none.
   function balanced_depth(self, u, v) result(depth)
      class(shallow_water), intent(in) :: self
      real(dp), intent(in) :: u(:), v(:)
      real(dp), allocatable :: depth(:), vorticity(:)
      complex(dp), allocatable :: state(:, :)

      allocate (state, mold=self%now)
      allocate (depth(size(u)), vorticity(size(u)), source=0.0_dp)
      call self%sphere%plan%analyze_winds(radius, u, v, state(:, vor), state(:, div))
      call self%sphere%plan%synthesize(state(:, vor), vorticity)
      state = self%explicit_tendency(u, v, vorticity, depth)
      where (self%wavenumber2 > 0) state(:, div) = -state(:, div) / self%wavenumber2
      call self%sphere%plan%synthesize(state(:, div) / gravity, depth)
   end function balanced_depth

   !> The mean of a field over the sphere.
   real(dp) function mean(self, field)
      class(shallow_water), intent(in) :: self
      real(dp), intent(in) :: field(:)

      mean = self%sphere%mean(field)
   end function mean

   !> The largest value of a field anywhere on the sphere.
   real(dp) function largest(self, field)
      class(shallow_water), intent(in) :: self
      real(dp), intent(in) :: field(:)

      largest = self%sphere%largest(field)
   end function largest

   !> The kinetic and available potential energy, per unit of area and density.
   real(dp) function energy(self)
      class(shallow_water), intent(in) :: self
      real(dp) :: mean_depth

      mean_depth = self%mean(self%depth)
      energy = self%mean(self%depth * (self%u**2 + self%v**2) + gravity * (self%depth - mean_depth)**2) / 2
   end function energy

   !> The vorticity on a regular grid of any size, map(longitude, latitude), from north to south. Only the leader gets it.
   subroutine map_vorticity(self, map)
      class(shallow_water), intent(in) :: self
      real(dp), intent(out) :: map(:, :)
      type(bfsht_grid) :: grid
      type(bfsht_plan) :: plan
      complex(dp), allocatable :: whole(:)

      allocate (whole((self%truncation + 1) * (self%truncation + 2) / 2))
      call self%sphere%gather(self%now(:, vor), whole)
      if (.not. is_leader()) return
      call grid%equiangular(BFSHT_EQUIANGULAR_MIDPOINTS, nlat=size(map, 2), nlon=size(map, 1))
      call plan%create(grid, self%truncation, bfsht_options(expected_transforms=1))
      call plan%synthesize(whole, map)
      call plan%destroy()
      call grid%destroy()
   end subroutine map_vorticity

   subroutine destroy(self)
      class(shallow_water), intent(inout) :: self

      call self%sphere%plan%destroy()
      deallocate (self%u, self%v, self%vorticity, self%depth, self%now)
   end subroutine destroy

end module shallow_water_model
