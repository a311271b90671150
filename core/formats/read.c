/* The table of formats, and the steps that every file goes through. */
#include "formats/text.h"
#include "formats/unpack.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_json(dp_bytes file) {
    return dp_bytes_begin(dp_first_word(file), "{");
}

static dp_status read_json(dp_reading *reading) {
    if (!reading->options->read_json) {
        return dp_refuse(reading, "This is a JSON map, and the program reads none. Upload it to the server.");
    }
    return reading->options->read_json(reading->file, reading->options, &reading->map, reading->error);
}

static const dp_format scene = {"scene", is_json, read_json, DP_TAKES_RESOLUTION | DP_TAKES_HEIGHTS};
static const dp_format geojson = {"geojson", is_json, read_json,
                                  DP_TAKES_RESOLUTION | DP_TAKES_HEIGHTS | DP_TAKES_CRS | DP_TAKES_DEFAULT_HEIGHT};

/* Those with the surest marks come first. */
static const dp_format *const formats[] = {
    &dp_format_native, &dp_format_npy,     &dp_format_las,     &dp_format_geotiff,  &dp_format_ply, &dp_format_pcd,
    &dp_format_esri,   &dp_format_octomap, &dp_format_picture, &dp_format_movingai, &scene,         &geojson,
    &dp_format_ros,
};
enum {
    FORMAT_COUNT = sizeof formats / sizeof formats[0]
}; // NOLINT(bugprone-sizeof-expression): a table of pointers

dp_map_options dp_map_options_defaults(void) {
    return (dp_map_options){.resolution = NAN, .z_min = NAN, .z_max = NAN, .z_unit = NAN, .default_height = NAN};
}

const char *dp_map_format_name(size_t index) {
    return index < FORMAT_COUNT ? formats[index]->name : NULL;
}

static const dp_format *format_named(const char *name) {
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (strcmp(name, formats[i]->name) == 0) {
            return formats[i];
        }
    }
    return NULL;
}

const dp_format *dp_format_of(dp_bytes file) {
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        if (formats[i]->recognise(file)) {
            return formats[i];
        }
    }
    return NULL;
}

/* Files that people bring in good faith. */
static const char *advice_for(dp_bytes file) {
    static const struct {
        const char *mark, *advice;
    } strangers[] = {
        {"PK\x03\x04", "It is a ZIP archive (or .npz, or .kmz): unpack it, and send the map inside."},
        {"\x1f\x8b", "It is gzipped twice: take off one layer."},
        {"\xff\xd8\xff", "It is a JPEG: save it as PNG or PGM."},
        {"ASTM-E57", "It is an E57 scan: convert it to LAS or PLY."},
        {"glTF", "It is a glTF model: export it as PLY, with z up."},
        {"solid ", "It is an STL model: export it as PLY."},
        {"<", "It is XML or HTML: if it was downloaded, check that the file itself came; convert KML to GeoJSON."},
        {"version https://git-lfs", "It is a Git LFS pointer: run git lfs pull."},
        {"--", "It looks like a multipart body: send it with its multipart Content-Type."},
        {"@", "It looks like a file's name: with curl, use -T FILE or --data-binary @FILE."},
    };
    for (size_t i = 0; i < sizeof strangers / sizeof *strangers; i++) {
        if (dp_bytes_match(file, strangers[i].mark, strlen(strangers[i].mark))) {
            return strangers[i].advice;
        }
    }
    return "Send a ROS map, OctoMap, .npy, PCD, PLY, LAS, GeoTIFF, ESRI ASCII grid, Moving AI map, GeoJSON or JSON "
           "scene. With curl, use -T or --data-binary, since -d damages files.";
}

static dp_status choose_format(dp_reading *reading, const dp_format **format) {
    const char *name = reading->options->format;
    if (reading->file.length == 0) {
        return dp_refuse(reading, "The file is empty. Send the map's bytes, as with curl -T FILE.");
    }
    *format = reading->image.data ? &dp_format_ros : dp_format_of(reading->file);
    if (!name) {
        return *format ? DP_OK
                       : dp_refuse(reading, "The file is in no known map format. %s", advice_for(reading->file));
    }
    const dp_format *named = format_named(name);
    if (!named || !*format || named->read != (*format)->read) {
        return dp_fail(reading, DP_INVALID_MAP, "format",
                       "format is \"%.40s\", but the file is %s. Check the file, or leave format out.", name,
                       *format ? (*format)->name : "in no known map format");
    }
    return DP_OK;
}

