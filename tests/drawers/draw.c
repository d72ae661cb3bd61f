#include <inttypes.h>
#include <rimeid.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    uint64_t id;
    if (count != 2 || rimeid_next_id(&id, NULL)) return 1;
    fputs("ready\n", stderr);
    while (getchar() != EOF) {}
    for (long left = atol(arguments[1]); left > 0; left--) {
        if (rimeid_next_id(&id, NULL)) return 1;
        printf("%" PRIu64 "\n", id);
    }
    return 0;
}
