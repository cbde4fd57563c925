# Drafted by `spex init`, so check it. Paths are relative to this file.
# As it stands, spex tests the code. Add `state`, and a `model` to each operation, and it proves.
spex: 1
