#include "refine/newton.h"

#include "base/stop.h"

#include <string.h>

enum { MAX_BACKTRACKS = 16, WORK_OF_A_STEP = 4 };

/* No step changes a duration by more than e to this power, since the model is poor beyond that. */
static const double MAX_STRETCH = 0.5;

static bool is_held(const dp_task *task, const dp_spline *spline, size_t knot, size_t unknown) {
    const size_t dimensions = (size_t)task->dimensions;
    return unknown + 1 == dp_knot_unknowns(task) ? knot + 1 == spline->count
                                                 : spline->knots[knot].held[unknown / dimensions][unknown % dimensions];
}

/* Takes what is held out of the system, and damps the rest just enough for rounding not to make it indefinite. */
static void condition(const dp_task *task, const dp_spline *spline, const dp_band *hessian, double *gradient) {
    for (size_t i = 0; i < hessian->size; i++) {
        double *row = dp_band_row(hessian, i);
        row[i] *= 1 + 1e-10;
        if (!is_held(task, spline, i / hessian->block, i % hessian->block)) {
            continue;
        }
        memset(row + dp_band_first(hessian, i), 0, (i - dp_band_first(hessian, i)) * sizeof *row);
        for (size_t below = i + 1; below < hessian->size && dp_band_first(hessian, below) <= i; below++) {
            dp_band_row(hessian, below)[i] = 0;
        }
        row[i] = 1;
        gradient[i] = 0;
    }
}

static void move(const dp_task *task, const dp_spline *spline, const double *step, double length, dp_knot *moved) {
    for (size_t i = 0; i < spline->count; i++) {
        moved[i] = spline->knots[i];
        for (int derivative = 0; derivative < task->order; derivative++) {
            for (int axis = 0; axis < task->dimensions; axis++) {
                moved[i].motion.d[derivative].v[axis] -= length * *step++;
            }
        }
        moved[i].log_duration -= length * *step++;
    }
}

/* Backtracks along the step until the objective falls enough. False if it never does. */
static bool take_step(dp_newton *newton, const dp_objective *objective, dp_spline *spline, const double *step,
                      double value, double promise) {
    const size_t block = dp_knot_unknowns(objective->task);
    double length = 1;
    for (size_t i = 0; i < spline->count; i++) {
        length = dp_min(length, MAX_STRETCH / dp_max(fabs(step[(i + 1) * block - 1]), MAX_STRETCH));
    }
    for (int i = 0; i < MAX_BACKTRACKS; i++) {
        move(objective->task, spline, step, length, newton->trial.data);
        newton->work += spline->count;
        if (dp_objective_evaluate(objective, newton->trial.data, spline->count, NULL, NULL) < value - 0.2 * length * promise) {
            memcpy(spline->knots, newton->trial.data, spline->count * sizeof *spline->knots);
            return true;
        }
        length *= 0.5;
    }
    return false;
}

dp_newton_outcome dp_newton_descend(dp_newton *newton, dp_budget *budget, const dp_objective *objective,
                                    dp_spline *spline, int steps, double tolerance) {
    const size_t block = dp_knot_unknowns(objective->task), size = spline->count * block;
    for (int i = 0; i < steps; i++) {
        double *gradient = dp_buffer_zeroed(budget, &newton->numbers, size * (2 + 2 * block), sizeof *gradient);
        if (!gradient || !dp_buffer_reserve(budget, &newton->trial, spline->count, sizeof(dp_knot)) ||
            dp_should_stop(objective->task->hooks)) {
            return DP_NEWTON_FAILED;
        }
        double *step = gradient + size;
        const dp_band hessian = {size, block, step + size};
        const double value = dp_objective_evaluate(objective, spline->knots, spline->count, gradient, &hessian);
        newton->work += WORK_OF_A_STEP * spline->count;
        condition(objective->task, spline, &hessian, gradient);
        memcpy(step, gradient, size * sizeof *step);
        if (!dp_band_solve(&hessian, step)) {
            return DP_NEWTON_SETTLED;
        }
        double promise = 0;
        for (size_t j = 0; j < size; j++) {
            promise += gradient[j] * step[j];
        }
        if (!take_step(newton, objective, spline, step, value, promise) || promise < tolerance) {
            return DP_NEWTON_SETTLED;
        }
    }
    return DP_NEWTON_MOVING;
}
