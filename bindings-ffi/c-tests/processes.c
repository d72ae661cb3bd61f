// Forks, crashes and restarts.

#include <inttypes.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { CHILDREN = 4 };

// Has the parent and its children each write `size` bytes, and returns them all.
static void *in_forks(void (*draw)(void *out), size_t size) {
    char *all = shared_memory((CHILDREN + 1) * size);
    pid_t children[CHILDREN];
    for (int i = 0; i < CHILDREN; i++) {
        if ((children[i] = fork()) == 0) {
            draw(all + i * size);
            _exit(0);
        }
    }
    draw(all + CHILDREN * size);
    for (int i = 0; i < CHILDREN; i++) expect_success(children[i]);
    return all;
}

enum { EACH = 50000 };
static rimeid_generator *generator;

static void draw_snowflakes(void *out) {
    for (int i = 0; i < EACH; i++) OK(rimeid_generator_next_id(generator, (uint64_t *)out + i, &error));
}

static void check_forks_with(const char *shared) {
    uint64_t first;
    // With a long tick, the workers meet in one even where they run one after another.
    rimeid_options *fields = options_of(
        (const char *[]){"tick_ms", "500", "time_bits", "32", "sequence_bits", "20", NULL});
    rimeid_options *options = options_of((const char *[]){"node", "3", "shared", shared, NULL});
    rimeid_layout *layout;
    OK(rimeid_layout_new("default", fields, &layout, &error));
    OK(rimeid_options_set_layout(options, layout));
    OK(rimeid_generator_new(options, &generator, &error));
    rimeid_layout_free(layout);
    rimeid_options_free(options);
    rimeid_options_free(fields);
    OK(rimeid_generator_next_id(generator, &first, &error));
    void *ids = in_forks(draw_snowflakes, EACH * sizeof first);
    CHECK(all_distinct(ids, (CHILDREN + 1) * EACH, sizeof first));
}

TEST(forked_workers_share_a_word_in_host_scope) { check_forks_with("true"); }

TEST(forked_workers_share_a_word_in_process_scope) { check_forks_with("false"); }

// Only the random parts are kept: time and sequence would hide a shared stream.
typedef struct {
    uint64_t bits[3];
} randomness;
enum { DRAWS = 50, KINDS = 4 };
static rimeid_text_generator *texts;
static rimeid_hybrid_generator *hybrids;

static void draw_randomness(void *out) {
    for (randomness *next = out; next < (randomness *)out + DRAWS * KINDS; next += KINDS) {
        rimeid_uuid uuid;
        OK(rimeid_uuid4(&uuid, &error));
        memcpy(&next[0], uuid.bytes, 16);
        OK(rimeid_uuid7(&uuid, &error));
        memcpy(&next[1], uuid.bytes + 10, 6);

        char id[RIMEID_TEXT_ID_SIZE];
        OK(rimeid_text_generator_next_id(texts, NULL, 0, id, sizeof id, &error));
        memcpy(&next[2], id + 10, 10);

        rimeid_hybrid_id hybrid;
        rimeid_hybrid_parts parts;
        OK(rimeid_hybrid_generator_next_id(hybrids, &hybrid, &error));
        OK(rimeid_hybrid_generator_parse(hybrids, hybrid, &parts, &error));
        next[3] = (randomness){{parts.entropy, parts.random}};
    }
}

TEST(forked_workers_share_no_randomness) {
    static randomness before[DRAWS * KINDS];
    rimeid_options *widths = options_of((const char *[]){"random_bits", "50", NULL});
    OK(rimeid_hybrid_generator_new(widths, &hybrids, &error));
    rimeid_options_free(widths);
    OK(rimeid_text_generator_new(NULL, &texts, &error));
    draw_randomness(before);
    void *drawn = in_forks(draw_randomness, sizeof before);
    CHECK(all_distinct(drawn, (CHILDREN + 1) * LENGTH(before), sizeof *before));
}

static void print_warning(rimeid_log_level level, const char *message, void *label) {
    if (level == RIMEID_LOG_WARNING) printf("%s %s\n", (char *)label, message);
}

PROGRAM(print_one_id) {
    uint64_t id;
    rimeid_set_log_handler(print_warning, "warning:");
    rimeid_code code = rimeid_next_id(&id, NULL);
    code ? printf("%s\n", rimeid_code_name(code)) : printf("%" PRIu64 "\n", id);
}

// Returns the last line.
static const char *restart(const char *clock, bool *warned) {
    static char line[1024];
    FILE *output = start_program(clock, "print_one_id");
    while (fgets(line, sizeof line, output)) *warned |= strstr(line, "warning: the clock") == line;
    CHECK(pclose(output) == 0);
    return line;
}

TEST(a_restart_with_the_clock_set_back_repeats_nothing) {
    volatile uint64_t *last = shared_memory(sizeof *last);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        for (uint64_t id;; *last = id) OK(rimeid_next_id(&id, &error));
    }
    while (*last == 0) usleep(1000);
    CHECK(kill(child, SIGKILL) == 0 && waitpid(child, NULL, 0) == child);

    bool warned = false;
    CHECK(strtoull(restart("RIMEID_MAX_DRIFT_MS=600000 with-clock -300s", &warned), NULL, 10) > *last);
    CHECK(warned);
    SAME(restart("with-clock -8h", &warned), "CLOCK_REGRESSION\n");
}
