    if ((@TEST@) && !@PREFIX@_acquire(spex_owner, @MODE@, @HASH@))
        return false;
