
static inline @PREFIX@_inverse @NAME@(@PARAMETERS@) {
    @PREFIX@_inverse spex_undo = {@PREFIX@_nothing, {0}};
@UNUSED@    if (@TEST@) {
@USUAL@    } else {
@OF_ZERO@    }
    return spex_undo;
}
