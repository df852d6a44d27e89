cmake_minimum_required(VERSION 3.18)
project(paretoshop-client LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)

get_filename_component(PROTO_ROOT ../../protos ABSOLUTE)
set(NAMES explanation orchestrator planning remedies risk run shop solution)
list(TRANSFORM NAMES REPLACE ".+" "${PROTO_ROOT}/paretoshop/v1/\\0.proto" OUTPUT_VARIABLE PROTOS)
list(TRANSFORM NAMES REPLACE ".+" "paretoshop/v1/\\0.pb.cc" OUTPUT_VARIABLE GENERATED)
list(APPEND GENERATED paretoshop/v1/orchestrator.grpc.pb.cc)

add_custom_command(
  OUTPUT ${GENERATED}
  DEPENDS ${PROTOS}
  COMMAND protobuf::protoc -I${PROTO_ROOT} --cpp_out=. --grpc_out=.
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${PROTOS}
  VERBATIM)

add_library(api ${GENERATED})
target_link_libraries(api PUBLIC protobuf::libprotobuf gRPC::grpc++)
target_include_directories(api SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})

add_executable(paretoshop-client main.cc)
target_link_libraries(paretoshop-client PRIVATE api)
target_compile_options(paretoshop-client PRIVATE -Wall -Wextra)
