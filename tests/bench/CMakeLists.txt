pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(deltaplan-bench ${sources})
target_compile_definitions(deltaplan-bench PRIVATE _XOPEN_SOURCE=700)
target_link_libraries(deltaplan-bench PRIVATE deltaplan_core PkgConfig::JANSSON Threads::Threads)
