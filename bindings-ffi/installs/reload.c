// Unloading the library would lose the state of process scope.

#include <dlfcn.h>
#include <stdio.h>

int main(int count, char **arguments) {
    void *library = dlopen(arguments[count - 1], RTLD_NOW);
    if (!library || dlclose(library) != 0) return 1;
    puts(dlopen(arguments[count - 1], RTLD_NOW | RTLD_NOLOAD) ? "still loaded" : "unloaded");
    return 0;
}
