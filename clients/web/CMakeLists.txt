find_path(DELTAPLAN_THREE_DIR build/three.module.js NO_DEFAULT_PATH
  PATHS /usr/share/javascript/three ${PROJECT_SOURCE_DIR}/node_modules/three
  DOC "The folder of three.js r111, which holds build/ and examples/")
if(NOT DELTAPLAN_THREE_DIR)
  message(FATAL_ERROR "The console needs three.js. Install the package libjs-three, or run `npm ci` in the project's root.")
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
string(REPLACE ${CMAKE_CURRENT_SOURCE_DIR}/page "" urls "${sources}")
foreach(file build/three.module.js examples/jsm/controls/OrbitControls.js)
  list(APPEND sources ${DELTAPLAN_THREE_DIR}/${file})
  list(APPEND urls /three/${file})
endforeach()

add_custom_command(OUTPUT console_files.c
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=console_files.c "-DSOURCES=${sources}" "-DURLS=${urls}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${sources} embed.cmake
  COMMENT "Embedding the console"
  VERBATIM)
add_library(deltaplan_console STATIC console.c console_files.c)
target_include_directories(deltaplan_console PUBLIC ${PROJECT_SOURCE_DIR})
