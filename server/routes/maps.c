/* Storing, changing and describing maps. */
#include "server/routes/routes.h"

#include "api/maps/maps.h"
#include "api/multipart.h"

#include <string.h>

enum {
    MOST_ATTEMPTS = 16
};

/* Gives the id its next revision, with a content or with none. If `base` is set, the map must still be that one. */
static bool append_revision(route_call *call, const dp_map *map, const char *content, const stored_map *base) {
    planning_service *service = call->service;
    stored_map now;
    pthread_mutex_lock(&service->map_change);
    bool appended = call_catch_up(call) && store_find_map(&service->store, call->id.text, &now, NULL, &call->problem) &&
                    (!base || base->revision == now.revision ||
                     dp_problem_set(&call->problem, DP_PROBLEM_CONFLICT, NULL, "The map keeps changing. Try again."));
    if (appended) {
        json_int_t version = now.content.text[0] ? now.version + 1 : 1;
        journal_record record = record_make(
            RECORD_MAP, call->id.text,
            json_pack("{sI sI ss*}", "revision", (json_int_t)now.revision + 1, "version", version, "content", content));
        dp_buffer_release(&call->reply);
        if (map) {
            dp_map_describe(&call->reply, map, call->id.text, version);
            dp_buffer_append(&record.body, call->reply.data, call->reply.length);
            record.body.status = call->reply.status != DP_OK ? call->reply.status : record.body.status;
        }
        call->status = !map ? 204 : version == 1 ? 201 : 200;
        appended = service_append(service, &record, &call->problem);
    }
    pthread_mutex_unlock(&service->map_change);
    return appended;
}

/* Forgets a lost race, if there are attempts left. */
static bool may_retry(route_call *call, int attempt) {
    bool retry = call->problem.kind == DP_PROBLEM_CONFLICT && attempt < MOST_ATTEMPTS;
    call->problem = retry ? (dp_problem){0} : call->problem;
    return retry;
}

/* Takes the map over. */
static bool store_version(route_call *call, dp_map *made, const stored_map *base) {
    map_library *library = &call->service->library;
    label content;
    const dp_map *map = library_add(library, made, &content, &call->problem)
                            ? library_borrow(library, content.text, &call->problem)
                            : NULL;
    bool stored = map != NULL;
    for (int attempt = 1; stored && !append_revision(call, map, content.text, base); attempt++) {
        stored = !base && may_retry(call, attempt);
    }
    library_give_back(library, map);
    if (stored && call->status == 201) {
        snprintf(call->location, sizeof call->location, "/v1/maps/%s", call->id.text);
    }
    return stored;
}

/* A form may hold the two files of a ROS map, or one file of any kind under any name. */
static bool pick_parts(route_call *call, file_view body, dp_bytes *file, dp_bytes *image) {
    dp_multipart form;
    if (dp_multipart_split(call->content_type, body.bytes, body.size, &form, &call->problem.error) != DP_OK) {
        return false;
    }
    *file = (dp_bytes){0};
    for (const dp_part *part = form.parts; part < form.parts + form.count; part++) {
        dp_bytes bytes = {(const unsigned char *)part->data, part->size};
        if (form.count == 1 || strcmp(part->name, "yaml") == 0) {
            *file = bytes;
        } else if (strcmp(part->name, "image") == 0) {
            *image = bytes;
        }
    }
    return (file->data && form.count == (image->data ? 2U : 1U)) ||
           dp_error_set(&call->problem.error, DP_INVALID_MAP, NULL,
                        "A form must hold one file, or the parts \"yaml\" and \"image\" of a ROS map, as in: curl -F "
                        "yaml=@map.yaml -F image=@map.pgm. Options go in the query.") == DP_OK;
}

bool maps_store_bytes(route_call *call, dp_bytes file, dp_bytes image) {
    dp_map_options options;
    dp_map *map = NULL;
    return dp_map_options_read(call->query, &options, &call->problem.error) == DP_OK &&
           dp_map_read_bytes(file, image, &options, &map, &call->problem.error) == DP_OK &&
           store_version(call, map, NULL);
}

/* Under a key, the id follows from the key and the files, so a retry finds the map that the first try made. */
static bool choose_id(route_call *call, dp_bytes file, dp_bytes image) {
    if (!call->idempotency_key) {
        call->id = label_fresh();
        return true;
    }
    dp_buffer request = {.limit = CALL_MAX_JSON_BODY};
    dp_buffer_format(&request, "%s %s %s ", call->idempotency_key, label_hash(file.data, file.length).text,
                     image.data ? label_hash(image.data, image.length).text : "");
    dp_buffer_json(&request, call->query);
    bool whole = dp_buffer_check(&request, &call->problem.error) == DP_OK;
    call->id = label_hash(request.data, request.length);
    call->id.text[strlen(label_fresh().text)] = '\0';
    dp_buffer_release(&request);
    return whole && call_catch_up(call) &&
           store_find_map(&call->service->store, call->id.text, &(stored_map){0}, &call->reply, &call->problem);
}

bool route_upload_map(route_call *call) {
    file_view body;
    if (!file_view_open(call->upload.text, &body, &call->problem)) {
        return false;
    }
    dp_bytes file = {(const unsigned char *)body.bytes, body.size};
    dp_bytes image = {0};
    bool stored = (!dp_is_multipart(call->content_type) || pick_parts(call, body, &file, &image)) &&
                  (call->id.text[0] || choose_id(call, file, image));
    if (stored && call->reply.length > 0) {
        call->status = 201;
        snprintf(call->location, sizeof call->location, "/v1/maps/%s", call->id.text);
    } else {
        stored = stored && maps_store_bytes(call, file, image);
    }
    file_view_close(&body);
    return stored;
}

static bool try_patching(route_call *call, const json_t *changes) {
    stored_map base;
    if (!call_catch_up(call) || !call_find_map(call, call->id.text, &base, NULL)) {
        return false;
    }
    dp_map *patched = NULL;
    const dp_map *map = library_borrow(&call->service->library, base.content.text, &call->problem);
    bool made = map && dp_map_patch(map, changes, &patched, &call->problem.error) == DP_OK;
    library_give_back(&call->service->library, map);
    return made && store_version(call, patched, &base);
}

bool route_patch_map(route_call *call) {
    json_t *changes = dp_json_parse(call->body.data, call->body.length, DP_INVALID_REQUEST, &call->problem.error);
    call->problem.kind = changes ? DP_PROBLEM_FROM_ERROR : DP_PROBLEM_MALFORMED_JSON;
    bool patched = changes && folder_has_room(&call->service->folder, 0, &call->problem);
    pthread_mutex_lock(&call->service->map_patch);
    for (int attempt = 1; patched && !try_patching(call, changes); attempt++) {
        patched = may_retry(call, attempt);
    }
    pthread_mutex_unlock(&call->service->map_patch);
    json_decref(changes);
    return patched;
}

bool route_delete_map(route_call *call) {
    bool deleted = call_catch_up(call) && call_find_map(call, call->id.text, &(stored_map){0}, NULL);
    for (int attempt = 1; deleted && !append_revision(call, NULL, NULL, NULL); attempt++) {
        deleted = may_retry(call, attempt);
    }
    return deleted;
}

bool route_get_map(route_call *call) {
    return call_catch_up(call) && call_find_map(call, call->id.text, &(stored_map){0}, &call->reply);
}

bool route_list_maps(route_call *call) {
    store_page page = call_page(call_options(call, DP_NAMES("limit", "after")));
    return call_is_good(call) && call_catch_up(call) &&
           store_list_maps(&call->service->store, page, &call->reply, &call->problem);
}
