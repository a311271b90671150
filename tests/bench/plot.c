#include "plot.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    WIDTH = 800,
    HEIGHT = 380,
    LEFT = 70,
    RIGHT = 590,
    TOP = 40,
    BOTTOM = 325,
};

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"};

struct axes {
    int first_decade, last_decade; /* of milliseconds */
    int first_tick, last_tick;     /* multiples of the step */
    double step;
};

struct plot_line *plot_add_line(struct plot *plot, struct label name, int colour) {
    if (plot->count == PLOT_LINES) {
        fail("a plot holds at most %d lines", PLOT_LINES);
    }
    plot->lines[plot->count] = (struct plot_line){.name = name, .colour = colour % (int)COUNT_OF(colours)};
    return &plot->lines[plot->count++];
}

void plot_add_point(struct plot_line *line, double ms, double value) {
    if (isfinite(ms) && ms > 0 && isfinite(value) && line->count < PLOT_POINTS) {
        line->ms[line->count] = ms;
        line->value[line->count++] = value;
    }
}

/* 1, 2 or 5 times a power of ten, such that at most eight steps cover the span. */
static double round_step(double span) {
    const double least = span / 8, power = pow(10, floor(log10(least)));
    return power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
}

static struct axes fit_axes(const struct plot *plot) {
    double earliest = INFINITY, latest = 0, lowest = INFINITY, highest = -INFINITY;
    for (const struct plot_line *line = plot->lines; line < plot->lines + plot->count; line++) {
        for (size_t i = 0; i < line->count; i++) {
            earliest = fmin(earliest, line->ms[i]);
            latest = fmax(latest, line->ms[i]);
            lowest = fmin(lowest, line->value[i]);
            highest = fmax(highest, line->value[i]);
        }
    }
    if (latest == 0) {
        return (struct axes){0, 1, 0, 1, 1};
    }
    const double step = round_step(fmax(highest - lowest, 0.02));
    const int first_decade = (int)floor(log10(earliest));
    return (struct axes){first_decade, (int)fmax(ceil(log10(latest) - 1e-9), first_decade + 1),
                         (int)floor(lowest / step - 0.1), (int)ceil(highest / step + 0.1), step};
}

static double x_of(const struct axes *axes, double ms) {
    return LEFT + (RIGHT - LEFT) * (log10(ms) - axes->first_decade) / (axes->last_decade - axes->first_decade);
}

static double y_of(const struct axes *axes, double value) {
    return BOTTOM - (BOTTOM - TOP) * (value / axes->step - axes->first_tick) / (axes->last_tick - axes->first_tick);
}

static void write_text(FILE *file, double x, double y, const char *attributes, const char *text) {
    fprintf(file, "<text x='%.1f' y='%.1f' %s>", x, y, attributes);
    for (; *text; text++) {
        fprintf(file, strchr("<>&", *text) ? "&#%d;" : "%c", *text);
    }
    fputs("</text>\n", file);
}

static void write_axes(FILE *file, const struct plot *plot, const struct axes *axes) {
    for (int decade = axes->first_decade; decade <= axes->last_decade; decade++) {
        const double ms = pow(10, decade), x = x_of(axes, ms);
        fprintf(file, "<path d='M%.1f %dV%d' stroke='#ddd'/>\n", x, TOP, BOTTOM);
        write_text(file, x, BOTTOM + 18, "text-anchor='middle'", label_format("%g", ms).text);
    }
    const int decimals = (int)fmax(0, ceil(-log10(axes->step) - 1e-9));
    for (int tick = axes->first_tick; tick <= axes->last_tick; tick++) {
        const double value = tick * axes->step, y = y_of(axes, value);
        fprintf(file, "<path d='M%d %.1fH%d' stroke='#ddd'/>\n", LEFT, y, RIGHT);
        write_text(file, LEFT - 8, y + 4, "text-anchor='end'", label_format("%.*f", decimals, value).text);
    }
    write_text(file, LEFT, TOP - 16, "font-size='15' font-weight='bold'", plot->title.text);
    write_text(file, (LEFT + RIGHT) / 2.0, BOTTOM + 42, "text-anchor='middle'", plot->time_title);
    write_text(file, -(TOP + BOTTOM) / 2.0, 18, "text-anchor='middle' transform='rotate(-90)'", plot->value_title);
}

static void write_marker(FILE *file, const struct plot_line *line, double x, double y) {
    if (line->marked) {
        fprintf(file, "<circle cx='%.1f' cy='%.1f' r='3.5' stroke-dasharray='none' fill='%s'/>\n", x, y,
                line->dashed ? "white" : colours[line->colour]);
    }
}

static void write_line(FILE *file, const struct plot_line *line, const struct axes *axes, double legend_y) {
    fprintf(file, "<g stroke='%s' stroke-width='2' fill='none'%s>\n<polyline points='", colours[line->colour],
            line->dashed ? " stroke-dasharray='5 4'" : "");
    for (size_t i = 0; i < line->count; i++) {
        fprintf(file, "%.1f,%.1f ", x_of(axes, line->ms[i]), y_of(axes, line->value[i]));
    }
    fputs("'/>\n", file);
    if (line->count > 1 || !line->marked) {
        fprintf(file, "<path d='M%d %.1fh24'/>\n", RIGHT + 14, legend_y);
    }
    for (size_t i = 0; i < line->count; i++) {
        write_marker(file, line, x_of(axes, line->ms[i]), y_of(axes, line->value[i]));
    }
    write_marker(file, line, RIGHT + 26, legend_y);
    fputs("</g>\n", file);
    write_text(file, RIGHT + 46, legend_y + 4, "", line->name.text);
}

void plot_write(const struct plot *plot, const char *folder, struct label name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.svg", folder, name.text);
    FILE *file = fopen(path, "w");
    if (!file) {
        fail("cannot write %s: %s", path, strerror(errno));
    }
    fprintf(file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "font-family='sans-serif' font-size='13'>\n<rect width='100%%' height='100%%' fill='white'/>\n",
            WIDTH, HEIGHT, WIDTH, HEIGHT);
    const struct axes axes = fit_axes(plot);
    write_axes(file, plot, &axes);
    double legend_y = TOP + 8;
    for (const struct plot_line *line = plot->lines; line < plot->lines + plot->count; line++) {
        if (line->count > 0) {
            write_line(file, line, &axes, legend_y);
            legend_y += 22;
        }
    }
    fputs("</svg>\n", file);
    if (fclose(file) != 0) {
        fail("cannot write %s: %s", path, strerror(errno));
    }
    printf("\n![%s](%s)\n", plot->title.text, path);
}
