/* Libraries that few runs need are loaded when they are first used, so that the other runs are no
 * slower to start and no larger. */
#ifndef BASE_SHARED_LIBRARY_H
#define BASE_SHARED_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>

struct symbol {
    const char *name;
    void *place; /* of a pointer, which is set to the function */
};

/* Declares a member that points to the library's function of the same name. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the second use is a declarator */
#define FUNCTION_POINTER(name) __typeof__(name) *name

/* The `struct symbol` for such a member of `table`. */
#define SYMBOL_OF(table, name)                                                                     \
    {                                                                                              \
#name, (void *)&(table).name                                                               \
    }

/* Returns false if the library or one of the functions is missing. It is never unloaded. */
bool shared_library_load(const char *file, const struct symbol *symbols, size_t count);

#endif
