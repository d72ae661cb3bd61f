// Reading tests/conformance.json.

#ifndef CONFORMANCE_H
#define CONFORMANCE_H

#include <jansson.h>

#include "check.h"

// Checks one row of a section. The row's variables are set meanwhile.
#define SECTION(name)                                                                              \
    static void section_##name(json_t *row);                                                       \
    __attribute__((constructor)) static void add_##name(void) { add_section(#name, section_##name); } \
    static void section_##name(json_t *row)

// A string's bytes and length, as two arguments. It may hold a NUL, and null is empty.
#define TEXT(row, key) text(row, key), json_string_length(json_object_get(row, key))
#define REFUSED(call) FAILS(call, code_of(row), text(row, "message"))

void add_section(const char *name, void (*check)(json_t *row));

const char *text(json_t *row, const char *key);
int64_t number(json_t *row, const char *key);
bool flag(json_t *row, const char *key);
bool is_null(json_t *row, const char *key);
uint64_t id_of(json_t *row, const char *key);
rimeid_code code_of(json_t *row);
// The table at `key`, but for "preset".
rimeid_options *options_in(json_t *row, const char *key);
rimeid_code layout_in(json_t *row, rimeid_layout **layout);

#endif
