# `cmake --install`, and the Debian package that `cpack` makes of the same files.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(manual ${PROJECT_BINARY_DIR}/spex.1)
set(completion ${PROJECT_BINARY_DIR}/spex.bash)
add_custom_command(OUTPUT ${manual} ${completion} DEPENDS spex VERBATIM
                   COMMAND spex manual --format man -o ${manual}
                   COMMAND spex manual --format bash -o ${completion})
add_custom_target(spex_manual ALL DEPENDS ${manual} ${completion})

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/spex)
set(package ${PROJECT_BINARY_DIR}/package)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/spexConfig.cmake.in
                              ${package}/spexConfig.cmake INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_BINDIR)
write_basic_package_version_file(${package}/spexConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)

install(TARGETS spex)
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completion} RENAME spex
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${package}/spexConfig.cmake ${package}/spexConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/spex_add.cmake ${CMAKE_CURRENT_LIST_DIR}/spex_check.cmake
              ${CMAKE_CURRENT_LIST_DIR}/spex_settings.cmake.in DESTINATION ${package_folder})
install(DIRECTORY docs specs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# dpkg-shlibdeps finds the libraries that spex is linked with. It cannot see the compiler that spex
# runs, nor libclang and its headers, which are loaded only to read a header.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The spex project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "gcc | clang | c-compiler, libc6-dev | libc-dev, libclang1-14, libclang-common-14-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pkg-config")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "For each pair of operations, spex learns the condition under which two calls
can be swapped, proves it against a model with Z3, and tests the real code
against that model.")
include(CPack)
