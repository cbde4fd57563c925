
# Each is called whenever its `requires` (over the arguments) and its `guard` (C, over `self` and
# the arguments) allow, and with neither at any time.
operations:
