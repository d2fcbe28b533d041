/* The smooth muscle pulse by the method of lines, with CVODE: BDF, a band solver and the exact Jacobian.
   Usage: pulse TOLERANCE. Prints the processor time of the integration, then V at each node at time 300. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

#define NODES 1000

static const double v1 = -0.2466, v2 = 0.3125, v3 = -0.1375, v4 = 0.18125, psi = 0.1;
static const double vL = -0.875, vK = -1.125, gL = 0.25, gK = 1, gCa = 0.499745352686529;
static const double spacing = 6.0 / (NODES - 1), diffusion = 1e-4;

static double m_inf(double v) { return 0.5 * (1 + tanh((v - v1) / v2)); }
static double n_inf(double v) { return 0.5 * (1 + tanh((v - v3) / v4)); }
static double current(double v, double n) { return -gL * (v - vL) - gK * n * (v - vK) - gCa * m_inf(v) * (v - 1); }
static int left_of(int i) { return i == 0 ? 1 : i - 1; }
static int right_of(int i) { return i == NODES - 1 ? NODES - 2 : i + 1; }

/* V and N alternate, which keeps the band narrow. */
static int rates(sunrealtype t, N_Vector state, N_Vector slope, void *unused)
{
    const double *y = N_VGetArrayPointer(state), coupling = diffusion / (spacing * spacing);
    double *f = N_VGetArrayPointer(slope);
    for (int i = 0; i < NODES; i++) {
        double v = y[2 * i], n = y[2 * i + 1];
        f[2 * i] = coupling * (y[2 * left_of(i)] - 2 * v + y[2 * right_of(i)]) + current(v, n);
        f[2 * i + 1] = psi * cosh((v - v3) / (2 * v4)) * (n_inf(v) - n);
    }
    return 0;
}

static int jacobian(sunrealtype t, N_Vector state, N_Vector slope, SUNMatrix J, void *unused, N_Vector a, N_Vector b, N_Vector c)
{
    const double *y = N_VGetArrayPointer(state), coupling = diffusion / (spacing * spacing);
    for (int i = 0; i < NODES; i++) {
        int row = 2 * i, left = 2 * left_of(i), right = 2 * right_of(i), gate = row + 1;
        double v = y[row], n = y[gate], m = m_inf(v), target = n_inf(v), half = (v - v3) / (2 * v4);
        SM_ELEMENT_B(J, row, row) = -2 * coupling - gL - gK * n - gCa * (m + 2 * m * (1 - m) / v2 * (v - 1));
        SM_ELEMENT_B(J, row, gate) = -gK * (v - vK);
        SM_ELEMENT_B(J, row, left) += coupling;
        SM_ELEMENT_B(J, row, right) += coupling;
        SM_ELEMENT_B(J, gate, row) = psi * (sinh(half) / (2 * v4) * (target - n) + cosh(half) * 2 * target * (1 - target) / v4);
        SM_ELEMENT_B(J, gate, gate) = -psi * cosh(half);
    }
    return 0;
}

/* The lowest equilibrium is the first change of sign in the current, going up from vK. */
static double rest(void)
{
    double low = vK;
    for (double step = 1e-2; step > 1e-17; step /= 2)
        while (low + step > low && current(low + step, n_inf(low + step)) > 0)
            low += step;
    return low;
}

int main(int argc, char **argv)
{
    double tolerance = atof(argv[1]), v = rest(), reached;
    SUNContext context;
    SUNContext_Create(NULL, &context);
    N_Vector state = N_VNew_Serial(2 * NODES, context);
    double *y = N_VGetArrayPointer(state);
    for (int i = 0; i < NODES; i++) {
        double x = -3 + i * spacing;
        y[2 * i] = v + 0.3 * exp(-x * x / 0.01);
        y[2 * i + 1] = n_inf(v);
    }

    clock_t start = clock();
    void *solver = CVodeCreate(CV_BDF, context);
    SUNMatrix band = SUNBandMatrix(2 * NODES, 2, 2, context);
    if (CVodeInit(solver, rates, 0, state) || CVodeSStolerances(solver, tolerance, tolerance) || CVodeSetMaxNumSteps(solver, 1000000)
        || CVodeSetLinearSolver(solver, SUNLinSol_Band(state, band, context), band) || CVodeSetJacFn(solver, jacobian)
        || CVode(solver, 300, state, &reached, CV_NORMAL) < 0)
        return 1;
    printf("%.6f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    for (int i = 0; i < NODES; i++)
        printf("%.17g\n", y[2 * i]);
    return 0;
}
