// Solves a shop on a paretoshop server.
//
// The front goes to standard error as it changes. The solution with the shortest makespan goes to
// standard output, as a result that `paretoshop check` reads.

#include <google/protobuf/util/json_util.h>
#include <grpcpp/grpcpp.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

#include "paretoshop/v1/orchestrator.grpc.pb.h"

namespace {

namespace json = google::protobuf::util;
namespace v1 = paretoshop::v1;

using Orchestrator = v1::OrchestratorService::Stub;
using Front = std::map<std::uint32_t, v1::Solution>;

// The schedule of a large shop is over gRPC's default of 4 MiB.
constexpr int kMaxMessageBytes = 256 << 20;

struct Outcome {
  v1::Run run;
  Front front;
};

// gRPC and protobuf each have a status type of their own.
template <typename Status>
void Check(const Status& status, const std::string& context) {
  if (!status.ok()) throw std::runtime_error(context + ": " + status.ToString());
}

void Check(const grpc::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.error_message());
}

// A shop file is the protobuf JSON form of Shop.
v1::Shop ReadShop(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read a shop from " + path);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  v1::Shop shop;
  Check(json::JsonStringToMessage(text, &shop), "cannot read a shop from " + path);
  return shop;
}

std::uint32_t ReadGenerations(std::string_view text) {
  std::uint32_t count = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, count);
  if (error != std::errc() || stop != end) throw std::runtime_error("GENERATIONS is a count");
  return count;
}

std::unique_ptr<Orchestrator> Connect(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  return v1::OrchestratorService::NewStub(
      grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
}

void Authorize(grpc::ClientContext& context) {
  if (const char* token = std::getenv("PARETOSHOP_TOKEN")) {
    context.AddMetadata("authorization", std::string("Bearer ") + token);
  }
}

void PrintFront(const v1::Run& run, const Front& front) {
  std::cerr << std::setprecision(15) << "generation " << run.progress().generation() << '\n';
  for (const auto& [id, solution] : front) {
    const std::map<std::string, double> by_name(solution.objectives().begin(),
                                                solution.objectives().end());
    std::cerr << "  #" << id;
    for (const auto& [name, value] : by_name) std::cerr << ' ' << name << '=' << value;
    std::cerr << '\n';
  }
}

// Applies each update to a copy of the front, until the run ends.
Outcome Solve(Orchestrator& orchestrator, const v1::SolveRequest& request) {
  grpc::ClientContext context;
  Authorize(context);
  const auto stream = orchestrator.Solve(&context, request);
  v1::Run run;
  Front front;
  for (v1::SolveResponse response; stream->Read(&response);) {
    const v1::Update& update = response.update();
    run = update.run();
    if (update.snapshot()) front.clear();
    for (const std::uint32_t id : update.removed()) front.erase(id);
    for (const v1::Solution& solution : update.added()) front[solution.id()] = solution;
    if (!update.added().empty() || !update.removed().empty()) PrintFront(run, front);
  }
  Check(stream->Finish());
  if (run.state() != v1::RUN_STATE_FINISHED) throw std::runtime_error(run.message());
  return {run, front};
}

v1::Solution FetchShortest(Orchestrator& orchestrator, const Outcome& outcome) {
  const auto& [run, front] = outcome;
  if (front.empty()) throw std::runtime_error("the front is empty: " + run.message());
  const auto shortest = std::min_element(front.begin(), front.end(), [](auto& a, auto& b) {
    return a.second.objectives().at("makespan") < b.second.objectives().at("makespan");
  });
  v1::GetSolutionRequest request;
  request.set_run_id(run.id());
  request.set_solution_id(shortest->first);

  grpc::ClientContext context;
  Authorize(context);
  v1::GetSolutionResponse response;
  Check(orchestrator.GetSolution(&context, request, &response));
  return response.solution();
}

void PrintResult(const v1::Solution& solution) {
  json::JsonPrintOptions options;
  options.always_print_primitive_fields = true;  // A start of 0 is a value like any other.
  options.preserve_proto_field_names = true;
  std::string text;
  Check(json::MessageToJsonString(solution, &text, options), "cannot write the solution");
  std::cout << R"({"format_version": 1, "solutions": [)" << text << "]}\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) {
    throw std::runtime_error("usage: paretoshop-client HOST:PORT SHOP.json GENERATIONS");
  }
  v1::SolveRequest request;
  *request.mutable_shop() = ReadShop(argv[2]);
  request.mutable_settings()->set_generations(ReadGenerations(argv[3]));

  const auto orchestrator = Connect(argv[1]);
  PrintResult(FetchShortest(*orchestrator, Solve(*orchestrator, request)));
  return EXIT_SUCCESS;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return EXIT_FAILURE;
}
