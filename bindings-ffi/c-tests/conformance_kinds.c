// Text IDs, hybrid IDs, masks, UUIDs and counters.

#include "conformance.h"

static void check_profile(json_t *row, rimeid_profile profile) {
    SAME(profile.name, text(row, "name"));
    CHECK(profile.length == number(row, "length"));
    CHECK(profile.random_length == number(row, "random_length"));
    CHECK(profile.entropy_bits == json_number_value(json_object_get(row, "entropy_bits")));
}

SECTION(profiles) {
    static size_t listed;
    rimeid_profile profile;
    CHECK(rimeid_profile_at(listed++, &profile));
    check_profile(row, profile);
    OK(rimeid_profile_from_name(text(row, "name"), &profile, &error));
    check_profile(row, profile);
}

SECTION(custom_profiles) {
    rimeid_profile profile;
    OK(rimeid_profile_register(text(row, "name"), number(row, "random_length"), &profile, &error));
    check_profile(row, profile);
    section_profiles(row);
}

SECTION(bad_profiles) {
    REFUSED(rimeid_profile_register(text(row, "name"), number(row, "random_length"), NULL, &error));
}

SECTION(text_ids) {
    rimeid_text_parts parts;
    OK(rimeid_text_parse(TEXT(row, "id"), &parts, &error));
    SAME(parts.id, text(row, "id"));
    SAME(parts.prefix, text(row, "prefix"));
    SAME(parts.profile.name, text(row, "profile"));
    SAME(parts.node, text(row, "node"));
    SAME(parts.random, text(row, "random"));
    CHECK(parts.timestamp_ms == number(row, "timestamp_ms"));
    CHECK(parts.profile.entropy_bits == json_number_value(json_object_get(row, "entropy_bits")));
}

SECTION(pasted_text_ids) {
    rimeid_text_parts parts;
    OK(rimeid_text_parse(TEXT(row, "text"), &parts, &error));
    SAME(parts.id, text(row, "id"));
}

SECTION(bad_text_ids) {
    rimeid_text_parts parts;
    REFUSED(rimeid_text_parse(TEXT(row, "text"), &parts, &error));
}

SECTION(text_validity) {
    CHECK(rimeid_text_is_valid(TEXT(row, "text"), TEXT(row, "prefix")) == flag(row, "valid"));
}

SECTION(text_comparisons) {
    int32_t order;
    OK(rimeid_text_compare(TEXT(row, "a"), TEXT(row, "b"), &order, &error));
    CHECK(order == number(row, "order"));
}

SECTION(text_bounds) {
    char low[RIMEID_TEXT_ID_SIZE], high[sizeof low];
    OK(rimeid_text_bounds(text(row, "profile"), number(row, "start_ms"), number(row, "end_ms"),
                          TEXT(row, "prefix"), low, high, sizeof low, &error));
    SAME(low, text(row, "low"));
    SAME(high, text(row, "high"));
}

SECTION(bad_prefixes) {
    rimeid_text_generator *generator;
    char id[RIMEID_TEXT_ID_SIZE];
    OK(rimeid_text_generator_new(NULL, &generator, &error));
    REFUSED(rimeid_text_generator_next_id(generator, TEXT(row, "prefix"), id, sizeof id, &error));
    REFUSED(rimeid_text_generator_fill(generator, TEXT(row, "prefix"), NULL, 0, 0, &error));
    rimeid_text_generator_free(generator);
}

static rimeid_code text_generator_in(json_t *row, rimeid_text_generator **generator) {
    rimeid_options *options = options_in(row, "options");
    rimeid_code code = rimeid_text_generator_new(options, generator, &error);
    rimeid_options_free(options);
    return code;
}

SECTION(text_options) {
    rimeid_text_generator *generator;
    rimeid_text_parts parts;
    rimeid_profile profile;
    char id[RIMEID_TEXT_ID_SIZE], node[3];
    OK(text_generator_in(row, &generator));
    OK(rimeid_text_generator_next_id(generator, SPAN("usr"), id, sizeof id, &error));
    OK(rimeid_text_parse(id, strlen(id), &parts, &error));
    OK(rimeid_text_generator_profile(generator, &profile, &error));
    OK(rimeid_text_generator_node(generator, node, sizeof node, &error));
    SAME(parts.profile.name, text(row, "profile"));
    SAME(profile.name, text(row, "profile"));
    SAME(parts.node, node);
    if (!is_null(row, "node")) SAME(node, text(row, "node"));
    rimeid_text_generator_free(generator);
}

SECTION(bad_text_options) {
    rimeid_text_generator *generator;
    REFUSED(text_generator_in(row, &generator));
}

