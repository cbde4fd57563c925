add_library(root root.c)
target_link_libraries(root PRIVATE m)
