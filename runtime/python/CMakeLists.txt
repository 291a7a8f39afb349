find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(fmt REQUIRED)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS)
lento_find_sources(sources bindings)
lento_product_sources(_core ${sources})
target_link_libraries(_core PRIVATE lento::runtime fmt::fmt)
set_target_properties(_core PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR} INSTALL_RPATH $ORIGIN/${CMAKE_INSTALL_LIBDIR})
nanobind_add_stub(lento_stub MODULE _core OUTPUT _core.pyi PYTHON_PATH ${CMAKE_CURRENT_BINARY_DIR} DEPENDS _core)

# The package holds its own library and command, and is no part of a system's installation.
set(in_package COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY lento DESTINATION . ${in_package} PATTERN __pycache__ EXCLUDE)
install(TARGETS _core DESTINATION lento ${in_package})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_core.pyi DESTINATION lento ${in_package})
install(TARGETS lento DESTINATION lento/${CMAKE_INSTALL_BINDIR} ${in_package})
# Under its soname, since a wheel cannot hold a link.
install(FILES $<TARGET_FILE:lento_runtime> RENAME $<TARGET_SONAME_FILE_NAME:lento_runtime>
  DESTINATION lento/${CMAKE_INSTALL_LIBDIR} ${in_package})
add_custom_target(lento-python DEPENDS _core lento_stub lento)
