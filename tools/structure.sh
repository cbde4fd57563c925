#!/bin/bash
# Checks what the compiler cannot: no files call each other in a circle, and no two types share a
# name. Needs a finished build; BUILD names another build folder than build.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${BUILD:-build}

sources() {
    git ls-files -- "$@" ':!:*/templates/*' ':!:tests' ':!:specs' ':!:docs'
}

# Prints "CALLER CALLEE" for each pair of source files.
calls() {
    find "$build/CMakeFiles" -name '*.c.o' | sed -E 's|(.*\.dir/)(.*)\.o$|\2 &|' |
        grep -F -w -f <(sources '*.c') | cut -d' ' -f2 | xargs nm --print-file-name --extern-only |
        sed -E 's|^.*\.dir/([^:]*)\.o:[0-9a-f ]* (.) |\1 \2 |' |
        awk '$2 == "U" { uses[$1 " " $3]; next } { home[$3] = $1 }
             END { for (use in uses) { split(use, w, " "); if (w[2] in home) print w[1], home[w[2]] } }'
}

# Prints "NAME FILE" for each type that a file defines or declares. A header may declare a type
# that the .c file of the same name defines.
types() {
    sources '*.c' '*.h' |
        xargs grep -HoP '^(\} |typedef (struct|enum|union) (\w+ |\{.*\} )|typedef (const )?\w+ \*?)\K[A-Z]\w+(?=[;(])' |
        sed -E 's/(.*)\.[ch]:(.*)/\2 \1/' | sort -u
}

status=0
calls | tsort >/dev/null || status=1
types | awk '{ count[$1]++; files[$1] = files[$1] " " $2 }
    END { for (name in count) if (count[name] > 1) { print "The type " name " is defined in" files[name]; twice = 1 }
          exit twice }' >&2 || status=1
exit "$status"
