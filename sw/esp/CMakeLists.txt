cmake_minimum_required(VERSION 3.16)

# Keep the generated configuration with the rest of the output.
set(SDKCONFIG ${CMAKE_BINARY_DIR}/sdkconfig)
set(COMPONENTS main)

include($ENV{IDF_PATH}/tools/cmake/project.cmake)
project(openrfu_radio)
