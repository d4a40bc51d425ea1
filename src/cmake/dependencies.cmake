# What the libraries link to. The installed package includes this file too, so the list is in one
# place. No versions are asked for: Eigen 5 refuses a request for 3.x.
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED CONFIG COMPONENTS iostreams filesystem)
find_package(Ceres REQUIRED QUIET)
find_package(fmt REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(hwy REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(tomlplusplus REQUIRED)
