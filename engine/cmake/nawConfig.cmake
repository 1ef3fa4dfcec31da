include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(TBB 2021)
include(${CMAKE_CURRENT_LIST_DIR}/nawTargets.cmake)
