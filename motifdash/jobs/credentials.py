"""The key that a scheduler, its workers and the server share: ``python -m motifdash.jobs.credentials FILE``.

A Dask cluster runs any code that it is sent, so it must let in nobody who lacks the key.
"""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from motifdash.jobs.private import private_file

_LIFETIME = timedelta(days=36_500)  # Dask's own temporary keys last a year, which a lab's server outlives


def ensure_key(path: Path) -> None:
    """Write a key and its self-signed certificate to one file, unless they are there."""
    if private_file(path).stat().st_size:
        return
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "motifdash")])
    now = datetime.now(UTC)
    certificate = x509.CertificateBuilder(
        name, name, key.public_key(), x509.random_serial_number(), now - timedelta(days=1), now + _LIFETIME
    ).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(secret + certificate.public_bytes(pem))


if __name__ == "__main__":
    ensure_key(Path(sys.argv[1]))
