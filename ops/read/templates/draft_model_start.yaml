# Drafted by `spex init --model`, so check it. Paths are relative to this file.
# The model was inferred by testing the code. spex proves conditions from it, and audits the code
# against it on every run.
spex: 1
