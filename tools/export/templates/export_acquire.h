
static inline bool @NAME@(@PREFIX@_owner *spex_owner@PARAMETERS@) {
    (void)spex_owner;
@UNUSED@@LOCKS@    return true;
}
