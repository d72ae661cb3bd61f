// Also built as C++.

#include <rimeid.h>
#include <stdio.h>

int main(void) {
    uint64_t id;
    rimeid_parts parts;
    if (rimeid_next_id(&id, NULL) || rimeid_parse(id, &parts, NULL)) return 1;
    printf("node %u\n", (unsigned)parts.node);
    return 0;
}
