"""How each RPC is called over HTTP. The server and the OpenAPI document both go by this."""

from dataclasses import dataclass

from google.protobuf.descriptor import MethodDescriptor
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from paretoshop.v1 import orchestrator_pb2

SERVICE = orchestrator_pb2.DESCRIPTOR.services_by_name["OrchestratorService"]
KEY_HEADER = "Idempotency-Key"
JSON = "application/json"
EVENTS = "text/event-stream"


@dataclass(frozen=True, slots=True)
class Method:
    rpc: MethodDescriptor

    @property
    def path(self) -> str:
        return f"/{SERVICE.full_name}/{self.rpc.name}"

    @property
    def request(self) -> type[Message]:
        return GetMessageClass(self.rpc.input_type)

    @property
    def verbs(self) -> tuple[str, ...]:
        """Browsers and proxies repeat a GET unasked, so it may do no more than watch."""
        return ("POST", "GET") if self.rpc.name.startswith("Watch") else ("POST",)

    @property
    def content_types(self) -> tuple[str, ...]:
        """What a request may be written in, the simplest first."""
        enveloped = ("application/connect+json", "application/connect+proto")
        if self.rpc.client_streaming:
            return enveloped
        return (JSON, *enveloped) if self.rpc.server_streaming else (JSON, "application/proto")

    @property
    def key_field(self) -> str:
        """The field that the Idempotency-Key fills. Empty if the request has none."""
        asked = self.rpc.input_type.fields_by_name
        if "replan" in asked:
            return "replan.request_id"
        return "request_id" if "request_id" in asked else ""


METHODS = {rpc.name: Method(rpc) for rpc in SERVICE.methods}
