#include "check.h"

#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { DEADLINE_SECONDS = 300 };

_Thread_local rimeid_error *error;
char context[512];

static struct {
    const char *name;
    void (*body)(void);
    bool is_test;
} tests[128];
static size_t test_count;
static const char *this_program;

void add_test(const char *name, void (*body)(void), bool is_test) {
    CHECK(test_count < LENGTH(tests));
    tests[test_count].name = name;
    tests[test_count].body = body;
    tests[test_count++].is_test = is_test;
}

_Noreturn void fail(const char *file, int line, const char *what, const char *detail) {
    fprintf(stderr, "%s:%d: %s %s\n%s\n", file, line, what, detail, context);
    _exit(1);
}

void check_same(const char *file, int line, const char *found, const char *wanted) {
    if (strcmp(found, wanted) != 0) {
        fprintf(stderr, "found \"%s\"\n", found);
        fail(file, line, "wanted", wanted);
    }
}

void check_code(const char *file, int line, rimeid_code found, rimeid_code wanted, const char *words) {
    const char *message = rimeid_error_message(error);
    if (found != wanted || rimeid_error_code(error) != found || !strstr(message, words)) {
        fprintf(stderr, "wanted %s with \"%s\"\n", rimeid_code_name(wanted), words);
        fail(file, line, rimeid_code_name(found), message);
    }
    rimeid_error_free(error);
    error = NULL;
}

rimeid_options *options_of(const char *const *pairs) {
    rimeid_options *options = rimeid_options_new();
    for (; *pairs; pairs += 2) OK(rimeid_options_set(options, pairs[0], pairs[1]));
    return options;
}

rimeid_generator *generator_of(const char *const *pairs) {
    rimeid_options *options = options_of(pairs);
    rimeid_generator *generator;
    OK(rimeid_generator_new(options, &generator, &error));
    rimeid_options_free(options);
    return generator;
}

FILE *start_program(const char *prefix, const char *name) {
    char command[4096];
    CHECK(setenv("TEST_PROGRAM", this_program, 1) == 0);
    snprintf(command, sizeof command, "%s \"$TEST_PROGRAM\" %s", prefix, name);
    FILE *output = popen(command, "r");
    CHECK(output);
    return output;
}

void *shared_memory(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(memory != MAP_FAILED);
    return memory;
}

static bool succeeds(pid_t child) {
    int status;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

void expect_success(pid_t child) { CHECK(succeeds(child)); }

static int compare_bytes(const void *a, const void *b, void *size) {
    return memcmp(a, b, *(size_t *)size);
}

bool all_distinct(void *items, size_t count, size_t size) {
    qsort_r(items, count, size, compare_bytes, &size);
    for (char *item = items; --count; item += size) {
        if (memcmp(item, item + size, size) == 0) return false;
    }
    return true;
}

int64_t now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool passes(size_t test, const char *state_root) {
    pid_t child = fork();
    if (child == 0) {
        char folder[4096];
        snprintf(folder, sizeof folder, "%s/%s", state_root, tests[test].name);
        CHECK(setenv("RIMEID_STATE_DIR", folder, 1) == 0);
        alarm(DEADLINE_SECONDS);
        tests[test].body();
        exit(0);
    }
    return succeeds(child);
}

// With no argument, runs every test in a new folder under RIMEID_STATE_DIR.
int main(int count, char **arguments) {
    this_program = arguments[0];
    const char *state_root = getenv("RIMEID_STATE_DIR");
    CHECK(state_root);
    size_t passed = 0, failed = 0;
    for (size_t test = 0; test < test_count; test++) {
        if (count > 1 && strcmp(arguments[1], tests[test].name) == 0) {
            tests[test].body();
            return 0;
        }
        if (count > 1 || !tests[test].is_test) continue;
        if (passes(test, state_root)) {
            passed++;
        } else {
            failed++;
            fprintf(stderr, "FAILED %s\n", tests[test].name);
        }
    }
    printf("%zu passed, %zu failed\n", passed, failed);
    return failed || !passed;
}
