#include <inttypes.h>
#include <rimeid.h>
#include <stdio.h>

int main(void) {
    uint64_t id;
    if (rimeid_next_id(&id, NULL)) return 1;
    printf("%" PRIu64 "\n", id);
    return 0;
}
