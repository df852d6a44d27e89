"""Every RPC of the API, read from the protos, so that a new one cannot go untested."""

from paretoshop.v1 import decoder_pb2, evolution_pb2, local_search_pb2, orchestrator_pb2

_FILES = {
    "orchestrator": orchestrator_pb2,
    "decoder": decoder_pb2,
    "evolution": evolution_pb2,
    "local-search": local_search_pb2,
}
METHODS = [
    (role, method)
    for role, file in _FILES.items()
    for service in file.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]


def raw_call(channel, method, data, metadata=()):
    """The bytes of the first response to the bytes of a request."""
    path = f"/{method.containing_service.full_name}/{method.name}"
    return next(channel.unary_stream(path)(data, metadata=metadata, timeout=120))
