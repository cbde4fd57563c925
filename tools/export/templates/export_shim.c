/* Makes ThreadSanitizer report commutativity races on @NAME@: two calls on one object that nothing
 * orders and that do not commute. Written by `spex export --format tsan`.
 *
@LABELS@
 *
 * Compile this file and the program with -fsanitize=thread.
 * Link with: @FLAGS@
 *
@SITES@ *
 * The linker wraps only calls from one file into another, in one link, and without -flto. If it
 * finds no definition of a wrapped function, that one is static. For all of these, let the
 * preprocessor do the wrapping: compile this file and the callers, but not the library, with
 * -DSPEX_INTERCEPT -include THIS_FILE, and leave out the --wrap flags.
 *
 * Put the begin and the end hook around each call that is not wrapped. To declare them, define
 * SPEX_DECLARE_HOOKS and include this file.
 *
 *   -DSPEX_NO_WRAP_function     do not wrap that function; -DSPEX_NO_WRAP wraps none
 *   -DSPEX_MAY_BE_IDLE          say nothing at exit if no call was checked
 *   -DSPEX_COUNTED_REFERENCES   `destroy` drops a reference, and the object may live on
 *   -DSPEX_HAND_OVER_INTEGERS   integers that pass through it order memory, as pointers do
 *
 * Below, each pair's condition is followed by its clauses. Two calls are reported if they pass the
 * tests of a clause and their [keys] are equal. Z3 has proved that the clauses hold of every
 * execution whose condition is false, and of no other unless that is said.
@PAIRS@ */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

@TYPES@#ifdef __cplusplus
extern "C" {
#endif
/* `self` is any address that stays the object's own; where functions are wrapped, the one that they
 * are given. Call the first after making an object, and the second before ending it. */
void @PREFIX@_created(const volatile void *self);
void @PREFIX@_destroyed(const volatile void *self);
/* Call this on taking a further reference; `destroyed` then drops one. */
void @PREFIX@_retained(const volatile void *self);
/* For an object that is not as described, such as a table with other keys: it goes unchecked. */
void @PREFIX@_ignore(const volatile void *self);
/* Outputs that a call does not assign are 0. */
@DECLARATIONS@#ifdef __cplusplus
}
#endif

#if defined SPEX_INTERCEPT && __INCLUDE_LEVEL__ > 0
@REDIRECTIONS@#elif !defined SPEX_DECLARE_HOOKS
#define SPEX_NAME "@NAME@"
enum {
    SPEX_FIELDS_MAX = @FIELDS_MAX@,
    SPEX_KEYS_MAX = @KEYS_MAX@,
    SPEX_KEYLESS = @KEYLESS@,
    SPEX_TOUCHES_MAX = @TOUCHES_MAX@,
    SPEX_ONLY_CREATED = @ONLY_CREATED@, /* an object that was not seen to be made goes unchecked */
    SPEX_CALLER_LOCKS = @CALLER_LOCKS@
};

@TABLE@
@CALL@
@HISTORY@
@REPORT@@STALE_CHECKS@
/* ---- Hooks ---- */

@HELPERS@
void @PREFIX@_created(const volatile void *self) {
    spex_unpin(spex_detach(self));
    if (SPEX_ONLY_CREATED)
        spex_set_ignored(self, false);
}

void @PREFIX@_retained(const volatile void *self) {
    spex_retain(self);
}

SPEX_FRAME static void commutativity_race_in_ending_@STEM@(spex_object *object) {
    spex_watch(object, NULL);
    SPEX_WRITE(&object->whole);
    spex_watch(NULL, NULL);
}

void @PREFIX@_destroyed(const volatile void *self) {
#ifndef SPEX_COUNTED_REFERENCES
    spex_object *object = spex_drop_reference(self) ? spex_detach(self) : NULL;
    if (object)
        commutativity_race_in_ending_@STEM@(object);
    spex_unpin(object);
#endif
    (void)self;
}

void @PREFIX@_ignore(const volatile void *self) {
    spex_set_ignored(self, true);
}
@HOOKS@@WRAPPERS@#endif
