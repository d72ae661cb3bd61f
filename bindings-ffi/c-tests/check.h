// A small test runner. Each test runs in a child process, with a state folder of its own.

#ifndef CHECK_H
#define CHECK_H

#include <rimeid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void) { add_test(#name, name, true); }     \
    static void name(void)

// A program for a test to start with `start_program`.
#define PROGRAM(name)                                                                              \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void add_##name(void) { add_test(#name, name, false); }    \
    static void name(void)

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition, ""))
#define SAME(found, wanted) check_same(__FILE__, __LINE__, found, wanted)
// `call` passes `&error` as its last argument.
#define OK(call) FAILS(call, RIMEID_OK, "")
#define FAILS(call, code, words) check_code(__FILE__, __LINE__, call, code, words)
#define LENGTH(array) (sizeof(array) / sizeof *(array))
// Text and its length, as two arguments.
#define SPAN(literal) literal, sizeof(literal) - 1

extern _Thread_local rimeid_error *error;
// Printed with a failure.
extern char context[512];

void add_test(const char *name, void (*body)(void), bool is_test);
_Noreturn void fail(const char *file, int line, const char *what, const char *detail);
void check_same(const char *file, int line, const char *found, const char *wanted);
void check_code(const char *file, int line, rimeid_code found, rimeid_code wanted, const char *words);

// Options from names and values, ending in NULL.
rimeid_options *options_of(const char *const *pairs);
rimeid_generator *generator_of(const char *const *pairs);
#define GENERATOR(...) generator_of((const char *const[]){__VA_ARGS__, NULL})

// Runs a PROGRAM after a shell prefix such as "with-clock -2s". Its output is read from the stream.
FILE *start_program(const char *prefix, const char *name);
// Memory that forked children write to.
void *shared_memory(size_t size);
void expect_success(pid_t child);
// Sorts the items to find out.
bool all_distinct(void *items, size_t count, size_t size);
int64_t now_ms(void);

#endif
