
SPEX_FRAME static void @RACE@(spex_record *call) {
    if (spex_is_blind()) {
        SPEX_WRITE(spex_touching(call, spex_whole(), SPEX_WRITES));
        return;
    }
@TOUCHES@@ACT@}

@BEGIN@ {
    if (!spex_enter(self))
        return;
    SPEX_LOAD(spex_whole());
@ARGUMENTS@@GIVE@    spex_hide();
}

@END@ {
    if (!spex_resume())
        return;
    spex_reveal();
@RESULTS@    spex_record *const spex_this_call = spex_watch_call(@INDEX@);
    do
        @RACE@(spex_this_call);
    while (spex_next_reading());
    spex_watch(NULL, NULL);
@TAKE@    spex_leave();
}
