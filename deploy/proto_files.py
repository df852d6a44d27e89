"""The protos as protoc reads them, with their comments."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from google.protobuf.descriptor_pb2 import FileDescriptorProto, FileDescriptorSet

ROOT = Path(__file__).resolve().parents[1]
PROTOS = ROOT / "protos"

# The numbers of the descriptor's fields and the indices in them that lead to an element.
Location = tuple[int, ...]


def compile_protos(protos: Path) -> list[FileDescriptorProto]:
    sources = sorted(protos.rglob("*.proto"))
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "descriptors")
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{protos}", "--include_source_info"]
        subprocess.run([*protoc, f"--descriptor_set_out={output}", *sources], check=True)
        return list(FileDescriptorSet.FromString(output.read_bytes()).file)


def comments_in(file: FileDescriptorProto) -> dict[Location, str]:
    return {
        tuple(location.path): re.sub(r"(?m)^ ", "", location.leading_comments).strip()
        for location in file.source_code_info.location
    }
