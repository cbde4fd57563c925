/* ---- The call under way ---- */

/* The first word of a key in an object's table. */
enum { SPEX_CLAUSE, SPEX_CONTENT, SPEX_ADDRESS, SPEX_INTEGER, SPEX_STALE };

static __thread struct {
    size_t depth;        /* a call within a call is part of it */
    spex_object *object; /* NULL if no call is being checked */
    spex_word exempt;    /* an object that this thread is making or ending */
    spex_word fields[SPEX_FIELDS_MAX];
    spex_word key[1 + SPEX_KEYS_MAX];
    /* Sets of fields. An output that is as it was before the call is doubtful: the call may have
     * stored that value, or none, which counts as 0. One whose address was null is unknown. */
    unsigned noted, doubtful, unknown;
    unsigned shown;  /* those that are in `fields`, noted or not */
    unsigned zeroed; /* the doubtful ones that are now read as 0 */
} spex_call;

/* Its name is in the report, so it must keep a frame and a body of its own. */
#ifdef __clang__
#define SPEX_FRAME __attribute__((noinline))
#else
#define SPEX_FRAME __attribute__((noipa))
#endif

static bool spex_saw_a_call, spex_checked_a_call;

SPEX_UNSEEN void spex_raise(bool *flag) {
    if (!__atomic_load_n(flag, __ATOMIC_RELAXED))
        __atomic_store_n(flag, true, __ATOMIC_RELAXED);
}

#ifndef SPEX_MAY_BE_IDLE
__attribute__((destructor)) SPEX_UNSEEN void spex_report_idleness(void) {
    if (!spex_saw_a_call)
        spex_say("spex: the shim of " SPEX_NAME " saw no call, so NOTHING was checked; the top of "
                 "its file says which calls it can see\n");
    else if (!spex_checked_a_call)
        spex_say("spex: the shim of " SPEX_NAME " saw calls only on objects that it leaves alone, "
                 "so NOTHING was checked\n");
}
#endif

SPEX_UNSEEN bool spex_enter(const volatile void *self) {
    spex_raise(&spex_saw_a_call);
    if (spex_call.depth++ > 0 || (self && (spex_word)self == spex_call.exempt))
        return false;
    spex_object *object = spex_pin((spex_word)self);
    if (object->ignored) {
        spex_unpin(object);
        return false;
    }
    spex_raise(&spex_checked_a_call);
    spex_call.object = object;
    spex_call.shown = 0;
    spex_call.noted = spex_call.doubtful = spex_call.unknown = spex_call.zeroed = 0;
    return true;
}

SPEX_UNSEEN void spex_set_ignored(const volatile void *self, bool ignored) {
    spex_object *object = spex_pin((spex_word)self);
    object->ignored = ignored;
    spex_unpin(object);
}

SPEX_UNSEEN void spex_retain(const volatile void *self) {
    spex_object *object = spex_pin((spex_word)self);
    __atomic_fetch_add(&object->references, 1, __ATOMIC_RELAXED);
    spex_unpin(object);
}

/* Whether it was the last. Only that thread is ordered after the others that dropped theirs. */
SPEX_UNSEEN bool spex_drop_reference(const volatile void *self) {
    if (spex_call.object && spex_call.object->self == (spex_word)self)
        return false;
    spex_object *object = spex_pin((spex_word)self);
    __tsan_release(&object->dropped);
    const bool last = __atomic_sub_fetch(&object->references, 1, __ATOMIC_ACQ_REL) == 0;
    if (last)
        __tsan_acquire(&object->dropped);
    spex_unpin(object);
    return last;
}

SPEX_UNSEEN bool spex_resume(void) {
    if (spex_call.depth == 0) {
        spex_say("spex: an end hook was called without its begin hook\n");
        abort();
    }
    return --spex_call.depth == 0 && spex_call.object;
}

SPEX_UNSEEN void spex_leave(void) {
    spex_unpin(spex_call.object);
    spex_call.object = NULL;
}

/* Returns the one that was exempt before. */
SPEX_UNSEEN spex_word spex_exempt(spex_word self) {
    const spex_word outer = spex_call.exempt;
    spex_call.exempt = self;
    return outer;
}

/* An operation that ends its own object and makes it again, as `clear` may, keeps its history. */
SPEX_UNSEEN spex_object *spex_detach(const volatile void *self) {
    const bool own = spex_call.object && spex_call.object->self == (spex_word)self;
    return own ? NULL : spex_remove((spex_word)self);
}

SPEX_UNSEEN spex_word spex_output(unsigned field, bool given, spex_word before, spex_word after) {
    if (spex_call.depth == 1) {
        spex_call.unknown |= (unsigned)!given << field;
        spex_call.doubtful |= (unsigned)(after == before && after != 0) << field;
    }
    return after;
}

/* For a field that only a report needs. */
SPEX_UNSEEN void spex_show(unsigned field, spex_word value) {
    spex_call.fields[field] = value;
    spex_call.shown |= 1U << field;
}