static rimeid_hybrid_id wide(json_t *row, const char *key) {
    __extension__ unsigned __int128 bits = 0;
    for (const char *digit = text(row, key); *digit; digit++) bits = bits * 10 + (*digit - '0');
    return (rimeid_hybrid_id){.high = bits >> 64, .low = bits};
}

static bool equal(rimeid_hybrid_id a, rimeid_hybrid_id b) { return a.high == b.high && a.low == b.low; }

static rimeid_hybrid_layout *widths_in(json_t *row) {
    rimeid_options *widths = options_in(row, "widths");
    rimeid_hybrid_layout *layout;
    OK(rimeid_hybrid_layout_new(widths, &layout, &error));
    rimeid_options_free(widths);
    return layout;
}

SECTION(hybrid_ids) {
    rimeid_hybrid_layout *layout = widths_in(row);
    rimeid_hybrid_parts parts;
    rimeid_hybrid_id id;
    char written[RIMEID_HYBRID_STRING_SIZE];
    OK(rimeid_hybrid_id_from_string(TEXT(row, "id"), &id, &error));
    OK(rimeid_hybrid_id_to_string(id, written, sizeof written, &error));
    SAME(written, text(row, "id"));
    OK(rimeid_hybrid_layout_parse(layout, id, &parts, &error));
    CHECK(equal(parts.id, wide(row, "id")));
    CHECK(parts.timestamp_ms == number(row, "timestamp_ms"));
    CHECK(parts.node == number(row, "node"));
    CHECK((int64_t)parts.entropy == number(row, "entropy"));
    CHECK((int64_t)parts.random == number(row, "random"));
    CHECK(parts.sequence == number(row, "sequence"));

    const char *name;
    json_t *wanted;
    json_object_foreach(json_object_get(row, "encodings"), name, wanted) {
        rimeid_encoding encoding;
        rimeid_hybrid_id decoded;
        OK(rimeid_encoding_from_name(name, strlen(name), &encoding, &error));
        OK(rimeid_hybrid_layout_encode(layout, id, encoding, written, sizeof written, &error));
        SAME(written, json_string_value(wanted));
        OK(rimeid_hybrid_layout_decode(layout, written, strlen(written), encoding, &decoded, &error));
        CHECK(equal(decoded, id));
    }
    rimeid_hybrid_layout_free(layout);
}

SECTION(bad_hybrid_ids) {
    rimeid_hybrid_layout *layout = widths_in(row);
    rimeid_hybrid_parts parts;
    rimeid_hybrid_id id;
    REFUSED(rimeid_hybrid_layout_decode(layout, TEXT(row, "text"), RIMEID_DECIMAL, &id, &error));
    rimeid_code code = rimeid_hybrid_id_from_string(TEXT(row, "text"), &id, &error);
    REFUSED(code ? code : rimeid_hybrid_layout_parse(layout, id, &parts, &error));
    rimeid_hybrid_layout_free(layout);
}

SECTION(hybrid_validity) {
    rimeid_hybrid_layout *layout;
    OK(rimeid_hybrid_layout_new(NULL, &layout, &error));
    CHECK(rimeid_hybrid_layout_is_valid(layout, wide(row, "text")) == flag(row, "valid"));
    CHECK(rimeid_hybrid_layout_is_valid_relaxed(layout, wide(row, "text")) == flag(row, "valid_relaxed"));
    rimeid_hybrid_layout_free(layout);
}

static rimeid_code hybrid_generator_in(json_t *row, rimeid_hybrid_generator **generator) {
    rimeid_options *options = options_in(row, "options");
    rimeid_code code = rimeid_hybrid_generator_new(options, generator, &error);
    rimeid_options_free(options);
    return code;
}

SECTION(hybrid_options) {
    rimeid_hybrid_generator *generator;
    rimeid_hybrid_layout *layout;
    rimeid_hybrid_layout_info info;
    rimeid_hybrid_parts parts;
    rimeid_hybrid_id id;
    uint32_t node;
    OK(hybrid_generator_in(row, &generator));
    OK(rimeid_hybrid_generator_layout(generator, &layout, &error));
    OK(rimeid_hybrid_layout_describe(layout, &info, sizeof info, &error));
    CHECK(info.bits == number(row, "bits"));
    OK(rimeid_hybrid_generator_node(generator, &node, &error));
    CHECK(is_null(row, "node") || node == number(row, "node"));
    OK(rimeid_hybrid_generator_next_id(generator, &id, &error));
    OK(rimeid_hybrid_generator_parse(generator, id, &parts, &error));
    CHECK(parts.node == node && rimeid_hybrid_generator_is_valid(generator, id));
    rimeid_hybrid_layout_free(layout);
    rimeid_hybrid_generator_free(generator);
}

