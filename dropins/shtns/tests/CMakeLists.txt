cmake_minimum_required(VERSION 3.16)
project(model CXX)
find_package(shtns 3.7 REQUIRED)

add_executable(shared client.cpp)
target_link_libraries(shared PRIVATE shtns::shtns)

add_executable(static client.cpp)
target_link_libraries(static PRIVATE shtns::static)
