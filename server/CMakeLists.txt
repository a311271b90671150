find_package(Threads REQUIRED)
pkg_check_modules(SERVER_LIBRARIES REQUIRED IMPORTED_TARGET libmicrohttpd libuv sqlite3>=3.35 nettle zlib libnats)

set(openapi ${PROJECT_SOURCE_DIR}/api/openapi.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${openapi})
file(READ ${openapi} bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(CONFIGURE OUTPUT openapi_bytes.h CONTENT "static const unsigned char OPENAPI_BYTES[] = {${bytes}};\n")

# All but main, so that the unit tests and the fuzzers can link it too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(deltaplan_service STATIC ${sources})
target_compile_definitions(deltaplan_service PUBLIC DELTAPLAN_VERSION="${PROJECT_VERSION}")
target_include_directories(deltaplan_service PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(deltaplan_service PUBLIC deltaplan_api deltaplan_console PkgConfig::SERVER_LIBRARIES Threads::Threads)

add_executable(deltaplan-server main.c)
target_link_libraries(deltaplan-server PRIVATE deltaplan_service)
