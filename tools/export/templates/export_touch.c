    if (@TEST@) { /* @ROLE@ */
        key@KEY@ = key@KEY@ ? key@KEY@ : @LOOKUP@;
        @ACCESS@(spex_touching(call, key@KEY@ + @PLACE@, @ACCESS@S));
    }
