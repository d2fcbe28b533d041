/* The classical Runge-Kutta method for data/models/pyloric-neuron.ode, over LANES values of the current.
 * With -DLANES=1 it is plain scalar C. With more, the loop over points is written for the compiler to vectorise.
 * Usage: neuron STEPS DT. Prints the seconds per step and point, then the first point's final axon voltage. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { VS, VPN, VD, VA, H, N, C, Z, HA, P, B, SIZE };
typedef double Block[SIZE][LANES] __attribute__((aligned(64)));

static double current[LANES];

/* The bound keeps the steep gates out of the exponential's slow path for huge arguments. */
static inline double gate(double x) { return 1 / (1 + exp(x < -50 ? 50 : x > 50 ? -50 : -x)); }

static void rates(Block y, Block f)
{
#pragma GCC ivdep
    for (int i = 0; i < LANES; i++) {
        double vs = y[VS][i], vpn = y[VPN][i], vd = y[VD][i], va = y[VA][i];
        double h = y[H][i], n = y[N][i], c = y[C][i], z = y[Z][i];
        double xm = 0.121 * va + 2.871, xn = 0.121 * va + 2.371, en = exp(-xn);
        double am = xm / (1 - exp(-xm)), bm = 4 * exp(-0.0672 * va - 2.984);
        double ah = 0.07 * exp(-0.0605 * va - 2.686), bh = 1 / (1 + en);
        double an = 0.1 * xn / (1 - en), bn = 0.125 * exp(-0.0151 * va - 0.421);
        double m = am / (am + bm), ma = gate((vd + 12) / 26);
        double axon = 15 * m * m * m * h * (va - 30) + 8 * n * n * n * n * (va + 75);
        double potassium = 0.273 * c / (0.5 + c) + 100 * ma * ma * ma * y[HA][i] + 0.07 * y[B][i];
        double dendrite = 0.04 * z / (0.43 + c) * (vd - 140) + potassium * (vd + 75);
        double fromSoma = 0.05 * (vs - vpn), fromDendrite = 0.04 * (vd - vpn), fromAxon = 0.5 * (va - vpn);
        f[VS][i] = -0.001 * (vs + 40) - fromSoma;
        f[VPN][i] = fromSoma + fromDendrite + fromAxon - 0.001 * (vpn + 40) - 0.065 * y[P][i] * (vpn + 75);
        f[VD][i] = -0.0854 * (vd + 40) - dendrite - fromDendrite;
        f[VA][i] = current[i] - 0.001 * (va + 40) - axon - fromAxon;
        f[H][i] = 0.8 * (ah * (1 - h) - bh * h);
        f[N][i] = 0.8 * (an * (1 - n) - bn * n);
        f[C][i] = 0.0016 * (0.0078 * z * (140 - vd) / (1 + 2 * c) - c);
        f[Z][i] = (gate(0.15 * vd + 7.5) - z) / 23;
        f[HA][i] = gate(-(vd + 62) / 6) - y[HA][i];
        f[P][i] = (gate(2 * (vpn + 41.3)) - y[P][i]) / (100 + 3000 * gate((vpn + 50) / 0.05));
        f[B][i] = gate(2 * vd + 84) - y[B][i];
    }
}

#define EACH for (int v = 0; v < SIZE; v++) for (int i = 0; i < LANES; i++)

int main(int count, char **arguments)
{
    if (count != 3) return 2;
    long steps = atol(arguments[1]);
    double dt = atof(arguments[2]);
    static const double start[SIZE] = { -50, -50, -50, -50, 0.5, 0.1, 0.2, 0.3, 0.1, 0.1, 0 };
    static Block y, stage, k1, k2, k3, k4;
    EACH y[v][i] = start[v];
    for (int i = 0; i < LANES; i++) current[i] = 0.385 + 0.001 * i;

    clock_t began = clock();
    for (long step = 0; step < steps; step++) {
        rates(y, k1);
        EACH stage[v][i] = y[v][i] + dt / 2 * k1[v][i];
        rates(stage, k2);
        EACH stage[v][i] = y[v][i] + dt / 2 * k2[v][i];
        rates(stage, k3);
        EACH stage[v][i] = y[v][i] + dt * k3[v][i];
        rates(stage, k4);
        EACH y[v][i] += dt / 6 * (k1[v][i] + 2 * (k2[v][i] + k3[v][i]) + k4[v][i]);
    }
    printf("%.6e %.15g\n", (double)(clock() - began) / CLOCKS_PER_SEC / steps / LANES, y[VA][0]);
    return 0;
}
