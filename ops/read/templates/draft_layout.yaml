
# These show how the object is stored. They have no pairs, and tell no states apart; a pair whose
# order one of them would show gets a note. If callers depend on one, move it to `operations`.
layout:
