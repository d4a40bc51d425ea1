# Run at every build. It rewrites provenance.cpp only when the commit has changed.
set(COMMIT unknown)
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git rev-parse --short=12 HEAD WORKING_DIRECTORY ${SOURCE}
                  OUTPUT_VARIABLE head OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
                  RESULT_VARIABLE status)
  execute_process(COMMAND git --no-optional-locks status --porcelain -- src CMakeLists.txt
                  WORKING_DIRECTORY ${SOURCE} OUTPUT_VARIABLE changes ERROR_QUIET)
  if(status EQUAL 0 AND changes)
    set(COMMIT ${head}-dirty)
  elseif(status EQUAL 0)
    set(COMMIT ${head})
  endif()
endif()
configure_file(${SOURCE}/src/wavemap/io/provenance.cpp.in ${OUTPUT} @ONLY)
