# Calls find_package(splitvi) with the arguments in REQUEST.
cmake_minimum_required(VERSION 3.22)
project(request LANGUAGES CXX)

separate_arguments(REQUEST)
find_package(splitvi ${REQUEST})
message(NOTICE "found ${splitvi_FOUND}, openmp ${splitvi_openmp_FOUND}, mpi ${splitvi_mpi_FOUND}")
