/* Paces the cell of cell.h with CVODE's BDF and dense LU. It starts afresh at each edge of the stimulus, as cardiac simulators do.
 * Usage: paced BEATS TOLERANCE EXACT_JACOBIAN ROW_SPACING. Prints the processor seconds, then the voltage in each row. */
#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>
#include "cell.h"

/* A time between the present edges, so that the rates never see the other side of one. */
static double inside;

static int rates_of(double t, N_Vector y, N_Vector f, void *data)
{
    rates(inside, NV_DATA_S(y), NV_DATA_S(f));
    return 0;
}

static int jacobian_of(double t, N_Vector y, N_Vector f, SUNMatrix matrix, void *data, N_Vector a, N_Vector b, N_Vector c)
{
    jacobian(inside, NV_DATA_S(y), SM_DATA_D(matrix));
    return 0;
}

int main(int count, char **arguments)
{
    if (count != 5) return 2;
    int beats = atoi(arguments[1]);
    double tolerance = atof(arguments[2]), spacing = atof(arguments[4]), t = 0;
    static const double edges[] = { 100, 103, 1000 };
    double *voltage = malloc((size_t)(1000.0 * beats / spacing + 2) * sizeof(double));
    long rows = 0;

    SUNContext context;
    SUNContext_Create(0, &context);
    N_Vector y = N_VNew_Serial(SIZE, context), floors = N_VClone(y);
    for (int i = 0; i < SIZE; i++) {
        NV_Ith_S(y, i) = start[i];
        NV_Ith_S(floors, i) = tolerance * sizes[i];
    }
    SUNMatrix matrix = SUNDenseMatrix(SIZE, SIZE, context);
    void *solver = CVodeCreate(CV_BDF, context);
    CVodeInit(solver, rates_of, 0, y);
    CVodeSVtolerances(solver, tolerance, floors);
    CVodeSetLinearSolver(solver, SUNLinSol_Dense(y, matrix, context), matrix);
    CVodeSetJacFn(solver, atoi(arguments[3]) ? jacobian_of : NULL);
    CVodeSetMaxNumSteps(solver, -1);

    clock_t began = clock();
    voltage[rows++] = start[0];
    for (int edge = 0; edge < 3 * beats; edge++) {
        double end = 1000.0 * (edge / 3) + edges[edge % 3];
        inside = (t + end) / 2;
        /* The end of a beat is no edge of the stimulus. */
        if (edge % 3 != 0) CVodeReInit(solver, t, y);
        CVodeSetStopTime(solver, edge % 3 == 2 ? end + edges[0] : end);
        while (t < end) {
            if (CVode(solver, fmin(rows * spacing, end), y, &t, CV_NORMAL) < 0) return 1;
            if (t >= rows * spacing) voltage[rows++] = NV_Ith_S(y, 0);
        }
    }
    printf("%.6e\n", (double)(clock() - began) / CLOCKS_PER_SEC);
    for (long row = 0; row < rows; row++) printf("%.17g\n", voltage[row]);
    return 0;
}