SECTION(bad_hybrid_options) {
    rimeid_hybrid_generator *generator;
    REFUSED(hybrid_generator_in(row, &generator));
}

static rimeid_code mask_in(json_t *row, rimeid_mask **mask) {
    rimeid_layout *layout;
    OK(layout_in(row, &layout));
    rimeid_code code = rimeid_mask_new(TEXT(row, "key"), layout, mask, &error);
    rimeid_layout_free(layout);
    return code;
}

SECTION(masks) {
    rimeid_mask *mask;
    uint64_t masked, id;
    OK(mask_in(row, &mask));
    OK(rimeid_mask_mask(mask, id_of(row, "id"), &masked, &error));
    OK(rimeid_mask_unmask(mask, masked, &id, &error));
    CHECK(masked == id_of(row, "masked") && id == id_of(row, "id"));
    rimeid_mask_free(mask);
}

SECTION(bad_masks) {
    rimeid_mask *mask;
    uint64_t masked;
    rimeid_code code = mask_in(row, &mask);
    REFUSED(code ? code : rimeid_mask_mask(mask, id_of(row, "id"), &masked, &error));
    rimeid_mask_free(mask);
}

SECTION(hybrid_masks) {
    rimeid_hybrid_layout *layout = widths_in(row);
    rimeid_hybrid_mask *mask;
    rimeid_hybrid_id masked, id;
    OK(rimeid_hybrid_mask_new(TEXT(row, "key"), layout, &mask, &error));
    OK(rimeid_hybrid_mask_mask(mask, wide(row, "id"), &masked, &error));
    OK(rimeid_hybrid_mask_unmask(mask, masked, &id, &error));
    CHECK(equal(masked, wide(row, "masked")) && equal(id, wide(row, "id")));
    rimeid_hybrid_mask_free(mask);
    rimeid_hybrid_layout_free(layout);

    rimeid_options *options = options_in(row, "widths");
    rimeid_hybrid_generator *generator;
    rimeid_hybrid_parts parts;
    OK(rimeid_options_set_bytes(options, "mask_key", TEXT(row, "key")));
    OK(rimeid_hybrid_generator_new(options, &generator, &error));
    OK(rimeid_hybrid_generator_parse(generator, masked, &parts, &error));
    CHECK(parts.timestamp_ms == number(row, "timestamp_ms") && parts.node == number(row, "node"));
    rimeid_hybrid_generator_free(generator);
    rimeid_options_free(options);
}

SECTION(uuids) {
    rimeid_uuid uuid;
    rimeid_uuid_parts parts;
    char written[RIMEID_UUID_STRING_SIZE];
    OK(rimeid_uuid_from_string(TEXT(row, "text"), &uuid, &error));
    OK(rimeid_uuid_to_string(uuid, written, sizeof written, &error));
    SAME(written, text(row, "id"));
    rimeid_hybrid_id bits = {0, 0};
    for (int i = 0; i < 8; i++) {
        bits.high = bits.high << 8 | uuid.bytes[i];
        bits.low = bits.low << 8 | uuid.bytes[8 + i];
    }
    CHECK(equal(bits, wide(row, "integer")));
    OK(rimeid_uuid_parse(uuid, &parts, &error));
    CHECK(parts.version == number(row, "version"));
    CHECK(parts.has_timestamp == !is_null(row, "timestamp_ms"));
    CHECK(!parts.has_timestamp || parts.timestamp_ms == number(row, "timestamp_ms"));
}

SECTION(bad_uuids) {
    rimeid_uuid uuid;
    REFUSED(rimeid_uuid_from_string(TEXT(row, "text"), &uuid, &error));
}

static rimeid_code counter_in(json_t *row, rimeid_counter **counter) {
    rimeid_options *options = options_in(row, "options");
    rimeid_code code = rimeid_counter_new(options, counter, &error);
    rimeid_options_free(options);
    return code;
}

SECTION(counters) {
    rimeid_counter *counter;
    uint64_t id;
    size_t index;
    json_t *wanted;
    OK(counter_in(row, &counter));
    json_array_foreach(json_object_get(row, "ids"), index, wanted) {
        OK(rimeid_counter_next_id(counter, &id, &error));
        CHECK(id == strtoull(json_string_value(wanted), NULL, 10));
    }
    FAILS(rimeid_counter_next_id(counter, &id, &error), is_null(row, "code") ? RIMEID_OK : code_of(row), "");
    rimeid_counter_free(counter);
}

SECTION(bad_counters) {
    rimeid_counter *counter;
    REFUSED(counter_in(row, &counter));
}
