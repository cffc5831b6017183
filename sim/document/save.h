// Writes a scenario that gives the same run as one that was changed on the command line.
#pragma once

#include "sim/document/document.h"

// The new file extends the request's, and holds only what its overlay and overrides changed.
bool document_save(const scenario_request_t *request, const char *path, problem_t *problem);

// A copy with its paths as a file at `path` must spell them, or for NULL with absolute ones.
json_t *document_moved(arena_t *arena, const json_t *document, const char *path);

// The whole of a document, with its paths as a file at `path` must spell them.
const char *document_text(arena_t *arena, const json_t *document, const char *path);