SPEX_UNSEEN void spex_note(unsigned field, spex_word value) {
    spex_show(field, value);
    spex_call.noted |= 1U << field;
}

/* Notes the object's own copy of the bytes, which their size precedes and a zero follows. Equal
 * ones then have one address, and the call may free its argument. */
SPEX_UNSEEN void spex_note_content(unsigned field, const void *data, size_t size) {
    enum { USUAL_WORDS = 16 };
    spex_hide();
    const size_t length = 3 + size / sizeof(spex_word);
    spex_word usual[USUAL_WORDS];
    spex_word *key = length <= USUAL_WORDS ? usual : spex_allocate(length * sizeof *key);
    key[0] = SPEX_CONTENT;
    key[1] = size;
    key[length - 1] = 0;
    __builtin_memcpy(key + 2, data, size);
    spex_note(field, (spex_word)(spex_intern(spex_call.object, key, length, 0) + 2));
    if (key != usual)
        free(key);
    spex_reveal();
}

SPEX_UNSEEN size_t spex_content_size(spex_word content) {
    return content ? ((const spex_word *)content)[-1] : 0;
}

/* A doubtful string may be no string at all. */
SPEX_UNSEEN void spex_note_text(unsigned field, const char *text) {
    spex_call.unknown |= spex_call.doubtful & 1U << field;
    spex_note(field, 0);
    if (!text || spex_call.unknown >> field & 1)
        return;
    spex_hide();
    spex_note_content(field, text, __builtin_strlen(text));
    spex_reveal();
}

/* A size of 2 GiB or more is taken for a negative one, which asks the function to find the end. */
SPEX_UNSEEN void spex_note_bytes(unsigned field, const void *data, size_t size) {
    spex_note(field, 0);
    if (size > INT32_MAX || (size > 0 && !data))
        spex_call.unknown |= 1U << field;
    else if (size > 0)
        spex_note_content(field, data, size);
}

#define SPEX_BYTES(content) ((spex_bytes){(const void *)(content), spex_content_size(content)})

SPEX_UNSEEN spex_word spex_field(unsigned field) {
    return spex_call.zeroed >> field & 1 ? 0 : spex_call.fields[field];
}

/* Steps through the ways to read the doubtful fields; false after the last. */
SPEX_UNSEEN bool spex_next_reading(void) {
    const unsigned doubtful = spex_call.doubtful & spex_call.noted;
    spex_call.zeroed = (spex_call.zeroed - doubtful) & doubtful;
    return spex_call.zeroed != 0;
}

/* A call with a field that matters and is unknown conflicts with every other. */
SPEX_UNSEEN bool spex_is_blind(void) {
    return spex_call.unknown & spex_call.noted;
}

SPEX_UNSEEN spex_stand_in *spex_whole(void) {
    return &spex_call.object->whole;
}

SPEX_UNSEEN void spex_key(size_t index, spex_word value) {
    spex_call.key[1 + index] = value;
}

/* Those of the `length` values given to spex_key. */
SPEX_UNSEEN spex_stand_in *spex_stand_ins(size_t length, size_t count) {
    if (length == 0)
        return spex_call.object->keyless;
    spex_call.key[0] = SPEX_CLAUSE;
    return (spex_stand_in *)(spex_intern(spex_call.object, spex_call.key, 1 + length, count) + 1 +
                             length);
}

/* With the object's own lock hidden, what was written to a payload before it went in must still be
 * ordered before what is done with it after it comes out. The giver releases before the call, and
 * the taker acquires after touching its stand-ins, so the two calls themselves stay unordered. */
SPEX_UNSEEN void spex_hand_over(void (*order)(void *), spex_word kind, spex_word value,
                                size_t length) {
    const spex_word key[] = {kind, value, spex_call.fields[0]};
    if (kind == SPEX_INTEGER || value >= 4096) /* below that is no memory */
        order(spex_intern(spex_call.object, key, length, 1) + length);
}

/* What comes out under a key, the call's first argument, was put in under that key. */
enum { SPEX_ANY_KEY = 2, SPEX_THIS_KEY = 3 };

#define SPEX_GIVE(kind, value, key) SPEX_HAND_OVER_##kind(__tsan_release, (spex_word)(value), key)
#define SPEX_TAKE(kind, value, key) SPEX_HAND_OVER_##kind(__tsan_acquire, (spex_word)(value), key)
#define SPEX_HAND_OVER_ADDRESS(order, value, key) spex_hand_over(order, SPEX_ADDRESS, value, key)
#ifdef SPEX_HAND_OVER_INTEGERS
#define SPEX_HAND_OVER_INTEGER(order, value, key) spex_hand_over(order, SPEX_INTEGER, value, key)
#else
#define SPEX_HAND_OVER_INTEGER(order, value, key) (void)0
#endif
