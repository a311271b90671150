/* The paper's anytime experiment: a δ-Space or a tunnel that widens step by step, at several weights. */
#include "paper.h"
#include "plot.h"
#include "reports.h"
#include "statistics.h"

#include <math.h>
#include <stdio.h>

#define WIDTH_STEP 0.5 /* m */
#define TABLE_FIRST_WIDTH 1.0
#define TABLE_WEIGHT 1.83

enum {
    SPACES = 2,
    WEIGHTS = 4,
    TABLE_STEPS = 4,
    FIGURE_STEPS = 6,
};

static const struct {
    dp_space space;
    const char *title, *symbol;
    double first_width; /* m, in the figure */
} spaces[SPACES] = {{DP_SPACE_DELTA, "δ-Space", "δ", 1}, {DP_SPACE_TUNNEL, "Tunnel", "r", 2}};

static const double weights[WEIGHTS] = {1, 1.4, TABLE_WEIGHT, 2.2};

/* The runs of one search that widens from `first_width`. */
struct widening {
    struct series series;
    double first_width;
    int steps;
};

static struct widening widen(const struct suite *suite, const struct report_options *report, int space, double weight,
                             double first_width, int steps) {
    dp_planner_options options = paper_options(suite, spaces[space].space, first_width, DP_HEURISTIC_AUTO);
    options.primitives = report->constant_primitives ? DP_PRIMITIVES_CONSTANT : DP_PRIMITIVES_TIME_OPTIMAL;
    /* These moves span two steps, so they get places half as far apart. */
    options.du /= report->constant_primitives ? 1 : 2;
    options.weight = weight;
    options.delta_step = WIDTH_STEP;
    options.delta_max = first_width + (steps - 1) * WIDTH_STEP;
    return (struct widening){run_series(suite, &options, (struct conditions){.budget_ms = report->budget_ms}),
                             first_width, steps};
}

/* Where a task stood when a step ended, or NULL if the search was cut off before that. */
static const struct moment *end_of_step(const struct widening *widening, size_t task, int step) {
    const struct run *run = &widening->series.runs[task];
    const double width = widening->first_width + (step + 0.5) * WIDTH_STEP;
    for (size_t i = 0; i < run->count; i++) {
        if (run->moments[i].delta > width) {
            return i > 0 ? &run->moments[i - 1] : NULL;
        }
    }
    return run->reason == DP_REASON_STOPPED || run->reason == DP_REASON_MEMORY_LIMIT ? NULL : &run->end;
}

/* Means can be compared only over the tasks that have a trajectory at every step of every search. */
struct comparison {
    struct widening widenings[SPACES * (1 + TABLE_STEPS)];
    size_t count;
};

static bool is_comparable(const struct comparison *comparison, size_t task) {
    for (const struct widening *own = comparison->widenings; own < comparison->widenings + comparison->count; own++) {
        for (int step = 0; step < own->steps; step++) {
            const struct moment *end = end_of_step(own, task, step);
            if (!end || !isfinite(end->cost)) {
                return false;
            }
        }
    }
    return true;
}

static struct moment mean_at_step(const struct comparison *comparison, const struct widening *widening, int step) {
    struct sample ms = {0}, durations = {0};
    for (size_t task = 0; task < widening->series.count; task++) {
        const struct moment *end = end_of_step(widening, task, step);
        if (end && is_comparable(comparison, task)) {
            sample_add(&ms, end->ms);
            sample_add(&durations, end->duration);
        }
    }
    return (struct moment){.ms = sample_mean(&ms), .duration = sample_mean(&durations)};
}

static void finish(struct comparison *comparison, const struct suite *suite) {
    size_t comparable = 0;
    for (size_t task = 0; task < suite->count; task++) {
        comparable += is_comparable(comparison, task);
    }
    printf("\nMeans over the %zu tasks that had a trajectory at the end of every step.\n", comparable);
    for (size_t i = 0; i < comparison->count; i++) {
        series_release(&comparison->widenings[i].series);
    }
}

