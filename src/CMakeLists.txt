# Simulating and plotting are separate libraries, so that neither has to change with the other.
function(wavemap_library name)
  add_library(wavemap_${name} STATIC ${ARGN})
  add_library(wavemap::${name} ALIAS wavemap_${name})
  set_target_properties(wavemap_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_compile_options(wavemap_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(wavemap_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                                                    $<BUILD_INTERFACE:${forwarding_headers}>
                                                    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  wavemap_flags(wavemap_${name})
endfunction()

file(GLOB_RECURSE solver CONFIGURE_DEPENDS wavemap/grid/*.cpp wavemap/formula/*.cpp
     wavemap/model/*.cpp wavemap/steppers/*.cpp wavemap/diagnostics/*.cpp wavemap/settings/*.cpp
     wavemap/evolve/*.cpp wavemap/radial/*.cpp wavemap/analysis/*.cpp)
list(FILTER solver EXCLUDE REGEX "/mpi_team.cpp$")
wavemap_library(solver ${solver})
wavemap_precompile(wavemap_solver -O1)
# Highway reads the kernels once for each instruction set, so they are joined in a file that it can
# include. They are vector code already, and -O3 would only copy their loops.
set(kernels steppers/detail/sweep_kernel steppers/detail/free_kernel diagnostics/detail/row_sums
            formula/detail/elementary)
list(TRANSFORM kernels REPLACE ".+" "wavemap/\\0.cpp")
# The fuzzer only parses, and Clang needs more than ten minutes to instrument one of them. Watching
# the scope of each of their vectors would make the sanitized build of them four times as long.
set(kernel_options $<${wavemap_release}:-O2> $<$<CONFIG:Fuzz>:-fno-sanitize=all>
                   $<$<CONFIG:Sanitized>:-fno-sanitize-address-use-after-scope>)
list(TRANSFORM kernels REPLACE ".+" "#include \"\\0\"\n" OUTPUT_VARIABLE lines)
list(JOIN lines "" lines)
set(unit ${CMAKE_CURRENT_BINARY_DIR}/units/kernels.cpp)
file(CONFIGURE OUTPUT ${unit} CONTENT "#define HWY_TARGET_INCLUDE \"@unit@\"\n@lines@" @ONLY)
target_sources(wavemap_solver PRIVATE ${unit})
set_source_files_properties(${kernels} PROPERTIES HEADER_FILE_ONLY ON SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(${unit} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS "${kernel_options}")
# Only loops over nodes repay full optimisation.
wavemap_unit(wavemap_solver setup LEVEL -O1
             FILES wavemap/analysis/*.cpp wavemap/settings/*.cpp wavemap/evolve/*.cpp
                   wavemap/formula/*.cpp
                   wavemap/model/detail/*.cpp wavemap/model/formula.cpp wavemap/model/equation.cpp
                   wavemap/model/profiles.cpp wavemap/model/potential.cpp
                   wavemap/grid/*axis.cpp wavemap/grid/detail/*.cpp
                   wavemap/steppers/method.cpp wavemap/steppers/free_evolution.cpp
                   wavemap/steppers/detail/passes.cpp wavemap/steppers/detail/tryout.cpp
                   wavemap/diagnostics/track*.cpp wavemap/diagnostics/detail/scale_history.cpp
                   wavemap/radial/detail/run.cpp wavemap/radial/evolution.cpp)
wavemap_unit(wavemap_solver loops LEVEL -O3 FILES wavemap/*.cpp)
# The sanitized build optimises only this library: elsewhere that would cost more than it saves.
target_compile_options(wavemap_solver PRIVATE $<$<CONFIG:Sanitized>:-O1>)
target_link_libraries(wavemap_solver PUBLIC Boost::headers Eigen3::Eigen
                      PRIVATE Ceres::ceres fmt::fmt hwy::hwy OpenMP::OpenMP_CXX)

set(provenance ${CMAKE_CURRENT_BINARY_DIR}/provenance.cpp)
add_custom_target(wavemap_provenance BYPRODUCTS ${provenance} VERBATIM COMMENT "Recording the commit"
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${provenance}
          -DVERSION=${PROJECT_VERSION} "-DCOMPILER=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/provenance.cmake)

# Clients link to wavemap::io for the runs as well as the formats.
file(GLOB_RECURSE io CONFIGURE_DEPENDS wavemap/io/*.cpp wavemap/runs/*.cpp)
wavemap_library(io ${io} ${provenance})
add_dependencies(wavemap_io wavemap_provenance)
wavemap_directs(wavemap_io)
wavemap_unit(wavemap_io tables LEVEL -O1
             FILES wavemap/io/csv_*.cpp wavemap/io/files.cpp wavemap/io/detail/hdf5.cpp
                   wavemap/io/detail/series_file.cpp wavemap/runs/detail/radial_evolution.cpp
                   wavemap/runs/detail/tables.cpp)
wavemap_unit(wavemap_io runs FILES wavemap/io/*.cpp wavemap/runs/*.cpp)
target_link_libraries(wavemap_io PUBLIC wavemap_solver
                      PRIVATE Boost::headers fmt::fmt HDF5::HDF5 Iconv::Iconv
                              nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX tomlplusplus::tomlplusplus)

find_path(GNUPLOT_IOSTREAM_INCLUDE_DIR gnuplot-iostream.h REQUIRED)
file(GLOB_RECURSE plot CONFIGURE_DEPENDS wavemap/plot/*.cpp)
wavemap_library(plot ${plot})
wavemap_precompile(wavemap_plot -O1)
wavemap_unit(wavemap_plot plot FILES wavemap/plot/*.cpp)
target_compile_options(wavemap_plot PRIVATE $<${wavemap_release}:-O1>)
target_include_directories(wavemap_plot SYSTEM PRIVATE ${GNUPLOT_IOSTREAM_INCLUDE_DIR})
target_link_libraries(wavemap_plot PUBLIC wavemap_io PRIVATE Boost::filesystem Boost::iostreams fmt::fmt)

# The commands are a library too, so that a client's program can be all that wavemap is.
find_package(CLI11 REQUIRED)
file(GLOB cli CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER cli EXCLUDE REGEX "/(launch_[a-z]+|main).cpp$")
wavemap_library(cli ${cli})
target_link_libraries(wavemap_cli PUBLIC wavemap_plot
                      PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
wavemap_join(wavemap_cli 0)
wavemap_directs(wavemap_cli)

# They start as one process or through MPI. The installed package chooses again, by what a client has.
wavemap_library(launch_serial cli/launch_serial.cpp)
target_link_libraries(wavemap_launch_serial PRIVATE wavemap_solver)
wavemap_directs(wavemap_launch_serial)
set(launch wavemap_launch_serial)
if(WAVEMAP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  wavemap_library(mpi wavemap/grid/mpi_team.cpp)
  target_link_libraries(wavemap_mpi PUBLIC MPI::MPI_CXX)
  wavemap_library(launch_mpi cli/launch_mpi.cpp)
  target_link_libraries(wavemap_launch_mpi PRIVATE wavemap_mpi wavemap_solver)
  target_compile_options(wavemap_launch_mpi PRIVATE $<${wavemap_release}:-O0>)
  set(launch wavemap_launch_mpi)
endif()
target_link_libraries(wavemap_cli INTERFACE $<BUILD_INTERFACE:${launch}>)

add_library(wavemap INTERFACE)
add_library(wavemap::wavemap ALIAS wavemap)
target_link_libraries(wavemap INTERFACE wavemap_cli)

add_executable(wavemap_program cli/main.cpp)
set_target_properties(wavemap_program PROPERTIES OUTPUT_NAME wavemap)
target_link_libraries(wavemap_program PRIVATE wavemap)
wavemap_flags(wavemap_program)
add_dependencies(wavemap_program wavemap_launch_serial)  # which is installed with it

if(PROJECT_IS_TOP_LEVEL)
  file(GLOB_RECURSE study CONFIGURE_DEPENDS study/*.cpp)
  list(FILTER study EXCLUDE REGEX "/main.cpp$")
  # Nothing refers to a section, so a linker would leave it in an archive.
  add_library(wavemap_sections OBJECT EXCLUDE_FROM_ALL ${study})
  target_link_libraries(wavemap_sections PUBLIC wavemap_plot fmt::fmt
                        PRIVATE nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
  wavemap_directs(wavemap_sections)
  wavemap_unit(wavemap_sections support
               FILES study/support/*.cpp study/publish.cpp study/beyond/performance.cpp)
  wavemap_unit(wavemap_sections methods LEVEL -O2 FILES study/beyond/methods.cpp)  # it has a stepper
  wavemap_join(wavemap_sections 8)  # few enough that an edit compiles in seconds
  add_executable(wavemap-study EXCLUDE_FROM_ALL study/main.cpp)
  target_link_libraries(wavemap-study PRIVATE wavemap_sections)
  wavemap_flags(wavemap_sections)
  wavemap_flags(wavemap-study)
  wavemap_directs(wavemap-study)
  configure_file(cmake/versions.csv.in ${PROJECT_BINARY_DIR}/versions.csv @ONLY)
endif()
