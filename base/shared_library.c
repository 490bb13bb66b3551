#include "base/shared_library.h"

#include <dlfcn.h>
#include <string.h>

bool shared_library_load(const char *file, const struct symbol *symbols, size_t count)
{
    void *library = dlopen(file, RTLD_LAZY);
    if (library == NULL) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        void *address = dlsym(library, symbols[i].name);
        if (address == NULL) {
            return false;
        }
        memcpy(symbols[i].place, (const void *)&address, sizeof address);
    }
    return true;
}