static dp_status check_options(dp_reading *reading) {
    const dp_map_options *options = reading->options;
    const dp_fix *anchor = &options->anchor;
    const struct {
        const char *name, *rule;
        bool broken;
    } rules[] = {
        {"resolution", "from 0.0001 to 100000 metres", options->resolution < 1e-4 || options->resolution > 1e5},
        {"origin", "2 or 3 numbers", options->origin_count < 0 || options->origin_count > 3},
        {"z_max", "finite, and above z_min", options->z_max <= options->z_min || isinf(options->z_max)},
        {"z_min", "finite", isinf(options->z_min)},
        {"z_unit", "above 0", options->z_unit <= 0},
        {"default_height", "above 0", options->default_height <= 0},
        {"anchor", "latitude, longitude and altitude, in that order",
         options->has_anchor && !(fabs(anchor->lat) <= 90 && fabs(anchor->lon) <= 180 && fabs(anchor->alt) <= 1e5)},
    };
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].broken) {
            return dp_fail(reading, DP_INVALID_MAP, rules[i].name, "%s must be %s.", rules[i].name, rules[i].rule);
        }
    }
    return DP_OK;
}

static void warn_of_idle_options(dp_map *map, const dp_map_options *options, const dp_format *format) {
    const struct {
        const char *name;
        int flag;
        bool given;
    } all[] = {
        {"resolution", DP_TAKES_RESOLUTION, !isnan(options->resolution)},
        {"origin", DP_TAKES_ORIGIN, options->origin_count > 0},
        {"z_min", DP_TAKES_HEIGHTS, !isnan(options->z_min)},
        {"z_max", DP_TAKES_HEIGHTS, !isnan(options->z_max)},
        {"crs", DP_TAKES_CRS, options->crs != NULL},
        {"below", DP_TAKES_BELOW, options->below != DP_BELOW_DEFAULT},
        {"z_unit", DP_TAKES_Z_UNIT, !isnan(options->z_unit)},
        {"default_height", DP_TAKES_DEFAULT_HEIGHT, !isnan(options->default_height)},
    };
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) {
        if (all[i].given && !(format->takes & all[i].flag)) {
            dp_map_warn(map, "%s was ignored: the %s format has no use for it.", all[i].name, format->name);
        }
    }
}

static void apply_anchor(dp_map *map, const dp_fix *anchor) {
    if (!map->anchored) {
        dp_map_set_anchor(map, anchor);
    } else if (map->anchor.lat != anchor->lat || map->anchor.lon != anchor->lon || map->anchor.alt != anchor->alt) {
        dp_map_warn(map, "anchor was ignored: the file itself says where it lies on Earth.");
    }
}

static dp_status read_unpacked(dp_reading *reading) {
    const dp_format *format = NULL;
    dp_status status = choose_format(reading, &format);
    status = status == DP_OK ? format->read(reading) : status;
    if (status == DP_OK && (format->takes & DP_TAKES_HEIGHTS)) {
        status = dp_reading_reshape(reading, reading->map->layout.resolution);
    }
    if (status != DP_OK) {
        return status;
    }
    dp_map *map = reading->map;
    if (!map->source.format[0]) {
        snprintf(map->source.format, sizeof map->source.format, "%s", format->name);
    }
    bool footprints = format == &scene && strcmp(map->source.format, geojson.name) == 0;
    warn_of_idle_options(map, reading->options, footprints ? &geojson : format);
    if (reading->options->has_anchor) {
        apply_anchor(map, &reading->options->anchor);
    }
    dp_map_seal(map);
    return DP_OK;
}

dp_status dp_map_read_bytes(dp_bytes file, dp_bytes image, const dp_map_options *options, dp_map **map,
                            dp_error *error) {
    dp_map_options defaults = dp_map_options_defaults();
    dp_error unwanted;
    dp_reading reading = {file, image, options ? options : &defaults, NULL, error ? error : &unwanted};
    unsigned char *storage[2] = {NULL, NULL};
    dp_status status = check_options(&reading);
    status = status == DP_OK ? dp_unpack(&reading, &reading.file, &storage[0]) : status;
    status = status == DP_OK ? dp_unpack(&reading, &reading.image, &storage[1]) : status;
    status = status == DP_OK ? read_unpacked(&reading) : status;
    free(storage[0]);
    free(storage[1]);
    if (status != DP_OK) {
        dp_map_destroy(reading.map);
    }
    *map = status == DP_OK ? reading.map : NULL;
    return status;
}