static void report_table(const struct suite *suite, const struct report_options *options) {
    struct comparison comparison = {0};
    for (int space = 0; space < SPACES; space++) {
        comparison.widenings[comparison.count++] =
            widen(suite, options, space, TABLE_WEIGHT, TABLE_FIRST_WIDTH, TABLE_STEPS);
        for (int step = 0; step < TABLE_STEPS; step++) {
            comparison.widenings[comparison.count++] =
                widen(suite, options, space, TABLE_WEIGHT, TABLE_FIRST_WIDTH + step * WIDTH_STEP, 1);
        }
    }
    print_header("Space | This step | All steps so far | Planned directly | Flight, iterative | Flight, direct");
    for (int space = 0; space < SPACES; space++) {
        const struct widening *iterative = &comparison.widenings[space * (1 + TABLE_STEPS)];
        double before_ms = 0;
        for (int step = 0; step < TABLE_STEPS; step++) {
            const struct widening *at_once = iterative + 1 + step;
            const struct moment stepped = mean_at_step(&comparison, iterative, step);
            const struct moment direct = mean_at_step(&comparison, at_once, 0);
            printf("| %s, %s = %.1f m |", spaces[space].title, spaces[space].symbol, at_once->first_width);
            print_rounded_cell(stepped.ms - before_ms, " ms");
            print_rounded_cell(stepped.ms, " ms");
            print_rounded_cell(direct.ms, " ms");
            print_cell(stepped.duration, 2, " s");
            print_cell(direct.duration, 2, " s");
            printf("\n");
            before_ms = stepped.ms;
        }
    }
    finish(&comparison, suite);
}

static void report_figure(const struct suite *suite, const struct report_options *options) {
    struct comparison comparison = {0};
    for (int i = 0; i < SPACES * WEIGHTS; i++) {
        const int space = i / WEIGHTS;
        comparison.widenings[comparison.count++] =
            widen(suite, options, space, weights[i % WEIGHTS], spaces[space].first_width, FIGURE_STEPS);
    }
    struct plot plot = {.title = label_format("%s: anytime planning by weight", suite->name.text),
                        .time_title = "mean planning time in ms; each point is 0.5 m wider than the last",
                        .value_title = "mean flight time in s"};
    print_header("Search | First step | Its flight | Last step | Its flight");
    for (int i = 0; i < SPACES * WEIGHTS; i++) {
        const struct widening *own = &comparison.widenings[i];
        const int space = i / WEIGHTS, weight = i % WEIGHTS;
        struct plot_line *line =
            plot_add_line(&plot, label_format("%s, w = %g", spaces[space].title, weights[weight]), weight);
        line->marked = true;
        line->dashed = spaces[space].space == DP_SPACE_TUNNEL;
        printf("| %s, %s from %g to %g m |", line->name.text, spaces[space].symbol, own->first_width,
               own->first_width + (FIGURE_STEPS - 1) * WIDTH_STEP);
        for (int step = 0; step < FIGURE_STEPS; step++) {
            const struct moment mean = mean_at_step(&comparison, own, step);
            plot_add_point(line, mean.ms, mean.duration);
            if (step == 0 || step == FIGURE_STEPS - 1) {
                print_rounded_cell(mean.ms, " ms");
                print_cell(mean.duration, 2, " s");
            }
        }
        printf("\n");
    }
    if (options->plot_folder) {
        plot_write(&plot, options->plot_folder, label_format("anytime-%s", suite->name.text));
    }
    finish(&comparison, suite);
}

void report_paper_anytime(const struct suite *suite, const struct report_options *options) {
    printf("\n### Table 3, on %s: %zu tasks, %g ms each, weight %g\n", suite->name.text, suite->count,
           options->budget_ms, TABLE_WEIGHT);
    report_table(suite, options);
    printf("\n### Anytime planning by weight, on %s\n", suite->name.text);
    report_figure(suite, options);
}
