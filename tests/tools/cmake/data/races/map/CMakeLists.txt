add_library(map map.c)
spex_add(map DESCRIPTIONS map.yaml RESULTS known EXPORTS tsan)
