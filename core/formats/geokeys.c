#include "formats/geokeys.h"

#include "formats/scalar.h"

#include <geo_normalize.h>
#include <geo_simpletags.h>
#include <geo_tiffp.h>
#include <geovalues.h>
#include <proj.h>
#include <stdlib.h>

enum {
    MAX_KEYS = 96,
    MAX_DOUBLES = 256
};

/* The keys that hold numbers. libgeotiff trusts what it is given, so it is given only these, checked. */
typedef struct key_table {
    uint16_t entries[1 + MAX_KEYS][4]; /* a heading, and then: key, tag or 0, count, value or index */
    double doubles[MAX_DOUBLES];
} key_table;

static void copy_keys(const dp_bytes tags[3], key_table *table) {
    size_t double_count = tags[1].length / 8 < MAX_DOUBLES ? tags[1].length / 8 : MAX_DOUBLES;
    for (size_t i = 0; i < double_count; i++) {
        table->doubles[i] = dp_scalar_read((dp_scalar){'f', 8, false}, tags[1].data + 8 * i);
    }
    uint16_t count = 0;
    for (size_t at = 8; at + 8 <= tags[0].length && count < MAX_KEYS; at += 8) {
        uint16_t entry[4];
        memcpy(entry, tags[0].data + at, sizeof entry);
        bool in_doubles = entry[1] == DP_GEOKEY_DOUBLES && entry[2] <= 7 && (size_t)entry[3] + entry[2] <= double_count;
        if (entry[0] && entry[2] && (in_doubles || (entry[1] == 0 && entry[2] == 1))) {
            memcpy(table->entries[++count], entry, sizeof entry);
        }
    }
    memcpy(table->entries[0], (uint16_t[]){1, 1, 0, count}, sizeof table->entries[0]);
}

/* A key's code; 0 if it is missing or user-defined. */
static int code_of(const key_table *table, geokey_t key) {
    for (int i = 1; i <= table->entries[0][3]; i++) {
        if (table->entries[i][0] == key && table->entries[i][1] == 0) {
            return table->entries[i][3] < KvUserDefined ? table->entries[i][3] : 0;
        }
    }
    return 0;
}

static void stay_quiet(GTIF *keys, int level, const char *message, ...) {
    (void)keys;
    (void)level;
    (void)message;
}

/* Has libgeotiff put together a system that is given by its parameters. */
static dp_status spell_out(dp_reading *reading, key_table *table, dp_crs *crs) {
    PJ_CONTEXT *context = dp_proj_open();
    if (!context) {
        return dp_refuse_memory(reading);
    }
    ST_TIFF *tags = ST_Create();
    ST_SetKey(tags, DP_GEOKEY_DIRECTORY, 4 * (1 + table->entries[0][3]), STT_SHORT, table->entries);
    ST_SetKey(tags, DP_GEOKEY_DOUBLES, MAX_DOUBLES, STT_DOUBLE, table->doubles);
    TIFFMethod methods;
    GTIFSetSimpleTagsMethods(&methods);
    GTIF *keys = GTIFNewWithMethodsEx(tags, &methods, stay_quiet, NULL);
    GTIFDefn definition;
    if (keys) {
        GTIFAttachPROJContext(keys, context);
    }
    char *text = keys && GTIFGetDefn(keys, &definition) ? GTIFGetProj4Defn(&definition) : NULL;
    if (text && strstr(text, "+proj=")) {
        snprintf(crs->text, sizeof crs->text, "%s", text);
        crs->base_code = code_of(table, GeographicTypeGeoKey);
    }
    GTIFFreeMemory(text);
    GTIFFree(keys);
    ST_Destroy(tags);
    proj_context_destroy(context);
    return DP_OK;
}

/* libgeotiff prints parameters into small buffers. */
static bool are_modest(const key_table *table) {
    for (int i = 0; i < MAX_DOUBLES; i++) {
        if (!(fabs(table->doubles[i]) < 1e9)) {
            return false;
        }
    }
    return true;
}

static double metres_in(int unit) {
    return unit == Linear_Meter ? 1 : unit == Linear_Foot ? 0.3048 : unit == Linear_Foot_US_Survey ? 1200.0 / 3937 : 0;
}

dp_status dp_geokeys_read(dp_reading *reading, const dp_bytes tags[3], dp_crs *crs, bool *pixel_is_point) {
    key_table table = {{{0}}, {0}};
    copy_keys(tags, &table);
    *pixel_is_point = code_of(&table, GTRasterTypeGeoKey) == RasterPixelIsPoint;
    crs->z_unit = metres_in(code_of(&table, VerticalUnitsGeoKey));
    crs->height_code = code_of(&table, VerticalCSTypeGeoKey);
    crs->xy_unit = metres_in(code_of(&table, ProjLinearUnitsGeoKey));
    int model = code_of(&table, GTModelTypeGeoKey);
    int code = code_of(&table, model == ModelTypeGeographic ? GeographicTypeGeoKey : ProjectedCSTypeGeoKey);
    if (code) {
        snprintf(crs->text, sizeof crs->text, "EPSG:%d", code);
        return DP_OK;
    }
    dp_status status = model && are_modest(&table) ? spell_out(reading, &table, crs) : DP_OK;
    if (status == DP_OK && model && !crs->text[0]) {
        /* ESRI's tools write a system that has no keys, such as Web Mercator, into a citation. */
        size_t at = dp_bytes_find(tags[2], tags[2].length, "PROJCS[");
        size_t length = at == SIZE_MAX ? 0
                                       : dp_bytes_find((dp_bytes){tags[2].data + at, tags[2].length - at},
                                                       sizeof crs->text - 1, "|");
        if (length && length != SIZE_MAX) {
            memcpy(crs->text, tags[2].data + at, length);
        }
    }
    return status;
}
