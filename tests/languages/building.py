"""Builds the clients. Each function returns the folder that has the programs."""

import subprocess

from tests.deploy.tools import CACHE, tool
from tests.support import ROOT


def build_rust():
    tool("protoc")
    target = CACHE / "rust"
    command = [tool("cargo"), "build", "--target-dir", target]
    subprocess.run(command, cwd=ROOT / "clients" / "rust", check=True)
    return target / "debug"


def build_cpp():
    tool("grpc_cpp_plugin")
    build = ROOT / "build" / "cpp"
    subprocess.run([tool("cmake"), "-S", ROOT / "clients" / "cpp", "-B", build], check=True)
    subprocess.run([tool("cmake"), "--build", build], check=True)
    return build
