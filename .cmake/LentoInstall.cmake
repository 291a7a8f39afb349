include(CMakePackageConfigHelpers)

install(TARGETS lento_agents EXPORT lento-targets)
install(DIRECTORY agents DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lento FILES_MATCHING PATTERN *.hpp)

if(LENTO_RUNTIME)
  install(TARGETS lento_runtime EXPORT lento-targets)
  # These are the runtime's API, and must stay compatible. The other headers are its own.
  foreach(header
      actors/cluster/credentials actors/observer actors/run actors/worker
      analysis/report/report analysis/wording
      log/output log/records log/summary
      network/balance network/builder network/choice network/components network/generators network/graph
      network/input_error network/network network/read_network network/read_options network/text
      network/spectrum/fsn network/spectrum/plant network/spectrum/spectrum
      scenario/fleet scenario/plan scenario/read_scenario scenario/scenario)
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES runtime/${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/lento/runtime/${folder})
  endforeach()
endif()

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lento)
install(EXPORT lento-targets NAMESPACE lento:: DESTINATION ${package_dir})
write_basic_package_version_file(lento-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES .cmake/lento-config.cmake ${PROJECT_BINARY_DIR}/lento-config-version.cmake DESTINATION ${package_dir})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The Lento maintainers")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libeigen3-dev)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
