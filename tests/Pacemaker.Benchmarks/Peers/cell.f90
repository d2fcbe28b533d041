! The dimensionless smooth muscle cell for AUTO-07p, with its exact Jacobian. PAR(1) is v1 and PAR(2) is v3.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision, parameter :: v2 = 0.3125d0, v4 = 0.18125d0, psi = 0.1665d0
  double precision, parameter :: vL = -0.875d0, vK = -1.125d0, gL = 0.25d0, gCa = 0.499745352686529d0
  double precision :: v, n, minf, ninf, grow, rate, calcium

  v = u(1)
  n = u(2)
  ! Two exponentials serve for both tanh and the cosh.
  minf = 1 / (1 + exp(-2 * (v - par(1)) / v2))
  grow = exp((v - par(2)) / (2 * v4))
  ninf = grow**4 / (1 + grow**4)
  rate = psi * (grow + 1 / grow) / 2
  f(1) = -gL * (v - vL) - n * (v - vK) - gCa * minf * (v - 1)
  f(2) = rate * (ninf - n)
  if (ijac == 0) return

  calcium = gCa * (v - 1) * 2 * minf * (1 - minf) / v2
  dfdu(1, 1) = -gL - n - gCa * minf - calcium
  dfdu(1, 2) = vK - v
  dfdu(2, 1) = psi * (grow - 1 / grow) / (4 * v4) * (ninf - n) + rate * 2 * ninf * (1 - ninf) / v4
  dfdu(2, 2) = -rate
  if (ijac == 1) return

  dfdp(:, 1) = [calcium, 0d0]
  dfdp(:, 2) = [0d0, -dfdu(2, 1)]
end subroutine func

! The cell comes to rest at v1 = -0.5, where the first branch starts.
subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  double precision :: f(2), dfdu(2, 2), dfdp(2, 2)
  integer :: step

  par(1:2) = [-0.5d0, -0.1375d0]
  u = 0
  do step = 1, 200
    call func(2, u, [1], par, 0, f, dfdu, dfdp)
    u = u + 0.5d0 * f
  end do
end subroutine stpnt
