"""Which authorities a client trusts, and which keys a server can use."""

import os
import re
import ssl
from contextlib import suppress
from pathlib import Path

from paretoshop.errors import InputError
from paretoshop.rpc.config import read_certificates

_CERTIFICATE = re.compile(rb"-----BEGIN CERTIFICATE-----[\s\w+/=]+-----END CERTIFICATE-----")
# How a certificate names each kind of key with which gRPC can sign a handshake, in DER.
_USABLE_KEYS = {
    "RSA": bytes.fromhex("06092a864886f70d010101"),
    "ECDSA P-256": bytes.fromhex("06082a8648ce3d030107"),
    "ECDSA P-384": bytes.fromhex("06052b81040022"),
}


def system_roots() -> bytes | None:
    """The certificates that OpenSSL trusts on this machine. With None, gRPC uses its own."""
    paths = ssl.get_default_verify_paths()
    named = (paths.cafile, os.environ.get("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH"))
    files = [Path(name) for name in named if name]
    if paths.capath:
        # OpenSSL trusts only those in the folder that are filed under their hash.
        files += Path(paths.capath).glob("????????.[0-9]")
    roots: dict[bytes, None] = {}
    for file in files:
        with suppress(OSError):
            roots |= dict.fromkeys(_CERTIFICATE.findall(file.read_bytes()))
    return b"\n".join(roots) + b"\n" if roots else None


def check_key_kind(certificate: str) -> None:
    """gRPC would accept another kind, and then fail every handshake."""
    own = _CERTIFICATE.search(read_certificates(certificate))
    content = ssl.PEM_cert_to_DER_cert(own[0].decode()) if own else b""
    if not any(mark in content for mark in _USABLE_KEYS.values()):
        raise InputError(
            f"{certificate}: gRPC cannot use this kind of key. Get a certificate with one of"
            f" these: {', '.join(_USABLE_KEYS)}"
        )
