// Asks the default generator until it gives an ID, and prints each error's code.
#include <inttypes.h>
#include <rimeid.h>
#include <stdio.h>
#include <unistd.h>

int main(void) {
    uint64_t id;
    rimeid_code code;
    while ((code = rimeid_next_id(&id, NULL)) != RIMEID_OK) {
        puts(code == RIMEID_COORDINATOR_UNAVAILABLE ? "COORDINATOR_UNAVAILABLE" : "another");
        fflush(stdout);
        usleep(10000);
    }
    printf("%" PRIu64 "\n", id);
}
