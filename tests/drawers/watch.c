#include <inttypes.h>
#include <rimeid.h>
#include <stdio.h>
#include <unistd.h>

static void show(rimeid_log_level level, const char *message, void *context) {
    (void)context;
    fprintf(stderr, "%d %s\n", level, message);
}

int main(void) {
    rimeid_generator *ids;
    rimeid_status status = {0};
    uint64_t id;
    rimeid_set_log_handler(show, NULL);
    if (rimeid_generator_new(NULL, &ids, NULL)) return 1;
    while (!rimeid_generator_next_id(ids, &id, NULL) && !status.possible_duplicates) {
        usleep(10000);
        if (rimeid_generator_status(ids, &status, sizeof status, NULL)) return 1;
    }
    printf("%" PRIu64 "\n", status.possible_duplicates);
    return 0;
}
