// Draws with no state file, frees the library, and says whether it and its word are still there.

#include <stdint.h>
#include <stdio.h>
#include <windows.h>

int main(void) {
    uint64_t id;
    HMODULE library = LoadLibraryA("rimeid.dll");
    int (*next_id)(uint64_t *, void *) = (void *)GetProcAddress(library, "rimeid_next_id");
    if (!next_id || next_id(&id, NULL) || !FreeLibrary(library)) return 1;
    puts(GetModuleHandleA("rimeid.dll") ? "still loaded" : "unloaded");
    return 0;
}
