cmake_minimum_required(VERSION 3.18)
project(paretoshop-client LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)

get_filename_component(PROTO_ROOT ../../protos ABSOLUTE)
file(GLOB PROTOS CONFIGURE_DEPENDS ${PROTO_ROOT}/paretoshop/v1/*.proto)

# Parsing the headers is most of the work, so all generated code is one translation unit.
# Each file has two statics of the same names, which are renamed to keep them apart.
set(GENERATED paretoshop/v1/orchestrator.grpc.pb.cc)
set(UNITY "#include \"${GENERATED}\"\n")
foreach(proto IN LISTS PROTOS)
  get_filename_component(name ${proto} NAME_WE)
  list(APPEND GENERATED paretoshop/v1/${name}.pb.cc)
  string(APPEND UNITY
    "#define schemas ${name}_schemas\n"
    "#define file_default_instances ${name}_default_instances\n"
    "#include \"paretoshop/v1/${name}.pb.cc\"\n"
    "#undef schemas\n"
    "#undef file_default_instances\n")
endforeach()
file(CONFIGURE OUTPUT api.cc CONTENT "${UNITY}")
set_source_files_properties(${GENERATED} PROPERTIES HEADER_FILE_ONLY ON)

# With code_size, messages are read and written by the library, and not by code of their own.
add_custom_command(
  OUTPUT ${GENERATED}
  DEPENDS ${PROTOS}
  COMMAND protobuf::protoc -I${PROTO_ROOT} --cpp_out=code_size:. --grpc_out=.
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${PROTOS}
  VERBATIM)

add_library(api api.cc ${GENERATED})
target_link_libraries(api PUBLIC protobuf::libprotobuf gRPC::grpc++)
target_include_directories(api SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})

add_executable(paretoshop-client main.cc)
target_link_libraries(paretoshop-client PRIVATE api)
target_compile_options(paretoshop-client PRIVATE -Wall -Wextra)
